//! The tests for global fixed-priority scheduling that build on each other, one in each file.

mod calm;
mod chain;
mod dga;

mod fonseca;
mod fonseca_then_dga;
mod mbb;
mod ranked;
mod relay;
mod uniprocessor;
mod witness;

pub(crate) use self::calm::CalmRate;
pub(crate) use self::calm::{CALM_RULE, HigherTask, LookingBack};
#[cfg(test)]
pub(crate) use self::dga::workload as dga_workload;
pub(crate) use self::dga::{printed::DGA_PRINTED, program::DGA_PROGRAM};
pub(crate) use self::mbb::least_response;
pub(crate) use self::ranked::RANKED_RULE;
pub(crate) use self::relay::witness as relay_witness;
pub use self::relay::{Relay, RelayGuess, RelayNp};
pub use self::uniprocessor::Uniprocessor;
pub(crate) use self::uniprocessor::witness as uniprocessor_witness;
pub(crate) use self::witness::witness as global_witness;
pub use self::{calm::Calm, chain::CHAIN, dga::DGA, mbb::MBB, ranked::Ranked};
#[cfg(test)]
pub(crate) use self::{chain::Chain, dga::Dga, mbb::Mbb};
pub(crate) use self::{fonseca::FONSECA, fonseca_then_dga::FonsecaThenDga};
