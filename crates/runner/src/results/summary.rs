//! The table that closes a run.

use super::{Results, Row, analyses_of};
use crate::table::table;
use crate::words::{counted, shortened};

impl Results {
    /// Each point's ratios, and each analysis's weighted schedulability.
    pub(crate) fn summary(&self) -> String {
        let analyses = analyses_of(&self.rows);
        let heading = |name: &&str| {
            let analysis = self.catalog.method(name).ok().and_then(|method| method.analysis);
            let is_unsafe = analysis.is_some_and(|analysis| !analysis.is_safe());
            format!("{name}{}", if is_unsafe { " (unsafe)" } else { "" })
        };
        let header = ["point".to_owned()].into_iter().chain(analyses.iter().map(heading));
        let points = self
            .rows
            .chunks(analyses.len())
            .map(|rows| line(rows[0].point.to_string(), rows.iter().map(Row::ratio)));
        let weighted = analyses
            .iter()
            .map(|name| weighted(self.rows.iter().filter(|row| row.analysis == *name)));
        let table = table(
            header.collect(),
            points.chain([line("weighted schedulability".into(), weighted)]),
        );
        let title = if self.title.is_empty() {
            String::new()
        } else {
            format!(": {}", shortened(&self.title, 200))
        };
        let sets = counted(self.rows[0].task_sets, "set");
        format!(
            "{}{title} (ratio accepted, of {sets} a point)\n{table}",
            shortened(&self.name, 200)
        )
    }
}

fn line(label: String, ratios: impl Iterator<Item = f64>) -> Vec<String> {
    [label].into_iter().chain(ratios.map(|ratio| format!("{ratio:.3}"))).collect()
}

/// `Σ U·ratio / Σ U`: accepting a heavy set counts for more.
fn weighted<'a>(rows: impl Iterator<Item = &'a Row> + Clone) -> f64 {
    let weight = |row: &Row| row.point.utilization.to_f64();
    rows.clone().map(|row| weight(row) * row.ratio()).sum::<f64>() / rows.map(weight).sum::<f64>()
}
