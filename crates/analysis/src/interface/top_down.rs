//! A test that is one equation for a task's bound, below tasks that have theirs.

use dagrta_model::{Processors, Ticks};

use crate::priority::repair::BoundTask;
use crate::priority::{Rule, depth_first};
use crate::workload::even_spread;
use crate::{About, Error, Interferer, Priority, Profile, Standing, System, Test, Verdict};

pub(crate) trait Equation: Sync {
    /// The task's bound, or `None` if there is none within its deadline.
    fn bound(&self, task: &Profile, higher: &[Interferer]) -> Result<Option<Ticks>, Error>;

    /// The work charged to `other` if the task ends at its deadline, which explains a failure.
    fn charge(&self, task: &Profile, other: &Interferer) -> Result<Ticks, Error> {
        Ok(even_spread::charge(task, other))
    }

    /// The yes or no for a whole set. An equation may know a quicker way than through its bounds.
    fn accepts(&self, system: &System, priority: Priority) -> Result<bool, Error>
    where
        Self: Sized,
    {
        Ok(system.bounds_by(self, priority)?.are_complete())
    }
}

impl<E: Equation> Rule for E {
    type Bounded<'a> = Interferer<'a>;

    fn bound_task<'a>(
        &self,
        task: &'a Profile<'a>,
        _: usize,
        higher: &[Interferer<'a>],
    ) -> Result<Option<Interferer<'a>>, Error> {
        self.bound(task, higher)?.map_or(Ok(None), |bound| Interferer::new(task, bound))
    }

    fn search<'a>(
        &self,
        usual_orders: [Vec<usize>; 2],
        bound_task: &BoundTask<Self::Bounded<'a>>,
    ) -> Result<(Vec<usize>, Vec<Self::Bounded<'a>>), Error> {
        depth_first::search(usual_orders, bound_task)
    }

    fn interference(&self, task: &Profile, other: &Interferer) -> Result<Ticks, Error> {
        self.charge(task, other)
    }
}

pub(crate) struct TopDown<E> {
    pub about: About<'static>,
    pub equation: E,
}

impl<E: Equation> Test for TopDown<E> {
    fn about(&self) -> About<'_> {
        self.about
    }

    fn run(&self, system: &System, priority: Priority) -> Result<Verdict, Error> {
        system.verdict_by(&self.equation, priority)
    }

    fn accepts(&self, system: &System, priority: Priority) -> Result<bool, Error> {
        self.equation.accepts(system, priority)
    }

    /// More processors never hurt a safe equation in a fixed order, so bisection is exact there.
    fn fewest_processors(
        &self,
        system: &System,
        priority: Priority,
    ) -> Result<Option<Processors>, Error> {
        let is_monotone = self.about.standing == Standing::Proof && priority != Priority::Search;
        system.bisect_processors(if is_monotone { 0 } else { 64 }, &|system| {
            system.accepts(self, priority)
        })
    }
}
