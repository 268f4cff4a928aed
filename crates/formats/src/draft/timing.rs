//! One period and one deadline, from all that a graph and its nodes state.

use crate::error::{listed, quoted};
use crate::{Decimal, Error, ErrorKind};

#[derive(Debug, Default)]
pub(crate) struct Stated {
    /// Each with the position of its node, or `None` for the graph's own.
    pub periods: Vec<(Decimal, Option<usize>)>,
    pub deadlines: Vec<Decimal>,
}

impl Stated {
    /// The first period and the smallest deadline, each standing in for the other.
    pub(super) fn summary(&self) -> [Option<Decimal>; 2] {
        let period = self.periods.first().map(|&(period, _)| period);
        let deadline = self.deadlines.iter().copied().min();
        [period.or(deadline), deadline.or(period)]
    }

    /// The period and the deadline. `fallback` is the period of a graph that has none.
    pub(crate) fn resolve(
        &self,
        ids: &[String],
        fallback: Option<Decimal>,
        keeps_long_deadlines: bool,
        warnings: &mut Vec<String>,
    ) -> Result<(Decimal, Decimal), Error> {
        let shortest = self.deadlines.iter().copied().min();
        let period = match (self.period(ids)?, fallback, shortest) {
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
                let problem = "has neither a period nor a deadline; give one with --period, or name the key that holds it with --key NAME=period";
                return Err(Error::new(ErrorKind::NoPeriod, problem));
            }
        };
        let Some((shortest, &longest)) = shortest.zip(self.deadlines.iter().max()) else {
            return Ok((period, period));
        };
        let deadline = if keeps_long_deadlines { shortest } else { shortest.min(period) };
        if shortest != longest {
            warnings.push(format!(
                "has different deadlines, from {shortest} to {longest}, and the period {period}; \
                 D = {deadline}, which is safe as none is shorter"
            ));
        } else if shortest > deadline {
            warnings.push(format!(
                "has a deadline ({shortest}) above its period; D = T = {period}, which is safe"
            ));
        }
        Ok((period, deadline))
    }

    fn period(&self, ids: &[String]) -> Result<Option<Decimal>, Error> {
        let first = self.periods.first().map(|&(period, _)| period);
        if self.periods.iter().all(|&(period, _)| Some(period) == first) {
            return Ok(first);
        }
        // Neighbours with one period say nothing new, and could fill the whole message.
        let mut periods = self.periods.clone();
        if periods.len() > 12 {
            periods.dedup_by_key(|&mut (period, _)| period);
        }
        let owners = periods.iter().map(|(period, node)| match *node {
            Some(node) => format!("node {} has {period}", quoted(&ids[node])),
            None => format!("the graph has {period}"),
        });
        let problem = format!(
            "has several periods ({}); multi-rate graphs are another model, so give it one period",
            listed(owners, ", ")
        );
        Err(Error::new(ErrorKind::MultiRate, problem))
    }
}
