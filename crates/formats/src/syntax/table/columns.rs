//! The columns of one table, and the rows under them.

use dagrta_plumbing::quoted;

use super::notes::comment;
use super::numbers::NumberStyle;
use super::rows::Row;
use crate::syntax::node_table::{NodeTable, is_id_key, is_task_key};
use crate::syntax::value::{Attribute, means_missing};
use crate::time::{number_in, rate_unit};
use crate::vocabulary::{Aliases, Role, Scope, aliased, counts_ticks, id_list, is_in, renamed};
use crate::{Decimal, Error, Unit};

const TOTALS: &str = "total totals sum summe gesamt somme Σ";

pub(super) struct Columns {
    names: Vec<String>,
    roles: Vec<Option<Role>>,
}

impl Columns {
    pub(super) fn new(header: &Row, aliases: &Aliases) -> Self {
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

    /// Whether the row has units and no numbers. They then become part of the columns' names.
    pub(super) fn take_units(&mut self, row: &Row) -> bool {
        let unit = |column: usize| {
            row.cells.get(column).map_or("", |cell| cell.trim_matches(['(', ')', '[', ']']))
        };
        let is_unit = |unit: &str| {
            unit.parse::<Unit>().is_ok()
                || rate_unit(unit).is_some()
                || counts_ticks(&format!("in {unit}"))
        };
        let is_time = |column: &usize| self.roles[*column].is_some_and(Role::is_time);
        let columns: Vec<usize> =
            (0..self.names.len()).filter(|&column| is_unit(unit(column))).collect();
        let times_have_units = (0..self.names.len())
            .filter(is_time)
            .all(|column| columns.contains(&column) || unit(column).is_empty());
        if row.has_number() || !columns.iter().any(is_time) || !times_have_units {
            return false;
        }
        for column in columns.into_iter().filter(is_time).collect::<Vec<usize>>() {
            let name: &mut String = &mut self.names[column];
            let own_unit =
                [Scope::Node, Scope::Graph].iter().find_map(|scope| scope.meaning(name)?.1);
            if own_unit.is_some() && own_unit == unit(column).parse().ok() {
                continue;
            }
            *name = match aliased(name) {
                Some((own, meaning)) => renamed(&format!("{own} ({})", unit(column)), meaning),
                None => format!("{name} ({})", unit(column)),
            };
        }
        true
    }

    fn is_id(&self, column: usize) -> bool {
        is_id_key(&self.names[column]) || is_task_key(&self.names[column])
    }

    fn has(&self, wanted: fn(Role) -> bool) -> Option<usize> {
        self.roles.iter().position(|role| role.is_some_and(wanted))
    }

    pub(super) fn add(
        &self,
        mut body: Vec<Row>,
        table: &mut NodeTable<'static>,
        style: NumberStyle,
    ) -> Result<(), Error> {
        while let Some(row) = self.take_totals(&mut body, style)? {
            table.bookkeeping.push(Attribute::new("row of totals", "", row.line));
        }
        self.refuse_row_apart(&body)?;
        let is_column = |row: &Row| row.cells.iter().take(2).any(|id| self.names[1..].contains(id));
        if body.len() > 1 && body.iter().all(is_column) {
            let problem = "has a column for each node, which may be a matrix of precedence; give a column `successors`";
            return Err(Error::invalid(body[0].line, problem));
        }
        table.has_edge_column |= self.has(Role::is_precedence).is_some();
        // A column of names that nobody filled in is no column of ids.
        let is_used = |column| {
            body.iter()
                .any(|row| row.cells.get(column).is_some_and(|cell: &String| !cell.is_empty()))
        };
        let ids: Vec<usize> =
            (0..self.names.len()).filter(|&column| self.is_id(column) && is_used(column)).collect();
        for mut row in body {
            let line = row.line;
            let remark = self.take_remark(&mut row, style);
            let mut cells = self.cells(row, &ids, style)?;
            cells.extend(remark.map(|text| comment(&text, line)));
            table.add_row(cells, line)?;
        }
        Ok(())
    }

    /// What follows a `#` at the end of the row.
    fn take_remark(&self, row: &mut Row, style: NumberStyle) -> Option<String> {
        let start = |(column, cell): (usize, &String)| {
            let (value, _) = cell.split_once('#')?;
            let is_read = self.roles.get(column).is_some_and(|role| {
                role.is_some_and(|role| role.is_time() || role.is_precedence())
            });
            let is_last = column + 1 >= self.names.len().min(row.cells.len());
            let follows_value = value.ends_with(' ') && (is_read || number_in(value).is_ok());
            let stands_alone = value.is_empty()
                && (column >= self.names.len() || style.delimiter == b' ' && column > 0);
            (is_last && follows_value || stands_alone).then_some((column, value.len()))
        };
        let (column, at) = row.cells.iter().enumerate().find_map(start)?;
        let rest = row.cells.split_off(column).join(" ");
        row.cells.extend(Some(rest[..at].trim().to_owned()).filter(|value| !value.is_empty()));
        Some(rest[at..].to_owned())
    }

    /// Cells of the columns `ids` are kept even if they are empty.
    fn cells(
        &self,
        mut row: Row,
        ids: &[usize],
        style: NumberStyle,
    ) -> Result<Vec<Attribute<'static>>, Error> {
        let count = self.names.len();
        if style.delimiter == b' ' {
            // Spaces show no empty cell. Only a last column of edges may have none, or several.
            let ends_in_edges = self.roles[count - 1].is_some_and(Role::is_precedence);
            if ends_in_edges && row.cells.len() + 1 >= count {
                let edges = row.cells.split_off(count - 1).join(" ");
                row.cells.push(edges);
            } else if row.cells.len() != count {
                let problem = "does not have one cell for each heading; use a comma as the separator, or `-` for no value";
                return Err(Error::invalid(row.line, problem));
            }
        }
        if row.cells.len() > count {
            return Err(Error::invalid(
                row.line,
                "has more cells than the header; quote a list or a decimal comma",
            ));
        }
        let mut cells = Vec::with_capacity(count);
        for (column, (name, role)) in self.names.iter().zip(&self.roles).enumerate() {
            let cell = row.cells.get(column).map_or("", String::as_str);
            let is_id = ids.contains(&column);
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

    /// A last row is no node if it adds up the named rows above, and is called "Total" or has no name.
    fn take_totals(&self, body: &mut Vec<Row>, style: NumberStyle) -> Result<Option<Row>, Error> {
        let is_blank =
            |row: &Row, column: usize| row.cells.get(column).is_none_or(|cell| means_missing(cell));
        let label =
            |row: &Row| row.filled().next().unwrap_or_default().trim_end_matches(':').to_owned();
        let ids: Vec<_> = (0..self.names.len()).filter(|&column| self.is_id(column)).collect();
        let is_unnamed =
            |row: &Row| !ids.is_empty() && ids.iter().all(|&column| is_blank(row, column));
        let may_be_total = |row: &&Row| is_in(&label(row), TOTALS) || is_unnamed(row);
        let others = &body[..body.len() - body.iter().rev().take_while(may_be_total).count()];
        let Some(last) = body[others.len()..].last() else { return Ok(None) };
        let label = &label(last);
        if others.len() < 2 || self.is_linked(last, body) {
            return Ok(None);
        }
        let number = |row: &Row, column: usize| {
            number_in(&style.read(row.cells.get(column)?, "", row.line).ok()?).ok()
        };
        let is_sum_or_blank = |column: usize| {
            let add =
                |sum: Decimal, row| sum.plus(number(row, column).unwrap_or_default()).shifted(0);
            is_blank(last, column)
                || number(last, column) == others.iter().try_fold(Decimal::default(), add)
        };
        if (0..self.names.len())
            .filter(|&column| self.roles[column].is_some_and(Role::is_time))
            .all(is_sum_or_blank)
        {
            return Ok(body.pop());
        }
        if is_in(label, "total totals") {
            let problem = format!(
                "the row {} may be a total, but is not just the sum of the times above; remove or rename it",
                quoted(label)
            );
            return Err(Error::invalid(last.line, problem));
        }
        Ok(None)
    }

    /// Below an empty line, a name and a number with no edge may be the deadline that the table lacks.
    fn refuse_row_apart(&self, body: &[Row]) -> Result<(), Error> {
        let Some(first) = (1..body.len()).rfind(|&row| body[row].line > body[row - 1].line + 1)
        else {
            return Ok(());
        };
        let is_pair = |row: &Row| row.filled().count() == 2;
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
