//! A row for each node, in CSV or in YAML. A task column splits the rows into DAGs.

use std::collections::HashMap;
use std::rc::Rc;

use crate::Error;
use crate::error::quoted;
use crate::graph::{Graph, Node};
use crate::keys::{Role, Scope, is_one_of, same_key};
use crate::limit::Limit;
use crate::value::Attribute;

/// The first of these that a row has is the node's id.
pub(super) const ID: &[&str] =
    &["vertex_id", "node_id", "id", "vertex", "node", "node_name", "vertex_name", "name"];
pub(super) const TASK: &[&str] =
    &["task_id", "task", "task_name", "dag_id", "dag", "dag_name", "graph_id", "graph"];

#[derive(Default)]
pub(super) struct NodeTable<'a> {
    graphs: Vec<Graph<'a>>,
    by_task: HashMap<String, usize>,
    /// A spreadsheet gives the task of merged cells only once.
    current: usize,
}

impl<'a> NodeTable<'a> {
    pub(super) fn add_row(
        &mut self,
        mut cells: Vec<Attribute<'a>>,
        line: usize,
    ) -> Result<(), Error> {
        let id = take_first(&mut cells, ID).or_else(|| take_first(&mut cells, TASK));
        let Some(id) = id.filter(|id| !id.text().is_empty()) else {
            return Err(Error::invalid(
                line,
                "each row needs the node's `id`, `name` or `Vertex ID`",
            ));
        };
        let task = take_first(&mut cells, TASK);
        let task = task.as_ref().map_or("", Attribute::text);
        if !task.is_empty() || self.graphs.is_empty() {
            self.select(task, line)?;
        }
        let graph = &mut self.graphs[self.current];
        // These describe the task, though every row repeats them.
        let is_of_task = |cell: &mut Attribute| {
            let is_period = Scope::Graph.role(&cell.key) == Some(Role::Period)
                && Scope::Node.role(&cell.key).is_none();
            is_period || is_one_of(&cell.key, &["priority", "task_priority"])
        };
        for cell in cells
            .extract_if(.., is_of_task)
            .filter(|cell| !cell.value.is_missing())
            .collect::<Vec<_>>()
        {
            match graph.attributes.iter().find(|first| same_key(&first.key, &cell.key)) {
                None => graph.attributes.push(cell),
                Some(first) if first.text() == cell.text() => {}
                Some(_) if Scope::Graph.role(&cell.key) == Some(Role::Period) => {
                    cells.push(Attribute { key: "period".into(), ..cell });
                }
                Some(first) if graph.warnings.is_empty() => graph.warnings.push(format!(
                    "has nodes that differ in {}; the first gave the task's, and nodes run in any order",
                    quoted(&first.key)
                )),
                Some(_) => {}
            }
        }
        graph.nodes.push(Node { id: id.text().to_owned().into(), line, attributes: cells.into() });
        Limit::NODES.check(graph.nodes.len(), line)
    }

    fn select(&mut self, task: &str, line: usize) -> Result<(), Error> {
        let number = task.strip_suffix(".0").unwrap_or(task);
        let name =
            if number.parse::<u64>().is_ok() { format!("task_{number}") } else { task.to_owned() };
        self.current = *self.by_task.entry(name).or_insert_with_key(|name| {
            let attributes = vec![Attribute::new("name", name.clone(), line)];
            self.graphs.push(Graph { line, attributes, ..Graph::default() });
            self.graphs.len() - 1
        });
        Limit::TASKS.check(self.graphs.len(), line)
    }

    pub(super) fn into_graphs(mut self) -> Vec<Graph<'a>> {
        if self.graphs.len() > 1 {
            let nodes = self.graphs.iter().flat_map(|graph| &graph.nodes);
            let ids = Rc::new(nodes.map(|node| node.id.to_string()).collect());
            self.graphs.iter_mut().for_each(|graph| graph.ids_in_table = Some(Rc::clone(&ids)));
        }
        self.graphs
    }
}

fn take_first<'a>(cells: &mut Vec<Attribute<'a>>, names: &[&str]) -> Option<Attribute<'a>> {
    let position =
        names.iter().find_map(|name| cells.iter().position(|cell| same_key(&cell.key, name)))?;
    Some(cells.remove(position))
}
