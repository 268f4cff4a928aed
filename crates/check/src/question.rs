//! What a user asks of a task set.

use dagrta_analysis::{Priority, Solver, Standing};
use dagrta_model::Processors;
use dagrta_words::Argument;

use crate::{Catalog, Error, Method, Subject, priority_named};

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
}

impl Question {
    /// If it names no tests: those that run after the default ones, [on some sets](crate::Subject::runs_unasked).
    pub fn unasked_methods(&self, catalog: &Catalog) -> Vec<Method> {
        let methods = if self.analyses.is_empty() { catalog.with_occasions() } else { Vec::new() };
        methods.into_iter().map(|method| method.or_in_order(self.priority)).collect()
    }

    /// Another name for [`unasked_methods`](Self::unasked_methods).
    pub fn occasional_methods(&self, catalog: &Catalog) -> Vec<Method> {
        self.unasked_methods(catalog)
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

impl Subject {
    /// The test that the files name under `proved_by`.
    pub(crate) fn own_method(&self, catalog: &Catalog) -> Result<Option<Method>, Error> {
        let method = self.loaded().proved_by().map(|spelling| catalog.method(spelling)).transpose();
        match method.map_err(|cause| Error::usage(format!("`proved_by`: {cause}")))? {
            Some(method) if !method.is_safe() => {
                Err(Error::usage(format!("`proved_by`: {method} proves nothing")))
            }
            method => Ok(method),
        }
    }

    /// The order that the files name under `proved_by`.
    pub(crate) fn own_priority(&self) -> Result<Option<Priority>, Error> {
        let order = self.loaded().proved_by().and_then(|method| method.split_once('/'));
        order
            .map(|(_, order)| {
                priority_named(order).map_err(|cause| Error::usage(format!("`proved_by`: {cause}")))
            })
            .transpose()
    }

    /// The question, with the files' own test and order wherever it names none.
    pub fn with_own_test(&self, question: &Question, catalog: &Catalog) -> Result<Question, Error> {
        let mut question = question.clone();
        question.priority = question.priority.or(self.own_priority()?);
        if question.analyses.is_empty() {
            question
                .analyses
                .extend(self.own_method(catalog)?.map(|method| method.about().name.into()));
        }
        Ok(question)
    }
}
