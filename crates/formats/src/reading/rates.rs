//! A graph with several periods. Some of its edges only carry data, and it falls into a task for each group of timers.
//!
//! A *timer* is a node with a period. Each other node belongs to the task of the timers that fire it.

use std::collections::{BTreeMap, BTreeSet};

use dagrta_model::{Dag, Ticks};
use dagrta_plumbing::{Argument, first_few, listed, message, quoted};

use super::draft::{
    ChainDraft, Deadline, Draft, Flow, Keyed, Machine, Period, Place, PoolKey, Route, Section,
    Stated,
};
use super::drafter::Drafter;
use crate::vocabulary::Role;
use crate::{Decimal, Error, ErrorKind, Note, NoteKind};

impl Drafter<'_> {
    /// Unless a key says otherwise, an edge into a timer only carries data, but with one period every edge fires.
    pub(super) fn separate_data_edges(&mut self) -> Result<(), Error> {
        let triggers = std::mem::take(&mut self.pending.triggers);
        let has_several_periods = self.draft.has_several_periods();
        let timers: BTreeSet<_> =
            self.draft.periods.iter().filter_map(|period| period.node).collect();
        if timers.is_empty() && triggers.is_empty() && self.settings.options.triggers.is_empty() {
            return Ok(());
        }
        let mut fires = BTreeMap::new();
        let mut named = BTreeMap::new();
        for (field, edge) in triggers {
            let value = &field.attribute.value;
            match edge {
                Some(edge) => {
                    _ = fires.insert(edge, value.switch() != Some(field.role == Role::IsUpdate))
                }
                None => named.extend(
                    field.owner.node().map(|node| (node, (value.text(), field.attribute.line))),
                ),
            }
        }
        for (node, input) in &self.settings.options.triggers {
            if let Some(position) = self.ids.find(node) {
                named.insert(position, (input, self.graph.line));
                self.draft.flow.triggered.push(node.clone());
            }
        }
        let mut fired_by = BTreeMap::new();
        for (node, (input, line)) in named {
            let from =
                self.ids.find(input).filter(|&from| self.draft.edges.contains(&(from, node)));
            let problem = || {
                format!(
                    "node {} has the trigger {}, but no edge leads from there to it",
                    quoted(&self.draft.ids[node]),
                    quoted(input)
                )
            };
            fired_by.insert(node, from.ok_or_else(|| Error::invalid(line, problem()))?);
        }

        let stated = |(from, to): (usize, usize)| {
            fired_by.get(&to).map(|&input| input == from).or(fires.get(&(from, to)).copied())
        };
        let is_data = |&mut edge: &mut (usize, usize)| {
            stated(edge).map_or(has_several_periods && timers.contains(&edge.1), |fires| !fires)
        };
        if has_several_periods || self.draft.edges.iter().any(|&edge| stated(edge) == Some(false)) {
            self.draft.edges.append(&mut self.pending.indirect_edges);
        }
        let is_doubtful = |&edge: &(usize, usize)| {
            !has_several_periods && timers.contains(&edge.1) && stated(edge).is_none()
        };
        self.draft.flow.doubtful_edges =
            self.draft.edges.iter().copied().filter(is_doubtful).collect();
        let data_edges: BTreeSet<_> = self.draft.edges.extract_if(.., is_data).collect();
        for edge @ (from, to) in data_edges {
            let delay = self.draft.machine.delays.remove(&edge).unwrap_or_default();
            let delay =
                delay.plus(self.draft.machine.communication.remove(&edge).unwrap_or_default());
            self.draft.flow.data_edges.push((
                Place::Part { after: 0, node: from },
                Place::Part { after: 0, node: to },
                delay,
            ));
        }
        Ok(())
    }
}

/// The tasks that a draft stands for.
pub(crate) fn into_tasks(draft: Draft, is_one_piece: bool) -> Result<Vec<Draft>, Error> {
    let has_data_edges = draft.flow.data_edges.iter().any(|(from, ..)| from.node().is_some());
    let mut tasks = if draft.has_several_periods() || has_data_edges {
        split(&draft).map_err(|error| draft.locate(error))?
    } else {
        vec![draft]
    };
    for task in &mut tasks {
        task.settle_priority();
        task.turn_late_starts_into_delays(is_one_piece);
    }
    Ok(tasks)
}

fn refusal(problem: impl Into<dagrta_plumbing::Message>) -> Error {
    Error::new(ErrorKind::MultiRate, problem)
}

/// For each node, its period and the first timer of its task.
fn timers_by_node(draft: &Draft) -> Result<Vec<(Decimal, usize)>, Error> {
    let graph = Dag::new(draft.ids.iter().map(|_| Ticks::new(1)), draft.edges.iter().copied())
        .map_err(|cause| refusal(cause.to_string()))?;
    let name = |node: usize| quoted(&draft.ids[node]);
    let mut stated = BTreeMap::new();
    for &Period { least: period, node, .. } in &draft.periods {
        if let Some(other) = stated.insert(node, period).filter(|&other| other != period) {
            return Err(refusal(format!(
                "{} has several periods ({other} and {period}); keep one",
                node.map_or("the graph".into(), |node| format!("node {}", name(node)))
            )));
        }
    }

    // Each timer points to an earlier one of its task, or to itself.
    let mut leaders: Vec<usize> = (0..draft.ids.len()).collect();
    let first_of = |leaders: &[usize], timer: usize| {
        std::iter::successors(Some(timer), |&timer| {
            Some(leaders[timer]).filter(|&leader| leader != timer)
        })
        .last()
        .unwrap_or(timer)
    };
    let mut fired_by = vec![(Decimal::default(), 0); draft.ids.len()];
    let mut unsettled = Vec::new();
    for &node in graph.topological_order() {
        let inputs: Vec<_> = graph.predecessors(node).iter().map(|input| input.index()).collect();
        let node = node.index();
        let Some(&first) = inputs.first() else {
            let period = stated.get(&Some(node)).or(stated.get(&None));
            let problem = || {
                format!(
                    "has timers, but nothing fires node {}; give it a period, or an input that is its `trigger`",
                    name(node)
                )
            };
            fired_by[node] = (*period.ok_or_else(|| refusal(problem()))?, node);
            continue;
        };
        fired_by[node] = fired_by[first];
        if stated.get(&Some(node)).is_some_and(|&own| own != fired_by[first].0) {
            return Err(refusal(format!(
                "node {} has a period of its own, and a trigger of another period",
                name(node)
            )));
        }
        if inputs.iter().any(|&input| fired_by[input].0 != fired_by[first].0) {
            unsettled.push((node, inputs));
            continue;
        }
        for input in inputs {
            let [a, b] = [first, input].map(|input| first_of(&leaders, fired_by[input].1));
            leaders[a.max(b)] = a.min(b);
        }
    }
    if unsettled.is_empty() {
        return Ok(fired_by
            .into_iter()
            .map(|(period, timer)| (period, first_of(&leaders, timer)))
            .collect());
    }
    let with_inputs = |(node, inputs): &(usize, Vec<usize>)| {
        format!("{} (inputs {})", name(*node), listed(inputs.iter().map(|&input| name(input))))
    };
    let problem = message![
        format!(
            "has nodes that timers of different periods would fire: {}; for each, name the input that fires it, as `trigger` or with ",
            first_few(unsettled.iter().map(with_inputs), 100, ", ")
        ),
        Argument::Trigger.with("NODE=INPUT"),
    ];
    Err(refusal(problem))
}

fn split(draft: &Draft) -> Result<Vec<Draft>, Error> {
    if !draft.threads.is_empty() {
        return Err(refusal("has `threads`, and falls into several tasks; give each task its own"));
    }
    let timers = timers_by_node(draft)?;
    let mut members = BTreeMap::<usize, Vec<usize>>::new();
    timers
        .iter()
        .enumerate()
        .for_each(|(node, &(_, timer))| members.entry(timer).or_default().push(node));
    crate::syntax::limit::Limit::TASKS.check(members.len(), draft.line)?;
    // By node: its task, and its position there.
    let mut homes = vec![(0, 0); timers.len()];
    for (task, nodes) in members.values().enumerate() {
        nodes.iter().enumerate().for_each(|(position, &node)| homes[node] = (task, position));
    }

    let mut tasks = Vec::with_capacity(members.len());
    let is_source = draft.sources();
    for (task, (&timer, nodes)) in members.iter().enumerate() {
        let mut part =
            part_of(draft, nodes, &|node| Some(homes[node].1).filter(|_| homes[node].0 == task));
        part.name = draft.ids[timer].clone();
        let own = draft.periods.iter().filter(|period| {
            period.least == timers[timer].0 && period.node.is_none_or(|node| homes[node].0 == task)
        });
        let most = own.clone().map(|period| period.most).max().unwrap_or_default();
        let is_minimum = own.clone().any(|period| period.is_minimum);
        part.periods = vec![Period { least: timers[timer].0, most, is_minimum, node: None }];
        let own_timers: Vec<_> = nodes
            .iter()
            .filter(|&&node| is_source[node])
            .map(|&node| quoted(&draft.ids[node]))
            .collect();
        if own_timers.len() > 1 && part.stated(Role::Offset).all(|stated| stated.node.is_none()) {
            part.assume(format!(
                "has several timers ({}), which were taken to be in phase",
                listed(own_timers)
            ));
        }
        if !part.deadlines.is_empty() {
            part.assume("has a `deadline` on a node, which counts from the arrival of that task, and not from the sources of the graph");
        }
        tasks.push(part);
    }

    let moved = |place: &Place| {
        place
            .node()
            .map_or(place.clone(), |node| Place::Part { after: homes[node].0, node: homes[node].1 })
    };
    let made = members.iter().map(|(&timer, nodes)| {
        format!(
            "{} ({})",
            quoted(&draft.ids[timer]),
            first_few(nodes.iter().map(|&node| draft.ids[node].clone()), 8, ", ")
        )
    });
    let first = &mut tasks[0];
    let split = format!(
        "the graph {} was split at its timers into the tasks {}; the edges between them only carry data",
        quoted(&draft.name),
        listed(made)
    );
    first.machine.notes = [Note::new(NoteKind::Assumed, split)]
        .into_iter()
        .chain(draft.machine.notes.clone())
        .collect();
    first.notes.extend(draft.notes.iter().cloned());
    first.flow = Flow {
        doubtful_edges: std::mem::take(&mut first.flow.doubtful_edges),
        is_part: true,
        ..draft.flow.clone()
    };
    first.flow.data_edges = draft
        .flow
        .data_edges
        .iter()
        .map(|(from, to, delay)| (moved(from), moved(to), *delay))
        .collect();
    for ((source, end), deadline) in deadlines_across_tasks(draft) {
        let [from, to] = [source, end].map(|node| moved(&Place::Part { after: 0, node }));
        let name = Some(format!("{} → {}", draft.ids[source], draft.ids[end]));
        first.flow.chains.push(ChainDraft {
            name,
            line: draft.line,
            route: Route::Between(from, to),
            deadline: Some(deadline),
        });
    }
    Ok(tasks)
}

/// The draft with only these nodes. `position` is that of a node among them.
fn part_of(draft: &Draft, nodes: &[usize], position: &dyn Fn(usize) -> Option<usize>) -> Draft {
    let pair = |&(a, b): &(usize, usize)| position(a).zip(position(b));
    // What stands on the graph holds for each part.
    let owner = |node: Option<usize>| node.map_or(Some(None), |node| position(node).map(Some));
    let machine = &draft.machine;
    let of_task = draft.deadlines.iter().filter(|deadline| !deadline.is_end_to_end);
    let mut priorities = of_part(&draft.priorities, owner);
    // The graph's own priority is only a default for its timers.
    if priorities.iter().any(|priority| priority.node.is_some()) {
        priorities.retain(|priority| priority.node.is_some());
    }
    let by_edge = |times: &BTreeMap<(usize, usize), Decimal>| {
        times.iter().filter_map(|(edge, &time)| Some((pair(edge)?, time))).collect()
    };
    Draft {
        path: draft.path.clone(),
        line: draft.line,
        priorities,
        has_linux_policy: draft.has_linux_policy,
        larger_is_higher: draft.larger_is_higher,
        ids: nodes.iter().map(|&node| draft.ids[node].clone()).collect(),
        wcets: nodes.iter().map(|&node| draft.wcets[node]).collect(),
        wcets_by_pool: of_part(&draft.wcets_by_pool, owner),
        edges: draft.edges.iter().filter_map(pair).collect(),
        conditionals: draft.conditionals.iter().filter_map(pair).collect(),
        deadlines: of_task
            .filter_map(|&deadline| {
                Some(Deadline { node: Some(position(deadline.node?)?), ..deadline })
            })
            .collect(),
        stated: draft
            .stated
            .iter()
            .filter_map(|&stated| Some(Stated { node: owner(stated.node)?, ..stated }))
            .collect(),
        sections: draft
            .sections
            .iter()
            .filter_map(|section| {
                Some(Section { node: position(section.node)?, ..section.clone() })
            })
            .collect(),
        flow: Flow {
            doubtful_edges: draft.flow.doubtful_edges.iter().filter_map(pair).collect(),
            is_part: true,
            ..Flow::default()
        },
        machine: Machine {
            pools: machine.pools.clone(),
            speeds: machine.speeds.clone(),
            processors: machine.processors.clone(),
            pool_keys: machine
                .pool_keys
                .iter()
                .filter_map(|key| Some(PoolKey { node: owner(key.node)?, ..key.clone() }))
                .collect(),
            schedulers: of_part(&machine.schedulers, owner),
            delays: by_edge(&machine.delays),
            communication: by_edge(&machine.communication),
            ranks: nodes.iter().filter_map(|&node| machine.ranks.get(node).copied()).collect(),
            ticks: machine.ticks.clone(),
            notes: Vec::new(),
            proved_by: machine.proved_by.clone(),
            ..*machine
        },
        notation: draft.notation.clone(),

        ..Draft::default()
    }
}

fn of_part<T: Clone>(
    all: &[Keyed<T>],
    owner: impl Fn(Option<usize>) -> Option<Option<usize>>,
) -> Vec<Keyed<T>> {
    all.iter()
        .filter_map(|keyed| Some(Keyed { node: owner(keyed.node)?, ..keyed.clone() }))
        .collect()
}

/// A deadline on the graph, or an end-to-end one on a node, binds the latency from each source to each node that it binds.
fn deadlines_across_tasks(draft: &Draft) -> BTreeMap<(usize, usize), Decimal> {
    let count = draft.ids.len();
    let mut inputs = vec![Vec::new(); count];
    let mut has_output = vec![false; count];
    let of_data =
        draft.flow.data_edges.iter().filter_map(|(from, to, _)| from.node().zip(to.node()));
    for (from, to) in draft.edges.iter().copied().chain(of_data) {
        inputs[to].push(from);
        has_output[from] = true;
    }
    let reaching = |ends: Vec<usize>| {
        let mut reached = BTreeSet::from_iter(ends.iter().copied());
        let mut pending = ends;
        while let Some(node) = pending.pop() {
            pending.extend(inputs[node].iter().filter(|&&input| reached.insert(input)));
        }
        reached
    };
    // In a cycle that leads to no sink, the last nodes of its tasks stand for one.
    let sinks: Vec<_> = (0..count).filter(|&node| !has_output[node]).collect();
    let drained = reaching(sinks.clone());
    let fires: BTreeSet<_> = draft.edges.iter().map(|&(from, _)| from).collect();
    let last: Vec<_> = (0..count)
        .filter(|node| !drained.contains(node) && !fires.contains(node))
        .chain(sinks)
        .collect();

    let is_timer = draft.sources();
    let mut deadlines = BTreeMap::new();
    for deadline in
        draft.deadlines.iter().filter(|deadline| deadline.is_end_to_end || deadline.node.is_none())
    {
        for &end in deadline.node.as_ref().map_or(&last[..], std::slice::from_ref) {
            let timers: Vec<_> =
                reaching(vec![end]).into_iter().filter(|&node| is_timer[node]).collect();
            let has_source = timers.iter().any(|&timer| inputs[timer].is_empty());
            for source in
                timers.into_iter().filter(|&timer| inputs[timer].is_empty() || !has_source)
            {
                let shortest = deadlines.entry((source, end)).or_insert(deadline.time);
                *shortest = deadline.time.min(*shortest);
            }
        }
    }
    deadlines
}
