//! From a file's marks of conditional branches to pairs of a begin and an end.
//!
//! Counting a branch too many is safe, and one too few is not. So unless all marks fit together,
//! none is used.

use std::collections::{HashMap, HashSet};

use dagrta_model::{Dag, NodeId, Ticks};
use dagrta_plumbing::quoted;

use super::draft::Draft;
use super::fields::Sorter;
use super::ids::Ids;
use super::unread::Field;
use crate::Error;
use crate::syntax::value::{Content, Value};
use crate::vocabulary::{Role, is_one_of};

/// Nodes go by their positions.
#[derive(Default)]
pub(super) struct Marks<'a> {
    /// The first key that speaks of branches.
    key: Option<&'a str>,
    pairs: Vec<(usize, usize)>,
    /// Of the pairs that the file does not name.
    begins: HashSet<usize>,
    ends: HashSet<usize>,
    branch_of_node: HashMap<usize, &'a str>,
    branch_of_edge: HashMap<(usize, usize), &'a str>,
}

impl<'a> Marks<'a> {
    pub(super) fn read_graph(
        &mut self,
        fields: &[Field<'a>],
        ids: &Ids,
        sorter: &mut Sorter<'a>,
    ) -> Result<(), Error> {
        for field in given(fields).filter(|field| field.role == Role::Conditionals) {
            self.key.get_or_insert(&field.attribute.key);
            let value = &field.attribute.value;
            let pairs = if let Content::List(items) = &value.content {
                items
            } else {
                std::slice::from_ref(value)
            };
            for pair in pairs {
                let (begin, end) = begin_and_end(pair)?;
                sorter.leave_others(pair, &["begin", "end"]);
                self.pairs.push((find(begin, ids)?, find(end, ids)?));
            }
        }
        Ok(())
    }

    pub(super) fn read_node(
        &mut self,
        node: usize,
        fields: &[Field<'a>],
        ids: &Ids,
    ) -> Result<(), Error> {
        for Field { role, attribute, .. } in given(fields) {
            let text = attribute.text();
            match role {
                Role::NodeType if is_one_of(text, &["v_ent"]) => _ = self.begins.insert(node),
                Role::NodeType if is_one_of(text, &["v_ext"]) => _ = self.ends.insert(node),
                Role::NodeType => {}
                Role::ConditionalEnd => self.pairs.push((node, find(&attribute.value, ids)?)),
                Role::BranchId => _ = self.branch_of_node.insert(node, text),
                Role::BranchChance => {}
                _ => continue,
            }
            self.key.get_or_insert(&attribute.key);
        }
        Ok(())
    }

    pub(super) fn read_edge(&mut self, edge: (usize, usize), fields: &[Field<'a>]) {
        for Field { role, attribute, .. } in given(fields) {
            match role {
                Role::BranchId => _ = self.branch_of_edge.insert(edge, attribute.text()),
                Role::BranchChance => {}
                _ => continue,
            }
            self.key.get_or_insert(&attribute.key);
        }
    }

    /// The draft must have its edges.
    pub(super) fn add_to(&self, draft: &mut Draft) {
        let Some(key) = self.key else { return };
        let graph = Dag::new(draft.ids.iter().map(|_| Ticks::new(1)), draft.edges.iter().copied());
        let fault = match graph.map(|graph| self.nested_pairs(graph)) {
            Ok(Ok(pairs)) if !pairs.is_empty() => return draft.conditionals = pairs,
            Ok(Err(node)) => {
                format!("that do not nest at node {}", quoted(&draft.ids[node.index()]))
            }
            _ => "with no begin and end marked".into(),
        };
        draft.warn(format!(
            "has conditional branches ({}) {fault}; every branch is taken, which is safe",
            quoted(key)
        ));
    }

    /// The error is a node at which the marks go wrong.
    fn nested_pairs(&self, graph: Dag) -> Result<Vec<(usize, usize)>, NodeId> {
        let mut pairs = self.pairs.clone();
        pairs.extend(self.matched(&graph)?);
        let first = graph.topological_order()[0];
        let graph =
            graph.with_conditionals(pairs.iter().copied()).map_err(|cause| match cause {
                dagrta_model::Error::Nesting(node) => node,
                _ => first,
            })?;
        // Two successors with one branch id run together, and so are no alternatives.
        for begin in graph.conditionals().iter().map(|choice| choice.begin) {
            let id_of = |next: &NodeId| {
                let on_edge = self.branch_of_edge.get(&(begin.index(), next.index()));
                on_edge.or(self.branch_of_node.get(&next.index()))
            };
            let mut seen = HashSet::new();
            if !graph.successors(begin).iter().filter_map(id_of).all(|id| seen.insert(id)) {
                return Err(begin);
            }
        }
        Ok(pairs)
    }

    /// Follows one path from each begin, past inner pairs, to the first node marked as an end.
    fn matched(&self, graph: &Dag) -> Result<Vec<(usize, usize)>, NodeId> {
        let mut end_of = HashMap::<NodeId, NodeId>::new();
        let mut passed = HashSet::new();
        for &begin in graph
            .topological_order()
            .iter()
            .rev()
            .filter(|node| self.begins.contains(&node.index()))
        {
            let mut from = begin;
            let end = loop {
                let &next = graph
                    .successors(from)
                    .first()
                    .filter(|&&next| passed.insert(next))
                    .ok_or(begin)?;
                if self.ends.contains(&next.index()) {
                    break next;
                }
                from = end_of.get(&next).copied().unwrap_or(next);
            };
            end_of.insert(begin, end);
        }
        Ok(end_of.into_iter().map(|(begin, end)| (begin.index(), end.index())).collect())
    }
}

fn given<'a>(fields: &[Field<'a>]) -> impl Iterator<Item = Field<'a>> {
    fields.iter().copied().filter(|field| !field.attribute.value.is_missing())
}

fn begin_and_end<'a>(pair: &'a Value<'a>) -> Result<(&'a Value<'a>, &'a Value<'a>), Error> {
    let under = |key| {
        pair.entries().iter().find(|entry| is_one_of(&entry.key, &[key])).map(|entry| &entry.value)
    };
    let found = match &pair.content {
        Content::List(items) if items.len() == 2 => Some((&items[0], &items[1])),
        _ => under("begin").zip(under("end")),
    };
    found.ok_or_else(|| {
        Error::invalid(pair.line, "each of `conditionals` must be `{ begin: ID, end: ID }`")
    })
}

fn find(id: &Value, ids: &Ids) -> Result<usize, Error> {
    let problem =
        || format!("a conditional names the node {}, which does not exist", quoted(id.text()));
    ids.find(id.text()).ok_or_else(|| Error::invalid(id.line, problem()))
}
