//! The table that closes a run.

use dagrta_analysis::Standing;
use dagrta_catalog::Catalog;
use dagrta_experiment::{Mean, Pair, Results, Row, analyses_of};
use dagrta_model::Scheduler;
use dagrta_plumbing::{counted, shortened};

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
    let ratios = heading + "\n" + &tables(&Column::new("point", labels), &columns);
    [ratios]
        .into_iter()
        .chain(means(results, &by_point, catalog))
        .chain(pairs(&results.pairs))
        .collect::<Vec<_>>()
        .join("\n")
}

fn means(results: &Results, by_point: &[&[Row]], catalog: &Catalog) -> Option<String> {
    let measure = results.plot.measure?;
    let column = |(test, name): (usize, &str)| {
        let means = by_point.iter().map(|rows| rows[test].mean.and_then(Mean::value));
        Column::new(
            heading(name, catalog),
            means.map(|mean| mean.map_or("-".into(), |mean| format!("{mean:.3}"))),
        )
    };
    let sets = by_point.iter().map(|rows| rows[0].mean.map_or(0, |mean| mean.sets).to_string());
    let mut columns = vec![Column::new("sets", sets)];
    columns.extend(analyses_of(&results.rows).into_iter().enumerate().map(column));
    let points = Column::new("point", by_point.iter().map(|rows| rows[0].place().to_string()));
    Some(format!(
        "{}, over the sets on which every test has a value\n{}",
        measure.label(),
        tables(&points, &columns)
    ))
}

fn pairs(pairs: &[Pair]) -> Option<String> {
    let tests = |heading, side: usize| {
        Column::new(heading, pairs.iter().map(|pair| pair.tests[side].clone())).set_left()
    };
    let only = |heading, side: usize| {
        Column::new(heading, pairs.iter().map(|pair| pair.only[side].to_string()))
    };
    let columns = [tests("second", 1), only("only the first", 0), only("only the second", 1)];
    (!pairs.is_empty()).then(|| {
        format!(
            "Sets that only one test of a pair accepts\n{}",
            tables(&tests("first", 0), &columns)
        )
    })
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
