//! A task whose times are still decimals.
//!
//! A time with a unit is kept in nanoseconds, and a bare one as it is. The set's own unit is known
//! only once all its files are read.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use dagrta_model::{Pool, Processors};
use dagrta_words::Message;

use crate::time::Amount;
use crate::vocabulary::Role;
use crate::{Decimal, Error, Unit};

/// Nodes go by their positions in `ids`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Draft {
    pub path: PathBuf,
    pub line: usize,
    pub name: String,
    pub priority: Option<i64>,
    /// `None` if the file does not say which way priorities count.
    pub larger_is_higher: Option<bool>,
    /// The nodes' names, in the natural order of their ids.
    pub ids: Vec<String>,
    /// With communication times added.
    pub wcets: Vec<Decimal>,
    /// Sorted, once the graph has been read.
    pub edges: Vec<(usize, usize)>,
    /// Each a begin and its end.
    pub conditionals: Vec<(usize, usize)>,
    /// Each with its node, or `None` for the graph's own.
    pub periods: Vec<(Decimal, Option<usize>)>,
    pub deadlines: Vec<Deadline>,
    /// The task's own come before the file's defaults.
    pub stated: Vec<Stated>,
    pub sections: Vec<Section>,
    /// Whether some key about locks, blocking or preemption could not be read.
    pub has_unknown_locks: bool,
    pub flow: Flow,
    pub machine: Machine,
    pub notation: Notation,
    pub gaps: Gaps,
    /// Each continues the sentence "task `a` …".
    pub warnings: Vec<Message>,
    /// Likewise, for what a verdict rests on but needs no warning.
    pub assumptions: Vec<Message>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Deadline {
    pub time: Decimal,
    /// `None` for the graph's own.
    pub node: Option<usize>,
    /// Whether its key says that it counts from the sources of the whole graph.
    pub is_end_to_end: bool,
}

/// A time or a switch, of a node or else of the whole graph.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stated {
    pub role: Role,
    pub node: Option<usize>,
    pub value: Decimal,
    pub is_on: bool,
}

/// One request for a lock.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Section {
    pub node: usize,
    pub lock: String,
    /// `None` for the whole WCET.
    pub hold: Option<Decimal>,
}

/// What a graph says of data that passes between tasks.
#[derive(Clone, Debug, Default)]
pub(crate) struct Flow {
    /// Each with its delay.
    pub data_edges: Vec<(Place, Place, Decimal)>,
    pub chains: Vec<ChainDraft>,
    /// Whether the task is part of a graph with several periods.
    pub is_part: bool,
    /// The nodes whose triggers the options have named.
    pub triggered: Vec<String>,
}

/// A task or a node, as a chain or a data edge names it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Place {
    /// A task, `task.node`, or a node's id.
    Text(String),
    Named {
        task: String,
        node: Option<String>,
    },
    /// A node of the draft that comes this many after the one that holds the place.
    Part {
        after: usize,
        node: usize,
    },
}

impl Place {
    /// In a graph that has not been split yet.
    pub(crate) fn node(&self) -> Option<usize> {
        if let Self::Part { node, .. } = *self { Some(node) } else { None }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ChainDraft {
    pub name: Option<String>,
    pub line: usize,
    pub route: Route,
    pub deadline: Option<Decimal>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Route {
    Paths(Vec<Vec<Place>>),
    /// Every path from the first to the second.
    Between(Place, Place),
}

/// What a graph says of a real machine.
#[derive(Clone, Debug, Default)]
pub(crate) struct Machine {
    /// Each with its line.
    pub pools: Vec<(Pool, usize)>,
    pub processors: Vec<(Processors, usize)>,
    pub pool_keys: Vec<PoolKey>,
    pub jitter: Option<Decimal>,
    /// Those above 0, by edge.
    pub delays: BTreeMap<(usize, usize), Decimal>,
    pub is_pipeline: Option<bool>,
    /// For all nodes, or empty.
    pub ranks: Vec<u32>,
    /// The values of `clock`, `tick` and their like.
    pub ticks: Vec<(Role, Decimal)>,
    /// Sentences that stand under every verdict.
    pub assumed: Vec<String>,
    /// The test and the order that the file names.
    pub proved_by: Option<String>,
}

/// A key that names the pool of a node, or else the default for its task.
#[derive(Clone, Debug)]
pub(crate) struct PoolKey {
    pub node: Option<usize>,
    pub role: Role,
    pub key: String,
    pub pool: String,
    pub line: usize,
    pub is_inherited: bool,
}

/// How a graph writes its times.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notation {
    pub units: BTreeSet<Unit>,
    /// The key and line of the first time, other than 0, that has no unit.
    pub first_bare: Option<(String, usize)>,
    /// Likewise, of the first that is in cycles or ticks.
    pub first_in_ticks: Option<(String, usize)>,
    /// Whether a period came from a rate, and so is in nanoseconds though it names no unit.
    pub has_rate: bool,
    /// The power of ten of the finest digit in any time.
    pub finest_digit: Option<i32>,
}

/// What a task gets by default, and so could get from something that was not read.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Gaps {
    pub lacks_period: bool,
    pub lacks_deadline: bool,
    /// Whether one of several nodes has no edge.
    pub has_loose_node: bool,
    /// Whether it has no edge, and no empty list to say so.
    pub lacks_edges: bool,
    /// As the file writes it, or else that of the options.
    pub period: Option<Amount>,
    /// Of bare numbers.
    pub unit: Option<Unit>,
}

impl Draft {
    /// Says it once, however many nodes give cause.
    pub(crate) fn warn(&mut self, what: impl Into<Message>) {
        let what = what.into();
        if !self.warnings.contains(&what) {
            self.warnings.push(what);
        }
    }

    pub(crate) fn stated(&self, role: Role) -> impl Iterator<Item = &Stated> {
        self.stated.iter().filter(move |stated| stated.role == role)
    }

    /// A node's own switch, or else its task's, or else the file's.
    pub(crate) fn is_on(&self, role: Role, node: usize) -> bool {
        let of = |owner| self.stated(role).find(|stated| stated.node == owner);
        of(Some(node)).or(of(None)).is_some_and(|stated| stated.is_on)
    }

    pub(crate) fn has_several_periods(&self) -> bool {
        self.periods.iter().any(|&(period, _)| period != self.periods[0].0)
    }

    /// By node.
    pub(crate) fn sources(&self) -> Vec<bool> {
        let mut is_source = vec![true; self.ids.len()];
        self.edges.iter().for_each(|&(_, to)| is_source[to] = false);
        is_source
    }

    /// Each time that it holds.
    pub(crate) fn times_mut(&mut self) -> impl Iterator<Item = &mut Decimal> {
        let machine = &mut self.machine;
        let periods = self.periods.iter_mut().map(|(period, _)| period);
        let deadlines = self.deadlines.iter_mut().map(|deadline| &mut deadline.time);
        let ticks = machine.ticks.iter_mut().map(|(_, tick)| tick);
        let of_machine = machine.jitter.iter_mut().chain(machine.delays.values_mut()).chain(ticks);
        let stated = self.stated.iter_mut().map(|stated| &mut stated.value);
        let holds = self.sections.iter_mut().filter_map(|section| section.hold.as_mut());
        let of_data = self.flow.data_edges.iter_mut().map(|(_, _, delay)| delay);
        let of_chains = self.flow.chains.iter_mut().filter_map(|chain| chain.deadline.as_mut());
        periods
            .chain(deadlines)
            .chain(&mut self.wcets)
            .chain(of_machine)
            .chain(stated)
            .chain(holds)
            .chain(of_data)
            .chain(of_chains)
    }

    pub(crate) fn locate(&self, error: Error) -> Error {
        let line = error.line().unwrap_or(self.line);
        error.on_line(line).in_task(&self.name).in_file(&self.path)
    }

    /// What two copies of one graph, saved in different formats, agree in.
    pub(crate) fn substance(&self) -> impl PartialEq {
        let period = self.periods.first().map(|&(period, _)| period);
        let deadline = self.deadlines.iter().map(|deadline| deadline.time).min();
        let machine = &self.machine;
        let pools: Vec<_> = machine.pool_keys.iter().map(|key| (key.node, &key.pool)).collect();
        (
            (
                &self.wcets,
                &self.edges,
                &self.conditionals,
                &self.sections,
                self.stated.iter().filter(|stated| stated.is_on).collect::<Vec<_>>(),
            ),
            (period.or(deadline), deadline.or(period)),
            (
                machine.jitter.unwrap_or_default(),
                &machine.delays,
                machine.is_pipeline == Some(true),
                pools,
            ),
        )
    }
}
