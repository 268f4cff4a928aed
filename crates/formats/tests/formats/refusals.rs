//! Bad input gets an error that names its cause.

use dagrta_formats::ErrorKind::{Invalid, MissingTime, MultiRate, Syntax};

use crate::refusal;

fn native(task: &str) -> String {
    format!("tasks:\n- {{{task}}}")
}

#[test]
fn each_error_names_its_cause() {
    let two = "vertices: [{id: a, c: 1}, {id: b, c: 1}]";
    let cases = [
        (native(&format!("t: 9, {two}, edges: [[a, b], [b, a]]")), Invalid, "cycle"),
        (native(&format!("t: 9, {two}, edges: [[a, a]]")), Invalid, "`a` → `a`"),
        (native(&format!("t: 9, {two}, edges: [[a, z]]")), Invalid, "no node `z`"),
        (native(&format!("t: 9, period: 8, {two}")), Invalid, "keep one"),
        (native(&format!("t: 0, {two}")), Invalid, "above 0"),
        (native(&format!("t: .nan, {two}")), Invalid, "`.nan`"),
        (native(&format!("t: '1,5', {two}")), Invalid, "`1,5`"),
        (native(two), MissingTime, "--period"),
        (native("t: 9, vertices: [{id: a, c: 1}, {id: a, c: 2}]"), Invalid, "`a` is used twice"),
        (native("t: 9, vertices: [{id: a}]"), MissingTime, "node `a` has no WCET"),
        (native("t: 9, vertices: [{id: a, c: -1}]"), Invalid, "negative"),
        (native("t: 9, vertices: [{id: a, c: 0}]"), Invalid, "task `task_0`"),
        (native("t: 9, vertices: []"), Invalid, "node"),
        ("tasks: []".into(), Invalid, "holds no task"),
        (String::new(), Invalid, "holds no task"),
        ("tasks:\n- {t: 9".into(), Syntax, "line 2"),
        (
            "digraph { a [c=1, period=5]; b [c=1, period=7]; c [c=1]; {a b} -> c }".into(),
            MultiRate,
            "`c` (inputs `a`, `b`)",
        ),
        ("digraph { T=9; a [c=1]; a -> b }".into(), Invalid, "no node `b`"),
        ("digraph { T=9; a [label=1]; a [label=2] }".into(), Invalid, "used twice"),
        ("digraph { T=9; a [c=1]; a [c=2] }".into(), Invalid, "used twice"),
        ("2\n0 1 0\n1 1 2 0".into(), Invalid, "exactly k predecessors"),
        ("9\n0 1 0\n1 1 1 0".into(), Invalid, "promises 9 nodes"),
        ("@G 0 {\nPERIOD 9\nTASK a TYPE 0\n}".into(), Invalid, "no valid time"),
        ("@G 0 {\nPERIOD 9\nTASK a TYPE 0".into(), Syntax, "no closing"),
        (
            "@G 0 {\nTASK a TYPE 0\nARK x FROM a TO a\n}\n@P 0 {\n# type exec_time\n0 1\n}".into(),
            Invalid,
            "`ARK x",
        ),
        ("jobset: []".into(), Invalid, "job set"),
        ("tasks_wcet: [1, 2]\nadjacency_matrix: [[0, 1], [0]]".into(), Invalid, "for 2 nodes"),
        ("digraph {\n a -> ; }".into(), Syntax, "line 2"),
        ("graph { a -- b }".into(), Invalid, "digraph"),
        ("graph [ directed 1 T -1 node [ id 0 C 1 ] ]".into(), MissingTime, "--period"),
        ("<graphml><graph>".into(), Syntax, "set"),
    ];
    for (text, kind, phrase) in cases {
        let error = refusal(&text);
        assert!(error.kind() == kind && error.to_string().contains(phrase), "{text}: {error:?}");
    }
}

#[test]
fn a_slip_in_a_key_is_open_and_named() {
    for (key, meant) in [("egdes: [[a, a]]", "`egdes`"), ("deadine: 3", "did you mean `deadline`")]
    {
        assert!(crate::objection(&native(&format!("t: 9, c: 1, {key}"))).contains(meant), "{key}");
    }
}
