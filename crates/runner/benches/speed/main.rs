//! Prints the tables of `docs/appendix/performance.md`. `scripts/bench.sh` runs it.

mod analyses;
mod bench;
mod commands;
mod machines;
mod sets;
#[expect(dead_code, reason = "the rest of it serves the property tests")]
#[path = "../../../analysis/src/reference/tick_by_tick.rs"]
mod tick_by_tick;

use std::hint::black_box;
use std::time::Instant;

const MOST_ROUNDS: usize = 11;
const LEAST_ROUNDS: usize = 3;
/// Slow measurements get fewer rounds.
const SECONDS_FOR_A_ROW: u64 = 15;

fn main() {
    let tables: [(&str, fn()); 7] = [
        ("tests", analyses::report_tests),
        ("references", analyses::report_slow_reference),
        ("commands", commands::report_commands),
        ("waits", commands::report_waits),
        ("studies", commands::report_studies),
        ("machines", machines::report_machines),
        ("certificates", machines::report_certificates),
    ];
    let wanted: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for (name, report) in tables {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            report();
        }
    }
}

fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let began = Instant::now();
    black_box(work());
    began.elapsed().as_secs_f64()
}

/// Each measurement's median. They take turns, so that a busy moment skews no ratio.
fn medians<const N: usize>(measurements: [&dyn Fn() -> f64; N]) -> [f64; N] {
    let (began, mut rounds) = (Instant::now(), Vec::new());
    while rounds.len() < LEAST_ROUNDS
        || rounds.len() < MOST_ROUNDS && began.elapsed().as_secs() < SECONDS_FOR_A_ROW
    {
        rounds.push(measurements.map(|measure| measure()));
    }
    std::array::from_fn(|which| {
        rounds.sort_by(|a, b| a[which].total_cmp(&b[which]));
        rounds[rounds.len() / 2][which]
    })
}

fn heading(columns: &[&str]) {
    println!("\n| {} |\n|{}", columns.join(" | "), " --- |".repeat(columns.len()));
}
