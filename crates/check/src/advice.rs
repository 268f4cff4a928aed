//! What would get a set proved. Nothing is suggested that a safe test has not accepted.

use std::cell::Cell;

use dagrta_analysis::{Cause, Priority, System, Verdict};
use dagrta_model::{Processors, Scheduler, TaskSet, Ticks, limits::MAX_PROCESSORS};
use dagrta_words::{counted, first_few, shortened};

use crate::margin::{Margins, likeliest_nodes, size, unless_too_large};
use crate::simulation_test::simulator;
use crate::{Advice, AdviceKind, Catalog, Change, Error, Method, Progress, Subject};

/// The [`size`]s of all sets that are tried add up to at most this.
const BUDGET: u64 = 1_000_000;
/// A set too large for this many tries gets none.
const LEAST_TRIES: u64 = 25;
/// What a search for an order, and the simulation, count as.
const TRIES_IN_A_LONG_STEP: u64 = 20;
const RANDOM_RUNS: u32 = 20;
const SIMULATED_PERIODS: u16 = 2;
const SUSPECT_TASKS: usize = 3;
const SUSPECT_NODES: usize = 3;

pub(crate) struct Adviser<'a> {
    subject: &'a Subject,
    catalog: &'a Catalog,
    /// Whether the user gave `processors`, which is otherwise the limit.
    is_given: bool,
    processors: Processors,
    progress: &'a Progress,
    tries_left: Cell<u64>,
    is_cut_short: Cell<bool>,
}

impl<'a> Adviser<'a> {
    pub(crate) fn new(
        subject: &'a Subject,
        catalog: &'a Catalog,
        given: Option<Processors>,
        processors: Processors,
        progress: &'a Progress,
    ) -> Self {
        let tries = Some(BUDGET / size(subject.set())).filter(|&tries| tries >= LEAST_TRIES);
        let (tries_left, is_cut_short) = (Cell::new(tries.unwrap_or(0)), Cell::new(false));
        Self {
            subject,
            catalog,
            is_given: given.is_some(),
            processors,
            progress,
            tries_left,
            is_cut_short,
        }
    }

    /// The advice on the test that failed, and whether the budget ran out.
    pub(crate) fn advise(&self, failed: &Method) -> Result<(Vec<Advice>, bool), Error> {
        let scheduler = failed.about().scheduler;
        // An order that a search did not find is not worth searching for at every step.
        let priority = Some(failed.priority())
            .filter(|&order| order != Priority::Search)
            .unwrap_or(Priority::Slack);
        let peers = self.tests_for(scheduler, priority);
        if let Some(method) = self.first_proof(peers.iter().cloned())? {
            let text = format!("Change nothing: {} proves the set as it is.", method.about().name);
            return Ok((
                vec![self.piece(AdviceKind::Test, text, &method, self.processors, None)],
                false,
            ));
        }
        let own = Method { named_priority: None, ..failed.clone() }.or_in_order(Some(priority));
        let keeps_own = failed.is_safe() && scheduler != Scheduler::FixedPriority;
        let Some(tightest) = keeps_own.then_some(&own).or(peers.first()) else {
            return Ok((Vec::new(), false));
        };
        let mut advice = Vec::from_iter(self.miss(scheduler, priority)?);
        advice.extend(self.more_processors(tightest)?);
        advice.extend(self.other_order(tightest)?);
        for &other in Scheduler::ALL.iter().filter(|&&other| other != scheduler) {
            advice.extend(self.other_scheduler(other, priority)?);
        }
        advice.extend(self.less_work(tightest)?);
        let has_no_remedy = advice.iter().all(|piece| piece.kind == AdviceKind::Miss);
        let fallback = self.tests_for(Scheduler::FixedPriority, priority).into_iter().next();
        if let Some(fallback) = fallback.filter(|_| keeps_own && has_no_remedy) {
            for piece in
                self.more_processors(&fallback)?.into_iter().chain(self.less_work(&fallback)?)
            {
                advice.push(Advice { text: piece.text + " Use the fp scheduler too.", ..piece });
            }
        }
        Ok((advice, self.is_cut_short.get()))
    }

    /// The safe tests for a scheduler. For the default one, the tightest stands for all.
    fn tests_for(&self, scheduler: Scheduler, priority: Priority) -> Vec<Method> {
        let mut methods = self.catalog.methods();
        methods.retain(|method| method.is_safe() && method.about().scheduler == scheduler);
        if scheduler == Scheduler::FixedPriority {
            // Only `mbb` gains from conditional branches.
            let has_branches =
                self.subject.set().tasks().iter().any(|task| !task.dag().conditionals().is_empty());
            methods.retain(|method| {
                method.about().name == "calm" || has_branches && method.about().name == "mbb"
            });
            methods.reverse();
        }
        methods.into_iter().map(|method| method.or_in_order(Some(priority))).collect()
    }

    fn spend(&self, tries: u64) -> bool {
        let left = self.tries_left.get().checked_sub(tries);
        self.tries_left.set(left.unwrap_or(self.tries_left.get()));
        self.is_cut_short.set(self.is_cut_short.get() || left.is_none());
        left.is_some()
    }

    fn system<'b>(&'b self, set: &'b TaskSet, processors: Processors) -> System<'b> {
        self.progress.watch(System::new(set, processors))
    }

    /// Once the budget is spent, nothing is proved.
    fn proves(
        &self,
        set: &TaskSet,
        processors: Processors,
        method: &Method,
    ) -> Result<bool, Error> {
        let tries = if method.priority() == Priority::Search { TRIES_IN_A_LONG_STEP } else { 1 };
        Ok(self.spend(tries)
            && unless_too_large(
                self.system(set, processors).accepts(method.test(), method.priority()),
            )?)
    }

    fn first_proof(
        &self,
        methods: impl IntoIterator<Item = Method>,
    ) -> Result<Option<Method>, Error> {
        for method in methods {
            if self.proves(self.subject.set(), self.processors, &method)? {
                return Ok(Some(method));
            }
        }
        Ok(None)
    }

    fn verdict(&self, method: &Method) -> Result<Verdict, Error> {
        Ok(self
            .system(self.subject.set(), self.processors)
            .test(method.test(), method.priority())?)
    }

    fn piece(
        &self,
        kind: AdviceKind,
        text: String,
        method: &Method,
        m: Processors,
        change: Option<Change>,
    ) -> Advice {
        let mut flags = self.flags(
            self.is_given.then_some(m),
            ["--analysis", method.about().name],
            method.named_priority(),
        );
        flags.extend(change.iter().flat_map(Change::flags));
        Advice { kind, text, command: "analyze", flags }
    }

    fn flags(
        &self,
        m: Option<Processors>,
        choice: [&str; 2],
        priority: Option<Priority>,
    ) -> Vec<String> {
        let mut flags = Vec::new();
        flags.extend(m.into_iter().flat_map(|m| ["-m".into(), m.to_string()]));
        flags.extend(choice.map(String::from));
        flags.extend(
            priority.into_iter().flat_map(|order| ["--priority".into(), order.to_string()]),
        );
        flags.extend(self.subject.changes.iter().flat_map(Change::flags));
        flags
    }

    fn miss(&self, scheduler: Scheduler, priority: Priority) -> Result<Option<Advice>, Error> {
        if !self.is_given || !self.spend(TRIES_IN_A_LONG_STEP) {
            return Ok(None);
        }
        let set = self.subject.set();
        let (order, simulator) = simulator(set, self.processors, scheduler, priority)?;
        let Ok(outcome) = simulator.sample(simulator.horizon(SIMULATED_PERIODS), RANDOM_RUNS, 1)
        else {
            return Ok(None);
        };
        let (task, response) =
            (order[outcome.critical_task()], outcome.responses()[outcome.critical_task()]);
        let Some(time) = response.time().filter(|&time| time > set.tasks()[task].deadline()) else {
            return Ok(None);
        };
        let priority = scheduler.uses_priorities().then_some(priority);
        let text = format!(
            "A simulation shows a real miss: {} takes {}. No test can prove the set under {scheduler}{}{}.",
            self.subject.quoted(task),
            self.subject.time(time),
            priority.map(|order| format!(" in {order} order")).unwrap_or_default(),
            if scheduler == Scheduler::Ranked { ", with long paths first" } else { "" },
        );
        let mut flags =
            self.flags(Some(self.processors), ["--scheduler", scheduler.name()], priority);
        flags.extend([
            "--runs".into(),
            RANDOM_RUNS.to_string(),
            "--periods".into(),
            SIMULATED_PERIODS.to_string(),
        ]);
        Ok(Some(Advice { kind: AdviceKind::Miss, text, command: "simulate", flags }))
    }

    fn more_processors(&self, method: &Method) -> Result<Option<Advice>, Error> {
        let count = |count: u32| Processors::new(count).map_err(Error::usage);
        let proves_on = |m| self.proves(self.subject.set(), count(m)?, method);
        let (mut too_few, mut enough) = (self.processors.get(), self.processors.get());
        loop {
            if enough == MAX_PROCESSORS {
                return Ok(None);
            }
            enough = (2 * enough + 1 - self.processors.get()).min(MAX_PROCESSORS);
            if proves_on(enough)? {
                break;
            }
            too_few = enough;
        }
        while too_few + 1 < enough {
            let middle = too_few.midpoint(enough);
            if proves_on(middle)? { enough = middle } else { too_few = middle }
        }
        let text = format!("Use {}.", counted(enough, "processor"));
        Ok(Some(self.piece(AdviceKind::Processors, text, method, count(enough)?, None)))
    }

    fn other_order(&self, method: &Method) -> Result<Option<Advice>, Error> {
        let orders =
            [Priority::Dm, Priority::Slack, Priority::Rm, Priority::Given, Priority::Search]
                .into_iter();
        let others =
            orders.filter(|&order| method.named_priority().is_some_and(|own| own != order));
        let reordered = |order| Method { named_priority: Some(order), ..method.clone() };
        let Some(method) = self.first_proof(others.map(reordered))? else { return Ok(None) };
        let names = self
            .verdict(&method)?
            .order
            .into_iter()
            .map(|task| shortened(self.subject.name(task), 60));
        let text = format!("Use the priority order {}.", first_few(names, 12, " > "));
        Ok(Some(self.piece(AdviceKind::Priority, text, &method, self.processors, None)))
    }

    fn other_scheduler(
        &self,
        scheduler: Scheduler,
        priority: Priority,
    ) -> Result<Option<Advice>, Error> {
        let mut methods = self.tests_for(scheduler, priority);
        if scheduler == Scheduler::Ranked {
            methods.extend(self.tests_for(scheduler, Priority::Search).into_iter().take(1));
        }
        Ok(self.first_proof(methods)?.map(|method| {
            let order = if method.priority() == Priority::Search {
                ", in a searched priority order"
            } else {
                ""
            };
            let text = format!("Use the {scheduler} scheduler ({}){order}.", scheduler.summary());
            self.piece(AdviceKind::Scheduler, text, &method, self.processors, None)
        }))
    }

    /// The smallest cut found in all tasks, in one task, and in one node of that task.
    fn less_work(&self, method: &Method) -> Result<Vec<Advice>, Error> {
        let (subject, set) = (self.subject, self.subject.set());
        let proves = |set: &TaskSet| self.proves(set, self.processors, method);
        let margins = Margins { set, is_proved: false, proves: &proves };
        let piece =
            |kind, text, change| self.piece(kind, text, method, self.processors, Some(change));
        let percent = |factor: crate::Factor| factor.thousandths() as f64 / 10.0;
        let mut best = None;
        for task in self.suspects(method)? {
            best = best.max(margins.factor(Some(task))?.map(|factor| (factor, task)));
        }
        let cut_all = |factor| {
            piece(
                AdviceKind::AllWork,
                format!("Cut every WCET to {}%.", percent(factor)),
                Change::Scale(factor),
            )
        };
        let overall =
            if set.tasks().len() > 1 || best.is_none() { margins.factor(None)? } else { None };
        let mut advice = Vec::from_iter(overall.map(cut_all));
        let Some((factor, task)) = best else { return Ok(advice) };
        let text = format!("Cut the WCETs of {} to {}%.", subject.quoted(task), percent(factor));
        advice.push(piece(
            AdviceKind::TaskWork,
            text,
            Change::ScaleTask(subject.name(task).into(), factor),
        ));
        let mut smallest_cut: Option<(u64, _, Ticks)> = None;
        for node in likeliest_nodes(&set.tasks()[task]).into_iter().take(SUSPECT_NODES) {
            let wcet = set.tasks()[task].dag().wcet(node);
            let cut = margins
                .largest_wcet(task, node)?
                .map(|largest| (wcet.get() - largest.get(), node, largest));
            smallest_cut = smallest_cut.into_iter().chain(cut).min_by_key(|&(cut, ..)| cut);
        }
        if let Some((_, node, largest)) = smallest_cut {
            let (id, from, to) = (
                subject.node_id(task, node),
                subject.time(set.tasks()[task].dag().wcet(node)),
                subject.time(largest),
            );
            let text = format!(
                "Cut node `{}` of {} from {from} to {to}.",
                shortened(id, 60),
                subject.quoted(task)
            );
            let change = Change::Wcet(
                subject.name(task).into(),
                id.into(),
                to.0.parse().map_err(Error::usage)?,
            );
            advice.push(piece(AdviceKind::NodeWork, text, change));
        }
        Ok(advice)
    }

    /// The task that fails, and those that interfere most with it.
    fn suspects(&self, method: &Method) -> Result<Vec<usize>, Error> {
        if !self.spend(1) {
            return Ok(Vec::new());
        }
        let verdict = self.verdict(method)?;
        let mut tasks = Vec::from_iter(verdict.failing_task);
        if let Some(Cause::Interference(charged)) = verdict.cause {
            tasks.extend(charged.into_iter().map(|(task, _)| task));
        }
        tasks.truncate(SUSPECT_TASKS);
        Ok(tasks)
    }
}
