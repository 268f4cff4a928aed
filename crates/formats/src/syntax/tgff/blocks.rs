//! Splits a file into its blocks `@LABEL n { … }` and its one-line entries `@LABEL value`.

use dagrta_plumbing::quoted;

use crate::syntax::limit::Limit;
use crate::syntax::value::Attribute;
use crate::{Error, ErrorKind};

pub(super) struct Line<'a> {
    pub number: usize,
    pub text: &'a str,
    pub comment: &'a str,
}

pub(super) struct Block<'a> {
    pub name: String,
    pub line: usize,
    pub lines: Vec<Line<'a>>,
    nodes: usize,
    edges: usize,
}

impl<'a> Block<'a> {
    fn new(heading: &str, line: usize) -> Self {
        let name = heading.split_whitespace().collect::<Vec<_>>().join("_");
        Self { name, line, lines: Vec::new(), nodes: 0, edges: 0 }
    }

    /// A block of arcs alone is a graph too, so that they cannot pass for a table.
    pub(super) fn is_graph(&self) -> bool {
        self.nodes + self.edges > 0
    }

    fn add(&mut self, line: Line<'a>) -> Result<(), Error> {
        let keyword = line.text.split_whitespace().next().unwrap_or_default();
        let number = line.number;
        self.nodes += usize::from(keyword.eq_ignore_ascii_case("TASK"));
        self.edges += usize::from(keyword.eq_ignore_ascii_case("ARC"));
        self.lines.push(line);
        Limit::NODES.check(self.nodes, number)?;
        Limit::EDGES.check(self.edges, number)
    }
}

pub(super) fn blocks(text: &str) -> Result<(Vec<Block<'_>>, Vec<Attribute<'_>>), Error> {
    let mut blocks = Vec::new();
    let mut entries = Vec::<Attribute>::new();
    let mut graphs = 0;
    let mut open: Option<Block> = None;
    let invalid = |line, problem: &str| {
        Error::new(ErrorKind::Syntax, format!("is not valid TGFF: {problem}")).on_line(line)
    };
    for (number, line) in (1..).zip(text.lines()) {
        let (text, comment) = line.split_once('#').unwrap_or((line, ""));
        let mut text = text.trim();
        if let Some((heading, rest)) = text.split_once('{') {
            let earlier = heading.is_empty().then(|| entries.pop()).flatten();
            let earlier = earlier.map(|entry| format!("{} {}", entry.key, entry.text()));
            let heading = heading.strip_prefix('@').or(earlier.as_deref());
            let heading = heading.filter(|_| open.is_none()).ok_or_else(|| {
                invalid(number, "a block is `@LABEL n { … }`, and holds no other")
            })?;
            open = Some(Block::new(heading, number));
            text = rest.trim();
        }
        match (&mut open, text.strip_prefix('@')) {
            (Some(block), None) => {
                let before_end = text.strip_suffix('}');
                block.add(Line { number, text: before_end.unwrap_or(text), comment })?;
                if before_end.is_some() {
                    graphs += usize::from(block.is_graph());
                    Limit::TASKS.check(graphs, number)?;
                    blocks.extend(open.take());
                }
            }
            (None, Some(entry)) => {
                let (key, value) = entry.split_once(char::is_whitespace).unwrap_or((entry, ""));
                entries.push(Attribute::new(key, value, number));
            }
            (None, None) if text.is_empty() => {}
            _ => {
                return Err(invalid(
                    number,
                    &format!("{} is out of place; is a brace missing?", quoted(text)),
                ));
            }
        }
    }
    open.map_or(Ok((blocks, entries)), |block| {
        Err(invalid(block.line, "this block has no closing `}`"))
    })
}
