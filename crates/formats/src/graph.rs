//! What every syntax yields: a graph with attributes, all still text.

use std::borrow::Cow;

use crate::Error;

#[derive(Clone, Debug)]
pub(crate) struct Attribute<'a> {
    pub key: Cow<'a, str>,
    /// Empty for a null.
    pub value: Cow<'a, str>,
    pub line: usize,
}

impl<'a> Attribute<'a> {
    pub(crate) fn new(
        key: impl Into<Cow<'a, str>>,
        value: impl Into<Cow<'a, str>>,
        line: usize,
    ) -> Self {
        Self { key: key.into(), value: value.into(), line }
    }
}

#[derive(Debug)]
pub(crate) struct Node<'a> {
    pub id: Cow<'a, str>,
    pub line: usize,
    pub attributes: Vec<Attribute<'a>>,
}

#[derive(Debug)]
pub(crate) struct Edge<'a> {
    pub from: Cow<'a, str>,
    pub to: Cow<'a, str>,
    pub line: usize,
    pub attributes: Vec<Attribute<'a>>,
}

#[derive(Debug, Default)]
pub(crate) struct Graph<'a> {
    pub line: usize,
    /// An entry of a native file, whose keys are all known. Other tools let users add their own.
    pub is_native: bool,
    pub attributes: Vec<Attribute<'a>>,
    pub nodes: Vec<Node<'a>>,
    pub edges: Vec<Edge<'a>>,
    /// Edges that the file says are implied by others.
    pub indirect_edges: Vec<Edge<'a>>,
}

/// Stands for a list or a mapping where an attribute's value should be.
pub(crate) const NESTED: &str = "[…]";

pub(crate) fn undirected(line: usize, remedy: &str) -> Error {
    Error::invalid(line, format!("the graph is undirected, so it is no DAG; {remedy}"))
}
