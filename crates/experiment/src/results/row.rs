//! One row of results.

use dagrta_generator::Point;

use crate::{KeyValue, Place};

/// The normal quantile of a two-sided 95% interval.
const Z: f64 = 1.959_963_984_540_054;

/// How many sets one analysis accepted at one point.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Row {
    /// The point.
    pub point: Point,
    /// The values of the generator keys that are swept.
    pub keys: Vec<KeyValue>,
    /// As the config names it.
    pub analysis: String,
    /// The sets that it accepted.
    pub schedulable: u64,
    /// The sets that it was given.
    pub task_sets: u64,
    /// Present if the config has a `measure`.
    pub mean: Option<Mean>,
}

/// The mean of a [`Measure`](crate::Measure), over the sets on which every test has a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mean {
    /// How many those are.
    pub sets: u64,
    /// Rounded to the nearest, or `None` if there is no such set.
    pub millionths: Option<u64>,
}

impl Mean {
    pub(crate) fn of(sum: u64, sets: u64) -> Self {
        Self { sets, millionths: sum.saturating_add(sets / 2).checked_div(sets) }
    }

    /// For a plot or a table.
    pub fn value(self) -> Option<f64> {
        self.millionths.map(|millionths| millionths as f64 / super::MILLIONTHS as f64)
    }
}

impl Row {
    /// With no mean.
    pub fn new(place: &Place, analysis: String, schedulable: u64, task_sets: u64) -> Self {
        Self {
            point: place.point,
            keys: place.keys.clone(),
            analysis,
            schedulable,
            task_sets,
            mean: None,
        }
    }

    /// Its point, with the swept keys.
    pub fn place(&self) -> Place {
        Place { point: self.point, keys: self.keys.clone() }
    }

    /// The share of sets accepted.
    pub fn ratio(&self) -> f64 {
        self.schedulable as f64 / self.task_sets as f64
    }

    /// Wilson's 95% interval for that share.
    pub fn interval(&self) -> (f64, f64) {
        let p = self.ratio();
        let n = self.task_sets as f64;
        let centre = p + Z * Z / (2.0 * n);
        let radius = Z * (p * (1.0 - p) / n + Z * Z / (4.0 * n * n)).sqrt();
        let end = |shifted: f64| shifted / (1.0 + Z * Z / n);
        (end(centre - radius).clamp(0.0, p), end(centre + radius).clamp(p, 1.0))
    }
}

/// Each analysis once, in order of first appearance.
pub fn analyses_of(rows: &[Row]) -> Vec<&str> {
    let mut seen = std::collections::HashSet::new();
    rows.iter().map(|row| row.analysis.as_str()).filter(|&name| seen.insert(name)).collect()
}
