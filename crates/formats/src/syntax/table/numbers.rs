//! Decimal commas. `1,500` is read only where the rest of the file shows what it means.

use dagrta_plumbing::quoted;

use super::rows::rows;
use crate::vocabulary::{Aliases, Role, Scope};
use crate::{Error, Unit};

#[derive(Clone, Copy)]
pub(super) struct NumberStyle {
    has_decimal_comma: bool,
    has_decimal_point: bool,
    pub delimiter: u8,
}

impl NumberStyle {
    pub(super) fn of(text: &str, delimiter: u8, aliases: &Aliases) -> Self {
        let is_time =
            |heading: &str| Scope::Node.role(&aliases.renamed(heading)).is_some_and(Role::is_time);
        let mut style = Self { has_decimal_comma: false, has_decimal_point: false, delimiter };
        // `1,2` in a column of ids is a list, and `1.2` a name.
        let mut is_of_ids: Vec<bool> = Vec::new();
        for row in rows(text, delimiter).map_while(Result::ok) {
            if !is_of_ids.contains(&false) && row.headings().any(is_time) {
                is_of_ids = row.headings().map(|heading| !is_time(heading)).collect();
            }
            let cells = row
                .cells
                .iter()
                .enumerate()
                .filter(|&(column, _)| is_of_ids.get(column) != Some(&true));
            for number in cells.map(|(_, cell)| Unit::split(cell).0) {
                style.has_decimal_comma |= is_surely_decimal(number, ',');
                style.has_decimal_point |= is_surely_decimal(number, '.');
            }
        }
        style
    }

    /// The cell with a decimal point, and with no marks between thousands.
    pub(super) fn read(self, cell: &str, column: &str, line: usize) -> Result<String, Error> {
        if cell.starts_with('[') {
            return Ok(cell.to_owned());
        }
        let number = Unit::split(cell).0;
        let ambiguous = || {
            let problem = format!(
                "{} has {}, which may hold a decimal mark or a mark between thousands; write it \
                 without the second",
                quoted(column),
                quoted(cell)
            );
            Err(Error::invalid(line, problem))
        };
        let only_commas = self.has_decimal_comma && !self.has_decimal_point;
        // Spreadsheets use `;` where the comma is the decimal mark.
        let may_group_by_point =
            self.has_decimal_comma || self.delimiter == b';' && !self.has_decimal_point;
        match (number.find(','), number.find('.')) {
            (Some(comma), Some(point)) if comma < point && is_grouped(&number[..point], ',') => {
                Ok(cell.replace(',', ""))
            }
            (Some(comma), Some(point)) if point < comma && is_grouped(&number[..comma], '.') => {
                Ok(cell.replace('.', "").replace(',', "."))
            }
            (Some(_), None) if is_grouped(number, ',') && !only_commas => ambiguous(),
            (Some(_), None) => Ok(cell.replace(',', ".")),
            (None, Some(_)) if is_grouped(number, '.') && may_group_by_point => ambiguous(),
            _ => Ok(cell.to_owned()),
        }
    }
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether `mark` could stand between thousands.
fn is_grouped(number: &str, mark: char) -> bool {
    let Some((first, rest)) = number.split_once(mark) else { return false };
    is_digits(first)
        && first.len() <= 3
        && !first.starts_with('0')
        && rest.split(mark).all(|group| group.len() == 3 && is_digits(group))
}

fn is_surely_decimal(number: &str, mark: char) -> bool {
    let is_decimal = |(whole, fraction)| is_digits(whole) && is_digits(fraction);
    number.split_once(mark).is_some_and(is_decimal) && !is_grouped(number, mark)
}
