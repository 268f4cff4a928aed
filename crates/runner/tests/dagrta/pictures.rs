//! `plot`, `draw` and `--gantt`.

use crate::{Desk, SMALL, utf16};

/// The texts of a well-formed SVG file.
fn texts(svg: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
    texts.map(|node| node.text().unwrap().trim().to_owned()).collect()
}

#[track_caller]
fn assert_shows(svg: &str, wanted: &[&str]) {
    let texts = texts(svg);
    assert!(wanted.iter().all(|&wanted| texts.iter().any(|text| text == wanted)), "{texts:?}");
}

#[test]
fn plot_repeats_the_pictures_from_a_csv_file_however_it_was_saved() {
    let desk = Desk::with(&[("s.toml", SMALL)]);
    desk.expect(0, "--config s.toml --task-sets 1000");
    let (csv, mut pictures) = (desk.read("results/s.csv"), desk.files("results"));
    pictures.retain(|name, _| name.ends_with('g'));
    let reversed =
        |line: &str| format!("\"{}\",,\r\n", line.rsplit(',').collect::<Vec<_>>().join("\",\""));
    let saved = [
        csv.clone().into_bytes(),
        format!(
            "\u{feff}sep=;\n{};;\n",
            csv.replace(',', ";").replace('.', ",").replace(";1000;", ";1.000;")
        )
        .into(),
        utf16(&csv.replace(',', "\t").replace("task_sets", "Task Sets").replacen("dga", "DGA", 1)),
        format!("My results\r\n\r\n{}", csv.lines().map(reversed).collect::<String>()).into(),
    ];
    for bytes in saved {
        desk.write("results/s.csv", bytes);
        assert!(!desk.expect(0, "plot results/s.csv --out again").err.contains("warning"));
        assert_eq!(desk.files("again"), pictures);
    }
    let header = csv.lines().next().unwrap();
    let bad = [
        (csv.replace("schedulable", "count"), "no header has the columns schedulable"),
        (format!("{header}\n"), "must have rows"),
        (
            format!("{header}\n4,1,dga,7,5,1,1,1"),
            "line 2: `schedulable` must be a whole number from 0 to 5",
        ),
        (format!("{csv}{csv}"), "a second row for `dga`"),
    ];
    for (text, phrase) in bad {
        desk.write("bad.csv", text);
        desk.refuses("plot bad.csv", phrase);
    }
}

#[test]
fn names_stay_text_and_files_stay_in_their_folder() {
    let task = "{ name: '../<a> & \"b\"', t: 9, vertices: [{ id: '<x>', c: 2.5 }, { id: \"\\uffff\", c: 1 }], edges: [['<x>', \"\\uffff\"]] }";
    let desk = Desk::with(&[("set.yaml", &format!("tasks: [{task}]"))]);
    desk.expect(0, "draw set.yaml --out out");
    let files: Vec<_> = desk.files("out").into_keys().collect();
    let [_, curves, dot, dag] = &files[..] else { panic!("{files:?}") };
    let name = "../<a> & \"b\"";
    assert_shows(&desk.read(&format!("out/{dag}")), &[name, "<x>", "2.5"]);
    assert_shows(&desk.read(&format!("out/{curves}")), &[name, "Carry-in: the end of a job"]);
    desk.expect(0, "simulate set.yaml -m 1 --gantt gantt.svg");
    assert_shows(&desk.read("gantt.svg"), &[name, "<x>", "processor 0"]);
    let [drawn, read] = [&format!("out/{dot}"), "set.yaml"]
        .map(|path| crate::json(&desk, 0, &format!("analyze {path}")));
    assert!(["tasks", "results", "warnings"].iter().all(|field| drawn[field] == read[field]));
    desk.refuses(&format!("draw out/{dot} --out out"), "one of the input files");
    desk.refuses("simulate set.yaml -m 1 --gantt set.yaml", "one of the input files");
}

#[test]
fn the_smallest_and_largest_times_can_be_drawn() {
    for (period, wcet) in [("1", "1"), ("1e14", "1e14"), ("1e14", "1"), ("1e-9", "1e-9")] {
        let set = format!(
            "tasks: [{{ name: a, t: {period}, vertices: [{{ id: 0, c: {wcet} }}, {{ id: 1, c: 0 }}] }}]"
        );
        let desk = Desk::with(&[("set.yaml", &set)]);
        desk.expect(0, "draw set.yaml --out out");
        desk.expect(0, "simulate set.yaml -m 4096 --gantt out/gantt.png");
        assert_shows(&desk.read("out/a.curves.svg"), &["0", "Length of the window"]);
    }
}
