//! Sorts attributes into those that are used, harmless or reported.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::rc::Rc;

use super::evidence::{Context, Vote, has_digit, may_be_deadline, may_be_period};
use super::outside::Outside;
use super::{Role, Scope, same_key};
use crate::error::{listed, quoted};
use crate::graph::{Attributes, Shared};
use crate::value::{Attribute, Content};
use crate::{Error, Unit};

const PRECEDENCE: &str = "precedence, but was not read. Give edges as `edges`, or on nodes as \
                          `predecessors` or `successors`";
const DEADLINE: &str = "a deadline, but was not read. Give one number as the task's `deadline`";
const PERIOD: &str = "the period, but was not read. Give one number as the task's `period`";

/// What an attribute stands on.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Owner<'a> {
    File,
    Graph,
    Node(&'a str),
    Edge,
}

impl Owner<'_> {
    fn scope(self) -> Scope {
        match self {
            Self::File => Scope::File,
            Self::Graph => Scope::Graph,
            Self::Node(_) => Scope::Node,
            Self::Edge => Scope::Edge,
        }
    }
}

impl fmt::Display for Owner<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File => f.write_str("at the top of the file"),
            Self::Graph => f.write_str("on the task"),
            Self::Node(id) => write!(f, "on node {}", quoted(id)),
            Self::Edge => f.write_str("on an edge"),
        }
    }
}

/// An attribute that is used.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Field<'a> {
    pub role: Role,
    pub attribute: &'a Attribute<'a>,
    /// The unit in its key.
    pub unit: Option<Unit>,
    /// Whether it stands in a group such as `metadata`.
    pub is_nested: bool,
}

impl Field<'_> {
    /// For a key that names precedence, in a form whose meaning is open.
    pub(crate) fn unreadable(&self, owner: Owner) -> Error {
        unread(self.attribute, owner, PRECEDENCE)
    }
}

/// A key that was not used, and is not known to be harmless.
#[derive(Clone, Debug)]
pub(crate) struct UnknownKey {
    pub key: String,
    pub line: usize,
    pub meant: Option<&'static str>,
}

/// The first use of an unknown key, and the votes of all its values.
struct Unknown<'a> {
    attribute: &'a Attribute<'a>,
    owner: Owner<'a>,
    naming_nodes: usize,
    naming_other_things: usize,
}

/// All that the attributes of one graph, or those outside all graphs, have shown so far.
pub(crate) struct Survey<'a> {
    is_id: &'a dyn Fn(&str) -> bool,
    node_count: usize,
    ignored_keys: &'a [String],
    unknown: BTreeMap<(Scope, &'a str), Unknown<'a>>,
    outside: BTreeMap<Outside, BTreeSet<&'a str>>,
    /// Neighbours mostly share the same defaults, which then need sorting only once.
    last_shared: Option<(Scope, &'a Shared<'a>, Vec<Field<'a>>)>,
}

impl<'a> Survey<'a> {
    pub(crate) fn new(
        is_id: &'a dyn Fn(&str) -> bool,
        node_count: usize,
        ignored_keys: &'a [String],
    ) -> Self {
        let (unknown, outside) = Default::default();
        Self { is_id, node_count, ignored_keys, unknown, outside, last_shared: None }
    }

    /// The attributes that are used. The others are noted, or refused.
    pub(crate) fn fields(
        &mut self,
        owner: Owner<'a>,
        attributes: impl IntoIterator<Item = &'a Attribute<'a>>,
    ) -> Result<Vec<Field<'a>>, Error> {
        let mut fields = Vec::new();
        attributes
            .into_iter()
            .try_for_each(|attribute| self.sort(owner, attribute, false, &mut fields))?;
        Ok(fields)
    }

    pub(crate) fn fields_with_defaults(
        &mut self,
        owner: Owner<'a>,
        attributes: &'a Attributes<'a>,
    ) -> Result<Vec<Field<'a>>, Error> {
        let mut fields = self.fields(owner, &attributes.own)?;
        let Some(shared) = &attributes.shared else { return Ok(fields) };
        let defaults = match self.last_shared.take() {
            Some((scope, last, defaults)) if scope == owner.scope() && Rc::ptr_eq(last, shared) => {
                defaults
            }
            _ => self.fields(owner, shared.iter().map(|attribute| &**attribute))?,
        };
        let is_overridden = |default: &Field| {
            let overrides = |own: &Attribute| {
                same_key(&own.key, &default.attribute.key) && !own.value.is_missing()
            };
            attributes.own.iter().any(overrides)
        };
        fields.extend(defaults.iter().filter(|default| !is_overridden(default)));
        self.last_shared = Some((owner.scope(), shared, defaults));
        Ok(fields)
    }

    /// Reports a field that turned out to be of no use.
    pub(crate) fn set_aside(&mut self, owner: Owner<'a>, field: Field<'a>) {
        self.count(owner, field.attribute, Vote::Nothing);
    }

    /// Reports a field that turned out to be a cost on an edge.
    pub(crate) fn set_aside_as_cost(&mut self, attribute: &'a Attribute<'a>) {
        if !self.is_ignored(attribute) {
            self.outside.entry(Outside::EdgeCosts).or_default().insert(&attribute.key);
        }
    }

    fn is_ignored(&self, attribute: &Attribute) -> bool {
        self.ignored_keys.iter().any(|ignored| same_key(ignored, &attribute.key))
    }

    fn sort(
        &mut self,
        owner: Owner<'a>,
        attribute: &'a Attribute<'a>,
        is_nested: bool,
        fields: &mut Vec<Field<'a>>,
    ) -> Result<(), Error> {
        if self.is_ignored(attribute) {
            return Ok(());
        }
        match (owner.scope().meaning(&attribute.key), &attribute.value.content) {
            (Some((Role::Group, _)), Content::Mapping(entries)) => {
                entries.iter().try_for_each(|entry| self.sort(owner, entry, true, fields))
            }
            (Some((Role::Group, _)), _) if attribute.value.is_missing() => Ok(()),
            (Some((Role::Remark, _)), Content::Scalar(_)) => Ok(()),
            (Some((Role::Harmless, _)), _) => self.refuse_hidden_keys(owner, attribute, true),
            (Some((Role::Remark, _)), _)
                if self.context(owner).vote(&attribute.value) != Vote::NamesNodes =>
            {
                self.refuse_hidden_keys(owner, attribute, true)
            }
            (None | Some((Role::Group | Role::Remark, _)), _)
            | (Some((Role::Name | Role::Caption, _)), Content::List(_) | Content::Mapping(_)) => {
                self.judge(owner, attribute)
            }
            (Some((role, unit)), _) => {
                fields.push(Field { role, attribute, unit, is_nested });
                Ok(())
            }
        }
    }

    fn context(&self, owner: Owner<'a>) -> Context<'a> {
        let own_id = if let Owner::Node(id) = owner { Some(id) } else { None };
        Context { scope: owner.scope(), is_id: self.is_id, node_count: self.node_count, own_id }
    }

    /// Decides about a key that the vocabulary does not have.
    fn judge(&mut self, owner: Owner<'a>, attribute: &'a Attribute<'a>) -> Result<(), Error> {
        self.refuse_by_name(owner, attribute)?;
        self.refuse_hidden_keys(owner, attribute, false)?;
        match Outside::named(owner.scope(), &attribute.key) {
            Some(kind) if kind.is_as_modelled(&attribute.value) => {}
            Some(kind) => _ = self.outside.entry(kind).or_default().insert(&attribute.key),
            None => self.count(owner, attribute, self.context(owner).vote(&attribute.value)),
        }
        Ok(())
    }

    fn refuse_by_name(&self, owner: Owner<'a>, attribute: &Attribute) -> Result<(), Error> {
        let Attribute { key, value, .. } = attribute;
        let has_number =
            has_digit(value) || value.is_missing() && key.contains(|c: char| c.is_ascii_digit());
        if has_number && may_be_deadline(owner.scope(), key) {
            Err(unread(attribute, owner, DEADLINE))
        } else if self.context(owner).is_named_like_precedence(key, value) {
            Err(unread(attribute, owner, PRECEDENCE))
        } else {
            Ok(())
        }
    }

    /// Looks inside a value that is not read. Under a harmless key, only the plain names count.
    fn refuse_hidden_keys(
        &self,
        owner: Owner<'a>,
        outer: &Attribute,
        is_harmless: bool,
    ) -> Result<(), Error> {
        let mut pending = vec![&outer.value];
        while let Some(value) = pending.pop() {
            if let Content::List(items) = &value.content {
                pending.extend(
                    items.iter().filter(|item| !matches!(item.content, Content::Scalar(_))),
                );
            }
            for entry in value.entries().iter().filter(|entry| !self.is_ignored(entry)) {
                match Scope::Graph.role(&entry.key) {
                    Some(Role::Deadline)
                        if has_digit(&entry.value) && !(self.is_id)(&entry.key) =>
                    {
                        return Err(unread(entry, owner, DEADLINE));
                    }
                    Some(role)
                        if role.is_precedence()
                            && self.context(owner).vote(&entry.value) == Vote::NamesNodes =>
                    {
                        return Err(unread(entry, owner, PRECEDENCE));
                    }
                    Some(Role::Harmless) => {}
                    _ if is_harmless => {}
                    _ => self.refuse_by_name(owner, entry)?,
                }
                pending.push(&entry.value);
            }
        }
        Ok(())
    }

    fn count(&mut self, owner: Owner<'a>, attribute: &'a Attribute<'a>, vote: Vote) {
        let first = Unknown { attribute, owner, naming_nodes: 0, naming_other_things: 0 };
        let unknown = self.unknown.entry((owner.scope(), &attribute.key)).or_insert(first);
        if vote == Vote::NamesNodes && unknown.naming_nodes == 0 {
            (unknown.attribute, unknown.owner) = (attribute, owner);
        }
        unknown.naming_nodes += usize::from(vote == Vote::NamesNodes);
        unknown.naming_other_things += usize::from(vote == Vote::NamesOtherThings);
    }

    /// Each continues the sentence "task `a` …".
    pub(crate) fn outside_the_model(&self) -> impl Iterator<Item = String> {
        let keys = |keys: &BTreeSet<&str>| listed(keys.iter().map(|key| quoted(key)), ", ");
        self.outside.iter().map(move |(kind, named)| kind.warning(&keys(named)))
    }

    /// The keys that need no more than a warning, or an error for one that needs more.
    pub(crate) fn unknown_keys(&self, gaps: Gaps) -> Result<Vec<UnknownKey>, Error> {
        self.unknown.values().map(|unknown| unknown.settle(gaps)).collect()
    }
}

/// What a task lacks. An unknown key is more suspect where it could be the missing thing.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Gaps {
    pub is_native: bool,
    pub lacks_period: bool,
    pub lacks_deadline: bool,
    pub lacks_edges: bool,
}

impl Unknown<'_> {
    fn settle(&self, gaps: Gaps) -> Result<UnknownKey, Error> {
        let Self { attribute, owner, .. } = *self;
        let Attribute { key, line, value } = attribute;
        let meant = owner.scope().meant(key).filter(|meant| !same_key(meant, key));
        let is_table = matches!(value.content, Content::List(_))
            && value.children().any(|item| !matches!(item.content, Content::Scalar(_)));
        let refuse =
            |problem| Err(Error::invalid(*line, format!("{problem}; {}", offer_to_ignore(key))));
        if self.naming_nodes >= self.naming_other_things.max(1)
            || is_table && gaps.lacks_edges && owner.scope() == Scope::Graph
        {
            Err(unread(attribute, owner, PRECEDENCE))
        } else if gaps.lacks_period && may_be_period(key) && has_digit(value) {
            Err(unread(attribute, owner, PERIOD))
        } else if let (true, Some(meant)) = (gaps.is_native, meant) {
            refuse(format!("unknown key {} {owner} (did you mean `{meant}`?)", quoted(key)))
        } else if gaps.is_native && (gaps.lacks_period || gaps.lacks_deadline) {
            refuse(format!(
                "unknown key {} in a task that lacks `t` or `d`. A task has `name`, `t`, `d`, \
                 `priority`, `vertices` (`id`, `c`) and `edges` (`from`, `to`)",
                quoted(key)
            ))
        } else {
            Ok(UnknownKey { key: key.to_string(), line: *line, meant })
        }
    }
}

fn unread(Attribute { key, line, .. }: &Attribute, owner: Owner, what: &str) -> Error {
    let meant = owner.scope().meant(key).filter(|meant| !same_key(meant, key));
    let hint = meant.map(|meant| format!(" (did you mean `{meant}`?)")).unwrap_or_default();
    let problem = format!(
        "unknown key {} {owner}{hint} may be {what}; {}",
        quoted(key),
        offer_to_ignore(key)
    );
    Error::invalid(*line, problem)
}

pub(crate) fn offer_to_ignore(key: &str) -> String {
    let key: String = key.chars().take(200).collect();
    let is_plain = key.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c)) && !key.is_empty();
    let word = if is_plain { key } else { format!("'{}'", key.replace('\'', r"'\''")) };
    format!("if it does not matter, pass --ignore-key {word}")
}
