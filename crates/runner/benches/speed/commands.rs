//! Whole commands: their time from start to exit, and their peak memory by GNU time.

use std::cell::Cell;
use std::fs;
use std::process::{Command, Stdio};

use dagrta_formats::LoadedSet;
use dagrta_model::{Dag, TaskSet, Ticks};
use tempfile::TempDir;

use crate::sets::{above_a_small_task, generator, point, small_tasks, sparse_dag};
use crate::{heading, medians, seconds};

const DAGRTA: &str = env!("CARGO_BIN_EXE_dagrta");
const FIGURES: &str = "--config fig_a fig_b fig_c fig_d";
const ONE_POINT: &str =
    "sweep = { processors = 16, utilization = 8 }\ngenerator.min_utilization = 0.2";

/// Beside the binary that `DAGRTA_EARLIER` names.
pub fn report_commands() {
    let bench = Bench::new();
    let earlier = std::env::var("DAGRTA_EARLIER").expect("scripts/bench.sh sets DAGRTA_EARLIER");
    let row = |name: &str, arguments: &str| {
        let ours = || bench.run(DAGRTA, arguments);
        let [before, now] = medians([&|| bench.run(&earlier, arguments), &ours]);
        let megabytes = bench.megabytes.get();
        println!("| {name} | {now:.3} | {megabytes:.0} | {before:.3} | {:.2} |", before / now);
    };
    heading(&["Command", "Seconds", "MB", "Seconds, earlier", "Times as fast"]);
    row("figure (a)", "--config fig_a");
    row("figures (a) to (d)", FIGURES);
    row("the same, on one thread", &format!("{FIGURES} --threads 1"));
    bench.write("simulation.toml", &format!("analyses = ['simulation']\n{ONE_POINT}"));
    row(
        "`simulation` of 2,000 sets, on one thread",
        "--config simulation --task-sets 2000 --threads 1",
    );

    for test in ["calm", "ranked"] {
        let config = ONE_POINT.replace("utilization = 8", "utilization = [8, 10]");
        bench.write("two.toml", &format!("analyses = ['{test}/slack']\n{config}"));
        row(
            &format!("`{test}/slack` on 1,000 sets each at U = 8 and 10, on one thread"),
            "--config two --task-sets 1000 --threads 1",
        );
    }

    bench.write("set.yaml", include_str!("../../../../examples/nanoseconds.yaml"));
    row("`analyze examples/nanoseconds.yaml -m 2`", "analyze set.yaml -m 2");
    let analyze = |flags: &str, name: String, set: TaskSet| {
        bench.write_set(set);
        row(&format!("`analyze {flags}`, {name}"), &format!("analyze set.yaml {flags}"));
    };
    for nodes in [1_000, 10_000, 100_000] {
        let dag = sparse_dag(nodes);
        let name = format!("a DAG of {nodes} nodes and {} edges", dag.edge_count());
        analyze("-m 64", name, above_a_small_task(dag));
    }
    for nodes in [10_000, 100_000] {
        let dag = Dag::new(vec![Ticks::new(1); nodes], (1..nodes).map(|to| (to - 1, to))).unwrap();
        analyze("-m 64", format!("a chain of {nodes} nodes"), above_a_small_task(dag));
    }
    for tasks in [100, 1_000] {
        let set = generator().task_set(point(64, 8).with_tasks(Some(tasks)), 0).unwrap();
        analyze("-m 64", format!("{tasks} tasks"), set);
    }
    let flags = "-m 16 --analysis mbb,dga,chain";
    analyze(flags, "10000 tasks of five nodes".into(), small_tasks(10_000));
}

pub fn report_studies() {
    let bench = Bench::new();
    let row =
        |name: &str, time: f64| println!("| {name} | {time:.3} | {:.0} |", bench.megabytes.get());
    let once = |name: &str, arguments: &str| row(name, bench.run(DAGRTA, arguments));
    heading(&["Command", "Seconds", "MB"]);
    bench.write("point.toml", ONE_POINT);
    for sets in [500, 1_000_000] {
        once(
            &format!("a sweep of {sets} sets, once"),
            &format!("--config point --task-sets {sets}"),
        );
    }

    let sweep = "--config point --task-sets 50000";
    let script = "-c __import__('dagrta').run('point.toml',task_sets=50000)";
    let [command, python] =
        medians([&|| bench.run(DAGRTA, sweep), &|| bench.run("python", script)]);
    row(
        &format!("50000 sets from Python: {:.2} times as long as the command", python / command),
        python,
    );

    bench.run(DAGRTA, "generate --config point -m 16 --utilization 8 --count 5000 --out sets");
    let paths: String = (0..5_000).map(|index| format!("sets/set_{index:04}.yaml\n")).collect();
    bench.write("paths", &paths);
    let batch = |flags: &str| format!("batch --paths-from paths -m 16 --out stored {flags}");
    let on = |threads| bench.run(DAGRTA, &batch(&format!("--threads {threads}")));
    let [one, two] = medians([&|| on(1), &|| on(2)]);
    let speed = format!("{:.0} a second, {:.2} times one thread's", 5_000.0 / two, one / two);
    row(&format!("`batch` of 5000 sets: {speed}"), two);
    bench.write("paths", &paths.repeat(20));
    once("`batch` of 100000 sets, once", &batch(""));

    bench.write_set(generator().task_set(point(16, 8), 0).unwrap());
    let [headroom] = medians([&|| bench.run(DAGRTA, "headroom set.yaml -m 20")]);
    row("`headroom -m 20`, a set of figure (a) at U = 8", headroom);
}

/// A folder to run commands in.
struct Bench {
    folder: TempDir,
    /// The peak memory of the last command.
    megabytes: Cell<f64>,
}

impl Bench {
    fn new() -> Self {
        Self { folder: tempfile::tempdir().unwrap(), megabytes: Cell::new(0.0) }
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.folder.path().join(name), text).unwrap();
    }

    fn write_set(&self, set: TaskSet) {
        self.write("set.yaml", &LoadedSet::from(set).to_yaml());
    }

    /// Every command must succeed, so `analyze` has bounded every task.
    fn run(&self, program: &str, arguments: &str) -> f64 {
        let mut command = Command::new("/usr/bin/time");
        command.args(["--format=%M", "--output=peak", program]).args(arguments.split_whitespace());
        command.current_dir(&self.folder).stdout(Stdio::null()).stderr(Stdio::null());
        let time = seconds(|| assert!(command.status().unwrap().success(), "{arguments}"));
        let kibibytes = fs::read_to_string(self.folder.path().join("peak")).unwrap();
        self.megabytes.set(kibibytes.trim().parse::<f64>().unwrap() * 1024.0 / 1e6);
        time
    }
}
