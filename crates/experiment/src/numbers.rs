//! Numbers as people type them, in configs, flags and CSV files. An error continues a key's name.

use std::ops::RangeInclusive;

use dagrta_generator::Utilization;
use dagrta_model::Processors;
use dagrta_model::limits::MAX_PROCESSORS;
use dagrta_plumbing::Decimal;

/// A whole number in this range, also as `1e3` or `4.0`.
pub fn whole(text: &str, range: RangeInclusive<u64>) -> Result<u64, String> {
    let number = text.parse::<Decimal>().ok().and_then(|number| number.scaled(0));
    let number = number.and_then(|number| u64::try_from(number).ok());
    number
        .filter(|number| range.contains(number))
        .ok_or_else(|| format!("must be a whole number from {} to {}", range.start(), range.end()))
}

/// A number of processors.
pub fn processors(text: &str) -> Result<Processors, String> {
    Processors::new(whole(text, 1..=MAX_PROCESSORS.into())? as u32)
        .map_err(|cause| cause.to_string())
}

/// A utilization that can be asked for.
pub fn utilization(text: &str) -> Result<Utilization, String> {
    let allowed = 1..=u64::from(MAX_PROCESSORS) * Utilization::ONE.billionths();
    let total =
        measured_utilization(text).ok().filter(|total| allowed.contains(&total.billionths()));
    total.ok_or_else(|| format!("must be a number in (0, {MAX_PROCESSORS}]"))
}

/// Rounds to nine decimals, which removes the noise of a script's floats.
pub(crate) fn measured_utilization(text: &str) -> Result<Utilization, String> {
    let value = text
        .trim()
        .replace('_', "")
        .parse::<f64>()
        .ok()
        .filter(|value| (0.0..=1e10).contains(value));
    let billionths =
        value.ok_or("must be a number from 0 up")? * Utilization::ONE.billionths() as f64;
    Ok(Utilization::from_billionths(billionths.round() as u64))
}
