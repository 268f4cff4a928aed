//! A quick guess at the verdict on a set in which one task has grown, to guide a search.

use std::ops::RangeInclusive;

use dagrta_model::{Pool, Task};

use super::rounds::Rounds;
use crate::arithmetic::Time;
use crate::{Error, Priority, Profile, Solver, System, Verdict};

/// It gives one turn to the task that has grown, and to those between it and any that has failed. All others keep
/// the `F_v` that they had, which can only be too small. So its no is right wherever more work never helps, but
/// its yes proves nothing.
pub struct RelayGuess<'a> {
    rounds: Rounds<'a>,
    /// The position of the task that grows.
    growing: usize,
    /// The places in the order of the tasks that get a turn.
    watched: RangeInclusive<usize>,
    /// By task, the `F_v` in the set that is proved.
    known: Vec<Vec<Time>>,
}

impl<'a> RelayGuess<'a> {
    /// For a set that is proved in its given order. `proof` saves the work of proving that again.
    pub fn new(
        system: &'a System<'a>,
        pools: Vec<Pool>,
        growing: usize,
        proof: Option<&Verdict>,
    ) -> Result<Self, Error> {
        let mut rounds = Rounds::new(system, pools)?;
        let order = system.order_or_slack(Priority::Given);
        let known: Vec<Vec<Time>> = if let Some(proof) = proof {
            let times = |ends: &Vec<_>| ends.iter().copied().map(Time::of).collect();
            proof.node_bounds.iter().map(times).collect()
        } else {
            rounds.run(&order, Priority::Given, |_, _| {})?;
            rounds.ends.clone()
        };
        rounds.start(&order, Priority::Given)?;
        rounds.bring_in_all()?;
        for (task, ends) in known.iter().enumerate() {
            rounds.assume(task, ends);
        }
        let place = rounds.place(growing);
        Ok(Self { rounds, growing, watched: place..=place, known })
    }

    /// Whether the set may be proved once the task has become this one.
    pub fn passes(&mut self, grown: &Task) -> Result<bool, Error> {
        let Self { rounds, growing, watched, known } = self;
        let system = rounds.system;
        system.budget().renew();
        let budget = system.profiles[*growing].budget.clone();
        let grown = Profile::within(budget, grown, system.processors(), Solver::Flow);
        if !rounds.replace(*growing, &grown)? {
            return Ok(false);
        }
        let tasks = rounds.order[watched.clone()].to_vec();
        for &task in tasks.iter().filter(|&task| task != growing) {
            rounds.assume(task, &known[task]);
        }
        for task in tasks {
            let profile = if task == *growing { &grown } else { &system.profiles[task] };
            let Some(found) = rounds.ends_in_time(&rounds.waits_as(task, profile))? else {
                return Ok(false);
            };
            rounds.assume(task, &found.ends);
        }
        Ok(true)
    }

    /// Watches more tasks, after it has let a set pass that is not proved. Returns whether there were more to watch.
    pub fn learn(&mut self, refused: &System) -> Result<bool, Error> {
        let mut rounds = Rounds::new(refused, self.rounds.pools.clone())?;
        rounds.run(&self.rounds.order, Priority::Given, |_, _| {})?;
        let Some(failing) = rounds.failing.map(|task| rounds.place(task)) else { return Ok(false) };
        // If no lower task has failed, the task has held up those above it.
        let first = if failing > *self.watched.end() { *self.watched.start() } else { 0 };
        let wider = first..=failing.max(*self.watched.end());
        Ok(std::mem::replace(&mut self.watched, wider.clone()) != wider)
    }
}
