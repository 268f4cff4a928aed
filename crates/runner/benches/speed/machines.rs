//! Pools, clusters and certificates.

use crate::bench::{Bench, DAGRTA, earlier};
use crate::sets::{above_a_small_task, generator, on_pools, point, sparse_dag, wide_dags};
use crate::{heading, medians};

fn sweep(test: &str, utilization: u32, keys: &str) -> String {
    format!(
        "analyses = '{test}'\nsweep = {{ processors = 16, utilization = {utilization} }}\n[generator]\nmin_utilization = 0.2\n{keys}"
    )
}

const AUTOMOTIVE_PERIODS: [u64; 9] = [1, 2, 5, 10, 20, 50, 100, 200, 1_000];

/// Diamonds, in which both middle nodes take a lock.
fn with_locks(locks: u64, scale: u64) -> String {
    let task = |task: u64| {
        let middle = |id, lock: u64| {
            format!(
                "{{ id: {id}, c: {}, locks: [{{ name: l{}, hold: {scale} }}] }}",
                30 * scale,
                lock % locks
            )
        };
        let (left, right, end) = (middle("b", 2 * task), middle("c", 7 * task + 1), 10 * scale);
        format!(
            "- {{ t: {}, vertices: [{{ id: a, c: {end} }}, {left}, {right}, {{ id: d, c: {end} }}], edges: [[a, b], [a, c], [b, d], [c, d]] }}\n",
            (1_000 + 40 * task) * scale
        )
    };
    "tasks:\n".to_owned() + &(0..100).map(task).collect::<String>()
}

/// The periods are in milliseconds, and all tasks have offsets.
fn with_chains(periods: &[u64], chains: usize, stages: usize) -> String {
    let task = |(task, period): (usize, &u64)| {
        format!(
            "- {{ name: t{task}, t: {}, c: {}, offset: {task} }}\n",
            period * 1_000_000,
            period * 10_001
        )
    };
    let chain = |chain: usize| {
        let steps: Vec<_> =
            (0..stages).map(|stage| format!("t{}", (chain + 4 * stage) % periods.len())).collect();
        format!("{{ path: [{}] }}", steps.join(", "))
    };
    let tasks: String = periods.iter().enumerate().map(task).collect();
    format!(
        "unit: ns\ntasks:\n{tasks}chains: [{}]",
        (0..chains).map(chain).collect::<Vec<_>>().join(", ")
    )
}

pub fn report_machines() {
    let bench = Bench::new();
    let row = |name: &str, program: &str, arguments: &str| {
        let [time] = medians([&|| bench.run(program, arguments)]);
        println!("| {name} | {time:.3} | {:.0} |", bench.megabytes.get());
    };
    let swept = |name: &str, program: &str, sets: u32, config: String| {
        bench.write("sweep.toml", &config);
        row(
            &format!("{name}, {sets} sets on one thread"),
            program,
            &format!("--config sweep --threads 1 --task-sets {sets}"),
        );
    };
    heading(&["Command", "Seconds", "MB"]);
    swept("`ranked` at U = 8", DAGRTA, 1_000, sweep("ranked", 8, ""));
    if let Some(earlier) = earlier() {
        swept("`ranked` at U = 8, earlier", &earlier, 1_000, sweep("ranked", 8, ""));
    }
    let (implicit, fine) = ("deadlines = 'implicit'\n", "wcet = [1e6, 1e8]");
    swept("`relay-np/slack` at U = 4, D = T", DAGRTA, 1_000, sweep("relay-np/slack", 4, implicit));
    swept(
        "the same with WCETs × 10⁶",
        DAGRTA,
        1_000,
        sweep("relay-np/slack", 4, &format!("{implicit}{fine}")),
    );
    swept("`calm-edf` at U = 10, D = T", DAGRTA, 1_000, sweep("calm-edf", 10, implicit));
    swept(
        "the same with WCETs × 10⁶",
        DAGRTA,
        1_000,
        sweep("calm-edf", 10, &format!("{implicit}{fine}")),
    );
    swept("`clustered` at U = 10", DAGRTA, 100, sweep("clustered", 10, ""));
    swept("`clustered-ranked` at U = 10", DAGRTA, 100, sweep("clustered-ranked", 10, ""));
    let many =
        "analyses = 'clustered-ranked'\nsweep = { processors = 64, utilization = 48, tasks = 200 }";
    bench.write("many.toml", many);
    row(
        "`clustered-ranked`, 200 tasks at U = 48 on 64 processors",
        DAGRTA,
        "--config many --task-sets 1",
    );

    for (locks, scale) in [(20, 1), (20, 1_000_000), (200, 1)] {
        bench.write("set.yaml", &with_locks(locks, scale));
        row(
            &format!("`relay`, 100 tasks with {locks} locks, times × {scale}"),
            DAGRTA,
            "analyze set.yaml -m 16 --analysis relay",
        );
    }
    for chains in [0, 60] {
        bench.write("set.yaml", &with_chains(&AUTOMOTIVE_PERIODS.repeat(3), chains, 10));
        row(
            &format!("`calm`, 27 tasks of automotive periods with {chains} chains of 10 stages"),
            DAGRTA,
            "analyze set.yaml -m 2 --analysis calm",
        );
    }
    bench.write("set.yaml", &with_chains(&[971, 977, 983, 991, 997], 1, 5));
    row(
        "`analyze`, a chain of five coprime periods in nanoseconds",
        DAGRTA,
        "analyze set.yaml -m 2",
    );

    bench.write("set.yaml", include_str!("../../../../examples/vehicle.yaml"));
    row("`analyze examples/vehicle.yaml`", DAGRTA, "analyze set.yaml");
    for (nodes, pools) in [(10_000, 4), (100_000, 4), (10_000, 40)] {
        bench.write_set(on_pools(&above_a_small_task(sparse_dag(nodes)), pools));
        row(
            &format!("`relay`, a DAG of {nodes} nodes on {pools} pools of 8"),
            DAGRTA,
            "analyze set.yaml --analysis relay",
        );
    }
}

pub fn report_certificates() {
    let bench = Bench::new();
    heading(&["`make`", "Seconds", "MB", "kB of `Certificate.v`"]);
    let sets = [
        ("a set of figure (a) at U = 6", generator().task_set(point(16, 6), 0).unwrap()),
        ("four DAGs of 200 nodes", wide_dags()),
    ];
    for (number, (name, set)) in sets.into_iter().enumerate() {
        bench.write_set(set);
        for test in ["chain", "calm", "ranked", "relay"] {
            bench.run(
                DAGRTA,
                &format!("analyze set.yaml -m 16 --analysis {test}/search --certificate proof"),
            );
            if number == 0 && test == "chain" {
                println!(
                    "| the library | {:.0} | {:.0} | |",
                    bench.run("make", "-C proof library"),
                    bench.megabytes.get()
                );
            }
            let (time, size) =
                (bench.run("make", "-C proof"), bench.read("proof/Certificate.v").len());
            println!(
                "| `{test}`, {name} | {time:.1} | {:.0} | {} |",
                bench.megabytes.get(),
                size / 1_000
            );
        }
    }
}
