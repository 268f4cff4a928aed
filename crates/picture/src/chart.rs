//! The data of a plot of schedulability ratios.

use std::ops::Range;

use crate::Look;

/// The most panels that are worth drawing.
pub const MAX_PANELS: usize = 256;
pub(crate) const Y_NAME: &str = "Schedulability ratio";
const MOST_MARKERS: usize = 40;

/// Shares of accepted sets: the same curves, in one panel or more.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Chart {
    /// May be empty.
    pub title: String,
    /// The name of the x axis.
    pub x_name: String,
    /// The decimal places of [`Sample::x`]. With none, all ticks are whole numbers.
    pub x_places: u32,
    /// In the order of the legend.
    pub curves: Vec<Curve>,
    /// Row by row.
    pub panels: Vec<Panel>,
    /// Whether intervals are drawn.
    pub has_bands: bool,
}

/// An entry of the legend.
#[derive(Clone, Debug)]
pub struct Curve {
    /// Its text.
    pub label: String,
    /// How it is drawn.
    pub look: Look,
}

/// One pair of axes.
#[derive(Clone, Debug)]
pub struct Panel {
    /// What it holds fixed.
    pub title: String,
    /// For each curve, its samples by rising `x`.
    pub samples: Vec<Vec<Sample>>,
}

/// One point of a curve.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    /// In units of the last decimal place, so that no tick prints a float's noise.
    pub x: i128,
    /// From 0 to 1.
    pub ratio: f64,
    /// The two ends of its confidence interval.
    pub interval: (f64, f64),
}

impl Chart {
    pub(crate) fn columns(&self) -> usize {
        self.panels.len().saturating_sub(1).isqrt() + 1
    }

    pub(crate) fn has_headings(&self) -> bool {
        self.panels.len() > 1 || self.title.is_empty()
    }

    /// Nothing that is swept is negative, so the margin left of 0 has no label.
    pub(crate) fn x_label(&self, x: i128) -> String {
        if x < 0 { String::new() } else { self.x_number(x) }
    }

    pub(crate) fn x_number(&self, x: i128) -> String {
        let (one, places) = (10_i128.pow(self.x_places), self.x_places as usize);
        let digits =
            format!("{}{}.{:0places$}", if x < 0 { "-" } else { "" }, x.abs() / one, x.abs() % one);
        digits.trim_end_matches('0').trim_end_matches('.').to_owned()
    }
}

impl Panel {
    /// Its samples, and a margin.
    pub(crate) fn range(&self) -> Range<i128> {
        let along = self.samples.iter().flatten().map(|sample| sample.x);
        let (first, last) = (along.clone().min().unwrap_or(0), along.max().unwrap_or(0));
        let margin = if first == last { (first / 4).max(1) } else { (last - first + 49) / 50 };
        first - margin..last + margin
    }
}

/// A dense curve gets a marker only at every so many samples.
pub(crate) fn marker_step(samples: &[Sample]) -> usize {
    samples.len().div_ceil(MOST_MARKERS).max(1)
}
