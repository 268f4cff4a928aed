//! DOT, for Graphviz.

use std::collections::{HashMap, HashSet};

use dagrta_model::{Choice, Pool, Section, Ticks};

use super::period_key;
use crate::{LoadedSet, NoteKind};

const ON_LONGEST_PATH: &str = "color=\"#D55E00\", penwidth=2.5";

impl LoadedSet {
    /// The task at this position, with its WCETs shown and its longest path marked.
    pub fn to_dot(&self, position: usize) -> Option<String> {
        let task = self.set().tasks().get(position)?;
        let ids = &self.node_ids()[position];
        let dag = task.dag();
        let time = |ticks| self.written(ticks);
        let path = dag.longest_path();
        let marked_nodes: HashSet<_> = path.iter().collect();
        let marked_edges: HashSet<_> = path.windows(2).map(|pair| (pair[0], pair[1])).collect();
        let [work, span, period, deadline] =
            [dag.work(), dag.span(), task.period(), task.job_deadline()].map(time);
        let mut text = format!(
            "digraph {{\n  name=\"{}\";\n  {}={};\n  D={};\n  labelloc=t;\n  \
             label=\"{}\\nC = {work}, L = {span}, T = {period}, D = {deadline}\";\n",
            escaped(task.name()),
            Some(period_key(task)).filter(|key| key.len() > 1).unwrap_or("T"),
            value(&period),
            value(&deadline),
            label(task.name()),
        );
        text.extend(task.priority().map(|priority| format!("  priority={priority};\n")));
        if task.priority().is_some() && self.larger_is_higher().is_some() {
            text += "  priorities=\"smaller-is-higher\";\n";
        }
        text.extend(self.scheduler().map(|scheduler| format!("  scheduler=\"{scheduler}\";\n")));
        text.extend(
            self.notes_of(NoteKind::Open)
                .map(|note| format!("  open=\"{}\";\n", escaped(&note.to_string()))),
        );
        let is_mixed = |sections: &[Section]| {
            sections.iter().any(|own| dag.spins(own) != dag.spins(&sections[0]))
        };
        let losses = [
            (!task.threads().is_empty(), "the threads"),
            (
                dag.sections().chunk_by(|a, b| a.node == b.node).any(is_mixed),
                "a node with locks of two protocols",
            ),
        ];
        for (_, what) in losses.into_iter().filter(|&(is_lost, _)| is_lost) {
            text += &format!("  open=\"DOT cannot hold {what}\";\n");
        }
        let pools = self.set().pools();
        match pools {
            [] => {}
            [only] if !only.is_named() && only.preempts() => {
                text += &format!("  processors={};\n", only.processors())
            }
            _ => {
                text += &format!(
                    "  pools=\"{}\";\n",
                    escaped(&pools.iter().map(Pool::to_string).collect::<Vec<_>>().join("; "))
                )
            }
        }
        text.extend(
            self.keys_of(task).iter().map(|(key, text)| format!("  {key}={};\n", value(text))),
        );
        let ends: HashMap<_, _> =
            dag.conditionals().iter().map(|choice| (choice.begin, choice.end)).collect();
        for node in dag.nodes() {
            let id = &ids[node.index()];
            let wcet = time(dag.wcet(node));
            let mut attributes = format!("wcet={}, label=\"{}\\n{wcet}\"", value(&wcet), label(id));
            if pools.len() > 1 && (dag.choice(node), dag.pool(node)) != (Some(&Choice::AnyCpu), 0) {
                attributes += &format!(", pool=\"{}\"", escaped(pools[dag.pool(node)].name()));
            }
            attributes.extend(
                task.node_deadline(node)
                    .map(|deadline| format!(", deadline={}", value(&time(deadline)))),
            );
            if !dag.is_preemptive(node) {
                attributes += ", preemptive=false";
            }
            let requests: Vec<_> = dag
                .sections_of(node)
                .iter()
                .map(|section| {
                    format!("{}: {}", section.lock.replace([';', '|'], "_"), time(section.hold))
                })
                .collect();
            if !requests.is_empty() {
                attributes += &format!(", locks=\"{}\"", escaped(&requests.join("; ")));
            }
            if dag.sections_of(node).first().is_some_and(|section| dag.spins(section)) {
                attributes += ", protocol=spin";
            }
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
            let mut attributes = Vec::new();
            if dag.delay(from, to) > Ticks::ZERO {
                attributes.push(format!("delay={0}, label={0}", value(&time(dag.delay(from, to)))));
            }
            if marked_edges.contains(&edge) {
                attributes.push(ON_LONGEST_PATH.into());
            }
            let list = if attributes.is_empty() {
                String::new()
            } else {
                format!(" [{}]", attributes.join(", "))
            };
            let [from, to] = [from, to].map(|node| escaped(&ids[node.index()]));
            text += &format!("  \"{from}\" -> \"{to}\"{list};\n");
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
