//! Counts what the XML parser would not: it recurses once a level, and expands any entity.

use crate::syntax::limit::Limit;
use crate::{Error, ErrorKind};
use dagrta_plumbing::Lines;

const MAX_EXPANDED_BYTES: usize = 64 << 20;

pub(super) fn check_limits(text: &str, lines: &Lines) -> Result<(), Error> {
    let mut depth = 0_usize;
    let mut graphs = 0;
    let mut nodes = 0;
    let mut edges = 0;
    let mut rest = text;
    while let Some(start) = rest.find('<') {
        rest = &rest[start + 1..];
        let at = rest.len();
        let check = |limit: Limit, count| {
            if limit.allows(count) { Ok(()) } else { limit.check(count, lines.before_last(at)) }
        };
        let skipped = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")];
        if let Some((_, closing)) = skipped.iter().find(|(opening, _)| rest.starts_with(opening)) {
            rest = rest.split_once(closing).map_or("", |(_, after)| after);
            continue;
        }
        let (tag, after) = rest.split_at(tag_length(rest));
        rest = after;
        match tag.split([' ', '\t', '\n', '/']).next().unwrap_or_default() {
            "!ENTITY" => {
                check_entity(tag, text).map_err(|error| error.on_line(lines.before_last(at)))?
            }
            "graph" => {
                graphs += 1;
                nodes = 0;
                edges = 0;
            }
            "node" => nodes += 1,
            "edge" => edges += 1,
            _ => {}
        }
        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !tag.starts_with('!') && !tag.ends_with('/') {
            depth += 1;
        }
        check(Limit::NESTING, depth)?;
        check(Limit::TASKS, graphs)?;
        check(Limit::NODES, nodes)?;
        check(Limit::EDGES, edges)?;
    }
    Ok(())
}

/// Up to the first `>` outside quotes, or to where a DOCTYPE's own declarations begin.
fn tag_length(text: &str) -> usize {
    let mut quote = None;
    let ends = |&byte: &u8| {
        match quote {
            None if byte == b'"' || byte == b'\'' => quote = Some(byte),
            Some(open) if open == byte => quote = None,
            _ => {}
        }
        quote.is_none() && matches!(byte, b'>' | b'[')
    };
    text.as_bytes().iter().position(ends).unwrap_or(text.len())
}

fn check_entity(declaration: &str, text: &str) -> Result<(), Error> {
    let is_small = || {
        let uses = text.matches('&').count();
        let entities = text.matches("<!ENTITY").count();
        entities <= 100 && uses.saturating_mul(declaration.len()) <= MAX_EXPANDED_BYTES
    };
    if !declaration.replace("&#", "").contains(['&', '<']) && is_small() {
        return Ok(());
    }
    let problem = "is past the limit: a DOCTYPE declares at most 100 entities, of plain text, that expand to 64 MiB";
    Err(Error::new(ErrorKind::Limit, problem))
}
