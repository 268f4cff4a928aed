//! CSV files: node tables, and the DAG files of the schedule-abstraction tools.

mod numbers;
mod rows;
mod schedule_abstraction;

use self::numbers::NumberStyle;
use self::rows::{Row, rows};
use super::node_table::{ID, NodeTable, TASK};
use super::{Format, Sink};
use crate::error::quoted;
use crate::graph::Document;
use crate::keys::{Role, Scope, is_one_of, may_be_deadline};
use crate::value::Attribute;
use crate::{Error, ErrorKind};

pub(super) static FORMAT: Format = Format {
    name: "CSV",
    extensions: &["csv", "tsv"],
    summary: "node tables, and the schedule-abstraction tools' DAG file",
    recognises: |text| find_table(text).is_some(),
    read,
};

const DELIMITERS: [u8; 4] = *b",;\t|";
/// Rows in which a header is looked for, below any titles.
const HEADER_ROWS: usize = 50;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    NodeTable,
    ScheduleAbstraction,
    JobSet,
}

pub(super) fn job_set(line: usize) -> Error {
    let problem = "is a job set, which has absolute deadlines and no periods; give the DAG task \
                   set that it was made from";
    Error::invalid(line, problem)
}

fn kind_of(row: &Row) -> Option<Kind> {
    let has = |names: &[&str]| row.headings().any(|heading| is_one_of(heading, names));
    let has_role = |wanted: fn(Role) -> bool| {
        row.headings().any(|heading| Scope::Node.role(heading).is_some_and(wanted))
    };
    let has_wcet = || has_role(|role| matches!(role, Role::Wcet | Role::OtherWcet));
    if schedule_abstraction::begins_with(row) {
        Some(Kind::ScheduleAbstraction)
    } else if has(&["job_id", "jid"]) && has(&["arrival_min", "release_min", "cost_max"])
        || has(&["predecessor_jid"])
    {
        Some(Kind::JobSet)
    } else {
        (has_wcet() && (has(ID) || has(TASK) && has_role(Role::is_precedence)))
            .then_some(Kind::NodeTable)
    }
}

/// The delimiter is the one that yields a header. Also gives the number of rows above that.
fn find_table(text: &str) -> Option<(u8, usize, Kind)> {
    DELIMITERS.into_iter().find_map(|delimiter| {
        let mut first_rows =
            rows(text, delimiter).map_while(Result::ok).take(HEADER_ROWS).enumerate();
        first_rows.find_map(|(above, row)| Some((delimiter, above, kind_of(&row)?)))
    })
}

fn read(text: &str, sink: Sink) -> Result<(), Error> {
    let (delimiter, above, kind) = find_table(text).ok_or_else(|| not_a_task_set(text))?;
    let mut rows = rows(text, delimiter);
    let titles: Vec<Row> = rows.by_ref().take(above).collect::<Result<_, _>>()?;
    let title = titles.iter().map(|row| row.cells.join(" ")).collect::<Vec<_>>().join("\n");
    let style = NumberStyle::of(text, delimiter);
    let graphs = match kind {
        Kind::JobSet => return Err(job_set(above + 1)),
        Kind::ScheduleAbstraction => schedule_abstraction::graphs(rows, style)?,
        Kind::NodeTable => node_table(rows, style)?.into_graphs(),
    };
    sink(Document { outer: vec![Attribute::new("title", title, 1)], graphs })
}

fn node_table(
    mut rows: impl Iterator<Item = Result<Row, Error>>,
    style: NumberStyle,
) -> Result<NodeTable<'static>, Error> {
    let mut table = NodeTable::default();
    let Some(header) = rows.next().transpose()? else { return Ok(table) };
    let mut columns: Vec<String> = header.headings().map(str::to_owned).collect();
    for (position, name) in columns.iter_mut().enumerate() {
        if name.is_empty() || name.starts_with("Unnamed: ") {
            // Data frames put their row numbers first.
            *name = if position == 0 { "index".into() } else { format!("column {}", position + 1) };
        }
    }
    let roles: Vec<_> =
        columns.iter().map(|name| Scope::Node.role(name).or(Scope::Graph.role(name))).collect();
    for row in rows {
        let row = row?;
        // Files that were joined end to end repeat their header.
        if row.cells == header.cells || row.is_comment() {
            continue;
        }
        if row.cells.len() > columns.len() {
            let problem = "has more cells than the header; quote a list or a decimal comma";
            return Err(Error::invalid(row.line, problem));
        }
        let mut cells = Vec::with_capacity(columns.len());
        for (position, (name, role)) in columns.iter().zip(&roles).enumerate() {
            let cell = row.cells.get(position).map_or("", String::as_str);
            let is_id = is_one_of(name, ID) || is_one_of(name, TASK);
            let text = match role {
                Some(role) if role.is_time() => style.read(cell, name, row.line)?,
                None if !is_id => {
                    style.read(cell, name, row.line).unwrap_or_else(|_| cell.to_owned())
                }
                _ => cell.to_owned(),
            };
            cells.extend(
                (is_id || !text.is_empty()).then(|| Attribute::new(name.clone(), text, row.line)),
            );
        }
        table.add_row(cells, row.line)?;
    }
    Ok(table)
}

/// A table that only describes results may be skipped. One with edges or deadlines may not.
fn not_a_task_set(text: &str) -> Error {
    let first_rows = || {
        DELIMITERS
            .into_iter()
            .flat_map(|delimiter| rows(text, delimiter).map_while(Result::ok).take(5))
    };
    let is_suspect = |heading: &&str| {
        is_one_of(heading, &["from", "source", "src"])
            || heading.len() > 1
                && Scope::Node
                    .role(heading)
                    .is_some_and(|role| role.is_precedence() || role == Role::Wcet)
            || Scope::Graph.role(heading) == Some(Role::Deadline)
                && may_be_deadline(Scope::Graph, heading)
    };
    let problem = "is no table of tasks: it needs a header with `id` and `wcet`, or rows that begin with `T` and `V`";
    match first_rows().find_map(|row| row.headings().find(is_suspect).map(quoted)) {
        Some(heading) => {
            Error::new(ErrorKind::Invalid, format!("has a column {heading}, but {problem}"))
        }
        None => Error::new(ErrorKind::OtherKind, problem),
    }
}
