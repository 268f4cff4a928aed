//! Arguments that several commands share.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::Args;
use dagrta_analysis::Solver;
use dagrta_formats::{Decimal, LoadedSet, Options, Tick};
use dagrta_model::Processors;
use dagrta_model::limits::MAX_PROCESSORS;

use super::console;
use crate::words::choose;
use crate::{Error, config};

#[derive(Args)]
pub(super) struct Input {
    /// Task-set files (YAML, JSON, DOT, GraphML, GML), folders or .txt lists; together, one set
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The system's time resolution, in the files' unit [default: the largest of 1, 0.1, 0.01, …
    /// that makes all times whole]
    #[arg(long, value_name = "X", help_heading = "Reading", allow_negative_numbers = true)]
    tick: Option<Tick>,
    /// The period of any task that has none
    #[arg(long, value_name = "T", value_parser = period, help_heading = "Reading", allow_negative_numbers = true)]
    period: Option<Decimal>,
    /// Leave communication times out, instead of adding them to WCETs
    #[arg(long, help_heading = "Reading")]
    ignore_communication: bool,
}

impl Input {
    pub(super) fn load(&self) -> Result<LoadedSet, Error> {
        let mut options = Options::default();
        (options.tick, options.period) = (self.tick, self.period);
        options.ignore_communication = self.ignore_communication;
        let loaded = dagrta_formats::read(&self.paths, &options)?;
        console::warn(loaded.warnings());
        Ok(loaded)
    }
}

fn period(text: &str) -> Result<Decimal, String> {
    match text.parse::<Decimal>() {
        Ok(period) if period == Decimal::default() => Err("must be above 0".into()),
        parsed => parsed.map_err(|cause| cause.to_string()),
    }
}

pub(super) fn within(range: RangeInclusive<u64>) -> impl Fn(&str) -> Result<u64, String> + Clone {
    move |text| config::whole(text, range.clone())
}

pub(super) fn processors(text: &str) -> Result<Processors, String> {
    let count = config::whole(text, 1..=MAX_PROCESSORS.into())?;
    Processors::new(count as u32).map_err(|cause| cause.to_string())
}

pub(super) fn solver(name: &str) -> Result<Solver, String> {
    let solver = [Solver::Flow, Solver::Cbc][choose("solver", name, &["flow", "cbc"])?];
    solver.check().map(|()| solver).map_err(|cause| cause.to_string())
}
