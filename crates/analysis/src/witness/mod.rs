//! What the checkers in `proofs/` need to confirm a verdict. It is not a stable interface.
//!
//! Each test records its own witness, in a file `witness.rs` beside it. Here a set is split into the
//! parts that have a theorem each.

use std::cell::Cell;

use dagrta_model::{NodeId, Processors, TaskSet, Ticks};

use crate::arithmetic::{Time, Work};
pub use crate::interface::Checker;
use crate::schedulability::fixed_priority::{global_witness, relay_witness, uniprocessor_witness};
use crate::system::only_pool;
use crate::{Error, System, Test, Verdict};

/// The size of a certificate.
pub const MAX_BYTES: usize = 20_000_000;

/// Counts the least text that a witness will take, so that one past the limit never fills the memory.
#[derive(Default)]
pub(crate) struct Size(Cell<usize>);

impl Size {
    /// Whether there is still room for a term that holds this time, and so many more bytes.
    pub(crate) fn admits(&self, time: Time, more: usize) -> bool {
        let digits = 1 + time.0.max(1).ilog10() as usize;
        self.0.set(self.0.get() + digits + "; ".len() + more);
        self.check().is_ok()
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.0.get() > MAX_BYTES { Err(Error::WitnessTooLarge) } else { Ok(()) }
    }
}

/// A term of Coq, about one task. Whoever writes it out numbers the nodes.
#[derive(Clone, Debug)]
pub enum Term {
    /// A `Z`.
    Number(i128),
    /// A `nat`.
    Index(usize),
    /// An `N` with these bits.
    Bits(Vec<usize>),
    /// An `N` with the bits of these nodes.
    NodeBits(Vec<NodeId>),
    /// A list of node numbers.
    Nodes(Vec<NodeId>),
    /// A list with an item for each node, here by index.
    ByNode(Vec<Term>),
    /// Any other list.
    List(Vec<Term>),
    /// A tuple.
    Tuple(Vec<Term>),
    /// A constructor and its arguments.
    Apply(&'static str, Vec<Term>),
}

impl Term {
    pub(crate) fn list<T: Into<Self>>(items: impl IntoIterator<Item = T>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }

    pub(crate) fn option(value: Option<Self>) -> Self {
        Self::Apply(if value.is_some() { "Some" } else { "None" }, value.into_iter().collect())
    }

    pub(crate) fn chains(chains: &[Vec<NodeId>]) -> Self {
        Self::list(chains.iter().cloned().map(Self::Nodes))
    }

    /// The last tick of each piece of a curve, from `first` on.
    pub(crate) fn cuts(corners: impl IntoIterator<Item = Time>, first: Time) -> Self {
        let mut cuts: Vec<_> = corners.into_iter().filter(|&corner| corner >= first).collect();
        cuts.sort_unstable();
        cuts.dedup();
        Self::list(cuts)
    }
}

impl From<i64> for Term {
    fn from(number: i64) -> Self {
        Self::Number(number.into())
    }
}

impl From<Time> for Term {
    fn from(time: Time) -> Self {
        time.0.into()
    }
}

impl From<Work> for Term {
    fn from(work: Work) -> Self {
        work.0.into()
    }
}

/// What a test has recorded of a set, by task and highest priority first.
#[derive(Clone, Debug)]
pub struct Record {
    /// The tasks as the theorem states them.
    pub set: TaskSet,
    /// The parts of a tick in which the witness counts work.
    pub parts: i64,
    /// By task.
    pub bounds: Vec<Ticks>,
    /// By task.
    pub witnesses: Vec<Term>,
}

/// One theorem.
#[derive(Clone, Debug)]
pub struct Claim {
    /// The positions of its tasks in the whole set, highest priority first.
    pub tasks: Vec<usize>,
    /// Its pool or cluster, or all of them.
    pub processors: std::ops::Range<u32>,
    /// The test that gave the witness.
    pub checker: Checker,
    /// That test's bounds and witness.
    pub record: Record,
}

impl System<'_> {
    /// Runs the test of a proved set again, in the verdict's order, and records its witness.
    /// `None` if Coq has no checker for the test, or needs no witness.
    #[doc(hidden)]
    pub fn claims(&self, test: &dyn Test, verdict: &Verdict) -> Result<Option<Vec<Claim>>, Error> {
        let Some(checker) = test.about().checker.filter(|&own| own != Checker::Threads) else {
            return Ok(None);
        };

        if let Checker::Relay { preempts } = checker {
            let record = relay_witness(self, &verdict.arrangement.order, preempts)?;
            let processors = 0..self.processors().get();
            return Ok(Some(vec![Claim {
                tasks: verdict.arrangement.order.clone(),
                processors,
                checker,
                record,
            }]));
        }
        let mut claims: Vec<Claim> = Vec::new();
        let homes: Vec<_> =
            (0..self.profiles.len()).map(|task| self.processors_of(task, verdict)).collect();
        for home in verdict.arrangement.order.iter().map(|&task| &homes[task]) {
            if claims.iter().any(|claim| claim.processors == *home) {
                continue;
            }
            let tasks: Vec<_> = verdict
                .arrangement
                .order
                .iter()
                .copied()
                .filter(|&task| homes[task] == *home)
                .collect();
            let is_exact = home.len() == 1 && test.about().scheduler.is_clustered();
            let checker = if is_exact { Checker::Uniprocessor } else { checker };
            let record =
                self.with_part(
                    &tasks,
                    Processors::new(home.len() as u32)?,
                    |part| match checker {
                        Checker::Uniprocessor => uniprocessor_witness(part),
                        _ => part.with_jitter_removed(|plain| global_witness(plain, checker)),
                    },
                )?;
            claims.push(Claim { tasks, processors: home.clone(), checker, record });
        }
        claims.sort_by_key(|claim| claim.processors.start);
        Ok(Some(claims))
    }

    fn processors_of(&self, task: usize, verdict: &Verdict) -> std::ops::Range<u32> {
        let sizes: Vec<_> = self.pools().iter().map(|pool| pool.processors().get()).collect();
        let pool = only_pool(&self.set.tasks()[task]).unwrap_or(0);
        let first = sizes[..pool].iter().sum();
        verdict.arrangement.processors.get(task).cloned().unwrap_or(first..first + sizes[pool])
    }
}

pub(crate) fn not_repeated() -> Error {
    Error::Other("the test did not repeat its proof for the certificate; please report this".into())
}
