//! From a config to counts, CSV and figures.

use std::collections::HashMap;
use std::path::Path;

use dagrta_analysis::Solver;
use dagrta_catalog::{Catalog, Progress};
use dagrta_experiment::figure::Figure;
use dagrta_experiment::{
    Experiment, Results, Run, Selection, Stretch, Study, merge, parse_csv, presets,
};

const SMALL: &str = "task_sets = 30\nsweep = { processors = 4, utilization = [1, 2] }";

fn experiment(config: &str) -> Experiment {
    Experiment::parse("small", config, &Catalog::default()).unwrap()
}

fn sweep(config: &str) -> Results {
    experiment(config).sweep().unwrap()
}

#[test]
fn every_preset_reads_without_a_warning() {
    for (name, _) in presets() {
        assert_eq!(
            Experiment::load(name, &Catalog::default()).unwrap().warnings(),
            [""; 0],
            "{name}"
        );
    }
}

#[test]
fn a_bad_key_is_refused_with_its_line() {
    let refusal = Experiment::parse("bad", &format!("{SMALL}\nseeed = 2"), &Catalog::default())
        .unwrap_err()
        .to_string();
    assert!(
        refusal.starts_with("bad, line 3") && refusal.contains("did you mean `seed`"),
        "{refusal}"
    );
}

#[test]
fn a_csv_file_reads_back_as_its_rows() {
    let results = sweep(SMALL);
    let csv = String::from_utf8(results.to_csv().unwrap()).unwrap();
    assert_eq!(
        parse_csv(Path::new("small.csv"), &csv, &Catalog::default()).unwrap(),
        (results.rows, Vec::new())
    );
}

#[test]
fn shards_add_up_to_the_whole() {
    let folder = tempfile::tempdir().unwrap();
    let experiment = experiment(SMALL);
    for shard in ["1/3", "2/3", "3/3"] {
        assert!(merge(&[folder.path().into()], &Catalog::default()).is_err());
        let (mut run, _) =
            Run::open(&experiment, Solver::Flow, shard.parse().ok(), folder.path()).unwrap();
        run.finish(&Progress::default()).unwrap();
        run.close().unwrap();
    }
    assert_eq!(
        merge(&[folder.path().into()], &Catalog::default()).unwrap()[0].rows,
        sweep(SMALL).rows
    );
}

#[test]
fn an_external_test_keeps_its_place_among_the_rows() {
    let mut selection = Selection::default();
    selection.external = vec!["mine".into()];
    let config = format!("analyses = ['mine', 'mbb']\n{SMALL}");
    let experiment =
        Experiment::parse_with("small", &config, &Catalog::default(), &selection).unwrap();
    let mut study = Study::new(&experiment, Solver::Flow, &HashMap::new()).unwrap();
    for (position, accepted) in [7, 3].into_iter().enumerate() {
        let external = (0..10).map(|index| vec![(index < accepted, None)]).collect();
        let stretch = Stretch { position, indices: 0..10, sets: Vec::new(), external };
        study.add(&stretch, &Progress::default()).unwrap();
    }
    let results = study.results();
    let names: Vec<_> = results.rows.iter().map(|row| row.analysis.as_str()).collect();
    assert_eq!(names, ["mine", "mbb", "mine", "mbb"]);
    assert_eq!([results.rows[0].schedulable, results.rows[2].schedulable], [7, 3]);
}

#[test]
fn the_axis_and_the_panels_follow_what_is_swept() {
    let cases = [
        ("processors = [4, 8], utilization = [1, 2]", ["Total utilization U", "m = 4", "m = 8"]),
        (
            "processors = [4, 8], utilization_per_processor = 0.5",
            ["Number of processors m", "4", "8"],
        ),
        (
            "processors = 8, utilization = 2, tasks = [4, 8]",
            ["Number of tasks", "m = 8, U = 2", "4"],
        ),
        ("processors = 1, utilization = 0.5", ["Total utilization U", "m = 1", "0.5"]),
    ];
    let legend = ["MBB-RTA", "DGA-RTA as printed (unsafe)", "Simulation: ceiling for dm order"];
    for (points, wanted) in cases {
        let results = sweep(&format!(
            "task_sets = 2\nanalyses = ['mbb', 'dga-printed', 'simulation']\nsweep = {{ {points} }}"
        ));
        let figure = Figure::new("", &results.rows, &results.plot, &Catalog::default()).unwrap();
        let svg = String::from_utf8(figure.file("a.svg".into()).unwrap().1).unwrap();
        for text in [wanted, legend].concat() {
            assert!(svg.lines().any(|line| line == text), "no {text}");
        }
        assert!(figure.file("a.PNG".into()).unwrap().1.starts_with(b"\x89PNG"));
        assert!(figure.file("a.tex".into()).unwrap().1.starts_with(b"% "));
    }
}
