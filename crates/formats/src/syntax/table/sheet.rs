//! A sheet as people lay it out: one or more tables, with titles above and notes or totals below.

use dagrta_plumbing::quoted;

use super::columns::Columns;
use super::header::{Kind, Signs, kind_of};
use super::notes::{attributes, comment, is_note};
use super::numbers::NumberStyle;
use super::rows::Row;
use crate::Error;
use crate::syntax::format::Sink;
use crate::syntax::graph::Document;
use crate::syntax::node_table::NodeTable;
use crate::syntax::value::Attribute;
use crate::vocabulary::{Aliases, Line, Role, Scope};

/// Rows under one title. Files that were joined end to end repeat their header, but are one block.
#[derive(Default)]
struct Block {
    notes: Vec<Row>,
    table: NodeTable<'static>,
}

/// `rows` begin with the first header, and `notes` stand above it.
pub(super) fn read(
    notes: Vec<Row>,
    rows: impl Iterator<Item = Result<Row, Error>>,
    style: NumberStyle,
    aliases: &Aliases,
    sink: Sink,
) -> Result<(), Error> {
    let mut blocks = vec![Block { notes, ..Block::default() }];
    let mut columns = None::<Columns>;
    let mut body = Vec::new();
    let mut below = Vec::new();
    for row in rows {
        let row = row?;
        let is_header = columns.is_none()
            || !row.cells.iter().any(|cell| cell.starts_with(|c: char| c.is_ascii_digit()))
                && kind_of(&row, aliases, Signs::Strong) == Some(Kind::NodeTable);
        let block = blocks.len() - 1;
        if is_header {
            if let Some(columns) = &columns {
                columns.add(std::mem::take(&mut body), &mut blocks[block].table, style)?;
            }
            if below.iter().any(|note: &Row| !note.is_comment()) {
                blocks.push(Block::default());
            }
            let block = blocks.len() - 1;
            blocks[block].notes.append(&mut below);
            columns = Some(Columns::new(&row, aliases));
        } else if body.is_empty()
            && columns.as_mut().is_some_and(|columns| columns.take_units(&row))
        {
            continue;
        } else if is_note(&row, body.last(), aliases) {
            below.push(row);
        } else {
            if let Some(lone) =
                below.iter().find(|note| note.cells.len() == 1 && !note.is_comment())
            {
                let problem = format!(
                    "node {} has no WCET; begin a comment with `#`",
                    quoted(&lone.cells[0])
                );
                return Err(Error::invalid(lone.line, problem));
            }
            blocks[block].notes.append(&mut below);
            body.push(row);
        }
    }
    let last = blocks.len() - 1;
    if let Some(columns) = columns {
        columns.add(body, &mut blocks[last].table, style)?;
    }
    // A last row of one word may be a node that lacks its time.
    if let Some(lone) = below.iter().find(|note| {
        note.cells.len() == 1 && !note.is_comment() && !note.cells[0].contains([' ', '=', ':'])
    }) {
        return Err(Error::invalid(
            lone.line,
            format!("node {} has no WCET", quoted(&lone.cells[0])),
        ));
    }
    blocks[last].notes.append(&mut below);
    // What stands above the first table may be meant for the whole sheet.
    let of_first = attributes(&blocks[0].notes, aliases);
    let has_timing = |note: &Attribute| match Scope::File.role(&note.key) {
        Some(Role::Caption) => {
            matches!(Line::read(note.text(), Scope::Graph, aliases), Line::Times(_))
        }
        role => role.is_some_and(Role::is_time),
    };
    for (position, Block { notes, table }) in blocks.into_iter().enumerate() {
        let mut outer = attributes(&notes, aliases);
        let has_own_timing = outer.iter().any(has_timing);
        for first in of_first.iter().filter(|_| position > 0) {
            if !has_timing(first) {
                outer.push(first.clone());
            } else if !has_own_timing {
                outer.push(comment(&format!("{} = {}", first.key, first.text()), first.line));
            }
        }
        sink(Document { outer, graphs: table.into_graphs()? })?;
    }
    Ok(())
}
