//! `dagrta map`.

use std::path::PathBuf;

use clap::Args;
use dagrta_catalog::Catalog;
use dagrta_check::{Answer, Factor, Question, Reading, Subject};
use dagrta_experiment::numbers::processors;
use dagrta_model::{Processors, Scheduler};
use dagrta_plumbing::output;

use super::analyze::{Kept, report_file};
use super::changes::Changes;
use super::console;
use super::gantt::GanttFlags;
use super::input::{Input, within};
use super::progress::watched;
use crate::{Error, text};

#[derive(Args)]
pub(super) struct Map {
    /// The number of cores [default: the set's pools, or else the fewest that are found to do]
    #[arg(short = 'm', long, value_name = "N", value_parser = processors)]
    processors: Option<Processors>,
    /// On each core, run the step that is due first, in place of fixed priorities
    #[arg(long, conflicts_with = "scheduler")]
    edf: bool,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    kept: Kept,
    /// Draw the windows on each core, with a run at full WCETs, as .svg or .png
    #[arg(long, value_name = "FILE.svg")]
    gantt: Option<PathBuf>,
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

/// Advice repeats these flags, so each may be given twice.
#[derive(Args)]
pub(super) struct Search {
    /// A factor on the moves of a search for threads [default: 1]
    #[arg(long, value_name = "FACTOR", overrides_with = "effort")]
    effort: Option<Factor>,
    /// The seed of that search [default: 1]
    #[arg(long, value_name = "S", overrides_with = "seed", value_parser = within(0..=u64::MAX))]
    seed: Option<u64>,
}

impl Search {
    pub(super) fn add_to(&self, reading: &mut Reading) {
        reading.effort = self.effort;
        reading.seed = self.seed;
    }
}

impl Map {
    /// Whether threads were found, or were given, and are proved.
    pub(super) fn execute(&self, catalog: &Catalog) -> Result<bool, Error> {
        let subject = self.input.read_with(self.processors, |reading| {
            reading.changes = self.changes.in_order();
            reading.options.is_for_mapping = true;
            if self.edf {
                reading.options.scheduler = Some(Scheduler::PartitionedEdf);
            }
            self.search.add_to(reading);
        })?;
        let chart = GanttFlags::only(self.gantt.clone());
        chart.prepare(&subject)?;
        self.kept.save.iter().try_for_each(|path| subject.check_output(path, &["yaml", "yml"]))?;
        output::prepare(self.kept.save.as_slice())?;

        let mut question = Question::default();
        question.processors = self.processors;
        question.skips_advice = self.no_advice;
        let answer =
            watched("mapping", "tests", |progress| subject.analyze(&question, catalog, progress))?;
        console::warn(&answer.caveats.warnings);
        self.kept.write(&subject, &answer)?;
        if let Some(path) = &self.gantt
            && !draw(&chart, &subject, &answer, catalog)?
        {
            report_file(path, false);
        }
        let is_sizing = self.processors.is_none() && answer.pools.is_empty();
        console::answer(self.json.then(|| answer.to_json()), || {
            text::analysis(&answer, is_sizing, false)
        })?;
        Ok(answer.schedulable)
    }
}

/// Whether there was a mapping to draw.
fn draw(
    chart: &GanttFlags,
    subject: &Subject,
    answer: &Answer,
    catalog: &Catalog,
) -> Result<bool, Error> {
    let Some(mapped) = subject.mapped(answer)?.filter(|_| answer.schedulable) else {
        return Ok(false);
    };
    let processors = answer.processors.map(Processors::new).transpose()?;
    let mut trial =
        mapped.trial(processors.filter(|_| mapped.set().pools().len() <= 1), None, catalog)?;
    trial.runs = 0;
    let simulated = watched("simulating", "runs", |progress| mapped.simulate(&trial, progress))?;
    chart.write(&mapped, &simulated, &trial).map(|()| true)
}
