//! The two ways to a carry-out bound.

use crate::Error;

/// Where carry-out bounds come from. Both give the same numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    /// One min-cost flow per DAG.
    #[default]
    Flow,
    /// The paper's integer program, once per window length. Needs the cargo feature `cbc`.
    Cbc,
}

impl Solver {
    /// Fails, saying what to install, if this build lacks the solver.
    pub fn check(self) -> Result<(), Error> {
        if self == Self::Cbc && !cfg!(feature = "cbc") {
            Err(Error::CbcUnavailable)
        } else {
            Ok(())
        }
    }
}
