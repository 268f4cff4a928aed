//! What is not understood blocks the proof, in every format and every command, until it is dismissed.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use serde_json::json;

use crate::{Desk, column, json};

/// Proved sets, with how their format writes a key. Each `§` is a place for one.
const PROVED: &[(&str, &str, &str)] = &[
    (
        "set.yaml",
        "{ §unit: ms, pools: [{ §name: cpu, processors: 2 }], tasks: [{ §name: x, t: 50, vertices: [{ §id: a, c: 2, \
         locks: [{ §name: bus, hold: 1 }] }, { §id: b, c: 3 }], edges: [{ §from: a, to: b }] }, { §name: y, c: 1, t: 90 }], \
         chains: [{ §name: c, path: [x.a, y], deadline: 900 }] }",
        "KEY: VALUE, ",
    ),
    (
        "set.json",
        r#"{§"graph": {§"period": 50}, "nodes": [{§"id": 0, "wcet": 2}, {§"id": 1, "wcet": 3}], "links": [{§"source": 0, "target": 1}]}"#,
        r#""KEY": "VALUE", "#,
    ),
    ("set.yaml", "{ §system: { §tasks: { x: { §c: 2, t: 50 } } } }", "KEY: VALUE, "),
    (
        "set.yaml",
        "{ §tasks_wcet: [3, 4], adjacency_matrix: [[0, 1], [0, 0]], dag_period: 50 }",
        "KEY: VALUE, ",
    ),
    (
        "set.dot",
        "digraph { § T=50; graph [§]; node [§]; edge [§]; a [§ c=2]; subgraph cluster { § b [§ c=3] } a -> b [§] }",
        "KEY=\"VALUE\" ",
    ),
    ("set.dot", "digraph { i [§ D=30, T=50]; 0 [§ label=\"2\"] }", "KEY=\"VALUE\" "),
    (
        "set.gml",
        "§ graph [ § directed 1 T 50 node [ § id 0 C 2 ] node [ § id 1 C 3 ] edge [ § source 0 target 1 ] ]",
        "KEY \"VALUE\" ",
    ),
    (
        "set.graphml",
        "<graphml §><graph § period='50'><node § id='a' c='2'/><node § id='b' c='3'/><edge § source='a' target='b'/></graph></graphml>",
        "KEY='VALUE' ",
    ),
    (
        "set.graphml",
        "<graphml><key id='k' attr.name='KEY'/>§<graph period='50'>§<node id='a' c='2'>§</node><node id='b' c='3'/><edge source='a' target='b'>§</edge></graph></graphml>",
        "<data key='k'>VALUE</data>",
    ),
    ("set.csv", "§\nTask,WCET,Period\na,2,50\nb,3,90", "KEY,VALUE\n"),
    ("set.csv", "§", "Task,WCET,KEY,Period\na,2,,50\nb,3,VALUE,90"),
    ("set.txt", "§", "Task  WCET  Period  KEY\na  2  50  VALUE\nb  3  90  VALUE"),
    (
        "set.tgff",
        "@G 0 {\nPERIOD 50\n§TASK a TYPE 0\n}\n@P 0 {\n#type exec_time\n0 3\n}",
        "KEY VALUE\n",
    ),
];

#[test]
fn an_unknown_key_at_any_level_of_any_format_blocks_the_proof_until_it_is_dismissed() {
    let places = |&(file, text, form): &(&'static str, &'static str, &'static str)| {
        text.match_indices('§').map(move |(at, _)| (file, text, form, at))
    };
    let places: Vec<_> = PROVED.iter().flat_map(places).collect();
    let is_wrong = |seed: usize| {
        let random = &mut ChaCha8Rng::seed_from_u64(seed as u64);
        let (file, text, form, at) = places[seed % places.len()];
        let key: String =
            (0..random.random_range(6..12)).map(|_| random.random_range('a'..='z')).collect();
        let value = ["0", "1", "7", "2.5", "true", "false", "some_word"][random.random_range(0..7)];
        let entry = form.replace("VALUE", value);
        let text =
            [&text[..at], &entry, &text[at..]].concat().replace('§', "").replace("KEY", &key);
        let desk = Desk::with(&[(file, &text)]);
        let status = |flags: &str| desk.run(&format!("analyze {file} -m 2 {flags}")).status;
        let statuses = [status(""), status(&format!("--ignore-key {key}"))];
        (statuses[0] == 0 || statuses[1] != 0).then(|| format!("{statuses:?}: {text}"))
    };
    let wrong: Vec<_> = (0..6 * places.len()).into_par_iter().filter_map(is_wrong).collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

const SET: &str = "unit: ms\nprocessors: 2\ntasks: [{ name: a, t: 50, c: 2, burst: 3 }]";

#[test]
fn no_command_proves_a_set_while_something_is_open() {
    let desk = Desk::with(&[("set.yaml", SET)]);
    let answer = json(&desk, 1, "analyze set.yaml --certificate proof --save saved.yaml");
    assert_eq!((&answer["outcome"], &answer["schedulable"]), (&json!("undecided"), &json!(false)));
    assert!(
        column(&answer["results"], "schedulable").as_array().unwrap().iter().all(|is| is == false)
    );
    assert_eq!(answer["results"][0]["tasks"][0]["response_time"], 2);
    assert!(answer["open"][0].as_str().unwrap().contains("`burst`"));
    let shown = desk.expect(1, "analyze set.yaml").out;
    assert!(
        shown.lines().next().unwrap().contains("only if") && shown.contains("--ignore-key burst"),
        "{shown}"
    );

    desk.expect(0, "convert set.yaml --out converted.yaml");
    desk.expect(0, "draw converted.yaml --out .");
    desk.expect(1, "analyze a.dot -m 2");
    for file in ["set.yaml", "saved.yaml", "converted.yaml"] {
        for command in ["analyze", "headroom", "simulate --exact", "deploy --rt-app workload.json"]
        {
            desk.expect(1, &format!("{command} {file} -m 2"));
        }
        assert!(!desk.path("proof").exists() && !desk.path("workload.json").exists());
        desk.refuses(&format!("analyze {file} -m 2 --strict"), "`burst`");
        desk.expect(0, &format!("analyze {file} -m 2 --strict --ignore-key burst"));
    }
    desk.write("dismissed.yaml", format!("ignore: [burst]\n{SET}"));
    assert_eq!(desk.expect(0, "analyze dismissed.yaml --strict").out.matches("`burst`").count(), 1);
}
