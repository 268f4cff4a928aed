//! `dagrta batch`.

use std::io;
use std::path::{Path, PathBuf};

use clap::Args;
use dagrta_analysis::Priority;
use dagrta_catalog::{Catalog, Progress, priority_named};
use dagrta_check::Question;
use dagrta_experiment::figure;
use dagrta_experiment::numbers::{processors, utilization};
use dagrta_generator::Utilization;
use dagrta_model::Processors;
use dagrta_plumbing::counted;
use dagrta_plumbing::output;
use dagrta_plumbing::read_text;

use super::console;
use super::input::{ReadingFlags, thread_pool, within};
use super::progress::watched;
use crate::{Error, text};

const MAX_LIST_MIB: u32 = 1_024;

#[derive(Args)]
pub(super) struct Batch {
    /// Task sets: each file, folder or .txt list is one, but a folder of whole sets gives each
    #[arg(required_unless_present = "paths_from", value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// More task sets, a path on each line of this file; - is standard input
    #[arg(long, value_name = "FILE")]
    paths_from: Option<PathBuf>,
    /// The number of processors [default: the set's pools]
    #[arg(short = 'm', long, value_name = "N", value_parser = processors)]
    processors: Option<Processors>,
    /// Tests as for `analyze`, and simulations as in configs [default: as for `analyze`]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    analysis: Vec<String>,
    /// The order for tests that name none: dm, rm, slack, given or search [default: the files', or else dm]
    #[arg(long, value_name = "P", value_parser = priority_named)]
    priority: Option<Priority>,
    /// For the ratios, round each utilization to the nearest multiple of this [default: 0.5]
    #[arg(long, value_name = "WIDTH", value_parser = utilization, allow_negative_numbers = true)]
    bin: Option<Utilization>,
    /// Add each test's time, as the column `microseconds`
    #[arg(long)]
    time: bool,
    /// The folder for sets.csv, ratios.csv, ratios.png and ratios.svg
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Threads to use; the results are the same for any number [default: all cores]
    #[arg(long, value_name = "N", value_parser = within(1..=1024))]
    threads: Option<u64>,
    /// Print only warnings and errors
    #[arg(long)]
    quiet: bool,
    #[command(flatten)]
    flags: ReadingFlags,
}

impl Batch {
    pub(super) fn execute(&self, catalog: &Catalog) -> Result<(), Error> {
        let mut question = Question::default();
        question.processors = self.processors;
        question.analyses = self.analysis.clone();
        question.priority = self.priority;
        let mut batch =
            crate::batch::Batch::new(&question, self.flags.reading(self.processors), catalog)?;
        batch.bin = self.bin.unwrap_or(batch.bin);
        batch.is_timed = self.time;
        let paths = self.all_paths()?;
        let table = self.out.join("sets.csv");
        let outputs =
            [std::slice::from_ref(&table), &figure::result_paths(&self.out, "ratios")[..3]]
                .concat();
        let list = self.paths_from.clone().filter(|list| list.is_file());
        output::spare_inputs(&outputs, list.as_slice())?;
        output::prepare(&outputs)?;
        let pool = thread_pool(self.threads.unwrap_or(0))?;
        let run =
            |progress: &Progress| pool.install(|| batch.run(&paths, &table, &outputs, progress));
        let mut outcome =
            if self.quiet { run(&Progress::default()) } else { watched("batch", "sets", run) }?;
        for (path, bytes) in figure::result_files(&outcome.results, &self.out)?.0 {
            outcome.files.add(&path, &bytes)?;
        }
        outcome.files.commit()?;
        console::warn(outcome.warnings);
        if !self.quiet && !outcome.results.rows.is_empty() {
            console::show(text::summary(&outcome.results, catalog))?;
            console::wrote(&outputs);
        }
        outcome.first_error.map_or(Ok(()), |first| {
            let failures = outcome.failures;
            let sets = counted(outcome.sets, "set");
            Err(Error::usage(format!(
                "{failures} of {sets} failed, as {} says. The first: {first}",
                table.display()
            )))
        })
    }

    fn all_paths(&self) -> Result<Vec<PathBuf>, Error> {
        let Some(list) = &self.paths_from else { return Ok(self.paths.clone()) };
        let text = if list == Path::new("-") {
            io::read_to_string(io::stdin())
                .map_err(|cause| Error::usage(format!("standard input cannot be read: {cause}")))?
        } else {
            read_text(list, MAX_LIST_MIB)?
        };
        let listed = text.split(['\n', '\r', '\0']).map(str::trim).filter(|line| !line.is_empty());
        let paths: Vec<_> = self.paths.iter().cloned().chain(listed.map(PathBuf::from)).collect();
        if paths.is_empty() {
            Err(Error::input(list, None, "names no task set"))
        } else {
            Ok(paths)
        }
    }
}
