//! Edges, in every form in which an attribute can hold them.

use dagrta_plumbing::quoted;

use super::unread::{Field, Owner};
use crate::Error;
use crate::syntax::value::{Attribute, Content, NESTED, Value, means_missing};
use crate::vocabulary::{Role, id_list, is_misspelling_of, is_one_of};

const FROM: &[&str] = &["from", "source", "src"];
const TO: &[&str] = &["to", "target", "dst", "dest", "destination"];
const OTHER_END: &[&str] = &["id", "node", "name"];

/// An edge whose ends are still text.
pub(super) struct Link<'a, 'b> {
    pub from: &'b str,
    pub to: &'b str,
    pub line: usize,
    pub attributes: Vec<&'a Attribute<'a>>,
    /// An entry such as `b: 3`, whose value is the edge's cost.
    pub weight: Option<&'a Attribute<'a>>,
}

/// Reads the edges of one field.
pub(super) struct Links<'a, 'b> {
    pub field: Field<'a>,

    pub is_id: &'b dyn Fn(&str) -> bool,
    pub add: &'b mut dyn FnMut(Link<'a, '_>) -> Result<(), Error>,
}

impl<'a> Links<'a, '_> {
    pub(super) fn read(&mut self) -> Result<(), Error> {
        let value = &self.field.attribute.value;
        let is_list_of_edges = matches!(self.field.role, Role::Edges | Role::IndirectEdges);
        match (self.field.owner, &value.content) {
            (Owner::Node(id, _), _) if !is_list_of_edges => self.neighbours(id, value),
            _ if value.is_missing() => Ok(()),
            (_, Content::List(items)) => {
                items.iter().try_for_each(|item| self.edge(item, is_list_of_edges))
            }
            (_, Content::Mapping(entries)) if self.is_one_edge(entries) => self.edge(value, true),
            (Owner::File | Owner::Graph, Content::Mapping(entries)) => {
                entries.iter().try_for_each(|entry| self.neighbours(&entry.key, &entry.value))
            }
            _ => Err(self.unreadable()),
        }
    }

    fn unreadable(&self) -> Error {
        let Attribute { key, line, .. } = self.field.attribute;
        let problem = format!(
            "{} {} may be precedence, but in a form that leaves its direction open; write `edges` as pairs, or lists of ids on nodes",
            quoted(key),
            self.field.owner
        );
        Error::invalid(*line, problem).or_ignore(key)
    }

    fn is_one_edge(&self, entries: &[Attribute]) -> bool {
        let is_end = |entry: &Attribute| is_one_of(&entry.key, FROM) || is_one_of(&entry.key, TO);
        entries.iter().any(|entry| is_end(entry) && !(self.is_id)(&entry.key))
    }

    /// A bare pair has no direction under a key such as `dependencies`.
    fn edge(&mut self, item: &'a Value<'a>, may_be_pair: bool) -> Result<(), Error> {
        let line = item.line;
        match &item.content {
            Content::List(pair) if may_be_pair && pair.len() == 2 => {
                self.link(pair[0].text(), pair[1].text(), line)
            }
            Content::Scalar(text) if text.contains("->") => {
                let ids: Vec<_> = text.split("->").collect();
                ids.windows(2).try_for_each(|pair| self.link(pair[0].trim(), pair[1].trim(), line))
            }
            Content::Mapping(entries) => {
                let own_id =
                    if let Owner::Node(id, _) = self.field.owner { Some(id) } else { None };
                let from = end(entries, FROM)?;
                let to = end(entries, TO)?;
                let own_id = own_id.filter(|_| from.is_some() || to.is_some());
                let from = from.or(own_id).ok_or_else(|| no_end(item, FROM[0]))?;
                let to = to.or(own_id).ok_or_else(|| no_end(item, TO[0]))?;
                let attributes = others(entries, &[FROM, TO]);
                (self.add)(Link { from, to, line, attributes, weight: None })
            }
            _ if may_be_pair && !matches!(self.field.owner, Owner::Node(..)) => {
                let problem = format!(
                    "an edge in {} is `{{ from: 0, to: 1 }}` or `[0, 1]`, not {}",
                    quoted(&self.field.attribute.key),
                    quoted(item.text())
                );
                Err(Error::invalid(line, problem))
            }
            _ => Err(self.unreadable()),
        }
    }

    fn link(&mut self, from: &str, to: &str, line: usize) -> Result<(), Error> {
        (self.add)(Link { from, to, line, attributes: Vec::new(), weight: None })
    }

    /// The predecessors or the successors of `node`.
    fn neighbours(&mut self, node: &str, value: &'a Value<'a>) -> Result<(), Error> {
        match &value.content {
            Content::Scalar(text) => {
                let is_id = self.is_id;
                let names_none = |id: &str| !is_id(id) && (means_missing(id) || id == "-1");
                let ids = id_list(text.trim(), is_id);
                let mut ids = ids.iter().filter(|id| !names_none(id));
                ids.try_for_each(|other| self.neighbour(node, other, value.line, Vec::new(), None))
            }
            Content::List(items) => items.iter().try_for_each(|item| match item.content {
                // `[b, 3]` could be two nodes, or a node and a cost.
                Content::List(_) => Err(self.unreadable()),
                _ => self.neighbours(node, item),
            }),
            Content::Mapping(entries) if entries.iter().all(|entry| (self.is_id)(&entry.key)) => {
                entries.iter().try_for_each(|entry| {
                    let attributes = entry.value.entries().iter().collect();
                    let weight = Some(entry).filter(|entry| {
                        entry.value.entries().is_empty() && !entry.value.is_missing()
                    });
                    self.neighbour(node, &entry.key, entry.line, attributes, weight)
                })
            }
            Content::Mapping(entries) => {
                if let (Some(_), Some(_)) = (end(entries, FROM)?, end(entries, TO)?) {
                    return self.edge(value, false);
                }
                let far = if self.field.role == Role::Predecessors { FROM } else { TO };
                let other = end(entries, far)?.or(end(entries, OTHER_END)?);
                let other = other.ok_or_else(|| self.unreadable())?;
                self.neighbour(node, other, value.line, others(entries, &[far, OTHER_END]), None)
            }
        }
    }

    fn neighbour(
        &mut self,
        node: &str,
        other: &str,
        line: usize,
        attributes: Vec<&'a Attribute<'a>>,
        weight: Option<&'a Attribute<'a>>,
    ) -> Result<(), Error> {
        let (from, to) =
            if self.field.role == Role::Predecessors { (other, node) } else { (node, other) };
        (self.add)(Link { from, to, line, attributes, weight })
    }
}

fn end<'a>(entries: &'a [Attribute<'a>], names: &[&str]) -> Result<Option<&'a str>, Error> {
    let mut found = entries.iter().filter(|entry| is_one_of(&entry.key, names));
    match (found.next(), found.next()) {
        (_, Some(again)) => {
            Err(Error::invalid(again.line, format!("{} is given twice", quoted(&again.key))))
        }
        (Some(only), None) if ["", NESTED].contains(&only.text()) => Err(Error::invalid(
            only.line,
            format!("an edge needs a number or word as {}", quoted(&only.key)),
        )),
        (only, None) => Ok(only.map(Attribute::text)),
    }
}

fn others<'a>(entries: &'a [Attribute<'a>], taken: &[&[&str]]) -> Vec<&'a Attribute<'a>> {
    entries.iter().filter(|entry| !taken.iter().any(|names| is_one_of(&entry.key, names))).collect()
}

fn no_end(edge: &Value, name: &str) -> Error {
    let slip = edge.entries().iter().find(|entry| is_misspelling_of(&entry.key, name));
    let found = slip.map(|entry| format!(", not {}", quoted(&entry.key))).unwrap_or_default();
    Error::invalid(
        edge.line,
        format!("an edge, such as `{{ from: 0, to: 1 }}`, needs `{name}`{found}"),
    )
}
