//! From the names in chains and data edges to the tasks and nodes of a set.

use std::collections::{BTreeSet, HashMap};

use dagrta_model::{Chain, Dag, NodeId, Stage, TaskSet, Ticks};
use dagrta_plumbing::{Argument, first_few, listed, message, quoted};

use super::loaded::DataEdge;
use super::paths::{self, Node, reached};
use super::scale::{rounded_up, setting_in};
use crate::reading::{ChainDraft, Draft, Place, Route, chain_in};
use crate::vocabulary::Role;
use crate::{Error, ErrorKind, Note, NoteKind, Options, TickLength, Unit};

const MAX_CHAINS: usize = 1_000;
/// Of one chain with `from` and `to`.
const MAX_PATHS: usize = 10_000;
/// The steps of all paths together, and those tried in the search for them.
const MAX_STEPS: usize = 2_000_000;

/// A task's position, and one of its nodes unless the whole task is meant.
type Step = (usize, Option<NodeId>);

pub(super) struct Resolver<'a> {
    drafts: &'a [Draft],
    set: &'a TaskSet,
    tick: TickLength,
    tasks: HashMap<&'a str, usize>,
    pub data_edges: Vec<DataEdge>,
    steps_left: usize,
}

impl<'a> Resolver<'a> {
    pub(super) fn new(
        drafts: &'a [Draft],
        set: &'a TaskSet,
        tick: TickLength,
    ) -> Result<Self, Error> {
        let tasks =
            drafts.iter().enumerate().map(|(position, draft)| (&*draft.name, position)).collect();
        let mut resolver =
            Self { drafts, set, tick, tasks, data_edges: Vec::new(), steps_left: MAX_STEPS };
        for (holder, draft) in drafts.iter().enumerate() {
            for (from, to, delay) in &draft.flow.data_edges {
                let node = |place| match resolver.step(place, holder)? {
                    (task, Some(node)) => Ok((task, node)),
                    (task, None) if resolver.dag(task).node_count() == 1 => {
                        Ok((task, resolver.dag(task).topological_order()[0]))
                    }
                    (task, None) => Err(format!(
                        "{} has several nodes, so name one",
                        quoted(&drafts[task].name)
                    )),
                };
                let refuse = |problem| {
                    Error::new(ErrorKind::Invalid, format!("in `data_edges`, {problem}"))
                        .in_file(&draft.path)
                };
                let delay = Ticks::new(rounded_up(*delay, tick).try_into().unwrap_or(u64::MAX));
                if delay > dagrta_model::limits::MAX_TIME {
                    return Err(refuse(dagrta_model::Error::TimeTooLong(delay).to_string()));
                }
                let edge = DataEdge {
                    from: node(from).map_err(refuse)?,
                    to: node(to).map_err(refuse)?,
                    delay,
                };
                resolver.data_edges.push(edge);
            }
        }
        Ok(resolver)
    }

    /// Those of the files, and then those of the options.
    pub(super) fn chains(
        &mut self,
        options: &Options,
        unit: Option<Unit>,
    ) -> Result<Vec<Chain>, Error> {
        let count = options.chains.len()
            + self.drafts.iter().map(|draft| draft.flow.chains.len()).sum::<usize>();
        if count > MAX_CHAINS {
            return Err(Error::new(
                ErrorKind::Limit,
                format!("a set has at most {MAX_CHAINS} chains, not {count}"),
            ));
        }
        let mut chains = Vec::new();
        for (holder, draft) in self.drafts.iter().enumerate() {
            for chain in &draft.flow.chains {
                let name = chain
                    .name
                    .as_deref()
                    .map_or("a chain".into(), |name| format!("the chain {}", quoted(name)));
                chains.push(self.chain(chain, holder).map_err(|problem| {
                    Error::invalid(chain.line, format!("in {name}, {problem}")).in_file(&draft.path)
                })?);
            }
        }
        for text in &options.chains {
            let refuse = |problem: String| {
                Error::new(ErrorKind::Invalid, message![Argument::Chain.with(text), ": ", problem])
            };
            let (route, deadline) = chain_in(text);
            let deadline = deadline
                .map(Options::parse_period)
                .transpose()
                .map_err(|cause| refuse(format!("the deadline {cause}")))?;
            let deadline = deadline
                .map(|(time, own)| setting_in(unit, Argument::Chain.with(text), time, own))
                .transpose()?;
            chains.push(
                self.chain(&ChainDraft { name: None, line: 0, route, deadline }, 0)
                    .map_err(refuse)?,
            );
        }
        // Results name chains, so a second `a` becomes `a_2`.
        let mut taken = BTreeSet::new();
        for chain in &mut chains {
            let mut numbered = (2..).map(|number| format!("{}_{number}", chain.name));
            let mut name = chain.name.clone();
            while !taken.insert(name.clone()) {
                name = numbered.next().unwrap_or_default();
            }
            chain.name = name;
        }
        Ok(chains)
    }

    /// What the latencies rest on that the files do not state.
    pub(super) fn notes(&self, chains: &[Chain]) -> Vec<Note> {
        let stages: BTreeSet<_> = chains.iter().flat_map(Chain::stages).collect();
        let mut tasks: Vec<_> = stages.iter().map(|stage| stage.task).collect();
        tasks.dedup();
        tasks.retain(|&task| {
            let draft = &self.drafts[task];
            let mut stated = draft.stated(Role::MaxPeriod).chain(draft.stated(Role::Offset));
            stated.next().is_none() && !draft.timing.period.is_minimum
        });
        let names = first_few(tasks.iter().map(|&task| quoted(&self.drafts[task].name)), 6, ", ");
        let gap = format!(
            "no two jobs of {names} arrive more than a period apart, as the latencies need; `max_period` states a longer gap"
        );
        let gap = (!tasks.is_empty()).then(|| Note::new(NoteKind::Assumed, gap));
        stages
            .into_iter()
            .find_map(|stage| self.doubt_within(stage))
            .into_iter()
            .chain(gap)
            .collect()
    }

    /// If the two timers of an edge run freely, data waits a period longer than if one fires the other.
    fn doubt_within(&self, stage: &Stage) -> Option<Note> {
        let (draft, dag) = (&self.drafts[stage.task], self.dag(stage.task));
        draft.flow.doubtful_edges.first()?;
        let side = |end: Option<NodeId>, next: fn(&Dag, NodeId) -> &[NodeId]| {
            let starts: Vec<_> = end.map_or(dag.nodes().collect(), |end| vec![end]);
            let nodes = reached(&starts, |node| next(dag, node).iter().copied());
            nodes.into_iter().map(NodeId::index).collect::<BTreeSet<_>>()
        };
        let (after, before) =
            (side(stage.reader, Dag::successors), side(stage.writer, Dag::predecessors));
        let &(from, to) = draft
            .flow
            .doubtful_edges
            .iter()
            .find(|(from, to)| after.contains(from) && before.contains(to))?;
        let (from, to) = (&draft.ids[from], &draft.ids[to]);
        let doubt = format!(
            "a chain follows the edge {} → {} into a node with a period of its own; write `trigger: false` on that edge if the node runs by itself, and else `trigger: true`, or pass ",
            quoted(from),
            quoted(to)
        );
        Some(Note::new(
            NoteKind::Open,
            message![doubt, Argument::Trigger.with(format!("{to}={from}"))],
        ))
    }

    fn dag(&self, task: usize) -> &'a Dag {
        self.set.tasks()[task].dag()
    }

    fn chain(&mut self, chain: &ChainDraft, holder: usize) -> Result<Chain, String> {
        let paths = match &chain.route {
            Route::Paths(paths) => {
                let steps =
                    |path: &Vec<Place>| path.iter().map(|place| self.step(place, holder)).collect();
                paths.iter().map(steps).collect::<Result<_, _>>()?
            }
            Route::Between(from, to) => {
                self.paths_between(self.step(from, holder)?, self.step(to, holder)?)?
            }
        };
        self.spend(paths.iter().map(Vec::len).sum())?;
        let ends = [paths[0][0], paths[0][paths[0].len() - 1]].map(|step| self.name_of(step));
        let distinct: BTreeSet<_> = paths.iter().map(|path| self.stages(path)).collect();
        let deadline = chain
            .deadline
            .map(|time| Ticks::new(self.tick.count(time).0.try_into().unwrap_or(u64::MAX)));
        Ok(Chain::new(
            chain.name.clone().unwrap_or(ends.join(" → ")),
            distinct.into_iter().collect(),
            deadline,
        ))
    }

    fn spend(&mut self, steps: usize) -> Result<(), String> {
        let left = self.steps_left.checked_sub(steps).ok_or_else(|| format!("the paths are too many: the chains of a set may take {MAX_STEPS} steps in all; give a `path`"))?;
        self.steps_left = left;
        Ok(())
    }

    fn name_of(&self, (task, node): Step) -> String {
        node.map_or(&self.drafts[task].name, |node| &self.drafts[task].ids[node.index()]).clone()
    }

    fn node_named(&self, task: usize, id: &str) -> Option<Step> {
        let index = self.drafts[task].ids.iter().position(|own| own == id)?;
        Some((task, self.dag(task).nodes().nth(index)))
    }

    /// `holder` is the position of the draft that has the place.
    fn step(&self, place: &Place, holder: usize) -> Result<Step, String> {
        let nothing = |text: &str| {
            format!(
                "the step {} names no task and no node; the tasks are {}",
                quoted(text),
                listed(self.drafts.iter().map(|draft| quoted(&draft.name)))
            )
        };
        let text = match place {
            Place::Part { after, node } => {
                return Ok((holder + after, self.dag(holder + after).nodes().nth(*node)));
            }
            Place::Named { task, node } => {
                let position = *self.tasks.get(&**task).ok_or_else(|| nothing(task))?;
                let Some(node) = node else { return Ok((position, None)) };
                return self
                    .node_named(position, node)
                    .ok_or_else(|| nothing(&format!("{task}.{node}")));
            }
            Place::Text(text) => text,
        };
        // A task that a split has made is named after a node, which is what the file means.
        if let Some(&task) = self.tasks.get(&**text) {
            return Ok(self
                .node_named(task, text)
                .filter(|_| self.drafts[task].flow.is_part)
                .unwrap_or((task, None)));
        }
        let dotted = text
            .match_indices('.')
            .find_map(|(at, _)| self.node_named(*self.tasks.get(&text[..at])?, &text[at + 1..]));
        let by_id: Vec<_> =
            (0..self.drafts.len()).filter_map(|task| self.node_named(task, text)).collect();
        match (dotted, &by_id[..]) {
            (Some(step), _) | (None, &[step]) => Ok(step),
            (None, []) => Err(nothing(text)),
            (None, several) => Err(format!(
                "the step {} names a node of {}; write it as `task.node`",
                quoted(text),
                listed(several.iter().map(|&(task, _)| quoted(&self.drafts[task].name)))
            )),
        }
    }

    /// Each path that visits no node twice, over edges of both kinds.
    fn paths_between(&mut self, from: Step, to: Step) -> Result<Vec<Vec<Step>>, String> {
        let set = self.set;
        let of_task =
            |task: usize| set.tasks()[task].dag().edges().map(move |(a, b)| ((task, a), (task, b)));
        let of_data: Vec<_> = self.data_edges.iter().map(|edge| (edge.from, edge.to)).collect();
        let edges = (0..self.drafts.len()).flat_map(of_task).chain(of_data);
        let nodes_of =
            |(task, node): Step, neighbours: fn(&Dag, NodeId) -> &[NodeId]| -> Vec<Node> {
                let dag = self.dag(task);
                dag.nodes()
                    .filter(|&own| node.map_or(neighbours(dag, own).is_empty(), |node| node == own))
                    .map(|node| (task, node))
                    .collect()
            };
        let starts = nodes_of(from, Dag::predecessors);
        let ends = nodes_of(to, Dag::successors);
        let paths = paths::between(edges, &starts, &ends, MAX_PATHS, |steps| self.spend(steps))?;
        if paths.len() > MAX_PATHS {
            return Err(format!(
                "more than {MAX_PATHS} paths lead from {} to {}; give a `path`",
                quoted(&self.name_of(from)),
                quoted(&self.name_of(to))
            ));
        }
        if paths.is_empty() {
            return Err(format!(
                "no path leads from {} to {}; list its steps under `path`",
                quoted(&self.name_of(from)),
                quoted(&self.name_of(to))
            ));
        }
        let steps =
            |path: Vec<Node>| path.into_iter().map(|(task, node)| (task, Some(node))).collect();
        Ok(paths.into_iter().map(steps).collect())
    }

    /// Steps of one task stay within a job for as long as each is a descendant of the one before.
    fn stages(&self, path: &[Step]) -> Vec<Stage> {
        let mut stages: Vec<Stage> = Vec::new();
        for &(task, node) in path {
            if let Some(last) = stages.last_mut() {
                let is = |(edge_task, edge_node): Node, task, node: Option<NodeId>| {
                    edge_task == task && node.is_none_or(|node| node == edge_node)
                };
                let edges = self.data_edges.iter().filter(|edge| {
                    is(edge.from, last.task, last.writer) && is(edge.to, task, node)
                });
                last.delay = edges.map(|edge| edge.delay).max().unwrap_or_default();
                if last.task == task
                    && last.delay == Ticks::ZERO
                    && last
                        .writer
                        .zip(node)
                        .is_some_and(|(before, node)| precedes(self.dag(task), before, node))
                {
                    last.writer = node;
                    continue;
                }
            }
            stages.push(Stage::new(task, node.filter(|_| self.dag(task).node_count() > 1)));
        }
        stages
    }
}

fn precedes(dag: &Dag, first: NodeId, last: NodeId) -> bool {
    let next = dag.successors(first);
    next.contains(&last)
        || reached(next, |node| dag.successors(node).iter().copied()).contains(&last)
}
