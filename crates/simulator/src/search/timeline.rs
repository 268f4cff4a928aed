//! The processors that higher tasks leave free, over time.

/// A number of processors, from the end of the step before until this time.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub until: u64,
    pub processors: usize,
}

/// One task's way through the free processors, and what it leaves of them.
pub(crate) struct Timeline<'a> {
    pub now: u64,
    /// From the step that holds `now` on. The last never ends.
    pub free: &'a [Step],
    pub left: &'a mut Vec<Step>,
}

impl<'a> Timeline<'a> {
    pub(crate) fn new(free: &'a [Step], left: &'a mut Vec<Step>) -> Self {
        left.clear();
        Self { now: 0, free, left }
    }

    pub(crate) fn idle_until(&mut self, time: u64) {
        let ended = self.free.partition_point(|step| step.until <= time);
        self.left.extend_from_slice(&self.free[..ended]);
        self.now = self.free[..ended].last().map_or(self.now, |step| step.until);
        self.free = &self.free[ended..];
        if self.now < time {
            self.take(0, time);
        }
    }

    /// Uses processors until `time`, or until the number of free ones changes before that.
    #[inline]
    pub(crate) fn take(&mut self, processors: usize, time: u64) {
        let step = self.free[0];
        self.now = step.until.min(time);
        let left = Step { until: self.now, processors: step.processors - processors };
        match self.left.last_mut() {
            Some(last) if last.processors == left.processors => *last = left,
            _ => self.left.push(left),
        }
        self.free = &self.free[usize::from(step.until <= time)..];
    }
}
