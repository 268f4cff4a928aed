//! Whole commands, on the paper's machine.

use dagrta_model::{Dag, TaskSet, Ticks};

use crate::bench::{Bench, DAGRTA, earlier};
use crate::sets::{above_a_small_task, generator, on_cpus_and_gpu, point, small_tasks, sparse_dag};
use crate::{heading, medians};

const FIGURES: &str = "--config fig_a fig_b fig_c fig_d";
const ONE_POINT: &str =
    "sweep = { processors = 16, utilization = 8 }\ngenerator.min_utilization = 0.2";

pub fn report_commands() {
    let (bench, earlier) = (Bench::new(), earlier());
    let row = |name: &str, arguments: &str| {
        let theirs = || earlier.as_ref().map_or(0.0, |earlier| bench.run(earlier, arguments));
        let [before, now] = medians([&theirs, &|| bench.run(DAGRTA, arguments)]);
        let compared = earlier.as_ref().map(|_| format!(" {before:.3} | {:.2} |", before / now));
        println!(
            "| {name} | {now:.3} | {:.0} |{}",
            bench.megabytes.get(),
            compared.unwrap_or_default()
        );
    };
    let columns = ["Command", "Seconds", "MB", "Seconds, earlier", "Times as fast"];
    heading(&columns[..if earlier.is_some() { 5 } else { 3 }]);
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
    bench.write("set.yaml", include_str!("../../../../examples/harvester.yaml"));
    let map = |name: &str, flags: &str| {
        let [time] = medians([&|| bench.run(DAGRTA, &format!("map set.yaml {flags}"))]);
        println!("| {name} | {time:.3} | {:.0} |", bench.megabytes.get());
    };
    map("`map examples/harvester.yaml`", "");
    bench.write_set(generator().task_set(point(64, 40).with_tasks(Some(200)), 0).unwrap());
    map("`map -m 64`, 200 tasks at U = 40", "-m 64");
    let flags = "-m 16 --analysis mbb,dga,chain";
    analyze(flags, "10000 tasks of five nodes".into(), small_tasks(10_000));
}

/// The longest waits, on one thread.
pub fn report_waits() {
    let bench = Bench::new();
    let columns = ["Work, on one thread", "Seconds", "Seconds, earlier", "Times as fast"];
    heading(&columns[..if earlier().is_some() { 4 } else { 2 }]);
    let row = |name: &str, arguments: &str| {
        let on_one_thread =
            |program: &str| bench.run("env", &format!("RAYON_NUM_THREADS=1 {program} {arguments}"));
        let theirs = || earlier().map_or(0.0, |earlier| on_one_thread(&earlier));
        let [before, now] = medians([&theirs, &|| on_one_thread(DAGRTA)]);
        let compared = earlier().map(|_| format!(" {before:.2} | {:.1} |", before / now));
        println!("| {name} | {now:.2} |{}", compared.unwrap_or_default());
    };
    for (tests, utilization, sets) in
        [("'dga', 'mbb'", 8, 20_000), ("'relay'", 8, 3_000), ("'clustered-ranked'", 11, 50)]
    {
        let point = ONE_POINT.replace("utilization = 8", &format!("utilization = {utilization}"));
        bench.write("sweep.toml", &format!("analyses = [{tests}]\n{point}"));
        let name = format!("{} on {sets} sets at U = {utilization}", tests.replace('\'', "`"));
        row(&name, &format!("--config sweep --threads 1 --task-sets {sets}"));
    }
    bench.write_set(on_cpus_and_gpu(250));
    row(
        "`headroom`, 100 tasks of 8 nodes on 8 CPUs and a GPU that does not preempt",
        "headroom set.yaml",
    );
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

    bench.write("loop.py", include_str!("loop.py"));
    bench.run("python", "loop.py");
    print!("{}", bench.read("rows"));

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
