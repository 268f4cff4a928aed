//! How results are to be drawn.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use dagrta_plumbing::{same_word, shortened};

/// A config's `[plot]` section.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlotKeys {
    /// The column for the x axis, if one was chosen.
    pub x: Option<String>,
    /// Whether confidence intervals are shown.
    pub has_bands: bool,
    /// Names for the legend, by `NAME` or `NAME/PRIORITY`.
    pub labels: BTreeMap<String, String>,
    /// In place of the x axis's own name.
    pub x_label: Option<String>,
    /// In place of the y axis's own name.
    pub y_label: Option<String>,
    /// The number of panels side by side.
    pub columns: Option<u64>,
    /// Whether it shows the weighted schedulability, with the utilizations pooled.
    pub is_weighted: bool,
    /// What the rows' means are of, if that is known.
    pub measure: Option<crate::Measure>,
}

impl Default for PlotKeys {
    fn default() -> Self {
        Self {
            x: None,
            has_bands: true,
            labels: BTreeMap::new(),
            x_label: None,
            y_label: None,
            columns: None,
            is_weighted: false,
            measure: None,
        }
    }
}

impl PlotKeys {
    /// The values that `columns` may have.
    pub const COLUMNS: RangeInclusive<u64> = 1..=16;

    /// The label that is given for exactly this spelling.
    pub fn label(&self, spelling: &str) -> Option<&str> {
        self.labels.iter().find(|(name, _)| same_word(name, spelling)).map(|(_, label)| &**label)
    }

    /// Sets a label, in place of any that the spelling has.
    pub fn set_label(&mut self, spelling: &str, label: &str) {
        self.labels.retain(|name, _| !same_word(name, spelling));
        self.labels.insert(spelling.into(), label.into());
    }

    /// A warning for each label that is for none of `analyses`.
    pub fn idle_labels(&self, analyses: &[&str]) -> Vec<String> {
        let is_used = |name: &str| {
            let mut spellings =
                analyses.iter().flat_map(|&all| all.split('/').take(1).chain([all]));
            spellings.any(|spelling| same_word(name, spelling))
        };
        let warning = |name: &String| {
            format!(
                "`{}` has a label, but no curve; there are {}",
                shortened(name, 60),
                analyses.join(", ")
            )
        };
        self.labels
            .keys()
            .filter(|name| !analyses.is_empty() && !is_used(name))
            .map(warning)
            .collect()
    }
}
