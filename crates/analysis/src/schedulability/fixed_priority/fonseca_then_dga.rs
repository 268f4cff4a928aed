//! `fonseca`, and then `dga`.
//!
//! **Assumes** global fixed priority, and `D ≤ T`.
//!
//! **Source:** the end of the evaluation of Dinh, Gill and Agrawal, arXiv 1905.05119.
//!
//! **The bounds** are those of `fonseca` if it accepts the set, and otherwise those of `dga`.

use dagrta_model::Scheduler;

use super::{DGA, FONSECA};
use crate::{About, DeadlineModel, Error, Priority, System, Test, Verdict};

/// It spares integer programs.
pub(crate) struct FonsecaThenDga;

impl Test for FonsecaThenDga {
    fn about(&self) -> About<'_> {
        let about = About::proof(
            "fonseca+dga",
            "Fonseca + DGA-RTA",
            Scheduler::FixedPriority,
            DeadlineModel::CutToPeriod,
        );
        About { look: Some(4), ..about }
    }

    fn run(&self, system: &System, priority: Priority) -> Result<Verdict, Error> {
        let cheap = FONSECA.run(system, priority)?;
        if cheap.is_schedulable { Ok(cheap) } else { DGA.run(system, priority) }
    }

    fn accepts(&self, system: &System, priority: Priority) -> Result<bool, Error> {
        Ok(FONSECA.accepts(system, priority)? || DGA.accepts(system, priority)?)
    }
}
