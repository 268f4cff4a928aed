//! `fonseca`, and then `dga`.
//!
//! **Assumes** global fixed priority, and `D ≤ T`.
//!
//! **Source:** the end of the evaluation of Dinh, Gill and Agrawal, arXiv 1905.05119.
//!
//! **The bounds** are those of `fonseca` if it accepts the set, and otherwise those of `dga`.

use dagrta_model::Ticks;

use crate::{About, Analysis, Dga, Error, Fonseca, Interferer, Profile};

/// `fonseca+dga`: [`Dga`] on only the sets that [`Fonseca`] rejects, which spares integer programs.
#[derive(Clone, Copy, Debug)]
pub struct FonsecaThenDga;

impl Analysis for FonsecaThenDga {
    fn name(&self) -> &str {
        "fonseca+dga"
    }

    fn label(&self) -> &str {
        "Fonseca + DGA-RTA"
    }

    fn is_safe(&self) -> bool {
        true
    }

    fn amend_about<'a>(&self, about: About<'a>) -> About<'a> {
        About { look: Some(4), ..about }
    }

    fn bound(&self, task: &Profile, higher: &[Interferer]) -> Result<Option<Ticks>, Error> {
        Dga.bound(task, higher)
    }

    fn interference(&self, task: &Profile, other: &Interferer) -> Result<Ticks, Error> {
        Dga.interference(task, other)
    }

    fn screen(&self) -> Option<&dyn Analysis> {
        Some(&Fonseca)
    }
}
