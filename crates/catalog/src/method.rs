//! A test with a priority order, as `NAME/PRIORITY` names it.

use std::fmt;
use std::sync::Arc;

use dagrta_analysis::{About, Priority, Standing, System, Test};
use dagrta_model::{Scheduler, TaskSet};
use dagrta_plumbing::choose;

use crate::Error;

/// A way to judge a task set: a test, and perhaps a priority order.
#[derive(Clone)]
pub struct Method {
    pub(crate) test: Arc<dyn Test + Send>,
    pub(crate) named_priority: Option<Priority>,
    /// The order that a set's files state. It counts where none is named.
    pub(crate) stated_priority: Option<Priority>,
}

impl Method {
    /// With no order named.
    pub fn new(test: Arc<dyn Test + Send>) -> Self {
        Self { test, named_priority: None, stated_priority: None }
    }

    /// The test.
    pub fn test(&self) -> &dyn Test {
        &*self.test
    }

    /// What the test is.
    pub fn about(&self) -> About<'_> {
        self.test.about()
    }

    /// Whether its yes is a proof.
    pub fn is_safe(&self) -> bool {
        self.about().standing == Standing::Proof
    }

    /// If it is a directed search, the warning for sets that this does not cover.
    pub fn warning_without_search(&self) -> Option<String> {
        let About { name, standing, is_costly, .. } = self.about();
        let limits = dagrta_simulator::Error::NotSearched;
        (standing == Standing::Observation && is_costly)
            .then(|| format!("{limits}; {name} makes random runs instead"))
    }

    /// The order, if one was named.
    pub fn named_priority(&self) -> Option<Priority> {
        self.named_priority
    }

    /// The order that the test is given.
    pub fn priority(&self) -> Priority {
        let searches = self.about().scheduler.is_clustered();
        self.named_priority.or(self.stated_priority).unwrap_or(if searches {
            Priority::Search
        } else {
            Priority::default()
        })
    }

    /// Whether its verdict is for the priorities that a set has.
    pub fn uses_given_order(&self) -> bool {
        self.about().scheduler.uses_priorities() && self.priority() == Priority::Given
    }

    /// The order that it uses on this set, if its scheduler has priorities.
    pub fn priority_on(&self, set: &TaskSet) -> Option<Priority> {
        let scheduler = self.about().scheduler;
        let priority = self.priority();
        let searches =
            scheduler.is_clustered() && !set.names_pools() && priority != Priority::Given;
        scheduler.uses_priorities().then_some(if searches { Priority::Search } else { priority })
    }

    /// The same test in this order, if its scheduler has priorities.
    #[must_use]
    pub fn in_order(&self, priority: Priority) -> Self {
        Self::new(self.test.clone()).or_in_order(Some(priority))
    }

    /// Whether it accepts the set as `other` arranges it.
    pub fn accepts_as_proved_by(&self, other: &Self, system: &System) -> Result<bool, Error> {
        let arrangement = system.test(other.test(), other.priority())?.arrangement;
        let set = arrangement.apply(system.set(), system.processors())?;
        Ok(system.beside(&set, |system| {
            system.accepts(self.test(), self.priority().under(&arrangement))
        })?)
    }

    /// The same method, with this order if it names none and its scheduler has priorities.
    #[must_use]
    pub fn or_in_order(self, priority: Option<Priority>) -> Self {
        let fallback = priority.filter(|_| self.about().scheduler.uses_priorities());
        Self { named_priority: self.named_priority.or(fallback), ..self }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.about().name)?;
        self.named_priority.map_or(Ok(()), |priority| write!(f, "/{priority}"))
    }
}

impl fmt::Debug for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The priority order of this name.
pub fn priority_named(name: &str) -> Result<Priority, Error> {
    let names: Vec<_> = Priority::ALL.iter().map(|priority| priority.name()).collect();
    Ok(Priority::ALL[choose("priority order", name, &names).map_err(Error::usage)?])
}

/// The scheduler of this name.
pub fn scheduler_named(name: &str) -> Result<Scheduler, Error> {
    let names: Vec<_> = Scheduler::ALL.iter().map(|scheduler| scheduler.name()).collect();
    Ok(Scheduler::ALL[choose("scheduler", name, &names).map_err(Error::usage)?])
}
