//! Splits points into series: one variable runs along each, and the others are held fixed.

use std::collections::{BTreeMap, BTreeSet};

use dagrta_generator::Utilization;
use dagrta_plumbing::choose;

use crate::{Error, KeyValue, Place};

/// Something that a sweep can vary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Variable {
    /// `m`.
    Processors,
    /// `U`.
    Utilization,
    /// `U/m`.
    UtilizationPerProcessor,
    /// The number of tasks.
    Tasks,
    /// The generator key of this name, and its decimal places.
    Key(&'static str, u32),
}

impl Variable {
    /// The decimal places that [`of`](Self::of) counts in.
    pub fn places(self) -> u32 {
        match self {
            Self::Processors | Self::Tasks => 0,
            Self::Utilization | Self::UtilizationPerProcessor => 9,
            Self::Key(_, places) => places,
        }
    }

    /// Its value at a point, in units of its last decimal place. A range stands at its middle.
    pub fn of(self, place: &Place) -> Option<u64> {
        let m = u64::from(place.point.processors.get());
        let total = place.point.utilization.billionths();
        match self {
            Self::Processors => Some(m),
            Self::Utilization => Some(total),
            Self::UtilizationPerProcessor => Some(total / m),
            Self::Tasks => place.point.tasks.map(u64::from),
            Self::Key(..) => self.key_value(place).map(KeyValue::middle),
        }
    }

    /// Its value at a point, if it is a generator key.
    pub(crate) fn key_value(self, place: &Place) -> Option<KeyValue> {
        place.keys.iter().copied().find(|value| self == Self::Key(value.key(), value.places()))
    }

    fn phrase(self, place: &Place) -> Option<String> {
        let value = self.of(place)?;
        Some(match self {
            Self::Processors => format!("m = {value}"),
            Self::Utilization => format!("U = {}", Utilization::from_billionths(value)),
            Self::UtilizationPerProcessor => {
                format!("U = {}m", Utilization::from_billionths(value))
            }
            Self::Tasks => format!("{value} tasks"),
            Self::Key(name, _) => format!("{name} = {}", self.key_value(place)?),
        })
    }
}

/// Which variable runs along a series, and which tell the series apart.
#[derive(Clone, Debug)]
pub struct Grouping {
    along: Variable,
    fixed: Vec<Variable>,
}

impl Grouping {
    /// `x` names a column. Without it, the first variable that varies for one `m` runs along the
    /// series, or else `m` itself: with `U = 0.5m`, the utilization only follows it.
    pub fn new(places: &[Place], x: Option<&str>) -> Result<Self, Error> {
        let first = places.first().ok_or_else(|| Error::usage("there is no point to show"))?;
        let mut all = vec![Variable::Processors, Variable::Utilization];
        let has_tasks = places.iter().find(|place| place.point.tasks.is_some());
        all.extend(has_tasks.map(|_| Variable::Tasks));
        all.extend(first.keys.iter().map(|value| Variable::Key(value.key(), value.places())));
        let distinct = |variables: &[Variable]| {
            places.iter().map(|place| sort_key(variables, place)).collect::<BTreeSet<_>>().len()
        };
        let counts_of_m = distinct(&[Variable::Processors]);
        let varies_for_one_m =
            |variable: &Variable| distinct(&[Variable::Processors, *variable]) > counts_of_m;
        let along = match x {
            Some(x) => {
                all[choose("x axis", x, &has_tasks.unwrap_or(first).variable_names())
                    .map_err(Error::usage)?]
            }
            None => all
                .iter()
                .copied()
                .find(varies_for_one_m)
                .unwrap_or(all[usize::from(counts_of_m == 1)]),
        };
        let mut fixed: Vec<_> = all.into_iter().filter(|&variable| variable != along).collect();
        if along == Variable::Processors {
            fixed.retain(varies_for_one_m);
            let follows_m =
                distinct(&[Variable::UtilizationPerProcessor]) < distinct(&[Variable::Utilization]);
            if let Some(load @ Variable::Utilization) = fixed.first_mut().filter(|_| follows_m) {
                *load = Variable::UtilizationPerProcessor;
            }
        }
        Ok(Self { along, fixed })
    }

    /// For points that each stand for all utilizations.
    pub(crate) fn over_all_utilizations(mut self) -> Result<Self, Error> {
        if self.along == Variable::Utilization {
            return Err(Error::usage(
                "the weighted schedulability pools the utilizations, so it needs another swept key for `x`",
            ));
        }
        self.fixed.retain(|&variable| variable != Variable::Utilization);
        Ok(self)
    }

    /// The variable that runs along each series.
    pub fn along(&self) -> Variable {
        self.along
    }

    /// Each series, as the values that it holds fixed and the positions of its points in order.
    pub fn series(&self, places: &[Place]) -> Vec<(String, Vec<usize>)> {
        let mut groups = BTreeMap::<_, Vec<usize>>::new();
        for (position, place) in places.iter().enumerate() {
            groups.entry(sort_key(&self.fixed, place)).or_default().push(position);
        }
        let titled = |mut positions: Vec<usize>| {
            positions.sort_by_key(|&position| sort_key(&[self.along], &places[position]));
            let phrases =
                self.fixed.iter().filter_map(|variable| variable.phrase(&places[positions[0]]));
            (phrases.collect::<Vec<_>>().join(", "), positions)
        };
        groups.into_values().map(titled).collect()
    }
}

fn sort_key(variables: &[Variable], place: &Place) -> Vec<(Option<u64>, Option<KeyValue>)> {
    variables.iter().map(|variable| (variable.of(place), variable.key_value(place))).collect()
}
