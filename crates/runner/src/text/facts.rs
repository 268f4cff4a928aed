//! What `analyze` and `simulate` both show of a set.

use std::collections::HashMap;

use dagrta_check::{Answer, Caveats, DecimalTime, FinerClock, PoolFacts, TaskFacts, TaskResult};
use dagrta_plumbing::{Argument, command_line, counted, first_few, shortened};

use super::prose::{name, wrapped};
use super::table::Column;

const MOST_LINES: usize = 100;

pub(super) fn overview(answer: &Answer) -> String {
    let unit = answer.unit.map(|unit| format!(", times in {unit}")).unwrap_or_default();
    let tasks = counted(answer.tasks.len() as u64, "task");
    let caveats = caveats(&answer.caveats);
    format!(
        "{caveats}{tasks}, total utilization {:.3}, tick {}{unit}\n{}{}",
        answer.utilization,
        answer.tick,
        finer_clock(answer.finer_clock.as_ref(), answer.unit),
        pools(&answer.pools)
    )
}

pub(super) fn finer_clock(clock: Option<&FinerClock>, unit: Option<&str>) -> String {
    let Some(FinerClock { tick, excess: Some(excess), .. }) = clock else { return String::new() };
    let unit = unit.map(|unit| format!(" {unit}")).unwrap_or_default();
    let growth = match &*excess.to_string() {
        "0" => "no bound is larger".into(),
        excess => format!("a bound can be up to {excess}{unit} larger"),
    };
    wrapped(&format!(
        "The proof also holds on a clock that ticks every {tick}{unit}, where {growth}."
    ))
}

/// One pool that preempts needs no line.
pub(super) fn pools(pools: &[PoolFacts]) -> String {
    let described = |pool: &PoolFacts| {
        format!(
            "{} ({}{}) at {:.0}%",
            name(&pool.name),
            pool.processors,
            if pool.preemptive { "" } else { ", non-preemptive" },
            100.0 * pool.utilization / f64::from(pool.processors)
        )
    };
    if pools.len() <= 1 && pools.iter().all(|pool| pool.preemptive) {
        return String::new();
    }
    wrapped(&format!("Pools: {}", first_few(pools.iter().map(described), 32, ", ")))
}

/// The first line, where something is open.
pub(super) fn held_back(caveats: &Caveats, what: &str, on: &str) -> Option<String> {
    let things = if caveats.open.len() == 1 { "what is open does" } else { "the open things do" };
    (!caveats.open.is_empty()).then(|| {
        format!("The set is not proved: the {what} on {on} hold only if {things} not matter.\n")
    })
}

/// The lines under a verdict. Warnings have gone to standard error.
pub(super) fn caveats(caveats: &Caveats) -> String {
    let lines = |heading: &str, texts: &[String]| -> String {
        let more = texts
            .len()
            .checked_sub(MOST_LINES + 1)
            .map(|more| format!("{} more, which --json lists", more + 1));
        let shown = texts.iter().take(MOST_LINES).chain(&more);
        shown.map(|text| wrapped(&format!("{heading}: {}.", shortened(text, 2_000)))).collect()
    };
    let mut text = lines("Open", &caveats.open);
    if !caveats.open_keys.is_empty() {
        let flags = caveats
            .open_keys
            .iter()
            .take(MOST_LINES)
            .flat_map(|key| Argument::IgnoreKey.with(key).words());
        text += &format!(
            "--key NAME=MEANING reads a key as one that is known. These flags dismiss what does not matter:\n      {}\n",
            command_line(&flags.collect::<Vec<_>>())
        );
    }
    let harmless = (!caveats.harmless.is_empty())
        .then(|| first_few(caveats.harmless.clone(), MOST_LINES, ", "));
    text + &lines("Changed", &caveats.changes)
        + &lines("Assumed", &caveats.assumptions[..caveats.defaults])
        + &lines("Not read", harmless.as_slice())
}

/// A line for each task that needs ranks or processors of its own.
pub(super) fn setup(tasks: &[TaskResult], indent: &str) -> String {
    let line = |task: &TaskResult| {
        let mut parts = Vec::from_iter(match task.processors[..] {
            [] => None,
            [only] => Some(format!("processor {only}")),
            [first, .., last] => Some(format!("processors {first} to {last}")),
        });
        if let Some(processors) =
            parts.first_mut().filter(|_| !task.ranks.is_empty() || !task.schedule.is_empty())
        {
            processors.push(';');
        }
        parts.extend(task.ranks.iter().map(|node| format!("{}={}", name(&node.node), node.rank)));
        parts.extend(
            task.schedule
                .iter()
                .map(|slot| format!("{}@{}:{}", name(&slot.node), slot.processor, slot.start)),
        );
        (!parts.is_empty())
            .then(|| wrapped(&format!("{indent}{}: {}", name(&task.name), parts.join(" "))))
    };
    tasks.iter().filter_map(line).collect()
}

pub(super) fn order(tasks: &[TaskResult]) -> String {
    tasks.iter().map(|task| name(&task.name)).collect::<Vec<_>>().join(" > ")
}

pub(super) fn labels(rows: &[&str], last: Option<&str>) -> Column {
    Column::new("task", rows.iter().copied().chain(last).map(name))
}

/// For the tasks of these names.
pub(super) fn columns(answer: &Answer, rows: &[&str]) -> Vec<Column> {
    let by_name: HashMap<_, _> =
        answer.tasks.iter().map(|task| (task.name.as_str(), task)).collect();
    let column = |heading, time: fn(&TaskFacts) -> &DecimalTime| {
        Column::new(heading, rows.iter().map(|row| time(by_name[row]).to_string()))
    };
    let mut columns = vec![
        column("work", |task| &task.work),
        column("span", |task| &task.span),
        column("period", |task| &task.period),
        column("deadline", |task| &task.deadline),
    ];
    let mut add_if_used = |heading, cell: fn(&TaskFacts) -> Option<String>| {
        if answer.tasks.iter().any(|task| cell(task).is_some()) {
            columns.push(Column::new(
                heading,
                rows.iter().map(|row| cell(by_name[row]).unwrap_or("-".into())),
            ));
        }
    };
    add_if_used("job's deadline", |task| task.job_deadline.as_ref().map(ToString::to_string));
    add_if_used("offset", |task| task.offset.as_ref().map(ToString::to_string));
    add_if_used("blocking", |task| task.blocking.as_ref().map(ToString::to_string));
    add_if_used("jitter", |task| task.jitter.as_ref().map(ToString::to_string));
    add_if_used("pipeline", |task| task.pipeline.then(|| "yes".into()));
    columns
}
