//! `dagrta headroom`.

use clap::Args;
use dagrta_analysis::Priority;
use dagrta_catalog::{Catalog, priority_named};
use dagrta_check::Question;
use dagrta_experiment::numbers::processors;
use dagrta_model::Processors;

use super::changes::Changes;
use super::console;
use super::input::Input;
use super::progress::watched;
use crate::{Error, text};

#[derive(Args)]
pub(super) struct Headroom {
    /// The number of processors [default: the set's pools]
    #[arg(short = 'm', long, value_name = "N", value_parser = processors)]
    processors: Option<Processors>,
    /// The test, NAME or NAME/PRIORITY; `dagrta list` names them [default: calm, or relay on a real machine]
    #[arg(long, value_name = "A")]
    analysis: Option<String>,
    /// The priority order: dm, rm, slack, given or search [default: the files', or else dm]
    #[arg(long, value_name = "P", value_parser = priority_named)]
    priority: Option<Priority>,
    /// Print JSON instead of tables
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    changes: Changes,
}

impl Headroom {
    /// Whether the test proves the set as it is.
    pub(super) fn execute(&self, catalog: &Catalog) -> Result<bool, Error> {
        let mut question = Question::default();
        question.processors = self.processors;
        question.priority = self.priority;
        question.analyses.extend(self.analysis.clone());
        let subject = self.input.read(self.processors, self.changes.in_order())?;
        let room = watched("searching", "tasks and nodes", |progress| {
            subject.headroom(&question, catalog, progress)
        })?;
        console::warn(&room.caveats.warnings);
        console::answer(self.json.then(|| room.to_json()), || text::headroom(&room))?;
        Ok(room.schedulable)
    }
}
