//! `W_i(Δ)` of DGA-RTA: the most work that a task does in a window, over all its positions.
//!
//! ```text
//! W(Δ) = max( head(Δ),  max of  tail(x) + j·C + head(y)  over x + y = Δ + R − (j + 1)·T )
//! ```
//!
//! Either one job touches the window, or the last `x` ticks of a first job, `j` whole jobs and the
//! first `y` ticks of a last one do.

use crate::arithmetic::{Ramp, Time, Work};
use crate::curves::Curve;
use crate::{Error, Interferer};

/// One job's work at the two ends of a window. Curves are costly, and built only if they are needed.
pub(crate) struct JobEnds<Tail, Head> {
    /// What each curve rises to.
    pub work: Work,
    pub tail: Tail,
    /// The tail has reached `work` after this long.
    pub tail_length: Time,
    pub head: Head,
}

impl<'a, Tail: Fn() -> &'a Curve, Head: Fn() -> Result<&'a Curve, Error>> JobEnds<Tail, Head> {
    #[inline]
    pub(crate) fn workload(&self, task: &Interferer, window: Time) -> Result<Ramp, Error> {
        let reach = window + task.response;
        if reach < task.period {
            let holds_whole_job = window >= task.shortest_run;
            return Ok(if holds_whole_job { self.work.into() } else { (self.head)()?.at(window) });
        }
        let (periods, shared) = (reach / task.period, reach % task.period);
        if shared >= self.tail_length + task.shortest_run {
            return Ok(((periods + 1) * self.work).into());
        }
        let (tail, head) = ((self.tail)(), (self.head)()?);
        let mut most = first_and_last(tail, head, shared) + (periods - 1) * self.work;
        // The first and the last job do 2C at most, so one whole job fewer is all that can also win.
        if most.value < periods * self.work {
            most = most.max(match periods {
                1 => head.at(window),
                _ => first_and_last(tail, head, shared + task.period) + (periods - 2) * self.work,
            });
        }
        Ok(most)
    }
}

/// The most of `tail(x) + head(y)` with `x + y = shared`.
fn first_and_last(tail: &Curve, head: &Curve, shared: Time) -> Ramp {
    let ((tail_end, tail_work), (head_end, head_work)) = (tail.top(), head.top());
    if shared >= tail_end + head_end {
        return (tail_work + head_work).into();
    }
    tail.best_split(head, shared, (shared - head_end).max(Time(0))..=shared.min(tail_end))
}
