//! Input up to the stated limits is read, and input past them refused.

use dagrta_formats::ErrorKind;
use dagrta_model::limits::MAX_TASKS;

use crate::{load, numbers, refusal};

#[test]
fn a_chain_of_100_000_nodes_overflows_no_stack() {
    let ids = || (0..100_000).map(|id: u32| id.to_string());
    let dot = format!("digraph {{ T=1e6; node [c=1]; {} }}", ids().collect::<Vec<_>>().join("->"));
    let loaded = load(&dot);
    assert_eq!(numbers(&loaded), ["100000 99999 100000 100000 1000000 1000000"]);
    assert_eq!(load(&loaded.to_yaml()).set(), loaded.set());
}

#[test]
fn an_hour_in_nanoseconds_fits() {
    let loaded = load("tasks: [{t: 3600, vertices: [{id: 0, c: 0.000000001}]}]");
    assert_eq!(loaded.set().tasks()[0].period().get(), 3_600_000_000_000);
}

#[test]
fn input_past_a_limit_is_refused() {
    let tasks =
        |count| format!("tasks:\n{}", "- {t: 9, vertices: [{id: 0, c: 1}]}\n".repeat(count));
    assert_eq!(load(&tasks(MAX_TASKS)).set().tasks().len(), MAX_TASKS);
    let aliases =
        (1..30).map(|n| format!("a{n}: &a{n} [{}]\n", format!("*a{}, ", n - 1).repeat(9)));
    let nested =
        |open: &str, close: &str| format!("{}{}", open.repeat(50_000), close.repeat(50_000));
    let cases = [
        tasks(MAX_TASKS + 1),
        tasks(MAX_TASKS + 2),
        "tasks: [{t: 1e15, vertices: [{id: 0, c: 1}]}]".into(),
        format!("a0: &a0 [x]\n{}tasks: *a29", aliases.collect::<String>()),
        format!("{{\"edges\": [{}", "0,".repeat(5_000_001)),
        "600000\n0 1 0".into(),
        "<!DOCTYPE a [<!ENTITY a 'x'><!ENTITY b '&a;&a;'>]><graphml/>".into(),
        format!("tasks: {}", nested("[", "]")),
        format!("digraph {}", nested("{", "}")),
        format!("graph [ {} ]", nested("a [ ", "] ")),
        format!("<graphml>{}</graphml>", nested("<a>", "</a>")),
    ];
    for text in cases {
        let error = refusal(&text);
        assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
    }
}

#[test]
fn a_line_of_very_many_words_is_refused_like_a_short_one() {
    let error = refusal(&"a b ".repeat(30_000)).to_string();
    assert!(error.contains("has keys and values"), "{error}");
}

#[test]
fn json_after_a_document_mark_is_no_table() {
    let json = r#"{"graph": {"period": 9}, "nodes": [{"id": "a, wcet, id, b", "wcet": 2}]}"#;
    let read = |text: &str| numbers(&load(text));
    assert_eq!(read(&format!("---\n{json}\n")), read(json));
}
