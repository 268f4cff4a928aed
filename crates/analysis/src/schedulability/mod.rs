//! The built-in tests, and the one list of them.

mod baselines;
pub(crate) mod clustered;
pub(crate) mod edf;
pub(crate) mod fixed_priority;

use self::baselines::{baruah, bonifaci, federated, he, li, mbb_edf, serrano};
use self::fixed_priority::DgaProgram;
use crate::{
    Analysis, Calm, CalmEdf, Chain, Clustered, ClusteredRanked, Dga, DgaPrinted, Fonseca,
    FonsecaThenDga, Mbb, Ranked, Relay, RelayNp, Test, TopDown, Uniprocessor,
};

/// Every built-in test. Tests of one scheduler and generation are listed in this order.
pub static TESTS: &[&dyn Test] = &[
    &TopDown(&Mbb),
    &TopDown(&Fonseca),
    &TopDown(&Dga),
    &TopDown(&Chain),
    &TopDown(&FonsecaThenDga),
    &TopDown(&DgaPrinted),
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
    &TopDown(&DgaProgram),
    &CalmEdf,
    &federated::BY_LIST_SCHEDULE,
];

/// The analyses of the first release. A user's test cannot take their names.
pub static ANALYSES: &[&dyn Analysis] =
    &[&Mbb, &Fonseca, &Dga, &Chain, &FonsecaThenDga, &DgaPrinted];
