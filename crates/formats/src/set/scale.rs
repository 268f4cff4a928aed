//! Drafts to tasks: one unit for the whole set, and whole ticks, rounded the safe way.

use std::collections::{BTreeMap, BTreeSet};

use dagrta_model::limits::{MAX_TIME, MAX_WORK};
use dagrta_model::{Cadence, Choice, Dag, NodeId, Step, Task, Thread, Ticks, Variant};
use dagrta_plumbing::{Argument, Message, message, quoted};

use super::choices::at_speed;
use crate::reading::{Draft, Period, VariantDraft};
use crate::vocabulary::Role;
use crate::{Decimal, Error, ErrorKind, TickLength, Unit};

/// The unit of the results: the only one that occurs, or else milliseconds.
pub(super) fn common_unit(drafts: &[Draft]) -> Result<Option<Unit>, Error> {
    let units: BTreeSet<_> = drafts.iter().flat_map(|draft| &draft.notation.units).collect();
    let by_rate = drafts.iter().any(|draft| draft.notation.has_rate).then_some(Unit::Milliseconds);
    let unit = units.first().map(|&&first| first).or(by_rate);
    let bare = drafts.iter().find_map(|draft| Some((draft, draft.notation.first_bare.as_ref()?)));
    let in_ticks =
        drafts.iter().find_map(|draft| Some((draft, draft.notation.first_in_ticks.as_ref()?)));
    let refuse = |(draft, (key, line)): (&Draft, &(String, usize)), problem: Message| {
        Err(draft.locate(Error::invalid(*line, message![quoted(key), problem])))
    };
    match (unit, bare, in_ticks) {
        (Some(_), _, Some(place)) | (_, Some(_), Some(place)) => refuse(
            place,
            " counts cycles or ticks, while other times do not; give all times the same unit"
                .into(),
        ),
        (Some(_), Some(place), _) => refuse(
            place,
            message![
                " has no unit, while other times have one; write it, or say what bare numbers are with ",
                Argument::Unit
            ],
        ),
        _ if units.len() > 1 => Ok(Some(Unit::Milliseconds)),
        _ => Ok(unit),
    }
}

/// A time that the user has set, in the unit of the results.
pub(super) fn setting_in(
    unit: Option<Unit>,
    origin: impl Into<Message>,
    time: Decimal,
    own: Option<Unit>,
) -> Result<Decimal, Error> {
    let refuse = |problem: Message| Error::new(ErrorKind::Invalid, message![origin, problem]);
    match (own, unit) {
        (None, _) => Ok(time),
        (Some(own), Some(unit)) => time
            .shifted(own.exponent() - unit.exponent())
            .ok_or_else(|| refuse(" is too large".into())),
        (Some(_), None) => Err(refuse(message![
            " has a unit, but the files' times have none; give theirs with ",
            Argument::Unit
        ])),
    }
}

/// Its timing must be settled.
impl Draft {
    /// Those that are rounded up, beside the WCETs.
    fn other_times(&self) -> impl Iterator<Item = &Decimal> {
        let stated = self
            .stated
            .iter()
            .filter(|stated| stated.role != Role::Offset)
            .map(|stated| &stated.value);
        let holds = self.sections.iter().filter_map(|section| section.hold.as_ref());
        let variants = self.timing.choices.values().flatten();
        let of_variants = variants.flat_map(|own| own.holds.iter().flatten().chain([&own.wcet]));
        let delays = self.machine.delays.values();
        self.machine.jitter.iter().chain(delays).chain(stated).chain(holds).chain(of_variants)
    }

    fn times_rounded_down(&self) -> impl Iterator<Item = &Decimal> {
        [&self.timing.period.least, &self.timing.deadline]
            .into_iter()
            .chain(self.timing.node_deadlines.values())
            .chain(self.stated(Role::Offset).map(|stated| &stated.value))
            .chain(
                self.threads.iter().flat_map(|own| &own.value.steps).flat_map(|(_, times)| times),
            )
    }

    /// A latency needs the longest gap and the latest write, so those round up.
    fn cadence(
        &self,
        tick: TickLength,
        up: impl Fn(&Decimal) -> Ticks,
    ) -> Result<Cadence, dagrta_model::Error> {
        let longest = |role| self.stated(role).map(|stated| stated.value).max();
        let Period { least, most, is_minimum, .. } = self.timing.period;
        let (max_period, offset) = (longest(Role::MaxPeriod), longest(Role::Offset));
        if max_period.is_some_and(|gap| gap < least || gap > most && offset.is_some()) {
            return Err(dagrta_model::Error::MaxPeriod);
        }
        let is_whole = |time| tick.count(time).1;
        let mut cadence = Cadence::default();
        cadence.is_sporadic = is_minimum && max_period.is_none();
        let is_exact = least == most && is_whole(least) && !cadence.is_sporadic;
        cadence.offset = offset.filter(|&offset| is_whole(offset) && is_exact).as_ref().map(&up);
        cadence.max_period =
            max_period.or(Some(most).filter(|_| !is_exact && !is_minimum)).as_ref().map(&up);
        if (0..self.ids.len()).any(|node| self.is_on(Role::Let, node)) {
            // A deadline that was cut to the period is still the time of the write.
            let own = self.deadlines.iter().filter(|deadline| {
                deadline.node.is_none_or(|node| !self.timing.node_deadlines.contains_key(&node))
            });
            let written = own
                .map(|deadline| deadline.time)
                .chain(longest(Role::WritesAt))
                .fold(self.timing.deadline, Decimal::max);
            cadence.writes_at = Some(up(&written));
        }
        Ok(cadence)
    }

    /// Whether it is within the limits once each tick is cut into this many parts.
    pub(super) fn fits(&self, tick: TickLength, parts: u64) -> bool {
        let up = |&time: &Decimal| rounded_up(time, tick).saturating_mul(parts.into());
        let down =
            self.times_rounded_down().map(|&time| tick.count(time).0.saturating_mul(parts.into()));
        let mut all = self.wcets.iter().chain(self.other_times()).map(up).chain(down);
        let fits_in_all = |sum: u128| sum <= MAX_WORK.get().into();
        all.all(|time| time <= MAX_TIME.get().into())
            && fits_in_all(self.wcets.iter().map(up).sum())
            && fits_in_all(self.machine.delays.values().map(up).sum())
    }

    pub(super) fn is_rounded(&self, tick: TickLength) -> bool {
        let mut times =
            self.wcets.iter().chain(self.times_rounded_down()).chain(self.other_times());
        times.any(|&time| !tick.count(time).1)
    }

    pub(super) fn warn_of_rounding(&mut self, tick: TickLength) {
        if self.is_rounded(tick) {
            self.warn(format!(
                "has times that are not whole ticks of {tick}; WCETs, jitter and delays were rounded up, the period and the deadline down"
            ));
        }
    }

    /// By node: the sum of those of the file, the task and the node, if the node has work. Empty if there are none.
    pub(super) fn overheads_in(&self, tick: TickLength) -> Vec<Ticks> {
        let mut by_owner = BTreeMap::<_, Decimal>::new();
        for stated in self.stated(Role::Overhead).filter(|stated| stated.is_on) {
            let sum = by_owner.entry(stated.node).or_default();
            *sum = sum.plus(stated.value);
        }
        let of = |owner| by_owner.get(&owner).copied().unwrap_or_default();
        let of_node = |(node, wcet): (usize, &Decimal)| {
            let ticks =
                if wcet.is_zero() { 0 } else { rounded_up(of(None).plus(of(Some(node))), tick) };
            Ticks::new(ticks.try_into().unwrap_or(u64::MAX))
        };
        self.wcets.iter().enumerate().map(of_node).take_while(|_| !by_owner.is_empty()).collect()
    }

    pub(super) fn task(&self, tick: TickLength) -> Result<Task, Error> {
        let machine = &self.machine;
        let refuse = |kind, problem: Message| self.locate(Error::new(kind, problem));
        if !self.fits(tick, 1) {
            let limits = format!(
                "is past the limits at a tick of {tick}: a time has at most {MAX_TIME} ticks, and a DAG's work {MAX_WORK}"
            );
            return Err(refuse(
                ErrorKind::Limit,
                message![limits, "; give a coarser ", Argument::Tick],
            ));
        }
        let down = |time| Ticks::new(tick.count(time).0 as u64);
        let up =
            |&time: &Decimal| Ticks::new(rounded_up(time, tick).try_into().unwrap_or(u64::MAX));
        let deadline = self
            .timing
            .node_deadlines
            .values()
            .fold(self.timing.deadline, |least, &own| least.min(own));
        let (shorter, what) = (self.timing.period.least, "period").min((deadline, "deadline"));
        if down(shorter) == Ticks::ZERO {
            let problem =
                format!("its {what}, {shorter}, is below one tick of {tick}; give a finer ");
            return Err(refuse(ErrorKind::Invalid, message![problem, Argument::Tick]));
        }
        let delay = |from: NodeId, to: NodeId| {
            machine.delays.get(&(from.index(), to.index())).map_or(Ticks::ZERO, up)
        };
        let sections = self.sections.iter().map(|section| {
            (section.node, section.lock.as_str().into(), section.hold.as_ref().map_or(MAX_TIME, up))
        });
        let has_marks = self.stated(Role::NonPreemptive).any(|stated| stated.is_on);
        let marks: BTreeMap<_, _> = self
            .stated(Role::NonPreemptive)
            .map(|stated| (stated.node, stated.is_on))
            .collect::<Vec<_>>()
            .into_iter()
            .rev()
            .collect();
        let keeps = |node: NodeId| {
            has_marks && marks.get(&Some(node.index())).or(marks.get(&None)) == Some(&true)
        };
        // Each node's blocking can strike the same job.
        let of_nodes = self
            .stated(Role::Blocking)
            .filter(|stated| stated.node.is_some())
            .fold(Decimal::default(), |sum, stated| sum.plus(stated.value));
        let blocking =
            self.stated(Role::Blocking).map(|stated| stated.value).fold(of_nodes, Decimal::max);
        let overheads = self.overheads_in(tick);
        let with_overhead = |node: usize, pool: usize, wcet: &Decimal| {
            let overhead =
                overheads.get(node).map(|&time| at_speed(time, &self.timing.speeds, pool));
            Ticks::new(up(wcet).get().saturating_add(overhead.map_or(0, Ticks::get)))
        };
        let pool = |node: usize| self.timing.pools.get(node).copied().unwrap_or(0);
        let wcets =
            self.wcets.iter().enumerate().map(|(node, wcet)| with_overhead(node, pool(node), wcet));
        let choice = |node: NodeId| {
            let variant = |VariantDraft { pool, wcet, holds }: &VariantDraft| Variant {
                pool: *pool,
                wcet: with_overhead(node.index(), *pool, wcet),
                holds: holds.iter().map(|hold| hold.as_ref().map_or(MAX_TIME, up)).collect(),
            };
            Some(match &self.timing.choices.get(&node.index())?[..] {
                [] => Choice::AnyCpu,
                variants => Choice::Among(variants.iter().map(variant).collect()),
            })
        };
        let spin_locks = self
            .spin_locks()
            .map_err(|cause| refuse(ErrorKind::Invalid, cause.to_string().into()))?;
        let mut task = Dag::new(wcets, self.edges.iter().copied())
            .and_then(|dag| dag.with_pools(|node| pool(node.index())))
            .and_then(|dag| dag.with_delays(delay))
            .and_then(|dag| dag.with_non_preemptive(keeps).with_sections(sections))
            .and_then(|dag| {
                dag.with_spin_locks(|lock| spin_locks.contains(lock)).with_choices(choice)
            })
            .and_then(|dag| dag.with_conditionals(self.conditionals.iter().copied()))
            .and_then(|dag| {
                Task::with_any_deadline(
                    &*self.name,
                    dag,
                    down(self.timing.period.least),
                    down(self.timing.deadline),
                )
            })
            .and_then(|task| task.with_jitter(up(&machine.jitter.unwrap_or_default())))
            .and_then(|task| task.with_blocking(up(&blocking)))
            .and_then(|task| {
                task.with_node_deadlines(|node| {
                    self.timing.node_deadlines.get(&node.index()).copied().map(down)
                })
            })
            .and_then(|task| task.with_cadence(self.cadence(tick, up)?))
            .map_err(|cause| refuse(ErrorKind::Invalid, cause.to_string().into()))?;
        if machine.is_pipeline == Some(true) {
            task = task.into_pipeline();
        }

        if !machine.ranks.is_empty() {
            task = task.with_ranks(|node| machine.ranks[node.index()]);
        }
        let threads = self.threads_of(task.dag(), tick)?;
        let task = task
            .with_threads(threads)
            .map_err(|cause| refuse(ErrorKind::Invalid, cause.to_string().into()))?;
        Ok(self.priority().into_iter().fold(task, Task::with_priority))
    }

    fn spin_locks(&self) -> Result<BTreeSet<&str>, dagrta_model::Error> {
        let spinning = self.sections.iter().filter(|section| section.spins);
        let locks: BTreeSet<_> = spinning.map(|section| &*section.lock).collect();
        let other = self.sections.iter().find(|own| !own.spins && locks.contains(&*own.lock));
        other.map_or(Ok(locks), |own| Err(dagrta_model::Error::TwoProtocols(own.lock.clone())))
    }

    /// A timer has no safe way to be rounded.
    fn threads_of(&self, dag: &Dag, tick: TickLength) -> Result<Vec<Thread>, Error> {
        let nodes: Vec<_> = dag.nodes().take_while(|_| !self.threads.is_empty()).collect();
        let mut threads = Vec::new();
        for thread in &self.threads {
            let mut steps = Vec::new();
            for &(node, times) in &thread.value.steps {
                let [(release, true), (due, true)] = times.map(|time| tick.count(time)) else {
                    let problem = format!(
                        "the step of node {} has a time that is no whole tick of {tick}; give a finer ",
                        quoted(&self.ids[node])
                    );
                    return Err(
                        self.locate(Error::invalid(thread.line, message![problem, Argument::Tick]))
                    );
                };
                let [release, due] = [release, due].map(|ticks| Ticks::new(ticks as u64));
                steps.push(Step { node: nodes[node], release, due });
            }
            threads.push(Thread {
                core: thread.value.core,
                priority: thread.value.priority,
                steps,
            });
        }
        Ok(threads)
    }
}

pub(super) fn rounded_up(time: Decimal, tick: TickLength) -> u128 {
    let (ticks, is_exact) = tick.count(time);
    ticks + u128::from(!is_exact)
}
