//! Ties, blocking, locks and nodes that are not preempted: against the reference, and against every schedule.

use dagrta_analysis::{Feature, Relay, TESTS, Uniprocessor};
use dagrta_model::{LockFault, NodeId, Task, TaskSet, Ticks};
use dagrta_simulator::{Outcome, Simulator};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use serde_json::Value;

use crate::machines::{pool, verdict};
use crate::reference::{number, read_task};
use crate::relay_reference::{self, Flaw};
use crate::sets::{Size, draw_dag, now_and_then, task, timed, with_one_more};
use crate::soundness::sets;

const TINY: Size =
    Size { processors: 2, tasks: 3, nodes: 3, wcet: 3, deadline: 14, is_general: false };
const SMALL: Size =
    Size { processors: 4, tasks: 5, nodes: 9, wcet: 12, deadline: 600, is_general: true };

/// Sets with the answers of a separate implementation.
fn stored() -> Vec<(TaskSet, Value)> {
    let read = |json: &Value| {
        let plain = read_task(json, 1);
        let vertices = json["vertices"].as_array().unwrap();
        let sections = vertices.iter().enumerate().flat_map(|(node, vertex)| {
            let locks = vertex["locks"].as_array().into_iter().flatten();
            locks.map(move |lock| {
                (node, lock["name"].as_str().unwrap().into(), Ticks::new(number(&lock["hold"])))
            })
        });
        let dag = plain
            .dag()
            .clone()
            .with_sections(sections)
            .unwrap()
            .with_non_preemptive(|node| vertices[node.index()]["preemptive"] == false);
        plain.with_dag(dag).with_priority(number(&json["priority"]) as i64)
    };
    let of_line = |line| {
        let line: Value = serde_json::from_str(line).unwrap();
        let tasks = line["tasks"].as_array().unwrap().iter().map(read).collect();
        (
            TaskSet::on_pools(tasks, vec![pool("cpu", number(&line["processors"]) as u32, true)])
                .unwrap(),
            line,
        )
    };
    include_str!("sharing.jsonl").lines().map(of_line).collect()
}

fn on_one(tasks: Vec<Task>) -> TaskSet {
    TaskSet::on_pools(tasks, vec![pool("cpu", 1, true)]).unwrap()
}

fn locking(task: Task, sections: &[(usize, &str, u64)]) -> Task {
    let sections = sections.iter().map(|&(node, lock, hold)| (node, lock.into(), Ticks::new(hold)));
    task.with_dag(task.dag().clone().with_sections(sections).unwrap())
}

fn simulator(set: &TaskSet) -> Simulator<'_> {
    Simulator::on_pools(set.tasks(), set.pools().to_vec()).with_ties()
}

fn numbers(times: &[Vec<Ticks>]) -> Vec<Vec<i64>> {
    times.iter().map(|times| times.iter().map(|time| time.get() as i64).collect()).collect()
}

fn is_below(bounds: &[Vec<i64>], others: &[Vec<i64>]) -> bool {
    bounds
        .iter()
        .zip(others)
        .any(|(bounds, others)| bounds.iter().zip(others).any(|(bound, other)| bound < other))
}

/// Adds tasks one by one, each with a deadline near the least that `relay` accepts. One set in four has a plain machine of one processor.
fn busy(size: Size, seed: u64, has_blocking: bool) -> TaskSet {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let is_general = !seed.is_multiple_of(4);
    let mut pools = vec![pool(
        "cpu",
        if is_general { random.random_range(1..=size.processors) } else { 1 },
        true,
    )];
    if is_general && random.random_bool(0.4) {
        pools.push(pool("other", random.random_range(1..=2), random.random_bool(0.5)));
    }
    let passes = |tasks: &[Task]| {
        verdict(&TaskSet::on_pools(tasks.to_vec(), pools.clone()).unwrap(), &Relay).is_schedulable
    };
    let mut tasks: Vec<Task> = Vec::new();
    for _ in 0..4 * size.tasks {
        let dag = draw_dag(size, random)
            .with_pools(|_| random.random_range(0..3 * pools.len()) / 4)
            .unwrap();
        let dag = dag.with_non_preemptive(|_| random.random_bool(0.15));
        let blocking = Ticks::new(u64::from(has_blocking && random.random_bool(0.2)) * 2);
        let mut sections = Vec::new();
        for node in dag.nodes().filter(|&node| {
            dag.is_preemptive(node) && pools[dag.pool(node)].preempts() && blocking.get() == 0
        }) {
            let mut left = dag.wcet(node).get();
            while left > 0 && random.random_bool(0.45) {
                let hold = random.random_range(1..=left);
                left -= hold;
                sections.push((
                    node.index(),
                    format!("{}{}", dag.pool(node), random.random_range(0..3) / 2).into(),
                    Ticks::new(hold),
                ));
            }
        }
        let dag = dag
            .with_sections(sections)
            .unwrap()
            .with_delays(|_, _| now_and_then(if is_general { 0.15 } else { 0.0 }, size, random))
            .unwrap();
        let jitter = now_and_then(0.2, size, random);
        let depth = if is_general && random.random_bool(0.25) { 2 } else { 1 };
        let priority =
            tasks.last().and_then(Task::priority).unwrap_or(0) + i64::from(random.random_bool(0.7));
        let due = |deadline: u64| {
            let task = timed(dag.clone(), deadline.div_ceil(depth), deadline)
                .with_jitter(jitter)
                .unwrap()
                .with_blocking(blocking)
                .unwrap()
                .with_priority(priority);
            [&tasks[..], &[if depth > 1 { task.into_pipeline() } else { task }]].concat()
        };
        let room = |least: u64| *[0, 2, 3, least, 2 * least].choose(random).unwrap();
        tasks = with_one_more(size, due, passes, room).unwrap_or(tasks);
        if tasks.len() == size.tasks {
            break;
        }
    }
    if tasks.is_empty() {
        tasks.push(task(&[1], &[], size.deadline, size.deadline));
    }
    TaskSet::on_pools(tasks, pools).unwrap()
}

#[test]
fn the_reference_gives_the_stored_bounds_and_the_explorer_the_stored_worst_cases() {
    // In those, every waiter sleeps.
    stored().par_iter().for_each(|(set, line)| {
        assert_eq!(
            Value::from(relay_reference::node_bounds(set, Flaw::NoSpinning)),
            line["relay"],
            "{line}"
        );
        let exact = simulator(set).explore_with_nodes().unwrap();
        let (found, asleep) = (
            numbers(exact.node_responses()),
            serde_json::from_value::<Vec<Vec<i64>>>(line["exact"].clone()).unwrap(),
        );
        let can_spin = number(&line["processors"]) > 1
            && set.tasks().iter().any(|task| !task.dag().sections().is_empty());
        assert!(if can_spin { !is_below(&found, &asleep) } else { found == asleep }, "{line}");
        for (task, stored) in line["uniprocessor"]
            .as_array()
            .into_iter()
            .flatten()
            .enumerate()
            .filter(|(_, stored)| !stored.is_null())
        {
            let bound = verdict(set, &Uniprocessor).bounds[task].unwrap();
            assert!(
                !exact.responses()[task].exceeds(bound) && bound.get() <= number(stored),
                "{line}"
            );
        }
    });
}

#[test]
fn the_fast_bound_is_never_below_the_reference_and_mostly_equal() {
    let drawn = (0..sets() / 10)
        .into_par_iter()
        .map(|seed| busy(Size { nodes: 5, wcet: 5, deadline: 60, ..TINY }, seed, true));
    let all: Vec<_> = stored().into_par_iter().map(|(set, _)| set).chain(drawn).collect();
    let is_equal = |set: &&TaskSet| {
        let found = verdict(set, &Relay);
        let fast = if found.is_schedulable { numbers(&found.node_bounds) } else { Vec::new() };
        let slow = relay_reference::node_bounds(set, Flaw::None);
        assert!(slow.len() == fast.len() && !is_below(&fast, &slow), "{fast:?} {slow:?} {set:?}");
        fast == slow
    };
    let equal = all.par_iter().filter(is_equal).count();
    println!("sharing: equal to the reference on {equal} of {} sets", all.len());
    assert!(10 * equal >= 9 * all.len());
}

/// Returns the bounds that were checked, those that were met, and the sets that were too large.
fn check(size: Size, count: u64, observe: fn(Simulator, u64) -> Option<Outcome>) -> [usize; 3] {
    let one = |seed| {
        let set = busy(size, seed, false);
        let Some(outcome) = observe(simulator(&set), seed) else { return [0, 0, 1] };
        let found = verdict(&set, &Relay);
        let (bounds, seen) = (numbers(&found.node_bounds), numbers(outcome.node_responses()));
        assert!(!is_below(&bounds, &seen), "relay is unsound on set {seed}");
        for bounds in [&found.bounds, &verdict(&set, &Uniprocessor).bounds] {
            assert!(
                !bounds
                    .iter()
                    .zip(outcome.responses())
                    .any(|(bound, seen)| bound.is_some_and(|bound| seen.exceeds(bound))),
                "set {seed}"
            );
        }
        let parts = found.breakdown.unwrap();
        let waits = parts
            .waits
            .iter()
            .map(|wait| wait.time)
            .chain(parts.locks.iter().map(|wait| wait.time));
        let times = waits.chain([
            parts.jitter,
            parts.earlier_job,
            parts.running,
            parts.delay,
            parts.other_paths,
        ]);
        assert_eq!(times.map(Ticks::get).sum::<u64>(), parts.total.get(), "set {seed}");
        let pairs: Vec<_> =
            bounds.iter().zip(&seen).flat_map(|(bounds, seen)| bounds.iter().zip(seen)).collect();
        [pairs.len(), pairs.iter().filter(|(bound, seen)| bound == seen).count(), 0]
    };
    (0..count)
        .into_par_iter()
        .map(one)
        .reduce(|| [0; 3], |a, b| [a[0] + b[0], a[1] + b[1], a[2] + b[2]])
}

#[test]
fn no_exact_worst_case_exceeds_a_bound() {
    let count = sets() / 6;
    let [checked, met, too_large] = check(TINY, count, |simulator, seed| {
        let exact = simulator.explore_with_nodes().ok()?;
        let sampled = simulator.sample(simulator.horizon(4), 5, seed).unwrap();
        assert!(
            !is_below(&numbers(exact.node_responses()), &numbers(sampled.node_responses())),
            "a run beats the search on set {seed}"
        );
        Some(exact)
    });
    println!(
        "exact, sharing, {count} sets: {checked} bounds, {met} met exactly, {too_large} sets too large"
    );
    assert!(checked as u64 > count && 4 * met > checked);
}

#[test]
fn no_simulated_response_exceeds_a_bound() {
    let count = sets() / 6;
    let [checked, met, _] = check(SMALL, count, |simulator, seed| {
        Some(simulator.sample(simulator.horizon(4), 12, seed).unwrap())
    });
    println!("simulated, sharing, {count} sets: {checked} bounds, {met} met exactly");
    assert!(checked as u64 > count && met > 0);
}

#[test]
fn a_bound_that_is_kept_beside_a_failure_holds() {
    let kept = |seed: u64| {
        let set = busy(Size { nodes: 4, deadline: 60, ..SMALL }, seed, false);
        let mut tasks = set.tasks().to_vec();
        let hurried = &mut tasks[seed as usize % set.tasks().len()];
        *hurried =
            timed(hurried.dag().clone(), 2, 2).with_priority(hurried.priority().unwrap_or(0));
        let set = set.with_tasks(tasks).unwrap();
        let seen = simulator(&set).sample(Ticks::new(300), 10, seed).unwrap();
        let verdicts = [verdict(&set, &Relay), verdict(&set, &Uniprocessor)];
        let pairs = verdicts
            .iter()
            .filter(|found| !found.is_schedulable)
            .flat_map(|found| found.bounds.iter().zip(seen.responses()));
        pairs
            .filter_map(|(bound, seen)| {
                bound.map(|bound| assert!(!seen.exceeds(bound), "set {seed}"))
            })
            .count()
    };
    assert!((0..sets() / 6).into_par_iter().map(kept).sum::<usize>() as u64 > sets() / 30);
}

#[test]
fn the_stored_worst_cases_catch_each_flaw_of_relay() {
    for flaw in [Flaw::TiesInInputOrder, Flaw::NoInheritedWork, Flaw::NoHoldsFromAbove] {
        let is_caught = |(set, line): &(TaskSet, Value)| {
            let worst: Vec<Vec<i64>> = serde_json::from_value(line["exact"].clone()).unwrap();
            is_below(&relay_reference::node_bounds(set, flaw), &worst)
        };
        assert!(stored().iter().any(is_caught));
    }
}

#[test]
fn waiters_that_spin_beat_the_bound_for_sleeping_ones_and_never_ours() {
    let beaten = |(set, _): (TaskSet, Value)| {
        let worst = numbers(simulator(&set).explore_with_nodes().unwrap().node_responses());
        assert!(!is_below(&relay_reference::node_bounds(&set, Flaw::None), &worst), "{set:?}");
        usize::from(is_below(&relay_reference::node_bounds(&set, Flaw::NoSpinning), &worst))
    };
    assert!(stored().into_par_iter().map(beaten).sum::<usize>() > 0);
}

/// The highest task runs for 2, and each of two sections of 3 can block it: those of two lower tasks, or of one.
#[test]
fn on_one_processor_more_than_one_section_can_block() {
    let highest = locking(task(&[2], &[], 20, 20), &[(0, "a", 1), (0, "b", 1)]);
    let two_tasks = ["a", "b"].map(|lock| locking(task(&[3], &[], 20, 20), &[(0, lock, 3)]));
    let one_task = locking(task(&[3, 3], &[], 20, 20), &[(0, "a", 3), (1, "b", 3)]);
    for lower in [two_tasks.to_vec(), vec![one_task]] {
        let set = on_one([vec![highest.clone()], lower].concat());
        let exact = simulator(&set).explore().unwrap().responses()[0];
        let with_one_section = Ticks::new(2 + 3);
        let bound = verdict(&set, &Uniprocessor).bounds[0].unwrap();
        assert!(exact.exceeds(with_one_section) && !exact.exceeds(bound) && bound.get() == 8);
    }
}

/// `pyrta.jsonl` has the bounds of pyRTA, for tasks given as `[C, T, D, priority, preemptive]`.
#[test]
fn on_one_processor_the_bounds_are_those_of_pyrta() {
    let stored = std::env::var("DAGRTA_PYRTA")
        .map_or(include_str!("pyrta.jsonl").into(), |path| std::fs::read_to_string(path).unwrap());
    for line in stored.lines() {
        let line: Value = serde_json::from_str(line).unwrap();
        let read = |row: &Value| {
            let task = task(&[number(&row[0])], &[], number(&row[1]), number(&row[2]))
                .with_priority(number(&row[3]) as i64);
            task.with_dag(task.dag().clone().with_non_preemptive(|_| row[4] == false))
        };
        let set = on_one(line["tasks"].as_array().unwrap().iter().map(read).collect());
        let bounds: Vec<_> =
            verdict(&set, &Uniprocessor).bounds.iter().map(|bound| bound.map(Ticks::get)).collect();
        assert_eq!(Value::from(bounds), line["bounds"], "{line}");
    }
}

#[test]
fn a_node_is_held_to_its_own_deadline() {
    let due = |deadline| {
        let task = task(&[1, 1, 5], &[(0, 1), (0, 2)], 10, 10)
            .with_node_deadlines(|node| (node.index() == 1).then_some(Ticks::new(deadline)));
        verdict(&on_one(vec![task.unwrap()]), &Relay)
    };
    assert!(due(7).is_schedulable);
    assert_eq!((due(6).is_schedulable, due(6).failing_node.map(NodeId::index)), (false, Some(1)));
}

#[test]
fn no_test_ignores_what_tasks_share() {
    let light = task(&[2, 2], &[], 100, 100);
    let kept = light.with_dag(light.dag().clone().with_non_preemptive(|_| true));
    let locked = locking(light.clone(), &[(0, "a", 1), (1, "a", 1)]);
    let blocked = |task: Task| task.with_blocking(Ticks::new(1)).unwrap();
    let spread = locked.with_dag(locked.dag().clone().with_pools(NodeId::index).unwrap());
    let cases = [
        (vec![light.clone().with_priority(1); 2], Feature::Ties),
        (vec![blocked(light.clone())], Feature::Blocking),
        (vec![locked.clone()], Feature::Locks),
        (vec![kept.clone()], Feature::NonPreemptiveNode),
        (
            vec![locking(light.clone(), &[(0, "a", 2), (0, "b", 1)])],
            Feature::LockFault(LockFault::Nested),
        ),
        (vec![locking(kept, &[(0, "a", 1)])], Feature::LockFault(LockFault::NotPreempted)),
        (vec![blocked(locked)], Feature::LockFault(LockFault::BesideBlocking)),
        (vec![spread], Feature::LockFault(LockFault::SpansPools)),
    ];
    for (tasks, feature) in cases {
        let set = TaskSet::on_pools(tasks, vec![pool("a", 1, true), pool("b", 1, true)]).unwrap();
        // Threads make their locks spin, and have a test of their own.
        for test in TESTS.iter().filter(|test| !test.about().scheduler.runs_threads()) {
            let about = test.about();
            let preempts = about.scheduler != dagrta_model::Scheduler::NonPreemptive;
            let is_covered = match feature {
                Feature::LockFault(_) => false,
                Feature::Locks => about.covers_sharing && preempts,
                Feature::Ties => about.covers_sharing || !about.scheduler.uses_priorities(),
                Feature::NonPreemptiveNode => about.covers_sharing || !preempts,
                _ => about.covers_sharing,
            };
            let found = verdict(&set, *test);
            assert_eq!(found.is_schedulable, is_covered, "{} with {feature:?}", about.name);
            assert!(
                is_covered || !preempts || found.uncovered == Some(feature),
                "{} with {feature:?}",
                about.name
            );
        }
    }
}
