//! The DOT language, with the looser numbers that tools write (`1e3`).

use std::borrow::Cow;

use winnow::Parser;
use winnow::combinator::{alt, delimited, not, opt, preceded, repeat, separated, terminated};
use winnow::token::{any, none_of, one_of, take, take_while};

use crate::syntax::tokens::{Failure, Parsed, check_depth, expect, token};

/// `rest` is the length of the text from an item on, which gives its line.
pub(super) struct Pair<'a> {
    pub key: Cow<'a, str>,
    pub value: Cow<'a, str>,
    pub rest: usize,
}

pub(super) enum Operand<'a> {
    /// One, or several with commas between them.
    Nodes(Vec<Cow<'a, str>>),
    Subgraph(Option<Cow<'a, str>>, Vec<Statement<'a>>),
}

pub(super) enum Subject<'a> {
    Graph,
    LaterNodes,
    LaterEdges,
    /// One operand, or several joined by arrows.
    Chain(Vec<Operand<'a>>),
}

pub(super) struct Statement<'a> {
    pub subject: Subject<'a>,
    pub pairs: Vec<Pair<'a>>,
    pub rest: usize,
}

pub(super) struct Heading {
    pub is_strict: bool,
    pub is_directed: bool,
}

pub(super) const STATEMENT: &str = "a node, an edge with `->`, or `}`";

/// Up to the opening brace.
pub(super) fn heading(input: &mut &str) -> Parsed<Heading> {
    let kind = alt((keyword("digraph").value(true), keyword("graph").value(false)));
    let (strict, is_directed, ..) =
        (opt(keyword("strict")), kind, opt(id), token('{')).parse_next(input)?;
    Ok(Heading { is_strict: strict.is_some(), is_directed })
}

pub(super) fn separators(input: &mut &str) -> Parsed<()> {
    repeat(0.., token(one_of([';', ',']))).parse_next(input)
}

/// After the opening brace, up to and including the closing one.
fn block<'a>(input: &mut &'a str, depth: usize) -> Parsed<Vec<Statement<'a>>> {
    check_depth(input, depth)?;
    let statements = repeat(0.., terminated(|input: &mut _| statement(input, depth), separators));
    delimited(separators, statements, expect(STATEMENT, token('}'))).parse_next(input)
}

pub(super) fn statement<'a>(input: &mut &'a str, depth: usize) -> Parsed<Statement<'a>> {
    let rest = input.len();
    let mut graph_attribute = opt((id, token('='), expect("a value", id)));
    if let Some((key, _, value)) = graph_attribute.parse_next(input)? {
        return Ok(Statement {
            subject: Subject::Graph,
            pairs: vec![Pair { key, value, rest }],
            rest,
        });
    }
    let subject = alt((
        keyword("graph").map(|()| Subject::Graph),
        keyword("node").map(|()| Subject::LaterNodes),
        keyword("edge").map(|()| Subject::LaterEdges),
        separated(1.., |input: &mut _| operand(input, depth), token("->")).map(Subject::Chain),
    ))
    .parse_next(input)?;
    let mut pairs = Vec::new();
    while opt(token('[')).parse_next(input)?.is_some() {
        while let Some(pair) = opt(pair).parse_next(input)? {
            pairs.push(pair);
        }
        expect("`key=value` or `]`", token(']')).parse_next(input)?;
    }
    Ok(Statement { subject, pairs, rest })
}

fn operand<'a>(input: &mut &'a str, depth: usize) -> Parsed<Operand<'a>> {
    let opening = terminated(opt(preceded(keyword("subgraph"), opt(id))), token('{'));
    if let Some(name) = opt(opening).parse_next(input)? {
        return Ok(Operand::Subgraph(name.flatten(), block(input, depth + 1)?));
    }
    separated(1.., node, token(',')).map(Operand::Nodes).parse_next(input)
}

/// Ports say only where a line is drawn. A comma before `key=value` just ends a statement.
fn node<'a>(input: &mut &'a str) -> Parsed<Cow<'a, str>> {
    let keywords = ["node", "edge", "graph", "subgraph"];
    let is_keyword = |word: &str| keywords.iter().any(|keyword| keyword.eq_ignore_ascii_case(word));
    let port = repeat::<_, _, (), _, _>(0..=2, (token(':'), id));
    delimited(not(bare.verify(is_keyword)), id, (port, not('='))).parse_next(input)
}

fn pair<'a>(input: &mut &'a str) -> Parsed<Pair<'a>> {
    let rest = input.len();
    let key = id(input)?;
    let value = expect("`=` and a value", preceded(token('='), id)).parse_next(input)?;
    opt(token(one_of([',', ';']))).parse_next(input)?;
    Ok(Pair { key, value, rest })
}

fn keyword<'a>(word: &'static str) -> impl Parser<&'a str, (), Failure> {
    token(bare.verify(move |found: &str| found.eq_ignore_ascii_case(word))).void()
}

fn id<'a>(input: &mut &'a str) -> Parsed<Cow<'a, str>> {
    let joined =
        separated(1.., token(string), token('+')).map(|parts: Vec<_>| parts.concat().into());
    alt((token(bare).map(Cow::from), token(html).map(Cow::from), joined)).parse_next(input)
}

fn bare<'a>(input: &mut &'a str) -> Parsed<&'a str> {
    let digits = |least| take_while(least.., ('0'..='9', '.'));
    let exponent = (digits(1), one_of(['e', 'E']), one_of(['+', '-']), digits(1));
    let word = take_while(1.., |c: char| c.is_alphanumeric() || "_.".contains(c) || !c.is_ascii());
    (opt(one_of(['-', '+'])), alt((exponent.void(), word.void()))).take().parse_next(input)
}

fn string(input: &mut &str) -> Parsed<String> {
    let piece =
        alt(("\\\n".value(""), preceded('\\', one_of(['"', '\\']).take()), none_of('"').take()));
    delimited('"', repeat(0.., piece), expect("a closing quote", '"')).parse_next(input)
}

fn html<'a>(input: &mut &'a str) -> Parsed<&'a str> {
    '<'.parse_next(input)?;
    let mut open = 1;
    let length = input.chars().position(|c| {
        open += i64::from(c == '<') - i64::from(c == '>');
        open == 0
    });
    expect("a closing `>`", terminated(take(length.unwrap_or(usize::MAX)), any)).parse_next(input)
}
