//! A quick first pass over JSON, and over YAML that is written like it.
//!
//! The YAML parser would take a `//` comment for part of the next key. It also holds back its
//! first event until it has seen all of such a text, which is too late to refuse a huge one.

use std::borrow::Cow;
use std::ops::Range;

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
    let comments = scan(text, limit_of).map_err(|(error, offset)| {
        error.on_line(1 + text.as_bytes()[..offset].iter().filter(|&&byte| byte == b'\n').count())
    })?;
    if comments.is_empty() {
        return Ok(text.into());
    }
    let mut clean = String::with_capacity(text.len());
    let mut copied = 0;
    for comment in comments {
        clean += &text[copied..comment.start];
        clean.extend(text[comment.clone()].chars().map(|c| if c == '\n' { c } else { ' ' }));
        copied = comment.end;
    }
    Ok((clean + &text[copied..]).into())
}

/// The comments, or an error and its offset.
fn scan(text: &str, limit_of: fn(&str) -> Limit) -> Result<Vec<Range<usize>>, (Error, usize)> {
    let bytes = text.as_bytes();
    let end_of = |from: usize, closing: &str| {
        text[from..].find(closing).map(|length| from + length + closing.len())
    };
    let mut comments = Vec::new();
    // For each open bracket, its limit and the commas seen so far.
    let mut open: Vec<(Limit, usize)> = Vec::new();
    let mut at = 0;
    let mut key = 0..0;
    while at < bytes.len() {
        let start = at;
        at += 1;
        match (bytes[start], bytes.get(at)) {
            (b'/', Some(b'/')) => {
                at = end_of(at, "\n").unwrap_or(bytes.len());
                comments.push(start..at);
            }
            (b'/', Some(b'*')) => {
                let unclosed =
                    || (Error::new(ErrorKind::Syntax, "has a comment with no closing `*/`"), start);
                at = end_of(at + 1, "*/").ok_or_else(unclosed)?;
                comments.push(start..at);
            }
            (b'#', _) => at = end_of(at, "\n").unwrap_or(bytes.len()),
            (quote @ (b'"' | b'\''), _) => {
                while at < bytes.len() && bytes[at] != quote {
                    at += 1 + usize::from(bytes[at] == b'\\' && quote == b'"');
                }
                key = start + 1..at;
                at += 1;
            }
            (b'[', _) => {
                open.push((limit_of(text.get(std::mem::take(&mut key)).unwrap_or_default()), 0))
            }
            (b'{', _) => open.push((Limit::ITEMS, 0)),
            (b']' | b'}', _) => {
                open.pop();
                key = 0..0;
            }
            (b',', _) => {
                key = 0..0;
                if let Some((limit, commas)) = open.last_mut() {
                    *commas += 1;
                    if !limit.allows(*commas) {
                        return Err((limit.exceeded(), start));
                    }
                }
            }
            (b':' | b' ' | b'\t' | b'\n', _) => {}
            _ => {
                at = start + word_length(&bytes[start..]);
                key = start..at;
            }
        }
        if !Limit::NESTING.allows(open.len()) {
            return Err((Limit::NESTING.exceeded(), start));
        }
    }
    Ok(comments)
}

/// Slashes end a number, but are part of a word such as `http://host/*`.
fn word_length(rest: &[u8]) -> usize {
    let is_literal = rest[0].is_ascii_digit()
        || [&b"-"[..], b"true", b"false", b"null"].iter().any(|word| rest.starts_with(word));
    let ends = |at: usize| match rest[at] {
        b' ' | b'\t' | b'\n' | b',' | b'[' | b']' | b'{' | b'}' => true,
        b':' => rest.get(at + 1) != Some(&b'/'),
        byte => byte == b'/' && is_literal && matches!(rest.get(at + 1), Some(b'/' | b'*')),
    };
    (1..rest.len()).find(|&at| ends(at)).unwrap_or(rest.len())
}
