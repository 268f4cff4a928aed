//! Rows to CSV.

use std::io;

use super::row::Row;

pub(super) const COLUMNS: [&str; 9] = [
    "processors",
    "utilization",
    "analysis",
    "schedulable",
    "task_sets",
    "ratio",
    "ci_low",
    "ci_high",
    "tasks",
];

/// With a measure, these come last.
pub(super) const MEASURE_COLUMNS: [&str; 2] = ["mean", "measured"];

pub(super) fn to_csv(rows: &[Row]) -> io::Result<Vec<u8>> {
    let has_tasks = rows.iter().any(|row| row.point.tasks.is_some());
    let width = COLUMNS.len() - usize::from(!has_tasks);
    let mut writer = csv::Writer::from_writer(Vec::new());
    let keys = rows.iter().take(1).flat_map(|row| &row.keys).map(|value| value.key());
    let has_means = rows.iter().any(|row| row.mean.is_some());
    let of_measure = MEASURE_COLUMNS.into_iter().filter(|_| has_means);
    writer.write_record(COLUMNS[..width].iter().copied().chain(keys).chain(of_measure))?;
    for row in rows {
        let (low, high) = row.interval();
        // Four places would hide the narrow interval of many sets.
        let places = if row.task_sets <= 10_000 { 4 } else { 8 };
        let cells = [
            row.point.processors.to_string(),
            row.point.utilization.to_string(),
            row.analysis.clone(),
            row.schedulable.to_string(),
            row.task_sets.to_string(),
            rounded(row.ratio(), 8),
            rounded(low, places),
            rounded(high, places),
            row.point.tasks.unwrap_or_default().to_string(),
        ];
        let of_measure = row.mean.map(|mean| {
            [mean.millionths.map(super::decimal).unwrap_or_default(), mean.sets.to_string()]
        });
        writer.write_record(
            cells
                .into_iter()
                .take(width)
                .chain(row.keys.iter().map(ToString::to_string))
                .chain(of_measure.into_iter().flatten()),
        )?;
    }
    writer.into_inner().map_err(|refusal| refusal.into_error())
}

fn rounded(share: f64, places: usize) -> String {
    format!("{share:.places$}").trim_end_matches('0').trim_end_matches('.').to_owned()
}

#[cfg(test)]
mod tests {
    use dagrta_generator::{Point, Utilization};
    use dagrta_model::Processors;

    use super::{Row, to_csv};

    #[test]
    fn intervals_are_wilsons() {
        let point = Point::new(Processors::new(16).unwrap(), Utilization::ONE);
        let row = |schedulable| Row {
            mean: None,
            point,
            keys: Vec::new(),
            analysis: "dga".into(),
            schedulable,
            task_sets: 500,
        };
        let text = String::from_utf8(to_csv(&[127, 0, 500].map(row)).unwrap()).unwrap();
        let expected = "processors,utilization,analysis,schedulable,task_sets,ratio,ci_low,ci_high\n\
                        16,1,dga,127,500,0.254,0.2178,0.2939\n\
                        16,1,dga,0,500,0,0,0.0076\n\
                        16,1,dga,500,500,1,0.9924,1\n";
        assert_eq!(text, expected);
    }
}
