//! `uniprocessor` is exact, and the clustered tests say only what each cluster's own test says.

use std::collections::BTreeMap;

use dagrta_analysis::{Priority, System, Verdict};
use dagrta_generator::{Generator, Point, Settings, Utilization};
use dagrta_model::{Processors, Task, TaskSet, Ticks};
use dagrta_simulator::Simulator;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use crate::sets::{Size, draw_dag, named, task, timed};

fn on_one(tasks: &[Task], priority: Priority) -> Verdict {
    let set = TaskSet::new(tasks.to_vec()).unwrap();
    System::new(&set, Processors::new(1).unwrap()).test(named("uniprocessor"), priority).unwrap()
}

fn three_tiny_tasks(random: &mut ChaCha8Rng) -> Vec<Task> {
    let size = Size {
        processors: 1,
        tasks: 3,
        nodes: 2,
        wcet: 2,
        deadline: 0,
        is_general: random.random_bool(0.2),
    };
    let drawn = |_| {
        let dag = draw_dag(size, random);
        let period = dag.work().get() * 2 + random.random_range(1..7);
        timed(dag, period, random.random_range(period / 2..=2 * period))
    };
    (0..3).map(drawn).collect()
}

#[test]
fn on_one_processor_the_bounds_are_the_exact_worst_cases() {
    let mut past_a_period = 0;
    for seed in 0..400 {
        let tasks = three_tiny_tasks(&mut ChaCha8Rng::seed_from_u64(seed));
        let Ok(exact) = Simulator::new(&tasks, Processors::new(1).unwrap()).explore() else {
            continue;
        };
        let bounds = on_one(&tasks, Priority::Given).bounds;
        for ((task, bound), response) in tasks.iter().zip(bounds).zip(exact.responses()) {
            let Some(bound) = bound else {
                assert!(response.exceeds(task.deadline()), "seed {seed}");
                break;
            };
            assert_eq!(response.time(), Some(bound), "seed {seed}");
            past_a_period += u32::from(bound > task.period());
        }
    }
    assert!(past_a_period > 10, "{past_a_period}");
}

#[test]
fn the_search_finds_an_order_if_there_is_one() {
    let mut beyond_dm = 0;
    for seed in 0..2_000 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let mut tasks = three_tiny_tasks(random);
        tasks[0] = tasks[0].clone().with_jitter(Ticks::new(random.random_range(0..3))).unwrap();
        let orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
        let exists = orders.iter().any(|order| {
            on_one(&order.map(|task| tasks[task].clone()), Priority::Given).is_schedulable
        });
        assert_eq!(on_one(&tasks, Priority::Search).is_schedulable, exists, "seed {seed}");
        beyond_dm += u32::from(exists && !on_one(&tasks, Priority::Dm).is_schedulable);
    }
    assert!(beyond_dm > 0);
}

#[test]
fn jitter_delays_a_task_and_crowds_its_jobs() {
    // The lower task meets two jobs in 5 ticks: one that is 3 late, and the next on time.
    let tasks =
        [task(&[2], &[], 6, 6).with_jitter(Ticks::new(3)).unwrap(), task(&[2], &[], 20, 20)];
    assert_eq!(on_one(&tasks, Priority::Given).bounds, [5, 6].map(|bound| Some(Ticks::new(bound))));
}

#[test]
fn each_cluster_is_proved_alone_and_no_global_proof_is_lost() {
    let mut settings = Settings::default();
    settings.min_utilization = Utilization::from_billionths(200_000_000);
    let (generator, m) = (Generator::new(settings, 5).unwrap(), Processors::new(8).unwrap());
    let is_split = |index: u64| {
        let (name, global) =
            [("clustered", "calm"), ("clustered-ranked", "ranked")][index as usize % 2];
        let set = generator
            .task_set(Point::new(m, Utilization::from_billionths(5_000_000_000)), index)
            .unwrap();
        let verdict_of = |name| System::new(&set, m).test(named(name), Priority::Search).unwrap();
        let verdict = verdict_of(name);
        assert_eq!(verdict, verdict_of(name));
        assert!(verdict.is_schedulable || !verdict_of(global).is_schedulable, "set {index}");
        let mut clusters = BTreeMap::<_, Vec<usize>>::new();
        for &task in verdict.arrangement.order.iter().filter(|_| verdict.is_schedulable) {
            clusters
                .entry((
                    verdict.arrangement.processors[task].start,
                    verdict.arrangement.processors[task].end,
                ))
                .or_default()
                .push(task);
        }
        let mut first_free = 0;
        for (&(first, end), members) in &clusters {
            assert!(first_free <= first && end <= m.get(), "set {index}");
            first_free = end;
            let alone =
                TaskSet::new(members.iter().map(|&task| set.tasks()[task].clone()).collect())
                    .unwrap();
            let test = named(if end - first == 1 { "uniprocessor" } else { global });
            let again = System::new(&alone, Processors::new(end - first).unwrap())
                .test(test, Priority::Given)
                .unwrap();
            assert!(again.is_schedulable, "set {index}");
            assert_eq!(
                again.bounds,
                members.iter().map(|&task| verdict.bounds[task]).collect::<Vec<_>>()
            );
            assert!(
                again
                    .arrangement
                    .node_orders
                    .iter()
                    .zip(members)
                    .all(|(nodes, &task)| *nodes == verdict.arrangement.node_orders[task])
            );
        }
        clusters.len() > 1
    };
    assert!((0..80).into_par_iter().filter(|&index| is_split(index)).count() >= 5);
}
