//! Change any one number: the reading changes, or a message names its key or line, or it is harmless.

use dagrta_formats::{Options, read_bytes};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Comments, positions, colours, and counts or names that nothing refers to.
const HARMLESS: &[&str] =
    &["pos=", "x ", "bcet", "# ", "seed", "HYPERPERIOD", "<?xml", "fontsize", "mem:", "size:"];

/// `«…»` marks a number that is harmless by its column. In all, the deadline is absent or present.
const SAMPLES: &[&str] = &[
    "seed: 7\nboard: 40\ntasks:\n- t: 50\n  d: 30\n  priority: 2\n  spare: 8\n  vertices:\n  - { id: a, c: 3, jitter: 2 }\n  \
     - { id: b, c: [4], mem: 12 } # 3 of 4\n  edges: [{ from: a, to: b, comm: 2, size: 64 }]",
    "{\"dag\": {\"period\": 50, \"title\": \"due in 60 ms\", \"nodes\": {\"a\": 2, \"b\": 6}, \"edges\": [[\"a\", \"b\"]]}}",
    "digraph { label=\"T = 50, deadline 30\\nmargin of 7 ms\"; fontsize=12;\n a [c=3, xlabel=\"stack top «9»\"];\n \
     b [label=\"b\\nC=4\", pos=\"10\"];\n c [label=\"5\", p=2];\n a -> b [label=\"«7» later\"];\n b -> c [label=9]; \
     subgraph cluster { label=\"gain «3»\"; c } }",
    "digraph { i [D=30, T=50]; a [label=\"3\"]; b [wcet=4, label=\"6\"]; a -> b [weight=2] }",
    "graph [ directed 1 T 50 D 30 gain 4\n node [ id 0 C 3 graphics [ x 10 ] LabelGraphics [ text \"a, gain «8»\" ] ]\n \
     node [ id 1 C 4 bcet 2 ]\n edge [ source 0 target 1 label \"9\" ] ]",
    "<?xml version=\"1.0\"?><graphml><key id=\"w\" attr.name=\"wcet\"><default>2</default></key><key id=\"g\" yfiles.type=\"n\"/>\n\
     <graph period=\"50\" deadline=\"30\"><desc>a pair</desc><node id=\"a\"/>\n<node id=\"b\"><data key=\"w\">4</data>\
     <data key=\"g\"><Shape><NodeLabel>b, gain «6»</NodeLabel></Shape></data></node><edge source=\"a\" target=\"b\"/></graph></graphml>",
    "Gain,7\n\nid,wcet,period,predecessors,memory,,note\na,3,50,,«16»,8,x\nb,4,,a,«32»,\n\nDeadline,30\nmeasured at «9» degrees",
    "Task,C,T,D,Priority\na,2,10,8,2\nb,5,25,20,3",
    "T,1,50,30\nV,1,1,0,0,«1»,3\nV,1,2,0,2,«1»,4,1",
    "2\n0 3 0\n1 4 1 0\n# 2 nodes",
    "@HYPERPERIOD 50\n@G 0 {\nPERIOD 50\nTASK a TYPE 0\nTASK b TYPE 1\nARC e FROM a TO b TYPE «0»\nHARD_DEADLINE d ON b AT 30\n\
     SOFT_DEADLINE s ON b AT 20\n}\n@P «0» {\n#type exec_time heat\n0 3 7\n1 4 8\n}",
    "tasks_wcet: [3, 4]\nadjacency_matrix: [[0, «8»], [0, 0]]\ndag_period: 50\ndag_deadline: 30\nn_tasks: 2\ntasks_affinity: [2, 3]",
];

/// The tasks, and all messages.
fn reading(text: &str) -> (String, String) {
    let mut options = Options::default();
    options.period = text.starts_with('2').then(|| "50".parse().unwrap());
    match read_bytes("set", text.as_bytes(), &options) {
        Ok(loaded) => {
            let messages = [
                crate::warnings(&loaded),
                crate::notes(&loaded, dagrta_formats::NoteKind::Assumed),
            ]
            .concat();
            (loaded.to_yaml(), messages.concat())
        }
        Err(error) => (String::new(), error.to_string()),
    }
}

#[test]
fn no_number_can_change_unseen() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut changed = 0;
    for sample in SAMPLES {
        let clean = |text: &str| text.replace(['«', '»'], "");
        let (tasks, messages) = reading(&clean(sample));
        assert!(!tasks.is_empty() || messages.contains("`title`"), "{sample}\n{messages}");
        let is_digit = |c: char| c.is_ascii_digit();
        for (start, _) in
            sample.match_indices(is_digit).filter(|&(at, _)| !sample[..at].ends_with(is_digit))
        {
            let (before, rest) = sample.split_at(start);
            let after = rest.trim_start_matches(is_digit);
            let line_so_far = before.rsplit('\n').next().unwrap();
            let since_last = line_so_far.rsplit([',', ';', '[', '>']).next().unwrap();
            let is_harmless = before.ends_with('«')
                || HARMLESS.iter().any(|harmless| since_last.contains(harmless));
            for _ in 0..if is_harmless { 0 } else { 5 } {
                let number = random.random_range(2..100).to_string();
                if number == rest[..rest.len() - after.len()] {
                    continue;
                }
                let text = clean(&format!("{before}{number}{after}"));
                let (new_tasks, messages) = reading(&text);
                // Lines of notes in a row are one text, which goes by its first line.
                let is_second_line = line_so_far.starts_with("measured at");
                let line = before.matches('\n').count() + usize::from(!is_second_line);
                let line = format!("line {line}");
                let mut quoted = messages.split('`').skip(1).step_by(2);
                let names_key = quoted.any(|key| {
                    key.len() > 1 && line_so_far.contains(key)
                        || line_so_far.ends_with(&format!("{key}="))
                });
                // Tables name their columns above, or not at all.
                let names_column = ["`memory`", "`column 6`", "release`", "`heat`"]
                    .iter()
                    .any(|column| messages.contains(column))
                    && (sample.starts_with(['T', '@']) || line_so_far.matches(',').count() > 3);
                assert!(
                    new_tasks != tasks || names_key || names_column || messages.contains(&line),
                    "{number} after {line_so_far:?} in\n{text}\n{messages}"
                );
                changed += 1;
            }
        }
    }
    assert!(changed > 400, "{changed}");
}

#[test]
fn an_unread_number_is_open_whatever_else_the_file_states() {
    let places = [
        "digraph { T=50; DUE frist=10; a [c=3] }",
        "digraph { T=50; DUE a [c=3, frist=90] }",
        "digraph { T=50; DUE label=\"fertig nach 10 ms\"; a [c=3] }",
        "digraph { T=50; DUE a [c=3, label=\"a, fertig nach 10 ms\"] }",
        "digraph { T=50; DUE qos=\"frist 10\"; a [c=3] }",
    ];
    for (text, due) in places.iter().flat_map(|text| [(text, ""), (text, "D=40;")]) {
        assert_eq!(crate::open(&crate::load(&text.replace("DUE", due))).len(), 1, "{text}");
    }
}

#[test]
fn other_places_that_may_hold_what_is_missing_are_open_or_refused() {
    let cases = [
        ("digraph { D=30; takt=100; a [c=3] }", "`takt`"),
        ("digraph { D=30; rate=100; a [c=3] }", "`rate`"),
        ("digraph { T=50; D=30; min_period=10; a [c=3] }", "min_period"),
        ("digraph { T=50; label=\"T=10 and T=20\"; D=9; a [c=3, label=\"a (7 ms)\"] }", "`label`"),
        ("digraph { T=50; label=\"WCET in ms, period in us\"; a [c=3] }", "`label`"),
        ("digraph { T=50; 1 [label=\"1 (3)\"] }", "no WCET"),
        ("id,wcet,period,a,b\na,3,50,,1\nb,4,50,,", "precedence"),
        ("id,wcet,period,pred\na,3,50,\nb,4,50,a\n\nFrist,10", "stands apart"),
        ("id,wcet,period\na,3,50\nb,4,50\nTotal,9,", "may be a total"),
        ("Task,WCET,Period,Trigger\na,3,50,\nb,4,60,a", "trigger"),
        ("<amalthea><task/></amalthea>", "not GraphML"),
        ("[[tasks]]\nname = \"a\"\nwcet = 3", "TOML"),
        ("PK\u{3}\u{4}", "xlsx"),
    ];
    for (text, phrase) in cases {
        let error = crate::objection(text);
        assert!(error.contains(phrase), "{text}: {error}");
    }
}

#[test]
fn zero_is_harmless_only_as_an_amount() {
    let shares = |key: &str| {
        let loaded = crate::load(&format!("{{ t: 9, nodes: [{{ id: a, c: 1, {key} }}] }}"));
        loaded.set().tasks()[0].shares() || !crate::open(&loaded).is_empty()
    };
    for key in [
        "preemptive: 0",
        "lock: 0",
        "mutex: 0",
        "resources: [0]",
        "non_preemptive: 1",
        "preemption: none",
    ] {
        assert!(shares(key), "{key}");
    }
    for key in ["preemptive: true", "non_preemptive: 0", "blocking: 0", "lock_time: 0", "locks: []"]
    {
        assert!(!shares(key), "{key}");
    }
}
