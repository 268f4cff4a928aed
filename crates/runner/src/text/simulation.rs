//! The answer of `simulate`.

use dagrta_check::{Seen, Simulated, TaskResult, Trial};
use dagrta_plumbing::counted;

use super::prose::{under, wrapped};
use super::table::{Column, tables};
use super::{details, facts};

pub(crate) fn simulation(simulated: &Simulated, trial: &Trial) -> String {
    let answer = &simulated.answer;
    let finding = &simulated.answer.results[0];
    let on =
        format!("on {}{}", counted(trial.processors.get(), "processor"), under(trial.scheduler));
    let verdict = match &finding.cause {
        Some(miss) => format!("{miss} {on}."),
        None if finding.safe => format!("No schedule misses a deadline {on}."),
        None if simulated.is_partial => {
            format!("No deadline was missed {on}, but not all of the set was simulated.")
        }
        None if trial.is_exact => format!("No schedule in whole ticks misses a deadline {on}."),
        None => format!("No deadline was missed {on}."),
    };
    let verdict = facts::held_back(&answer.caveats, "times", &on["on ".len()..])
        .map_or(verdict, |line| line.trim_end().into());
    let rows: Vec<_> = finding.tasks.iter().map(|task| task.name.as_str()).collect();
    let slack = |task: &TaskResult| task.slack.as_ref().map_or("-".into(), ToString::to_string);
    let mut columns = facts::columns(answer, &rows);
    let heading = if trial.is_exact { "exact worst case" } else { "worst seen" };
    columns.push(Column::new(heading, finding.tasks.iter().map(worst)));
    columns.push(Column::new("slack", finding.tasks.iter().map(slack)));
    let mut text = format!(
        "{}{}\n{}",
        wrapped(&verdict),
        facts::overview(answer),
        tables(&facts::labels(&rows, None), &columns)
    );
    let chains = details::chains(finding, heading).filter(|_| !trial.is_exact);
    text.extend(
        details::nodes(finding, heading, false)
            .into_iter()
            .chain(chains)
            .map(|part| format!("\n{part}")),
    );
    if !trial.is_exact {
        let random = counted(simulated.runs, "random run");
        let (source, next) = if finding.scenario.is_empty() {
            (
                format!(
                    "the synchronous run and {random}, with releases until {}",
                    simulated.horizon
                ),
                "`--search` finds more misses",
            )
        } else {
            (
                "the worst schedules of a directed search, as the simulator has replayed them"
                    .into(),
                "a larger `--effort` searches longer",
            )
        };
        text += &format!("\nThese are {source}.\n");
        if answer.schedulable && trial.search.is_some() && finding.scenario.is_empty() {
            text += "They are no proof; `dagrta analyze` looks for one.\n";
        } else if answer.schedulable {
            text += &format!("They are no proof; `dagrta analyze` looks for one, and {next}.\n");
        }
    }
    text
}

fn worst(task: &TaskResult) -> String {
    match (task.seen, &task.response_time) {
        (Some(Seen::AtLeast), Some(time)) => format!("at least {time}"),
        (_, Some(time)) => time.to_string(),
        (Some(Seen::Unbounded), _) => "unbounded".into(),
        _ => "not explored".into(),
    }
}
