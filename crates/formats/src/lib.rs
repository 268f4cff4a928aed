//! Task-set files in and out: YAML, JSON, DOT, GraphML, GML, CSV, TGFF and STG, and
//! folders and lists of them.
//!
//! A file passes four stages, each of which knows only those before it:
//!
//! 1. `syntax` parses it into graphs whose keys have no meaning yet.
//! 2. `reading` makes a draft of each graph from the keys in the `vocabulary`, and lists the rest.
//! 3. `audit` finds each thing on that list harmless, dismissed or open.
//! 4. `set` gives the drafts of all files one unit, one tick and their pools.
//!
//! `docs/reference/files.md` describes the formats and their limits.
//!
//! ```
//! use dagrta_formats::{Options, read_bytes};
//!
//! let text = "tasks: [{ t: 2.5, vertices: [{ id: a, c: 1 }] }]";
//! let loaded = read_bytes("set.yaml", text.as_bytes(), &Options::default())?;
//! let period = loaded.set().tasks()[0].period();
//! assert_eq!((period.get(), loaded.tick().format(period).as_str()), (25, "2.5"));
//! # Ok::<(), dagrta_formats::Error>(())
//! ```

mod audit;
mod files;
mod note;
mod options;
mod reading;
mod set;
mod syntax;
mod time;
mod vocabulary;
mod write;

pub use dagrta_plumbing::{Decimal, ErrorKind, InputError as Error, NumberError};
pub use files::{read, read_bytes, sets_in};
pub use note::{Note, NoteKind};
pub use options::{Options, PoolError, TriggerError};
pub use set::{DataEdge, FinerTick, LoadedSet};

pub use syntax::{FORMATS, Format};
pub use time::{TickLength, Unit};
pub use vocabulary::{KeyMeaning, KeyMeaningError};
