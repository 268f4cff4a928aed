//! One point of a sweep.

use std::fmt;

use dagrta_model::Processors;

/// A utilization with nine exact decimals, so that sweep values neither drift nor print noise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Utilization(u64);

impl Utilization {
    /// One whole processor.
    pub const ONE: Self = Self(1_000_000_000);

    /// `billionths` / 10⁹.
    pub const fn from_billionths(billionths: u64) -> Self {
        Self(billionths)
    }

    /// The value × 10⁹.
    pub const fn billionths(self) -> u64 {
        self.0
    }

    /// The nearest float.
    pub fn to_f64(self) -> f64 {
        self.0 as f64 / Self::ONE.0 as f64
    }

    /// The longest period at which `work` still has this utilization, which must not be zero.
    pub(crate) fn longest_period(self, work: u64) -> u128 {
        u128::from(work) * u128::from(Self::ONE.0) / u128::from(self.0)
    }
}

impl fmt::Display for Utilization {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = format!("{}.{:09}", self.0 / Self::ONE.0, self.0 % Self::ONE.0);
        f.pad(digits.trim_end_matches('0').trim_end_matches('.'))
    }
}

/// What a sweep varies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Point {
    /// The number of processors. It only selects the random stream.
    pub processors: Processors,
    /// The set's total utilization.
    pub utilization: Utilization,
    /// A fixed number of tasks, or `None` to add tasks until the utilization is reached.
    pub tasks: Option<u32>,
}

impl Point {
    /// A point with no fixed number of tasks.
    pub fn new(processors: Processors, utilization: Utilization) -> Self {
        Self { processors, utilization, tasks: None }
    }

    /// The same point with this number of tasks.
    #[must_use]
    pub fn with_tasks(self, tasks: Option<u32>) -> Self {
        Self { tasks, ..self }
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "m = {}, U = {}", self.processors, self.utilization)?;
        self.tasks.map_or(Ok(()), |tasks| write!(f, ", {tasks} tasks"))
    }
}
