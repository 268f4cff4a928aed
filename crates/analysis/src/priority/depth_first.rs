//! Depth-first search for a priority order that an analysis accepts.
//!
//! Audsley's algorithm cannot find one, since a task's bound depends on the order of those above it.
//! It can rule a branch out, though.

use std::cell::Cell;

use super::repair::{BoundTask, extend};
use crate::Error;

/// Single-task bounds that one search may compute. Going `d` deep costs at least `d²/2` of them,
/// so this also limits the recursion.
const BUDGET: usize = 5_000;

/// The first order that is accepted, or else the `slack` order, with the tasks that it bounds.
pub(crate) fn search<T: Copy>(
    [by_deadline, by_slack]: [Vec<usize>; 2],
    bound: &BoundTask<T>,
) -> Result<(Vec<usize>, Vec<T>), Error> {
    let mut settled = Vec::new();
    for order in [&by_deadline, &by_slack] {
        settled.clear();
        extend(order, &mut settled, bound)?;
        if settled.len() == order.len() {
            return Ok((order.clone(), settled));
        }
    }
    let mut search =
        DepthFirst { bound, budget: Cell::new(BUDGET), order: Vec::new(), settled: Vec::new() };
    Ok(if search.completes(&by_slack)? {
        (search.order, search.settled)
    } else {
        (by_slack, settled)
    })
}

struct DepthFirst<'a, T> {
    bound: &'a BoundTask<'a, T>,
    budget: Cell<usize>,
    order: Vec<usize>,
    settled: Vec<T>,
}

impl<T: Copy> DepthFirst<'_, T> {
    /// Tries each of `unsettled` directly below the settled tasks; true if all got a bound.
    fn completes(&mut self, unsettled: &[usize]) -> Result<bool, Error> {
        let mut candidates = Vec::with_capacity(unsettled.len());
        // A task without a bound here would have none lower down either.
        for &task in unsettled {
            match self.bound(task, &self.settled)? {
                Some(bounded) => candidates.push(bounded),
                None => return Ok(false),
            }
        }
        if !self.could_all_fit(unsettled, &candidates)? {
            return Ok(false);
        }
        for (choice, bounded) in candidates.into_iter().enumerate() {
            self.order.push(unsettled[choice]);
            self.settled.push(bounded);
            if self.completes(&[&unsettled[..choice], &unsettled[choice + 1..]].concat())? {
                return Ok(true);
            }
            self.order.pop();
            self.settled.pop();
        }
        Ok(unsettled.is_empty())
    }

    /// Audsley's algorithm, with every unsettled task at the least bound that it can still get. If
    /// even that finds no order, there is none.
    fn could_all_fit(&self, unsettled: &[usize], least: &[T]) -> Result<bool, Error> {
        let mut left = unsettled.to_vec();
        let mut higher = [&self.settled[..], least].concat();
        'levels: while left.len() > 1 {
            for choice in (0..left.len()).rev() {
                let own = higher.remove(self.settled.len() + choice);
                if self.bound(left[choice], &higher)?.is_some() {
                    left.remove(choice);
                    continue 'levels;
                }
                higher.insert(self.settled.len() + choice, own);
            }
            return Ok(false);
        }
        Ok(true)
    }

    /// Once the budget is spent, no task has a bound, and every branch dies.
    fn bound(&self, task: usize, higher: &[T]) -> Result<Option<T>, Error> {
        let Some(left) = self.budget.get().checked_sub(1) else { return Ok(None) };
        self.budget.set(left);
        (self.bound)(task, higher)
    }
}
