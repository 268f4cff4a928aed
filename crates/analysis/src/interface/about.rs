//! What a test can do. Other code decides by this, and never by a test's name.

use dagrta_model::Scheduler;

/// What it means that a test accepts a set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Standing {
    /// No deadline can be missed under the test's scheduler.
    Proof,
    /// Nothing: the test is known to accept sets that miss deadlines.
    Unsafe,
    /// No miss was seen, as in a simulation.
    Observation,
}

/// The deadlines that a test covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DeadlineModel {
    /// Any.
    Any,
    /// `D ≤ T`, and `T` may safely stand in for a longer deadline.
    CutToPeriod,
    /// `D ≤ T`. Any other set is not proved.
    Constrained,
    /// `D = T`. Any other set is not proved.
    Implicit,
}

/// What a test covers of pools, jitter, delays and pipelines. Any other set is not proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MachineModel {
    /// None of them.
    Plain,
    /// It is given each pool as a plain set, if all pools preempt and every task keeps to one. With
    /// fixed priorities, a task with jitter `J` becomes one with `T − J` and `min(D, T) − J`; the test
    /// must then take its order from [`System::order`](crate::System::order).
    PoolByPool,
    /// All of them.
    Any,
}

/// How a test counts the conditional branches of a job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BranchModel {
    /// As if the job ran all of them.
    All,
    /// Only the heaviest of each choice.
    Heaviest,
}

/// The sets on which a test runs after the default ones, without being asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Occasion {
    /// Those that are not [plain](dagrta_model::TaskSet::is_plain), or that have ties or deadlines on nodes.
    RealMachine,
    /// Those whose pools have one processor each. The test is exact there, and covers no others.
    SingleProcessors,
}

/// The tests that Coq can check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Checker {
    /// Also for tests whose bounds are never below those of `chain`.
    Chain,
    /// `calm`.
    Calm,
    /// `ranked`.
    Ranked,
    /// `uniprocessor`.
    Uniprocessor,
    /// `partitioned` and `partitioned-edf`. The threads are their own witness.
    Threads,
    /// `relay`, or `relay-np` if no pool preempts.
    Relay {
        /// Whether pools preempt as they are declared.
        preempts: bool,
    },
}

/// What a test is, apart from any task set.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct About<'a> {
    /// The name in configs, flags and CSV files.
    pub name: &'a str,
    /// The name in legends.
    pub label: &'a str,
    /// The only scheduler that its verdicts hold for.
    pub scheduler: Scheduler,
    /// The deadlines that it covers.
    pub deadlines: DeadlineModel,
    /// The machines that it covers.
    pub machines: MachineModel,
    /// Whether it covers equal priorities, blocking, locks, and single nodes that are not preempted.
    /// If not, a set that has one of them is not proved.
    pub covers_sharing: bool,
    /// What its yes means.
    pub standing: Standing,
    /// Whether `analyze` runs it unasked, as it does only with proofs for the default scheduler.
    pub is_default: bool,
    /// Whether it stands for all tests of its scheduler on plain sets.
    pub is_tightest: bool,
    /// Where it runs unasked, though it is no default.
    pub occasion: Option<Occasion>,
    /// How it counts conditional branches.
    pub branches: BranchModel,
    /// Whether it can take seconds even on a small set.
    pub is_costly: bool,
    /// The number of its colour and marker, if those are the same in every plot.
    pub look: Option<usize>,
    /// The checker in Coq that can confirm its proofs.
    pub checker: Option<Checker>,
}

impl<'a> About<'a> {
    /// A test for plain sets with `D ≤ T` that runs only when it is asked for.
    pub const fn new(name: &'a str, scheduler: Scheduler, standing: Standing) -> Self {
        Self {
            name,
            label: name,
            scheduler,
            deadlines: DeadlineModel::Constrained,
            machines: MachineModel::Plain,
            standing,
            is_default: false,
            is_tightest: false,
            occasion: None,
            branches: BranchModel::All,
            is_costly: false,
            covers_sharing: false,
            look: None,
            checker: None,
        }
    }

    pub(crate) const fn proof(
        name: &'a str,
        label: &'a str,
        scheduler: Scheduler,
        deadlines: DeadlineModel,
    ) -> Self {
        Self {
            label,
            deadlines,
            machines: MachineModel::PoolByPool,
            ..Self::new(name, scheduler, Standing::Proof)
        }
    }
}
