//! The one rule for every syntax: each key and number is used, or known to be harmless, or reported.
//!
//! `vocabulary` knows keys by name, and `survey` sorts a graph's attributes with it. Of the rest,
//! `evidence` says what a name or a value suggests, and `suspicion` whether the task lacks just that.

mod aliases;
mod evidence;
mod outside;
mod prose;
mod spelling;
mod survey;
mod suspicion;
mod vocabulary;

pub(crate) use aliases::{Aliases, aliased, has_alias, offer_to_ignore, offer_to_read};
pub use aliases::{KeyMeaning, KeyMeaningError};
pub(crate) use evidence::{id_list, is_timing_word, likeliest_wcet, may_be_deadline};
pub(crate) use prose::Prose;
pub(crate) use spelling::{has_any, is_in, is_one_of, is_slip_for, same_key, words};
pub(crate) use survey::{Field, Owner, Survey, UnknownKey};
pub(crate) use suspicion::{Gaps, NodeWcet, Suspect, TimingGaps};
pub(crate) use vocabulary::{Role, Scope};
