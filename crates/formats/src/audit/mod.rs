//! The third stage: what was not read is dismissed, harmless, or else open.

mod refusal;

use dagrta_plumbing::quoted;

pub(crate) use self::refusal::with_unread_keys;
use crate::reading::{Form, Unread};
use crate::syntax::value::{Attribute, Value};
use crate::vocabulary::{Aliases, Layout, Role, Scope, as_written, same_word};
use crate::{Note, NoteKind};

pub(crate) fn audit(unread: &Unread, layout: Layout, aliases: &Aliases) -> Note {
    let Attribute { key, line, value } = unread.attribute;
    let note = |kind, what: &str| Note::unread(kind, as_written(key), Some(*line), what);
    let is_harmless = match &unread.form {
        Form::Key => layout.is_harmless(unread.scope, key) && !holds_timing(value),
        Form::Bookkeeping => true,
        Form::Text(_) | Form::Unfit(_) | Form::Overridden => false,
    };
    if aliases.dismisses(key) || matches!(unread.form, Form::Overridden) {
        return note(NoteKind::Dismissed, "");
    } else if is_harmless {
        return note(NoteKind::Harmless, "");
    }
    let why = match &unread.form {
        Form::Text(line) => format!("has text that may state a time: {}", quoted(line)),
        Form::Unfit(why) => (*why).into(),
        _ => why_unread(unread.scope, key, value),
    };
    note(NoteKind::Open, &format!(" {why}"))
}

/// Whether times or edges lie below a harmless key. Single letters are coordinates there; Gephi gives each shape a depth `d`.
fn holds_timing(value: &Value) -> bool {
    let is_timing = |entry: &Attribute| {
        let mut roles =
            [Scope::Node, Scope::Graph].into_iter().filter_map(|scope| scope.role(&entry.key));
        entry.key.len() > 1
            && roles.any(|role| role.is_time() || role.is_precedence() || role.bears_on_schedule())
    };
    value.entries().iter().any(is_timing) || value.children().any(holds_timing)
}

fn why_unread(scope: Scope, key: &str, value: &Value) -> String {
    match scope.role(key) {
        Some(Role::Suspension) => {
            "is not covered, nor safe as more work; split the node, and give the edge between its parts a `delay`".into()
        }
        Some(_) => format!("has a value that the model cannot hold: {}", quoted(value.text())),
        None if key.contains(char::REPLACEMENT_CHARACTER) => "is garbled; save the file as UTF-8".into(),
        None if same_word(key, "unknown_locks") => "says that the original had locks that were not read".into(),
        None => match scope.meant(key) {
            Some(meant) => format!("is not a known key (did you mean `{meant}`?)"),
            None => "is not a known key there".into(),
        },
    }
}
