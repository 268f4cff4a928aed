//! A random task in each format and spelling, and the same with one key renamed or moved.

use dagrta_formats::{Options, read_bytes};
use dagrta_model::{Dag, Ticks};
use proptest::prelude::*;
use proptest::sample::select;

use crate::load_with;
use crate::properties::seeded;

#[derive(Clone, Debug)]
struct Sample {
    wcets: Vec<u64>,
    edges: Vec<(usize, usize)>,
    period: u64,
    deadline: u64,
    /// Before each id. Without one, ids are numbers.
    prefix: &'static str,
}

prop_compose! {
    fn sample()(
        wcets in prop::collection::vec(1..900_u64, 2..12),
        pairs in prop::collection::vec((0..12_usize, 0..12_usize), 0..30),
        deadline in 1..900_u64,
        prefix in select(&["", "n"][..]),
    ) -> Sample {
        let mut edges: Vec<_> = pairs.into_iter().filter(|&(from, to)| from < to && to < wcets.len()).collect();
        edges.push((0, 1));
        Sample { wcets, edges, period: 950, deadline, prefix }
    }
}

impl Sample {
    fn nodes(&self, between: &str, node: impl Fn(String, u64, usize) -> String) -> String {
        let nodes = self
            .wcets
            .iter()
            .enumerate()
            .map(|(v, &wcet)| node(format!("{}{v}", self.prefix), wcet, v));
        nodes.collect::<Vec<_>>().join(between)
    }

    fn links(&self, between: &str, edge: impl Fn(String, String) -> String) -> String {
        let id = |node: usize| format!("{}{node}", self.prefix);
        self.edges
            .iter()
            .map(|&(from, to)| edge(id(from), id(to)))
            .collect::<Vec<_>>()
            .join(between)
    }

    fn before(&self, node: usize) -> Vec<String> {
        self.edges
            .iter()
            .filter(|edge| edge.1 == node)
            .map(|edge| format!("{}{}", self.prefix, edge.0))
            .collect()
    }

    fn after(&self, node: usize) -> Vec<String> {
        self.edges
            .iter()
            .filter(|edge| edge.0 == node)
            .map(|edge| format!("{}{}", self.prefix, edge.1))
            .collect()
    }

    /// Each has its deadline under the key `deadline`.
    fn files(&self) -> Vec<String> {
        let Self { period: t, deadline: d, .. } = self;
        let plain = self.nodes(", ", |id, c, _| format!("{{ id: {id}, c: {c} }}"));
        let (times, count) = (format!("period: {t}\ndeadline: {d}\n"), self.wcets.len());
        let row = |from| {
            (0..count).map(|to| 8 * u8::from(self.edges.contains(&(from, to)))).collect::<Vec<_>>()
        };
        vec![
            format!("tasks:\n- t: {t}\n  deadline: {d}\n  vertices: [{plain}]\n  edges: [{}]", self.links(", ", |a, b| format!("{{ from: {a}, to: {b} }}"))),
            format!("{times}nodes: [{plain}]\nlinks: [{}]", self.links(", ", |a, b| format!("[{a}, {b}]"))),
            format!("{times}nodes: [{plain}]\nsuccessors: {{ {} }}", self.nodes(", ", |id, _, v| format!("{id}: [{}]", self.after(v).join(", ")))),
            format!("{times}nodes: [{}]", self.nodes(", ", |id, c, v| format!("{{ name: {id}, wcet: {c}, predecessors: [{}] }}", self.before(v).join(", ")))),
            format!(
                "{{\"metadata\": {{\"period\": {t}, \"deadline\": {d}}}, // times\n\"nodes\": [{}]}}",
                self.nodes(",", |id, c, v| format!("{{\"id\": \"{id}\", \"execution_time\": {c}, \"inputs\": {:?}}}", self.before(v)))
            ),
            format!("digraph {{ period={t}; subgraph cluster_0 {{ deadline={d}; {} }} {} }}", self.nodes("; ", |id, c, _| format!("{id} [wcet={c}]")), self.links("; ", |a, b| format!("{a} -> {b}"))),
            format!("digraph {{ period={t}; deadline={d}; {} }}", self.nodes("; ", |id, c, v| format!("{id} [wcet={c}, successors=\"[{}]\"]", self.after(v).join(",")))),
            format!("graph [ directed 1 T {t} deadline {d} {} {} ]", self.nodes(" ", |id, c, _| format!("node [ id \"{id}\" C {c} ]")), self.links(" ", |a, b| format!("edge [ source \"{a}\" target \"{b}\" ]"))),
            format!(
                "<graphml><key id='k' attr.name='deadline'/><key id='c' attr.name='wcet'/><data key='k'>{d}</data><graph period='{t}'>{}{}</graph></graphml>",
                self.nodes("", |id, c, _| format!("<node id='{id}'><data key='c'>{c}</data></node>")),
                self.links("", |a, b| format!("<edge source='{a}' target='{b}'/>"))
            ),
            format!("Task ID,Vertex ID,WCET,period,deadline,successors\n{}", self.nodes("\n", |id, c, v| format!("0,{id},{c},{t},{d},\"[{}]\"", self.after(v).join(",")))),
            format!("id;wcet;period;deadline;predecessors\n{}", self.nodes("\n", |id, c, v| format!("{id};{c},0;{t};{d};{}", self.before(v).join(" ")))),
            format!("vertexset:\n{}", self.nodes("\n", |id, c, v| format!("- {{ TaskID: 3, VertexID: {id}, WCET: {c}, Period: {t}, deadline: {d}, successors: [{}] }}", self.after(v).join(",")))),
            format!("T, 1, {t}, {d}\n{}", self.nodes("\n", |id, c, v| format!("V, 1, {id}, 0, 0, 0, {c}, {}", self.before(v).join(", ")))),
            format!(
                "@GRAPH 0 {{\nPERIOD {t}\n{}\n{}\nHARD_DEADLINE d ON {}1 AT {d}\n}}\n@PE 0 {{\n# type version exec_time\n{}\n}}",
                self.nodes("\n", |id, _, v| format!("TASK {id} TYPE {v}")),
                self.links("\n", |a, b| format!("ARC x FROM {a} TO {b} TYPE 0")),
                self.prefix,
                self.nodes("\n", |_, c, v| format!("{v} 0 {c}"))
            ),
            format!("dag_period: {t}\ndag_deadline: {d}\ntasks_wcet: {:?}\nadjacency_matrix: {:?}", self.wcets, (0..count).map(row).collect::<Vec<_>>()),
        ]
    }

    fn stg(&self) -> String {
        let row =
            |id, c, v| format!("{id} {c} {} {}", self.before(v).len(), self.before(v).join(" "));
        format!("{}\n{}", self.wcets.len(), self.nodes("\n", row))
    }

    fn dag(&self) -> Dag {
        Dag::new(self.wcets.iter().copied().map(Ticks::new), self.edges.iter().copied()).unwrap()
    }

    fn is(&self, task: &dagrta_model::Task) -> bool {
        (task.dag(), task.period().get(), task.deadline().get())
            == (&self.dag(), self.period, self.deadline)
    }
}

const KEYS: &[&str] = &[
    "deadline",
    "edges",
    "links",
    "edge ",
    "successors",
    "predecessors",
    "inputs",
    "ARC",
    "adjacency_matrix",
];

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn every_format_and_spelling_reads_back_equal(sample in sample()) {
        for text in sample.files() {
            let loaded = load_with(&text, &Options::default());
            prop_assert!(sample.is(&loaded.set().tasks()[0]) && crate::warnings(&loaded).is_empty(), "{}\n{:?}", text, crate::warnings(&loaded));
        }
        let mut options = Options::default();
        options.period = "950".parse().ok();
        let loaded = load_with(&Sample { prefix: "", ..sample.clone() }.stg(), &options);
        prop_assert_eq!(loaded.set().tasks()[0].dag(), &sample.dag());
    }

    #[test]
    fn a_renamed_or_moved_key_never_gives_another_set_in_silence(
        sample in sample(),
        name in prop_oneof!["[a-z]{5,9}", "(my|dag|all)_KEY", "KEY(2|_list|_ms|s)", "(due|flow|order|limit)"],
        home in select(&["metadata", "extra", "style", "description"][..]),
    ) {
        for text in sample.files() {
            let renamed = KEYS.iter().map(|key| text.replace(key, &(name.replace("KEY", key.trim()) + &key[key.trim().len()..])));
            let is_movable = |line: &&str| KEYS.iter().any(|key| line.trim().starts_with(&format!("{key}:")));
            let moved = text.lines().filter(is_movable).flat_map(|line| {
                let (rest, indent) = (text.replace(line, ""), &line[..line.len() - line.trim_start().len()]);
                [format!("{rest}\n{}", line.trim()), format!("{rest}\n{indent}{home}: {{ {} }}", line.trim())]
            });
            for changed in renamed.chain(moved).filter(|changed| *changed != text) {
                let Ok(loaded) = read_bytes("set", changed.as_bytes(), &Options::default()) else { continue };
                let is_reported = !crate::warnings(&loaded).is_empty();
                prop_assert!(sample.is(&loaded.set().tasks()[0]) || is_reported, "{}", changed);
            }
        }
    }
}
