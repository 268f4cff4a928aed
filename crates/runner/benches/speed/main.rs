//! Prints the tables of `docs/performance.md`. `scripts/bench.sh` runs it.

mod analyses;
mod commands;
#[expect(dead_code, reason = "the rest of it serves the property tests")]
#[path = "../../../analysis/src/testing/twin.rs"]
mod twin;

use std::hint::black_box;
use std::time::Instant;

use dagrta_generator::{Generator, Point, Settings, Utilization};
use dagrta_model::Processors;

const REPEATS: usize = 11;

fn main() {
    analyses::report();
    commands::report();
}

/// The generator of figure (a).
fn generator() -> Generator {
    let mut settings = Settings::default();
    settings.min_utilization = Utilization::from_billionths(200_000_000);
    Generator::new(settings, 1).unwrap()
}

fn point(processors: u32, utilization: u64) -> Point {
    let total = Utilization::from_billionths(utilization * Utilization::ONE.billionths());
    Point::new(Processors::new(processors).unwrap(), total)
}

fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let began = Instant::now();
    black_box(work());
    began.elapsed().as_secs_f64()
}

/// Each measurement's median. They take turns, so that a busy moment skews no ratio.
fn medians<const N: usize>(measurements: [&dyn Fn() -> f64; N]) -> [f64; N] {
    let rounds = [(); REPEATS].map(|()| measurements.map(|measure| measure()));
    std::array::from_fn(|which| {
        let mut values = rounds.map(|round| round[which]);
        values.sort_by(f64::total_cmp);
        values[REPEATS / 2]
    })
}

fn heading(columns: &[&str]) {
    println!("\n| {} |\n|{}", columns.join(" | "), " --- |".repeat(columns.len()));
}
