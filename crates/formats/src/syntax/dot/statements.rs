//! Applies a graph's statements in order, by the rules of Graphviz.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use dagrta_plumbing::quoted;

use super::attributes::{Overrider, overridden};
use super::grammar::{Operand, Pair, Statement, Subject};
use super::labels;
use crate::syntax::graph::{Attributes, Edge, End, Shared};
use crate::syntax::limit::Limit;
use crate::syntax::value::Attribute;
use crate::vocabulary::Layout;
use crate::vocabulary::{Aliases, Role, Scope};
use crate::{Error, Note};
use dagrta_plumbing::Lines;

/// A node as Graphviz sees it.
pub(super) struct DotNode<'a> {
    pub id: Cow<'a, str>,
    pub line: usize,
    /// Those in force where it was first named.
    pub defaults: Shared<'a>,
    /// `None` while only edges have named it.
    pub stated: Option<Shared<'a>>,
    /// The lines of two statements that give it different numbers as a label.
    pub relabelled: Option<(usize, usize)>,
}

#[derive(Default)]
pub(super) struct DotGraph<'a> {
    pub nodes: Vec<DotNode<'a>>,
    pub edges: Vec<Edge<'a>>,
    pub attributes: Vec<Attribute<'a>>,
    pub clusters: Vec<Cluster<'a>>,
    pub notes: Vec<Note>,
}

/// A subgraph directly in the graph, with all that is nested in it.
pub(super) struct Cluster<'a> {
    pub name: Cow<'a, str>,
    pub nodes: Vec<usize>,
    /// A group for each subgraph that has any.
    pub attributes: Vec<Attribute<'a>>,
}

#[derive(Clone, Default)]
struct Defaults<'a> {
    of_nodes: Shared<'a>,
    of_edges: Shared<'a>,
}

/// The graph or a subgraph. It keeps its nodes and its own defaults when it is opened again.
#[derive(Default)]
struct Subgraph<'a> {
    own_defaults: Defaults<'a>,
    attributes: Vec<Attribute<'a>>,
    nodes: BTreeSet<usize>,
    children: HashMap<Cow<'a, str>, usize>,
}

/// An open subgraph, with the defaults in force there.
pub(super) struct Open<'a> {
    subgraph: usize,
    defaults: Defaults<'a>,
}

enum Group {
    Nodes(Vec<usize>),
    Subgraph(usize),
}

pub(super) struct Builder<'a> {
    aliases: &'a Aliases,
    graph: DotGraph<'a>,
    positions: HashMap<Cow<'a, str>, usize>,
    subgraphs: Vec<Subgraph<'a>>,
    /// In a strict graph, each pair's one edge.
    edge_between: Option<HashMap<(usize, usize), usize>>,
    overrider: Overrider<'a>,
}

impl<'a> Builder<'a> {
    pub(super) fn new(is_strict: bool, aliases: &'a Aliases) -> Self {
        let (graph, positions, overrider) = Default::default();
        let edge_between = is_strict.then(HashMap::new);
        Self {
            aliases,
            graph,
            positions,
            subgraphs: vec![Subgraph::default()],
            edge_between,
            overrider,
        }
    }

    pub(super) fn top_level(&self) -> Open<'a> {
        Open { subgraph: 0, defaults: Defaults::default() }
    }

    pub(super) fn apply(
        &mut self,
        statement: Statement<'a>,
        open: &mut Open<'a>,
        lines: &Lines,
    ) -> Result<(), Error> {
        let line = lines.before_last(statement.rest);
        let aliases = self.aliases;
        let attribute = |pair: Pair<'a>| {
            Attribute::new(aliases.renamed(pair.key), pair.value, lines.before_last(pair.rest))
        };
        let attributes = statement.pairs.into_iter().map(attribute);
        let subgraph = &mut self.subgraphs[open.subgraph];
        let (own, in_force) = match statement.subject {
            Subject::Graph => {
                subgraph.attributes.extend(attributes);
                return Ok(());
            }
            Subject::Chain(operands) => {
                return self.apply_chain(
                    operands,
                    last_of_each(attributes, line)?,
                    open,
                    line,
                    lines,
                );
            }
            Subject::LaterNodes => {
                (&mut subgraph.own_defaults.of_nodes, &mut open.defaults.of_nodes)
            }
            Subject::LaterEdges => {
                (&mut subgraph.own_defaults.of_edges, &mut open.defaults.of_edges)
            }
        };
        let attributes = last_of_each(attributes, line)?;
        *own = overridden(own, &attributes);
        *in_force = overridden(in_force, &attributes);
        Limit::SHARED_ATTRIBUTES.check(in_force.len(), line)
    }

    fn apply_chain(
        &mut self,
        operands: Vec<Operand<'a>>,
        attributes: Shared<'a>,
        open: &Open<'a>,
        line: usize,
        lines: &Lines,
    ) -> Result<(), Error> {
        let mut groups = Vec::with_capacity(operands.len());
        for operand in operands {
            groups.push(match operand {
                Operand::Nodes(ids) => Group::Nodes(
                    ids.into_iter()
                        .map(|id| self.node(id, open, line))
                        .collect::<Result<_, _>>()?,
                ),
                Operand::Subgraph(name, statements) => {
                    let mut inner = self.open(name, open);
                    statements
                        .into_iter()
                        .try_for_each(|statement| self.apply(statement, &mut inner, lines))?;
                    Group::Subgraph(inner.subgraph)
                }
            });
        }
        match &groups[..] {
            [Group::Nodes(nodes)] => {
                nodes.iter().try_for_each(|&node| self.state(node, &attributes, line))
            }
            &[Group::Subgraph(subgraph)] => {
                self.note_attributes_after(subgraph, &attributes);
                Ok(())
            }
            _ => {
                let with_defaults = overridden(&open.defaults.of_edges, &attributes);
                Limit::SHARED_ATTRIBUTES.check(with_defaults.len(), line)?;
                groups
                    .windows(2)
                    .try_for_each(|pair| self.connect(pair, &attributes, &with_defaults, line))
            }
        }
    }

    fn open(&mut self, name: Option<Cow<'a, str>>, parent: &Open<'a>) -> Open<'a> {
        let next = self.subgraphs.len();
        // No name can hold a NUL, so a subgraph without one is always new.
        let name = name.unwrap_or_else(|| format!("\0{next}").into());
        let subgraph = *self.subgraphs[parent.subgraph].children.entry(name).or_insert(next);
        self.subgraphs.resize_with(next.max(subgraph + 1), Subgraph::default);
        let own = &self.subgraphs[subgraph].own_defaults;
        let of_nodes = overridden(&parent.defaults.of_nodes, &own.of_nodes);
        let of_edges = overridden(&parent.defaults.of_edges, &own.of_edges);
        Open { subgraph, defaults: Defaults { of_nodes, of_edges } }
    }

    fn node(&mut self, id: Cow<'a, str>, open: &Open<'a>, line: usize) -> Result<usize, Error> {
        let nodes = &mut self.graph.nodes;
        let position = *self.positions.entry(id).or_insert_with_key(|id| {
            let defaults = open.defaults.of_nodes.clone();
            nodes.push(DotNode { id: id.clone(), line, defaults, stated: None, relabelled: None });
            nodes.len() - 1
        });
        if open.subgraph != 0 {
            self.subgraphs[open.subgraph].nodes.insert(position);
        }
        // One of them may be the header, which is no vertex.
        Limit::NODES.check(nodes.len() - 1, line).map(|()| position)
    }

    /// Later statements win, but a second, different time is more likely an id that was used twice.
    fn state(
        &mut self,
        position: usize,
        attributes: &Shared<'a>,
        line: usize,
    ) -> Result<(), Error> {
        let node = &mut self.graph.nodes[position];
        let Some(earlier) = &node.stated else {
            node.stated = Some(attributes.clone());
            return Ok(());
        };
        for later in attributes.iter() {
            let Some(first) = super::attributes::find(earlier, &later.key) else { continue };
            let numbers = [first, later].map(|attribute| labels::number_in_label(attribute.text()));
            match (Scope::Node.role(&later.key), numbers) {
                (_, [Some(a), Some(b)]) if a == b => {}
                (Some(role), [Some(_), Some(_)]) if role.is_time() => {
                    return Err(used_twice(&node.id, first.line, line));
                }
                (Some(Role::Caption), [Some(_), Some(_)]) => {
                    node.relabelled = Some((first.line, line))
                }
                _ => {}
            }
        }
        let merged = self.overrider.overridden(earlier, attributes);
        Limit::NODE_ATTRIBUTES.check(merged.len(), line)?;
        node.stated = Some(merged);
        Ok(())
    }

    /// Graphviz gives the attributes in `{ a b } [wcet=3]` to nothing.
    fn note_attributes_after(&mut self, subgraph: usize, attributes: &Shared<'a>) {
        let (deadlines, others): (Vec<_>, Vec<_>) = attributes
            .iter()
            .partition(|attribute| Scope::Graph.role(&attribute.key) == Some(Role::Deadline));
        self.subgraphs[subgraph]
            .attributes
            .extend(deadlines.into_iter().map(|attribute| Attribute::clone(attribute)));
        let is_lost = |attribute: &&Rc<Attribute>| {
            !Layout::Graphviz.is_harmless(Scope::Node, &attribute.key)
                && !self.aliases.dismisses(&attribute.key)
        };
        self.graph.notes.extend(others.into_iter().filter(is_lost).map(|attribute| {
            Note::open(
                &attribute.key,
                attribute.line,
                " stands after a subgraph, where DOT gives it no effect",
            )
        }));
    }

    fn members(&self, group: &Group) -> Vec<usize> {
        let mut pending = match group {
            Group::Nodes(nodes) => return nodes.clone(),
            &Group::Subgraph(subgraph) => vec![subgraph],
        };
        let mut members = BTreeSet::new();
        while let Some(subgraph) = pending.pop() {
            members.extend(&self.subgraphs[subgraph].nodes);
            pending.extend(self.subgraphs[subgraph].children.values());
        }
        members.into_iter().collect()
    }

    fn connect(
        &mut self,
        pair: &[Group],
        own: &Shared<'a>,
        with_defaults: &Shared<'a>,
        line: usize,
    ) -> Result<(), Error> {
        let tails = self.members(&pair[0]);
        let heads = self.members(&pair[1]);
        let edges = &mut self.graph.edges;
        Limit::EDGES
            .check(edges.len().saturating_add(tails.len().saturating_mul(heads.len())), line)?;
        for (&from, &to) in tails.iter().flat_map(|tail| heads.iter().map(move |head| (tail, head)))
        {
            let only = self
                .edge_between
                .as_mut()
                .map(|only| *only.entry((from, to)).or_insert(edges.len()));
            if let Some(Some(earlier)) =
                only.and_then(|only| edges.get_mut(only)).map(|edge| &mut edge.attributes.shared)
            {
                *earlier = self.overrider.overridden(earlier, own);
                Limit::SHARED_ATTRIBUTES.check(earlier.len(), line)?;
            } else {
                let attributes =
                    Attributes { own: Vec::new(), shared: Some(with_defaults.clone()) };
                edges.push(Edge {
                    from: End::Position(from),
                    to: End::Position(to),
                    line,
                    attributes,
                });
            }
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> DotGraph<'a> {
        for subgraph in &mut self.subgraphs {
            subgraph.attributes.retain(|attribute| !attribute.text().is_empty());
        }
        self.graph.attributes = std::mem::take(&mut self.subgraphs[0].attributes);
        let mut outermost: Vec<_> = self.subgraphs[0].children.drain().collect();
        outermost.sort_by_key(|&(_, subgraph)| subgraph);
        for (name, subgraph) in outermost {
            let nodes = self.members(&Group::Subgraph(subgraph));
            let mut attributes = Vec::new();
            let mut pending = BTreeSet::from([subgraph]);
            while let Some(next) = pending.pop_first() {
                pending.extend(self.subgraphs[next].children.values());
                let own = std::mem::take(&mut self.subgraphs[next].attributes);
                if let Some(line) = own.first().map(|first| first.line) {
                    attributes.push(Attribute::group("subgraph", own, line));
                }
            }
            self.graph.clusters.push(Cluster { name, nodes, attributes });
        }
        self.graph
    }
}

/// Within one statement the last value of a key wins, unless the key is a time: those must agree.
fn last_of_each<'a>(
    attributes: impl Iterator<Item = Attribute<'a>>,
    line: usize,
) -> Result<Shared<'a>, Error> {
    let mut kept: Vec<Rc<Attribute>> = Vec::new();
    for (count, attribute) in (1..).zip(attributes) {
        Limit::NODE_ATTRIBUTES.check(count, line)?;
        let is_time = || {
            [Scope::Node, Scope::Edge]
                .iter()
                .any(|scope| scope.role(&attribute.key).is_some_and(Role::is_time))
        };
        kept.retain(|earlier| {
            earlier.key != attribute.key || is_time() && !attribute.text().is_empty()
        });
        kept.push(Rc::new(attribute));
    }
    Ok(kept.into())
}

pub(super) fn used_twice(id: &str, first: usize, again: usize) -> Error {
    Error::invalid(
        again,
        format!("the id {} is used twice with different times, first on line {first}", quoted(id)),
    )
}
