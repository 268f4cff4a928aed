//! The order in which the fields of one graph get their meaning.

use std::rc::Rc;

use dagrta_plumbing::{Argument, message, quoted};

use super::draft::Draft;
use super::drafter::{Drafter, Pending, Settings, Units};
use super::fields::Sorter;
use super::ids::Ids;
use super::structure;
use super::unread::{Field, Form, Owner, Unread};
use crate::syntax::graph::{Graph, undirected};
use crate::vocabulary::Layout;

use crate::vocabulary::{Role, printable};
use crate::{Error, ErrorKind};

/// A draft, and what it leaves out.
pub(crate) struct ReadGraph<'a> {
    pub draft: Draft,
    pub layout: Layout,
    pub is_one_piece: bool,
    /// The number of tasks that the draft stands for.
    pub copies: usize,
    /// If there is a period outside all graphs: whether the graph has that one.
    pub keeps_outer_period: Option<bool>,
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
    draft.notes.clone_from(&graph.notes);
    let layout = if graph.is_native { Layout::Native } else { settings.layout };
    let takes_core_letters = matches!(layout, Layout::Native | Layout::Graphviz);
    let mut drafter = Drafter {
        draft,
        graph,
        ids,
        settings,
        is_only_graph,
        sorter: Sorter::new(settings.aliases, layout, takes_core_letters),
        units: Units::all(settings.options.unit),
        copies: 1,
        pending: Pending::default(),
    };
    drafter.sorter.is_one_piece = graph.is_one_piece;
    let keeps_outer_period = drafter.read(inherited)?;
    let Drafter { draft, copies, sorter, .. } = drafter;
    Ok(ReadGraph {
        draft,
        layout,
        is_one_piece: graph.is_one_piece,
        copies,
        keeps_outer_period,
        unread: sorter.unread,
    })
}

impl<'a> Drafter<'a> {
    /// Returns [`ReadGraph::keeps_outer_period`].
    fn read(&mut self, inherited: &[Field<'a>]) -> Result<Option<bool>, Error> {
        let graph = self.graph;
        let ids = Rc::clone(&self.ids);

        // First the task's own keys, whose units hold for its nodes too.
        let own = self.sorter.fields(Owner::Graph, &graph.attributes);
        self.units = self.units_among(inherited)?;
        self.units = self.units_among(&own)?;
        self.read_fields(&own)?;
        self.pending.marks.read_graph(&own, &ids, &mut self.sorter)?;

        // Second the nodes.
        for (position, node) in ids.nodes.iter().enumerate() {
            let fields = self
                .sorter
                .fields_with_defaults(Owner::Node(node.id.trim(), position), &node.attributes);
            let first_stated = self.pending.stated.len();
            let units = self.read_fields(&fields)?;
            self.read_wcet(node, &fields, first_stated, units)?;
            self.pending.marks.read_node(position, &fields, &ids)?;
        }
        self.settle_ranks();

        // Third the file's defaults, which yield to those.
        let keeps_outer_period = self.read_inherited(inherited)?;

        // Fourth the edges, now that every id is known, and the labels, which yield to all keys.
        self.read_edges()?;
        self.read_times_in_captions()?;
        self.settle_blanks()?;
        self.require_timing()?;
        self.separate_data_edges()?;
        let edges = std::mem::take(&mut self.draft.edges);
        self.draft.edges =
            structure::distinct_edges(&self.draft.ids, edges, &self.pending.indirect_edges)
                .map_err(|error| error.on_line(graph.line))?;
        self.pending.marks.add_to(&mut self.draft);

        // Where the period is missing, `p` is as likely to be that as a core.
        if let Some(field) = self
            .pending
            .core_letter
            .filter(|_| self.draft.periods.is_empty() && self.settings.options.period.is_none())
        {
            self.sorter.leave_field(field, "may be a core or a period");
        }
        for attribute in &graph.bookkeeping {
            self.sorter.leave(Owner::Graph, attribute, Form::Bookkeeping);
        }
        self.add_communication_to_wcets();
        Ok(keeps_outer_period)
    }

    /// Reads all but WCETs and what edges carry, and returns the units that hold for those.
    pub(super) fn read_fields(&mut self, fields: &[Field<'a>]) -> Result<Units, Error> {
        let units = self.units_among(fields)?;
        self.read_timing(fields, units)?;
        self.read_locks(fields, units)?;
        for &field in fields {
            match field.role {
                role if role.is_precedence() => self.pending.links.push(field),
                Role::Rank => self.pending.ranks.push(field),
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
    fn read_inherited(&mut self, inherited: &[Field<'a>]) -> Result<Option<bool>, Error> {
        let own = std::mem::take(&mut self.draft.periods);
        self.read_fields(inherited)?;
        let outer = self.draft.periods.first().map(|period| period.least);
        if !own.is_empty() {
            self.draft.periods = own;
        }
        Ok(outer.map(|outer| self.draft.periods.iter().any(|period| period.least == outer)))
    }

    fn require_timing(&self) -> Result<(), Error> {
        let draft = &self.draft;
        if draft.periods.is_empty()
            && draft.deadlines.is_empty()
            && self.settings.options.period.is_none()
        {
            let problem = message![
                "has neither a period nor a deadline; write one, or give ",
                Argument::Period
            ];
            return Err(Error::invalid(draft.line, problem).of_kind(ErrorKind::MissingTime));
        }
        Ok(())
    }

    fn add_communication_to_wcets(&mut self) {
        let incoming = self.draft.incoming_communication();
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
