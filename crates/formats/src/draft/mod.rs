//! A plain graph to a task whose times are still decimals: the one place that gives fields meaning.

mod attributes;
mod structure;
mod timing;

use std::path::{Path, PathBuf};

use self::attributes::Survey;
use self::structure::Structure;
use self::timing::Stated;
use crate::error::quoted;
use crate::fields::{Field, Scope};
use crate::graph::{Graph, Node};
use crate::{Decimal, Error, Options};

/// All that decides a task's timing. Equal ones are one graph saved twice.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Timed {
    /// In natural order.
    pub ids: Vec<String>,
    pub wcets: Vec<Decimal>,
    pub edges: Vec<(usize, usize)>,
    pub period: Decimal,
    pub deadline: Decimal,
}

#[derive(Debug)]
pub(crate) struct Draft {
    pub path: PathBuf,
    pub line: usize,
    pub name: String,
    pub priority: Option<i64>,
    pub timed: Timed,
    /// The most decimal places in any time that the file gives.
    pub places: u32,
    pub took_period_option: bool,
    pub warnings: Vec<String>,
}

impl Draft {
    /// `position` counts the tasks before this one, for a native task without a name.
    pub(crate) fn new(
        graph: Graph,
        path: &Path,
        position: usize,
        options: &Options,
    ) -> Result<Self, Error> {
        let name = name(&graph, path, position);
        Self::named(&name, graph, path, options).map_err(|error| error.in_task(&name))
    }

    fn named(name: &str, mut graph: Graph, path: &Path, options: &Options) -> Result<Self, Error> {
        let structure = Structure::new(&mut graph)?;
        let mut survey = Survey::default();
        let mut stated = Stated::default();
        let of_graph = survey.fields(Scope::Graph, &graph.attributes)?;
        stated.add(None, &of_graph, &mut survey)?;
        let priority = of_graph.priority()?;
        let mut wcets = Vec::with_capacity(graph.nodes.len());
        for node in &graph.nodes {
            let fields = survey.fields(Scope::Node, &node.attributes)?;
            stated.add(Some(&node.id), &fields, &mut survey)?;
            let wcet = survey.time(&fields, Field::Wcet, Some(&node.id))?;
            wcets.push(wcet.ok_or_else(|| no_wcet(node))?);
        }
        let mut longest_incoming = vec![Decimal::default(); wcets.len()];
        for (edge, &(_, to)) in graph.edges.iter().chain(&graph.indirect_edges).zip(&structure.ends)
        {
            let fields = survey.fields(Scope::Edge, &edge.attributes)?;
            if !options.ignore_communication {
                let time = survey.time(&fields, Field::Communication, None)?.unwrap_or_default();
                longest_incoming[to] = longest_incoming[to].max(time);
            }
        }
        let mut warnings = survey.warnings(graph.is_native, stated.is_complete())?;
        if longest_incoming.iter().any(|time| !time.is_zero()) {
            warnings.push(
                "has communication times; each node's largest incoming one was added to its WCET \
                 (--ignore-communication leaves them out)"
                    .into(),
            );
        }
        let (period, deadline) =
            stated.resolve(options.period, &mut warnings).map_err(|e| e.on_line(graph.line))?;
        let timed = Timed {
            ids: graph.nodes.iter().map(|node| printable(&node.id)).collect(),
            wcets: wcets.iter().zip(longest_incoming).map(|(wcet, time)| wcet.plus(time)).collect(),
            edges: structure.edges,
            period,
            deadline,
        };
        Ok(Self {
            path: path.to_owned(),
            line: graph.line,
            name: name.to_owned(),
            priority,
            timed,
            places: survey.places.max(period.places()),
            took_period_option: !stated.has_period(),
            warnings,
        })
    }
}

fn name(graph: &Graph, path: &Path, position: usize) -> String {
    let names = graph.attributes.iter().filter(|a| Scope::Graph.field(&a.key) == Some(Field::Name));
    let given = names.map(|name| printable(&name.value)).find(|name| !name.is_empty());
    given.unwrap_or_else(|| match path.file_stem() {
        Some(stem) if !graph.is_native => printable(&stem.to_string_lossy()),
        _ => format!("task_{position}"),
    })
}

/// Names end up in terminals and pictures, where control characters are commands.
fn printable(name: &str) -> String {
    name.replace(char::is_control, " ").trim().to_owned()
}

fn no_wcet(node: &Node) -> Error {
    let keys = || node.attributes.iter().map(|attribute| &*attribute.key);
    let is_slip = |key: &&str| {
        Scope::Node.meant(key).and_then(|name| Scope::Node.field(name)) == Some(Field::Wcet)
            && Scope::Node.field(key).is_none()
    };
    let remark = if keys().any(|key| Scope::Node.field(key) == Some(Field::WcetFile)) {
        " (a file of measured times is not a WCET)".into()
    } else {
        keys().find(is_slip).map(|key| format!(", not {}", quoted(key))).unwrap_or_default()
    };
    let problem = format!(
        "node {} has no WCET; give it a number as `c`, `execution_time` or a DOT `label`{remark}",
        quoted(&node.id)
    );
    Error::invalid(node.line, problem)
}
