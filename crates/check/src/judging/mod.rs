//! Runs the tests of a question, and decides what counts as a proof.

pub(crate) mod chains;
pub(crate) mod clock;
pub(crate) mod proof;
pub(crate) mod question;

use std::cmp::Reverse;

use dagrta_analysis::{Cause, Feature, Occasion, Priority, System, Verdict};
use dagrta_model::{Processors, Scheduler, Task, limits::MAX_PROCESSORS};

use crate::advice::{Adviser, Trials};
use crate::answer::cause;
use crate::judging::clock::Judgement;
use crate::judging::proof::Proof;
use crate::{
    AdviceKind, Answer, Breakdown, Catalog, ChainResult, Error, Finding, Method, Outcome, Progress,
    Question, Scheduling, Subject, TaskResult, ThreadResult, Uncovered,
};

struct TestRun {
    method: Method,
    /// The count that the verdict is for: the given one, the fewest that do, or else the limit.
    processors: Processors,
    judgement: Judgement,
    error: Option<dagrta_analysis::Error>,
    /// The scheduler that the set has, if the test is for another.
    other_scheduler: Option<Scheduler>,
}

impl Subject {
    /// Runs the tests, and looks for advice if none proves the set.
    pub fn analyze(
        &self,
        question: &Question,
        catalog: &Catalog,
        progress: &Progress,
    ) -> Result<Answer, Error> {
        let plan = self.plan(&question.plan_of_proofs(catalog)?, question, catalog)?;
        let methods =
            plan.chosen().filter(|_| question.keeps_to_own_test).unwrap_or_else(|| plan.all());
        let given = self.processors(question.processors)?;
        let mut answer = Answer::new(self, &methods, given)?;
        let [one, most] = [1, MAX_PROCESSORS].map(Processors::new);
        let one = one.map_err(Error::usage)?;
        let most = most.map_err(Error::usage)?;
        let system = System::with_solver(self.set(), given.unwrap_or(most), question.solver);
        let system = progress.watch(system);
        progress.begin(0, methods.len() as u64);
        // First, run each test on the given processors, or on the fewest that it needs.
        let test = |method: &Method| {
            let judge =
                |count| Ok((count, self.judge(&system.on(count), method, method.priority())?));
            if let Some(given) = given {
                return Ok((given, self.judge(&system, method, method.priority())?));
            }
            match judge(self.fewest_processors(&system, method)?.unwrap_or(most))? {
                (_, judgement) if judgement.verdict.uncovered == Some(Feature::Processors) => {
                    judge(one)
                }
                found => Ok(found),
            }
        };
        let mut runs = Vec::new();
        for method in methods {
            let (processors, judgement, error) = match test(&method) {
                Ok((processors, judgement)) => (processors, judgement, None),
                Err(stopped @ dagrta_analysis::Error::Stopped) => return Err(stopped.into()),
                Err(error) => {
                    (system.processors(), Judgement::new(Verdict::new(false), None), Some(error))
                }
            };
            let other_scheduler = plan.scheduler().filter(|_| !plan.admits(&method));
            runs.push(TestRun { method, processors, judgement, error, other_scheduler });
            progress.advance();
        }
        // Beside a proof, another test's error is only a remark.
        if let Some(error) = runs.iter().find_map(|run| run.error.clone())
            && !runs.iter().any(TestRun::is_proof)
        {
            return Err(error.into());
        }
        // Second, let the weightiest run decide.
        answer.results =
            runs.iter().map(|run| self.finding(run, given)).collect::<Result<_, _>>()?;
        let Some((position, deciding)) =
            runs.iter().enumerate().max_by_key(|(_, run)| run.weight())
        else {
            return Err(Error::usage("there is no test to run"));
        };
        answer.schedulable = deciding.is_proof();
        answer.deciding_result = position;
        answer.finer_clock = self.finer_clock(runs.iter().map(|run| &run.judgement));
        let proved_on = answer.schedulable.then_some(deciding.processors);
        answer.processors = given.or(proved_on).map(Processors::get);
        let mut proofs: Vec<_> = runs.iter().filter(|run| run.is_proof()).collect();
        proofs.sort_by_key(|run| run.weight());
        let proof = |run: &TestRun| Proof {
            method: run.method.clone(),
            processors: run.processors,
            verdict: run.judgement.verdict.clone(),
            finer: run.judgement.finer.clone(),
        };
        answer.proofs = proofs.into_iter().rev().map(proof).collect();
        let may_move = deciding.method.about().scheduler.runs_threads();
        let is_too_long = |task: &Task| {
            cause::has_too_long_a_path(task) && !(may_move && task.dag().has_choices())
        };
        if answer.schedulable {
            answer.outcome = Outcome::Proved;
            answer.caveats = self.caveats_of_proof(answer.caveats, &deciding.method)?;
            // The nodes' WCETs are those of the cores that they have been given.
            if let Some(mapped) = self.mapped(&answer)? {
                let Answer { pools, utilization, tasks, .. } = Answer::new(&mapped, &[], given)?;
                answer = Answer { pools, utilization, tasks, ..answer };
            }
        } else if self.set().tasks().iter().any(is_too_long) {
            answer.outcome = Outcome::CanMiss;
        }
        // Last, look for what would get the set proved.
        let has_hope = answer.caveats.open.is_empty() && deciding.other_scheduler.is_none();
        if !answer.schedulable && has_hope && !question.skips_advice {
            let trials = Trials::new(self, system.processors(), progress);
            let adviser =
                Adviser::new(&trials, &plan, given.is_some(), &deciding.judgement.verdict);
            answer.advice = adviser.advise(&deciding.method)?;
            answer.advice_cut_short = trials.is_cut_short();
        }
        if answer.advice.iter().any(|advice| advice.kind == AdviceKind::Miss) {
            answer.outcome = Outcome::CanMiss;
        }
        answer.heed_what_is_open();
        Ok(answer)
    }

    fn finding(
        &self,
        TestRun { method, processors, judgement, error, other_scheduler }: &TestRun,
        given: Option<Processors>,
    ) -> Result<Finding, Error> {
        let about = method.about();
        let verdict = &judgement.verdict;
        let is_accepted = verdict.is_schedulable && other_scheduler.is_none();
        let cause = match other_scheduler {
            Some(scheduler) => Some(cause::of_scheduler(self, about, *scheduler)),
            None if judgement.fails_only_on_finer_clock() => {
                Some(cause::on_finer_clock(self, about, verdict))
            }
            None => cause::sentence(self, about, judgement, *processors),
        };
        let order = method.priority_on(self.set());
        let uncovered = verdict.uncovered.filter(|_| verdict.cause == Some(Cause::OutsideModel));
        let uncovered = uncovered.map(|feature| Uncovered {
            feature,
            task: verdict.failing_task.map(|task| self.name(task).into()),
        });
        // The best of a search that has failed could pass for a mapping.
        let shows_threads =
            !verdict.arrangement.threads.is_empty() && (is_accepted || self.set().is_mapped());
        let arranged =
            shows_threads.then(|| self.arranged(&verdict.arrangement, *processors)).transpose()?;
        Ok(Finding {
            threads: arranged.map(|set| ThreadResult::all_in(&set, verdict)).unwrap_or_default(),
            analysis: about.name.to_owned(),
            priority: order.map(Priority::name),
            scheduler: about.scheduler.name(),
            scheduling: Scheduling::new(about.scheduler, order),
            uncovered,
            covers_only_one_processor: about.occasion == Some(Occasion::SingleProcessors),
            safe: method.is_safe(),
            schedulable: is_accepted,
            is_accepted,
            processors: given.or(is_accepted.then_some(*processors)).map(Processors::get),
            deadlines_cut: verdict.has_cut_deadlines,
            outside_model: verdict.cause == Some(Cause::OutsideModel) || other_scheduler.is_some(),
            cause,
            error: error.as_ref().map(ToString::to_string),
            failing_task: verdict.failing_task.map(|task| self.name(task).to_owned()),
            tasks: TaskResult::all_in(self, verdict),
            scenario: Vec::new(),
            chains: ChainResult::all_of(self, &judgement.latencies),
            breakdown: verdict.breakdown.as_ref().map(|parts| Breakdown::new(self, parts)),
        })
    }
}

impl TestRun {
    fn is_proof(&self) -> bool {
        self.method.is_safe()
            && self.other_scheduler.is_none()
            && self.judgement.verdict.is_schedulable
    }

    /// The greatest decides: a proof on the fewest processors, by a scheduler that asks the least
    /// of the system, with the most and the lowest latencies and bounds.
    fn weight(&self) -> impl Ord + use<> {
        let bounds = self.judgement.verdict.bounds.iter().flatten();
        let sum: u128 = bounds.clone().map(|bound| u128::from(bound.get())).sum();
        let latencies = self.judgement.latencies.iter().flatten();
        let latency: u128 =
            latencies.clone().map(|latency| u128::from(latency.total().get())).sum();
        let is_plain = self.method.about().scheduler == Scheduler::FixedPriority;
        let count = i64::from(self.processors.get());
        let standing = (
            self.is_proof(),
            self.other_scheduler.is_none(),
            self.method.is_safe(),
            self.judgement.fails_only_on_finer_clock(),
            if self.is_proof() { -count } else { count },
        );
        (
            standing,
            is_plain,
            !self.judgement.verdict.bounds.is_empty(),
            bounds.count(),
            latencies.count(),
            Reverse(latency),
            Reverse(sum),
        )
    }
}
