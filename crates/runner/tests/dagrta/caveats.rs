//! What a verdict rests on, and what keeps a command from losing or spoiling anything.

use std::io::Write;
use std::process::Stdio;

use crate::{Desk, json, with_examples, with_files_of};

#[test]
fn a_verdict_carries_its_assumptions_and_changes() {
    let desk =
        Desk::with(&[("a.yaml", "tasks: [{ name: a, t: 9ms, vertices: [{ id: x, c: 1ms }] }]")]);
    for command in ["analyze", "headroom", "simulate"] {
        let arguments = format!("{command} a.yaml -m 1 --scale 0.9 --wcet a x 2512us");
        let (text, answer) = (desk.expect(0, &arguments).out, json(&desk, 0, &arguments));
        for (field, phrase) in
            [("assumptions", "D = T"), ("changes", "--scale 0.9"), ("changes", "2512us")]
        {
            assert!(text.contains(phrase) && answer[field].to_string().contains(phrase), "{text}");
        }
    }
    assert_eq!(
        json(&desk, 0, "analyze a.yaml --tick 1us --wcet a x 2512us")["tasks"][0]["work"],
        2.512
    );
}

#[test]
fn a_dash_is_standard_input() {
    let desk = Desk::with(&[]);
    let mut command = desk.command("analyze - --key Dauer=wcet");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(b"Task,Dauer,Period\na,6,10\nb,6,10").unwrap();
    assert!(child.wait_with_output().unwrap().stdout.starts_with(b"The set is schedulable on 2 "));
}

#[test]
fn no_test_runs_for_ever_or_discards_anothers_proof() {
    let desk = with_files_of("crates/runner/tests/cases");
    desk.expect(1, "analyze slow-advice.json -m 3 --priority given");
    let answer = json(&desk, 0, "analyze overflow.json -m 4095");
    assert!(answer["results"][0]["error"].as_str().unwrap().contains("64 bits"));
    desk.refuses("analyze overflow.json -m 4095 --analysis mbb", "64 bits");
    desk.expect(1, "analyze node-not-preemptive.yaml -m 1 --strict");
}

#[test]
fn no_output_replaces_an_input_or_takes_another_formats_ending() {
    let desk = with_examples();
    let config = "task_sets = 1\nsweep = { processors = 2, utilization = 1 } # mine";
    desk.write("y.run.toml", config);
    let before = desk.files("");
    desk.refuses("simulate --gantt camera.yaml robot.yaml -m 4", "must end in .svg or .png");
    desk.refuses("--config y.run.toml --out . --seed 2", "one of the input files");
    assert_eq!(desk.files(""), before);
    desk.expect(0, "--config y.run.toml --out .");
    assert_eq!(desk.read("y.run.toml"), config);
}

#[test]
fn a_folder_of_whole_sets_is_a_set_a_file_in_a_batch() {
    let desk = Desk::with(&[]);
    desk.expect(0, "generate --config fig_a -m 16 --utilization 4 --count 5 --out sets");
    desk.expect(0, "batch sets -m 16 --analysis dga --out out");
    assert_eq!(desk.read("out/sets.csv").lines().count(), 6);
    assert!(desk.run("analyze sets -m 16 --no-advice").err.contains("taken as one set"));
}

#[test]
fn a_sweep_that_cannot_be_meant_gets_a_warning() {
    let sweeps = [
        ("utilization = { from = 0.1, to = 0.9 }", "default `step`"),
        ("utilization_per_processor = [50, 60]", "write 50% as 0.5"),
        ("utilization = [50, 60]", "at every point"),
    ];
    for (sweep, phrase) in sweeps {
        let desk = Desk::with(&[("a.toml", &format!("[sweep]\nprocessors = 2\n{sweep}"))]);
        assert!(desk.expect(0, "--config a.toml --check").err.contains(phrase), "{sweep}");
    }
}

#[test]
fn completions_offer_presets_and_only_what_is_taken() {
    let script = Desk::with(&[]).expect(0, "completions fish").out;
    let offers = |command: &str, flag: &str| {
        let is_it =
            |entry: &&str| entry.contains(command) && entry.contains(&format!("-l {flag} "));
        script.split("\ncomplete").find(is_it).unwrap().split(" -a ").last().unwrap().to_owned()
    };
    assert!(offers("needs_command", "config").contains("fig_a"));
    assert!(!offers("subcommand analyze", "analysis").contains("simulation"));
    assert!(!offers("subcommand headroom", "analysis").contains("dga-printed"));
    assert!(!offers("subcommand simulate", "priority").contains("search"));
}
