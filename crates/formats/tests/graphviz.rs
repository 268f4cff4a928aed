//! Seeded random DOT files give the same nodes, edges and attributes here as in Graphviz's `gvpr`.

use std::collections::{BTreeMap, BTreeSet};
use std::process::Command;

use dagrta_formats::{Options, read_bytes};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const DUMP: &str = r#"N { printf("node\t%s\t%s\t%s\t%s\n", $.name, aget($, "wcet"), aget($, "label"), aget($, "deadline")) }
E { printf("edge\t%s\t%s\t%s\n", $.tail.name, $.head.name, aget($, "comm")) }"#;
/// Edges lead from one layer to a later one, so that no file has a cycle.
const LAYERS: [&[&str]; 3] = [
    &["a", "1.1", "1.10", "é"],
    &["b", "b2", "\"x y\"", "-7"],
    &["c", "\"q\\\"\"", "\"no\" + \"de\"", "<h>"],
];

struct Writer(ChaCha8Rng);

impl Writer {
    fn pick(&mut self, choices: &[&str]) -> String {
        (*choices.choose(&mut self.0).unwrap()).to_owned()
    }

    fn nodes(&mut self, layer: usize) -> String {
        let count = self.0.random_range(1..=2);
        let node = |_| self.pick(LAYERS[layer]) + &self.pick(&["", "", "", ":p", ":p:n"]);
        (0..count).map(node).collect::<Vec<_>>().join(", ")
    }

    /// A node's own times are the same in each statement, since two different ones are refused.
    /// Its label is below any `wcet`, as we would take the larger of the two.
    fn node_attributes(&mut self) -> String {
        self.pick(&[
            "",
            "[wcet=7]",
            "[wcet=\"\"]",
            "[color=red][wcet=7]",
            "[label=1; shape=box]",
            "[deadline=900]",
            "[deadline=\"\"]",
        ])
    }

    fn operand(&mut self, layer: usize, depth: usize) -> String {
        if depth > 2 || self.0.random_bool(0.6) {
            return self.nodes(layer);
        }
        let heading = self.pick(&[
            "",
            "subgraph",
            &format!("subgraph s{layer}"),
            &format!("SubGraph t{layer}"),
        ]);
        let count = self.0.random_range(0..3);
        let statements: Vec<_> =
            (0..count).map(|_| self.statement(Some(layer), depth + 1)).collect();
        format!("{heading} {{ {} }}", statements.join(" "))
    }

    /// Within a subgraph that is an edge's end, all nodes are of one `layer`.
    fn statement(&mut self, layer: Option<usize>, depth: usize) -> String {
        let (number, any_layer) = (self.0.random_range(1..9), self.0.random_range(0..3));
        let statement = match (self.0.random_range(0..8), layer) {
            (0, _) => self.pick(&[
                &format!("node [wcet={number}]"),
                "node [wcet=\"\"]",
                &format!("NODE [deadline=80{number}]"),
            ]),
            (1, _) => self.pick(&[&format!("edge [comm={number}]"), "edge [comm=\"\"]"]),
            (2, None) if depth < 3 => {
                let statements: Vec<_> =
                    (0..number % 4).map(|_| self.statement(None, depth + 1)).collect();
                format!(
                    "subgraph {} {{ {} }}",
                    self.pick(&["", "cluster_0", "g"]),
                    statements.join(" ")
                )
            }
            (3..=5, None) => {
                let layers: &[usize] = [&[0, 1][..], &[1, 2], &[0, 2], &[0, 1, 2]][number % 4];
                let operands: Vec<_> =
                    layers.iter().map(|&layer| self.operand(layer, depth)).collect();
                operands.join(" -> ")
                    + &self.pick(&["", "", &format!(" [comm={number}]"), " [comm=\"\"]"])
            }
            (6, _) => self.operand(layer.unwrap_or(any_layer), depth),
            _ => self.nodes(layer.unwrap_or(any_layer)) + &self.node_attributes(),
        };
        statement + &self.pick(&[";", ";\n", "; // a -> a\n", " /* } */;"])
    }

    fn file(&mut self) -> String {
        let statements: Vec<_> =
            (0..self.0.random_range(2..9)).map(|_| self.statement(None, 0)).collect();
        let heading = self.pick(&["digraph", "digraph G", "strict digraph"]);
        format!("{heading} {{ period=1000; node [label=20]; a; {} }}", statements.join(" "))
    }
}

#[derive(Debug, Default, PartialEq)]
struct Parsed {
    /// With each node's largest incoming communication time added.
    wcets: BTreeMap<String, u64>,
    edges: BTreeSet<(String, String)>,
    deadline: u64,
}

fn by_graphviz(text: &str) -> Parsed {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let output = Command::new("gvpr").arg(DUMP).arg(file.path()).output().unwrap();
    assert!(output.status.success(), "{text}");
    let mut reading = Parsed { deadline: 1_000, ..Parsed::default() };
    let mut incoming = BTreeMap::<String, u64>::new();
    for line in String::from_utf8(output.stdout).unwrap().lines() {
        match line.split('\t').collect::<Vec<_>>()[..] {
            ["node", name, wcet, label, deadline] => {
                reading.wcets.insert(name.into(), wcet.parse().or(label.parse()).unwrap());
                reading.deadline = reading.deadline.min(deadline.parse().unwrap_or(u64::MAX));
            }
            ["edge", from, to, comm] => {
                reading.edges.insert((from.into(), to.into()));
                let longest = incoming.entry(to.into()).or_default();
                *longest = comm.parse().unwrap_or(0).max(*longest);
            }
            _ => panic!("{line}"),
        }
    }
    incoming.into_iter().for_each(|(node, time)| *reading.wcets.entry(node).or_default() += time);
    reading
}

fn by_us(text: &str) -> Parsed {
    let loaded = read_bytes("set", text.as_bytes(), &Options::default())
        .unwrap_or_else(|error| panic!("{error}\n{text}"));
    let (task, ids) = (&loaded.set().tasks()[0], &loaded.node_ids()[0]);
    let dag = task.dag();
    Parsed {
        wcets: dag.nodes().map(|node| (ids[node.index()].clone(), dag.wcet(node).get())).collect(),
        edges: dag
            .edges()
            .map(|(from, to)| (ids[from.index()].clone(), ids[to.index()].clone()))
            .collect(),
        deadline: task.deadline().get(),
    }
}

#[test]
fn random_files_read_as_in_graphviz() {
    let files: u64 = std::env::var("DAGRTA_DOT_FILES").map_or(200, |files| files.parse().unwrap());
    let mut edges = 0;
    for seed in 0..files {
        let text = Writer(ChaCha8Rng::seed_from_u64(seed)).file();
        let theirs = by_graphviz(&text);
        assert_eq!(by_us(&text), theirs, "seed {seed}:\n{text}");
        edges += theirs.edges.len() as u64;
    }
    assert!(edges > files);
    println!("{files} files with {edges} edges read as in Graphviz");
}
