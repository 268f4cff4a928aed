//! The tests that configs and flags can name.

use std::fmt;
use std::sync::Arc;

use dagrta_analysis::{Analysis, Priority, Standing, TESTS, Test};
use dagrta_model::Scheduler;
use dagrta_plumbing::{choose, same_word};

use crate::method::priority_named;
use crate::simulation::{
    DEFAULT_SIMULATED_PERIODS, NOTHING_TO_SEARCH_WITH, SIMULATIONS, Simulation,
};
use crate::{Error, Method};

/// The tests that configs and flags can name. The default has the built-in ones.
#[derive(Clone)]
pub struct Catalog {
    own: Vec<Arc<dyn Test + Send>>,
    simulated_periods: u16,
}

impl Default for Catalog {
    fn default() -> Self {
        Self { own: Vec::new(), simulated_periods: DEFAULT_SIMULATED_PERIODS }
    }
}

impl fmt::Debug for Catalog {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.methods()).finish()
    }
}

impl Catalog {
    /// Adds an analysis, which runs by default if it is safe. It is named as in [`with_test`](Self::with_test).
    pub fn with(self, analysis: &'static dyn Analysis) -> Result<Self, Error> {
        self.with_own(Arc::new(analysis.as_test()))
    }

    /// Adds a test of whole sets. Its name must begin with a letter, and have only letters, digits and `-_+.`.
    ///
    /// It replaces any built-in test of its name, so that a new built-in test breaks no program.
    pub fn with_test(self, test: &'static dyn Test) -> Result<Self, Error> {
        self.with_own(Arc::new(test))
    }

    fn with_own(mut self, test: Arc<dyn Test + Send>) -> Result<Self, Error> {
        self.check_new_name(test.about().name)?;
        self.own.push(test);
        Ok(self)
    }

    /// Refuses a name that a user's test cannot have.
    pub fn check_new_name(&self, name: &str) -> Result<(), Error> {
        let is_word = name.starts_with(char::is_alphabetic)
            && name.chars().all(|c| c.is_alphanumeric() || "-_+.".contains(c));
        if !is_word || self.has_own(name) {
            return Err(Error::usage(format!(
                "an analysis cannot be named `{name}`: a name is new, begins with a letter, and has \
                 only letters, digits and -_+."
            )));
        }
        Ok(())
    }

    /// The same catalog, whose simulations run for this many longest periods.
    #[must_use]
    pub fn with_simulated_periods(self, simulated_periods: u16) -> Self {
        Self { simulated_periods, ..self }
    }

    /// Every test, with no order named.
    pub fn methods(&self) -> Vec<Method> {
        let proofs = TESTS.iter().map(|&test| Arc::new(test) as Arc<dyn Test + Send>);
        let simulations = SIMULATIONS.map(|(name, scheduler, searches)| {
            Arc::new(Simulation { name, scheduler, searches, periods: self.simulated_periods }) as _
        });
        let built_in = proofs.chain(simulations).filter(|test| !self.has_own(test.about().name));
        built_in.chain(self.own.clone()).map(Method::new).collect()
    }

    /// Reads `NAME` or `NAME/PRIORITY`.
    pub fn method(&self, spelling: &str) -> Result<Method, Error> {
        let (name, priority) = match spelling.split_once('/') {
            Some((name, order)) => (name, Some(priority_named(order)?)),
            None => (spelling, None),
        };
        let methods = self.methods();
        let names: Vec<_> = methods.iter().map(|method| method.about().name).collect();
        let position = choose("analysis", name.trim(), &names).map_err(Error::usage)?;
        runnable(Method { named_priority: priority, ..methods[position].clone() })
    }

    /// Reads a list of spellings, in which `all` stands for every safe test. `priority` is for those that name no order.
    pub fn select(
        &self,
        spellings: &[String],
        priority: Option<Priority>,
    ) -> Result<Vec<Method>, Error> {
        let mut safe = self.methods();
        safe.retain(Method::is_safe);
        safe.sort_by_key(|method| method.about().scheduler);
        let mut methods = Vec::new();
        for spelling in spellings {
            let (name, order) = spelling.split_once('/').unzip();
            if same_word(name.unwrap_or(spelling), "all") && !self.has_own("all") {
                let order = order.map(priority_named).transpose()?;
                methods.extend(safe.iter().map(|method| method.clone().or_in_order(order)));
            } else {
                methods.push(self.method(spelling)?);
            }
        }
        methods.into_iter().map(|method| runnable(method.or_in_order(priority))).collect()
    }

    pub(crate) fn proofs_under(&self, scheduler: Scheduler) -> Vec<Method> {
        let mut methods = self.methods();
        methods.retain(|method| method.is_safe() && method.about().scheduler == scheduler);
        methods
    }

    fn has_own(&self, name: &str) -> bool {
        self.own.iter().any(|test| same_word(test.about().name, name))
    }
}

fn runnable(method: Method) -> Result<Method, Error> {
    let about = method.about();
    let is_searched = about.scheduler.uses_priorities() && method.priority() == Priority::Search;
    if is_searched && about.standing == Standing::Observation {
        return Err(Error::usage(NOTHING_TO_SEARCH_WITH));
    }
    Ok(method)
}
