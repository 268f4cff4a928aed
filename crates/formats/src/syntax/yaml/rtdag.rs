//! rtdag: one flat map, in which "task" means node, and the edges are a matrix.

use dagrta_plumbing::quoted;

use super::mapping::list;
use crate::Error;
use crate::syntax::graph::{Edge, End, Graph, Node};
use crate::syntax::limit::Limit;
use crate::syntax::value::{Attribute, Value};
use crate::vocabulary::is_one_of;

pub(super) const WCETS: &[&str] = &["tasks_wcet"];
/// Settings of rtdag's own runs. The reservations are neither WCETs nor deadlines of the DAG.
const BOOKKEEPING: &[&str] = &[
    "tasks_runtime",
    "tasks_rel_deadline",
    "tasks_expected_wcet_ratio",
    "repetitions",
    "max_in_edges",
    "max_out_edges",
];

pub(super) fn graph(mut attributes: Vec<Attribute<'_>>, line: usize) -> Result<Graph<'_>, Error> {
    let mut take = |name: &str| {
        let mut found = attributes.extract_if(.., |attribute| is_one_of(&attribute.key, &[name]));
        match (found.next(), found.next()) {
            (_, Some(again)) => Err(Error::invalid(again.line, format!("`{name}` is given twice"))),
            (only, None) => Ok(only),
        }
    };
    let missing = |name| Error::invalid(line, format!("an rtdag file needs `{name}`"));
    let wcets = take(WCETS[0])?.ok_or_else(|| missing(WCETS[0]))?;
    let matrix = take("adjacency_matrix")?.ok_or_else(|| missing("adjacency_matrix"))?;
    let names = take("tasks_name")?;
    let stated_count = take("n_tasks")?;
    let count = list(&wcets)?.len();
    if let Some(stated) = stated_count.filter(|stated| stated.text().parse() != Ok(count as f64)) {
        let problem =
            format!("`n_tasks` is {}, but `tasks_wcet` has {count} entries", quoted(stated.text()));
        return Err(Error::invalid(stated.line, problem));
    }
    let names = names
        .as_ref()
        .map(|names| one_for_each_node(&names.key, &names.value, count))
        .transpose()?;
    let homes = [take("tasks_affinity")?, take("tasks_type")?];
    let is_bookkeeping =
        |key: &str| is_one_of(key, BOOKKEEPING) || key.starts_with("max_") && key.ends_with("_len");
    let bookkeeping =
        attributes.extract_if(.., |attribute| is_bookkeeping(&attribute.key)).collect();
    let mut graph = Graph { line, attributes, bookkeeping, ..Graph::default() };
    for (position, value) in list(&wcets)?.iter().enumerate() {
        let id =
            names.as_ref().map_or(position.to_string(), |names| names[position].text().to_owned());
        let wcet = Attribute { key: "wcet".into(), line: value.line, value: value.clone() };
        graph.nodes.push(Node::new(id, value.line, vec![wcet]));
    }
    for Attribute { key, value, .. } in homes.iter().flatten() {
        for (node, value) in graph.nodes.iter_mut().zip(one_for_each_node(key, value, count)?) {
            node.attributes.own.push(Attribute {
                key: key.clone(),
                line: value.line,
                value: value.clone(),
            });
        }
    }
    for (from, row) in one_for_each_node(&matrix.key, &matrix.value, count)?.into_iter().enumerate()
    {
        for (to, cell) in one_for_each_node(&matrix.key, row, count)?.into_iter().enumerate() {
            let no_size = |_| {
                Error::invalid(
                    cell.line,
                    format!("`adjacency_matrix` holds sizes in bytes, not {}", quoted(cell.text())),
                )
            };
            if cell.text().parse::<f64>().map_err(no_size)? != 0.0 {
                let from = End::Position(from);
                let to = End::Position(to);
                graph.edges.push(Edge {
                    from,
                    to,
                    line: cell.line,
                    attributes: Default::default(),
                });
            }
        }
        Limit::EDGES.check(graph.edges.len(), row.line)?;
    }
    Ok(graph)
}

fn one_for_each_node<'a, 'b>(
    key: &str,
    list: &'b Value<'a>,
    nodes: usize,
) -> Result<Vec<&'b Value<'a>>, Error> {
    match list.children().collect::<Vec<_>>() {
        items if items.len() == nodes => Ok(items),
        items => {
            let problem =
                format!("{} has a list of {} entries, for {nodes} nodes", quoted(key), items.len());
            Err(Error::invalid(list.line, problem))
        }
    }
}
