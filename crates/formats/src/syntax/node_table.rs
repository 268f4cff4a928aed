//! A row for each node, in CSV or in YAML. The rows are the steps of DAGs, or else whole tasks.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use dagrta_plumbing::quoted;

use crate::Error;
use crate::syntax::graph::{Graph, Node};
use crate::syntax::limit::Limit;
use crate::vocabulary::{Role, Scope, has_alias, is_one_of, renamed, same_word};

use crate::syntax::value::Attribute;

/// The first of these that a row has is the node's id.
pub(super) const ID: &[&str] =
    &["vertex_id", "node_id", "id", "vertex", "node", "node_name", "vertex_name", "step", "name"];
const TASK: &[&str] =
    &["task_id", "task", "task_name", "dag_id", "dag", "dag_name", "graph_id", "graph"];

pub(super) fn is_id_key(key: &str) -> bool {
    is_one_of(key, ID) || has_alias(key, "id")
}

pub(super) fn is_task_key(key: &str) -> bool {
    is_one_of(key, TASK) || has_alias(key, "task")
}

struct Row<'a> {
    id: String,
    /// Empty if the table has no such column, apart from the id.
    task: String,
    line: usize,
    cells: Vec<Attribute<'a>>,
}

#[derive(Default)]
pub(super) struct NodeTable<'a> {
    rows: Vec<Row<'a>>,
    rows_of_task: HashMap<String, usize>,
    /// Whether the file calls its rows tasks, and not nodes.
    pub lists_tasks: bool,
    /// Whether it has a column for edges, even an empty one.
    pub has_edge_column: bool,
    /// Whether edges stand beside the table.
    pub has_edge_list: bool,
    pub bookkeeping: Vec<Attribute<'a>>,
}

impl<'a> NodeTable<'a> {
    pub(super) fn add_row(
        &mut self,
        mut cells: Vec<Attribute<'a>>,
        line: usize,
    ) -> Result<(), Error> {
        let id = take_first(&mut cells, "id", ID);
        let mut task = take_first(&mut cells, "task", TASK);
        self.lists_tasks |= id.is_none();
        let id = id.or_else(|| std::mem::replace(&mut task, take_first(&mut cells, "task", TASK)));
        let id = id.map_or(self.rows.len().to_string(), |id| id.text().to_owned());
        if id.is_empty() {
            return Err(Error::invalid(
                line,
                "has no name or id, though other rows have one; name it, or remove it if it is a total",
            ));
        }
        // A spreadsheet gives the task of merged cells only once.
        let task = task.as_ref().map(Attribute::text).filter(|task| !task.is_empty());
        let task = task
            .map(str::to_owned)
            .or(self.rows.last().map(|above| above.task.clone()))
            .unwrap_or_default();
        self.has_edge_column = self.has_edge_column
            || cells
                .iter()
                .any(|cell| Scope::Node.role(&cell.key).is_some_and(Role::is_precedence));
        let count = self.rows_of_task.entry(task.clone()).or_default();
        *count += 1;
        Limit::NODES.check(*count, line)?;
        Limit::TASKS.check(self.rows_of_task.len(), line)?;
        self.rows.push(Row { id, task, line, cells });
        Ok(())
    }

    pub(super) fn into_graphs(mut self) -> Result<Vec<Graph<'a>>, Error> {
        let periods: Vec<_> = self.rows.iter().map(Row::period).collect();
        let mut stated = periods.iter().flatten();
        let has_one_period = stated.next().is_none_or(|first| stated.all(|other| other == first));
        let uses_edges = self.rows.iter().any(Row::has_edges);
        let has_no_task_column = self.rows_of_task.len() == 1 && self.rows[0].task.is_empty();
        let each_has_period = periods.iter().all(Option::is_some);
        let is_flat = self.lists_tasks || periods.iter().all(Option::is_none);
        let are_tasks = match self.has_edge_list {
            true => !uses_edges && each_has_period && !has_one_period,
            false => !uses_edges && each_has_period || is_flat && !self.has_edge_column,
        };
        let is_one_piece = has_no_task_column && are_tasks;
        if is_one_piece {
            let mut names = HashSet::new();
            if let Some(again) = self.rows.iter().find(|row| !names.insert(&row.id)) {
                let problem = format!(
                    "the task {} is listed twice; keep only its longest time, or give its steps a column `id`",
                    quoted(&again.id)
                );
                return Err(Error::invalid(again.line, problem));
            }
            self.rows.iter_mut().for_each(|row| row.task = row.id.clone());
        } else if self.rows_of_task.len() == self.rows.len() && uses_edges && has_one_period {
            // Each step is called a task.
            for row in &mut self.rows {
                row.cells.push(Attribute::new("name", std::mem::take(&mut row.task), row.line));
            }
        }
        let mut graphs = Vec::new();
        let mut by_task = HashMap::new();
        for row in self.rows {
            let name = task_name(&row.task);
            let position = *by_task.entry(name.clone()).or_insert(graphs.len());
            if position == graphs.len() {
                let attributes = vec![Attribute::new("name", name, row.line)];
                graphs.push(Graph { line: row.line, attributes, is_one_piece, ..Graph::default() });
                Limit::TASKS.check(graphs.len(), row.line)?;
            }
            row.add_to(&mut graphs[position]);
        }
        if let Some(first) = graphs.first_mut() {
            first.bookkeeping = self.bookkeeping;
        }
        if graphs.len() > 1 {
            let nodes = graphs.iter().flat_map(|graph| &graph.nodes);
            let ids = Rc::new(nodes.map(|node| node.id.to_string()).collect());
            graphs.iter_mut().for_each(|graph| graph.ids_in_table = Some(Rc::clone(&ids)));
        }
        Ok(graphs)
    }
}

impl<'a> Row<'a> {
    fn given(&self) -> impl Iterator<Item = &Attribute<'a>> {
        self.cells.iter().filter(|cell| !cell.value.is_missing())
    }

    fn period(&self) -> Option<String> {
        let is_period = |cell: &&Attribute| {
            matches!(Scope::Graph.role(&cell.key), Some(Role::Period | Role::Rate))
        };
        let text = self.given().find(is_period).filter(|cell| !cell.value.means_none())?.text();
        Some(text.parse::<crate::Decimal>().map_or(text.to_owned(), |number| number.to_string()))
    }

    fn has_edges(&self) -> bool {
        self.given().any(|cell| Scope::Node.role(&cell.key).is_some_and(Role::is_precedence))
    }

    fn add_to(self, graph: &mut Graph<'a>) {
        let Self { id, line, mut cells, .. } = self;
        let is_task_jitter =
            |cell: &Attribute| is_one_of(&cell.key, &["task_jitter", "dag_jitter"]);
        // These describe the task, though every row repeats them.
        let is_of_task = |cell: &mut Attribute| {
            let is_period = Scope::Graph.role(&cell.key) == Some(Role::Period)
                && Scope::Node.role(&cell.key).is_none();
            is_period || is_task_jitter(cell)
        };
        let of_task: Vec<_> = cells.extract_if(.., is_of_task).collect();
        for cell in of_task.into_iter().filter(|cell| !cell.value.is_missing()) {
            match graph.attributes.iter().find(|first| same_word(&first.key, &cell.key)) {
                None => graph.attributes.push(cell),
                Some(first) if first.text() == cell.text() => {}
                Some(_) if Scope::Graph.role(&cell.key) == Some(Role::Period) => {
                    cells.push(Attribute { key: renamed(&cell.key, "period").into(), ..cell });
                }
                Some(_) => graph.attributes.push(cell),
            }
        }
        graph.nodes.push(Node::new(id, line, cells));
    }
}

fn task_name(task: &str) -> String {
    let number = task.strip_suffix(".0").unwrap_or(task);
    if number.parse::<u64>().is_ok() { format!("task_{number}") } else { task.to_owned() }
}

/// A key that the user has given this `meaning` comes before all `names`.
pub(super) fn take_first<'a>(
    cells: &mut Vec<Attribute<'a>>,
    meaning: &str,
    names: &[&str],
) -> Option<Attribute<'a>> {
    let by_name =
        || names.iter().find_map(|name| cells.iter().position(|cell| same_word(&cell.key, name)));
    let position = cells.iter().position(|cell| has_alias(&cell.key, meaning)).or_else(by_name)?;
    Some(cells.remove(position))
}
