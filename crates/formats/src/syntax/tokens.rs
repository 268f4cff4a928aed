//! What the DOT and GML grammars share.

use winnow::ascii::{multispace1, till_line_ending};
use winnow::combinator::{alt, cut_err, fail, repeat, terminated};
use winnow::error::{ContextError, ErrMode};
use winnow::token::take_until;
use winnow::{ModalResult, Parser};

use super::{MAX_NESTING, too_deep};
use crate::error::quoted;
use crate::text::Lines;
use crate::{Error, ErrorKind};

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
    if depth > MAX_NESTING { expect(LESS_NESTING, fail).parse_next(input) } else { Ok(()) }
}

/// Runs a grammar over the whole text.
pub(super) fn parse<'a, T>(
    syntax: &str,
    text: &'a str,
    grammar: impl Parser<&'a str, T, Failure>,
) -> Result<T, Error> {
    (blank, grammar).map(|((), parsed)| parsed).parse(text).map_err(|failure| {
        let expected = failure.inner().context().next().copied().unwrap_or("the end of the file");
        let found = text[failure.offset()..].lines().next().map_or("the end".into(), quoted);
        let error = match expected {
            LESS_NESTING => too_deep(),
            _ => Error::new(
                ErrorKind::Syntax,
                format!("is not valid {syntax}: expected {expected}, found {found}"),
            ),
        };
        error.on_line(Lines::new(text).at(failure.offset()))
    })
}
