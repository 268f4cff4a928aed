//! The work that is added to every node. No cut in a WCET makes it smaller.

use dagrta_formats::LoadedSet;
use dagrta_model::{NodeId, Task, TaskSet, Ticks};

use crate::subject::change::Changed;

#[derive(Clone, Debug, Default)]
pub(crate) enum Overhead {
    #[default]
    None,
    /// By the flag.
    Uniform(Ticks),
    /// By task and node, as the files state it.
    Stated(Vec<Vec<Ticks>>),
}

impl Overhead {
    pub(crate) fn stated_in(loaded: &LoadedSet) -> Self {
        let of_task = |(position, task): (usize, &Task)| {
            task.dag().nodes().map(|node| loaded.overhead(position, node)).collect()
        };
        match loaded.has_overheads() {
            true => Self::Stated(loaded.set().tasks().iter().enumerate().map(of_task).collect()),
            false => Self::None,
        }
    }

    pub(crate) fn largest(&self) -> Ticks {
        match self {
            Self::None => Ticks::ZERO,
            Self::Uniform(time) => *time,
            Self::Stated(times) => times.iter().flatten().copied().max().unwrap_or_default(),
        }
    }

    pub(crate) fn added_to(&self, set: TaskSet, loaded: &LoadedSet) -> Changed {
        self.applied(set, loaded, u64::saturating_add)
    }

    pub(crate) fn taken_from(&self, set: TaskSet, loaded: &LoadedSet) -> Changed {
        self.applied(set, loaded, u64::saturating_sub)
    }

    fn applied(&self, set: TaskSet, loaded: &LoadedSet, change: fn(u64, u64) -> u64) -> Changed {
        let of = |task: usize, node: NodeId| match self {
            Self::Stated(times) => times[task][node.index()],
            _ => self.largest(),
        };
        let changed = |(position, task): (usize, &Task)| {
            let wcet = |node, pool, wcet: Ticks| match wcet {
                Ticks::ZERO => Ticks::ZERO,
                _ => Ticks::new(change(
                    wcet.get(),
                    loaded.at_speed_of(pool, of(position, node)).get(),
                )),
            };
            task.dag().with_changed_wcets(wcet).map(|dag| task.with_dag(dag))
        };
        match self {
            Self::None => Ok(set),
            _ => set
                .with_tasks(set.tasks().iter().enumerate().map(changed).collect::<Result<_, _>>()?),
        }
    }
}
