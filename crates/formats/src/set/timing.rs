//! One period, one deadline and one offset for a task, from all that its draft states.

use std::collections::BTreeMap;

use dagrta_words::{Argument, message, quoted};

use crate::reading::Draft;
use crate::vocabulary::Role;
use crate::{Decimal, Error, ErrorKind};

/// A graph with several periods has been split by now.
pub(super) fn period_of(draft: &mut Draft, fallback: Option<Decimal>) -> Decimal {
    if let Some(&(period, _)) = draft.periods.first() {
        return period;
    }
    // The audit has refused a task that has neither.
    let period =
        fallback.or(draft.deadlines.iter().map(|deadline| deadline.time).min()).unwrap_or_default();
    draft.warn(match fallback {
        Some(_) => {
            message![format!("has no period; T = {period} was taken from "), Argument::Period]
        }
        None => message![
            format!("has no period; T = D = {period} ("),
            Argument::Period,
            " sets another)"
        ],
    });
    period
}

/// Those that bind one node alone. Any other may well be meant for the whole task: one on a source, or one in a
/// task that has none of its own and a sink without.
pub(super) fn deadlines_of_nodes(draft: &Draft) -> BTreeMap<usize, Decimal> {
    let mut by_node = BTreeMap::new();
    for (node, time) in
        draft.deadlines.iter().filter_map(|deadline| Some((deadline.node?, deadline.time)))
    {
        let shortest = by_node.entry(node).or_insert(time);
        *shortest = time.min(*shortest);
    }
    if by_node.is_empty() {
        return by_node;
    }
    let mut is_sink = vec![true; draft.ids.len()];
    draft.edges.iter().for_each(|&(from, _)| is_sink[from] = false);
    let has_own = draft.deadlines.iter().any(|deadline| deadline.node.is_none());
    let is_bounded =
        has_own || (0..is_sink.len()).all(|node| !is_sink[node] || by_node.contains_key(&node));
    // Jitter on several sources has put one with no work before them.
    let mut is_source = draft.sources();
    let is_added = |node: usize| {
        node + 1 == draft.ids.len()
            && draft.wcets[node].is_zero()
            && draft.ids[node].starts_with("arrival")
    };
    draft
        .edges
        .iter()
        .filter(|&&(from, _)| is_added(from))
        .for_each(|&(_, to)| is_source[to] = true);
    // A table repeats its task's deadline in every row.
    let is_repeated = (has_own || by_node.len() == draft.ids.len())
        && draft.deadlines.iter().all(|deadline| deadline.time == draft.deadlines[0].time);
    by_node.retain(|&node, _| is_bounded && !is_repeated && !is_source[node]);
    by_node
}

/// That of the whole job.
pub(super) fn deadline_of(
    draft: &mut Draft,
    of_nodes: &BTreeMap<usize, Decimal>,
    period: Decimal,
    may_exceed_period: bool,
) -> Decimal {
    let of_job = || {
        draft
            .deadlines
            .iter()
            .filter(|deadline| deadline.node.is_none_or(|node| !of_nodes.contains_key(&node)))
    };
    let Some(shortest) =
        of_job().map(|deadline| deadline.time).min().or(of_nodes.values().copied().max())
    else {
        return period;
    };
    let longest = of_job()
        .map(|deadline| deadline.time)
        .chain(
            of_nodes.values().copied().filter(|_| of_job().any(|deadline| deadline.node.is_some())),
        )
        .fold(shortest, Decimal::max);
    let deadline = if may_exceed_period { shortest } else { shortest.min(period) };
    let binds_more =
        draft.ids.len() > 1 && of_job().any(|own| own.node.is_some() && own.time == shortest);
    let other_way = "a deadline binds one node alone if that is no source, and the task or each sink has a deadline too";
    if shortest != longest {
        let hint = if binds_more { format!("; {other_way}") } else { String::new() };
        draft.warn(format!("has different deadlines, from {shortest} to {longest}, and the period {period}; D = {deadline}, which is safe as none is shorter{hint}"));
    } else if shortest > deadline {
        draft.warn(format!(
            "has a deadline ({shortest}) above its period; D = T = {period}, which is safe"
        ));
    } else if binds_more
        && of_job().count() < draft.ids.len()
        && of_job().all(|own| own.node.is_some())
    {
        draft.assumptions.push(
            format!(
                "has a deadline on a node, which was taken for that of the whole task; {other_way}"
            )
            .into(),
        );
    }
    deadline
}

/// The task's own, or the one that its sources share.
pub(super) fn offset_of(draft: &mut Draft) -> Option<Decimal> {
    let first = *draft.stated(Role::Offset).next()?;
    let is_source = draft.sources();
    let is_of_start = |node: Option<usize>| node.is_none_or(|node| is_source[node]);
    let on_later_nodes = draft.stated(Role::Offset).any(|stated| {
        !is_of_start(stated.node) && !stated.value.is_zero() && stated.value != first.value
    });
    let of_start: Vec<_> = draft
        .stated(Role::Offset)
        .filter(|stated| is_of_start(stated.node))
        .map(|stated| stated.value)
        .collect();
    if on_later_nodes
        || of_start.iter().any(|&offset| offset != of_start[0])
        || of_start.is_empty() && !first.value.is_zero()
    {
        draft.warn("has offsets that differ between its nodes; they were ignored, so its sources are released together");
        return None;
    }
    of_start.first().copied()
}

pub(super) fn check_holds(draft: &Draft) -> Result<(), Error> {
    for section in &draft.sections {
        let wcet = draft.wcets[section.node];
        if wcet.is_zero() || section.hold.is_some_and(|hold| hold > wcet) {
            let problem = format!(
                "node {} holds {} for longer than it runs; a hold is part of the WCET, which is {wcet}",
                quoted(&draft.ids[section.node]),
                quoted(&section.lock)
            );
            return Err(Error::new(ErrorKind::Invalid, problem));
        }
    }
    Ok(())
}
