//! The last stage: the drafts of all files become one task set, with one unit and one tick.

mod chains;
mod clock;
mod loaded;
mod pools;
mod scale;
mod summary;
mod timing;

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use dagrta_model::TaskSet;
use dagrta_words::{Argument, message};

use self::chains::Resolver;
use self::clock::Clock;
pub use self::loaded::{DataEdge, FinerTick, LoadedSet};
use self::scale::{Timed, common_unit, setting_in};
use crate::audit::Omission;
use crate::reading::Draft;
use crate::vocabulary::Role;
use crate::{Error, ErrorKind, Options, TickLength, Warning};

/// What the files of one set have yielded.
#[derive(Default)]
pub(crate) struct Input {
    pub drafts: Vec<Draft>,
    pub warnings: Vec<Warning>,
    pub omissions: Vec<Omission>,
    pub files: Vec<PathBuf>,
}

pub(crate) fn load(input: Input, options: &Options) -> Result<LoadedSet, Error> {
    let Input { mut drafts, mut warnings, mut omissions, files } = input;
    make_names_distinct(&mut drafts);
    if options.period.is_some() && drafts.iter().all(|draft| !draft.periods.is_empty()) {
        warnings.push(
            Warning::new(message![Argument::Period, " was not used: every task has its own"])
                .without_assumption(),
        );
    }
    for (node, input) in options
        .triggers
        .iter()
        .filter(|(node, _)| !drafts.iter().any(|draft| draft.flow.triggered.contains(node)))
    {
        let unused = message![
            Argument::Trigger.with(format!("{node}={input}")),
            " was not used: no graph with several periods has that node"
        ];
        warnings.push(Warning::new(unused).without_assumption());
    }
    let larger_is_higher = make_smaller_higher(&mut drafts, options)?;
    let pools = pools::of_set(&drafts, options, &mut warnings)?;

    // First one unit for all times, and then the tick that they are counted in.
    let unit = common_unit(&drafts)?;
    let period = options
        .period
        .map(|period| setting_in(unit, Argument::Period, period, options.period_unit))
        .transpose()?;
    let mut timed = Vec::with_capacity(drafts.len());
    for mut draft in drafts {
        let node_pools = pools::of_nodes(&mut draft, &pools, options.is_pinned, &mut omissions)?;
        timed.push(Timed::new(draft, node_pools, unit, period, options)?);
    }
    let clock = Clock::choose(&timed, unit, options)?;
    let set_at = |timed: &[Timed], tick: TickLength| {
        let tasks = timed.iter().map(|timed| timed.task(tick)).collect::<Result<_, _>>()?;
        TaskSet::on_pools(tasks, pools.clone())
            .map_err(|cause| Error::new(ErrorKind::Limit, cause.to_string()))
    };
    let set = set_at(&timed, clock.tick)?;
    let unrounded = |tick| clock.rounds.then(|| set_at(&timed, tick).ok()).flatten();
    let finer =
        clock.finer.map(|(tick, parts)| FinerTick { tick, parts, unrounded: unrounded(tick) });
    timed.iter_mut().for_each(|timed| timed.warn_of_rounding(clock.tick));

    // Last, all that there is to tell.
    let drafts: Vec<Draft> = timed.into_iter().map(|timed| timed.draft).collect();
    warnings.extend(summary::warnings(&drafts, &omissions));
    let mut resolver = Resolver::new(&drafts, &set, clock.tick)?;
    let chains = resolver.chains(options, unit)?;
    let assumptions =
        summary::assumptions(&drafts, &warnings, &omissions, resolver.assumption(&chains));
    Ok(LoadedSet {
        proved_by: method_of(&drafts)?,
        chains,
        data_edges: resolver.data_edges,
        set,
        tick: clock.tick,
        states_clock: clock.is_stated,
        finer,
        unit,
        larger_is_higher,
        assumptions,
        unread: summary::unread(&omissions),
        node_ids: drafts.into_iter().map(|draft| draft.ids).collect(),
        warnings,
        files,
    })
}

fn method_of(drafts: &[Draft]) -> Result<Option<String>, Error> {
    let mut named =
        drafts.iter().filter_map(|draft| Some((draft, draft.machine.proved_by.as_ref()?)));
    let Some((_, first)) = named.next() else { return Ok(None) };
    match named.find(|&(_, other)| other != first) {
        Some((draft, _)) => Err(Error::invalid(
            draft.line,
            dagrta_words::message![
                "`proved_by` names another test than an earlier file; keep one, or pass ",
                dagrta_words::Argument::IgnoreKey.with("proved_by")
            ],
        )
        .in_file(&draft.path)),
        None => Ok(Some(first.clone())),
    }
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

/// Negates the priorities if larger ones are higher, and returns whether they are, if anything says so.
fn make_smaller_higher(drafts: &mut [Draft], options: &Options) -> Result<Option<bool>, Error> {
    // A saved set counts from 0 down. The first ones did not say so, but had a `tick`.
    let is_saved = |draft: &Draft| {
        draft.priority == Some(0) && draft.machine.ticks.iter().any(|&(role, _)| role == Role::Tick)
    };
    let default =
        options.larger_is_higher.then_some(true).or(drafts.iter().any(is_saved).then_some(false));
    let mut of_first = None;
    for draft in drafts.iter_mut().filter(|draft| draft.priority.is_some()) {
        let direction = draft.larger_is_higher.or(default);
        let is_larger = direction == Some(true);
        if (*of_first.get_or_insert(direction) == Some(true)) != is_larger {
            let problem = "counts its `priority` the other way than an earlier task; give all files the same `priorities`";
            return Err(draft.locate(Error::new(ErrorKind::Invalid, problem)));
        }
        draft.priority =
            draft.priority.map(|priority| if is_larger { -priority } else { priority });
    }
    Ok(of_first.flatten())
}
