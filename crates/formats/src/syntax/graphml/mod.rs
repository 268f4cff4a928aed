//! GraphML.

mod prescan;

use std::borrow::Cow;
use std::collections::HashMap;
use std::rc::Rc;

use dagrta_plumbing::quoted;
use roxmltree::{Node as Element, ParsingOptions};

use super::format::{Format, Sink};
use crate::syntax::graph::{Attributes, Document, Edge, Graph, Node, Shared, undirected};
use crate::syntax::limit::Limit;
use crate::syntax::value::Attribute;
use crate::vocabulary::Layout;
use crate::vocabulary::{Aliases, is_one_of};
use crate::{Error, ErrorKind};
use dagrta_plumbing::Lines;

pub(super) static FORMAT: Format = Format {
    name: "GraphML",
    extensions: &["graphml", "xml"],
    summary: "RD-Gen, networkx and yEd",
    layout: Layout::Editors,
    recognises: |text| text.trim_start().starts_with('<'),
    read,
};

fn read(text: &str, aliases: &Aliases, sink: Sink) -> Result<(), Error> {
    let lines = Lines::new(text);
    prescan::check_limits(text, &lines)?;
    // XML allows nothing before its declaration, but people leave blank lines there.
    let trimmed = text.trim_start();
    // With no resolver, an external DTD is never opened.
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let document = roxmltree::Document::parse_with_options(trimmed, options).map_err(|cause| {
        let line = lines.before_last(trimmed.len()) + cause.pos().row as usize - 1;
        Error::new(ErrorKind::Syntax, format!("is not valid XML: {cause}")).on_line(line)
    })?;
    let root = document.root_element();
    if !is(root, &["graphml"]) && children(root, "graph").next().is_none() {
        let problem = format!(
            "is XML, but not GraphML: its root element is {}. Export the graph as GraphML, DOT, GML or CSV",
            quoted(root.tag_name().name())
        );
        return Err(Error::new(ErrorKind::Invalid, problem));
    }
    let keys = children(root, "key").filter_map(|key| Some((key.attribute("id")?, key)));
    let file = File { aliases, lines, length: trimmed.len(), keys: keys.collect() };
    let [of_file, of_graphs, of_nodes, of_edges] =
        ["graphml", "graph", "node", "edge"].map(|tag| file.defaults(root, tag));
    let of_graphs = of_graphs?;
    let of_nodes = of_nodes?;
    let of_edges = of_edges?;
    let graph = |element| file.graph(element, &of_graphs, &of_nodes, &of_edges);
    let graphs = children(root, "graph").map(graph).collect::<Result<_, _>>()?;
    sink(Document {
        outer: with_defaults(file.attributes(root, &["key", "graph"])?, &of_file?),
        graphs,
    })
}

fn is(element: Element, tags: &[&str]) -> bool {
    is_one_of(element.tag_name().name(), tags)
}

fn children<'a>(parent: Element<'a, 'a>, tag: &str) -> impl Iterator<Item = Element<'a, 'a>> {
    parent.children().filter(move |&child| is(child, &[tag]))
}

fn xml_attribute<'a>(element: Element<'a, 'a>, name: &str) -> Option<&'a str> {
    element
        .attributes()
        .find(|attribute| attribute.name().eq_ignore_ascii_case(name))
        .map(|attribute| attribute.value())
}

/// All of an element's own text, even where a comment splits it.
fn content<'a>(element: Element<'a, 'a>) -> Cow<'a, str> {
    let parts = element.children().filter(Element::is_text).filter_map(|part| part.text());
    parts.map(Cow::from).reduce(|text, more| text + more).unwrap_or_default()
}

fn with_defaults<'a>(mut own: Vec<Attribute<'a>>, defaults: &Shared<'a>) -> Vec<Attribute<'a>> {
    for default in defaults.iter() {
        if !own.iter().any(|own| own.key == default.key && !own.value.is_missing()) {
            own.push(Attribute::clone(default));
        }
    }
    own
}

struct File<'a> {
    aliases: &'a Aliases,
    lines: Lines,
    length: usize,
    keys: HashMap<&'a str, Element<'a, 'a>>,
}

impl<'a> File<'a> {
    fn line(&self, element: Element) -> usize {
        self.lines.before_last(self.length - element.range().start)
    }

    /// yEd keeps the looks under keys that have no name.
    fn name_of(&self, key: &'a str) -> Option<&'a str> {
        let declared = self.keys.get(key)?;
        let looks = declared.has_attribute("yfiles.type").then_some("graphics");
        Some(declared.attribute("attr.name").or(looks).unwrap_or(key))
    }

    fn defaults(&self, root: Element<'a, 'a>, tag: &str) -> Result<Shared<'a>, Error> {
        // A default for all is given once, to the graph, rather than to the file too.
        let applies = |key: &Element| match key.attribute("for").unwrap_or("all") {
            all if is_one_of(all, &["all"]) => tag != "graphml",
            domain => is_one_of(domain, &[tag]),
        };
        let default = |key: Element<'a, 'a>| {
            let name = self.name_of(key.attribute("id")?)?;
            Some(Rc::new(self.value(name, children(key, "default").next()?)))
        };
        let defaults: Shared = children(root, "key").filter(applies).filter_map(default).collect();
        Limit::NODE_ATTRIBUTES.check(defaults.len(), self.line(root)).map(|()| defaults)
    }

    fn graph(
        &self,
        element: Element<'a, 'a>,
        of_graphs: &Shared<'a>,
        of_nodes: &Shared<'a>,
        of_edges: &Shared<'a>,
    ) -> Result<Graph<'a>, Error> {
        if let Some(hyperedge) = children(element, "hyperedge").next() {
            let problem = "a hyperedge gives its nodes no order; write an <edge> for each pair";
            return Err(Error::invalid(self.line(hyperedge), problem));
        }
        let own = self.attributes(element, &["node", "edge", "edgedefault"])?;
        let mut graph = Graph {
            line: self.line(element),
            attributes: with_defaults(own, of_graphs),
            ..Graph::default()
        };
        for node in children(element, "node") {
            let attributes = Attributes {
                own: self.attributes(node, &["id", "port"])?,
                shared: Some(of_nodes.clone()),
            };
            graph.nodes.push(Node::new(self.required(node, "id")?, self.line(node), attributes));
        }
        for edge in children(element, "edge") {
            self.require_directed(
                edge,
                xml_attribute(edge, "directed").or(xml_attribute(element, "edgedefault")),
            )?;
            let from = self.required(edge, "source")?;
            let to = self.required(edge, "target")?;
            let own = self.attributes(edge, &["source", "target", "directed"])?;
            let attributes = Attributes { own, shared: Some(of_edges.clone()) };
            graph.edges.push(Edge { attributes, ..Edge::between(from, to, self.line(edge)) });
        }
        // Only Gephi saves a colour so.
        if ["r", "g", "b"].iter().all(|key| self.keys.contains_key(key)) {
            graph.drop_gephi_layout();
        }
        Ok(graph)
    }

    fn require_directed(&self, edge: Element, stated: Option<&str>) -> Result<(), Error> {
        match stated
            .map(str::trim)
            .filter(|stated| !is_one_of(stated, &["directed", "true", "1", "yes"]))
        {
            None => Ok(()),
            Some(other) => {
                let remedy = format!(
                    "write `edgedefault=\"directed\"` or `directed=\"true\"`, not {}",
                    quoted(other)
                );
                Err(undirected(self.line(edge), &remedy))
            }
        }
    }

    fn required(&self, element: Element<'a, 'a>, name: &str) -> Result<&'a str, Error> {
        let tag = element.tag_name().name();
        xml_attribute(element, name)
            .ok_or_else(|| Error::invalid(self.line(element), format!("each {tag} needs `{name}`")))
    }

    /// An element's `<data>`, and any XML attribute or child but those that the caller has `taken`.
    fn attributes(
        &self,
        owner: Element<'a, 'a>,
        taken: &[&str],
    ) -> Result<Vec<Attribute<'a>>, Error> {
        let mut attributes = self.xml_attributes(owner);
        attributes.retain(|attribute| {
            !is_one_of(&attribute.key, taken) && !attribute.key.starts_with("parse.")
        });
        for child in owner.children().filter(|&child| child.is_element() && !is(child, taken)) {
            let line = self.line(child);
            if is(child, &["graph", "node", "locator"]) {
                let [inner, outer] = [child, owner].map(|element| element.tag_name().name());
                return Err(Error::invalid(
                    line,
                    format!("a <{outer}> holds a <{inner}>; flatten it into one DAG"),
                ));
            }
            let key = child.attribute("key").unwrap_or_default();
            let undeclared =
                || Error::invalid(line, format!("no <key> has the id {}", quoted(key)));
            let name = if is(child, &["data"]) {
                self.name_of(key).ok_or_else(undeclared)?
            } else {
                child.tag_name().name()
            };
            attributes.push(self.value(name, child));
        }
        Ok(attributes)
    }

    /// Those of other namespaces, such as `xsi:schemaLocation`, say nothing about the graph.
    fn xml_attributes(&self, element: Element<'a, 'a>) -> Vec<Attribute<'a>> {
        let is_of_xml = |namespace: &str| namespace.starts_with("http://www.w3.org/");
        let plain =
            element.attributes().filter(|attribute| !attribute.namespace().is_some_and(is_of_xml));
        plain
            .map(|attribute| {
                let key = self.aliases.renamed(attribute.name());
                Attribute::new(key, attribute.value(), self.line(element))
            })
            .collect()
    }

    fn value(&self, name: &'a str, element: Element<'a, 'a>) -> Attribute<'a> {
        let name = self.aliases.renamed(name);
        let text = content(element);
        let line = self.line(element);
        let mut entries = if is(element, &["data", "default"]) {
            Vec::new()
        } else {
            self.xml_attributes(element)
        };
        entries.extend(
            element
                .children()
                .filter(Element::is_element)
                .map(|child| self.value(child.tag_name().name(), child)),
        );
        if entries.is_empty() {
            return Attribute::new(name, text, line);
        }
        if !text.trim().is_empty() {
            entries.push(Attribute::new("text", text, line));
        }
        Attribute::group(name, entries, line)
    }
}
