//! `W_i(Δ)` of DGA-RTA: the most work that a task does in a window, over all its positions.
//!
//! ```text
//! W(Δ) = max( head(Δ),  max of  tail(x) + j·C + head(y)  over x + y = Δ + R − (j + 1)·T )
//! ```
//!
//! Either one job touches the window, or the last `x` ticks of a first job, `j` whole jobs and the
//! first `y` ticks of a last one do.

use crate::arithmetic::{Ramp, Time, Work};
use crate::curves::{Curve, Splits};
use crate::{Error, Interferer};

/// One job's work at the two ends of a window. Curves are costly, and built only if they are needed.
pub(crate) struct JobEnds<'a, Tail, Head> {
    /// What each curve rises to.
    pub work: Work,
    pub tail: Tail,
    /// The tail has reached `work` after this long.
    pub tail_length: Time,
    pub head: Head,
    pub splits: &'a Splits,
}

impl<'a, Tail: Fn() -> &'a Curve, Head: Fn() -> Result<&'a Curve, Error>> JobEnds<'a, Tail, Head> {
    #[inline(always)]
    pub(crate) fn workload(&self, task: &Interferer, window: Time) -> Result<Ramp, Error> {
        let reach = window + task.response;
        if reach < task.period {
            let holds_whole_job = window >= task.shortest_run;
            return Ok(if holds_whole_job { self.work.into() } else { (self.head)()?.at(window) });
        }
        let periods = reach / task.period;
        let shared = reach % task.period;
        if shared >= self.tail_length + task.shortest_run {
            return Ok(((periods + 1) * self.work).into());
        }
        let mut most = self.first_and_last(shared)? + (periods - 1) * self.work;
        // The first and the last job do 2C at most, so one whole job fewer is all that can also win.
        if most.value < periods * self.work {
            most = most.max(match periods {
                1 => (self.head)()?.at(window),
                _ => self.first_and_last(shared + task.period)? + (periods - 2) * self.work,
            });
        }
        Ok(most)
    }

    /// The most of `tail(x) + head(y)` with `x + y = shared`.
    #[inline(always)]
    fn first_and_last(&self, shared: Time) -> Result<Ramp, Error> {
        Ok(match self.splits.all() {
            Some(all) => all.at(shared),
            None => self.splits.best((self.tail)(), (self.head)()?, shared),
        })
    }
}
