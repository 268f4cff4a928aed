//! `partitioned` and `partitioned-edf`: threads that keep to one core each, and wait only for timers.
//!
//! **Assume** that the system runs the threads as shown, and that each lock is a spin lock.
//!
//! **Sources:** this project. Windows for nodes are from Saifullah et al. (2014), Jiang et al. (2016),
//! Zahaf et al. (2020) and Cucinotta et al. (2023). The curves are those of Tindell (1994) and of
//! Palencia and González Harbour (1998), and the lock is that of Gai et al. (2001).
//!
//! The search is not trusted. Its threads go through the same check as those of a file, which alone
//! gives the verdict. `docs/appendix/threads.md` has the argument.

mod check;
mod cores;
mod load;
mod rules;
mod search;
#[cfg(test)]
mod tests;

use dagrta_model::{Arrangement, Processors, Scheduler, Slot, Step, Task, Thread, Ticks, Urgency};

pub use self::rules::Breach;
pub use self::search::{MAX_MAPPED_NODES, MAX_MAPPED_NODES_IN_A_DAG, MapSearch};
use super::baselines::federated::BY_LIST_SCHEDULE;
use crate::witness::Checker;
use crate::{
    About, Cause, DeadlineModel, Error, Feature, MachineModel, Priority, System, Test, Verdict,
};

pub(crate) struct Partitioned {
    label: &'static str,
    scheduler: Scheduler,
}

pub(crate) static BY_PRIORITY: Partitioned =
    Partitioned { label: "Partitioned", scheduler: Scheduler::Partitioned };
pub(crate) static BY_DUE_TIME: Partitioned =
    Partitioned { label: "Partitioned, EDF", scheduler: Scheduler::PartitionedEdf };

impl Test for Partitioned {
    fn about(&self) -> About<'_> {
        About {
            machines: MachineModel::Any,
            covers_sharing: true,
            is_costly: true,
            checker: Some(Checker::Threads),
            ..About::proof(self.scheduler.name(), self.label, self.scheduler, DeadlineModel::Any)
        }
    }

    fn run(&self, system: &System, _: Priority) -> Result<Verdict, Error> {
        if let Some((task, feature)) = first_uncovered(system) {
            return Ok(Verdict::uncovered(task, feature));
        }
        let tasks = system.set().tasks();
        if system.set().is_mapped() {
            return self.verdict_on(system, tasks.iter().map(|own| own.threads().into()).collect());
        }
        let pools = system.pools();
        for (position, task) in tasks.iter().enumerate() {
            if !task.threads().is_empty()
                && let Some(breach) = rules::misplaced(task, &pools)
            {
                return Ok(Verdict::failed(Some(position), Cause::Threads(breach)));
            }
        }
        let problem = search::Problem::new(system, self.is_edf());
        if let Some(verdict) = problem.hopeless() {
            return Ok(verdict);
        }
        // A short search leaves more slack than a stored schedule, so it comes first.
        let stored = self.stored_schedules(system)?;
        let found = problem.search(system.budget(), stored.is_some())?;
        let mut verdict = self.verdict_on(system, found.threads)?;
        if !verdict.is_schedulable && !found.lacks.is_empty() {
            verdict.cause = Some(Cause::NoMapping(found.lacks));
            verdict.failing_task = None;
        }
        match stored.filter(|_| !verdict.is_schedulable) {
            Some(threads) => self.verdict_on(system, threads),
            None => Ok(verdict),
        }
    }

    fn fewest_processors(
        &self,
        system: &System,
        priority: Priority,
    ) -> Result<Option<Processors>, Error> {
        // Once each node has had a core of its own, more cannot help a search.
        let is_fixed = system.set().has_threads() || system.pools().len() > 1;
        let too_many = if is_fixed { usize::MAX } else { 2 * node_count(system) };
        system.bisect_processors(0, &|system| {
            Ok((system.processors().get() as usize) < too_many && system.accepts(self, priority)?)
        })
    }
}

impl Partitioned {
    fn is_edf(&self) -> bool {
        self.scheduler.urgency() == Urgency::StepDue
    }

    fn verdict_on(&self, system: &System, threads: Vec<Vec<Thread>>) -> Result<Verdict, Error> {
        let arrangement = Arrangement { threads, ..Arrangement::default() };
        let set = arrangement.apply(system.set(), system.processors())?;
        let verdict = system.beside(&set, |mapped| check::verdict(mapped, self.is_edf()))?;
        Ok(Verdict { arrangement, ..verdict })
    }

    /// The schedules of `federated-list` as threads, if that proves the set with no light task.
    fn stored_schedules(&self, system: &System) -> Result<Option<Vec<Vec<Thread>>>, Error> {
        let tasks = system.set().tasks();
        let is_light = |task: &Task| task.dag().work() <= task.deadline().min(task.period());
        if tasks.iter().any(is_light) || system.set().has_threads() {
            return Ok(None);
        }
        let verdict =
            system.beside(system.set(), |same| same.test(&BY_LIST_SCHEDULE, Priority::Dm))?;
        let Arrangement { processors, schedules, .. } = &verdict.arrangement;
        let threads_of = |task: usize| {
            let thread = |core: u32| {
                let is_here = |slot: &&Slot| processors[task].start + slot.processor == core;
                let step = |&Slot { node, start, .. }: &Slot| {
                    let due = Ticks::new(start.get() + tasks[task].dag().wcet(node).get());
                    Step { node, release: start, due }
                };
                let steps: Vec<_> = schedules[task].iter().filter(is_here).map(step).collect();
                let priority = (!self.is_edf()).then_some(0);
                (!steps.is_empty()).then_some(Thread { core, priority, steps })
            };
            processors[task].clone().filter_map(thread).collect()
        };
        let has_all = verdict.is_schedulable && schedules.len() == tasks.len();
        Ok(has_all.then(|| (0..tasks.len()).map(threads_of).collect()))
    }
}

fn node_count(system: &System) -> usize {
    system.set().tasks().iter().map(|task| task.dag().node_count()).sum()
}

fn first_uncovered(system: &System) -> Option<(Option<usize>, Feature)> {
    let set = system.set();
    let (has_threads, is_searched) = (set.has_threads(), !set.is_mapped());
    let uncovered = |task: &Task| {
        let dag = task.dag();
        if task.blocking() > Ticks::ZERO {
            Some(Feature::Blocking)
        } else if has_threads && dag.has_mutexes() {
            Some(Feature::Mutexes)
        } else {
            (is_searched && dag.node_count() > MAX_MAPPED_NODES_IN_A_DAG).then_some(Feature::Size)
        }
    };
    let mut tasks = set.tasks().iter().enumerate();
    let of_task = tasks.find_map(|(position, task)| Some((Some(position), uncovered(task)?)));
    let is_too_large = is_searched && node_count(system) > MAX_MAPPED_NODES;
    of_task.or(is_too_large.then_some((None, Feature::Size)))
}
