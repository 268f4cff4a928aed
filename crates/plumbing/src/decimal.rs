//! Decimal numbers, read with no float in between.

use std::fmt;
use std::str::FromStr;

const PLACES: u32 = 18;

/// Why a text is not a [`Decimal`] or the length of a tick.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NumberError {
    /// It is no number at all.
    #[error(
        "is not a number such as 20, 0.5 or 1e3 (with no comma; a time may end in s, ms, us or ns)"
    )]
    Malformed,
    /// It is below zero.
    #[error("is negative")]
    Negative,
    /// It is above 10²⁰.
    #[error("is too large")]
    TooLarge,
    /// It cannot be a tick.
    #[error("must be above 0, with at most 18 digits")]
    NotATick,
    /// It is no unit.
    #[error("is not one of the units s, ms, us, µs and ns")]
    NotAUnit,
    /// It is zero, where that makes no sense.
    #[error("must be above 0")]
    Zero,
}

/// A number from 0 to 10²⁰. It keeps 18 decimal places, and whether any digit followed them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Decimal {
    units: u128,
    /// The true value lies strictly between `units` and the next unit.
    has_more_digits: bool,
}

impl Decimal {
    const MOST_UNITS: u128 = 10_u128.pow(20 + PLACES);

    /// The value × 10^`places`, if that is a whole number.
    pub fn scaled(self, places: u32) -> Option<u128> {
        let unit = 10_u128.pow(PLACES.checked_sub(places)?);
        (!self.has_more_digits && self.units.is_multiple_of(unit)).then(|| self.units / unit)
    }

    /// The decimal places that it takes to write the value; 19 stands for any more than 18.
    pub fn places(self) -> u32 {
        (0..=PLACES).find(|&places| self.scaled(places).is_some()).unwrap_or(PLACES + 1)
    }

    /// The power of ten of the last digit that is not 0. The value must not be zero.
    pub fn finest_digit(self) -> i32 {
        match self.scaled(0) {
            Some(whole) => (1..=20)
                .take_while(|&power| whole.is_multiple_of(10_u128.pow(power)))
                .count() as i32,
            None => -(self.places() as i32),
        }
    }

    /// It remembers whether digits were lost.
    pub fn divided_by_power_of_ten(self, power: u32) -> Self {
        let divisor = 10_u128.pow(power);
        let has_more_digits = self.has_more_digits || !self.units.is_multiple_of(divisor);
        Self { units: self.units / divisor, has_more_digits }
    }

    /// The value × 10^`power`, unless that is too large. Digits that were not kept count as 0.
    pub fn shifted(self, power: i32) -> Option<Self> {
        if power <= 0 {
            return Some(self.divided_by_power_of_ten(power.unsigned_abs()));
        }
        let units = self.units.checked_mul(10_u128.pow(power as u32))?;
        (units <= Self::MOST_UNITS).then_some(Self { units, ..self })
    }

    /// `digits` / 10^`places`.
    pub fn from_digits(digits: u64, places: u32) -> Self {
        Self { units: u128::from(digits) * 10_u128.pow(PLACES - places), has_more_digits: false }
    }

    /// 10⁹ over the value, rounded down and up to five digits: a rate in hertz as a period in nanoseconds.
    pub fn period_of_rate(self) -> Option<[Self; 2]> {
        let second = 10_u128.pow(9 + PLACES);
        let least = second.checked_div(self.units + u128::from(self.has_more_digits))?;
        let most = second.div_ceil(self.units.max(1));
        let step = 10_u128.pow(least.checked_ilog10()?.saturating_sub(4));
        let whole = |steps: u128| {
            let units = (steps * step).checked_mul(10_u128.pow(PLACES))?;
            (units <= Self::MOST_UNITS).then_some(Self { units, has_more_digits: false })
        };
        Some([whole(least / step)?, whole(most.div_ceil(step))?])
    }

    /// Whether it is exactly 0.
    pub fn is_zero(self) -> bool {
        self == Self::default()
    }

    /// The sum, or a little above it where both have more digits than are kept.
    pub fn plus(self, other: Self) -> Self {
        let carry = u128::from(self.has_more_digits && other.has_more_digits);
        Self {
            units: self.units + other.units + carry,
            has_more_digits: self.has_more_digits || other.has_more_digits,
        }
    }

    /// The difference, or a little above it, and 0 in place of a negative one.
    pub fn less(self, other: Self) -> Self {
        if self <= other {
            Self::default()
        } else {
            Self { units: self.units - other.units, ..self }
        }
    }

    /// The quotient by `billionths` / 10⁹, rounded up to a multiple of 10^`digit`, unless that is too large.
    pub fn over(self, billionths: u64, digit: i32) -> Option<Self> {
        let step = 10_u128.checked_pow(PLACES.saturating_add_signed(digit))?;
        let steps = (self.units + u128::from(self.has_more_digits)).div_ceil(step);
        let units =
            steps.checked_mul(1_000_000_000)?.div_ceil(billionths.into()).checked_mul(step)?;
        (units <= Self::MOST_UNITS).then_some(Self { units, has_more_digits: false })
    }

    /// The quotient by `digits` / 10^`places`, rounded down, and whether that is exact.
    pub fn divided_by(self, digits: u64, places: u32) -> (u128, bool) {
        let divisor = u128::from(digits) * 10_u128.pow(PLACES - places);
        (self.units / divisor, !self.has_more_digits && self.units.is_multiple_of(divisor))
    }
}

impl FromStr for Decimal {
    type Err = NumberError;

    fn from_str(text: &str) -> Result<Self, NumberError> {
        Self::parse_shifted(text, 0)
    }
}

impl Decimal {
    /// The number in `text`, times 10^`shift`.
    pub fn parse_shifted(text: &str, shift: i32) -> Result<Self, NumberError> {
        let text = text.trim();
        let unsigned = text.strip_prefix(['+', '-', '−']).unwrap_or(text);
        let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let exponent: i32 = exponent.parse().map_err(|_| NumberError::Malformed)?;
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits = |part| str::bytes(part).filter(|&byte| byte != b'_');
        let all_digits = || digits(whole).chain(digits(fraction));
        if all_digits().next().is_none() || !all_digits().all(|byte| byte.is_ascii_digit()) {
            return Err(NumberError::Malformed);
        }
        let mut value = Self::default();
        let mut power = digits(whole).count() as i64
            + i64::from(exponent)
            + i64::from(shift)
            + i64::from(PLACES);
        for digit in all_digits().map(|byte| u128::from(byte - b'0')) {
            power -= 1;
            if digit > 0 && power < 0 {
                value.has_more_digits = true;
            } else if digit > 0 {
                let term = 10_u128.saturating_pow(power.min(40) as u32).saturating_mul(digit);
                value.units = value.units.saturating_add(term);
            }
        }
        if text.starts_with(['-', '−']) && !value.is_zero() {
            Err(NumberError::Negative)
        } else if value.units > Self::MOST_UNITS {
            Err(NumberError::TooLarge)
        } else {
            Ok(value)
        }
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&with_point(self.units, PLACES))
    }
}

/// `digits` / 10^`places`, with no trailing zeros.
pub fn with_point(digits: u128, places: u32) -> String {
    let unit = 10_u128.pow(places);
    let places = places as usize;
    let text = format!("{}.{:0places$}", digits / unit, digits % unit);
    text.trim_end_matches('0').trim_end_matches('.').to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_reads_exactly() {
        let spellings = [
            ("1e3", "1000"),
            ("1.23457e+06", "1234570"),
            ("1.E-05", "0.00001"),
            (" +.50 ", "0.5"),
            ("1_000", "1000"),
            ("-0.0", "0"),
            ("0e999", "0"),
            ("9007199254740993", "9007199254740993"),
        ];
        for (text, value) in spellings {
            assert_eq!(text.parse::<Decimal>().unwrap().to_string(), value);
        }
    }

    #[test]
    fn other_texts_are_refused() {
        for text in ["", ".", "nan", ".inf", "1,5", "1 000", "0x10", "5ms", "1e", "1.2.3", "--1"] {
            assert_eq!(text.parse::<Decimal>(), Err(NumberError::Malformed), "{text}");
        }
        assert_eq!("-1e-30".parse::<Decimal>(), Err(NumberError::Negative));
        assert_eq!("1e21".parse::<Decimal>(), Err(NumberError::TooLarge));
        assert_eq!("9e2000000000".parse::<Decimal>(), Err(NumberError::TooLarge));
    }

    #[test]
    fn a_far_digit_is_not_forgotten() {
        let barely_above: Decimal = "1.000000000000000000000001".parse().unwrap();
        assert!(barely_above > "1".parse().unwrap());
        assert_eq!(barely_above.divided_by(1, 0), (1, false));
    }
}
