//! The schedulers that a verdict can hold for. Each is one row of data, and other code reads only that.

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
    /// Threads keep to one core each, wait only for timers, and have fixed priorities there.
    Partitioned,
    /// The same, and the thread whose step is due first runs.
    PartitionedEdf,
}

/// Which of two ready nodes runs first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Urgency {
    /// That of the higher task.
    Priority,
    /// That of the higher task, and within a task that of the higher rank.
    PriorityAndRank,
    /// The one that is due first.
    Deadline,
    /// That of the higher thread.
    ThreadPriority,
    /// The one whose step is due first.
    StepDue,
}

/// Which processors a node may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placement {
    /// Any of its pool.
    Global,
    /// Those of its task's cluster. A search finds the clusters, unless the set names pools.
    Clusters,
    /// Those that its task has to itself, or one that light tasks share.
    Federated,
    /// The same, at the times of a stored schedule.
    StoredSchedule,
    /// The core of its thread. A search finds the threads, unless the set has them.
    Threads,
}

struct Row {
    name: &'static str,
    summary: &'static str,
    urgency: Urgency,
    preempts: bool,
    placement: Placement,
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
        Self::Partitioned,
        Self::PartitionedEdf,
    ];

    #[rustfmt::skip]
    const fn row(self) -> Row {
        use Placement::{Clusters, Federated, Global, StoredSchedule, Threads};
        use Urgency::{Deadline, Priority, PriorityAndRank, StepDue, ThreadPriority};
        let (name, urgency, preempts, placement, summary) = match self {
            Self::FixedPriority => ("fp", Priority, true, Global, "global fixed priority, nodes in any order"),
            Self::Ranked => ("ranked", PriorityAndRank, true, Global, "global fixed priority, nodes by rank"),
            Self::Edf => ("edf", Deadline, true, Global, "global earliest deadline first"),
            Self::NonPreemptive => ("non-preemptive", Priority, false, Global, "global fixed priority, nodes run to their end"),
            Self::Federated => ("federated", Deadline, true, Federated, "heavy tasks have processors of their own"),
            Self::Clustered => ("clustered", Priority, true, Clusters, "fixed priority in clusters of processors"),
            Self::ClusteredRanked => ("clustered-ranked", PriorityAndRank, true, Clusters, "fixed priority in clusters, nodes by rank"),
            Self::FederatedList => ("federated-list", Deadline, true, StoredSchedule, "heavy tasks replay a stored schedule"),
            Self::Partitioned => ("partitioned", ThreadPriority, true, Threads, "timed threads on fixed cores, by priority"),
            Self::PartitionedEdf => ("partitioned-edf", StepDue, true, Threads, "timed threads on fixed cores, by due time"),

        };
        Row { name, summary, urgency, preempts, placement }
    }

    /// The name in flags and JSON.
    pub fn name(self) -> &'static str {
        self.row().name
    }

    /// What it does, in a few words.
    pub fn summary(self) -> &'static str {
        self.row().summary
    }

    /// Which of two ready nodes runs first.
    pub fn urgency(self) -> Urgency {
        self.row().urgency
    }

    /// Whether a more urgent node takes the processor of a running one.
    pub fn preempts(self) -> bool {
        self.row().preempts
    }

    /// Which processors a node may use.
    pub fn placement(self) -> Placement {
        self.row().placement
    }

    /// Whether tasks have fixed priorities.
    pub fn uses_priorities(self) -> bool {
        matches!(self.urgency(), Urgency::Priority | Urgency::PriorityAndRank)
    }

    /// Whether the nodes of a task have ranks.
    pub fn uses_ranks(self) -> bool {
        self.urgency() == Urgency::PriorityAndRank
    }

    /// Whether nodes run as the steps of threads.
    pub fn runs_threads(self) -> bool {
        self.placement() == Placement::Threads
    }

    /// Whether each task keeps to a cluster.
    pub fn is_clustered(self) -> bool {
        self.placement() == Placement::Clusters
    }
}

impl fmt::Display for Scheduler {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
