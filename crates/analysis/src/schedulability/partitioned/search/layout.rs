//! From what the search has chosen for a task to its windows. They keep rules 2 to 4 wherever its nodes fit at all.
//!
//! The nodes are laid out in their order twice: at their WCETs, and each with only its share of the
//! slack. A node starts at the sum of its two starts, with the second stretched as far as the deadlines allow.

use std::ops::Range;

use super::super::load::{Corner, Load, Window, add_corners};
use super::problem::{Graph, Problem};

/// In place of the core, the thread or the neighbour that a node does not have.
pub(super) const NONE: usize = usize::MAX;

/// What the search chooses for one task.
#[derive(Clone, Debug, Default)]
pub(super) struct Plan {
    /// All nodes, each after its predecessors.
    pub order: Vec<usize>,
    /// By node.
    pub places: Vec<Place>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub core: usize,
    /// Its share of the slack for each tick of work. A task's nodes on one core have the same.
    pub slowness: f64,
    /// The latest due time, which is below the deadline for the sake of a chain.
    pub limit: i64,
}

/// One thread of a layout.
#[derive(Clone, Debug)]
pub(super) struct Lane {
    pub core: usize,
    work: i64,
    windows: Range<usize>,
    corners: Range<usize>,
    /// The positions in the order of its first and last nodes.
    ends: [usize; 2],
}

/// One node of a layout.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Timed {
    pub window: Window,
    pub lane: usize,
    /// The node after it on its core.
    next: usize,
    /// Its end at the WCETs, and its end and its length in shares of the slack.
    tight_end: i64,
    slack_end: f64,
    share: f64,
    /// The ticks for one share.
    stretch: f64,
    start: i64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Layout {
    /// By node.
    pub nodes: Vec<Timed>,
    pub lanes: Vec<Lane>,
    /// Neighbours with equal windows are one.
    windows: Vec<Window>,
    corners: Vec<Corner>,
    /// The ticks by which nodes outlast their limits, weighted.
    pub lack: i64,
}

/// No other task can make up for a late node, so its ticks count more than those of a core.
const WEIGHT_OF_LATENESS: i64 = 20;
/// No sum of a few thousand such times overflows.
const LONGEST: i64 = 1 << 48;

impl Layout {
    pub(super) fn load(&self, lane: &Lane, period: i64) -> Load<'_> {
        Load {
            period,
            work: lane.work,
            windows: &self.windows[lane.windows.clone()],
            corners: &self.corners[lane.corners.clone()],
        }
    }

    /// Whether `other` has this lane of its own too.
    pub(super) fn shares(&self, lane: &Lane, other: &Self) -> bool {
        let windows = &self.windows[lane.windows.clone()];
        let is_same =
            |own: &Lane| own.core == lane.core && other.windows[own.windows.clone()] == *windows;
        other.lanes.iter().any(is_same)
    }

    /// Takes the layout of `old` if the new plan only has whole threads on other cores of their pools.
    pub(super) fn follow(&mut self, old: (&Plan, &Self), plan: &Plan, problem: &Problem) -> bool {
        let (old_plan, old) = old;
        if old.lanes.is_empty() || old_plan.order != plan.order {
            return false;
        }
        let mut cores = smallvec::SmallVec::<[usize; 16]>::from_elem(NONE, old.lanes.len());
        for ((new, before), timed) in plan.places.iter().zip(&old_plan.places).zip(&old.nodes) {
            if (new.slowness, new.limit) != (before.slowness, before.limit) {
                return false;
            }
            if let Some(core) = cores.get_mut(timed.lane) {
                if *core != NONE && *core != new.core {
                    return false;
                }
                *core = new.core;
            }
        }
        let is_alike = |(position, lane): (usize, &Lane)| {
            let mut others = old.lanes.iter().zip(&cores).take(position);
            problem.pool_of[lane.core] == problem.pool_of[cores[position]]
                && others
                    .all(|(other, &core)| (other.core == lane.core) == (core == cores[position]))
        };
        if !old.lanes.iter().enumerate().all(is_alike) {
            return false;
        }
        self.nodes.clone_from(&old.nodes);
        self.lanes.clone_from(&old.lanes);
        self.windows.clone_from(&old.windows);
        self.corners.clone_from(&old.corners);
        self.lack = old.lack;
        self.lanes.iter_mut().zip(cores).for_each(|(lane, core)| lane.core = core);
        true
    }

    /// `last_on` is by core, and is all [`NONE`] before and after.
    pub(super) fn lay_out(
        &mut self,
        problem: &Problem,
        plans: &[Plan],
        task: usize,
        last_on: &mut [usize],
    ) {
        let (graph, plan) = (&problem.graphs[task], &plans[task]);
        self.nodes.resize(plan.order.len(), Timed::default());
        self.lanes.clear();
        self.lack = 0;
        self.set_work(problem, plans, task);
        if problem.tasks[task].threads().is_empty() {
            self.lay_out_twice(graph, plan, last_on);
            self.stretch(graph, plan);
            self.form_lanes(graph, plan, last_on);
            self.set_windows(graph, plan);
            self.lanes.iter().for_each(|lane| last_on[lane.core] = NONE);
        } else {
            self.copy_threads(problem, task);
        }
        self.lack = self.lack.saturating_mul(WEIGHT_OF_LATENESS).min(LONGEST);
        self.gather(graph, plan, problem.is_edf);
    }

    fn set_work(&mut self, problem: &Problem, plans: &[Plan], task: usize) {
        let (graph, places) = (&problem.graphs[task], &plans[task].places);
        for (node, timed) in self.nodes.iter_mut().enumerate() {
            let core = places[node].core;
            timed.window.work = if core == NONE { 0 } else { problem.wcet(task, node, core) };
            timed.window.section = 0;
        }
        for request in &graph.requests {
            let core = places[request.node].core;
            let wait = spinning(problem, plans, request.lock, core);
            let window = &mut self.nodes[request.node].window;
            window.work = (window.work + wait).min(LONGEST);
            window.section = window.section.max(wait + request.holds[problem.pool_of[core]]);
        }
        for &node in graph.workers.iter().filter(|_| problem.has_sections) {
            let pool = &problem.pools[problem.pool_of[places[node].core]];
            if !graph.is_preemptive[node] || !pool.preempts() {
                self.nodes[node].window.section = self.nodes[node].window.work;
            }
        }
    }

    fn lay_out_twice(&mut self, graph: &Graph, plan: &Plan, last_on: &mut [usize]) {
        let nodes = &mut self.nodes[..];
        for &node in &plan.order {
            let Place { core, slowness, .. } = plan.places[node];
            let (mut tight, mut slack) = (graph.jitter, 0.0);
            let before =
                if core == NONE { NONE } else { std::mem::replace(&mut last_on[core], node) };
            if before != NONE {
                nodes[before].next = node;
                (tight, slack) = (nodes[before].tight_end, nodes[before].slack_end);
            }
            for &(from, delay) in &graph.inputs[node] {
                tight = tight.max(nodes[from].tight_end + delay);
                slack = larger(slack, nodes[from].slack_end);
            }
            let own = &mut nodes[node];
            own.share = own.window.work as f64 * slowness;
            own.tight_end = (tight + own.window.work).min(LONGEST);
            own.slack_end = slack + own.share;
            own.next = NONE;
        }
        graph.workers.iter().for_each(|&node| last_on[plan.places[node].core] = NONE);
    }

    /// A node is stretched no more than any that waits for it.
    fn stretch(&mut self, graph: &Graph, plan: &Plan) {
        let nodes = &mut self.nodes[..];
        for &node in plan.order.iter().rev() {
            let own = nodes[node];
            let slack = plan.places[node].limit - own.tight_end;
            self.lack = self.lack.max(-slack);
            let mut stretch = slack.max(0) as f64 / larger(own.slack_end, 1e-9);
            if own.next != NONE {
                stretch = smaller(stretch, nodes[own.next].stretch);
            }
            for &(to, _) in &graph.outputs[node] {
                stretch = smaller(stretch, nodes[to].stretch);
            }
            let slack_start = (stretch * (own.slack_end - own.share)) as i64;
            nodes[node].stretch = stretch;
            nodes[node].start = own.tight_end - own.window.work + slack_start;
        }
    }

    /// A task has one thread on a core, and a pipeline another wherever that would span more than a period.
    fn form_lanes(&mut self, graph: &Graph, plan: &Plan, lane_on: &mut [usize]) {
        for (position, &node) in plan.order.iter().enumerate() {
            let core = plan.places[node].core;
            if core == NONE {
                self.nodes[node].lane = NONE;
                continue;
            }
            let is_too_late = |lane: &Lane| {
                let own = &self.nodes[node];
                let end = own.tight_end + (own.stretch * own.slack_end) as i64;
                end - self.nodes[plan.order[lane.ends[0]]].start > graph.period
            };
            if lane_on[core] == NONE || graph.is_pipeline && is_too_late(&self.lanes[lane_on[core]])
            {
                lane_on[core] = self.lanes.len();
                let ends = [position; 2];
                self.lanes.push(Lane { core, work: 0, windows: 0..0, corners: 0..0, ends });
            }
            self.lanes[lane_on[core]].ends[1] = position;
            self.nodes[node].lane = lane_on[core];
        }
    }

    /// A node is due once another thread starts on its result, and is released once its own inputs are due.
    fn set_windows(&mut self, graph: &Graph, plan: &Plan) {
        let nodes = &mut self.nodes[..];
        for &node in plan.order.iter().rev() {
            let own = nodes[node];
            let mut due = plan.places[node].limit;
            if own.next != NONE && nodes[own.next].lane == own.lane {
                due = due.min(nodes[own.next].window.due);
            }
            for &(to, delay) in &graph.outputs[node] {
                if nodes[to].lane != own.lane || own.lane == NONE || delay > 0 {
                    due = due.min(nodes[to].start - delay);
                }
            }
            nodes[node].window.due = due.max(own.start + own.window.work);
            nodes[node].window.release = graph.jitter;
        }
        for &node in &plan.order {
            let own = nodes[node];
            let Window { mut release, mut due, work, .. } = own.window;
            for &(from, delay) in &graph.inputs[node] {
                if nodes[from].lane != own.lane || own.lane == NONE || delay > 0 {
                    release = release.max(nodes[from].window.due + delay);
                }
            }
            if own.lane == NONE {
                due = release;
            } else if graph.is_pipeline {
                let [first, last] = self.lanes[own.lane].ends.map(|position| plan.order[position]);
                if node == first {
                    release = release.max(own.start.min(nodes[last].window.due - graph.period));
                }
                let opening = if node == first { release } else { nodes[first].window.release };
                due = due.min(opening + graph.period);
            }
            if own.next != NONE && nodes[own.next].lane == own.lane {
                nodes[own.next].window.release = release;
            }
            self.lack = self.lack.max(release + work - due);
            nodes[node].window = Window { release, due, ..own.window };
        }
    }

    fn copy_threads(&mut self, problem: &Problem, task: usize) {
        self.nodes.iter_mut().for_each(|own| own.lane = NONE);
        let mut position = 0;
        for thread in problem.tasks[task].threads() {
            let first = position;
            for step in &thread.steps {
                let own = &mut self.nodes[step.node.index()];
                if own.window.work > 0 {
                    own.window.release = step.release.get() as i64;
                    own.window.due = step.due.get() as i64;
                    own.lane = self.lanes.len();
                    position += 1;
                }
            }
            if position > first {
                let (core, ends) = (thread.core as usize, [first, position - 1]);
                self.lanes.push(Lane { core, work: 0, windows: 0..0, corners: 0..0, ends });
            }
        }
    }

    fn gather(&mut self, graph: &Graph, plan: &Plan, is_edf: bool) {
        self.windows.clear();
        self.corners.clear();
        for (number, lane) in self.lanes.iter_mut().enumerate() {
            let first = self.windows.len();
            for &node in &plan.order[lane.ends[0]..=lane.ends[1]] {
                let Timed { mut window, lane: own, .. } = self.nodes[node];
                if own != number {
                    continue;
                }
                // More is no more hopeless, and could overflow.
                window.work = window.work.min(2 * graph.period);
                lane.work += window.work;
                // The curves need rule 2, also of a layout that lacks time.
                if let Some(opening) = self.windows.get(first) {
                    let before = self.windows[self.windows.len() - 1];
                    let close = opening.release + graph.period;
                    window.release = window.release.min(close - 1).max(before.release);
                    window.due = window.due.min(close).max(before.due);
                }
                window.due = window.due.clamp(window.release + 1, window.release + graph.period);
                match self.windows[first..].last_mut() {
                    Some(last) if (last.release, last.due) == (window.release, window.due) => {
                        last.work += window.work;
                        last.section = last.section.max(window.section);
                    }
                    _ => self.windows.push(window),
                }
            }
            lane.windows = first..self.windows.len();
            lane.corners.start = self.corners.len();
            add_corners(&self.windows[first..], graph.period, is_edf, &mut self.corners);
            lane.corners.end = self.corners.len();
        }
    }
}

/// The longest hold of the lock on each other core, added up.
fn spinning(problem: &Problem, plans: &[Plan], lock: usize, core: usize) -> i64 {
    let hold = |&(task, position): &(usize, usize)| {
        let request = &problem.graphs[task].requests[position];
        let core = plans[task].places[request.node].core;
        (core, request.holds[problem.pool_of[core]])
    };
    let mut holds: Vec<_> = problem.users[lock].iter().map(hold).collect();
    holds.retain(|&(other, _)| other != core);
    holds.sort_unstable();
    holds.chunk_by(|a, b| a.0 == b.0).map(|same| same[same.len() - 1].1).sum::<i64>().min(LONGEST)
}

/// No number here is NaN, for which `f64::max` would check.
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
