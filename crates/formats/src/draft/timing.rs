//! One period and one deadline, from all that a graph and its nodes state.

use super::attributes::{Fields, Survey};
use crate::error::{listed, quoted};
use crate::fields::Field;
use crate::{Decimal, Error, ErrorKind};

#[derive(Default)]
pub(super) struct Stated<'a> {
    /// Each with its node, or `None` for the graph's own.
    periods: Vec<(Decimal, Option<&'a str>)>,
    deadlines: Vec<Decimal>,
}

impl<'a> Stated<'a> {
    pub(super) fn add(
        &mut self,
        node: Option<&'a str>,
        fields: &Fields,
        survey: &mut Survey,
    ) -> Result<(), Error> {
        self.periods.extend(survey.time(fields, Field::Period, node)?.map(|time| (time, node)));
        self.deadlines.extend(survey.time(fields, Field::Deadline, node)?);
        Ok(())
    }

    pub(super) fn has_period(&self) -> bool {
        !self.periods.is_empty()
    }

    pub(super) fn is_complete(&self) -> bool {
        self.has_period() && !self.deadlines.is_empty()
    }

    /// The period and the deadline. `fallback` is the period of a graph that has none.
    pub(super) fn resolve(
        &self,
        fallback: Option<Decimal>,
        warnings: &mut Vec<String>,
    ) -> Result<(Decimal, Decimal), Error> {
        let shortest = self.deadlines.iter().copied().min();
        let period = match (self.period()?, fallback, shortest) {
            (Some(period), ..) => period,
            (None, Some(period), _) => {
                warnings.push(format!("has no period; T = {period} was taken from --period"));
                period
            }
            (None, None, Some(deadline)) => {
                warnings.push(format!("has no period; T = D = {deadline} (--period sets another)"));
                deadline
            }
            (None, None, None) => {
                let problem = "has neither a period nor a deadline; give one with --period";
                return Err(Error::new(ErrorKind::NoPeriod, problem));
            }
        };
        let Some((shortest, &longest)) = shortest.zip(self.deadlines.iter().max()) else {
            return Ok((period, period));
        };
        let deadline = shortest.min(period);
        if shortest != longest {
            warnings.push(format!(
                "has different deadlines, from {shortest} to {longest}, and the period {period}; \
                 D = {deadline}, the smallest of them all, which is safe"
            ));
        } else if shortest > period {
            warnings.push(format!(
                "has a deadline ({shortest}) above its period; D = T = {period}, which is safe"
            ));
        }
        Ok((period, deadline))
    }

    fn period(&self) -> Result<Option<Decimal>, Error> {
        let first = self.periods.first().map(|&(period, _)| period);
        if self.periods.iter().all(|&(period, _)| Some(period) == first) {
            return Ok(first);
        }
        // Neighbours with one period say nothing new, and could fill the whole message.
        let mut periods = self.periods.clone();
        if periods.len() > 12 {
            periods.dedup_by_key(|&mut (period, _)| period);
        }
        let owners = periods.iter().map(|(period, node)| match node {
            Some(id) => format!("node {} has {period}", quoted(id)),
            None => format!("the graph has {period}"),
        });
        let problem = format!(
            "has several periods ({}); multi-rate graphs are another model, so give it one period",
            listed(owners, ", ")
        );
        Err(Error::new(ErrorKind::MultiRate, problem))
    }
}
