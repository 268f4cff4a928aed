//! The most work with which a set is still proved.
//!
//! A test need not be monotone in the WCETs, so each value that is returned has itself passed.

use std::ops::Range;

use dagrta_analysis::{RelayGuess, System, Verdict};
use dagrta_model::{NodeId, Pool, Processors, Task, TaskSet, Ticks};

use crate::subject::change::{Changed, scaled, with_hold, with_wcet};

use crate::{Error, Factor, Progress};

/// A guess that has misled was still close, so the first try lies this share of the open range below it.
const FIRST_RETREAT: u64 = 128;

pub(crate) struct Margins<'a> {
    pub set: &'a TaskSet,
    /// Adds the overhead to a set, before that goes to `proves`.
    pub charge: &'a dyn Fn(TaskSet) -> Changed,
    /// Whether `proves` holds of `set` itself.
    pub is_proved: bool,
    pub proves: &'a dyn Fn(&TaskSet) -> Result<bool, Error>,
    pub guide: Option<&'a Guide<'a>>,
}

/// What it takes to guess at the answers of `proves`, if that runs `relay`.
pub(crate) struct Guide<'a> {
    pub pools: Vec<Pool>,
    pub processors: Processors,
    /// Guesses are made on the finest clock that a proof must hold on, which has this many ticks for one.
    pub parts: u64,
    /// On that clock, if the set is proved as it is.
    pub proof: Option<&'a Verdict>,
    pub progress: &'a Progress,
}

/// The set with one of its numbers at another value.
type Change<'a> = dyn Fn(u64) -> Changed + 'a;

impl Margins<'_> {
    /// For the WCETs of one task, or of all.
    pub(crate) fn factor(&self, task: Option<usize>) -> Result<Option<Factor>, Error> {
        let tasks = task.map_or(self.set.tasks(), |task| &self.set.tasks()[task..=task]);
        let fits =
            |task: &Task| Factor::ONE.0 * task.job_deadline().get() / task.dag().span().get();
        let most = tasks.iter().map(fits).min().unwrap_or(0);
        let found = self.largest(task, [1, Factor::ONE.0, most], &|factor| {
            scaled(self.set, task, Factor(factor))
        })?;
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
        Ok(self.largest(Some(position), [least, wcet.get(), most], &change)?.map(Ticks::new))
    }

    /// For the request at this position among the task's, in a set that is not proved.
    pub(crate) fn largest_hold(&self, task: usize, section: usize) -> Result<Option<Ticks>, Error> {
        let now = self.set.tasks()[task].dag().sections()[section].hold.get();
        let change = |hold| with_hold(self.set, task, section, Ticks::new(hold));
        Ok(self.largest(None, [1, now, now], &change)?.map(Ticks::new))
    }

    /// `now` gives the set as it is, and above `most` a path outlasts its deadline. `task` is the only one whose WCETs change.
    fn largest(
        &self,
        task: Option<usize>,
        [least, now, most]: [u64; 3],
        change: &Change,
    ) -> Result<Option<u64>, Error> {
        let charged = |value| (self.charge)(change(value)?);
        let passes = |value| self.passes(charged(value));
        // Its start passes, and its end fails.
        let mut open = match self.is_proved {
            true => now..most + 1,
            false if least < now && passes(least)? => least..now,
            false => return Ok(None),
        };
        let first_end = open.end;
        if let Some((guide, task)) = self.guide.zip(task) {
            open = self.narrowed(guide, task, open, &charged)?;
        }
        let is_near_end = open.end < first_end;
        bisect(open, is_near_end, passes).map(Some)
    }

    /// Bisects by guesses, which cost a small part of a proof, and tries to prove only where they end.
    fn narrowed(
        &self,
        guide: &Guide,
        task: usize,
        mut open: Range<u64>,
        change: &Change,
    ) -> Result<Range<u64>, Error> {
        let on_clock = |value| change(value)?.in_finer_ticks(guide.parts);
        let task_at = |value| {
            let set = change(value)?;
            set.with_tasks(vec![set.tasks()[task].clone()])?.in_finer_ticks(guide.parts)
        };
        let Ok(passing) = on_clock(open.start) else { return Ok(open) };
        let system = guide.progress.watch(System::new(&passing, guide.processors));
        let Ok(mut guess) = RelayGuess::new(&system, guide.pools.clone(), task, guide.proof) else {
            return Ok(open);
        };
        let mut is_near_end = false;
        loop {
            let may_pass =
                |value| task_at(value).map_or(Ok(false), |set| guess.passes(&set.tasks()[0]));
            // Whatever keeps a guess from being made, the proofs will report it if it matters.
            let Ok(likely) = bisect(open.clone(), is_near_end, may_pass) else { return Ok(open) };
            if likely == open.start || self.passes(change(likely))? {
                return Ok(likely..likely + 1);
            }
            open.end = likely;
            is_near_end = true;
            let Ok(refused) = on_clock(likely) else { return Ok(open) };
            let refused = guide.progress.watch(System::new(&refused, guide.processors));
            if guess.learn(&refused) != Ok(true) {
                return Ok(open);
            }
        }
    }

    fn passes(&self, set: Changed) -> Result<bool, Error> {
        set.map_or(Ok(false), |set| (self.proves)(&set))
    }
}

/// The largest value found in a range whose start passes.
fn bisect<E>(
    mut open: Range<u64>,
    is_near_end: bool,
    mut passes: impl FnMut(u64) -> Result<bool, E>,
) -> Result<u64, E> {
    let mut retreat =
        if is_near_end { (open.end - open.start).div_ceil(FIRST_RETREAT) } else { u64::MAX };
    while open.start + 1 < open.end {
        let next = open.start.midpoint(open.end).max(open.end.saturating_sub(retreat));
        if passes(next)? {
            open.start = next
        } else {
            open.end = next
        }
        retreat = retreat.saturating_mul(4);
    }
    Ok(open.start)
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

#[cfg(test)]
mod tests {
    use dagrta_analysis::{Priority, Relay};
    use dagrta_model::Dag;
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    /// Diamonds with one node on a pool that does not preempt.
    fn random_set(random: &mut ChaCha8Rng) -> TaskSet {
        let load = random.random_range(10..40);
        let task = |priority: u64| {
            let period = 1_000 + 300 * priority;
            let wcets = [(); 4].map(|()| Ticks::new(random.random_range(1..period / load)));
            let dag = Dag::new(wcets, [(0, 1), (0, 2), (1, 3), (2, 3)]).unwrap();
            let dag = dag.with_pools(|node| usize::from(node.index() == 1)).unwrap();
            let task = Task::new("t", dag, Ticks::new(period), Ticks::new(period)).unwrap();
            task.with_priority(priority as i64)
        };
        let two = Processors::new(2).unwrap();
        let pools = vec![Pool::new("cpu", two), Pool::new("gpu", two).non_preemptive()];
        TaskSet::on_pools((0..12).map(task).collect(), pools).unwrap()
    }

    #[test]
    fn guesses_lead_to_the_values_of_plain_bisection_with_far_fewer_proofs() {
        let random = &mut ChaCha8Rng::seed_from_u64(1);
        let processors = Processors::new(4).unwrap();
        let proofs = std::cell::Cell::new(0);
        let proves = |set: &TaskSet| {
            proofs.set(proofs.get() + 1);
            Ok(System::new(set, processors).accepts(&Relay, Priority::Given)?)
        };
        let mut counts = [0, 0];
        for _ in 0..12 {
            let set = &random_set(random);
            let verdict = System::new(set, processors).test(&Relay, Priority::Given).unwrap();
            let is_proved = verdict.is_schedulable;
            let proof = is_proved.then_some(&verdict);
            let guide = Guide {
                pools: set.pools().to_vec(),
                processors,
                parts: 1,
                proof,
                progress: &Progress::default(),
            };
            let [plain, guided] = [None, Some(&guide)].map(|guide| {
                let margins = Margins { set, charge: &Ok, is_proved, proves: &proves, guide };
                let of_task = |task: usize| {
                    let node = likeliest_nodes(&set.tasks()[task])[0];
                    (margins.factor(Some(task)).unwrap(), margins.largest_wcet(task, node).unwrap())
                };
                let values: Vec<_> = (0..12).map(of_task).collect();
                counts[usize::from(guide.is_some())] += proofs.take();
                values
            });
            assert_eq!(guided, plain);
        }
        assert!(2 * counts[1] < counts[0], "{counts:?}");
    }
}
