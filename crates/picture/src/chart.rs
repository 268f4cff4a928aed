//! The data of a plot of schedulability ratios.

use std::ops::Range;

use crate::Look;

/// The most panels that are worth drawing.
pub const MAX_PANELS: usize = 256;
const Y_NAME: &str = "Schedulability ratio";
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
    /// The name of the y axis, if it is not the usual one.
    pub y_name: Option<String>,
    /// The top of the y axis, if it is not 1.
    pub y_top: Option<f64>,
    /// The number of panels side by side. By default the grid is about square.
    pub columns: Option<usize>,
    /// If there are any, the x axis has these in place of numbers, at the multiples of [`Self::CATEGORY_STEP`].
    pub x_categories: Vec<String>,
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
    /// From 0 to the top of the y axis.
    pub ratio: f64,
    /// The two ends of its confidence interval.
    pub interval: (f64, f64),
}

impl Chart {
    /// The distance between two categories.
    pub const CATEGORY_STEP: i128 = 10;

    /// All of its text that a user can choose.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        let labels = self.curves.iter().map(|curve| curve.label.as_str());
        [&self.title, &self.x_name, self.y_name()].into_iter().chain(labels)
    }

    pub(crate) fn y_name(&self) -> &str {
        self.y_name.as_deref().unwrap_or(Y_NAME)
    }

    pub(crate) fn y_top(&self) -> f64 {
        self.y_top.unwrap_or(1.0)
    }

    pub(crate) fn columns(&self) -> usize {
        let square = self.panels.len().saturating_sub(1).isqrt() + 1;
        self.columns.unwrap_or(square).min(self.panels.len()).max(1)
    }

    /// A panel's samples, and a margin.
    pub(crate) fn range(&self, panel: &Panel) -> Range<i128> {
        let along = panel.samples.iter().flatten().map(|sample| sample.x);
        let first = along.clone().min().unwrap_or(0);
        let last = along.max().unwrap_or(0);
        let margin = match last - first {
            _ if !self.x_categories.is_empty() => Self::CATEGORY_STEP / 3,
            0 => (first / 4).max(1),
            length => (length + 49) / 50,
        };
        first - margin..last + margin
    }

    pub(crate) fn has_headings(&self) -> bool {
        self.panels.len() > 1 || self.title.is_empty()
    }

    /// Nothing that is swept is negative, so the margin left of 0 has no label.
    pub(crate) fn x_label(&self, x: i128) -> String {
        match self.x_categories.get((x / Self::CATEGORY_STEP) as usize) {
            _ if x < 0 => String::new(),
            Some(category) if x % Self::CATEGORY_STEP == 0 => category.clone(),
            _ if self.x_categories.is_empty() => self.x_number(x),
            _ => String::new(),
        }
    }

    pub(crate) fn x_number(&self, x: i128) -> String {
        let one = 10_i128.pow(self.x_places);
        let places = self.x_places as usize;
        let digits =
            format!("{}{}.{:0places$}", if x < 0 { "-" } else { "" }, x.abs() / one, x.abs() % one);
        digits.trim_end_matches('0').trim_end_matches('.').to_owned()
    }
}

/// A dense curve gets a marker only at every so many samples.
pub(crate) fn marker_step(samples: &[Sample]) -> usize {
    samples.len().div_ceil(MOST_MARKERS).max(1)
}
