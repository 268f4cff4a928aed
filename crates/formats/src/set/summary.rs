//! What there is to tell of a whole input. Each thing is said once, however many nodes or tasks have it.

use std::collections::{HashMap, HashSet};

use dagrta_plumbing::{first_few, listed, message, quoted};

use crate::reading::Draft;
use crate::vocabulary::Role;
use crate::{Note, NoteKind};

/// `notes` are those that belong to no draft. The gravest come first.
pub(super) fn notes(drafts: &[Draft], mut notes: Vec<Note>) -> Vec<Note> {
    for draft in drafts {
        let whole =
            draft.notes.iter().filter(|note| note.key.is_some()).chain(&draft.machine.notes);
        notes.extend(whole.map(|note| note.clone().in_file(&draft.path)));
    }
    notes.extend(about_tasks(drafts));
    notes.extend(defaults(drafts).into_iter().map(|text| Note::new(NoteKind::Assumed, text)));
    notes.sort_by_key(|note| note.kind);

    let mut keys = HashSet::new();
    let mut sentences = HashSet::new();
    notes.retain(|note| match note.key() {
        Some(key) => keys.insert(key.to_owned()),
        None => sentences.insert(note.what.to_string()),
    });
    // The only file goes without saying.
    if drafts.iter().all(|draft| draft.path == drafts[0].path) {
        let is_plain =
            |note: &&mut Note| note.key.is_some() && note.path.as_ref() == Some(&drafts[0].path);
        notes.iter_mut().filter(is_plain).for_each(|note| note.path = None);
    }
    notes
}

fn defaults(drafts: &[Draft]) -> Vec<String> {
    let mut all = Vec::new();
    if drafts.iter().flat_map(|draft| draft.stated(Role::Blocking)).any(|stated| stated.is_on) {
        all.push("`blocking` is time in which lower work of a task's own pool holds it up; a wait for another processor or a device is a `delay`".into());
    }
    let implicit = drafts.iter().filter(|draft| draft.deadlines.is_empty());
    all.extend(match &implicit.map(|draft| quoted(&draft.name)).collect::<Vec<_>>()[..] {
        [] => None,
        [only] => Some(format!("task {only} has no deadline; D = T was assumed")),
        names => Some(format!(
            "{} tasks have no deadline ({}); D = T was assumed",
            names.len(),
            first_few(names.iter().cloned(), 3, ", ")
        )),
    });
    all
}

/// One for each thing that is said of tasks, which names them all.
fn about_tasks(drafts: &[Draft]) -> Vec<Note> {
    let mut in_order: Vec<(&Note, Vec<&Draft>)> = Vec::new();
    let mut positions = HashMap::new();
    for draft in drafts {
        for note in draft.notes.iter().filter(|note| note.key.is_none()) {
            let position = *positions.entry(note.what.to_string()).or_insert(in_order.len());
            if position == in_order.len() {
                in_order.push((note, Vec::new()));
            }
            in_order[position].1.push(draft);
        }
    }
    let whole = |(note, owners): (&Note, Vec<&Draft>)| {
        let others = listed(owners[1..].iter().map(|draft| format!("task `{}`", draft.name)));
        let others =
            if others.is_empty() { others } else { format!(". The same goes for {others}") };
        let text = message![format!("task `{}` ", owners[0].name), note.what.clone(), others];
        Note::new(note.kind, text).in_file(&owners[0].path)
    };
    in_order.into_iter().map(whole).collect()
}
