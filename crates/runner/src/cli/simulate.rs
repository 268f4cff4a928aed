//! `dagrta simulate`.

use std::path::PathBuf;

use clap::Args;
use dagrta_analysis::Priority;
use dagrta_formats::LoadedSet;
use dagrta_model::{Processors, Ticks};
use dagrta_simulator::{Outcome, Response, Simulator};

use super::console;
use super::explain::{heading, name, slack, task_table};
use super::input::{Input, processors, within};
use super::json::{self, Finding};
use crate::catalog::{NOTHING_TO_SEARCH_WITH, priority_named};
use crate::config::{DEFAULT_SIMULATED_PERIODS, SIMULATED_PERIODS};
use crate::picture::{Gantt, Picture};
use crate::words::{counted, first_few};
use crate::{Error, output};

#[derive(Args)]
pub(super) struct Simulate {
    /// The number of processors
    #[arg(short = 'm', long, value_name = "N", value_parser = processors)]
    processors: Processors,
    /// The priority order: dm, rm, slack or given
    #[arg(long, value_name = "P", default_value = "dm", value_parser = priority_named)]
    priority: Priority,
    /// Random runs, besides the synchronous one at full WCETs
    #[arg(long, value_name = "N", default_value = "100", value_parser = within(0..=100_000_000))]
    runs: u64,
    /// The length of a run, in longest periods
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SIMULATED_PERIODS.into(), value_parser = within(SIMULATED_PERIODS))]
    periods: u64,
    /// The seed of the random runs
    #[arg(long, value_name = "S", default_value = "1", value_parser = within(0..=u64::MAX))]
    seed: u64,
    /// Search every possible schedule instead; for tiny sets only
    #[arg(long, conflicts_with_all = ["runs", "periods", "seed"])]
    exact: bool,
    /// Draw the schedule behind the worst response time, as .svg or .png
    #[arg(long, value_name = "FILE.svg")]
    gantt: Option<PathBuf>,
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: Input,
}

impl Simulate {
    /// Whether no deadline was missed.
    pub(super) fn execute(&self) -> Result<bool, Error> {
        let loaded = self.input.load()?;
        let tasks = loaded.set().tasks();
        let order = self
            .priority
            .order(loaded.set())
            .ok_or_else(|| Error::usage(NOTHING_TO_SEARCH_WITH))?;
        output::spare_inputs(self.gantt.as_slice(), loaded.files())?;
        output::prepare(self.gantt.as_slice())?;
        let simulator =
            Simulator::new(order.iter().map(|&position| &tasks[position]), self.processors);
        let horizon = simulator.horizon(self.periods as u16);
        let outcome = if self.exact {
            let advice = "leave out --exact to try random runs, or give a coarser --tick";
            simulator.explore().map_err(|cause| Error::usage(format!("{cause}; {advice}")))?
        } else {
            simulator.sample(horizon, self.runs as u32, self.seed)?
        };
        let responses: Vec<_> =
            order.iter().copied().zip(outcome.responses().iter().copied()).collect();
        let misses = responses
            .iter()
            .filter(|(position, response)| response.exceeds(tasks[*position].deadline()));
        let missing: Vec<_> = misses.map(|&(position, _)| position).collect();
        self.draw(&loaded, &order, &outcome)?;
        if self.json {
            let finding = Finding {
                analysis: if self.exact { "exact" } else { "simulation" },
                priority: self.priority,
                is_safe: self.exact,
                is_schedulable: missing.is_empty(),
                processors: Some(self.processors),
                responses: responses
                    .iter()
                    .map(|&(position, response)| (position, response.time()))
                    .collect(),
            };
            json::print(&loaded, Some(self.processors), &[finding])?;
        } else {
            let table = self.table(&loaded, &order, outcome.responses());
            let verdict = self.verdict(&loaded, &missing, horizon);
            console::print(&format!(
                "{}{table}\n{verdict}\n",
                heading(&loaded, Some(self.processors))
            ))?;
        }
        Ok(missing.is_empty())
    }

    fn draw(&self, loaded: &LoadedSet, order: &[usize], outcome: &Outcome) -> Result<(), Error> {
        let Some(path) = &self.gantt else { return Ok(()) };
        let gantt = Gantt::new(loaded, order, self.processors, outcome)?;
        let is_png = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("png"));
        output::replace(&[(path.clone(), if is_png { gantt.to_png()? } else { gantt.to_svg()? })])?;
        console::wrote(self.gantt.as_slice());
        Ok(())
    }

    fn table(&self, loaded: &LoadedSet, order: &[usize], responses: &[Response]) -> String {
        let (mut times, mut slacks) =
            (vec![String::new(); order.len()], vec![String::new(); order.len()]);
        for (&position, &response) in order.iter().zip(responses) {
            times[position] = match response {
                Response::Worst(time) => loaded.tick().format(time),
                Response::Overrun(time) => format!("at least {}", loaded.tick().format(time)),
                Response::Starved => "unbounded".into(),
                _ => "not explored".into(),
            };
            slacks[position] =
                response.time().map_or("-".into(), |time| slack(loaded, position, time));
        }
        let worst = if self.exact { "exact worst case" } else { "worst seen" };
        task_table(loaded, order, &[(worst.into(), times), ("slack".into(), slacks)])
    }

    fn verdict(&self, loaded: &LoadedSet, missing: &[usize], horizon: Ticks) -> String {
        let (random, horizon) = (counted(self.runs, "random run"), loaded.tick().format(horizon));
        let runs = format!("the synchronous run and {random}, with releases until {horizon}");
        let names = first_few(
            missing.iter().map(|&position| format!("`{}`", name(loaded, position))),
            12,
            ", ",
        );
        match (missing.is_empty(), self.exact) {
            (true, true) => "No schedule misses a deadline.".into(),
            (true, false) => format!(
                "No deadline was missed in {runs}.\nThat is no proof; `dagrta analyze` looks for one."
            ),
            (false, true) => format!("A deadline is missed by {names}."),
            (false, false) => format!("A deadline is missed by {names}, in {runs}."),
        }
    }
}
