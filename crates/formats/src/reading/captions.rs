//! Labels and titles: the times that they state are read, and the rest is handed on.

use std::collections::HashSet;

use dagrta_words::quoted;

use super::drafter::{Drafter, Units};
use super::unread::{Field, Form, Owner};
use crate::Error;
use crate::syntax::value::Attribute;
use crate::time::Amount;
use crate::vocabulary::{Leftover, Prose, Role, Scope};

impl<'a> Drafter<'a> {
    pub(super) fn add_caption(&mut self, field: Field<'a>) {
        let (name, scope) = match field.owner {
            Owner::Node(id, _) => (id, Scope::Node),
            _ => (&*self.draft.name, Scope::Graph),
        };
        let last = self.pending.captions.last();
        let is_repeated =
            last.is_some_and(|(last, _)| std::ptr::eq(last.attribute, field.attribute));
        if matches!(field.owner, Owner::Edge) && is_repeated {
            return;
        }
        // What repeats the name states nothing.
        let text = html_escape::decode_html_entities(field.attribute.text());
        let rest = text
            .strip_prefix(name)
            .filter(|rest| rest.is_empty() || rest.starts_with(['\\', '\n']));
        let prose = Prose::read(rest.unwrap_or(&text), scope, self.settings.aliases);
        self.pending.captions.push((field, prose));
    }

    /// Takes the WCETs out of the captions from `first` on.
    pub(super) fn wcets_in_captions(&mut self, first: usize) -> Vec<Attribute<'static>> {
        let mut found = Vec::new();
        for (field, prose) in &mut self.pending.captions[first..] {
            for stated in prose.statements.extract_if(.., |stated| stated.role.is_wcet()) {
                found.push(Attribute::new(stated.key, stated.value, field.attribute.line));
            }
        }
        found
    }

    /// Takes the time out of a label such as "Filter, 4 ms", if it is the only one from `first` on.
    pub(super) fn only_time_in_captions(&mut self, first: usize) -> Option<Attribute<'static>> {
        let [(field, prose)] = &mut self.pending.captions[first..] else { return None };
        let has_unit = |left: &Leftover| {
            Amount::parse(&left.text, None).is_some_and(|time| time.unit.is_some())
        };
        if prose.speaks_of_timing
            || prose.leftovers.iter().filter(|left| has_unit(left)).count() != 1
        {
            return None;
        }
        let time = prose.leftovers.extract_if(.., |left| has_unit(left)).next()?;
        Some(Attribute::new(field.attribute.key.to_string(), time.text, field.attribute.line))
    }

    pub(super) fn read_times_in_captions(&mut self) -> Result<(), Error> {
        let mut captions = std::mem::take(&mut self.pending.captions);
        let of_keys = [self.period, self.deadline];
        for (caption, prose) in &mut captions {
            let key = &caption.attribute.key;
            for stated in std::mem::take(&mut prose.statements) {
                let unit = Scope::Graph.meaning(&stated.key).and_then(|(_, unit)| unit);
                let attribute = &Attribute::new(stated.key, stated.value, caption.attribute.line);
                let field = Field {
                    owner: caption.owner,
                    role: stated.role,
                    attribute,
                    unit,
                    is_nested: true,
                };
                let is_read = self.read_stated(field, key, of_keys).map_err(|error| {
                    error.then(format!("; that is in a {}", quoted(key))).or_ignore(key)
                })?;
                if !is_read {
                    prose
                        .leftovers
                        .push(Leftover { text: attribute.text().into(), ..Leftover::default() });
                }
            }
        }
        self.pending.captions = captions;
        Ok(())
    }

    /// Whether the time could be used. Where a key says otherwise, the shorter time counts.
    fn read_stated(
        &mut self,
        field: Field,
        caption_key: &str,
        [period, deadline]: [Option<Amount>; 2],
    ) -> Result<bool, Error> {
        let of_key = match field.role {
            Role::Rate => return self.add_rate(field, period.is_some()),
            Role::Jitter if matches!(field.owner, Owner::Edge) => return Ok(false),
            Role::Jitter => return self.add_jitter(field, self.units).map(|()| true),
            Role::Period => period,
            _ => deadline,
        };
        let Some(of_key) = of_key else { return self.add_time(field, self.units).map(|_| true) };
        let Attribute { key, value, .. } = field.attribute;
        let Some(written) = Amount::parse(value.text(), field.unit.or(self.units.of(field.role)))
        else {
            return Ok(false);
        };
        let order = written.compare(of_key);
        if order.is_lt() && field.role == Role::Period {
            let time = self.time(field, Units::all(of_key.unit))?;
            self.shorten_period(time, written, caption_key);
        } else if order.is_lt() {
            self.add_time(field, Units::all(of_key.unit))?;
        } else if order.is_gt() {
            self.draft.warn(format!(
                "has a {} that says {}; the shorter time of its key was used",
                quoted(caption_key),
                quoted(&format!("{key} = {}", value.text()))
            ));
        }
        Ok(true)
    }

    /// A number that only repeats a node's id or WCET, or counts the nodes, has been read.
    pub(super) fn leave_rest_of_captions(&mut self) {
        let are_names = self.labels_number_the_nodes();
        let digits = |text: &str| text.trim_start_matches(|c: char| !c.is_ascii_digit()).to_owned();
        for (field, mut prose) in std::mem::take(&mut self.pending.captions) {
            if let Owner::Node(id, node) = field.owner {
                let is_name = are_names && Amount::parse(field.attribute.text(), None).is_some();
                let is_wcet = |text: &str| {
                    Amount::parse(text, None)
                        .is_some_and(|time| time.compare(self.wcets[node].amount).is_eq())
                };
                let repeats =
                    |left: &Leftover| digits(&left.text) == digits(id) || is_wcet(&left.text);
                prose
                    .leftovers
                    .retain(|left| !is_name && (left.follows_timing_word || !repeats(left)));
            }
            self.sorter.leave(field.owner, field.attribute, Form::Caption(prose.into()));
        }
    }

    fn labels_number_the_nodes(&self) -> bool {
        let of_nodes =
            self.pending.captions.iter().filter(|(field, _)| field.owner.node().is_some());
        let numbers: HashSet<usize> =
            of_nodes.filter_map(|(field, _)| field.attribute.text().parse().ok()).collect();
        let count = self.ids.nodes.len();
        self.graph.labels_are_names
            || numbers.len() == count && numbers.iter().all(|&number| number <= count)
    }
}
