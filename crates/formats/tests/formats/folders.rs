//! Folders and lists.

use std::fs;
use std::path::Path;

use dagrta_formats::{LoadedSet, NoteKind, Options, read};

use crate::warnings;

fn write(path: &Path, text: &str) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}

fn dot(wcet: u32) -> String {
    format!("digraph {{ 0 [execution_time={wcet}, period=90] }}")
}

fn names(loaded: &LoadedSet) -> Vec<&str> {
    loaded.set().tasks().iter().map(|task| task.name()).collect()
}

#[test]
fn a_folder_reads_in_natural_order_and_counts_copies_once() {
    let root = tempfile::tempdir().unwrap();
    let files = [
        ("DAGs/dag_10.dot", dot(10)),
        ("DAGs/dag_2.dot", dot(2)),
        ("DAGs/dag_2.yaml", "nodes: [{id: 0, execution_time: 2, period: 90}]".into()),
        ("DAGs/dag_2.xml", String::new()),
        ("DAGs/dag_2.png", "not a graph".into()),
        ("DAGs/.hidden.yaml", "not a graph".into()),
        ("combination_log.yaml", String::new()),
    ];
    files.iter().for_each(|(name, text)| write(&root.path().join(name), text));
    let loaded = read(&[root.path()], &Options::default()).unwrap();
    assert_eq!((names(&loaded), warnings(&loaded)), (vec!["dag_2", "dag_10"], vec![]));

    write(&root.path().join("DAGs/dag_2.dot"), &dot(3));
    let loaded = read(&[root.path()], &Options::default()).unwrap();
    assert_eq!(names(&loaded), ["dag_2", "dag_2_2", "dag_10"]);
    assert!(warnings(&loaded)[0].contains("both count"));
}

#[test]
fn a_list_and_further_paths_make_one_set() {
    let root = tempfile::tempdir().unwrap();
    let [list, extra] = ["list.txt", "c.dot"].map(|name| root.path().join(name));
    write(&root.path().join("in/a.dot"), &dot(1));
    write(&root.path().join("in/b.dot"), &dot(2));
    write(&extra, &dot(3));
    write(&list, "in/b.dot\r\n\r\nin\\a.dot");
    assert_eq!(names(&read(&[&list, &extra], &Options::default()).unwrap()), ["b", "a", "c"]);

    write(&list, "in/a.dot\nin/gone.dot\n");
    let error = read(&[&list], &Options::default()).unwrap_err();
    assert_eq!((error.path(), error.line()), (Some(&*list), Some(2)));
    write(&list, "list.txt");
    assert!(read(&[&list], &Options::default()).unwrap_err().to_string().contains("name a list"));
}

#[test]
fn no_file_in_a_folder_is_dropped_in_silence() {
    let root = tempfile::tempdir().unwrap();
    let files = [
        ("a.dot", dot(1)),
        ("b.txt", dot(2)),
        ("all.txt", "a.dot\n".into()),
        ("README", "Two tasks".into()),
        ("times.csv", "run,seconds\n1,0.5".into()),
        ("c.gpickle", "x".into()),
    ];
    files.iter().for_each(|(name, text)| write(&root.path().join(name), text));
    let loaded = read(&[root.path()], &Options::default()).unwrap();
    assert_eq!(names(&loaded), ["a", "b"]);
    let keys = |loaded: &LoadedSet| -> Vec<String> {
        loaded.notes_of(NoteKind::Open).filter_map(|note| note.key().map(String::from)).collect()
    };
    assert_eq!(keys(&loaded), ["c.gpickle", "times.csv"]);

    let mut options = Options::default();
    options.ignored_keys.push("times.csv".into());
    assert_eq!(keys(&read(&[root.path()], &options).unwrap()), ["c.gpickle"]);
}
