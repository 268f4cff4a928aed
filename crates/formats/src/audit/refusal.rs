//! What a refusal for a missing time adds: the keys that may hold it.

use std::collections::HashSet;

use dagrta_plumbing::{Argument, first_few, message, quoted, shortened};

use crate::Error;
use crate::syntax::graph::Document;
use crate::vocabulary::{Role, Scope, aliased};

const MOST_KEYS_LISTED: usize = 30;

/// Lists each key that is not read, with one of its values. Only the user can tell which is the time.
pub(crate) fn with_unread_keys(error: Error, document: &Document) -> Error {
    let mut all: Vec<_> = document.outer.iter().map(|attribute| (Scope::File, attribute)).collect();
    for graph in &document.graphs {
        all.extend(graph.attributes.iter().map(|attribute| (Scope::Graph, attribute)));
        let of_nodes = graph.nodes.iter().flat_map(|node| node.attributes.all());
        all.extend(of_nodes.map(|attribute| (Scope::Node, attribute)));
    }
    // The values of the line at fault say the most.
    all.sort_by_key(|(_, attribute)| Some(attribute.line) != error.line());
    let mut seen = HashSet::new();
    all.retain(|(scope, attribute)| {
        scope.role(&attribute.key).is_none_or(|role| matches!(role, Role::Caption | Role::Rate))
            && aliased(&attribute.key).is_none()
            && !attribute.text().is_empty()
            && seen.insert(&attribute.key)
    });
    if all.is_empty() {
        return error;
    }
    let rows = all.iter().map(|(_, attribute)| {
        format!("{}: {}", quoted(&attribute.key), shortened(attribute.text(), 40))
    });
    error.then(message![
        format!("\nThese were not read as times:\n  {}\n", first_few(rows, MOST_KEYS_LISTED, "\n  ")),
        Argument::Key.with("NAME=MEANING"),
        " reads a key as wcet, period, rate or deadline. A label is read where a whole line states times, such as `C=3`."
    ])
}
