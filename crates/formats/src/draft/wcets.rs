//! A node's WCET: the largest of all that its keys and labels give.

use super::drafter::Drafter;
use super::times::{Units, disagreement};
use crate::amount::Amount;
use crate::error::quoted;
use crate::graph::Node;
use crate::keys::{Field, Owner, Role, Scope, likeliest_wcet, offer_to_read};
use crate::value::{Attribute, Content, Value};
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
        let owner = Owner::Node(node.id.trim());
        let in_captions = self.wcets_in_captions(first_caption);
        let in_captions = in_captions.iter().map(|attribute| {
            let unit = Scope::Node.meaning(&attribute.key).and_then(|(_, unit)| unit);
            Field { role: Role::OtherWcet, attribute, unit, is_nested: true }
        });
        let has_key = |field: &&Field| field.role.is_wcet() && !self.is_blank(field);
        let keys: Vec<Field> = fields.iter().filter(has_key).copied().collect();
        let amount = |field: &Field| {
            let amounts = times_in(&field.attribute.value).into_iter();
            let amounts =
                amounts.map(|text| Amount::parse(text, field.unit.or(units.of(Role::Wcet))));
            amounts
                .reduce(|a, b| a.zip(b).map(|(a, b)| if a.compare(b).is_lt() { b } else { a }))?
        };
        let mut plain = keys.iter().filter(|field| field.role == Role::Wcet);
        let first = plain.next().or(keys.first()).copied().or(in_captions.clone().next());
        let mut longest = first.ok_or_else(|| no_wcet(node))?;
        let mut wcet = self.longest_time(longest, owner, units)?;
        for &again in plain {
            if self.longest_time(again, owner, units)? != wcet {
                return Err(disagreement(longest.attribute, again.attribute));
            }
        }
        let mut written = amount(&longest).ok_or_else(|| no_wcet(node))?;
        let others = keys.iter().copied().filter(|field| field.role == Role::OtherWcet);
        for other in others.chain(in_captions) {
            if std::ptr::eq(other.attribute, longest.attribute) {
                continue;
            }
            let names = [longest, other].map(|field| quoted(&field.attribute.key));
            match amount(&other).map(|amount| (amount, amount.compare(written))) {
                Some((_, order)) if order.is_eq() => continue,
                Some((amount, order)) if order.is_gt() => {
                    wcet = self.longest_time(other, owner, units)?;
                    longest = other;
                    written = amount;
                }
                Some(_) => {}
                // It is no time, and is refused.
                None => _ = self.longest_time(other, owner, units)?,
            }
            self.warn(format!(
                "has nodes with two times ({}); the larger is the WCET",
                names.join(" and ")
            ));
        }
        self.draft.wcets.push(wcet);
        self.written_wcets.push((written, node.has_weak_wcet));
        Ok(())
    }

    fn longest_time(&mut self, field: Field, owner: Owner, units: Units) -> Result<Decimal, Error> {
        let (times, mut longest) = (times_in(&field.attribute.value), Decimal::default());
        if times.len() > 1 {
            self.warn(format!(
                "has lists of times ({}); the largest is the WCET, though a run may yet take longer",
                quoted(&field.attribute.key)
            ));
        }
        for text in times {
            longest =
                longest.max(self.draft.clock.read(field, text, owner, units.of(field.role))?);
        }
        Ok(longest)
    }
}

/// One time, or those of a list, which a text gives as `[3, 4]` or `3; 4`.
fn times_in<'b>(value: &'b Value) -> Vec<&'b str> {
    let text = value.text();
    match &value.content {
        Content::List(items) if !items.is_empty() => items.iter().map(Value::text).collect(),
        Content::Scalar(_) if text.contains(';') => {
            text.trim_matches(['[', ']']).split(';').map(str::trim).collect()
        }
        Content::Scalar(_) if text.starts_with('[') => {
            text.trim_matches(['[', ']']).split(',').map(str::trim).collect()
        }
        _ => vec![text],
    }
}

fn no_wcet(node: &Node) -> Error {
    let attributes: Vec<&Attribute> = node.attributes.all().collect();
    let error = Error::invalid(
        node.line,
        format!(
            "node {} has no WCET; give it a number as `c`, `execution_time` or a DOT `label`",
            quoted(&node.id)
        ),
    );
    let has_time = |attribute: &&&Attribute| {
        Scope::Node.role(&attribute.key).is_none()
            && times_in(&attribute.value).iter().all(|text| Amount::parse(text, None).is_some())
    };
    let keys = attributes.iter().filter(has_time).map(|attribute| &*attribute.key);
    let is_slip = |key: &&str| {
        Scope::Node.meant(key).and_then(|name| Scope::Node.role(name)) == Some(Role::Wcet)
    };
    if attributes.iter().any(|attribute| Scope::Node.role(&attribute.key) == Some(Role::WcetFile)) {
        error.and("a file of measured times is not a WCET")
    } else if let Some(key) = keys.clone().find(is_slip).or_else(|| likeliest_wcet(keys)) {
        error.and(format!("{} may be it: {}", quoted(key), offer_to_read(key, "wcet")))
    } else {
        error.and("--key NAME=wcet reads another key as such")
    }
}
