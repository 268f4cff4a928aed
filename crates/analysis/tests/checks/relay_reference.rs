//! `relay` as `docs/appendix/proof-of-relay.md` states it: path by path, tick by tick and slot by slot.

use std::collections::{BTreeMap, BTreeSet};

use dagrta_model::{Dag, NodeId, Pool, Section, Task, TaskSet, Ticks};

/// A mistake that the checks must catch.
#[derive(Clone, Copy, PartialEq)]
pub enum Flaw {
    None,
    WarmFirstNode,
    NoOtherJobs,
    TiesInInputOrder,
    NoInheritedWork,
    NoHoldsFromAbove,
    NoSpinning,
}

const FAILED: i64 = 1_000_000;

/// The bounds in the order of the set, as far as there are any.
pub fn bounds(set: &TaskSet, flaw: Flaw) -> Vec<u64> {
    node_bounds(set, flaw).iter().map(|ends| *ends.iter().max().unwrap() as u64).collect()
}

/// Likewise, by node.
pub fn node_bounds(set: &TaskSet, flaw: Flaw) -> Vec<Vec<i64>> {
    let is_mutual = !set.pools().iter().all(Pool::preempts)
        || set.tasks().iter().any(|task| task.is_pipeline() || task.shares())
        || set.first_tie().is_some();
    let mut ends: Vec<Vec<i64>> =
        set.tasks().iter().map(|task| vec![0; task.dag().node_count()]).collect();
    loop {
        let before = ends.clone();
        for task in 0..ends.len() {
            let found = Round::new(set, &ends, task, flaw).ends();
            if found.contains(&FAILED) {
                return if is_mutual { Vec::new() } else { ends[..task].to_vec() };
            }
            ends[task] = found;
        }
        if !is_mutual || ends == before {
            return ends;
        }
    }
}

fn holds(dag: &Dag, node: NodeId, is_counted: impl Fn(&str) -> bool) -> i64 {
    dag.sections_of(node)
        .iter()
        .filter(|section| is_counted(&section.lock))
        .map(|section| section.hold.get() as i64)
        .sum()
}

/// The task with only a part of each WCET, unless that leaves no work.
fn part_of(task: &Task, part: impl Fn(NodeId) -> i64) -> Option<Task> {
    Some(task.with_dag(task.dag().with_wcets(|node| Ticks::new(part(node) as u64)).ok()?))
}

fn wcet(dag: &Dag, node: NodeId) -> i64 {
    dag.wcet(node).get() as i64
}

fn paths_to(dag: &Dag, node: NodeId) -> Vec<Vec<NodeId>> {
    let mut paths: Vec<_> =
        dag.predecessors(node).iter().flat_map(|&before| paths_to(dag, before)).collect();
    if paths.is_empty() {
        paths.push(Vec::new());
    }
    paths.iter_mut().for_each(|path| path.push(node));
    paths
}

fn is_up_to(dag: &Dag, first: NodeId, last: NodeId) -> bool {
    first == last || dag.predecessors(last).iter().any(|&before| is_up_to(dag, first, before))
}

/// The least work of `nodes` that 0, 1, … paths leave out, until that is none.
pub fn uncovered(dag: &Dag, nodes: &[NodeId]) -> Vec<i64> {
    let paths: Vec<_> = dag.nodes().flat_map(|node| paths_to(dag, node)).collect();
    let (mut rests, mut least) = (vec![nodes.to_vec()], Vec::new());
    while least.last() != Some(&0) {
        least.push(
            rests.iter().map(|rest| rest.iter().map(|&node| wcet(dag, node)).sum()).min().unwrap(),
        );
        let without = |rest: &[NodeId], path: &[NodeId]| {
            rest.iter().copied().filter(|node| !path.contains(node)).collect()
        };
        rests =
            rests.iter().flat_map(|rest| paths.iter().map(|path| without(rest, path))).collect();
        rests.sort();
        rests.dedup();
    }
    least
}

/// A task's work on one pool.
struct Share<'a> {
    task: Task,
    ends: &'a [i64],
    m: i64,
    period: i64,
    nodes: Vec<NodeId>,
    uncovered: Vec<i64>,
    width: usize,
    last: i64,
}

impl<'a> Share<'a> {
    fn new(set: &TaskSet, task: &Task, ends: &'a [i64], pool: usize) -> Self {
        let dag = task.dag();
        let longer = |time| -> Vec<_> {
            dag.nodes().filter(|&node| dag.pool(node) == pool && wcet(dag, node) > time).collect()
        };
        Self {
            task: task.clone(),
            ends,
            m: set.pools()[pool].processors().get().into(),
            period: task.period().get() as i64,
            nodes: longer(0),
            uncovered: uncovered(dag, &longer(0)),
            width: if task.is_pipeline() {
                FAILED as usize
            } else {
                uncovered(dag, &longer(1)).len() - 1
            },
            last: longer(0).iter().map(|node| ends[node.index()]).max().unwrap_or(0),
        }
    }

    fn envelope(&self, x: i64, jobs: i64) -> i64 {
        (0..).zip(&self.uncovered).map(|(k, rest)| k * x + jobs * rest).min().unwrap()
    }

    fn head(&self, y: i64) -> i64 {
        self.envelope(y, 1).min(self.m * y)
    }

    fn left(&self, y: i64) -> i64 {
        let of_node =
            |&node: &NodeId| (self.ends[node.index()] - y).clamp(0, wcet(self.task.dag(), node));
        (self.m * (self.last - y)).min(self.nodes.iter().map(of_node).sum())
    }

    fn fresh(&self, x: i64) -> i64 {
        (1..=x).rev().step_by(self.period as usize).map(|y| self.head(y)).sum()
    }

    fn carried(&self, y: i64, t: i64) -> i64 {
        (y..self.last)
            .step_by(self.period as usize)
            .map(|age| self.left(age).min(self.head(t)))
            .sum()
    }

    fn interference(&self, t: i64, b: i64) -> i64 {
        let workload =
            (1..=self.period).map(|y| self.carried(y, t) + self.fresh(t + y - self.period));
        let jobs = (t + self.last - 1 + self.period - 1).div_euclid(self.period).max(0);
        let envelope = if self.task.is_pipeline() {
            jobs * self.envelope(b, 1)
        } else {
            self.envelope(b, jobs)
        };
        workload.max().unwrap().min(envelope)
    }

    fn copies(&self, node: NodeId, x: i64) -> i64 {
        (1..=x - self.period)
            .rev()
            .step_by(self.period as usize)
            .map(|y| y.min(wcet(self.task.dag(), node)))
            .sum()
    }

    fn blockers(&self, x: i64) -> i64 {
        self.nodes.iter().filter(|&&node| wcet(self.task.dag(), node) > x).count().min(self.width)
            as i64
    }
}

/// One task, with the ends that are assumed for all.
struct Round<'a> {
    pools: &'a [Pool],
    set: &'a TaskSet,
    all_ends: &'a [Vec<i64>],
    tasks: &'a [Task],
    position: usize,
    task: &'a Task,
    dag: &'a Dag,
    assumed: &'a [i64],
    /// By pool and task.
    shares: Vec<Vec<Share<'a>>>,
    flaw: Flaw,
    /// The number of tasks that are no lower than this one.
    no_lower: usize,
    /// By pool.
    raised: Vec<Vec<Share<'a>>>,
    /// By lock: the holds of each task that has any, with its position.
    holds: BTreeMap<&'a str, Vec<(usize, Share<'a>)>>,
}
impl<'a> Round<'a> {
    fn new(set: &'a TaskSet, ends: &'a [Vec<i64>], position: usize, flaw: Flaw) -> Self {
        let of_pool = |pool| {
            set.tasks()
                .iter()
                .zip(ends)
                .map(|(task, ends)| Share::new(set, task, ends, pool))
                .collect()
        };
        let (task, shares) =
            (&set.tasks()[position], (0..set.pools().len()).map(of_pool).collect());
        let tied = set.tasks()[position + 1..].iter().take_while(|other| {
            other.priority().is_some()
                && other.priority() == task.priority()
                && flaw != Flaw::TiesInInputOrder
        });
        let no_lower = position + 1 + tied.count();
        let is_wanted = |lock: &str| {
            flaw != Flaw::NoInheritedWork
                && set.tasks()[..no_lower]
                    .iter()
                    .flat_map(|user| user.dag().sections())
                    .any(|section| *section.lock == *lock)
        };
        let raised_on = |pool: usize| {
            let raised = |other: usize| {
                let dag = set.tasks()[other].dag();
                let part = part_of(&set.tasks()[other], |node| {
                    if dag.is_preemptive(node) {
                        holds(dag, node, is_wanted)
                    } else {
                        wcet(dag, node)
                    }
                })?;
                set.pools()[pool].preempts().then(|| Share::new(set, &part, &ends[other], pool))
            };
            (no_lower..ends.len()).filter_map(raised).collect()
        };
        let of_lock = |section: &'a Section| {
            let of_task = |(other, user): (usize, &Task)| {
                let part =
                    part_of(user, |node| holds(user.dag(), node, |lock| *lock == *section.lock))?;
                Some((other, Share::new(set, &part, &ends[other], task.dag().pool(section.node))))
            };
            (&*section.lock, set.tasks().iter().enumerate().filter_map(of_task).collect())
        };
        Self {
            no_lower,
            raised: (0..set.pools().len()).map(raised_on).collect(),
            holds: task.dag().sections().iter().map(of_lock).collect(),
            set,
            all_ends: ends,
            tasks: set.tasks(),
            pools: set.pools(),
            position,
            task,
            dag: task.dag(),
            assumed: &ends[position],
            shares,
            flaw,
        }
    }

    fn ends(&self) -> Vec<i64> {
        let mut ends = vec![0; self.dag.node_count()];
        let jitter = self.task.jitter().get() as i64;
        for &node in self.dag.topological_order() {
            let (mut whole, mut by_leg) = (0, 0);
            for path in paths_to(self.dag, node) {
                whole = whole.max(self.latest(jitter, &path));
                by_leg = by_leg.max(
                    match (1..path.len()).rfind(|&at| !self.is_one_leg(path[at - 1], path[at])) {
                        Some(at) => self.latest(
                            ends[path[at - 1].index()] + self.delay(path[at - 1], path[at]),
                            &path[at..],
                        ),
                        None => self.latest(jitter, &path),
                    },
                );
            }
            ends[node.index()] = whole.min(by_leg);
        }
        ends
    }

    fn delay(&self, from: NodeId, to: NodeId) -> i64 {
        self.dag.delay(from, to).get() as i64
    }

    fn is_one_leg(&self, from: NodeId, to: NodeId) -> bool {
        self.dag.pool(from) == self.dag.pool(to) && self.delay(from, to) == 0
    }

    /// Also from each node that may have waited for the job before.
    fn latest(&self, base: i64, path: &[NodeId]) -> i64 {
        let behind = |at: usize| self.assumed[path[at].index()] - self.task.period().get() as i64;
        let late = (0..path.len()).filter(|&at| self.task.is_pipeline() && behind(at) > 0);
        late.map(|at| self.end(behind(at), &path[at..])).fold(self.end(base, path), i64::max)
    }

    fn end(&self, base: i64, path: &[NodeId]) -> i64 {
        let (task, last) = (self.task, path[path.len() - 1]);
        let limit =
            if task.is_pipeline() { task.deadline() } else { task.deadline().min(task.period()) };
        let z = if self.pools[self.dag.pool(last)].preempts() && self.dag.is_preemptive(last) {
            0
        } else {
            (wcet(self.dag, last) - 1).max(0)
        };
        let delays: i64 = path.windows(2).map(|edge| self.delay(edge[0], edge[1])).sum();
        let length = path.iter().map(|&node| wcet(self.dag, node)).sum::<i64>() + delays - z
            + task.blocking_of_job().get() as i64;
        let fits = |&t: &i64| {
            length
                + self.wait_for_locks(path, t)
                + (0..self.pools.len()).map(|pool| self.wait(base, path, pool, t)).sum::<i64>()
                <= t
        };
        (length..=limit.get() as i64 - base - z).find(fits).map_or(FAILED, |t| base + t + z)
    }

    /// `Σ K_λ(t)`.
    fn wait_for_locks(&self, path: &[NodeId], t: i64) -> i64 {
        let dag = self.dag;
        let of_lock = |(&lock, users): (&&str, &Vec<(usize, Share)>)| {
            let requests = path
                .iter()
                .flat_map(|&node| dag.sections_of(node))
                .filter(|section| *section.lock == *lock);
            let askers: Vec<_> = requests.map(|section| section.node).collect();
            let of = |counts: &dyn Fn(usize) -> bool| {
                users
                    .iter()
                    .filter(|(user, _)| counts(*user))
                    .map(|(_, share)| share.interference(t, t))
                    .sum::<i64>()
            };
            let is_rival = |&other: &NodeId| {
                askers
                    .iter()
                    .any(|&node| !is_up_to(dag, node, other) && !is_up_to(dag, other, node))
            };
            let own = if self.task.is_pipeline() {
                of(&|user| user == self.position)
            } else {
                dag.nodes().filter(is_rival).map(|node| holds(dag, node, |name| name == lock)).sum()
            };
            let above = of(&|user| {
                user < self.no_lower && user != self.position && self.flaw != Flaw::NoHoldsFromAbove
            });
            let of_lower = self.tasks[self.no_lower..]
                .iter()
                .flat_map(|other| other.dag().sections())
                .filter(|section| *section.lock == *lock);
            let longest = of_lower.map(|section| section.hold.get() as i64).max().unwrap_or(0);
            if askers.is_empty() {
                0
            } else {
                own + above + (askers.len() as i64 * longest).min(of(&|user| user >= self.no_lower))
            }
        };
        self.holds.iter().map(of_lock).sum()
    }

    /// `w_p(t)`, or else something too long for `t`.
    fn wait(&self, base: i64, path: &[NodeId], pool: usize, t: i64) -> i64 {
        let (dag, shares) = (self.dag, &self.shares[pool]);
        let own = &shares[self.position];
        let here: Vec<_> = path.iter().copied().filter(|node| own.nodes.contains(node)).collect();
        let (Some(&first), Some(&last)) = (here.first(), here.last()) else { return 0 };
        let is_rival = |&&other: &&NodeId| {
            here.iter().any(|&node| !is_up_to(dag, node, other) && !is_up_to(dag, other, node))
        };
        let mut work: i64 = own.nodes.iter().filter(is_rival).map(|&node| wcet(dag, node)).sum();
        if self.task.is_pipeline() && self.flaw != Flaw::NoOtherJobs {
            let earlier = own.nodes.iter().filter(|&&node| !is_up_to(dag, node, first));
            work += own
                .carried(own.period, t)
                .min(earlier.map(|&node| own.copies(node, self.assumed[node.index()])).sum());
            let later = own.nodes.iter().filter(|&&node| !is_up_to(dag, last, node));
            work += own
                .fresh(base + t - own.period)
                .min(later.map(|&node| own.copies(node, base + t)).sum());
        }
        let slots = self.slots(path, pool);
        let is_ruled_out = |&b: &i64| {
            let work = if self.task.is_pipeline() {
                work.min((own.nodes.len() as i64 - 1) * b)
            } else {
                work
            };
            let of =
                |shares: &[Share]| shares.iter().map(|share| share.interference(t, b)).sum::<i64>();
            let by_slots = if self.task.blocking().get() > 0 && !self.pools[pool].preempts() {
                FAILED
            } else {
                slots.iter().take(b as usize).sum()
            };
            let blocking = by_slots.min(of(&shares[self.no_lower..]));
            work + of(&shares[..self.position])
                + of(&shares[self.position + 1..self.no_lower])
                + of(&self.raised[pool])
                + self.spinning(pool, t, b)
                + blocking
                < own.m * b
        };
        (1..=t + 1).find(is_ruled_out).map_or(FAILED, |b| b - 1)
    }

    /// The work of waiters that spin beside the holders of wanted locks.
    fn spinning(&self, pool: usize, t: i64, b: i64) -> i64 {
        let sections =
            |task: &'a Task| task.dag().sections().iter().map(move |section| (task, section));
        let wanted: BTreeSet<&str> = self.tasks[..self.no_lower]
            .iter()
            .flat_map(sections)
            .filter(|(task, section)| task.dag().pool(section.node) == pool)
            .map(|(_, section)| &*section.lock)
            .collect();
        let of_lock = |lock: &str| {
            let askers: Vec<_> = self
                .tasks
                .iter()
                .flat_map(sections)
                .filter(|(_, section)| *section.lock == *lock)
                .collect();
            let are_rivals = |(task, a): &(&Task, &Section), (other, b): &(&Task, &Section)| {
                let is_ordered =
                    || is_up_to(task.dag(), a.node, b.node) || is_up_to(task.dag(), b.node, a.node);
                !std::ptr::eq(*task, *other)
                    || a.node != b.node && (task.is_pipeline() || !is_ordered())
            };
            if !askers.iter().any(|a| askers.iter().any(|b| are_rivals(a, b))) {
                return 0;
            }
            let of_user = |(user, task): (usize, &Task)| {
                let held = |node| holds(task.dag(), node, |name| name == lock);
                if user == self.position && !task.is_pipeline() {
                    return task.dag().nodes().map(held).sum();
                }
                part_of(task, held).map_or(0, |part| {
                    Share::new(self.set, &part, &self.all_ends[user], pool).interference(t, b)
                })
            };
            b.min(self.tasks.iter().enumerate().map(of_user).sum())
        };
        // The other flaws are held against worst cases in which every waiter sleeps.
        let can_spin = self.pools[pool].processors().get() > 1 && self.flaw == Flaw::None;
        if can_spin { wanted.into_iter().map(of_lock).sum() } else { 0 }
    }

    /// Largest first.
    fn slots(&self, path: &[NodeId], pool: usize) -> Vec<i64> {
        let (own, lower) = (&self.shares[pool][self.position], &self.shares[pool][self.no_lower..]);
        let mut slots = Vec::new();
        for at in (0..path.len())
            .filter(|&at| own.nodes.contains(&path[at]) && !self.pools[pool].preempts())
        {
            let is_warm = match at.checked_sub(1) {
                Some(before) => {
                    self.is_one_leg(path[before], path[at]) && wcet(self.dag, path[before]) > 0
                }
                None => self.flaw == Flaw::WarmFirstNode,
            };
            let blockers = (1..).map(|x| lower.iter().map(|share| share.blockers(x)).sum::<i64>());
            slots.extend(
                blockers
                    .take_while(|&count| count > 0)
                    .map(|count| count.min(own.m - i64::from(is_warm))),
            );
        }
        slots.sort_by_key(|&slot| -slot);
        slots
    }
}
