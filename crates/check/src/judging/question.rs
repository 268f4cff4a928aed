//! What a user asks of a task set.

use dagrta_analysis::{Priority, Solver};
use dagrta_model::{Chain, Processors};
use dagrta_plumbing::Argument;

use crate::{Catalog, Error, Plan, Subject};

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
    /// If it names no tests, the one that bounds each node runs on any set.
    pub wants_nodes: bool,
    /// If it names no tests, one that the files name runs in place of the usual ones, and not beside them.
    pub keeps_to_own_test: bool,
}

impl Question {
    /// What its flags alone say of the tests.
    pub fn plan(&self, catalog: &Catalog) -> Result<Plan, Error> {
        Plan::new(catalog, &self.analyses, self.priority)
            .map_err(|cause| Error::of(Argument::Analysis, cause))
    }

    /// The same, where bounds are wanted, which a simulation does not give.
    pub fn plan_of_proofs(&self, catalog: &Catalog) -> Result<Plan, Error> {
        let plan = self.plan(catalog)?;
        match plan.named_simulation() {
            Some(name) => Err(Error::of(
                Argument::Analysis,
                format!("`{name}` gives no bounds; use `dagrta simulate`"),
            )),
            None => Ok(plan),
        }
    }
}

impl Subject {
    /// The plan of the flags, with what this set has and its files state.
    pub fn plan(
        &self,
        of_flags: &Plan,
        question: &Question,
        catalog: &Catalog,
    ) -> Result<Plan, Error> {
        let own = self.loaded().proved_by().map(|spelling| catalog.method(spelling)).transpose();
        let own = own.map_err(|cause| Error::usage(format!("`proved_by`: {cause}")))?;
        if let Some(method) = own.as_ref().filter(|method| !method.is_safe()) {
            return Err(Error::usage(format!("`proved_by`: {method} proves nothing")));
        }
        let names_node =
            self.chains().iter().flat_map(Chain::stages).any(|stage| stage.writer.is_some());
        let processors = self.processors(question.processors)?;
        Ok(of_flags.for_set(
            self.set(),
            processors,
            self.scheduler(),
            own,
            question.wants_nodes || names_node,
        ))
    }
}
