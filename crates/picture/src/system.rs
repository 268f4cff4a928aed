//! All tasks in one graph, with the edges that carry data between them, and the chains marked.

use std::collections::{BTreeMap, BTreeSet};

use dagrta_model::{Chain, Dag, NodeId, Task, Ticks};
use dagrta_plumbing::{first_few, shortened};
use plotters::prelude::{DrawingBackend, RGBColor};

use crate::boxes::{BOLD, Boxes, PLAIN};
use crate::render::Drawing;
use crate::sheet::{SMALL_SIZE, Sheet, TITLE_SIZE, with_unit};
use crate::stroke::COLOURS;
use crate::{Error, Position, ShowTime};

const MOST_CHAINS_NAMED: usize = 12;
const LINE_HEIGHT: i32 = 40;

/// A task's position, and one of its nodes.
type Node = (usize, NodeId);
/// Between positions among the nodes of all tasks.
type Edge = (usize, usize);

/// A whole system: tasks, data edges and chains.
pub struct SystemPicture {
    boxes: Boxes,
    /// By node.
    tasks: Vec<usize>,
    data_edges: BTreeSet<Edge>,
    firing_edges: BTreeSet<Edge>,
    edges_on_chains: BTreeSet<Edge>,
    /// By node: the numbers of the chains that it is on.
    chains: BTreeMap<usize, BTreeSet<usize>>,
    key: Vec<String>,
}

impl SystemPicture {
    /// Each task comes with its nodes' ids. A step of a chain that follows no edge is drawn as a data edge.
    pub fn new(
        tasks: &[(&Task, &[String])],
        data_edges: &[(Node, Node)],
        chains: &[Chain],
        show: ShowTime,
        unit: Option<&str>,
    ) -> Result<Self, Error> {
        let mut firsts = Vec::new();
        let mut labels = Vec::new();
        let mut owners = Vec::new();
        let mut firing_edges = BTreeSet::new();
        for (position, &(task, ids)) in tasks.iter().enumerate() {
            let first = labels.len();
            firsts.push(first);
            labels.extend(task.dag().nodes().map(|node| label(task, ids, node, show)));
            owners.resize(labels.len(), position);
            firing_edges.extend(
                task.dag().edges().map(|(from, to)| (first + from.index(), first + to.index())),
            );
        }
        let number = |(task, node): Node| firsts[task] + node.index();
        let mut data_edges: BTreeSet<_> =
            data_edges.iter().map(|&(from, to)| (number(from), number(to))).collect();

        let mut edges_on_chains = BTreeSet::new();
        let mut on_chains = BTreeMap::<usize, BTreeSet<usize>>::new();
        for (chain_number, chain) in (1..).zip(chains) {
            for path in &chain.paths {
                let mut writer = None;
                for stage in path {
                    let dag = tasks[stage.task].0.dag();
                    let nodes = between(dag, stage.reader, stage.writer);
                    let own = |node: NodeId| number((stage.task, node));
                    nodes.iter().for_each(|&node| {
                        _ = on_chains.entry(own(node)).or_default().insert(chain_number)
                    });
                    let inner =
                        dag.edges().filter(|(from, to)| nodes.contains(from) && nodes.contains(to));
                    edges_on_chains.extend(inner.map(|(from, to)| (own(from), own(to))));

                    let order = dag.topological_order();
                    let hop = writer.map(|writer| (writer, own(stage.reader.unwrap_or(order[0]))));
                    data_edges.extend(hop);
                    edges_on_chains.extend(hop);
                    writer = Some(own(stage.writer.unwrap_or(order[order.len() - 1])));
                }
            }
        }

        let mut key = vec![
            format!("Each node shows its name over its {}, and a timer also its period.", with_unit("WCET", unit)),
            "A solid edge fires its head, and a dashed one only carries data. A task's nodes share a colour.".into(),
        ];
        let named = |(number, chain): (usize, &Chain)| {
            let deadline = chain.deadline.map(|deadline| format!(", deadline {}", show(deadline)));
            format!(
                "Chain {number} (bold): {}{}",
                shortened(&chain.name, 80),
                deadline.unwrap_or_default()
            )
        };
        key.extend((1..).zip(chains).take(MOST_CHAINS_NAMED).map(named));

        let edges = pointing_down(labels.len(), &firing_edges, &data_edges);
        let dag = Dag::new(labels.iter().map(|_| Ticks::new(1)), edges).map_err(Error::new)?;
        let boxes = Boxes::new(&dag, labels, 110 + key.len() as i32 * LINE_HEIGHT);
        Ok(Self {
            boxes,
            tasks: owners,
            data_edges,
            firing_edges,
            edges_on_chains,
            chains: on_chains,
            key,
        })
    }
}

fn label(task: &Task, ids: &[String], node: NodeId, show: ShowTime) -> (String, String) {
    let id = &ids[node.index()];
    let is_timer = task.dag().predecessors(node).is_empty();
    let name = match ids.len() {
        1 => shortened(task.name(), 32),
        _ if is_timer && id != task.name() => {
            format!("{}.{}", shortened(task.name(), 16), shortened(id, 24))
        }
        _ => shortened(id, 32),
    };
    let period = if is_timer { format!(" every {}", show(task.period())) } else { String::new() };
    (name, show(task.dag().wcet(node)) + &period)
}

/// The nodes on the paths from `first` to `last`. An end that is not given is that of the job.
fn between(dag: &Dag, first: Option<NodeId>, last: Option<NodeId>) -> BTreeSet<NodeId> {
    let reached = |start: Option<NodeId>, next: fn(&Dag, NodeId) -> &[NodeId]| {
        let mut pending: Vec<_> =
            dag.nodes().filter(|&node| start.is_none_or(|start| start == node)).collect();
        let mut seen = BTreeSet::from_iter(pending.iter().copied());
        while let Some(node) = pending.pop() {
            pending.extend(next(dag, node).iter().filter(|&&node| seen.insert(node)));
        }
        seen
    };
    &reached(first, Dag::successors) & &reached(last, Dag::predecessors)
}

/// All edges for the layout. A data edge that would close a cycle is turned round.
fn pointing_down(count: usize, firing: &BTreeSet<Edge>, data: &BTreeSet<Edge>) -> BTreeSet<Edge> {
    let mut below = vec![Vec::new(); count];
    firing.iter().for_each(|&(from, to)| below[from].push(to));
    for &(from, to) in data.iter().filter(|(from, to)| from != to) {
        let mut seen = BTreeSet::from([to]);
        let mut pending = vec![to];
        while let Some(node) = pending.pop() {
            pending.extend(below[node].iter().filter(|&&next| seen.insert(next)));
        }
        if seen.contains(&from) { below[to].push(from) } else { below[from].push(to) }
    }
    below
        .iter()
        .enumerate()
        .flat_map(|(from, heads)| heads.iter().map(move |&to| (from, to)))
        .collect()
}

fn tint(task: usize) -> RGBColor {
    let RGBColor(red, green, blue) = COLOURS[[2, 0, 3, 4, 1, 7, 8, 6][task % 8]];
    let pale = |channel: u8| 255 - (255 - channel) / 4;
    RGBColor(pale(red), pale(green), pale(blue))
}

impl Drawing for SystemPicture {
    fn size(&self) -> Position {
        self.boxes.size()
    }

    fn draw<B: DrawingBackend>(&self, sheet: &Sheet<B>) -> Result<(), Error> {
        sheet.title("The whole system", 46, TITLE_SIZE)?;
        for (line, text) in (0..).zip(&self.key) {
            sheet.title(text, 100 + line * LINE_HEIGHT, SMALL_SIZE)?;
        }
        for ((upper, lower), down) in self.boxes.routes() {
            let up: Vec<_> = down.iter().rev().copied().collect();
            for (edge, route) in
                [((upper.index(), lower.index()), down), ((lower.index(), upper.index()), &up)]
            {
                let fires = self.firing_edges.contains(&edge);
                if fires || self.data_edges.contains(&edge) {
                    let look = if self.edges_on_chains.contains(&edge) { BOLD } else { PLAIN };
                    self.boxes.draw_edge(sheet, route, look, !fires)?;
                }
            }
        }
        for (node, &task) in self.tasks.iter().enumerate() {
            let chains = self.chains.get(&node);
            let (border, width, _) = if chains.is_some() { BOLD } else { PLAIN };
            self.boxes.draw_node(sheet, node, (border, width, tint(task)), false)?;
            if let Some(numbers) = chains {
                self.boxes.draw_note(
                    sheet,
                    node,
                    &first_few(numbers.iter().map(usize::to_string), 4, ","),
                )?;
            }
        }
        Ok(())
    }
}
