//! Labels and titles. A line is read only if all of it states times.

use dagrta_plumbing::quoted;

use super::drafter::Drafter;
use super::unread::{Field, Owner};
use crate::Error;
use crate::syntax::value::Attribute;
use crate::time::split_rate;
use crate::vocabulary::{Line, Role, Scope, Statement, without_markup};

impl<'a> Drafter<'a> {
    pub(super) fn add_caption(&mut self, field: Field<'a>) {
        let (name, scope) = match field.owner {
            Owner::Node(id, _) => (id, Scope::Node),
            Owner::Edge => ("", Scope::Edge),
            _ => (&*self.draft.name, Scope::Graph),
        };
        // What repeats the name states nothing.
        let text = html_escape::decode_html_entities(field.attribute.text());
        let rest = text
            .strip_prefix(name)
            .filter(|rest| rest.is_empty() || rest.starts_with(['\\', '\n']));
        for line in without_markup(rest.unwrap_or(&text)).lines() {
            match Line::read(line, scope, self.settings.aliases) {
                Line::Times(times) => {
                    self.pending.stated.extend(times.into_iter().map(|time| (field, time)))
                }
                Line::Doubtful => self.sorter.leave_text(field, line),
                Line::Harmless => {}
            }
        }
    }

    /// All that the nodes' WCETs and the edges have not taken. The draft must have its edges, and the periods of its keys.
    pub(super) fn read_times_in_captions(&mut self) -> Result<(), Error> {
        let of_keys = self.draft.periods.clone();
        let stated = std::mem::take(&mut self.pending.stated);
        let is_source = if stated.is_empty() { Vec::new() } else { self.draft.sources() };
        for (caption, statement) in stated {
            let attribute = &statement.as_attribute(caption);
            let field = statement.as_field(caption.owner, attribute);
            // A rate with no name may as well be that of a filter, so it overrules nothing.
            let is_in_doubt = statement.key.is_none()
                && (self.settings.options.period.is_some()
                    || field.owner.node().is_some_and(|node| !is_source[node]));
            let in_caption = |error: Error| {
                error.then(format!("; that is in a {}", quoted(&caption.attribute.key)))
            };
            let is_read = match field.role {
                Role::Period | Role::Rate => {
                    match self.period_in(field, self.units).map_err(in_caption)? {
                        Some(period) if of_keys.is_empty() && !is_in_doubt => {
                            self.add_period(period, field);
                            true
                        }
                        period => period.is_some_and(|period| {
                            of_keys.iter().any(|key| key.least == period.least)
                        }),
                    }
                }
                Role::Deadline => {
                    self.add_deadline(field, self.units).map(|_| true).map_err(in_caption)?
                }
                Role::Jitter => {
                    self.add_jitter(field, self.units).map(|()| true).map_err(in_caption)?
                }
                Role::Blocking | Role::Offset | Role::MaxPeriod | Role::Overhead => {
                    self.add_stated(field, self.units).map(|()| true).map_err(in_caption)?
                }
                _ => false,
            };
            if !is_read {
                self.sorter.leave_text(caption, &statement.text());
            }
        }
        Ok(())
    }
}

impl Statement {
    pub(super) fn text(&self) -> String {
        self.key.iter().map(|key| format!("{key} = ")).chain([self.value.clone()]).collect()
    }

    pub(super) fn as_attribute(&self, caption: Field) -> Attribute<'static> {
        let key = self.key.clone().unwrap_or(caption.attribute.key.to_string());
        Attribute::new(key, self.value.clone(), caption.attribute.line)
    }

    /// A time with no key has the role of its caption.
    pub(super) fn meaning(&self, owner: Owner) -> (Role, Option<crate::Unit>) {
        let named = self
            .key
            .as_ref()
            .and_then(|key| owner.scope().meaning(key).or(Scope::Graph.meaning(key)));
        named.unwrap_or((
            if split_rate(&self.value).is_some() { Role::Rate } else { Role::Caption },
            None,
        ))
    }

    pub(super) fn as_field<'b>(&self, owner: Owner<'b>, attribute: &'b Attribute<'b>) -> Field<'b> {
        let (role, unit) = self.meaning(owner);
        Field { owner, role, attribute, unit, is_nested: true }
    }
}
