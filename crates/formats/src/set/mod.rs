//! The last stage: the drafts of all files become one task set, with one unit and one tick.

mod chains;
mod choices;
mod clock;
mod loaded;
mod paths;
mod pools;
mod scale;
mod scheduling;
mod summary;
mod timing;

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use dagrta_model::{Pool, Scheduler, TaskSet};
use dagrta_plumbing::{Argument, Message, message, quoted};

use self::chains::Resolver;
use self::clock::Clock;
pub use self::loaded::{DataEdge, FinerTick, LoadedSet};
use self::scale::{common_unit, setting_in};
use crate::reading::Draft;
use crate::vocabulary::Role;
use crate::{Error, ErrorKind, Note, NoteKind, Options, TickLength};

/// What the files of one set have yielded.
#[derive(Default)]
pub(crate) struct Input {
    pub drafts: Vec<Draft>,
    pub notes: Vec<Note>,
    pub files: Vec<PathBuf>,
}

pub(crate) fn load(input: Input, options: &Options) -> Result<LoadedSet, Error> {
    let Input { mut drafts, mut notes, files } = input;
    make_names_distinct(&mut drafts);
    notes.extend(idle_options(&drafts, options).map(|idle| Note::new(NoteKind::Warning, idle)));
    refuse_locks_alike(&drafts)?;
    let larger_is_higher = scheduling::settle_priorities(&mut drafts, options)?;
    let scheduler = scheduling::stated_scheduler(&mut drafts, options);
    let scheduler = scheduling::of_threads(&mut drafts, scheduler, options);
    let (pools, is_pinned) = pools::settle(&mut drafts, options)?;
    delay_by_communication(&mut drafts, &pools, options.scheduler.or(scheduler), options);

    // First one unit for all times, and then the tick that they are counted in.
    let unit = common_unit(&drafts)?;
    let period = options
        .period
        .map(|period| setting_in(unit, Argument::Period, period, options.period_unit))
        .transpose()?;
    drafts.iter_mut().try_for_each(|draft| draft.settle_timing(unit, period, options))?;
    let clock = Clock::choose(&drafts, unit, options)?;
    let set_at = |tick: TickLength| {
        let tasks = drafts.iter().map(|draft| draft.task(tick)).collect::<Result<_, _>>()?;
        TaskSet::on_pools(tasks, pools.clone())
            .and_then(TaskSet::following_threads)
            .map_err(|cause| Error::new(ErrorKind::Limit, cause.to_string()))
    };
    let set = set_at(clock.tick)?;
    let unrounded = |tick| clock.rounds.then(|| set_at(tick).ok()).flatten();
    let finer =
        clock.finer.map(|(tick, parts)| FinerTick { tick, parts, unrounded: unrounded(tick) });
    drafts.iter_mut().for_each(|draft| draft.warn_of_rounding(clock.tick));

    // Last, the chains, and all that there is to tell.
    let mut resolver = Resolver::new(&drafts, &set, clock.tick)?;
    let chains = resolver.chains(options, unit)?;
    notes.extend(resolver.notes(&chains));
    Ok(LoadedSet {
        proved_by: scheduling::stated_method(&drafts)?,
        chains,
        data_edges: resolver.data_edges,
        set,
        tick: clock.tick,
        states_clock: clock.is_stated,
        finer,
        unit,
        larger_is_higher,
        scheduler,
        is_pinned,
        notes: summary::notes(&drafts, notes),
        overheads: drafts.iter().map(|draft| draft.overheads_in(clock.tick)).collect(),
        speeds: drafts.first().map(|draft| draft.timing.speeds.clone()).unwrap_or_default(),
        node_ids: drafts.into_iter().map(|draft| draft.ids).collect(),
        files,
    })
}

fn idle_options(drafts: &[Draft], options: &Options) -> impl Iterator<Item = Message> {
    let period = options.period.filter(|_| drafts.iter().all(|draft| !draft.periods.is_empty()));
    let period =
        period.map(|_| message![Argument::Period, " was not used: every task has its own"]);
    let triggers = options.triggers.iter();
    let triggers = triggers
        .filter(|(node, _)| !drafts.iter().any(|draft| draft.flow.triggered.contains(node)));
    period.into_iter().chain(triggers.map(|(node, input)| {
        message![
            Argument::Trigger.with(format!("{node}={input}")),
            " was not used: no graph has that node"
        ]
    }))
}

/// Results name tasks, so a second `a` becomes `a_2`.
fn make_names_distinct(drafts: &mut [Draft]) {
    let mut taken: HashSet<String> = drafts.iter().map(|draft| draft.name.clone()).collect();
    let mut last_number = HashMap::new();
    for draft in drafts {
        let number = last_number.entry(draft.name.clone()).or_insert(0);
        *number += 1;
        if *number > 1 {
            while !taken.insert(format!("{}_{number}", draft.name)) {
                *number += 1;
            }
            draft.name = format!("{}_{number}", draft.name);
        }
    }
}

fn refuse_locks_alike(drafts: &[Draft]) -> Result<(), Error> {
    let mut spellings = HashMap::new();
    for draft in drafts {
        for lock in draft.sections.iter().map(|section| &section.lock) {
            let first = *spellings.entry(lock.to_lowercase()).or_insert(lock);
            if first != lock {
                let problem = format!(
                    "the locks {} and {} differ only in case; spell one lock one way, or rename one of two",
                    quoted(first),
                    quoted(lock)
                );
                return Err(draft.locate(Error::new(ErrorKind::Invalid, problem)));
            }
        }
    }
    Ok(())
}

/// Communication may leave the processor to lower work. Where that can block a node or read its data
/// early, it is not safe as work alone.
fn delay_by_communication(
    drafts: &mut [Draft],
    pools: &[Pool],
    scheduler: Option<Scheduler>,
    options: &Options,
) {
    let matters = |draft: &Draft| {
        let mut switches = draft.stated(Role::Blocking).chain(draft.stated(Role::NonPreemptive));
        !draft.sections.is_empty()
            || !draft.flow.chains.is_empty()
            || switches.any(|stated| stated.is_on)
    };
    let preempts = pools.iter().all(Pool::preempts) && scheduler.is_none_or(Scheduler::preempts);
    if preempts && options.chains.is_empty() && !drafts.iter().any(matters) {
        return;
    }
    for draft in drafts.iter_mut().filter(|draft| !draft.machine.communication.is_empty()) {
        for (edge, time) in std::mem::take(&mut draft.machine.communication) {
            let delay = draft.machine.delays.entry(edge).or_default();
            *delay = delay.plus(time);
        }
        draft.warn(
            "has communication times beside chains or work that can block, so each is a delay too",
        );
    }
}
