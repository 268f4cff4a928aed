//! The Gantt chart of `dagrta simulate` and `dagrta map`.

use std::path::PathBuf;

use clap::Args;
use dagrta_check::{Simulated, Subject, Trial};
use dagrta_experiment::figure::{not_drawn, picture_file};
use dagrta_formats::{Decimal, Options, Unit};
use dagrta_model::{Pool, Task, Ticks};
use dagrta_picture::{ChainInstance, Gantt, LockUse, Schedule, ShowTime};
use dagrta_plumbing::output;
use dagrta_plumbing::{listed, quoted};

use super::console;
use super::draw::names_not_in_font;
use crate::{Error, text};

type Time = (Decimal, Option<Unit>);

#[derive(Args)]
pub(super) struct GanttFlags {
    /// Draw the schedule behind the worst response time, as .svg or .png
    #[arg(long, value_name = "FILE.svg")]
    gantt: Option<PathBuf>,
    /// Draw the worst instance of the chain of this name instead
    #[arg(long, value_name = "NAME", requires = "gantt", conflicts_with = "exact")]
    gantt_chain: Option<String>,
    /// Draw this stretch of that schedule, such as 20..60 or 20ms..0.5s
    #[arg(long, value_name = "FROM..TO", requires = "gantt", value_parser = window)]
    window: Option<(Time, Time)>,
}

fn window(text: &str) -> Result<(Time, Time), String> {
    let (from, to) = text.split_once("..").ok_or("must be FROM..TO")?;
    let time = |text| Options::parse_time(text).map_err(|cause| format!("each end {cause}"));
    Ok((time(from)?, time(to)?))
}

impl GanttFlags {
    pub(super) fn only(gantt: Option<PathBuf>) -> Self {
        Self { gantt, gantt_chain: None, window: None }
    }

    /// A bad path fails before any work is done.
    pub(super) fn prepare(&self, subject: &Subject) -> Result<(), Error> {
        self.gantt.iter().try_for_each(|path| subject.check_output(path, &["svg", "png"]))?;
        Ok(output::prepare(self.gantt.as_slice())?)
    }

    /// The position of the chain to draw.
    pub(super) fn chain_in(&self, subject: &Subject) -> Result<Option<usize>, Error> {
        let Some(name) = &self.gantt_chain else { return Ok(None) };
        let chains = subject.loaded().chains();
        let missing = || {
            let known = if chains.is_empty() {
                "none".into()
            } else {
                listed(chains.iter().map(|chain| quoted(&chain.name)))
            };
            Error::usage(format!(
                "--gantt-chain: there is no chain {}; the set has {known}",
                quoted(name)
            ))
        };
        chains.iter().position(|chain| chain.name == *name).map(Some).ok_or_else(missing)
    }

    pub(super) fn write(
        &self,
        subject: &Subject,
        simulated: &Simulated,
        trial: &Trial,
    ) -> Result<(), Error> {
        let Some(path) = &self.gantt else { return Ok(()) };
        let loaded = subject.loaded();
        let show = |time| loaded.tick().format(time);
        let mut gantt = Gantt::new(schedule(trial, subject, simulated, &show))
            .map_err(not_drawn)?
            .in_unit(simulated.answer.unit)
            .with_locks(lock_uses(subject, simulated));
        if trial.scheduler.runs_threads() {
            gantt = gantt.with_windows();
        }
        if subject.set().names_pools() {
            gantt = gantt.on_pools(&subject.set().pools_on(trial.processors));
        }
        if let Some(chain) = trial.traced_chain {
            gantt = gantt.along_chain(instance(subject, simulated, chain)?);
        }
        if let Some((from, to)) = self.window {
            let refuse = |cause: String| Error::usage(format!("--window: {cause}"));
            let ticks = |(time, unit)| {
                loaded.ticks_covering(time, unit).map_err(|cause| refuse(cause.to_string()))
            };
            gantt = gantt
                .in_window(ticks(from)?..ticks(to)?)
                .map_err(|cause| refuse(cause.to_string()))?;
        }
        console::warn(names_not_in_font(loaded));
        output::replace(&[picture_file(&gantt, path.clone())?])?;
        console::wrote(self.gantt.as_slice());
        Ok(())
    }
}

fn lock_uses(subject: &Subject, simulated: &Simulated) -> Vec<LockUse> {
    let trace = simulated.outcome.trace();
    let uses = trace.lock_spans().iter().map(|span| {
        let task = &subject.set().tasks()[simulated.order[trace.jobs()[span.job].task]];
        let lock = task.dag().sections()[span.section].lock.to_string();
        LockUse { job: span.job, lock, is_holding: span.is_holding, time: span.start..span.end }
    });
    uses.collect()
}

fn instance(
    subject: &Subject,
    simulated: &Simulated,
    position: usize,
) -> Result<ChainInstance, Error> {
    let chain = &subject.loaded().chains()[position];
    let unseen = || {
        Error::usage(format!(
            "--gantt-chain: no run carried an event to the end of {}; give more --periods",
            quoted(&chain.name)
        ))
    };
    let reaction =
        simulated.outcome.reactions().get(position).and_then(Option::as_ref).ok_or_else(unseen)?;
    Ok(ChainInstance {
        name: chain.name.clone(),
        deadline: chain.deadline,
        time: reaction.event..Ticks::new(reaction.event.get() + reaction.latency.get()),
        hops: reaction.hops.iter().map(|hop| (hop.job, hop.written)).collect(),
    })
}

fn schedule<'a>(
    trial: &Trial,
    subject: &'a Subject,
    simulated: &Simulated,
    show: ShowTime<'a>,
) -> Schedule<'a> {
    let trace = simulated.outcome.trace();
    let ids = subject.loaded().node_ids();
    Schedule {
        tasks: simulated
            .order
            .iter()
            .map(|&task| (&subject.set().tasks()[task], &ids[task][..]))
            .collect(),
        critical_task: simulated.outcome.critical_task(),
        lower_tasks_yield: trial.scheduler.uses_priorities()
            && trial.scheduler.preempts()
            && subject.set().pools().iter().all(Pool::preempts)
            && !subject.set().tasks().iter().any(Task::shares)
            && subject.set().first_tie().is_none(),
        remark: text::under(trial.scheduler),
        processors: simulated.answer.processors.unwrap_or(1) as usize,
        jobs: trace.jobs().to_vec(),
        slices: trace.slices().to_vec(),
        show,
    }
}
