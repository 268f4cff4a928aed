//! The nodes and the chains of one result.

use dagrta_check::{ChainResult, DecimalTime, Finding, NodeResult, StageResult};

use super::prose::{name, wrapped};
use super::table::{Column, tables};

fn cell(time: Option<&DecimalTime>) -> String {
    time.map_or("-".into(), ToString::to_string)
}

/// All nodes, or else those that have deadlines of their own. `heading` says what their times are.
pub(super) fn nodes(finding: &Finding, heading: &str, shows_all: bool) -> Option<String> {
    let all =
        finding.tasks.iter().flat_map(|task| task.nodes.iter().map(|node| (&task.name, node)));
    let rows: Vec<_> = all.filter(|(_, node)| shows_all || node.deadline.is_some()).collect();
    let column = |heading, cell: fn(&NodeResult) -> String| {
        Column::new(heading, rows.iter().map(|(_, node)| cell(node)))
    };
    let mut columns = vec![
        column("node", |node| name(&node.node)).set_left(),
        column(heading, |node| node.response_time.to_string()),
    ];
    if rows.iter().any(|(_, node)| node.deadline.is_some()) {
        columns.push(column("deadline", |node| cell(node.deadline.as_ref())));
        columns.push(column("slack", |node| cell(node.slack.as_ref())));
    }
    (!rows.is_empty())
        .then(|| tables(&Column::new("task", rows.iter().map(|(task, _)| name(task))), &columns))
}

/// A row for each chain, and under it one for each stage. `heading` says what their latencies are.
pub(super) fn chains(finding: &Finding, heading: &str) -> Option<String> {
    let column = |heading,
                  of_chain: &dyn Fn(&ChainResult) -> String,
                  of_stage: &dyn Fn(&StageResult) -> String| {
        let cells = finding.chains.iter().flat_map(|chain| {
            [of_chain(chain)].into_iter().chain(chain.stages.iter().map(of_stage))
        });
        Column::new(heading, cells)
    };
    let step = |stage: &StageResult| match &stage.node {
        Some(node) => format!("  {}.{}", name(&stage.task), name(node)),
        None => format!("  {}", name(&stage.task)),
    };
    let latency =
        |chain: &ChainResult| chain.latency.as_ref().map_or("none".into(), ToString::to_string);
    let mut text = tables(
        &column("chain and its stages", &|chain| name(&chain.name), &step),
        &[
            column("waiting", &|_| String::new(), &|stage| stage.waiting.to_string()),
            column("running", &|_| String::new(), &|stage| stage.running.to_string()),
            column(heading, &latency, &|stage| format!("+{}", stage.time)),
            column("deadline", &|chain| cell(chain.deadline.as_ref()), &|_| String::new()),
            column("slack", &|chain| cell(chain.slack.as_ref()), &|_| String::new()),
        ],
    );
    text += "A stage waits for its task's next arrival, and runs until the next stage will see its data.\n";
    for chain in finding.chains.iter().filter(|chain| chain.fallback) {
        text += &wrapped(&format!(
            "The hyperperiod of `{}` is too long to walk through, so the fallback was used: each wait counts as its own worst.",
            name(&chain.name)
        ));
    }
    (!finding.chains.is_empty()).then_some(text)
}
