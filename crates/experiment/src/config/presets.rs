//! The configs of `experiments/`, built into the binary.

use std::path::Path;

use crate::Error;
use dagrta_plumbing::choose;

macro_rules! presets {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../../presets/", $name, ".toml")))),*]
    };
}

const PRESETS: &[(&str, &str)] = presets![
    "fig_a",
    "fig_b",
    "fig_c",
    "fig_d",
    "program_ab",
    "program_cd",
    "literal_a",
    "printed_a",
    "beyond_a",
    "beyond_c",
    "fork_join",
    "layered",
    "task_count",
    "tightest_a",
    "tightest_d",
    "schedulers",
    "conditional",
    "long_deadlines",
    "non_preemptive",
    "typed",
    "clusters",
    "partitioned",
    "ceiling"
];

/// Each built-in config's name, and what it is for.
pub fn presets() -> impl Iterator<Item = (&'static str, &'static str)> {
    let first_comment =
        |text: &'static str| text.lines().next().unwrap_or_default().trim_start_matches(['#', ' ']);
    PRESETS.iter().map(move |&(name, text)| (name, first_comment(text)))
}

pub(super) fn named(path: &Path) -> Result<&'static str, Error> {
    let typed = path.to_string_lossy();
    let names: Vec<_> = PRESETS.iter().map(|&(name, _)| name).collect();
    let position = choose("preset", typed.strip_suffix(".toml").unwrap_or(&typed), &names);
    position.map(|position| PRESETS[position].1).map_err(|problem| {
        Error::input(path, None, format!("no such file here or in experiments/, and {problem}"))
    })
}
