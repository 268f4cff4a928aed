//! The order in which the fields of one graph get their meaning.

use super::Draft;
use super::captions::Caption;
use super::conditionals::Marks;
use super::ids::Ids;
use super::structure;
use super::times::Units;
use crate::amount::Amount;
use crate::error::quoted;
use crate::graph::{Graph, Node};
use crate::keys::{Aliases, Field, Gaps, NodeWcet, Owner, Role, Survey, TimingGaps};
use crate::{Decimal, Error, Options};

/// What all graphs of a file are read with.
#[derive(Clone, Copy)]
pub(crate) struct Settings<'a> {
    pub options: &'a Options,
    pub aliases: &'a Aliases,
    pub has_several_graphs: bool,
}

/// A graph on its way to a draft.
pub(super) struct Drafter<'a> {
    pub draft: Draft,
    pub graph: &'a Graph<'a>,
    pub ids: &'a Ids<'a>,
    pub is_id: &'a dyn Fn(&str) -> bool,
    pub settings: Settings<'a>,
    pub survey: Survey<'a>,
    /// Of the graph's bare numbers.
    pub units: Units,
    /// The first period, and the shortest deadline, as they are written.
    pub period: Option<Amount>,
    pub deadline: Option<Amount>,
    pub written_wcets: Vec<NodeWcet>,
    /// Fields that hold edges, which are read once all nodes are.
    pub links: Vec<(Owner<'a>, Field<'a>)>,
    pub captions: Vec<Caption<'a>>,
    /// Each with the position of its node.
    pub rates: Vec<(Owner<'a>, Option<usize>, Field<'a>)>,
    /// Times with no value.
    pub blanks: Vec<(Owner<'a>, Field<'a>)>,
    pub indirect_edges: Vec<(usize, usize)>,
    pub longest_incoming: Vec<Decimal>,
    pub communication_key: Option<&'a str>,
    pub marks: Marks<'a>,
}

impl<'a> Drafter<'a> {
    /// `is_named` also knows the nodes of the other tasks in the same table.
    pub(super) fn new(
        draft: Draft,
        graph: &'a Graph<'a>,
        ids: &'a Ids<'a>,
        [is_id, is_named]: [&'a dyn Fn(&str) -> bool; 2],
        settings: Settings<'a>,
    ) -> Self {
        Self {
            draft,
            graph,
            ids,
            is_id,
            settings,
            survey: Survey::new(is_named, graph.nodes.len(), &settings.options.ignored_keys),
            units: Units::all(settings.options.unit),
            period: None,
            deadline: None,
            written_wcets: Vec::with_capacity(graph.nodes.len()),
            links: Vec::new(),
            captions: Vec::new(),
            rates: Vec::new(),
            blanks: Vec::new(),
            indirect_edges: Vec::new(),
            longest_incoming: vec![Decimal::default(); graph.nodes.len()],
            communication_key: None,
            marks: Marks::default(),
        }
    }

    /// `inherited` stand outside all graphs of the file.
    pub(super) fn finish(mut self, inherited: &[Field<'a>]) -> Result<Draft, Error> {
        let graph = self.graph;
        let own = self.survey.fields(Owner::Graph, &graph.attributes)?;
        self.units = self.units_among(Owner::File, inherited)?;
        self.units = self.units_among(Owner::Graph, &own)?;
        self.read_fields(Owner::Graph, None, &own)?;
        self.marks.read_graph(&own, self.ids)?;
        for (position, node) in self.ids.nodes.iter().enumerate() {
            self.read_node(position, node)?;
        }
        self.read_ranks();
        self.read_rates()?;
        self.read_inherited(inherited)?;
        self.read_times_in_captions()?;
        self.read_edges()?;
        self.draft.edges =
            structure::distinct_edges(&self.draft.ids, self.draft.edges, &self.indirect_edges)
                .map_err(|error| error.on_line(graph.line))?;
        self.account_for_the_rest(own.iter().any(|field| field.role == Role::Edges))?;
        let mut draft = self.draft;
        self.marks.add_to(&mut draft);
        for (wcet, incoming) in draft.wcets.iter_mut().zip(self.longest_incoming) {
            *wcet = wcet.plus(incoming);
        }
        draft.turn_node_jitter_into_delays();
        Ok(draft)
    }

    fn read_node(&mut self, position: usize, node: &'a Node<'a>) -> Result<(), Error> {
        let owner = Owner::Node(node.id.trim());
        let fields = self.survey.fields_with_defaults(owner, &node.attributes)?;
        let first_caption = self.captions.len();
        let units = self.read_fields(owner, Some(position), &fields)?;
        self.read_wcet(node, &fields, first_caption, units)?;
        self.marks.read_node(position, &fields, self.ids)
    }

    /// Refuses or reports all that has not been read.
    fn account_for_the_rest(&mut self, lists_edges: bool) -> Result<(), Error> {
        self.report_blanks()?;
        let options = self.settings.options;
        let only_unit =
            self.draft.clock.units.first().filter(|_| self.draft.clock.units.len() == 1);
        let by_flag = options
            .period
            .map(|number| Amount { number, unit: options.period_unit.or(only_unit.copied()) });
        self.draft.timing_gaps = TimingGaps {
            lacks_period: self.draft.stated.periods.is_empty(),
            lacks_deadline: self.draft.stated.deadlines.is_empty(),
            period: self.period.or(by_flag),
            unit: self.units.any,
        };
        let (ids, edges) = (self.ids, &self.draft.edges);
        let are_joined = |a: &str, b: &str| {
            let ends = ids.find(a).zip(ids.find(b));
            ends.is_some_and(|(a, b)| {
                [(a, b), (b, a)].iter().any(|edge| edges.binary_search(edge).is_ok())
            })
        };
        let gaps = Gaps {
            timing: self.draft.timing_gaps,
            is_native: self.graph.is_native,
            lacks_edges: edges.is_empty() && !lists_edges,
            has_loose_node: self.draft.has_loose_node(),
            node_count: ids.nodes.len(),
            ignored_keys: &options.ignored_keys,
            is_id: self.is_id,
            are_joined: &are_joined,
            wcet_of: &|id| Some(self.written_wcets[ids.find(id)?]),
        };
        let mut unknown_keys = self.survey.unknown_keys(&gaps)?;
        unknown_keys.extend(self.unread_captions(&gaps)?);
        self.draft.unknown_keys = unknown_keys;
        self.draft.warnings.extend(self.survey.outside_the_model());
        if let Some(key) = self.communication_key {
            self.draft.warnings.push(format!(
                "has communication times ({}); each node's largest incoming one was added to its \
                 WCET (--ignore-communication leaves them out)",
                quoted(key)
            ));
        }
        Ok(())
    }

    /// Says it once, however many nodes give cause.
    pub(super) fn warn(&mut self, what: String) {
        if !self.draft.warnings.contains(&what) {
            self.draft.warnings.push(what);
        }
    }
}
