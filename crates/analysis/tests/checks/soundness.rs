//! Under a test's own scheduler, no response time exceeds its bound, or a deadline that it proves.
//!
//! `DAGRTA_SOUNDNESS_SETS` sets the size. `docs/appendix/soundness.md` has the command.

use std::collections::BTreeMap;

use dagrta_analysis::{Priority, Standing, System, TESTS, Test, Verdict};
use dagrta_generator::{Generator, Point, Settings, Shape, Utilization};
use dagrta_model::{Processors, Scheduler, Task, TaskSet};
use dagrta_simulator::{Effort, Error, Response, Simulator};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use crate::sets::{Size, named, tight_for};

const TINY: Size =
    Size { processors: 4, tasks: 4, nodes: 5, wcet: 3, deadline: 24, is_general: false };
const SMALL: Size =
    Size { processors: 8, tasks: 6, nodes: 16, wcet: 20, deadline: 1_000, is_general: false };

pub fn sets() -> u64 {
    std::env::var("DAGRTA_SOUNDNESS_SETS").map_or(1_800, |sets| sets.parse().unwrap())
}

/// A search for threads takes too long for these, and `threads.rs` has their runs.
fn all_but_threads() -> Vec<&'static dyn Test> {
    TESTS.iter().copied().filter(|test| !test.about().scheduler.runs_threads()).collect()
}

/// For one test.
#[derive(Clone, Copy, Default, Debug)]
struct Score {
    promises: u64,
    met_exactly: u64,
    sets_with_one_broken: u64,
}

/// Some tasks of a set, by position and highest priority first, as one simulator runs them.
struct Part<'a> {
    tasks: Vec<usize>,
    simulator: Simulator<'a>,
}

fn parts<'a>(
    set: &'a TaskSet,
    m: Processors,
    scheduler: Scheduler,
    verdict: &Verdict,
) -> Vec<Part<'a>> {
    let part = |tasks: Vec<usize>, m, scheduler| {
        let mut simulator = Simulator::new(tasks.iter().map(|&task| &set.tasks()[task]), m)
            .with_scheduler(scheduler);
        if verdict.arrangement.node_orders.get(tasks[0]).is_some_and(|nodes| !nodes.is_empty()) {
            simulator = simulator
                .with_node_order(|rank, _| verdict.arrangement.node_orders[tasks[rank]].clone());
        }
        Part { tasks, simulator }
    };
    let order = if verdict.arrangement.order.is_empty() {
        (0..set.tasks().len()).collect()
    } else {
        verdict.arrangement.order.clone()
    };
    let in_each_part = match scheduler {
        Scheduler::Federated | Scheduler::FederatedList => Scheduler::Edf,
        Scheduler::Clustered => Scheduler::FixedPriority,
        Scheduler::ClusteredRanked => Scheduler::Ranked,
        _ => return vec![part(order, m, scheduler)],
    };
    let mut by_processors = BTreeMap::<_, Vec<usize>>::new();
    for task in order {
        let own = &verdict.arrangement.processors[task];
        by_processors.entry((own.start, own.end)).or_default().push(task);
    }
    let ranges: Vec<_> = by_processors.keys().copied().chain([(m.get(), m.get())]).collect();
    assert!(ranges.windows(2).all(|pair| pair[0].1 <= pair[1].0));
    let on_its_own =
        |((first, end), tasks)| part(tasks, Processors::new(end - first).unwrap(), in_each_part);
    // A stored schedule is checked as it stands, since no simulator replays it.
    by_processors
        .retain(|_, tasks| verdict.arrangement.schedules.get(tasks[0]).is_none_or(Vec::is_empty));
    by_processors.into_iter().map(on_its_own).collect()
}

/// Each node with work has one slot, after its predecessors and alone on its processor, and ends within the bound.
fn assert_is_legal(set: &TaskSet, verdict: &Verdict, position: usize) {
    let task = &set.tasks()[position];
    let (dag, slots) = (task.dag(), &verdict.arrangement.schedules[position]);
    if slots.is_empty() {
        return assert!(dag.work() <= task.deadline().min(task.period()));
    }
    let mut ends = vec![0; dag.node_count()];
    for &node in dag.topological_order() {
        let ready =
            dag.predecessors(node).iter().map(|before| ends[before.index()]).max().unwrap_or(0);
        let own: Vec<_> = slots.iter().filter(|slot| slot.node == node).collect();
        assert_eq!(own.len(), usize::from(dag.wcet(node).get() > 0));
        let start = own.first().map_or(ready, |slot| slot.start.get());
        assert!(start >= ready);
        ends[node.index()] = start + dag.wcet(node).get();
    }
    for (number, slot) in slots.iter().enumerate() {
        let mut earlier = slots[..number].iter().filter(|other| other.processor == slot.processor);
        assert!(earlier.all(|other| ends[other.node.index()] <= slot.start.get()));
        assert!((slot.processor as usize) < verdict.arrangement.processors[position].len());
    }
    let bound = verdict.bounds[position].unwrap();
    assert!(ends.iter().max() == Some(&bound.get()) && bound <= task.deadline().min(task.period()));
}

/// `observe` gives a part's response times by rank, or none if it is too large.
fn score(
    set: &TaskSet,
    m: Processors,
    test: &dyn Test,
    priority: Priority,
    observe: &mut dyn FnMut(&Part) -> Vec<Response>,
) -> Score {
    let verdict = System::new(set, m).test(test, priority).unwrap();
    let mut score = Score::default();
    let promise = |task: usize| {
        let deadline = verdict.is_schedulable.then(|| set.tasks()[task].deadline());
        verdict.bounds.get(task).copied().flatten().or(deadline)
    };
    if (0..set.tasks().len()).all(|task| promise(task).is_none()) {
        return score;
    }
    let scheduler = test.about().scheduler;
    // Light federated tasks run under EDF with their deadlines cut to their periods.
    let run = if matches!(scheduler, Scheduler::Federated | Scheduler::FederatedList) {
        &set.with_deadlines_up_to_periods()
    } else {
        set
    };
    (0..verdict.arrangement.schedules.len()).for_each(|task| assert_is_legal(set, &verdict, task));
    for part in parts(run, m, scheduler, &verdict) {
        for (&task, response) in part.tasks.iter().zip(observe(&part)) {
            let Some(promise) = promise(task).filter(|_| response != Response::Unexplored) else {
                continue;
            };
            score.promises += 1;
            score.met_exactly += u64::from(response.time() == Some(promise));
            score.sets_with_one_broken |= u64::from(response.exceeds(promise));
        }
    }
    score
}

/// Adds up each test's scores on sets `0..count`, and fails if a safe one is broken or hardly tried.
fn check(
    title: &str,
    tests: &[&dyn Test],
    count: u64,
    scores_of: impl Fn(u64) -> Vec<Score> + Sync,
) -> Vec<Score> {
    let checked = |number| {
        let scores = scores_of(number);
        for (about, score) in tests.iter().map(|test| test.about()).zip(&scores) {
            let is_broken = about.standing == Standing::Proof && score.sets_with_one_broken > 0;
            assert!(!is_broken, "{title}: {} is unsound on set {number}", about.name);
        }
        scores
    };
    let plus = |(a, b): (Score, Score)| Score {
        promises: a.promises + b.promises,
        met_exactly: a.met_exactly + b.met_exactly,
        sets_with_one_broken: a.sets_with_one_broken + b.sets_with_one_broken,
    };
    let add = |a: Vec<Score>, b: Vec<Score>| a.into_iter().zip(b).map(plus).collect();
    let scores = (0..count).into_par_iter().map(checked).reduce_with(add).unwrap();
    for (test, score) in tests.iter().zip(&scores) {
        println!("{title}, {count} sets, {}: {score:?}", test.about().name);
        assert!(
            score.promises >= count / 100,
            "{} promised too little to check",
            test.about().name
        );
    }
    scores
}

fn exactly(title: &str, size: Size, count: u64) -> Vec<Score> {
    let tests = ["dga-printed", "mbb", "fonseca", "dga", "chain", "calm", "ranked"].map(named);
    check(title, &tests, count, |number| {
        let guide = ["calm", "calm", "ranked", "dga-printed", "mbb"][number as usize % 5];
        let (set, m) = tight_for(named(guide), size, number);
        let mut known = BTreeMap::new();
        let mut score = |test: &dyn Test| {
            let explore = |part: &Part| match part.simulator.explore() {
                Err(Error::TooLarge { .. }) => Vec::new(),
                outcome => outcome.unwrap().responses().to_vec(),
            };
            let mut observe = |part: &Part| {
                known.entry(test.about().scheduler).or_insert_with(|| explore(part)).clone()
            };
            score(&set, m, test, Priority::Given, &mut observe)
        };
        tests.map(&mut score).into()
    })
}

fn simulated(part: &Part, runs: u32, seed: u64) -> Vec<Response> {
    part.simulator.sample(part.simulator.horizon(4), runs, seed).unwrap().responses().to_vec()
}

fn by_simulation(title: &str, size: Size, count: u64) -> Vec<Score> {
    let tests = all_but_threads();
    check(title, &tests, count, |number| {
        let (set, m) = tight_for(tests[number as usize % tests.len()], size, number);
        let score = |test: &&dyn Test| {
            let priority =
                if test.about().name == "bonifaci-dm" { Priority::Dm } else { Priority::Given };
            score(&set, m, *test, priority, &mut |part| simulated(part, 12, number))
        };
        tests.iter().map(score).collect()
    })
}

/// Each task that the part has is a victim in turn.
fn searched(part: &Part, seed: u64) -> Vec<Response> {
    let search = |victim| part.simulator.search(&[victim], Effort::new(60_000, seed), &|| true);
    let scripts: Vec<_> =
        (0..part.tasks.len()).flat_map(|victim| search(victim).unwrap()).collect();
    part.simulator.replay(&scripts).unwrap().0.responses().to_vec()
}

#[test]
fn no_directed_search_beats_a_safe_bound() {
    let tests = ["dga-printed", "dga", "chain", "calm", "relay", "ranked", "relay-np"].map(named);
    let scores = check("searched", &tests, sets() / 10, |number| {
        let (set, m) = tight_for(tests[number as usize % tests.len()], SMALL, number);
        let mut known = BTreeMap::new();
        let mut score = |test: &dyn Test| {
            let mut observe = |part: &Part| {
                known
                    .entry(test.about().scheduler)
                    .or_insert_with(|| searched(part, number))
                    .clone()
            };
            score(&set, m, test, Priority::Given, &mut observe)
        };
        tests.map(&mut score).into()
    });
    assert!(scores[0].sets_with_one_broken > 0);
}

#[test]
fn no_exact_worst_case_exceeds_a_safe_bound() {
    let of_printed_equations = exactly("exact", TINY, sets())[0];
    assert!(of_printed_equations.sets_with_one_broken > 0);
}

#[test]
fn nor_with_branches_and_long_deadlines() {
    exactly(
        "exact, general",
        Size { tasks: 3, deadline: 18, is_general: true, ..TINY },
        sets() / 2,
    );
}

#[test]
fn no_simulated_response_exceeds_a_safe_bound() {
    let printed = TESTS.iter().position(|test| test.about().name == "dga-printed").unwrap();
    assert!(by_simulation("simulated", SMALL, sets() / 3)[printed].sets_with_one_broken > 0);
    by_simulation(
        "simulated, general",
        Size { nodes: 7, deadline: 80, is_general: true, ..TINY },
        sets(),
    );
}

#[test]
fn bounds_hold_on_generated_sets_in_every_priority_order() {
    let tests = all_but_threads();
    check("generated", &tests, sets() / 10, |number| {
        let random = &mut ChaCha8Rng::seed_from_u64(number);
        let shape = *[Shape::Gnp, Shape::ForkJoin, Shape::Layered, Shape::Conditional]
            .choose(random)
            .unwrap();
        let m = Processors::new(random.random_range(1..=16)).unwrap();
        let load = u64::from(m.get()) * random.random_range(20_000_000..600_000_000);
        let point = Point::new(m, Utilization::from_billionths(load));
        let mut set =
            Generator::new(Settings::for_shape(shape), 1).unwrap().task_set(point, number).unwrap();
        if random.random_bool(0.5) {
            let implicit = |task: &Task| {
                Task::new("t", task.dag().clone(), task.period(), task.period()).unwrap()
            };
            set = TaskSet::new(set.tasks().iter().map(implicit).collect()).unwrap();
        }
        let priority = *Priority::ALL.choose(random).unwrap();
        let score = |test: &&dyn Test| {
            score(&set, m, *test, priority, &mut |part| simulated(part, 1, number))
        };
        tests.iter().map(score).collect()
    });
}
