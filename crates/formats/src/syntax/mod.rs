//! One reader per syntax, and the choice between them.

mod dot;
mod gml;
mod graphml;
mod tokens;
mod yaml;

use std::path::Path;

use crate::graph::Graph;
use crate::{Error, ErrorKind};

/// Deep enough for any real file, and shallow enough for any stack.
const MAX_NESTING: usize = 64;

/// Takes a file's graphs, and the keys that belong to none of them.
pub(crate) trait Sink {
    fn graph(&mut self, graph: Graph) -> Result<(), Error>;
    fn stray_keys(&mut self, keys: &[&str]);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Syntax {
    /// JSON too.
    Yaml,
    Dot,
    GraphMl,
    Gml,
}

impl Syntax {
    pub(crate) fn of_extension(path: &Path) -> Option<Self> {
        match extension(path).as_str() {
            "yaml" | "yml" | "json" => Some(Self::Yaml),
            "dot" | "gv" => Some(Self::Dot),
            "xml" | "graphml" => Some(Self::GraphMl),
            "gml" => Some(Self::Gml),
            _ => None,
        }
    }

    pub(crate) fn of_content(text: &str) -> Option<Self> {
        if text.trim_start().starts_with('<') {
            Some(Self::GraphMl)
        } else if dot::begins(text) {
            Some(Self::Dot)
        } else if gml::begins(text) {
            Some(Self::Gml)
        } else {
            yaml::begins(text).then_some(Self::Yaml)
        }
    }

    pub(crate) fn read(self, text: &str, sink: &mut dyn Sink) -> Result<(), Error> {
        match self {
            Self::Yaml => yaml::read(text, sink),
            Self::Dot => dot::read(text, sink),
            Self::GraphMl => graphml::read(text, sink),
            Self::Gml => gml::read(text, sink),
        }
    }
}

pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

fn too_deep() -> Error {
    Error::new(ErrorKind::Limit, format!("nests deeper than the limit of {MAX_NESTING} levels"))
}
