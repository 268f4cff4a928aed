//! Decides, from a sweep's points alone, what goes along the x axis and what makes a panel.

use std::collections::{BTreeMap, BTreeSet};

use dagrta_generator::{Point, Utilization};

const MAX_PANELS: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Variable {
    Processors,
    Utilization,
    Tasks,
}

/// The values of the variables that a panel holds fixed.
pub(super) type PanelKey = [Option<i128>; 3];

impl Variable {
    const ALL: [Self; 3] = [Self::Processors, Self::Utilization, Self::Tasks];

    /// With `U = 0.5m`, the utilization only follows `m`, and is not what is swept.
    pub(super) fn swept(points: &[Point]) -> Self {
        let varies_for_one_m = |variable: &Self| {
            let mut first = BTreeMap::new();
            points
                .iter()
                .any(|&p| *first.entry(p.processors).or_insert(variable.of(p)) != variable.of(p))
        };
        let has_several_m = points.iter().any(|point| point.processors != points[0].processors);
        let otherwise = if has_several_m { Self::Processors } else { Self::Utilization };
        [Self::Utilization, Self::Tasks].into_iter().find(varies_for_one_m).unwrap_or(otherwise)
    }

    pub(super) fn of(self, point: Point) -> Option<i128> {
        match self {
            Self::Processors => Some(point.processors.get().into()),
            Self::Utilization => Some(point.utilization.billionths().into()),
            Self::Tasks => point.tasks.map(i128::from),
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Processors => "Number of processors m",
            Self::Utilization => "Total utilization U",
            Self::Tasks => "Number of tasks",
        }
    }

    pub(super) fn label(self, value: i128) -> String {
        match self {
            Self::Utilization => Utilization::from_billionths(value.max(0) as u64).to_string(),
            Self::Processors | Self::Tasks => value.to_string(),
        }
    }

    pub(super) fn panel_of(self, point: Point) -> PanelKey {
        Self::ALL.map(|other| other.of(point).filter(|_| self != other && self != Self::Processors))
    }
}

pub(super) fn panel_title(key: PanelKey) -> String {
    let parts = Variable::ALL.into_iter().zip(key).filter_map(|(variable, value)| {
        let value = variable.label(value?);
        Some(match variable {
            Variable::Processors => format!("m = {value}"),
            Variable::Utilization => format!("U = {value}"),
            Variable::Tasks => format!("{value} tasks"),
        })
    });
    parts.collect::<Vec<_>>().join(", ")
}

pub(crate) fn check_panels(points: &[Point]) -> Result<(), String> {
    let swept = Variable::swept(points);
    match points.iter().map(|&point| swept.panel_of(point)).collect::<BTreeSet<_>>().len() {
        ..=MAX_PANELS => Ok(()),
        panels => Err(format!("give a plot of {panels} panels; the limit is {MAX_PANELS}")),
    }
}
