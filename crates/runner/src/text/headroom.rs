//! The answer of `headroom`, the tightest places first.

use dagrta_check::{Factor, Headroom};
use dagrta_model::Placement;
use dagrta_plumbing::counted;

use super::facts;
use super::prose::{name, spelled, under, wrapped};
use super::table::{Column, tables};

const MOST_ROWS: usize = 40;

pub(crate) fn headroom(room: &Headroom) -> String {
    let test = spelled(&room.analysis, room.scheduling);
    let on = counted(room.processors, "processor") + &under(room.scheduling.scheduler);
    let verdict = match room.schedulable {
        true => format!("The set is schedulable on {on}: {test} proves it."),
        false => format!("The set is not proved schedulable on {on} by {test}."),
    };
    let verdict = facts::held_back(&room.caveats, &format!("values of {test}"), &on)
        .map_or(verdict, |line| line.trim_end().into());
    let verdict = match &room.finer_clock {
        Some(clock) if clock.excess.is_none() => format!(
            "{verdict}\nA proof must also hold on a finer clock than the tick; --tick states a coarser one."
        ),
        _ => verdict,
    };
    let overall = match room.factor {
        Some(factor) if factor.thousandths() == 1_000 => {
            "There is no room for all WCETs to grow together.".into()
        }
        Some(factor) if room.is_accepted => {
            format!("All WCETs together may grow by a factor of {factor} ({}).", change(factor))
        }
        Some(factor) => {
            format!("All WCETs together must shrink by a factor of {factor} ({}).", change(factor))
        }
        None => "No factor on all WCETs will do.".into(),
    };
    let none = || "none will do".to_owned();
    let tasks = || room.tasks.iter().take(MOST_ROWS);
    let nodes = || room.nodes.iter().take(MOST_ROWS);
    let of_tasks = tables(
        &Column::new("task", tasks().map(|task| name(&task.name))),
        &[
            Column::new(
                "factor",
                tasks().map(|task| task.factor.map_or_else(none, |factor| factor.to_string())),
            ),
            Column::new("change", tasks().map(|task| task.factor.map(change).unwrap_or_default())),
        ],
    );
    let of_nodes = tables(
        &Column::new("task", nodes().map(|node| name(&node.task))),
        &[
            Column::new("node", nodes().map(|node| name(&node.node))).set_left(),
            Column::new("WCET", nodes().map(|node| node.wcet.to_string())),
            Column::new(
                "largest WCET",
                nodes()
                    .map(|node| node.largest_wcet.as_ref().map_or_else(none, ToString::to_string)),
            ),
        ],
    );
    let unit = room.unit.map(|unit| format!(" {unit}")).unwrap_or_default();
    format!(
        "{verdict}\n{}{overall}\n\n{of_tasks}{}\n{of_nodes}{}\n{}{}",
        facts::caveats(&room.caveats)
            + &facts::finer_clock(room.finer_clock.as_ref(), room.unit)
            + &facts::pools(&room.pools),
        rest("task", room.tasks.len(), room.untried_tasks),
        rest("node", room.nodes.len(), room.untried_nodes),
        wrapped(&format!(
            "Each row changes one thing alone, and has been proved. WCETs round up to ticks of {}{unit}.",
            room.tick
        )),
        setup(room),
    )
}

fn setup(room: &Headroom) -> String {
    let mut text = String::new();
    if room.priority.is_some() && room.setup.len() > 1 {
        text += &wrapped(&format!(
            "The rows hold in the priority order {}.",
            facts::order(&room.setup)
        ));
    }
    let lines = facts::setup(&room.setup, "  ");
    if !lines.is_empty() {
        let has_ranks = room.setup.iter().any(|task| !task.ranks.is_empty());
        let what = match (room.setup[0].processors.is_empty(), has_ranks) {
            (true, _) => "node ranks",
            (false, false) => "processors",
            (false, true) => "processors and node ranks",
        };
        text += &format!("They hold with these {what}, which stay as they are:\n{lines}");
    } else if matches!(
        room.scheduling.scheduler.placement(),
        Placement::Federated | Placement::StoredSchedule
    ) {
        text += "Each needs the processors that `analyze` gives the tasks after that change.\n";
    }
    if !room.threads.is_empty() {
        text += "They hold with these threads, whose cores and windows stay as they are:\n\n";
        text += &super::threads::by_core(&room.threads, &room.pools).join("\n");
    }
    if room.scheduling.scheduler.placement() == Placement::StoredSchedule {
        text += "Each needs the stored schedules that `analyze` gives after that change.\n";
    }
    text
}

fn change(factor: Factor) -> String {
    format!("{:+.1}%", factor.thousandths() as f64 / 10.0 - 100.0)
}

fn rest(noun: &str, tried: usize, untried: usize) -> String {
    let more = |count: usize, what: &str| {
        (count > 0).then(|| format!("… and {} {what}\n", counted(count as u64, noun)))
    };
    [
        more(tried.saturating_sub(MOST_ROWS), "in --json"),
        more(untried, "not tried, as the set is large"),
    ]
    .into_iter()
    .flatten()
    .collect()
}
