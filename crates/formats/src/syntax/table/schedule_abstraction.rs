//! The DAG files of the schedule-abstraction tools. The first field is the kind of row:
//!
//! ```text
//! T, task, period, deadline[, priority]
//! V, task, vertex, earliest release, latest release, BCET, WCET[, processor type], predecessor, …
//! R, kinds of processor          M, cores of one kind
//! ```

use std::collections::HashMap;

use dagrta_plumbing::quoted;

use super::notes::comment;
use super::numbers::NumberStyle;
use super::rows::Row;
use crate::Error;
use crate::syntax::graph::{Edge, Graph, Node};
use crate::syntax::limit::Limit;
use crate::syntax::value::Attribute;
use crate::time::number_in;

const VERTEX_FIELDS: usize = 7;

fn kind(row: &Row) -> String {
    row.cells[0].to_ascii_uppercase()
}

pub(super) fn begins_with(row: &Row) -> bool {
    let is_number = |column: usize| {
        row.cells.get(column).is_some_and(|cell| number_in(&cell.replace(',', "")).is_ok())
    };
    match kind(row).as_str() {
        "T" => is_number(2) && is_number(3),
        "V" => is_number(VERTEX_FIELDS - 1),
        "R" => row.cells.len() == 2 && is_number(1),
        _ => false,
    }
}

#[derive(Default)]
struct Tasks {
    graphs: Vec<Graph<'static>>,
    by_id: HashMap<String, usize>,
    /// Each task's `V` rows.
    vertices: Vec<Vec<Row>>,
}

impl Tasks {
    fn position_of(&mut self, row: &Row) -> Result<usize, Error> {
        let position = *self.by_id.entry(row.cells[1].clone()).or_insert(self.graphs.len());
        if position == self.graphs.len() {
            self.graphs.push(Graph { line: row.line, ..Graph::default() });
            self.vertices.push(Vec::new());
        }
        Limit::TASKS.check(self.graphs.len(), row.line).map(|()| position)
    }

    fn add_task(&mut self, row: &Row, style: NumberStyle) -> Result<(), Error> {
        let position = self.position_of(row)?;
        let attributes = &mut self.graphs[position].attributes;
        if !attributes.is_empty() {
            return Err(Error::invalid(
                row.line,
                format!("task {} has a second `T` row", quoted(&row.cells[1])),
            ));
        }
        attributes.push(Attribute::new("name", format!("task_{}", row.cells[1]), row.line));
        for (key, cell) in ["period", "deadline", "priority"].into_iter().zip(&row.cells[2..]) {
            attributes.push(Attribute::new(key, style.read(cell, key, row.line)?, row.line));
        }
        Ok(())
    }
}

/// Also gives what stands outside the tasks.
pub(super) fn graphs(
    rows: impl Iterator<Item = Result<Row, Error>>,
    style: NumberStyle,
) -> Result<(Vec<Graph<'static>>, Vec<Attribute<'static>>), Error> {
    let mut tasks = Tasks::default();
    let mut processor_kinds = None;
    let mut outer = Vec::new();
    let mut sizes = Vec::new();
    for row in rows {
        let row = row?;
        let refuse = |problem: &str| Err(Error::invalid(row.line, problem));
        let filled = row.cells.iter().take_while(|cell| !cell.is_empty()).count();
        match kind(&row).as_str() {
            "T" if filled >= 4 && row.cells.len() <= 5 => tasks.add_task(&row, style)?,
            "T" => {
                return refuse("a `T` row has a task, a period, a deadline and at most a priority");
            }
            "V" if filled >= VERTEX_FIELDS => {
                let position = tasks.position_of(&row)?;
                let line = row.line;
                tasks.vertices[position].push(row);
                Limit::NODES.check(tasks.vertices[position].len(), line)?;
            }
            "V" => {
                return refuse(
                    "a `V` row has a task, a vertex, two release times, a BCET and a WCET",
                );
            }
            "R" => processor_kinds = row.cells.get(1).cloned(),
            "M" => sizes.push(Attribute::new(
                "M",
                row.cells.get(1).cloned().unwrap_or_default(),
                row.line,
            )),
            other if other.starts_with('#') => outer.push(comment(&row.cells.join(" "), row.line)),
            _ => {
                return refuse(&format!(
                    "a row begins with `T`, `V`, `R`, `M` or `#`, not {}",
                    quoted(&row.cells[0])
                ));
            }
        }
    }
    // Without a type, the row of a source has only seven fields.
    let has_extra_field = |row: &Row| row.filled().count() > VERTEX_FIELDS;
    let has_types =
        processor_kinds.is_some() && tasks.vertices.iter().flatten().all(has_extra_field);
    let types_matter = has_types && processor_kinds.as_deref() != Some("1");
    for (graph, rows) in tasks.graphs.iter_mut().zip(tasks.vertices) {
        if graph.attributes.is_empty() {
            return Err(Error::invalid(
                graph.line,
                format!("task {} has no `T` row", quoted(&rows[0].cells[1])),
            ));
        }

        graph.bookkeeping.extend(rows.first().map(|row| Attribute::new("BCET", "", row.line)));
        for Row { line, cells } in rows {
            let time = |key, column: usize| {
                Ok(Attribute::new(key, style.read(&cells[column], key, line)?, line))
            };
            let times = [time("earliest release", 3), time("latest release", 4), time("WCET", 6)];
            let mut attributes = times.into_iter().collect::<Result<Vec<_>, Error>>()?;
            // The latest release is read as jitter, which covers any earlier one.
            if number_in(attributes[0].text()).ok() <= number_in(attributes[1].text()).ok() {
                attributes.remove(0);
            }
            let mut rest = cells[VERTEX_FIELDS..].iter().filter(|cell| !cell.is_empty());
            let kind = has_types.then(|| rest.next()).flatten().filter(|_| types_matter);
            attributes
                .extend(kind.map(|kind| Attribute::new("processor type", kind.clone(), line)));
            graph
                .edges
                .extend(rest.map(|before| Edge::between(before.clone(), cells[2].clone(), line)));
            Limit::EDGES.check(graph.edges.len(), line)?;
            graph.nodes.push(Node::new(cells[2].clone(), line, attributes));
        }
    }
    // The sizes of several kinds of processor name no pools, so their types are open until flags declare some.
    match (sizes.len(), tasks.graphs.first_mut()) {
        (1, _) => outer.push(Attribute { key: "processors".into(), ..sizes.remove(0) }),
        (_, Some(first)) => first.bookkeeping.append(&mut sizes),
        _ => {}
    }
    Ok((tasks.graphs, outer))
}
