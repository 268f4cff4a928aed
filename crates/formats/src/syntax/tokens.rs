//! What the DOT and GML grammars share.

use dagrta_plumbing::quoted;
use winnow::ascii::{multispace1, till_line_ending};
use winnow::combinator::{alt, cut_err, fail, repeat, terminated};
use winnow::error::{ContextError, ErrMode};
use winnow::token::take_until;
use winnow::{ModalResult, Parser};

use crate::syntax::limit::Limit;
use crate::{Error, ErrorKind};
use dagrta_plumbing::Lines;

/// Its context says what was expected.
pub(super) type Failure = ErrMode<ContextError<&'static str>>;
pub(super) type Parsed<T> = ModalResult<T, ContextError<&'static str>>;

const LESS_NESTING: &str = "less nesting";

/// White space and comments.
pub(super) fn blank(input: &mut &str) -> Parsed<()> {
    let line_comment = (alt(("//", "#")), till_line_ending).void();
    let block_comment = ("/*", take_until(0.., "*/"), "*/").void();
    repeat(0.., alt((multispace1.void(), line_comment, block_comment))).parse_next(input)
}

pub(super) fn token<'a, T>(
    parser: impl Parser<&'a str, T, Failure>,
) -> impl Parser<&'a str, T, Failure> {
    terminated(parser, blank)
}

pub(super) fn expect<'a, T>(
    what: &'static str,
    parser: impl Parser<&'a str, T, Failure>,
) -> impl Parser<&'a str, T, Failure> {
    cut_err(parser).context(what)
}

pub(super) fn check_depth(input: &mut &str, depth: usize) -> Parsed<()> {
    if Limit::NESTING.allows(depth) { Ok(()) } else { expect(LESS_NESTING, fail).parse_next(input) }
}

/// A place in a text, which moves on as grammars take their parts.
pub(super) struct Cursor<'a> {
    syntax: &'static str,
    rest: &'a str,
    pub lines: Lines,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(syntax: &'static str, text: &'a str) -> Result<Self, Error> {
        let mut cursor = Self { syntax, rest: text, lines: Lines::new(text) };
        cursor.take(blank).map(|()| cursor)
    }

    pub(super) fn line(&self) -> usize {
        self.lines.before_last(self.rest.len())
    }

    pub(super) fn is_at_end(&self) -> bool {
        self.rest.is_empty()
    }

    pub(super) fn take<T>(
        &mut self,
        mut grammar: impl Parser<&'a str, T, Failure>,
    ) -> Result<T, Error> {
        grammar.parse_next(&mut self.rest).map_err(|failure| {
            let failure = failure.into_inner().unwrap_or_default();
            let found = self.rest.lines().next().map_or("the end".into(), quoted);
            let error = match failure.context().next().copied().unwrap_or("something else") {
                LESS_NESTING => Limit::NESTING.exceeded(),
                expected => Error::new(
                    ErrorKind::Syntax,
                    format!("is not valid {}: expected {expected}, found {found}", self.syntax),
                ),
            };
            error.on_line(self.line())
        })
    }
}
