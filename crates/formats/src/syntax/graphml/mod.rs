//! GraphML, as networkx writes it for RD-Gen.

use std::borrow::Cow;
use std::collections::HashMap;

use roxmltree::{Document, Node as Element};

use super::{MAX_NESTING, Sink, too_deep};
use crate::error::quoted;
use crate::fields::{Scope, is_one_of};
use crate::graph::{Attribute, Edge, Graph, Node, undirected};
use crate::text::Lines;
use crate::{Error, ErrorKind};

pub(super) fn read(text: &str, sink: &mut dyn Sink) -> Result<(), Error> {
    check_nesting(text)?;
    let lines = Lines::new(text);
    // XML allows nothing before its declaration, but people leave blank lines there.
    let trimmed = text.trim_start();
    let document = Document::parse(trimmed).map_err(|cause| {
        let line = lines.before_last(trimmed.len()) + cause.pos().row as usize - 1;
        Error::new(ErrorKind::Syntax, format!("is not valid XML: {cause}")).on_line(line)
    })?;
    let root = document.root_element();
    let keys = children(root, "key").filter_map(|key| Some((key.attribute("id")?, key)));
    let mut file = File { lines, length: trimmed.len(), keys: keys.collect(), defaults: vec![] };
    for key in children(root, "key") {
        file.add_default(key);
    }
    children(root, "graph").try_for_each(|element| sink.graph(file.graph(element)?))
}

/// The XML parser recurses once a level.
fn check_nesting(text: &str) -> Result<(), Error> {
    let mut depth = 0_usize;
    for tag in text.split('<').skip(1).filter(|tag| !tag.starts_with(['!', '?'])) {
        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !tag.contains("/>") {
            depth += 1;
        }
        if depth > MAX_NESTING {
            return Err(too_deep());
        }
    }
    Ok(())
}

fn children<'a>(parent: Element<'a, 'a>, tag: &str) -> impl Iterator<Item = Element<'a, 'a>> {
    parent.children().filter(move |child| child.tag_name().name().eq_ignore_ascii_case(tag))
}

/// All of an element's own text, even where a comment splits it.
fn content<'a>(element: Element<'a, 'a>) -> Cow<'a, str> {
    let parts = element.children().filter(Element::is_text).filter_map(|part| part.text());
    parts.map(Cow::from).reduce(|text, more| text + more).unwrap_or_default()
}

struct File<'a> {
    lines: Lines,
    length: usize,
    keys: HashMap<&'a str, Element<'a, 'a>>,
    defaults: Vec<(Scope, Attribute<'a>)>,
}

impl<'a> File<'a> {
    fn line(&self, element: Element) -> usize {
        self.lines.before_last(self.length - element.range().start)
    }

    fn name_of(&self, key: &'a str) -> Option<&'a str> {
        self.keys.get(key).map(|declared| declared.attribute("attr.name").unwrap_or(key))
    }

    /// Keeps one default per known field, so that they cannot multiply the file's size.
    fn add_default(&mut self, key: Element<'a, 'a>) {
        let name = key.attribute("id").and_then(|id| self.name_of(id));
        let Some((name, default)) = name.zip(children(key, "default").next()) else { return };
        for (scope, tag) in [(Scope::Graph, "graph"), (Scope::Node, "node"), (Scope::Edge, "edge")]
        {
            let field = scope.field(name);
            if field.is_some() && is_one_of(key.attribute("for").unwrap_or("all"), &[tag, "all"]) {
                self.defaults.retain(|(of, old)| (*of, of.field(&old.key)) != (scope, field));
                self.defaults.push((scope, Attribute::new(name, content(default), self.line(key))));
            }
        }
    }

    fn graph(&self, element: Element<'a, 'a>) -> Result<Graph<'a>, Error> {
        let line = self.line(element);
        let attributes = self.attributes(Scope::Graph, element)?;
        let mut graph = Graph { line, attributes, ..Graph::default() };
        let by_default = element.attribute("edgedefault") != Some("undirected");
        for node in children(element, "node") {
            let (id, line) = (self.required(node, "id")?, self.line(node));
            if children(node, "graph").next().is_some() {
                return Err(Error::invalid(line, "a node holds a graph; flatten it into one DAG"));
            }
            graph.nodes.push(Node { id, line, attributes: self.attributes(Scope::Node, node)? });
        }
        for edge in children(element, "edge") {
            let line = self.line(edge);
            if !edge.attribute("directed").map_or(by_default, |directed| directed != "false") {
                return Err(undirected(line, "write `edgedefault=\"directed\"`"));
            }
            let (from, to) = (self.required(edge, "source")?, self.required(edge, "target")?);
            let attributes = self.attributes(Scope::Edge, edge)?;
            graph.edges.push(Edge { from, to, line, attributes });
        }
        Ok(graph)
    }

    fn required(&self, element: Element<'a, 'a>, name: &str) -> Result<Cow<'a, str>, Error> {
        let tag = element.tag_name().name();
        let missing = || Error::invalid(self.line(element), format!("each {tag} needs `{name}`"));
        element.attribute(name).map(Cow::from).ok_or_else(missing)
    }

    fn attributes(
        &self,
        scope: Scope,
        owner: Element<'a, 'a>,
    ) -> Result<Vec<Attribute<'a>>, Error> {
        let mut attributes = Vec::new();
        for data in children(owner, "data") {
            let (key, line) = (data.attribute("key").unwrap_or_default(), self.line(data));
            let undeclared =
                || Error::invalid(line, format!("no <key> has the id {}", quoted(key)));
            let name = self.name_of(key).ok_or_else(undeclared)?;
            attributes.push(Attribute::new(name, content(data), line));
        }
        for (_, default) in self.defaults.iter().filter(|(of, _)| *of == scope) {
            if !attributes.iter().any(|own| own.key == default.key) {
                attributes.push(default.clone());
            }
        }
        Ok(attributes)
    }
}
