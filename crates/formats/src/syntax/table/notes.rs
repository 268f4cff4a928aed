//! The rows of a sheet that are no part of a table: titles, comments and settings.

use super::rows::Row;
use crate::syntax::value::Attribute;
use crate::time::number_in;
use crate::vocabulary::{Aliases, Layout, Role, Scope, is_figure};

/// The key under which a `#` line is handed on. Its text is never read.
pub(crate) const COMMENT: &str = "comment (as remark)";

/// A comment, a line of text, or a row such as `Deadline,10`.
pub(super) fn is_note(row: &Row, above: Option<&Row>, aliases: &Aliases) -> bool {
    let filled: Vec<&str> = row.filled().collect();
    let is_setting = |key: &str| {
        let key = aliases.renamed(key.trim_end_matches([':', '=']));
        let stands_apart = above.is_some_and(|above| row.line > above.line + 1);
        let is_description = Layout::None.is_harmless(Scope::File, &key) && !row.has_number();
        match Scope::File.role(&key) {
            Some(role) if role.is_time() || role == Role::Unit => key.len() > 1 || stands_apart,
            Some(_) => stands_apart,
            None => {
                is_figure(&key) && (key.len() > 9 || stands_apart) || is_description && stands_apart
            }
        }
    };
    // With a second number, it is a task that happens to have such a name.
    let has_one_value = filled.len() == 2 || filled.len() == 3 && number_in(filled[2]).is_err();
    row.is_comment() || row.cells.len() == 1 || has_one_value && is_setting(filled[0])
}

pub(super) fn comment(text: &str, line: usize) -> Attribute<'static> {
    Attribute::new(COMMENT, text.trim_start_matches('#').to_owned(), line)
}

pub(super) fn attributes(notes: &[Row], aliases: &Aliases) -> Vec<Attribute<'static>> {
    notes.iter().map(|row| attribute(row, aliases)).collect()
}

fn attribute(row: &Row, aliases: &Aliases) -> Attribute<'static> {
    let filled: Vec<&str> = row.filled().collect();
    if row.is_comment() {
        return comment(&filled.join(" "), row.line);
    }
    let key_of = |text: &str| aliases.renamed(text.trim_end_matches([':', '=', ' ']).to_owned());
    let is_switch = |key: &str| Scope::File.role(key).is_some_and(|role| !role.is_time());
    match filled[..] {
        [only] => {
            if let Some((key, value)) = only.split_once([':', '='])
                && is_switch(&key_of(key))
            {
                return Attribute::new(key_of(key), value.to_owned(), row.line);
            }
        }
        // A title with a comma in it has several words before that, and no number after it.
        [key, value, ..]
            if !key.contains(' ') || is_switch(&key_of(key)) || number_in(value).is_ok() =>
        {
            let between = if number_in(value).is_ok() { " " } else { ";" };
            let text = filled[1..].join(between).replace(";non", ",non");
            return Attribute::new(key_of(key), text, row.line);
        }
        _ => {}
    }
    Attribute::new("title", filled.join(" "), row.line)
}
