//! DAG-scheduling's use of DOT, which keeps times in labels and in a node that is no vertex.

use super::attributes::find;
use crate::syntax::graph::Shared;
use crate::syntax::value::Attribute;
use crate::time::{number_in, split_rate};
use crate::vocabulary::{Aliases, Line, Role, Scope, is_one_of, without_markup};
use crate::{Decimal, NumberError, Unit};

/// In DOT an empty value means that the attribute is not set.
pub(super) fn has_wcet(attributes: &Shared) -> bool {
    attributes.iter().any(|attribute| {
        !attribute.value.is_missing() && Scope::Node.role(&attribute.key).is_some_and(Role::is_wcet)
    })
}

fn split(label: &str) -> (&str, &str) {
    label.split_once('(').unwrap_or((label, ""))
}

pub(super) fn number_in_label(label: &str) -> Option<(Decimal, Option<Unit>)> {
    let (number, unit) = Unit::split(split(label).0);
    Some((number.parse().ok()?, unit))
}

/// What `label="57"`, or the saved `label="57(3, p:1)"`, says. The WCET comes first.
pub(super) fn read<'a>(attributes: &Shared<'a>, id: &str) -> Vec<Attribute<'a>> {
    let Some(label) = find(attributes, "label") else { return Vec::new() };
    let (wcet, details) = split(label.text());
    let first_detail = details.split([',', ')']).next().unwrap_or_default().trim();
    let is_saved =
        first_detail.parse::<u64>().is_ok() && (first_detail == id || details.contains("p:"));
    // In `1 (C=3)` the first number only counts the node.
    let has_second_number = !is_saved && details.contains(|c: char| c.is_ascii_digit());
    if has_second_number || number_in(wcet) == Err(NumberError::Malformed) {
        return Vec::new();
    }
    let mut found = vec![Attribute::new("label (as wcet)", wcet.to_owned(), label.line)];
    if is_saved {
        // All of it has been read.
        found.push(Attribute::new("label", wcet.to_owned(), label.line));
    }
    // The tool also saves `p:0` for a node that is not pinned.
    let core = details
        .split_once("p:")
        .map(|(_, core)| core.trim_matches([' ', ')']))
        .filter(|&core| core != "0");
    found.extend(core.map(|core| Attribute::new("p", core.to_owned(), label.line)));
    // Only in the saved form is a shape more than looks.
    let shape = find(attributes, "shape").map(|shape| shape.text().to_ascii_lowercase());
    let mark = match (shape.as_deref(), is_saved) {
        (Some("diamond"), true) => Some("v_ent"),
        (Some("box"), true) => Some("v_ext"),
        (Some("diamond"), false) => Some("diamond"),
        _ => None,
    };
    found.extend(mark.map(|mark| Attribute::new("node_type", mark, label.line)));
    found
}

/// The graph's attributes, if the node is `i [D=…, T=…]` or the saved `i [label="D=… T=…"]`.
pub(super) fn header<'a>(stated: &Shared<'a>, aliases: &Aliases) -> Option<Vec<Attribute<'a>>> {
    let is_timing = |key: &str| is_one_of(key, &["d", "t"]);
    let has_times = stated.iter().any(|attribute| is_timing(&attribute.key))
        || keys_in(find(stated, "label")?, aliases).iter().any(|key| is_timing(key));
    has_times.then(|| stated.iter().map(|attribute| Attribute::clone(attribute)).collect())
}

/// Those of the times that a label states. A lone rate has the key `rate`.
pub(super) fn keys_in(label: &Attribute, aliases: &Aliases) -> Vec<String> {
    let mut keys = Vec::new();
    for line in without_markup(label.text()).lines() {
        if let Line::Times(stated) = Line::read(line, Scope::Graph, aliases) {
            let rate = |value: &str| split_rate(value).map(|_| "rate".into());
            keys.extend(stated.into_iter().filter_map(|time| time.key.or(rate(&time.value))));
        }
    }
    keys
}
