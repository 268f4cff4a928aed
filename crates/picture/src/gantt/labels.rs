//! The names in a chart's boxes. One that does not fit moves to a list below, and leaves its number.

use std::collections::HashMap;

use dagrta_plumbing::shortened;

use super::{FRAME_WIDTH, Gantt};
use crate::font;
use crate::sheet::SMALL_SIZE;
use dagrta_model::Slice;

/// In the list.
const MOST_NAMES: usize = 150;

/// A task's rank, and one of its nodes.
type Node = (usize, usize);

pub(super) struct Labels {
    /// Each node that has a box too narrow for its name, with the widest such slice and its width.
    listed: Vec<(Node, Slice, i32)>,
    positions: HashMap<Node, usize>,
}

fn fits(label: &str, width: i32) -> bool {
    font::width(label, SMALL_SIZE) + 6 <= width
}

fn node_of(gantt: &Gantt, slice: &Slice) -> Node {
    (gantt.schedule.jobs[slice.job].task, slice.node.index())
}

/// The longest form of the node's name that fits.
fn name_within(gantt: &Gantt, (rank, node): Node, width: i32) -> Option<String> {
    let id = shortened(&gantt.schedule.tasks[rank].1[node], 80);
    let with_task = gantt
        .repeats_colours()
        .then(|| format!("{}: {id}", shortened(gantt.task(rank).name(), 28)));
    with_task.into_iter().chain([id]).find(|name| fits(name, width))
}

impl Labels {
    pub(super) fn new(gantt: &Gantt) -> Self {
        let window = &gantt.window;
        let mut labels = Self { listed: Vec::new(), positions: HashMap::new() };
        for slice in gantt.slices() {
            let length = slice.end.get().min(window.end) - slice.start.get().max(window.start);
            // A pixel less, as the ends of a box are rounded.
            let width = (i128::from(length) * i128::from(FRAME_WIDTH)
                / i128::from(window.end - window.start)) as i32
                - 1;
            let node = node_of(gantt, slice);
            let position = labels.positions.get(&node).copied();
            let is_wider = position.is_none_or(|position| labels.listed[position].2 < width);
            if !is_wider || name_within(gantt, node, width).is_some() {
                continue;
            }
            match position {
                Some(position) => labels.listed[position] = (node, *slice, width),
                None => {
                    labels.positions.insert(node, labels.listed.len());
                    labels.listed.push((node, *slice, width));
                }
            }
        }
        labels
    }

    pub(super) fn for_box(&self, gantt: &Gantt, slice: &Slice, width: i32) -> Option<String> {
        let node = node_of(gantt, slice);
        let number = self
            .positions
            .get(&node)
            .filter(|&&position| position < MOST_NAMES)
            .map(|&position| mark(position));
        name_within(gantt, node, width).or(number.filter(|number| fits(number, width)))
    }

    /// Where not even the number fits, the list says where a box lies.
    pub(super) fn lines(&self, gantt: &Gantt) -> Vec<String> {
        let entry = |(position, &((rank, node), slice, width)): (usize, &(Node, Slice, i32))| {
            let (task, ids) = gantt.schedule.tasks[rank];
            let name = match ids.len() {
                1 => shortened(task.name(), 60),
                _ => format!("{}.{}", shortened(task.name(), 28), shortened(&ids[node], 60)),
            };
            match fits(&mark(position), width) {
                true => format!("{} {name}", mark(position)),
                false => format!(
                    "{} {name} (processor {} at {})",
                    mark(position),
                    slice.processor,
                    (gantt.schedule.show)(slice.start)
                ),
            }
        };
        let left_out = self.listed.len().checked_sub(MOST_NAMES).filter(|&count| count > 0);
        let entries = self.listed.iter().enumerate().take(MOST_NAMES).map(entry);
        let mut lines: Vec<String> = Vec::new();
        for entry in entries
            .chain(left_out.map(|count| format!("and {count} more, which a narrower window shows")))
        {
            match lines.last_mut() {
                Some(line) if fits(&format!("{line};  {entry}"), FRAME_WIDTH) => {
                    *line += &format!(";  {entry}")
                }
                Some(_) => lines.push(entry),
                None => lines.push(format!("In narrow boxes:  {entry}")),
            }
        }
        lines
    }
}

/// A bare number could be taken for a node's id.
fn mark(position: usize) -> String {
    format!("#{}", position + 1)
}
