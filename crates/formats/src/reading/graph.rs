//! The order in which the fields of one graph get their meaning.

use std::collections::BTreeMap;
use std::rc::Rc;

use dagrta_words::{Argument, message, quoted};

use super::draft::{Draft, Gaps};
use super::drafter::{Drafter, Pending, Settings, Units, WrittenWcet};
use super::fields::Sorter;
use super::ids::Ids;
use super::structure;
use super::unread::{Field, Form, Owner, Unread};
use crate::syntax::graph::{Graph, undirected};
use crate::syntax::layout::Layout;
use crate::time::Amount;
use crate::vocabulary::{Role, printable};
use crate::{Decimal, Error};

/// A draft, and all that the audit needs to judge what it leaves out.
pub(crate) struct ReadGraph<'a> {
    pub draft: Draft,
    pub graph: &'a Graph<'a>,
    pub ids: Rc<Ids<'a>>,
    pub wcets: Vec<WrittenWcet>,
    /// The number of tasks that the draft stands for.
    pub copies: usize,
    pub unread: Vec<Unread<'a>>,
}

/// `draft` has only its name and place. `inherited` stand outside all graphs of the file.
pub(super) fn read<'a>(
    mut draft: Draft,
    graph: &'a Graph<'a>,
    inherited: &[Field<'a>],
    is_only_graph: bool,
    settings: Settings<'a>,
) -> Result<ReadGraph<'a>, Error> {
    let ids = Rc::new(Ids::new(graph)?);
    draft.ids = ids.names_to_show(graph).into_iter().map(printable).collect();
    draft.warnings.extend(graph.warnings.iter().map(|text| text.as_str().into()));
    draft.assumptions.extend(graph.assumptions.iter().map(|text| text.as_str().into()));
    let layout = if graph.is_native { Layout::Native } else { settings.layout };
    let takes_core_letters = matches!(layout, Layout::Native | Layout::Graphviz);
    let mut drafter = Drafter {
        draft,
        graph,
        ids,
        settings,
        is_only_graph,
        sorter: Sorter::new(settings.options, layout, takes_core_letters),
        units: Units::all(settings.options.unit),
        period: None,
        deadline: None,
        wcets: Vec::with_capacity(graph.nodes.len()),
        copies: 1,
        pending: Pending::default(),
    };
    drafter.sorter.is_one_piece = graph.is_one_piece;
    drafter.read(inherited)?;
    let Drafter { draft, ids, wcets, copies, sorter, .. } = drafter;
    Ok(ReadGraph { draft, graph, ids, wcets, copies, unread: sorter.unread })
}

impl<'a> Drafter<'a> {
    fn read(&mut self, inherited: &[Field<'a>]) -> Result<(), Error> {
        let graph = self.graph;
        let ids = Rc::clone(&self.ids);

        // First the task's own keys, whose units hold for its nodes too.
        let own = self.sorter.fields(Owner::Graph, &graph.attributes);
        self.units = self.units_among(inherited)?;
        self.units = self.units_among(&own)?;
        self.read_fields(&own)?;
        self.pending.marks.read_graph(&own, &ids)?;

        // Second the nodes.
        for (position, node) in ids.nodes.iter().enumerate() {
            let fields = self
                .sorter
                .fields_with_defaults(Owner::Node(node.id.trim(), position), &node.attributes);
            let first_caption = self.pending.captions.len();
            let units = self.read_fields(&fields)?;
            self.read_wcet(node, &fields, first_caption, units)?;
            self.pending.marks.read_node(position, &fields, &ids)?;
        }
        self.settle_ranks();

        // Third the times that yield to those: rates, the file's defaults and captions.
        self.read_rates()?;
        self.read_inherited(inherited)?;
        self.read_times_in_captions()?;
        self.settle_blanks()?;

        // Fourth the edges, now that every id is known.
        self.read_edges()?;
        self.separate_data_edges()?;
        let edges = std::mem::take(&mut self.draft.edges);
        self.draft.edges =
            structure::distinct_edges(&self.draft.ids, edges, &self.pending.indirect_edges)
                .map_err(|error| error.on_line(graph.line))?;
        self.pending.marks.add_to(&mut self.draft);

        // Last the gaps, which are those of the file and not of what is then added to it.
        self.draft.gaps = self.gaps(own.iter().any(|field| field.role == Role::Edges));
        self.leave_rest_of_captions();
        // Where the period is missing, `p` is as likely to be that as a core.
        if let Some(field) = self.pending.core_letter.filter(|_| self.draft.gaps.period.is_none()) {
            self.sorter.leave_field(field);
        }
        for attribute in &graph.bookkeeping {
            self.sorter.leave(Owner::Graph, attribute, Form::Bookkeeping);
        }
        self.add_communication_to_wcets();

        Ok(())
    }

    /// Reads all but WCETs and what edges carry, and returns the units that hold for those.
    pub(super) fn read_fields(&mut self, fields: &[Field<'a>]) -> Result<Units, Error> {
        let units = self.units_among(fields)?;
        self.read_timing(fields, units)?;
        self.read_locks(fields, units)?;
        for &field in fields {
            match field.role {
                role if role.is_precedence() => self.pending.links.push(field),
                Role::Rank => self.pending.ranks.push(field.attribute.value.whole_number()),
                _ if self.is_blank(&field) => {}
                Role::Caption => self.add_caption(field),
                Role::Directed if field.attribute.value.switch() == Some(false) => {
                    return Err(undirected(field.attribute.line, "write `directed: true`"));
                }
                _ => self.read_machine(field, units)?,
            }
        }
        Ok(units)
    }

    /// A period outside all graphs is a default. A deadline there holds beside the task's own.
    fn read_inherited(&mut self, inherited: &[Field<'a>]) -> Result<(), Error> {
        let own = std::mem::take(&mut self.draft.periods);
        let own_written = self.period.take();
        self.read_fields(inherited)?;
        self.read_rates()?;
        let Some(&(first, _)) = own.first() else { return Ok(()) };
        self.period = own_written;
        let outer = std::mem::replace(&mut self.draft.periods, own);
        if outer.iter().any(|&(period, _)| period != first) {
            self.draft.warn("has its own period, which was used in place of the `period` at the top of the file");
        }
        Ok(())
    }

    fn gaps(&self, lists_edges: bool) -> Gaps {
        let draft = &self.draft;
        let options = self.settings.options;
        let units = &draft.notation.units;
        let only_unit = units.first().copied().filter(|_| units.len() == 1);
        let by_option =
            options.period.map(|number| Amount { number, unit: options.period_unit.or(only_unit) });
        let mut has_edge = vec![false; draft.ids.len()];
        let of_data =
            draft.flow.data_edges.iter().filter_map(|(from, to, _)| from.node().zip(to.node()));
        for (from, to) in draft.edges.iter().copied().chain(of_data) {
            has_edge[from] = true;
            has_edge[to] = true;
        }
        Gaps {
            lacks_period: draft.periods.is_empty(),
            lacks_deadline: draft.deadlines.is_empty(),
            has_loose_node: has_edge.len() > 1 && has_edge.contains(&false),
            lacks_edges: draft.edges.is_empty() && !lists_edges,
            period: self.period.or(by_option),
            unit: self.units.any,
        }
    }

    fn add_communication_to_wcets(&mut self) {
        let mut incoming = BTreeMap::<usize, Decimal>::new();
        for (&(_, to), &time) in &self.pending.communication {
            let longest = incoming.entry(to).or_default();
            *longest = time.max(*longest);
        }
        for (&node, &time) in &incoming {
            self.draft.wcets[node] = self.draft.wcets[node].plus(time);
        }
        if let Some(key) = self.pending.communication_key.filter(|_| !incoming.is_empty()) {
            self.draft.warn(message![
                format!("has communication times ({}); each node's largest incoming one was added to its WCET (", quoted(key)),
                Argument::IgnoreCommunication,
                " leaves them out)"
            ]);
        }
    }
}
