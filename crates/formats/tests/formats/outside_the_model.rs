//! Files that say more, or less, than the model.

use dagrta_formats::Options;

use crate::{load, load_with, numbers, warnings};

/// Nodes `a`, `b` and `c` of WCETs 1, 2 and 3, where `a` and `b` lead to `c`.
fn join([a, b, c]: [&str; 3], [from_a, from_b]: [&str; 2]) -> String {
    format!(
        "digraph {{ a [c=1 {a}]; b [c=2 {b}]; c [c=3 {c}]; a -> c [{from_a}]; b -> c [{from_b}] }}"
    )
}

fn one_node(period: &str, deadline: &str, wcet: &str) -> String {
    format!("tasks: [{{t: {period}, d: {deadline}, vertices: [{{id: 0, c: {wcet}}}]}}]")
}

#[test]
fn what_is_done_the_safe_way_gets_one_warning_that_names_the_task() {
    let none = ["", ""];
    let cases = [
        (join(["", "", "deadline=30"], none), "3 2 6 5 30 30", "T = D = 30"),
        (join(["period=20", "", "deadline=30"], none), "3 2 6 5 20 20", "above its period"),
        (
            join(["period=20", "deadline=9", "deadline=9"], none)
                .replace("c=1 ", "c=1 deadline=12 "),
            "3 2 6 5 20 9",
            "different dead",
        ),
        (join(["period=20", "", ""], ["comm=4", "comm=1"]), "3 2 10 9 20 20", "communication"),
        (join(["period=20", "node_type=v_ent", ""], none), "3 2 6 5 20 20", "every branch"),
    ];
    for (text, expected, phrase) in cases {
        let loaded = load(&text);
        assert_eq!(numbers(&loaded), [expected], "{text}");
        let [warning] = &warnings(&loaded)[..] else { panic!("{:?}", warnings(&loaded)) };
        assert!(warning.contains("task `set`") && warning.contains(phrase), "{warning}");
    }
}

#[test]
fn what_the_model_cannot_hold_is_open() {
    let none = ["", ""];
    for (text, key) in [
        (join(["period=20 p=1", "", ""], none), "`p`"),
        (join(["period=20", "", "jitter_avg=7"], none), "`jitter_avg`"),
        (join(["period=20", "", "suspension=1"], none), "`delay`"),
        (join(["period=20 priority=1", "priority=2", "priority=1"], none), "`priority`"),
        (join(["period=20", "", ""], ["label=9", ""]), "`label`"),
    ] {
        assert!(crate::objection(&text).contains(key), "{text}");
    }
}

#[test]
fn offsets_that_differ_delay_the_later_nodes() {
    let loaded = load(&join(["period=20 offset=3", "offset=7", ""], ["", ""]));
    let dag = loaded.set().tasks()[0].dag();
    assert_eq!(dag.edges().map(|(from, to)| dag.delay(from, to).get()).max(), Some(4));
}

#[test]
fn a_missing_deadline_and_a_long_path_get_no_warning() {
    let loaded = load(&join(["period=4", "", ""], ["", ""]));
    assert_eq!((numbers(&loaded), warnings(&loaded)), (vec!["3 2 6 5 4 4".into()], vec![]));
}

#[test]
fn options_supply_a_period_and_drop_communication() {
    let mut options = Options::default();
    options.period = "40".parse().ok();
    options.ignore_communication = true;
    let read = |nodes| numbers(&load_with(&join(nodes, ["comm=4", ""]), &options));
    assert_eq!(read(["", "", ""]), ["3 2 6 5 40 40"]);
    assert_eq!(read(["", "", "deadline=30"]), ["3 2 6 5 40 30"]);
    assert_eq!(read(["period=20", "", ""]), ["3 2 6 5 20 20"]);
}

#[test]
fn decimals_convert_exactly() {
    // As floats, 0.07 × 100 is above 7 and 1.15 × 100 is below 115.
    let loaded = load(&one_node("1.15", "0.57", "0.07"));
    let task = &loaded.set().tasks()[0];
    let ticks = [task.period(), task.deadline(), task.dag().work()].map(|time| time.get());
    assert_eq!((ticks, loaded.tick().to_string()), ([115, 57, 7], "0.01".into()));
    assert_eq!(warnings(&loaded), [""; 0]);
}

#[test]
fn rounding_goes_the_safe_way_with_a_warning() {
    let mut options = Options::default();
    options.tick = "0.5".parse().ok();
    let cases = [
        (load_with(&one_node("9.9", "7.4", "1.1"), &options), "1 0 1.5 1.5 9.5 7"),
        (
            load(&one_node("2.0000000019", "2", "1e-12")),
            "1 0 0.000000001 0.000000001 2.000000001 2",
        ),
        (load(&one_node("1e12", "1e12", "0.00001")), "1 0 0.01 0.01 1000000000000 1000000000000"),
    ];
    for (loaded, expected) in cases {
        assert_eq!(numbers(&loaded), [expected]);
        assert!(warnings(&loaded)[0].contains("rounded up"));
    }
}
