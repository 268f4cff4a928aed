//! The `relay` test: a job is handed from pool to pool along a path.
//!
//! **Assumes** fixed priority in each pool, which preempts or does not. It covers jitter, delays and
//! pipelines, ties, blocking, locks, single nodes that are not preempted, and deadlines on nodes.
//! A task that is no pipeline has `D` cut to `T`. Every conditional branch counts.
//!
//! **Source:** this project; it is not peer reviewed. `docs/appendix/proof-of-relay.md` has the proof.
//!
//! A path of length `ℓ` is through after the least `t` with `ℓ + Σ w_p(t) ≤ t`, where it waits at
//! pool `p` for at most `w_p = b − 1` ticks, for the least `b ≥ 1` with
//!
//! ```text
//! own_p + Σ_higher I_i(t, b) + min( B(b), Σ_lower I_i(t, b) ) < m_p·b
//! ```
//!
//! `share` has `I`, `blocking` has `B`, `locks` has what those add, and `waits` solves the inequality. `labels` stand for paths,
//! `node_ends` bounds each node by them, and `rounds` repeats that until the tasks' bounds agree. `guess` guides searches.

mod blocking;
mod breakdown;
mod guess;
mod labels;
mod locks;
mod node_ends;
mod rivals;
mod rounds;
mod share;
mod waits;
mod witness;

use std::cell::RefCell;

use dagrta_model::{Pool, Scheduler, Task};

use self::breakdown::Explanation;
pub use self::guess::RelayGuess;
use self::rounds::Rounds;
pub(crate) use self::witness::witness;
use crate::arithmetic::Time;
use crate::interface::Checker;
use crate::priority::repair;
use crate::{About, DeadlineModel, Error, MachineModel, Occasion, Priority, System, Test, Verdict};

/// `relay`: for pools, jitter, delays and pipelines, with each pool preempting as it is declared.
#[derive(Clone, Copy, Debug)]
pub struct Relay;

/// `relay-np`: [`Relay`] with no pool preempting.
#[derive(Clone, Copy, Debug)]
pub struct RelayNp;

impl Test for Relay {
    fn about(&self) -> About<'_> {
        About { occasion: Some(Occasion::RealMachine), ..about("relay", Scheduler::FixedPriority) }
    }

    fn run(&self, system: &System, priority: Priority) -> Result<Verdict, Error> {
        verdict(system, system.pools(), priority)
    }

    fn accepts(&self, system: &System, priority: Priority) -> Result<bool, Error> {
        Ok(settled(system, system.pools(), priority)?.failing.is_none())
    }
}

impl Test for RelayNp {
    fn about(&self) -> About<'_> {
        About { is_tightest: true, ..about("relay-np", Scheduler::NonPreemptive) }
    }

    fn run(&self, system: &System, priority: Priority) -> Result<Verdict, Error> {
        verdict(system, without_preemption(system), priority)
    }

    fn accepts(&self, system: &System, priority: Priority) -> Result<bool, Error> {
        Ok(settled(system, without_preemption(system), priority)?.failing.is_none())
    }
}

fn about(name: &str, scheduler: Scheduler) -> About<'_> {
    About {
        machines: MachineModel::Any,
        checker: Some(Checker::Relay { preempts: scheduler.preempts() }),
        covers_sharing: true,
        ..About::proof(name, "Relay", scheduler, DeadlineModel::Any)
    }
}

fn without_preemption(system: &System) -> Vec<Pool> {
    system.pools().into_iter().map(Pool::non_preemptive).collect()
}

/// The rounds in the order that is asked for, or that a search has found.
fn settled<'a>(
    system: &'a System,
    pools: Vec<Pool>,
    priority: Priority,
) -> Result<Rounds<'a>, Error> {
    let rounds = RefCell::new(Rounds::new(system, pools)?);
    let judge = |order: &[usize], bounded: &mut Vec<usize>| {
        let mut rounds = rounds.borrow_mut();
        rounds.run(order, priority, |_, _| {})?;
        *bounded = order.iter().copied().take_while(|&task| Some(task) != rounds.failing).collect();
        Ok(())
    };
    match system.order(priority) {
        Some(order) => judge(&order, &mut Vec::new())?,
        None => _ = repair::search_by(system.usual_orders(), &judge)?,
    }
    Ok(rounds.into_inner())
}

fn verdict(system: &System, pools: Vec<Pool>, priority: Priority) -> Result<Verdict, Error> {
    let mut rounds = settled(system, pools, priority)?;
    let Explanation { breakdown, cause, late_node } = rounds.explained()?;
    if rounds.failing.is_some() {
        // The bounds of other tasks are only a help, and never worth an error.
        match rounds.go_on_without_failures() {
            Err(Error::Stopped) => return Err(Error::Stopped),
            Err(_) if rounds.is_mutual() => rounds.bounds.fill(None),
            _ => {}
        }
    }
    let is_cut = |task: &Task| !task.is_pipeline() && task.job_deadline() > task.period();
    let of_nodes = |(ends, bound): (&Vec<Time>, &Option<_>)| {
        ends.iter().filter(|_| bound.is_some()).map(|end| end.ticks()).collect()
    };
    Ok(Verdict {
        has_cut_deadlines: system.set().tasks().iter().any(is_cut),
        failing_task: rounds.failing,
        failing_node: late_node,
        cause,
        breakdown,
        node_bounds: rounds.ends.iter().zip(&rounds.bounds).map(of_nodes).collect(),
        bounds: rounds.bounds,
        arrangement: dagrta_model::Arrangement::in_order(rounds.order),
        ..Verdict::new(rounds.failing.is_none())
    })
}
