//! The last round of `relay`, as `proofs/RelayCheck.v` takes it.
//!
//! That round assumed ends that are no earlier than those it found, so its windows hold for these too.

use dagrta_model::{Dag, NodeId, TaskSet, Ticks};

use super::labels::{Label, Visit};
use super::node_ends::{NodeEnds, unbroken};
use super::rivals::Side;
use super::rounds::Rounds;
use super::waits::{Contenders, Waits, window};
use super::without_preemption;
use crate::arithmetic::{ONE, TICK, Time, Work};
use crate::curves::{Curve, best_chains};
use crate::search::Demand;
use crate::witness::{Record, Term, not_repeated};
use crate::{Error, Priority, System};

pub(crate) fn witness(system: &System, order: &[usize], preempts: bool) -> Result<Record, Error> {
    let mut rounds =
        Rounds::new(system, if preempts { system.pools() } else { without_preemption(system) })?;
    let mut last_round: Vec<_> = order.iter().map(|_| None).collect();
    rounds.run(order, Priority::Search, |task, found| last_round[task] = Some(found))?;
    let (mut bounds, mut witnesses, mut priorities) =
        (Vec::new(), Vec::new(), vec![0; order.len()]);
    order.iter().enumerate().for_each(|(priority, &task)| priorities[task] = priority);
    for &task in order {
        let (found, bound) =
            last_round[task].as_ref().zip(rounds.bounds[task]).ok_or_else(not_repeated)?;
        bounds.push(bound);
        witnesses.push(
            Sheet { rounds: &rounds, waits: rounds.waits_of(task), found, priorities: &priorities }
                .term()?,
        );
    }
    let tasks = order.iter().map(|&task| system.set().tasks()[task].clone());
    Ok(Record {
        set: TaskSet::on_pools(tasks.collect(), rounds.pools.clone())?,
        parts: 1,
        bounds,
        witnesses,
    })
}

struct Sheet<'a> {
    rounds: &'a Rounds<'a>,
    waits: Waits<'a>,
    found: &'a NodeEnds,
    /// By task.
    priorities: &'a [usize],
}

impl Sheet<'_> {
    fn dag(&self) -> &Dag {
        self.waits.task.task().dag()
    }

    fn term(&self) -> Result<Term, Error> {
        let NodeEnds { ends, tables, deciding, .. } = self.found;
        let table = |table: usize| {
            let marks = |node: NodeId| {
                let is_tested = deciding[node.index()].0 == table;
                let mark = |label| match is_tested {
                    true => self.mark(&self.stretched(label, node), Some(node)),
                    false => self.mark(label, None),
                };
                Term::list(tables[table].labels_of(node).iter().map(mark))
            };
            Term::ByNode(self.dag().nodes().map(marks).collect())
        };
        let shares = (0..self.rounds.pools.len()).map(|pool| self.share(pool));
        Ok(Term::Apply(
            "Sheet",
            vec![
                Term::ByNode(ends.iter().map(|&end| end.into()).collect()),
                Term::List(shares.collect::<Result<_, _>>()?),
                Term::list((0..tables.len()).map(table)),
                Term::ByNode(deciding.iter().map(|&(table, _)| Term::Index(table)).collect()),
            ],
        ))
    }

    fn share(&self, pool: usize) -> Result<Term, Error> {
        let Some(Contenders { m, own, blocking, .. }) = &self.waits.contenders_by_pool[pool] else {
            return Ok(self.share_without_work(pool));
        };
        let dag = self.dag();
        let covers_of = |nodes: &[NodeId]| {
            let only_these =
                dag.with_wcets(
                    |node| if nodes.contains(&node) { dag.wcet(node) } else { Ticks::ZERO },
                );
            only_these.map_or(Vec::new(), |dag| best_chains(&dag, m.0 as usize))
        };
        let long: Vec<_> =
            own.nodes.iter().copied().filter(|&node| dag.wcet(node).get() > 1).collect();
        // A width above m counts as m, so any chains will do for the rest.
        let mut wide = covers_of(&long).pop().unwrap_or_default();
        let rest: Vec<_> = long
            .into_iter()
            .filter(|node| !wide.iter().any(|chain| chain.contains(node)))
            .collect();
        wide.extend(rest.into_iter().map(|node| vec![node]));

        let runs = || {
            own.nodes.iter().map(|&node| (self.found.ends[node.index()], Time::of(dag.wcet(node))))
        };
        let last = runs().map(|(end, _)| end).max().unwrap_or_default();
        let tail =
            Curve::of_runs(runs().map(|(end, length)| (last - end, length))).capped(Work(0), *m);
        let ages = tail
            .corners()
            .map(|(x, _)| last - x)
            .chain(runs().flat_map(|(end, length)| [end - length, end]));
        Ok(Term::Apply(
            "Share",
            vec![
                Term::list(covers_of(&own.nodes).iter().map(|chains| Term::chains(chains))),
                Term::chains(&wide),
                Term::cuts(own.head.corners().map(|(x, _)| x), TICK),
                Term::cuts(ages.chain([last + self.waits.task.period()]), TICK),
                Term::list(blocking.longest.iter().map(|&(length, _)| length)),
            ],
        ))
    }

    /// The checker wants a bound on the blocking at every pool. Here it is never used.
    fn share_without_work(&self, pool: usize) -> Term {
        let pool = &self.rounds.pools[pool];
        let tasks = self.rounds.system.profiles.iter();
        let longest = tasks.map(|task| task.span()).max().unwrap_or_default();
        let kept = if pool.preempts() { 0 } else { pool.processors().get() };
        let mut parts = vec![Term::List(Vec::new()); 4];
        parts.push(Term::list((0..kept).map(|_| longest)));
        Term::Apply("Share", parts)
    }

    /// The label with a wait that lasts until its node's end, if that passes too. The labels of a
    /// node then share their window, and the checker computes each `W(t)` once.
    fn stretched(&self, label: &Label, node: NodeId) -> Label {
        let end = self.found.ends[node.index()];
        let unbroken = unbroken(&self.waits, &self.rounds.pools, node);
        let mut longer = label.clone();
        if let Some(visit) = longer.visits.iter_mut().find(|visit| visit.nodes > 0) {
            visit.waited = visit.waited + end - (label.base + window(label, unbroken) + unbroken);
        }
        let passes = self
            .waits
            .end(&mut longer, unbroken, end, &mut Demand::default())
            .is_ok_and(|found| found <= end);
        if passes { longer } else { label.clone() }
    }

    /// Only the labels that give a node's end are `tested`.
    fn mark(&self, label: &Label, tested: Option<NodeId>) -> Term {
        let dag = self.dag();
        let is_pipeline = self.waits.task.task().is_pipeline();
        let rivals = |side: Side| {
            let with_work = self
                .waits
                .rivals
                .into_iter()
                .flat_map(|rivals| rivals.members(&label.rivals, side, &[]));
            let without = dag.nodes().filter(|&node| {
                dag.wcet(node) == Ticks::ZERO && (is_pipeline || side == Side::Same)
            });
            Term::NodeBits(with_work.chain(without).collect())
        };
        let pools = label.visits.last().map_or(0, |visit| visit.pool + 1);
        let visits = || {
            (0..pools).map(|pool| {
                label.visit(pool).copied().unwrap_or(Visit { pool, ..Visit::default() })
            })
        };
        let t = tested.map(|node| window(label, unbroken(&self.waits, &self.rounds.pools, node)));
        Term::Apply(
            "Mark",
            vec![
                label.base.into(),
                label.length.into(),
                rivals(Side::Same),
                rivals(Side::Earlier),
                rivals(Side::Later),
                Term::list(visits().map(|visit| Term::Index(visit.nodes as usize))),
                Term::list(visits().map(|visit| Term::Index(visit.cold as usize))),
                t.unwrap_or_default().into(),
                Term::list(
                    t.into_iter().flat_map(|t| visits().map(move |visit| self.trial(&visit, t))),
                ),
            ],
        )
    }

    fn trial(&self, visit: &Visit, t: Time) -> Term {
        let b = visit.waited + TICK;
        let mut level = 0;
        let mut choices = Vec::new();
        if let Some(contenders) =
            self.waits.contenders_by_pool[visit.pool].as_ref().filter(|_| visit.nodes > 0)
        {
            level = contenders
                .blocking
                .by_processor(visit, b)
                .filter(|(_, work)| work.slope == ONE)
                .count() as i64;
            let charges_lower = contenders.of_lower_tasks(visit, t).value
                < contenders.blocking.work(visit, b).value;
            let others =
                contenders.higher.iter().chain(contenders.lower.iter().filter(|_| charges_lower));
            let by_window =
                others.filter(|other| other.interference(t, b).value < other.envelope(t, b).value);
            choices.extend(by_window.map(|other| self.priorities[other.task]));
            if charges_lower {
                choices.push(self.priorities[contenders.own.task]);
            }
        }
        Term::Apply("Trial", vec![b.into(), level.into(), Term::Bits(choices)])
    }
}
