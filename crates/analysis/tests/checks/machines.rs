//! The tests on real machines, against the reference of `relay` and against schedules.

use dagrta_analysis::{
    About, Cause, Error, Feature, Priority, Relay, RelayNp, Standing, System, TESTS, Test, Verdict,
};
use dagrta_model::{Dag, NodeId, Pool, Processors, Scheduler, Task, TaskSet, Ticks};
use dagrta_simulator::{Response, Simulator};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use serde_json::Value;

use crate::reference::{number, read_task};
use crate::relay_reference::{self, Flaw};
use crate::sets::{Size, draw_dag, named, now_and_then, task, timed, with_one_more};
use crate::soundness::sets;

const TINY: Size =
    Size { processors: 2, tasks: 3, nodes: 4, wcet: 3, deadline: 16, is_general: false };
const SMALL: Size =
    Size { processors: 4, tasks: 5, nodes: 12, wcet: 20, deadline: 900, is_general: true };

pub fn pool(name: impl ToString, processors: u32, preempts: bool) -> Pool {
    let pool = Pool::new(name.to_string(), Processors::new(processors).unwrap());
    if preempts { pool } else { pool.non_preemptive() }
}

/// Sets with the answers of a separate implementation, and with times multiplied by `scale`.
fn reference(scale: u64) -> impl Iterator<Item = (TaskSet, Value)> {
    include_str!("pools.jsonl").lines().map(move |line| {
        let line: Value = serde_json::from_str(line).unwrap();
        let list = |value: &Value| value.as_array().unwrap().clone();
        let pools = list(&line["pools"]);
        let time = |value: &Value| Ticks::new(scale * number(value));
        let read = |json: &Value| {
            let (plain, edges) = (read_task(json, scale), list(&json["edges"]));
            let home = |node: NodeId| {
                pools
                    .iter()
                    .position(|pool| pool["name"] == json["vertices"][node.index()]["pool"])
                    .unwrap()
            };
            let delay = |from: NodeId, to: NodeId| {
                time(
                    &edges
                        .iter()
                        .find(|edge| edge["from"] == from.index() && edge["to"] == to.index())
                        .unwrap()["delay"],
                )
            };
            let dag = plain.dag().clone().with_pools(home).unwrap().with_delays(delay).unwrap();
            let task = plain.with_dag(dag).with_jitter(time(&json["jitter"])).unwrap();
            if json["pipeline"] == true { task.into_pipeline() } else { task }
        };
        let tasks = list(&line["tasks"]).iter().map(read).collect();
        let pools = pools.iter().map(|json| {
            pool(&json["name"], number(&json["processors"]) as u32, json["preemptive"] == true)
        });
        (TaskSet::on_pools(tasks, pools.collect()).unwrap(), line)
    })
}

pub fn verdict(set: &TaskSet, test: &dyn Test) -> Verdict {
    System::new(set, set.processors().unwrap()).test(test, Priority::Given).unwrap()
}

fn bounds(set: &TaskSet, test: &dyn Test) -> Vec<u64> {
    let verdict = verdict(set, test);
    // Where bounds assume each other, the reference gives none once a task fails.
    let is_mutual =
        !set.pools().iter().all(Pool::preempts) || set.tasks().iter().any(Task::is_pipeline);
    verdict
        .bounds
        .into_iter()
        .take_while(|_| verdict.is_schedulable || !is_mutual)
        .map_while(|bound| Some(bound?.get()))
        .collect()
}

fn simulator(set: &TaskSet) -> Simulator<'_> {
    Simulator::on_pools(set.tasks(), set.pools().to_vec())
}

fn is_broken(bounds: &[u64], responses: &[Response]) -> bool {
    bounds.iter().zip(responses).any(|(&bound, response)| response.exceeds(Ticks::new(bound)))
}

/// Adds tasks one by one, and then shortens each deadline for as long as `guide` accepts the set.
fn busy(guide: &dyn Test, size: Size, seed: u64) -> TaskSet {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let is_relay = guide.about().name.starts_with("relay");
    let count = random.random_range(1..=3);
    let pools: Vec<_> = (0..count)
        .map(|name| {
            pool(
                name,
                random.random_range(1..=size.processors),
                !is_relay || random.random_bool(0.5),
            )
        })
        .collect();
    let passes = |tasks: &[Task]| {
        verdict(&TaskSet::on_pools(tasks.to_vec(), pools.clone()).unwrap(), guide).is_schedulable
    };
    let (mut tasks, wanted) = (Vec::new(), random.random_range(2..=size.tasks));
    for _ in 0..4 * wanted {
        let home = random.random_range(0..count);
        let dag = draw_dag(size, random)
            .with_pools(|_| if is_relay { random.random_range(0..count) } else { home })
            .unwrap();
        let dag = dag
            .with_delays(|_, _| now_and_then(if is_relay { 0.2 } else { 0.0 }, size, random))
            .unwrap();
        let jitter = now_and_then(0.3, size, random);
        let depth = *[1, 1, 1, 2, 3].choose(random).filter(|_| is_relay).unwrap_or(&1);
        let due = |deadline: u64| {
            let task =
                timed(dag.clone(), deadline.div_ceil(depth), deadline).with_jitter(jitter).unwrap();
            [&tasks[..], &[if depth > 1 { task.into_pipeline() } else { task }]].concat()
        };
        let room = |least: u64| *[0, 1, 2, least / 2, least].choose(random).unwrap();
        tasks = with_one_more(size, due, passes, room).unwrap_or(tasks);
        if tasks.len() == wanted {
            break;
        }
    }
    if tasks.is_empty() {
        tasks.push(task(&[1], &[], size.deadline, size.deadline));
    }
    TaskSet::on_pools(tasks, pools).unwrap()
}

#[test]
fn the_reference_gives_the_stored_bounds() {
    reference(1).par_bridge().for_each(|(set, line)| {
        assert_eq!(Value::from(relay_reference::bounds(&set, Flaw::None)), line["relay"])
    });
}

#[test]
fn the_explorer_gives_the_reference_worst_cases() {
    reference(1).par_bridge().for_each(|(set, line)| {
        let Some(exact) = line["exact"].as_array() else { return };
        let outcome = simulator(&set).explore().unwrap();
        let found: Vec<_> = outcome
            .responses()
            .iter()
            .map(|response| Value::from(response.time().map(Ticks::get)))
            .collect();
        assert_eq!(&found[..exact.len()], exact, "{line}");
    });
}

#[test]
fn the_fast_bound_is_never_below_the_reference_and_mostly_equal() {
    let drawn = (0..sets() / 10)
        .map(|seed| busy(&Relay, Size { nodes: 7, wcet: 6, deadline: 60, ..TINY }, seed));
    let all: Vec<_> = reference(1).map(|(set, _)| set).chain(drawn).collect();
    let is_equal = |set: &&TaskSet| {
        let (fast, slow) = (bounds(set, &Relay), relay_reference::bounds(set, Flaw::None));
        assert!(
            fast.len() <= slow.len() && fast.iter().zip(&slow).all(|(fast, slow)| fast >= slow),
            "{fast:?} {slow:?} {set:?}"
        );
        fast == slow
    };
    let equal = all.par_iter().filter(is_equal).count();
    println!("equal to the reference: {equal} of {} sets", all.len());
    assert!(10 * equal >= 9 * all.len());
}

#[test]
fn a_finer_tick_changes_little() {
    const SCALE: u64 = 1_000_000_000;
    for ((set, _), (fine, line)) in reference(1).zip(reference(SCALE)) {
        let worst = simulator(&set).sample(Ticks::new(200), 3, 1).unwrap();
        for (bound, response) in bounds(&fine, &Relay).into_iter().zip(worst.responses()) {
            assert!(bound >= SCALE * response.time().unwrap().get(), "{line}");
        }
    }
}

/// Returns the bounds that were checked, those that were met, and the sets that were too large.
fn check(size: Size, count: u64, observe: fn(Simulator, u64) -> Option<Vec<Response>>) -> [u64; 3] {
    let one = |seed| {
        let test = named(
            ["relay", "relay", "relay", "relay", "relay-np", "calm", "ranked"][seed as usize % 7],
        );
        let set = busy(test, size, seed);
        let found = verdict(&set, test);
        if let Some(parts) = &found.breakdown {
            let waits = parts.waits.iter().map(|wait| wait.time);
            let times = [
                parts.blocking,
                parts.jitter,
                parts.earlier_job,
                parts.running,
                parts.delay,
                parts.other_paths,
            ]
            .into_iter()
            .chain(waits);
            assert_eq!(times.map(Ticks::get).sum::<u64>(), parts.total.get(), "set {seed}");
            assert_eq!(Some(parts.total), found.bounds[parts.task], "set {seed}");
        }
        let Some(responses) = observe(simulator(&set).with_scheduler(test.about().scheduler), seed)
        else {
            return [0, 0, 1];
        };
        let bounds = bounds(&set, test);
        assert!(!is_broken(&bounds, &responses), "{} is unsound on set {seed}", test.about().name);
        let met = bounds
            .iter()
            .zip(&responses)
            .filter(|&(&bound, response)| response.time() == Some(Ticks::new(bound)));
        [bounds.len() as u64, met.count() as u64, 0]
    };
    (0..count)
        .into_par_iter()
        .map(one)
        .reduce(|| [0; 3], |a, b| [a[0] + b[0], a[1] + b[1], a[2] + b[2]])
}

#[test]
fn no_exact_worst_case_exceeds_a_bound() {
    let count = sets() / 6;
    let [checked, met, too_large] =
        check(TINY, count, |simulator, _| Some(simulator.explore().ok()?.responses().to_vec()));
    println!(
        "exact, machines, {count} sets: {checked} bounds, {met} met exactly, {too_large} sets too large"
    );
    assert!(checked > count && 3 * met > checked);
}

#[test]
fn no_simulated_response_exceeds_a_bound() {
    let count = sets() / 3;
    let [checked, met, _] = check(SMALL, count, |simulator, seed| {
        Some(simulator.sample(simulator.horizon(4), 12, seed).unwrap().responses().to_vec())
    });
    println!("simulated, machines, {count} sets: {checked} bounds, {met} met exactly");
    assert!(checked > count && met > 0);
}

#[test]
fn runs_stay_within_the_exact_worst_case_and_mostly_reach_it() {
    let (mut reached, mut all) = (0, 0);
    for seed in 0..100 {
        let set = busy(&Relay, Size { tasks: 2, is_general: true, ..TINY }, seed);
        let (exact, sampled) = (
            simulator(&set).explore().unwrap(),
            simulator(&set).sample(Ticks::new(300), 60, seed).unwrap(),
        );
        for (exact, sampled) in exact.responses().iter().zip(sampled.responses()) {
            assert!(sampled.time() <= exact.time(), "set {seed}");
            reached += u32::from(sampled == exact);
            all += 1;
        }
        let lives = exact.trace().jobs().iter().filter(|job| job.task == exact.critical_task());
        let longest = lives.filter_map(|job| job.finish?.checked_sub(job.release)).max();
        assert_eq!(longest, exact.responses()[exact.critical_task()].time(), "set {seed}");
    }
    assert!(10 * reached > 9 * all, "{reached} of {all}");
}

#[test]
fn the_explorer_catches_each_flaw() {
    for flaw in [Flaw::WarmFirstNode, Flaw::NoOtherJobs] {
        let is_caught = |(set, _): (TaskSet, Value)| {
            is_broken(
                &relay_reference::bounds(&set, flaw),
                simulator(&set).explore().unwrap().responses(),
            )
        };
        assert!(reference(1).take(8).any(is_caught));
    }
}

struct Gullible;

impl Test for Gullible {
    fn about(&self) -> About<'_> {
        About::new("gullible", Scheduler::FixedPriority, Standing::Proof)
    }

    fn run(&self, _: &System, _: Priority) -> Result<Verdict, Error> {
        Ok(Verdict::new(true))
    }
}

#[test]
fn no_test_ignores_a_feature() {
    let light = task(&[1, 1], &[(0, 1)], 100, 100);
    let with = |dag: Result<Dag, _>| light.with_dag(dag.unwrap());
    let on = |task: Task, pools: &[Pool]| TaskSet::on_pools(vec![task], pools.to_vec()).unwrap();
    let (one, two) = ([pool("a", 2, true)], [pool("a", 2, true), pool("b", 2, true)]);
    let cases = [
        (on(light.clone().into_pipeline(), &one), Feature::Pipeline),
        (on(with(light.dag().clone().with_delays(|_, _| Ticks::new(1))), &one), Feature::Delay),
        (on(with(light.dag().clone().with_pools(NodeId::index)), &two), Feature::TaskAcrossPools),
        (on(light.clone(), &[pool("a", 2, false)]), Feature::NoPreemption),
    ];
    for (set, feature) in &cases {
        for test in TESTS.iter().filter(|test| !test.about().name.starts_with("relay")) {
            let found = verdict(set, test);
            if test.about().scheduler.runs_threads() {
                assert!(found.is_schedulable);
                continue;
            }
            assert_eq!(
                (found.is_schedulable, found.uncovered),
                (false, Some(*feature)),
                "{}",
                test.about().name
            );
        }
        assert!(verdict(set, &Relay).is_schedulable && verdict(set, &RelayNp).is_schedulable);
        assert_eq!(verdict(set, &Gullible).cause, Some(Cause::OutsideModel));
    }
    let late = on(light.with_jitter(Ticks::new(7)).unwrap(), &one);
    assert_eq!(bounds(&late, named("calm")), [9]);
    for test in [named("mbb-edf"), named("federated"), &Gullible] {
        assert_eq!(verdict(&late, test).uncovered, Some(Feature::Jitter));
    }
}

#[test]
fn each_fallback_stays_above_the_schedules() {
    let pools = vec![pool("a", 3, true), pool("b", 2, false)];
    for (nodes, depth) in [(260_usize, 1), (2_100, 1), (2_100, 3), (90, 200)] {
        let random = &mut ChaCha8Rng::seed_from_u64(nodes as u64);
        let wcets: Vec<_> = (0..nodes).map(|_| Ticks::new(random.random_range(1..20))).collect();
        let edges: Vec<_> = (3..nodes)
            .flat_map(|to| [to - 3, to - random.random_range(1..=3)].map(|from| (from, to)))
            .collect();
        let dag = Dag::new(wcets, edges)
            .unwrap()
            .with_pools(|node| usize::from(node.index() % 7 == 0))
            .unwrap();
        let (work, is_deep) = (dag.work().get(), depth > 64);
        let large = match depth {
            1 => timed(dag, 3 * work, 3 * work),
            _ if is_deep => {
                let chain = Dag::new(
                    vec![Ticks::new(1); nodes / 30],
                    (1..nodes / 30).map(|to| (to - 1, to)),
                )
                .unwrap();
                timed(chain.with_delays(|_, _| Ticks::new(20_000)).unwrap(), 400, 400 * depth)
                    .into_pipeline()
            }
            _ => timed(dag, 3 * work / 2, 3 * work * depth).into_pipeline(),
        };
        let set = TaskSet::on_pools(
            vec![large, task(&[9, 9, 9, 9], &[], 9 * work, 9 * work)],
            pools.clone(),
        )
        .unwrap();
        let (bounds, simulator) = (bounds(&set, &Relay), simulator(&set));
        assert_eq!(bounds.len(), 2, "{nodes} nodes, depth {depth}");
        assert!(!is_broken(
            &bounds,
            simulator.sample(simulator.horizon(3), 3, 1).unwrap().responses()
        ));
    }
}
