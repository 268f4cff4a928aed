//! `dagrta simulate`.

use clap::Args;
use dagrta_analysis::Priority;
use dagrta_catalog::simulation::{DEFAULT_SIMULATED_PERIODS, SIMULATED_PERIODS};
use dagrta_catalog::{Catalog, priority_named};
use dagrta_check::Factor;
use dagrta_experiment::numbers::processors;
use dagrta_model::Processors;

use super::changes::Changes;
use super::console;
use super::gantt::GanttFlags;
use super::input::{Input, within};
use super::progress::watched;
use crate::{Error, text};

#[derive(Args)]
pub(super) struct Simulate {
    /// The number of processors [default: the set's pools]
    #[arg(short = 'm', long, value_name = "N", value_parser = processors)]
    processors: Option<Processors>,
    /// The priority order: dm, rm, slack or given [default: the files', or else dm]
    #[arg(long, value_name = "P", value_parser = priority_named)]
    priority: Option<Priority>,
    /// Random runs, besides the synchronous one at full WCETs
    #[arg(long, value_name = "N", default_value = "100", value_parser = within(0..=100_000_000))]
    runs: u64,
    /// The length of a run, in longest periods
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SIMULATED_PERIODS.into(), value_parser = within(SIMULATED_PERIODS))]
    periods: u64,
    /// The seed of the random runs
    #[arg(long, value_name = "S", default_value = "1", value_parser = within(0..=u64::MAX))]
    seed: u64,
    /// Search every possible schedule instead; for tiny sets, and not under edf
    #[arg(long, conflicts_with_all = ["runs", "periods", "seed"])]
    exact: bool,
    /// In place of random runs, search for the longest response times of the tasks that are not proved
    #[arg(long, conflicts_with = "exact")]
    search: bool,
    /// A factor on the steps of that search
    #[arg(long, value_name = "FACTOR", default_value = "1", requires = "search")]
    effort: Factor,
    #[command(flatten)]
    chart: GanttFlags,
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    changes: Changes,
}

impl Simulate {
    /// Whether no deadline was missed.
    pub(super) fn execute(&self, catalog: &Catalog) -> Result<bool, Error> {
        let subject = self.input.read(self.processors, self.changes.in_order())?;
        self.chart.prepare(&subject)?;
        let mut trial = subject.trial(self.processors, self.priority, catalog)?;
        trial.is_exact = self.exact;
        trial.runs = self.runs as u32;
        trial.periods = self.periods as u16;
        trial.seed = self.seed;
        trial.search = self.search.then_some(self.effort);
        trial.traced_chain = self.chart.chain_in(&subject)?;
        let simulated =
            watched("simulating", "runs", |progress| subject.simulate(&trial, progress))?;
        console::warn(&simulated.answer.caveats.warnings);
        self.chart.write(&subject, &simulated, &trial)?;
        console::answer(self.json.then(|| simulated.answer.to_json()), || {
            text::simulation(&simulated, &trial)
        })?;
        Ok(simulated.answer.schedulable)
    }
}
