//! What keeps a test from running on and on: a count of its steps, and a flag that stops it.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crate::Error;

/// A few seconds' worth.
const DEFAULT_STEPS: u64 = 100_000_000;
/// For the tests that bound each node.
const STEPS_PER_NODE: u64 = 2_000;
/// A test that never runs long still takes about this many for each pair of tasks.
const STEPS_PER_PAIR: u64 = 200;

/// A step is one task's term in one window, or about as much other work.
#[derive(Debug)]
pub(crate) struct Budget<'a> {
    most: u64,
    /// Only one thread counts, but a [`System`](crate::System) can be sent to another.
    spent: AtomicU64,
    stop: Option<&'a AtomicBool>,
    /// Where a long search says how far it is, in thousandths.
    gauge: Option<&'a AtomicU64>,
}

impl<'a> Budget<'a> {
    pub(crate) fn for_tasks(tasks: usize, nodes: usize) -> Self {
        Self { most: 0, spent: AtomicU64::new(0), stop: None, gauge: None }
            .of(DEFAULT_STEPS + STEPS_PER_NODE * nodes as u64, tasks)
    }

    /// For callers that drive a task's bound themselves, as often as they like.
    pub(crate) fn unlimited() -> Self {
        Self::for_tasks(0, 0).of(u64::MAX, 0)
    }

    pub(crate) fn of(&self, steps: u64, tasks: usize) -> Self {
        let most = steps.saturating_add(STEPS_PER_PAIR * (tasks as u64).pow(2));
        Self { most, spent: AtomicU64::new(0), stop: self.stop, gauge: self.gauge }
    }

    pub(crate) fn stopped_by(&self, stop: &'a AtomicBool) -> Self {
        Self { stop: Some(stop), ..self.unspent() }
    }

    pub(crate) fn gauged_by(&self, gauge: &'a AtomicU64) -> Self {
        Self { gauge: Some(gauge), ..self.unspent() }
    }

    pub(crate) fn unspent(&self) -> Self {
        self.of(self.most, 0)
    }

    pub(crate) fn report(&self, thousandths: u64) {
        self.gauge.inspect(|gauge| gauge.store(thousandths, Relaxed));
    }

    /// For steps that have been taken already.
    pub(crate) fn count(&self, steps: u64) {
        self.spent.store(self.spent() + steps, Relaxed);
    }

    pub(crate) fn renew(&self) {
        self.spent.store(0, Relaxed);
    }

    /// Whether the caller has allowed fewer steps than usual.
    pub(crate) fn is_small(&self) -> bool {
        self.most < DEFAULT_STEPS
    }

    pub(crate) fn left(&self) -> u64 {
        self.most.saturating_sub(self.spent())
    }

    pub(crate) fn spent(&self) -> u64 {
        self.spent.load(Relaxed)
    }

    #[inline]
    pub(crate) fn spend(&self, steps: usize) -> Result<(), Error> {
        let spent = self.spent() + steps as u64;
        self.spent.store(spent, Relaxed);
        if self.stop.is_some_and(|stop| stop.load(Relaxed)) {
            Err(Error::Stopped)
        } else if spent > self.most {
            Err(Error::OutOfSteps)
        } else {
            Ok(())
        }
    }
}
