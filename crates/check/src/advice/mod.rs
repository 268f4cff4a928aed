//! What would get a set proved. Nothing is suggested that a safe test has not accepted.

mod less_work;
mod remedy;
mod trials;

use std::cmp::Reverse;

use dagrta_analysis::{Occasion, Priority, Verdict};
use dagrta_model::{Processors, Scheduler, TaskSet, limits::MAX_PROCESSORS};

use self::remedy::{Miss, Remedy, Step, Wording};
use self::trials::LONG_TRY;
pub(crate) use self::trials::Trials;
use crate::{Advice, Change, Error, Factor, Method, Plan, Simulated, Trial};
use dagrta_catalog::simulation::{Late, missed_deadline, simulator};

const SEARCH_EFFORT: Factor = Factor(200);
/// For a set that the search does not cover.
const RANDOM_RUNS: u32 = 20;
const SIMULATED_PERIODS: u16 = 2;
/// The most ties that are broken, and the most nodes that are made preemptive, one at a time.
const STEPS_OF_A_KIND: usize = 8;

pub(crate) struct Adviser<'a> {
    trials: &'a Trials<'a>,
    plan: &'a Plan,
    /// Whether the user gave the number of processors.
    is_given: bool,
    shown: &'a Verdict,
}

impl<'a> Adviser<'a> {
    /// `shown` is the verdict of the test that failed.
    pub(crate) fn new(
        trials: &'a Trials<'a>,
        plan: &'a Plan,
        is_given: bool,
        shown: &'a Verdict,
    ) -> Self {
        Self { trials, plan, is_given, shown }
    }

    pub(crate) fn advise(&self, failed: &Method) -> Result<Vec<Advice>, Error> {
        let scheduler = failed.about().scheduler;
        let processors = self.is_given.then_some(self.trials.processors);
        let wording = Wording {
            subject: self.trials.subject,
            processors,
            shown: self.shown,
            scheduler,
            stated_scheduler: self.plan.scheduler(),
        };
        // An order that a search did not find is not worth searching for at every step.
        let priority = match failed.priority() {
            Priority::Search => Priority::Slack,
            order => order,
        };
        let priority = if scheduler.is_clustered() { failed.priority() } else { priority };
        let peers = self.tests_for(scheduler, priority);
        // First, another test may prove the set as it is.
        let is_untried = |peer: &&Method| {
            (peer.about().name, peer.priority()) != (failed.about().name, failed.priority())
        };
        if let Some(remedy) =
            self.first_remedy(Step::Test, peers.iter().filter(is_untried).cloned())?
        {
            return Ok(vec![wording.remedy(remedy)?]);
        }
        // Second, choose the test with which all changes are tried.
        let own = failed.in_order(priority);
        let is_covered = self.shown.uncovered.is_none();
        let is_exact = failed.about().occasion == Some(Occasion::SingleProcessors);
        let keeps_own =
            failed.is_safe() && is_covered && (scheduler != Scheduler::FixedPriority || is_exact);
        let Some(tightest) = keeps_own.then_some(&own).or(peers.first()) else {
            return Ok(Vec::new());
        };
        // Third, try each kind of change, the cheapest first.
        let miss = self.miss(scheduler, priority)?;
        let mut remedies = self.more_processors(if is_exact { &peers[0] } else { tightest })?;
        remedies.extend(self.pipelines(priority)?);
        remedies.extend(self.broken_tie(tightest)?);
        remedies.extend(self.preempted_node(tightest)?);
        remedies.extend(self.other_order(tightest)?);
        // A search for clusters can take all of the budget, so it comes last.
        let others = Scheduler::ALL.iter().copied().filter(|&other| other != scheduler);
        let (mapped, others): (Vec<Scheduler>, Vec<_>) =
            others.partition(|other| other.runs_threads());
        // Pins that only a mapping can keep would be open under any other.
        let others = others.into_iter().filter(|_| !scheduler.runs_threads());
        let (clustered, global): (Vec<_>, Vec<_>) = others.partition(|other| other.is_clustered());
        for other in global {
            remedies.extend(self.other_scheduler(other, priority)?);
        }
        if scheduler.runs_threads() {
            remedies.extend(self.new_threads(tightest)?);
            remedies.extend(self.mapping(&mapped)?);
        }
        let cuts = less_work::remedies(self.trials, tightest)?;
        let has_choice = self.is_given && self.trials.processors.get() > 1;
        for other in
            clustered.into_iter().filter(|_| has_choice && !self.trials.subject.set().names_pools())
        {
            remedies.extend(self.other_scheduler(other, Priority::Search)?);
        }
        if !scheduler.runs_threads() {
            remedies.extend(self.mapping(&mapped)?);
        }
        remedies.extend(cuts);
        if keeps_own && remedies.is_empty() && !scheduler.runs_threads() {
            let fallback = &self.tests_for(Scheduler::FixedPriority, priority)[0];
            remedies.extend(self.more_processors(fallback)?);
            remedies.extend(less_work::remedies(self.trials, fallback)?);
        }
        let remedies = remedies.into_iter().map(|remedy| wording.remedy(remedy));
        miss.map(|miss| Ok(wording.miss(miss))).into_iter().chain(remedies).collect()
    }

    fn tests_for(&self, scheduler: Scheduler, priority: Priority) -> Vec<Method> {
        self.plan
            .tightest(scheduler)
            .into_iter()
            .map(|method| method.or_in_order(Some(priority)))
            .collect()
    }

    fn remedy(&self, step: Step, method: Method, processors: Processors) -> Result<Remedy, Error> {
        Ok(Remedy { step, setup: self.trials.verdict(processors, &method)?, method, processors })
    }

    fn first_remedy(
        &self,
        step: Step,
        methods: impl IntoIterator<Item = Method>,
    ) -> Result<Option<Remedy>, Error> {
        let method = self.trials.first_proof(methods)?;
        method.map(|method| self.remedy(step, method, self.trials.processors)).transpose()
    }

    fn miss(&self, scheduler: Scheduler, priority: Priority) -> Result<Option<Miss>, Error> {
        if !self.is_given || scheduler.is_clustered() || !self.trials.spend(LONG_TRY) {
            return Ok(None);
        }
        let subject = self.trials.subject;
        let mut trial = Trial::on(self.trials.processors);
        trial.scheduler = scheduler;
        trial.priority = Some(priority);
        trial.periods = SIMULATED_PERIODS;
        trial.runs = RANDOM_RUNS;
        let (_, simulator) = simulator(subject.set(), trial.processors, scheduler, priority)?;
        trial.search =
            (simulator.can_search() && subject.chains().is_empty()).then_some(SEARCH_EFFORT);
        let Ok(Simulated { order, outcome, .. }) =
            subject.simulate_uncounted(&trial, self.trials.progress)
        else {
            self.trials.progress.check()?;
            return Ok(None);
        };
        let rank = outcome.critical_task();
        let task = order[rank];
        let late = missed_deadline(&subject.set().tasks()[task], &outcome, rank);
        Ok(late.and_then(|Late { node, time }| Some(Miss { task, node, time: time?, trial })))
    }

    fn broken_tie(&self, method: &Method) -> Result<Option<Remedy>, Error> {
        let tasks = self.trials.subject.set().tasks();
        let is_tied = |&task: &usize| {
            let priority = tasks[task].priority();
            priority.is_some()
                && tasks.iter().filter(|other| other.priority() == priority).count() > 1
        };
        let candidates = self.shown.failing_task.into_iter().chain(0..tasks.len());
        let steps = candidates
            .filter(|_| method.priority() == Priority::Given)
            .filter(is_tied)
            .map(Step::Raise);
        self.first_step(steps, method)
    }

    /// The longest nodes are tried first.
    fn preempted_node(&self, method: &Method) -> Result<Option<Remedy>, Error> {
        let tasks = self.trials.subject.set().tasks();
        let of_task = |task: usize| {
            tasks[task].dag().non_preemptive_nodes().iter().map(move |&node| (task, node))
        };
        let mut nodes: Vec<_> = (0..tasks.len()).flat_map(of_task).collect();
        nodes.sort_by_key(|&(task, node)| Reverse(tasks[task].dag().wcet(node)));
        self.first_step(nodes.into_iter().map(|(task, node)| Step::Preemptive(task, node)), method)
    }

    fn first_step(
        &self,
        steps: impl Iterator<Item = Step>,
        method: &Method,
    ) -> Result<Option<Remedy>, Error> {
        let tried = steps
            .take(STEPS_OF_A_KIND)
            .map(|step| self.after(step, method, self.trials.processors));
        tried.filter_map(Result::transpose).next().transpose()
    }

    fn more_processors(&self, method: &Method) -> Result<Vec<Remedy>, Error> {
        let subject = self.trials.subject;
        let pools = self.trials.subject.set().pools().len();
        let mut remedies = Vec::new();
        if subject.is_pinned() {
            return Ok(remedies);
        }
        if pools <= 1 {
            let enough = self.enough_processors(subject.set(), method)?;
            return enough
                .map(|count| self.remedy(Step::Processors, method.clone(), count))
                .into_iter()
                .collect();
        }
        for pool in 0..pools {
            remedies.extend(self.after(Step::Pool(Some(pool)), method, self.trials.processors)?);
        }
        if remedies.is_empty() {
            remedies.extend(self.after(Step::Pool(None), method, self.trials.processors)?);
        }
        Ok(remedies)
    }

    fn pipelines(&self, priority: Priority) -> Result<Option<Remedy>, Error> {
        let subject = self.trials.subject;
        let Some(method) = self.plan.for_real_machines() else { return Ok(None) };
        let method = method.or_in_order(Some(priority));
        let overlapping = Step::Pipeline.applied_to(subject.set());
        let Some(set) = overlapping.filter(|set| set != subject.set()) else {
            return Ok(None);
        };
        let as_it_is = self.after(Step::Pipeline, &method, self.trials.processors)?;
        if as_it_is.is_some() || set.pools().len() > 1 || subject.is_pinned() {
            return Ok(as_it_is);
        }
        self.enough_processors(&set, &method)?
            .map_or(Ok(None), |count| self.after(Step::Pipeline, &method, count))
    }

    /// For a step that changes the set.
    fn after(
        &self,
        step: Step,
        method: &Method,
        processors: Processors,
    ) -> Result<Option<Remedy>, Error> {
        match step.applied_to(self.trials.subject.set()) {
            Some(set) if self.trials.proves(&set, processors, method)? => Ok(Some(Remedy {
                step,
                setup: self.trials.verdict_on(&set, processors, method)?,
                method: method.clone(),
                processors,
            })),
            _ => Ok(None),
        }
    }

    /// The fewest found, of more than there are now.
    fn enough_processors(
        &self,
        set: &TaskSet,
        method: &Method,
    ) -> Result<Option<Processors>, Error> {
        let count = |count: u32| Processors::new(count).map_err(Error::usage);
        let proves_on = |m| self.trials.proves(set, count(m)?, method);
        let now = self.trials.processors.get();
        let mut too_few = now;
        let mut enough = now;
        loop {
            if enough == MAX_PROCESSORS {
                return Ok(None);
            }
            enough = (2 * enough + 1 - now).min(MAX_PROCESSORS);
            if proves_on(enough)? {
                break;
            }
            too_few = enough;
        }
        while too_few + 1 < enough {
            let middle = too_few.midpoint(enough);
            if proves_on(middle)? { enough = middle } else { too_few = middle }
        }
        count(enough).map(Some)
    }

    fn new_threads(&self, method: &Method) -> Result<Option<Remedy>, Error> {
        let subject = self.trials.subject;
        // Without its thread, a node may be on another pool, where such a time would mean something else.
        let sets_time = |change: &Change| {
            matches!(change, Change::Wcet(..) | Change::WcetIn(..) | Change::Hold { .. })
        };
        let may_move = subject.set().tasks().iter().any(|task| task.dag().has_choices());
        if !subject.set().has_threads() || may_move && subject.reading.changes.iter().any(sets_time)
        {
            return Ok(None);
        }
        self.after(Step::Remap, method, self.trials.processors)
    }

    /// By the first of these schedulers that will do.
    fn mapping(&self, schedulers: &[Scheduler]) -> Result<Option<Remedy>, Error> {
        let tests =
            schedulers.iter().flat_map(|&other| self.plan.tightest(other).into_iter().take(1));
        self.first_remedy(Step::Scheduler, tests)
    }

    fn other_order(&self, method: &Method) -> Result<Option<Remedy>, Error> {
        let orders =
            [Priority::Dm, Priority::Slack, Priority::Rm, Priority::Given, Priority::Search];
        let others = orders
            .into_iter()
            .filter(|_| !method.about().scheduler.is_clustered())
            .filter(|&order| method.named_priority().is_some_and(|own| own != order));
        self.first_remedy(Step::Order, others.map(|order| method.in_order(order)))
    }

    fn other_scheduler(
        &self,
        scheduler: Scheduler,
        priority: Priority,
    ) -> Result<Option<Remedy>, Error> {
        let mut methods = self.tests_for(scheduler, priority);
        if scheduler.uses_ranks() && !scheduler.is_clustered() {
            methods.extend(self.tests_for(scheduler, Priority::Search).into_iter().take(1));
        }
        self.first_remedy(Step::Scheduler, methods)
    }
}
