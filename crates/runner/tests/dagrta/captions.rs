//! What figures and tables say, and the room that they take.

use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::{Desk, SMALL, in_repository, with_examples};

fn texts(svg: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
    texts.map(|node| node.text().unwrap_or_default().trim().to_owned()).collect()
}

#[track_caller]
fn assert_shows(svg: &str, wanted: &[&str]) {
    let texts = texts(svg);
    assert!(wanted.iter().all(|text| texts.iter().any(|shown| shown == text)), "{texts:?}");
}

#[test]
fn labels_and_columns_come_from_the_config_and_then_from_flags() {
    let plot = "[plot]\nlabels = { DGA = 'Theirs [12]', chain = 'Ours', gone = '' }\nx_label = 'Load'\ncolumns = 1";
    let desk = Desk::with(&[("s.toml", &format!("{SMALL}{plot}"))]);
    assert!(desk.expect(0, "--config s.toml").err.contains("`gone` has a label, but no curve"));
    let first = desk.read("results/s.svg");
    assert_shows(&first, &["Theirs [12]", "Ours, slack order", "Load"]);
    desk.expect(0, "plot results/s.csv");
    assert_eq!(desk.read("results/s.svg"), first);
    desk.expect(0, "plot results/s.csv --label chain/slack=Mine --y-label Share --columns 2");
    let second = desk.read("results/s.svg");
    assert_shows(&second, &["Theirs [12]", "Mine", "Load", "Share"]);
    assert!(first.starts_with("<svg width=\"750\"") && second.starts_with("<svg width=\"960\""));
    desk.write("s.toml", format!("{SMALL}[plot]\ncolumns = 0"));
    desk.refuses("--config s.toml", "`columns`");
}

#[test]
fn a_legend_names_a_scheduler_once_and_only_if_it_is_known() {
    let rows =
        ["dga", "ranked", "mine", "mbb-edf"].map(|name| format!("4,1,{name},1,2\n")).concat();
    let desk = Desk::with(&[(
        "r.csv",
        &format!("processors,utilization,analysis,schedulable,task_sets\n{rows}"),
    )]);
    desk.expect(0, "plot r.csv");
    assert_shows(&desk.read("r.svg"), &["DGA-RTA [fp]", "Ranked", "mine", "MBB-RTA [edf]"]);
}

#[test]
fn swept_ranges_are_labelled_as_ranges() {
    let sweep =
        "task_sets = 2\n[sweep]\nprocessors = 4\nutilization = 1\nnodes = [[10, 20], [5, 25], 40]";
    let desk = Desk::with(&[("s.toml", sweep)]);
    desk.expect(0, "--config s.toml");
    desk.expect(0, "plot results/s.csv --tex");
    assert_shows(&desk.read("results/s.svg"), &["5–25", "10–20", "40"]);
    assert!(desk.read("results/s.tex").contains("xticklabels={5{--}25,10{--}20,40}"));
}

#[test]
fn pictures_show_the_unit_and_warn_of_what_they_cannot_draw() {
    let set = "unit: us\ntasks: [{ name: fast, t: 4, c: 1 }, { name: 相机, t: 2000, c: 900 }]";
    let desk = Desk::with(&[("set.yaml", set), ("s.toml", SMALL)]);
    assert!(desk.expect(0, "draw set.yaml --out out").err.contains("cannot draw all of `相机`"));
    assert_shows(&desk.read("out/fast.svg"), &["work 1 us, span 1 us, period 4 us, deadline 4 us"]);
    assert_shows(&desk.read("out/fast.curves.svg"), &["Length of the window (us)"]);
    assert!(desk.expect(0, "simulate set.yaml -m 1 --runs 0 --gantt g.svg").err.contains("相机"));
    let gantt = desk.read("g.svg");
    assert_shows(&gantt, &["Time (us)", "fast (551 jobs)"]);
    assert!(gantt.matches("<polygon").count() < 10, "each arrow has one");
    desk.expect(0, "--config s.toml");
    assert!(
        desk.expect(0, "plot results/s.csv --tex --title Łęg").err.contains("pdfLaTeX prints `?`")
    );
}

#[test]
fn text_fits_a_narrow_terminal() {
    let desk = with_examples();
    desk.write("s.toml", SMALL);
    for arguments in [
        "analyze robot.yaml -m 3 --analysis all",
        "analyze vehicle.yaml",
        "headroom robot.yaml -m 4",
        "simulate robot.yaml -m 4",
        "deploy robot.yaml -m 4",
        "--config s.toml",
        "list",
    ] {
        let text = String::from_utf8(
            desk.command(arguments).env("COLUMNS", "50").output().unwrap().stdout,
        )
        .unwrap();
        // A command line stays whole, to be copied.
        let too_long = text
            .lines()
            .filter(|line| line.chars().count() > 50 && !line.trim().starts_with("-m "));
        assert!(text.len() > 100);
        assert_eq!(too_long.collect::<Vec<_>>(), [""; 0], "{arguments}");
    }
}

#[test]
fn slurm_gets_no_more_shards_than_an_array_takes() {
    let desk = Desk::with(&[
        ("bin/scontrol", "#!/bin/sh\necho 'MaxArraySize            = 1001'"),
        ("bin/sbatch", "#!/bin/sh\necho 7"),
    ]);
    for mock in ["bin/scontrol", "bin/sbatch"] {
        std::fs::set_permissions(desk.path(mock), PermissionsExt::from_mode(0o755)).unwrap();
    }
    let submit = |count: &str| {
        let mut command = Command::new(in_repository("scripts/slurm.sh"));
        let path = format!("{}:{}", desk.path("bin").display(), std::env::var("PATH").unwrap());
        command
            .args(["fig_a", count])
            .current_dir(desk.path(""))
            .env("PATH", path)
            .env("DAGRTA", env!("CARGO_BIN_EXE_dagrta"));
        command.output().unwrap()
    };
    assert!(submit("1000").status.success());
    let refusal = submit("1001");
    assert!(
        refusal.status.code() == Some(2)
            && String::from_utf8_lossy(&refusal.stderr).contains("at most 1000")
    );
}
