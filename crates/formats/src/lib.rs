//! Task-set files in and out: YAML, JSON, DOT, GraphML, GML, CSV, TGFF and STG, and
//! folders and lists of them.
//!
//! Each syntax yields a plain graph with attributes, and one piece of code turns that into a task.
//! `docs/formats.md` describes the formats and their limits.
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

mod amount;
mod decimal;
mod draft;
mod error;
mod graph;
mod keys;
mod limit;
mod loaded;
mod natural;
mod options;
mod pools;
mod reader;
mod scale;
mod summary;
mod syntax;
mod text;
mod tick_length;
mod unit;
mod value;
mod write;

pub use decimal::{Decimal, NumberError};
pub use error::{Error, ErrorKind, Warning};
pub use keys::{KeyMeaning, KeyMeaningError};
pub use loaded::LoadedSet;
pub use options::Options;
pub use pools::PoolError;
pub use reader::{read, read_bytes, sets_in};
pub use syntax::{FORMATS, Format};
pub use text::{Text, read_text};
pub use tick_length::TickLength;
pub use unit::Unit;

/// Another name for [`TickLength`].
pub type Tick = TickLength;
