//! Sets with the answers of separate, tick-by-tick implementations.

use dagrta_analysis::{Priority, Profile, Solver, System};
use dagrta_model::{Processors, Scheduler, Task, TaskSet, Ticks, limits::MAX_PROCESSORS};
use dagrta_simulator::Simulator;
use serde_json::Value;

use crate::sets::{named, task};

const BOUNDS: &str = include_str!("bounds.jsonl");
const CALM: &str = include_str!("calm.jsonl");
const BASELINES: &str = include_str!("baselines.jsonl");

pub fn number(value: &Value) -> u64 {
    value.as_u64().unwrap()
}

pub fn read_task(json: &Value, scale: u64) -> Task {
    let list = |key: &str| json[key].as_array().into_iter().flatten();
    let pairs = |key, [first, second]: [&str; 2]| -> Vec<_> {
        list(key)
            .map(|pair| (number(&pair[first]) as usize, number(&pair[second]) as usize))
            .collect()
    };
    let wcets: Vec<_> = list("vertices").map(|node| scale * number(&node["c"])).collect();
    let [period, deadline] = ["t", "d"].map(|key| scale * number(&json[key]));
    let task = task(&wcets, &pairs("edges", ["from", "to"]), period, deadline);
    task.with_dag(
        task.dag().clone().with_conditionals(pairs("conditionals", ["begin", "end"])).unwrap(),
    )
}

/// Each line has a set, highest priority first. Its times are multiplied by `scale`.
fn sets(lines: &str, scale: u64) -> impl Iterator<Item = (TaskSet, Processors, Value)> {
    lines.lines().map(move |line| {
        let line: Value = serde_json::from_str(line).unwrap();
        let tasks = line["tasks"].as_array().unwrap().iter().map(|json| read_task(json, scale));
        let m = Processors::new(number(&line["processors"]) as u32).unwrap();
        (TaskSet::new(tasks.collect()).unwrap(), m, line)
    })
}

fn bounds(set: &TaskSet, m: Processors, name: &str) -> Vec<u64> {
    let verdict = System::new(set, m).test(named(name), Priority::Given).unwrap();
    verdict.bounds.into_iter().flatten().map(Ticks::get).collect()
}

fn exact(set: &TaskSet, m: Processors, scheduler: Scheduler) -> Value {
    let outcome = Simulator::new(set.tasks(), m).with_scheduler(scheduler).explore().unwrap();
    outcome.responses().iter().map_while(|response| response.time()).map(Ticks::get).collect()
}

#[test]
fn bounds_equal_the_reference() {
    for (set, m, expected) in sets(BOUNDS, 1) {
        for name in ["mbb", "dga", "dga-printed", "chain"] {
            assert_eq!(Value::from(bounds(&set, m, name)), expected["bounds"][name], "{name}");
        }
    }
}

#[test]
fn chain_covers_equal_the_reference() {
    let plenty = Processors::new(MAX_PROCESSORS).unwrap();
    for (set, _, expected) in sets(BOUNDS, 1) {
        let cover = |task| -> Value {
            Profile::new(task, plenty, Solver::Flow)
                .chain_cover()
                .unwrap()
                .into_iter()
                .map(Ticks::get)
                .collect()
        };
        assert_eq!(set.tasks().iter().map(cover).collect::<Value>(), expected["chain_cover"]);
    }
}

#[test]
fn exact_worst_cases_equal_the_reference() {
    let tiny: Vec<_> = sets(BOUNDS, 1).filter(|(.., line)| line["exact"].is_array()).collect();
    assert_eq!(tiny.len(), 30);
    for (set, m, expected) in tiny {
        assert_eq!(exact(&set, m, Scheduler::FixedPriority), expected["exact"]);
    }
    for (set, m, expected) in sets(CALM, 1).filter(|(.., line)| line["exact"].is_object()) {
        assert_eq!(exact(&set, m, Scheduler::FixedPriority), expected["exact"]["any"]);
        assert_eq!(exact(&set, m, Scheduler::Ranked), expected["exact"]["ranked"]);
    }
}

#[test]
fn calm_and_ranked_lie_between_the_reference_and_chain() {
    let (mut equal, mut all) = (0, 0);
    for (set, m, expected) in sets(CALM, 1) {
        let listed = |name: &str| -> Vec<u64> {
            expected["bounds"][name].as_array().unwrap().iter().map(number).collect()
        };
        for name in ["calm", "ranked"] {
            let (least, ours, most) = (listed(name), bounds(&set, m, name), listed("chain"));
            for (tighter, looser) in [(&least, &ours), (&ours, &most)] {
                let holds = tighter.len() >= looser.len()
                    && tighter.iter().zip(looser).all(|(a, b)| a <= b);
                assert!(holds, "{name}: {least:?} {ours:?} {most:?}");
            }
            equal += least.iter().zip(&ours).filter(|(a, b)| a == b).count();
            all += least.len();
        }
    }
    assert!(10 * equal >= 8 * all, "only {equal} of {all} are equal");
}

#[test]
fn the_baselines_equal_the_reference() {
    for (line, (set, m, expected)) in sets(BASELINES, 1).enumerate() {
        for (name, expected) in expected["expected"].as_object().unwrap() {
            let verdict = System::new(&set, m).test(named(name), Priority::Dm).unwrap();
            assert_eq!(verdict.is_schedulable, expected["schedulable"], "{name}, line {line}");
            if expected["bounds"].is_array() {
                let ours: Value =
                    verdict.bounds.iter().flatten().map(|bound| bound.get()).collect();
                assert_eq!(ours, expected["bounds"], "{name}, line {line}");
            }
        }
    }
}

/// A test that took one tick a step would not end.
#[test]
fn far_larger_times_change_few_verdicts() {
    for test in dagrta_analysis::TESTS.iter().filter(|test| test.about().name != "dga-printed") {
        let accepted = |scale| {
            let all = sets(BASELINES, scale).chain(sets(CALM, scale));
            all.filter(|(set, m, _)| System::new(set, *m).accepts(*test, Priority::Dm).unwrap())
                .count()
        };
        let (fine, finer) = (accepted(1_000_000), accepted(1_000_000_000));
        assert!(fine > 0 && fine.abs_diff(finer) <= 3, "{}: {fine}, {finer}", test.about().name);
    }
}
