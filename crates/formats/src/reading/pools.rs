//! The pools that a file declares.

use dagrta_model::Pool;
use dagrta_model::limits::{MAX_POOLS, MAX_PROCESSORS};
use dagrta_plumbing::quoted;

use super::drafter::Drafter;
use super::unread::{Form, Owner};
use crate::syntax::value::{Attribute, Content, Value};
use crate::vocabulary::{is_one_of, printable, same_word};
use crate::{Decimal, Error, ErrorKind, Options};

const SIZE: &[&str] = &["processors", "cores", "cpus", "count", "size", "m"];
const PREEMPTS: &[&str] = &["preemptive", "preemptible", "preempts", "preemption"];

/// In billionths. A clock rate in MHz lies outside.
const SPEEDS: std::ops::RangeInclusive<u128> = 1_000_000..=100_000_000_000;

pub(crate) fn too_many_pools(count: usize) -> Error {
    Error::new(ErrorKind::Limit, dagrta_model::Error::PoolCount(count).to_string())
}

impl<'a> Drafter<'a> {
    pub(super) fn read_pools(&mut self, value: &'a Value<'a>) -> Result<(), Error> {
        let pools = self.pools_in(value)?;
        if pools.len() > MAX_POOLS {
            return Err(too_many_pools(pools.len()).on_line(value.line));
        }
        for (position, pool) in pools.iter().enumerate() {
            if pools[..position].iter().any(|other| other.name() == pool.name()) {
                return Err(Error::invalid(
                    value.line,
                    format!("the pool {} is declared twice", quoted(pool.name())),
                ));
            }
            self.draft.machine.pools.push((pool.clone(), value.line));
        }
        Ok(())
    }

    /// A list, a mapping by name, or text such as `cpu=4; gpu=1,non-preemptive`.
    fn pools_in(&mut self, value: &'a Value<'a>) -> Result<Vec<Pool>, Error> {
        let is_key_of_pool =
            |entry: &Attribute| is_one_of(&entry.key, SIZE) || same_word(&entry.key, "name");
        let mut pools = Vec::new();
        match &value.content {
            Content::Scalar(text) => {
                for part in text.split(';').map(str::trim).filter(|part| !part.is_empty()) {
                    let refuse = |cause| {
                        Error::invalid(value.line, format!("the pool {} {cause}", quoted(part)))
                    };
                    pools.push(Options::parse_pool(part).map_err(refuse)?);
                }
            }
            Content::List(items) => {
                for item in items.iter() {
                    pools.extend(self.pools_in(item)?);
                }
            }
            Content::Mapping(entries) if entries.iter().any(is_key_of_pool) => {
                pools.push(self.pool(None, value)?)
            }
            Content::Mapping(entries) => {
                for entry in entries.iter() {
                    pools.push(self.pool(Some(&entry.key), &entry.value)?);
                }
            }
        }
        Ok(pools)
    }

    /// `value` has the pool's keys, or is just its size.
    fn pool(&mut self, mut name: Option<&'a str>, value: &'a Value<'a>) -> Result<Pool, Error> {
        let mut size = value.processors();
        let mut preempts = None;
        let mut is_device = None;
        let mut speed = None;
        for attribute @ Attribute { key, line, value } in value.entries() {
            let refuse = |problem: &str| {
                Error::invalid(*line, format!("{} of a pool {problem}", quoted(key)))
            };
            let switch = || value.switch().ok_or_else(|| refuse("must be true or false"));
            let mut is_repeated = false;
            if is_one_of(key, SIZE) {
                let no_count =
                    || refuse(&format!("must be a whole number from 1 to {MAX_PROCESSORS}"));
                is_repeated = size.replace(value.processors().ok_or_else(no_count)?).is_some();
            } else if is_one_of(key, PREEMPTS) {
                is_repeated = preempts.replace(switch()?).is_some();
            } else if same_word(key, "device") && value.switch().is_some() {
                is_repeated = is_device.replace(switch()?).is_some();
            } else if same_word(key, "non-preemptive") {
                is_repeated = preempts.replace(!switch()?).is_some();
            } else if same_word(key, "name") || same_word(key, "id") && name.is_none() {
                name = Some(value.text());
            } else if same_word(key, "speed") && !self.settings.aliases.dismisses(key) {
                let billionths = value.text().parse().ok().and_then(|own: Decimal| own.scaled(9));
                let billionths = billionths.filter(|billionths| SPEEDS.contains(billionths));
                let no_speed =
                    || refuse("must be a factor from 0.001 to 100, with up to 9 decimal places");
                is_repeated = speed
                    .replace(billionths.ok_or_else(|| no_speed().or_ignore(key))? as u64)
                    .is_some();
            } else {
                self.sorter.leave(Owner::File, attribute, Form::Key);
            }
            if is_repeated {
                return Err(refuse("repeats an earlier key"));
            }
        }
        let name = name.map(printable).filter(|name| !name.is_empty());
        let incomplete = || {
            Error::invalid(
                value.line,
                format!("a pool needs a `name`, and 1 to {MAX_PROCESSORS} `processors`"),
            )
        };
        let (name, size) = name.zip(size).ok_or_else(incomplete)?;
        self.draft.machine.speeds.extend(speed.map(|speed| (name.clone(), speed)));
        let pool = Pool::new(name, size);
        let pool = if is_device == Some(true) { pool.on_device() } else { pool };
        Ok(if preempts == Some(false) { pool.non_preemptive() } else { pool })
    }
}
