//! What reading takes, and what it hands on.

use std::fmt;

use dagrta_plumbing::quoted;

use crate::Unit;
use crate::syntax::value::Attribute;
use crate::vocabulary::{Role, Scope};

/// What an attribute stands on.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Owner<'a> {
    File,
    Graph,
    /// With its position among the draft's nodes.
    Node(&'a str, usize),
    Edge,
}

impl Owner<'_> {
    pub(crate) fn scope(self) -> Scope {
        match self {
            Self::File => Scope::File,
            Self::Graph => Scope::Graph,
            Self::Node(..) => Scope::Node,
            Self::Edge => Scope::Edge,
        }
    }

    pub(crate) fn node(self) -> Option<usize> {
        if let Self::Node(_, position) = self { Some(position) } else { None }
    }
}

impl fmt::Display for Owner<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File => f.write_str("at the top of the file"),
            Self::Graph => f.write_str("on the task"),
            Self::Node(id, _) => write!(f, "on node {}", quoted(id)),
            Self::Edge => f.write_str("on an edge"),
        }
    }
}

/// An attribute whose key is known.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Field<'a> {
    pub owner: Owner<'a>,
    pub role: Role,
    pub attribute: &'a Attribute<'a>,
    /// The unit in its key.
    pub unit: Option<Unit>,
    /// Whether it stands in a group such as `metadata`.
    pub is_nested: bool,
}

/// An attribute that was not used, or not all of it.
#[derive(Debug)]
pub(crate) struct Unread<'a> {
    pub scope: Scope,
    pub attribute: &'a Attribute<'a>,
    pub form: Form,
}

#[derive(Debug)]
pub(crate) enum Form {
    /// Its key is unknown, or its value does not suit the key.
    Key,
    /// This line of a label, a title or a comment may state a time.
    Text(String),
    /// Its key is known, but it cannot count there. The text continues the key.
    Unfit(&'static str),
    /// A flag stands in its place.
    Overridden,
    /// Its format says that it is a record of the tool that wrote the file, and no part of a task.
    Bookkeeping,
}
