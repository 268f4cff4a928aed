//! Nodes that only a mistyped id seems to have made. Under a default WCET, DOT accepts any id.

use std::collections::HashMap;

use dagrta_words::{listed, quoted};

use super::labels::has_wcet;
use super::statements::DotNode;
use crate::syntax::graph::{Edge, End};

/// Pairs of ids that are compared in one graph.
const BUDGET: usize = 200_000;

pub(super) fn warning(nodes: &[DotNode], edges: &[Edge], degrees: &[usize]) -> Option<String> {
    let suspects: Vec<usize> = (0..nodes.len())
        .filter(|&node| nodes[node].stated.is_none() && has_wcet(&nodes[node].defaults))
        .collect();
    if suspects.is_empty() {
        return None;
    }
    // Ids that differ in their digits are a series, and no mistakes.
    let digits = |id: &str| id.trim_end_matches(".0").replace(|c: char| !c.is_ascii_digit(), "");
    let mut by_digits = HashMap::<_, Vec<_>>::new();
    nodes
        .iter()
        .enumerate()
        .for_each(|(position, node)| by_digits.entry(digits(&node.id)).or_default().push(position));
    let mut budget = BUDGET;
    let mut found: Vec<String> = Vec::new();
    for &suspect in &suspects {
        let candidates = by_digits[&digits(&nodes[suspect].id)].iter().take(budget);
        budget -= candidates.len();
        let is_meant = |&&other: &&usize| {
            let is_declared = nodes[other].stated.is_some();
            other != suspect
                && (is_declared || degrees[suspect] == 1)
                && resembles(&nodes[suspect].id, &nodes[other].id, is_declared)
        };
        let meant = candidates.into_iter().find(is_meant);
        found.extend(meant.map(|&other| {
            format!("{} (beside {})", quoted(&nodes[suspect].id), quoted(&nodes[other].id))
        }));
    }
    let others_have_wcets = || nodes.iter().all(|node| node.stated.as_ref().is_none_or(has_wcet));
    if let ([], &[only]) = (&found[..], &suspects[..])
        && nodes.len() > 2
        && others_have_wcets()
        && !is_connected(nodes.len(), edges)
    {
        found.push(quoted(&nodes[only].id));
    }
    (!found.is_empty()).then(|| {
        format!("names {} only in edges, which may be a mistake; it was taken as a new node with the default WCET", listed(found))
    })
}

fn resembles(typed: &str, other: &str, is_declared: bool) -> bool {
    let [a, b] = [typed, other]
        .map(|id| id.trim_end_matches(".0").replace(['_', '-', ' '], "").to_lowercase());
    if a == b {
        return a.len() > 1 || a.parse::<u8>().is_ok();
    }
    // `cam_l` and `cam_r` are a series too.
    let short_word_differs =
        typed.split('_').zip(other.split('_')).any(|(a, b)| a != b && a.len().max(b.len()) <= 2);
    let sorted = |id: &str| {
        let mut letters: Vec<_> = id.chars().collect();
        letters.sort_unstable();
        letters
    };
    (4..=60).contains(&a.len().max(b.len()))
        && a.len().abs_diff(b.len()) <= 1
        && !short_word_differs
        && strsim::damerau_levenshtein(&a, &b) == 1
        && (a.len() != b.len()
            || sorted(&a) == sorted(&b)
            || is_declared && a.chars().last() == b.chars().last())
}

fn is_connected(nodes: usize, edges: &[Edge]) -> bool {
    let mut neighbours = vec![Vec::new(); nodes];
    for edge in edges {
        if let (&End::Position(from), &End::Position(to)) = (&edge.from, &edge.to) {
            neighbours[from].push(to);
            neighbours[to].push(from);
        }
    }
    // Visiting a node takes its neighbours away.
    let mut pending = vec![0];
    let mut unvisited = neighbours.iter().map(Vec::len).collect::<Vec<_>>();
    let has_loner = unvisited.contains(&0);
    while let Some(node) = pending.pop() {
        pending.append(&mut neighbours[node]);
        unvisited[node] = 0;
    }
    !has_loner && unvisited.iter().all(|&degree| degree == 0)
}
