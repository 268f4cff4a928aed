//! Follows data along a chain, through the times at which the jobs of one run have read and written.

use dagrta_model::{Chain, Stage, Ticks};

use crate::setup::Setup;

/// The way of one outside event through a chain.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reaction {
    /// The event comes just after this instant, at which the first stage has read.
    pub event: Ticks,
    /// From then until the last stage writes.
    pub latency: Ticks,
    /// From first to last.
    pub hops: Vec<Hop>,
}

/// The job that carries an event through one stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hop {
    /// It names its task by rank.
    pub stage: Stage,
    /// The job's position in the trace of its run.
    pub job: usize,
    /// When it arrived.
    pub arrival: Ticks,
    /// When its data reached the next stage.
    pub written: Ticks,
}

/// When a job arrived, and when each of its nodes started and ended.
pub(crate) struct History {
    /// Among the jobs of all tasks.
    pub number: usize,
    pub arrival: u64,
    pub starts: Vec<u64>,
    pub ends: Vec<u64>,
}

/// The longest reaction in a run, to an event that comes once all of the chain's tasks have started. `jobs` is by rank.
pub(crate) fn worst_reaction(
    setup: &Setup,
    chain: &Chain,
    jobs: &[Vec<History>],
) -> Option<Reaction> {
    let is_followed = |stage: &Stage| {
        setup.tasks.get(stage.task).is_some_and(|task| {
            stage.reader.max(stage.writer).is_none_or(|node| node.index() < task.dag().node_count())
                && !stage.can_be_skipped(task)
        })
    };
    if !chain.stages().all(is_followed) {
        return None;
    }
    let started =
        chain.stages().filter_map(|stage| jobs[stage.task].first()).map(|job| job.arrival).max()?;
    let read = |stage: &Stage, job: &History| match (
        setup.tasks[stage.task].cadence().writes_at,
        stage.reader,
    ) {
        (Some(_), _) => job.arrival,
        (None, Some(node)) => job.starts[node.index()],
        (None, None) => job.starts.iter().copied().min().unwrap_or(job.arrival),
    };
    let written = |stage: &Stage, job: &History| {
        let end = stage.writer.map_or_else(
            || job.ends.iter().copied().max().unwrap_or(job.arrival),
            |node| job.ends[node.index()],
        );
        let logical = setup.tasks[stage.task]
            .cadence()
            .writes_at
            .map_or(0, |time| job.arrival.saturating_add(time.get()));
        end.max(logical).saturating_add(stage.delay.get())
    };
    let react = |path: &[Stage], event: u64| {
        let mut hops = Vec::with_capacity(path.len());
        let mut seen_from = event + 1;
        for stage in path {
            let of_task = &jobs[stage.task];
            let job = of_task.get(of_task.partition_point(|job| read(stage, job) < seen_from))?;
            seen_from = written(stage, job);
            hops.push(Hop {
                stage: *stage,
                job: job.number,
                arrival: Ticks::new(job.arrival),
                written: Ticks::new(seen_from),
            });
        }
        Some(Reaction { event: Ticks::new(event), latency: Ticks::new(seen_from - event), hops })
    };
    let reactions = chain.paths.iter().flat_map(|path| {
        let events = jobs[path[0].task].iter().map(|job| read(&path[0], job));
        events.filter(|&event| event >= started).filter_map(|event| react(path, event))
    });
    reactions.min_by_key(|reaction| std::cmp::Reverse(reaction.latency))
}
