//! A DAG with its WCETs, and its longest path marked.

use std::collections::HashSet;

use dagrta_model::Task;
use dagrta_plumbing::shortened;
use plotters::prelude::DrawingBackend;

use crate::boxes::{BOLD, Boxes, PLAIN};
use crate::render::Drawing;
use crate::sheet::{SMALL_SIZE, Sheet, TITLE_SIZE, after_time, with_unit};
use crate::{Error, Position, ShowTime};

/// A DAG with its WCETs, its conditionals, and its longest path marked.
pub struct DagPicture<'a> {
    task: &'a Task,
    show: ShowTime<'a>,
    boxes: Boxes,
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
        let top = if dag.conditionals().is_empty() { 190 } else { 230 };
        Self { task, show, boxes: Boxes::new(dag, labels, top), unit: None }
    }

    /// The same, with the unit of its times.
    #[must_use]
    pub fn in_unit(self, unit: Option<&'a str>) -> Self {
        Self { unit, ..self }
    }
}

impl Drawing for DagPicture<'_> {
    fn size(&self) -> Position {
        self.boxes.size()
    }

    fn draw<B: DrawingBackend>(&self, sheet: &Sheet<B>) -> Result<(), Error> {
        let task = self.task;
        let dag = self.task.dag();
        let time = |time| (self.show)(time) + &after_time(self.unit);
        let [work, span, period, deadline] =
            [dag.work(), dag.span(), task.period(), task.job_deadline()].map(time);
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
        for (look, is_marked) in [(PLAIN, false), (BOLD, true)] {
            let routes = self
                .boxes
                .routes()
                .iter()
                .filter(|(edge, _)| marked_edges.contains(edge) == is_marked);
            routes.into_iter().try_for_each(|((from, _), route)| {
                self.boxes.draw_edge(sheet, route, look, begins.contains(from))
            })?;
        }
        for node in dag.nodes() {
            let look = if marked_nodes.contains(&node) { BOLD } else { PLAIN };
            self.boxes.draw_node(sheet, node.index(), look, begins.contains(&node))?;
        }
        Ok(())
    }
}
