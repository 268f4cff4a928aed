//! The numbers in text that is meant for the eye, such as `label="Camera, 10 ms deadline"`.
//!
//! Each is a time that the text states plainly, or else it is left over.

use super::aliases::Aliases;
use super::roles::{Role, Scope};
use super::spelling::is_in;
use crate::Unit;
use crate::time::{rate_unit, split_rate};

/// Before a bare number, these make it a name.
const NAMING: &str = "figure fig table sheet page example task dag graph node vertex job step stage \
    set taskset version v rev revision no nr number id tau τ cluster layer level section chapter \
    case scenario run experiment q week jan january feb february mar march apr april may jun june \
    jul july aug august sep september oct october nov november dec december";

const LONGEST_KEY: usize = 5;
/// A word such as "within" bears on a number up to this many tokens after it.
const REACH_OF_TIMING_WORD: usize = 4;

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

/// A number that belongs to no statement, or a word with digits in it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Leftover {
    /// With its unit.
    pub text: String,
    pub word_before: String,
    pub word_after: String,
    /// As in "Figure 3".
    pub is_name: bool,
    pub follows_timing_word: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Prose {
    pub statements: Vec<Statement>,
    pub leftovers: Vec<Leftover>,
    /// Whether a word such as "deadline" belongs to no statement.
    pub speaks_of_timing: bool,
    /// Those that stand with no number, each once.
    pub units: Vec<Unit>,
}

impl Prose {
    pub(crate) fn read(text: &str, scope: Scope, aliases: &Aliases) -> Self {
        let text = without_markup(text);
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
        let (value, is_number) = match &self.tokens[position] {
            Token::Number(value) => (value.clone(), true),
            Token::Word(word) if word.contains(|c: char| c.is_ascii_digit()) => {
                (word.to_string(), false)
            }
            _ => return,
        };
        // Links such as `=` and "is at most" stand between a key and its number.
        let is_link = |token: &&Token| match token {
            Token::Word(word) => is_in(word, "is of at most"),
            other => **other == Token::Sign,
        };
        let links = self.tokens[..position].iter().rev().take_while(is_link).count();
        let key_end = position - links;
        let word_before =
            key_end.checked_sub(1).and_then(|last| self.word(last)).unwrap_or_default();
        let next = self.tokens.get(position + 1);
        let is_whole = value.bytes().all(|byte| byte.is_ascii_digit());
        let is_name =
            is_whole && links == 0 && (is_in(word_before, NAMING) || next == Some(&Token::Sign));
        let may_be_stated = is_number && !is_name && next != Some(&Token::Operator);
        let key = self.key_before(key_end, links > 0).or_else(|| self.key_after(position));
        if let Some((words, role, key)) = key.filter(|_| may_be_stated) {
            // The key may have been taken for a word with digits, as `D_1` is.
            let is_in_key = |last: &mut Leftover| words.end <= position && last.text == word_before;
            self.prose.leftovers.pop_if(is_in_key);
            self.tokens[words].fill(Token::Break);
            self.prose.statements.push(Statement { role, key, value });
        } else if is_number && split_rate(&value).is_some() && self.scope != Scope::Edge {
            self.prose.statements.push(Statement { role: Role::Rate, key: "rate".into(), value });
        } else {
            let clause =
                self.tokens[..position].iter().rev().take_while(|token| **token != Token::Break);
            let follows_timing_word = clause
                .take(REACH_OF_TIMING_WORD)
                .any(|token| matches!(token, Token::Word(word) if is_timing_word(word)));
            self.prose.leftovers.push(Leftover {
                text: value,
                word_before: word_before.into(),
                word_after: self.word(position + 1).unwrap_or_default().into(),
                is_name: is_name
                    || !(is_number || follows_timing_word && self.starts_with_digit(position)),
                follows_timing_word,
            });
        }
    }

    fn starts_with_digit(&self, position: usize) -> bool {
        self.word(position).is_some_and(|word| word.starts_with(|c: char| c.is_ascii_digit()))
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

/// Whether a word in a sentence speaks of a deadline or a period.
pub(crate) fn is_timing_word(word: &str) -> bool {
    is_in(word, "due within latest latency period periods deadline deadlines")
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
    fn each_number_is_stated_or_left_over() {
        let cases = [
            ("T=50 D=10", "T=50 D=10"),
            ("Camera 2 deadline: 10ms", "deadline=10ms ?2"),
            ("10 ms deadline, 50 ms period", "deadline=10 ms period=50 ms"),
            ("End-to-end deadline (ms): 10", "End to end deadline ms=10"),
            ("<D<sub>1</sub> &#8804; 10<br/>T_2 = 1 000>", "D=10 T=1 000"),
            ("runs at 30 Hz, within 20 ms", "rate=30 Hz ?20 ms"),
            ("D = 0.8*T", "?0.8"),
            ("Figure 3: 4 cores, v1.2, 2024-01-15, C = 9", "?3 ?4 ?v1.2 ?2024-01-15 ?9"),
        ];
        for (text, expected) in cases {
            let text =
                text.strip_prefix('<').and_then(|text| text.strip_suffix('>')).unwrap_or(text);
            let prose = Prose::read(text, Scope::Graph, &Aliases::default());
            let stated = prose.statements.iter().map(|s| format!("{}={}", s.key, s.value));
            let found = stated.chain(prose.leftovers.iter().map(|left| format!("?{}", left.text)));
            assert_eq!(found.collect::<Vec<_>>().join(" "), expected, "{text}");
        }
    }
}
