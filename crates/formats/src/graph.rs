//! What every syntax yields: graphs with attributes, to which no meaning has been given yet.

use std::borrow::Cow;
use std::collections::HashSet;
use std::rc::Rc;

use crate::Error;
use crate::value::Attribute;

/// Attributes that one statement gives to many nodes or edges, stored once.
pub(crate) type Shared<'a> = Rc<[Rc<Attribute<'a>>]>;

#[derive(Clone, Debug, Default)]
pub(crate) struct Attributes<'a> {
    pub own: Vec<Attribute<'a>>,
    /// These hold where `own` has no value under the same key.
    pub shared: Option<Shared<'a>>,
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
        let (from, to) = (End::Id(from.into()), End::Id(to.into()));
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
    /// The ids of all rows, if the graph is one of several in a table.
    pub ids_in_table: Option<Rc<HashSet<String>>>,
    pub attributes: Vec<Attribute<'a>>,
    pub nodes: Vec<Node<'a>>,
    /// Those that the grammar itself has. Attributes may hold more.
    pub edges: Vec<Edge<'a>>,
    /// Each continues the sentence "task `a` …".
    pub warnings: Vec<String>,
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

pub(crate) fn undirected(line: usize, remedy: &str) -> Error {
    Error::invalid(line, format!("the graph is undirected, so it is no DAG; {remedy}"))
}
