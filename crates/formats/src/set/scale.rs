//! Drafts to tasks: one unit for the whole set, and whole ticks, rounded the safe way.

use std::collections::BTreeSet;

use dagrta_model::limits::{MAX_TIME, MAX_WORK};
use dagrta_model::{Dag, NodeId, Task, Ticks};
use dagrta_words::{Argument, Message, listed, message, quoted};

use crate::reading::Draft;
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
    deadline: Decimal,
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
        let machine = &mut draft.machine;
        let periods = draft.periods.iter_mut().map(|(period, _)| period);
        let ticks = machine.ticks.iter_mut().map(|(_, tick)| tick);
        let of_machine = machine.jitter.iter_mut().chain(machine.delays.values_mut()).chain(ticks);
        for time in periods.chain(&mut draft.deadlines).chain(&mut draft.wcets).chain(of_machine) {
            *time = time.divided_by_power_of_ten(exponent as u32);
        }
        let period = period_of(&mut draft, fallback).map_err(|error| draft.locate(error))?;
        let may_overlap = options.makes_pipelines || draft.machine.is_pipeline == Some(true);
        let deadline = deadline_of(&mut draft, period, options.keeps_long_deadlines || may_overlap);
        if options.makes_pipelines && deadline > period {
            draft.machine.is_pipeline = Some(true);
        }
        let places =
            draft.notation.finest_digit.map_or(0, |digit| (exponent - digit).max(0) as u32);
        Ok(Self { draft, pools, period, deadline, places: places.max(period.places()) })
    }

    fn jitter_and_delays(&self) -> impl Iterator<Item = &Decimal> {
        self.draft.machine.jitter.iter().chain(self.draft.machine.delays.values())
    }

    /// Whether it is within the limits once each tick is cut into this many parts.
    pub(super) fn fits(&self, tick: TickLength, parts: u64) -> bool {
        let up = |&time: &Decimal| rounded_up(time, tick).saturating_mul(parts.into());
        let down = [self.period, self.deadline]
            .map(|time| tick.count(time).0.saturating_mul(parts.into()));
        let mut all = self.draft.wcets.iter().chain(self.jitter_and_delays()).map(up).chain(down);
        let fits_in_all = |sum: u128| sum <= MAX_WORK.get().into();
        all.all(|time| time <= MAX_TIME.get().into())
            && fits_in_all(self.draft.wcets.iter().map(up).sum())
            && fits_in_all(self.draft.machine.delays.values().map(up).sum())
    }

    pub(super) fn is_rounded(&self, tick: TickLength) -> bool {
        let mut times = self
            .draft
            .wcets
            .iter()
            .chain([&self.period, &self.deadline])
            .chain(self.jitter_and_delays());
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
        let up = |&time: &Decimal| Ticks::new(rounded_up(time, tick) as u64);
        let (shorter, what) = (self.period, "period").min((self.deadline, "deadline"));
        if down(shorter) == Ticks::ZERO {
            let problem =
                format!("its {what}, {shorter}, is below one tick of {tick}; give a finer ");
            return Err(refuse(ErrorKind::Invalid, message![problem, Argument::Tick]));
        }
        let delay = |from: NodeId, to: NodeId| {
            machine.delays.get(&(from.index(), to.index())).map_or(Ticks::ZERO, up)
        };
        let mut task = Dag::new(draft.wcets.iter().map(up), draft.edges.iter().copied())
            .and_then(|dag| {
                dag.with_pools(|node| self.pools.get(node.index()).copied().unwrap_or(0))
            })
            .and_then(|dag| dag.with_delays(delay))
            .and_then(|dag| dag.with_conditionals(draft.conditionals.iter().copied()))
            .and_then(|dag| {
                Task::with_any_deadline(&*draft.name, dag, down(self.period), down(self.deadline))
            })
            .and_then(|task| task.with_jitter(up(&machine.jitter.unwrap_or_default())))
            .map_err(|cause| refuse(ErrorKind::Invalid, cause.to_string().into()))?;
        if machine.is_pipeline == Some(true) {
            task = task.into_pipeline();
        }
        if !machine.ranks.is_empty() {
            task = task.with_ranks(|node| machine.ranks[node.index()]);
        }
        Ok(draft.priority.into_iter().fold(task, Task::with_priority))
    }
}

fn period_of(draft: &mut Draft, fallback: Option<Decimal>) -> Result<Decimal, Error> {
    let Some(&(first, _)) = draft.periods.first() else {
        // The audit has refused a task that has neither.
        let period = fallback.or(draft.deadlines.iter().copied().min()).unwrap_or_default();
        draft.warn(match fallback {
            Some(_) => {
                message![format!("has no period; T = {period} was taken from "), Argument::Period]
            }
            None => message![
                format!("has no period; T = D = {period} ("),
                Argument::Period,
                " sets another)"
            ],
        });
        return Ok(period);
    };
    if draft.periods.iter().all(|&(period, _)| period == first) {
        return Ok(first);
    }
    // Neighbours with one period say nothing new, and could fill the whole message.
    if draft.periods.len() > 12 {
        draft.periods.dedup_by_key(|&mut (period, _)| period);
    }
    let owners = draft.periods.iter().map(|(period, node)| match *node {
        Some(node) => format!("node {} has {period}", quoted(&draft.ids[node])),
        None => format!("the graph has {period}"),
    });
    let problem = format!(
        "has several periods ({}); multi-rate graphs are another model, so give it one period",
        listed(owners)
    );
    Err(Error::new(ErrorKind::MultiRate, problem))
}

fn deadline_of(draft: &mut Draft, period: Decimal, may_exceed_period: bool) -> Decimal {
    let Some((&shortest, &longest)) =
        draft.deadlines.iter().min().zip(draft.deadlines.iter().max())
    else {
        return period;
    };
    let deadline = if may_exceed_period { shortest } else { shortest.min(period) };
    if shortest != longest {
        draft.warn(format!(
            "has different deadlines, from {shortest} to {longest}, and the period {period}; D = {deadline}, which is safe as none is shorter"
        ));
    } else if shortest > deadline {
        draft.warn(format!(
            "has a deadline ({shortest}) above its period; D = T = {period}, which is safe"
        ));
    }
    deadline
}

fn rounded_up(time: Decimal, tick: TickLength) -> u128 {
    let (ticks, is_exact) = tick.count(time);
    ticks + u128::from(!is_exact)
}
