//! Runs the tests of a question, and decides what counts as a proof.

use std::cmp::Reverse;

use dagrta_analysis::{Cause, System, Verdict};
use dagrta_model::{Processors, Scheduler, limits::MAX_PROCESSORS};

use crate::advice::Adviser;
use crate::{
    Answer, Catalog, Error, Finding, Method, NodeRank, Progress, Question, Subject, TaskResult,
    cause,
};

struct Run {
    method: Method,
    /// The count that the verdict is for: the given one, the fewest that do, or else the limit.
    processors: Processors,
    verdict: Verdict,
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
        let warnings = self.warnings(&methods)?;
        let most = Processors::new(MAX_PROCESSORS).map_err(Error::usage)?;
        let system =
            System::with_solver(self.set(), question.processors.unwrap_or(most), question.solver);
        let system = progress.watch(system);
        progress.begin(0, methods.len() as u64);
        let run = |method: Method| -> Result<Run, Error> {
            let (test, priority) = (method.test(), method.priority());
            let (processors, verdict) = match question.processors {
                Some(given) => (given, system.test(test, priority)?),
                None => {
                    let fewest = test.fewest_processors(&system, priority)?.unwrap_or(most);
                    (fewest, system.on(fewest).test(test, priority)?)
                }
            };
            progress.advance();
            Ok(Run { method, processors, verdict })
        };
        let runs: Vec<Run> = methods.into_iter().map(run).collect::<Result<_, _>>()?;
        let findings = runs.iter().map(|run| self.finding(run, question)).collect();
        let mut answer = Answer::new(self, findings, warnings);
        let Some((position, deciding)) =
            runs.iter().enumerate().max_by_key(|(_, run)| run.weight())
        else {
            return Err(Error::usage("there is no test to run"));
        };
        (answer.schedulable, answer.deciding_result) = (deciding.is_proof(), position);
        let proved_on = answer.schedulable.then_some(deciding.processors);
        answer.processors = question.processors.or(proved_on).map(Processors::get);
        if !answer.schedulable && !question.skips_advice {
            let adviser =
                Adviser::new(self, catalog, question.processors, system.processors(), progress);
            (answer.advice, answer.advice_cut_short) = adviser.advise(&deciding.method)?;
        }
        Ok(answer)
    }

    fn finding(&self, Run { method, processors, verdict }: &Run, question: &Question) -> Finding {
        let (about, tasks) = (method.about(), self.set().tasks().len());
        let result = |task: usize| {
            let nodes = verdict.node_orders.get(task).into_iter().flatten().enumerate();
            TaskResult {
                ranks: nodes
                    .map(|(rank, &node)| NodeRank { node: self.node_id(task, node).into(), rank })
                    .collect(),
                processors: verdict.processors.get(task).cloned().into_iter().flatten().collect(),
                ..TaskResult::new(self, task, verdict.bounds.get(task).copied().flatten())
            }
        };
        let order =
            if verdict.order.is_empty() { (0..tasks).collect() } else { verdict.order.clone() };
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
            failing_task: verdict.failing_task.map(|task| self.name(task).to_owned()),
            tasks: order.into_iter().map(result).collect(),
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
