//! The generator's keys. Each is declared once, here: its field, default, limits and help.

use std::ops::RangeInclusive;

use dagrta_model::limits::MAX_TIME;

use crate::kinds::{Choice, Count, Counts, Kind, Probability, Ratios, Share, Sizes};
use crate::{Error, Utilization};

pub(crate) const MAX_NODES: u64 = 100_000;

/// The family of graphs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// Erdős–Rényi G(n, p), made weakly connected.
    Gnp,
    /// Nested fork-join, with extra edges between unordered nodes.
    ForkJoin,
    /// Layers, with edges only from each layer to the next.
    Layered,
    /// Nested fork-join in which some forks are choices between two branches.
    Conditional,
}

/// How a task's period is drawn when the number of tasks is not fixed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sampling {
    /// `T` is uniform in `[L, C/β]`.
    Period,
    /// `C/T` is uniform in `[β, C/L]`.
    Utilization,
}

/// How a task's deadline is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Deadlines {
    /// Normal with mean `(T + L)/2` and deviation `(T − L)/4`, redrawn until it lies in `[L, T]`.
    Normal,
    /// `D = T`.
    Implicit,
    /// Uniform in `[L, T]`.
    Uniform,
    /// `T − |x|`, for a normal `x` with deviation `(T − L)/2`, redrawn until it is at least `L`.
    NearPeriod,
}

/// How a fixed number of tasks share the utilization.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Utilizations {
    /// UUniFast, drawn again until no task exceeds its `C/L`.
    UUniFast,
    /// The same distribution, by a method that also works where nearly all such draws fail.
    FixedSum,
}

const SHAPES: Choice<Shape> = Choice(&[
    ("gnp", Shape::Gnp),
    ("fork-join", Shape::ForkJoin),
    ("layered", Shape::Layered),
    ("conditional", Shape::Conditional),
]);
const ANY: &[Shape] = &[Shape::Gnp, Shape::ForkJoin, Shape::Layered, Shape::Conditional];
const NESTED: &[Shape] = &[Shape::ForkJoin, Shape::Conditional];

impl Shape {
    pub(crate) fn is_nested(self) -> bool {
        NESTED.contains(&self)
    }
}

/// One key of a config's `[generator]` section, and one field of [`Settings`].
#[derive(Debug)]
pub struct Key {
    name: &'static str,
    help: &'static str,
    shapes: &'static [Shape],
    places: Option<u32>,
    set: fn(&mut Settings, &[&str]) -> Result<(), String>,
    check: fn(&Settings) -> Result<(), String>,
    write: fn(&Settings) -> Option<String>,
}

const fn places_of<K: Kind>(_: &K) -> Option<u32> {
    K::PLACES
}

/// Each entry is `name: type = default, kind, shapes;`, and defaults may depend on `$shape`.
macro_rules! keys {
    ($shape:ident; $(#[doc = $help:literal] $name:ident: $type:ty = $default:expr, $kind:expr, $shapes:expr;)*) => {
        /// The generator's settings. The default is the paper's.
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub struct Settings {
            $(#[doc = $help] pub $name: $type,)*
        }

        impl Settings {
            /// The defaults for a shape.
            pub fn for_shape($shape: Shape) -> Self {
                Self { $($name: $default,)* }
            }
        }

        /// Every key, `shape` first.
        pub static KEYS: &[Key] = &[$(Key {
            name: stringify!($name),
            help: $help,
            shapes: $shapes,
            places: places_of(&$kind),
            set: |settings, items| $kind.parse(items).map(|value| settings.$name = value),
            check: |settings| $kind.check(&settings.$name),
            write: |settings| $kind.write(&settings.$name),
        },)*];
    };
}

keys! { shape;
    /// The family of graphs: gnp, fork-join, layered or conditional.
    shape: Shape = shape, SHAPES, ANY;
    /// Nodes in a DAG. A nested DAG is redrawn until it fits.
    nodes: RangeInclusive<u64> = if shape.is_nested() { 1..=MAX_NODES } else { 10..=20 },
        Counts(1, MAX_NODES), ANY;
    /// The chance of each optional edge.
    edge_probability: f64 = if shape.is_nested() { 0.1 } else { 0.2 }, Probability, ANY;
    /// A node's WCET, in ticks.
    wcet: RangeInclusive<u64> = 1..=100, Counts(0, MAX_TIME.get()), ANY;
    /// β, the least utilization of a task that is not stretched to fit.
    min_utilization: Utilization = Utilization::from_billionths(100_000_000), Share, ANY;
    /// What is drawn uniformly: period or utilization.
    sampling: Sampling = Sampling::Period,
        Choice(&[("period", Sampling::Period), ("utilization", Sampling::Utilization)]), ANY;
    /// How deadlines are drawn: normal, implicit, uniform or near-period.
    deadlines: Deadlines =
        if shape == Shape::Conditional { Deadlines::Uniform } else { Deadlines::Normal },
        Choice(&[
            ("normal", Deadlines::Normal),
            ("implicit", Deadlines::Implicit),
            ("uniform", Deadlines::Uniform),
            ("near-period", Deadlines::NearPeriod),
        ]), ANY;
    /// The range of D/T, in place of `deadlines`. D is at least L.
    deadline_ratio: Option<RangeInclusive<f64>> = None, Ratios { has_zero: false, most: 1_000.0 }, ANY;
    /// How a fixed number of tasks share the load: uunifast or fixed-sum.
    utilizations: Utilizations = Utilizations::UUniFast,
        Choice(&[("uunifast", Utilizations::UUniFast), ("fixed-sum", Utilizations::FixedSum)]), ANY;
    /// How deeply forks may nest.
    depth: u64 = 2, Count(1, 16), NESTED;
    /// The branches of a parallel fork.
    branches: RangeInclusive<u64> = 2..=6, Counts(2, MAX_NODES), NESTED;
    /// The chance that a branch forks again.
    fork_probability: f64 = 0.8, Probability, NESTED;
    /// The chance that a fork is a choice between two branches.
    conditional_probability: f64 = 0.5, Probability, &[Shape::Conditional];
    /// The number of layers, if the DAG has that many nodes.
    layers: RangeInclusive<u64> = 3..=6, Counts(2, MAX_NODES), &[Shape::Layered];
    /// The sizes of pools, to which nodes go at random in proportion.
    pools: Vec<u32> = Vec::new(), Sizes, ANY;
    /// The range of a task's jitter over its period.
    jitter_ratio: Option<RangeInclusive<f64>> = None, Ratios { has_zero: true, most: 1.0 }, ANY;
}

impl Default for Settings {
    fn default() -> Self {
        Self::for_shape(Shape::Gnp)
    }
}

impl Key {
    /// Its name in configs.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it means, in one line.
    pub fn help(&self) -> &'static str {
        self.help.trim()
    }

    /// The decimal places of its values, or `None` if they are words or lists and cannot be swept.
    pub fn places(&self) -> Option<u32> {
        self.places
    }

    /// Sets it from one word or number, from the two ends of a range, or from a list.
    pub fn set(&self, settings: &mut Settings, items: &[&str]) -> Result<(), Error> {
        if !self.applies_to(settings.shape) {
            let shapes = self.shapes.iter().filter_map(|shape| SHAPES.write(shape));
            let shapes: Vec<_> = shapes.map(|shape| format!("`shape = {shape}`")).collect();
            return Err(self.refuse(format!("needs {}", shapes.join(" or "))));
        }
        (self.set)(settings, items).map_err(|problem| self.refuse(problem))?;
        self.check(settings)
    }

    /// Its value as TOML, or `None` if it is not set or does not apply to the shape.
    pub fn value(&self, settings: &Settings) -> Option<String> {
        (self.write)(settings).filter(|_| self.applies_to(settings.shape))
    }

    /// Whether it means anything for graphs of this shape.
    pub fn applies_to(&self, shape: Shape) -> bool {
        self.shapes.contains(&shape)
    }

    pub(crate) fn check(&self, settings: &Settings) -> Result<(), Error> {
        (self.check)(settings).map_err(|problem| self.refuse(problem))
    }

    fn refuse(&self, problem: String) -> Error {
        Error::Setting { key: self.name, problem }
    }
}
