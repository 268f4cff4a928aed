//! The tests that a program built on this crate offers.

use dagrta_analysis::{Analysis, Test, TopDown};

use crate::Error;

/// The tests that configs and flags can name. The default has the built-in ones.
#[derive(Clone, Debug, Default)]
pub struct Catalog(pub(crate) dagrta_check::Catalog);

impl Catalog {
    /// Adds an analysis. Its name must be new, begin with a letter, and have only letters, digits
    /// and `-_+.`.
    pub fn with(self, analysis: &'static dyn Analysis) -> Result<Self, Error> {
        Ok(Self(self.0.with(TopDown(analysis))?))
    }

    /// Adds a test of whole task sets, named likewise.
    pub fn with_test(self, test: &'static dyn Test) -> Result<Self, Error> {
        Ok(Self(self.0.with(test)?))
    }
}
