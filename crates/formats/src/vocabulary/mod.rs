//! The keys that are known, and the times that a text states. Nothing here is a guess.

mod aliases;
mod natural;
mod prose;
mod roles;
mod spelling;

pub(crate) use self::aliases::{Aliases, Meaning, aliased, has_alias, renamed};
pub use self::aliases::{KeyMeaning, KeyMeaningError};
pub(crate) use self::natural::natural_key;
pub(crate) use self::prose::{Leftover, Prose, is_timing_word, without_markup};
pub(crate) use self::roles::{Role, Scope, counts_ticks};
pub(crate) use self::spelling::same_word;
pub(crate) use self::spelling::{
    has_any, id_list, is_in, is_misspelling_of, is_one_of, printable, words,
};
