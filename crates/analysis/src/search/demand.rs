//! The work that a window must hold, and how much longer the window must be if it cannot.

use smallvec::SmallVec;

use crate::Error;
use crate::arithmetic::{Ramp, Rate, TICK, Time, Work};

pub(crate) enum Fit {
    Yes,
    /// No window fits that is less than this many ticks longer.
    NotBefore(i128),
}

/// A sum of terms at one window, and a concave lower bound on it from there on.
#[derive(Default)]
pub(crate) struct Demand {
    /// A sum over thousands of tasks can outgrow an `i64`.
    total: i128,
    terms: usize,
    rising: SmallVec<[Ramp; 16]>,
}

impl Demand {
    /// Begins a new sum.
    #[inline]
    pub(crate) fn of(&mut self, term: impl Into<Ramp>) -> &mut Self {
        self.total = 0;
        self.terms = 0;
        self.rising.clear();
        self.plus(term.into())
    }

    #[inline(always)]
    pub(crate) fn plus(&mut self, term: Ramp) -> &mut Self {
        self.total += i128::from(term.value.0);
        self.terms += 1;
        if term.slope > Rate(0) {
            self.rising.push(term);
        }
        self
    }

    pub(crate) fn plus_flat(&mut self, work: i128) {
        self.total += work;
    }

    pub(super) fn terms(&self) -> usize {
        self.terms
    }

    pub(crate) fn total(&self) -> i128 {
        self.total
    }

    #[inline]
    pub(crate) fn plus_each<T>(
        &mut self,
        tasks: impl IntoIterator<Item = T>,
        term: impl Fn(T) -> Result<Ramp, Error>,
    ) -> Result<&mut Self, Error> {
        for task in tasks {
            self.plus(term(task)?);
        }
        Ok(self)
    }

    /// `demand ≤ rate·time`, where `time` grows with the window.
    #[inline]
    pub(crate) fn at_most(&mut self, rate: Rate, time: Time) -> Fit {
        self.fit(rate, rate * time)
    }

    /// `demand < rate·time`, where `time` grows with the window.
    #[inline]
    pub(crate) fn less_than(&mut self, rate: Rate, time: Time) -> Fit {
        self.fit(rate, rate * time - Work(1))
    }

    /// Follows the lower bound to the first point where the supply reaches it.
    fn fit(&mut self, rate: Rate, supply: Work) -> Fit {
        let mut excess = self.total - i128::from(supply.0);
        if excess <= 0 {
            return Fit::Yes;
        }
        self.rising.sort_unstable_by_key(|ramp| ramp.length);
        let mut gain = self.rising.iter().fold(rate, |gain, ramp| gain - ramp.slope);
        let mut ahead = Time(0);
        for ramp in &self.rising {
            let gained = i128::from(gain.0) * i128::from((ramp.length - ahead).0);
            if gained >= excess {
                break;
            }
            excess -= gained;
            ahead = ramp.length;
            gain = gain + ramp.slope;
        }
        // Dividing 128 bits is slow, and hardly ever needed.
        let rest = i64::try_from(excess - 1)
            .map_or_else(|_| (excess - 1) / i128::from(gain.0), |small| (small / gain.0).into());
        Fit::NotBefore(i128::from((ahead + TICK).0) + rest)
    }
}
