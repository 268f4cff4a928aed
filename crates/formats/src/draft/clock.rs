//! Reads times, and keeps track of their units.
//!
//! A time with a unit becomes nanoseconds, and a bare one stays as it is. The set's own unit is
//! known only once all its files are read.

use std::collections::BTreeSet;

use crate::error::quoted;
use crate::keys::{Field, Owner, Role};
use crate::{Decimal, Error, Unit};

#[derive(Debug, Default)]
pub(crate) struct Clock {
    pub units: BTreeSet<Unit>,
    /// The key and line of the first time, other than 0, that has no unit.
    pub first_bare: Option<(String, usize)>,
    /// Whether a period came from a rate, and so is in nanoseconds though it names no unit.
    pub has_rate: bool,
    /// The power of ten of the finest digit in any time.
    pub finest_digit: Option<i32>,
}

impl Clock {
    /// `text` is the field's value, or an item of it. `default` is the unit of a number that has none in its value or its key.
    pub(super) fn read(
        &mut self,
        field: Field,
        text: &str,
        owner: Owner,
        default: Option<Unit>,
    ) -> Result<Decimal, Error> {
        let attribute = field.attribute;
        let refuse = |cause: &dyn std::fmt::Display| {
            let owner = if let Owner::Node(id) = owner {
                format!(" of node {}", quoted(id))
            } else {
                String::new()
            };
            let (key, text) = (quoted(&attribute.key), quoted(text));
            Error::invalid(attribute.line, format!("{key}{owner} {cause}: {text}"))
        };
        let (number, written) = Unit::split(text);
        if written.zip(field.unit).is_some_and(|(in_value, in_key)| in_value != in_key) {
            return Err(refuse(&"has another unit in its value than in its key"));
        }
        let unit = written.or(field.unit).or(default);
        let time = Decimal::parse_shifted(number, unit.map_or(0, Unit::exponent));
        let time = time.map_err(|cause| refuse(&cause))?;
        if time.is_zero() {
            let is_allowed = !matches!(field.role, Role::Period | Role::Deadline);
            return if is_allowed { Ok(time) } else { Err(refuse(&"must be above 0")) };
        }
        match unit {
            Some(unit) => _ = self.units.insert(unit),
            None => {
                _ = self
                    .first_bare
                    .get_or_insert_with(|| (attribute.key.to_string(), attribute.line))
            }
        }
        let digit = time.finest_digit();
        self.finest_digit = Some(self.finest_digit.map_or(digit, |finest| finest.min(digit)));
        Ok(time)
    }
}
