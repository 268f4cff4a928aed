//! A search for a priority order that repairs one failure at a time.
//!
//! It suits bounds that are costly, or that need not grow with the tasks above. It prunes nothing
//! on their word, and accepts only an order in which the bound itself holds for every task.

use std::collections::HashSet;

use crate::Error;

/// Bounds the task at a position in the set, below the tasks that have their bounds already.
pub(crate) type BoundTask<'a, T> = dyn Fn(usize, &[T]) -> Result<Option<T>, Error> + 'a;

/// The search gives up after this many single-task bounds that take it no further down.
const PATIENCE: usize = 100;

/// Bounds the tasks of `order` that are not settled yet, up to the first that has no bound.
pub(crate) fn extend<T>(
    order: &[usize],
    settled: &mut Vec<T>,
    bound_task: &BoundTask<T>,
) -> Result<(), Error> {
    while let Some(&task) = order.get(settled.len()) {
        let Some(bounded) = bound_task(task, settled)? else { break };
        settled.push(bounded);
    }
    Ok(())
}

/// Does what [`extend`] does, with one bound.
pub(crate) type Extend<'a, T> = dyn Fn(&[usize], &mut Vec<T>) -> Result<(), Error> + 'a;

/// The first order that is accepted, or else the `slack` order, with the tasks that it bounds.
pub(crate) fn search<T>(
    usual_orders: [Vec<usize>; 2],
    bound_task: &BoundTask<T>,
) -> Result<(Vec<usize>, Vec<T>), Error> {
    search_by(usual_orders, &|order, settled| extend(order, settled, bound_task))
}

/// [`search`], for a test that may also take back the bounds of tasks further up.
pub(crate) fn search_by<T>(
    [by_deadline, by_slack]: [Vec<usize>; 2],
    extend: &Extend<T>,
) -> Result<(Vec<usize>, Vec<T>), Error> {
    let mut walk = Walk::new(by_deadline, extend)?;
    if !walk.is_done() {
        walk.tried.clear();
        walk.switch_to(by_slack.clone())?;
        if !walk.repair()? {
            walk.switch_to(by_slack)?;
        }
    }
    Ok((walk.order, walk.settled))
}

/// Whether [`search`] finds an order. The likelier one is tried first.
pub(crate) fn finds_order<T>(
    [by_deadline, by_slack]: [Vec<usize>; 2],
    extend: &Extend<T>,
) -> Result<bool, Error> {
    let mut walk = Walk::new(by_slack, extend)?;
    Ok(walk.is_done() || Walk::new(by_deadline, extend)?.is_done() || walk.repair()?)
}

struct Walk<'a, T> {
    order: Vec<usize>,
    settled: Vec<T>,
    extend: &'a Extend<'a, T>,
    tried: HashSet<Vec<usize>>,
}

impl<'a, T> Walk<'a, T> {
    fn new(order: Vec<usize>, extend: &'a Extend<'a, T>) -> Result<Self, Error> {
        let mut walk =
            Self { order: Vec::new(), settled: Vec::new(), extend, tried: HashSet::new() };
        walk.switch_to(order)?;
        Ok(walk)
    }

    /// Whether it gets to an order that bounds every task.
    fn repair(&mut self) -> Result<bool, Error> {
        let mut most_settled = self.settled.len();
        let mut spent = 0;
        while !self.is_done() && spent < PATIENCE {
            let Some(repaired) = self.repaired() else { break };
            spent += self.switch_to(repaired)?;
            if self.settled.len() > most_settled {
                most_settled = self.settled.len();
                spent = 0;
            }
        }
        Ok(self.is_done())
    }

    fn is_done(&self) -> bool {
        self.settled.len() == self.order.len()
    }

    /// Keeps the bounds of the tasks at the top that stay where they are. Returns how many
    /// others it has computed.
    fn switch_to(&mut self, order: Vec<usize>) -> Result<usize, Error> {
        let common = self.order.iter().zip(&order).take_while(|(old, new)| old == new).count();
        self.settled.truncate(common);
        let kept = self.settled.len();
        (self.extend)(&order, &mut self.settled)?;
        self.tried.insert(order.clone());
        self.order = order;
        Ok(self.settled.len().saturating_sub(kept) + 1)
    }

    /// An order that has not been tried, in which the task that failed stands higher.
    fn repaired(&self) -> Option<Vec<usize>> {
        let failed = self.settled.len();
        for higher in (0..failed).rev() {
            let mut order = self.order.clone();
            order[higher..=failed].rotate_right(1);
            if !self.tried.contains(&order) {
                return Some(order);
            }
        }
        None
    }
}
