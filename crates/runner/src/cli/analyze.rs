//! `dagrta analyze`.

use clap::Args;
use dagrta_analysis::{Priority, Solver};
use dagrta_check::{Catalog, Question, priority_named};
use dagrta_experiment::numbers::processors;
use dagrta_model::Processors;

use super::changes::Changes;
use super::console;
use super::input::{Input, solver};
use super::progress::watched;
use crate::{Error, text};

#[derive(Args)]
pub(super) struct Analyze {
    /// The number of processors [default: find the fewest that each test needs]
    #[arg(short = 'm', long, value_name = "N", value_parser = processors)]
    processors: Option<Processors>,
    /// Tests, each NAME or NAME/PRIORITY, or `all` for every safe one; `dagrta list` names them
    /// [default: mbb,fonseca,dga,chain,calm]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    analysis: Vec<String>,
    /// The order for tests that name none: dm, rm, slack, given or search [default: dm]
    #[arg(long, value_name = "P", value_parser = priority_named)]
    priority: Option<Priority>,
    /// Where carry-out bounds come from: flow, or cbc (the paper's integer program)
    #[arg(long, value_name = "S", default_value = "flow", value_parser = solver)]
    solver: Solver,
    /// Look for no advice if the set is not proved
    #[arg(long)]
    no_advice: bool,
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    changes: Changes,
}

impl Analyze {
    /// Whether a safe test proves the set schedulable.
    pub(super) fn execute(&self, catalog: &Catalog) -> Result<bool, Error> {
        let mut question = Question::default();
        question.processors = self.processors;
        question.analyses = self.analysis.clone();
        question.priority = self.priority;
        question.solver = self.solver;
        question.skips_advice = self.no_advice;
        // A slip in a name should not wait for a large file.
        question.methods(catalog)?;
        let subject = self.input.read(self.changes.in_order())?;
        let answer = watched("analysing", "tests", |progress| {
            subject.analyze(&question, catalog, progress)
        })?;
        console::warn(&answer.warnings);
        console::print(&if self.json {
            answer.to_json()? + "\n"
        } else {
            text::analysis(&answer, self.processors.is_none())
        })?;
        Ok(answer.schedulable)
    }
}
