//! A task with its curves, each built on first use and shared by all analyses.

use std::cell::OnceCell;
use std::sync::Arc;

use dagrta_model::{Processors, Task, Ticks};

use super::shape::Shape;
use crate::arithmetic::{ONE, Ramp, Rate, Time, Work};
use crate::curves::{ChainCover, Curve, Splits, series_parallel};
use crate::ranks::Paths;
use crate::search::Budget;
use crate::{Error, Solver};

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
    shape: Arc<Shape>,
    carry_out: OnceCell<Result<CarryOut, Error>>,
    point_below_head: OnceCell<(Time, Work)>,
    tail: OnceCell<Curve>,
    nested_head: OnceCell<Result<Curve, Error>>,
    /// Of the tail with the head, and with the nested head.
    pub(crate) splits: [Splits; 2],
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
        Self::of_shape(task, processors, budget, Arc::new(Shape::new(solver)))
    }

    /// For a task with the same DAG and ranks. The two share all that does not depend on `m`.
    pub(crate) fn like<'b>(&self, task: &'b Task, processors: Processors) -> Profile<'b>
    where
        'a: 'b,
    {
        Profile::of_shape(task, processors, self.budget.clone(), self.shape.clone())
    }

    fn of_shape(
        task: &'a Task,
        processors: Processors,
        budget: Arc<Budget<'a>>,
        shape: Arc<Shape>,
    ) -> Self {
        Self {
            task,
            processors,
            budget,
            shape,
            carry_out: OnceCell::new(),
            point_below_head: OnceCell::new(),
            tail: OnceCell::new(),
            nested_head: OnceCell::new(),
            splits: Default::default(),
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

    pub(crate) fn solver(&self) -> Solver {
        self.shape.solver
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
        self.shape.paths(self.task)
    }

    pub(crate) fn cover(&self) -> Result<&ChainCover, Error> {
        Ok(&self.carry_out()?.cover)
    }

    pub(crate) fn cover_by(&self, most_chains: usize) -> Result<ChainCover, Error> {
        self.shape.cover(self.task, most_chains)
    }

    /// `head(y) = min(env(y), m·y)`.
    pub(crate) fn head(&self) -> Result<&Curve, Error> {
        Ok(&self.carry_out()?.head)
    }

    /// Some `y` below the span, and no more than `head(y)`: the work by then if every node starts as soon as it can.
    #[inline]
    pub(crate) fn point_below_head(&self) -> (Time, Work) {
        *self.point_below_head.get_or_init(|| {
            let dag = self.task.dag();
            let y = Time(2 * self.span().0 / 5);
            let mut work = Work(0);
            for &node in dag.topological_order() {
                let since_start = (y - Time::of(dag.earliest_start(node))).max(Time(0));
                work = work + ONE * since_start.min(Time::of(dag.wcet(node)));
            }
            (y, work.min(self.m() * y))
        })
    }

    pub(crate) fn carry_in(&self) -> &Curve {
        self.shape.carry_in(self.task)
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
            // More than m chains never give a line below m·y.
            let cover = self.cover_by(self.processors.get() as usize)?;
            let head = match self.shape.solved_envelope() {
                Some(envelope) => envelope.capped(Work(0), self.m()),
                None => cover.head(self.m()),
            };
            Ok(CarryOut { cover, head })
        })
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

    use crate::{CHAIN, Priority, Solver, System};

    #[test]
    fn the_search_for_processors_keeps_what_cbc_has_solved() {
        let dag = Dag::new([2, 2].map(Ticks::new), []).unwrap();
        let task = Task::new("t", dag, Ticks::new(6), Ticks::new(6)).unwrap();
        let set = TaskSet::new(vec![task; 2]).unwrap();
        let system = System::with_solver(&set, Processors::new(1).unwrap(), Solver::Cbc);
        CHAIN.fewest_processors(&system, Priority::Dm).unwrap();
        assert_eq!(system.profiles[0].shape.optima.get(), Some(&Ok(vec![0, 2, 4])));
    }
}
