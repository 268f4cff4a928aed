//! The analyses, one a file, and the one list of them.

mod chain;
mod dga;
mod dga_printed;
mod fonseca;
mod fonseca_then_dga;
mod mbb;

use dagrta_model::Ticks;

pub use self::{chain::Chain, dga::Dga, dga_printed::DgaPrinted, fonseca::Fonseca};
pub use self::{fonseca_then_dga::FonsecaThenDga, mbb::Mbb};
use crate::{Error, Interferer, Profile, ticks};

/// Every built-in analysis. Plots take colours from positions here, so new ones go at the end.
pub static ANALYSES: &[&dyn Analysis] =
    &[&Mbb, &Fonseca, &Dga, &Chain, &FonsecaThenDga, &DgaPrinted];

/// A response-time analysis: it bounds one task, given the bounds of all tasks above it.
pub trait Analysis: Sync {
    /// The name in configs, flags and CSV files.
    fn name(&self) -> &str;

    /// The name in legends.
    fn label(&self) -> &str {
        self.name()
    }

    /// Whether no response time can exceed its bounds. Only a safe analysis proves anything.
    fn is_safe(&self) -> bool;

    /// The task's bound, or `None` if there is none within its deadline.
    fn bound(&self, task: &Profile, higher: &[Interferer]) -> Result<Option<Ticks>, Error>;

    /// The work charged to `other` if the task ends at its deadline; used to explain a failure.
    fn interference(&self, task: &Profile, other: &Interferer) -> Result<Ticks, Error> {
        Ok(ticks(mbb::workload(other, task.deadline()).value))
    }

    /// A cheaper analysis to try on the whole set first. If it accepts, its bounds stand.
    fn screen(&self) -> Option<&dyn Analysis> {
        None
    }
}
