//! Why a test failed, in a sentence.

use std::fmt;

use dagrta_analysis::{
    About, Cause, DeadlineModel, Feature, MAX_MAPPED_NODES, MAX_MAPPED_NODES_IN_A_DAG, Verdict,
};
use dagrta_model::{Pool, Processors, Scheduler, Task, Ticks};
use dagrta_plumbing::{Argument, counted, first_few, message, quoted, shortened};

use crate::judging::clock::Judgement;
use crate::{Subject, Uncovered};

impl fmt::Display for Uncovered {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.feature {
            Feature::LockFault(fault) => return write!(f, "{fault}{}", self.example()),
            Feature::Ties => "equal priorities",
            Feature::Blocking => "blocking",
            Feature::Locks => "locks",
            Feature::NonPreemptiveNode => "nodes that are not preempted",
            Feature::SpinLocks => "spin locks",
            Feature::Mutexes => "given threads with a lock that lacks `protocol: spin`",
            Feature::Size => {
                let limits = format!(
                    "{MAX_MAPPED_NODES_IN_A_DAG} nodes in a DAG, or {MAX_MAPPED_NODES} in all"
                );
                return write!(f, "a search over more than {limits}{}", self.example());
            }
            Feature::Jitter => "jitter",
            Feature::Delay => "delays on edges",
            Feature::Pipeline => "pipelines",
            Feature::Pools => "several pools",
            Feature::TaskAcrossPools => "tasks that span pools",
            Feature::NoPreemption => "pools that do not preempt",
            Feature::Processors => "several processors that share tasks",
            _ => "such machines",
        })?;
        f.write_str(&self.example())
    }
}

impl Uncovered {
    fn example(&self) -> String {
        self.task.iter().map(|task| format!(", as in {}", quoted(task))).collect()
    }
}

pub(crate) fn sentence(
    subject: &Subject,
    about: About,
    judgement: &Judgement,
    m: Processors,
) -> Option<String> {
    let verdict = &judgement.verdict;
    let name = about.name;
    let cause = verdict.cause.as_ref()?;
    Some(match (cause, verdict.failing_task) {
        (Cause::TooFewProcessors(needed), _) => {
            format!("{name} needs at least {}", counted(*needed, "processor"))
        }
        (Cause::Chain(chain), _) => of_chain(subject, *chain, judgement),
        (Cause::Threads(breach), _) => super::threads::breach(subject, verdict, *breach),
        (Cause::NoMapping(lacks), _) => super::threads::lacks(subject, lacks),
        (Cause::OutOfSteps, _) => subject.worded(&message![
            name,
            " ran out of its budget of steps; a coarser ",
            Argument::Tick,
            " may help"
        ]),
        (Cause::Condition(which), None) => format!("{name} does not pass: {which}"),
        (Cause::Condition(which), Some(task)) => {
            format!("{name} does not pass at {}: {which}", subject.quoted(task))
        }
        (Cause::SearchSpent(needed), _) => {
            format!(
                "the search ran out of its budget, and the best clusters that it found need {}",
                counted(*needed, "processor")
            )
        }
        (Cause::OutsideModel, task) if verdict.uncovered.is_some() => {
            let uncovered = Uncovered {
                feature: verdict.uncovered?,
                task: task.map(|task| subject.name(task).into()),
            };
            format!("{name} does not cover {uncovered}")
        }
        (Cause::OutsideModel, Some(position)) => {
            let task = &subject.set().tasks()[position];
            format!(
                "{name} covers only deadlines {} the period, and {} has D = {} and T = {}",
                if about.deadlines == DeadlineModel::Implicit { "equal to" } else { "up to" },
                subject.quoted(position),
                subject.time(task.deadline()),
                subject.time(task.period()),
            )
        }
        (_, Some(position)) => {
            let task = &subject.set().tasks()[position];
            let deadline =
                if verdict.node_bounds.is_empty() { task.deadline() } else { task.job_deadline() };
            let of_node =
                verdict.failing_node.and_then(|node| Some((node, task.node_deadline(node)?)));
            let limit = match of_node {
                Some((node, deadline)) => format!(
                    "deadline of {} on node {}",
                    subject.time(deadline),
                    quoted(subject.node_id(position, node))
                ),
                None if verdict.has_cut_deadlines
                    && !task.is_pipeline()
                    && task.period() < deadline =>
                {
                    format!("period of {}", subject.time(task.period()))
                }
                None => format!("deadline of {}", subject.time(deadline)),
            };
            let jitter = (task.jitter() > Ticks::ZERO)
                .then(|| format!(", after a jitter of {}", subject.time(task.jitter())));
            let limit = limit + &jitter.unwrap_or_default();
            format!(
                "{} has no bound within its {limit}{}",
                subject.quoted(position),
                reason(subject, position, cause, m)
            )
        }
        (_, None) => format!("{name} does not pass"),
    })
}

pub(crate) fn of_scheduler(subject: &Subject, about: About, stated: Scheduler) -> String {
    subject.worded(&message![
        format!(
            "{} is for the {} scheduler, and the set's is {stated}; ",
            about.name, about.scheduler
        ),
        Argument::Scheduler.with(about.scheduler),
        " overrides that"
    ])
}

/// Whether a job misses on any number of processors, or falls ever further behind.
pub(crate) fn has_too_long_a_path(task: &Task) -> bool {
    let span = task.dag().span();
    span.get() + task.jitter().get() > task.job_deadline().get()
        || span > task.period() && !task.is_pipeline()
}

fn of_chain(subject: &Subject, position: usize, judgement: &Judgement) -> String {
    let chain = &subject.chains()[position];
    let name = quoted(&chain.name);
    let deadline = subject.time(chain.deadline.unwrap_or_default());
    let sporadic =
        chain.stages().find(|stage| subject.set().tasks()[stage.task].cadence().is_sporadic);
    let sporadic = sporadic.map(|stage| subject.quoted(stage.task));
    match &judgement.latencies[position] {
        Some(latency) => format!(
            "the chain {name} has a latency of up to {}, and a deadline of {deadline}",
            subject.time(latency.total())
        ),
        None if sporadic.is_some() => {
            format!(
                "the chain {name} has no latency, as the period of {} is only a minimum; give it a `max_period`",
                sporadic.unwrap_or_default()
            )
        }
        None if chain
            .stages()
            .any(|stage| stage.can_be_skipped(&subject.set().tasks()[stage.task])) =>
        {
            format!(
                "the chain {name} has no latency, as a conditional branch can skip one of its steps"
            )
        }
        None => format!(
            "the chain {name} has no latency, as the test gives no bound for one of its tasks"
        ),
    }
}

/// For a test that proves the set only if all events fall on whole ticks.
pub(crate) fn on_finer_clock(subject: &Subject, about: About, verdict: &Verdict) -> String {
    let name = about.name;
    let tick = subject.time(Ticks::new(1));
    let unit = subject.loaded().unit().map_or("", |unit| unit.symbol());
    let failure = verdict
        .failing_task
        .map_or("it fails".into(), |task| format!("{} has no bound", subject.quoted(task)));
    let is_contradicted = subject.options().tick.is_some()
        || subject.loaded().finer_tick().is_some_and(|finer| finer.unrounded.is_some());
    let remedy = match is_contradicted {
        true => message![
            Argument::Tick,
            " or `clock` states a coarser clock only if all times in the files are whole ticks of it"
        ],
        false => message![
            "If the system's clock is that coarse, state it with ",
            Argument::Tick.with(format!("{tick}{unit}"))
        ],
    };
    let remedy = subject.worded(&remedy);
    format!(
        "{name} proves the set only if all events fall on whole ticks of {tick}{unit}; on a finer clock {failure}. {remedy}"
    )
}

fn reason(subject: &Subject, position: usize, cause: &Cause, m: Processors) -> String {
    let task = &subject.set().tasks()[position];
    let dag = task.dag();
    let span = subject.time(task.dag().span());
    match cause {
        Cause::LongestPath => {
            let ids = dag
                .longest_path()
                .into_iter()
                .map(|node| shortened(subject.node_id(position, node), 60));
            if !has_too_long_a_path(task) {
                let limit = if task.deadline() < task.job_deadline() { "the earliest deadline of a node" } else { "its period less that jitter" };
                return format!(": its longest path takes {span}, more than {limit}");
            }
            let is_late = dag.span().get() + task.jitter().get() > task.job_deadline().get();
            let beyond = if is_late { "" } else { ", more than its period" };
format!(
                ": its longest path takes {span}{beyond}, so no number of processors can schedule it ({})",
                first_few(ids, 40, " → ")
            )
        }
        Cause::Overload(pool) => {
            let name = subject.set().pools().get(*pool).map_or(Pool::DEFAULT_NAME, Pool::name);
            format!(
                ": a job has more work on `{}` than that pool does in a period",
                shortened(name, 60)
            )
        }
        Cause::OwnWork if subject.set().pools().len() > 1 || !task.is_plain() => {
            ", even with the processors to itself".into()
        }
        Cause::OwnWork => format!(
            ", even alone on {}: its own parallel work is {}, beside a longest path of {span}",
            counted(m.get(), "processor"),
            subject.time(Ticks::new(dag.work().get() - dag.span().get())),
        ),
        Cause::Interference(charged) => {
            let share = |&(other, work): &(usize, Ticks)| {
                format!("{} ({})", subject.quoted(other), subject.time(work))
            };
            format!(
                ": the work that interferes most is that of {}",
                first_few(charged.iter().map(share), 3, ", ")
            )
        }
        Cause::Blocking if subject.set().tasks().iter().any(Task::shares) => ": it is blocked for too long by lower tasks, through locks, nodes that are not preempted or its `blocking`".into(),
Cause::Blocking => { ": it must wait for nodes of lower tasks, which cannot be preempted".into()
        }
        _ => String::new(),
    }
}
