//! A change that has got a set proved, and how it is put: in words, and as flags that repeat it.

use dagrta_analysis::{About, Priority, Verdict};
use dagrta_model::{NodeId, Pool, Processors, Scheduler, Section, Task, TaskSet, Ticks, Urgency};
use dagrta_plumbing::{Argument, counted, first_few, quoted, shortened};

use crate::subject::change::{made_preemptive, raised, scaled, with_hold, with_wcet};

use crate::{Advice, AdviceKind, Change, Error, Factor, Method, Subject, TaskResult, Trial};

#[derive(Clone, Copy)]
pub(super) enum Step {
    Test,
    Processors,
    /// One more processor in the pool at this position, or in each.
    Pool(Option<usize>),
    Pipeline,
    Order,
    Scheduler,
    /// The set loses its threads, and a search finds new ones.
    Remap,
    AllWork(Factor),
    TaskWork(usize, Factor),
    NodeWork(usize, NodeId, Ticks),
    /// This task goes above the others of its priority.
    Raise(usize),
    Preemptive(usize, NodeId),
    /// For a task's request at this position.
    Hold(usize, usize, Ticks),
}

impl Step {
    /// The set after the step, if that changes it.
    pub(super) fn applied_to(self, set: &TaskSet) -> Option<TaskSet> {
        match self {
            Self::AllWork(factor) => scaled(set, None, factor).ok(),
            Self::TaskWork(task, factor) => scaled(set, Some(task), factor).ok(),
            Self::NodeWork(task, node, wcet) => with_wcet(set, task, node, wcet).ok(),
            Self::Raise(task) => raised(set, task).ok(),
            Self::Preemptive(task, node) => made_preemptive(set, task, node).ok(),
            Self::Hold(task, section, hold) => with_hold(set, task, section, hold).ok(),
            Self::Pool(only) => {
                let larger = |(position, pool): (usize, &Pool)| {
                    let more = u32::from(only.is_none_or(|only| only == position));
                    Some(
                        pool.clone()
                            .with_processors(Processors::new(pool.processors().get() + more).ok()?),
                    )
                };
                TaskSet::on_pools(
                    set.tasks().to_vec(),
                    set.pools().iter().enumerate().map(larger).collect::<Option<_>>()?,
                )
                .ok()
            }
            Self::Remap => {
                let tasks =
                    set.tasks().iter().map(|task| task.clone().with_threads(Vec::new()).ok());
                set.with_tasks(tasks.collect::<Option<_>>()?).ok()
            }
            Self::Pipeline => {
                let overlapping = |task: &Task| {
                    if task.job_deadline() > task.period() {
                        task.clone().into_pipeline()
                    } else {
                        task.clone()
                    }
                };
                set.with_tasks(set.tasks().iter().map(overlapping).collect()).ok()
            }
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
    /// The node whose own deadline was missed, unless it was that of the job.
    pub node: Option<NodeId>,
    pub time: Ticks,
    pub trial: Trial,
}

pub(super) struct Wording<'a> {
    pub subject: &'a Subject,
    /// `None` if the user left the number open.
    pub processors: Option<Processors>,
    /// What the user has seen of the test that failed.
    pub shown: &'a Verdict,
    pub scheduler: Scheduler,
    /// The one that the files or a flag name.
    pub stated_scheduler: Option<Scheduler>,
}

impl Wording<'_> {
    pub(super) fn remedy(
        &self,
        Remedy { step, method, processors, setup }: Remedy,
    ) -> Result<Advice, Error> {
        let subject = self.subject;
        let about = method.about();
        let names = setup.arrangement.order.iter().map(|&task| shortened(subject.name(task), 60));
        let order = format!("the priority order {}", first_few(names, 12, " > "));
        let (kind, mut text) = self.sentence(step, about, processors, &order);
        if about.scheduler != self.scheduler && kind != AdviceKind::Scheduler {
            text += &format!(" Use the {} scheduler too.", about.scheduler);
        }
        if !setup.arrangement.order.is_empty()
            && setup.arrangement.order != self.shown.arrangement.order
            && kind != AdviceKind::Priority
        {
            text += &format!(" It needs {order}.");
        }
        let mut tasks = Vec::new();
        if !setup.arrangement.keeps_to(&self.shown.arrangement)
            || !setup.arrangement.schedules.is_empty()
        {
            let mut setup = setup;
            setup.bounds.clear();
            tasks = TaskResult::all_in(subject, &setup);
        }
        let m = self.processors.map(|_| processors);
        let mut flags = self.flags(m, ["--analysis", about.name], method.named_priority());
        if self.stated_scheduler.is_some_and(|stated| {
            stated != about.scheduler
                || subject.options().scheduler.is_some()
                || subject.options().is_for_mapping
        }) {
            flags.extend(Argument::Scheduler.with(about.scheduler).words());
        }
        if method.uses_given_order() && subject.is_direction_in_doubt() {
            text += " It holds only if a smaller `priority` is higher.";
            flags.push(Argument::SmallerIsHigher.flag().into());
        }
        if about.scheduler.runs_threads()
            && (!subject.set().is_mapped() || matches!(step, Step::Remap))
        {
            text +=
                if subject.has_mutexes() { " It needs `protocol: spin` on each lock." } else { "" };
            flags.extend(
                subject
                    .reading
                    .effort
                    .iter()
                    .flat_map(|effort| ["--effort".into(), effort.to_string()]),
            );
            flags.extend(
                subject.reading.seed.iter().flat_map(|seed| ["--seed".into(), seed.to_string()]),
            );
        }
        flags.extend(self.flags_of(step)?);
        Ok(Advice { kind, text, command: "analyze", flags, tasks })
    }

    fn sentence(
        &self,
        step: Step,
        about: About,
        processors: Processors,
        order: &str,
    ) -> (AdviceKind, String) {
        let subject = self.subject;
        let count = counted(processors.get(), "processor");
        let percent = |factor: Factor| factor.thousandths() as f64 / 10.0;
        match step {
            Step::Test => (
                AdviceKind::Test,
                format!("Change nothing: {} proves the set as it is.", about.name),
            ),
            Step::Processors => (AdviceKind::Processors, format!("Use {count}.")),
            Step::Pool(None) => (AdviceKind::Pool, "Give every pool one more processor.".into()),
            Step::Pool(Some(pool)) => (
                AdviceKind::Pool,
                format!(
                    "Give the pool `{}` one more processor.",
                    shortened(subject.set().pools()[pool].name(), 60)
                ),
            ),
            Step::Pipeline => {
                let on = if self.processors.is_some_and(|now| now != processors) {
                    format!(", and use {count}")
                } else {
                    String::new()
                };
                (
                    AdviceKind::Pipeline,
                    format!(
                        "Run each task whose deadline exceeds its period as a pipeline, with jobs that overlap{on}."
                    ),
                )
            }
            Step::Raise(task) => (
                AdviceKind::Tie,
                format!("Put {} above the other tasks of its priority.", subject.quoted(task)),
            ),
            Step::Preemptive(task, node) => (
                AdviceKind::Preemption,
                format!(
                    "Let node {} of {} be preempted.",
                    quoted(subject.node_id(task, node)),
                    subject.quoted(task)
                ),
            ),
            Step::Hold(task, section, to) => {
                let Section { node, lock, hold, .. } =
                    &subject.bare_set().tasks()[task].dag().sections()[section];
                let holder = format!(
                    "node {} of {}",
                    quoted(subject.node_id(task, *node)),
                    subject.quoted(task)
                );
                (
                    AdviceKind::Hold,
                    format!(
                        "Let {holder} hold {} for {}, in place of {}.",
                        quoted(lock),
                        subject.time(to),
                        subject.time(*hold)
                    ),
                )
            }
            Step::Remap => (
                AdviceKind::Mapping,
                "Drop the threads, and let `dagrta map` find new ones.".into(),
            ),
            Step::Order => (AdviceKind::Priority, format!("Use {order}.")),
            Step::Scheduler if about.scheduler.runs_threads() && !subject.set().is_mapped() => {
                let edf = if about.scheduler.urgency() == Urgency::StepDue { " --edf" } else { "" };
                let text = format!(
                    "Run the nodes as timed threads on fixed cores, which `dagrta map{edf}` finds."
                );
                (AdviceKind::Scheduler, text)
            }
            Step::Scheduler => (
                AdviceKind::Scheduler,
                format!("Use the {} scheduler ({}).", about.scheduler, about.scheduler.summary()),
            ),
            Step::AllWork(factor) => {
                (AdviceKind::AllWork, format!("Cut every WCET to {}%.", percent(factor)))
            }
            Step::TaskWork(task, factor) => (
                AdviceKind::TaskWork,
                format!("Cut the WCETs of {} to {}%.", subject.quoted(task), percent(factor)),
            ),
            Step::NodeWork(task, node, wcet) => {
                let id = shortened(subject.node_id(task, node), 60);
                let to = subject.time(wcet);
                let from = subject.time(subject.bare_set().tasks()[task].dag().wcet(node));
                (
                    AdviceKind::NodeWork,
                    format!("Cut node `{id}` of {} from {from} to {to}.", subject.quoted(task)),
                )
            }
        }
    }

    /// Those that make the step's change to the set.
    fn flags_of(&self, step: Step) -> Result<Vec<String>, Error> {
        let subject = self.subject;
        Ok(match step {
            Step::Pool(_) => {
                let larger = step.applied_to(subject.set());
                let changed = larger
                    .iter()
                    .flat_map(TaskSet::pools)
                    .filter(|pool| !subject.set().pools().contains(pool));
                changed.flat_map(|pool| Argument::Pool.with(pool).words()).collect()
            }
            Step::Pipeline => vec!["--pipeline".into()],
            Step::Remap => Argument::IgnoreKey.with("threads").words().into_iter().collect(),
            Step::AllWork(factor) => Change::Scale(factor).flags(),
            Step::TaskWork(task, factor) => {
                Change::ScaleTask(subject.name(task).into(), factor).flags()
            }
            Step::NodeWork(task, node, wcet) => {
                let to = subject.time(wcet).0.parse().map_err(Error::usage)?;
                Change::Wcet(subject.name(task).into(), subject.node_id(task, node).into(), to)
                    .flags()
            }
            Step::Raise(task) => Change::Raise(subject.name(task).into()).flags(),
            Step::Preemptive(task, node) => {
                Change::Preemptive(subject.name(task).into(), subject.node_id(task, node).into())
                    .flags()
            }
            Step::Hold(task, section, hold) => {
                let Section { node, lock, .. } =
                    &subject.bare_set().tasks()[task].dag().sections()[section];
                let time = (subject.time(hold).0.parse().map_err(Error::usage)?, None);
                Change::Hold {
                    task: subject.name(task).into(),
                    node: subject.node_id(task, *node).into(),
                    lock: lock.to_string(),
                    time,
                }
                .flags()
            }
            Step::Test | Step::Processors | Step::Order | Step::Scheduler => Vec::new(),
        })
    }

    pub(super) fn miss(&self, Miss { task, node, time, trial }: Miss) -> Advice {
        let scheduler = trial.scheduler;
        let priority = trial.priority.filter(|_| scheduler.uses_priorities());
        let text = format!(
            "A simulation shows a real miss: {} takes {}. No test can prove the set under {scheduler}{}{}.",
            self.subject.job_or_node(task, node),
            self.subject.time(time),
            priority.map(|order| format!(" in {order} order")).unwrap_or_default(),
            if scheduler.uses_ranks() { ", with the ranks of `ranked`" } else { "" },
        );
        let mut flags = self.flags(self.processors, ["--scheduler", scheduler.name()], priority);
        match trial.search {
            Some(effort) => {
                flags.extend(["--search".into(), "--effort".into(), effort.to_string()])
            }
            None => flags.extend(["--runs".into(), trial.runs.to_string()]),
        }
        flags.extend(["--periods".into(), trial.periods.to_string()]);
        Advice { kind: AdviceKind::Miss, text, command: "simulate", flags, tasks: Vec::new() }
    }

    fn flags(
        &self,
        m: Option<Processors>,
        choice: [&str; 2],
        priority: Option<Priority>,
    ) -> Vec<String> {
        let mut flags = Vec::new();
        if let Some(m) = m.and_then(|m| self.subject.processors_flag(m)) {
            flags.extend(["-m".into(), m.to_string()]);
        }
        flags.extend(choice.map(String::from));
        if let Some(order) = priority {
            flags.extend(["--priority".into(), order.to_string()]);
        }
        flags.extend(self.subject.flags());
        flags
    }
}
