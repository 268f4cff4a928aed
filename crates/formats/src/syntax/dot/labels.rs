//! DAG-scheduling's use of DOT, which keeps times in labels and in a node that is no vertex.

use super::is_wcet;
use crate::fields::is_one_of;
use crate::graph::{Attribute, Node};
use crate::{Decimal, NumberError};

fn find<'a, 'b>(node: &'b Node<'a>, key: &str) -> Option<&'b Attribute<'a>> {
    node.attributes.iter().find(|attribute| is_one_of(&attribute.key, &[key]))
}

/// Reads `label="57"`, or the saved `label="57(3, p:1)"`, where no attribute gives the WCET.
pub(super) fn read_wcet(node: &mut Node) {
    if node.attributes.iter().any(is_wcet) {
        return;
    }
    let Some(label) = find(node, "label").cloned() else { return };
    let (wcet, details) = label.value.split_once('(').unwrap_or((&label.value, ""));
    if wcet.parse::<Decimal>() == Err(NumberError::Malformed) {
        return;
    }
    let is_branch = find(node, "shape").is_some_and(|shape| is_one_of(&shape.value, &["diamond"]));
    let mut add = |key, value: &str| {
        node.attributes.push(Attribute::new(key, value.to_owned(), label.line));
    };
    add("wcet", wcet);
    // The tool also saves `p:0` for a node that is not pinned.
    match details.split_once("p:").map(|(_, core)| core.trim_matches([' ', ')'])) {
        None | Some("0") => {}
        Some(core) => add("p", core),
    }
    if is_branch {
        add("node_type", "v_ent");
    }
}

/// The graph's attributes, if the node is `i [D=…, T=…]` or the saved `i [label="D=… T=…"]`.
pub(super) fn header<'a>(node: &Node<'a>) -> Option<Vec<Attribute<'a>>> {
    if node.attributes.iter().any(is_wcet) {
        return None;
    }
    let mut attributes = node.attributes.clone();
    if let Some(label) = find(node, "label") {
        let spaced = label.value.replace("\\n", " ").replace(", ", " ").replace('=', " = ");
        let words: Vec<&str> = spaced.split_whitespace().collect();
        let mut rest = &words[..];
        while let [key, "=", after @ ..] = rest {
            // A value runs up to the next key, so that `D=1 000` is refused and not cut short.
            let next = after.iter().position(|&word| word == "=");
            let (value, later) =
                after.split_at(next.map_or(after.len(), |at| at.saturating_sub(1)));
            attributes.push(Attribute::new(key.to_string(), value.join(" "), label.line));
            rest = later;
        }
    }
    let has_times = attributes.iter().any(|attribute| is_one_of(&attribute.key, &["d", "t"]));
    has_times.then_some(attributes)
}
