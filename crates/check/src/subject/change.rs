//! Another set than the files give, to ask "what if".

use dagrta_formats::{Decimal, LoadedSet, Unit};
use dagrta_model::{Dag, NodeId, Section, Task, TaskSet, Ticks};
use dagrta_plumbing::shortened;

use crate::{Error, Factor};

/// A change to the set. Products and times are rounded up to whole ticks.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Change {
    /// Multiplies every WCET.
    Scale(Factor),
    /// Multiplies the WCETs of the task of this name.
    ScaleTask(String, Factor),
    /// Gives a task's node this WCET, in the unit of the results.
    Wcet(String, String, Decimal),
    /// The same, in a unit of its own.
    WcetIn(String, String, Decimal, Unit),
    /// Puts this task above the others of its given priority.
    Raise(String),
    /// Lets a task's node be preempted.
    Preemptive(String, String),
    /// Sets how long a node holds a lock.
    Hold {
        /// The task's name.
        task: String,
        /// The node's id.
        node: String,
        /// The lock's name.
        lock: String,
        /// With its unit, if that is not the one of the results.
        time: (Decimal, Option<Unit>),
    },
}

impl Change {
    pub(crate) fn apply(&self, set: &TaskSet, loaded: &LoadedSet) -> Result<TaskSet, Error> {
        let missing = |what: &str, name: &str| {
            Error::usage(format!("there is no {what} `{}`", shortened(name, 60)))
        };
        let find = |name: &str| {
            set.tasks()
                .iter()
                .position(|task| task.name() == name)
                .ok_or_else(|| missing("task", name))
        };
        let find_node = |task: &str, id: &str| {
            let task = find(task)?;
            let node = set.tasks()[task]
                .dag()
                .nodes()
                .find(|node| loaded.node_ids()[task][node.index()] == id);
            Ok::<_, Error>((task, node.ok_or_else(|| missing("node", id))?))
        };
        let ticks =
            |time, unit| loaded.ticks_covering(time, unit).map_err(|cause| self.refusal(cause));
        let changed = match self {
            Self::Scale(factor) => scaled(set, None, *factor),
            Self::ScaleTask(task, factor) => scaled(set, Some(find(task)?), *factor),
            Self::Wcet(task, id, wcet) | Self::WcetIn(task, id, wcet, _) => {
                let (task, node) = find_node(task, id)?;
                with_wcet(set, task, node, ticks(*wcet, self.unit())?)
            }
            Self::Raise(task) => {
                let task = find(task)?;
                if set.tasks()[task].priority().is_none() {
                    return Err(self.refusal("the task has no `priority`"));
                }
                raised(set, task)
            }
            Self::Preemptive(task, id) => {
                let (task, node) = find_node(task, id)?;
                if set.tasks()[task].dag().is_preemptive(node) {
                    return Err(self.refusal("the node does not say `preemptive: false`"));
                }
                made_preemptive(set, task, node)
            }
            Self::Hold { task, node, lock, time: (time, unit) } => {
                let (task, node) = find_node(task, node)?;
                let dag = set.tasks()[task].dag();
                let hold = ticks(*time, *unit)?;
                let section = dag
                    .sections()
                    .iter()
                    .position(|section| section.node == node && *section.lock == **lock);
                let section =
                    section.ok_or_else(|| self.refusal("the node does not take that lock"))?;
                if hold == Ticks::ZERO || hold > dag.wcet(node) {
                    return Err(self.refusal("a hold is above 0, and at most the node's WCET"));
                }
                with_hold(set, task, section, hold)
            }
        };
        changed.map_err(|cause| self.refusal(cause))
    }

    fn refusal(&self, cause: impl std::fmt::Display) -> Error {
        Error::usage(format!("with {}: {cause}", self.flags().join(" ")))
    }

    fn unit(&self) -> Option<Unit> {
        if let Self::WcetIn(.., unit) = *self { Some(unit) } else { None }
    }

    /// What was done, in words.
    pub(crate) fn sentence(&self) -> String {
        let [flags, last] = [self.flags().join(" "), self.flags().pop().unwrap_or_default()];
        let what = match self {
            Self::Scale(_) => format!("every WCET was multiplied by {last}"),
            Self::ScaleTask(task, _) => format!("the WCETs of `{task}` were multiplied by {last}"),
            Self::Wcet(task, node, _) | Self::WcetIn(task, node, ..) => {
                format!("node `{node}` of `{task}` was given the WCET {last}")
            }
            Self::Raise(task) => format!("`{task}` was put above the other tasks of its priority"),
            Self::Preemptive(task, node) => {
                format!("node `{node}` of `{task}` was made preemptive")
            }
            Self::Hold { task, node, lock, .. } => {
                format!("node `{node}` of `{task}` was made to hold `{lock}` for {last}")
            }
        };
        shortened(&format!("{what} ({flags})"), 400)
    }

    /// The arguments that make this change on the command line.
    pub(crate) fn flags(&self) -> Vec<String> {
        match self {
            Self::Scale(factor) => vec!["--scale".into(), factor.to_string()],
            Self::ScaleTask(task, factor) => {
                vec!["--scale-task".into(), task.clone(), factor.to_string()]
            }
            Self::Wcet(task, node, wcet) | Self::WcetIn(task, node, wcet, _) => {
                let time = format!("{wcet}{}", self.unit().map_or("", Unit::symbol));
                vec!["--wcet".into(), task.clone(), node.clone(), time]
            }
            Self::Raise(task) => vec!["--raise".into(), task.clone()],
            Self::Preemptive(task, node) => vec!["--preemptive".into(), task.clone(), node.clone()],
            Self::Hold { task, node, lock, time: (time, unit) } => {
                let time = format!("{time}{}", unit.map_or("", Unit::symbol));
                vec!["--hold".into(), task.clone(), node.clone(), lock.clone(), time]
            }
        }
    }
}

pub(crate) type Changed = Result<TaskSet, dagrta_model::Error>;

/// Scales one task, or all. Its holds grow with it, but shrink only as far as they must to stay within their WCETs.
pub(crate) fn scaled(set: &TaskSet, task: Option<usize>, factor: Factor) -> Changed {
    with_dags(set, task, &|dag| {
        let mut holds =
            dag.sections().iter().map(|section| factor.max(Factor::ONE).times(section.hold));
        dag.with_changed_wcets(|_, _, wcet| factor.times(wcet))?
            .with_holds(|section| holds.next().unwrap_or(section.hold))
    })
}

/// For the request at this position among the task's, and any other of that node for that lock.
pub(crate) fn with_hold(set: &TaskSet, task: usize, section: usize, hold: Ticks) -> Changed {
    with_dags(set, Some(task), &|dag| {
        let Section { node, lock, .. } = &dag.sections()[section];
        dag.clone().with_holds(|other| {
            if other.node == *node && other.lock == *lock { hold } else { other.hold }
        })
    })
}

pub(crate) fn made_preemptive(set: &TaskSet, task: usize, node: NodeId) -> Changed {
    with_dags(set, Some(task), &|dag| {
        Ok(dag.clone().with_non_preemptive(|other| other != node && !dag.is_preemptive(other)))
    })
}

/// The others of the task's priority, and all below them, move down by one.
pub(crate) fn raised(set: &TaskSet, raised: usize) -> Changed {
    let level = set.tasks()[raised].priority();
    let moved = |(position, task): (usize, &Task)| match task.priority() {
        Some(priority) if position != raised && Some(priority) >= level => {
            task.clone().with_priority(priority.saturating_add(1))
        }
        _ => task.clone(),
    };
    set.with_tasks(set.tasks().iter().enumerate().map(moved).collect())
}

pub(crate) fn with_wcet(set: &TaskSet, task: usize, node: NodeId, new: Ticks) -> Changed {
    changed(set, Some(task), &|other, wcet| if other == node { new } else { wcet })
}

fn changed(set: &TaskSet, only: Option<usize>, wcet: &dyn Fn(NodeId, Ticks) -> Ticks) -> Changed {
    with_dags(set, only, &|dag| dag.with_wcets(|node| wcet(node, dag.wcet(node))))
}

fn with_dags(
    set: &TaskSet,
    only: Option<usize>,
    change: &dyn Fn(&Dag) -> Result<Dag, dagrta_model::Error>,
) -> Changed {
    let tasks = set.tasks().iter().enumerate().map(|(position, task)| {
        if only.is_some_and(|only| only != position) {
            return Ok(task.clone());
        }
        change(task.dag()).map(|dag| task.with_dag(dag))
    });
    set.with_tasks(tasks.collect::<Result<_, _>>()?)
}
