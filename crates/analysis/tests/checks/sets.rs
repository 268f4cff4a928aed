//! Task sets for the checks: written out, or drawn so that they leave a test no room.

use dagrta_analysis::{Priority, System, TESTS, Test};
use dagrta_model::{Dag, Processors, Task, TaskSet, Ticks};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub fn named(name: &str) -> &'static dyn Test {
    *TESTS.iter().find(|test| test.about().name == name).unwrap()
}

pub fn task(wcets: &[u64], edges: &[(usize, usize)], period: u64, deadline: u64) -> Task {
    let dag = Dag::new(wcets.iter().copied().map(Ticks::new), edges.iter().copied()).unwrap();
    timed(dag, period, deadline)
}

pub fn timed(dag: Dag, period: u64, deadline: u64) -> Task {
    Task::with_any_deadline("task", dag, Ticks::new(period), Ticks::new(deadline)).unwrap()
}

/// The most of each thing in a set.
#[derive(Clone, Copy)]
pub struct Size {
    pub processors: u32,
    pub tasks: usize,
    pub nodes: usize,
    pub wcet: u64,
    pub deadline: u64,
    /// Whether some tasks have conditional branches, or a deadline above the period.
    pub is_general: bool,
}

/// Half are fans, which have C/m > L and so keep processors busy for longer than their span.
pub fn draw_dag(size: Size, random: &mut ChaCha8Rng) -> Dag {
    let nodes = random.random_range(1..=size.nodes);
    let common = random.random_bool(0.3).then(|| random.random_range(1..=size.wcet));
    let least = |node| u64::from(node == 0);
    let wcets: Vec<_> = (0..nodes)
        .map(|node| {
            Ticks::new(common.unwrap_or_else(|| random.random_range(least(node)..=size.wcet)))
        })
        .collect();
    if size.is_general && nodes >= 4 && random.random_bool(0.4) {
        return choice_between_two_forks(wcets, random.random_range(2..nodes - 1));
    }
    let kind = random.random_range(0..6);
    let pairs = (0..nodes).flat_map(|to| (0..to).map(move |from| (from, to)));
    let edges = pairs.filter(|&(from, to)| match kind {
        0 => false,
        1 => from == 0,
        2 => to == nodes - 1,
        _ => random.random_bool(1.5 / (nodes as f64 + 1.0)),
    });
    Dag::new(wcets, edges).unwrap()
}

fn choice_between_two_forks(wcets: Vec<Ticks>, second: usize) -> Dag {
    let end = wcets.len() - 1;
    let mut edges = Vec::new();
    for (fork, next) in [(1, second), (second, end)] {
        edges.extend([(0, fork), (fork, end)]);
        edges.extend((fork + 1..next).flat_map(|node| [(fork, node), (node, end)]));
    }
    Dag::new(wcets, edges).unwrap().with_conditionals([(0, end)]).unwrap()
}

/// A delay or a jitter, which is 0 but for this chance.
pub fn now_and_then(chance: f64, size: Size, random: &mut ChaCha8Rng) -> Ticks {
    Ticks::new(if random.random_bool(chance) { random.random_range(1..=size.wcet) } else { 0 })
}

/// The tasks that `due` gives for a deadline somewhat above the least that passes, if they pass too.
/// Lower tasks can block the new one, so it needs `room` for them.
pub fn with_one_more(
    size: Size,
    due: impl Fn(u64) -> Vec<Task>,
    passes: impl Fn(&[Task]) -> bool,
    room: impl FnOnce(u64) -> u64,
) -> Option<Vec<Task>> {
    let deadlines: Vec<_> = (1..=size.deadline).collect();
    let &least = deadlines.get(deadlines.partition_point(|&deadline| !passes(&due(deadline))))?;
    Some(due((least + room(least)).min(size.deadline))).filter(|more| passes(more))
}

/// Adds tasks one by one, each with a deadline at or just above the least that `guide` accepts.
pub fn tight_for(guide: &dyn Test, size: Size, seed: u64) -> (TaskSet, Processors) {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let m = Processors::new(random.random_range(1..=size.processors)).unwrap();
    let wanted = random.random_range(2..=size.tasks);
    let mut tasks = Vec::new();
    for _ in 0..4 * wanted {
        let dag = draw_dag(size, random);
        let period_in_sixths =
            *[6, 6, 6, 8, 5, 4, 3].choose(random).filter(|_| size.is_general).unwrap_or(&6);
        let due =
            |deadline: u64| timed(dag.clone(), (deadline * period_in_sixths).div_ceil(6), deadline);
        let passes = |&deadline: &u64| {
            let trial = TaskSet::new([&tasks[..], &[due(deadline)]].concat()).unwrap();
            System::new(&trial, m).accepts(guide, Priority::Given).unwrap()
        };
        let deadlines: Vec<_> = (dag.span().get()..=size.deadline).collect();
        if let Some(&least) = deadlines.get(deadlines.partition_point(|deadline| !passes(deadline)))
        {
            tasks.push(due(least + *[0, 0, 1, 2, least / 2, least].choose(random).unwrap()));
        }
        if tasks.len() == wanted {
            break;
        }
    }
    if tasks.is_empty() {
        tasks.push(task(&[1], &[], size.deadline, size.deadline));
    }
    (TaskSet::new(tasks).unwrap(), m)
}
