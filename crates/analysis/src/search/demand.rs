//! The work that a window must hold, and how much longer the window must be if it cannot.

use smallvec::SmallVec;

use crate::Error;
use crate::arithmetic::{Ramp, Rate, Time, Work};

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
        let (mut total, mut terms) = (0, 0);
        for task in tasks {
            let term = term(task)?;
            total += i128::from(term.value.0);
            terms += 1;
            if term.slope > Rate(0) {
                self.rising.push(term);
            }
        }
        self.total += total;
        self.terms += terms;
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

    /// Finds the first point where the supply reaches the lower bound.
    ///
    /// The supply less that bound is convex, so Newton's method comes down to the point from far ahead, in a step or two.
    fn fit(&self, rate: Rate, supply: Work) -> Fit {
        let excess = self.total - i128::from(supply.0);
        if excess <= 0 {
            return Fit::Yes;
        }
        let mut ahead = i64::MAX;
        loop {
            let (mut to_gain, mut gain, mut last_end) = (excess, rate, 0);
            for &Ramp { slope, length, .. } in &self.rising {
                // Masks in place of branches, which would be hard to predict.
                let has_ended = length.0 < ahead;
                let ended_after = length.0 & -i64::from(has_ended);
                to_gain += i128::from(slope.0) * i128::from(ended_after);
                gain = gain - Rate(slope.0 & (i64::from(has_ended) - 1));
                last_end = last_end.max(ended_after);
            }
            // Dividing 128 bits is slow, and hardly ever needed.
            let point = 1 + match i64::try_from(to_gain - 1) {
                Ok(small) => (small / gain.0).into(),
                Err(_) => (to_gain - 1) / i128::from(gain.0),
            };
            if point > last_end.into() {
                return Fit::NotBefore(point);
            }
            ahead = point as i64;
        }
    }
}
