//! Configs, bad and merely untidy.

use crate::{Desk, SMALL, utf16};

#[test]
fn a_bad_config_is_refused_by_key_before_anything_is_written() {
    let range = "{ from = 1.4, to = 4.2, step = 1.4 }";
    let replaced = |old: &str, new: &str| SMALL.replace(old, new);
    let generator = |line: &str| format!("{SMALL}[generator]\n{line}");
    let cases = [
        (
            replaced("task_sets", "task_set"),
            "line 2: unknown key `task_set` (did you mean `task_sets`?)",
        ),
        (replaced("= 30", "= 0"), "`task_sets` must be a whole number from 1 to"),
        (replaced("= 30", "= 1e12"), "`task_sets` must be"),
        (replaced("= 30", "= 30\nTask_Sets = 3"), "given twice"),
        (replaced("\"dga\"", "\"dag\""), "did you mean `dga`"),
        (replaced("/slack", "/lax"), "allowed: dm, rm, slack"),
        (replaced("chain/slack", "simulation/search"), "needs an analysis"),
        (replaced("chain/slack", "DGA"), "`dga` is given twice"),
        (replaced("[4, 8]", "[]"), "`processors` is empty"),
        (replaced("[4, 8]", "2.5"), "`processors` must be a whole number"),
        (replaced("[4, 8]", "{ from = 1, to = 300 }"), "300 panels"),
        (replaced("[4, 8]", "4\nutilization_per_processor = 1"), "exclude each other"),
        (replaced("processors = [4, 8]", ""), "needs `processors`"),
        (replaced(range, "{ from = 4, to = 1 }"), "`utilization` is reversed"),
        (replaced(range, "{ from = 1, to = 4, step = 0 }"), "`utilization.step` must be"),
        (replaced(range, "{ from = 1, to = 4, step = 1e-9 }"), "the limit is 10000"),
        (replaced(range, "nan"), "`utilization` must be a number"),
        (replaced("[sweep]", "[sweep"), "line 5: is not valid TOML"),
        (generator("seed = 3"), "`seed` belongs at the top"),
        (generator("min_utilization = 0"), "`min_utilization` must be a number in (0, 1]"),
        (generator("min_utilization = 1.5"), "`min_utilization` must be a number in (0, 1]"),
        (generator("edge_probability = nan"), "`edge_probability` must be"),
        (generator("nodes = [20, 10]"), "line 9: `nodes` must be [low, high]"),
        (generator("nodes = 90000"), "edges a DAG"),
        (generator("shape = 'tree'"), "allowed: gnp, fork-join, layered"),
        (generator("depth = 3"), "needs `shape = \"fork-join\"`"),
    ];
    for (config, phrase) in cases {
        let desk = Desk::with(&[("s.toml", &config)]);
        desk.refuses("--config fig_a.toml s.toml", phrase);
        assert!(!desk.path("results").exists());
    }
    Desk::with(&[]).refuses("--config fig_e.toml", "allowed: fig_a, fig_b");
}

#[test]
fn an_untidy_config_reads_like_a_clean_one() {
    let desk = Desk::with(&[("s.toml", SMALL)]);
    desk.expect(0, "--config s.toml --out clean");
    let retyped = SMALL
        .replace("task_sets = 30", "Task-Sets = '3e1'")
        .replace("[sweep]", "[SWEEP]")
        .replace("dga", "DGA");
    let noisy = SMALL.replace("4.2", "4.199999999999999").replace("[4, 8]", "[4.0, 0x8]");
    let saved = [
        format!("\u{feff}{SMALL}").into_bytes(),
        utf16(&SMALL.replace('\n', "\r\n")),
        SMALL.replace(' ', "\u{a0}").into_bytes(),
        retyped.into_bytes(),
        noisy.into_bytes(),
    ];
    for bytes in saved {
        desk.write("s.toml", bytes);
        desk.expect(0, "--config s.toml");
        assert_eq!(desk.files("results"), desk.files("clean"));
    }
}

#[test]
fn check_runs_nothing() {
    let desk = Desk::with(&[("s.toml", SMALL), ("bad.toml", "")]);
    desk.expect(0, "--config s.toml --check");
    desk.refuses("--config bad.toml --check", "[sweep] needs");
    assert!(!desk.path("results").exists());
}
