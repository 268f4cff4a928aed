//! Whole commands: their time from start to exit, and their peak memory by GNU time.

use std::cell::Cell;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use dagrta_formats::LoadedSet;
use dagrta_generator::{Generator, Settings};
use dagrta_model::{Dag, Task, TaskSet, Ticks};

use crate::{generator, heading, medians, point, seconds};

pub fn report() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let row = |name: &str, (time, megabytes): (f64, f64)| {
        println!("| {name} | {time:.3} | {megabytes:.1} |")
    };
    let repeated = |arguments: &str| {
        let peak = Cell::new(0.0);
        let [time] = medians([&|| run(folder, arguments, &peak)]);
        (time, peak.get())
    };
    heading(&["Command", "Seconds", "MB"]);
    row("figure (a)", repeated("--config fig_a"));
    let peaks = [Cell::new(0.0), Cell::new(0.0)];
    let figures = |threads: usize| {
        run(
            folder,
            &format!("--config fig_a fig_b fig_c fig_d --threads {threads}"),
            &peaks[threads - 1],
        )
    };
    let [one, two] = medians([&|| figures(1), &|| figures(2)]);
    row("figures (a) to (d), one thread", (one, peaks[0].get()));
    row(
        &format!("figures (a) to (d), two threads: {:.2} times as fast", one / two),
        (two, peaks[1].get()),
    );

    let config = "sweep = { processors = 16, utilization = 8 }\ngenerator.min_utilization = 0.2";
    fs::write(folder.join("point.toml"), config).unwrap();
    for sets in [500, 1_000_000] {
        let peak = Cell::new(0.0);
        let time = run(folder, &format!("--config point.toml --task-sets {sets}"), &peak);
        row(&format!("{sets} sets at one point, run once"), (time, peak.get()));
    }

    fs::write(folder.join("set.yaml"), include_str!("../../../../examples/nanoseconds.yaml"))
        .unwrap();
    row("`analyze examples/nanoseconds.yaml -m 2`", repeated("analyze set.yaml -m 2"));
    let analyze = |name: String, set: TaskSet| {
        fs::write(folder.join("set.yaml"), LoadedSet::from(set).to_yaml()).unwrap();
        row(&format!("`analyze -m 64`, {name}"), repeated("analyze set.yaml -m 64"));
    };
    for nodes in [1_000, 10_000, 100_000] {
        let dag = sparse_dag(nodes);
        analyze(
            format!("a DAG of {nodes} nodes and {} edges", dag.edge_count()),
            above_a_small_task(dag),
        );
    }
    for nodes in [10_000, 100_000] {
        let dag = Dag::new(vec![Ticks::new(1); nodes], (1..nodes).map(|to| (to - 1, to))).unwrap();
        analyze(format!("a chain of {nodes} nodes"), above_a_small_task(dag));
    }
    for tasks in [100, 1_000] {
        let set = generator().task_set(point(64, 8).with_tasks(Some(tasks)), 0).unwrap();
        analyze(format!("{tasks} tasks at U = 8"), set);
    }
}

/// Every command must succeed, so `analyze` has bounded every task.
fn run(folder: &Path, arguments: &str, peak_megabytes: &Cell<f64>) -> f64 {
    let mut command = Command::new("/usr/bin/time");
    command
        .args(["--format=%M", "--output=peak", env!("CARGO_BIN_EXE_dagrta")])
        .args(arguments.split(' '));
    command.current_dir(folder).stdout(Stdio::null()).stderr(Stdio::null());
    let time = seconds(|| assert!(command.status().unwrap().success(), "{arguments}"));
    let kibibytes: f64 = fs::read_to_string(folder.join("peak")).unwrap().trim().parse().unwrap();
    peak_megabytes.set(peak_megabytes.get().max(kibibytes * 1024.0 / 1e6));
    time
}

/// G(n, p) with about five edges a node.
fn sparse_dag(nodes: u64) -> Dag {
    let mut settings = Settings::default();
    (settings.nodes, settings.edge_probability) = (nodes..=nodes, 10.0 / nodes as f64);
    let set = Generator::new(settings, 1).unwrap().task_set(point(64, 1).with_tasks(Some(1)), 0);
    set.unwrap().tasks()[0].dag().clone()
}

/// The task below makes the analyses build the DAG's curves.
fn above_a_small_task(dag: Dag) -> TaskSet {
    let (period, small) = (dag.work().get(), Dag::new([Ticks::new(50)], []).unwrap());
    let task =
        |name, dag, period| Task::new(name, dag, Ticks::new(period), Ticks::new(period)).unwrap();
    TaskSet::new(vec![task("large", dag, period), task("small", small, 2 * period)]).unwrap()
}
