//! CSV files: node tables, and the DAG files of the schedule-abstraction tools.

mod columns;
mod header;
mod notes;
mod numbers;
mod rows;
mod schedule_abstraction;
mod sheet;
use dagrta_plumbing::quoted;

use self::header::{Kind, Signs, kind_of};
pub(crate) use self::notes::COMMENT;
use self::numbers::NumberStyle;
use self::rows::{Row, rows};
use super::format::{Format, Sink};
use super::graph::{Document, job_set};
use crate::time::number_in;
use crate::vocabulary::Layout;
use crate::vocabulary::{Aliases, Role, Scope};
use crate::{Error, ErrorKind};

pub(super) static FORMAT: Format = Format {
    name: "CSV",
    extensions: &["csv", "tsv"],
    summary: "tables of tasks or nodes, and the schedule-abstraction tools' DAG file",
    layout: Layout::None,
    recognises: |text| find_table(text, &Aliases::default(), Signs::Strong).is_some(),
    read,
};

const DELIMITERS: [u8; 5] = *b",;\t| ";
/// Rows in which a header is looked for, below any titles.
const HEADER_ROWS: usize = 50;

/// The delimiter is the one that yields a header. Also gives the number of rows above that.
fn find_table(text: &str, aliases: &Aliases, signs: Signs) -> Option<(u8, usize, Kind)> {
    DELIMITERS.into_iter().find_map(|delimiter| {
        let first: Vec<Row> =
            rows(text, delimiter).map_while(Result::ok).take(HEADER_ROWS + 1).collect();
        (0..first.len().min(HEADER_ROWS)).find_map(|above| {
            let kind = kind_of(&first[above], aliases, signs)?;
            // Any sentence has spaces, and any row has cells, so those need numbers below them.
            let has_numbers = || {
                first.get(above + 1).is_some_and(|next| next.cells.len() > 1 && next.has_number())
            };
            let is_prose =
                || first[above].cells.iter().any(|cell| cell.contains([',', ';', ':', '=']));
            let is_doubtful = delimiter == b' ' || signs == Signs::Any;
            (!is_doubtful || kind == Kind::NodeTable && has_numbers() && !is_prose())
                .then_some((delimiter, above, kind))
        })
    })
}

fn read(text: &str, aliases: &Aliases, sink: Sink) -> Result<(), Error> {
    if find_table(text, aliases, Signs::Strong).is_none() {
        refuse_tasks_in_columns(text)?;
    }
    let found = |signs| Some((signs, find_table(text, aliases, signs)?));
    let (signs, (delimiter, above, kind)) = [Signs::Strong, Signs::WithoutWcet, Signs::Any].into_iter().find_map(found).ok_or_else(|| {
        let problem = "is no table of tasks: it needs a header such as `task,wcet,period` above a row of numbers";
        Error::new(ErrorKind::OtherKind, problem)
    })?;
    let mut rows = rows(text, delimiter);
    let notes: Vec<Row> = rows.by_ref().take(above).collect::<Result<_, _>>()?;
    let style = NumberStyle::of(text, delimiter, aliases);
    match kind {
        Kind::JobSet => Err(job_set(above + 1)),
        Kind::ScheduleAbstraction => {
            let (graphs, comments) = schedule_abstraction::graphs(rows, style)?;
            let mut outer = notes::attributes(&notes, aliases);
            outer.extend(comments);
            sink(Document { outer, graphs })
        }
        Kind::NodeTable => {
            sheet::read(notes, rows, style, aliases, sink).map_err(|error| match signs {
                Signs::Any if error.kind() != ErrorKind::Limit => {
                    error.of_kind(ErrorKind::OtherKind)
                }
                _ => error,
            })
        }
    }
}

fn first_rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    rows(text, delimiter).map_while(Result::ok).take(12)
}

fn refuse_tasks_in_columns(text: &str) -> Result<(), Error> {
    for delimiter in DELIMITERS {
        let is_key = |row: &Row| Scope::Node.role(&row.cells[0]).is_some_and(Role::is_wcet);
        let is_all_numbers = |row: &Row| {
            row.cells.len() > 1
                && row.cells[1..].iter().all(|cell| number_in(&cell.replace(',', ".")).is_ok())
        };
        let has_periods = first_rows(text, delimiter).any(|row| {
            Scope::Graph.role(&row.cells[0]).is_some_and(Role::is_time) && is_all_numbers(&row)
        });
        if let Some(row) = first_rows(text, delimiter)
            .find(|row| has_periods && is_key(row) && is_all_numbers(row))
        {
            let problem = format!(
                "has {} as a row, and so a column for each task; transpose it, to have a row for each",
                quoted(&row.cells[0])
            );
            return Err(Error::invalid(row.line, problem));
        }
    }
    Ok(())
}
