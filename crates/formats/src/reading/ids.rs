//! Finds the node that a text names.

use std::collections::HashMap;

use dagrta_plumbing::quoted;

use crate::syntax::graph::{Graph, Node};
use crate::syntax::value::NESTED;
use crate::vocabulary::is_one_of;
use crate::vocabulary::natural_key;
use crate::{Decimal, Error};

/// A graph's nodes in the natural order of their ids, so that the file's order changes no result.
pub(crate) struct Ids<'a> {
    pub nodes: Vec<&'a Node<'a>>,
    /// Each node's place in `nodes`, by its position in the file.
    pub sorted_position: Vec<usize>,
    by_id: HashMap<&'a str, usize>,
    /// By name, or by a whole number without its `.0`. `None` where two nodes would match.
    by_other_spelling: HashMap<&'a str, Option<usize>>,
}

impl<'a> Ids<'a> {
    pub(super) fn new(graph: &'a Graph<'a>) -> Result<Self, Error> {
        let mut order: Vec<usize> = (0..graph.nodes.len()).collect();
        order.sort_by_cached_key(|&node| natural_key(graph.nodes[node].id.trim()));
        let mut ids = Self {
            nodes: order.iter().map(|&node| &graph.nodes[node]).collect(),
            sorted_position: vec![0; order.len()],
            by_id: HashMap::with_capacity(order.len()),
            by_other_spelling: HashMap::new(),
        };
        for (position, &in_file) in order.iter().enumerate() {
            let node = &graph.nodes[in_file];
            if node.id.chars().all(|c| c.is_whitespace() || c.is_control()) {
                return Err(Error::invalid(node.line, "a node's id is blank"));
            }
            if node.id == NESTED {
                return Err(Error::invalid(node.line, "a node's id must be a number or word"));
            }
            ids.sorted_position[in_file] = position;
            if let Some(first) = ids.by_id.insert(node.id.trim(), position) {
                let id = quoted(&node.id);
                let first = ids.nodes[first].line;
                let problem = format!("the id {id} is used twice, first on line {first}");
                return Err(Error::invalid(node.line, problem));
            }
            for spelling in without_point_zero(node.id.trim()).into_iter().chain(name(graph, node))
            {
                let only = ids.by_other_spelling.entry(spelling).or_insert(Some(position));
                *only = only.filter(|&other| other == position);
            }
        }
        Ok(ids)
    }

    /// Ids are text, but data frames write the id `1` as `1.0`.
    pub(crate) fn find(&self, text: &str) -> Option<usize> {
        let text = text.trim();
        let by_id = self.by_id.get(text).or_else(|| self.by_id.get(without_point_zero(text)?));
        // Where ids are numbers, a number that is no id is a slip rather than a node's name.
        let is_spelling_of = |&node: &usize| {
            let id = self.nodes[node].id.trim();
            text.parse::<Decimal>().is_err()
                || id.parse::<Decimal>().is_err()
                || without_point_zero(id) == Some(text)
        };
        by_id.copied().or_else(|| self.by_other_spelling.get(text)?.filter(is_spelling_of))
    }

    /// Labels where they are names, and every node has its own; otherwise ids.
    pub(super) fn names_to_show(&self, graph: &'a Graph<'a>) -> Vec<&'a str> {
        let own_label = |(position, node): (usize, &&'a Node<'a>)| {
            name(graph, node)
                .filter(|label| self.by_other_spelling.get(label) == Some(&Some(position)))
        };
        let labels = || self.nodes.iter().enumerate().map(own_label).collect();
        let labels: Option<_> = graph.labels_are_names.then(labels).flatten();
        labels.unwrap_or_else(|| self.nodes.iter().map(|node| &*node.id).collect())
    }
}

fn name<'a>(graph: &Graph, node: &'a Node<'a>) -> Option<&'a str> {
    let keys: &[&str] = if graph.labels_are_names { &["label", "name"] } else { &["name"] };
    let named = node.attributes.own.iter().find(|attribute| is_one_of(&attribute.key, keys));
    named.map(|attribute| attribute.text()).filter(|name| !name.is_empty())
}

fn without_point_zero(text: &str) -> Option<&str> {
    let (whole, zeros) = text.split_once('.')?;
    let is_whole = !whole.is_empty() && whole.bytes().all(|byte| byte.is_ascii_digit());
    (is_whole && zeros.bytes().all(|byte| byte == b'0')).then_some(whole)
}
