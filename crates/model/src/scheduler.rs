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
    /// Each task keeps to a cluster of processors, with [`Self::FixedPriority`] in each.
    Clustered,
    /// The same with [`Self::Ranked`] in each.
    ClusteredRanked,
    /// [`Self::Federated`], and each job of a heavy task replays a stored schedule.
    FederatedList,
}

impl Scheduler {
    /// Every scheduler.
    pub const ALL: &[Self] = &[
        Self::FixedPriority,
        Self::Ranked,
        Self::Edf,
        Self::NonPreemptive,
        Self::Federated,
        Self::Clustered,
        Self::ClusteredRanked,
        Self::FederatedList,
    ];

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
        !matches!(self, Self::Edf | Self::Federated | Self::FederatedList)
    }

    /// The scheduler within each cluster, if it has clusters.
    pub fn in_a_cluster(self) -> Option<Self> {
        match self {
            Self::Clustered => Some(Self::FixedPriority),
            Self::ClusteredRanked => Some(Self::Ranked),
            _ => None,
        }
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
            Self::FederatedList => ("federated-list", "heavy tasks replay a stored schedule"),
            Self::Clustered => ("clustered", "fixed priority in clusters of processors"),
            Self::ClusteredRanked => {
                ("clustered-ranked", "fixed priority in clusters, nodes by rank")
            }
        }
    }
}

impl fmt::Display for Scheduler {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
