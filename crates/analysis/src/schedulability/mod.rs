//! The built-in tests, and the one list of them.

mod baselines;
pub(crate) mod clustered;
pub(crate) mod edf;
pub(crate) mod fixed_priority;
pub(crate) mod partitioned;

use self::baselines::{baruah, bonifaci, federated, he, li, mbb_edf, serrano};
use self::clustered::{Clustered, ClusteredRanked};
use self::edf::CalmEdf;
use self::fixed_priority::{DGA_PRINTED, DGA_PROGRAM, FONSECA, FonsecaThenDga};
use crate::{CHAIN, Calm, DGA, MBB, Ranked, Relay, RelayNp, Test, Uniprocessor};

/// Every built-in test. Those of one scheduler are listed in this order.
pub static TESTS: &[&dyn Test] = &[
    MBB,
    FONSECA,
    DGA,
    CHAIN,
    &FonsecaThenDga,
    DGA_PRINTED,
    &Calm,
    &Ranked,
    &bonifaci::BonifaciDm,
    &he::He,
    &mbb_edf::MbbEdf,
    &baruah::BaruahEdf,
    &bonifaci::BonifaciEdf,
    &li::LI_13,
    &li::LI_14,
    &serrano::Serrano,
    &federated::BY_WORK,
    &federated::BY_PATHS,
    &Relay,
    &RelayNp,
    &Uniprocessor,
    &Clustered,
    &ClusteredRanked,
    DGA_PROGRAM,
    &CalmEdf,
    &federated::BY_LIST_SCHEDULE,
    &partitioned::BY_PRIORITY,
    &partitioned::BY_DUE_TIME,
];
