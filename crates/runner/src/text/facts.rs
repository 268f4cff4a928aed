//! What `analyze` and `simulate` both show of a set.

use std::collections::HashMap;

use dagrta_check::{Answer, TaskFacts, Time};
use dagrta_words::counted;

use super::prose::name;
use super::table::Column;

pub(super) fn overview(answer: &Answer) -> String {
    let unit = answer.unit.map(|unit| format!(", times in {unit}")).unwrap_or_default();
    let tasks = counted(answer.tasks.len() as u64, "task");
    format!("{tasks}, total utilization {:.3}, tick {}{unit}\n", answer.utilization, answer.tick)
}

pub(super) fn labels(rows: &[&str], last: Option<&str>) -> Column {
    Column::new("task", rows.iter().copied().chain(last).map(name))
}

/// For the tasks of these names.
pub(super) fn columns(answer: &Answer, rows: &[&str]) -> Vec<Column> {
    let by_name: HashMap<_, _> =
        answer.tasks.iter().map(|task| (task.name.as_str(), task)).collect();
    let column = |heading, time: fn(&TaskFacts) -> &Time| {
        Column::new(heading, rows.iter().map(|row| time(by_name[row]).to_string()))
    };
    vec![
        column("work", |task| &task.work),
        column("span", |task| &task.span),
        column("period", |task| &task.period),
        column("deadline", |task| &task.deadline),
    ]
}
