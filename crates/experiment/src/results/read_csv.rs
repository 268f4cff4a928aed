//! CSV to rows, also after a spreadsheet has saved the file again.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use csv::{ReaderBuilder, StringRecord, Trim};
use dagrta_catalog::Catalog;
use dagrta_generator::{KEYS, Point};
use dagrta_model::Processors;
use dagrta_model::limits::{MAX_PROCESSORS, MAX_TASKS};
use dagrta_plumbing::read_text;
use dagrta_plumbing::{same_word, shortened};

use super::row::{Mean, Row, analyses_of};
use super::write_csv::{COLUMNS, MEASURE_COLUMNS};
use crate::numbers::{measured_utilization, whole};
use crate::{Error, KeyValue, MAX_METHODS};

const MAX_FILE_MIB: u32 = 64;
/// Lines in which the header is looked for, below any titles.
const HEADER_LINES: usize = 20;
/// The ratio and its interval follow from these.
const NEEDED: &[&str] = COLUMNS.split_at(5).0;

/// The rows, and a warning for each thing that was set aside.
pub fn read_csv(path: &Path, catalog: &Catalog) -> Result<(Vec<Row>, Vec<String>), Error> {
    let text = read_text(path, MAX_FILE_MIB)?;
    let (rows, mut warnings) = parse_csv(path, &text, catalog)?;

    let unknown = analyses_of(&rows).into_iter().filter(|name| catalog.method(name).is_err());
    warnings.extend(unknown.map(|name| {
        format!("{}: `{name}` is no analysis of this program, and is drawn by name", path.display())
    }));
    Ok((rows, warnings))
}

/// As [`read_csv`], from text, and with no warning for an unknown test. `path` stands in messages.
pub fn parse_csv(
    path: &Path,
    text: &str,
    catalog: &Catalog,
) -> Result<(Vec<Row>, Vec<String>), Error> {
    let refuse = |problem: String| Error::input(path, None, problem);
    let (header, records) = find_table(text).map_err(refuse)?;
    let position = |column| Some((column, header.iter().position(|name| same_word(name, column))?));
    let positions = known_columns().filter_map(position).collect();
    let mut warnings = Vec::new();
    let mut rows = Vec::new();
    let mut seen = HashSet::new();
    let mut edited_line = None;
    for record in records {
        let record = record.map_err(|cause| refuse(cause.to_string()))?;
        // Files that were joined end to end repeat their header.
        if record.iter().all(str::is_empty) || record == header {
            continue;
        }
        let line = record.position().map(|position| position.line() as usize);
        let cells = Cells { positions: &positions, width: header.len(), record: &record };
        let row = cells.row(catalog).map_err(|problem| Error::input(path, line, problem))?;
        if !seen.insert((row.place(), row.analysis.clone())) {
            let problem = format!("a second row for `{}` at {}", row.analysis, row.place());
            return Err(Error::input(path, line, problem));
        }
        let stated =
            cells.get("ratio").and_then(|ratio| ratio.replace(',', ".").parse::<f64>().ok());
        if stated.is_some_and(|stated| (stated - row.ratio()).abs() > 0.051) {
            edited_line = edited_line.or(line);
        }
        rows.push(row);
    }
    warnings.extend(edited_line.map(|line| {
        format!(
            "{}, line {line}: `ratio` disagrees with the counts, which are drawn",
            path.display()
        )
    }));
    let analyses = analyses_of(&rows);
    if !(1..=MAX_METHODS).contains(&analyses.len()) {
        return Err(refuse(format!("must have rows, of at most {MAX_METHODS} analyses")));
    }
    Ok((rows, warnings))
}

fn known_columns() -> impl Iterator<Item = &'static str> {
    COLUMNS
        .into_iter()
        .chain(MEASURE_COLUMNS)
        .chain(KEYS.iter().filter(|key| key.places().is_some()).map(|key| key.name()))
}

type Records<'a> = csv::StringRecordsIntoIter<&'a [u8]>;

/// The delimiter is the one that yields a header.
fn find_table(text: &str) -> Result<(StringRecord, Records<'_>), String> {
    let mut missing = NEEDED.to_vec();
    for delimiter in *b",;\t|" {
        let mut builder = ReaderBuilder::new();
        builder.delimiter(delimiter).has_headers(false).flexible(true).trim(Trim::All);
        let mut records = builder.from_reader(text.as_bytes()).into_records();
        for _ in 0..HEADER_LINES {
            let Some(Ok(header)) = records.next() else { break };
            let count = |name: &str| header.iter().filter(|cell| same_word(cell, name)).count();
            let lacking: Vec<_> = NEEDED.iter().copied().filter(|name| count(name) == 0).collect();
            if lacking.is_empty() {
                return match known_columns().find(|name| count(name) > 1) {
                    Some(name) => Err(format!("has the column `{name}` twice")),
                    None => Ok((header, records)),
                };
            }
            missing = std::cmp::min_by_key(missing, lacking, Vec::len);
        }
    }
    Err(format!("is not a results file: no header has the columns {}", missing.join(", ")))
}

struct Cells<'a> {
    positions: &'a HashMap<&'static str, usize>,
    /// The number of cells in the header.
    width: usize,
    record: &'a StringRecord,
}

impl Cells<'_> {
    fn get(&self, column: &str) -> Option<&str> {
        self.record.get(*self.positions.get(column)?).filter(|cell| !cell.is_empty())
    }

    fn read<T>(
        &self,
        column: &str,
        parse: impl Fn(&str) -> Result<T, String>,
    ) -> Result<T, String> {
        let cell = self.get(column).ok_or_else(|| format!("`{column}` is empty"))?;
        parse(cell)
            .map_err(|problem| format!("`{column}` {problem}, not `{}`", shortened(cell, 60)))
    }

    fn count(&self, column: &str, least: u64, most: u64) -> Result<u64, String> {
        let has_decimal_comma = ["ratio", "ci_low", "ci_high"]
            .iter()
            .any(|column| self.get(column).is_some_and(|cell| cell.contains(',')));
        let grouping = [if has_decimal_comma { '.' } else { ',' }, ' ', '\''];
        self.read(column, |cell| {
            let is_grouped = cell.split(grouping).skip(1).all(|group| group.len() == 3);
            let digits = if is_grouped { cell.replace(grouping, "") } else { cell.to_owned() };
            whole(&digits.replace(',', "."), least..=most)
        })
    }

    fn mean(&self, task_sets: u64) -> Result<Option<Mean>, String> {
        if !MEASURE_COLUMNS.iter().all(|column| self.positions.contains_key(column)) {
            return Ok(None);
        }
        let sets = self.count("measured", 0, task_sets)?;
        let number = |cell: &str| measured_utilization(&cell.replace(',', "."));
        let mean = (sets > 0).then(|| self.read("mean", number)).transpose()?;
        Ok(Some(Mean { sets, millionths: mean.map(|mean| mean.billionths() / 1_000) }))
    }

    fn row(&self, catalog: &Catalog) -> Result<Row, String> {
        if self.record.iter().skip(self.width).any(|cell| !cell.is_empty()) {
            return Err("has more cells than the header; is a decimal comma unquoted?".into());
        }
        let processors = self.count("processors", 1, MAX_PROCESSORS.into())? as u32;
        let processors = Processors::new(processors).map_err(|cause| cause.to_string())?;
        let total =
            self.read("utilization", |cell| measured_utilization(&cell.replace(',', ".")))?;
        let tasks =
            self.get("tasks").map(|_| self.count("tasks", 1, MAX_TASKS as u64)).transpose()?;
        let task_sets = self.count("task_sets", 1, u64::MAX)?;
        let swept = KEYS.iter().filter(|key| self.positions.contains_key(key.name()));
        let keys = swept
            .map(|key| self.read(key.name(), |cell| KeyValue::parse(key, &cell.replace(',', "."))));
        Ok(Row {
            mean: self.mean(task_sets)?,
            keys: keys.collect::<Result<_, _>>()?,
            point: Point::new(processors, total).with_tasks(tasks.map(|tasks| tasks as u32)),
            analysis: self.read("analysis", |cell| {
                Ok(catalog
                    .method(cell)
                    .map_or_else(|_| shortened(cell, 60), |method| method.to_string()))
            })?,
            schedulable: self.count("schedulable", 0, task_sets)?,
            task_sets,
        })
    }
}
