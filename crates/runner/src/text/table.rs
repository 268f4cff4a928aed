//! Plain-text tables.

use comfy_table::{CellAlignment, ColumnConstraint, ContentArrangement, Table, presets};

use super::prose::wrapped;
use super::width;

const GAP: u16 = 2;

pub(super) struct Column {
    heading: String,
    cells: Vec<String>,
    is_set_left: bool,
}

impl Column {
    pub(super) fn new(heading: impl Into<String>, cells: impl IntoIterator<Item = String>) -> Self {
        Self { heading: heading.into(), cells: cells.into_iter().collect(), is_set_left: false }
    }

    pub(super) fn set_left(self) -> Self {
        Self { is_set_left: true, ..self }
    }

    fn width(&self) -> usize {
        self.cells.iter().chain([&self.heading]).map(|cell| cell.chars().count()).max().unwrap_or(0)
    }
}

/// Columns that do not fit go into further tables, each with `labels` again.
pub(super) fn tables(labels: &Column, columns: &[Column]) -> String {
    let mut parts = Vec::new();
    let mut rest = columns;
    while !rest.is_empty() {
        let mut used = labels.width();
        let fits = |column: &&Column| {
            used += column.width() + usize::from(GAP);
            used <= width()
        };
        let (fitting, later) = rest.split_at(rest.iter().take_while(fits).count().max(1));
        parts.push(table(&[labels].into_iter().chain(fitting).collect::<Vec<_>>()));
        rest = later;
    }
    parts.join("\n")
}

fn table(columns: &[&Column]) -> String {
    let row = |row: usize| {
        columns.iter().map(move |column| column.cells.get(row).map_or("", String::as_str))
    };
    let mut table = Table::new();
    table.load_style(presets::NOTHING).set_header(columns.iter().map(|column| &column.heading));
    table.add_rows((0..columns[0].cells.len()).map(row));
    for column in table.column_iter_mut() {
        let is_first = column.index == 0;
        column.set_padding((if is_first { 0 } else { GAP }, 0));
        let is_left = is_first || columns[column.index].is_set_left;
        column.set_cell_alignment(if is_left { CellAlignment::Left } else { CellAlignment::Right });
    }
    // Where even one column does not fit beside the labels, text wraps. Numbers never do.
    if columns.iter().map(|column| column.width() + usize::from(GAP)).sum::<usize>()
        > width() + usize::from(GAP)
    {
        table.set_content_arrangement(ContentArrangement::Dynamic).set_width(width() as u16);
        for column in
            table.column_iter_mut().skip(1).filter(|column| !columns[column.index].is_set_left)
        {
            column.set_constraint(ColumnConstraint::ContentWidth);
        }
    }
    table.trim_fmt() + "\n"
}

/// Indented names, each with its text.
pub(crate) fn listing(entries: &[(&str, String)]) -> String {
    let longest = entries.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
    entries.iter().map(|(name, text)| wrapped(&format!("  {name:<longest$}  {text}"))).collect()
}
