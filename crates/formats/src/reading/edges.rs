//! A graph's edges, and what they carry.

use std::rc::Rc;

use dagrta_words::quoted;

use super::drafter::{Drafter, disagreement};
use super::precedence::{Link, Links};
use super::unread::{Field, Form, Owner};
use crate::syntax::graph::End;
use crate::syntax::limit::Limit;
use crate::syntax::value::Attribute;
use crate::time::number_in;
use crate::vocabulary::{Role, is_in};
use crate::{Decimal, Error, ErrorKind};

impl<'a> Drafter<'a> {
    pub(super) fn read_edges(&mut self) -> Result<(), Error> {
        for edge in &self.graph.edges {
            let text = |end: &'a End| match *end {
                End::Id(ref id) => &**id,
                End::Position(position) => &*self.graph.nodes[position].id,
            };
            let ends = match (&edge.from, &edge.to) {
                (&End::Position(from), &End::Position(to)) => {
                    (self.ids.sorted_position[from], self.ids.sorted_position[to])
                }
                (from, to) => self.find_ends(text(from), text(to), edge.line)?,
            };
            let fields = self.sorter.fields_with_defaults(Owner::Edge, &edge.attributes);
            self.draft.edges.push(ends);
            self.read_edge(ends, edge.line, &fields)?;
        }
        let ids = Rc::clone(&self.ids);
        for field in std::mem::take(&mut self.pending.links) {
            let is_id = &|text: &str| ids.find(text).is_some();
            Links { field, is_id, add: &mut |link| self.read_link(field, link) }.read()?;
        }
        Ok(())
    }

    fn read_link(&mut self, field: Field<'a>, link: Link<'a, '_>) -> Result<(), Error> {
        let key = &field.attribute.key;
        let ends =
            self.find_ends(link.from, link.to, link.line).map_err(|error| match field.role {
                Role::Edges | Role::IndirectEdges => error,
                _ if error.kind() == ErrorKind::MultiRate => error,
                _ => error.then(format!("; that edge is from {}", quoted(key))).or_ignore(key),
            })?;
        match field.role {
            Role::IndirectEdges => self.pending.indirect_edges.push(ends),
            _ => self.draft.edges.push(ends),
        }
        if link.weight.is_some() {
            self.sorter.leave(Owner::Edge, field.attribute, Form::EdgeCost);
        }
        let fields = self.sorter.fields(Owner::Edge, link.attributes);
        self.read_edge(ends, link.line, &fields)
    }

    fn read_edge(
        &mut self,
        (from, to): (usize, usize),
        line: usize,
        fields: &[Field<'a>],
    ) -> Result<(), Error> {
        Limit::EDGES.check(self.draft.edges.len().max(self.pending.indirect_edges.len()), line)?;
        if fields.is_empty() {
            return Ok(());
        }
        self.pending.marks.read_edge((from, to), fields);
        let is_cost = |field: &Field| {
            field.role == Role::Caption && number_in(field.attribute.text()).is_ok()
        };
        let others: Vec<Field> = fields.iter().copied().filter(|field| !is_cost(field)).collect();
        let units = self.read_fields(&others)?;
        let counts_communication = !self.settings.options.ignore_communication;
        let mut communication: Option<(Field, Decimal)> = None;
        for &field in fields {
            match field.role {
                Role::Arrow => self.check_arrow(field)?,
                Role::Trigger | Role::IsUpdate => {
                    self.pending.triggers.push((field, Some((from, to))))
                }
                Role::Delay if !self.is_blank(&field) => {
                    let time = self.time(field, units)?;
                    if !time.is_zero() {
                        let delay = self.draft.machine.delays.entry((from, to)).or_default();
                        *delay = time.max(*delay);
                        // No path implies an edge with a delay.
                        self.draft.edges.push((from, to));
                    }
                }
                Role::Communication if counts_communication && !self.is_blank(&field) => {
                    let time = self.time(field, units)?;
                    if let Some((first, _)) = communication.filter(|&(_, first)| first != time) {
                        return Err(disagreement(&first, &field));
                    }
                    communication = Some((field, time));
                }
                _ => {}
            }
        }
        if let Some((field, time)) = communication.filter(|(_, time)| !time.is_zero()) {
            let longest = self.pending.communication.entry((from, to)).or_default();
            *longest = time.max(*longest);
            self.pending.communication_key = Some(&field.attribute.key);
        }
        // A label may repeat a time that was read: dag-gen-rnd's has the WCET of the edge's tail.
        let times = fields.iter().filter(|field| field.role.is_time());
        let mut known: Vec<_> =
            times.filter_map(|field| number_in(field.attribute.text()).ok()).collect();
        known.extend([Decimal::default(), self.wcets[from].amount.number]);
        for label in fields.iter().filter(|field| counts_communication && is_cost(field)) {
            if !number_in(label.attribute.text()).is_ok_and(|cost| known.contains(&cost)) {
                self.sorter.leave(Owner::Edge, label.attribute, Form::EdgeCost);
            }
        }
        Ok(())
    }

    /// A drawing can show an edge the other way round than it is written.
    fn check_arrow(&mut self, field: Field<'a>) -> Result<(), Error> {
        let Attribute { key, line, value } = field.attribute;
        let has_head_at_source = |end: &Attribute| end.key == "source" && end.text() != "none";
        if is_in(value.text(), "back both") || value.entries().iter().any(has_head_at_source) {
            let problem = format!(
                "{} draws an arrow against its edge, so the order of its nodes is open; write the \
                 edge from the earlier node to the later",
                quoted(key)
            );
            return Err(Error::invalid(*line, problem).or_ignore(key));
        }
        Ok(())
    }

    fn find_ends(&self, from: &str, to: &str, line: usize) -> Result<(usize, usize), Error> {
        let position = |id: &str| {
            self.ids.find(id).ok_or_else(|| {
                let is_elsewhere =
                    self.graph.ids_in_table.as_ref().is_some_and(|ids| ids.contains(id));
                let [from, to, id] = [from, to, id].map(quoted);
                if !is_elsewhere {
                    return Error::invalid(
                        line,
                        format!("in the edge {from} → {to}, there is no node {id}"),
                    );
                }
                let problem = format!(
                    "the edge {from} → {to} joins two tasks; leave out the task of each node, and the graph is split at the nodes that have periods"
                );
                Error::new(ErrorKind::MultiRate, problem).on_line(line)
            })
        };
        Ok((position(from)?, position(to)?))
    }
}
