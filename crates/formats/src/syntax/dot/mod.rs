//! DOT, as Graphviz reads it.

mod attributes;
mod clusters;
mod grammar;
mod labels;

mod statements;
mod vertices;

use winnow::Parser;
use winnow::combinator::opt;

use self::grammar::{heading, separators, statement};
use self::statements::Builder;
use super::format::{Format, Sink};
use super::tokens::{Cursor, blank, expect, token};
use crate::Error;
use crate::syntax::graph::undirected;
use crate::vocabulary::Aliases;
use crate::vocabulary::Layout;

pub(super) static FORMAT: Format = Format {
    name: "DOT",
    extensions: &["dot", "gv"],
    summary: "Graphviz, DAG-scheduling and RD-Gen",
    layout: Layout::Graphviz,
    recognises: |mut text| (blank, heading).parse_next(&mut text).is_ok(),
    read,
};

/// Applies each statement as soon as it is parsed, so that a limit stops the reading too.
fn read(text: &str, aliases: &Aliases, sink: Sink) -> Result<(), Error> {
    let mut cursor = Cursor::new("DOT", text)?;
    loop {
        let line = cursor.line();
        let heading = cursor.take(expect("`digraph {`", heading))?;
        if !heading.is_directed {
            return Err(undirected(line, "write `digraph` and `->`"));
        }
        let mut builder = Builder::new(heading.is_strict, aliases);
        let mut scopes = builder.top_level();
        while cursor.take((separators, opt(token('}'))))?.1.is_none() {
            let statement =
                cursor.take(expect(grammar::STATEMENT, |input: &mut _| statement(input, 0)))?;
            builder.apply(statement, &mut scopes, &cursor.lines)?;
        }
        sink(vertices::document(builder.finish(), line, aliases)?)?;
        cursor.take(separators)?;
        if cursor.is_at_end() {
            return Ok(());
        }
    }
}
