//! What every syntax yields: graphs with attributes, to which no meaning has been given yet.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use crate::syntax::limit::Limit;
use crate::syntax::value::Attribute;
use crate::{Error, Note};

/// Attributes that one statement gives to many nodes or edges, stored once.
pub(crate) type Shared<'a> = Rc<[Rc<Attribute<'a>>]>;

#[derive(Clone, Debug, Default)]
pub(crate) struct Attributes<'a> {
    pub own: Vec<Attribute<'a>>,
    /// These hold where `own` has no value under the same key.
    pub shared: Option<Shared<'a>>,
}

impl<'a> Attributes<'a> {
    /// Its own come first.
    pub(crate) fn all(&self) -> impl Iterator<Item = &Attribute<'a>> {
        let shared = self.shared.iter().flat_map(|shared| shared.iter().map(|shared| &**shared));
        self.own.iter().chain(shared)
    }
}

impl<'a> From<Vec<Attribute<'a>>> for Attributes<'a> {
    fn from(own: Vec<Attribute<'a>>) -> Self {
        Self { own, shared: None }
    }
}

#[derive(Debug)]
pub(crate) struct Node<'a> {
    pub id: Cow<'a, str>,
    pub line: usize,
    pub attributes: Attributes<'a>,
}

impl<'a> Node<'a> {
    pub(crate) fn new(
        id: impl Into<Cow<'a, str>>,
        line: usize,
        attributes: impl Into<Attributes<'a>>,
    ) -> Self {
        Self { id: id.into(), line, attributes: attributes.into() }
    }
}

#[derive(Debug)]
pub(crate) enum End<'a> {
    Id(Cow<'a, str>),
    /// In [`Graph::nodes`]. It spares a copy of the id for each of millions of edges.
    Position(usize),
}

#[derive(Debug)]
pub(crate) struct Edge<'a> {
    pub from: End<'a>,
    pub to: End<'a>,
    pub line: usize,
    pub attributes: Attributes<'a>,
}

impl<'a> Edge<'a> {
    pub(crate) fn between(
        from: impl Into<Cow<'a, str>>,
        to: impl Into<Cow<'a, str>>,
        line: usize,
    ) -> Self {
        let from = End::Id(from.into());
        let to = End::Id(to.into());
        Self { from, to, line, attributes: Attributes::default() }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Graph<'a> {
    pub line: usize,
    /// An entry of a native file, whose keys are all known. Other tools let users add their own.
    pub is_native: bool,
    /// Whether ids are mere serial numbers, and the nodes' labels are their names, as in GML.
    pub labels_are_names: bool,
    /// Whether it is a row that stands for a whole task.
    pub is_one_piece: bool,
    /// The ids of all rows, if the graph is one of several in a table.
    pub ids_in_table: Option<Rc<HashSet<String>>>,
    pub attributes: Vec<Attribute<'a>>,
    pub nodes: Vec<Node<'a>>,
    /// Those that the grammar itself has. Attributes may hold more.
    pub edges: Vec<Edge<'a>>,
    /// What its format defines, and no task has.
    pub bookkeeping: Vec<Attribute<'a>>,
    /// Those without a key continue the sentence "task `a` …".
    pub notes: Vec<Note>,
}

/// The graphs of a file, and the attributes that stand outside all of them.
#[derive(Debug, Default)]
pub(crate) struct Document<'a> {
    pub outer: Vec<Attribute<'a>>,
    pub graphs: Vec<Graph<'a>>,
}

impl<'a> From<Graph<'a>> for Document<'a> {
    fn from(graph: Graph<'a>) -> Self {
        Self { outer: Vec::new(), graphs: vec![graph] }
    }
}

impl<'a> Graph<'a> {
    /// Gephi gives every node a colour, and every edge the weight 1.0 unless the user has set another.
    pub(crate) fn drop_gephi_layout(&mut self) {
        let is_default = |attribute: &Attribute| {
            matches!(&*attribute.key, "weight" | "value") && attribute.text() == "1.0"
        };
        for node in &mut self.nodes {
            node.attributes.own.retain(|attribute| !matches!(&*attribute.key, "r" | "g" | "b"));
        }
        for edge in &mut self.edges {
            edge.attributes.own.retain(|attribute| !is_default(attribute));
        }
    }

    /// One graph for each of `parts`, which holds its attributes. `part_of` places each node.
    pub(crate) fn split(
        self,
        part_of: &[usize],
        parts: Vec<Vec<Attribute<'a>>>,
    ) -> Result<Document<'a>, Error> {
        let Self { line, labels_are_names, attributes: outer, nodes, edges, notes, .. } = self;
        Limit::TASKS.check(parts.len(), line)?;
        let ids: Vec<String> = nodes.iter().map(|node| node.id.to_string()).collect();
        let part_by_id: HashMap<&str, usize> =
            ids.iter().map(String::as_str).zip(part_of.iter().copied()).collect();
        let ids_in_table = Some(Rc::new(ids.iter().cloned().collect()));
        let part = |attributes| Graph {
            line,
            labels_are_names,
            ids_in_table: ids_in_table.clone(),
            attributes,
            notes: notes.clone(),
            ..Graph::default()
        };
        let mut graphs: Vec<Graph> = parts.into_iter().map(part).collect();
        for (node, &part) in nodes.into_iter().zip(part_of) {
            graphs[part].nodes.push(node);
        }
        for edge in edges {
            let [from, to] = [edge.from, edge.to].map(|end| match end {
                End::Id(id) => id,
                End::Position(position) => ids[position].clone().into(),
            });
            // An edge that leaves its part is refused when the part is read.
            let part = part_by_id.get(&*from).or(part_by_id.get(&*to)).copied().unwrap_or(0);
            let between = Edge::between(from, to, edge.line);
            graphs[part].edges.push(Edge { attributes: edge.attributes, ..between });
        }
        Ok(Document { outer, graphs })
    }
}

pub(crate) fn undirected(line: usize, remedy: &str) -> Error {
    Error::invalid(line, format!("the graph is undirected, so it is no DAG; {remedy}"))
}

pub(crate) fn job_set(line: usize) -> Error {
    let problem = "is a job set, which has absolute deadlines and no periods; give the DAG task \
                   set that it was made from";
    Error::invalid(line, problem)
}
