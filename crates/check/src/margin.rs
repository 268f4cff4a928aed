//! The most work with which a set is still proved.
//!
//! A test need not be monotone in the WCETs, so each value that is returned has itself passed.

use dagrta_model::{NodeId, Task, TaskSet, Ticks};

use crate::change::{Changed, scaled, with_hold, with_overhead, with_wcet};
use crate::{Error, Factor};

pub(crate) struct Margins<'a> {
    pub set: &'a TaskSet,
    /// Added to each node of a set before it goes to `proves`.
    pub overhead: Ticks,
    /// Whether `proves` holds of `set` itself.
    pub is_proved: bool,
    pub proves: &'a dyn Fn(&TaskSet) -> Result<bool, Error>,
}

impl Margins<'_> {
    /// For the WCETs of one task, or of all.
    pub(crate) fn factor(&self, task: Option<usize>) -> Result<Option<Factor>, Error> {
        let tasks = task.map_or(self.set.tasks(), |task| &self.set.tasks()[task..=task]);
        let fits =
            |task: &Task| Factor::ONE.0 * task.job_deadline().get() / task.dag().span().get();
        let most = tasks.iter().map(fits).min().unwrap_or(0);
        let found = self
            .largest([1, Factor::ONE.0, most], &|factor| scaled(self.set, task, Factor(factor)))?;
        Ok(found.map(Factor))
    }

    pub(crate) fn largest_wcet(
        &self,
        position: usize,
        node: NodeId,
    ) -> Result<Option<Ticks>, Error> {
        let task = &self.set.tasks()[position];
        let wcet = task.dag().wcet(node);
        // A task keeps at least one tick of work.
        let least = u64::from(wcet == task.dag().work());
        let most = task.job_deadline().get().saturating_sub(task.dag().earliest_start(node).get());
        let change = |wcet| with_wcet(self.set, position, node, Ticks::new(wcet));
        Ok(self.largest([least, wcet.get(), most], &change)?.map(Ticks::new))
    }

    /// For the request at this position among the task's, in a set that is not proved.
    pub(crate) fn largest_hold(&self, task: usize, section: usize) -> Result<Option<Ticks>, Error> {
        let now = self.set.tasks()[task].dag().sections()[section].hold.get();
        let change = |hold| with_hold(self.set, task, section, Ticks::new(hold));
        Ok(self.largest([1, now, now], &change)?.map(Ticks::new))
    }

    /// Bisects. `now` gives the set as it is, and above `most` a path outlasts its deadline.
    fn largest(
        &self,
        [least, now, most]: [u64; 3],
        change: &dyn Fn(u64) -> Changed,
    ) -> Result<Option<u64>, Error> {
        let charged = |set| {
            if self.overhead == Ticks::ZERO { Ok(set) } else { with_overhead(&set, self.overhead) }
        };
        let passes =
            |value| change(value).and_then(charged).map_or(Ok(false), |set| (self.proves)(&set));
        let (mut passing, mut failing) = match self.is_proved {
            true => (now, most + 1),
            false if least < now && passes(least)? => (least, now),
            false => return Ok(None),
        };
        while passing + 1 < failing {
            let middle = passing.midpoint(failing);
            if passes(middle)? { passing = middle } else { failing = middle }
        }
        Ok(Some(passing))
    }
}

/// A measure of what one test of the set costs.
pub(crate) fn size(set: &TaskSet) -> u64 {
    let graphs = set.tasks().iter().map(|task| task.dag().node_count() + task.dag().edge_count());
    (set.tasks().len().pow(2) + graphs.sum::<usize>()) as u64
}

/// The nodes of the longest path and then the others, each by falling WCET.
pub(crate) fn likeliest_nodes(task: &Task) -> Vec<NodeId> {
    let dag = task.dag();
    let mut is_off_path = vec![true; dag.node_count()];
    dag.longest_path().into_iter().for_each(|node| is_off_path[node.index()] = false);
    let mut nodes: Vec<_> = dag.nodes().collect();
    nodes.sort_by_key(|&node| (is_off_path[node.index()], std::cmp::Reverse(dag.wcet(node))));
    nodes
}

/// A try whose times overflow proves nothing, and is no reason to give up on the others.
pub(crate) fn unless_too_large(
    accepts: Result<bool, dagrta_analysis::Error>,
) -> Result<bool, Error> {
    match accepts {
        Err(dagrta_analysis::Error::Overflow(_) | dagrta_analysis::Error::Model(_)) => Ok(false),
        other => Ok(other?),
    }
}
