//! CSV files: node tables, and the DAG files of the schedule-abstraction tools.

mod numbers;
mod rows;
mod schedule_abstraction;
mod sheet;

use self::numbers::NumberStyle;
use self::rows::{Row, rows};
use super::node_table::{is_id_key, is_task_key};
use super::{Format, Sink};
use crate::error::quoted;
use crate::graph::Document;
use crate::keys::{Aliases, Role, Scope, has_any, is_one_of, may_be_deadline, words};
use crate::{Error, ErrorKind};

pub(super) static FORMAT: Format = Format {
    name: "CSV",
    extensions: &["csv", "tsv"],
    summary: "tables of tasks or nodes, and the schedule-abstraction tools' DAG file",
    recognises: |text| find_table(text, &Aliases::default(), false).is_some(),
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

/// `is_lenient`: a header will do without a WCET, so that the error can name the likely column.
fn kind_of(row: &Row, aliases: &Aliases, is_lenient: bool) -> Option<Kind> {
    let headings = || row.headings().map(|heading| aliases.renamed(heading));
    let has = |names: &[&str]| row.headings().any(|heading| is_one_of(heading, names));
    let has_role = |scope: Scope, wanted: fn(Role) -> bool| {
        headings().any(|heading| scope.role(&heading).is_some_and(wanted))
    };
    if schedule_abstraction::begins_with(row) {
        return Some(Kind::ScheduleAbstraction);
    }
    if has(&["job_id", "jid"]) && has(&["arrival_min", "release_min", "cost_max"])
        || has(&["predecessor_jid"])
    {
        return Some(Kind::JobSet);
    }
    if row.cells.iter().any(|cell| cell.parse::<f64>().is_ok()) {
        return None;
    }
    let signs = [
        headings().any(|heading| is_id_key(&heading) || is_task_key(&heading)),
        has_role(Scope::Graph, |role| role.is_time() || role.is_precedence()),
    ];
    let has_wcet = has_role(Scope::Node, Role::is_wcet);
    (has_wcet && signs.contains(&true) || is_lenient && signs == [true; 2] && row.cells.len() > 2)
        .then_some(Kind::NodeTable)
}

/// The delimiter is the one that yields a header. Also gives the number of rows above that.
fn find_table(text: &str, aliases: &Aliases, is_lenient: bool) -> Option<(u8, usize, Kind)> {
    DELIMITERS.into_iter().find_map(|delimiter| {
        let mut first_rows =
            rows(text, delimiter).map_while(Result::ok).take(HEADER_ROWS).enumerate();
        first_rows
            .find_map(|(above, row)| Some((delimiter, above, kind_of(&row, aliases, is_lenient)?)))
    })
}

fn read(text: &str, aliases: &Aliases, sink: Sink) -> Result<(), Error> {
    let table = find_table(text, aliases, false).or_else(|| find_table(text, aliases, true));
    let (delimiter, above, kind) = table.ok_or_else(|| not_a_task_set(text))?;
    let mut rows = rows(text, delimiter);
    let notes: Vec<Row> = rows.by_ref().take(above).collect::<Result<_, _>>()?;
    let style = NumberStyle::of(text, delimiter, aliases);
    match kind {
        Kind::JobSet => Err(job_set(above + 1)),
        Kind::ScheduleAbstraction => {
            let (graphs, comments) = schedule_abstraction::graphs(rows, style)?;
            let mut outer = sheet::captions(&notes, aliases);
            outer.extend(comments.iter().map(sheet::remark));
            sink(Document { outer, graphs })
        }
        Kind::NodeTable => sheet::read(notes, rows, style, aliases, sink),
    }
}

/// A table that only describes results may be skipped. One with edges or deadlines may not.
fn not_a_task_set(text: &str) -> Error {
    let first_rows = || {
        DELIMITERS
            .into_iter()
            .flat_map(|delimiter| rows(text, delimiter).map_while(Result::ok).take(5))
    };
    let is_suspect = |heading: &&str| {
        has_any(&words(heading), "from source src")
            || heading.len() > 1
                && Scope::Node
                    .role(heading)
                    .is_some_and(|role| role.is_precedence() || role == Role::Wcet)
            || Scope::Graph.role(heading) == Some(Role::Deadline)
                && may_be_deadline(Scope::Graph, heading)
    };
    let problem = "is no table of tasks: it needs a header with `wcet` and `id` or `task` (--key NAME=wcet reads another column as such), or rows that begin with `T` and `V`";
    match first_rows().find_map(|row| row.headings().find(is_suspect).map(quoted)) {
        Some(heading) => {
            Error::new(ErrorKind::Invalid, format!("has a column {heading}, but {problem}"))
        }
        None => Error::new(ErrorKind::OtherKind, problem),
    }
}
