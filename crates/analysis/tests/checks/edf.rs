//! `calm-edf` against its equations tick by tick, against schedules, and against the demand test.

use dagrta_analysis::{Priority, System};
use dagrta_model::{Dag, Processors, Scheduler, Task, TaskSet, Ticks};
use dagrta_simulator::Simulator;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use serde_json::Value;

use crate::reference::{number, read_task};
use crate::relay_reference::uncovered;
use crate::sets::{Size, draw_dag, tight_for, timed};
use crate::soundness::sets;

const TINY: Size =
    Size { processors: 4, tasks: 4, nodes: 5, wcet: 4, deadline: 30, is_general: false };

/// A task, with the bound that is assumed of it.
struct Plain<'a> {
    dag: &'a Dag,
    uncovered: Vec<i64>,
    c: i64,
    l: i64,
    t: i64,
    d: i64,
    r: i64,
}

fn ceil(a: i64, b: i64) -> i64 {
    (a + b - 1).div_euclid(b)
}

impl<'a> Plain<'a> {
    fn new(task: &'a Task) -> Self {
        let dag = task.dag();
        let [c, l, t, d] =
            [dag.work(), dag.span(), task.period(), task.deadline()].map(|time| time.get() as i64);
        Self { dag, uncovered: uncovered(dag, &Vec::from_iter(dag.nodes())), c, l, t, d, r: l }
    }

    fn carry_in(&self, x: i64) -> i64 {
        let late = |node| {
            (self.dag.earliest_finish(node).get() as i64 - (self.l - x))
                .clamp(0, self.dag.wcet(node).get() as i64)
        };
        self.dag.nodes().map(late).sum()
    }

    /// `progress` is the least that a job of some age has made.
    fn due(&self, x: i64, m: i64, progress: &dyn Fn(i64) -> i64) -> i64 {
        let q = ((x - self.d).div_euclid(self.t) + 1).max(0);
        let y = q * self.t + self.d - x;
        q * self.c
            + self
                .carry_in(self.r - y)
                .min(m * (self.r - y).max(0))
                .min(self.carry_in(self.l - progress(y)))
    }

    /// The least of `k·b + n·(C − P_k)`, from `first` chains on.
    fn by_chains(&self, first: usize, b: i64, jobs: i64) -> i64 {
        (0..).zip(&self.uncovered).skip(first).map(|(k, rest)| k * b + jobs * rest).min().unwrap()
    }
}

/// `X_k`, with `σ` multiplied by `haste`.
fn after_calm_instant(tasks: &[Plain], k: usize, m: i64, haste: i64) -> i64 {
    let load: f64 = tasks.iter().map(|task| task.c as f64 / task.t as f64).sum();
    let is_rate = |&eighths: &i64| {
        if m == 1 {
            eighths == 8 && load < 1.0 - 1e-9
        } else {
            eighths < 8 && ((4 * eighths - 1) * m) as f64 >= 32.0 * load - 1e-9
        }
    };
    let of_rate = |eighths: i64| {
        let progress = |y: i64| {
            if m == 1 { i64::MAX / 2 } else { ceil(haste * (8 - eighths) * m * y, 8 * (m - 1)) }
        };
        let burst: i64 = tasks.iter().map(|task| 2 * task.c).sum();
        let last = (burst as f64 + load * tasks[k].d as f64) / ((eighths * m) as f64 / 8.0 - load);
        let excess = |a: i64| {
            let due = |(i, task): (usize, &Plain)| {
                task.due(a + tasks[k].d - if i == k { task.t } else { 0 }, m, &progress)
            };
            (8 * tasks.iter().enumerate().map(due).sum::<i64>() - eighths * m * a).div_euclid(8)
        };
        (0..=last as i64).map(excess).max().unwrap()
    };
    (1..=8).filter(is_rate).map(of_rate).min().unwrap_or(i64::MAX)
}

fn slow_bounds(set: &TaskSet, m: Processors, haste: i64) -> Option<Vec<u64>> {
    let m = i64::from(m.get());
    let mut tasks: Vec<_> = set.tasks().iter().map(Plain::new).collect();
    loop {
        let mut has_risen = false;
        for k in 0..tasks.len() {
            let task = &tasks[k];
            let x = after_calm_instant(&tasks, k, m, haste);
            let passes = |&r: &i64| {
                let b = r - task.l + 1;
                let term = |other: &Plain| {
                    let jobs = ceil(r + other.r - 1, other.t)
                        .min(ceil(task.d - other.d + other.r, other.t))
                        .max(0);
                    other.due(task.d, m, &|_| 0).min(other.by_chains(0, b, jobs))
                };
                let others: i64 = tasks[..k].iter().chain(&tasks[k + 1..]).map(term).sum();
                task.by_chains(1, b, 1) - b + others.min(x) < m * b
            };
            let bound = (task.l..=task.d).find(passes)?;
            has_risen |= bound > task.r;
            tasks[k].r = bound;
        }
        if !has_risen {
            return Some(tasks.iter().map(|task| task.r as u64).collect());
        }
    }
}

fn bounds(set: &TaskSet, m: Processors) -> Option<Vec<u64>> {
    let verdict = System::new(set, m).test(crate::sets::named("calm-edf"), Priority::Dm).unwrap();
    verdict
        .is_schedulable
        .then(|| verdict.bounds.iter().map(|bound| bound.unwrap().get()).collect())
}

/// Sets with the answers of a separate implementation.
fn stored(scale: u64) -> Vec<(TaskSet, Processors, Value)> {
    let read = |line| {
        let line: Value = serde_json::from_str(line).unwrap();
        let tasks = line["tasks"].as_array().unwrap().iter().map(|task| read_task(task, scale));
        (
            TaskSet::new(tasks.collect()).unwrap(),
            Processors::new(number(&line["processors"]) as u32).unwrap(),
            line,
        )
    };
    include_str!("edf.jsonl").lines().map(read).collect()
}

fn is_beaten(set: &TaskSet, m: Processors, bounds: &[u64], seed: u64) -> bool {
    let simulator = Simulator::new(set.tasks(), m).with_scheduler(Scheduler::Edf);
    let outcome = simulator.sample(simulator.horizon(4), 40, seed).unwrap();
    outcome.responses().iter().zip(bounds).any(|(seen, &bound)| seen.exceeds(Ticks::new(bound)))
}

#[test]
fn the_reference_gives_the_stored_bounds() {
    stored(1).par_iter().for_each(|(set, m, line)| {
        let expected = line["bounds"].as_array().cloned().unwrap_or_default();
        assert_eq!(
            Value::from(slow_bounds(set, *m, 1).unwrap_or_default()),
            Value::from(expected),
            "{line}"
        );
    });
}

#[test]
fn the_fast_bound_is_never_below_the_reference_and_mostly_equal() {
    let longer = Size { wcet: 300, deadline: 3_000, tasks: 3, ..TINY };
    let drawn = (0..sets() / 15).map(|seed| {
        tight_for(crate::sets::named("calm-edf"), if seed % 20 == 0 { longer } else { TINY }, seed)
    });
    let all: Vec<_> = stored(1).into_iter().map(|(set, m, _)| (set, m)).chain(drawn).collect();
    let is_equal = |(set, m): &(TaskSet, Processors)| {
        let (fast, slow) = (bounds(set, *m), slow_bounds(set, *m, 1));
        if let Some(fast) = &fast {
            assert!(
                fast.iter().zip(slow.as_ref().unwrap()).all(|(fast, slow)| fast >= slow),
                "{set:?}"
            );
        }
        slow.is_some().then_some(fast == slow)
    };
    let proved: Vec<bool> = all.par_iter().filter_map(is_equal).collect();
    let equal = proved.iter().filter(|&&is_equal| is_equal).count();
    println!("calm-edf equals the reference on {equal} of {} proved sets", proved.len());
    assert!(10 * equal >= 8 * proved.len() && equal > 100);
}

#[test]
fn a_finer_tick_keeps_the_bounds_above_the_schedules() {
    const SCALE: u64 = 1_000_000;
    let mut proved = 0;
    for (set, m, line) in stored(SCALE) {
        let Some((bounds, seen)) = bounds(&set, m).zip(line["seen"].as_array()) else { continue };
        assert!(
            bounds.iter().zip(seen).all(|(&bound, seen)| bound >= SCALE * number(seen)),
            "{line}"
        );
        proved += 1;
    }
    assert!(proved > 20);
}

#[test]
fn no_schedule_beats_a_bound_unless_sigma_is_doubled() {
    let catches_flaw = |&seed: &u64| {
        let (set, m) = tight_for(crate::sets::named("calm-edf"), TINY, seed);
        let sound = bounds(&set, m);
        assert!(
            !sound.as_ref().is_some_and(|bounds| is_beaten(&set, m, bounds, seed)),
            "set {seed}"
        );
        m.get() > 1
            && slow_bounds(&set, m, 2).is_some_and(|flawed| {
                Some(&flawed) != sound.as_ref() && is_beaten(&set, m, &flawed, seed)
            })
    };
    // Few sets expose it.
    let count = (sets() / 3).max(1_000);
    let caught = (0..count).into_par_iter().filter(catches_flaw).count();
    println!("a doubled σ is caught on {caught} of {count} sets");
    assert!(caught > 0);
}

#[test]
fn on_one_processor_it_is_the_demand_test() {
    let mut verdicts = [0; 2];
    for seed in 0..2_000 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let scale = [1, 1_000][seed as usize % 2];
        let draw = |_| {
            let period = scale * random.random_range(8..40);
            timed(
                draw_dag(Size { wcet: 3 * scale, ..TINY }, random),
                period,
                random.random_range(period / 3..=period),
            )
        };
        let set = TaskSet::new((0..2 + seed % 3).map(draw).collect()).unwrap();
        if set.utilization() > 0.999 {
            continue;
        }
        let times = || {
            set.tasks()
                .iter()
                .map(|task| [task.dag().work(), task.period(), task.deadline()].map(Ticks::get))
        };
        let last =
            (times().map(|[c, ..]| c).sum::<u64>() as f64 / (1.0 - set.utilization())) as u64;
        let demand = |x: u64| times().map(|[c, t, d]| (x + t - d) / t * c).sum::<u64>();
        let is_feasible =
            times().all(|[_, t, d]| (d..=last).step_by(t as usize).all(|x| demand(x) <= x));
        assert_eq!(bounds(&set, Processors::new(1).unwrap()).is_some(), is_feasible, "{set:?}");
        verdicts[usize::from(is_feasible)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 100), "{verdicts:?}");
}
