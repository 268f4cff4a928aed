//! The threads of a mapping, core by core.

use dagrta_check::{PoolFacts, StepResult, ThreadResult};

use super::prose::{name, wrapped};
use super::table::{Column, tables};

/// A table for each core. `pools` is empty if the set names none.
pub(super) fn by_core(threads: &[ThreadResult], pools: &[PoolFacts]) -> Vec<String> {
    let homes: Vec<_> =
        pools.iter().flat_map(|pool| vec![&pool.name; pool.processors as usize]).collect();
    let table = |threads: &[ThreadResult]| {
        let core = threads[0].core;
        let pool = homes.get(core as usize).filter(|_| pools.len() > 1);
        let pool = pool.map(|pool| format!(" ({})", name(pool))).unwrap_or_default();
        let steps: Vec<_> = threads.iter().map(|thread| &thread.steps[..]).collect();
        let mut columns = Vec::new();
        if threads.iter().any(|thread| thread.priority.is_some()) {
            let priorities =
                threads.iter().map(|own| own.priority.map_or("-".into(), |own| own.to_string()));
            columns.push(of_threads("priority", priorities, &steps));
        }
        columns.extend(of_steps(&steps));
        let tasks = threads.iter().map(|thread| name(&thread.task));
        tables(&of_threads(&format!("core {core}{pool}"), tasks, &steps), &columns)
    };
    let mut parts: Vec<_> = threads.chunk_by(|a, b| a.core == b.core).map(table).collect();
    let order = match threads.iter().any(|thread| thread.priority.is_some()) {
        true => "A smaller priority is higher.",
        false => "The step that is due first runs.",
    };
    let key = format!(
        "Each task's name begins a thread, which runs its steps in order and starts none before its release. Times count from the job's arrival. {order}"
    );
    parts.extend((!threads.is_empty()).then(|| wrapped(&key)));
    parts
}

/// A cell in the first row of each thread.
pub(super) fn of_threads(
    heading: &str,
    cells: impl Iterator<Item = String>,
    steps: &[&[StepResult]],
) -> Column {
    let rows = |(cell, steps): (String, &&[StepResult])| {
        [cell].into_iter().chain(steps[1..].iter().map(|_| String::new())).collect::<Vec<_>>()
    };
    Column::new(heading, cells.zip(steps).flat_map(rows))
}

/// A row for each step of each thread.
pub(super) fn of_steps(steps: &[&[StepResult]]) -> [Column; 5] {
    let column = |heading, cell: fn(&StepResult) -> String| {
        Column::new(heading, steps.iter().copied().flatten().map(cell))
    };
    [
        column("node", |step| name(&step.node)).set_left(),
        column("WCET", |step| step.wcet.to_string()),
        column("release", |step| step.release.to_string()),
        column("due", |step| step.due.to_string()),
        column("bound", |step| step.bound.as_ref().map_or("-".into(), ToString::to_string)),
    ]
}
