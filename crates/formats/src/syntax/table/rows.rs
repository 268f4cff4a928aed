//! The rows of a CSV file, without the padding that spreadsheets add.

use csv::{ReaderBuilder, StringRecord};

use crate::syntax::limit::Limit;
use crate::time::number_in;
use crate::{Error, ErrorKind, Unit};
use dagrta_plumbing::Lines;

pub(super) struct Row {
    pub line: usize,
    /// Trimmed, and the last one is not empty.
    pub cells: Vec<String>,
}

impl Row {
    /// Some programs write their header as a comment.
    pub(super) fn headings(&self) -> impl Iterator<Item = &str> {
        let first = self.cells[0].trim_start_matches(['#', ' ']);
        let headings = std::iter::once(first).chain(self.cells[1..].iter().map(String::as_str));
        headings.take(if Limit::COLUMNS.allows(self.cells.len()) { usize::MAX } else { 0 })
    }

    pub(super) fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(String::as_str).filter(|cell| !cell.is_empty())
    }

    pub(super) fn has_number(&self) -> bool {
        self.cells.iter().any(|cell| number_in(&cell.replace(',', ".")).is_ok())
    }

    pub(super) fn is_comment(&self) -> bool {
        let first = &self.cells[0];
        first == "#" || first.starts_with("# ") || first.starts_with('#') && self.cells.len() == 1
    }
}

/// Skips empty rows, and those that only draw a line.
pub(super) fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Result<Row, Error>> {
    let mut builder = ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true);
    let lines = Lines::new(text);
    let row = move |record: csv::Result<StringRecord>| {
        let record = record
            .map_err(|cause| Error::new(ErrorKind::Syntax, format!("is not valid CSV: {cause}")))?;
        let start = record.position().map_or(0, |position| position.byte() as usize);
        let line = lines.before_last(text[start..].trim_start_matches('\n').len());
        let cells = cells(&record, delimiter);
        // An unclosed quote swallows the rows below it.
        if cells.iter().any(|cell| cell.contains('\n')) && !has_paired_quotes(&text[start..]) {
            return Err(Error::new(ErrorKind::Syntax, "is not valid CSV: a quote is not closed")
                .on_line(line));
        }
        Ok(Row { line, cells })
    };
    let rows = builder.from_reader(text.as_bytes()).into_records().map(row);
    let is_rule = |cell: &str| cell.chars().all(|c| "-–—=:+_ ".contains(c));
    rows.filter(move |row| row.as_ref().map_or(true, |row| !row.filled().all(is_rule)))
}

/// Whether the quote that opens a cell of several lines is closed where a cell ends.
fn has_paired_quotes(rest: &str) -> bool {
    let mut parts = rest.split('"').skip(1);
    while let Some(inside) = parts.next() {
        let Some(after) = parts.next() else { return false };
        if inside.contains('\n') {
            return after.is_empty() || after.starts_with([',', ';', '\t', '|', '\n', ' ']);
        }
    }
    true
}

/// Joins again a list that lacks its quotes, or has a space before them.
fn cells(record: &StringRecord, delimiter: u8) -> Vec<String> {
    let mut cells = Vec::with_capacity(record.len());
    let mut parts = record.iter().map(str::trim);
    while let Some(part) = parts.next() {
        // Between spaces no cell is empty, and a unit belongs to the cell before it.
        let is_unit =
            || part.trim_matches(['(', ')', '[', ']']).parse::<Unit>().is_ok() && part.len() > 1;
        match cells.last_mut() {
            _ if delimiter != b' ' => {}
            _ if part.is_empty() => continue,
            Some(last) if is_unit() => {
                *last = format!("{last} {part}");
                continue;
            }
            _ => {}
        }
        let mut cell = part.to_owned();
        if let Some((_, close)) =
            [('[', ']'), ('"', '"')].into_iter().find(|&(open, _)| part.starts_with(open))
        {
            let mut is_closed = part[1..].contains(close);
            while let Some(more) = (!is_closed).then(|| parts.next()).flatten() {
                cell.push(char::from(delimiter));
                cell += more;
                is_closed = more.contains(close);
            }
        }
        let unquoted =
            cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).map(str::to_owned);
        cells.push(unquoted.unwrap_or(cell));
    }
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}
