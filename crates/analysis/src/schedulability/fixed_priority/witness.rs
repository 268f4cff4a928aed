//! The witness of `chain`, `calm` and `ranked`, as `proofs/Check.v` takes it.

use dagrta_model::NodeId;

use super::calm::{self, CalmRate, HigherTask, PassingWindow};
use super::chain::Delayed;
use super::ranked;
use crate::arithmetic::{TICK, Time, Work};
use crate::curves::{Curve, best_chains};
use crate::ranks::Path;
use crate::witness::{Checker, Record, Size, Term, not_repeated};
use crate::workload::{Higher, TermOf, Terms};
use crate::{Error, Profile, System};

/// As in the checker: utilizations are counted in this many parts.
const GRAIN: i128 = 1 << 32;

/// The set must be plain, and in priority order.
pub(crate) fn witness(system: &System, checker: Checker) -> Result<Record, Error> {
    let mut higher = Vec::new();
    let mut records = Vec::new();
    let size = &Size::default();
    for task in &system.profiles {
        let terms = Terms::new(TermOf::Calm, &higher);
        let mut passed = Vec::new();
        let record = &mut |delayed, end: PassingWindow| {
            passed.extend(size.admits(end.window, "(Window  None)".len()).then_some((delayed, end)))
        };
        let settled = match checker {
            Checker::Chain => calm::bound_by_chain(task, &terms, record),
            Checker::Calm => calm::bound_task(task, &terms, record),
            _ => ranked::bound_task(task, &terms, record),
        };
        size.check()?;
        higher.push(settled?.ok_or_else(not_repeated)?);
        records.push(passed);
    }
    let rates = |records: &[Vec<(Delayed, PassingWindow)>]| {
        let mut rates: Vec<_> = records.iter().flatten().filter_map(|(_, end)| end.rate).collect();
        rates.sort_by_key(|rate| rate.eighths);
        rates.dedup();
        rates
    };
    let entry = |position: usize| {
        let entry = Entry {
            task: &system.profiles[position],
            own: &higher[position],
            higher: &higher[..position],
            passed: &records[position],
            size,
        };
        // Only the tasks below look at its curves.
        entry.term(
            checker == Checker::Ranked,
            (position + 1 < higher.len()).then(|| rates(&records[position + 1..])),
        )
    };
    Ok(Record {
        set: system.set().clone(),
        parts: rates(&records).first().map_or(1, |rate| rate.parts()),
        bounds: higher.iter().map(|task| task.bounded().response_time()).collect(),
        witnesses: (0..higher.len()).map(entry).collect::<Result<_, _>>()?,
    })
}

struct Entry<'a> {
    task: &'a Profile<'a>,
    own: &'a HigherTask<'a>,
    higher: &'a [HigherTask<'a>],
    /// Each has a window of the witness, at the same position.
    passed: &'a [(Delayed, PassingWindow)],
    size: &'a Size,
}

impl Entry<'_> {
    fn bound(&self) -> Time {
        self.own.bounded().response
    }

    fn term(&self, is_ranked: bool, rates_below: Option<Vec<CalmRate>>) -> Result<Term, Error> {
        let task = self.task;
        let dag = self.task.task().dag();
        let covers = best_chains(dag, task.m().0 as usize);
        let jobs = self.jobs()?;
        let any_order = if is_ranked {
            self.passed.first().filter(|_| !jobs.is_empty()).map(|(_, end)| end.window)
        } else {
            Some(self.bound())
        };
        let (ends, paths) =
            if is_ranked { self.ends_and_paths(any_order)? } else { Default::default() };
        let by_lemma = |later: Time| {
            dag.nodes()
                .map(move |node| (node, Time::of(dag.earliest_finish(node)) + later - task.span()))
        };
        let latest_ends =
            dag.nodes().zip(ends.iter().copied()).chain(any_order.into_iter().flat_map(by_lemma));
        let ramp = |(node, end): (NodeId, Time)| {
            [self.bound() - end, self.bound() - end + Time::of(dag.wcet(node))]
        };
        let ramps: Vec<Time> = latest_ends.flat_map(ramp).collect();
        let cuts = |curve: &Curve, ramps: &[Time]| {
            let corners = curve.corners().map(|(x, _)| x).chain(ramps.iter().copied());
            Term::cuts(corners.filter(|&x| rates_below.is_some() && x <= curve.top().0), Time(0))
        };
        let calm_cuts = |&rate: &CalmRate| {
            // The ramps of Fact 5 have their corners between ticks.
            let corner = |time| {
                Time(
                    (rate.sigma() * self.bound() - rate.parts() * Time::of(time))
                        / Time(rate.sigma()),
                )
            };
            let corners = dag
                .nodes()
                .flat_map(|node| [dag.earliest_start(node), dag.earliest_finish(node)])
                .map(corner);
            let ramps: Vec<_> =
                corners.flat_map(|x| [x, x + TICK]).chain(ramps.iter().copied()).collect();
            Term::Tuple(vec![rate.sigma().into(), cuts(&self.own.calm_tail(rate), &ramps)])
        };
        let has_calm_tails = self.bound() <= task.period();
        Ok(Term::Apply(
            "Entry",
            vec![
                self.bound().into(),
                task.span().into(),
                Term::ByNode(
                    dag.nodes().map(|node| Time::of(dag.earliest_start(node)).into()).collect(),
                ),
                Term::list([Vec::new()].iter().chain(&covers).map(|chains| Term::chains(chains))),
                Term::List(
                    self.passed
                        .iter()
                        .map(|&(_, end)| self.window(end))
                        .collect::<Result<_, _>>()?,
                ),
                Term::option(any_order.map(|later| {
                    Term::Tuple(vec![(later - task.span()).into(), Term::List(jobs)])
                })),
                Term::ByNode(ends.into_iter().map(Term::from).collect()),
                Term::ByNode(paths),
                cuts(task.head()?, &[]),
                cuts(self.own.tail(), &ramps),
                Term::list(rates_below.iter().flatten().filter(|_| has_calm_tails).map(calm_cuts)),
            ],
        ))
    }

    /// For each job of the busy window: its `b`, its window, and the number of chains behind `own(b)`.
    fn jobs(&self) -> Result<Vec<Term>, Error> {
        let mut jobs = Vec::new();
        for (position, &(delayed, end)) in self.passed.iter().enumerate() {
            if let Delayed::Jobs(_) = delayed {
                let b = delayed.full_ticks(self.task, end.window);
                let chains = delayed.own(self.task, b)?.slope.0 as usize + 1;
                jobs.push(Term::Tuple(vec![b.into(), Term::Index(position), Term::Index(chains)]));
            }
        }
        Ok(jobs)
    }

    /// Each node's `F_v` and pairs. A pair passes in the bound's window, or else where a worse one has.
    fn ends_and_paths(&self, any_order: Option<Time>) -> Result<(Vec<Time>, Vec<Term>), Error> {
        let paths = self.task.paths().ok_or_else(not_repeated)?;
        let last = self.passed.len() - 1;
        let interference = ranked::left::interference(self.higher, self.passed[last].1)?;
        let passing = |path: &Path| {
            let b = interference.outrun_after(self.task.m(), path.delay);
            let worse = self.passed.iter().position(|&(delayed, end)| {
                matches!(delayed, Delayed::Path { length, delay } if length >= path.length && delay >= path.delay) && end.window <= self.bound()
            });
            match worse.filter(|_| {
                path.length + b - TICK > self.bound() && any_order != Some(self.bound())
            }) {
                Some(worse) => (
                    worse,
                    self.passed[worse].0.full_ticks(self.task, self.passed[worse].1.window),
                    self.bound(),
                ),
                None => (last, b, self.bound().min(path.length + b - TICK)),
            }
        };
        let of_node = |node| {
            let term = |path: &Path| {
                let (window, b, _) = passing(path);
                Term::Apply(
                    "Path",
                    vec![path.length.into(), path.delay.into(), Term::Index(window), b.into()],
                )
            };
            let end = paths.to(node).iter().map(|path| passing(path).2).max().unwrap_or_default();
            (end, Term::list(paths.to(node).iter().map(term)))
        };
        Ok(self.task.task().dag().nodes().map(of_node).unzip())
    }

    fn window(&self, end: PassingWindow) -> Result<Term, Error> {
        let look_back = end.rate.zip(end.work_above).map(|(rate, most)| {
            let intervals = self.intervals(rate, end.window, most)?;
            Ok::<_, Error>(Term::Tuple(vec![
                rate.sigma().into(),
                most.into(),
                Term::list(intervals),
            ]))
        });
        Ok(Term::Apply("Window", vec![end.window.into(), Term::option(look_back.transpose()?)]))
    }

    /// The walk of `calm` at its final `R`, in the longest steps: the last `Δ` of each.
    fn intervals(&self, rate: CalmRate, r: Time, most: Work) -> Result<Vec<Time>, Error> {
        let parts = i128::from(rate.parts());
        let mu = rate.mu();
        let too_much = rate.parts() * (most + Work(1));
        let mut slope = GRAIN * i128::from(mu.0);
        let mut at_zero = GRAIN * i128::from((mu * r - too_much).0);
        for other in self.higher.iter().map(Higher::bounded) {
            let utilization = GRAIN * i128::from(other.work.0) / i128::from(other.period.0) + 1;
            slope -= parts * utilization;
            at_zero += parts * utilization * i128::from((other.response + other.period).0);
        }
        // Beyond it, the checker's one line covers all the rest.
        let mut last =
            Time(at_zero.div_euclid(slope).try_into().map_err(|_| self.task.overflow())?);
        let mut intervals = Vec::new();
        while last >= r {
            self.task.spend(self.higher.len())?;
            intervals.extend(self.size.admits(last, 0).then_some(last));
            self.size.check()?;
            let work = self.higher.iter().try_fold(Work(0), |sum, other| {
                Ok::<_, Error>(sum + other.calm_workload(rate, last)?.value)
            })?;
            last = Some(r + (work - too_much) / mu)
                .filter(|&earlier| earlier < last)
                .ok_or_else(not_repeated)?;
        }
        intervals.reverse();
        Ok(intervals)
    }
}
