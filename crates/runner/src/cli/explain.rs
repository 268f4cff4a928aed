//! Words and table cells that `analyze` and `simulate` show.

use dagrta_analysis::Cause;
use dagrta_formats::LoadedSet;
use dagrta_model::{Processors, Ticks};

use crate::table::table;
use crate::words::{counted, first_few, shortened};

pub(super) fn name(loaded: &LoadedSet, position: usize) -> String {
    shortened(loaded.set().tasks()[position].name(), 60)
}

pub(super) fn heading(loaded: &LoadedSet, processors: Option<Processors>) -> String {
    let tasks = counted(loaded.set().tasks().len() as u64, "task");
    let on = processors.map(|count| format!(" on {}", counted(count.get(), "processor")));
    let (utilization, tick) = (loaded.set().utilization(), loaded.tick());
    format!(
        "{tasks}{}, total utilization {utilization:.3}, tick {tick}\n\n",
        on.unwrap_or_default()
    )
}

/// A table's column: its heading, and a cell for each task by its position in the set.
pub(super) type Column = (String, Vec<String>);

pub(super) fn task_table(loaded: &LoadedSet, order: &[usize], columns: &[Column]) -> String {
    let fixed = ["task", "work", "span", "period", "deadline"].map(String::from);
    let header = fixed.into_iter().chain(columns.iter().map(|(heading, _)| heading.clone()));
    let row = |&position: &usize| {
        let task = &loaded.set().tasks()[position];
        let times = [task.dag().work(), task.dag().span(), task.period(), task.deadline()];
        let own = [name(loaded, position)]
            .into_iter()
            .chain(times.map(|time| loaded.tick().format(time)));
        own.chain(columns.iter().map(|(_, cells)| cells[position].clone())).collect()
    };
    table(header.collect(), order.iter().map(row))
}

/// The deadline minus the response time, which is negative for a miss.
pub(super) fn slack(loaded: &LoadedSet, position: usize, response: Ticks) -> String {
    let deadline = loaded.set().tasks()[position].deadline();
    let distance = loaded.tick().format(Ticks::new(deadline.get().abs_diff(response.get())));
    if response > deadline { format!("-{distance}") } else { distance }
}

pub(super) fn why(
    loaded: &LoadedSet,
    position: usize,
    cause: &Cause,
    processors: Processors,
) -> String {
    let (task, time) = (&loaded.set().tasks()[position], |ticks| loaded.tick().format(ticks));
    let (dag, deadline) = (task.dag(), time(task.deadline()));
    let reason = match cause {
        Cause::LongestPath => {
            let ids = &loaded.node_ids()[position];
            let path = dag.longest_path().into_iter().map(|node| shortened(&ids[node.index()], 60));
            let (span, path) = (time(dag.span()), first_few(path, 40, " → "));
            format!(
                ": its longest path takes {span}, so no number of processors can schedule it ({path})"
            )
        }
        Cause::OwnWork => format!(
            ", even alone on {}: its own parallel work is {}, beside a longest path of {}",
            counted(processors.get(), "processor"),
            time(Ticks::new(dag.work().get() - dag.span().get())),
            time(dag.span()),
        ),
        Cause::Interference(charged) => {
            let share = |&(other, work): &(usize, Ticks)| {
                format!("`{}` ({})", name(loaded, other), time(work))
            };
            format!(
                ": the higher-priority work that interferes most is that of {}",
                first_few(charged.iter().map(share), 3, ", ")
            )
        }
        _ => String::new(),
    };
    format!("`{}` has no bound within its deadline of {deadline}{reason}", name(loaded, position))
}
