//! Cores that differ: each node's times on its own pool, and on the others that a mapping may choose.

use dagrta_model::{Pool, Ticks};
use dagrta_plumbing::{Argument, listed, message, quoted};

use crate::reading::{ByPool, Draft, Keyed, VariantDraft};
use crate::{Decimal, Error, ErrorKind, Options};

/// A speed of 1, in billionths.
const USUAL_SPEED: u64 = 1_000_000_000;
/// A quotient has this many digits more than the finest time of its task.
const MORE_DIGITS: i32 = 3;

/// By pool, or empty if all are 1.
pub(super) fn speeds(
    drafts: &[Draft],
    pools: &[Pool],
    options: &Options,
) -> Result<Vec<u64>, Error> {
    let mut speeds = vec![None; pools.len()];
    for draft in drafts {
        for (pool, line) in &draft.machine.pools {
            let speed = draft.machine.speeds.get(pool.name()).copied().unwrap_or(USUAL_SPEED);
            let refuse = |problem| Err(Error::invalid(*line, problem).in_file(&draft.path));
            if options.is_pinned && speed != USUAL_SPEED {
                return refuse(message![
                    Argument::Pinned,
                    " cannot apply to pools that have a `speed`"
                ]);
            }
            let position = pools.iter().position(|other| other.name() == pool.name());
            if position.is_some_and(|position| *speeds[position].get_or_insert(speed) != speed) {
                return refuse(format!("the pool {} has two speeds", quoted(pool.name())).into());
            }
        }
    }
    let speeds: Vec<_> = speeds.into_iter().map(|speed| speed.unwrap_or(USUAL_SPEED)).collect();
    Ok(if speeds.iter().all(|&speed| speed == USUAL_SPEED) { Vec::new() } else { speeds })
}

/// What work of this length at speed 1 takes on a pool, rounded up.
pub(super) fn at_speed(time: Ticks, speeds: &[u64], pool: usize) -> Ticks {
    let Some(&speed) = speeds.get(pool) else { return time };
    let ticks = (u128::from(time.get()) * u128::from(USUAL_SPEED)).div_ceil(speed.into());
    Ticks::new(ticks.try_into().unwrap_or(u64::MAX))
}

impl Draft {
    /// `stated` has the pool that each node names, or is empty.
    pub(super) fn settle_choices(
        &mut self,
        stated: &[Option<usize>],
        pools: &[Pool],
        speeds: &[u64],
    ) -> Result<(), Error> {
        self.timing.speeds = speeds.to_vec();
        self.timing.pools = stated.iter().map(|pool| pool.unwrap_or(0)).collect();
        let has_holds = self.sections.iter().any(|section| !section.holds_by_pool.is_empty());
        if pools.len() <= 1 && speeds.is_empty() && self.wcets_by_pool.is_empty() && !has_holds {
            return Ok(());
        }
        let cpus: Vec<_> = (0..pools.len()).filter(|&pool| !pools[pool].is_device()).collect();
        let digit = (self.notation.finest_digit.unwrap_or(0) - MORE_DIGITS).max(-9);
        let mut all_listed = std::mem::take(&mut self.wcets_by_pool).into_iter().peekable();
        let incoming = self.incoming_communication();
        let mut requests = vec![Vec::new(); self.ids.len()];
        self.sections.iter().enumerate().for_each(|(at, own)| requests[own.node].push(at));
        for (node, requests) in requests.iter().enumerate() {
            let listed = all_listed.next_if(|times| times.node == Some(node));
            let listed = listed.map(|times| self.by_position(&times, pools)).transpose()?;
            let pin = stated.get(node).copied().flatten();
            let allowed = match (pin, &listed) {
                (Some(pin), _) => vec![pin],
                (None, Some(listed)) => listed.iter().map(|&(pool, _)| pool).collect(),
                (None, None) if cpus.is_empty() => vec![0],
                (None, None) => cpus.clone(),
            };
            let home = if pin.is_none() && listed.is_none() { 0 } else { allowed[0] };
            let communication = incoming.get(&node).copied().unwrap_or_default();
            let on = Place { draft: self, node, pools, digit, communication };
            let own = on.variant(home, listed.as_deref(), requests)?;
            let is_alike = listed.is_none()
                && speeds.is_empty()
                && requests.iter().all(|&at| self.sections[at].holds_by_pool.is_empty());
            let variants = allowed.iter().filter(|_| !is_alike);
            let variants = variants.map(|&pool| on.variant(pool, listed.as_deref(), requests));
            let variants: Vec<_> = variants.collect::<Result<_, _>>()?;
            variants.iter().chain([&own]).for_each(|variant| self.note_digits(variant));
            if allowed != [home] && !own.wcet.is_zero() {
                self.timing.choices.insert(node, variants);
            }
            self.timing.pools.resize(self.ids.len(), 0);
            (self.timing.pools[node], self.wcets[node]) = (home, own.wcet);
            requests.iter().zip(own.holds).for_each(|(&at, hold)| self.sections[at].hold = hold);
        }
        Ok(())
    }

    fn by_position(
        &self,
        times: &Keyed<ByPool>,
        pools: &[Pool],
    ) -> Result<Vec<(usize, Decimal)>, Error> {
        let Keyed { key, line, value, .. } = times;
        let mut listed_times: Vec<(usize, Decimal)> = Vec::new();
        for (name, time) in value {
            let Some(pool) = position_of(name, pools) else {
                let names =
                    pools.iter().filter(|pool| pool.is_named()).map(|pool| quoted(pool.name()));
                let known =
                    Some(listed(names)).filter(|names| !names.is_empty()).unwrap_or("none".into());
                let problem = format!(
                    "{} holds several times, and {} is neither the `max` nor a pool (the set has {known}); if they are those of nodes, pass ",
                    quoted(key),
                    quoted(name)
                );
                return Err(Error::invalid(
                    *line,
                    message![problem, Argument::Key.with(format!("{key}=nodes"))],
                ));
            };
            let problem = if listed_times.iter().any(|&(other, _)| other == pool) {
                "names a pool twice"
            } else if time.is_zero() != value[0].1.is_zero() {
                "is 0 on only some pools; leave out those that the node may not use"
            } else {
                listed_times.push((pool, *time));
                continue;
            };
            return Err(Error::invalid(*line, format!("{} {problem}", quoted(key))));
        }
        Ok(listed_times)
    }

    /// The default tick makes quotients whole too.
    fn note_digits(&mut self, VariantDraft { wcet, holds, .. }: &VariantDraft) {
        let times = holds.iter().flatten().chain([wcet]).filter(|time| !time.is_zero());
        let digits =
            times.map(|time| time.finest_digit()).take_while(|_| !self.timing.speeds.is_empty());
        self.notation.finest_digit = digits.chain(self.notation.finest_digit).min();
    }
}

fn position_of(name: &str, pools: &[Pool]) -> Option<usize> {
    let exact = pools.iter().position(|pool| pool.is_named() && pool.name() == name);
    exact
        .or(pools.iter().position(|pool| pool.is_named() && pool.name().eq_ignore_ascii_case(name)))
}

/// One node, whose times are still as its file has them.
struct Place<'a> {
    draft: &'a Draft,
    node: usize,
    pools: &'a [Pool],
    digit: i32,
    communication: Decimal,
}

impl Place<'_> {
    /// `requests` are positions among the draft's.
    fn variant(
        &self,
        pool: usize,
        listed: Option<&[(usize, Decimal)]>,
        requests: &[usize],
    ) -> Result<VariantDraft, Error> {
        let Self { draft, node, communication, .. } = *self;
        let refuse = |problem: &str| {
            let pool = self.pools.get(pool).map_or(Pool::DEFAULT_NAME, Pool::name);
            let problem =
                format!("node {} {problem} on the pool {}", quoted(&draft.ids[node]), quoted(pool));
            Error::new(ErrorKind::Invalid, problem)
        };
        let at_speed = |time: Decimal| match draft.timing.speeds.get(pool) {
            None | Some(&USUAL_SPEED) => Ok(time),
            Some(&speed) => time.over(speed, self.digit).ok_or_else(|| refuse("takes too long")),
        };
        let wcet = match listed {
            Some(listed) => {
                let own = listed.iter().find(|&&(other, _)| other == pool);
                own.ok_or_else(|| refuse("has no WCET"))?.1
            }
            None => at_speed(draft.wcets[node].less(communication))?,
        };
        let wcet = wcet.plus(communication);
        let hold = |&at: &usize| {
            let section = &draft.sections[at];
            let mut listed = section.holds_by_pool.iter();
            let hold = match listed.find(|(name, _)| position_of(name, self.pools) == Some(pool)) {
                Some(&(_, hold)) => Some(hold),
                None if section.holds_by_pool.is_empty() => {
                    section.hold.map(at_speed).transpose()?
                }
                None => return Err(refuse("has no `hold`")),
            };
            match hold > Some(wcet) && self.pools.len() > 1 {
                true => Err(refuse("holds a lock for longer than it runs")),
                false => Ok(hold),
            }
        };
        Ok(VariantDraft { pool, wcet, holds: requests.iter().map(hold).collect::<Result<_, _>>()? })
    }
}
