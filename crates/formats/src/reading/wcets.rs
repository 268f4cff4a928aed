//! A node's WCET: the largest of all that its keys and labels give.

use dagrta_words::quoted;

use super::drafter::{Drafter, Units, WrittenWcet, disagreement};
use super::unread::{Field, Owner};
use crate::syntax::graph::Node;
use crate::syntax::value::{Content, Value};
use crate::time::Amount;
use crate::vocabulary::{Meaning, Role, Scope, is_one_of};
use crate::{Decimal, Error};

impl<'a> Drafter<'a> {
    /// The captions from `first_caption` on are the node's.
    pub(super) fn read_wcet(
        &mut self,
        node: &'a Node<'a>,
        fields: &[Field<'a>],
        first_caption: usize,
        units: Units,
    ) -> Result<(), Error> {
        // The plainest keys come first, and labels last.
        let mut given: Vec<Field> = fields
            .iter()
            .filter(|field| field.role.is_wcet() && !self.is_blank(field))
            .copied()
            .collect();
        given.sort_by_key(|field| field.role != Role::Wcet);
        let mut in_captions = self.wcets_in_captions(first_caption);
        let has_no_key = given.is_empty() && in_captions.is_empty();
        if has_no_key {
            in_captions.extend(self.only_time_in_captions(first_caption));
            self.draft
                .assumptions
                .push("has nodes whose only time is in a label; it was taken as the WCET".into());
        }
        let owner = Owner::Node(node.id.trim(), self.wcets.len());
        for attribute in &in_captions {
            let unit = Scope::Node.meaning(&attribute.key).and_then(|(_, unit)| unit);
            given.push(Field { owner, role: Role::OtherWcet, attribute, unit, is_nested: true });
        }
        let missing = || {
            let problem = format!(
                "node {} has no WCET, such as `wcet`, `c` or a number as a DOT `label`",
                quoted(&node.id)
            );
            Error::invalid(node.line, problem).lacking(Meaning::Wcet)
        };

        let (mut longest, others) = given.split_first().ok_or_else(missing)?;
        let mut wcet = self.longest_time(*longest, units)?;
        let mut amount = longest_amount(longest, units).ok_or_else(missing)?;
        for other in others {
            if other.role == Role::Wcet && self.longest_time(*other, units)? != wcet {
                return Err(disagreement(longest, other));
            }
            let keys =
                format!("{} and {}", quoted(&longest.attribute.key), quoted(&other.attribute.key));
            match longest_amount(other, units) {
                Some(again) if other.role == Role::Wcet || again.compare(amount).is_eq() => {
                    continue;
                }
                Some(shorter) if shorter.compare(amount).is_lt() => {}
                // What is no time at all is refused here.
                longer => {
                    wcet = self.longest_time(*other, units)?;
                    longest = other;
                    amount = longer.unwrap_or(amount);
                }
            }
            self.draft.warn(format!("has nodes with two times ({keys}); the larger is the WCET"));
        }
        self.draft.wcets.push(wcet);
        self.wcets.push(WrittenWcet { amount, is_weak: node.has_weak_wcet || has_no_key });
        Ok(())
    }

    fn longest_time(&mut self, field: Field, units: Units) -> Result<Decimal, Error> {
        let key = &field.attribute.key;
        let times = times_in(&field.attribute.value);
        if times.is_empty() {
            let problem = format!(
                "{} holds several times, and none is the `max`; times of several nodes go under `nodes`",
                quoted(key)
            );
            return Err(Error::invalid(field.attribute.line, problem)
                .with_likely([Meaning::Nodes.given_to(key)]));
        }
        if times.len() > 1 {
            self.draft.warn(format!("has lists of times ({}); the largest is the WCET, though a run may yet take longer", quoted(key)));
        }
        times.into_iter().try_fold(Decimal::default(), |longest, text| {
            Ok(longest.max(self.time_in(text, field, units)?))
        })
    }
}

/// `None` unless the field holds only times.
fn longest_amount(field: &Field, units: Units) -> Option<Amount> {
    let parse = |text| Amount::parse(text, field.unit.or(units.of(Role::Wcet)));
    let amounts: Vec<Amount> =
        times_in(&field.attribute.value).into_iter().map(parse).collect::<Option<_>>()?;
    amounts.into_iter().max_by(|a, b| a.compare(*b))
}

/// One time, a list such as `[3, 4]` or `3; 4`, or a mapping such as `{ min: 3, max: 4 }`.
fn times_in<'b>(value: &'b Value) -> Vec<&'b str> {
    let text = value.text();
    let items = |separator| text.trim_matches(['[', ']']).split(separator).map(str::trim).collect();
    let names_largest = |key: &str| is_one_of(key, &["max", "maximum", "worst", "worst_case"]);
    match &value.content {
        Content::Mapping(entries) if !entries.iter().any(|entry| names_largest(&entry.key)) => {
            Vec::new()
        }
        Content::List(_) | Content::Mapping(_) => value.children().map(Value::text).collect(),
        Content::Scalar(_) if text.contains(';') => items(';'),
        Content::Scalar(_) if text.starts_with('[') => items(','),
        Content::Scalar(_) => vec![text],
    }
}
