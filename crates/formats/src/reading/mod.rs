//! The second stage: a draft of each graph from its known keys, and a list of all the rest.

mod captions;
mod chains;
mod conditionals;
mod draft;
mod drafter;
mod edges;
mod fields;
mod graph;
mod ids;
mod machine;
mod one_task;
mod pools;
mod precedence;
mod rates;
mod sharing;
mod structure;
mod threads;
mod times;
mod unread;
mod wcets;

use std::path::Path;

pub(crate) use self::chains::chain_in;
pub(crate) use self::draft::{
    ByPool, ChainDraft, Draft, Keyed, Period, Place, PoolKey, Route, VariantDraft,
};
pub(crate) use self::drafter::Settings;
use self::fields::Sorter;
pub(crate) use self::graph::ReadGraph;
pub(crate) use self::pools::too_many_pools;
pub(crate) use self::rates::into_tasks;
use self::unread::Owner;
pub(crate) use self::unread::{Form, Unread};
use crate::Error;
use crate::syntax::graph::{Document, Graph};
use crate::vocabulary::{Role, Scope, printable};

/// The graphs of a document, and what was not read outside all of them.
pub(crate) struct ReadDocument<'a> {
    pub graphs: Vec<ReadGraph<'a>>,
    pub unread: Vec<Unread<'a>>,
}

/// `first_position` counts the tasks before these, for native tasks without a name.
pub(crate) fn read<'a>(
    document: &'a Document<'a>,
    path: &Path,
    first_position: usize,
    settings: Settings<'a>,
) -> Result<ReadDocument<'a>, Error> {
    let is_only_graph = document.graphs.len() == 1;
    let mut sorter = Sorter::new(settings.aliases, settings.layout, false);
    let mut inherited = sorter.fields(Owner::File, &document.outer);
    inherited.retain(|field| !field.attribute.value.is_missing());
    // Beside several graphs, edges could order whole tasks as well as nodes.
    for edges in inherited.extract_if(.., |field| field.role.is_precedence() && !is_only_graph) {
        sorter.leave_field(edges, "stands beside several tasks; give each task its own edges");
    }
    let mut graphs: Vec<ReadGraph> = Vec::with_capacity(document.graphs.len());
    for (position, graph) in (first_position..).zip(&document.graphs) {
        let name = name(graph, path, position);
        let draft = Draft {
            path: path.to_owned(),
            line: graph.line,
            name: name.clone(),
            ..Draft::default()
        };
        let read = graph::read(draft, graph, &inherited, is_only_graph, settings);
        graphs.push(read.map_err(|error| error.in_task(&name))?);
        // The file has these only once.
        inherited.retain(|field| {
            !matches!(
                field.role,
                Role::Chains | Role::DataEdges | Role::Assumed | Role::Warnings | Role::Open
            )
        });
    }
    let mut keeps_period = graphs.iter().filter_map(|graph| graph.keeps_outer_period).peekable();
    if keeps_period.peek().is_some() && !keeps_period.any(|keeps| keeps) {
        for field in
            inherited.into_iter().filter(|field| matches!(field.role, Role::Period | Role::Rate))
        {
            sorter.leave_field(field, "is the period of no task, as each has another");
        }
    }
    Ok(ReadDocument { graphs, unread: sorter.unread })
}

fn name(graph: &Graph, path: &Path, position: usize) -> String {
    let is_name = |key: &str| Scope::Graph.role(key) == Some(Role::Name);
    let names = graph.attributes.iter().filter(|attribute| is_name(&attribute.key));
    let given = names.map(|name| printable(name.text())).find(|name| !name.is_empty());
    given.unwrap_or_else(|| match path.file_stem() {
        Some(stem) if !graph.is_native => printable(&stem.to_string_lossy()),
        _ => format!("task_{position}"),
    })
}
