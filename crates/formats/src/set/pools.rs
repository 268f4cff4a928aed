//! The pools of a set, as files and flags declare them, and the pool of each node.

use dagrta_model::limits::MAX_POOLS;
use dagrta_model::{Pool, Processors};
use dagrta_words::{Argument, listed, message, quoted};

use crate::audit::Omission;
use crate::reading::{Draft, PoolKey, too_many_pools};
use crate::vocabulary::Role;
use crate::{Decimal, Error, ErrorKind, Options, Warning};

/// The files' pools, as the options change them.
pub(super) fn of_set(
    drafts: &[Draft],
    options: &Options,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Pool>, Error> {
    let mut pools = of_files(drafts, warnings)?;
    if options.is_pinned {
        pools = pinned(&pools, options.pinned_processors)?;
    }
    for given in &options.pools {
        match pools.iter_mut().find(|pool| pool.name() == given.name()) {
            Some(pool) => *pool = with_kind_of(pool, given.clone()),
            None => pools.push(given.clone()),
        }
    }
    if pools.len() > MAX_POOLS { Err(too_many_pools(pools.len())) } else { Ok(pools) }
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

fn of_files(drafts: &[Draft], warnings: &mut Vec<Warning>) -> Result<Vec<Pool>, Error> {
    let mut pools: Vec<Pool> = Vec::new();
    for draft in drafts {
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
    let counts = || {
        drafts
            .iter()
            .flat_map(|draft| draft.machine.processors.iter().map(move |&stated| (stated, draft)))
    };
    let Some(((count, line), draft)) = counts().next() else { return Ok(pools) };
    let total: u32 = pools.iter().map(|pool| pool.processors().get()).sum();
    if counts().any(|((other, _), _)| other != count) {
        warnings.push(Warning::about_file(
            &draft.path,
            "`processors` differs between tasks or files, and was ignored",
        ));
    } else if pools.is_empty() {
        pools.push(Pool::unnamed(count));
    } else if total != count.get() {
        let problem =
            format!("`processors` is {count}, but the pools have {total}; keep only `pools`");
        return Err(Error::invalid(line, problem).in_file(&draft.path));
    }
    Ok(pools)
}

/// The position of each node's pool. Until pools have names, a key that names one gets a warning.
pub(super) fn of_nodes(
    draft: &mut Draft,
    pools: &[Pool],
    is_pinned: bool,
    omissions: &mut Vec<Omission>,
) -> Result<Vec<usize>, Error> {
    let keys = std::mem::take(&mut draft.machine.pool_keys);
    if !pools.iter().any(Pool::is_named) {
        let mut unused: Vec<_> =
            keys.iter().filter(|key| !key.pool.eq_ignore_ascii_case(Pool::DEFAULT_NAME)).collect();
        unused.sort_by_key(|key| &key.key);
        unused.dedup_by_key(|key| &key.key);
        omissions
            .extend(unused.iter().map(|key| Omission::of(&draft.path, &key.key, Some(key.line))));
        if !unused.is_empty() {
            let names = listed(unused.iter().map(|key| quoted(&key.key)));
            draft.warn(message![
                format!("has pinned or typed nodes ({names}); the result is for global scheduling on identical processors, unless "),
                Argument::Pinned,
                " or ",
                Argument::Pool.with("NAME=COUNT"),
                " declares pools"
            ]);
        }
        return Ok(Vec::new());
    }
    let mut of_task = None;
    let mut of_node = vec![None; draft.ids.len()];
    let weight = |key: &PoolKey| {
        (key.role == Role::Pool, is_pinned && key.role == Role::Core, !key.is_inherited)
    };
    for group in keys.chunk_by(|a, b| a.node == b.node) {
        let heaviest = group.iter().map(weight).max();
        let deciding: Vec<_> = group.iter().filter(|key| Some(weight(key)) == heaviest).collect();
        let position = deciding_pool(&deciding, pools).map_err(|error| draft.locate(error))?;
        match group[0].node {
            Some(node) => of_node[node] = Some(position),
            None => of_task = of_task.or(Some(position)),
        }
    }
    let is_left_open =
        |(pool, wcet): (&Option<usize>, &Decimal)| pool.or(of_task).is_none() && !wcet.is_zero();
    if is_pinned && pools.len() > 1 && of_node.iter().zip(&draft.wcets).any(is_left_open) {
        draft.assumptions.push("has nodes that name no core; they were pinned to 0".into());
    }
    Ok(of_node.into_iter().map(|pool| pool.or(of_task).unwrap_or(0)).collect())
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
    let number = |text: &str| text.parse::<Decimal>().ok();
    let is_alike = |pool: &Pool| {
        pool.name().eq_ignore_ascii_case(name)
            || number(pool.name()).is_some_and(|own| number(name) == Some(own))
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
