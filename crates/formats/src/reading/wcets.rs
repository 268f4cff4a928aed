//! A node's WCET: the largest of all that its keys and labels give.

use dagrta_plumbing::{Argument, message, quoted};

use super::draft::ByPool;
use super::drafter::{Drafter, Units, disagreement};
use super::unread::{Field, Form, Owner};
use crate::syntax::graph::Node;
use crate::syntax::value::{Attribute, Content, Value};
use crate::time::number_in;
use crate::vocabulary::{Role, is_one_of, printable};
use crate::{Decimal, Error, ErrorKind};

const LARGEST: &[&str] = &["max", "maximum", "worst", "worst_case"];
const OTHER_STATISTICS: &[&str] = &[
    "min",
    "minimum",
    "best",
    "best_case",
    "avg",
    "average",
    "mean",
    "median",
    "typical",
    "p95",
    "p99",
];

impl<'a> Drafter<'a> {
    /// The times that are stated from `first_stated` on are those of the node's labels.
    pub(super) fn read_wcet(
        &mut self,
        node: &'a Node<'a>,
        fields: &[Field<'a>],
        first_stated: usize,
        units: Units,
    ) -> Result<(), Error> {
        let owner = Owner::Node(node.id.trim(), self.draft.wcets.len());
        let mut times: Vec<(Decimal, &Attribute)> = Vec::new();
        let mut plain: Option<(Field, Decimal)> = None;
        for &field in fields {
            if !field.role.is_wcet() || self.is_blank(&field) {
                continue;
            }
            let by_pool = self.times_by_pool(field, units)?;
            let time = match by_pool.first() {
                Some(&(_, first)) => first,
                None => self.longest_time(field, units)?,
            };
            self.draft.wcets_by_pool.extend((!by_pool.is_empty()).then(|| field.keyed(by_pool)));
            if field.role == Role::Wcet
                && let Some((other, _)) =
                    plain.replace((field, time)).filter(|&(_, other)| other != time)
            {
                return Err(disagreement(&other, &field));
            }
            times.push((time, field.attribute));
        }

        // A time with no name is the WCET only where nothing else is.
        let is_for_wcet = |role: Role| role.is_wcet() || role == Role::Caption;
        let stated = self
            .pending
            .stated
            .extract_if(first_stated.., |(_, time)| is_for_wcet(time.meaning(owner).0));
        let mut stated: Vec<_> = stated.collect();
        stated.sort_by_key(|(_, time)| time.key.is_none());
        for (caption, statement) in stated {
            let attribute = &statement.as_attribute(caption);
            let field = Field { role: Role::OtherWcet, ..statement.as_field(owner, attribute) };
            let is_repeated = |&(_, key): &(Decimal, &Attribute)| {
                number_in(key.text()) == number_in(&statement.value)
            };
            if statement.key.is_some() || times.is_empty() {
                times.push((self.time(field, units)?, caption.attribute));
                if statement.key.is_none() {
                    self.draft.assume(
                        "has nodes whose only time is in a label; it was taken as the WCET",
                    );
                }
            } else if !times.iter().any(is_repeated) {
                self.sorter.leave_text(caption, &statement.text());
            }
        }

        let Some(&(wcet, longest)) = times.iter().max_by_key(|(time, _)| time) else {
            let problem = format!(
                "node {} has no WCET, such as `wcet`, `c` or a number as a DOT `label`",
                quoted(&node.id)
            );
            return Err(Error::invalid(node.line, problem).of_kind(ErrorKind::MissingTime));
        };
        if times.len() > 1
            && self.draft.wcets_by_pool.last().is_some_and(|own| own.node == owner.node())
        {
            let problem = format!(
                "node {} has a WCET for each pool, and another time; keep one",
                quoted(&node.id)
            );
            return Err(Error::invalid(node.line, problem));
        }
        if let Some((_, shorter)) = times.iter().find(|&&(time, _)| time < wcet) {
            let keys = format!("{} and {}", quoted(&shorter.key), quoted(&longest.key));
            self.draft.warn(format!("has nodes with two times ({keys}); the larger is the WCET"));
        }
        self.draft.wcets.push(wcet);
        Ok(())
    }

    /// From a mapping such as `{ big: 6, little: 15 }`. It is empty for any other value.
    pub(super) fn times_by_pool(
        &mut self,
        field: Field<'a>,
        units: Units,
    ) -> Result<ByPool, Error> {
        let entries = field.attribute.value.entries();
        // In a task of one piece that has edges, its keys would be nodes.
        let has_edges = self.graph.nodes.len() == 1
            && self.pending.links.iter().any(|link| !link.attribute.value.is_missing());
        if entries.iter().any(is_statistic) || has_edges {
            return Ok(Vec::new());
        }
        let timed = |entry: &Attribute| {
            Ok((printable(&entry.key), self.time_in(entry.text(), field, units)?))
        };
        entries.iter().map(timed).collect()
    }

    fn longest_time(&mut self, field: Field<'a>, units: Units) -> Result<Decimal, Error> {
        let Attribute { key, line, value } = field.attribute;
        let times = times_in(value);
        if times.is_empty() {
            let problem = format!(
                "{} holds several times, and none is the `max`; if they are those of nodes, pass ",
                quoted(key)
            );
            return Err(Error::invalid(
                *line,
                message![problem, Argument::Key.with(format!("{key}=nodes"))],
            ));
        }
        for entry in value.entries().iter().filter(|entry| !is_statistic(entry)) {
            self.sorter.leave(field.owner, entry, Form::Key);
        }
        if times.len() > 1 {
            self.draft
                .warn(format!("has lists of times ({}); the largest is the WCET", quoted(key)));
        }
        times.into_iter().try_fold(Decimal::default(), |longest, text| {
            Ok(longest.max(self.time_in(text, field, units)?))
        })
    }
}

fn is_statistic(entry: &Attribute) -> bool {
    is_one_of(&entry.key, LARGEST) || is_one_of(&entry.key, OTHER_STATISTICS)
}

/// One time, a list such as `[3, 4]` or `3; 4`, or a mapping such as `{ min: 3, max: 4 }`.
fn times_in<'b>(value: &'b Value) -> Vec<&'b str> {
    let text = value.text();
    let items = |separator| text.trim_matches(['[', ']']).split(separator).map(str::trim).collect();
    match &value.content {
        Content::Mapping(entries)
            if !entries.iter().any(|entry| is_one_of(&entry.key, LARGEST)) =>
        {
            Vec::new()
        }
        Content::Mapping(entries) => {
            entries.iter().filter(|entry| is_statistic(entry)).map(Attribute::text).collect()
        }
        Content::List(items) => items.iter().map(Value::text).collect(),
        Content::Scalar(_) if text.contains(';') => items(';'),
        Content::Scalar(_) if text.starts_with('[') => items(','),
        Content::Scalar(_) => vec![text],
    }
}
