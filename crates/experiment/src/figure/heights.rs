//! What a plot shows of its rows: their ratios, their means, or their weighted schedulability.

use std::collections::HashMap;

use dagrta_generator::Utilization;

use crate::{Error, Place, PlotKeys, Row};

/// One point of one curve.
pub(super) struct Height<'a> {
    pub place: Place,
    pub analysis: &'a str,
    /// `None` for a mean of no sets.
    pub y: Option<f64>,
    pub interval: (f64, f64),
}

pub(super) fn of<'a>(rows: &'a [Row], keys: &PlotKeys) -> Result<Vec<Height<'a>>, Error> {
    if keys.is_weighted && rows.iter().any(|row| row.mean.is_some()) {
        return Err(Error::usage(
            "the weighted schedulability is of ratios, and these results have a `measure`",
        ));
    }
    let height = |row: &'a Row| Height {
        place: row.place(),
        analysis: &row.analysis,
        y: row.mean.map_or(Some(row.ratio()), crate::Mean::value),
        interval: row.interval(),
    };
    Ok(if keys.is_weighted { weighted(rows) } else { rows.iter().map(height).collect() })
}

/// The point that stands for all that differ from this one only in their utilization.
pub(super) fn pooled(mut place: Place) -> Place {
    place.point.utilization = Utilization::ONE;
    place
}

/// `Σ U·ratio / Σ U`. The points are independent, so the distances to their intervals' ends add as squares.
fn weighted(rows: &[Row]) -> Vec<Height<'_>> {
    let mut positions = HashMap::new();
    let mut groups: Vec<Vec<&Row>> = Vec::new();
    for row in rows {
        let position =
            *positions.entry((pooled(row.place()), &row.analysis)).or_insert(groups.len());
        groups.resize(groups.len().max(position + 1), Vec::new());
        groups[position].push(row);
    }
    let mut heights = Vec::new();
    for rows in groups {
        let total = rows
            .iter()
            .map(|row| row.point.utilization.to_f64())
            .sum::<f64>()
            .max(f64::MIN_POSITIVE);
        let weighed = |value: fn(&Row) -> f64| {
            rows.iter().map(move |row| value(row) * row.point.utilization.to_f64() / total)
        };
        let spread = |distance| weighed(distance).map(|part| part * part).sum::<f64>().sqrt();
        let y: f64 = weighed(Row::ratio).sum();
        let interval = (
            y - spread(|row| row.ratio() - row.interval().0),
            y + spread(|row| row.interval().1 - row.ratio()),
        );
        heights.push(Height {
            place: pooled(rows[0].place()),
            analysis: &rows[0].analysis,
            y: Some(y),
            interval,
        });
    }
    heights
}
