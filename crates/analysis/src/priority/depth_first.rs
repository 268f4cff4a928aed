//! Depth-first search for a priority order that an analysis accepts.
//!
//! Audsley's algorithm cannot find one, since a task's bound depends on the order of those above it.
//! It can rule a branch out, though.

use std::cell::Cell;

use super::repair::{Place, extend};
use crate::Error;

/// Single-task bounds that one search may compute. Going `d` deep costs at least `d²/2` of them,
/// so this also limits the recursion.
const BUDGET: usize = 5_000;

/// The first order that is accepted, or else the `slack` order, with the tasks that it places.
pub(crate) fn search<T: Copy>(
    [by_deadline, by_slack]: [Vec<usize>; 2],
    bound: &Place<T>,
) -> Result<(Vec<usize>, Vec<T>), Error> {
    let mut placed = Vec::new();
    for order in [&by_deadline, &by_slack] {
        placed.clear();
        extend(order, &mut placed, bound)?;
        if placed.len() == order.len() {
            return Ok((order.clone(), placed));
        }
    }
    let mut search =
        DepthFirst { bound, budget: Cell::new(BUDGET), order: Vec::new(), placed: Vec::new() };
    Ok(if search.place(&by_slack)? { (search.order, search.placed) } else { (by_slack, placed) })
}

struct DepthFirst<'a, T> {
    bound: &'a Place<'a, T>,
    budget: Cell<usize>,
    order: Vec<usize>,
    placed: Vec<T>,
}

impl<T: Copy> DepthFirst<'_, T> {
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
    fn could_all_fit(&self, unplaced: &[usize], least: &[T]) -> Result<bool, Error> {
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
    fn bound(&self, task: usize, higher: &[T]) -> Result<Option<T>, Error> {
        let Some(left) = self.budget.get().checked_sub(1) else { return Ok(None) };
        self.budget.set(left);
        (self.bound)(task, higher)
    }
}
