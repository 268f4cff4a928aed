//! The answer of `analyze`: the verdict, the table, one cause, and the advice.

use std::collections::HashMap;

use dagrta_analysis::Priority;
use dagrta_check::{AdviceKind, Answer, Finding, Outcome};
use dagrta_model::{Scheduler, limits::MAX_PROCESSORS};
use dagrta_plumbing::{command_line, counted};

use super::breakdown::breakdown;
use super::prose::{spelled, under, wrapped};
use super::table::{Column, tables};
use super::{details, facts, threads};

/// `is_sizing`: the question left the number of processors open.
pub(crate) fn analysis(answer: &Answer, is_sizing: bool, shows_nodes: bool) -> String {
    let deciding = &answer.results[answer.deciding_result];
    let of_scheduler = |&scheduler: &Scheduler| {
        let group =
            answer.results.iter().filter(|finding| finding.scheduling.scheduler == scheduler);
        (scheduler, group.collect::<Vec<_>>())
    };
    let groups: Vec<_> =
        Scheduler::ALL.iter().map(of_scheduler).filter(|(_, group)| !group.is_empty()).collect();
    let mut parts = vec![verdict(answer, is_sizing) + outcome(answer) + &facts::overview(answer)];
    if groups.len() > 1 {
        let rows: Vec<_> = answer.tasks.iter().map(|task| task.name.as_str()).collect();
        parts.push(tables(&facts::labels(&rows, None), &facts::columns(answer, &rows)));
    }
    for (scheduler, group) in &groups {
        let mut shown = group.clone();
        // On a real machine most tests do not apply, and a note says so.
        if shown.iter().any(|finding| !is_for_other_machines(finding)) {
            shown.retain(|finding| !is_for_other_machines(finding));
        }
        // That one processor will not do needs no column.
        if is_sizing && shown.iter().any(|finding| finding.is_accepted) {
            shown.retain(|finding| finding.is_accepted || !finding.covers_only_one_processor);
        }
        let is_alone = groups.len() == 1;
        let rows = order(shown[0]);
        let mut columns = if is_alone { facts::columns(answer, &rows) } else { Vec::new() };
        columns.extend(shown.iter().map(|finding| column(finding, &rows, is_sizing)));
        let is_named = !is_alone || *scheduler != Scheduler::default();
        let heading = is_named.then(|| format!("Scheduler {scheduler}: {}\n", scheduler.summary()));
        let labels =
            facts::labels(&rows, Some(if is_sizing { "fewest processors" } else { "proved" }));
        parts.push(
            heading.unwrap_or_default()
                + &tables(&labels, &columns)
                + &notes(group, &rows, is_alone),
        );
    }
    let in_order = groups.iter().any(|(scheduler, _)| scheduler.uses_priorities());
    parts.push(format!(
        "A test's column shows the bound on the response time and, in brackets, the slack.\n{}",
        if in_order { "Where tasks have priorities, the highest comes first.\n" } else { "" }
    ));
    parts.extend(threads::by_core(&deciding.threads, &answer.pools));
    let of_nodes = |finding| details::nodes(finding, &label(finding), shows_nodes);
    let nodes = [deciding].into_iter().chain(&answer.results).find_map(of_nodes);
    parts.extend(
        nodes.or(shows_nodes.then(|| "No node has a bound; only relay gives them.\n".into())),
    );
    parts.extend(details::chains(deciding, &format!("latency by {}", label(deciding))));

    // Advice is for the order of the test that decides, which the table need not follow.
    let first = answer.results.iter().find(|finding| {
        finding.scheduling.scheduler == deciding.scheduling.scheduler
            && !is_for_other_machines(finding)
    });
    if !answer.schedulable
        && deciding.priority.is_some()
        && first.is_some_and(|first| order(first) != order(deciding))
    {
        parts.push(wrapped(&format!(
            "{} has the priority order: {}",
            label(deciding),
            facts::order(&deciding.tasks)
        )));
    }
    if !answer.schedulable && groups.len() > 1 {
        parts.extend(Some(setup(deciding)).filter(|text| !text.is_empty()));
    }
    if let Some(cause) =
        deciding.cause.as_ref().filter(|_| !answer.schedulable && !deciding.outside_model)
    {
        parts.push(wrapped(&format!("Why {} fails: {cause}.", label(deciding))));
    }
    let mut explained = [deciding]
        .into_iter()
        .chain(&answer.results)
        .filter(|finding| finding.is_accepted == deciding.is_accepted);
    parts.extend(explained.find_map(|finding| {
        Some(breakdown(&label(finding), finding.breakdown.as_ref()?, !finding.is_accepted))
    }));
    parts.extend(advice(answer));
    parts.join("\n")
}

pub(super) fn verdict(answer: &Answer, is_sizing: bool) -> String {
    let deciding = &answer.results[answer.deciding_result];
    let count = counted(answer.processors.unwrap_or(MAX_PROCESSORS), "processor");
    let has_one_scheduler = answer
        .results
        .iter()
        .all(|finding| finding.scheduling.scheduler == deciding.scheduling.scheduler);
    let under = if answer.schedulable || has_one_scheduler {
        under(deciding.scheduling.scheduler)
    } else {
        String::new()
    };
    if let Some(line) = facts::held_back(&answer.caveats, "bounds", &format!("{count}{under}")) {
        return line;
    }
    match (answer.schedulable, is_sizing) {
        (true, false) => {
            format!("The set is schedulable on {count}{under}: {} proves it.\n", label(deciding))
        }
        (true, true) => wrapped(&format!(
            "The set is schedulable on {count}{under}, the fewest found: {} proves it.",
            label(deciding)
        )),
        (false, false) => format!("The set is not proved schedulable on {count}{under}.\n"),
        (false, true) => format!("The set is not proved schedulable on up to {count}{under}.\n"),
    }
}

fn outcome(answer: &Answer) -> &'static str {
    match answer.outcome {
        _ if !answer.caveats.open.is_empty() => "",
        Outcome::CanMiss if answer.advice.iter().all(|advice| advice.kind != AdviceKind::Miss) => {
            "It can miss a deadline: a path alone is too long.\n"
        }
        Outcome::CanMiss => "It can miss a deadline: a simulation has found such a schedule.\n",
        Outcome::Undecided
            if answer.results[answer.deciding_result].scheduling.scheduler.runs_threads() =>
        {
            ""
        }
        Outcome::Undecided => {
            "It is undecided: no schedule that misses is known. `dagrta simulate --search` looks for one.\n"
        }
        _ => "",
    }
}

fn label(finding: &Finding) -> String {
    spelled(&finding.analysis, finding.scheduling) + if finding.safe { "" } else { " (unsafe)" }
}

fn is_for_other_machines(finding: &Finding) -> bool {
    finding.uncovered.is_some()
}

fn order(finding: &Finding) -> Vec<&str> {
    finding.tasks.iter().map(|task| task.name.as_str()).collect()
}

fn column(finding: &Finding, rows: &[&str], is_sizing: bool) -> Column {
    let by_name: HashMap<_, _> =
        finding.tasks.iter().map(|task| (task.name.as_str(), task)).collect();
    let cell = |row: &&str| match by_name
        .get(row)
        .and_then(|task| task.response_time.as_ref().zip(task.slack.as_ref()))
    {
        Some((bound, slack)) => format!("{bound} ({slack})"),
        None if finding.failing_task.as_deref() == Some(row) && !finding.outside_model => {
            "no bound".into()
        }
        None => "-".into(),
    };
    let outcome = match (is_sizing, finding.processors, finding.schedulable) {
        (true, count, _) => count.map_or("none".into(), |count| count.to_string()),
        (_, _, false) if finding.is_accepted => "not yet".into(),
        (_, _, true) if finding.safe => "yes".into(),
        (_, _, true) => "no, only accepted".into(),
        _ => "no".to_owned(),
    };
    Column::new(label(finding), rows.iter().map(cell).chain([outcome]))
}

/// What the verdicts of one scheduler need of the system, and what they leave out.
fn notes(group: &[&Finding], rows: &[&str], is_alone: bool) -> String {
    let labels = |wanted: &dyn Fn(&Finding) -> bool| {
        group
            .iter()
            .filter(|finding| wanted(finding))
            .map(|finding| label(finding))
            .collect::<Vec<_>>()
            .join(", ")
    };
    let mut text = String::new();
    let mut shown_orders = Vec::new();
    let mut said = Vec::new();
    for finding in group {
        let is_unusual =
            matches!(finding.scheduling.priority, Some(Priority::Slack | Priority::Search))
                || order(finding) != rows;
        if is_unusual && finding.is_accepted && !shown_orders.contains(&order(finding)) {
            let users = labels(&|other| other.is_accepted && order(other) == order(finding));
            text += &wrapped(&format!(
                "{users} with the priority order: {}",
                facts::order(&finding.tasks)
            ));
            shown_orders.push(order(finding));
        }
        if let Some(what) = &finding.uncovered {
            let users = labels(&|other| other.uncovered.as_ref() == Some(what));
            if !said.contains(&what) {
                text += &wrapped(&format!(
                    "{users} {} not cover {what}.",
                    if users.contains(", ") { "do" } else { "does" }
                ));
                said.push(what);
            }
        } else if let Some(cause) = finding.cause.as_ref().filter(|_| finding.outside_model) {
            text += &wrapped(&format!("{cause}."));
        }
        if let Some(error) = &finding.error {
            text += &wrapped(&format!("{} gave no verdict: {error}.", label(finding)));
        }
        if finding.is_accepted && !finding.threads.is_empty() && !is_alone {
            text += &wrapped(&format!(
                "{} holds only with the threads that `dagrta map` shows.",
                label(finding)
            ));
        }
        if finding.is_accepted || is_alone {
            text += &setup(finding);
        }
    }
    let cutting = labels(&|finding| finding.deadlines_cut);
    if !cutting.is_empty() {
        text += &wrapped(&format!(
            "{cutting}: the period stood in for each deadline above it, which is safe."
        ));
    }
    text
}

fn setup(finding: &Finding) -> String {
    let has_ranks = finding.tasks.iter().any(|task| !task.ranks.is_empty());
    let has_processors = finding.tasks.iter().any(|task| !task.processors.is_empty());
    let what = match (has_processors, has_ranks) {
        (false, false) => return String::new(),
        (false, true) => "holds only with these node ranks, of which 0 is the highest",
        (true, true) => "holds only with these processors and node ranks (0 is the highest)",
        (true, false) if finding.tasks.iter().any(|task| !task.schedule.is_empty()) => {
            "gives the tasks these processors, and a shared one runs EDF. A node written NODE@PROCESSOR:START must start just then, counted from its job's release"
        }
        (true, false) if finding.priority.is_some() => "holds only with these processors",
        (true, false) => "gives the tasks these processors, and a shared one runs EDF",
    };
    let text = wrapped(&format!("{} {what}:", label(finding)));
    text + &facts::setup(&finding.tasks, "  ")
}

fn advice(answer: &Answer) -> Vec<String> {
    let (misses, remedies): (Vec<_>, Vec<_>) =
        answer.advice.iter().partition(|advice| advice.kind == AdviceKind::Miss);
    let mut parts: Vec<_> = misses
        .iter()
        .map(|miss| {
            format!("{}    {} {}\n", wrapped(&miss.text), miss.command, command_line(&miss.flags))
        })
        .collect();
    if !remedies.is_empty() {
        let lines = remedies.iter().map(|advice| {
            format!(
                "{}{}      {}\n",
                wrapped(&format!("  - {}", advice.text)),
                facts::setup(&advice.tasks, "    "),
                command_line(&advice.flags)
            )
        });
        parts.push(format!("Any one of these gets it proved. Each has been checked, and its flags repeat that:\n{}", lines.collect::<String>()));
    }
    if answer.advice_cut_short {
        parts.push(
            "The set is too large to try all advice; `dagrta headroom` searches for longer.\n"
                .into(),
        );
    }
    parts
}
