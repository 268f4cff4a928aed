//! Runs tests for advice, within one budget for all of them.

use std::cell::Cell;

use dagrta_analysis::{Error as Failure, Priority, System, Verdict};
use dagrta_model::{Processors, TaskSet};

use crate::headroom::margin::{size, unless_too_large};

use crate::{Error, Method, Progress, Subject};

/// The [`size`]s of all sets that are tried add up to at most this.
const SIZES: u64 = 1_000_000;
/// A set too large for this many tries gets none.
const LEAST_TRIES: u64 = 25;
/// What a search for an order, and the simulation, count as.
pub(super) const LONG_TRY: u64 = 20;
/// The steps of all tests together, and of any one.
const STEPS: u64 = 50_000_000;
const STEPS_OF_A_TRY: u64 = 3_000_000;

pub(crate) struct Trials<'a> {
    pub(super) subject: &'a Subject,
    /// The user's, or else the limit.
    pub(super) processors: Processors,
    pub(super) progress: &'a Progress,
    tries_left: Cell<u64>,
    steps: Cell<u64>,
    is_cut_short: Cell<bool>,
}

impl<'a> Trials<'a> {
    pub(crate) fn new(
        subject: &'a Subject,
        processors: Processors,
        progress: &'a Progress,
    ) -> Self {
        let tries = Some(SIZES / size(subject.set())).filter(|&tries| tries >= LEAST_TRIES);
        let tries_left = tries.unwrap_or(0).into();
        let steps = 0.into();
        let is_cut_short = false.into();
        Self { subject, processors, progress, tries_left, steps, is_cut_short }
    }

    pub(crate) fn is_cut_short(&self) -> bool {
        self.is_cut_short.get()
    }

    /// Whether the budget allowed it.
    pub(super) fn spend(&self, tries: u64) -> bool {
        let left = self.tries_left.get().checked_sub(tries).filter(|_| self.steps.get() < STEPS);
        match left {
            Some(left) => self.tries_left.set(left),
            None => self.is_cut_short.set(true),
        }
        left.is_some()
    }

    fn counted<T>(&self, set: &TaskSet, m: Processors, work: impl FnOnce(&System) -> T) -> T {
        let system = self.progress.watch(System::new(set, m)).with_steps(STEPS_OF_A_TRY);
        let result = work(&system);
        self.steps.set(self.steps.get() + system.steps_taken());
        result
    }

    /// Once the budget is spent, nothing is proved.
    pub(super) fn proves(
        &self,
        set: &TaskSet,
        m: Processors,
        method: &Method,
    ) -> Result<bool, Error> {
        let tries = if method.priority() == Priority::Search || method.about().is_costly {
            LONG_TRY
        } else {
            1
        };
        let accepts = |system: &System| self.subject.accepts(system, method, method.priority());
        Ok(self.spend(tries) && unless_too_large(self.counted(set, m, accepts))?)
    }

    /// It goes with another try, which pays for it.
    pub(super) fn proves_as_shown(
        &self,
        set: &TaskSet,
        method: &Method,
        shown: &Verdict,
    ) -> Result<bool, Error> {
        let proves = |system: &System| self.subject.proves_as_shown(system, method, shown);
        Ok(self.spend(0) && unless_too_large(self.counted(set, self.processors, proves))?)
    }

    pub(super) fn verdict(&self, m: Processors, method: &Method) -> Result<Verdict, Error> {
        self.verdict_on(self.subject.set(), m, method)
    }

    pub(super) fn verdict_on(
        &self,
        set: &TaskSet,
        m: Processors,
        method: &Method,
    ) -> Result<Verdict, Error> {
        let test = |system: &System| self.subject.test(system, method);
        match self.counted(set, m, test) {
            Err(Failure::Overflow(_)) => Ok(Verdict::new(false)),
            verdict => Ok(verdict?),
        }
    }

    pub(super) fn first_proof(
        &self,
        methods: impl IntoIterator<Item = Method>,
    ) -> Result<Option<Method>, Error> {
        for method in methods {
            if self.proves(self.subject.set(), self.processors, &method)? {
                return Ok(Some(method));
            }
        }
        Ok(None)
    }
}
