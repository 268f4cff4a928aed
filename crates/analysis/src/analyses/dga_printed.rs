//! DGA-RTA read to the letter of arXiv 1905.05119. **Unsafe**: it accepts sets that miss deadlines.
//!
//! It exists for comparison, and to show that the soundness tests can fail.

use dagrta_model::Ticks;

use crate::{Analysis, Error, Interferer, Profile, iterate, signed, ticks};

/// `dga-printed`: the paper's equations as printed. Its bounds can be too small.
#[derive(Clone, Copy, Debug)]
pub struct DgaPrinted;

impl Analysis for DgaPrinted {
    fn name(&self) -> &str {
        "dga-printed"
    }

    fn label(&self) -> &str {
        "DGA-RTA as printed"
    }

    fn is_safe(&self) -> bool {
        false
    }

    fn bound(&self, task: &Profile, higher: &[Interferer]) -> Result<Option<Ticks>, Error> {
        // This workload is not monotone, so no jump is valid.
        iterate(task, higher, workload)
    }

    fn interference(&self, task: &Profile, other: &Interferer) -> Result<Ticks, Error> {
        workload(other, task.task().deadline())
    }
}

fn workload(other: &Interferer, window: Ticks) -> Result<Ticks, Error> {
    let task = other.profile;
    let (work, span) = (task.work(), task.span());
    let reach = signed(window) - span + other.response;
    let body = (reach / task.period() - 1).max(0) * work;
    let shared = span + reach % task.period();
    let first_and_last = if shared >= 2 * span {
        2 * work.min(task.m() * span)
    } else {
        task.carry_in().best_split(task.head()?, shared, shared - span..=span).value
    };
    Ok(ticks(body + first_and_last))
}
