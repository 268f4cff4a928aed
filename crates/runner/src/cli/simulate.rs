//! `dagrta simulate`.

use std::path::PathBuf;

use clap::Args;
use dagrta_analysis::Priority;
use dagrta_check::{
    DEFAULT_SIMULATED_PERIODS, SIMULATED_PERIODS, Simulated, Subject, Trial, priority_named,
    scheduler_named,
};
use dagrta_experiment::figure::{lettering, picture_file};
use dagrta_experiment::{numbers::processors, output};
use dagrta_model::{Pool, Processors, Scheduler};
use dagrta_picture::{Gantt, Job, Schedule, ShowTime, Slice};

use super::changes::Changes;
use super::console;
use super::input::{Input, within};
use super::progress::watched;

use crate::{Error, text};

#[derive(Args)]
pub(super) struct Simulate {
    /// The number of processors [default: the set's pools]
    #[arg(short = 'm', long, value_name = "N", value_parser = processors)]
    processors: Option<Processors>,
    /// The scheduler: fp, ranked, edf or non-preemptive; for a saved set also clustered or clustered-ranked
    #[arg(long, value_name = "S", default_value = "fp", value_parser = scheduler_named)]
    scheduler: Scheduler,
    /// The priority order: dm, rm, slack or given [default: dm]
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
    /// Draw the schedule behind the worst response time, as .svg or .png
    #[arg(long, value_name = "FILE.svg")]
    gantt: Option<PathBuf>,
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
    pub(super) fn execute(&self) -> Result<bool, Error> {
        let subject = self.input.read(self.processors, self.changes.in_order())?;
        self.gantt.iter().try_for_each(|path| subject.check_output(path, &["svg", "png"]))?;
        output::prepare(self.gantt.as_slice())?;
        let mut trial = Trial::on(subject.needed_processors(self.processors)?);
        trial.scheduler = self.scheduler;
        trial.priority = self.priority;
        trial.is_exact = self.exact;
        trial.runs = self.runs as u32;
        trial.periods = self.periods as u16;
        trial.seed = self.seed;
        let simulated =
            watched("simulating", "runs", |progress| subject.simulate(&trial, progress))?;
        console::warn(&simulated.answer.warnings);
        if let Some(path) = &self.gantt {
            let show = |time| subject.loaded().tick().format(time);
            let mut gantt = Gantt::new(self.schedule(&subject, &simulated, &show))?
                .in_unit(simulated.answer.unit);
            console::warn(lettering::names_not_in_font(subject.loaded()));
            if subject.set().names_pools() {
                gantt = gantt.on_pools(&subject.set().pools_on(trial.processors));
            }
            output::replace(&[picture_file(&gantt, path.clone())?])?;
            console::wrote(self.gantt.as_slice());
        }
        console::answer(self.json.then(|| simulated.answer.to_json()), || {
            text::simulation(&simulated, &trial)
        })?;
        Ok(simulated.answer.schedulable)
    }

    fn schedule<'a>(
        &self,
        subject: &'a Subject,
        simulated: &Simulated,
        show: ShowTime<'a>,
    ) -> Schedule<'a> {
        let trace = simulated.outcome.trace();
        let ids = subject.loaded().node_ids();
        let jobs = trace.jobs().iter().map(|job| Job {
            task: job.task,
            release: job.release,
            finish: job.finish,
        });
        let slices = trace.slices().iter().map(|slice| Slice {
            job: slice.job,
            node: slice.node.index(),
            processor: slice.processor,
            start: slice.start,
            end: slice.end,
        });
        Schedule {
            tasks: simulated
                .order
                .iter()
                .map(|&task| (&subject.set().tasks()[task], &ids[task][..]))
                .collect(),
            critical_task: simulated.outcome.critical_task(),
            lower_tasks_yield: matches!(
                self.scheduler,
                Scheduler::FixedPriority | Scheduler::Ranked
            ) && subject.set().pools().iter().all(Pool::preempts),
            remark: text::under(self.scheduler),
            processors: simulated.answer.processors.unwrap_or(1) as usize,
            jobs: jobs.collect(),
            slices: slices.collect(),
            show,
        }
    }
}
