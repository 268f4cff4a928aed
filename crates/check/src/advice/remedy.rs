//! A change that has got a set proved, and how it is put: in words, and as flags that repeat it.

use dagrta_analysis::{Priority, Verdict};
use dagrta_model::{NodeId, Processors, Scheduler, TaskSet, Ticks};
use dagrta_words::{counted, first_few, shortened};

use crate::change::{scaled, with_wcet};
use crate::setup::keeps_to;
use crate::{Advice, AdviceKind, Change, Error, Factor, Method, Subject, TaskResult};

#[derive(Clone, Copy)]
pub(super) enum Step {
    Test,
    Processors,
    Order,
    Scheduler,
    AllWork(Factor),
    TaskWork(usize, Factor),
    NodeWork(usize, NodeId, Ticks),
}

impl Step {
    /// The set after a cut.
    pub(super) fn applied_to(self, set: &TaskSet) -> Option<TaskSet> {
        match self {
            Self::AllWork(factor) => scaled(set, None, factor).ok(),
            Self::TaskWork(task, factor) => scaled(set, Some(task), factor).ok(),
            Self::NodeWork(task, node, wcet) => with_wcet(set, task, node, wcet).ok(),
            _ => None,
        }
    }
}

pub(super) struct Remedy {
    pub step: Step,
    pub method: Method,
    pub processors: Processors,
    /// It has the order, the ranks and the processors with which the set was proved.
    pub setup: Verdict,
}

/// A response time that a simulation has seen.
pub(super) struct Miss {
    pub task: usize,
    pub time: Ticks,
    pub scheduler: Scheduler,
    pub priority: Priority,
    pub runs: u32,
    pub periods: u16,
}

pub(super) struct Wording<'a> {
    pub subject: &'a Subject,
    /// `None` if the user left the number open.
    pub processors: Option<Processors>,
    /// What the user has seen of the test that failed.
    pub shown: &'a Verdict,
    pub scheduler: Scheduler,
}

impl Wording<'_> {
    pub(super) fn remedy(
        &self,
        Remedy { step, method, processors, setup }: Remedy,
    ) -> Result<Advice, Error> {
        let (subject, about) = (self.subject, method.about());
        let percent = |factor: Factor| factor.thousandths() as f64 / 10.0;
        let names = setup.order.iter().map(|&task| shortened(subject.name(task), 60));
        let order = format!("the priority order {}", first_few(names, 12, " > "));
        let (kind, mut text, change) = match step {
            Step::Test => (
                AdviceKind::Test,
                format!("Change nothing: {} proves the set as it is.", about.name),
                None,
            ),
            Step::Processors => (
                AdviceKind::Processors,
                format!("Use {}.", counted(processors.get(), "processor")),
                None,
            ),
            Step::Order => (AdviceKind::Priority, format!("Use {order}."), None),
            Step::Scheduler => {
                let text = format!(
                    "Use the {} scheduler ({}).",
                    about.scheduler,
                    about.scheduler.summary()
                );
                (AdviceKind::Scheduler, text, None)
            }
            Step::AllWork(factor) => (
                AdviceKind::AllWork,
                format!("Cut every WCET to {}%.", percent(factor)),
                Some(Change::Scale(factor)),
            ),
            Step::TaskWork(task, factor) => {
                let text =
                    format!("Cut the WCETs of {} to {}%.", subject.quoted(task), percent(factor));
                (
                    AdviceKind::TaskWork,
                    text,
                    Some(Change::ScaleTask(subject.name(task).into(), factor)),
                )
            }
            Step::NodeWork(task, node, wcet) => {
                let (id, to) = (subject.node_id(task, node), subject.time(wcet));
                let from = subject.time(subject.set().tasks()[task].dag().wcet(node));
                let text = format!(
                    "Cut node `{}` of {} from {from} to {to}.",
                    shortened(id, 60),
                    subject.quoted(task)
                );
                let to = to.0.parse().map_err(Error::usage)?;
                (
                    AdviceKind::NodeWork,
                    text,
                    Some(Change::Wcet(subject.name(task).into(), id.into(), to)),
                )
            }
        };
        if about.scheduler != self.scheduler && kind != AdviceKind::Scheduler {
            text += &format!(" Use the {} scheduler too.", about.scheduler);
        }
        if !setup.order.is_empty()
            && setup.order != self.shown.order
            && kind != AdviceKind::Priority
        {
            text += &format!(" It needs {order}.");
        }
        let mut tasks = Vec::new();
        if !keeps_to(&setup, self.shown) {
            let mut setup = setup;
            setup.bounds.clear();
            tasks = TaskResult::all_in(subject, &setup);
        }
        let m = self.processors.map(|_| processors);
        let mut flags = self.flags(m, ["--analysis", about.name], method.named_priority());
        flags.extend(change.iter().flat_map(Change::flags));
        Ok(Advice { kind, text, command: "analyze", flags, tasks })
    }

    pub(super) fn miss(
        &self,
        Miss { task, time, scheduler, priority, runs, periods }: Miss,
    ) -> Advice {
        let priority = scheduler.uses_priorities().then_some(priority);
        let text = format!(
            "A simulation shows a real miss: {} takes {}. No test can prove the set under {scheduler}{}{}.",
            self.subject.quoted(task),
            self.subject.time(time),
            priority.map(|order| format!(" in {order} order")).unwrap_or_default(),
            if scheduler == Scheduler::Ranked { ", with the ranks of `ranked`" } else { "" },
        );
        let mut flags = self.flags(self.processors, ["--scheduler", scheduler.name()], priority);
        flags.extend(["--runs".into(), runs.to_string(), "--periods".into(), periods.to_string()]);
        Advice { kind: AdviceKind::Miss, text, command: "simulate", flags, tasks: Vec::new() }
    }

    fn flags(
        &self,
        m: Option<Processors>,
        choice: [&str; 2],
        priority: Option<Priority>,
    ) -> Vec<String> {
        let mut flags = Vec::new();
        if let Some(m) = m {
            flags.extend(["-m".into(), m.to_string()]);
        }
        flags.extend(choice.map(String::from));
        if let Some(order) = priority {
            flags.extend(["--priority".into(), order.to_string()]);
        }
        flags.extend(self.subject.changes.iter().flat_map(Change::flags));
        flags
    }
}
