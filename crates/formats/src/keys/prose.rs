//! The numbers in text that is meant for the eye, such as `label="Camera, 10 ms deadline"`.
//!
//! Each is a time that the text states plainly, or part of a name, a date or a count, or left over.

use super::evidence::{is_no_time, is_timing_word};
use super::outside::Outside;
use super::spelling::is_in;
use super::{Aliases, Role, Scope};
use crate::Unit;
use crate::amount::{rate_unit, split_rate};

/// Before a bare number, these make it a name.
const NAMING: &str = "figure fig table sheet page example task dag graph node vertex job step stage \
    set taskset version v rev revision no nr number id tau τ cluster layer level section chapter \
    case scenario run experiment q week jan january feb february mar march apr april may jun june \
    jul july aug august sep september oct october nov november dec december";
/// After a number, these make it a count.
const COUNTED: &str = "task tasks dag dags node nodes vertices edge edges rows core cores \
    processor processors cpus threads steps stages layers";
/// Of a whole DAG, these follow from its nodes.
const DERIVED: &str = "c l m n vol len length wcet";
const LONGEST_KEY: usize = 5;

#[derive(Clone, Debug, PartialEq, Eq)]
enum Token<'a> {
    Word(&'a str),
    /// With its unit.
    Number(String),
    /// `=`, `:` or `≤`.
    Sign,
    /// It makes the number before it part of a formula.
    Operator,
    Break,
}

/// A key and its value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Statement {
    pub role: Role,
    pub key: String,
    pub value: String,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Prose {
    pub statements: Vec<Statement>,
    /// Numbers that could be times.
    pub leftovers: Vec<String>,
    /// Whether there are numbers that cannot be, such as a core or a size.
    pub has_other_numbers: bool,
    /// Whether a word such as "deadline" belongs to no statement.
    pub speaks_of_timing: bool,
    /// Those that stand with no number, each once.
    pub units: Vec<Unit>,
}

impl Prose {
    pub(crate) fn read(text: &str, scope: Scope, aliases: &Aliases) -> Self {
        let text = plain(text);
        let mut scan = Scan { tokens: tokens(&text), scope, aliases, prose: Self::default() };
        for position in 0..scan.tokens.len() {
            scan.take_number(position);
        }
        let mut prose = scan.prose;
        for token in scan.tokens {
            let Token::Word(word) = token else { continue };
            prose.speaks_of_timing |= is_timing_word(word);
            if let Ok(unit) = word.parse()
                && word.len() > 1
                && !prose.units.contains(&unit)
            {
                prose.units.push(unit);
            }
        }
        prose
    }
}

struct Scan<'a> {
    /// Those of a statement become breaks.
    tokens: Vec<Token<'a>>,
    scope: Scope,
    aliases: &'a Aliases,
    prose: Prose,
}

impl<'a> Scan<'a> {
    fn word(&self, position: usize) -> Option<&'a str> {
        if let Some(&Token::Word(word)) = self.tokens.get(position) { Some(word) } else { None }
    }

    fn take_number(&mut self, position: usize) {
        let Token::Number(value) = self.tokens[position].clone() else { return };
        let next = self.tokens.get(position + 1);
        let is_link = |token: &&Token| match token {
            Token::Word(word) => is_in(word, "is of at most"),
            other => **other == Token::Sign,
        };
        let links = self.tokens[..position].iter().rev().take_while(is_link).count();
        let key_end = position - links;
        let before = key_end.checked_sub(1).and_then(|last| self.word(last)).unwrap_or_default();
        let is_whole = value.bytes().all(|byte| byte.is_ascii_digit());
        let is_year = is_whole && value.len() == 4 && value.starts_with("20") && value != "2000";
        if is_whole && links == 0 && (is_in(before, NAMING) || next == Some(&Token::Sign)) {
            return;
        }
        let after = self.word(position + 1).unwrap_or_default();
        let is_count_or_date = is_whole && is_in(after, COUNTED) || is_year && links == 0;
        let is_formula = next == Some(&Token::Operator);
        let stated = self.key_before(key_end, links > 0).or_else(|| self.key_after(position));
        if let Some((words, role, key)) = stated.filter(|_| !is_formula) {
            self.tokens[words].fill(Token::Break);
            self.prose.statements.push(Statement { role, key, value });
        } else if split_rate(&value).is_some() && self.scope != Scope::Edge {
            self.prose.statements.push(Statement { role: Role::Rate, key: "rate".into(), value });
        } else if is_count_or_date || links > 0 && self.is_derived(before) {
            // It is no time.
        } else if is_no_time(before) || Outside::named(self.scope, before).is_some() {
            self.prose.has_other_numbers = true;
        } else {
            self.prose.leftovers.push(value);
        }
    }

    fn is_derived(&self, key: &str) -> bool {
        self.scope.role(key) == Some(Role::Harmless)
            || self.scope != Scope::Node && is_in(without_subscript(key), DERIVED)
    }

    /// The longest key that ends there. A lone letter is a key only before a sign.
    fn key_before(&self, end: usize, has_sign: bool) -> Option<Key> {
        let words = (0..end).rev().map_while(|at| self.word(at)).take(LONGEST_KEY).count();
        (end - words..end).find_map(|start| {
            let words = (start..end).filter_map(|at| self.word(at)).map(without_subscript);
            let key = words.collect::<Vec<_>>().join(" ");
            if key == "every" {
                return Some((start..end, Role::Period, "period".into()));
            }
            self.meaning(start..end, key).filter(|(.., key)| has_sign || key.len() > 1)
        })
    }

    /// As in "10 ms deadline", unless the word has a number of its own.
    fn key_after(&self, number: usize) -> Option<Key> {
        let word = self.word(number + 1).filter(|word| word.len() > 1)?;
        let has_own = matches!(self.tokens.get(number + 2), Some(Token::Sign | Token::Number(_)));
        self.meaning(number + 1..number + 2, word.into()).filter(|_| !has_own)
    }

    fn meaning(&self, words: std::ops::Range<usize>, key: String) -> Option<Key> {
        let key = self.aliases.renamed(key).into_owned();
        let role = self.scope.role(&key).filter(|role| role.is_time())?;
        Some((words, role, key))
    }
}

/// Where a key stands, its role and its text.
type Key = (std::ops::Range<usize>, Role, String);

/// `D_1`, `T2` and `D_{cam}` are `D` and `T`.
fn without_subscript(word: &str) -> &str {
    let letter = word.trim_end_matches(|c: char| c.is_numeric()).split('_').next().unwrap_or(word);
    let has_unit = word.rsplit('_').next().is_some_and(|last| last.parse::<Unit>().is_ok());
    if letter.len() == 1 && !has_unit { letter } else { word }
}

/// Without DOT's escapes and HTML's tags, and with a line for each row.
pub(super) fn plain(text: &str) -> String {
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
    let mut tokens = Vec::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let starts_number = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
        let mut length = first.len_utf8();
        match first {
            _ if starts_number(rest) || first == '.' && starts_number(&rest[1..]) => {
                let (token, digits) = number(rest);
                length = digits;
                tokens.push(token);
            }
            _ if first.is_alphabetic() || first == '#' && starts_number(&rest[1..]) => {
                length += run(&rest[length..], "-.");
                tokens.push(Token::Word(&rest[..length]));
            }
            '=' | ':' | '≤' => tokens.push(Token::Sign),
            '*' | '/' | '%' | '×' | '·' | '+'
                if !rest[length..].starts_with(' ') || first != '/' =>
            {
                tokens.push(Token::Operator)
            }
            ',' | ';' | '.' | '\n' | '/' => tokens.push(Token::Break),
            _ => {}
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

/// The token that begins with a digit, and its length.
fn number(text: &str) -> (Token<'_>, usize) {
    let whole = &text[..run(text, ".,-/:")];
    let is_date = ['-', '/', '.'].iter().any(|&mark| whole.matches(mark).count() > 1)
        || whole.split_once(':').is_some_and(|(hour, rest)| hour.len() <= 2 && rest.len() >= 2);
    if is_date {
        return (Token::Word(whole), whole.len());
    }
    let mut length = run(text, ".,");
    if text[..length].ends_with(['e', 'E']) && text[length..].starts_with(['+', '-']) {
        length += run(&text[length..], "+-");
    }
    let digits = text[..length].trim_end_matches(char::is_alphabetic);
    let is_unit = |word: &str| word.parse::<Unit>().is_ok() || rate_unit(word).is_some();
    match &text[digits.len()..length] {
        "" => {}
        unit if is_unit(unit) => return (Token::Number(text[..length].into()), length),
        ending if ending.len() == 1 || is_in(ending, "st nd rd th") => {
            return (Token::Word(&text[..length]), length);
        }
        _ => return (Token::Number(digits.into()), digits.len()),
    }
    // `1 000` stays whole, to be refused rather than cut short.
    let after = text[length..].trim_start_matches([' ', '(', '[']);
    let word = &after[..run(after, "")];
    let is_group =
        word.len() == 3 && word.parse::<u32>().is_ok() && text[length..].starts_with(' ');
    let value = if is_unit(word) || is_group {
        length = text.len() - after.len() + word.len();
        format!("{digits} {word}")
    } else {
        digits.into()
    };
    (Token::Number(value), length)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_number_is_stated_or_left_over_or_part_of_a_name() {
        let cases = [
            ("T=50 D=10", "T=50 D=10"),
            ("Camera 2 deadline: 10ms", "deadline=10ms ?2"),
            ("10 ms deadline, 50 ms period", "deadline=10 ms period=50 ms"),
            ("End-to-end deadline (ms): 10", "End to end deadline ms=10"),
            ("<D<sub>1</sub> &#8804; 10<br/>T_2 = 1 000>", "D=10 T=1 000"),
            ("runs at 30 Hz, within 20 ms", "rate=30 Hz ?20 ms"),
            ("D = 0.8*T", "?0.8"),
            ("Figure 3: 4 cores, v1.2, tau1, 2024-01-15 12:30, 2nd try, C = 9", ""),
        ];
        for (text, expected) in cases {
            let text =
                text.strip_prefix('<').and_then(|text| text.strip_suffix('>')).unwrap_or(text);
            let prose = Prose::read(text, Scope::Graph, &Aliases::default());
            let stated = prose.statements.iter().map(|s| format!("{}={}", s.key, s.value));
            let found = stated.chain(prose.leftovers.iter().map(|number| format!("?{number}")));
            assert_eq!(found.collect::<Vec<_>>().join(" "), expected, "{text}");
        }
    }
}
