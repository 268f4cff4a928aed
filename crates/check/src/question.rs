//! What a user asks of a task set.

use dagrta_analysis::{Priority, Relay, Solver, Standing, Test, Uniprocessor};
use dagrta_model::Processors;
use dagrta_words::Argument;

use crate::{Catalog, Error, Method};

/// What to ask of a task set.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Question {
    /// `None` asks for the set's own pools, or else for the fewest that each test needs.
    pub processors: Option<Processors>,
    /// Each `NAME`, `NAME/PRIORITY` or `all`. Empty for the default tests.
    pub analyses: Vec<String>,
    /// The order for the tests that name none.
    pub priority: Option<Priority>,
    /// Where carry-out bounds come from.
    pub solver: Solver,
    /// Spares the search for advice on a set that is not proved.
    pub skips_advice: bool,
}

impl Question {
    /// If it names no tests: those that run after the default ones, [on some sets](crate::Subject::runs_unasked).
    pub fn occasional_methods(&self, catalog: &Catalog) -> Vec<Method> {
        let tests: &[&dyn Test] =
            if self.analyses.is_empty() { &[&Relay, &Uniprocessor] } else { &[] };
        catalog
            .unless_replaced(tests)
            .into_iter()
            .map(|method| method.or_in_order(self.priority))
            .collect()
    }

    /// The tests that it names. A simulation is refused, since it gives no bounds.
    pub fn methods(&self, catalog: &Catalog) -> Result<Vec<Method>, Error> {
        let refuse = |problem: String| Error::of(Argument::Analysis, problem);
        let methods = catalog
            .select(&self.analyses, self.priority)
            .map_err(|cause| refuse(cause.to_string()))?;
        match methods
            .iter()
            .map(Method::about)
            .find(|about| about.standing == Standing::Observation)
        {
            Some(about) => {
                Err(refuse(format!("`{}` gives no bounds; use `dagrta simulate`", about.name)))
            }
            None => Ok(methods.clone()),
        }
    }
}
