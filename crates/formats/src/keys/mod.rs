//! The one rule for every syntax: each key is used, or known to be harmless, or reported.
//!
//! `vocabulary` knows keys by name, `evidence` judges those that it does not know, and `survey`
//! applies both to the attributes of a graph.

mod evidence;
mod outside;
mod spelling;
mod survey;
mod vocabulary;

pub(crate) use evidence::{id_list, may_be_deadline};
pub(crate) use spelling::{is_one_of, is_slip_for, same_key};
pub(crate) use survey::{Field, Gaps, Owner, Survey, UnknownKey, offer_to_ignore};
pub(crate) use vocabulary::{Role, Scope};
