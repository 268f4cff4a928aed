//! DGA-RTA read to the letter. **Unsafe**: it accepts sets that miss deadlines. It exists for
//! comparison, and to show that the soundness tests can fail.
//!
//! **Assumes** global fixed priority, and `D ≤ T`.
//!
//! **Source:** Dinh, Gill and Agrawal, arXiv 1905.05119.
//!
//! **The bound** is that of `dga`, with `q = ⌊(Δ − L + R)/T⌋`, `Γ = L + (Δ − L + R) mod T` and
//!
//! ```text
//! W(Δ) = max(q − 1, 0)·C + 2·min(C, m·L)                                      if Γ ≥ 2L
//! W(Δ) = max(q − 1, 0)·C + max over Γ − L ≤ x ≤ L of carry_in(x) + head(Γ − x)   otherwise
//! ```

use dagrta_model::{Scheduler, Ticks};

use crate::arithmetic::Time;
use crate::interface::{Equation, TopDown};
use crate::{About, DeadlineModel, Error, Interferer, Profile, Standing, Test, iterate};

/// Its bounds can be too small.
pub(crate) const DGA_PRINTED: &dyn Test = &TopDown {
    about: About {
        standing: Standing::Unsafe,
        look: Some(5),
        ..About::proof(
            "dga-printed",
            "DGA-RTA as printed",
            Scheduler::FixedPriority,
            DeadlineModel::CutToPeriod,
        )
    },
    equation: DgaPrinted,
};

pub(crate) struct DgaPrinted;

impl Equation for DgaPrinted {
    fn bound(&self, task: &Profile, higher: &[Interferer]) -> Result<Option<Ticks>, Error> {
        // This workload is not monotone, so no jump is valid.
        iterate(task, higher, workload)
    }

    fn charge(&self, task: &Profile, other: &Interferer) -> Result<Ticks, Error> {
        workload(other, task.task().deadline())
    }
}

fn workload(other: &Interferer, window: Ticks) -> Result<Ticks, Error> {
    let task = other.profile;
    let c = task.work();
    let l = task.span();
    let t = task.period();
    let reach = Time::of(window) - l + other.response;
    let q = reach / t;
    let gamma = l + reach % t;
    let first_and_last = if gamma >= 2 * l {
        2 * c.min(task.m() * l)
    } else {
        task.carry_in().best_split(task.head()?, gamma, gamma - l..=l).value
    };
    Ok(((q - 1).max(0) * c + first_and_last).ticks())
}
