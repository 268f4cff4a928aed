//! A graph's periods, rates, deadlines and priority, and the units of its bare numbers.

use dagrta_words::quoted;

use super::draft::Deadline;
use super::drafter::{Drafter, Units, disagreement};
use super::unread::Field;
use crate::syntax::value::Attribute;
use crate::time::{Amount, rate_unit, split_rate};
use crate::vocabulary::{Role, aliased, has_any, words};
use crate::{Decimal, Error, Unit};

impl<'a> Drafter<'a> {
    pub(super) fn units_among(&mut self, fields: &[Field<'a>]) -> Result<Units, Error> {
        let mut units = self.units;
        for &field in fields {
            let unit = match field.role {
                Role::Unit => &mut units.any,
                Role::UnitOfPeriod => &mut units.period,
                Role::UnitOfDeadline => &mut units.deadline,
                Role::UnitOfWcet => &mut units.wcet,
                _ => continue,
            };
            let Attribute { key, line, value } = field.attribute;
            match value.text().parse() {
                Ok(stated) => *unit = Some(stated),
                Err(_) if value.is_missing() => {}
                // Such as cycles, which are then the unit of all times.
                Err(_) if field.role == Role::Unit && value.entries().is_empty() => {
                    self.sorter.leave_field(field)
                }
                Err(cause) => {
                    let problem = format!(
                        "{} {cause}; write each time with its unit, as in `250 us`",
                        quoted(key)
                    );
                    return Err(Error::invalid(*line, problem).or_ignore(key));
                }
            }
        }
        Ok(units)
    }

    /// The periods, rates, deadlines and priorities among the fields of one owner.
    pub(super) fn read_timing(&mut self, fields: &[Field<'a>], units: Units) -> Result<(), Error> {
        let mut earlier: Vec<(Field, Decimal)> = Vec::new();
        for &field in fields {
            let text = field.attribute.text();
            let means_none = || {
                field.owner.node().is_some()
                    && !self.graph.is_native
                    && field.attribute.value.means_none()
            };
            match field.role {
                Role::Period | Role::Deadline if self.is_blank(&field) || means_none() => {
                    self.pending.blanks.push(field)
                }
                Role::Priority if self.is_blank(&field) => self.pending.blanks.push(field),
                Role::Rate if !self.is_blank(&field) => self.pending.rates.push(field),
                Role::Period if split_rate(text).is_some() => self.pending.rates.push(field),
                role @ (Role::Period | Role::Deadline) => {
                    let time = self.add_time(field, units)?;
                    // Groups, such as the clusters of a drawing, may each have a deadline.
                    let may_differ = |first: &Field| {
                        role == Role::Deadline && (first.is_nested || field.is_nested)
                    };
                    match earlier.iter().find(|(first, _)| first.role == role) {
                        Some((first, other)) if *other != time && !may_differ(first) => {
                            return Err(disagreement(first, &field));
                        }
                        _ => earlier.push((field, time)),
                    }
                }
                Role::Priority => self.read_priority(field, fields)?,
                _ => {}
            }
        }
        Ok(())
    }

    /// Adds a period or a deadline.
    pub(super) fn add_time(&mut self, field: Field, units: Units) -> Result<Decimal, Error> {
        let time = self.time(field, units)?;
        let written = Amount::parse(field.attribute.text(), field.unit.or(units.of(field.role)));
        if field.role == Role::Period {
            self.period = self.period.or(written);
            let period = (time, field.owner.node());
            if self.draft.periods.last() != Some(&period) {
                self.draft.periods.push(period);
            }
        } else {
            self.deadline = self.deadline.into_iter().chain(written).min_by(|a, b| a.compare(*b));
            let is_end_to_end = has_any(&words(&field.attribute.key), "end e2e");
            self.draft.deadlines.push(Deadline { time, node: field.owner.node(), is_end_to_end });
        }
        Ok(time)
    }

    pub(super) fn read_rates(&mut self) -> Result<(), Error> {
        let has_period = !self.draft.periods.is_empty();
        for field in std::mem::take(&mut self.pending.rates) {
            if !self.add_rate(field, has_period)? {
                self.sorter.leave_field(field);
            }
        }
        Ok(())
    }

    /// False if it has no unit, or cannot be held against a period that has none.
    pub(super) fn add_rate(&mut self, field: Field, has_period: bool) -> Result<bool, Error> {
        let Attribute { key, line, value } = field.attribute;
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
                self.draft.periods.push((period, field.owner.node()));
            }
        }
        self.draft.notation.has_rate = true;
        Ok(true)
    }

    /// Jobs that come less often than was assumed do no harm.
    pub(super) fn shorten_period(&mut self, period: Decimal, written: Amount, key: &str) {
        let stated = &mut self.draft.periods;
        // Several periods stay, and are refused.
        if stated.iter().all(|other| other.0 == stated[0].0) {
            *stated = vec![(period, None)];
        }
        let longer = self.period.replace(written).map(|period| period.number).unwrap_or_default();
        self.draft.warn(format!(
            "has the `period` {longer}, and a {} that gives a shorter one, which was used",
            quoted(key)
        ));
    }

    fn read_priority(&mut self, field: Field, fields: &[Field]) -> Result<(), Error> {
        let Attribute { key, line, value } = field.attribute;
        let text = value.text();
        let (sign, digits) = text.strip_prefix('-').map_or((1, text), |digits| (-1, digits));
        let size =
            digits.parse::<Decimal>().ok().and_then(|number| i64::try_from(number.scaled(0)?).ok());
        let Some(priority) = size.map(|size| sign * size) else {
            let problem = format!("`priority` must be a whole number, not {}", quoted(text));
            return Err(Error::invalid(*line, problem).or_ignore(key));
        };
        let first = fields.iter().find(|field| field.role == Role::Priority).unwrap_or(&field);
        match self.draft.priority.replace(priority) {
            Some(earlier) if earlier != priority => Err(disagreement(first, &field)),
            _ => Ok(()),
        }
    }

    /// A blank counts only where nothing else gives its value.
    pub(super) fn settle_blanks(&mut self) -> Result<(), Error> {
        let is_lacking = |field: &&Field| match field.role {
            Role::Period => self.draft.periods.is_empty(),
            Role::Deadline => self.draft.deadlines.is_empty(),
            _ => self.draft.priority.is_none(),
        };
        let Some(&field) = self.pending.blanks.iter().find(is_lacking) else { return Ok(()) };
        if !self.is_blank(&field) {
            // It is 0 or -1, which is refused.
            self.add_time(field, self.units)?;
        }
        self.draft
            .warn(format!("has an empty {}, which was ignored", quoted(&field.attribute.key)));
        Ok(())
    }
}
