//! The processors of a real machine.

use std::fmt;

use crate::{Error, limits::MAX_PROCESSORS};

/// A number of identical processors, `m`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Processors(u32);

impl Processors {
    /// Accepts 1 to [`MAX_PROCESSORS`].
    pub fn new(count: u32) -> Result<Self, Error> {
        if (1..=MAX_PROCESSORS).contains(&count) {
            Ok(Self(count))
        } else {
            Err(Error::ProcessorCount(count))
        }
    }

    /// The count.
    pub const fn get(self) -> u32 {
        self.0
    }
}

impl fmt::Display for Processors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Identical processors, which run only the nodes that belong to them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pool {
    name: Option<String>,
    processors: Processors,
    preempts: bool,
    is_device: bool,
}

impl Pool {
    /// What an [unnamed](Self::unnamed) pool is called.
    pub const DEFAULT_NAME: &str = "cpu";

    /// A pool that preempts.
    pub fn new(name: impl Into<String>, processors: Processors) -> Self {
        Self { name: Some(name.into()), processors, preempts: true, is_device: false }
    }

    /// The one pool of a set that gives only a number of processors. It preempts.
    pub fn unnamed(processors: Processors) -> Self {
        Self { name: None, processors, preempts: true, is_device: false }
    }

    /// Whether it has a name of its own.
    pub fn is_named(&self) -> bool {
        self.name.is_some()
    }

    /// The same pool, in which a node that has started runs to its end.
    #[must_use]
    pub fn non_preemptive(self) -> Self {
        Self { preempts: false, ..self }
    }

    /// The same pool as a device, such as a GPU: its processors are no CPUs. No bound depends on that.
    #[must_use]
    pub fn on_device(self) -> Self {
        Self { is_device: true, ..self }
    }

    /// Whether its processors are no CPUs.
    pub fn is_device(&self) -> bool {
        self.is_device
    }

    /// The same pool with another size.
    #[must_use]
    pub fn with_processors(self, processors: Processors) -> Self {
        Self { processors, ..self }
    }

    /// Distinct within a set.
    pub fn name(&self) -> &str {
        self.name.as_deref().unwrap_or(Self::DEFAULT_NAME)
    }

    /// Its size.
    pub fn processors(&self) -> Processors {
        self.processors
    }

    /// For each processor, the position of its pool. They are numbered from 0, one pool after another.
    pub fn by_processor(pools: &[Self]) -> Vec<usize> {
        let own = |(position, pool): (usize, &Self)| vec![position; pool.processors.0 as usize];
        pools.iter().enumerate().flat_map(own).collect()
    }

    /// Whether a node of a higher task takes the processor of a running one.
    pub fn preempts(&self) -> bool {
        self.preempts
    }
}

/// `cpu=4` or `gpu=1,non-preemptive`, as flags and files declare a pool.
impl fmt::Display for Pool {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let preemption = if self.preempts { "" } else { ",non-preemptive" };
        let device = if self.is_device { ",device" } else { "" };
        write!(f, "{}={}{preemption}{device}", self.name(), self.processors)
    }
}
