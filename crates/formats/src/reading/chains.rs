//! Chains and data edges, as a file lists them. Their steps are still names.

use dagrta_plumbing::quoted;

use super::draft::{ChainDraft, Place, Route};
use super::drafter::{Drafter, Units};
use super::unread::{Field, Form, Owner};
use crate::syntax::value::{Content, Value};
use crate::vocabulary::{Role, Scope, is_one_of, printable};
use crate::{Decimal, Error};

/// The steps and the deadline in a text such as `imu,steering=60`.
pub(crate) fn chain_in(text: &str) -> (Route, Option<&str>) {
    let (steps, deadline) = text
        .rsplit_once('=')
        .map_or((text, None), |(steps, deadline)| (steps, Some(deadline.trim())));
    (Route::Paths(vec![steps_in(steps)]), deadline)
}

fn steps_in(text: &str) -> Vec<Place> {
    text.split(',')
        .flat_map(|step| step.split("->"))
        .map(|step| Place::Text(step.trim().into()))
        .collect()
}

impl<'a> Drafter<'a> {
    /// A list, a mapping by name, or texts with `;` between them.
    pub(super) fn read_chains(&mut self, field: Field<'a>, units: Units) -> Result<(), Error> {
        let value = &field.attribute.value;
        let is_one =
            value.entries().iter().any(|entry| is_one_of(&entry.key, &["path", "paths", "from"]));
        match &value.content {
            Content::List(items) => {
                items.iter().try_for_each(|item| self.read_chain(None, item, field, units))
            }
            Content::Mapping(entries) if !is_one => entries.iter().try_for_each(|entry| {
                self.read_chain(Some(&entry.key), &entry.value, field, units)
            }),
            _ => self.read_chain(None, value, field, units),
        }
    }

    fn read_chain(
        &mut self,
        name: Option<&str>,
        value: &'a Value<'a>,
        field: Field<'a>,
        units: Units,
    ) -> Result<(), Error> {
        let mut chain = ChainDraft {
            name: name.map(printable),
            line: value.line,
            route: Route::Paths(Vec::new()),
            deadline: None,
        };
        let as_deadline =
            |attribute, unit| Field { role: Role::Deadline, attribute, unit, ..field };
        if let Content::Scalar(texts) = &value.content {
            for text in texts.split(';').filter(|text| !text.trim().is_empty()) {
                let (route, deadline) = chain_in(text);
                let deadline = deadline
                    .map(|time| self.time_in(time, as_deadline(field.attribute, None), units))
                    .transpose()?;
                self.draft.flow.chains.push(ChainDraft { route, deadline, ..chain.clone() });
            }
            return Ok(());
        }
        let mut paths =
            if value.entries().is_empty() { vec![self.path(value)?] } else { Vec::new() };
        let mut ends = [None, None];
        for entry in value.entries() {
            let is = |names: &[&str]| is_one_of(&entry.key, names);
            match Scope::Graph.meaning(&entry.key) {
                Some((Role::Deadline, unit)) => {
                    let time = self.time(as_deadline(entry, unit), units)?;
                    chain.deadline = Some(chain.deadline.map_or(time, |other| other.min(time)));
                }
                _ if is(&["name", "id"]) => chain.name = Some(printable(entry.text())),
                _ if is(&["path", "steps", "tasks"]) => paths.push(self.path(&entry.value)?),
                _ if is(&["paths"]) => paths.extend(
                    entry
                        .value
                        .children()
                        .map(|path| self.path(path))
                        .collect::<Result<Vec<_>, _>>()?,
                ),
                _ if is(&["from"]) => ends[0] = Some(self.place(&entry.value)?),
                _ if is(&["to"]) => ends[1] = Some(self.place(&entry.value)?),
                _ => self.sorter.leave(Owner::File, entry, Form::Key),
            }
        }
        chain.route = match ends {
            [Some(from), Some(to)] if paths.is_empty() => Route::Between(from, to),
            [None, None] if !paths.is_empty() && !paths.iter().any(Vec::is_empty) => {
                Route::Paths(paths)
            }
            _ => {
                let name = chain
                    .name
                    .as_deref()
                    .map_or("a chain".into(), |name| format!("the chain {}", quoted(name)));
                return Err(Error::invalid(
                    value.line,
                    format!("{name} needs either a `path` with steps, or both `from` and `to`"),
                ));
            }
        };
        self.draft.flow.chains.push(chain);
        Ok(())
    }

    pub(super) fn read_data_edges(&mut self, field: Field<'a>, units: Units) -> Result<(), Error> {
        let incomplete = |line| {
            Error::invalid(
                line,
                "each of `data_edges` is `{ from: STEP, to: STEP }`, and may have a `delay`",
            )
        };
        if !matches!(field.attribute.value.content, Content::List(_)) {
            return Err(incomplete(field.attribute.line));
        }
        for edge in field.attribute.value.children() {
            let mut ends = [None, None];
            let mut delay = Decimal::default();
            for entry in edge.entries() {
                match Scope::Edge.meaning(&entry.key) {
                    Some((Role::Delay, unit)) => {
                        delay = self.time(
                            Field { role: Role::Delay, attribute: entry, unit, ..field },
                            units,
                        )?
                    }
                    _ if is_one_of(&entry.key, &["from"]) => {
                        ends[0] = Some(self.place(&entry.value)?)
                    }
                    _ if is_one_of(&entry.key, &["to"]) => {
                        ends[1] = Some(self.place(&entry.value)?)
                    }
                    _ => self.sorter.leave(Owner::Edge, entry, Form::Key),
                }
            }
            let [Some(from), Some(to)] = ends else { return Err(incomplete(edge.line)) };
            self.draft.flow.data_edges.push((from, to, delay));
        }
        Ok(())
    }

    fn path(&mut self, value: &'a Value<'a>) -> Result<Vec<Place>, Error> {
        match &value.content {
            _ if value.is_missing() => Ok(Vec::new()),
            Content::Scalar(text) => Ok(steps_in(text)),
            Content::List(steps) => steps.iter().map(|step| self.place(step)).collect(),
            Content::Mapping(_) => Ok(vec![self.place(value)?]),
        }
    }

    fn place(&mut self, value: &'a Value<'a>) -> Result<Place, Error> {
        self.sorter.leave_others(value, &["task", "node"]);
        let under = |key| {
            value
                .entries()
                .iter()
                .find(|entry| is_one_of(&entry.key, &[key]))
                .map(|entry| printable(entry.text()))
        };
        match (&value.content, under("task"), under("node")) {
            (Content::Scalar(text), ..) => Ok(Place::Text(printable(text))),
            (_, Some(task), node) => Ok(Place::Named { task, node }),
            _ => Err(Error::invalid(
                value.line,
                "a step is a task, `task.node`, a node's id, or `{ task: …, node: … }`",
            )),
        }
    }
}
