//! A sheet as people lay it out: one or more tables, with titles above and notes or totals below.

use super::numbers::NumberStyle;
use super::rows::Row;
use super::{Kind, kind_of};
use crate::error::quoted;
use crate::graph::Document;
use crate::keys::{Aliases, Prose, Role, Scope, id_list, is_in};
use crate::syntax::Sink;
use crate::syntax::node_table::{NodeTable, is_id_key, is_task_key};
use crate::unit::number_in;
use crate::value::Attribute;
use crate::{Decimal, Error};

const TOTALS: &str = "total totals sum summe gesamt somme Σ";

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
    let (mut columns, mut body, mut below) = (None::<Columns>, Vec::new(), Vec::new());
    for row in rows {
        let row = row?;
        let is_header = columns.is_none()
            || !row.cells.iter().any(|cell| cell.starts_with(|c: char| c.is_ascii_digit()))
                && kind_of(&row, aliases, false) == Some(Kind::NodeTable);
        let block = blocks.len() - 1;
        if is_header {
            if let Some(columns) = &columns {
                columns.add(std::mem::take(&mut body), &mut blocks[block].table, style)?;
            }
            if captions(&below, aliases).iter().any(|caption| caption.key == "title") {
                blocks.push(Block::default());
            }
            let block = blocks.len() - 1;
            blocks[block].notes.append(&mut below);
            columns = Some(Columns::new(&row, aliases));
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
    // The first title may be that of the whole sheet.
    let of_sheet: Vec<_> = blocks[0].notes.iter().map(remark).collect();
    for (position, Block { notes, table }) in blocks.into_iter().enumerate() {
        let mut outer = captions(&notes, aliases);
        if position > 0 {
            outer.extend(of_sheet.iter().cloned());
        }
        sink(Document { outer, graphs: table.into_graphs()? })?;
    }
    Ok(())
}

/// A comment, a line of text, or a row such as `Deadline,10`.
fn is_note(row: &Row, above: Option<&Row>, aliases: &Aliases) -> bool {
    let filled: Vec<&String> = row.cells.iter().filter(|cell| !cell.is_empty()).collect();
    let is_setting = || {
        let role = Scope::Graph.role(&aliases.renamed(filled[0].trim_end_matches([':', '='])));
        let stands_apart = above.is_some_and(|above| row.line > above.line + 1);
        role.is_some_and(|role| role.is_time() || role == Role::Unit)
            && (filled[0].len() > 1 || stands_apart)
            || role.is_some_and(Role::is_of_machine) && stands_apart
    };
    row.is_comment() || row.cells.len() == 1 || filled.len() <= 3 && is_setting()
}

fn text_of(row: &Row) -> String {
    let filled: Vec<&str> =
        row.cells.iter().map(String::as_str).filter(|cell| !cell.is_empty()).collect();
    let is_setting = filled.len() > 1
        && filled[0].starts_with(char::is_alphabetic)
        && number_in(filled[1]).is_ok();
    match is_setting {
        true => format!("{} = {}", filled[0], filled[1..].join(" ")),
        false => filled.join(" "),
    }
}

pub(super) fn remark(row: &Row) -> Attribute<'static> {
    Attribute::new("comment", text_of(row), row.line)
}

/// One title for each run of lines. A comment counts as a title if it states a time.
pub(super) fn captions(notes: &[Row], aliases: &Aliases) -> Vec<Attribute<'static>> {
    let is_remark = |row: &Row| {
        row.is_comment() && Prose::read(&text_of(row), Scope::Graph, aliases).statements.is_empty()
    };
    let mut attributes = Vec::new();
    let is_of_machine = |row: &Row| {
        let role = Scope::Graph.role(row.cells[0].trim_end_matches([':', '=']));
        row.cells.len() > 1 && role.is_some_and(|role| role.is_of_machine() && !role.is_time())
    };
    let is_prose = |row: &Row| !is_remark(row) && !is_of_machine(row);
    for run in notes.chunk_by(|a, b| b.line == a.line + 1 && is_prose(a) && is_prose(b)) {
        match &run[0].cells[..] {
            [key, values @ ..] if is_of_machine(&run[0]) => {
                let text = values
                    .iter()
                    .filter(|cell| !cell.is_empty())
                    .cloned()
                    .collect::<Vec<_>>()
                    .join(";");
                let key = key.trim_end_matches([':', '=']).to_owned();
                attributes.push(Attribute::new(key, text.replace(";non", ",non"), run[0].line));
            }
            _ if is_remark(&run[0]) => attributes.push(remark(&run[0])),
            [key, unit] if run.len() == 1 && Scope::Graph.role(key) == Some(Role::Unit) => {
                attributes.push(Attribute::new(key.clone(), unit.clone(), run[0].line));
            }
            _ => {
                let lines: Vec<_> = run.iter().map(text_of).collect();
                attributes.push(Attribute::new("title", lines.join("\n"), run[0].line));
            }
        }
    }
    attributes
}

struct Columns {
    names: Vec<String>,
    roles: Vec<Option<Role>>,
}

impl Columns {
    fn new(header: &Row, aliases: &Aliases) -> Self {
        let name = |(position, name): (usize, &str)| match position {
            _ if !name.is_empty() && !name.starts_with("Unnamed: ") => aliases.renamed(name).into(),
            // Data frames put their row numbers first.
            0 => "index".to_owned(),
            _ => aliases.renamed(format!("column {}", position + 1)).into(),
        };
        let names: Vec<String> = header.headings().enumerate().map(name).collect();
        let roles =
            names.iter().map(|name| Scope::Node.role(name).or(Scope::Graph.role(name))).collect();
        Self { names, roles }
    }

    fn has(&self, wanted: fn(Role) -> bool) -> Option<usize> {
        self.roles.iter().position(|role| role.is_some_and(wanted))
    }

    fn add(
        &self,
        mut body: Vec<Row>,
        table: &mut NodeTable<'static>,
        style: NumberStyle,
    ) -> Result<(), Error> {
        self.drop_totals(&mut body, style)?;
        self.refuse_row_apart(&body)?;
        let is_column = |row: &Row| row.cells.iter().take(2).any(|id| self.names[1..].contains(id));
        if body.len() > 1 && body.iter().all(is_column) {
            let problem = "has a column for each node, which may be a matrix of precedence; give a column `successors`";
            return Err(Error::invalid(body[0].line, problem));
        }
        table.has_edges |= self.has(Role::is_precedence).is_some();
        body.iter().try_for_each(|row| table.add_row(self.cells(row, style)?, row.line))
    }

    fn cells(&self, row: &Row, style: NumberStyle) -> Result<Vec<Attribute<'static>>, Error> {
        if row.cells.len() > self.names.len() {
            let problem = "has more cells than the header; quote a list or a decimal comma";
            return Err(Error::invalid(row.line, problem));
        }
        let mut cells = Vec::with_capacity(self.names.len());
        for (position, (name, role)) in self.names.iter().zip(&self.roles).enumerate() {
            let cell = row.cells.get(position).map_or("", String::as_str);
            let is_id = is_id_key(name) || is_task_key(name);
            let text = match role {
                Some(role) if role.is_time() => style.read(cell, name, row.line)?,
                None if !is_id => {
                    style.read(cell, name, row.line).unwrap_or_else(|_| cell.to_owned())
                }
                _ => cell.to_owned(),
            };
            if is_id || !text.is_empty() {
                cells.push(Attribute::new(name.clone(), text, row.line));
            }
        }
        Ok(cells)
    }

    /// Whether a row has an edge: its own, or one that another row gives it.
    fn is_linked(&self, row: &Row, body: &[Row]) -> bool {
        let links = |row: &Row| {
            let cells = row.cells.iter().zip(&self.roles);
            let cells = cells.filter(|(_, role)| role.is_some_and(Role::is_precedence));
            cells.flat_map(|(cell, _)| id_list(cell, &|_| false)).collect::<Vec<_>>()
        };
        let ids = row
            .cells
            .iter()
            .zip(&self.names)
            .filter(|(_, name)| is_id_key(name) || is_task_key(name));
        let ids: Vec<&String> = ids.map(|(id, _)| id).collect();
        !links(row).is_empty() || body.iter().flat_map(links).any(|other| ids.contains(&&other))
    }

    /// A last row called "Total" that adds up the others is no node.
    fn drop_totals(&self, body: &mut Vec<Row>, style: NumberStyle) -> Result<(), Error> {
        let (Some((last, others)), Some(column)) = (body.split_last(), self.has(Role::is_wcet))
        else {
            return Ok(());
        };
        let label = last
            .cells
            .iter()
            .find(|cell| !cell.is_empty())
            .map_or("", |cell| cell.trim_end_matches(':'));
        if !is_in(label, TOTALS) || others.len() < 2 || self.is_linked(last, body) {
            return Ok(());
        }
        let number = |row: &Row, column: usize| {
            number_in(&style.read(row.cells.get(column)?, "", row.line).ok()?).ok()
        };
        let is_sum_or_blank = |column: usize| {
            let add =
                |sum: Decimal, row| sum.plus(number(row, column).unwrap_or_default()).shifted(0);
            last.cells.get(column).is_none_or(String::is_empty)
                || number(last, column) == others.iter().try_fold(Decimal::default(), add)
        };
        if is_sum_or_blank(column)
            && self.has(|role| role == Role::Period).is_none_or(is_sum_or_blank)
        {
            body.pop();
        } else if is_in(label, "total totals") {
            let problem = format!(
                "the row {} may be a total, but is not just the sum of the WCETs above; remove or rename it",
                quoted(label)
            );
            return Err(Error::invalid(last.line, problem));
        }
        Ok(())
    }

    /// Below an empty line, a name and a number with no edge may be the deadline that the table lacks.
    fn refuse_row_apart(&self, body: &[Row]) -> Result<(), Error> {
        let Some(first) = (1..body.len()).rfind(|&row| body[row].line > body[row - 1].line + 1)
        else {
            return Ok(());
        };
        let is_pair = |row: &Row| row.cells.iter().filter(|cell| !cell.is_empty()).count() == 2;
        let row = &body[first];
        if self.has(|role| role == Role::Deadline).is_none()
            && self.names.len() > 2
            && body[first..].iter().all(is_pair)
            && !self.is_linked(row, body)
        {
            let problem = format!(
                "{} stands apart from the table, and may be a deadline and no node; give the table a \
                 column `deadline`, or remove the empty line above",
                quoted(&row.cells.join(" "))
            );
            return Err(Error::invalid(row.line, problem));
        }
        Ok(())
    }
}
