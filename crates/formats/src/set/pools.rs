//! The pools of a set, as files and flags declare them, and the pool of each node.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use dagrta_model::limits::MAX_POOLS;
use dagrta_model::{Pool, Processors, Scheduler};
use dagrta_plumbing::{Argument, listed, message, quoted};

use crate::reading::{Draft, PoolKey, too_many_pools};
use crate::vocabulary::{Role, is_in};
use crate::{Decimal, Error, ErrorKind, Note, Options};

/// Gives each node its pool. Returns the pools, and whether each processor has been made one.
pub(super) fn settle(drafts: &mut [Draft], options: &Options) -> Result<(Vec<Pool>, bool), Error> {
    let mut pools = of_files(drafts)?;
    let has_named = pools.iter().any(Pool::is_named) || !options.pools.is_empty();
    let stated = options.pinned_processors.or(pools.first().map(Pool::processors));
    let is_mapped =
        options.is_for_mapping || options.scheduler.is_some_and(Scheduler::runs_threads);
    let cores = (!options.is_pinned && !has_named)
        .then(|| cores_of_pins(drafts, stated, is_mapped))
        .flatten();
    let is_pinned = options.is_pinned || cores.is_some();
    if options.is_pinned {
        pools = pinned(&pools, options.pinned_processors)?;
    } else if let Some(cores) = cores {
        let one =
            Processors::new(1).map_err(|cause| Error::new(ErrorKind::Limit, cause.to_string()))?;
        pools = cores.map(|core| Pool::new(core.to_string(), one)).collect();
    }
    for given in &options.pools {
        match pools.iter_mut().find(|pool| pool.name() == given.name()) {
            Some(pool) => *pool = with_kind_of(pool, given.clone()),
            None => pools.push(given.clone()),
        }
    }
    if pools.len() > MAX_POOLS {
        return Err(too_many_pools(pools.len()));
    }
    let speeds = super::choices::speeds(drafts, &pools, options)?;
    for draft in drafts {
        let stated = of_nodes(draft, &pools, is_pinned, is_mapped);
        let settled = stated.and_then(|stated| draft.settle_choices(&stated, &pools, &speeds));
        settled.map_err(|error| draft.locate(error))?;
    }
    Ok((pools, is_pinned))
}

/// `3`, `core 3` or `CPU3`.
fn core_number(name: &str) -> Option<u32> {
    let digits = name.trim_start_matches(|c: char| c.is_alphabetic() || "_- ".contains(c));
    let prefix = name[..name.len() - digits.len()].trim_matches(['_', '-', ' ']);
    let is_core = is_in(prefix, "core cpu pe proc processor c p") || digits == name;
    digits.parse::<Decimal>().ok().filter(|_| is_core)?.scaled(0)?.try_into().ok()
}

/// The numbers of all cores, if every node with work is pinned to one of the `stated` processors. Any other pins are open,
/// but a mapping can place the nodes that have none.
fn cores_of_pins(
    drafts: &mut [Draft],
    stated: Option<Processors>,
    is_mapped: bool,
) -> Option<RangeInclusive<u32>> {
    let pins = |draft: &Draft| {
        draft
            .machine
            .pool_keys
            .iter()
            .filter(|key| key.role == Role::Core)
            .cloned()
            .collect::<Vec<_>>()
    };
    let (position, first) = drafts
        .iter()
        .enumerate()
        .find_map(|(position, draft)| Some((position, pins(draft).into_iter().next()?)))?;
    let is_partly_free = |draft: &&Draft| {
        let pinned: BTreeSet<_> = pins(draft).iter().map(|key| key.node).collect();
        let is_free = |node: usize| !pinned.contains(&Some(node)) && !draft.wcets[node].is_zero();
        !pinned.contains(&None) && (0..draft.ids.len()).any(is_free)
    };
    let names: BTreeSet<String> = drafts.iter().flat_map(pins).map(|key| key.pool).collect();
    let why = if let Some(draft) = drafts.iter().find(is_partly_free).filter(|_| !is_mapped) {
        message![format!(" pins only some nodes, and not all of {}", quoted(&draft.name))]
    } else if let Some(name) = names.iter().find(|name| core_number(name).is_none()) {
        message![
            format!(
                " has {}, which is no number of one core; declare it as a pool with ",
                quoted(name)
            ),
            Argument::Pool.with("NAME=COUNT")
        ]
    } else {
        let numbers = || names.iter().filter_map(|name| core_number(name));
        let (least, last) = (numbers().min()?, numbers().max()?);
        match stated.map_or(last.saturating_add(1), Processors::get) {
            count if count as usize > MAX_POOLS => {
                message![format!(" pins nodes to more than {MAX_POOLS} processors")]
            }
            count if last < count => return Some(0..=count - 1),
            count if last == count && least > 0 => return Some(1..=count),
            count => message![format!(" names core {last}, but there are only {count} processors")],
        }
    };
    drafts[position].note(Note::open(&first.key, first.line, why));
    drafts
        .iter_mut()
        .for_each(|draft| draft.machine.pool_keys.retain(|key| key.role != Role::Core));
    None
}

/// A flag that does not repeat them takes away neither `preemptive: false` nor `device`.
fn with_kind_of(declared: &Pool, pool: Pool) -> Pool {
    let pool = if declared.preempts() { pool } else { pool.non_preemptive() };
    if declared.is_device() { pool.on_device() } else { pool }
}

/// A pool of one for each processor, which preempts if the declared pool of that processor does.
fn pinned(declared: &[Pool], asked: Option<Processors>) -> Result<Vec<Pool>, Error> {
    let refuse = |problem| {
        Error::new(ErrorKind::Invalid, message![Argument::Pinned, problem, Argument::Processors])
    };
    // Processors are numbered one pool after another.
    let homes: Vec<&Pool> = declared
        .iter()
        .flat_map(|pool| std::iter::repeat_n(pool, pool.processors().get() as usize))
        .collect();
    let count = asked.map_or(homes.len(), |asked| asked.get() as usize);
    let one = Processors::new(count.min(1) as u32)
        .map_err(|_| refuse(" needs the number of processors; give "))?;
    let all_preempt = declared.iter().all(Pool::preempts);
    if count != homes.len() && !all_preempt && declared.iter().any(Pool::preempts) {
        return Err(refuse(
            " cannot tell which processors preempt, as their number is not that of the pools; leave out ",
        ));
    }
    let pool = |number: usize| {
        let pool = Pool::new(number.to_string(), one);
        let by_name = declared
            .iter()
            .find(|other| other.name() == pool.name())
            .filter(|_| declared.len() == homes.len());
        match by_name.or(homes.get(number).copied()) {
            Some(home) => with_kind_of(home, pool),
            None if all_preempt => pool,
            None => pool.non_preemptive(),
        }
    };
    Ok((0..count).map(pool).collect())
}

fn of_files(drafts: &mut [Draft]) -> Result<Vec<Pool>, Error> {
    let mut pools: Vec<Pool> = Vec::new();
    for draft in &*drafts {
        for (pool, line) in &draft.machine.pools {
            match pools.iter().find(|other| other.name() == pool.name()) {
                None if pools.len() == MAX_POOLS => {
                    return Err(too_many_pools(MAX_POOLS + 1).in_file(&draft.path));
                }
                None => pools.push(pool.clone()),
                Some(other) if other == pool => {}
                Some(_) => {
                    let problem = format!(
                        "the pool {} is declared again, and not in the same way",
                        quoted(pool.name())
                    );
                    return Err(Error::invalid(*line, problem).in_file(&draft.path));
                }
            }
        }
    }
    let Some(position) = drafts.iter().position(|draft| !draft.machine.processors.is_empty())
    else {
        return Ok(pools);
    };
    let first = drafts[position].machine.processors[0].clone();
    let count = first.value;
    let total: u32 = pools.iter().map(|pool| pool.processors().get()).sum();
    if drafts.iter().flat_map(|draft| &draft.machine.processors).any(|other| other.value != count) {
        drafts[position].note(first.open(" differs between tasks or files"));
    } else if pools.is_empty() {
        pools.push(Pool::unnamed(count));
    } else if total != count.get() {
        let problem =
            format!("`processors` is {count}, but the pools have {total}; keep only `pools`");
        return Err(Error::invalid(first.line, problem).in_file(&drafts[position].path));
    }
    Ok(pools)
}

/// The position of the pool that each node names.
fn of_nodes(
    draft: &mut Draft,
    pools: &[Pool],
    is_pinned: bool,
    is_mapped: bool,
) -> Result<Vec<Option<usize>>, Error> {
    let mut keys = std::mem::take(&mut draft.machine.pool_keys);
    let has_named = pools.iter().any(Pool::is_named);
    // A pinned node's type is that of its core. One with no core is on a CPU anyway.
    let is_cpu =
        |key: &PoolKey| key.role != Role::Core && key.pool.eq_ignore_ascii_case(Pool::DEFAULT_NAME);
    let has_core = keys.iter().any(|key| key.role == Role::Core);
    keys.retain(|key| {
        !(is_pinned && has_core && key.role == Role::CoreType
            || (is_pinned || !has_named) && is_cpu(key))
    });
    if !has_named {
        keys.dedup_by(|a, b| a.key == b.key);
        for PoolKey { key, line, pool, .. } in keys {
            let why = format!(
                " names the pool {}, which is not declared; declare it under `pools` or with ",
                quoted(&pool)
            );
            draft.note(Note::open(&key, line, message![why, Argument::Pool.with("NAME=COUNT")]));
        }
        return Ok(Vec::new());
    }
    let mut of_task = None;
    let mut of_node = vec![None; draft.ids.len()];
    for group in keys.chunk_by(|a, b| (a.node, a.is_inherited) == (b.node, b.is_inherited)) {
        let weight = |key: &PoolKey| key.role == Role::Pool;
        let heaviest = group.iter().map(weight).max();
        let (deciding, others): (Vec<_>, Vec<_>) =
            group.iter().partition(|key| Some(weight(key)) == heaviest);
        let position = deciding_pool(&deciding, pools)?;
        for other in
            others.into_iter().filter(|other| pool_named_by(other, pools).ok() != Some(position))
        {
            draft.note(Note::open(
                &other.key,
                other.line,
                " names another place than the `pool` beside it",
            ));
        }
        match group[0].node {
            Some(node) => of_node[node] = Some(position),
            None => of_task = of_task.or(Some(position)),
        }
    }
    let is_left_open =
        |(pool, wcet): (&Option<usize>, &Decimal)| pool.or(of_task).is_none() && !wcet.is_zero();
    if is_pinned
        && !is_mapped
        && draft.threads.is_empty()
        && pools.len() > 1
        && of_node.iter().zip(&draft.wcets).any(is_left_open)
    {
        draft.assume("has nodes that name no core; they were pinned to 0");
    }
    Ok(of_node.into_iter().map(|pool| pool.or(of_task)).collect())
}

/// The pool that all of these keys name.
fn deciding_pool(keys: &[&PoolKey], pools: &[Pool]) -> Result<usize, Error> {
    let position = pool_named_by(keys[0], pools)?;
    for other in &keys[1..] {
        if pool_named_by(other, pools)? != position {
            let problem =
                format!("{} and {} name different pools", quoted(&keys[0].key), quoted(&other.key));
            return Err(Error::invalid(other.line, problem).or_ignore(&other.key));
        }
    }
    Ok(position)
}

fn pool_named_by(
    PoolKey { key, pool: name, line, .. }: &PoolKey,
    pools: &[Pool],
) -> Result<usize, Error> {
    let is_alike = |pool: &Pool| {
        pool.name().eq_ignore_ascii_case(name)
            || core_number(name).is_some_and(|number| number.to_string() == pool.name())
    };
    let exact = pools.iter().position(|pool| pool.name() == name);
    exact.or_else(|| pools.iter().position(is_alike)).ok_or_else(|| {
        let names = listed(pools.iter().map(|pool| quoted(pool.name())));
        let problem = format!(
            "{} names the pool {}, but the pools are {names}; declare it under `pools` or with ",
            quoted(key),
            quoted(name)
        );
        Error::invalid(*line, message![problem, Argument::Pool.with("NAME=COUNT")]).or_ignore(key)
    })
}
