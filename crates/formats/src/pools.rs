//! The pools of a set, as files and flags declare them, and the pool of each node.

use dagrta_model::limits::{MAX_POOLS, MAX_PROCESSORS};
use dagrta_model::{Pool, Processors};

use crate::draft::{Draft, Home, printable};
use crate::error::{listed, quoted};
use crate::keys::{Role, Scope, has_any, is_one_of, offer_to_ignore, same_key, words};
use crate::value::{Attribute, Content, Value};
use crate::{Decimal, Error, ErrorKind, Options, Warning};

const SIZE: &[&str] = &["processors", "cores", "cpus", "count", "size", "m"];
const PREEMPTS: &[&str] = &["preemptive", "preemptible", "preempts", "preemption"];

/// A text that declares no pool.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("must be NAME=COUNT or NAME=COUNT,non-preemptive, with 1 to {MAX_PROCESSORS} processors")]
#[non_exhaustive]
pub struct PoolError;

pub(crate) fn parse(text: &str) -> Result<Pool, PoolError> {
    let (name, rest) = text.rsplit_once('=').ok_or(PoolError)?;
    let (count, kind) = rest.split_once(',').unwrap_or((rest, "preemptive"));
    let count = count.trim().parse().ok().and_then(|count| Processors::new(count).ok());
    let name = Some(printable(name)).filter(|name| !name.is_empty());
    let pool = name.zip(count).map(|(name, count)| Pool::new(name, count)).ok_or(PoolError)?;
    match kind {
        _ if same_key(kind, "preemptive") => Ok(pool),
        _ if same_key(kind, "non-preemptive") => Ok(pool.non_preemptive()),
        _ => Err(PoolError),
    }
}

/// The value of `pools`: a list, a mapping by name, or text such as `cpu=4; gpu=1,non-preemptive`.
/// `warn` gets what continues the sentence "task `a` …".
pub(crate) fn declared_in(
    value: &Value,
    options: &Options,
    warn: &mut dyn FnMut(String),
) -> Result<Vec<Pool>, Error> {
    let mut pools = Vec::new();
    match &value.content {
        Content::Scalar(text) => {
            for part in text.split(';').filter(|part| !part.trim().is_empty()) {
                let refuse = |cause| {
                    Error::invalid(value.line, format!("the pool {} {cause}", quoted(part.trim())))
                };
                pools.push(parse(part).map_err(refuse)?);
            }
        }
        Content::List(items) => {
            for item in items.iter() {
                pools.extend(declared_in(item, options, warn)?);
            }
        }
        Content::Mapping(entries)
            if entries
                .iter()
                .any(|entry| is_one_of(&entry.key, SIZE) || same_key(&entry.key, "name")) =>
        {
            pools.push(described(None, entries, value.line, options, warn)?);
        }
        Content::Mapping(entries) => {
            for Attribute { key, line, value } in entries.iter() {
                let size = [Attribute { key: SIZE[0].into(), line: *line, value: value.clone() }];
                let entries = if value.entries().is_empty() { &size } else { value.entries() };
                pools.push(described(Some(key), entries, *line, options, warn)?);
            }
        }
    }
    let repeated = (1..pools.len().min(MAX_POOLS + 1))
        .find(|&at| pools[..at].iter().any(|other| other.name() == pools[at].name()));
    match repeated {
        Some(at) => Err(Error::invalid(
            value.line,
            format!("the pool {} is declared twice", quoted(pools[at].name())),
        )),
        None if pools.len() > MAX_POOLS => Err(too_many(pools.len()).on_line(value.line)),
        None => Ok(pools),
    }
}

fn too_many(count: usize) -> Error {
    Error::new(ErrorKind::Limit, dagrta_model::Error::PoolCount(count))
}

/// An unknown key is an error, since a slip in `preemptive` would leave the pool preempting.
fn described(
    name: Option<&str>,
    entries: &[Attribute],
    line: usize,
    options: &Options,
    warn: &mut dyn FnMut(String),
) -> Result<Pool, Error> {
    let (mut name, mut size, mut preempts) = (name, None, None);
    for Attribute { key, line, value } in entries {
        let refuse =
            |problem: &str| Error::invalid(*line, format!("{} of a pool {problem}", quoted(key)));
        let switch = || value.switch().ok_or_else(|| refuse("must be true or false"));
        let is_repeated = if options.ignored_keys.iter().any(|ignored| same_key(ignored, key)) {
            false
        } else if is_one_of(key, SIZE) {
            let count = value.whole_number().and_then(|count| Processors::new(count).ok());
            size.replace(count.ok_or_else(|| {
                refuse(&format!("must be a whole number from 1 to {MAX_PROCESSORS}"))
            })?)
            .is_some()
        } else if is_one_of(key, PREEMPTS) {
            preempts.replace(switch()?).is_some()
        } else if same_key(key, "non-preemptive") {
            preempts.replace(!switch()?).is_some()
        } else if same_key(key, "name") || same_key(key, "id") && name.is_none() {
            name = Some(value.text());
            false
        } else if has_any(&words(key), "speed freq frequency mhz ghz") {
            warn(format!(
                "has pools with speeds ({}); every processor is taken to run at the speed of the WCETs",
                quoted(key)
            ));
            false
        } else if matches!(
            Scope::File.role(key),
            Some(Role::Remark | Role::Harmless | Role::Caption)
        ) {
            false
        } else {
            return Err(refuse("is none of `name`, `processors` and `preemptive`")
                .and(offer_to_ignore(key)));
        };
        if is_repeated {
            return Err(refuse("repeats an earlier key"));
        }
    }
    let name = name.map(printable).filter(|name| !name.is_empty());
    let pool = name.zip(size).map(|(name, size)| Pool::new(name, size));
    let pool =
        pool.ok_or_else(|| Error::invalid(line, "a pool needs a `name` and its `processors`"))?;
    Ok(if preempts == Some(false) { pool.non_preemptive() } else { pool })
}

/// The files' pools, as the options change them.
pub(crate) fn of_set(
    drafts: &[Draft],
    options: &Options,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Pool>, Error> {
    let mut pools = of_files(drafts, warnings)?;
    if options.is_pinned {
        let of_files = pools.iter().map(|pool| pool.processors().get()).sum();
        let count = options.pinned_processors.map_or(of_files, Processors::get);
        let one = Processors::new(count.min(1)).map_err(|_| {
            Error::new(ErrorKind::Invalid, "--pinned needs the number of processors; give -m")
        })?;
        let pinned = |number: u32| {
            let pool = Pool::new(number.to_string(), one);
            let declared =
                pools.iter().find(|other| pools.len() == 1 || other.name() == pool.name());
            if declared.is_none_or(Pool::preempts) { pool } else { pool.non_preemptive() }
        };
        pools = (0..count).map(pinned).collect();
    }
    for given in &options.pools {
        match pools.iter_mut().find(|pool| pool.name() == given.name()) {
            Some(pool) if pool.preempts() => *pool = given.clone(),
            Some(pool) => *pool = given.clone().non_preemptive(),
            None => pools.push(given.clone()),
        }
    }
    if pools.len() > MAX_POOLS { Err(too_many(pools.len())) } else { Ok(pools) }
}

fn of_files(drafts: &[Draft], warnings: &mut Vec<Warning>) -> Result<Vec<Pool>, Error> {
    let mut pools: Vec<Pool> = Vec::new();
    for draft in drafts {
        for (pool, line) in &draft.machine.pools {
            match pools.iter().find(|other| other.name() == pool.name()) {
                None if pools.len() == MAX_POOLS => {
                    return Err(too_many(MAX_POOLS + 1).in_file(&draft.path));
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
pub(crate) fn of_nodes(
    draft: &mut Draft,
    pools: &[Pool],
    is_pinned: bool,
) -> Result<Vec<usize>, Error> {
    let homes = std::mem::take(&mut draft.machine.homes);
    if !pools.iter().any(Pool::is_named) {
        let mut keys: Vec<_> = homes
            .iter()
            .filter(|home| !home.name.eq_ignore_ascii_case("cpu"))
            .map(|home| quoted(&home.key))
            .collect();
        keys.sort_unstable();
        keys.dedup();
        if !keys.is_empty() {
            draft.warnings.push(format!(
                "has pinned or typed nodes ({}); the result is for global scheduling on identical \
                 processors, unless --pinned or --pool NAME=COUNT declares pools",
                listed(keys, ", ")
            ));
        }
        return Ok(Vec::new());
    }
    let mut of_task = None;
    let mut of_node = vec![None; draft.ids.len()];
    let weight = |home: &Home| {
        (home.role == Role::Pool, is_pinned && home.role == Role::Core, !home.is_inherited)
    };
    for group in homes.chunk_by(|a, b| a.node == b.node) {
        let heaviest = group.iter().map(weight).max();
        let deciding: Vec<_> = group.iter().filter(|home| Some(weight(home)) == heaviest).collect();
        let position = deciding_pool(&deciding, pools)
            .map_err(|error| error.in_task(&draft.name).in_file(&draft.path))?;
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
fn deciding_pool(homes: &[&Home], pools: &[Pool]) -> Result<usize, Error> {
    let named = |home: &Home| {
        let number = |text: &str| text.parse::<Decimal>().ok();
        let is_alike = |pool: &Pool| {
            pool.name().eq_ignore_ascii_case(&home.name)
                || number(pool.name()).is_some_and(|own| number(&home.name) == Some(own))
        };
        pools.iter().position(|pool| pool.name() == home.name).or_else(|| pools.iter().position(is_alike)).ok_or_else(|| {
            let problem = format!(
                "{} names the pool {}, but the pools are {}; declare it under `pools` or with --pool NAME=COUNT",
                quoted(&home.key),
                quoted(&home.name),
                listed(pools.iter().map(|pool| quoted(pool.name())), ", ")
            );
            Error::invalid(home.line, problem).and(offer_to_ignore(&home.key))
        })
    };
    let position = named(homes[0])?;
    for other in &homes[1..] {
        if named(other)? != position {
            let problem = format!(
                "{} and {} name different pools; drop one with --ignore-key NAME",
                quoted(&homes[0].key),
                quoted(&other.key)
            );
            return Err(Error::invalid(other.line, problem));
        }
    }
    Ok(position)
}
