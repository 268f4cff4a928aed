//! `W_i(Δ)` of DGA-RTA: the most work that a task does in a window, over all its positions.

use crate::Interferer;
use crate::curves::Curve;
use crate::ramp::Ramp;

/// Either one job touches the window, or a first one, some whole ones and a last one do.
pub(crate) fn workload(task: &Interferer, head: &Curve, window: i64) -> Ramp {
    let (work, period) = (task.profile.work(), task.profile.period());
    let reach = window + task.response;
    let periods = reach / period;
    let mut most = head.at(window);
    // The first and the last job do 2C at most, so only the two largest counts can win.
    for whole_jobs in (periods - 2).max(0)..periods {
        let shared = reach - (whole_jobs + 1) * period;
        most = most.max(first_and_last(task.profile.tail(), head, shared).plus(whole_jobs * work));
    }
    most
}

/// The most of `tail(x) + head(y)` with `x + y = shared`.
fn first_and_last(tail: &Curve, head: &Curve, shared: i64) -> Ramp {
    let ((tail_end, tail_work), (head_end, head_work)) = (tail.top(), head.top());
    if shared >= tail_end + head_end {
        return Ramp::flat(tail_work + head_work);
    }
    tail.best_split(head, shared, (shared - head_end).max(0)..=shared.min(tail_end))
}
