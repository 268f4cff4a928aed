//! The `[sweep]` section.

use std::cell::RefCell;
use std::collections::HashSet;
use std::hash::Hash;

use dagrta_generator::{KEYS, Key, Point, Utilization};
use dagrta_model::Processors;
use dagrta_model::limits::{MAX_PROCESSORS, MAX_TASKS};

use super::toml_tree::{Entry, Section};
use crate::numbers::{utilization, whole};
use crate::{Error, KeyValue, Place};

const MAX_POINTS: usize = 10_000;

#[derive(Clone, Debug)]
pub(super) struct Axes {
    pub processors: Vec<Processors>,
    pub utilizations: Vec<Utilization>,
    pub is_per_processor: bool,
    /// Empty if the number of tasks is not fixed.
    pub tasks: Vec<u32>,
    /// The values of each generator key that is swept.
    pub keys: Vec<Vec<KeyValue>>,
    /// What may not be what was meant.
    pub warnings: Vec<String>,
}

impl Axes {
    /// `of_pools` stands in for `processors`.
    pub(super) fn read(sweep: &Section, of_pools: Option<Processors>) -> Result<Self, Error> {
        let missing = |keys: &str| {
            sweep.refuse(
                "",
                format!("[sweep] needs {keys}: a number, a list, or {{ from, to, step }}"),
            )
        };
        let per_processor = sweep.get("utilization_per_processor");
        let load = match (sweep.get("utilization"), per_processor) {
            (Some(load), None) | (None, Some(load)) => load,
            (Some(_), Some(second)) => {
                return Err(second.refuse("and `utilization` exclude each other"));
            }
            (None, None) => return Err(missing("`utilization` or `utilization_per_processor`")),
        };
        let warnings = &RefCell::new(Vec::new());
        let counts = |entry, most| values(entry, 1, warnings, |text| whole(text, 1..=most));
        let billionths = |text: &str| utilization(text).map(Utilization::billionths);
        let loads = values(load, Utilization::ONE.billionths(), warnings, billionths)?;
        let tasks = sweep.get("tasks").map(|tasks| counts(tasks, MAX_TASKS as u64)).transpose()?;
        let processors = match sweep.get("processors") {
            Some(entry) => {
                let checked =
                    |count: u64| Processors::new(count as u32).map_err(|cause| entry.refuse(cause));
                counts(entry, MAX_PROCESSORS.into())?
                    .into_iter()
                    .map(checked)
                    .collect::<Result<_, _>>()?
            }
            None => vec![of_pools.ok_or_else(|| missing("`processors`"))?],
        };
        let mut axes = Self {
            processors,
            utilizations: loads.into_iter().map(Utilization::from_billionths).collect(),
            is_per_processor: per_processor.is_some(),
            tasks: tasks.into_iter().flatten().map(|count| count as u32).collect(),
            keys: KEYS
                .iter()
                .filter_map(|key| Some(key_values(key, sweep.get(key.name())?, warnings)))
                .collect::<Result<_, _>>()?,
            warnings: warnings.take(),
        };
        if let Some(remark) = axes.overload() {
            axes.warnings.push(load.refuse(remark).to_string());
        }
        let points = axes.processors.len() * axes.utilizations.len() * axes.tasks.len().max(1);
        let points = axes.keys.iter().map(Vec::len).fold(points, usize::saturating_mul);
        if points > MAX_POINTS {
            return Err(load.refuse(format!(
                "and the rest of [sweep] give {points} points; the limit is {MAX_POINTS}"
            )));
        }
        Ok(axes)
    }

    /// A sweep may well run on past full load, but one that begins there is a slip.
    fn overload(&self) -> Option<&'static str> {
        let most =
            if self.is_per_processor { 1 } else { self.processors.iter().max()?.get().into() };
        let is_over = |load: &Utilization| load.billionths() > most * Utilization::ONE.billionths();
        if self.is_per_processor && self.utilizations.iter().any(is_over) {
            Some("is above 1, a load that no scheduler can meet; write 50% as 0.5")
        } else {
            let remark = "is above the number of processors at every point, a load that no scheduler can meet";
            self.utilizations.iter().all(is_over).then_some(remark)
        }
    }

    pub(super) fn has_tasks(&self) -> bool {
        !self.tasks.is_empty()
    }

    /// In the order of the CSV file's rows, and of a shard's counts.
    pub(super) fn places(&self) -> Vec<Place> {
        let mut places: Vec<_> = self.points().into_iter().map(Place::from).collect();
        for values in &self.keys {
            let with_each =
                |place: Place| values.iter().map(move |&value| place.clone().with(value));
            places = places.into_iter().flat_map(with_each).collect();
        }
        places
    }

    fn points(&self) -> Vec<Point> {
        let mut points = Vec::new();
        for &processors in &self.processors {
            let scale = if self.is_per_processor { processors.get().into() } else { 1 };
            for load in &self.utilizations {
                let point =
                    Point::new(processors, Utilization::from_billionths(load.billionths() * scale));
                points.extend(self.tasks.iter().map(|&tasks| point.with_tasks(Some(tasks))));
                if self.tasks.is_empty() {
                    points.push(point);
                }
            }
        }
        points
    }
}

/// A number, a list, or `{ from, to, step }`. Values are whole numbers of a unit, so none drifts.
fn values(
    entry: &Entry,
    default_step: u64,
    warnings: &RefCell<Vec<String>>,
    parse: impl Fn(&str) -> Result<u64, String>,
) -> Result<Vec<u64>, Error> {
    let Some(range) = entry.table(&["from", "to", "step"])? else {
        return distinct(entry, |item| item.read(&parse));
    };
    let end =
        |key| range.get(key).ok_or_else(|| entry.refuse("needs `from` and `to`"))?.read(&parse);
    let from = end("from")?;
    let to = end("to")?;
    let step = range.get("step").map_or(Ok(default_step), |step| step.read(&parse))?;
    if step == 0 {
        return Err(entry.refuse("has a `step` of 0"));
    }
    let length = to
        .checked_sub(from)
        .ok_or_else(|| entry.refuse("is reversed: `from` must be at most `to`"))?;
    let count = length / step + 1;
    if count == 1 && length > 0 {
        let step =
            if range.get("step").is_some() { "its `step`" } else { "the default `step` of 1" };
        let remark =
            format!("has only its first value, since {step} leads past `to`; give a smaller one");
        warnings.borrow_mut().push(entry.refuse(remark).to_string());
    }
    if count > MAX_POINTS as u64 {
        return Err(entry.refuse(format!("has {count} values; the limit is {MAX_POINTS} points")));
    }
    Ok((0..count).map(|steps| from + steps * step).collect())
}

fn distinct<T: Eq + Hash>(
    entry: &Entry,
    read: impl Fn(&Entry) -> Result<T, Error>,
) -> Result<Vec<T>, Error> {
    let values: Vec<T> = entry.items()?.iter().map(read).collect::<Result<_, _>>()?;
    let is_distinct = values.iter().collect::<HashSet<_>>().len() == values.len();
    if is_distinct { Ok(values) } else { Err(entry.refuse("has the same value twice")) }
}

/// As [`values`], and an item of a list may be a range `[low, high]`.
fn key_values(
    key: &'static Key,
    entry: &Entry,
    warnings: &RefCell<Vec<String>>,
) -> Result<Vec<KeyValue>, Error> {
    let places = key.places().ok_or_else(|| {
        entry.refuse(
            "holds a word or a list, so it cannot be swept; it belongs directly under [generator]",
        )
    })?;
    let steps = |text: &str| KeyValue::steps(key, text);
    if entry.table(&["from", "to", "step"])?.is_some() {
        let single = |steps| KeyValue::new(key, steps, steps);
        return Ok(values(entry, 10_u64.pow(places), warnings, steps)?
            .into_iter()
            .map(single)
            .collect());
    }
    distinct(entry, |item| match &item.items()?[..] {
        [only] => only.read(|text| KeyValue::parse(key, text)),
        [low, high] => Ok(KeyValue::new(key, low.read(steps)?, high.read(steps)?)),
        _ => Err(item.refuse("takes numbers, or ranges [low, high]")),
    })
}
