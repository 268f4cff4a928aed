//! A task set with what its files said beyond the model: node ids and the unit of time.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use dagrta_model::TaskSet;

use crate::draft::Draft;
use crate::scale::{choose_tick, to_task};
use crate::{Error, ErrorKind, Options, Tick, Warning};

/// A task set, its node ids, its tick, and the warnings from reading it.
#[derive(Clone, Debug)]
pub struct LoadedSet {
    set: TaskSet,
    tick: Tick,
    node_ids: Vec<Vec<String>>,
    warnings: Vec<Warning>,
    files: Vec<PathBuf>,
}

impl LoadedSet {
    pub(crate) fn new(
        mut drafts: Vec<Draft>,
        mut warnings: Vec<Warning>,
        files: Vec<PathBuf>,
        options: &Options,
    ) -> Result<Self, Error> {
        make_names_distinct(&mut drafts);
        if options.period.is_some() && !drafts.iter().any(|draft| draft.took_period_option) {
            warnings.push(Warning("--period was not used: every task has its own".into()));
        }
        let tick = options.tick.unwrap_or_else(|| choose_tick(&drafts));
        let (mut tasks, mut node_ids) = (Vec::new(), Vec::new());
        for mut draft in drafts {
            tasks.push(to_task(&mut draft, tick)?);
            let about_task =
                |what| Warning::about_file(&draft.path, format!("task `{}` {what}", draft.name));
            warnings.extend(draft.warnings.iter().map(about_task));
            node_ids.push(draft.timed.ids);
        }
        let set = TaskSet::new(tasks).map_err(|cause| Error::new(ErrorKind::Limit, cause))?;
        Ok(Self { set, tick, node_ids, warnings, files })
    }

    /// The tasks in input order, with distinct names and times in ticks.
    pub fn set(&self) -> &TaskSet {
        &self.set
    }

    /// The length of a tick in the files' unit.
    pub fn tick(&self) -> Tick {
        self.tick
    }

    /// For each task, its nodes' ids by [`NodeId::index`](dagrta_model::NodeId::index).
    pub fn node_ids(&self) -> &[Vec<String>] {
        &self.node_ids
    }

    /// What lay outside the model, and what was done about it. Show these to the user.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Every file that was read.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }
}

/// Numbers the nodes from 0, and takes a tick as the unit.
impl From<TaskSet> for LoadedSet {
    fn from(set: TaskSet) -> Self {
        let ids = |count: usize| (0..count).map(|index| index.to_string()).collect();
        let node_ids = set.tasks().iter().map(|task| ids(task.dag().node_count())).collect();
        Self { set, tick: Tick::ONE, node_ids, warnings: Vec::new(), files: Vec::new() }
    }
}

/// Results name tasks, so a second `a` becomes `a_2`.
fn make_names_distinct(drafts: &mut [Draft]) {
    let mut taken: HashSet<String> = drafts.iter().map(|draft| draft.name.clone()).collect();
    let mut last_number = HashMap::new();
    for draft in drafts {
        let number = last_number.entry(draft.name.clone()).or_insert(0);
        *number += 1;
        if *number > 1 {
            while !taken.insert(format!("{}_{number}", draft.name)) {
                *number += 1;
            }
            draft.name = format!("{}_{number}", draft.name);
        }
    }
}
