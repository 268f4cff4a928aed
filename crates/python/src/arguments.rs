//! Python's arguments, read by the same code as the command's.

use std::collections::HashMap;
use std::fmt::Display;
use std::ops::RangeInclusive;

use dagrta_catalog::simulation::SIMULATED_PERIODS;
use dagrta_catalog::{priority_named, scheduler_named};
use dagrta_check::{Question, Reading, Trial};
use dagrta_experiment::numbers::{processors, whole};
use dagrta_formats::Options;
use dagrta_model::Processors;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::worker::{keyword, refusal};

/// Each argument's values as text. A flag that is set has one, and one that is not has none.
#[derive(FromPyObject)]
pub(crate) struct Arguments(HashMap<String, Vec<String>>);

impl Arguments {
    pub(crate) fn all(&self, name: &str) -> Vec<String> {
        self.0.get(name).cloned().unwrap_or_default()
    }

    fn is_set(&self, name: &str) -> bool {
        !self.all(name).is_empty()
    }

    fn optional<T, E: Display>(
        &self,
        name: &str,
        parse: impl Fn(&str) -> Result<T, E>,
    ) -> PyResult<Option<T>> {
        let text = self.all(name).join(",");
        let refuse = |cause| refusal(format!("invalid value '{text}' for `{name}`: {cause}"));
        self.is_set(name).then(|| parse(&text).map_err(refuse)).transpose()
    }

    fn each<T, E: Display>(
        &self,
        name: &str,
        parse: impl Fn(&str) -> Result<T, E>,
    ) -> PyResult<Vec<T>> {
        let read = |text: &String| {
            parse(text)
                .map_err(|cause| refusal(format!("invalid value '{text}' for `{name}`: {cause}")))
        };
        self.all(name).iter().map(read).collect()
    }

    pub(crate) fn needed<T>(
        &self,
        name: &str,
        parse: fn(&str) -> Result<T, String>,
    ) -> PyResult<T> {
        self.optional(name, parse)?.ok_or_else(|| refusal(format!("`{name}` is needed")))
    }

    pub(crate) fn whole(&self, name: &str, range: RangeInclusive<u64>) -> PyResult<Option<u64>> {
        self.optional(name, |text| whole(text, range.clone()))
    }

    pub(crate) fn reading(&self) -> PyResult<Reading> {
        let mut reading = Reading::default();
        let options = &mut reading.options;
        if let Some((tick, unit)) = self.optional("tick", Options::parse_tick)? {
            options.tick = Some(tick);
            options.tick_unit = unit;
        }
        if let Some((period, unit)) = self.optional("period", Options::parse_period)? {
            options.period = Some(period);
            options.period_unit = unit;
        }
        options.unit = self.optional("unit", str::parse)?;
        options.key_meanings = self.each("keys", str::parse)?;
        options.ignored_keys = self.all("ignore_keys");
        options.ignore_communication = self.is_set("ignore_communication");
        let is_larger = self.is_set("larger_is_higher");
        options.larger_is_higher =
            (is_larger || self.is_set("smaller_is_higher")).then_some(is_larger);
        options.scheduler = self.optional("scheduler", scheduler_named)?;
        options.chains = self.all("chains");
        options.triggers = self.each("triggers", Options::parse_trigger)?;
        options.pools = self.each("pools", Options::parse_pool)?;
        options.is_pinned = self.is_set("pinned");
        options.pinned_processors = self.processors()?;
        options.makes_pipelines = self.is_set("pipeline");
        options.overhead = self.optional("overhead", Options::parse_time)?;
        options.is_for_mapping = self.is_set("mapping");
        if reading.options.is_for_mapping {
            reading.effort = self.optional("effort", str::parse)?;
            reading.seed = self.whole("seed", 0..=u64::MAX)?;
        }
        reading.spelling = Some(keyword);
        reading.is_strict = self.is_set("strict");
        Ok(reading)
    }

    pub(crate) fn processors(&self) -> PyResult<Option<Processors>> {
        self.optional("processors", processors)
    }

    pub(crate) fn question(&self) -> PyResult<Question> {
        let mut question = Question::default();
        question.processors = self.processors()?;
        question.analyses = self
            .all("analyses")
            .iter()
            .flat_map(|names| names.split(','))
            .map(String::from)
            .collect();
        question.priority = self.optional("priority", priority_named)?;
        question.wants_nodes = self.is_set("nodes");
        question.skips_advice = !self.is_set("advice");
        Ok(question)
    }

    pub(crate) fn filled(&self, mut trial: Trial) -> PyResult<Trial> {
        let effort = self.optional("effort", str::parse)?;
        trial.search = effort.or(self.is_set("search").then_some(dagrta_check::Factor::ONE));
        trial.is_exact = self.is_set("exact");
        trial.runs = self.whole("runs", 0..=100_000_000)?.map_or(trial.runs, |runs| runs as u32);
        trial.periods = self
            .whole("periods", SIMULATED_PERIODS)?
            .map_or(trial.periods, |periods| periods as u16);
        trial.seed = self.whole("seed", 0..=u64::MAX)?.unwrap_or(trial.seed);
        Ok(trial)
    }

    /// A pool for each call, since a forked process would inherit a global one without its threads.
    pub(crate) fn thread_pool(&self) -> PyResult<ThreadPool> {
        let threads = self.whole("threads", 1..=1024)?.unwrap_or(0);
        ThreadPoolBuilder::new().num_threads(threads as usize).build().map_err(refusal)
    }
}
