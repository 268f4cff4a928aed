//! Why a test failed, in a sentence.

use dagrta_analysis::{About, Cause, DeadlineModel, Verdict};
use dagrta_model::{Processors, Ticks};
use dagrta_words::{counted, first_few, shortened};

use crate::Subject;

pub(crate) fn sentence(
    subject: &Subject,
    about: About,
    verdict: &Verdict,
    m: Processors,
) -> Option<String> {
    let (name, cause) = (about.name, verdict.cause.as_ref()?);
    Some(match (cause, verdict.failing_task) {
        (Cause::TooFewProcessors(needed), _) => {
            format!("{name} needs at least {}", counted(*needed, "processor"))
        }
        (Cause::OutOfSteps, _) => {
            format!("{name} ran out of its budget of steps; a coarser --tick may help")
        }
        (Cause::Condition(which), None) => format!("{name} does not pass: {which}"),
        (Cause::Condition(which), Some(task)) => {
            format!("{name} does not pass at {}: {which}", subject.quoted(task))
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
            let limit = if verdict.has_cut_deadlines && task.period() < task.deadline() {
                format!("period of {}", subject.time(task.period()))
            } else {
                format!("deadline of {}", subject.time(task.deadline()))
            };
            format!(
                "{} has no bound within its {limit}{}",
                subject.quoted(position),
                reason(subject, position, cause, m)
            )
        }
        (_, None) => format!("{name} does not pass"),
    })
}

fn reason(subject: &Subject, position: usize, cause: &Cause, m: Processors) -> String {
    let task = &subject.set().tasks()[position];
    let (dag, span) = (task.dag(), subject.time(task.dag().span()));
    match cause {
        Cause::LongestPath => {
            let ids = dag
                .longest_path()
                .into_iter()
                .map(|node| shortened(subject.node_id(position, node), 60));
            let beyond = if dag.span() > task.deadline() { "" } else { ", more than its period" };
            format!(
                ": its longest path takes {span}{beyond}, so no number of processors can schedule it ({})",
                first_few(ids, 40, " → ")
            )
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
        Cause::Blocking => {
            ": it must wait for nodes of lower tasks, which cannot be preempted".into()
        }
        _ => String::new(),
    }
}
