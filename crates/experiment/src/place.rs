//! A point of a sweep, with the values of the generator keys that are swept.

use std::fmt;

use dagrta_generator::{KEYS, Key, Point, Settings, Utilization};

use crate::numbers::{measured_utilization, whole};

/// A point of a sweep, with the values of the generator keys that are swept.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Place {
    /// The processors, the utilization and the number of tasks.
    pub point: Point,
    /// In the order of [`KEYS`].
    pub keys: Vec<KeyValue>,
}

/// One value of a generator key: a number, or a range of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct KeyValue {
    key: &'static str,
    is_whole: bool,
    /// Whole numbers, or else billionths, so that no swept value drifts.
    low: u64,
    high: u64,
}

impl From<Point> for Place {
    fn from(point: Point) -> Self {
        Self { point, keys: Vec::new() }
    }
}

impl Place {
    pub(crate) fn with(mut self, value: KeyValue) -> Self {
        self.keys.push(value);
        self
    }

    /// Each column of the results that tells points apart, with its value here.
    pub fn variables(&self) -> Vec<(&'static str, String)> {
        let mut all = vec![
            ("processors", self.point.processors.to_string()),
            ("utilization", self.point.utilization.to_string()),
        ];
        all.extend(self.point.tasks.map(|tasks| ("tasks", tasks.to_string())));
        all.extend(self.keys.iter().map(|value| (value.key, value.to_string())));
        all
    }

    pub(crate) fn variable_names(&self) -> Vec<&'static str> {
        self.variables().into_iter().map(|(name, _)| name).collect()
    }
}

impl KeyValue {
    pub(crate) fn new(key: &Key, low: u64, high: u64) -> Self {
        Self { key: key.name(), is_whole: key.places() == Some(0), low, high }
    }

    pub(crate) fn steps(key: &Key, text: &str) -> Result<u64, String> {
        if key.places() == Some(0) {
            whole(text, 0..=u64::MAX).map_err(|_| "takes whole numbers from 0 up".into())
        } else {
            measured_utilization(text).map(Utilization::billionths)
        }
    }

    /// Reads `0.3` or `10..20`.
    pub(crate) fn parse(key: &Key, text: &str) -> Result<Self, String> {
        let (low, high) = text.split_once("..").unwrap_or((text, text));
        Ok(Self::new(key, Self::steps(key, low)?, Self::steps(key, high)?))
    }

    /// The key's name.
    pub fn key(&self) -> &'static str {
        self.key
    }

    /// Whether its two ends differ.
    pub(crate) fn is_range(&self) -> bool {
        self.low != self.high
    }

    pub(crate) fn places(self) -> u32 {
        if self.is_whole { 0 } else { 9 }
    }

    /// Where it stands on an axis, in units of its last decimal place.
    pub(crate) fn middle(self) -> u64 {
        self.low.midpoint(self.high)
    }

    pub(crate) fn set_in(self, settings: &mut Settings) -> Result<(), dagrta_generator::Error> {
        let ends = self.ends();
        let ends: Vec<&str> = ends.iter().map(String::as_str).collect();
        KEYS.iter()
            .filter(|key| key.name() == self.key)
            .try_for_each(|key| key.set(settings, &ends))
    }

    pub(crate) fn to_toml(self) -> String {
        if self.low == self.high {
            self.to_string()
        } else {
            format!("[{}]", self.ends().join(", "))
        }
    }

    fn ends(self) -> Vec<String> {
        let text = |steps: u64| {
            if self.is_whole {
                steps.to_string()
            } else {
                Utilization::from_billionths(steps).to_string()
            }
        };
        [self.low]
            .into_iter()
            .chain((self.high != self.low).then_some(self.high))
            .map(text)
            .collect()
    }
}

impl fmt::Display for KeyValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.ends().join(".."))
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.point)?;
        self.keys.iter().try_for_each(|value| write!(f, ", {} = {value}", value.key))
    }
}
