//! The fewest processors on which a cluster is proved. Each answer is kept.

use std::ops::RangeInclusive;

use dagrta_model::{Processors, Task, limits::MAX_PROCESSORS};

use rustc_hash::FxHashMap;

use super::test_on;
use super::tops::Tops;
use crate::workload::Sums;
use crate::{Error, Priority, System, Test};

/// What it costs to set up a test, for each node.
const STEPS_PER_NODE: u64 = 8;

/// A larger cluster is tried only in `slack` order, unless it has one processor.
const MAX_TASKS_FOR_ORDER_SEARCH: usize = 5;

/// The search takes it that more processors never hurt. `enough` has itself passed.
#[derive(Clone, Copy)]
struct Known {
    too_few: u32,
    enough: u32,
}

pub(super) struct Needs<'a> {
    system: &'a System<'a>,
    global: &'a dyn Test,
    priority: Priority,
    /// Only for a set that the test takes as it is.
    tops: Option<Tops<'a>>,
    /// By task.
    utilizations: Vec<f64>,
    /// By task, or empty while they are being found.
    alone: Vec<u32>,
    /// By a cluster's tasks, sorted.
    known: FxHashMap<Vec<usize>, Known>,
}

impl<'a> Needs<'a> {
    /// `None` if some task has no bound even with all processors to itself.
    pub(super) fn new(
        system: &'a System<'a>,
        global: &'a dyn Test,
        tops: Tops<'a>,
        priority: Priority,
    ) -> Result<Option<Self>, Error> {
        let set = system.set();
        let tops = (system.is_plain_in(priority) && !set.has_long_deadlines()).then_some(tops);
        let utilizations = set.tasks().iter().map(Task::utilization).collect();
        let mut needs = Self {
            system,
            global,
            priority,
            tops,
            utilizations,
            alone: Vec::new(),
            known: FxHashMap::default(),
        };
        let alone = (0..system.profiles.len())
            .map(|task| needs.fewest(&[task], 1, 1..=system.processors().get()));
        let alone: Option<Vec<u32>> = alone.collect::<Result<_, _>>()?;
        Ok(alone.map(|alone| Self { alone, ..needs }))
    }

    fn utilization(&self, tasks: &[usize]) -> f64 {
        tasks.iter().map(|&task| self.utilizations[task]).sum()
    }

    /// No fewer are worth a test.
    pub(super) fn least(&self, tasks: &[usize]) -> u32 {
        let by_load = (self.utilization(tasks) - 1e-9).ceil() as u32;
        tasks.iter().map(|&task| self.alone.get(task).copied().unwrap_or(1)).fold(by_load, u32::max)
    }

    pub(super) fn alone(&self, task: usize) -> u32 {
        self.alone[task]
    }

    /// Among `counts`, starting from a `guess`.
    pub(super) fn fewest(
        &mut self,
        tasks: &[usize],
        guess: u32,
        counts: RangeInclusive<u32>,
    ) -> Result<Option<u32>, Error> {
        let least = self.least(tasks).max(*counts.start());
        let most = MAX_PROCESSORS.min(*counts.end());
        let mut known =
            self.known.get(tasks).copied().unwrap_or(Known { too_few: 0, enough: u32::MAX });
        let mut count = guess;
        let mut stride = 1;
        loop {
            let first = least.max(known.too_few + 1);
            let last = most.min(known.enough - 1);
            if first > last {
                return Ok((known.enough <= most).then_some(known.enough));
            }
            count = count.clamp(first, last);
            if self.fits(tasks, Processors::new(count)?)? {
                known.enough = count;
                count = count.saturating_sub(stride).max(known.too_few.midpoint(count));
            } else {
                known.too_few = count;
                count = (count + stride).min(known.enough.midpoint(count));
            }
            stride = (2 * stride).min(most);
            self.known.insert(tasks.to_vec(), known);
        }
    }

    fn fits(&self, tasks: &[usize], processors: Processors) -> Result<bool, Error> {
        let nodes: usize =
            tasks.iter().map(|&task| self.system.set().tasks()[task].dag().node_count()).sum();
        self.system.budget().count(STEPS_PER_NODE * nodes as u64);
        // The verdict's own search for an order tries this one too.
        let is_costly = self.priority == Priority::Search
            && processors.get() > 1
            && tasks.len() > MAX_TASKS_FOR_ORDER_SEARCH;
        let priority = if is_costly { Priority::Slack } else { self.priority };
        let test = test_on(processors, self.global);
        let is_usual = (2..=self.system.processors().get()).contains(&processors.get())
            && Sums::for_tasks(tasks.len()).is_none();
        let fits = match self.tops.as_ref().filter(|_| is_usual) {
            Some(tops) => tops.accepts(tasks, processors, priority),
            None => {
                self.system.with_part(tasks, processors, |cluster| cluster.accepts(test, priority))
            }
        };
        match fits {
            Err(Error::Overflow(_) | Error::OutOfSteps) => Ok(false),
            fits => fits,
        }
    }
}
