//! Measures, a row for each set, the weighted schedulability, and the alarm.

use dagrta_analysis::{About, Error, Priority, Standing, System, Test, Verdict};
use dagrta_model::Scheduler;

use crate::{Desk, SMALL};

fn table(desk: &Desk, name: &str) -> Vec<Vec<String>> {
    desk.read(name)
        .lines()
        .skip(1)
        .map(|line| line.split(',').map(String::from).collect())
        .collect()
}

#[test]
fn means_are_those_of_the_rows_and_depend_on_neither_threads_nor_shards() {
    for measure in ["processors", "bound"] {
        let desk = Desk::with(&[("small.toml", &format!("measure = '{measure}'\n{SMALL}"))]);
        let out = desk.expect(0, "--config small --per-set --out rows").out;
        assert!(out.contains("only the first"), "{out}");
        desk.expect(0, "--config small --threads 1 --out one");
        (1..=2).for_each(|shard| {
            _ = desk.expect(0, &format!("--config small --shard {shard}/2 --out shards"))
        });
        desk.expect(0, "merge shards --out merged");
        assert_eq!(desk.files("one"), desk.files("merged"));
        assert_eq!(desk.read("one/small.csv"), desk.read("rows/small.csv"));

        let rows = table(&desk, "rows/small.sets.csv");
        let complete = rows[..60].chunks(2).filter(|set| set.iter().all(|row| !row[5].is_empty()));
        let values: Vec<f64> = complete.map(|set| set[0][5].parse().unwrap()).collect();
        let first = &table(&desk, "rows/small.csv")[0];
        assert_eq!(first[9], values.len().to_string());
        assert!(
            (first[8].parse::<f64>().unwrap() - values.iter().sum::<f64>() / values.len() as f64)
                .abs()
                < 1e-6
        );
        desk.expect(0, "plot one/small.csv --tex --out again");
        assert_eq!(desk.read("again/small.svg"), desk.read("one/small.svg"));
    }
}

#[test]
fn what_cannot_be_measured_is_refused() {
    let config = format!("measure = 'bound'\n{}", SMALL.replace("dga", "li13-edf"));
    let desk = Desk::with(&[
        ("small.toml", SMALL),
        ("edf.toml", &config),
        ("periods.toml", &format!("{SMALL}[generator]\nperiods = [1, 9]")),
    ]);
    desk.refuses("--config edf", "`li13-edf` gives no bounds");
    desk.refuses("--config small --per-set --shard 1/2", "cannot go with");
    desk.refuses("--config periods", "derives each period");
}

#[test]
fn the_weighted_schedulability_is_drawn_against_another_key() {
    let csv = "processors,utilization,analysis,schedulable,task_sets\n2,1,dga,10,10\n2,3,dga,0,10\n4,1,dga,10,10\n4,3,dga,5,10";
    let desk = Desk::with(&[("r.csv", csv)]);
    desk.expect(0, "plot r.csv --weighted --tex");
    assert!(desk.read("r.tex").contains("(2,0.2500) (4,0.6250)"));
    desk.refuses("plot r.csv --weighted --x utilization", "another swept key");
}

struct Always;

impl Test for Always {
    fn about(&self) -> About<'_> {
        About::new("always", Scheduler::FixedPriority, Standing::Proof)
    }

    fn run(&self, _: &System, _: Priority) -> Result<Verdict, Error> {
        Ok(Verdict::new(true))
    }
}

#[test]
fn only_a_test_that_a_simulation_refutes_raises_the_alarm() {
    let config = "task_sets = 30\nanalyses = ['always', 'always/slack', 'calm', 'he', 'simulation', 'simulation-ranked']\nsweep = { processors = 4, utilization = [1, 3] }";
    let catalog = runner::Catalog::default().with_test(&Always).unwrap();
    let experiment = dagrta_experiment::Experiment::parse("alarm", config, &catalog).unwrap();
    let results = experiment.sweep().unwrap();
    let misses: u64 = results
        .rows
        .iter()
        .filter(|row| row.analysis == "simulation")
        .map(|row| 30 - row.schedulable)
        .sum();
    let [alarm] = &results.alarms[..] else { panic!("{:?}", results.alarms) };
    assert_eq!((&*alarm.analysis, alarm.sets), ("always", misses));
}
