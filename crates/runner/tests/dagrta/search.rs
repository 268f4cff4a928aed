//! `simulate --search`, and the three outcomes of `analyze`.

use crate::{Desk, json, with_examples};

/// `low` meets its deadline in the synchronous run, and misses it if `short` comes a little later.
const SET: &str = "tasks: [{ name: short, t: 30, d: 4, c: 4 }, { name: wide, t: 30, d: 9, vertices: { a: 4, b: 4, c: 4 }, edges: [[a, b], [a, c]] }, { name: low, t: 30, d: 10, c: 6 }]";

#[test]
fn the_search_finds_what_the_exact_search_does_and_gives_its_scenario() {
    let desk = Desk::with(&[("set.yaml", &SET.replace("d: 9", "d: 12").replace("d: 10", "d: 13"))]);
    let worst = |flags: &str| {
        let run = desk.run(&format!("simulate set.yaml -m 2 {flags} --json"));
        serde_json::from_str::<serde_json::Value>(&run.out).unwrap()["results"][0].clone()
    };
    let found = worst("--search --effort 0.05 --gantt chart.svg");
    assert_eq!(found["tasks"][2]["response_time"], worst("--exact")["tasks"][2]["response_time"]);
    assert_eq!(found, worst("--search --effort 0.05"));
    assert!(found["scenario"][0]["nodes"][0]["execution_time"].is_number());
}

#[test]
fn analyze_tells_three_outcomes_apart() {
    let desk = with_examples();
    desk.write("set.yaml", SET);
    assert_eq!(json(&desk, 0, "analyze set.yaml -m 4")["outcome"], "proved");
    assert_eq!(json(&desk, 1, "analyze set.yaml -m 2")["outcome"], "can_miss");
    assert!(
        desk.expect(1, "analyze camera.yaml -m 2 --analysis mbb")
            .out
            .lines()
            .nth(1)
            .unwrap()
            .contains("undecided")
    );
}

#[test]
fn what_the_search_does_not_cover_gets_random_runs() {
    let run = with_examples().expect(0, "simulate vehicle.yaml --search");
    assert!(
        run.err.contains("random runs were made instead") && run.out.contains("100 random runs")
    );
    let config = "analyses = 'simulation-search'\nsweep = { processors = 4, utilization = 1 }\ngenerator.jitter_ratio = 0.1";
    let run = Desk::with(&[("late.toml", config)]).expect(0, "--config late.toml --task-sets 2");
    assert!(run.err.contains("simulation-search makes random runs instead"));
}

#[test]
fn the_two_ceilings_look_different() {
    let desk = Desk::with(&[]);
    desk.expect(0, "--config ceiling --task-sets 1");
    desk.expect(0, "plot results/ceiling.csv --tex");
    let tex = desk.read("results/ceiling.tex");
    let legend = tex.lines().filter(|line| line.starts_with("\\addlegendimage"));
    assert_eq!(legend.filter(|line| line.contains("mark=none")).count(), 1, "{tex}");
}
