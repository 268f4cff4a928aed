//! The kinds of value that a key can hold: how each is read, checked and written.

use std::ops::RangeInclusive;

use dagrta_model::limits::{MAX_POOLS, MAX_PROCESSORS};

use crate::Utilization;

pub(crate) trait Kind {
    type Value;

    /// The smallest step between two swept values, as a number of decimal places.
    const PLACES: Option<u32> = None;

    /// `items` is one word or number, the two ends of a range, or a list.
    fn parse(&self, items: &[&str]) -> Result<Self::Value, String>;

    fn check(&self, value: &Self::Value) -> Result<(), String>;

    /// As TOML. `None` leaves the key out.
    fn write(&self, value: &Self::Value) -> Option<String>;
}

fn one<'a>(items: &[&'a str]) -> Result<&'a str, String> {
    if let &[only] = items { Ok(only) } else { Err("must be one value, not a list".into()) }
}

fn ends<T>(
    items: &[&str],
    parse: impl Fn(&str) -> Result<T, String>,
) -> Result<RangeInclusive<T>, String> {
    match items {
        [only] => Ok(parse(only)?..=parse(only)?),
        [low, high] => Ok(parse(low)?..=parse(high)?),
        _ => Err("must be one number or [low, high]".into()),
    }
}

fn real(text: &str) -> f64 {
    text.trim().replace('_', "").parse().unwrap_or(f64::NAN)
}

fn whole(text: &str) -> Result<u64, String> {
    // Every allowed value is far below 2⁵³, and so exact as a float.
    let number = real(text);
    if number >= 0.0 && number.fract() == 0.0 {
        Ok(number as u64)
    } else {
        Err("takes whole numbers from 0 up".into())
    }
}

fn require(holds: bool, problem: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(problem()) }
}

/// A whole number within these limits.
pub(crate) struct Count(pub u64, pub u64);

impl Kind for Count {
    type Value = u64;
    const PLACES: Option<u32> = Some(0);

    fn parse(&self, items: &[&str]) -> Result<u64, String> {
        whole(one(items)?)
    }

    fn check(&self, value: &u64) -> Result<(), String> {
        let Self(least, most) = *self;
        require((least..=most).contains(value), || {
            format!("must be {least} to {most}, not {value}")
        })
    }

    fn write(&self, value: &u64) -> Option<String> {
        Some(value.to_string())
    }
}

/// A range of whole numbers within these limits.
pub(crate) struct Counts(pub u64, pub u64);

impl Kind for Counts {
    type Value = RangeInclusive<u64>;
    const PLACES: Option<u32> = Some(0);

    fn parse(&self, items: &[&str]) -> Result<Self::Value, String> {
        ends(items, whole)
    }

    fn check(&self, range: &Self::Value) -> Result<(), String> {
        let Self(least, most) = self;
        let low = range.start();
        let high = range.end();
        require(least <= low && low <= high && high <= most, || {
            format!("must be [low, high] with {least} ≤ low ≤ high ≤ {most}, not [{low}, {high}]")
        })
    }

    fn write(&self, range: &Self::Value) -> Option<String> {
        Some(format!("[{}, {}]", range.start(), range.end()))
    }
}

pub(crate) struct Probability;

impl Kind for Probability {
    type Value = f64;
    const PLACES: Option<u32> = Some(9);

    fn parse(&self, items: &[&str]) -> Result<f64, String> {
        // Adding zero turns −0 into 0.
        Ok(real(one(items)?) + 0.0)
    }

    fn check(&self, value: &f64) -> Result<(), String> {
        require((0.0..=1.0).contains(value), || format!("must be a number in [0, 1], not {value}"))
    }

    fn write(&self, value: &f64) -> Option<String> {
        Some(value.to_string())
    }
}

/// A share of one processor.
pub(crate) struct Share;

impl Kind for Share {
    type Value = Utilization;
    const PLACES: Option<u32> = Some(9);

    fn parse(&self, items: &[&str]) -> Result<Utilization, String> {
        let billionths = (real(one(items)?) * Utilization::ONE.billionths() as f64).round();
        Ok(Utilization::from_billionths(billionths as u64))
    }

    fn check(&self, value: &Utilization) -> Result<(), String> {
        require(value.billionths() > 0 && *value <= Utilization::ONE, || {
            "must be a number in (0, 1]".into()
        })
    }

    fn write(&self, value: &Utilization) -> Option<String> {
        Some(value.to_string())
    }
}

/// The processors of each pool, if there are any.
pub(crate) struct Sizes;

impl Kind for Sizes {
    type Value = Vec<u32>;

    fn parse(&self, items: &[&str]) -> Result<Vec<u32>, String> {
        items.iter().map(|text| Ok(whole(text)?.try_into().unwrap_or(u32::MAX))).collect()
    }

    fn check(&self, sizes: &Vec<u32>) -> Result<(), String> {
        let total: u64 = sizes.iter().copied().map(u64::from).sum();
        require(
            !sizes.contains(&0) && sizes.len() <= MAX_POOLS && total <= MAX_PROCESSORS.into(),
            || {
                format!(
                    "must be at most {MAX_POOLS} sizes from 1 up, with a total of at most {MAX_PROCESSORS}"
                )
            },
        )
    }

    fn write(&self, sizes: &Vec<u32>) -> Option<String> {
        (!sizes.is_empty()).then(|| format!("{sizes:?}"))
    }
}

/// An optional range of numbers, none of them negative.
pub(crate) struct Ratios {
    pub has_zero: bool,
    pub most: f64,
}

impl Kind for Ratios {
    type Value = Option<RangeInclusive<f64>>;
    const PLACES: Option<u32> = Some(9);

    fn parse(&self, items: &[&str]) -> Result<Self::Value, String> {
        ends(items, |text| Ok(real(text) + 0.0)).map(Some)
    }

    fn check(&self, range: &Self::Value) -> Result<(), String> {
        let Some((low, high)) = range.clone().map(RangeInclusive::into_inner) else {
            return Ok(());
        };
        let Self { has_zero, most } = *self;
        require((0.0 < low || has_zero && low == 0.0) && low <= high && high <= most, || {
            let sign = if has_zero { '≤' } else { '<' };
            format!("must be [low, high] with 0 {sign} low ≤ high ≤ {most}, not [{low}, {high}]")
        })
    }

    fn write(&self, range: &Self::Value) -> Option<String> {
        range.as_ref().map(|range| format!("[{}, {}]", range.start(), range.end()))
    }
}

/// One of some named values.
pub(crate) struct Choice<T: 'static>(pub &'static [(&'static str, T)]);

impl<T: Copy + PartialEq> Kind for Choice<T> {
    type Value = T;

    fn parse(&self, items: &[&str]) -> Result<T, String> {
        let typed = one(items)?;
        let folded = |word: &str| word.replace(['_', '-', ' '], "").to_lowercase();
        let chosen = self.0.iter().find(|(name, _)| folded(name) == folded(typed));
        chosen.map(|&(_, value)| value).ok_or_else(|| {
            let names: Vec<_> = self.0.iter().map(|&(name, _)| name).collect();
            let typed: String = typed.chars().take(60).collect();
            format!("cannot be `{typed}`; allowed: {}", names.join(", "))
        })
    }

    fn check(&self, _: &T) -> Result<(), String> {
        Ok(())
    }

    fn write(&self, value: &T) -> Option<String> {
        self.0.iter().find(|(_, choice)| choice == value).map(|(name, _)| format!("\"{name}\""))
    }
}
