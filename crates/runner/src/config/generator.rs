//! The `[generator]` section.

use std::ops::RangeInclusive;

use dagrta_generator::{Deadlines, Sampling, Settings, Shape};

use super::values::{Entry, Section, probability, utilization_up_to, whole};
use crate::Error;

pub(super) const KEYS: &[&str] = &[
    "shape",
    "nodes",
    "edge_probability",
    "wcet",
    "min_utilization",
    "sampling",
    "deadlines",
    "depth",
    "branches",
    "fork_probability",
    "layers",
];
pub(super) const SHAPES: &[(&str, Shape)] =
    &[("gnp", Shape::Gnp), ("fork-join", Shape::ForkJoin), ("layered", Shape::Layered)];
pub(super) const SAMPLINGS: &[(&str, Sampling)] =
    &[("period", Sampling::Period), ("utilization", Sampling::Utilization)];
pub(super) const DEADLINES: &[(&str, Deadlines)] =
    &[("normal", Deadlines::Normal), ("implicit", Deadlines::Implicit)];

/// The one shape that a key applies to, if it does not apply to all.
pub(super) fn shape_of(key: &str) -> Option<Shape> {
    match key {
        "depth" | "branches" | "fork_probability" => Some(Shape::ForkJoin),
        "layers" => Some(Shape::Layered),
        _ => None,
    }
}

pub(super) fn name_of<T: PartialEq>(value: T, choices: &[(&'static str, T)]) -> &'static str {
    choices.iter().find(|(_, choice)| *choice == value).map_or("", |&(name, _)| name)
}

/// The generator checks the limits, and how the values go together.
pub(super) fn read(section: &Section) -> Result<Settings, Error> {
    let shape = section.get("shape").map_or(Ok(Shape::Gnp), |entry| entry.choice(SHAPES))?;
    let mut settings = Settings::for_shape(shape);
    for &key in KEYS {
        let Some(entry) = section.get(key) else { continue };
        if let Some(needed) = shape_of(key).filter(|&needed| needed != shape) {
            return Err(entry.refuse(format!("needs `shape = \"{}\"`", name_of(needed, SHAPES))));
        }
        match key {
            "nodes" => settings.nodes = range(entry)?,
            "edge_probability" => settings.edge_probability = entry.read(probability)?,
            "wcet" => settings.wcet = range(entry)?,
            "min_utilization" => {
                settings.min_utilization = entry.read(|text| utilization_up_to(text, 1))?
            }
            "sampling" => settings.sampling = entry.choice(SAMPLINGS)?,
            "deadlines" => settings.deadlines = entry.choice(DEADLINES)?,
            "depth" => settings.depth = count(entry)?,
            "branches" => settings.branches = range(entry)?,
            "fork_probability" => settings.fork_probability = entry.read(probability)?,
            "layers" => settings.layers = range(entry)?,
            _ => {}
        }
    }
    Ok(settings)
}

/// Whether the keys that decide periods differ from their defaults.
pub(super) fn sets_periods(settings: &Settings) -> bool {
    let default = Settings::default();
    (settings.min_utilization, settings.sampling) != (default.min_utilization, default.sampling)
}

fn count(entry: &Entry) -> Result<u64, Error> {
    entry.read(|text| whole(text, 0..=u64::MAX).map_err(|_| "takes whole numbers from 0 up".into()))
}

fn range(entry: &Entry) -> Result<RangeInclusive<u64>, Error> {
    let form = || entry.refuse("must be one number or [low, high]");
    if let Some(ends) = entry.table(&["from", "to"])? {
        let end = |key| count(ends.get(key).ok_or_else(form)?);
        return Ok(end("from")?..=end("to")?);
    }
    match &entry.items()?[..] {
        [only] => Ok(count(only)?..=count(only)?),
        [low, high] => Ok(count(low)?..=count(high)?),
        _ => Err(form()),
    }
}
