//! A task whose times are still decimals.
//!
//! A time with a unit is kept in nanoseconds, and a bare one as it is. The set's own unit is known
//! only once all its files are read.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use dagrta_model::{Pool, Processors, Scheduler};
use dagrta_plumbing::Message;

use crate::vocabulary::Role;
use crate::{Decimal, Error, Note, NoteKind, Unit};

/// Nodes go by their positions in `ids`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Draft {
    pub path: PathBuf,
    pub line: usize,
    pub name: String,
    /// As the graph and its nodes state them. Once it is one task, only the one that counts is left.
    pub priorities: Vec<Keyed<i64>>,
    /// `None` if the file does not say which way priorities count.
    pub larger_is_higher: Option<bool>,
    /// Whether it names a policy of Linux, under which a larger priority is higher.
    pub has_linux_policy: bool,
    /// The nodes' names, in the natural order of their ids.
    pub ids: Vec<String>,
    /// With communication times added.
    pub wcets: Vec<Decimal>,
    /// For the nodes that have a WCET for each pool. Those lack the communication times.
    pub wcets_by_pool: Vec<Keyed<ByPool>>,
    /// Sorted, once the graph has been read.
    pub edges: Vec<(usize, usize)>,
    /// Each a begin and its end.
    pub conditionals: Vec<(usize, usize)>,
    /// Of the graph, and of those nodes that have one.
    pub periods: Vec<Period>,
    pub deadlines: Vec<Deadline>,
    /// The task's own come before the file's defaults.
    pub stated: Vec<Stated>,
    pub sections: Vec<Section>,
    pub threads: Vec<Keyed<ThreadDraft>>,
    /// The node of WCET 0 that was added before sources that start apart.
    pub arrival: Option<usize>,
    pub flow: Flow,
    pub machine: Machine,
    pub notation: Notation,
    /// Those without a key continue the sentence "task `a` …".
    pub notes: Vec<Note>,
    pub timing: Timing,
}

/// What the last stage settles on, from all that a draft states.
#[derive(Clone, Debug, Default)]
pub(crate) struct Timing {
    pub period: Period,
    /// Of the whole job.
    pub deadline: Decimal,
    /// Those that bind one node alone.
    pub node_deadlines: BTreeMap<usize, Decimal>,
    /// The position of each node's pool, or empty.
    pub pools: Vec<usize>,
    /// For the nodes that a mapping may move: their times on each pool, or none if those are the same on all CPUs.
    pub choices: BTreeMap<usize, Vec<VariantDraft>>,
    /// By pool, in billionths, or empty.
    pub speeds: Vec<u64>,
    /// The most decimal places in any time that the file gives.
    pub places: u32,
}

/// The least and the most time between two arrivals. They differ if a rate was rounded, or two keys differ.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Period {
    pub least: Decimal,
    pub most: Decimal,
    /// Whether its key calls it a minimum, so that `most` is no limit.
    pub is_minimum: bool,
    /// `None` for the graph's own.
    pub node: Option<usize>,
}

/// A value of a node or else of the whole graph, with the key that gives it.
#[derive(Clone, Debug)]
pub(crate) struct Keyed<T> {
    pub value: T,
    pub node: Option<usize>,
    pub key: String,
    pub line: usize,
}

impl<T> Keyed<T> {
    /// `why` continues the key.
    pub(crate) fn open(&self, why: impl Into<Message>) -> Note {
        Note::open(&self.key, self.line, why)
    }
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
    /// In place of `hold`, if it is not empty.
    pub holds_by_pool: ByPool,
    pub spins: bool,
}

/// Pools' names, each with a time.
pub(crate) type ByPool = Vec<(String, Decimal)>;

#[derive(Clone, Debug)]
pub(crate) struct VariantDraft {
    pub pool: usize,
    pub wcet: Decimal,
    /// For each of the node's requests.
    pub holds: Vec<Option<Decimal>>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ThreadDraft {
    pub core: u32,
    pub priority: Option<u32>,
    /// Each a node with its release and its due time.
    pub steps: Vec<(usize, [Decimal; 2])>,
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
    /// Edges that were taken to fire a node which has the same period as its own.
    pub doubtful_edges: Vec<(usize, usize)>,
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
    /// By the name of a pool, in billionths.
    pub speeds: BTreeMap<String, u64>,
    pub processors: Vec<Keyed<Processors>>,
    pub schedulers: Vec<Keyed<Scheduler>>,
    pub pool_keys: Vec<PoolKey>,
    pub jitter: Option<Decimal>,
    /// Those above 0, by edge.
    pub delays: BTreeMap<(usize, usize), Decimal>,
    /// Likewise. The largest into each node is part of its WCET.
    pub communication: BTreeMap<(usize, usize), Decimal>,
    pub is_pipeline: Option<bool>,
    /// For all nodes, or empty.
    pub ranks: Vec<u32>,
    /// The values of `clock`, `tick` and their like.
    pub ticks: Vec<(Role, Decimal)>,
    /// Whole sentences, such as those that a written set has kept.
    pub notes: Vec<Note>,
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

impl Draft {
    /// Says it once, however many nodes give cause.
    pub(crate) fn note(&mut self, note: Note) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// Of something that was done the safe way.
    pub(crate) fn warn(&mut self, what: impl Into<Message>) {
        self.note(Note::new(NoteKind::Warning, what));
    }

    /// Of a default for what the file leaves out.
    pub(crate) fn assume(&mut self, what: impl Into<Message>) {
        self.note(Note::new(NoteKind::Assumed, what));
    }

    pub(crate) fn priority(&self) -> Option<i64> {
        self.priorities.first().map(|priority| priority.value)
    }

    pub(crate) fn stated(&self, role: Role) -> impl Iterator<Item = &Stated> {
        self.stated.iter().filter(move |stated| stated.role == role)
    }

    /// A node's own switch, or else its task's, or else the file's.
    pub(crate) fn is_on(&self, role: Role, node: usize) -> bool {
        let of = |owner| self.stated(role).find(|stated| stated.node == owner);
        of(Some(node)).or(of(None)).is_some_and(|stated| stated.is_on)
    }

    /// By node: the longest communication into it, which is part of its WCET.
    pub(crate) fn incoming_communication(&self) -> BTreeMap<usize, Decimal> {
        let mut incoming = BTreeMap::<usize, Decimal>::new();
        for (&(_, to), &time) in &self.machine.communication {
            let longest = incoming.entry(to).or_default();
            *longest = time.max(*longest);
        }
        incoming
    }

    pub(crate) fn has_several_periods(&self) -> bool {
        self.periods.iter().any(|period| period.least != self.periods[0].least)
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
        let periods =
            self.periods.iter_mut().flat_map(|period| [&mut period.least, &mut period.most]);
        let deadlines = self.deadlines.iter_mut().map(|deadline| &mut deadline.time);
        let ticks = machine.ticks.iter_mut().map(|(_, tick)| tick);
        let of_machine = machine.jitter.iter_mut().chain(machine.delays.values_mut()).chain(ticks);
        let stated = self.stated.iter_mut().map(|stated| &mut stated.value);
        let holds = self.sections.iter_mut().filter_map(|section| section.hold.as_mut());
        let of_data = self.flow.data_edges.iter_mut().map(|(_, _, delay)| delay);
        let of_chains = self.flow.chains.iter_mut().filter_map(|chain| chain.deadline.as_mut());
        let steps = self.threads.iter_mut().flat_map(|thread| &mut thread.value.steps);
        let of_variants = self
            .timing
            .choices
            .values_mut()
            .flatten()
            .flat_map(|variant| variant.holds.iter_mut().flatten().chain([&mut variant.wcet]));
        periods
            .chain(steps.flat_map(|(_, times)| times))
            .chain(of_variants)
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
        let period = self.periods.first().map(|period| period.least);
        let deadline = self.deadlines.iter().map(|deadline| deadline.time).min();
        let machine = &self.machine;
        let pools: Vec<_> = machine.pool_keys.iter().map(|key| (key.node, &key.pool)).collect();
        (
            (
                &self.wcets,
                &self.edges,
                &self.conditionals,
                &self.sections,
                self.wcets_by_pool.iter().map(|times| &times.value).collect::<Vec<_>>(),
                self.threads.iter().map(|thread| &thread.value).collect::<Vec<_>>(),
                self.stated.iter().filter(|stated| stated.is_on).collect::<Vec<_>>(),
            ),
            (period.or(deadline), deadline.or(period)),
            (
                machine.jitter.unwrap_or_default(),
                &machine.delays,
                machine.is_pipeline == Some(true),
                pools,
                self.priority(),
                machine.schedulers.first().map(|scheduler| scheduler.value),
            ),
        )
    }
}
