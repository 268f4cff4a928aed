//! Refusals that a user can act on: what was found, what is missing, and a likely way out.

use std::collections::HashSet;
use std::path::Path;

use dagrta_words::{quoted, shortened};

use super::evidence::{Evidence, Suspect};
use super::rule::{Judged, Severity};
use super::words::{Name, Softening};
use crate::reading::{Draft, Form, Owner, Unread};
use crate::syntax::graph::Document;
use crate::syntax::value::Attribute;
use crate::time::Amount;
use crate::vocabulary::{Meaning, Role, Scope, aliased, id_list, is_timing_word, same_word};
use crate::{Decimal, Error, ErrorKind};

const MOST_KEYS_LISTED: usize = 30;

/// The refusal of the suspect that is likeliest to be what it seems.
pub(super) fn likeliest(all: &[Judged], evidence: &Evidence) -> Option<Error> {
    // Of several numbers that could be the period, take one that is named like it, or else the largest.
    let likelihood = |judged: &&Judged| {
        let name = Name::new(judged.unread.owner.scope(), &judged.culprit.key);
        let is_named =
            name.may_be_period() || name.may_be_wcet() || name.may_be_deadline() || name.is("p");
        (judged.severity, is_named, number_in(judged.culprit))
    };
    let errors = all.iter().filter(|judged| judged.severity > Severity::Warning);
    let &Judged { severity: Severity::Error(suspect), unread, culprit, .. } =
        errors.rev().max_by_key(likelihood)?
    else {
        return None;
    };
    let Unread { owner, form, .. } = unread;
    let Attribute { key, line, value } = culprit;
    let name = Name::new(owner.scope(), key);
    let (what, meaning) = match suspect {
        Suspect::Deadline if name.is("p") => ("a deadline or a priority", Some(Meaning::Priority)),
        Suspect::Deadline => ("a deadline", Some(Meaning::Deadline)),
        Suspect::Period => ("the period", Some(Meaning::Period)),
        Suspect::Rate => ("a rate", Some(Meaning::Rate)),
        Suspect::Wcet => ("a longer WCET", Some(Meaning::Wcet)),
        Suspect::Copies => ("a count of copies", Some(Meaning::Copies)),
        Suspect::Pool => ("a pool", Some(Meaning::Pool)),
        Suspect::Precedence => ("precedence", Some(direction(unread, evidence))),
        Suspect::Unit => ("a unit", None),
        Suspect::Preemption => ("a slip for `name`, `processors` or `preemptive`", None),
        Suspect::Slip(_) => ("a slip", None),
    };
    let hint = hint(*owner, key)
        .filter(|_| !name.is("p"))
        .map(|hint| format!(" ({hint})"))
        .unwrap_or_default();
    let is_text = matches!(form, Form::Caption(_)) || name.is_remark();
    let problem = match form {
        _ if is_text => {
            format!("the {} {owner}, {}, may hold {what}", quoted(key), quoted(value.text()))
        }
        Form::OfPool => format!("{} of a pool may be {what}", quoted(key)),
        _ => format!("unknown key {} {owner}{hint} may be {what}", quoted(key)),
    };
    // In `{ after: a, b }` YAML sees one predecessor, and a key `b`.
    let remedy = if value.is_missing() {
        "write a list in brackets, as in `[a, b]`"
    } else {
        "give it a known key"
    };
    let can_be_renamed = !is_text && !value.is_missing() && std::ptr::eq(culprit, unread.attribute);
    let error = Error::invalid(*line, format!("{problem}, but was not read; {remedy}"));
    Some(
        error
            .or_ignore(key)
            .with_likely(meaning.filter(|_| can_be_renamed).map(|meaning| meaning.given_to(key))),
    )
}

pub(super) fn hint(owner: Owner, key: &str) -> Option<String> {
    if same_word(key, "p") {
        return Some("it may be a priority or a processor".into());
    }
    let meant = owner.scope().meant(key).filter(|meant| !same_word(meant, key))?;
    let is_other_word = Name::new(owner.scope(), key).softening() != Softening::None;
    (!is_other_word).then(|| format!("did you mean `{meant}`?"))
}

/// Files mostly list a node after its predecessors.
fn direction(unread: &Unread, evidence: &Evidence) -> Meaning {
    let (Owner::Node(_, own), Some(read)) = (unread.owner, evidence.graph) else {
        return Meaning::Edges;
    };
    let mut named = None;
    unread.attribute.value.each_scalar("", &mut |_, text| {
        let ids = id_list(text, &|id| evidence.is_id(id));
        named = named.or(ids.iter().find_map(|id| read.ids.find(id)));
    });
    let place_in_file =
        |node: usize| read.ids.sorted_position.iter().position(|&sorted| sorted == node);
    let is_later = named.is_some_and(|other| place_in_file(other) > place_in_file(own));
    if is_later { Meaning::Successors } else { Meaning::Predecessors }
}

fn number_in(attribute: &Attribute) -> Option<Decimal> {
    let value = attribute.value.children().next().unwrap_or(&attribute.value);
    Amount::parse(value.text(), None).map(|amount| amount.number)
}

/// Adds the document's keys, each with a value and how it is read. For a missing WCET, it adds the likeliest key.
pub(crate) fn with_inventory(error: Error, document: &Document) -> Error {
    let mut all: Vec<(Scope, &Attribute)> =
        document.outer.iter().map(|attribute| (Scope::File, attribute)).collect();
    let mut taken = Vec::new();
    for graph in &document.graphs {
        taken.extend(
            graph.taken.iter().map(|(attribute, role)| (attribute, format!("read as {role}"))),
        );
        // A table's task gets its `name` from a column, or from its number.
        let is_in_file = |attribute: &&Attribute| {
            attribute.key != "name" || !graph.is_one_piece && document.graphs[0].taken.is_empty()
        };
        all.extend(
            graph.attributes.iter().filter(is_in_file).map(|attribute| (Scope::Graph, attribute)),
        );
        all.extend(
            graph
                .nodes
                .iter()
                .flat_map(|node| node.attributes.all())
                .map(|attribute| (Scope::Node, attribute)),
        );
        all.extend(
            graph
                .edges
                .iter()
                .take(1)
                .flat_map(|edge| edge.attributes.all())
                .map(|attribute| (Scope::Edge, attribute)),
        );
    }
    // The values of the line at fault say the most.
    all.sort_by_key(|(_, attribute)| Some(attribute.line) != error.line());
    let mut seen = HashSet::new();
    all.retain(|(_, attribute)| !attribute.text().is_empty() && seen.insert(&attribute.key));

    let wcet = error.lacks.and_then(|meaning| Some(meaning.given_to(likeliest_wcet(&all)?)));
    let how = |scope: Scope, key: &str| {
        scope.role(key).map_or("not read".into(), |role| format!("read as {}", role.noun()))
    };
    let rows = taken
        .into_iter()
        .chain(all.iter().map(|&(scope, attribute)| (attribute, how(scope, &attribute.key))));
    let as_written = |key: &str| quoted(aliased(key).map_or(key, |(name, _)| name));
    let rows: Vec<_> = rows
        .map(|(attribute, how)| (as_written(&attribute.key), shortened(attribute.text(), 20), how))
        .collect();
    let shown = &rows[..rows.len().min(MOST_KEYS_LISTED)];
    let key_width = shown.iter().map(|(key, ..)| key.chars().count()).max().unwrap_or(0);
    let value_width = shown.iter().map(|(_, value, _)| value.chars().count()).max().unwrap_or(0);
    let mut text: String = shown
        .iter()
        .map(|(key, value, how)| format!("\n  {key:key_width$}  {value:value_width$}  {how}"))
        .collect();
    if rows.len() > shown.len() {
        text += &format!("\n  … ({} more)", rows.len() - shown.len());
    }
    let error = if text.is_empty() {
        error
    } else {
        error.with_details(format!("\nThe file has these keys:{text}").into())
    };
    if wcet.is_some() { error.with_likely(wcet) } else { error }
}

/// One that is named like a WCET, or else the smallest number.
fn likeliest_wcet<'a>(keys: &[(Scope, &'a Attribute)]) -> Option<&'a str> {
    let candidates = keys
        .iter()
        .filter(|(scope, attribute)| *scope == Scope::Node && scope.role(&attribute.key).is_none());
    let unlikelihood = |(_, attribute): &(Scope, &'a Attribute)| {
        let name = Name::new(Scope::Node, &attribute.key);
        let is_slip = Scope::Node.meant(&attribute.key).and_then(|meant| Scope::Node.role(meant))
            == Some(Role::Wcet);
        let is_other =
            name.softening() != Softening::None || name.may_be_period() || name.may_be_deadline();
        let number = number_in(attribute).filter(|_| !is_other || name.may_be_wcet())?;
        Some(((!is_slip, !name.may_be_wcet(), !name.is_cost(), number), &*attribute.key))
    };
    candidates.filter_map(unlikelihood).min().map(|(_, key)| key)
}

/// A file that a folder's reader skips may hold the edges or the times that its tasks lack.
pub(crate) fn refuse_skipped_file(path: &Path, text: &str, drafts: &[Draft]) -> Result<(), Error> {
    let lines = || {
        text.lines().map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '.'))
    };
    let words: HashSet<&str> = lines().flatten().collect();
    let [name, stem] =
        [path.file_name(), path.file_stem()].map(|part| part.unwrap_or_default().to_string_lossy());
    let has_number = words.iter().any(|word| word.starts_with(|c: char| c.is_ascii_digit()));
    let speaks_of_timing = words.iter().copied().chain([&*stem]).any(is_timing_word);
    for draft in drafts {
        let lacks_time = draft.gaps.lacks_deadline || draft.gaps.lacks_period;
        let joins_nodes = || {
            let ids: HashSet<&str> = draft.ids.iter().map(String::as_str).collect();
            lines().any(|line| line.filter(|word| ids.contains(word)).count() > 1)
        };
        let what = match () {
            _ if lacks_time && has_number && (speaks_of_timing || words.contains(&*draft.name)) => {
                "the deadline or the period"
            }
            _ if draft.gaps.has_loose_node && joins_nodes() => "edges",
            _ => continue,
        };
        let problem = format!(
            "is no task-set file, but may hold {what} that task {} lacks; move that into the task's file",
            quoted(&draft.name)
        );
        return Err(Error::new(ErrorKind::Invalid, problem).or_ignore(&name).in_file(path));
    }
    Ok(())
}
