//! Seeded random DAG task sets.
//!
//! A set depends only on the seed, the [`Settings`], its [`Point`] and its index, in every release.
//!
//! ```
//! use dagrta_generator::{Generator, Point, Settings, Utilization};
//! use dagrta_model::Processors;
//!
//! let generator = Generator::new(Settings::default(), 1)?;
//! let point = Point::new(Processors::new(16)?, Utilization::from_billionths(8_000_000_000));
//! let set = generator.task_set(point, 0)?;
//! assert!((7.9..=8.0).contains(&set.utilization()));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod feasibility;
mod fixed_sum;
mod kinds;
mod machine;
mod point;
mod settings;
mod shapes;
mod task_set;
mod timing;

pub use error::Error;
pub use point::{Point, Utilization};
pub use settings::{Deadlines, KEYS, Key, Sampling, Settings, Shape, Utilizations};
pub use task_set::Generator;

/// Named rather than `StdRng`, whose algorithm may change between versions.
type Random = rand_chacha::ChaCha8Rng;
