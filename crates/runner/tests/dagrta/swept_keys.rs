//! Generator keys under `[sweep]`, and the plots of them.

use crate::{Desk, SMALL};

const BASE: &str =
    "task_sets = 40\nanalyses = ['dga', 'calm']\n[sweep]\nprocessors = 8\nutilization = 4\n";

#[test]
fn a_swept_point_has_the_sets_of_a_config_that_fixes_its_keys() {
    let swept = format!(
        "{BASE}edge_probability = {{ from = 0.1, to = 0.3, step = 0.1 }}\nnodes = [8, [10, 14]]"
    );
    let fixed = format!("{BASE}[generator]\nedge_probability = 0.3\nnodes = [10, 14]");
    let desk = Desk::with(&[("swept.toml", &swept), ("fixed.toml", &fixed)]);
    desk.expect(0, "--config swept.toml fixed.toml");
    let csv = desk.read("results/swept.csv");
    assert!(csv.lines().next().unwrap().ends_with("ci_high,nodes,edge_probability"));
    assert!(
        desk.read("results/fixed.csv")
            .lines()
            .skip(1)
            .all(|row| csv.contains(&format!("{row},10..14,0.3\n")))
    );

    let generate = |config: &str| {
        format!("generate -m 8 --utilization 4 --count 1 --out {config} --config {config}.toml")
    };
    desk.refuses(&generate("swept"), "--set nodes=VALUE");
    desk.expect(0, &(generate("swept") + " --set nodes=10..14 --set edge_probability=0.3"));
    desk.expect(0, &generate("fixed"));
    let [ours, theirs] =
        ["swept", "fixed"].map(|folder| desk.read(&format!("{folder}/set_0000.yaml")));
    assert_eq!(ours.split_once('\n').unwrap().1, theirs.split_once('\n').unwrap().1);
}

#[test]
fn shards_plots_and_the_resolved_config_keep_the_keys_and_the_plot_section() {
    let config = format!(
        "{BASE}nodes = [8, 12]\ndeadline_ratio = [0.8, 1.5]\n[plot]\nx = 'deadline_ratio'\nbands = false"
    );
    let desk = Desk::with(&[("s.toml", &config)]);
    for arguments in [
        "--config s.toml",
        "--config results/s.run.toml --out again",
        "--config s.toml --shard 1/2 --out shards",
        "--config s.toml --shard 2/2 --out shards",
        "merge shards --out merged",
        "plot again/s.csv",
        "plot results/s.csv --x nodes --out by_nodes",
    ] {
        desk.expect(0, arguments);
    }
    assert_eq!(
        [desk.files("again"), desk.files("merged")],
        [desk.files("results"), desk.files("results")]
    );
    let [by_ratio, by_nodes] = ["results/s.svg", "by_nodes/s.svg"].map(|name| desk.read(name));
    assert!(
        by_ratio.contains("Deadline ratio")
            && by_ratio.contains("nodes = 12")
            && !by_ratio.contains("0.18")
    );
    assert!(by_nodes.contains("deadline_ratio = 0.8") && !by_nodes.contains("\n8.5\n"));
    desk.refuses(
        "plot results/s.csv --x depth",
        "allowed: processors, utilization, nodes, deadline_ratio",
    );
}

#[test]
fn a_bad_sweep_is_refused_by_key() {
    for (lines, phrase) in [
        ("edge_probability = [0.5, 1.5]", "line 6: `edge_probability` must be a number in [0, 1]"),
        ("nodes = [2.5]", "`nodes` takes whole numbers"),
        ("nodes = { from = 1, to = 9, step = 0 }", "`step` of 0"),
        ("nodes = [5, 5]", "same value twice"),
        ("depth = [1, 2]", "needs `shape = \"fork-join\"`"),
        ("shape = ['gnp', 'layered']", "cannot be swept"),
        ("nodes = [5, 9]\n[generator]\nnodes = 7", "also under [sweep]"),
        ("deadline_ratio = [1, 2]\n[generator]\ndeadlines = 'implicit'", "exclude each other"),
        ("[plot]\nx = 'nodes'", "line 7: unknown `x` `nodes`"),
        ("[plot]\nbands = 3", "true or false"),
    ] {
        Desk::with(&[("s.toml", &format!("{BASE}{lines}"))]).refuses("--config s.toml", phrase);
    }
}

#[test]
fn tex_keeps_users_text_as_text() {
    let desk = Desk::with(&[("s.toml", &SMALL.replace('β', "β 50% \\\\input{x} a_b"))]);
    desk.expect(0, "--config s.toml");
    desk.expect(0, "plot results/s.csv --tex");
    let tex = desk.read("results/s.tex");
    assert!(
        tex.contains(r"$\beta$ 50\% \textbackslash{}input\{x\} a\_b")
            && tex.contains("fill opacity"),
        "{tex}"
    );
    desk.expect(0, "plot results/s.csv --tex --no-bands");
    assert!(!desk.read("results/s.tex").contains("fill opacity"));
}

#[test]
fn generate_takes_every_key_as_if_the_config_had_it() {
    let config = |keys: &str| {
        format!("sweep = {{ processors = 4, utilization = 2 }}\n[generator]\nwcet = [5, 9]\n{keys}")
    };
    let desk = Desk::with(&[
        ("base.toml", &config("shape = 'layered'\nlayers = 3\ndeadline_ratio = 2")),
        (
            "edited.toml",
            &config("shape = 'fork-join'\ndeadlines = 'implicit'\npools = [3, 1]\ndepth = 1"),
        ),
    ]);
    let generate = "generate -m 4 --utilization 2 --count 1 --config";
    desk.expect(0, &format!("{generate} edited.toml --out a"));
    desk.expect(0, &format!("{generate} base.toml --out b --set depth=1 --set shape=fork-join --set deadlines=implicit --set pools=3,1"));
    let [edited, set] = ["a", "b"].map(|folder| desk.read(&format!("{folder}/set_0000.yaml")));
    assert!(edited.lines().skip(1).eq(set.lines().skip(1)) && set.contains("shape = fork-join"));
    desk.refuses(&format!("{generate} base.toml --out b --set shape=round"), "`shape`");
}
