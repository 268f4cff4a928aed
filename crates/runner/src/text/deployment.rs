//! The answer of `deploy`, for a set that is proved.

use dagrta_check::{Deployment, Thread};
use dagrta_words::counted;

use super::analysis::verdict;
use super::facts;
use super::prose::{name, wrapped};
use super::table::{Column, tables};

pub(crate) fn deployment(
    Deployment { answer, threads, levels, requirements, .. }: &Deployment,
) -> String {
    let column =
        |heading, cell: fn(&Thread) -> String| Column::new(heading, threads.iter().map(cell));
    let table = tables(
        &column("task", |thread| name(&thread.task)),
        &[
            column("node", |thread| name(&thread.node)).set_left(),
            column("policy", |thread| thread.policy.into()).set_left(),
            column("priority", |thread| thread.priority.to_string()),
            column("CPUs", |thread| match thread.cpus[..] {
                [first, .., last] => format!("{first}-{last}"),
                _ => thread.cpus.iter().map(u32::to_string).collect(),
            }),
        ],
    );
    format!(
        "{}{}\n{table}\n{}\nThe proof also assumes this of the system:\n{}",
        verdict(answer, false),
        facts::overview(answer),
        wrapped(&format!(
            "That takes {}, and larger is higher. All may be raised by the same amount.",
            counted(*levels, "level")
        )),
        requirements.iter().map(|text| wrapped(&format!("  - {text}"))).collect::<String>(),
    )
}
