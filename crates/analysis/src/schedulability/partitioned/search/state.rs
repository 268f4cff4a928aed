//! One mapping, with what it lacks. A move is tried on it, and kept or taken back.

use dagrta_model::{Stage, Step, Thread, Ticks};
use smallvec::SmallVec;

use super::lack::{self, Resident};
use super::layout::{Layout, NONE, Plan};
use super::problem::Problem;
use crate::arithmetic::Time;
use crate::latency;

/// More than any lack that matters, and small enough to add up over all cores and tasks.
pub(super) const MOST_LACK: i64 = 1 << 48;
/// For each path of a chain whose tasks have offsets.
const WAITS: i64 = 200;

#[derive(Clone)]
pub(super) struct State {
    /// By task.
    pub plans: Vec<Plan>,
    pub layouts: Vec<Layout>,
    /// By core, the tasks that have a thread there.
    pub tenants: Vec<Vec<usize>>,
    /// By core.
    pub lacks: Vec<i64>,
    loads: Vec<f64>,
    /// By chain.
    pub lateness: Vec<i64>,
    /// Over all cores, layouts and chains.
    pub lack: i64,
    pub threads: i64,
    /// The tasks that the present move has changed. `saved` has their plans and layouts from before.
    changed: Vec<usize>,
    saved: Vec<(Plan, Layout)>,
    /// Each core and chain that the move bears on, with its new lack.
    touched: Vec<(usize, i64)>,
    late: Vec<(usize, i64)>,
    /// Each core whose load it changes, and by how much.
    shifts: Vec<(usize, f64)>,
    last_on: Vec<usize>,
}

impl State {
    pub(super) fn new(problem: &Problem, plans: Vec<Plan>) -> Self {
        let cores = problem.pool_of.len();
        let mut state = Self {
            layouts: vec![Layout::default(); plans.len()],
            plans,
            tenants: vec![Vec::new(); cores],
            lacks: vec![0; cores],
            loads: vec![0.0; cores],
            shifts: Vec::new(),
            lateness: vec![0; problem.chains.len()],
            lack: 0,
            threads: 0,
            changed: Vec::new(),
            saved: Vec::new(),
            touched: Vec::new(),
            late: Vec::new(),
            last_on: vec![NONE; cores],
        };
        (0..state.plans.len()).for_each(|task| _ = state.edit(task));
        state.force(problem);
        state
    }

    /// The task's plan, to be changed by the present move.
    pub(super) fn edit(&mut self, task: usize) -> &mut Plan {
        if !self.changed.contains(&task) {
            if self.saved.len() == self.changed.len() {
                self.saved.push(Default::default());
            }
            let saved = &mut self.saved[self.changed.len()].0;
            saved.order.clone_from(&self.plans[task].order);
            saved.places.clone_from(&self.plans[task].places);
            self.changed.push(task);
        }
        &mut self.plans[task]
    }

    pub(super) fn is_edited(&self) -> bool {
        !self.changed.is_empty()
    }

    /// Ends the present move. It is kept if it adds at most `tolerance`, where each thread counts as `price` ticks.
    pub(super) fn settle(&mut self, problem: &Problem, tolerance: i64, price: f64) {
        if self.overloads(problem) {
            for (&task, (plan, _)) in self.changed.iter().zip(&mut self.saved) {
                std::mem::swap(&mut self.plans[task], plan);
            }
            return self.changed.clear();
        }
        self.weigh(problem, tolerance, price);
    }

    /// Ends the present move, and keeps it.
    pub(super) fn force(&mut self, problem: &Problem) {
        self.weigh(problem, i64::MAX / 2, 0.0);
    }

    fn weigh(&mut self, problem: &Problem, tolerance: i64, price: f64) {
        self.add_spinners(problem);
        let (mut gain, mut threads) = (0, 0);
        self.touched.clear();
        for (&task, (plan, old)) in self.changed.iter().zip(&mut self.saved) {
            let new = &mut self.layouts[task];
            std::mem::swap(new, old);
            let spins = !problem.graphs[task].requests.is_empty();
            if spins || !new.follow((plan, old), &self.plans[task], problem) {
                new.lay_out(problem, &self.plans, task, &mut self.last_on);
            }
            gain += old.lack - new.lack;
            threads += new.lanes.len() as i64 - old.lanes.len() as i64;
            for (own, other) in [(&*new, &*old), (old, new)] {
                for lane in &own.lanes {
                    let is_known = self.touched.iter().any(|&(core, _)| core == lane.core);
                    if !is_known && !own.shares(lane, other) {
                        self.touched.push((lane.core, 0));
                        gain += self.lacks[lane.core];
                    }
                }
            }
        }
        gain += self.time_chains(problem);
        let room = tolerance + gain - (threads as f64 * price) as i64;
        match self.test_cores(problem, room) {
            Some(lack) => self.keep(problem, lack - gain, threads),
            None => {
                for (&task, (plan, layout)) in self.changed.iter().zip(&mut self.saved) {
                    std::mem::swap(&mut self.plans[task], plan);
                    std::mem::swap(&mut self.layouts[task], layout);
                }
            }
        }
        self.changed.clear();
    }

    /// Whether the move adds to a core that then has more work than time. That needs no layout to be seen.
    fn overloads(&mut self, problem: &Problem) -> bool {
        self.shifts.clear();
        for (&task, (old, _)) in self.changed.iter().zip(&self.saved) {
            let share = 1.0 / problem.graphs[task].period as f64;
            for (node, (new, old)) in self.plans[task].places.iter().zip(&old.places).enumerate() {
                if new.core == old.core {
                    continue;
                }
                for (core, sign) in [(new.core, share), (old.core, -share)] {
                    let load = sign * problem.wcet(task, node, core) as f64;
                    match self.shifts.iter_mut().find(|shift| shift.0 == core) {
                        Some(shift) => shift.1 += load,
                        None => self.shifts.push((core, load)),
                    }
                }
            }
        }
        // While some core is overloaded, the load must be free to pass through others.
        let is_over = |load: f64| load > 1.0 + 1e-9;
        self.shifts.iter().any(|&(core, more)| more > 0.0 && is_over(self.loads[core] + more))
            && !self.shifts.iter().any(|&(core, _)| is_over(self.loads[core]))
    }

    /// A request that changes its core changes how long the others for its lock spin.
    fn add_spinners(&mut self, problem: &Problem) {
        for position in 0..self.changed.len() {
            let task = self.changed[position];
            for request in &problem.graphs[task].requests {
                let core = |plan: &Plan| plan.places[request.node].core;
                if core(&self.plans[task]) != core(&self.saved[position].0) {
                    problem.users[request.lock].iter().for_each(|&(user, _)| _ = self.edit(user));
                }
            }
        }
    }

    /// Returns the lateness that the move has taken away. Due times stand in for the bounds, which are no later.
    fn time_chains(&mut self, problem: &Problem) -> i64 {
        self.late.clear();
        let mut gain = 0;
        for &(position, _) in self.changed.iter().flat_map(|&task| &problem.graphs[task].stages) {
            if self.late.iter().any(|&(chain, _)| chain == position) {
                continue;
            }
            let written = |stage: &Stage, _: Option<&Stage>| {
                let nodes = &self.layouts[stage.task].nodes;
                let of_job = || nodes.iter().map(|own| own.window.due).max();
                let of_node = stage.writer.and_then(|node| nodes.get(node.index()));
                of_node.map(|own| own.window.due).or_else(of_job).map(|due| Time(due).ticks())
            };
            let chain = problem.chains[position];
            let latencies = chain.paths.iter().filter_map(|path| {
                latency::along(problem.tasks, path, &written, &mut WAITS.clone()).ok().flatten()
            });
            let latency = latencies.map(|latency| latency.total).max().unwrap_or_default();
            let lateness = latency.get().saturating_sub(chain.deadline.map_or(0, Ticks::get));
            let lateness = lateness.min(MOST_LACK as u64) as i64;
            self.late.push((position, lateness));
            gain += self.lateness[position] - lateness;
        }
        gain
    }

    /// The lack of the cores that the move has touched, unless it is above `room`.
    fn test_cores(&mut self, problem: &Problem, room: i64) -> Option<i64> {
        let mut total = 0;
        for position in 0..self.touched.len() {
            let allowed = Some(room - total).filter(|&allowed| allowed >= 0)?.min(MOST_LACK);
            let mut residents = self.residents(problem, self.touched[position].0);
            let lack = if problem.is_edf {
                lack::under_edf(&residents, problem.has_sections, allowed)
            } else {
                lack::under_fixed_priority(&mut residents, allowed)
            };
            drop(residents);
            self.touched[position].1 = lack.min(MOST_LACK);
            total += lack.min(MOST_LACK);
        }
        (total <= room).then_some(total)
    }

    fn residents(&self, problem: &Problem, core: usize) -> SmallVec<[Resident<'_>; 8]> {
        let mut residents = SmallVec::new();
        let stayers = self.tenants[core].iter().filter(|task| !self.changed.contains(task));
        for &task in stayers.chain(&self.changed) {
            let layout = &self.layouts[task];
            for (number, lane) in layout.lanes.iter().enumerate() {
                if lane.core == core {
                    residents
                        .push((layout.load(lane, problem.graphs[task].period), (task, number)));
                }
            }
        }
        residents
    }

    fn keep(&mut self, problem: &Problem, more_lack: i64, more_threads: i64) {
        self.lack += more_lack;
        self.threads += more_threads;
        for &(core, lack) in &self.touched {
            self.lacks[core] = lack;
            let loads = self.residents(problem, core).into_iter();
            self.loads[core] = loads.map(|(load, _)| load.work as f64 / load.period as f64).sum();
            let is_here =
                |&task: &usize| self.layouts[task].lanes.iter().any(|own| own.core == core);
            self.tenants[core].retain(|task| !self.changed.contains(task));
            self.tenants[core].extend(self.changed.iter().copied().filter(is_here));
        }
        self.late.iter().for_each(|&(chain, lateness)| self.lateness[chain] = lateness);
    }

    /// By task. A task that came with threads keeps all of them but their priorities.
    pub(super) fn threads(&self, problem: &Problem) -> Vec<Vec<Thread>> {
        let of_task = |(task, layout): (usize, &Layout)| {
            let nodes: Vec<_> = problem.tasks[task].dag().nodes().collect();
            let thread = |core| Thread { core: core as u32, priority: None, steps: Vec::new() };
            let mut threads: Vec<_> = layout.lanes.iter().map(|lane| thread(lane.core)).collect();
            for &node in &self.plans[task].order {
                let own = &layout.nodes[node];
                // Only a layout that lacks time reaches the limit.
                let [release, due] = [own.window.release, own.window.due]
                    .map(|time| Time(time).ticks().min(dagrta_model::limits::MAX_TIME));
                if let Some(thread) = threads.get_mut(own.lane) {
                    thread.steps.push(Step { node: nodes[node], release, due });
                }
            }
            threads
        };
        let mut threads: Vec<_> = self.layouts.iter().enumerate().map(of_task).collect();
        for core in (0..self.tenants.len()).filter(|_| !problem.is_edf) {
            let mut residents = self.residents(problem, core);
            lack::under_fixed_priority(&mut residents, MOST_LACK);
            for (priority, &(_, (task, lane))) in (0..).zip(&residents) {
                threads[task][lane].priority = Some(priority);
            }
        }
        threads
    }
}
