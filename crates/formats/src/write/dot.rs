//! DOT, for Graphviz.

use std::collections::{HashMap, HashSet};

use crate::LoadedSet;

const ON_LONGEST_PATH: &str = "color=\"#D55E00\", penwidth=2.5";

impl LoadedSet {
    /// The task at this position, with its WCETs shown and its longest path marked.
    pub fn to_dot(&self, position: usize) -> Option<String> {
        let (task, ids) = (self.set().tasks().get(position)?, &self.node_ids()[position]);
        let (dag, time) = (task.dag(), |ticks| self.written(ticks));
        let path = dag.longest_path();
        let marked_nodes: HashSet<_> = path.iter().collect();
        let marked_edges: HashSet<_> = path.windows(2).map(|pair| (pair[0], pair[1])).collect();
        let [work, span, period, deadline] =
            [dag.work(), dag.span(), task.period(), task.deadline()].map(time);
        let mut text = format!(
            "digraph {{\n  name=\"{}\";\n  T={};\n  D={};\n  labelloc=t;\n  \
             label=\"{}\\nC = {work}, L = {span}, T = {period}, D = {deadline}\";\n",
            escaped(task.name()),
            value(&period),
            value(&deadline),
            label(task.name()),
        );
        text.extend(task.priority().map(|priority| format!("  priority={priority};\n")));
        let ends: HashMap<_, _> =
            dag.conditionals().iter().map(|choice| (choice.begin, choice.end)).collect();
        for node in dag.nodes() {
            let (id, wcet) = (&ids[node.index()], time(dag.wcet(node)));
            let mut attributes = format!("wcet={}, label=\"{}\\n{wcet}\"", value(&wcet), label(id));
            if let Some(end) = ends.get(&node) {
                attributes +=
                    &format!(", shape=diamond, conditional_end=\"{}\"", escaped(&ids[end.index()]));
            }
            if marked_nodes.contains(&node) {
                attributes += &format!(", {ON_LONGEST_PATH}");
            }
            text += &format!("  \"{}\" [{attributes}];\n", escaped(id));
        }
        for edge @ (from, to) in dag.edges() {
            let [from, to] = [from, to].map(|node| escaped(&ids[node.index()]));
            let mark = marked_edges.contains(&edge).then(|| format!(" [{ON_LONGEST_PATH}]"));
            text += &format!("  \"{from}\" -> \"{to}\"{};\n", mark.unwrap_or_default());
        }
        Some(text + "}\n")
    }
}

/// Graphviz takes a number with a unit only in quotes.
fn value(time: &str) -> String {
    if time.ends_with('s') { format!("\"{time}\"") } else { time.to_owned() }
}

fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"")
}

/// Graphviz also reads HTML entities in a label.
fn label(text: &str) -> String {
    escaped(text).replace('&', "&amp;")
}
