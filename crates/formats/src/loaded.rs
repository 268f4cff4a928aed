//! A task set with what its files said beyond the model: node ids and the unit of time.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use dagrta_model::{TaskSet, Ticks};

use crate::draft::Draft;
use crate::scale::{Timed, choose_tick, common_unit, flag_in};
use crate::{Decimal, Error, ErrorKind, Options, TickLength, Unit, Warning, pools, summary};

/// A task set, its node ids, its tick, and the warnings from reading it.
#[derive(Clone, Debug)]
pub struct LoadedSet {
    set: TaskSet,
    tick: TickLength,
    unit: Option<Unit>,
    node_ids: Vec<Vec<String>>,
    warnings: Vec<Warning>,
    assumptions: Vec<String>,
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
        if options.period.is_some() && drafts.iter().all(|draft| !draft.stated.periods.is_empty()) {
            warnings.push(Warning::new("--period was not used: every task has its own").harmless());
        }
        let pools = pools::of_set(&drafts, options, &mut warnings)?;
        let unit = common_unit(&drafts)?;
        let period =
            options.period.map(|period| flag_in(unit, "--period", period, options.period_unit));
        let period = period.transpose()?;
        let mut timed: Vec<Timed> = drafts
            .into_iter()
            .map(|draft| Timed::new(draft, unit, period, options))
            .collect::<Result<_, _>>()?;
        let tick = choose_tick(&timed, unit, options)?;
        let task = |timed: &mut Timed| {
            let homes = pools::of_nodes(&mut timed.draft, &pools, options.is_pinned)?;
            timed.round_to(tick, &homes)
        };
        let tasks = timed.iter_mut().map(task).collect::<Result<_, _>>()?;
        let set =
            TaskSet::on_pools(tasks, pools).map_err(|cause| Error::new(ErrorKind::Limit, cause))?;
        let drafts: Vec<_> = timed.iter().map(|timed| &timed.draft).collect();
        warnings.extend(summary::warnings(&drafts));
        let mut assumptions = summary::assumptions(&drafts);
        let mut stated = HashSet::new();
        assumptions.extend(
            drafts
                .iter()
                .flat_map(|draft| &draft.machine.assumed)
                .filter(|&text| stated.insert(text))
                .cloned(),
        );
        assumptions.extend(
            warnings
                .iter()
                .filter(|warning| warning.bears_on_verdict)
                .map(|warning| warning.what().to_owned()),
        );
        let node_ids = timed.into_iter().map(|timed| timed.draft.ids).collect();
        Ok(Self { set, tick, unit, node_ids, warnings, assumptions, files })
    }

    /// The unit of the tick, and so of all results, if the files or the options name any.
    pub fn unit(&self) -> Option<Unit> {
        self.unit
    }

    /// A WCET as ticks, rounded up. Without a `unit` of its own, it is in that of the results.
    pub fn ticks_covering(&self, time: Decimal, unit: Option<Unit>) -> Result<Ticks, Error> {
        let time = flag_in(self.unit, "the time", time, unit)?;
        self.tick
            .ticks_covering(time)
            .ok_or_else(|| Error::new(ErrorKind::Limit, "the time is too large"))
    }

    /// A time as the files would write it: with its unit, if it has one.
    pub(crate) fn written(&self, time: Ticks) -> String {
        self.tick.format(time) + self.unit.map_or("", Unit::symbol)
    }

    /// The tasks in input order, with distinct names and times in ticks.
    pub fn set(&self) -> &TaskSet {
        &self.set
    }

    /// Another set with the same tasks and nodes, under the same ids, tick and unit.
    pub fn with_set(&self, set: TaskSet) -> Option<Self> {
        let counts = set.tasks().iter().map(|task| task.dag().node_count());
        counts.eq(self.node_ids.iter().map(Vec::len)).then(|| Self { set, ..self.clone() })
    }

    /// The length of a tick in the files' unit.
    pub fn tick(&self) -> TickLength {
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

    /// What a verdict on this set rests on, and the files do not state. Show these with it.
    pub fn assumptions(&self) -> &[String] {
        &self.assumptions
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
        Self {
            set,
            tick: TickLength::ONE,
            unit: None,
            node_ids,
            warnings: Vec::new(),
            assumptions: Vec::new(),
            files: Vec::new(),
        }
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
