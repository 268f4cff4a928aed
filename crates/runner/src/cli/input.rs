//! Arguments that several commands share.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::Args;
use dagrta_analysis::Solver;
use dagrta_catalog::scheduler_named;
use dagrta_check::{Change, Reading, Subject};
use dagrta_experiment::numbers::whole;
use dagrta_formats::{Decimal, KeyMeaning, Options, TickLength, Unit};
use dagrta_model::{Pool, Processors, Scheduler};
use dagrta_plumbing::choose;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::progress::watched;
use crate::Error;

#[derive(Args)]
pub(super) struct Input {
    /// Task-set files (YAML, JSON, DOT, GraphML, GML, CSV, TGFF, STG), folders, .txt lists or - for standard input; together, one set
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    flags: ReadingFlags,
}

// Advice repeats these flags, so each may be given twice.
#[derive(Args)]
pub(super) struct ReadingFlags {
    /// The resolution of the system's clock, such as 1us [default: times count in the largest of 1, 0.1,
    /// 0.01, … that makes all whole, and if they have a unit, proofs must also hold at 1 ns]
    #[arg(long, overrides_with = "tick", value_name = "X", value_parser = Options::parse_tick, help_heading = "Reading", allow_negative_numbers = true)]
    tick: Option<(TickLength, Option<Unit>)>,
    /// The period of any task that has none
    #[arg(long, overrides_with = "period", value_name = "T", value_parser = Options::parse_period, help_heading = "Reading", allow_negative_numbers = true)]
    period: Option<(Decimal, Option<Unit>)>,
    /// Leave communication times out, instead of adding them to WCETs
    #[arg(long, overrides_with = "ignore_communication", help_heading = "Reading")]
    ignore_communication: bool,
    /// The unit of times that the files give as bare numbers: s, ms, us or ns
    #[arg(long, overrides_with = "unit", value_name = "U", help_heading = "Reading")]
    unit: Option<Unit>,
    /// Read the files' key NAME as wcet, period, rate, deadline, predecessors, successors, task,
    /// pool, jitter, delay, id, priority, blocking, lock, hold, offset, overhead, copies, tasks, nodes or edges; may be repeated
    #[arg(long, value_name = "NAME=MEANING", help_heading = "Reading")]
    key: Vec<KeyMeaning>,
    /// Dismiss this key, column or file in a folder as one that does not matter; may be repeated
    #[arg(long, value_name = "NAME", help_heading = "Reading")]
    ignore_key: Vec<String>,
    /// Take a larger `priority` for a higher one, in files that do not say
    #[arg(long, overrides_with = "larger_is_higher", help_heading = "Reading")]
    larger_is_higher: bool,
    /// Take a smaller `priority` for a higher one, even if the order then looks upside down
    #[arg(long, overrides_with_all = ["smaller_is_higher", "larger_is_higher"], help_heading = "Reading")]
    smaller_is_higher: bool,
    /// The scheduler, for which alone a test can prove the set; `dagrta list` names them [default: the files', or else any test's; fp for a simulation]
    #[arg(long, overrides_with = "scheduler", value_name = "S", value_parser = scheduler_named, help_heading = "Machine")]
    scheduler: Option<Scheduler>,
    /// Add a chain, whose steps are tasks, nodes or TASK.NODE; may be repeated
    #[arg(long, value_name = "STEP,STEP,…[=DEADLINE]", help_heading = "Reading")]
    chain: Vec<String>,
    /// In a graph with several periods, this input fires the node; may be repeated
    #[arg(long, value_name = "NODE=INPUT", value_parser = Options::parse_trigger, help_heading = "Reading")]
    trigger: Vec<(String, String)>,
    /// Declare or resize a pool of processors; may be repeated
    #[arg(long, value_name = "NAME=COUNT[,non-preemptive][,device]", value_parser = Options::parse_pool, help_heading = "Machine")]
    pool: Vec<Pool>,
    /// Make each of the -m processors a pool of one, named from 0
    #[arg(long, overrides_with = "pinned", help_heading = "Machine")]
    pinned: bool,
    /// Make a pipeline, whose jobs overlap, of every task with D > T
    #[arg(long, overrides_with = "pipeline", help_heading = "Machine")]
    pipeline: bool,
    /// Add this to every node that has work, such as 0.05 or 50us, in place of the files' `overhead`
    #[arg(long, overrides_with = "overhead", value_name = "TIME", value_parser = Options::parse_time, help_heading = "Machine", allow_negative_numbers = true)]
    overhead: Option<(Decimal, Option<Unit>)>,
    /// Treat warnings, and all that is open, as errors
    #[arg(long, help_heading = "Reading")]
    strict: bool,
}

impl Input {
    pub(super) fn read(
        &self,
        processors: Option<Processors>,
        changes: Vec<Change>,
    ) -> Result<Subject, Error> {
        self.read_with(processors, |reading| reading.changes = changes)
    }

    pub(super) fn read_with(
        &self,
        processors: Option<Processors>,
        adjust: impl FnOnce(&mut Reading),
    ) -> Result<Subject, Error> {
        let mut reading = self.flags.reading(processors);
        adjust(&mut reading);
        watched("reading", "", |_| Subject::read(&self.paths, &reading))
    }
}

impl ReadingFlags {
    pub(super) fn reading(&self, processors: Option<Processors>) -> Reading {
        let mut reading = Reading::default();
        let options = &mut reading.options;
        options.tick = self.tick.map(|(tick, _)| tick);
        options.tick_unit = self.tick.and_then(|(_, unit)| unit);
        options.period = self.period.map(|(period, _)| period);
        options.period_unit = self.period.and_then(|(_, unit)| unit);
        options.unit = self.unit;
        options.key_meanings = self.key.clone();
        options.ignored_keys = self.ignore_key.clone();
        options.ignore_communication = self.ignore_communication;
        options.larger_is_higher =
            (self.larger_is_higher || self.smaller_is_higher).then_some(self.larger_is_higher);
        options.scheduler = self.scheduler;
        options.chains = self.chain.clone();
        options.triggers = self.trigger.clone();
        options.pools = self.pool.clone();
        options.is_pinned = self.pinned;
        options.pinned_processors = processors;
        options.makes_pipelines = self.pipeline;
        options.overhead = self.overhead;
        reading.is_strict = self.strict;
        reading
    }
}

pub(super) fn within(range: RangeInclusive<u64>) -> impl Fn(&str) -> Result<u64, String> + Clone {
    move |text| whole(text, range.clone())
}

/// 0 threads stands for all cores.
pub(super) fn thread_pool(threads: u64) -> Result<ThreadPool, Error> {
    let pool = ThreadPoolBuilder::new().num_threads(threads as usize).build();
    pool.map_err(|cause| Error::usage(format!("cannot start the threads: {cause}")))
}

pub(super) fn solver(name: &str) -> Result<Solver, String> {
    let solver = [Solver::Flow, Solver::Cbc][choose("solver", name, &["flow", "cbc"])?];
    solver.check().map(|()| solver).map_err(|cause| cause.to_string())
}

pub(super) fn key_and_value(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("must be KEY=VALUE")?;
    Ok((key.trim().into(), value.trim().into()))
}
