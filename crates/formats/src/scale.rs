//! Drafts to tasks: one unit for the whole set, and whole ticks, rounded the safe way.

use std::collections::BTreeSet;

use dagrta_model::limits::{MAX_TIME, MAX_WORK};
use dagrta_model::{Dag, Task, Ticks};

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
        for time in periods.chain(&mut draft.stated.deadlines).chain(&mut draft.wcets) {
            *time = time.divided_by_power_of_ten(exponent as u32);
        }
        let times = draft.stated.resolve(
            &draft.ids,
            fallback,
            options.keeps_long_deadlines,
            &mut draft.warnings,
        );
        let (period, deadline) = times.map_err(|error| located(error, &draft))?;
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

    fn fits(&self, tick: TickLength) -> bool {
        let wcets = || self.draft.wcets.iter().map(|&wcet| rounded_up(wcet, tick));
        let times = [self.period, self.deadline].map(|time| tick.count(time).0);
        wcets().chain(times).all(|time| time <= MAX_TIME.get().into())
            && wcets().sum::<u128>() <= MAX_WORK.get().into()
    }

    /// Adds a warning to the draft if any time had to be rounded.
    pub(crate) fn round_to(&mut self, tick: TickLength) -> Result<Task, Error> {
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
        let wcets = draft.wcets.iter().map(|&wcet| Ticks::new(rounded_up(wcet, tick) as u64));
        let task = Dag::new(wcets, draft.edges.iter().copied())
            .and_then(|dag| dag.with_conditionals(draft.conditionals.iter().copied()))
            .and_then(|dag| Task::with_any_deadline(&*draft.name, dag, period, deadline))
            .map_err(|cause| refuse(ErrorKind::Invalid, cause.to_string()))?;
        if draft.wcets.iter().chain([&self.period, &self.deadline]).any(|&time| !tick.count(time).1)
        {
            self.draft.warnings.push(format!(
                "has times that are not whole ticks of {tick}; WCETs were rounded up, the period and \
                 the deadline down"
            ));
        }
        Ok(self.draft.priority.into_iter().fold(task, Task::with_priority))
    }
}

/// `--tick`, or else the largest power of ten up to 1 that makes every time whole within the limits.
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
    let needed = tasks.iter().map(|task| task.places).max().unwrap_or(0).min(MOST_PLACES);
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
