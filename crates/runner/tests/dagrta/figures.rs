//! The presets, and their agreement with the paper and with a separate implementation.

use std::fs;

use runner::{Catalog, Experiment, Row};

use crate::{Desk, accepted, in_repository};

fn committed(path: &str) -> String {
    fs::read_to_string(in_repository(path)).unwrap()
}

/// Simulating every point again would take minutes, so one point stands for each preset.
#[test]
fn every_experiment_is_built_in_and_matches_its_committed_results() {
    let desk = Desk::with(&[]);
    for entry in fs::read_dir(in_repository("experiments")).unwrap() {
        let name = entry.unwrap().path().file_stem().unwrap().to_str().unwrap().to_owned();
        desk.expect(0, &format!("--config {name}.toml --task-sets 1"));
        let [config, csv] = ["run.toml", "csv"].map(|ending| format!("results/{name}.{ending}"));
        let settings = |text: String| -> Vec<_> {
            text.lines().filter(|line| !line.starts_with("task_sets =")).map(String::from).collect()
        };
        assert_eq!(settings(desk.read(&config)), settings(committed(&config)));

        let at_one_point = |line: &str| match line.split(' ').next() {
            Some("processors") if line.contains("16") => "processors = 16\n".to_owned(),
            Some("utilization") if name == "ceiling" => "utilization = 6\n".to_owned(),
            Some("utilization") if line.contains(" 7,") => "utilization = 7\n".to_owned(),
            Some("utilization") if name == "typed" => "utilization = 2\n".to_owned(),
            Some("deadline_ratio") => "deadline_ratio = 1.5\n".to_owned(),
            Some("tasks") => "tasks = 10\n".to_owned(),
            _ => format!("{line}\n"),
        };
        desk.write("point.toml", committed(&config).lines().map(at_one_point).collect::<String>());
        desk.expect(0, "--config point.toml");
        let (rows, stored) = (desk.read("results/point.csv"), committed(&csv));
        assert!(rows.lines().all(|row| stored.contains(row)), "{csv} lacks a row of\n{rows}");
    }
}

#[test]
fn the_four_figures_are_as_committed_and_show_the_papers_factor_of_two() {
    let desk = Desk::with(&[]);
    desk.expect(0, "--config fig_a.toml fig_b.toml fig_c.toml fig_d.toml");
    for name in desk.files("results").keys().filter(|name| !name.ends_with(".png")) {
        let path = format!("results/{name}");
        assert!(desk.read(&path) == committed(&path), "{path} is stale");
    }
    for (figure, utilization) in [("a", 8), ("a", 9), ("b", 7), ("b", 8)] {
        let csv = desk.read(&format!("results/fig_{figure}.csv"));
        let [dga, mbb] =
            ["dga", "mbb"].map(|name| accepted(&csv, &format!("16,{utilization},{name}")));
        assert!(dga >= 2 * mbb.max(1), "({figure}) at U = {utilization}: {dga} against {mbb}");
    }
}

/// `ratios.csv` comes from a separate implementation, with another random stream.
#[test]
fn ratios_agree_with_the_reference_within_sampling_error() {
    const SETS: f64 = 1_000.0;
    let mut lines =
        include_str!("ratios.csv").lines().map(|line| line.split(',').collect::<Vec<_>>());
    let analyses = lines.next().unwrap().split_off(4);
    for cells in lines {
        let [figure, m, utilization, their_sets] = cells[..4] else { unreachable!() };
        let beta = [("a", 0.2), ("b", 0.4)]
            .iter()
            .find(|(name, _)| *name == figure)
            .map_or(0.1, |pair| pair.1);
        let config = format!(
            "task_sets = {SETS}\nanalyses = {analyses:?}\ngenerator.min_utilization = {beta}\n\
             sweep = {{ processors = {m}, utilization = {utilization} }}"
        );
        let results =
            Experiment::parse(figure, &config, &Catalog::default()).unwrap().sweep().unwrap();
        for (row, theirs) in results.rows.iter().zip(&cells[4..]) {
            assert_is_near(row, theirs.parse().unwrap(), their_sets.parse().unwrap());
        }
    }
}

/// So does `program.csv`, with 2,000 sets a point.
#[test]
fn ratios_on_the_programs_generator_agree_too() {
    for line in include_str!("program.csv").lines().skip(1) {
        let cells: Vec<_> = line.split(',').collect();
        let [figure, m, utilization, beta] = cells[..4] else { unreachable!() };
        let config = format!(
            "task_sets = 1000\nanalyses = ['mbb', 'dga', 'dga-program']\nsweep = {{ processors = {m}, utilization = {utilization} }}\n\
             generator = {{ min_utilization = {beta}, nodes = 10, deadlines = 'near-period' }}"
        );
        let results =
            Experiment::parse(figure, &config, &Catalog::default()).unwrap().sweep().unwrap();
        for (row, theirs) in results.rows.iter().zip(&cells[4..]) {
            assert_is_near(row, theirs.parse().unwrap(), 2_000.0);
        }
    }
}

#[track_caller]
fn assert_is_near(row: &Row, theirs: f64, their_sets: f64) {
    let pooled = row.ratio().midpoint(theirs);
    let deviation =
        (pooled * (1.0 - pooled) * (1.0 / row.task_sets as f64 + 1.0 / their_sets)).sqrt();
    assert!((row.ratio() - theirs).abs() <= 3.5 * deviation + 0.002, "{row:?} against {theirs}");
}
