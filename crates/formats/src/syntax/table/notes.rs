//! The rows of a sheet that are no part of a table: titles, comments and settings.

use super::rows::Row;
use crate::syntax::value::Attribute;
use crate::time::number_in;
use crate::vocabulary::{Aliases, Prose, Role, Scope};

/// A comment, a line of text, or a row such as `Deadline,10`.
pub(super) fn is_note(row: &Row, above: Option<&Row>, aliases: &Aliases) -> bool {
    let filled: Vec<&str> = row.filled().collect();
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
    let filled: Vec<&str> = row.filled().collect();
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
            [key, ..] if is_of_machine(&run[0]) => {
                let text = run[0].filled().skip(1).collect::<Vec<_>>().join(";");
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
