//! A task with its curves, each built on first use and shared by all analyses.

use std::cell::OnceCell;
use std::sync::{Arc, OnceLock};

use dagrta_model::{Processors, Task, Ticks};

use crate::arithmetic::{ONE, Ramp, Rate, Time, Work};
use crate::curves::{ChainCover, Curve, carry_in, series_parallel};
use crate::ranks::Paths;
use crate::search::Budget;
use crate::{Error, Solver};

/// CBC's optimum for each window, which is the same on any number of processors.
type Optima = OnceLock<Result<Vec<i64>, Error>>;

#[derive(Debug)]
struct CarryOut {
    cover: ChainCover,
    head: Curve,
}

/// A task on a number of processors, as an [`Analysis`](crate::Analysis) sees it.
#[derive(Debug)]
pub struct Profile<'a> {
    task: &'a Task,
    processors: Processors,
    pub(crate) budget: Arc<Budget<'a>>,
    /// `None` with the flow solver.
    optima: Option<Arc<Optima>>,
    carry_out: OnceCell<Result<CarryOut, Error>>,
    carry_in: OnceCell<Curve>,
    tail: OnceCell<Curve>,
    nested_head: OnceCell<Result<Curve, Error>>,
    paths: OnceCell<Option<Paths>>,
}

impl<'a> Profile<'a> {
    /// Computes nothing yet.
    pub fn new(task: &'a Task, processors: Processors, solver: Solver) -> Self {
        Self::within(Arc::new(Budget::unlimited()), task, processors, solver)
    }

    pub(crate) fn within(
        budget: Arc<Budget<'a>>,
        task: &'a Task,
        processors: Processors,
        solver: Solver,
    ) -> Self {
        Self::with_optima(task, processors, budget, (solver == Solver::Cbc).then(Arc::default))
    }

    /// For a task with the same DAG, so that the two share CBC's solutions.
    pub(crate) fn like<'b>(&self, task: &'b Task, processors: Processors) -> Profile<'b>
    where
        'a: 'b,
    {
        Profile::with_optima(task, processors, self.budget.clone(), self.optima.clone())
    }

    fn with_optima(
        task: &'a Task,
        processors: Processors,
        budget: Arc<Budget<'a>>,
        optima: Option<Arc<Optima>>,
    ) -> Self {
        Self {
            task,
            processors,
            budget,
            optima,
            carry_out: OnceCell::new(),
            carry_in: OnceCell::new(),
            tail: OnceCell::new(),
            nested_head: OnceCell::new(),
            paths: OnceCell::new(),
        }
    }

    /// The task.
    pub fn task(&self) -> &'a Task {
        self.task
    }

    /// `m`.
    pub fn processors(&self) -> Processors {
        self.processors
    }

    /// `P_0, P_1, …`: the most work that `k` chains hold, until `P_k = C` or `k = m`.
    pub fn chain_cover(&self) -> Result<Vec<Ticks>, Error> {
        Ok(self.cover()?.covered().map(Work::ticks).collect())
    }

    /// The corners `(window, work)` of `min(carry_in(x), m·x)`, which is flat after the last.
    pub fn carry_in_curve(&self) -> Vec<(Ticks, Ticks)> {
        corners(self.tail())
    }

    /// The corners `(window, work)` of `min(env(y), m·y)`, which is flat after the last.
    pub fn carry_out_curve(&self) -> Result<Vec<(Ticks, Ticks)>, Error> {
        self.head().map(corners)
    }

    #[inline]
    pub(crate) fn m(&self) -> Rate {
        Rate(self.processors.get().into())
    }

    /// `C`, over all conditional branches.
    #[inline]
    pub(crate) fn work(&self) -> Work {
        Work::of(self.task.dag().work())
    }

    pub(crate) fn heaviest_job(&self) -> Work {
        Work::of(self.task.dag().heaviest_job())
    }

    #[inline]
    pub(crate) fn span(&self) -> Time {
        Time::of(self.task.dag().span())
    }

    pub(crate) fn period(&self) -> Time {
        Time::of(self.task.period())
    }

    pub(crate) fn deadline(&self) -> Time {
        Time::of(self.task.deadline())
    }

    /// Fails once the test has spent its budget, or has been stopped.
    #[inline]
    pub(crate) fn spend(&self, steps: usize) -> Result<(), Error> {
        self.budget.spend(steps)
    }

    pub(crate) fn overflow(&self) -> Error {
        Error::Overflow(self.task.name().to_owned())
    }

    /// `own(b)` for some jobs in series. A long `b` needs only one chain, and so no flow.
    #[inline]
    pub(crate) fn own_work(&self, b: Time, jobs: i64) -> Result<Ramp, Error> {
        if b >= jobs * self.span() {
            return Ok((jobs * (self.work() - ONE * self.span())).into());
        }
        Ok(self.cover()?.own(b, jobs))
    }

    /// `None` if the DAG is too large for them.
    pub(crate) fn paths(&self) -> Option<&Paths> {
        self.paths.get_or_init(|| Paths::new(self.task)).as_ref()
    }

    pub(crate) fn cover(&self) -> Result<&ChainCover, Error> {
        Ok(&self.carry_out()?.cover)
    }

    /// `head(y) = min(env(y), m·y)`.
    pub(crate) fn head(&self) -> Result<&Curve, Error> {
        Ok(&self.carry_out()?.head)
    }

    pub(crate) fn carry_in(&self) -> &Curve {
        self.carry_in.get_or_init(|| carry_in(self.task.dag()))
    }

    /// `tail(x) = min(carry_in(x), m·x)`.
    pub(crate) fn tail(&self) -> &Curve {
        self.tail.get_or_init(|| self.carry_in().capped(Work(0), self.m()))
    }

    /// `min(env′(y), C − max(0, L − y), m·y)`, with `env′` that of the series-parallel relaxation.
    pub(crate) fn nested_head(&self) -> Result<&Curve, Error> {
        cached(&self.nested_head, || {
            let relaxed = ChainCover::by_flow(
                &series_parallel(self.task.dag())?,
                self.processors.get() as usize,
            );
            Ok(relaxed
                .envelope()
                .capped(self.work() - ONE * self.span(), ONE)
                .capped(Work(0), self.m()))
        })
    }

    fn carry_out(&self) -> Result<&CarryOut, Error> {
        cached(&self.carry_out, || {
            let (cover, envelope) = match &self.optima {
                // More than m chains never give a line below m·y.
                None => {
                    let cover =
                        ChainCover::by_flow(self.task.dag(), self.processors.get() as usize);
                    let envelope = cover.envelope();
                    (cover, envelope)
                }
                Some(optima) => self.solve_with_cbc(optima)?,
            };
            Ok(CarryOut { cover, head: envelope.capped(Work(0), self.m()) })
        })
    }

    #[cfg(feature = "cbc")]
    fn solve_with_cbc(&self, optima: &Optima) -> Result<(ChainCover, Curve), Error> {
        let solve = || crate::curves::integer_program::solve_every_window(self.task);
        let optima = optima.get_or_init(solve).as_ref().map_err(Error::clone)?;
        let mut envelope = Curve::starting_at(Work(optima[0]), 0);
        for (window, pair) in (1..).zip(optima.windows(2)) {
            envelope.rise_to(Time(window), Rate(pair[1] - pair[0]));
        }
        Ok((
            ChainCover::from_envelope(self.task.dag(), self.processors.get() as usize, optima),
            envelope,
        ))
    }

    #[cfg(not(feature = "cbc"))]
    fn solve_with_cbc(&self, _: &Optima) -> Result<(ChainCover, Curve), Error> {
        Err(Error::CbcUnavailable)
    }
}

fn cached<T>(
    cell: &OnceCell<Result<T, Error>>,
    compute: impl FnOnce() -> Result<T, Error>,
) -> Result<&T, Error> {
    cell.get_or_init(compute).as_ref().map_err(Error::clone)
}

fn corners(curve: &Curve) -> Vec<(Ticks, Ticks)> {
    curve.corners().map(|(window, work)| (window.ticks(), work.ticks())).collect()
}

#[cfg(all(test, feature = "cbc"))]
mod tests {
    use dagrta_model::{Dag, Processors, Task, TaskSet, Ticks};

    use crate::{Chain, Priority, Solver, System};

    #[test]
    fn the_search_for_processors_keeps_what_cbc_has_solved() {
        let dag = Dag::new([2, 2].map(Ticks::new), []).unwrap();
        let task = Task::new("t", dag, Ticks::new(6), Ticks::new(6)).unwrap();
        let set = TaskSet::new(vec![task; 2]).unwrap();
        let system = System::with_solver(&set, Processors::new(1).unwrap(), Solver::Cbc);
        system.fewest_processors(&Chain, Priority::Dm).unwrap();
        assert_eq!(system.profiles[0].optima.as_ref().unwrap().get(), Some(&Ok(vec![0, 2, 4])));
    }
}
