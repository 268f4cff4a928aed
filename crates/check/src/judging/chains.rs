//! The latencies of a set's chains, and what they mean for a verdict.

use dagrta_analysis::{Cause, Error, Latency, System, Verdict};
use dagrta_model::{Chain, Stage, Ticks};
use dagrta_simulator::Reaction;
use serde::Serialize;

use crate::{DecimalTime, Subject};

/// One chain in a [`Finding`](crate::Finding).
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ChainResult {
    /// Distinct within the set.
    pub name: String,
    /// A bound on the time from an event until the last stage has written its effect, or the worst that a simulation saw.
    pub latency: Option<DecimalTime>,
    /// On the latency.
    pub deadline: Option<DecimalTime>,
    /// The deadline minus the latency.
    pub slack: Option<DecimalTime>,
    /// Those of its worst path. Their times add up to the latency.
    pub stages: Vec<StageResult>,
    /// Whether a hyperperiod was too long, so that each wait counts as its own worst.
    pub fallback: bool,
}

/// What one stretch of a chain within one job adds to the latency.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct StageResult {
    /// The task's name.
    pub task: String,
    /// The node that writes, unless the whole job does.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub node: Option<String>,
    /// The sum of the next two.
    pub time: DecimalTime,
    /// For the arrival of the job that takes the data up.
    pub waiting: DecimalTime,
    /// From then until the next stage will see the data.
    pub running: DecimalTime,
}

/// For each stage, the times from the event until its job arrives, and until its data is passed on.
type Milestones = Vec<(Stage, Ticks, Ticks)>;

/// A latency in the set's own ticks.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Timeline {
    milestones: Milestones,
    is_coarse: bool,
}

impl Timeline {
    /// From a latency in ticks of which `parts` make one of the set's. It rounds up.
    fn of_bound(latency: &Latency, parts: u64) -> Self {
        let mut elapsed = 0;
        let mut after = |time: Ticks| {
            elapsed += time.get();
            Ticks::new(elapsed.div_ceil(parts))
        };
        let milestones = latency
            .stages
            .iter()
            .map(|time| (time.stage, after(time.waiting), after(time.running)));
        Self { milestones: milestones.collect(), is_coarse: latency.is_coarse }
    }

    /// `order` has the position of each task that the simulator names by rank.
    pub(crate) fn of_reaction(reaction: &Reaction, order: &[usize]) -> Self {
        let mut elapsed = Ticks::ZERO;
        // A job may have arrived before its data did, and then adds no wait.
        let mut until = |time: Ticks| {
            elapsed = elapsed.max(time.checked_sub(reaction.event).unwrap_or_default());
            elapsed
        };
        let milestones = reaction.hops.iter().map(|hop| {
            let mut stage = hop.stage;
            stage.task = order[stage.task];
            (stage, until(hop.arrival), until(hop.written))
        });
        Self { milestones: milestones.collect(), is_coarse: false }
    }

    pub(crate) fn total(&self) -> Ticks {
        self.milestones.last().map_or(Ticks::ZERO, |&(_, _, end)| end)
    }
}

impl Subject {
    pub(crate) fn chains(&self) -> &[Chain] {
        self.loaded().chains()
    }

    pub(crate) fn has_chain_deadlines(&self) -> bool {
        self.chains().iter().any(|chain| chain.deadline.is_some())
    }

    /// By chain. In `system` and `verdict`, `parts` ticks make one of the set's.
    pub(crate) fn latencies(
        &self,
        system: &System,
        verdict: &Verdict,
        parts: u64,
    ) -> Result<Vec<Option<Timeline>>, Error> {
        let of_chain = |chain: &Chain| {
            let latency = system.latency(&chain.clone().in_finer_ticks(parts), verdict)?;
            Ok(latency.map(|latency| Timeline::of_bound(&latency, parts)))
        };
        self.chains().iter().map(of_chain).collect()
    }

    /// A proof of the tasks' deadlines stands only if each chain keeps its own.
    pub(crate) fn hold_to_chain_deadlines(
        &self,
        verdict: &mut Verdict,
        latencies: &[Option<Timeline>],
    ) {
        let is_late = |(chain, latency): (&Chain, &Option<Timeline>)| {
            chain.deadline.is_some_and(|deadline| {
                latency.as_ref().is_none_or(|latency| latency.total() > deadline)
            })
        };
        let late = self.chains().iter().zip(latencies).position(is_late);
        if let Some(chain) = late.filter(|_| verdict.is_schedulable) {
            verdict.is_schedulable = false;
            verdict.cause = Some(Cause::Chain(chain));
            verdict.breakdown = None;
        }
    }

    /// The chains with each task named by its rank in `order`, as the simulator wants them.
    pub(crate) fn chains_by_rank(&self, order: &[usize]) -> Vec<Chain> {
        let mut ranks = vec![0; order.len()];
        order.iter().enumerate().for_each(|(rank, &task)| ranks[task] = rank);
        let mut chains = self.chains().to_vec();
        for stage in chains.iter_mut().flat_map(|chain| chain.paths.iter_mut().flatten()) {
            stage.task = ranks[stage.task];
        }
        chains
    }
}

impl ChainResult {
    /// One for each chain, whether or not `latencies` has an entry for it.
    pub(crate) fn all_of(subject: &Subject, latencies: &[Option<Timeline>]) -> Vec<Self> {
        let result = |(position, chain): (usize, &Chain)| {
            let timeline = latencies.get(position).and_then(Option::as_ref);
            let latency = timeline.map(Timeline::total);
            Self {
                name: chain.name.clone(),
                latency: latency.map(|time| subject.time(time)),
                deadline: chain.deadline.map(|time| subject.time(time)),
                slack: chain
                    .deadline
                    .zip(latency)
                    .map(|(deadline, latency)| subject.slack(deadline, latency)),
                stages: timeline
                    .map(|timeline| stages(subject, &timeline.milestones))
                    .unwrap_or_default(),
                fallback: timeline.is_some_and(|timeline| timeline.is_coarse),
            }
        };
        subject.chains().iter().enumerate().map(result).collect()
    }
}

fn stages(subject: &Subject, milestones: &Milestones) -> Vec<StageResult> {
    let between = |from: Ticks, to: Ticks| subject.time(Ticks::new(to.get() - from.get()));
    let starts = [Ticks::ZERO].into_iter().chain(milestones.iter().map(|&(_, _, end)| end));
    let result = |(&(stage, arrival, end), start): (&(Stage, Ticks, Ticks), Ticks)| StageResult {
        task: subject.name(stage.task).into(),
        node: stage.writer.map(|node| subject.node_id(stage.task, node).into()),
        time: between(start, end),
        waiting: between(start, arrival),
        running: between(arrival, end),
    };
    milestones.iter().zip(starts).map(result).collect()
}
