//! A graph's periods, rates, deadlines and priority, and the units of its bare numbers.

use super::drafter::Drafter;
use crate::amount::{Amount, rate_unit, split_rate};
use crate::error::quoted;
use crate::graph::undirected;
use crate::keys::{Field, Owner, Role, Suspect, aliased, is_one_of, offer_to_ignore, words};
use crate::unit::number_in;
use crate::value::Attribute;
use crate::{Decimal, Error, Unit};

/// The units of bare numbers.
#[derive(Clone, Copy)]
pub(super) struct Units {
    pub any: Option<Unit>,
    period: Option<Unit>,
    deadline: Option<Unit>,
    wcet: Option<Unit>,
}

impl Units {
    pub(super) fn all(any: Option<Unit>) -> Self {
        Self { any, period: None, deadline: None, wcet: None }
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

impl<'a> Drafter<'a> {
    pub(super) fn units_among(
        &mut self,
        owner: Owner<'a>,
        fields: &[Field<'a>],
    ) -> Result<Units, Error> {
        let mut units = self.units;
        for &field in fields {
            let unit = match field.role {
                Role::Unit => &mut units.any,
                Role::UnitOfPeriod => &mut units.period,
                Role::UnitOfDeadline => &mut units.deadline,
                Role::UnitOfWcet => &mut units.wcet,
                _ => continue,
            };
            match field.attribute.text().parse() {
                Ok(stated) => *unit = Some(stated),
                Err(_) if field.attribute.value.is_missing() => {}
                // Such as cycles, which are then the unit of all times.
                Err(_)
                    if field.role == Role::Unit && field.attribute.value.entries().is_empty() =>
                {
                    self.survey.set_aside(owner, field)
                }
                Err(_) => return Err(Suspect::Unit.key(field.attribute, owner)),
            }
        }
        Ok(units)
    }

    /// A native file is typed by hand, where `.nan` is no gap in a table but a mistake.
    pub(super) fn is_blank(&self, field: &Field) -> bool {
        let attribute = field.attribute;
        attribute.text().is_empty() || attribute.value.is_missing() && !self.graph.is_native
    }

    /// Reads all but WCETs and communication times, and returns the units that hold for those.
    pub(super) fn read_fields(
        &mut self,
        owner: Owner<'a>,
        node: Option<usize>,
        fields: &[Field<'a>],
    ) -> Result<Units, Error> {
        let units = self.units_among(owner, fields)?;
        let mut times: Vec<(Field, Decimal)> = Vec::new();
        for &field in fields {
            let (attribute, text) = (field.attribute, field.attribute.text());
            // Where every node must have a value, tools write 0 for none.
            let means_none = || {
                node.is_some()
                    && !self.graph.is_native
                    && number_in(text).is_ok_and(Decimal::is_zero)
            };
            match field.role {
                role if role.is_precedence() => self.links.push((owner, field)),
                Role::Period | Role::Deadline if self.is_blank(&field) || means_none() => {
                    self.blanks.push((owner, field))
                }
                Role::Priority if self.is_blank(&field) => self.blanks.push((owner, field)),
                _ if self.is_blank(&field) => {}
                Role::Rate => self.rates.push((owner, node, field)),
                Role::Period if split_rate(text).is_some() => self.rates.push((owner, node, field)),
                role @ (Role::Period | Role::Deadline) => {
                    let time = self.add_time(field, owner, node, units)?;
                    let may_differ = |first: &Field| {
                        role == Role::Deadline && (first.is_nested || field.is_nested)
                    };
                    match times.iter().find(|(first, _)| first.role == role) {
                        Some((first, other)) if *other != time && !may_differ(first) => {
                            return Err(disagreement(first.attribute, attribute));
                        }
                        _ => times.push((field, time)),
                    }
                }
                Role::Priority => self.read_priority(attribute, fields)?,
                Role::Caption => self.add_caption(owner, node, attribute),
                Role::Directed if is_one_of(text, &["false", "no", "off", "0"]) => {
                    return Err(undirected(attribute.line, "write `directed: true`"));
                }
                _ => self.read_machine(owner, node, field, units)?,
            }
        }
        Ok(units)
    }

    /// Adds a period or a deadline.
    pub(super) fn add_time(
        &mut self,
        field: Field,
        owner: Owner,
        node: Option<usize>,
        units: Units,
    ) -> Result<Decimal, Error> {
        let unit = units.of(field.role);
        let time = self.draft.clock.read(field, field.attribute.text(), owner, unit)?;
        let written = Amount::parse(field.attribute.text(), field.unit.or(unit));
        if field.role == Role::Period {
            self.period = self.period.or(written);
            if self.draft.stated.periods.last() != Some(&(time, node)) {
                self.draft.stated.periods.push((time, node));
            }
        } else {
            self.deadline = self.deadline.into_iter().chain(written).min_by(|a, b| a.compare(*b));
            self.draft.stated.deadlines.push(time);
        }
        Ok(time)
    }

    pub(super) fn read_rates(&mut self) -> Result<(), Error> {
        let has_period = !self.draft.stated.periods.is_empty();
        for (owner, node, field) in std::mem::take(&mut self.rates) {
            if !self.add_rate(field.attribute, node, has_period)? {
                self.survey.set_aside(owner, field);
            }
        }
        Ok(())
    }

    /// False if it has no unit, or cannot be held against a period that has none.
    pub(super) fn add_rate(
        &mut self,
        Attribute { key, line, value }: &Attribute,
        node: Option<usize>,
        has_period: bool,
    ) -> Result<bool, Error> {
        let (name, meaning) = aliased(key).unzip();
        let in_key = words(name.unwrap_or(key)).last().and_then(|word| rate_unit(word));
        let bare = in_key.or(meaning.map(|_| 0)).map(|power| (value.text(), power));
        let Some((number, power)) = split_rate(value.text()).or(bare) else { return Ok(false) };
        let period = Decimal::parse_shifted(number, power).ok().and_then(Decimal::period_of_rate);
        let problem =
            || format!("{} is no rate from 1e-9 to 1e9 Hz: {}", quoted(key), quoted(value.text()));
        let period = period.ok_or_else(|| Error::invalid(*line, problem()))?;
        let written = Amount { number: period, unit: Some(Unit::Nanoseconds) };
        match self.period.filter(|_| has_period) {
            Some(stated) if stated.unit.is_none() => return Ok(false),
            Some(stated) if written.compare(stated).is_ge() => {}
            Some(_) => self.shorten_period(period, written, key),
            None => {
                self.period = self.period.or(Some(written));
                self.draft.stated.periods.push((period, node));
            }
        }
        self.draft.clock.has_rate = true;
        Ok(true)
    }

    /// Jobs that come less often than was assumed do no harm.
    pub(super) fn shorten_period(&mut self, period: Decimal, written: Amount, key: &str) {
        let stated = &mut self.draft.stated.periods;
        // Several periods stay, and are refused.
        if stated.iter().all(|other| other.0 == stated[0].0) {
            *stated = vec![(period, None)];
        }
        let longer = self.period.replace(written).map(|period| period.number).unwrap_or_default();
        self.warn(format!(
            "has the `period` {longer}, and a {} that gives a shorter one, which was used",
            quoted(key)
        ));
    }

    /// A period outside all graphs is a default. A deadline there holds beside the task's own.
    pub(super) fn read_inherited(&mut self, inherited: &[Field<'a>]) -> Result<(), Error> {
        let own = std::mem::take(&mut self.draft.stated.periods);
        let own_written = self.period.take();
        self.read_fields(Owner::File, None, inherited)?;
        self.read_rates()?;
        let Some(&(first, _)) = own.first() else { return Ok(()) };
        self.period = own_written;
        let outer = std::mem::replace(&mut self.draft.stated.periods, own);
        if outer.iter().any(|&(period, _)| period != first) {
            self.warn("has its own period, which was used in place of the `period` at the top of the file".into());
        }
        Ok(())
    }

    fn read_priority(&mut self, attribute: &Attribute, fields: &[Field]) -> Result<(), Error> {
        let text = attribute.text();
        let (sign, digits) = text.strip_prefix('-').map_or((1, text), |digits| (-1, digits));
        let whole = digits.parse::<Decimal>().ok().and_then(|number| number.scaled(0));
        let Some(priority) = whole.and_then(|whole| i64::try_from(sign * whole as i128).ok())
        else {
            let problem = format!(
                "`priority` must be a whole number, not {}; {}",
                quoted(text),
                offer_to_ignore(&attribute.key)
            );
            return Err(Error::invalid(attribute.line, problem));
        };
        match (
            self.draft.priority.replace(priority),
            fields.iter().find(|field| field.role == Role::Priority),
        ) {
            (Some(earlier), Some(first)) if earlier != priority => {
                Err(disagreement(first.attribute, attribute))
            }
            _ => Ok(()),
        }
    }

    /// A blank counts only where nothing else gives its value.
    pub(super) fn report_blanks(&mut self) -> Result<(), Error> {
        let is_lacking = |(_, field): &&(Owner, Field)| match field.role {
            Role::Period => self.draft.stated.periods.is_empty(),
            Role::Deadline => self.draft.stated.deadlines.is_empty(),
            _ => self.draft.priority.is_none(),
        };
        let Some(&(owner, field)) = self.blanks.iter().find(is_lacking) else { return Ok(()) };
        if !self.is_blank(&field) {
            // It is 0, which is refused.
            self.add_time(field, owner, None, self.units)?;
        }
        self.warn(format!("has an empty {}, which was ignored", quoted(&field.attribute.key)));
        Ok(())
    }
}

pub(super) fn disagreement(first: &Attribute, again: &Attribute) -> Error {
    let [first_text, again_text] =
        [first, again].map(|given| format!("{} is {}", quoted(&given.key), quoted(given.text())));
    Error::invalid(again.line, format!("{first_text}, but {again_text}; keep one of them"))
}
