//! No response time, exact or simulated, exceeds a bound of an analysis that is marked safe.
//!
//! `DAGRTA_SOUNDNESS_SETS` sets the size. `docs/soundness.md` has the command.

use dagrta_analysis::{ANALYSES, Analysis, Priority, System};
use dagrta_generator::{Generator, Point, Settings, Shape, Utilization};
use dagrta_model::{Dag, Processors, Task, TaskSet, Ticks};
use dagrta_simulator::{Error, Response, Simulator};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

fn sets() -> u64 {
    std::env::var("DAGRTA_SOUNDNESS_SETS").map_or(3_000, |sets| sets.parse().unwrap())
}

/// The most of each thing in a set.
struct Size {
    processors: u32,
    tasks: usize,
    nodes: usize,
    wcet: u64,
    deadline: u64,
}

const TINY: Size = Size { processors: 4, tasks: 3, nodes: 5, wcet: 3, deadline: 30 };
const SMALL: Size = Size { processors: 8, tasks: 6, nodes: 16, wcet: 20, deadline: 1_000 };

/// Half are fans, which have C/m > L and so keep processors busy for longer than their span.
fn draw_dag(size: &Size, random: &mut ChaCha8Rng) -> Dag {
    let nodes = random.random_range(1..=size.nodes);
    let common = random.random_bool(0.3).then(|| random.random_range(1..=size.wcet));
    let least = |node| u64::from(node == 0);
    let wcets: Vec<_> = (0..nodes)
        .map(|node| common.unwrap_or_else(|| random.random_range(least(node)..=size.wcet)))
        .collect();
    let kind = random.random_range(0..6);
    let pairs = (0..nodes).flat_map(|to| (0..to).map(move |from| (from, to)));
    let edges = pairs.filter(|&(from, to)| match kind {
        0 => false,
        1 => from == 0,
        2 => to == nodes - 1,
        _ => random.random_bool(1.5 / (nodes as f64 + 1.0)),
    });
    Dag::new(wcets.into_iter().map(Ticks::new), edges).unwrap()
}

/// Each period is at or just above the bound that one analysis, drawn from all, gives the task.
fn troublesome_set(size: &Size, seed: u64) -> (TaskSet, Processors) {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let m = Processors::new(random.random_range(1..=size.processors)).unwrap();
    let (guide, wanted) = (*ANALYSES.choose(random).unwrap(), random.random_range(2..=size.tasks));
    let mut tasks = Vec::new();
    for _ in 0..4 * wanted {
        let (dag, longest) = (draw_dag(size, random), Ticks::new(size.deadline));
        let trial =
            [&tasks[..], &[Task::new("t", dag.clone(), longest, longest).unwrap()]].concat();
        let trial = TaskSet::new(trial).unwrap();
        let report = System::new(&trial, m).analyze(guide, Priority::Given).unwrap();
        let Some(bound) = report.bounds().get(tasks.len()).filter(|_| tasks.len() < wanted) else {
            continue;
        };
        let room = *[0, 0, 1, 2, bound.get() / 2, bound.get()].choose(random).unwrap();
        let period = Ticks::new(bound.get() + room);
        tasks.push(Task::new("t", dag, period, period).unwrap());
    }
    (TaskSet::new(tasks).unwrap(), m)
}

/// For one analysis.
#[derive(Clone, Default)]
struct Score {
    bounds: u64,
    met_exactly: u64,
    sets_with_a_bound_exceeded: u64,
    first_such_set: Option<u64>,
}

impl Score {
    fn of(number: u64, bounds: &[Ticks], responses: &[Response]) -> Self {
        let pairs = || bounds.iter().zip(responses);
        let is_exceeded = pairs().any(|(&bound, response)| response.exceeds(bound));
        Self {
            bounds: pairs().filter(|(_, response)| **response != Response::Unexplored).count()
                as u64,
            met_exactly: pairs()
                .filter(|&(&bound, response)| response.time() == Some(bound))
                .count() as u64,
            sets_with_a_bound_exceeded: is_exceeded.into(),
            first_such_set: is_exceeded.then_some(number),
        }
    }

    fn plus(self, later: Self) -> Self {
        Self {
            bounds: self.bounds + later.bounds,
            met_exactly: self.met_exactly + later.met_exactly,
            sets_with_a_bound_exceeded: self.sets_with_a_bound_exceeded
                + later.sets_with_a_bound_exceeded,
            first_such_set: self.first_such_set.or(later.first_such_set),
        }
    }
}

/// Scores every analysis on sets `0..count`, and fails if a safe one is exceeded or hardly tried.
fn check(
    title: &str,
    count: u64,
    scores_of: impl Fn(u64) -> Option<Vec<Score>> + Sync + Send,
) -> Vec<Score> {
    let add = |(a, first): (u64, Vec<Score>), (b, later): (u64, Vec<Score>)| {
        (a + b, first.into_iter().zip(later).map(|(first, later)| first.plus(later)).collect())
    };
    let scored = (0..count).into_par_iter().filter_map(scores_of).map(|scores| (1, scores));
    let (checked, scores) = scored.reduce_with(add).unwrap();
    let mut summary = format!("{title}: {checked} of {count} sets checked\n");
    for (analysis, Score { bounds, met_exactly, sets_with_a_bound_exceeded: exceeded, .. }) in
        ANALYSES.iter().zip(&scores)
    {
        summary += &format!(
            "  {}: {bounds} bounds, {met_exactly} met exactly, exceeded in {exceeded} sets\n",
            analysis.name()
        );
    }
    println!("{summary}");
    for (analysis, score) in ANALYSES.iter().zip(&scores).filter(|(analysis, _)| analysis.is_safe())
    {
        assert_eq!(score.first_such_set, None, "{} is unsound on this set", analysis.name());
        assert!(score.bounds >= count, "{} gave too few bounds to check", analysis.name());
    }
    scores
}

fn in_given_order(number: u64, set: &TaskSet, m: Processors, responses: &[Response]) -> Vec<Score> {
    let system = System::new(set, m);
    let report = |analysis: &&dyn Analysis| system.analyze(*analysis, Priority::Given).unwrap();
    ANALYSES
        .iter()
        .map(report)
        .map(|report| Score::of(number, report.bounds(), responses))
        .collect()
}

fn assert_catches_the_printed_equations(scores: &[Score]) {
    let printed = ANALYSES.iter().position(|analysis| analysis.name() == "dga-printed").unwrap();
    assert!(scores[printed].sets_with_a_bound_exceeded > 0);
}

#[test]
fn no_exact_worst_case_exceeds_a_safe_bound() {
    let scores = check("exact", sets(), |number| {
        let (set, m) = troublesome_set(&TINY, number);
        match Simulator::new(set.tasks(), m).explore() {
            Err(Error::TooLarge { .. }) => None,
            outcome => Some(in_given_order(number, &set, m, outcome.unwrap().responses())),
        }
    });
    assert_catches_the_printed_equations(&scores);
}

#[test]
fn no_simulated_response_exceeds_a_safe_bound() {
    let scores = check("simulated", sets(), |number| {
        let (set, m) = troublesome_set(&SMALL, number);
        let simulator = Simulator::new(set.tasks(), m);
        let outcome = simulator.sample(simulator.horizon(4), 20, number).unwrap();
        Some(in_given_order(number, &set, m, outcome.responses()))
    });
    assert_catches_the_printed_equations(&scores);
}

#[test]
fn bounds_hold_on_generated_sets_in_every_priority_order() {
    check("generated", sets() / 20, |number| {
        let random = &mut ChaCha8Rng::seed_from_u64(number);
        let shape = *[Shape::Gnp, Shape::ForkJoin, Shape::Layered].choose(random).unwrap();
        let m = Processors::new(random.random_range(2..=16)).unwrap();
        let load = u64::from(m.get()) * random.random_range(200_000_000..600_000_000);
        let point = Point::new(m, Utilization::from_billionths(load));
        let set =
            Generator::new(Settings::for_shape(shape), 1).unwrap().task_set(point, number).unwrap();
        let (system, priority) = (System::new(&set, m), *Priority::ALL.choose(random).unwrap());
        let score = |analysis: &&dyn Analysis| {
            let report = system.analyze(*analysis, priority).unwrap();
            let simulator =
                Simulator::new(report.order().iter().map(|&task| &set.tasks()[task]), m);
            let outcome = simulator.sample(simulator.horizon(2), 3, number).unwrap();
            Score::of(number, report.bounds(), outcome.responses())
        };
        Some(ANALYSES.iter().map(score).collect())
    });
}
