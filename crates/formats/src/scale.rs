//! Decimal times to whole ticks, rounded the safe way.

use dagrta_model::limits::{MAX_TIME, MAX_WORK};
use dagrta_model::{Dag, Task, Ticks};

use crate::draft::{Draft, Timed};
use crate::{Decimal, Error, ErrorKind, Tick};

const MOST_PLACES: u32 = 9;

/// The largest power of ten, from 1 down, that makes every time whole, as far as the limits allow.
pub(crate) fn choose_tick(drafts: &[Draft]) -> Tick {
    let needed = drafts.iter().map(|draft| draft.places).max().unwrap_or(0).min(MOST_PLACES);
    let mut finest_first = (1..=needed).rev().map(Tick::power_of_ten);
    let fitting = finest_first.find(|&tick| drafts.iter().all(|draft| fits(&draft.timed, tick)));
    fitting.unwrap_or(Tick::ONE)
}

fn rounded_up(time: Decimal, tick: Tick) -> u128 {
    let (ticks, is_exact) = tick.count(time);
    ticks + u128::from(!is_exact)
}

fn fits(timed: &Timed, tick: Tick) -> bool {
    let wcets = || timed.wcets.iter().map(|&wcet| rounded_up(wcet, tick));
    wcets().chain([tick.count(timed.period).0]).all(|time| time <= MAX_TIME.get().into())
        && wcets().sum::<u128>() <= MAX_WORK.get().into()
}

/// Adds a warning to the draft if any time had to be rounded.
pub(crate) fn to_task(draft: &mut Draft, tick: Tick) -> Result<Task, Error> {
    let timed = &draft.timed;
    let refuse = |kind, problem: String| {
        Error::new(kind, problem).on_line(draft.line).in_task(&draft.name).in_file(&draft.path)
    };
    if !fits(timed, tick) {
        let problem = format!(
            "is past the limits at a tick of {tick}: a time has at most {MAX_TIME} ticks, and a \
             DAG's work {MAX_WORK}; give a coarser --tick"
        );
        return Err(refuse(ErrorKind::Limit, problem));
    }
    let [period, deadline] =
        [timed.period, timed.deadline].map(|time| Ticks::new(tick.count(time).0 as u64));
    if deadline == Ticks::ZERO {
        let deadline = timed.deadline;
        let problem =
            format!("its deadline, {deadline}, is below one tick of {tick}; give a finer --tick");
        return Err(refuse(ErrorKind::Invalid, problem));
    }
    let wcets = timed.wcets.iter().map(|&wcet| Ticks::new(rounded_up(wcet, tick) as u64));
    let task = Dag::new(wcets, timed.edges.iter().copied())
        .and_then(|dag| Task::new(&*draft.name, dag, period, deadline))
        .map_err(|cause| refuse(ErrorKind::Invalid, cause.to_string()))?;
    if timed.wcets.iter().chain([&timed.period, &timed.deadline]).any(|&time| !tick.count(time).1) {
        draft.warnings.push(format!(
            "has times that are not whole ticks of {tick}; WCETs were rounded up, the period and \
             the deadline down"
        ));
    }
    Ok(match draft.priority {
        Some(priority) => task.with_priority(priority),
        None => task,
    })
}
