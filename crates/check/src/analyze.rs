//! Runs the tests of a question, and decides what counts as a proof.

use std::cmp::Reverse;

use dagrta_analysis::{Cause, System, Verdict};
use dagrta_model::{Processors, Scheduler, limits::MAX_PROCESSORS};

use crate::advice::{Adviser, Trials};
use crate::{
    Answer, Catalog, Error, Finding, Method, Progress, Question, Subject, TaskResult, cause,
};

struct Run {
    method: Method,
    /// The count that the verdict is for: the given one, the fewest that do, or else the limit.
    processors: Processors,
    verdict: Verdict,
    error: Option<dagrta_analysis::Error>,
}

impl Subject {
    /// Runs the tests, and looks for advice if none proves the set.
    pub fn analyze(
        &self,
        question: &Question,
        catalog: &Catalog,
        progress: &Progress,
    ) -> Result<Answer, Error> {
        let methods = question.methods(catalog)?;
        let mut answer = Answer::new(self, &methods)?;
        let most = Processors::new(MAX_PROCESSORS).map_err(Error::usage)?;
        let system =
            System::with_solver(self.set(), question.processors.unwrap_or(most), question.solver);
        let system = progress.watch(system);
        progress.begin(0, methods.len() as u64);
        let test = |method: &Method| {
            let (test, priority) = (method.test(), method.priority());
            let (processors, verdict) = match question.processors {
                Some(given) => (given, system.test(test, priority)?),
                None => {
                    let fewest = test.fewest_processors(&system, priority)?.unwrap_or(most);
                    (fewest, system.on(fewest).test(test, priority)?)
                }
            };
            Ok((processors, verdict))
        };
        let mut runs = Vec::new();
        for method in methods {
            let (processors, verdict, error) = match test(&method) {
                Ok((processors, verdict)) => (processors, verdict, None),
                Err(dagrta_analysis::Error::Stopped) => {
                    return Err(dagrta_analysis::Error::Stopped.into());
                }
                Err(error) => (system.processors(), Verdict::new(false), Some(error)),
            };
            runs.push(Run { method, processors, verdict, error });
            progress.advance();
        }
        // Beside a proof, another test's error is only a remark.
        if let Some(error) = runs.iter().find_map(|run| run.error.clone())
            && !runs.iter().any(Run::is_proof)
        {
            return Err(error.into());
        }
        answer.results = runs.iter().map(|run| self.finding(run, question)).collect();
        let Some((position, deciding)) =
            runs.iter().enumerate().max_by_key(|(_, run)| run.weight())
        else {
            return Err(Error::usage("there is no test to run"));
        };
        answer.schedulable = deciding.is_proof();
        answer.deciding_result = position;
        let proved_on = answer.schedulable.then_some(deciding.processors);
        answer.processors = question.processors.or(proved_on).map(Processors::get);
        if !answer.schedulable && !question.skips_advice {
            let trials = Trials::new(self, system.processors(), progress);
            let adviser =
                Adviser::new(&trials, catalog, question.processors.is_some(), &deciding.verdict);
            answer.advice = adviser.advise(&deciding.method)?;
            answer.advice_cut_short = trials.is_cut_short();
        }
        Ok(answer)
    }

    fn finding(
        &self,
        Run { method, processors, verdict, error }: &Run,
        question: &Question,
    ) -> Finding {
        let about = method.about();
        Finding {
            analysis: about.name.to_owned(),
            priority: about.scheduler.uses_priorities().then(|| method.priority().name()),
            scheduler: about.scheduler.name(),
            safe: method.is_safe(),
            schedulable: verdict.is_schedulable,
            processors: question
                .processors
                .or(verdict.is_schedulable.then_some(*processors))
                .map(Processors::get),
            deadlines_cut: verdict.has_cut_deadlines,
            outside_model: verdict.cause == Some(Cause::OutsideModel),
            cause: cause::sentence(self, about, verdict, *processors),
            error: error.as_ref().map(ToString::to_string),
            failing_task: verdict.failing_task.map(|task| self.name(task).to_owned()),
            tasks: TaskResult::all_in(self, verdict),
        }
    }
}

impl Run {
    fn is_proof(&self) -> bool {
        self.method.is_safe() && self.verdict.is_schedulable
    }

    /// The greatest decides: a proof on the fewest processors, by a scheduler that asks the least
    /// of the system, with the most and the lowest bounds.
    fn weight(&self) -> impl Ord + use<> {
        let bounds = self.verdict.bounds.iter().flatten();
        let sum: u128 = bounds.clone().map(|bound| u128::from(bound.get())).sum();
        let is_plain = self.method.about().scheduler == Scheduler::FixedPriority;
        let standing = (self.is_proof(), self.method.is_safe(), Reverse(self.processors));
        (standing, is_plain, !self.verdict.bounds.is_empty(), bounds.count(), Reverse(sum))
    }
}
