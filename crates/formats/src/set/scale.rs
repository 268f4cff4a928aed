//! Drafts to tasks: one unit for the whole set, and whole ticks, rounded the safe way.

use std::collections::{BTreeMap, BTreeSet};

use dagrta_model::limits::{MAX_TIME, MAX_WORK};
use dagrta_model::{Cadence, Dag, NodeId, Task, Ticks};
use dagrta_words::{Argument, Message, message, quoted};

use super::timing::{check_holds, deadline_of, deadlines_of_nodes, offset_of, period_of};
use crate::reading::Draft;
use crate::vocabulary::Role;
use crate::{Decimal, Error, ErrorKind, Options, TickLength, Unit};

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

/// A draft whose times are in the unit of the results.
pub(super) struct Timed {
    pub draft: Draft,
    /// By node, or empty.
    pools: Vec<usize>,
    period: Decimal,
    /// Of the whole job.
    deadline: Decimal,
    /// Those that bind one node alone.
    node_deadlines: BTreeMap<usize, Decimal>,
    offset: Option<Decimal>,
    /// The most decimal places in any time that the file gives.
    pub places: u32,
}

impl Timed {
    /// `fallback` is the period of a draft that has none.
    pub(super) fn new(
        mut draft: Draft,
        pools: Vec<usize>,
        unit: Option<Unit>,
        fallback: Option<Decimal>,
        options: &Options,
    ) -> Result<Self, Error> {
        let exponent = unit.map_or(0, Unit::exponent);
        for time in draft.times_mut() {
            *time = time.divided_by_power_of_ten(exponent as u32);
        }
        let period = period_of(&mut draft, fallback);
        let may_overlap = options.makes_pipelines || draft.machine.is_pipeline == Some(true);
        let node_deadlines = deadlines_of_nodes(&draft);
        let deadline = deadline_of(
            &mut draft,
            &node_deadlines,
            period,
            options.keeps_long_deadlines || may_overlap,
        );
        if options.makes_pipelines
            && node_deadlines.values().fold(deadline, |least, &own| least.min(own)) > period
        {
            draft.machine.is_pipeline = Some(true);
        }
        let places =
            draft.notation.finest_digit.map_or(0, |digit| (exponent - digit).max(0) as u32);
        check_holds(&draft).map_err(|error| draft.locate(error))?;
        let offset = offset_of(&mut draft);
        Ok(Self {
            node_deadlines,
            offset,
            draft,
            pools,
            period,
            deadline,
            places: places.max(period.places()),
        })
    }

    /// Those that are rounded up, beside the WCETs.
    fn other_times(&self) -> impl Iterator<Item = &Decimal> {
        let stated = self
            .draft
            .stated
            .iter()
            .filter(|stated| stated.role != Role::Offset)
            .map(|stated| &stated.value);
        let holds = self.draft.sections.iter().filter_map(|section| section.hold.as_ref());
        self.draft
            .machine
            .jitter
            .iter()
            .chain(self.draft.machine.delays.values())
            .chain(stated)
            .chain(holds)
    }

    fn times_rounded_down(&self) -> impl Iterator<Item = &Decimal> {
        [&self.period, &self.deadline]
            .into_iter()
            .chain(self.node_deadlines.values())
            .chain(&self.offset)
    }

    /// A latency needs the longest gap and the latest write, so those round up.
    fn cadence(
        &self,
        tick: TickLength,
        up: impl Fn(&Decimal) -> Ticks,
    ) -> Result<Cadence, dagrta_model::Error> {
        let draft = &self.draft;
        let longest = |role| draft.stated(role).map(|stated| stated.value).max();
        let max_period = longest(Role::MaxPeriod);
        if max_period
            .is_some_and(|gap| gap < self.period || gap > self.period && self.offset.is_some())
        {
            return Err(dagrta_model::Error::MaxPeriod);
        }
        let is_whole = |time| tick.count(time).1;
        let mut cadence = Cadence::default();
        cadence.offset = self
            .offset
            .filter(|&offset| is_whole(offset) && is_whole(self.period))
            .as_ref()
            .map(&up);
        cadence.max_period =
            max_period.or(Some(self.period).filter(|&period| !is_whole(period))).as_ref().map(&up);
        if (0..draft.ids.len()).any(|node| draft.is_on(Role::Let, node)) {
            // A deadline that was cut to the period is still the time of the write.
            let own = draft.deadlines.iter().filter(|deadline| {
                deadline.node.is_none_or(|node| !self.node_deadlines.contains_key(&node))
            });
            let written = own
                .map(|deadline| deadline.time)
                .chain(longest(Role::WritesAt))
                .fold(self.deadline, Decimal::max);
            cadence.writes_at = Some(up(&written));
        }
        Ok(cadence)
    }

    /// Whether it is within the limits once each tick is cut into this many parts.
    pub(super) fn fits(&self, tick: TickLength, parts: u64) -> bool {
        let up = |&time: &Decimal| rounded_up(time, tick).saturating_mul(parts.into());
        let down =
            self.times_rounded_down().map(|&time| tick.count(time).0.saturating_mul(parts.into()));
        let mut all = self.draft.wcets.iter().chain(self.other_times()).map(up).chain(down);
        let fits_in_all = |sum: u128| sum <= MAX_WORK.get().into();
        all.all(|time| time <= MAX_TIME.get().into())
            && fits_in_all(self.draft.wcets.iter().map(up).sum())
            && fits_in_all(self.draft.machine.delays.values().map(up).sum())
    }

    pub(super) fn is_rounded(&self, tick: TickLength) -> bool {
        let mut times =
            self.draft.wcets.iter().chain(self.times_rounded_down()).chain(self.other_times());
        times.any(|&time| !tick.count(time).1)
    }

    pub(super) fn warn_of_rounding(&mut self, tick: TickLength) {
        if self.is_rounded(tick) {
            self.draft.warn(format!(
                "has times that are not whole ticks of {tick}; WCETs, jitter and delays were rounded up, the period and the deadline down"
            ));
        }
    }

    pub(super) fn task(&self, tick: TickLength) -> Result<Task, Error> {
        let draft = &self.draft;
        let machine = &self.draft.machine;
        let refuse = |kind, problem: Message| draft.locate(Error::new(kind, problem));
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
        let deadline =
            self.node_deadlines.values().fold(self.deadline, |least, &own| least.min(own));
        let (shorter, what) = (self.period, "period").min((deadline, "deadline"));
        if down(shorter) == Ticks::ZERO {
            let problem =
                format!("its {what}, {shorter}, is below one tick of {tick}; give a finer ");
            return Err(refuse(ErrorKind::Invalid, message![problem, Argument::Tick]));
        }
        let delay = |from: NodeId, to: NodeId| {
            machine.delays.get(&(from.index(), to.index())).map_or(Ticks::ZERO, up)
        };
        let sections = draft.sections.iter().map(|section| {
            (section.node, section.lock.as_str().into(), section.hold.as_ref().map_or(MAX_TIME, up))
        });
        let has_marks = draft.stated(Role::NonPreemptive).any(|stated| stated.is_on);
        let marks: BTreeMap<_, _> = draft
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
        let of_nodes = draft
            .stated(Role::Blocking)
            .filter(|stated| stated.node.is_some())
            .fold(Decimal::default(), |sum, stated| sum.plus(stated.value));
        let blocking =
            draft.stated(Role::Blocking).map(|stated| stated.value).fold(of_nodes, Decimal::max);
        let mut task = Dag::new(draft.wcets.iter().map(up), draft.edges.iter().copied())
            .and_then(|dag| {
                dag.with_pools(|node| self.pools.get(node.index()).copied().unwrap_or(0))
            })
            .and_then(|dag| dag.with_delays(delay))
            .and_then(|dag| dag.with_non_preemptive(keeps).with_sections(sections))
            .and_then(|dag| dag.with_conditionals(draft.conditionals.iter().copied()))
            .and_then(|dag| {
                Task::with_any_deadline(&*draft.name, dag, down(self.period), down(self.deadline))
            })
            .and_then(|task| task.with_jitter(up(&machine.jitter.unwrap_or_default())))
            .and_then(|task| task.with_blocking(up(&blocking)))
            .and_then(|task| {
                task.with_node_deadlines(|node| {
                    self.node_deadlines.get(&node.index()).copied().map(down)
                })
            })
            .and_then(|task| task.with_cadence(self.cadence(tick, up)?))
            .map_err(|cause| refuse(ErrorKind::Invalid, cause.to_string().into()))?;
        if machine.is_pipeline == Some(true) {
            task = task.into_pipeline();
        }
        if draft.has_unknown_locks {
            task = task.with_unknown_locks();
        }
        if !machine.ranks.is_empty() {
            task = task.with_ranks(|node| machine.ranks[node.index()]);
        }
        Ok(draft.priority.into_iter().fold(task, Task::with_priority))
    }
}

pub(super) fn rounded_up(time: Decimal, tick: TickLength) -> u128 {
    let (ticks, is_exact) = tick.count(time);
    ticks + u128::from(!is_exact)
}
