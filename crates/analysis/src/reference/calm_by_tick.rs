//! `calm` and `ranked` as `docs/appendix/proof-of-calm.md` states them, tick by tick and path by path.

use std::cmp::Reverse;

use dagrta_model::{Dag, NodeId, Task};

use super::signed;
use super::tick_by_tick::{self, Reference};

/// A mistake made on purpose, to show that the checks would notice it.
#[derive(Clone, Copy, PartialEq)]
pub enum Fault {
    None,
    DoubledSigma,
    HalvedDelays,
}

struct Above {
    task: Reference,
    r: i64,
    /// By age, from 0 to `r`.
    left: Vec<i64>,
}

impl Above {
    fn in_any_order(task: Reference, r: i64) -> Self {
        let left = (0..=r).map(|y| task.carry_in(r - y).min(task.m * (r - y))).collect();
        Self { task, r, left }
    }

    /// `W` for windows from 0 up, with `left` for the first job's work by its age.
    fn workloads(&self, left: impl Fn(i64) -> i64, longest: i64) -> Vec<i64> {
        let Reference { c, t, .. } = self.task;
        let tail = |x: i64| if x >= self.r { c } else { left(self.r - x) };
        let ends = |shared: i64| {
            (0..=shared.min(self.r)).map(|x| tail(x) + self.task.head(shared - x)).max().unwrap()
        };
        let ends: Vec<i64> = (0..=longest + self.r).map(ends).collect();
        let workload = |window: i64| {
            let with_whole = |j| j * c + ends[(window + self.r - (j + 1) * t) as usize];
            (0..(window + self.r) / t).map(with_whole).fold(self.task.head(window), i64::max)
        };
        (0..=longest).map(workload).collect()
    }
}

/// `I(R, b)`.
struct Interference<'a> {
    above: &'a [Above],
    workloads: Vec<Vec<i64>>,
    /// The second sum by `R`, in eighths.
    from_calm_instant: Vec<i64>,
}

impl<'a> Interference<'a> {
    fn new(above: &'a [Above], m: i64, longest: i64, fault: Fault) -> Self {
        let workloads =
            above.iter().map(|i| i.workloads(|y| i.left[y as usize], longest)).collect();
        let sum = |term: fn(&Above) -> f64| above.iter().map(term).sum::<f64>();
        let utilization = sum(|i| i.task.c as f64 / i.task.t as f64);
        let burst = sum(|i| (i.task.c * i.r) as f64 / i.task.t as f64 + i.task.c as f64);
        let mut from_calm_instant = vec![i64::MAX; longest as usize + 1];
        for j in (1..8).filter(|&j| m > 1 && ((4 * j - 1) * m) as f64 / 32.0 + 1e-9 >= utilization)
        {
            let spare = (m * j) as f64 / 8.0 - utilization;
            let farthest = longest + ((utilization * longest as f64 + burst) / spare) as i64 + 1;
            let sigma = m * (8 - j) * if fault == Fault::DoubledSigma { 2 } else { 1 };
            let calm = |i: &Above| {
                let progress = |y: i64| (sigma * y + 8 * (m - 1) - 1) / (8 * (m - 1));
                let by_progress = |y| i.task.carry_in((i.task.l - progress(y)).max(0));
                let can_wait = i.r > i.task.t;
                let left = |y: i64| {
                    i.left[y as usize].min(if can_wait { i.task.c } else { by_progress(y) })
                };
                i.workloads(left, farthest)
            };
            let calm: Vec<_> = above.iter().map(calm).collect();
            let mut most = i64::MIN;
            for window in (0..=farthest).rev() {
                let work: i64 = calm.iter().map(|w| w[window as usize]).sum();
                most = most.max(8 * work - m * j * window);
                if let Some(least) = from_calm_instant.get_mut(window as usize) {
                    *least = (*least).min(most + m * j * window);
                }
            }
        }
        Self { above, workloads, from_calm_instant }
    }

    fn at(&self, r: i64, b: i64) -> i64 {
        let by_chain = self.above.iter().zip(&self.workloads).map(|(i, w)| {
            w[r as usize].min(i.task.env(b, (r + i.r - 1 + i.task.t - 1) / i.task.t))
        });
        by_chain.sum::<i64>().min(self.from_calm_instant[r as usize] / 8)
    }

    /// `X_q`, if it is at most `last`.
    fn end_of_jobs(&self, task: &Reference, q: i64, last: i64) -> Option<i64> {
        (q * task.l..=last).find(|&x| {
            let b = x - q * task.l + 1;
            let own = (1..).zip(&task.cover[1..]).map(|(k, p)| (k - 1) * b + q * (task.c - p));
            own.min().unwrap() + self.at(x, b) < task.m * b
        })
    }
}

fn twin_of(task: &Task, m: i64) -> Reference {
    Reference::new(task, m, tick_by_tick::chain_cover(task.dag()))
}

/// The bounds of `calm`, up to the first task without one.
pub fn calm(tasks: &[Task], m: i64, fault: Fault) -> Vec<i64> {
    let mut above = Vec::new();
    for task in tasks.iter().map(|task| twin_of(task, m)) {
        let (mut q, mut r) = (0, 0);
        loop {
            let last = q * task.t + task.d;
            let end = Interference::new(&above, m, last, fault).end_of_jobs(&task, q + 1, last);
            let Some(end) = end else { return above.iter().map(|i: &Above| i.r).collect() };
            r = r.max(end - q * task.t);
            q += 1;
            if end <= q * task.t {
                break;
            }
        }
        above.push(Above::in_any_order(task, r));
    }
    above.iter().map(|i| i.r).collect()
}

/// Every path from a source, as its last node, its length and its delay.
fn paths(dag: &Dag) -> Vec<(NodeId, i64, i64)> {
    let before = tick_by_tick::order(dag);
    let mut walks: Vec<Vec<NodeId>> = Vec::new();
    let mut open: Vec<_> =
        dag.nodes().filter(|&v| dag.predecessors(v).is_empty()).map(|v| vec![v]).collect();
    while let Some(walk) = open.pop() {
        open.extend(
            dag.successors(walk[walk.len() - 1]).iter().map(|&v| [&walk[..], &[v]].concat()),
        );
        walks.push(walk);
    }
    let length = |walk: &Vec<NodeId>| walk.iter().map(|&v| signed(dag.wcet(v))).sum::<i64>();
    let rank =
        |v: NodeId| (Reverse(walks.iter().filter(|walk| walk.contains(&v)).map(length).max()), v);
    let is_rival = |w: NodeId, v: NodeId| {
        rank(w) < rank(v) && !before[w.index()][v.index()] && !before[v.index()][w.index()]
    };
    let delay = |walk: &Vec<NodeId>| {
        let is_new =
            |w, step: usize| is_rival(w, walk[step]) && (step == 0 || !is_rival(w, walk[step - 1]));
        let times = |w| (0..walk.len()).filter(|&step| is_new(w, step)).count() as i64;
        dag.nodes().map(|w| times(w) * signed(dag.wcet(w))).sum()
    };
    walks.iter().map(|walk| (walk[walk.len() - 1], length(walk), delay(walk))).collect()
}

/// The bounds of `ranked`, up to the first task without one.
pub fn ranked(tasks: &[Task], m: i64, fault: Fault) -> Vec<i64> {
    let mut above = Vec::new();
    for (dag, task) in tasks.iter().map(|task| (task.dag(), twin_of(task, m))) {
        let interference = Interference::new(&above, m, task.d, fault);
        let mut ends = vec![0; dag.node_count()];
        for (v, length, delay) in paths(dag) {
            let delay = if fault == Fault::HalvedDelays { delay / 2 } else { delay };
            let passes =
                |&r: &i64| delay + interference.at(r, r - length + 1) < m * (r - length + 1);
            let end = (length..=task.d).find(passes).unwrap_or(i64::MAX);
            ends[v.index()] = end.max(ends[v.index()]);
        }
        let in_any_order = interference.end_of_jobs(&task, 1, task.d);
        let r = in_any_order.unwrap_or(i64::MAX).min(*ends.iter().max().unwrap());
        if r > task.d {
            break;
        }
        let left = |y: i64| {
            let of_node = |v: NodeId| (ends[v.index()].min(r) - y).clamp(0, signed(dag.wcet(v)));
            let by_lemma = in_any_order.map_or(task.c, |later| task.carry_in(later - y));
            dag.nodes().map(of_node).sum::<i64>().min(m * (r - y)).min(by_lemma)
        };
        let left = (0..=r).map(left).collect();
        above.push(Above { task, r, left });
    }
    above.iter().map(|i| i.r).collect()
}
