//! What there is to tell of a whole input. Each thing is said once, however many nodes or tasks have it.

use std::collections::{BTreeSet, HashMap, HashSet};

use dagrta_words::{Argument, Message, first_few, listed, message, quoted};

use crate::Warning;
use crate::audit::Omission;
use crate::reading::Draft;
use crate::vocabulary::Role;

const MOST_KEYS_SHOWN: usize = 100;

pub(super) fn warnings(drafts: &[Draft], omissions: &[Omission]) -> Vec<Warning> {
    let mut warnings = about_tasks(drafts, |draft| &draft.warnings);
    if let Some(first) = omissions.iter().find(|omission| omission.is_unknown) {
        let keys = described(omissions.iter().filter(|omission| omission.is_unknown), Some(first));
        let what = message![
            format!("unknown keys were ignored: {}; ", first_few(keys, MOST_KEYS_SHOWN, ", ")),
            Argument::Key.with("NAME=MEANING"),
            " reads one, and ",
            Argument::IgnoreKey.with("NAME"),
            " silences it"
        ];
        warnings.push(
            Warning::about_file(&first.path, what)
                .on_topic(&unknown_keys(omissions))
                .without_assumption(),
        );
    }
    warnings
}

/// Those that may make a verdict wrong come first, and last the one that most files need.
pub(super) fn assumptions(
    drafts: &[Draft],
    warnings: &[Warning],
    omissions: &[Omission],
    of_chains: Option<String>,
) -> Vec<String> {
    let of_warnings = warnings.iter().filter(|warning| warning.is_assumption);
    let mut all: Vec<String> = of_warnings.map(|warning| warning.what.to_string()).collect();
    let unknown = unknown_keys(omissions);
    all.extend((!unknown.is_empty()).then(|| format!("the unknown keys do not matter: {unknown}")));
    all.extend(drafts.iter().flat_map(|draft| &draft.machine.assumed).cloned());
    all.extend(
        about_tasks(drafts, |draft| &draft.assumptions).iter().map(|said| said.what.to_string()),
    );
    all.extend(of_chains);
    if drafts.iter().flat_map(|draft| draft.stated(Role::Blocking)).any(|stated| stated.is_on) {
        all.push("`blocking` is time in which lower work of a task's own pool holds it up; a wait for another processor or a device is a `delay`".into());
    }
    let implicit: Vec<_> = drafts
        .iter()
        .filter(|draft| draft.deadlines.is_empty())
        .map(|draft| quoted(&draft.name))
        .collect();
    all.extend(match &implicit[..] {
        [] => None,
        [only] => Some(format!("task {only} has no deadline; D = T was assumed")),
        _ => Some(format!(
            "{} tasks have no deadline ({}); D = T was assumed",
            implicit.len(),
            first_few(implicit.iter().cloned(), 3, ", ")
        )),
    });
    let mut seen = HashSet::new();
    all.retain(|text| seen.insert(text.clone()));
    all
}

pub(super) fn unread(omissions: &[Omission]) -> Vec<String> {
    let in_files = || omissions.iter().filter(|omission| omission.line.is_some());
    let only_file =
        in_files().next().filter(|first| in_files().all(|omission| omission.path == first.path));
    described(omissions.iter(), only_file)
}

fn unknown_keys(omissions: &[Omission]) -> String {
    let keys: BTreeSet<_> = omissions
        .iter()
        .filter(|omission| omission.is_unknown)
        .map(|omission| quoted(&omission.key))
        .collect();
    first_few(keys, MOST_KEYS_SHOWN, ", ")
}

/// Each key once, with its first place. The file of `known` goes without saying.
fn described<'a>(
    omissions: impl Iterator<Item = &'a Omission>,
    known: Option<&Omission>,
) -> Vec<String> {
    let mut seen = HashSet::new();
    let is_new = |omission: &&'a Omission| {
        // Each doubtful text is one of a kind, though all labels have the same key.
        seen.insert((
            &omission.key,
            omission.line.filter(|_| omission.is_text && omission.is_unknown),
        ))
    };
    let describe = |Omission { path, key, line, is_text, hint, .. }: &Omission| {
        let Some(line) = line else { return format!("{} (in the folder)", quoted(key)) };
        let file = if known.is_some_and(|known| known.path == *path) {
            String::new()
        } else {
            format!("{}, ", path.display())
        };
        let hint = hint.as_ref().map(|hint| format!("; {hint}")).unwrap_or_default();
        format!(
            "{}{} ({file}line {line}{hint})",
            if *is_text { "numbers in " } else { "" },
            quoted(key)
        )
    };
    omissions.filter(is_new).map(describe).collect()
}

fn about_tasks(drafts: &[Draft], said_of: fn(&Draft) -> &[Message]) -> Vec<Warning> {
    let mut in_order: Vec<(&Message, Vec<&Draft>)> = Vec::new();
    let mut positions = HashMap::new();
    for draft in drafts {
        for what in said_of(draft) {
            let position = *positions.entry(what.to_string()).or_insert(in_order.len());
            if position == in_order.len() {
                in_order.push((what, Vec::new()));
            }
            let owners = &mut in_order[position].1;
            if owners.last().is_none_or(|last| last.name != draft.name) {
                owners.push(draft);
            }
        }
    }
    let warning = |(what, owners): (&Message, Vec<&Draft>)| {
        let others = listed(owners[1..].iter().map(|draft| format!("task `{}`", draft.name)));
        let others =
            if others.is_empty() { others } else { format!(". The same goes for {others}") };
        let text = message![format!("task `{}` ", owners[0].name), what.clone(), others];
        Warning::about_file(&owners[0].path, text).on_topic(&what.to_string())
    };
    in_order.into_iter().map(warning).collect()
}
