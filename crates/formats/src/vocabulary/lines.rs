//! A line of a title or a label. It is read only if all of it states times.

use super::aliases::Aliases;
use super::harmless::Layout;
use super::roles::{Role, Scope, counts_ticks};
use super::spelling::is_in;
use crate::Unit;
use crate::time::{number_in, rate_unit, split_rate};

const MOST_WORDS_IN_A_KEY: usize = 5;
/// Beside the known keys.
const NAMES_OF_TIMES: &str = "due within every latency suspension periods deadlines";
/// These may stand between the name of a time and its number.
const LINKS: &str = "is was of at most by in to about";
const OTHER_UNITS_OF_TIME: &str = "min minute minutes hour hours \u{fffd}s";

#[derive(Clone, Debug, PartialEq, Eq)]
enum Token<'a> {
    Word(&'a str),
    /// With its unit.
    Number(String),
    /// `=`, `:` or `≤`.
    Sign,
    /// `,` or `;`.
    Break,
    /// Any mark that could change what a number means.
    Other,
}

/// A time under its key, or alone if it has a unit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Statement {
    pub key: Option<String>,
    pub value: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Line {
    Times(Vec<Statement>),
    /// Other text with a number that has a unit of time or rate, or that stands beside the name of a time.
    Doubtful,
    Harmless,
}

impl Line {
    pub(crate) fn read(line: &str, scope: Scope, aliases: &Aliases) -> Self {
        let tokens = tokens(line);
        match statements(&tokens, scope, aliases) {
            Some(stated) if !stated.is_empty() => Self::Times(stated),
            _ => Self::unread(line, aliases),
        }
    }

    /// Of a line that is never read.
    pub(crate) fn unread(line: &str, aliases: &Aliases) -> Self {
        let tokens = tokens(line);
        let may_be_time = |at: usize| {
            let Token::Number(value) = &tokens[at] else { return false };
            let before = tokens[..at].iter().rev().skip_while(|token| match token {
                Token::Word(word) => is_in(word, LINKS) || word.parse::<Unit>().is_ok(),
                other => matches!(other, Token::Sign | Token::Other),
            });
            let has_sign = at > 0 && !matches!(tokens[at - 1], Token::Word(_));
            let mut before = words_of(before);
            before.reverse();
            let after = words_of(tokens[at + 1..].iter());
            let is_name = |words: &[&str]| {
                let key = aliases.renamed(words.join(" "));
                let is_time = |scope: &Scope| scope.role(&key).is_some_and(Role::is_time);
                is_in(&key, NAMES_OF_TIMES)
                    || (has_sign || key.len() > 1)
                        && [Scope::Graph, Scope::Node, Scope::Edge].iter().any(is_time)
            };
            let is_unit = |word: &&str| {
                is_in(word, OTHER_UNITS_OF_TIME) || counts_ticks(&format!("in {word}"))
            };
            has_unit(value)
                || after.first().is_some_and(is_unit)
                || (0..before.len()).any(|start| is_name(&before[start..]))
                || (1..=after.len()).any(|end| after[0].len() > 1 && is_name(&after[..end]))
        };
        // "WCETs in ms, periods in us" would change what bare numbers mean.
        let mut units = tokens.iter().filter_map(|token| match token {
            Token::Word(word) if word.len() > 1 => word.parse::<Unit>().ok(),
            _ => None,
        });
        let mixes_units = units.next().is_some_and(|first| units.any(|other| other != first));
        if mixes_units || (0..tokens.len()).any(may_be_time) {
            Self::Doubtful
        } else {
            Self::Harmless
        }
    }
}

fn has_unit(value: &str) -> bool {
    Unit::split(value).1.is_some() || split_rate(value).is_some()
}

/// The words with which the tokens begin.
fn words_of<'a: 'b, 'b>(tokens: impl Iterator<Item = &'b Token<'a>>) -> Vec<&'a str> {
    let word = |token: &Token<'a>| match *token {
        Token::Word(word) => Some(without_subscript(word)),
        _ => None,
    };
    tokens.map_while(word).take(MOST_WORDS_IN_A_KEY).collect()
}

/// `None` unless the tokens are nothing but `D = 10`, `period 10 ms`, `10 ms deadline` or a lone `4 ms`.
fn statements(tokens: &[Token], scope: Scope, aliases: &Aliases) -> Option<Vec<Statement>> {
    let mut stated = Vec::new();
    for mut rest in tokens.split(|token| *token == Token::Break) {
        while !rest.is_empty() {
            let mut words = words_of(rest.iter());
            let value;
            (value, rest) = match &rest[words.len()..] {
                [Token::Sign, Token::Number(value), rest @ ..] if !words.is_empty() => {
                    (value, rest)
                }
                [Token::Number(value), rest @ ..] if words.concat().len() > 1 => (value, rest),
                [Token::Number(value), after @ ..] if words.is_empty() => {
                    words = words_of(after.iter());
                    (words.len() == after.len() && words.concat().len() != 1)
                        .then_some((value, &[][..]))?
                }
                _ => return None,
            };
            number_in(split_rate(value).map_or(value, |(number, _)| number)).ok()?;
            let key = aliases.renamed(words.join(" "));
            // On a node, `T` is still a period. On a graph, `C` is the work of its nodes.
            let role =
                scope.role(&key).or(Scope::Graph.role(&key).filter(|_| scope == Scope::Node));
            let is_figure =
                Layout::None.is_harmless(scope, &key) || scope != Scope::Edge && key == "C";
            match role {
                Some(role) if role.is_time() => {
                    stated.push(Statement { key: Some(key.into()), value: value.clone() })
                }
                _ if words.is_empty() && has_unit(value) => {
                    stated.push(Statement { key: None, value: value.clone() })
                }
                _ if is_figure || aliases.dismisses(&key) => {}
                _ => return None,
            }
        }
    }
    Some(stated)
}

/// `D_1`, `T2` and `D_{cam}` are `D` and `T`.
fn without_subscript(word: &str) -> &str {
    let letter = word.trim_end_matches(|c: char| c.is_numeric()).split('_').next().unwrap_or(word);
    let has_unit = word.rsplit('_').next().is_some_and(|last| last.parse::<Unit>().is_ok());
    if letter.len() == 1 && !has_unit { letter } else { word }
}

/// Without DOT's escapes and HTML's tags, and with a line for each row.
pub(crate) fn without_markup(text: &str) -> String {
    let mut text = text.replace("<=", "≤").replace("->", "→").replace("_{", "_");
    for gap in ["\\n", "\\l", "\\r", "|"] {
        text = text.replace(gap, "\n");
    }
    let mut parts = text.split('<');
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (tag, after) = part.split_once('>').unwrap_or(("", part));
        plain += match tag.to_ascii_lowercase().split([' ', '/']).find(|name| !name.is_empty()) {
            None => "≤",
            Some("br" | "tr") => "\n",
            Some("sub") if !tag.starts_with('/') => "_",
            _ => " ",
        };
        plain += after;
    }
    html_escape::decode_html_entities(&plain).into_owned()
}

fn tokens(text: &str) -> Vec<Token<'_>> {
    let starts_number = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
    let mut tokens = Vec::new();
    let mut rest = text.trim_end().trim_end_matches('.');
    while let Some(first) = rest.chars().next() {
        let mut length = first.len_utf8();
        match first {
            _ if starts_number(rest) || first == '.' && starts_number(&rest[1..]) => {
                let (value, whole) = number(rest);
                length = whole;
                tokens.push(Token::Number(value));
            }
            _ if first.is_alphabetic() || first == char::REPLACEMENT_CHARACTER => {
                length += run(&rest[length..], ".");
                tokens.push(Token::Word(&rest[..length]));
            }
            '=' | ':' | '≤' => tokens.push(Token::Sign),
            ',' | ';' => tokens.push(Token::Break),
            '-' if !starts_number(&rest[1..]) => {}
            _ if first.is_whitespace() || "()[]{}".contains(first) => {}
            _ => tokens.push(Token::Other),
        }
        rest = &rest[length..];
    }
    tokens
}

/// The length of the letters and digits at the start, with any of `marks` that a digit follows.
fn run(text: &str, marks: &str) -> usize {
    let goes_on = |&(at, c): &(usize, char)| {
        c.is_alphanumeric()
            || c == '_'
            || marks.contains(c) && text[at + 1..].starts_with(|c: char| c.is_ascii_digit())
    };
    text.char_indices().take_while(goes_on).map(|(_, c)| c.len_utf8()).sum()
}

/// The number at the start with any unit after it, and their length.
fn number(text: &str) -> (String, usize) {
    let length = run(text, ".,+-");
    let after = text[length..].trim_start_matches([' ', '(', '[']);
    let word = &after[..run(after, "")];
    if word.parse::<Unit>().is_ok() || rate_unit(word).is_some() {
        return (format!("{} {word}", &text[..length]), text.len() - after.len() + word.len());
    }
    (text[..length].into(), length)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_whole_line_of_times_is_read() {
        let cases = [
            ("T=50 D=10", "T=50 D=10"),
            ("10 ms deadline, 50 ms period", "deadline=10 ms period=50 ms"),
            ("End-to-end deadline (ms): 10", "End to end deadline ms=10"),
            ("D<sub>1</sub> &#8804; 10", "D=10"),
            ("C = 9, L = 6, T = 20", "T=20"),
            ("30 Hz", "=30 Hz"),
            ("Camera 2 deadline: 10ms", "open"),
            ("was: T=500", "open"),
            ("low-pass 5 Hz", "open"),
            ("the deadline is at most 10", "open"),
            ("D = 0.8*T", "open"),
            ("T = 1 000", "open"),
            ("T=-1", "open"),
            ("D=10-20", "open"),
            ("WCET in ms, period in us", "open"),
            ("Table 1: WCETs and periods, v1.2, 2024-01-15", "harmless"),
            ("Figure 3: 4 cores, times in ms", "harmless"),
        ];
        for (text, expected) in cases {
            let found = match Line::read(&without_markup(text), Scope::Graph, &Aliases::default()) {
                Line::Times(stated) => {
                    let pair = |s: Statement| format!("{}={}", s.key.unwrap_or_default(), s.value);
                    stated.into_iter().map(pair).collect::<Vec<_>>().join(" ")
                }
                Line::Doubtful => "open".into(),
                Line::Harmless => "harmless".into(),
            };
            assert_eq!(found, expected, "{text}");
        }
    }
}
