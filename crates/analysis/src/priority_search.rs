//! Depth-first search for a priority order that an analysis accepts.
//!
//! Audsley's algorithm does not apply, since a task's bound depends on the order of those above it.

use dagrta_model::Task;

use crate::priority::{slack, sorted_by};
use crate::{Analysis, Error, Interferer, Report, System};

/// Single-task bounds that one search may compute. Going `d` deep costs at least `d²/2` of them,
/// so this also limits the recursion.
const BUDGET: usize = 5_000;

/// The first order that is accepted, or else the report for `slack`.
pub(crate) fn search(system: &System, analysis: &dyn Analysis) -> Result<Report, Error> {
    let by_deadline = system.analyze_in_order(analysis, sorted_by(system.set, Task::deadline))?;
    if by_deadline.is_schedulable() {
        return Ok(by_deadline);
    }
    let by_slack = system.analyze_in_order(analysis, sorted_by(system.set, slack))?;
    if by_slack.is_schedulable() {
        return Ok(by_slack);
    }
    let mut search =
        Search { system, analysis, budget: BUDGET, order: Vec::new(), placed: Vec::new() };
    let found = search.place(by_slack.order())?;
    Ok(if found { Report::new(search.order, &search.placed) } else { by_slack })
}

struct Search<'a> {
    system: &'a System<'a>,
    analysis: &'a dyn Analysis,
    budget: usize,
    order: Vec<usize>,
    placed: Vec<Interferer<'a>>,
}

impl Search<'_> {
    /// Tries each of `unplaced` directly below the placed tasks; true if all found a place.
    fn place(&mut self, unplaced: &[usize]) -> Result<bool, Error> {
        let mut candidates = Vec::with_capacity(unplaced.len());
        // A task without a bound here would have none lower down either.
        for &task in unplaced {
            if self.budget == 0 {
                return Ok(false);
            }
            self.budget -= 1;
            match self.system.bound(self.analysis, task, &self.placed)? {
                Some(bounded) => candidates.push(bounded),
                None => return Ok(false),
            }
        }
        for (choice, bounded) in candidates.into_iter().enumerate() {
            self.order.push(unplaced[choice]);
            self.placed.push(bounded);
            if self.place(&[&unplaced[..choice], &unplaced[choice + 1..]].concat())? {
                return Ok(true);
            }
            self.order.pop();
            self.placed.pop();
        }
        Ok(unplaced.is_empty())
    }
}
