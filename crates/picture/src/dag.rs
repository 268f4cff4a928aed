//! A DAG with its WCETs, and its longest path marked.

use std::collections::HashSet;

use dagrta_model::Task;
use plotters::prelude::{DrawingBackend, RGBColor};
use plotters::style::text_anchor::HPos;

use crate::Error;
use crate::layers::Layout;
use crate::render::Drawing;
use crate::sheet::{INK, LABEL_SIZE, SMALL_SIZE, Sheet, TITLE_SIZE, after_time, with_unit};
use crate::stroke::COLOURS;
use crate::{Position, ShowTime, font};
use dagrta_words::shortened;

const NODE_HEIGHT: i32 = 84;
const LEAST_WIDTH: i32 = 900;

/// A line's colour and width, and a node's fill.
type Look = (RGBColor, i32, RGBColor);
const PLAIN: Look = (RGBColor(110, 110, 110), 2, RGBColor(246, 246, 246));
const ON_LONGEST_PATH: Look = (COLOURS[5], 6, RGBColor(252, 230, 214));

/// A DAG with its WCETs, its conditionals, and its longest path marked.
pub struct DagPicture<'a> {
    task: &'a Task,
    show: ShowTime<'a>,
    /// Each node's id and WCET.
    labels: Vec<(String, String)>,
    node_width: i32,
    layer_height: i32,
    layout: Layout,
    unit: Option<&'a str>,
}

impl<'a> DagPicture<'a> {
    /// `ids` has each node's name.
    pub fn new(task: &'a Task, ids: &[String], show: ShowTime<'a>) -> Self {
        let dag = task.dag();
        let labels: Vec<_> = dag
            .nodes()
            .zip(ids)
            .map(|(node, id)| (shortened(id, 24), show(dag.wcet(node))))
            .collect();
        let widths = labels
            .iter()
            .map(|(id, wcet)| font::width(id, SMALL_SIZE).max(font::width(wcet, LABEL_SIZE)));
        let node_width = widths.fold(60, i32::max) + 36;
        let layout = Layout::new(dag, node_width + 36);
        // Edges across a wide drawing need more height to stay apart.
        let layer_height = NODE_HEIGHT + (layout.width / 16).clamp(70, 300);
        Self { task, show, labels, node_width, layer_height, layout, unit: None }
    }

    /// The same, with the unit of its times.
    #[must_use]
    pub fn in_unit(self, unit: Option<&'a str>) -> Self {
        Self { unit, ..self }
    }

    fn top(&self) -> i32 {
        if self.task.dag().conditionals().is_empty() { 190 } else { 230 }
    }

    fn centre(&self, slot: usize) -> Position {
        let (x, layer) = self.layout.place(slot);
        (
            x + (self.size().0 - self.layout.width) / 2,
            self.top() + NODE_HEIGHT / 2 + layer * self.layer_height,
        )
    }

    fn draw_edge<B: DrawingBackend>(
        &self,
        sheet: &Sheet<B>,
        route: &[usize],
        (colour, width, _): Look,
        is_choice: bool,
    ) -> Result<(), Error> {
        let through = |&slot: &usize| {
            let (x, y) = self.centre(slot);
            [(x, y - NODE_HEIGHT / 2), (x, y + NODE_HEIGHT / 2)]
        };
        let mut path: Vec<_> =
            route.iter().flat_map(through).skip(1).take(2 * route.len() - 2).collect();
        let last = path.len() - 1;
        // Arrows from different sides end apart from each other.
        let aside = (path[last - 1].0 - path[last].0) / 6;
        path[last].0 += aside.clamp(12 - self.node_width / 2, self.node_width / 2 - 12);
        let from = path[last - 1];
        let tip = path[last];
        let dx = f64::from(tip.0 - from.0);
        let dy = f64::from(tip.1 - from.1);
        let unit = f64::from(14 + 2 * width) / (dx * dx + dy * dy).sqrt();
        let behind_tip = |side: f64| {
            (tip.0 - (unit * (dx + side * dy)) as i32, tip.1 - (unit * (dy - side * dx)) as i32)
        };
        path[last] = behind_tip(0.0);
        if is_choice {
            sheet.dashed(&path, colour, width as u32, (14, 10))?;
        } else {
            sheet.line(&path, colour, width as u32)?;
        }
        sheet.polygon(&[tip, behind_tip(0.4), behind_tip(-0.4)], colour)
    }
}

impl Drawing for DagPicture<'_> {
    fn size(&self) -> Position {
        let height =
            self.top() + (self.layout.layers as i32 - 1) * self.layer_height + NODE_HEIGHT + 40;
        (LEAST_WIDTH.max(self.layout.width + 40), height)
    }

    fn draw<B: DrawingBackend>(&self, sheet: &Sheet<B>) -> Result<(), Error> {
        let task = self.task;
        let dag = self.task.dag();
        let time = |time| (self.show)(time) + &after_time(self.unit);
        let [work, span, period, deadline] =
            [dag.work(), dag.span(), task.period(), task.deadline()].map(time);
        sheet.title(task.name(), 46, TITLE_SIZE)?;
        sheet.title(
            &format!("work {work}, span {span}, period {period}, deadline {deadline}"),
            100,
            SMALL_SIZE,
        )?;
        sheet.title(
            &format!(
                "Each node shows its id over its {}. The longest path is bold.",
                with_unit("WCET", self.unit)
            ),
            140,
            SMALL_SIZE,
        )?;
        if !dag.conditionals().is_empty() {
            let key = format!(
                "A job takes one dashed edge out of each pointed node. The heaviest job has work {}.",
                time(dag.heaviest_job())
            );
            sheet.title(&key, 180, SMALL_SIZE)?;
        }
        let begins: HashSet<_> = dag.conditionals().iter().map(|choice| choice.begin).collect();
        let path = dag.longest_path();
        let marked_edges: HashSet<_> = path.windows(2).map(|pair| (pair[0], pair[1])).collect();
        let marked_nodes: HashSet<_> = path.into_iter().collect();
        for (look, is_marked) in [(PLAIN, false), (ON_LONGEST_PATH, true)] {
            let routes = self
                .layout
                .routes
                .iter()
                .filter(|(edge, _)| marked_edges.contains(edge) == is_marked);
            routes.into_iter().try_for_each(|((from, _), route)| {
                self.draw_edge(sheet, route, look, begins.contains(from))
            })?;
        }
        for (node, (id, wcet)) in dag.nodes().zip(&self.labels) {
            let (border, width, fill) =
                if marked_nodes.contains(&node) { ON_LONGEST_PATH } else { PLAIN };
            let (x, y) = self.centre(node.index());
            for (inset, colour) in [(0, border), (width, fill)] {
                let dx = self.node_width / 2 - inset;
                let dy = NODE_HEIGHT / 2 - inset;
                if begins.contains(&node) {
                    let tip = dx + 16;
                    let side = dx - 10;
                    let outline =
                        [(-tip, 0), (-side, -dy), (side, -dy), (tip, 0), (side, dy), (-side, dy)];
                    sheet.polygon(&outline.map(|(dx, dy)| (x + dx, y + dy)), colour)?;
                } else {
                    sheet.block((x - dx, y - dy), (x + dx, y + dy), colour)?;
                }
            }
            sheet.text(id, (x, y - 16), SMALL_SIZE, HPos::Center, PLAIN.0)?;
            sheet.text(wcet, (x, y + 18), LABEL_SIZE, HPos::Center, INK)?;
        }
        Ok(())
    }
}
