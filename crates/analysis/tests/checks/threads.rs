//! The partitioned tests: against vectors, a search of every schedule of one core, and the simulator.

use std::collections::HashSet;

use dagrta_analysis::{MapSearch, Priority, System, TESTS, Test, Verdict};
use dagrta_generator::{Generator, Point, Settings, Utilization};
use dagrta_model::{
    Choice, Dag, Pool, Processors, Scheduler, Step, Task, TaskSet, Thread, Ticks, Variant,
};
use dagrta_simulator::Simulator;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use serde_json::Value;

fn test_for(scheduler: Scheduler) -> &'static dyn Test {
    *TESTS.iter().find(|test| test.about().scheduler == scheduler).unwrap()
}

fn verdict(set: &TaskSet, m: u32, scheduler: Scheduler) -> Verdict {
    let system = System::new(set, Processors::new(m).unwrap());
    system.test(test_for(scheduler), Priority::Dm).unwrap()
}

/// A period, and each step's release, due time, WCET and whether it is preempted.
type Lone = (u64, Vec<(u64, u64, u64, bool)>);

/// Each thread is a task of its own, and the first is the highest.
fn on_one_core(threads: &[Lone]) -> TaskSet {
    let task = |(priority, (period, steps)): (u32, &Lone)| {
        let dag = Dag::new(steps.iter().map(|step| Ticks::new(step.2)), []).unwrap();
        let dag = dag.with_non_preemptive(|node| !steps[node.index()].3);
        let step = |(node, own): (_, &(u64, u64, u64, bool))| Step {
            node,
            release: Ticks::new(own.0),
            due: Ticks::new(own.1),
        };
        let thread = Thread {
            core: 0,
            priority: Some(priority),
            steps: dag.nodes().zip(steps).map(step).collect(),
        };
        let task = Task::with_any_deadline("t", dag, Ticks::new(*period), Ticks::new(1_000));
        task.unwrap().into_pipeline().with_threads(vec![thread]).unwrap()
    };
    TaskSet::new((0..).zip(threads).map(task).collect()).unwrap()
}

#[test]
fn cores_get_the_verdicts_of_a_separate_implementation() {
    for line in include_str!("partition.jsonl").lines() {
        let vector: Value = serde_json::from_str(line).unwrap();
        let number = |value: &Value, key| value[key].as_u64().unwrap();
        let step = |step: &Value| {
            (
                number(step, "release"),
                number(step, "due"),
                number(step, "wcet"),
                step["preemptive"] == true,
            )
        };
        let thread = |own: &Value| {
            (number(own, "period"), own["steps"].as_array().unwrap().iter().map(step).collect())
        };
        let threads: Vec<_> = vector["threads"].as_array().unwrap().iter().map(thread).collect();
        for (key, scheduler) in [("fp", Scheduler::Partitioned), ("edf", Scheduler::PartitionedEdf)]
        {
            assert_eq!(
                verdict(&on_one_core(&threads), 1, scheduler).is_schedulable,
                vector[key],
                "{key} {line}"
            );
        }
    }
}

/// Tries every arrival, execution time and tie, tick by tick. No step is due after its period.
fn can_miss(threads: &[Lone], is_edf: bool) -> bool {
    // By thread: its job's age up to the period, its step, and the ticks that this has run.
    let idle: Vec<_> = threads.iter().map(|(period, steps)| (*period, steps.len(), 0)).collect();
    let (mut seen, mut open) = (HashSet::from([idle.clone()]), vec![idle]);
    while let Some(state) = open.pop() {
        let step = |own: usize| threads[own].1.get(state[own].1);
        let all = 0..threads.len();
        if all.clone().any(|own| step(own).is_some_and(|step| state[own].0 >= step.1)) {
            return true;
        }
        let mut next = Vec::new();
        for own in all.clone().filter(|&own| state[own].0 == threads[own].0) {
            next.push(state.clone());
            next.last_mut().unwrap()[own] = (0, 0, 0);
        }
        let urgency = |own: usize| {
            let &(release, due, _, is_preemptive) = step(own)?;
            let holds_core = !is_preemptive && state[own].2 > 0;
            (state[own].0 >= release)
                .then(|| (!holds_core, if is_edf { due - state[own].0 } else { own as u64 }))
        };
        let first = all.clone().filter_map(urgency).min();
        let older = state
            .iter()
            .zip(threads)
            .map(|(own, (period, _))| ((own.0 + 1).min(*period), own.1, own.2));
        let older: Vec<_> = older.collect();
        next.extend(first.is_none().then(|| older.clone()));
        for own in all.filter(|&own| first.is_some() && urgency(own) == first) {
            let (age, position, ran) = older[own];
            let goes_on = (ran + 1 < step(own).unwrap().2).then_some((age, position, ran + 1));
            for after in [(age, position + 1, 0)].into_iter().chain(goes_on) {
                next.push(older.clone());
                next.last_mut().unwrap()[own] = after;
            }
        }
        open.extend(next.into_iter().filter(|state| seen.insert(state.clone())));
    }
    false
}

#[test]
fn no_proved_core_can_miss_and_edf_without_sections_is_exact() {
    let check = |seed| {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let has_sections = seed % 3 == 0;
        let count = random.random_range(2..4);
        let mut thread = || {
            let (period, mut release, mut due) = (random.random_range(4..13), 0, 0);
            let mut steps = Vec::new();
            while release < period && (steps.is_empty() || random.random_bool(0.6)) {
                let wcet = random.random_range(1..=(period - release).min(2));
                due = random.random_range(due.max(release + wcet)..=period);
                steps.push((release, due, wcet, !has_sections || random.random_bool(0.6)));
                release += random.random_range(0..period);
            }
            (period, steps)
        };
        let threads: Vec<Lone> = (0..count).map(|_| thread()).collect();
        let set = on_one_core(&threads);
        let [fp, edf] = [Scheduler::Partitioned, Scheduler::PartitionedEdf]
            .map(|own| verdict(&set, 1, own).is_schedulable);
        assert!(!fp || !can_miss(&threads, false), "{threads:?}");
        assert!(
            if has_sections {
                !edf || !can_miss(&threads, true)
            } else {
                edf != can_miss(&threads, true)
            },
            "{threads:?}"
        );
        usize::from(fp)
    };
    let proved: usize = (0..3_000_u64).into_par_iter().map(check).sum();
    assert!((300..2_700).contains(&proved), "{proved}");
}

/// With pools, WCETs by pool, sections, locks, jitter, delays, pipelines, nodes of no work and nodes' deadlines.
fn random_machine(random: &mut ChaCha8Rng) -> TaskSet {
    let mut task = || {
        let count = random.random_range(1..7);
        let wcets: Vec<_> = (0..count)
            .map(|node| Ticks::new(random.random_range(u64::from(node == 0)..5)))
            .collect();
        let pairs = (0..count).flat_map(|to| (0..to).map(move |from| (from, to)));
        let edges: Vec<_> = pairs.filter(|_| random.random_bool(0.4)).collect();
        let requests: Vec<_> = (0..count)
            .filter(|_| random.random_bool(0.2))
            .map(|node| (node, "bus".into(), Ticks::new(1)))
            .collect();
        let dag = Dag::new(wcets, edges).unwrap().with_sections(requests).unwrap();
        let dag = dag.with_non_preemptive(|_| random.random_bool(0.1));
        let dag = dag
            .with_delays(|_, _| Ticks::new(random.random_range(0..8_u64).saturating_sub(5)))
            .unwrap();
        let dag = dag.with_pools(|_| usize::from(random.random_bool(0.2))).unwrap();
        let choice = |node| {
            let variant = |pool, more| Variant {
                pool,
                wcet: Ticks::new(dag.wcet(node).get() + more),
                holds: vec![Ticks::new(1 + more)],
            };
            let own = dag.pool(node);
            [
                None,
                Some(Choice::AnyCpu),
                Some(Choice::Among(vec![variant(own, 0), variant(1 - own, 1)])),
            ][random.random_range(0..3)]
            .clone()
        };
        let dag = dag.clone().with_choices(choice).unwrap();
        let period = random.random_range(8..30);
        let task = Task::with_any_deadline(
            "t",
            dag,
            Ticks::new(period),
            Ticks::new(random.random_range(period * 2 / 3..3 * period)),
        );
        let task = task.unwrap().with_jitter(Ticks::new(random.random_range(0..3))).unwrap();
        let task = task
            .with_node_deadlines(|_| random.random_bool(0.1).then_some(Ticks::new(period / 2 + 4)))
            .unwrap();
        if random.random_bool(0.4) { task.into_pipeline() } else { task }
    };
    let tasks = vec![task(), task(), task(), task()];
    let [one, two] = [1, 2].map(|count| Processors::new(count).unwrap());
    TaskSet::on_pools(tasks, vec![Pool::new("big", two), Pool::new("little", one).non_preemptive()])
        .unwrap()
}

#[test]
fn no_run_of_a_mapping_beats_a_bound_or_breaks_an_edge() {
    let check = |seed| {
        let set = random_machine(&mut ChaCha8Rng::seed_from_u64(seed));
        let scheduler = [Scheduler::Partitioned, Scheduler::PartitionedEdf][seed as usize % 2];
        let (m, mut search) = (set.processors().unwrap(), MapSearch::default());
        search.effort = 10;
        let found =
            System::new(&set, m).searching(search).test(test_for(scheduler), Priority::Dm).unwrap();
        if !found.is_schedulable {
            return 0;
        }
        let mapped = found.arrangement.apply(&set, m).unwrap();
        assert_eq!(verdict(&mapped, 3, scheduler), found, "seed {seed}");
        assert!(
            verdict(&mapped.in_finer_ticks(7).unwrap(), 3, scheduler).is_schedulable,
            "seed {seed}"
        );
        let simulator =
            Simulator::on_pools(mapped.tasks(), mapped.pools().to_vec()).with_scheduler(scheduler);
        let outcome = simulator.sample(simulator.horizon(5), 60, seed).unwrap();
        for (seen, bound) in
            outcome.node_responses().iter().flatten().zip(found.node_bounds.iter().flatten())
        {
            assert!(seen <= bound, "seed {seed}: {seen} > {bound}");
        }
        1
    };
    let proved: u32 = (0..600_u64).into_par_iter().map(check).sum();
    assert!((100..550).contains(&proved), "{proved}");
}

fn generated(m: u32, utilization: u64, least: u64, index: u64) -> TaskSet {
    let mut settings = Settings::default();
    settings.min_utilization = Utilization::from_billionths(least * 100_000_000);
    let point = Point::new(
        Processors::new(m).unwrap(),
        Utilization::from_billionths(utilization * 1_000_000_000),
    );
    Generator::new(settings, 1).unwrap().task_set(point, index).unwrap()
}

#[test]
fn what_stored_schedules_prove_is_proved_with_no_effort() {
    let mut proved = 0;
    for index in 0..40 {
        let tasks = generated(16, 8, 2, index).tasks().to_vec();
        let tight = |task: &Task| {
            Task::new("t", task.dag().clone(), task.dag().span(), task.dag().span()).unwrap()
        };
        let heavy =
            tasks.iter().take(3).map(tight).filter(|task| task.dag().work() > task.deadline());
        let set = TaskSet::new(heavy.collect()).unwrap();
        let system = System::new(&set, Processors::new(64).unwrap());
        let fewest = test_for(Scheduler::FederatedList).fewest_processors(&system, Priority::Dm);
        let mut search = MapSearch::default();
        search.effort = 0;
        for scheduler in [Scheduler::Partitioned, Scheduler::PartitionedEdf] {
            let system = system.on(fewest.clone().unwrap().unwrap()).searching(search);
            proved += u32::from(system.accepts(test_for(scheduler), Priority::Dm).unwrap());
        }
    }
    assert_eq!(proved, 80);
}

#[test]
fn a_seed_gives_the_same_threads_on_one_core_or_many() {
    let set = generated(16, 11, 2, 0);
    let found = |seed, is_parallel| {
        let mut search = MapSearch::default();
        (search.seed, search.is_parallel, search.effort) = (seed, is_parallel, 100);
        let system = System::new(&set, Processors::new(16).unwrap());
        system.searching(search).test(test_for(Scheduler::Partitioned), Priority::Dm).unwrap()
    };
    assert_eq!(found(5, true), found(5, false));
    assert_ne!(found(5, true), found(6, true));
}

#[test]
fn times_at_the_limits_give_a_verdict() {
    let random = &mut ChaCha8Rng::seed_from_u64(1);
    let most = dagrta_model::limits::MAX_TIME.get();
    let mut proved = 0;
    for round in 0..300 {
        let mut time = || Ticks::new([1, 3, most / 5, most / 2, most][random.random_range(0..5)]);
        let mut task = || {
            let (period, hold, slow) = (time(), time(), time());
            let wcets = [time(), time()].map(|wcet| Ticks::new(wcet.min(period).get().div_ceil(3)));
            let dag = Dag::new(wcets, [(0, 1)])
                .unwrap()
                .with_sections([(0, "bus".into(), hold)])
                .unwrap();
            let variants = |node| {
                [(0, dag.wcet(node)), (1, slow)].map(|(pool, wcet)| Variant {
                    pool,
                    wcet,
                    holds: vec![hold],
                })
            };
            let dag = dag
                .clone()
                .with_choices(|node| Some(Choice::Among(variants(node).into())))
                .unwrap();
            Task::with_any_deadline("t", dag, period, period.max(time())).unwrap().into_pipeline()
        };
        let pools = ["a", "b"].map(|name| Pool::new(name, Processors::new(1).unwrap()));
        let set = TaskSet::on_pools(vec![task(), task()], pools.into()).unwrap();
        let scheduler = [Scheduler::Partitioned, Scheduler::PartitionedEdf][round % 2];
        let system = System::new(&set, Processors::new(2).unwrap()).with_steps(20_000);
        proved += u32::from(system.accepts(test_for(scheduler), Priority::Dm).unwrap());
    }
    assert!((10..290).contains(&proved), "{proved}");
}
