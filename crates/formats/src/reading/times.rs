//! A graph's periods, rates and deadlines, and the units of its bare numbers.

use dagrta_plumbing::quoted;

use super::draft::{Deadline, Period};
use super::drafter::{Drafter, Units, disagreement};
use super::unread::Field;
use crate::syntax::value::Attribute;
use crate::time::{rate_unit, split_rate};
use crate::vocabulary::{Role, aliased, counts_ticks, is_called_minimum, is_in, words};
use crate::{Decimal, Error};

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
                // These are then the unit of all times.
                Err(_)
                    if field.role == Role::Unit
                        && counts_ticks(&format!("in {}", value.text())) =>
                {
                    *unit = None
                }
                Err(cause) => {
                    let problem = format!("{} {cause}: {}", quoted(key), quoted(value.text()));
                    return Err(Error::invalid(*line, problem).or_ignore(key));
                }
            }
        }
        Ok(units)
    }

    /// The periods, rates and deadlines among the fields of one owner.
    pub(super) fn read_timing(&mut self, fields: &[Field<'a>], units: Units) -> Result<(), Error> {
        let mut earlier: Vec<(Field, Decimal)> = Vec::new();
        for &field in fields {
            let means_none = || {
                field.owner.node().is_some()
                    && !self.graph.is_native
                    && field.attribute.value.means_none()
            };
            let time = match field.role {
                Role::Period | Role::Deadline if self.is_blank(&field) || means_none() => {
                    self.pending.blanks.push(field);
                    continue;
                }
                Role::Deadline => self.add_deadline(field, units)?,
                Role::Period | Role::Rate if !self.is_blank(&field) => {
                    let Some(period) = self.period_in(field, units)? else {
                        self.sorter.leave_field(field, "has no unit of rate, such as Hz");
                        continue;
                    };
                    self.add_period(period, field);
                    period.least
                }
                _ => continue,
            };
            // Groups, such as the clusters of a drawing, may each have a deadline.
            let may_differ = |first: &Field| {
                field.role == Role::Deadline && (first.is_nested || field.is_nested)
            };
            match earlier.iter().find(|(first, _)| first.role == field.role) {
                Some((first, other)) if *other != time && !may_differ(first) => {
                    return Err(disagreement(first, &field));
                }
                _ => earlier.push((field, time)),
            }
        }
        Ok(())
    }

    pub(super) fn add_deadline(&mut self, field: Field, units: Units) -> Result<Decimal, Error> {
        let time = self.time(field, units)?;
        let is_end_to_end = words(&field.attribute.key).iter().any(|word| is_in(word, "end e2e"));
        self.draft.deadlines.push(Deadline { time, node: field.owner.node(), is_end_to_end });
        Ok(time)
    }

    /// `None` for a rate that has no unit.
    pub(super) fn period_in(
        &mut self,
        field: Field,
        units: Units,
    ) -> Result<Option<Period>, Error> {
        let Attribute { key, line, value } = field.attribute;
        let period = |[least, most]: [Decimal; 2]| {
            Some(Period {
                least,
                most,
                is_minimum: is_called_minimum(key),
                node: field.owner.node(),
            })
        };
        let in_value = split_rate(value.text());
        if field.role == Role::Period && in_value.is_none() {
            return Ok(period([self.time(field, units)?; 2]));
        }
        let (name, meaning) = aliased(key).unzip();
        let in_key = words(name.unwrap_or(key)).last().and_then(|word| rate_unit(word));
        let bare = in_key.or(meaning.map(|_| 0)).map(|power| (value.text(), power));
        let Some((number, power)) = in_value.or(bare) else { return Ok(None) };
        let bounds = Decimal::parse_shifted(number, power).ok().and_then(Decimal::period_of_rate);
        let problem =
            || format!("{} is no rate from 1e-9 to 1e9 Hz: {}", quoted(key), quoted(value.text()));
        self.draft.notation.has_rate = true;
        Ok(period(bounds.ok_or_else(|| Error::invalid(*line, problem()))?))
    }

    /// Of two for one owner, the shorter bounds the load, and the longer a latency.
    pub(super) fn add_period(&mut self, period: Period, field: Field) {
        let Some(own) = self.draft.periods.last_mut().filter(|own| own.node == period.node) else {
            return self.draft.periods.push(period);
        };
        let agree = own.least <= period.most && period.least <= own.most;
        own.least = own.least.min(period.least);
        own.most = own.most.max(period.most);
        own.is_minimum |= period.is_minimum;
        if !agree {
            let key = quoted(&field.attribute.key);
            self.draft.warn(format!(
                "has a {key} that gives another period than the key beside it; the shorter was used"
            ));
        }
    }

    /// A blank counts only where nothing else gives its value.
    pub(super) fn settle_blanks(&mut self) -> Result<(), Error> {
        let is_lacking = |field: &&Field| match field.role {
            Role::Period => self.draft.periods.is_empty(),
            _ => self.draft.deadlines.is_empty(),
        };
        let Some(&field) = self.pending.blanks.iter().find(is_lacking) else { return Ok(()) };
        if !self.is_blank(&field) {
            // It is 0 or -1, which is refused.
            self.time(field, self.units)?;
        }
        self.draft
            .warn(format!("has an empty {}, which was ignored", quoted(&field.attribute.key)));
        Ok(())
    }
}
