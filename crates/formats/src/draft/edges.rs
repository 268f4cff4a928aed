//! A graph's edges, and what they carry.

use super::drafter::Drafter;
use super::precedence::{Link, Links};
use super::times::disagreement;
use crate::error::quoted;
use crate::graph::End;
use crate::keys::{Field, Owner, Role, is_in, offer_to_ignore};
use crate::limit::Limit;
use crate::unit::number_in;
use crate::value::Attribute;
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
            let fields = self.survey.fields_with_defaults(Owner::Edge, &edge.attributes)?;
            self.draft.edges.push(ends);
            self.read_edge(ends, edge.line, &fields)?;
        }
        for (owner, field) in std::mem::take(&mut self.links) {
            let is_id = self.is_id;
            Links { field, owner, is_id, add: &mut |link| self.read_link(field, link) }.read()?;
        }
        Ok(())
    }

    fn read_link(&mut self, field: Field<'a>, link: Link<'a, '_>) -> Result<(), Error> {
        let key = &field.attribute.key;
        let ends =
            self.find_ends(link.from, link.to, link.line).map_err(|error| match field.role {
                Role::Edges | Role::IndirectEdges => error,
                _ if error.kind() == ErrorKind::MultiRate => error,
                _ => error.and(format!(
                    "that edge is from {}; {}",
                    quoted(key),
                    offer_to_ignore(key)
                )),
            })?;
        match field.role {
            Role::IndirectEdges => self.indirect_edges.push(ends),
            _ => self.draft.edges.push(ends),
        }
        if link.weight.is_some() {
            self.survey.set_aside_as_cost(field.attribute);
        }
        let fields = self.survey.fields(Owner::Edge, link.attributes)?;
        self.read_edge(ends, link.line, &fields)
    }

    fn read_edge(
        &mut self,
        (from, to): (usize, usize),
        line: usize,
        fields: &[Field<'a>],
    ) -> Result<(), Error> {
        Limit::EDGES.check(self.draft.edges.len().max(self.indirect_edges.len()), line)?;
        if fields.is_empty() {
            return Ok(());
        }
        self.marks.read_edge((from, to), fields);
        let is_cost = |field: &Field| {
            field.role == Role::Caption && number_in(field.attribute.text()).is_ok()
        };
        let others: Vec<Field> = fields.iter().copied().filter(|field| !is_cost(field)).collect();
        let units = self.read_fields(Owner::Edge, None, &others)?;
        let counts_communication = !self.settings.options.ignore_communication;
        let mut communication: Option<(Field, Decimal)> = None;
        for &field in fields {
            let text = field.attribute.text();
            match field.role {
                Role::Arrow => self.check_arrow(field)?,
                Role::Delay if !self.is_blank(&field) => {
                    let time = self.draft.clock.read(field, text, Owner::Edge, units.any)?;
                    if !time.is_zero() {
                        let delay = self.draft.machine.delays.entry((from, to)).or_default();
                        *delay = time.max(*delay);
                        // No path implies an edge with a delay.
                        self.draft.edges.push((from, to));
                    }
                }
                Role::Communication if counts_communication && !self.is_blank(&field) => {
                    let time = self.draft.clock.read(field, text, Owner::Edge, units.any)?;
                    if let Some((first, _)) = communication.filter(|&(_, first)| first != time) {
                        return Err(disagreement(first.attribute, field.attribute));
                    }
                    communication = Some((field, time));
                }
                _ => {}
            }
        }
        if let Some((field, time)) = communication.filter(|(_, time)| !time.is_zero()) {
            self.longest_incoming[to] = self.longest_incoming[to].max(time);
            self.communication_key = Some(&field.attribute.key);
        }
        // dag-gen-rnd labels each edge with the WCET of the node that it leaves.
        let known = [Decimal::default(), self.written_wcets[from].0.number];
        for label in fields.iter().filter(|field| counts_communication && is_cost(field)) {
            let text = label.attribute.text();
            let repeats =
                |(field, _): (Field, _)| number_in(field.attribute.text()) == number_in(text);
            if !number_in(text).is_ok_and(|cost| known.contains(&cost))
                && !communication.is_some_and(repeats)
                && !fields
                    .iter()
                    .any(|&field| field.role == Role::Delay && repeats((field, Decimal::default())))
            {
                self.survey.set_aside_as_cost(label.attribute);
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
                 edge from the earlier node to the later; {}",
                quoted(key),
                offer_to_ignore(key)
            );
            return Err(Error::invalid(*line, problem));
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
                    "the edge {from} → {to} joins two tasks; multi-rate graphs are another model"
                );
                Error::new(ErrorKind::MultiRate, problem).on_line(line)
            })
        };
        Ok((position(from)?, position(to)?))
    }
}
