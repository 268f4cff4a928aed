//! The analyses that configs and flags can name.

use std::fmt;

use dagrta_analysis::{ANALYSES, Analysis, Priority};

use crate::Error;
use crate::words::{choose, same_word};

const SIMULATION: &str = "simulation";

/// The analyses that configs and flags can name. The default has the built-in ones.
#[derive(Clone)]
pub struct Catalog {
    analyses: Vec<&'static dyn Analysis>,
}

impl Default for Catalog {
    fn default() -> Self {
        Self { analyses: ANALYSES.to_vec() }
    }
}

impl fmt::Debug for Catalog {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.names()).finish()
    }
}

impl Catalog {
    /// Adds an analysis. Its name must be new, begin with a letter, and have only letters, digits
    /// and `-_+.`.
    pub fn with(mut self, analysis: &'static dyn Analysis) -> Result<Self, Error> {
        let name = analysis.name();
        let is_word = name.starts_with(char::is_alphabetic)
            && name.chars().all(|c| c.is_alphanumeric() || "-_+.".contains(c));
        if !is_word || self.names().iter().any(|taken| same_word(taken, name)) {
            return Err(Error::usage(format!(
                "an analysis cannot be named `{name}`: a name is new, begins with a letter, and has \
                 only letters, digits and -_+."
            )));
        }
        self.analyses.push(analysis);
        Ok(self)
    }

    pub(crate) fn analyses(&self) -> &[&'static dyn Analysis] {
        &self.analyses
    }

    fn names(&self) -> Vec<&'static str> {
        self.analyses.iter().map(|analysis| analysis.name()).chain([SIMULATION]).collect()
    }

    /// Reads `NAME` or `NAME/PRIORITY`.
    pub(crate) fn method(&self, spelling: &str) -> Result<Method, String> {
        let (name, priority) = split_method(spelling)?;
        let position = choose("analysis", name, &self.names())?;
        let method = Method { analysis: self.analyses.get(position).copied(), priority };
        if method.analysis.is_none() && priority == Some(Priority::Search) {
            return Err(NOTHING_TO_SEARCH_WITH.into());
        }
        Ok(method)
    }
}

pub(crate) const NOTHING_TO_SEARCH_WITH: &str = "a simulation cannot take the order `search`, which needs an analysis; use dm, rm, slack or given";

pub(crate) fn split_method(spelling: &str) -> Result<(&str, Option<Priority>), String> {
    match spelling.split_once('/') {
        Some((name, order)) => Ok((name.trim(), Some(priority_named(order)?))),
        None => Ok((spelling.trim(), None)),
    }
}

pub(crate) fn priority_named(name: &str) -> Result<Priority, String> {
    let names: Vec<_> = Priority::ALL.iter().map(|priority| priority.name()).collect();
    Ok(Priority::ALL[choose("priority order", name, &names)?])
}

/// A way to judge a task set.
#[derive(Clone, Copy)]
pub(crate) struct Method {
    /// `None` for the simulation.
    pub analysis: Option<&'static dyn Analysis>,
    /// `None` if the spelling named no order.
    pub priority: Option<Priority>,
}

impl Method {
    pub(crate) fn name(&self) -> &'static str {
        self.analysis.map_or(SIMULATION, |analysis| analysis.name())
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())?;
        self.priority.map_or(Ok(()), |priority| write!(f, "/{priority}"))
    }
}

impl fmt::Debug for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
