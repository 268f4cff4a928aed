//! One DAG, as each tool writes it and as people save it.

use dagrta_formats::{Options, read_bytes};

use crate::{load, numbers, warnings};

/// A node of WCET 2 before nodes of 4 and 3, with T = 20 and D = 18.
const CAMERA: &str = "3 2 9 6 20 18";

pub const SPELLINGS: &[&str] = &[
    "tasks:\n  - name: caméra\n    t: 20\n    d: 18\n    vertices: [{ id: 0, c: 2 }, { id: 1, c: 4 }, \
     { id: 2, c: 3 }]\n    edges: [{ from: 0, to: 1 }, { from: 0, to: 2 }]\n",
    "Tasks:\n- D : '18'\n  T: 2e1\n  Edges: [[in, b], [in, a], [in, a]]\n  vetices:\n  - {C: 3.0, id: b}\n  \
     - {id: in, c: \"2\"}\n  - {id: a, c: 4}",
    "dags:\n- t: 20\n  d: 18\n  vertices: [{id: 0, c: 2}, {id: 1, c: 4}, {id: 2, c: 3}]\n  \
     edges: [{from: 0, to: 1}]\n  indirect_edges: [{from: 0, to: 2}]\n",
    "{\n\t\"tasks\": [{\n\t\t\"name\": \"\\ud83d\\ude00\",\n\t\t\"t\":20,\"d\":18,\n\t\t\"vertices\": \
     [{\"id\":0,\"c\":2},{\"id\":1,\"c\":4},{\"id\":2,\"c\":3}],\n\t\t\"edges\": [{\"from\":0,\"to\":1},\
     {\"from\":0,\"to\":2}]\n\t}]\n}",
    "directed: true\ngraph: {}\nlinks:\n- {source: 0, target: 1}\n- {source: 0, target: 2}\n\
     multigraph: false\nnodes:\n- {Execution_time: 2, Period: 20, id: 0}\n\
     - {execution_time: 4, end_to_end_deadline: 18, id: 1}\n- {execution_time: 3, deadline: 18, id: 2}\n",
    r#""{\"graph\": {\"period\": 20}, \"nodes\": [{\"execution_time\": 2, \"id\": 0}, {\"execution_time\": 4, \"relative_deadline\": 18, \"id\": 1}, {\"execution_time\": 3, \"id\": 2}], \"edges\": [{\"source\": 0, \"target\": 1}, {\"source\": 0, \"target\": 2}]}""#,
    "digraph Task {\n// caméra\ni [shape=box, D=18, T=20.0];\n\n2 [label=\"3\"];\n0 [label=\"2\"];\n\
     1 [label=\"4\"];\n0 -> 1;\n0 -> 2;\n0 -> 2 [style=dashed, label=\"indirect\"];\n}",
    "digraph Task {\ni [shape=box, label=\"D=18 T=2e+01\"];\n0 [label=\"2(0, p:0)\"];\n\
     1 [label=\"4(1, p:0)\"];\n2 [label=\"3(2, p:0)\"];\n0 -> {1 2}\n}\n",
    "strict digraph  {\n0 [period=20, execution_time=2];\n1 [end_to_end_deadline=18, exec=4];\n\
     2 [execution_time=3];\n0 -> 1;\n0 -> 2;\n}\n",
    "<?xml version='1.0' encoding='utf-8'?>\n<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n\
     <key id=\"d2\" for=\"node\" attr.name=\"execution_time\"><default>3</default></key>\n\
     <key id=\"d0\" for=\"node\" attr.name=\"period\"/>\n<key id=\"d1\" for=\"node\" \
     attr.name=\"end_to_end_deadline\"/>\n<graph edgedefault=\"directed\">\n<node id=\"0\">\
     <data key=\"d2\">2</data><data key=\"d0\">20</data></node>\n<node id=\"1\"><data key=\"d2\">4</data>\
     <data key=\"d1\">18</data></node>\n<node id=\"2\"/>\n<edge source=\"0\" target=\"1\"/>\n\
     <edge source=\"0\" target=\"2\"/>\n</graph>\n</graphml>\n",
    "graph [\n directed 1\n Index 0\n U 1.E-05\n T 20\n D 18\n W 8.6\n node [ id 0 label \"1\" rank 0 C 2 ]\n \
     node [ id 1 label \"2\" c 4 ]\n node [ id 2 label \"3\" C 3 ]\n edge [ source 0 target 1 label \"2\" ]\n \
     edge [ source 0 target 2 label \"2\" ]\n]\n",
];

#[test]
fn every_spelling_reads_to_the_same_numbers_without_a_warning() {
    for text in SPELLINGS {
        let loaded = load(text);
        assert_eq!(numbers(&loaded), [CAMERA], "{text}");
        assert_eq!(warnings(&loaded), [""; 0], "{text}");
    }
}

#[test]
fn the_way_a_file_was_saved_does_not_matter() {
    for text in SPELLINGS {
        let utf16 = |bytes: fn(u16) -> [u8; 2], mark: &str| -> Vec<u8> {
            format!("{mark}{text}").encode_utf16().flat_map(bytes).collect()
        };
        let saved = [
            format!("\u{feff}{text}").into_bytes(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.replace(' ', "\u{a0}").into_bytes(),
            utf16(u16::to_le_bytes, "\u{feff}"),
            utf16(u16::to_be_bytes, "\u{feff}"),
        ];
        for bytes in saved {
            let loaded = read_bytes("set", &bytes, &Options::default()).unwrap();
            assert_eq!(loaded.set(), load(text).set(), "{text}");
        }
        // A byte that is no UTF-8 may garble a name, and never a time.
        let latin: Vec<u8> = text.chars().map(|character| character as u8).collect();
        assert_eq!(numbers(&read_bytes("set", &latin, &Options::default()).unwrap()), [CAMERA]);
    }
}

#[test]
fn content_outranks_the_extension() {
    for text in SPELLINGS {
        let loaded = read_bytes("set.gml", text.as_bytes(), &Options::default()).unwrap();
        assert_eq!(numbers(&loaded), [CAMERA]);
    }
}

#[test]
fn an_indirect_edge_that_a_path_implies_is_left_out() {
    let text = "tasks: [{t: 9, vertices: [{id: 0, c: 1}, {id: 1, c: 1}, {id: 2, c: 1}], \
                edges: [[0, 1], [1, 2]], indirect_edges: [[0, 2]]}]";
    assert_eq!(numbers(&load(text)), ["3 2 3 3 9 9"]);
}

#[test]
fn tasks_get_distinct_names() {
    let task = |name: &str| format!("{{{name} t: 9, vertices: [{{id: 0, c: 1}}]}}");
    let loaded = load(&format!("tasks: [{}]", ["name: a,", "", "name: a,"].map(task).join(",")));
    let names: Vec<_> = loaded.set().tasks().iter().map(|task| task.name()).collect();
    assert_eq!(names, ["a", "task_1", "a_2"]);
}
