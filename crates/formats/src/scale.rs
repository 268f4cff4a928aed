//! Drafts to tasks: one unit for the whole set, and whole ticks, rounded the safe way.

use std::collections::BTreeSet;

use dagrta_model::limits::{MAX_TIME, MAX_WORK};
use dagrta_model::{Dag, NodeId, Task, Ticks};

use crate::draft::Draft;
use crate::error::quoted;
use crate::{Decimal, Error, ErrorKind, Options, TickLength, Unit};

const MOST_PLACES: i32 = 9;

/// The unit of the results: the only one that occurs, or else milliseconds.
pub(crate) fn common_unit(drafts: &[Draft]) -> Result<Option<Unit>, Error> {
    let units: BTreeSet<_> = drafts.iter().flat_map(|draft| &draft.clock.units).collect();
    let by_rate = drafts.iter().any(|draft| draft.clock.has_rate).then_some(Unit::Milliseconds);
    let Some(first) = units.first().map(|&&first| first).or(by_rate) else { return Ok(None) };
    match drafts.iter().find_map(|draft| Some((draft, draft.clock.first_bare.as_ref()?))) {
        None => Ok(Some(if units.len() == 1 { first } else { Unit::Milliseconds })),
        Some((draft, (key, line))) => {
            let problem = format!(
                "{} has no unit, while other times have one; write it, or say what bare numbers \
                 are with --unit",
                quoted(key)
            );
            Err(Error::invalid(*line, problem).in_task(&draft.name).in_file(&draft.path))
        }
    }
}

/// The value of a flag such as `--period`, in the unit of the results.
pub(crate) fn flag_in(
    unit: Option<Unit>,
    flag: &str,
    value: Decimal,
    own: Option<Unit>,
) -> Result<Decimal, Error> {
    let refuse = |problem: &str| Error::new(ErrorKind::Invalid, format!("{flag} {problem}"));
    match (own, unit) {
        (None, _) => Ok(value),
        (Some(own), Some(unit)) => {
            value.shifted(own.exponent() - unit.exponent()).ok_or_else(|| refuse("is too large"))
        }
        (Some(_), None) => {
            Err(refuse("has a unit, but the files' times have none; give theirs with --unit"))
        }
    }
}

/// A draft whose times are in the unit of the results.
pub(crate) struct Timed {
    pub draft: Draft,
    period: Decimal,
    deadline: Decimal,
    /// The most decimal places in any time that the file gives.
    places: i32,
}

impl Timed {
    /// `fallback` is the period of a draft that has none.
    pub(crate) fn new(
        mut draft: Draft,
        unit: Option<Unit>,
        fallback: Option<Decimal>,
        options: &Options,
    ) -> Result<Self, Error> {
        let exponent = unit.map_or(0, Unit::exponent);
        let periods = draft.stated.periods.iter_mut().map(|(period, _)| period);
        let machine = &mut draft.machine;
        let of_machine =
            machine.jitter.iter_mut().chain(machine.delays.values_mut()).chain(&mut machine.tick);
        for time in
            periods.chain(&mut draft.stated.deadlines).chain(&mut draft.wcets).chain(of_machine)
        {
            *time = time.divided_by_power_of_ten(exponent as u32);
        }
        let times = draft.stated.resolve(
            &draft.ids,
            fallback,
            options.keeps_long_deadlines
                || options.makes_pipelines
                || draft.machine.is_pipeline == Some(true),
            &mut draft.warnings,
        );
        let (period, deadline) = times.map_err(|error| located(error, &draft))?;
        if options.makes_pipelines && deadline > period {
            draft.machine.is_pipeline = Some(true);
        }
        if draft.stated.deadlines.is_empty() {
            draft.assumptions.push("has no deadline; D = T was assumed".into());
        }
        let places = draft
            .clock
            .finest_digit
            .map_or(0, |digit| exponent - digit)
            .max(period.places() as i32);
        Ok(Self { draft, period, deadline, places })
    }

    /// The jitter and the delays.
    fn lags(&self) -> impl Iterator<Item = &Decimal> {
        self.draft.machine.jitter.iter().chain(self.draft.machine.delays.values())
    }

    fn fits(&self, tick: TickLength) -> bool {
        let wcets = || self.draft.wcets.iter().map(|&wcet| rounded_up(wcet, tick));
        let times = [self.period, self.deadline].map(|time| tick.count(time).0);
        let lags = self.lags().map(|&lag| rounded_up(lag, tick));
        wcets().chain(times).chain(lags).all(|time| time <= MAX_TIME.get().into())
            && wcets().sum::<u128>() <= MAX_WORK.get().into()
    }

    /// Adds a warning to the draft if any time had to be rounded. `pools` is by node, or empty.
    pub(crate) fn round_to(&mut self, tick: TickLength, pools: &[usize]) -> Result<Task, Error> {
        let draft = &self.draft;
        let refuse = |kind, problem: String| located(Error::new(kind, problem), draft);
        if !self.fits(tick) {
            let problem = format!(
                "is past the limits at a tick of {tick}: a time has at most {MAX_TIME} ticks, and a \
                 DAG's work {MAX_WORK}; give a coarser --tick"
            );
            return Err(refuse(ErrorKind::Limit, problem));
        }
        let [period, deadline] =
            [self.period, self.deadline].map(|time| Ticks::new(tick.count(time).0 as u64));
        if deadline.min(period) == Ticks::ZERO {
            let (what, time) = if self.period < self.deadline {
                ("period", self.period)
            } else {
                ("deadline", self.deadline)
            };
            let problem =
                format!("its {what}, {time}, is below one tick of {tick}; give a finer --tick");
            return Err(refuse(ErrorKind::Invalid, problem));
        }
        let (machine, covering) =
            (&draft.machine, |&time: &Decimal| Ticks::new(rounded_up(time, tick) as u64));
        let delay = |from: NodeId, to: NodeId| {
            machine.delays.get(&(from.index(), to.index())).map_or(Ticks::ZERO, covering)
        };
        let mut task = Dag::new(draft.wcets.iter().map(covering), draft.edges.iter().copied())
            .and_then(|dag| dag.with_pools(|node| pools.get(node.index()).copied().unwrap_or(0)))
            .and_then(|dag| dag.with_delays(delay))
            .and_then(|dag| dag.with_conditionals(draft.conditionals.iter().copied()))
            .and_then(|dag| Task::with_any_deadline(&*draft.name, dag, period, deadline))
            .and_then(|task| task.with_jitter(covering(&machine.jitter.unwrap_or_default())))
            .map_err(|cause| refuse(ErrorKind::Invalid, cause.to_string()))?;
        if machine.is_pipeline == Some(true) {
            task = task.into_pipeline();
        }
        if !machine.ranks.is_empty() {
            task = task.with_ranks(|node| machine.ranks[node.index()]);
        }
        if self.lags().any(|&lag| !tick.count(lag).1) {
            self.draft.warnings.push(format!(
                "has jitter or delays that are not whole ticks of {tick}; they were rounded up"
            ));
        }
        if self
            .draft
            .wcets
            .iter()
            .chain([&self.period, &self.deadline])
            .any(|&time| !tick.count(time).1)
        {
            self.draft.warnings.push(format!(
                "has times that are not whole ticks of {tick}; WCETs were rounded up, the period and \
                 the deadline down"
            ));
        }
        Ok(self.draft.priority.into_iter().fold(task, Task::with_priority))
    }
}

/// `--tick`, or the files' finest `tick`, or else the largest power of ten up to 1 that makes every time whole within the limits.
pub(crate) fn choose_tick(
    tasks: &[Timed],
    unit: Option<Unit>,
    options: &Options,
) -> Result<TickLength, Error> {
    if let Some(tick) = options.tick {
        let length = flag_in(unit, "--tick", tick.length(), options.tick_unit)?;
        return TickLength::of(length)
            .map_err(|cause| Error::new(ErrorKind::Invalid, format!("--tick {cause}")));
    }
    if let Some(stated) = tasks.iter().filter_map(|task| task.draft.machine.tick).min() {
        return TickLength::of(stated)
            .map_err(|cause| Error::new(ErrorKind::Invalid, format!("`tick` {cause}")));
    }
    let other = options.other_time.and_then(|(time, own)| flag_in(unit, "", time, own).ok());
    let places = tasks.iter().map(|task| task.places).chain(other.map(|time| time.places() as i32));
    let needed = places.max().unwrap_or(0).min(MOST_PLACES);
    let mut finest_first = (1..=needed as u32).rev().map(TickLength::power_of_ten);
    Ok(finest_first
        .find(|&tick| tasks.iter().all(|task| task.fits(tick)))
        .unwrap_or(TickLength::ONE))
}

fn rounded_up(time: Decimal, tick: TickLength) -> u128 {
    let (ticks, is_exact) = tick.count(time);
    ticks + u128::from(!is_exact)
}

fn located(error: Error, draft: &Draft) -> Error {
    error.on_line(draft.line).in_task(&draft.name).in_file(&draft.path)
}
