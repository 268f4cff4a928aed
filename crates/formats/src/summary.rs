//! The warnings of a whole input. Each thing is said once, however many nodes or tasks have it.

use std::collections::{HashMap, HashSet};

use crate::Warning;
use crate::draft::Draft;
use crate::error::{listed, listed_up_to, quoted};

const MOST_KEYS_SHOWN: usize = 100;

pub(crate) fn warnings(drafts: &[&Draft]) -> Vec<Warning> {
    about_tasks(drafts, |draft| &draft.warnings).chain(unknown_keys(drafts)).collect()
}

pub(crate) fn assumptions(drafts: &[&Draft]) -> Vec<String> {
    about_tasks(drafts, |draft| &draft.assumptions).map(|said| said.what().to_owned()).collect()
}

fn about_tasks(
    drafts: &[&Draft],
    said_of: fn(&Draft) -> &[String],
) -> impl Iterator<Item = Warning> {
    let mut in_order: Vec<(&str, Vec<&Draft>)> = Vec::new();
    let mut positions = HashMap::new();
    for &draft in drafts {
        for what in said_of(draft) {
            let position = *positions.entry(what).or_insert(in_order.len());
            if position == in_order.len() {
                in_order.push((what, Vec::new()));
            }
            let owners = &mut in_order[position].1;
            if owners.last().is_none_or(|last| last.name != draft.name) {
                owners.push(draft);
            }
        }
    }
    in_order.into_iter().map(|(what, owners)| {
        let others = listed(owners[1..].iter().map(|draft| format!("task `{}`", draft.name)), ", ");
        let others =
            if others.is_empty() { others } else { format!(". The same goes for {others}") };
        Warning::about_file(&owners[0].path, format!("task `{}` {what}{others}", owners[0].name))
            .on_topic(what)
    })
}

fn unknown_keys(drafts: &[&Draft]) -> Option<Warning> {
    let first = drafts.iter().find(|draft| !draft.unknown_keys.is_empty())?;
    let mut seen = HashSet::new();
    let all = drafts
        .iter()
        .flat_map(|draft| draft.unknown_keys.iter().map(move |unknown| (draft, unknown)));
    let keys = all
        .filter(|(_, unknown)| seen.insert((&unknown.key, unknown.is_text.then_some(unknown.line))))
        .map(|(draft, unknown)| {
            let file = if draft.path == first.path {
                String::new()
            } else {
                format!("{}, ", draft.path.display())
            };
            let hint =
                unknown.meant.map(|meant| format!("; did you mean `{meant}`?")).unwrap_or_default();
            let part = if unknown.is_text { "numbers in " } else { "" };
            format!("{part}{} ({file}line {}{hint})", quoted(&unknown.key), unknown.line)
        });
    let keys = listed_up_to(MOST_KEYS_SHOWN, keys, ", ");
    let mut names: Vec<&str> = seen.into_iter().map(|(key, _)| key.as_ref()).collect();
    names.sort_unstable();
    names.dedup();
    let what = format!(
        "unknown keys were ignored: {keys}; --key NAME=MEANING reads one, and --ignore-key NAME silences it"
    );
    Some(Warning::about_file(&first.path, what).on_topic(&names.join(" ")))
}
