//! Each key is used, or known to be harmless, or reported.

use dagrta_formats::Options;

use crate::{load, load_with, numbers, objection, open, warnings};

/// Three nodes of WCET 1, with more keys on the task and on the last two nodes.
fn file(ids: [&str; 3], of_task: &str, of_nodes: [&str; 2]) -> String {
    let ([a, b, c], [of_b, of_c]) = (ids, of_nodes);
    format!(
        "{{ period: 9, nodes: [{{ id: {a}, c: 1 }}, {{ id: {b}, c: 1, {of_b} }}, {{ id: {c}, c: 1, {of_c} }}], {of_task} }}"
    )
}

const WORDS: [&str; 3] = ["a", "b", "c"];
const NUMBERS: [&str; 3] = ["0", "1", "2"];

#[test]
fn other_spellings_of_a_chain_are_read() {
    let spellings = [
        file(WORDS, "", ["after: a", "Depends-On: [b]"]),
        file(WORDS, "", ["inputs: [{ node: a }]", "inputs: { b: {} }"]),
        file(WORDS, "", ["metadata: { parents: \"['a']\" }, next: c", ""]),
        file(WORDS, "edges: ['a -> b -> c']", ["", ""]),
        file(WORDS, "edges: { a: [b], b: c }", ["", ""]),
        file(WORDS, "dependencies: [{ src: a, dst: b }], arcs: [[b, c]]", ["", ""]),
        file(WORDS, "predecessors: { b: [a], c: [b] }", ["", ""]),
        file(NUMBERS, "edges: [[0.0, 1.0]]", ["", "preds: 1"]),
        file(NUMBERS, "edges: [[0, mid], [mid, 2]]", ["name: mid", ""]),
        "period: 9\nnodes: { a: 1, b: { c: 1 }, c: 1 }\nlinks: [[a, b], [b, c]]".into(),
        "/* a */ {\"period\": 9// b\n, \"url\": \"a//b\", \"nodes\": {\"a\": 1, \"b\": 1, \"c\": 1}, \"edges\": [\"a->b->c\"]}".into(),
    ];
    for text in spellings {
        let loaded = load(&text);
        assert_eq!(
            (numbers(&loaded), warnings(&loaded)),
            (vec!["3 2 3 3 9 9".into()], vec![]),
            "{text}"
        );
    }
}

#[test]
fn what_may_be_precedence_or_a_deadline_is_open_until_it_is_ignored() {
    let cases = [
        ("feeds", file(WORDS, "", ["feeds: c", ""])),
        ("feeds", file(NUMBERS, "", ["feeds: [2]", ""])),
        ("after_node", file(NUMBERS, "", ["after_node: 0", ""])),
        ("flows", file(NUMBERS, "edges: [], flows: [{ a: 0, b: 1, kind: x }]", ["", ""])),
        ("order", file(WORDS, "order: { a: b }", ["", ""])),
        ("matrix", file(WORDS, "edges: [], matrix: [[0, 1, 0], [0, 0, 0], [0, 0, 0]]", ["", ""])),
        ("dependencies", file(WORDS, "dependencies: [[a, b]]", ["", ""])),
        ("inputs", file(WORDS, "", ["inputs: [/camera]", ""])),
        ("notes", file(WORDS, "notes: { edges: [[a, b]] }", ["", ""])),
        ("max_latency", file(WORDS, "max_latency: 4", ["", ""])),
        ("dueBy", file(WORDS, "", ["", "dueBy: 4"])),
        ("qos", file(WORDS, "qos: { limits: [{ deadline: 4 }] }", ["", ""])),
        ("deadline", file(WORDS, "edges: [{ from: a, to: b, deadline: 4 }]", ["", ""])),
        ("chain", "chain: [x, y]\ndags:\n- { name: x, t: 9, nodes: { a: 1 } }\n- { name: y, t: 9, nodes: { a: 1 } }".into()),
    ];
    for (key, text) in cases {
        let error = objection(&text);
        assert!(error.contains(&format!("`{key}`")) && error.contains("line "), "{error}");
        let mut options = Options::default();
        options.ignored_keys.push(key.to_uppercase());
        assert!(!warnings(&load_with(&text, &options)).concat().contains(key));
    }
}

#[test]
fn other_unknown_keys_are_open_once_and_harmless_ones_not() {
    let unknown = file(
        NUMBERS,
        "board: 2, d: 9, edges: [[0, 1], [0, 2]]",
        ["Weight: 2, kind: x", "Weight: 0"],
    );
    let warning = open(&load(&format!("{unknown}\n---\n{unknown}"))).concat();
    assert!(
        ["`board`", "`Weight`", "`kind`"].iter().all(|key| warning.matches(key).count() == 1),
        "{warning}"
    );
    let harmless = file(
        NUMBERS,
        "seed: 1, num_edges: 0",
        ["pos: [0, 2], fillcolor: red", "jitter: 0, bcet: 1"],
    );
    assert_eq!(warnings(&load(&harmless)), [""; 0]);
}

#[test]
fn a_deadline_outside_the_tasks_holds_for_each() {
    let tasks =
        "tasks:\n- { t: 9, d: D, vertices: { a: 1 } }\n- { t: 9, d: 8, vertices: { a: 1 } }";
    let read =
        |top: &str, first: &str| numbers(&load(&format!("{top}\n{}", tasks.replace('D', first))));
    assert_eq!(read("deadline: 5", "7"), ["1 0 1 1 9 5", "1 0 1 1 9 5"]);
    assert_eq!(read("deadline: &short 5", "*short"), ["1 0 1 1 9 5", "1 0 1 1 9 5"]);
}

#[test]
fn gml_labels_are_the_names_that_are_shown() {
    let loaded = load(
        "graph [ directed 1 T 9 name \"R&amp;D\" node [ id 0 label \"z\" C 1 ] node [ id 1 label \"a\" C 2 ] ]",
    );
    assert_eq!(
        (loaded.set().tasks()[0].name(), &loaded.node_ids()[0][..]),
        ("R&D", &["z".to_owned(), "a".into()][..])
    );
}
