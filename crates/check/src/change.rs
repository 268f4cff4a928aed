//! Other WCETs than the files give, to ask "what if".

use dagrta_formats::{Decimal, LoadedSet, Unit};
use dagrta_model::{NodeId, TaskSet, Ticks};
use dagrta_words::shortened;

use crate::{Error, Factor};

/// A change to WCETs. Products and times are rounded up to whole ticks.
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
        let changed = match self {
            Self::Scale(factor) => scaled(set, None, *factor),
            Self::ScaleTask(task, factor) => scaled(set, Some(find(task)?), *factor),
            Self::Wcet(task, id, wcet) | Self::WcetIn(task, id, wcet, _) => {
                let task = find(task)?;
                let mut nodes = set.tasks()[task].dag().nodes();
                let node = nodes.find(|node| loaded.node_ids()[task][node.index()] == *id);
                let wcet = loaded
                    .ticks_covering(*wcet, self.unit())
                    .map_err(|cause| self.refusal(cause))?;
                with_wcet(set, task, node.ok_or_else(|| missing("node", id))?, wcet)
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
        }
    }
}

pub(crate) type Changed = Result<TaskSet, dagrta_model::Error>;

/// Scales one task, or all.
pub(crate) fn scaled(set: &TaskSet, task: Option<usize>, factor: Factor) -> Changed {
    changed(set, task, &|_, wcet| factor.times(wcet))
}

pub(crate) fn with_wcet(set: &TaskSet, task: usize, node: NodeId, new: Ticks) -> Changed {
    changed(set, Some(task), &|other, wcet| if other == node { new } else { wcet })
}

pub(crate) fn with_overhead(set: &TaskSet, overhead: Ticks) -> Changed {
    changed(set, None, &|_, wcet| {
        if wcet == Ticks::ZERO {
            wcet
        } else {
            Ticks::new(wcet.get().saturating_add(overhead.get()))
        }
    })
}

fn changed(set: &TaskSet, only: Option<usize>, wcet: &dyn Fn(NodeId, Ticks) -> Ticks) -> Changed {
    let tasks = set.tasks().iter().enumerate().map(|(position, task)| {
        if only.is_some_and(|only| only != position) {
            return Ok(task.clone());
        }
        let dag = task.dag();
        dag.with_wcets(|node| wcet(node, dag.wcet(node))).map(|dag| task.with_dag(dag))
    });
    set.with_tasks(tasks.collect::<Result<_, _>>()?)
}
