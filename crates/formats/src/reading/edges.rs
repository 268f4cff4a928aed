//! A graph's edges, and what they carry.

use std::rc::Rc;

use dagrta_plumbing::quoted;

use super::drafter::{Drafter, Units, disagreement};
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
        if let Some(weight) = link.weight {
            self.sorter.leave(
                Owner::Edge,
                weight,
                Form::Unfit("gives an edge a number that has no name; write it as its `delay`"),
            );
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
        let first_stated = self.pending.stated.len();
        let units = self.read_fields(fields)?;
        let counts_communication = !self.settings.options.ignore_communication;
        let mut communication: Option<(Field, Decimal)> = None;
        for &field in fields {
            match field.role {
                Role::Arrow => self.check_arrow(field)?,
                Role::Trigger | Role::IsUpdate => {
                    self.pending.triggers.push((field, Some((from, to))))
                }
                Role::Delay if !self.is_blank(&field) => {
                    self.add_delay((from, to), field, units)?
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
            let longest = self.draft.machine.communication.entry((from, to)).or_default();
            *longest = time.max(*longest);
            self.pending.communication_key = Some(&field.attribute.key);
        }
        self.read_labels_of_edge((from, to), fields, first_stated, units)
    }

    fn add_delay(&mut self, edge: (usize, usize), field: Field, units: Units) -> Result<(), Error> {
        let time = self.time(field, units)?;
        if !time.is_zero() {
            let delay = self.draft.machine.delays.entry(edge).or_default();
            *delay = time.max(*delay);
            // No path implies an edge with a delay.
            self.draft.edges.push(edge);
        }
        Ok(())
    }

    /// A number with no name may only repeat a time that was read. In dag-gen-rnd's GML, that is the WCET of the edge's tail.
    fn read_labels_of_edge(
        &mut self,
        edge: (usize, usize),
        fields: &[Field<'a>],
        first_stated: usize,
        units: Units,
    ) -> Result<(), Error> {
        let times = fields.iter().filter(|field| field.role.is_time());
        let mut known: Vec<_> =
            times.filter_map(|field| number_in(field.attribute.text()).ok()).collect();
        known.push(Decimal::default());
        if self.graph.labels_are_names {
            let exponent = units.of(Role::Wcet).map_or(0, |unit| unit.exponent() as u32);
            known.push(self.draft.wcets[edge.0].divided_by_power_of_ten(exponent));
        }
        let is_new = |text: &str| number_in(text).is_ok_and(|number| !known.contains(&number));
        for &label in fields
            .iter()
            .filter(|field| field.role == Role::Caption && is_new(field.attribute.text()))
        {
            self.sorter.leave_text(label, label.attribute.text());
        }
        for (label, statement) in self.pending.stated.split_off(first_stated) {
            let attribute = &statement.as_attribute(label);
            match statement.as_field(Owner::Edge, attribute) {
                field @ Field { role: Role::Delay, .. } => self.add_delay(edge, field, units)?,
                Field { role: Role::Caption | Role::Communication, .. }
                    if !is_new(&statement.value) => {}
                _ => self.sorter.leave_text(label, &statement.text()),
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
