//! Every way in which one instant can hand out processors and locks, where tasks tie or share locks.

use dagrta_model::Section;

use super::task_states::{Claims, Dispatched, Locking, Phase, Place};
use crate::Error;
use crate::exact::limits::{MAX_JOB_STATES, Numbered, within};
use crate::setup::Setup;

/// Its level and its rank. Smaller runs first.
type Priority = (usize, u32);

/// A ready node that could lose its processor.
struct Contender<'a> {
    task: usize,
    place: Place,
    pool: usize,
    priority: Priority,
    sections: &'a [Section],
}

/// For each way, and each task, what becomes of its ready nodes. `claims` are by task and pool.
pub(super) fn all(setup: &Setup, claims: &[&[Claims]]) -> Result<Vec<Vec<Vec<Dispatched>>>, Error> {
    let mut instant = Instant {
        contenders: Vec::new(),
        free: (0..setup.pools.len()).map(|pool| setup.size(pool)).collect(),
    };
    let mut first = Vec::new();
    let mut kept = vec![Vec::new(); claims.len()];
    for (task, by_pool) in claims.iter().enumerate() {
        for (pool, claims) in by_pool.iter().enumerate() {
            instant.free[pool] -= claims.kept.len();
            kept[task].extend(claims.kept.iter().map(|&place| Dispatched {
                place,
                locking: Locking::default(),
                runs: true,
            }));
            first.extend(&claims.lockings);
            instant.contenders.extend(claims.others.iter().map(|&place| Contender {
                task,
                place,
                pool,
                priority: (setup.levels[task], setup.node_rank(task, place.1)),
                sections: setup.tasks[task].dag().sections_of(place.1),
            }));
        }
    }

    // A node that gets a processor may ask for a lock, after which all are handed out anew.
    let mut ways = Vec::new();
    let mut standings: Numbered<Vec<Locking>> = [first].into_iter().collect();
    let mut next = 0;
    while let Some(lockings) = standings.get_index(next).cloned() {
        next += 1;
        if let Some(granted) = instant.grants(&lockings) {
            standings.extend(granted);
            continue;
        }
        for runs in instant.choices(&lockings)? {
            let mut way = kept.clone();
            for (position, contender) in instant.contenders.iter().enumerate() {
                let locking = lockings[position];
                way[contender.task].push(Dispatched {
                    place: contender.place,
                    locking,
                    runs: runs[position],
                });
                let may_ask = |&section: &u8| {
                    runs[position]
                        && locking.phase == Phase::Free
                        && locking.asked >> section & 1 == 0
                };
                for section in (0..contender.sections.len() as u8).filter(may_ask) {
                    let mut asking = lockings.clone();
                    asking[position] = Locking {
                        asked: locking.asked | 1 << section,
                        phase: Phase::Waiting(section),
                    };
                    standings.insert(asking);
                }
            }
            ways.push(way);
        }
        within(ways.len(), MAX_JOB_STATES / 16, "ways to hand out processors at one instant")?;
    }
    Ok(ways)
}

struct Instant<'a> {
    contenders: Vec<Contender<'a>>,
    /// By pool.
    free: Vec<usize>,
}

impl Instant<'_> {
    fn lock_of(&self, position: usize, section: u8) -> &str {
        &self.contenders[position].sections[usize::from(section)].lock
    }

    /// The positions of the nodes that wait for a lock, each with its request.
    fn waiters(&self, lockings: &[Locking], lock: &str) -> impl Iterator<Item = (usize, u8)> {
        let waits = move |(position, locking): (usize, &Locking)| match locking.phase {
            Phase::Waiting(section) if self.lock_of(position, section) == lock => {
                Some((position, section))
            }
            _ => None,
        };
        lockings.iter().enumerate().filter_map(waits)
    }

    /// If some lock is free and has waiters: each way to give it to one of the highest.
    fn grants(&self, lockings: &[Locking]) -> Option<Vec<Vec<Locking>>> {
        let is_held = |lock| {
            lockings.iter().enumerate().any(|(position, locking)| matches!(locking.phase, Phase::Holding(section, _) if self.lock_of(position, section) == lock))
        };
        let lock =
            lockings.iter().enumerate().find_map(|(position, locking)| match locking.phase {
                Phase::Waiting(section) => {
                    Some(self.lock_of(position, section)).filter(|&lock| !is_held(lock))
                }
                _ => None,
            })?;
        let highest = self
            .waiters(lockings, lock)
            .map(|(position, _)| self.contenders[position].priority)
            .min()?;
        let granted = |(position, section): (usize, u8)| {
            let mut lockings = lockings.to_vec();
            // The limits of the search keep a WCET far below 2³².
            lockings[position].phase = Phase::Holding(
                section,
                self.contenders[position].sections[usize::from(section)].hold.get() as u32,
            );
            lockings
        };
        Some(
            self.waiters(lockings, lock)
                .filter(|&(position, _)| self.contenders[position].priority == highest)
                .map(granted)
                .collect(),
        )
    }

    /// With what it inherits, or `None` while it sleeps.
    fn priority(&self, lockings: &[Locking], position: usize) -> Option<Priority> {
        let own = self.contenders[position].priority;
        match lockings[position].phase {
            Phase::Free => Some(own),
            Phase::Waiting(_) => None,
            Phase::Holding(section, _) => Some(
                self.waiters(lockings, self.lock_of(position, section))
                    .map(|(waiter, _)| self.contenders[waiter].priority)
                    .fold(own, Priority::min),
            ),
        }
    }

    /// Each choice of the contenders that run. The top waiter of a lock may spin while the holder runs, and so keep a processor.
    fn choices(&self, lockings: &[Locking]) -> Result<Numbered<Vec<bool>>, Error> {
        let top_waiter = |(holder, locking): (usize, &Locking)| {
            let Phase::Holding(section, _) = locking.phase else { return None };
            let waiters = self.waiters(lockings, self.lock_of(holder, section));
            Some((
                holder,
                waiters
                    .map(|(waiter, _)| waiter)
                    .min_by_key(|&waiter| self.contenders[waiter].priority)?,
            ))
        };
        let contested: Vec<_> = lockings.iter().enumerate().filter_map(top_waiter).collect();
        within(contested.len(), 8, "locks that are waited for at one instant")?;
        let mut all = Numbered::default();
        for subset in 0..1_u32 << contested.len() {
            let spins = || {
                contested
                    .iter()
                    .enumerate()
                    .filter(move |(at, _)| subset >> at & 1 == 1)
                    .map(|(_, &spin)| spin)
            };
            for mut runs in self
                .choices_beside(lockings, &spins().map(|(_, waiter)| waiter).collect::<Vec<_>>())?
            {
                if spins().all(|(holder, waiter)| runs[holder] || !runs[waiter]) {
                    spins().for_each(|(_, waiter)| runs[waiter] = false);
                    all.insert(runs);
                }
            }
        }
        Ok(all)
    }

    /// The same, where these waiters ask for processors too.
    fn choices_beside(
        &self,
        lockings: &[Locking],
        spinning: &[usize],
    ) -> Result<Numbered<Vec<bool>>, Error> {
        let priority = |position| {
            self.priority(lockings, position)
                .or(spinning.contains(&position).then(|| self.contenders[position].priority))
        };
        let mut choices: Numbered<_> = [vec![false; lockings.len()]].into_iter().collect();
        for (pool, &free) in self.free.iter().enumerate() {
            let on_pool =
                (0..lockings.len()).filter(|&position| self.contenders[position].pool == pool);
            let mut awake: Vec<_> =
                on_pool.filter_map(|position| Some((priority(position)?, position))).collect();
            awake.sort_unstable();
            for &(priority, _) in awake.iter().take(free) {
                let mut longer = Numbered::default();
                for runs in &choices {
                    for &(_, position) in awake
                        .iter()
                        .filter(|&&(other, position)| other == priority && !runs[position])
                    {
                        let mut runs = runs.clone();
                        runs[position] = true;
                        longer.insert(runs);
                    }
                }
                within(
                    longer.len(),
                    MAX_JOB_STATES / 16,
                    "ways to hand out processors at one instant",
                )?;
                choices = longer;
            }
        }
        Ok(choices)
    }
}
