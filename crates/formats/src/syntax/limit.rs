//! The counts that readers check as they go, so that input past a limit is refused at once.

use dagrta_model::limits::{MAX_EDGES, MAX_NODES, MAX_TASKS};

use crate::{Error, ErrorKind};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Limit {
    most: usize,
    whole: &'static str,
    parts: &'static str,
}

impl Limit {
    pub(crate) const TASKS: Self = Self { most: MAX_TASKS, whole: "a task set", parts: "tasks" };
    pub(crate) const NODES: Self = Self { most: MAX_NODES, whole: "a DAG", parts: "nodes" };
    pub(crate) const EDGES: Self = Self { most: MAX_EDGES, whole: "a DAG", parts: "edges" };
    pub(crate) const ITEMS: Self = Self { most: MAX_EDGES, whole: "a list", parts: "items" };
    pub(crate) const COLUMNS: Self = Self { most: 1_000, whole: "a table", parts: "columns" };
    /// Deep enough for any real file, and shallow enough for any stack.
    pub(crate) const NESTING: Self = Self { most: 64, whole: "a file", parts: "levels of nesting" };
    pub(crate) const SHARED_ATTRIBUTES: Self =
        Self { most: 64, whole: "an edge or a default", parts: "attributes" };
    pub(crate) const NODE_ATTRIBUTES: Self =
        Self { most: 1_000, whole: "a node", parts: "attributes" };

    pub(crate) fn allows(self, count: usize) -> bool {
        count <= self.most
    }

    pub(crate) fn check(self, count: usize, line: usize) -> Result<(), Error> {
        if self.allows(count) { Ok(()) } else { Err(self.exceeded().on_line(line)) }
    }

    pub(crate) fn exceeded(self) -> Error {
        let Self { most, whole, parts } = self;
        Error::new(
            ErrorKind::Limit,
            format!("is past the limit: {whole} has at most {most} {parts}"),
        )
    }
}
