//! A quick first pass over JSON, and over YAML that is written like it.
//!
//! The YAML parser would take a `//` comment for part of the next key. It also holds back its
//! first event until it has seen all of such a text, which is too late to refuse a huge one.

use std::borrow::Cow;
use std::io::Read;

use json_comments::StripComments;

use crate::syntax::limit::Limit;
use crate::{Error, ErrorKind};

/// Blanks out the comments, and refuses a list that is longer than its key's limit.
pub(super) fn without_comments(
    text: &str,
    limit_of: fn(&str) -> Limit,
) -> Result<Cow<'_, str>, Error> {
    if !["{", "[", "//", "/*"].iter().any(|opening| text.trim_start().starts_with(opening)) {
        return Ok(text.into());
    }
    // In YAML's own words, which need no quotes, slashes are text.
    let has_quoted_key =
        text.trim_start_matches(['{', '[', ' ', '\t', '\n']).starts_with(['"', '/']);
    let mut clean = Cow::from(text);
    if has_quoted_key && (text.contains("//") || text.contains("/*")) {
        let mut blanked = Vec::with_capacity(text.len());
        StripComments::new(text.as_bytes()).read_to_end(&mut blanked).map_err(|_| {
            Error::new(ErrorKind::Syntax, "is not valid JSON: a comment or a quote is not closed")
        })?;
        // Lines keep their numbers.
        text.match_indices('\n').for_each(|(at, _)| blanked[at] = b'\n');
        clean = String::from_utf8_lossy(&blanked).into_owned().into();
    }
    check_sizes(&clean, limit_of).map_err(|(error, offset)| {
        error.on_line(1 + clean.as_bytes()[..offset].iter().filter(|&&byte| byte == b'\n').count())
    })?;
    Ok(clean)
}

/// An error comes with its offset.
fn check_sizes(text: &str, limit_of: fn(&str) -> Limit) -> Result<(), (Error, usize)> {
    let bytes = text.as_bytes();
    // For each open bracket, its limit and the commas seen so far.
    let mut open: Vec<(Limit, usize)> = Vec::new();
    let mut at = 0;
    let mut key = 0..0;
    while at < bytes.len() {
        let start = at;
        at += 1;
        match bytes[start] {
            b'#' => at = text[at..].find('\n').map_or(bytes.len(), |length| at + length),
            quote @ (b'"' | b'\'') => {
                while at < bytes.len() && bytes[at] != quote {
                    at += 1 + usize::from(bytes[at] == b'\\' && quote == b'"');
                }
                key = start + 1..at;
                at += 1;
            }
            b'[' => {
                open.push((limit_of(text.get(std::mem::take(&mut key)).unwrap_or_default()), 0))
            }
            b'{' => open.push((Limit::ITEMS, 0)),
            b']' | b'}' => {
                open.pop();
                key = 0..0;
            }
            b',' => {
                key = 0..0;
                if let Some((limit, commas)) = open.last_mut() {
                    *commas += 1;
                    if !limit.allows(*commas) {
                        return Err((limit.exceeded(), start));
                    }
                }
            }
            b':' | b' ' | b'\t' | b'\n' => {}
            _ => {
                at += bytes[at..].iter().take_while(|byte| !b" \t\n,:[]{}".contains(byte)).count();
                key = start..at;
            }
        }
        if !Limit::NESTING.allows(open.len()) {
            return Err((Limit::NESTING.exceeded(), start));
        }
    }
    Ok(())
}
