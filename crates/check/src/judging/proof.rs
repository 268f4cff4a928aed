//! What is kept of a test that has accepted the set.

use dagrta_analysis::Verdict;
use dagrta_model::Processors;

use crate::Method;

/// A result that proves the set, for what is made of it afterwards.
#[derive(Clone, Debug)]
pub(crate) struct Proof {
    pub method: Method,
    pub processors: Processors,
    pub verdict: Verdict,
    /// The same proof on the finer clock, if one is needed.
    pub finer: Option<Verdict>,
}

impl PartialEq for Proof {
    fn eq(&self, other: &Self) -> bool {
        (self.method.to_string(), self.processors, &self.verdict)
            == (other.method.to_string(), other.processors, &other.verdict)
    }
}
