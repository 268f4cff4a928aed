//! `dagrta analyze`.

use std::path::{Path, PathBuf};

use clap::Args;
use dagrta_analysis::{Priority, Solver};
use dagrta_catalog::{Catalog, priority_named};
use dagrta_check::{Answer, Question, Subject};
use dagrta_experiment::numbers::processors;
use dagrta_model::Processors;
use dagrta_plumbing::command_line;
use dagrta_plumbing::output;

use super::changes::Changes;
use super::console;
use super::input::{Input, solver};
use super::map::Search;
use super::progress::watched;
use crate::{Error, text};

#[derive(Args)]
pub(super) struct Analyze {
    #[command(flatten)]
    asked: Asked,
    #[command(flatten)]
    kept: Kept,
}

/// What `analyze` and `map` can write of a proof.
#[derive(Args)]
pub(super) struct Kept {
    /// Write the proved set with its priorities, ranks, clusters or threads
    #[arg(long, value_name = "FILE.yaml")]
    pub save: Option<PathBuf>,
    /// Write a proof, which `make -C DIR` checks with Coq
    #[arg(long, value_name = "DIR")]
    certificate: Option<PathBuf>,
}

/// What `analyze` and `deploy` share.
#[derive(Args)]
pub(super) struct Asked {
    /// The number of processors [default: the set's pools, or else the fewest that each test needs]
    #[arg(short = 'm', long, value_name = "N", value_parser = processors)]
    processors: Option<Processors>,
    /// Tests, each NAME or NAME/PRIORITY, or `all` for every safe one; `dagrta list` names them
    /// [default: mbb,fonseca,dga,chain,calm, and where they apply relay and uniprocessor]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    analysis: Vec<String>,
    /// The order for tests that name none: dm, rm, slack, given or search [default: the files', or else dm]
    #[arg(long, value_name = "P", value_parser = priority_named)]
    priority: Option<Priority>,
    /// Where carry-out bounds come from: flow, or cbc (the paper's integer program)
    #[arg(long, value_name = "S", default_value = "flow", value_parser = solver)]
    solver: Solver,
    /// Look for no advice if the set is not proved
    #[arg(long)]
    no_advice: bool,
    /// Show each node's bound too, from relay
    #[arg(long)]
    nodes: bool,
    /// Print JSON instead of a table
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    changes: Changes,
}

impl Asked {
    /// No output may replace an input, or have another format's ending. With `keeps_to_own_test`, a test that
    /// the files name runs in place of the default ones, and not after them.
    pub(super) fn answer(
        &self,
        catalog: &Catalog,
        outputs: &[PathBuf],
        endings: &[&str],
        keeps_to_own_test: bool,
    ) -> Result<(Subject, Answer), Error> {
        let mut question = Question::default();
        question.processors = self.processors;
        question.analyses = self.analysis.clone();
        question.priority = self.priority;
        question.solver = self.solver;
        question.keeps_to_own_test = keeps_to_own_test;
        question.wants_nodes = self.nodes;
        question.skips_advice = self.no_advice;
        // A slip in a name should not wait for a large file.
        question.plan_of_proofs(catalog)?;
        let subject = self.input.read_with(self.processors, |reading| {
            reading.changes = self.changes.in_order();
            self.search.add_to(reading);
        })?;
        outputs.iter().try_for_each(|path| subject.check_output(path, endings))?;
        output::prepare(outputs)?;
        let answer = watched("analysing", "tests", |progress| {
            subject.analyze(&question, catalog, progress)
        })?;
        console::warn(&answer.caveats.warnings);
        Ok((subject, answer))
    }

    pub(super) fn text(&self, answer: &Answer) -> String {
        text::analysis(answer, self.processors.is_none() && answer.pools.is_empty(), self.nodes)
    }
}

impl Analyze {
    /// Whether a safe test proves the set schedulable.
    pub(super) fn execute(&self, catalog: &Catalog) -> Result<bool, Error> {
        let (subject, answer) =
            self.asked.answer(catalog, self.kept.save.as_slice(), &["yaml", "yml"], false)?;
        self.kept.write(&subject, &answer)?;
        console::answer(self.asked.json.then(|| answer.to_json()), || self.asked.text(&answer))?;
        Ok(answer.schedulable)
    }
}

impl Kept {
    pub(super) fn write(&self, subject: &Subject, answer: &Answer) -> Result<(), Error> {
        if let Some(folder) = &self.certificate {
            if watched("certifying", "", |progress| {
                subject.write_certificate(answer, folder, progress)
            })? {
                let folder = command_line(&[folder.display().to_string()]);
                console::note(format!(
                    "wrote a certificate to {folder}; check it with: make -C {folder}"
                ));
            } else {
                not_written(folder, &folder.join("Certificate.v"));
            }
        }
        if let Some(path) = &self.save {
            report_file(path, subject.save(answer, path)?);
        }
        Ok(())
    }
}

pub(super) fn report_file(path: &Path, is_written: bool) {
    if is_written { console::wrote(&[path.to_owned()]) } else { not_written(path, path) }
}

/// An `earlier` file could pass for the result of this run.
fn not_written(path: &Path, earlier: &Path) {
    console::note(format!("{} was not written, as the set is not proved", path.display()));
    if earlier.exists() {
        console::warn([format!(
            "{} is left from an earlier run, and says nothing about this set",
            earlier.display()
        )]);
    }
}
