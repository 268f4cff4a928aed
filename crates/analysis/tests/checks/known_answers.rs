//! Sets whose answers are known from a separate implementation, or by hand.

use dagrta_analysis::{
    ANALYSES, Analysis, Cause, Chain, Dga, DgaPrinted, Mbb, Priority, Profile, Solver, System,
};
use dagrta_model::{Dag, Processors, Task, TaskSet, Ticks, limits::MAX_PROCESSORS};
use dagrta_simulator::Simulator;
use serde_json::Value;

fn task(wcets: &[u64], edges: &[(usize, usize)], period: u64, deadline: u64) -> Task {
    let dag = Dag::new(wcets.iter().copied().map(Ticks::new), edges.iter().copied()).unwrap();
    Task::new("task", dag, Ticks::new(period), Ticks::new(deadline)).unwrap()
}

fn numbers(ticks: &[Ticks]) -> Vec<u64> {
    ticks.iter().map(|time| time.get()).collect()
}

fn bounds(set: &TaskSet, m: Processors, analysis: &dyn Analysis) -> Vec<u64> {
    numbers(System::new(set, m).analyze(analysis, Priority::Given).unwrap().bounds())
}

fn exact(set: &TaskSet, m: Processors) -> Vec<u64> {
    let outcome = Simulator::new(set.tasks(), m).explore().unwrap();
    outcome.responses().iter().map(|response| response.time().unwrap().get()).collect()
}

fn two() -> Processors {
    Processors::new(2).unwrap()
}

/// Each line has a set, highest priority first, and what a tick-by-tick implementation gave.
fn reference_sets() -> impl Iterator<Item = (TaskSet, Processors, Value)> {
    include_str!("bounds.jsonl").lines().map(|line| {
        let line: Value = serde_json::from_str(line).unwrap();
        let number = |value: &Value| value.as_u64().unwrap();
        let tasks = line["tasks"].as_array().unwrap().iter().map(|json| {
            let list = |key: &str| json[key].as_array().unwrap().iter();
            let wcets: Vec<_> = list("vertices").map(|node| number(&node["c"])).collect();
            let edges: Vec<_> = list("edges")
                .map(|edge| (number(&edge["from"]) as usize, number(&edge["to"]) as usize))
                .collect();
            task(&wcets, &edges, number(&json["t"]), number(&json["d"]))
        });
        let m = Processors::new(number(&line["processors"]) as u32).unwrap();
        (TaskSet::new(tasks.collect()).unwrap(), m, line)
    })
}

#[test]
fn bounds_equal_the_reference() {
    for (set, m, expected) in reference_sets() {
        for analysis in [&Mbb as &dyn Analysis, &Dga, &DgaPrinted, &Chain] {
            let name = analysis.name();
            assert_eq!(Value::from(bounds(&set, m, analysis)), expected["bounds"][name], "{name}");
        }
    }
}

#[test]
fn chain_covers_equal_the_reference() {
    let plenty = Processors::new(MAX_PROCESSORS).unwrap();
    for (set, _, expected) in reference_sets() {
        let cover =
            |task| numbers(&Profile::new(task, plenty, Solver::Flow).chain_cover().unwrap());
        assert_eq!(set.tasks().iter().map(cover).collect::<Value>(), expected["chain_cover"]);
    }
}

#[test]
fn exact_worst_cases_equal_the_reference() {
    let tiny: Vec<_> = reference_sets().filter(|(.., line)| line["exact"].is_array()).collect();
    assert_eq!(tiny.len(), 30);
    for (set, m, expected) in tiny {
        assert_eq!(Value::from(exact(&set, m)), expected["exact"]);
    }
}

#[test]
fn printed_equations_miss_work_past_the_span() {
    let set = TaskSet::new(vec![task(&[2, 2, 2], &[], 5, 5), task(&[3], &[], 9, 7)]).unwrap();
    assert_eq!(bounds(&set, two(), &DgaPrinted), [4, 7]);
    assert_eq!(exact(&set, two()), [4, 9]);
    assert_eq!(bounds(&set, two(), &Dga), [4]);
}

#[test]
fn printed_equations_miss_a_whole_job() {
    let fork = task(&[10, 6, 6], &[(0, 1), (0, 2)], 19, 19);
    let set = TaskSet::new(vec![fork, task(&[1; 23], &[], 35, 34)]).unwrap();
    assert_eq!(bounds(&set, two(), &DgaPrinted), [19, 34]);
    assert_eq!(exact(&set, two()), [16, 35]);
    assert_eq!(bounds(&set, two(), &Dga), [19]);
}

/// One tick a step would take days here.
#[test]
fn long_nodes_cause_no_crawl() {
    const LONG: u64 = 10_000_000_000_000;
    let tasks = [LONG, LONG, 1].map(|wcet| task(&[wcet], &[], 10 * LONG, 10 * LONG));
    let set = TaskSet::new(tasks.into()).unwrap();
    assert_eq!(bounds(&set, two(), &Chain), [LONG, LONG, LONG + 1]);
}

/// So would one short period a step.
#[test]
fn full_processors_cause_no_crawl() {
    const FAR: u64 = 100_000_000_000_000;
    let set = TaskSet::new(vec![task(&[3], &[], 3, 3), task(&[1], &[], FAR, FAR)]).unwrap();
    for analysis in ANALYSES.iter().filter(|analysis| analysis.is_safe()) {
        assert_eq!(bounds(&set, Processors::new(1).unwrap(), *analysis), [3]);
    }
}

#[test]
fn a_failure_is_put_down_to_its_cause() {
    let explain = |tasks| {
        let set = TaskSet::new(tasks).unwrap();
        System::new(&set, two()).explain(&Dga, Priority::Given).unwrap().1
    };
    assert_eq!(explain(vec![task(&[3], &[], 9, 3)]), None);
    assert_eq!(explain(vec![task(&[3, 3], &[(0, 1)], 9, 5)]), Some((0, Cause::LongestPath)));
    assert_eq!(explain(vec![task(&[3; 4], &[], 9, 5)]), Some((0, Cause::OwnWork)));
    let crowded = vec![task(&[1], &[], 90, 90), task(&[4], &[], 90, 90), task(&[5], &[], 90, 6)];
    let charged = vec![(1, Ticks::new(4)), (0, Ticks::new(1))];
    assert_eq!(explain(crowded), Some((2, Cause::Interference(charged))));
}
