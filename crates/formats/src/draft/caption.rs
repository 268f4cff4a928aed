//! Periods and deadlines in text that is meant for the eye, such as `label="T=50 D=10"`.

use crate::keys::{Role, Scope};
use crate::value::Attribute;
use crate::{Unit, unit::number_in};

/// The last period and the last deadline that the caption states, as attributes.
pub(super) fn times_in(caption: &Attribute, scope: Scope) -> Vec<Attribute<'static>> {
    let text = caption.text();
    if !text.contains(|c: char| c.is_ascii_digit()) || number_in(text).is_ok() {
        return Vec::new();
    }
    let mut spaced = text.to_owned();
    for gap in ["\\n", "\\l", "\\r", ", ", ";", "(", ")", "[", "]", "|", "{", "}"] {
        spaced = spaced.replace(gap, " ");
    }
    for sign in ["<=", "≤", ":"] {
        spaced = spaced.replace(sign, "=");
    }
    let spaced = without_tags(&spaced).replace('=', " = ");
    let words: Vec<&str> = spaced.split_whitespace().collect();
    let mut found: Vec<(Role, Attribute)> = Vec::new();
    for (position, &key) in words.iter().enumerate() {
        let Some(role @ (Role::Period | Role::Deadline)) = scope.role(key) else { continue };
        // A lone letter is a key only before a sign.
        let after = match &words[position + 1..] {
            ["=", after @ ..] => after,
            ["of" | "is", after @ ..] | after if key.len() > 1 => after,
            _ => continue,
        };
        let starts_with_digit =
            |word: &str| word.starts_with(|c: char| c.is_ascii_digit() || c == '.');
        let value = match *after {
            // `1 000` stays whole, to be refused rather than cut short.
            [number, more, ..]
                if starts_with_digit(number)
                    && (more.parse::<Unit>().is_ok()
                        || more.len() == 3 && more.parse::<u32>().is_ok()) =>
            {
                format!("{number} {more}")
            }
            [number, ..] if starts_with_digit(number) => {
                number.trim_end_matches([',', '.']).to_owned()
            }
            _ => continue,
        };
        found.retain(|(earlier, _)| *earlier != role);
        found.push((role, Attribute::new(key.to_owned(), value, caption.line)));
    }
    found.into_iter().map(|(_, attribute)| attribute).collect()
}

/// DOT labels may be HTML.
fn without_tags(text: &str) -> String {
    let mut parts = text.split('<');
    let first = parts.next().unwrap_or_default();
    let rest = parts.map(|part| part.split_once('>').map_or(part, |(_, after)| after));
    std::iter::once(first).chain(rest).collect::<Vec<_>>().join(" ")
}
