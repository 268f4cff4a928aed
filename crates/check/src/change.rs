//! Other WCETs than the files give, to ask "what if".

use dagrta_formats::{Decimal, LoadedSet};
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
            Self::Wcet(task, id, wcet) => {
                let task = find(task)?;
                let mut nodes = set.tasks()[task].dag().nodes();
                let node = nodes.find(|node| loaded.node_ids()[task][node.index()] == *id);
                let wcet = loaded.tick().ticks_covering(*wcet).unwrap_or(Ticks::new(u64::MAX));
                with_wcet(set, task, node.ok_or_else(|| missing("node", id))?, wcet)
            }
        };
        changed.map_err(|cause| Error::usage(format!("with {}: {cause}", self.flags().join(" "))))
    }

    /// The arguments that make this change on the command line.
    pub(crate) fn flags(&self) -> Vec<String> {
        match self {
            Self::Scale(factor) => vec!["--scale".into(), factor.to_string()],
            Self::ScaleTask(task, factor) => {
                vec!["--scale-task".into(), task.clone(), factor.to_string()]
            }
            Self::Wcet(task, node, wcet) => {
                vec!["--wcet".into(), task.clone(), node.clone(), wcet.to_string()]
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

fn changed(set: &TaskSet, only: Option<usize>, wcet: &dyn Fn(NodeId, Ticks) -> Ticks) -> Changed {
    let tasks = set.tasks().iter().enumerate().map(|(position, task)| {
        if only.is_some_and(|only| only != position) {
            return Ok(task.clone());
        }
        let dag = task.dag();
        dag.with_wcets(|node| wcet(node, dag.wcet(node))).map(|dag| task.with_dag(dag))
    });
    TaskSet::new(tasks.collect::<Result<_, _>>()?)
}
