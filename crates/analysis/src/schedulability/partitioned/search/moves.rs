//! The changes that the search tries. Many of them start from something that lacks time.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::district::District;
use super::layout::Plan;
use super::problem::{BARRED, Problem};
use super::state::State;
use super::{Random, list};

pub(super) struct Mover<'a> {
    pub problem: &'a Problem<'a>,
    pub district: &'a District,
    pub state: &'a mut State,
    pub random: &'a mut Random,
}

impl Mover<'_> {
    /// Edits some plans, or none if the move that it has drawn makes no sense here.
    pub(super) fn make_one(&mut self) -> Option<()> {
        let (task, node) = self.start()?;
        let graph = &self.problem.graphs[task];
        let core = self.state.plans[task].places[node].core;
        let is_split = self.state.layouts[task].lanes.len() > 1;
        if !graph.stages.is_empty() && self.random.random_ratio(1, 4) {
            return self.change_limit(task);
        }
        let kind = self.random.random_range(0..100);
        // On one core, neither the order nor the slowness changes anything.
        match if is_split || graph.is_pipeline || graph.has_inner_windows {
            kind
        } else {
            kind * 6 / 10
        } {
            0..12 => {
                let to = self.other_core(core)?;
                self.send(task, to, |plan, other| plan.places[other].core == core);
            }
            12..32 => self.swap_threads(task, core)?,
            32..42 => self.move_end_of_thread(task, node)?,
            42..56 => {
                let to = self.near_core(task, core)?;
                self.send(task, to, |_, other| other == node);
            }
            56..61 => self.plan_anew(task)?,
            61..70 => self.swap_nodes(task, node)?,
            70..86 => self.change_slowness(task, core),
            _ => self.reorder(task, node)?,
        }
        Some(())
    }

    /// A task that may change, and one of its nodes with work.
    fn start(&mut self) -> Option<(usize, usize)> {
        let problem = self.problem;
        let core = if self.random.random_ratio(2, 5) { self.failing_core() } else { None };
        let task = match core {
            Some(core) => *self.state.tenants[core].choose(self.random)?,
            None => {
                let layouts = &self.state.layouts;
                let is_focused = self.random.random_ratio(1, 4);
                let late = self
                    .district
                    .tasks
                    .iter()
                    .take_while(|_| is_focused)
                    .find(|&&task| layouts[task].lack > 0);
                *late.or(self.district.tasks.choose(self.random))?
            }
        };
        let workers = &problem.graphs[task].workers;
        let first = self.random.random_range(0..workers.len() as u32) as usize;
        let mut nodes = workers[first..].iter().chain(&workers[..first]);
        let places = &self.state.plans[task].places;
        let node = nodes.find(|&&node| core.is_none_or(|core| places[node].core == core))?;
        self.district.has_task[task].then_some((task, *node))
    }

    fn failing_core(&mut self) -> Option<usize> {
        let mut failing =
            self.district.cores.iter().copied().filter(|&core| self.state.lacks[core] > 0);
        let count = Some(failing.clone().count() as u32).filter(|&count| count > 0)?;
        failing.nth(self.random.random_range(0..count) as usize)
    }

    fn other_core(&mut self, core: usize) -> Option<usize> {
        self.district.cores.choose(self.random).copied().filter(|&other| other != core)
    }

    /// Mostly one that the task has already.
    fn near_core(&mut self, task: usize, core: usize) -> Option<usize> {
        let own = self.state.layouts[task].lanes.choose(self.random)?.core;
        if own == core { self.other_core(core) } else { Some(own) }
    }

    /// Moves the nodes that are `picked`, as far as they may use that core.
    fn send(&mut self, task: usize, to: usize, picked: impl Fn(&Plan, usize) -> bool) {
        let problem = self.problem;
        let plan = self.state.edit(task);
        let slowness = plan.places.iter().find(|place| place.core == to).map(|own| own.slowness);
        for &node in &problem.graphs[task].workers {
            if picked(plan, node) && problem.wcet(task, node, to) != BARRED {
                let place = &mut plan.places[node];
                place.core = to;
                place.slowness = slowness.unwrap_or(place.slowness);
            }
        }
    }

    fn swap_threads(&mut self, task: usize, core: usize) -> Option<()> {
        let to = self.other_core(core)?;
        let other = self.state.tenants[to].choose(self.random).copied();
        let other = other.filter(|&other| self.district.has_task[other]);
        if other == Some(task) {
            return None;
        }
        self.send(task, to, |plan, node| plan.places[node].core == core);
        self.send(other?, core, |plan, node| plan.places[node].core == to);
        Some(())
    }

    fn move_end_of_thread(&mut self, task: usize, node: usize) -> Option<()> {
        let plan = &self.state.plans[task];
        let core = plan.places[node].core;
        let position = plan.order.iter().position(|&other| other == node)?;
        let end =
            if self.random.random() { &plan.order[position..] } else { &plan.order[..=position] };
        let end: smallvec::SmallVec<[usize; 32]> =
            end.iter().copied().filter(|&other| plan.places[other].core == core).collect();
        let to = self.near_core(task, core)?;
        self.send(task, to, |_, other| end.contains(&other));
        Some(())
    }

    fn swap_nodes(&mut self, task: usize, node: usize) -> Option<()> {
        let other = *self.problem.graphs[task].workers.choose(self.random)?;
        let places = &self.state.plans[task].places;
        let [here, there] = [places[node], places[other]];
        let may_go = |node, core| self.problem.wcet(task, node, core) != BARRED;
        if here.core == there.core || !may_go(node, there.core) || !may_go(other, here.core) {
            return None;
        }
        let places = &mut self.state.edit(task).places;
        (places[node].core, places[node].slowness) = (there.core, there.slowness);
        (places[other].core, places[other].slowness) = (here.core, here.slowness);
        Some(())
    }

    fn change_slowness(&mut self, task: usize, core: usize) {
        let reach: f64 = self.random.random();
        let factor = 1.0 + 4.0 * reach * reach * reach;
        let factor = if self.random.random() { factor } else { 1.0 / factor };
        for place in self.state.edit(task).places.iter_mut().filter(|place| place.core == core) {
            place.slowness = (place.slowness * factor).clamp(0.01, 100.0);
        }
    }

    /// To anywhere between its last predecessor and its first successor.
    fn reorder(&mut self, task: usize, node: usize) -> Option<()> {
        let graph = &self.problem.graphs[task];
        let order = &self.state.plans[task].order;
        let is_among =
            |edges: &[(usize, i64)], other: usize| edges.iter().any(|edge| edge.0 == other);
        let from = order.iter().position(|&other| other == node)?;
        let first = order[..from].iter().rposition(|&other| is_among(&graph.inputs[node], other));
        let after = order[from..].iter().position(|&other| is_among(&graph.outputs[node], other));
        let range =
            first.map_or(0, |first| first + 1)..after.map_or(order.len(), |after| from + after);
        let to = self.random.random_range(range.start as u32..range.end as u32) as usize;
        let passed = &order[from.min(to)..=from.max(to)];
        let places = &self.state.plans[task].places;
        // Unless it passes a node of its own core, the layout stays as it is.
        let matters =
            passed.iter().any(|&other| other != node && places[other].core == places[node].core);
        let plan = if matters { self.state.edit(task) } else { &mut self.state.plans[task] };
        if to < from {
            plan.order[to..=from].rotate_right(1)
        } else {
            plan.order[from..=to].rotate_left(1)
        }
        Some(())
    }

    /// On its cores, or on one more or fewer.
    fn plan_anew(&mut self, task: usize) -> Option<()> {
        let mut cores: Vec<_> = self.state.layouts[task].lanes.iter().map(|own| own.core).collect();
        let picked = self.random.random_range(0..cores.len() as u32) as usize;
        let other = self.other_core(cores[picked])?;
        match self.random.random_range(0..3) {
            0 => cores.push(other),
            1 if cores.len() > 1 => _ = cores.swap_remove(picked),
            _ => {}
        }
        cores.sort_unstable();
        cores.dedup();
        list::schedule(
            self.problem,
            task,
            self.state.edit(task),
            &cores,
            &[other],
            0.5,
            self.random,
        );
        Some(())
    }

    /// Lets a node or a job that a chain passes end sooner, or later again.
    fn change_limit(&mut self, task: usize) -> Option<()> {
        let graph = &self.problem.graphs[task];
        let &(_, writer) = graph.stages.choose(self.random)?;
        let is_bound = |node: &usize| writer.is_none_or(|writer| writer == *node);
        let nodes = &self.state.layouts[task].nodes;
        let now = (0..nodes.len()).filter(is_bound).map(|node| nodes[node].window.due).max()?;
        let reach: f64 = self.random.random_range(-1.0..1.0);
        let limit = now + (now as f64 * reach * reach * reach) as i64 + reach.signum() as i64;
        let places = &mut self.state.edit(task).places;
        for node in (0..places.len()).filter(is_bound) {
            places[node].limit = limit.min(graph.limits[node]);
        }
        Some(())
    }
}
