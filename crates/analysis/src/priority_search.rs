//! Depth-first search for a priority order that an analysis accepts.
//!
//! Audsley's algorithm cannot find one, since a task's bound depends on the order of those above it.
//! It can rule a branch out, though.

use std::cell::Cell;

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
    let mut search = Search {
        system,
        analysis,
        budget: Cell::new(BUDGET),
        order: Vec::new(),
        placed: Vec::new(),
    };
    let found = search.place(by_slack.order())?;
    Ok(if found { Report::new(search.order, &search.placed) } else { by_slack })
}

struct Search<'a> {
    system: &'a System<'a>,
    analysis: &'a dyn Analysis,
    budget: Cell<usize>,
    order: Vec<usize>,
    placed: Vec<Interferer<'a>>,
}

impl<'a> Search<'a> {
    /// Tries each of `unplaced` directly below the placed tasks; true if all found a place.
    fn place(&mut self, unplaced: &[usize]) -> Result<bool, Error> {
        let mut candidates = Vec::with_capacity(unplaced.len());
        // A task without a bound here would have none lower down either.
        for &task in unplaced {
            match self.bound(task, &self.placed)? {
                Some(bounded) => candidates.push(bounded),
                None => return Ok(false),
            }
        }
        if !self.could_all_fit(unplaced, &candidates)? {
            return Ok(false);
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

    /// Audsley's algorithm, with every unplaced task at the least bound that it can still get. If
    /// even that finds no order, there is none.
    fn could_all_fit(&self, unplaced: &[usize], least: &[Interferer<'a>]) -> Result<bool, Error> {
        let mut left = unplaced.to_vec();
        let mut above = [&self.placed[..], least].concat();
        'levels: while left.len() > 1 {
            for choice in (0..left.len()).rev() {
                let own = above.remove(self.placed.len() + choice);
                if self.bound(left[choice], &above)?.is_some() {
                    left.remove(choice);
                    continue 'levels;
                }
                above.insert(self.placed.len() + choice, own);
            }
            return Ok(false);
        }
        Ok(true)
    }

    /// Once the budget is spent, no task has a bound, and every branch dies.
    fn bound(&self, task: usize, higher: &[Interferer]) -> Result<Option<Interferer<'a>>, Error> {
        let Some(left) = self.budget.get().checked_sub(1) else { return Ok(None) };
        self.budget.set(left);
        self.system.bound(self.analysis, task, higher)
    }
}
