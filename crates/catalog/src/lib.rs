//! Names the tests, and chooses which of them run. Checks and sweeps both build on it, so it also has their one [`Error`].
//!
//! ```
//! let method = dagrta_catalog::Catalog::default().method("calm/slack")?;
//! assert!(method.is_safe());
//! # Ok::<(), dagrta_catalog::Error>(())
//! ```

mod catalog;
mod error;
mod method;
mod plan;
mod progress;
pub mod simulation;

pub use catalog::Catalog;
pub use error::Error;
pub use method::{Method, priority_named, scheduler_named};
pub use plan::Plan;
pub use progress::Progress;
