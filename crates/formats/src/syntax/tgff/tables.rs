//! The time of each node type: the largest valid one in any table.

use std::borrow::Cow;
use std::collections::HashMap;
use std::rc::Rc;

use dagrta_plumbing::quoted;

use super::blocks::Block;
use crate::syntax::graph::Shared;
use crate::syntax::limit::Limit;
use crate::syntax::value::Attribute;
use crate::vocabulary::{Aliases, Role, Scope, is_one_of};
use crate::{Decimal, Error};

pub(super) struct LargestTime<'a> {
    time: Decimal,
    /// The row that has it.
    pub columns: Shared<'a>,
    /// Whether another row gives the type a different time.
    pub has_others: bool,
}

pub(super) struct Times<'a> {
    by_type: HashMap<&'a str, LargestTime<'a>>,
    /// The first line of each table that stands under no header of times.
    pub unread_lines: Vec<Attribute<'a>>,
    pub tables_with_times: Vec<String>,
}

impl<'a> Times<'a> {
    pub(super) fn new(tables: &[&Block<'a>], aliases: &Aliases) -> Result<Self, Error> {
        let mut times = Self {
            by_type: HashMap::new(),
            unread_lines: Vec::new(),
            tables_with_times: Vec::new(),
        };
        for table in tables {
            let mut header = None;
            for line in &table.lines {
                let cells: Vec<&str> = line.text.split_whitespace().collect();
                match &header {
                    _ if cells.is_empty() => {
                        header = Header::in_comment(line.comment, aliases).or(header)
                    }
                    Some(header) => times.add_row(header, &cells, line.number)?,
                    None if times
                        .unread_lines
                        .last()
                        .is_some_and(|last| last.key == table.name) => {}
                    None => times.unread_lines.push(Attribute::new(
                        table.name.clone(),
                        line.text,
                        line.number,
                    )),
                }
            }
            times.tables_with_times.extend(header.map(|_| table.name.clone()));
        }
        Ok(times)
    }

    fn add_row(
        &mut self,
        header: &Header<'a>,
        cells: &[&'a str],
        line: usize,
    ) -> Result<(), Error> {
        Limit::SHARED_ATTRIBUTES.check(cells.len(), line)?;
        if cells.len() != header.names.len() {
            let problem = format!(
                "has {} values under the columns {}",
                cells.len(),
                quoted(&header.names.join(" "))
            );
            return Err(Error::invalid(line, problem));
        }
        let row = || header.names.iter().cloned().zip(cells.iter().copied());
        if row().any(|(name, cell)| is_one_of(&name, &["valid"]) && cell.parse() == Ok(0.0)) {
            return Ok(());
        }
        let name = &header.names[header.time];
        let text = cells[header.time];
        let time = text.parse().map_err(|cause| {
            Error::invalid(line, format!("{} {cause}: {}", quoted(name), quoted(text)))
        })?;
        let others = row().filter(|(name, _)| !is_one_of(name, &["type", "valid"]));
        let columns = others
            .map(|(name, cell)| Rc::new(Attribute::new(name, cell, line)))
            .collect::<Shared>();
        let largest = self.by_type.entry(cells[header.kind]).or_insert(LargestTime {
            time,
            columns: columns.clone(),
            has_others: false,
        });
        largest.has_others |= time != largest.time;
        if time > largest.time {
            largest.time = time;
            largest.columns = columns;
        }
        Ok(())
    }

    pub(super) fn of(&self, kind: &str, line: usize) -> Result<&LargestTime<'a>, Error> {
        self.by_type.get(kind).ok_or_else(|| {
            let problem = format!(
                "type {} has no valid time in any table with the columns `# type … exec_time`",
                quoted(kind)
            );
            Error::invalid(line, problem)
        })
    }
}

/// Only a comment names a table's columns.
struct Header<'a> {
    names: Vec<Cow<'a, str>>,
    kind: usize,
    time: usize,
}

impl<'a> Header<'a> {
    fn in_comment(comment: &'a str, aliases: &Aliases) -> Option<Self> {
        let names = comment.trim_start_matches('#').split_whitespace();
        let names: Vec<_> = names.map(|name| aliases.renamed(name)).collect();
        let kind = names.iter().position(|name| is_one_of(name, &["type"]))?;
        let time =
            names.iter().position(|name| Scope::Node.role(name).is_some_and(Role::is_wcet))?;
        Some(Self { names, kind, time })
    }
}
