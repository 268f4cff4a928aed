//! The schedulers that a verdict can hold for.

use std::fmt;

/// How ready nodes get processors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Scheduler {
    /// Global fixed priority, with a task's nodes in any order.
    #[default]
    FixedPriority,
    /// Global fixed priority, and a task's nodes preempt each other by fixed ranks.
    Ranked,
    /// Global earliest deadline first.
    Edf,
    /// Global fixed priority, and a node that has started runs to its end.
    NonPreemptive,
    /// Heavy tasks have processors of their own, and light ones share the rest.
    Federated,
}

impl Scheduler {
    /// Every scheduler.
    pub const ALL: &[Self] =
        &[Self::FixedPriority, Self::Ranked, Self::Edf, Self::NonPreemptive, Self::Federated];

    /// The name in flags and JSON.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    /// What it does, in a few words.
    pub fn summary(self) -> &'static str {
        self.words().1
    }

    /// Whether tasks have fixed priorities.
    pub fn uses_priorities(self) -> bool {
        !matches!(self, Self::Edf | Self::Federated)
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::FixedPriority => ("fp", "global fixed priority, nodes in any order"),
            Self::Ranked => ("ranked", "global fixed priority, nodes by rank"),
            Self::Edf => ("edf", "global earliest deadline first"),
            Self::NonPreemptive => {
                ("non-preemptive", "global fixed priority, nodes run to their end")
            }
            Self::Federated => ("federated", "heavy tasks have processors of their own"),
        }
    }
}

impl fmt::Display for Scheduler {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
