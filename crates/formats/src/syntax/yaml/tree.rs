//! YAML or JSON events to a tree whose scalars keep their text and line.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use granit_parser::{Event, Parser, ScalarStyle};

use crate::syntax::limit::Limit;
use crate::syntax::value::{Attribute, Content, Value};
use crate::vocabulary::{Aliases, same_word};
use crate::{Error, ErrorKind};

/// What aliases may add to a file, in values. A long text counts once per 16 bytes.
const MAX_ALIASED: usize = 20_000_000;

pub(super) struct Tree<'a> {
    /// One for each document.
    pub roots: Vec<Value<'a>>,
    /// The lines of the values that an alias repeats elsewhere.
    aliased_lines: HashSet<usize>,
}

impl<'a> Tree<'a> {
    /// `limit_of` gives the most items in the list under a key.
    pub(super) fn new(
        text: &'a str,
        aliases: &Aliases,
        limit_of: fn(&str) -> Limit,
    ) -> Result<Self, Error> {
        let mut builder = Builder::default();
        for event in Parser::new_from_str(text) {
            let (event, span) = event.map_err(|cause| {
                let problem = format!("is not valid YAML or JSON: {}", cause.info());
                match cause.kind() {
                    granit_parser::ErrorKind::RecursionLimitExceeded => Limit::NESTING.exceeded(),
                    _ => Error::new(ErrorKind::Syntax, problem),
                }
                .on_line(cause.marker().line())
            })?;
            builder.take(event, span.start.line(), aliases, limit_of)?;
        }
        Ok(Self { roots: builder.values, aliased_lines: builder.aliased_lines })
    }

    /// Whether the entry only holds values for aliases, and so is read where those stand.
    pub(super) fn is_template(&self, entry: &Attribute) -> bool {
        let is_aliased = |value: &Value| self.aliased_lines.contains(&value.line);
        let mut children = entry.value.children().peekable();
        is_aliased(&entry.value) || children.peek().is_some() && children.all(is_aliased)
    }
}

/// How large a value is with its aliases expanded.
#[derive(Clone, Copy)]
struct Extent {
    size: usize,
    depth: usize,
}

struct Open {
    line: usize,
    anchor: usize,
    first_child: usize,
    extent: Extent,
    limit: Limit,
}

#[derive(Default)]
struct Builder<'a> {
    values: Vec<Value<'a>>,
    open: Vec<Open>,
    anchors: HashMap<usize, (Value<'a>, Extent)>,
    aliased: usize,
    aliased_lines: HashSet<usize>,
}

impl<'a> Builder<'a> {
    fn take(
        &mut self,
        event: Event<'a>,
        line: usize,
        aliases: &Aliases,
        limit_of: fn(&str) -> Limit,
    ) -> Result<(), Error> {
        match event {
            Event::Scalar { value, style, anchor_id, .. } => {
                let extent = Extent { size: 1 + value.len() / 16, depth: 0 };
                let is_null = matches!(style, ScalarStyle::Plain { .. })
                    && matches!(&*value, "~" | "null" | "Null" | "NULL");
                let content = Content::Scalar(if is_null { "".into() } else { value });
                self.add(Value { line, content }, extent, anchor_id);
            }
            Event::SequenceStart { anchor_id, .. } | Event::MappingStart { anchor_id, .. } => {
                let first_child = self.values.len();
                let extent = Extent { size: 1, depth: 1 };
                let limit = match (&event, self.values.last()) {
                    (Event::SequenceStart { .. }, Some(key)) => limit_of(key.text()),
                    _ => Limit::ITEMS,
                };
                self.open.push(Open { line, anchor: anchor_id, first_child, extent, limit });
                self.check_depth(0, line)?;
            }
            Event::SequenceEnd { .. } | Event::MappingEnd { .. } => {
                let Some(open) = self.open.pop() else { return Ok(()) };
                let children = self.values.drain(open.first_child..);
                let content = match event {
                    Event::SequenceEnd { .. } => Content::List(children.collect()),
                    _ => with_unit_joined(mapping(children, aliases)?),
                };
                self.add(Value { line: open.line, content }, open.extent, open.anchor);
            }
            Event::Alias { anchor_id, .. } => self.expand(anchor_id, line)?,
            _ => {}
        }
        self.open
            .last()
            .map_or(Ok(()), |open| open.limit.check(self.values.len() - open.first_child, line))
    }

    fn expand(&mut self, anchor: usize, line: usize) -> Result<(), Error> {
        let inside_itself =
            || Error::invalid(line, "an alias stands inside the value that it names");
        let (value, extent) = self.anchors.get(&anchor).cloned().ok_or_else(inside_itself)?;
        self.aliased += extent.size;
        self.aliased_lines.insert(value.line);
        if self.aliased > MAX_ALIASED {
            let problem = format!("aliases expand to more than the limit of {MAX_ALIASED} values");
            return Err(Error::new(ErrorKind::Limit, problem).on_line(line));
        }
        self.check_depth(extent.depth, line)?;
        self.add(value, extent, 0);
        Ok(())
    }

    fn check_depth(&self, below: usize, line: usize) -> Result<(), Error> {
        Limit::NESTING.check(self.open.len() + below, line)
    }

    /// Anchor 0 means none.
    fn add(&mut self, value: Value<'a>, extent: Extent, anchor: usize) {
        if anchor != 0 {
            self.anchors.insert(anchor, (value.clone(), extent));
        }
        if let Some(parent) = self.open.last_mut() {
            parent.extent.size += extent.size;
            parent.extent.depth = parent.extent.depth.max(extent.depth + 1);
        }
        self.values.push(value);
    }
}

/// `{ value: 250, unit: us }` is `250 us`.
fn with_unit_joined(entries: Rc<[Attribute<'_>]>) -> Content<'_> {
    let under = |key| entries.iter().find(|entry| same_word(&entry.key, key)).map(Attribute::text);
    match (entries.len() == 2).then(|| under("value").zip(under("unit"))).flatten() {
        Some((number, unit)) => Content::Scalar(format!("{number} {unit}").into()),
        None => Content::Mapping(entries),
    }
}

/// Pairs up keys and values, and applies `<<` merges.
fn mapping<'a>(
    mut children: impl Iterator<Item = Value<'a>>,
    aliases: &Aliases,
) -> Result<Rc<[Attribute<'a>]>, Error> {
    let mut entries = Vec::new();
    let mut merged = Vec::new();
    while let Some((Value { line, content }, value)) = children.next().zip(children.next()) {
        let Content::Scalar(key) = content else {
            return Err(Error::invalid(line, "a key must be a word, not a list or a mapping"));
        };
        match value.content {
            Content::List(ref sources) if key == "<<" => merged.extend(sources.iter().cloned()),
            Content::Mapping(_) if key == "<<" => merged.push(value),
            // In `{ c: 1,5 }` YAML sees a WCET of 1 and a key `5`.
            Content::Scalar(text)
                if text.is_empty() && key.starts_with(|c: char| c.is_numeric()) =>
            {
                let problem = "a number has a comma in it; write 1.5 or 1500, not 1,5 or 1,500, and a list in brackets";
                return Err(Error::invalid(line, problem));
            }
            // In `{ d:10 }` YAML sees one key and no value.
            Content::Scalar(text) if text.is_empty() && key.contains(':') => {
                let (key, text) = key.split_once(':').unwrap_or_default();
                entries.push(Attribute::new(
                    aliases.renamed(key.to_owned()),
                    text.to_owned(),
                    line,
                ));
            }
            _ if key.starts_with("/*")
                || key.starts_with("//") && key.trim_start_matches('/').contains(' ') =>
            {
                return Err(Error::invalid(
                    line,
                    "has a comment in a key; YAML's comments begin with `#`",
                ));
            }
            _ => entries.push(Attribute { key: aliases.renamed(key), line, value }),
        }
    }
    if !merged.is_empty() {
        let mut keys: HashSet<_> = entries.iter().map(|entry| entry.key.clone()).collect();
        for source in merged {
            let Content::Mapping(more) = source.content else {
                return Err(Error::invalid(source.line, "`<<` merges only mappings"));
            };
            entries.extend(more.iter().filter(|entry| keys.insert(entry.key.clone())).cloned());
        }
    }
    Ok(entries.into())
}
