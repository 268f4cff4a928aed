//! Runs a test on a set. Where the system's clock may be finer than the set's tick, a proof must hold on both.
//!
//! All commands take their verdicts from here.

use dagrta_analysis::{
    About, Cause, DeadlineModel, Error, MachineModel, Priority, Standing, System, Test, Verdict,
};
use dagrta_formats::FinerTick;
use dagrta_model::{Processors, Task, TaskSet, Ticks};
use serde::Serialize;

use crate::judging::chains::Timeline;
use crate::{DecimalTime, Method, Subject};

/// The clock on which a proof must hold too, as nothing states a coarser one.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FinerClock {
    /// The length of its tick.
    pub tick: DecimalTime,
    /// The most by which a bound on it exceeds the one that is shown, or `None` if nothing is proved.
    pub excess: Option<DecimalTime>,
}

/// A verdict in the set's own ticks. If the finer clock was tried, it is a proof only if that agreed.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Judgement {
    pub verdict: Verdict,
    /// In the ticks of the finer clock.
    pub finer: Option<Verdict>,
    /// By chain.
    pub latencies: Vec<Option<Timeline>>,
}

impl Judgement {
    pub(crate) fn new(verdict: Verdict, finer: Option<Verdict>) -> Self {
        Self { verdict, finer, latencies: Vec::new() }
    }

    pub(crate) fn fails_only_on_finer_clock(&self) -> bool {
        self.finer.is_some()
            && !self.verdict.is_schedulable
            && !matches!(self.verdict.cause, Some(Cause::Chain(_)))
    }
}

impl Subject {
    /// The verdict of a test on `system`, whose set is this one or a variant of it.
    pub fn test(&self, system: &System, method: &Method) -> Result<Verdict, Error> {
        Ok(self.judge(system, method, method.priority())?.verdict)
    }

    pub(crate) fn accepts(
        &self,
        system: &System,
        method: &Method,
        priority: Priority,
    ) -> Result<bool, Error> {
        if !self.asks_more_than(method) {
            return self
                .with_search(system, method, |system| system.accepts(method.test(), priority));
        }
        let mut judgement = self.judge_tasks(system, method, priority)?;
        if judgement.verdict.is_schedulable && self.has_chain_deadlines() {
            self.judge_chains(system, method, priority, &mut judgement)?;
        }
        Ok(judgement.verdict.is_schedulable)
    }

    fn with_search<T>(
        &self,
        system: &System,
        method: &Method,
        work: impl FnOnce(&System) -> T,
    ) -> T {
        if method.about().scheduler.runs_threads() {
            work(&self.searching(system))
        } else {
            work(system)
        }
    }

    /// Whether a proof takes more than the test's own yes.
    fn asks_more_than(&self, method: &Method) -> bool {
        self.finer_tick_for(method).is_some() || self.has_chain_deadlines()
    }

    /// Whether the test proves a set that is arranged as in `shown`, with just that setup.
    pub(crate) fn proves_as_shown(
        &self,
        system: &System,
        method: &Method,
        shown: &Verdict,
    ) -> Result<bool, Error> {
        let priority = method.priority().under(&shown.arrangement);
        let chooses_nothing =
            shown.arrangement.node_orders.is_empty() && shown.arrangement.processors.is_empty();
        let has_only_an_order =
            chooses_nothing && !shown.arrangement.order.is_empty() && !self.has_chain_deadlines();
        if let Some(clock) = self.finer_tick_for(method).filter(|_| has_only_an_order) {
            let finer = system.set().in_finer_ticks(clock.parts)?;
            return Ok(system.beside(&finer, |finer| finer.accepts(method.test(), priority))?
                && system.accepts(method.test(), priority)?);
        } else if chooses_nothing {
            return self.accepts(system, method, priority);
        }
        let verdict = self.judge(system, method, priority)?.verdict;
        Ok(verdict.is_schedulable && verdict.arrangement.keeps_to(&shown.arrangement))
    }

    pub(crate) fn fewest_processors(
        &self,
        system: &System,
        method: &Method,
    ) -> Result<Option<Processors>, Error> {
        let priority = method.priority();
        let fewest = |system: &System| method.test().fewest_processors(system, priority);
        match self.with_search(system, method, fewest)? {
            Some(fewest)
                if self.asks_more_than(method)
                    && !self.accepts(&system.on(fewest), method, priority)? =>
            {
                OnBothClocks(self, method).fewest_processors(system, priority)
            }
            fewest => Ok(fewest),
        }
    }

    pub(crate) fn judge(
        &self,
        system: &System,
        method: &Method,
        priority: Priority,
    ) -> Result<Judgement, Error> {
        let mut judgement = self.judge_tasks(system, method, priority)?;
        self.judge_chains(system, method, priority, &mut judgement)?;
        Ok(judgement)
    }

    fn judge_chains(
        &self,
        system: &System,
        method: &Method,
        priority: Priority,
        judgement: &mut Judgement,
    ) -> Result<(), Error> {
        let verdict = &judgement.verdict;
        let has_no_bounds = !verdict.is_schedulable && verdict.bounds.iter().all(Option::is_none);
        if self.chains().is_empty()
            || has_no_bounds
            || method.about().standing == Standing::Observation
        {
            return Ok(());
        }
        judgement.latencies = match self.finer_tick_for(method) {
            None => self.latencies(system, verdict, 1)?,
            // A bound that is one fine tick longer can cost a whole period.
            Some(clock) => {
                let finer = match &judgement.finer {
                    Some(finer) => finer.clone(),
                    None => test_as_shown(system, method, priority, verdict, clock.parts)?,
                };
                let set = system.set().in_finer_ticks(clock.parts)?;
                system.beside(&set, |system| self.latencies(system, &finer, clock.parts))?
            }
        };
        self.hold_to_chain_deadlines(&mut judgement.verdict, &judgement.latencies);
        Ok(())
    }

    fn judge_tasks(
        &self,
        system: &System,
        method: &Method,
        priority: Priority,
    ) -> Result<Judgement, Error> {
        let verdict =
            self.with_search(system, method, |system| system.test(method.test(), priority))?;
        let Some(clock) = self.finer_tick_for(method).filter(|_| verdict.is_schedulable) else {
            return Ok(Judgement::new(verdict, None));
        };
        let test = |set: &TaskSet, priority| {
            system.beside(set, |other| other.test(method.test(), priority))
        };
        let as_shown =
            |shown: &Verdict, parts| test_as_shown(system, method, priority, shown, parts);

        // First, rounded deadlines may order tasks and jobs in another way than the true ones.
        let follows_times = verdict.arrangement.order.is_empty()
            || !matches!(priority, Priority::Given | Priority::Search);
        if let Some(unrounded) = clock.unrounded.as_ref().filter(|_| follows_times) {
            let exact =
                test(&self.with_unrounded_times(system.set(), unrounded, clock.parts)?, priority)?;
            if !exact.is_schedulable {
                return Ok(refuted(verdict, exact, clock.parts));
            }
        }

        // Second, the order, ranks and processors that will be shown must hold on the finer clock.
        let finer = as_shown(&verdict, clock.parts)?;
        if finer.is_schedulable && finer.arrangement.keeps_to(&verdict.arrangement) {
            return Ok(Judgement::new(verdict, Some(finer)));
        }

        // Failing that, a test that chooses them may choose for the finer clock.
        if finer.is_schedulable && verdict.arrangement.order.is_empty() {
            let bounds = finer
                .bounds
                .iter()
                .map(|bound| bound.map(|bound| in_coarse_ticks(bound, clock.parts)));
            let mut verdict = finer.clone();
            verdict.bounds = bounds.collect();
            verdict
                .arrangement
                .schedules
                .iter_mut()
                .flatten()
                .for_each(|slot| slot.start = in_coarse_ticks(slot.start, clock.parts));
            return Ok(Judgement::new(verdict, Some(finer)));
        }
        if priority == Priority::Search {
            let searched = test(&system.set().in_finer_ticks(clock.parts)?, priority)?;
            let again =
                if searched.is_schedulable { as_shown(&searched, 1)? } else { Verdict::new(false) };
            if again.is_schedulable && again.arrangement.keeps_to(&searched.arrangement) {
                return Ok(Judgement::new(again, Some(searched)));
            }
        }
        Ok(refuted(verdict, finer, clock.parts))
    }

    /// The check of threads subtracts no tick, and so holds on any clock.
    fn finer_tick_for(&self, method: &Method) -> Option<&FinerTick> {
        let needs_ticks = method.is_safe() && !method.about().scheduler.runs_threads();
        self.loaded().finer_tick().filter(|_| needs_ticks)
    }

    /// `set` in finer ticks, with the files' own times wherever it has not changed them.
    fn with_unrounded_times(
        &self,
        set: &TaskSet,
        unrounded: &TaskSet,
        parts: u64,
    ) -> Result<TaskSet, Error> {
        let finer = set.in_finer_ticks(parts)?;
        let task = |(position, exact): (usize, &Task)| {
            let [as_read, changed, finer] =
                [self.loaded().set(), set, &finer].map(|set| &set.tasks()[position]);
            let is_unchanged = |node| changed.dag().wcet(node) == as_read.dag().wcet(node);
            let dag = finer.dag().with_wcets(|node| {
                if is_unchanged(node) { exact } else { finer }.dag().wcet(node)
            })?;
            let task = exact.with_dag(dag.with_delays(|from, to| exact.dag().delay(from, to))?);
            Ok(if changed.is_pipeline() { task.into_pipeline() } else { task })
        };
        Ok(set.with_tasks(
            unrounded.tasks().iter().enumerate().map(task).collect::<Result<_, Error>>()?,
        )?)
    }

    pub(crate) fn finer_clock<'a>(
        &self,
        judgements: impl Iterator<Item = &'a Judgement>,
    ) -> Option<FinerClock> {
        let clock = self.loaded().finer_tick()?;
        let excess = |judgement: &Judgement| {
            let shown = Some(&judgement.verdict).filter(|shown| shown.is_schedulable)?;
            if !shown.arrangement.threads.is_empty() {
                return Some(0);
            }
            let finer = judgement.finer.as_ref()?;
            let of_nodes =
                finer.node_bounds.iter().flatten().zip(shown.node_bounds.iter().flatten());
            let pairs =
                finer.bounds.iter().flatten().zip(shown.bounds.iter().flatten()).chain(of_nodes);
            Some(
                pairs
                    .map(|(fine, shown)| fine.get().saturating_sub(shown.get() * clock.parts))
                    .max()
                    .unwrap_or(0),
            )
        };
        let time = |ticks| DecimalTime(clock.tick.format(Ticks::new(ticks)));
        Some(FinerClock { tick: time(1), excess: judgements.filter_map(excess).max().map(time) })
    }
}

/// Runs the test again with the order, ranks and processors of `shown`, and each tick cut into `parts`.
fn test_as_shown(
    system: &System,
    method: &Method,
    priority: Priority,
    shown: &Verdict,
    parts: u64,
) -> Result<Verdict, Error> {
    let set = shown.arrangement.apply(system.set(), system.processors())?.in_finer_ticks(parts)?;
    system.beside(&set, |other| other.test(method.test(), priority.under(&shown.arrangement)))
}

fn in_coarse_ticks(time: Ticks, parts: u64) -> Ticks {
    Ticks::new(time.get().div_ceil(parts))
}

/// `verdict` keeps the bounds of the tasks that have one on the finer clock too.
fn refuted(mut verdict: Verdict, finer: Verdict, parts: u64) -> Judgement {
    verdict.is_schedulable = false;
    verdict.failing_task = finer.failing_task;
    verdict.failing_node = finer.failing_node;
    verdict.cause = finer.cause.clone();
    verdict.breakdown = None;
    if let Some(Cause::Interference(charged)) = &mut verdict.cause {
        charged.iter_mut().for_each(|(_, work)| *work = in_coarse_ticks(*work, parts));
    }
    for (task, bound) in verdict.bounds.iter_mut().enumerate() {
        *bound = bound.filter(|_| finer.bounds.get(task).is_some_and(Option::is_some));
    }
    Judgement::new(verdict, Some(finer))
}

/// Lets the search for the fewest processors ask both clocks, and the chains.
struct OnBothClocks<'a>(&'a Subject, &'a Method);

impl Test for OnBothClocks<'_> {
    fn about(&self) -> About<'_> {
        // The test within keeps to its own model.
        let mut about = self.1.about();
        about.deadlines = DeadlineModel::Any;
        about.machines = MachineModel::Any;
        about.covers_sharing = true;
        about
    }

    fn run(&self, system: &System, priority: Priority) -> Result<Verdict, Error> {
        Ok(self.0.judge(system, self.1, priority)?.verdict)
    }
}
