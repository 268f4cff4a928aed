//! What a sweep can measure of a set, beyond a yes or no.

use dagrta_analysis::{Error, System};
use dagrta_catalog::Method;
use dagrta_model::{Dag, Processors, Task, TaskSet, Ticks};

/// A value counts in these parts of one, so that sums are exact.
pub const MILLIONTHS: u64 = 1_000_000;

/// A config's `measure`, other than the ratio.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Measure {
    /// The fewest processors that a test needs.
    Processors,
    /// The largest bound over its deadline, in a set that the test accepts.
    Bound,
}

impl Measure {
    /// Reads its name. `ratio` is none.
    pub fn named(name: &str) -> Result<Option<Self>, String> {
        let position = dagrta_plumbing::choose(
            "measure",
            name,
            &["ratio", Self::Processors.name(), Self::Bound.name()],
        )?;
        Ok([None, Some(Self::Processors), Some(Self::Bound)][position])
    }

    /// As a config spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Processors => "processors",
            Self::Bound => "bound",
        }
    }

    /// The name of an axis that shows its mean.
    pub fn label(self) -> &'static str {
        match self {
            Self::Processors => "Mean number of processors needed",
            Self::Bound => "Mean of the largest bound over deadline",
        }
    }

    /// Whether the test accepts the set as it is, and the set's value in millionths.
    pub(crate) fn of(self, system: &System, method: &Method) -> Result<(bool, Option<u64>), Error> {
        if self == Self::Processors {
            let fewest = method.test().fewest_processors(system, method.priority())?;
            return Ok((
                system.accepts(method.test(), method.priority())?,
                fewest.map(|count| u64::from(count.get()) * MILLIONTHS),
            ));
        }
        let verdict = system.test(method.test(), method.priority())?;
        let share = |(task, bound): (&Task, &Option<Ticks>)| {
            let millionths = u128::from(bound.as_ref()?.get()) * u128::from(MILLIONTHS);
            u64::try_from(millionths.div_ceil(task.job_deadline().get().into())).ok()
        };
        let shares: Option<Vec<_>> =
            system.set().tasks().iter().zip(&verdict.bounds).map(share).collect();
        Ok((
            verdict.is_schedulable,
            shares.filter(|_| verdict.is_schedulable).and_then(|shares| shares.into_iter().max()),
        ))
    }

    /// A test that accepts one tiny task without a bound gives none at all. That holds for users' own tests too.
    pub(crate) fn is_given_by(self, method: &Method) -> bool {
        let lacks_bounds = || {
            let period = Ticks::new(1_000);
            let task =
                Task::new("tiny", Dag::new([Ticks::new(1)], []).ok()?, period, period).ok()?;
            let set = TaskSet::new(vec![task]).ok()?;
            let outcome =
                |count| self.of(&System::new(&set, Processors::new(count).ok()?), method).ok();
            [1, 4]
                .into_iter()
                .filter_map(outcome)
                .find(|&(accepts, _)| accepts)
                .map(|(_, value)| value.is_none())
        };
        self != Self::Bound || lacks_bounds() != Some(true)
    }
}

/// A value or a mean, from its millionths.
pub(crate) fn decimal(millionths: u64) -> String {
    let digits = format!("{}.{:06}", millionths / MILLIONTHS, millionths % MILLIONTHS);
    digits.trim_end_matches('0').trim_end_matches('.').into()
}
