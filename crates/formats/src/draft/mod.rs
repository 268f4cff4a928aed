//! Plain graphs to drafts: tasks whose times are still decimals.

mod captions;
mod clock;
mod conditionals;
mod drafter;
mod edges;
mod ids;
mod machine;
mod precedence;
mod structure;
mod times;
mod timing;
mod wcets;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use self::clock::Clock;
use self::drafter::Drafter;
pub(crate) use self::drafter::Settings;
use self::ids::Ids;
pub(crate) use self::machine::Home;
use self::machine::Machine;
use self::timing::Stated;
use crate::graph::{Document, Graph};
use crate::keys::{Field, Gaps, Owner, Role, Scope, Survey, TimingGaps, UnknownKey};
use crate::{Decimal, Error};

#[derive(Debug)]
pub(crate) struct Draft {
    pub path: PathBuf,
    pub line: usize,
    pub name: String,
    pub priority: Option<i64>,
    /// The nodes' names, in the natural order of their ids.
    pub ids: Vec<String>,
    /// With communication times added.
    pub wcets: Vec<Decimal>,
    pub edges: Vec<(usize, usize)>,
    /// Each a begin and its end.
    pub conditionals: Vec<(usize, usize)>,
    pub stated: Stated,
    pub machine: Machine,
    pub clock: Clock,
    /// Each continues the sentence "task `a` …".
    pub warnings: Vec<String>,
    /// Likewise, for what a verdict rests on but needs no warning.
    pub assumptions: Vec<String>,
    pub timing_gaps: TimingGaps,
    pub unknown_keys: Vec<UnknownKey>,
}

impl Draft {
    /// `first_position` counts the tasks before these, for native tasks without a name.
    pub(crate) fn all_in(
        document: &Document,
        path: &Path,
        first_position: usize,
        settings: Settings,
    ) -> Result<Vec<Self>, Error> {
        let Document { outer, graphs } = document;
        let names: Vec<_> = (first_position..)
            .zip(graphs)
            .map(|(position, graph)| name(graph, path, position))
            .collect();
        // Outside the graphs, a key could order whole tasks as well as nodes.
        let nodes = graphs.iter().flat_map(|graph| &graph.nodes).map(|node| node.id.trim());
        let ids: HashSet<&str> = nodes
            .chain(names.iter().map(String::as_str))
            .take_while(|_| !outer.is_empty())
            .collect();
        let is_id = |text: &str| ids.contains(text.trim());
        let mut survey = Survey::new(
            &is_id,
            ids.len().saturating_sub(names.len()),
            &settings.options.ignored_keys,
        );
        let mut inherited = survey.fields(Owner::File, outer)?;
        inherited.retain(|field| !field.attribute.value.is_missing());
        if let Some(edges) =
            inherited.iter().find(|field| field.role.is_precedence() && graphs.len() > 1)
        {
            return Err(edges.unreadable(Owner::File));
        }
        let read = |(graph, name): (&Graph, &String)| {
            Self::new(graph, name, path, &inherited, settings).map_err(|error| error.in_task(name))
        };
        let mut drafts: Vec<Self> =
            graphs.iter().zip(&names).map(read).collect::<Result<_, _>>()?;
        let mut unknown_keys = Vec::new();
        for timing in Self::distinct_gaps(&drafts) {
            unknown_keys = survey.unknown_keys(&Gaps {
                timing,
                is_native: false,
                lacks_edges: false,
                has_loose_node: !outer.is_empty() && drafts.iter().any(Self::has_loose_node),
                node_count: ids.len(),
                ignored_keys: &settings.options.ignored_keys,
                is_id: &is_id,
                are_joined: &|_, _| false,
                wcet_of: &|_| None,
            })?;
        }
        drafts.iter_mut().for_each(|draft| draft.warnings.extend(survey.outside_the_model()));
        if let Some(first) = drafts.first_mut() {
            first.unknown_keys.extend(unknown_keys);
        }
        Ok(drafts)
    }

    fn new(
        graph: &Graph,
        name: &str,
        path: &Path,
        inherited: &[Field],
        settings: Settings,
    ) -> Result<Self, Error> {
        let ids = Ids::new(graph)?;
        let is_id = |text: &str| ids.find(text).is_some();
        let draft = Self {
            path: path.to_owned(),
            line: graph.line,
            name: name.to_owned(),
            priority: None,
            ids: ids.names_to_show(graph).into_iter().map(printable).collect(),
            wcets: Vec::with_capacity(graph.nodes.len()),
            edges: Vec::new(),
            conditionals: Vec::new(),
            stated: Stated::default(),
            machine: Machine::default(),
            clock: Clock::default(),
            warnings: graph.warnings.clone(),
            assumptions: graph.assumptions.clone(),
            timing_gaps: TimingGaps::default(),
            unknown_keys: Vec::new(),
        };
        let is_named = |text: &str| {
            is_id(text) || graph.ids_in_table.as_ref().is_some_and(|ids| ids.contains(text.trim()))
        };
        Drafter::new(draft, graph, &ids, [&is_id, &is_named], settings).finish(inherited)
    }

    /// Of each kind of gap in the timing, the one that most numbers could fill.
    pub(crate) fn distinct_gaps(drafts: &[Self]) -> Vec<TimingGaps> {
        let mut distinct: Vec<TimingGaps> = Vec::new();
        let kind =
            |gaps: &TimingGaps| (gaps.lacks_period, gaps.lacks_deadline, gaps.period.is_some());
        for gaps in drafts.iter().map(|draft| draft.timing_gaps) {
            match distinct.iter_mut().find(|other| kind(other) == kind(&gaps)) {
                None => distinct.push(gaps),
                Some(other) => {
                    if other.period.zip(gaps.period).is_some_and(|(a, b)| a.compare(b).is_lt()) {
                        *other = gaps;
                    }
                }
            }
        }
        distinct
    }

    /// Whether one of several nodes has no edge.
    pub(crate) fn has_loose_node(&self) -> bool {
        let mut has_edge = vec![false; self.ids.len()];
        for &(from, to) in &self.edges {
            has_edge[from] = true;
            has_edge[to] = true;
        }
        has_edge.len() > 1 && has_edge.contains(&false)
    }

    /// Whether the two are one graph, saved twice.
    pub(crate) fn is_copy_of(&self, other: &Self) -> bool {
        (&self.wcets, &self.edges, &self.conditionals, self.stated.summary())
            == (&other.wcets, &other.edges, &other.conditionals, other.stated.summary())
            && self.machine.summary() == other.machine.summary()
    }
}

fn name(graph: &Graph, path: &Path, position: usize) -> String {
    let names = graph.attributes.iter().filter(|a| Scope::Graph.role(&a.key) == Some(Role::Name));
    let given = names.map(|name| printable(name.text())).find(|name| !name.is_empty());
    given.unwrap_or_else(|| match path.file_stem() {
        Some(stem) if !graph.is_native => printable(&stem.to_string_lossy()),
        _ => format!("task_{position}"),
    })
}

/// Names end up in terminals and pictures, where control characters are commands.
pub(crate) fn printable(name: &str) -> String {
    name.replace(char::is_control, " ").trim().to_owned()
}
