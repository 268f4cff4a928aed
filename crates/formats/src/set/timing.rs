//! One period and one deadline for a task, from all that its draft states.

use std::collections::BTreeMap;

use dagrta_plumbing::{Argument, message, quoted};

use crate::reading::{Draft, Period};

use crate::{Decimal, Error, ErrorKind, Options, Unit};

impl Draft {
    /// Brings its times into the unit of the results. `fallback` is the period of a draft that has none.
    pub(super) fn settle_timing(
        &mut self,
        unit: Option<Unit>,
        fallback: Option<Decimal>,
        options: &Options,
    ) -> Result<(), Error> {
        let exponent = unit.map_or(0, Unit::exponent);
        for time in self.times_mut() {
            *time = time.divided_by_power_of_ten(exponent as u32);
        }
        let period = period_of(self, fallback);
        let may_overlap = options.makes_pipelines || self.machine.is_pipeline == Some(true);
        let may_exceed_period = options.keeps_long_deadlines || may_overlap;
        let mut of_nodes = deadlines_of_nodes(self);
        let binding = deadline_of(self, &of_nodes, period.least, may_exceed_period);
        if options.makes_pipelines
            && of_nodes.values().fold(binding, |least, &own| least.min(own)) > period.least
        {
            self.machine.is_pipeline = Some(true);
        }
        // EDF goes by the job's own deadline, also where that of a node binds all nodes.
        let own = own_deadline(self, period.least)
            .filter(|&own| may_exceed_period || own <= period.least);
        let deadline = own.map_or(binding, |own| own.max(binding));
        if deadline > binding {
            let is_sink = sinks(self);
            for sink in (0..self.ids.len()).filter(|&node| is_sink[node]) {
                of_nodes.entry(sink).and_modify(|own| *own = binding.min(*own)).or_insert(binding);
            }
        }
        let places = self.notation.finest_digit.map_or(0, |digit| (exponent - digit).max(0) as u32);
        self.timing.places = places.max(period.least.places());
        self.timing.period = period;
        self.timing.deadline = deadline;
        self.timing.node_deadlines = of_nodes;
        check_holds(self).map_err(|error| self.locate(error))
    }
}

/// A graph with several periods has been split by now.
fn period_of(draft: &mut Draft, fallback: Option<Decimal>) -> Period {
    let widest = |a: Period, b: Period| Period {
        most: a.most.max(b.most),
        is_minimum: a.is_minimum || b.is_minimum,
        ..a
    };
    if let Some(period) = draft.periods.iter().copied().reduce(widest) {
        return period;
    }
    // Reading has refused a task that has neither.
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
    Period { least: period, most: period, ..Period::default() }
}

/// By node.
fn sinks(draft: &Draft) -> Vec<bool> {
    let mut is_sink = vec![true; draft.ids.len()];
    draft.edges.iter().for_each(|&(from, _)| is_sink[from] = false);
    is_sink
}

/// By node, without any source that was added.
fn stated_sources(draft: &Draft) -> Vec<bool> {
    let mut is_source = vec![true; draft.ids.len()];
    draft
        .edges
        .iter()
        .filter(|edge| Some(edge.0) != draft.arrival)
        .for_each(|&(_, to)| is_source[to] = false);
    is_source
}

/// The one on the graph, or the period if only inner nodes have any.
fn own_deadline(draft: &Draft, period: Decimal) -> Option<Decimal> {
    let nodes: Vec<_> = draft.deadlines.iter().filter_map(|deadline| deadline.node).collect();
    if nodes.is_empty() {
        return None;
    }
    let (is_source, is_sink) = (stated_sources(draft), sinks(draft));
    let own = draft
        .deadlines
        .iter()
        .filter(|deadline| deadline.node.is_none())
        .map(|deadline| deadline.time)
        .min();
    own.or(nodes.iter().all(|&node| !is_source[node] && !is_sink[node]).then_some(period))
}

/// Those that bind one node alone. Any other may well be meant for the whole task: one on a source, or one in a
/// task that has none of its own and a sink without.
fn deadlines_of_nodes(draft: &Draft) -> BTreeMap<usize, Decimal> {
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
    let is_sink = sinks(draft);
    let has_own = draft.deadlines.iter().any(|deadline| deadline.node.is_none());
    let is_bounded =
        has_own || (0..is_sink.len()).all(|node| !is_sink[node] || by_node.contains_key(&node));
    let is_source = stated_sources(draft);
    // A table repeats its task's deadline in every row.
    let is_repeated = (has_own || by_node.len() == draft.ids.len())
        && draft.deadlines.iter().all(|deadline| deadline.time == draft.deadlines[0].time);
    by_node.retain(|&node, _| is_bounded && !is_repeated && !is_source[node]);
    by_node
}

/// The one that binds every node.
fn deadline_of(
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
        draft.assume(format!(
            "has a deadline on a node, which was taken for that of the whole task; {other_way}"
        ));
    }
    deadline
}

fn check_holds(draft: &Draft) -> Result<(), Error> {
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
