//! `calm` and `ranked` against their references, and the work that a ranked job has left.

use dagrta_model::{Dag, Processors, Scheduler, Task, TaskSet, Ticks};
use dagrta_simulator::Simulator;
use proptest::prelude::*;

use super::calm_by_tick::{self, Fault};
use super::strategies::{busy_systems, dag, system};
use super::{seeded, signed};
use crate::arithmetic::Time;
use crate::schedulability::fixed_priority::RANKED_RULE;
use crate::workload::Higher;
use crate::{CHAIN, Calm, Priority, Ranked, System, Test};

fn bounds(set: &TaskSet, m: Processors, test: &dyn Test) -> Vec<i64> {
    let verdict = System::new(set, m).test(test, Priority::Given).unwrap();
    verdict.bounds.into_iter().flatten().map(signed).collect()
}

fn assert_between(least: &[i64], bounds: &[i64], most: &[i64]) {
    for (tighter, looser) in [(least, bounds), (bounds, most)] {
        let holds =
            tighter.len() >= looser.len() && tighter.iter().zip(looser).all(|(a, b)| a <= b);
        assert!(holds, "{least:?} {bounds:?} {most:?}");
    }
}

fn task(wcets: &[u64], edges: &[(usize, usize)], period: u64) -> Task {
    let dag = Dag::new(wcets.iter().copied().map(Ticks::new), edges.iter().copied()).unwrap();
    Task::new("t", dag, Ticks::new(period), Ticks::new(period)).unwrap()
}

/// Whether a simulated job ever has more work left than `left`, and than `carry_in(R − y)`.
fn has_more_left(set: &TaskSet, m: Processors) -> [bool; 2] {
    let system = System::new(set, m);
    let placed =
        super::placed_in_order(&system, &RANKED_RULE, &Vec::from_iter(0..set.tasks().len()));
    let simulator = Simulator::new(set.tasks(), m).with_scheduler(Scheduler::Ranked);
    let outcome = simulator.sample(simulator.horizon(2), 10, 1).unwrap();
    let mut exceeds = [false; 2];
    for (number, job) in outcome.trace().jobs().iter().enumerate() {
        let Some(above) = placed.get(job.task) else { continue };
        let slices: Vec<_> =
            outcome.trace().slices().iter().filter(|slice| slice.job == number).collect();
        let r = above.bounded().response.0;
        for age in 0..=r {
            let now = signed(job.release) + age;
            let left: i64 = slices
                .iter()
                .map(|slice| (signed(slice.end) - signed(slice.start).max(now)).max(0))
                .sum();
            let curves = [above.tail(), above.bounded().profile.carry_in()];
            for (exceeds, curve) in exceeds.iter_mut().zip(curves) {
                *exceeds |= left > curve.at(Time(r - age)).value.0;
            }
        }
    }
    exceeds
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn bounds_lie_between_the_twins_and_chains((set, m) in system(dag(6, 9))) {
        let by_chain = bounds(&set, m, CHAIN);
        let (tasks, count) = (set.tasks(), m.get().into());
        assert_between(&calm_by_tick::calm(tasks, count, Fault::None), &bounds(&set, m, &Calm), &by_chain);
        assert_between(&calm_by_tick::ranked(tasks, count, Fault::None), &bounds(&set, m, &Ranked), &by_chain);
    }

    #[test]
    fn a_yes_or_no_is_that_of_the_whole_verdict((set, m) in system(dag(6, 9))) {
        let system = System::new(&set, m);
        for test in [&Calm as &dyn Test, &Ranked] {
            for &priority in Priority::ALL {
                let verdict = system.test(test, priority).unwrap();
                prop_assert_eq!(system.accepts(test, priority).unwrap(), verdict.is_schedulable);
            }
        }
    }

    #[test]
    fn those_for_long_deadlines_lie_there_too((set, m) in system(dag(5, 9))) {
        let shorten = |task: &Task| {
            let period = Ticks::new(task.deadline().get().div_ceil(3)).max(task.dag().span());
            Task::with_any_deadline("t", task.dag().clone(), period, task.deadline()).unwrap()
        };
        let set = TaskSet::new(set.tasks().iter().map(shorten).collect()).unwrap();
        let fast = bounds(&set, m, &Calm);
        // The twin would follow a busy window that never closes.
        let slow = calm_by_tick::calm(&set.tasks()[..fast.len()], m.get().into(), Fault::None);
        assert_between(&slow, &fast, &bounds(&set, m, CHAIN));
    }

    #[test]
    fn no_ranked_job_has_more_work_left_than_is_charged((set, m) in system(dag(8, 9))) {
        prop_assert!(!has_more_left(&set, m)[0]);
    }
}

#[test]
fn busy_sets_gain_on_chain_as_the_twins_do() {
    let (mut gains, mut equal) = ([0; 2], [0; 2]);
    for (set, m) in busy_systems(9).take(200) {
        let reference = [calm_by_tick::calm, calm_by_tick::ranked]
            .map(|twin| twin(set.tasks(), m.get().into(), Fault::None));
        let by_chain = bounds(&set, m, CHAIN);
        for (which, test) in [&Calm as &dyn Test, &Ranked].into_iter().enumerate() {
            let ours = bounds(&set, m, test);
            assert_between(&reference[which], &ours, &by_chain);
            for (task, least) in reference[which].iter().enumerate() {
                if by_chain.get(task) != Some(least) {
                    gains[which] += 1;
                    equal[which] += usize::from(ours.get(task) == Some(least));
                }
            }
        }
    }
    for (equal, gains) in equal.into_iter().zip(gains) {
        assert!(gains >= 100 && 10 * equal >= 8 * gains, "only {equal} of {gains} are equal");
    }
}

#[test]
fn the_carry_in_lemma_does_not_hold_for_ranked_jobs() {
    let set = TaskSet::new(vec![task(&[3, 1, 1, 1], &[], 9)]).unwrap();
    let two = Processors::new(2).unwrap();
    assert_eq!(bounds(&set, two, &Ranked), [3]);
    assert_eq!(has_more_left(&set, two), [false, true]);
}

#[test]
fn exact_worst_cases_catch_a_doubled_sigma_and_halved_delays() {
    let tasks = [
        task(&[2, 1, 1, 2], &[], 6),
        task(&[1, 1], &[], 8),
        task(&[1, 1, 3], &[(0, 2), (1, 2)], 17),
    ];
    let is_beaten = |scheduler, bounds: Vec<i64>| {
        let simulator = Simulator::new(&tasks, Processors::new(2).unwrap());
        let outcome = simulator.with_scheduler(scheduler).explore().unwrap();
        outcome
            .responses()
            .iter()
            .zip(bounds)
            .any(|(worst, bound)| worst.exceeds(Ticks::new(bound as u64)))
    };
    let calm = |fault| is_beaten(Scheduler::FixedPriority, calm_by_tick::calm(&tasks, 2, fault));
    let ranked = |fault| is_beaten(Scheduler::Ranked, calm_by_tick::ranked(&tasks, 2, fault));
    assert_eq!([Fault::None, Fault::DoubledSigma].map(calm), [false, true]);
    assert_eq!([Fault::None, Fault::HalvedDelays].map(ranked), [false, true]);
}

#[test]
fn past_two_thousand_nodes_ranked_takes_the_bound_of_calm() {
    let both = |nodes: usize| {
        let wcets = [vec![1_000], vec![1; nodes - 1]].concat();
        let set = TaskSet::new(vec![task(&wcets, &[], 5_000)]).unwrap();
        [&Calm as &dyn Test, &Ranked].map(|test| bounds(&set, Processors::new(2).unwrap(), test))
    };
    assert_eq!(both(2_000), [[1_999], [1_500]]);
    assert_eq!(both(2_001), [[2_000], [2_000]]);
}
