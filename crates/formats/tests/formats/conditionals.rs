//! Conditional branches, and deadlines above the period.

use dagrta_formats::{LoadedSet, Options};

use crate::{load, load_with, numbers, refusal, warnings};

const DIAMOND: &str = "0 -> 1; 0 -> 2; 1 -> 3; 2 -> 3;";
const NATIVE: &str = "tasks:\n- t: 20\n  vertices: [{id: a, c: 1}, {id: b, c: 3}, {id: c, c: 5}, {id: d, c: 1}]\n  \
                      edges: [[a, b], [a, c], [b, d], [c, d]]\n";

fn heaviest_job(loaded: &LoadedSet) -> u64 {
    loaded.set().tasks()[0].dag().heaviest_job().get()
}

fn saved(edges: &str) -> String {
    format!(
        r#"digraph Task {{ i [shape=box, label="D=20 T=20"]; 0 [label="1(0, p:0)", shape=diamond];
        1 [label="3(1, p:0)"]; 2 [label="5(2, p:0)"]; 3 [label="1(3, p:0)", shape=box]; {edges} }}"#
    )
}

fn rd_gen(second_branch: u32) -> String {
    format!(
        "digraph {{ period=20; 0 [wcet=1, node_type=v_ent]; 1 [wcet=3]; 2 [wcet=5]; 3 [wcet=1, node_type=v_ext];
        0 -> 1 [branch_id=0, firing_prob=0.5]; 0 -> 2 [branch_id={second_branch}]; 1 -> 3; 2 -> 3; }}"
    )
}

#[test]
fn each_way_to_mark_branches_is_read_and_written_back() {
    for text in
        [format!("{NATIVE}  conditionals: [{{begin: a, end: d}}]"), saved(DIAMOND), rd_gen(1)]
    {
        let loaded = load(&text);
        assert_eq!((heaviest_job(&loaded), warnings(&loaded)), (7, Vec::new()), "{text}");
        for written in [loaded.to_yaml(), loaded.to_dot(0).unwrap()] {
            let again = load(&written);
            assert_eq!((again.set(), warnings(&again)), (loaded.set(), Vec::new()), "{written}");
        }
    }
}

#[test]
fn marks_that_do_not_nest_count_every_branch() {
    let only_looks = format!(
        "digraph {{ T=20; 0 [label=1, shape=diamond]; 1 [label=3]; 2 [label=5]; 3 [label=1, shape=box]; {DIAMOND} }}"
    );
    let crossed = saved(&format!("{DIAMOND} 1 -> 2;"));
    for text in [
        format!("{NATIVE}  conditionals: [[a, c]]"),
        crossed,
        saved("0 -> 1; 0 -> 2; 1 -> 3;"),
        rd_gen(0),
        only_looks,
    ] {
        let loaded = load(&text);
        assert_eq!(heaviest_job(&loaded), 10, "{text}");
        assert!(warnings(&loaded).concat().contains("every branch is taken"), "{text}");
    }
}

#[test]
fn a_malformed_pair_is_an_error() {
    for (pair, cause) in [("{begin: a, end: z}", "`z`"), ("{begin: a}", "begin: ID, end: ID")] {
        assert!(refusal(&format!("{NATIVE}  conditionals: [{pair}]")).to_string().contains(cause));
    }
}

#[test]
fn a_long_deadline_is_kept_only_on_request() {
    let (text, mut options) = (format!("{NATIVE}  d: 30"), Options::default());
    assert_eq!(numbers(&load(&text)), ["4 4 10 7 20 20"]);
    options.keeps_long_deadlines = true;
    let loaded = load_with(&text, &options);
    assert_eq!((numbers(&loaded), warnings(&loaded)), (vec!["4 4 10 7 20 30".into()], Vec::new()));
}
