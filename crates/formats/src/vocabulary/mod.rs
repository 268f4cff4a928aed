//! The keys that are known, those that are harmless, and the times that a line states. Nothing here is a guess.

mod aliases;
mod harmless;
mod lines;
mod natural;
mod roles;
mod spelling;

pub(crate) use self::aliases::{Aliases, aliased, as_written, has_alias, renamed};
pub use self::aliases::{KeyMeaning, KeyMeaningError};
pub(crate) use self::harmless::{Layout, is_figure};
pub(crate) use self::lines::{Line, Statement, without_markup};
pub(crate) use self::natural::natural_key;
pub(crate) use self::roles::{Role, Scope, counts_ticks, is_called_minimum};
pub(crate) use self::spelling::{
    id_list, is_in, is_misspelling_of, is_one_of, printable, same_word, words,
};
