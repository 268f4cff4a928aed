//! Files as people in the field write them.

use dagrta_formats::Options;

use crate::{load, load_with, numbers, warnings};

#[test]
fn sequential_tasks_read_from_any_table_or_list() {
    let texts = [
        "Task,WCET,Period,Deadline\na,2,10,8\nb,5,25,25",
        "name;C;T;D\na;2;10;8\nb;5;25;25",
        "C_i,T_i,D_i\n2,10,8\n5,25,25",
        "- { name: a, wcet: 2, period: 10, deadline: 8 }\n- { name: b, wcet: 5, period: 25 }",
        "tasks: [{ c: 2, t: 10, d: 8 }, { c: 5, t: 25 }]",
        "tasks: { a: { c: 2, t: 10, d: 8 }, b: { c: 5, t: 25 } }",
        "system: { taskset: [{ name: a, c: 2, t: 10, d: 8 }, { name: b, c: 5, t: 25 }] }",
        "a: { period: 10, deadline: 8, nodes: { x: 2 } }\nb: { period: 25, steps: { y: 5 } }",
        "digraph { subgraph cluster_a { label=\"T=10, D=8\"; x [c=2] } subgraph cluster_b { T=25; y [c=5] } }",
    ];
    for text in texts {
        let loaded = load(text);
        assert_eq!(numbers(&loaded), ["1 0 2 2 10 8", "1 0 5 5 25 25"], "{text}");
        assert_eq!(warnings(&loaded), [""; 0], "{text}");
    }
    assert_eq!(numbers(&load("Task,WCET,Period\na,2,10\nb,5,10")).len(), 2);
}

#[test]
fn a_rate_gives_a_period_that_is_rounded_down() {
    let texts = [
        "{ period: 30 Hz, nodes: { a: 5 ms } }",
        "{ rate: 30Hz, unit: ms, nodes: { a: 5 } }",
        "{ frequency_hz: 30, period: 40ms, nodes: { a: 5 ms } }",
        "Task,WCET (ms),Rate (Hz)\na,5,30",
        "digraph { label=\"camera\\n30 fps\"; a [c=\"5ms\"] }",
    ];
    for text in texts {
        assert_eq!(numbers(&load(text)), ["1 0 5 5 33.333 33.333"], "{text}");
    }
    assert!(crate::refusal("{ rate: 30 Hz, nodes: { a: 5 } }").to_string().contains("--unit"));
}

#[test]
fn of_several_times_the_largest_is_the_wcet_and_that_is_said() {
    let texts = [
        "{ t: 9, nodes: [{ id: a, c: [3, 5, 4] }] }",
        "id,measured_times,period\na,\"[3, 5, 4]\",9",
        "{ t: 9, nodes: [{ id: a, c: 3, exec_time: 5 }] }",
        "digraph { T=9; a [c=3, label=\"a\\nWCET 5\"] }",
        "digraph { T=9; node [c=1]; a [label=5] }",
    ];
    for text in texts {
        let loaded = load(text);
        assert_eq!(numbers(&loaded), ["1 0 5 5 9 9"], "{text}");
        assert!(warnings(&loaded).concat().contains("is the WCET"), "{text}");
    }
}

#[test]
fn a_users_own_keys_work_in_every_format() {
    let mut options = Options::default();
    let meanings =
        ["Dauer=wcet", "Takt=period", "Frist=deadline", "nach=predecessors", "Teil=task"];
    options.key_meanings = meanings.map(|meaning| meaning.parse().unwrap()).into();
    let texts = [
        "Teil,id,Dauer,Takt,Frist,nach\nx,a,2,10,8,\nx,b,3,,,a\ny,c,5,25,,",
        "digraph { a [Teil=x, Dauer=2, Takt=10, Frist=8]; b [Teil=x, Dauer=3, nach=a]; c [Teil=y, Dauer=5, Takt=25] }",
        "nodes: [{ id: a, teil: x, dauer: 2, takt: 10, frist: 8 }, { id: b, teil: x, dauer: 3, nach: [a] }, { id: c, teil: y, dauer: 5, takt: 25 }]",
        "graph [ directed 1 node [ id 0 Teil 1 Dauer 2 Takt 10 Frist 8 ] node [ id 1 Teil 1 Dauer 3 nach 0 ] node [ id 2 Teil 2 Dauer 5 Takt 25 ] ]",
        "<graphml><graph><node id='a' Teil='x' Dauer='2' Takt='10' Frist='8'/><node id='b' Teil='x' Dauer='3' nach='a'/><node id='c' Teil='y' Dauer='5' Takt='25'/></graph></graphml>",
    ];
    for text in texts {
        let loaded = load_with(text, &options);
        assert_eq!(numbers(&loaded), ["2 1 5 5 10 8", "1 0 5 5 25 25"], "{text}");
        assert_eq!(warnings(&loaded), [""; 0], "{text}");
    }
    assert!(warnings(&load_with("{ t: 9, nodes: { a: 1 } }", &options))[0].contains("not used"));
}

#[test]
fn what_drawing_tools_add_is_quiet() {
    let texts = [
        "digraph { graph [T=9, bb=\"0,0,54,108\", label=\"Figure 3\", lheight=0.2]; node [label=\"\\N\"]; \
         a [c=1, height=0.5, pos=\"27,90\"]; b [c=2, label=\"b\\n2\"]; a -> b [pos=\"e,27,36\", dir=forward] }",
        "<graphml><key id='r'/><key id='g'/><key id='b'/><key id='size'/><key id='weight'/><key id='c'/><graph period='9'>\
         <node id='x'><data key='r'>153</data><data key='size'>10.0</data><data key='c'>1</data></node><node id='y' c='2'/>\
         <edge id='0' source='x' target='y'><data key='weight'>1.0</data></edge></graph></graphml>",
        "Creator \"igraph version 0.10.4 Tue Jan 2 10:00:00 2024\" Version 1 graph [ directed 1 T 9 \
         node [ id 0 name \"a\" C 1 labelcex 2 framecolor \"red\" ] node [ id 1 C 2 ] edge [ source 0 target 1 arrowsize 3 curved 0 ] ]",
    ];
    for text in texts {
        let loaded = load(text);
        assert_eq!(
            (numbers(&loaded), warnings(&loaded)),
            (vec!["2 1 3 3 9 9".into()], vec![]),
            "{text}"
        );
    }
}
