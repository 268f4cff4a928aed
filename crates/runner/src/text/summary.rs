//! The table that closes a run.

use dagrta_analysis::Standing;
use dagrta_check::Catalog;
use dagrta_experiment::{Results, Row, analyses_of};
use dagrta_model::Scheduler;
use dagrta_words::{counted, shortened};

use super::table::{Column, tables};

/// Each point's ratios, and each test's weighted schedulability.
pub(crate) fn summary(results: &Results, catalog: &Catalog) -> String {
    let rows = &results.rows;
    let analyses = analyses_of(&results.rows);
    // A test of a batch may have run at only some points, and on only some of their sets.
    let by_point: Vec<_> = rows.chunk_by(|a, b| a.place() == b.place()).collect();
    let column = |&name: &&str| {
        let ratio = |rows: &&[Row]| rows.iter().find(|row| row.analysis == name).map(Row::ratio);
        let total = weighted(rows.iter().filter(|row| row.analysis == name));
        let ratios = by_point.iter().map(ratio).chain([Some(total)]);
        Column::new(
            heading(name, catalog),
            ratios.map(|ratio| ratio.map_or("-".into(), |ratio| format!("{ratio:.3}"))),
        )
    };
    let points = by_point.iter().map(|rows| &rows[0]);
    let has_one_count = rows.iter().all(|row| row.task_sets == rows[0].task_sets);
    let labels =
        points.clone().map(|row| row.place().to_string()).chain(["weighted schedulability".into()]);
    let counts = (!has_one_count).then(|| {
        Column::new("sets", points.map(|row| row.task_sets.to_string()).chain([String::new()]))
    });
    let columns: Vec<_> = counts.into_iter().chain(analyses.iter().map(column)).collect();
    let title = if results.title.is_empty() {
        String::new()
    } else {
        format!(": {}", shortened(&results.title, 200))
    };
    let of_sets = if has_one_count {
        format!(", of {} a point", counted(rows[0].task_sets, "set"))
    } else {
        String::new()
    };
    let heading = format!("{}{title} (ratio accepted{of_sets})", shortened(&results.name, 200));
    heading + "\n" + &tables(&Column::new("point", labels), &columns)
}

fn heading(name: &str, catalog: &Catalog) -> String {
    let Ok(method) = catalog.method(name) else { return name.into() };
    match (method.about().standing, method.about().scheduler) {
        (Standing::Unsafe, _) => format!("{name} (unsafe)"),
        (_, scheduler)
            if scheduler == Scheduler::FixedPriority || name.contains(scheduler.name()) =>
        {
            name.into()
        }
        (_, scheduler) => format!("{name} ({scheduler})"),
    }
}

/// `Σ U·ratio / Σ U`: accepting a heavy set counts for more.
fn weighted<'a>(rows: impl Iterator<Item = &'a Row> + Clone) -> f64 {
    let weight = |row: &Row| row.point.utilization.to_f64();
    rows.clone().map(|row| weight(row) * row.ratio()).sum::<f64>()
        / rows.map(weight).sum::<f64>().max(f64::MIN_POSITIVE)
}
