//! The state of a graph on its way to a draft. Each kind of key has a file with its methods.

use std::rc::Rc;

use dagrta_plumbing::quoted;

use super::conditionals::Marks;
use super::draft::{Draft, Keyed};
use super::fields::Sorter;
use super::ids::Ids;
use super::unread::{Field, Owner};
use crate::syntax::graph::Graph;
use crate::vocabulary::Layout;

use crate::vocabulary::{Aliases, Role, Statement, as_written, counts_ticks};
use crate::{Decimal, Error, Options, Unit};

/// What all graphs of a file are read with.
#[derive(Clone, Copy)]
pub(crate) struct Settings<'a> {
    pub options: &'a Options,
    pub aliases: &'a Aliases,
    pub layout: Layout,
}

/// The units of bare numbers.
#[derive(Clone, Copy, Default)]
pub(super) struct Units {
    pub any: Option<Unit>,
    pub period: Option<Unit>,
    pub deadline: Option<Unit>,
    pub wcet: Option<Unit>,
}

impl Units {
    pub(super) fn all(any: Option<Unit>) -> Self {
        Self { any, ..Self::default() }
    }

    pub(super) fn of(self, role: Role) -> Option<Unit> {
        let own = match role {
            Role::Period => self.period,
            Role::Deadline => self.deadline,
            Role::Wcet | Role::OtherWcet => self.wcet,
            _ => None,
        };
        own.or(self.any)
    }
}

/// What is gathered from the nodes, and settled once all are read.
#[derive(Default)]
pub(super) struct Pending<'a> {
    pub links: Vec<Field<'a>>,
    /// The times that labels and titles state, each with its label.
    pub stated: Vec<(Field<'a>, Statement)>,
    /// Periods and deadlines with no value.
    pub blanks: Vec<Field<'a>>,
    pub ranks: Vec<Field<'a>>,
    /// The first `p` or `s`.
    pub core_letter: Option<Field<'a>>,
    /// The keys that say which edges fire, each with its edge if it stands on one.
    pub triggers: Vec<(Field<'a>, Option<(usize, usize)>)>,
    pub indirect_edges: Vec<(usize, usize)>,
    pub communication_key: Option<&'a str>,
    pub marks: Marks<'a>,
}

pub(super) struct Drafter<'a> {
    pub draft: Draft,
    pub graph: &'a Graph<'a>,
    pub ids: Rc<Ids<'a>>,
    pub settings: Settings<'a>,
    pub is_only_graph: bool,
    pub sorter: Sorter<'a>,
    pub units: Units,
    pub copies: usize,
    pub pending: Pending<'a>,
}

impl Drafter<'_> {
    /// A native file is typed by hand, where `.nan` is no gap in a table but a mistake.
    pub(super) fn is_blank(&self, field: &Field) -> bool {
        let attribute = field.attribute;
        attribute.text().is_empty() || attribute.value.is_missing() && !self.graph.is_native
    }

    /// The time in a field.
    pub(super) fn time(&mut self, field: Field, units: Units) -> Result<Decimal, Error> {
        self.time_in(field.attribute.text(), field, units)
    }

    /// `text` is the field's value, or an item of it.
    pub(super) fn time_in(
        &mut self,
        text: &str,
        field: Field,
        units: Units,
    ) -> Result<Decimal, Error> {
        let attribute = field.attribute;
        let refuse = |cause: &dyn std::fmt::Display| {
            let of_node = match field.owner {
                Owner::Node(id, _) => format!(" of node {}", quoted(id)),
                _ => String::new(),
            };
            Error::invalid(
                attribute.line,
                format!("{}{of_node} {cause}: {}", quoted(&attribute.key), quoted(text)),
            )
        };
        let (number, in_value) = Unit::split(text);
        let is_in_ticks = counts_ticks(&attribute.key);
        if in_value.is_some() && (is_in_ticks || field.unit.is_some() && in_value != field.unit) {
            return Err(refuse(&"has another unit in its value than in its key"));
        }
        let unit = in_value.or(field.unit).or(units.of(field.role)).filter(|_| !is_in_ticks);
        let time = Decimal::parse_shifted(number, unit.map_or(0, Unit::exponent))
            .map_err(|cause| refuse(&cause))?;
        if time.is_zero() {
            let is_allowed = !matches!(field.role, Role::Period | Role::Deadline | Role::MaxPeriod);
            return if is_allowed { Ok(time) } else { Err(refuse(&"must be above 0")) };
        }
        let notation = &mut self.draft.notation;
        let place = || (attribute.key.to_string(), attribute.line);
        match unit {
            Some(unit) => _ = notation.units.insert(unit),
            None if is_in_ticks => _ = notation.first_in_ticks.get_or_insert_with(place),
            None => _ = notation.first_bare.get_or_insert_with(place),
        }
        if field.role.is_time() {
            let digit = time.finest_digit();
            notation.finest_digit =
                Some(notation.finest_digit.map_or(digit, |finest| finest.min(digit)));
        }
        Ok(time)
    }
}

impl Field<'_> {
    pub(super) fn keyed<T>(&self, value: T) -> Keyed<T> {
        let key = as_written(&self.attribute.key).into();
        Keyed { value, node: self.owner.node(), key, line: self.attribute.line }
    }
}

pub(super) fn disagreement(first: &Field, again: &Field) -> Error {
    let said = |field: &Field| {
        format!("{} is {}", quoted(&field.attribute.key), quoted(field.attribute.text()))
    };
    Error::invalid(
        again.attribute.line,
        format!("{}, but {}; keep one of them", said(first), said(again)),
    )
}
