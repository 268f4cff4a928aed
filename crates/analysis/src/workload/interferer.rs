//! A task above the one under test.

use dagrta_model::Ticks;

use super::Sums;
use crate::arithmetic::{Rate, Time, Work};
use crate::{Error, Profile};

/// A higher-priority task, with the bound that the same analysis gave it.
#[derive(Clone, Copy, Debug)]
pub struct Interferer<'a> {
    pub(crate) profile: &'a Profile<'a>,
    pub(crate) response: Time,
    // Copies from the profile, so that a sum over thousands of tasks reads memory in order.
    pub(crate) m: Rate,
    pub(crate) work: Work,
    pub(crate) heaviest_job: Work,
    pub(crate) span: Time,
    pub(crate) period: Time,
    /// `max(L, ⌈C/m⌉)`: in this long, a job can do all its work.
    pub(crate) shortest_run: Time,
    /// The sums that are kept down this priority order, and the task's place in it.
    pub(crate) summed: Option<(&'a Sums, usize)>,
}

impl<'a> Interferer<'a> {
    /// `None` if the bound is past the deadline. Otherwise a job fits into both `R` and `T`, on
    /// which the workload equations, and their staying within 64 bits, depend.
    pub(crate) fn new(profile: &'a Profile<'a>, bound: Ticks) -> Result<Option<Self>, Error> {
        if bound > profile.task().deadline() {
            return Ok(None);
        }
        let response = Time::of(bound);
        let m = profile.m();
        let period = profile.period();
        let work = profile.work();
        let heaviest_job = profile.heaviest_job();
        let span = profile.span();
        if response.min(period) < span || m * response.min(period) < heaviest_job {
            return Err(Error::ImpossibleBound(profile.task().name().to_owned()));
        }
        let shortest_run = span.max(work.div_ceil(m));
        Ok(Some(Self {
            profile,
            response,
            m,
            work,
            heaviest_job,
            span,
            period,
            shortest_run,
            summed: None,
        }))
    }

    /// The task and its curves.
    pub fn profile(&self) -> &'a Profile<'a> {
        self.profile
    }

    /// `R_i`, at most the task's deadline.
    pub fn response_time(&self) -> Ticks {
        self.response.ticks()
    }
}

/// An [`Interferer`], with whatever else a test keeps of it.
pub(crate) trait Higher<'a> {
    fn bounded(&self) -> &Interferer<'a>;
    fn bounded_mut(&mut self) -> &mut Interferer<'a>;
}

impl<'a> Higher<'a> for Interferer<'a> {
    #[inline]
    fn bounded(&self) -> &Self {
        self
    }

    fn bounded_mut(&mut self) -> &mut Self {
        self
    }
}
