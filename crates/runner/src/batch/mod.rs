//! Runs tests over stored task sets.

mod judged;
mod warnings;

use std::collections::BTreeMap;
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use dagrta_catalog::{Catalog, Method, Plan, Progress};
use dagrta_check::{Question, Reading};
use dagrta_formats::sets_in;
use dagrta_generator::{Point, Utilization};
use dagrta_model::Processors;
use dagrta_plumbing::Argument;
use dagrta_plumbing::output::{failed, spare_inputs, unnamed_beside};
use rayon::prelude::*;

use self::judged::{Judge, Judged};
use self::warnings::Warnings;
use crate::Error;
use dagrta_experiment::{MAX_METHODS, Results, Row};
use dagrta_plumbing::output::Staged;

/// Only this many sets' rows are in memory at once.
const SETS_AT_A_TIME: usize = 1_024;

/// Tests to run over stored task sets.
#[derive(Clone, Debug)]
pub(crate) struct Batch {
    /// The width of the utilizations that are counted together. It must not be 0.
    pub bin: Utilization,
    /// Adds the column `microseconds`.
    pub is_timed: bool,
    question: Question,
    plan: Plan,
    catalog: Catalog,
    reading: Reading,
}

/// What a batch found.
#[derive(Debug)]
pub(crate) struct BatchOutcome {
    /// The table of all sets, still to be committed.
    pub files: Staged,
    /// The counts by utilization, of the sets that could be read.
    pub results: Results,
    /// The number of sets.
    pub sets: u64,
    /// The number of sets with an error.
    pub failures: u64,
    /// The first of those errors.
    pub first_error: Option<String>,
    /// One for each kind, with the number of sets that have it.
    pub warnings: Vec<String>,
}

#[derive(Default)]
struct Count {
    accepted: u64,
    sets: u64,
}

impl Batch {
    /// Sets without pools need the question to give the processors. Its tests may include simulations.
    pub(crate) fn new(
        question: &Question,
        reading: Reading,
        catalog: &Catalog,
    ) -> Result<Self, Error> {
        let refuse = |problem: String| Error::of(Argument::Analysis, problem);
        let plan = question.plan(catalog)?;
        let methods = plan.named();
        if methods.len() > MAX_METHODS {
            return Err(refuse(format!("the limit is {MAX_METHODS}")));
        }
        let names: Vec<_> = methods.iter().map(Method::to_string).collect();
        if let Some(again) =
            (0..names.len()).find(|&position| names[..position].contains(&names[position]))
        {
            return Err(refuse(format!("`{}` is given twice", names[again])));
        }
        let bin = Utilization::from_billionths(Utilization::ONE.billionths() / 2);

        Ok(Self {
            bin,
            is_timed: false,
            question: question.clone(),
            plan,
            catalog: catalog.clone(),
            reading,
        })
    }

    /// Each path is one set, or a folder of whole sets. Runs on rayon's current thread pool, and stages its rows for `table`.
    /// No set may be read from one of `outputs`.
    pub(crate) fn run(
        &self,
        paths: &[PathBuf],
        table: &Path,
        outputs: &[PathBuf],
        progress: &Progress,
    ) -> Result<BatchOutcome, Error> {
        let judge = Judge {
            question: &self.question,
            plan: &self.plan,
            catalog: &self.catalog,
            reading: &self.reading,
            is_timed: self.is_timed,
            progress,
        };
        let paths: Vec<_> =
            paths.iter().flat_map(|path| sets_in(path, &self.reading.options)).collect();
        spare_inputs(outputs, &paths)?;
        let mut file = unnamed_beside(table)?;
        file.write_all(judge.header().as_bytes()).map_err(failed(table))?;
        let mut bins = BTreeMap::new();
        let mut names = Vec::new();
        let mut warnings = Warnings::default();
        let mut failures = 0;
        let mut first_error = None;
        progress.begin(0, paths.len() as u64);
        for chunk in paths.chunks(SETS_AT_A_TIME) {
            let judged: Vec<Judged> = chunk
                .par_iter()
                .with_max_len(4)
                .map(|path| judge.set(path))
                .collect::<Result<_, _>>()?;
            let rows: Vec<&[u8]> = judged.iter().map(|set| &set.rows[..]).collect();
            file.write_all(&rows.concat()).map_err(failed(table))?;
            for set in judged {
                spare_inputs(outputs, &set.listed_files)?;
                failures += u64::from(set.error.is_some());
                first_error = first_error.or(set.error);
                warnings.add(set.warnings);
                let Some((processors, utilization)) = set.load else { continue };
                for (name, is_accepted) in set.accepted {
                    let method =
                        names.iter().position(|known| *known == name).unwrap_or(names.len());
                    names.extend((method == names.len()).then_some(name));
                    let count: &mut Count =
                        bins.entry((processors, self.bin_of(utilization), method)).or_default();
                    count.sets += 1;
                    count.accepted += u64::from(is_accepted);
                }
            }
        }
        let mut files = Staged::default();
        file.rewind().map_err(failed(table))?;
        io::copy(&mut file, &mut files.create(table)?).map_err(failed(table))?;
        Ok(BatchOutcome {
            files,
            sets: paths.len() as u64,
            results: Results::of_rows("ratios", Self::rows(bins, &names), &self.catalog),
            failures,
            first_error,
            warnings: warnings.summed_up(),
        })
    }

    fn bin_of(&self, utilization: f64) -> Utilization {
        let widths = (utilization.min(1e9) / self.bin.to_f64()).round() as u64;
        Utilization::from_billionths(widths.saturating_mul(self.bin.billionths()))
    }

    /// Each bin is for one method, by its position in `names`.
    fn rows(bins: BTreeMap<(Processors, Utilization, usize), Count>, names: &[String]) -> Vec<Row> {
        let mut rows = Vec::new();
        for ((processors, utilization, method), Count { accepted, sets }) in bins {
            rows.push(Row::new(
                &Point::new(processors, utilization).into(),
                names[method].clone(),
                accepted,
                sets,
            ));
        }
        rows
    }
}
