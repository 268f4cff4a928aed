//! What long work shares with the thread that watches it.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use dagrta_analysis::{Error, System};

/// Work counts its steps here. Another thread may read the count, or ask the work to stop.
#[derive(Debug, Default)]
pub struct Progress {
    done: AtomicU64,
    total: AtomicU64,
    stop: AtomicBool,
    searched: AtomicU64,
}

impl Progress {
    /// Announces `total` steps, of which `done` need no work.
    pub fn begin(&self, done: u64, total: u64) {
        self.done.store(done, Relaxed);
        self.total.store(total, Relaxed);
    }

    /// Counts one step.
    pub fn advance(&self) {
        self.done.fetch_add(1, Relaxed);
        self.searched.store(0, Relaxed);
    }

    /// The thousandths of its budget that a search for clusters has spent, within the present step.
    pub fn searched(&self) -> u64 {
        self.searched.load(Relaxed)
    }

    /// The steps done, and all steps. Both are 0 while their number is not known.
    pub fn count(&self) -> (u64, u64) {
        (self.done.load(Relaxed), self.total.load(Relaxed))
    }

    /// Makes the work end soon, with [`Error::Stopped`].
    pub fn stop(&self) {
        self.stop.store(true, Relaxed);
    }

    /// Fails once [`stop`](Self::stop) has been called.
    pub fn check(&self) -> Result<(), Error> {
        if self.stop.load(Relaxed) { Err(Error::Stopped) } else { Ok(()) }
    }

    /// The same system, whose tests heed [`stop`](Self::stop).
    pub fn watch<'a>(&'a self, system: System<'a>) -> System<'a> {
        system.stopped_by(&self.stop).gauged_by(&self.searched)
    }
}
