//! `dagrta --config`.

use crate::{Desk, SMALL, accepted};

#[test]
fn the_bytes_do_not_depend_on_threads_and_the_resolved_config_repeats_them() {
    let desk = Desk::with(&[("experiments/s.toml", SMALL)]);
    let run = desk.expect(0, "--config s.toml --threads 1 --seed 18446744073709551615");
    assert!(run.out.contains("weighted schedulability") && !run.err.contains('\x1b'), "{run:?}");
    let quiet = desk.expect(0, "--config results/s.run.toml --threads 5 --out again --quiet");
    assert_eq!((quiet.out.as_str(), quiet.err.as_str()), ("", ""));
    let files = desk.files("results");
    assert_eq!(files.keys().collect::<Vec<_>>(), ["s.csv", "s.png", "s.run.toml", "s.svg"]);
    assert_eq!(files, desk.files("again"));
    desk.expect(0, "--config s.toml --out other");
    assert_ne!(desk.read("results/s.csv"), desk.read("other/s.csv"));
}

#[test]
fn a_row_does_not_depend_on_other_points_or_analyses() {
    let alone = "task_sets = 30\nanalyses = ['dga']\nsweep = { processors = 8, utilization_per_processor = 0.525 }";
    let desk = Desk::with(&[("s.toml", SMALL), ("alone.toml", alone)]);
    desk.expect(0, "--config s.toml alone.toml");
    let alone = desk.read("results/alone.csv");
    let row = alone.lines().nth(1).unwrap();
    assert!(row.starts_with("8,4.2,dga,") && desk.read("results/s.csv").contains(row), "{row}");
}

#[test]
fn weighted_schedulability_weighs_each_point_by_its_utilization() {
    let desk = Desk::with(&[(
        "s.toml",
        "task_sets = 9\nanalyses = 'simulation'\nsweep = { processors = 64, utilization = [20, 140] }",
    )]);
    let table = desk.expect(0, "--config s.toml").out;
    assert!(table.ends_with(" 0.125\n"), "{table}");
}

#[test]
fn generated_files_give_the_experiments_count() {
    let config = SMALL.replace("[4, 8]", "8\ntasks = [6, 9]") + "[generator]\nshape = 'layered'";
    let desk = Desk::with(&[("s.toml", &config)]);
    desk.expect(0, "--config s.toml");
    let generate = "generate --config s.toml --processors 8 --utilization 4.2 --out sets";
    desk.refuses(generate, "--tasks");
    desk.expect(0, &format!("{generate} --tasks 9"));
    let csv = desk.read("results/s.csv");
    assert!(csv.lines().next().unwrap().ends_with("ci_high,tasks"));
    let with_nine = csv.lines().filter(|line| line.ends_with(",9")).collect::<Vec<_>>().join("\n");
    for analysis in ["dga", "chain/slack"] {
        let proves = |file: &String| {
            desk.run(&format!("analyze sets/{file} -m 8 --analysis {analysis}")).status == 0
        };
        let count = desk.files("sets").into_keys().filter(proves).count() as u64;
        assert!((1..30).contains(&count));
        assert_eq!(count, accepted(&with_nine, &format!("8,4.2,{analysis}")));
    }
}

#[test]
fn a_failure_leaves_earlier_results_alone() {
    let desk = Desk::with(&[("s.toml", SMALL), ("file", "")]);
    desk.expect(0, "--config s.toml");
    let before = desk.files("results");
    desk.write("s.toml", "sweep = { processors = 16, utilization = 15, tasks = 1 }");
    desk.refuses("--config s.toml", "`tasks` = 1 cannot carry");
    assert_eq!(desk.files("results"), before);
    // A day's work, so only a check before it can end this.
    desk.refuses("--config fig_a.toml --task-sets 1e8 --out file/results", "cannot be written");
    desk.refuses("--config fig_a.toml fig_a --task-sets 1e8", "same files");
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let desk = Desk::with(&[("s.toml", SMALL)]);
    for arguments in ["--config s.toml", "--help"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let status =
            desk.command(arguments).stdout(writer.try_clone().unwrap()).stderr(writer).status();
        assert!(status.unwrap().success());
    }
    assert_eq!(desk.files("results").len(), 4);
}

#[cfg(feature = "cbc")]
#[test]
fn either_solver_gives_the_same_files_and_output() {
    let config = "task_sets = 8\nanalyses = ['dga', 'chain', 'fonseca+dga']\n\
                  sweep = { processors = 4, utilization = [1.5, 2] }\n\
                  generator = { nodes = [4, 8], wcet = [1, 8], min_utilization = 0.3 }";
    let desk = Desk::with(&[("s.toml", config)]);
    let [flow, cbc] = ["flow", "cbc"]
        .map(|solver| desk.expect(0, &format!("--config s.toml --solver {solver} --out {solver}")));
    assert_eq!((flow.out, desk.files("flow")), (cbc.out, desk.files("cbc")));
    assert!((1..8).contains(&accepted(&desk.read("cbc/s.csv"), "4,2,dga")));
}
