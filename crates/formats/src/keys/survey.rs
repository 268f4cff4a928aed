//! Sorts attributes into those that are used, harmless or reported.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::rc::Rc;

use dagrta_model::Processors;

use super::evidence::{Context, Vote, has_digit, may_be_deadline};
use super::outside::Outside;
use super::suspicion::Use;
use super::{Aliases, Gaps, Prose, Role, Scope, Suspect, is_one_of, offer_to_ignore, same_key};
use crate::error::{listed, quoted};
use crate::graph::{Attributes, Shared};
use crate::value::{Attribute, Content, Value};
use crate::{Error, Options, Unit};

/// What an attribute stands on.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Owner<'a> {
    File,
    Graph,
    Node(&'a str),
    Edge,
}

impl Owner<'_> {
    pub(crate) fn scope(self) -> Scope {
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
        Suspect::Precedence.key(self.attribute, owner)
    }
}

/// A key that was not used, or not wholly, and is not known to be harmless.
#[derive(Clone, Debug)]
pub(crate) struct UnknownKey {
    pub key: String,
    pub line: usize,
    pub meant: Option<&'static str>,
    /// Whether it is a caption, of which only some numbers were not used.
    pub is_text: bool,
}

/// The uses of an unknown key, and the votes of their values.
#[derive(Default)]
struct Unknown<'a> {
    uses: Vec<Use<'a>>,
    first_naming_nodes: Option<Use<'a>>,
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
    remarks: Vec<Use<'a>>,
    /// Neighbours mostly share the same defaults, which then need sorting only once.
    last_shared: Option<(Scope, &'a Shared<'a>, Vec<Field<'a>>)>,
}

impl<'a> Survey<'a> {
    pub(crate) fn new(
        is_id: &'a dyn Fn(&str) -> bool,
        node_count: usize,
        ignored_keys: &'a [String],
    ) -> Self {
        let (unknown, outside, remarks) = Default::default();
        Self { is_id, node_count, ignored_keys, unknown, outside, remarks, last_shared: None }
    }

    /// The attributes that are used. The others are noted, or refused.
    pub(crate) fn fields(
        &mut self,
        owner: Owner<'a>,
        attributes: impl IntoIterator<Item = &'a Attribute<'a>>,
    ) -> Result<Vec<Field<'a>>, Error> {
        let mut fields = Vec::new();
        for attribute in attributes {
            // In `{ after: a, b }` YAML sees one predecessor, and a key `b`.
            let follows_edges = fields.last().is_some_and(|last: &Field| last.role.is_precedence());
            if follows_edges && attribute.text().is_empty() && self.is_other_node(owner, attribute)
            {
                let problem = format!(
                    "{} {owner} is a key with no value, and may be precedence; write a list in \
                     brackets, as in `[a, b]`",
                    quoted(&attribute.key)
                );
                return Err(Error::invalid(attribute.line, problem));
            }
            self.sort(owner, attribute, false, &mut fields)?;
        }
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

    /// Whether the key is a node's id.
    fn is_other_node(&self, owner: Owner, attribute: &Attribute) -> bool {
        matches!(owner, Owner::Node(own) if own != attribute.key)
            && (self.is_id)(&attribute.key)
            && !self.is_ignored(attribute)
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
            (Some((Role::Remark, _)), Content::Scalar(_)) => {
                self.remarks.push((owner, attribute));
                Ok(())
            }
            (Some((Role::Harmless, _)), _) => {
                self.find_drawn_texts(attribute, fields);
                self.refuse_hidden_keys(owner, attribute, true)
            }
            (Some((Role::Remark, _)), _)
                if self.context(owner).vote(&attribute.value) != Vote::NamesNodes =>
            {
                self.refuse_hidden_keys(owner, attribute, true)
            }
            (Some((role, _)), _) if !suits(role, owner, &attribute.value) => {
                self.judge(owner, attribute)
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

    /// yEd keeps labels and arrowheads among the looks.
    fn find_drawn_texts(&self, looks: &'a Attribute<'a>, fields: &mut Vec<Field<'a>>) {
        let is_label = |key| is_one_of(key, &["node_label", "edge_label", "label_graphics"]);
        for attribute in looks.value.entries().iter().filter(|entry| !self.is_ignored(entry)) {
            let is_text =
                is_label(&attribute.key) || is_label(&looks.key) && attribute.key == "text";
            let role = match attribute.value.content {
                Content::Scalar(_) if is_text => Role::Caption,
                _ if attribute.key == "Arrows" => Role::Arrow,
                _ => {
                    self.find_drawn_texts(attribute, fields);
                    continue;
                }
            };
            fields.push(Field { role, attribute, unit: None, is_nested: true });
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
            Some(kind) if kind.is_as_modelled(&attribute.key, &attribute.value) => {}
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
            Err(Suspect::Deadline.key(attribute, owner))
        } else if self.context(owner).is_named_like_precedence(key, value)
            || self.is_other_node(owner, attribute)
        {
            Err(Suspect::Precedence.key(attribute, owner))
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
                    // Gephi gives each shape a depth.
                    Some(Role::Deadline)
                        if entry.key == "d" && same_key(&outer.key, "graphics") => {}
                    Some(Role::Deadline)
                        if has_digit(&entry.value) && !(self.is_id)(&entry.key) =>
                    {
                        return Err(Suspect::Deadline.key(entry, owner));
                    }
                    Some(role)
                        if role.is_precedence()
                            && self.context(owner).vote(&entry.value) == Vote::NamesNodes =>
                    {
                        return Err(Suspect::Precedence.key(entry, owner));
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
        let unknown = self.unknown.entry((owner.scope(), &attribute.key)).or_default();
        unknown.uses.push((owner, attribute));
        if vote == Vote::NamesNodes {
            unknown.first_naming_nodes.get_or_insert((owner, attribute));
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
    pub(crate) fn unknown_keys(&self, gaps: &Gaps) -> Result<Vec<UnknownKey>, Error> {
        let keys =
            self.unknown.values().map(|unknown| unknown.settle(gaps)).collect::<Result<_, _>>()?;
        gaps.check_shared_names(self.unknown.values().map(|unknown| &unknown.uses[..]))?;
        for &(owner, remark) in &self.remarks {
            let text = remark.text();
            if gaps.orders_nodes(owner, text, true) {
                return Err(Suspect::Precedence.text(remark, owner));
            }
            if text.contains([' ', '=', ':']) && text.contains(|c: char| c.is_ascii_digit()) {
                let prose = Prose::read(text, Scope::Graph, &Aliases::default());
                if let Some(suspect) = gaps.timing.filled_by_prose(&prose, true) {
                    return Err(suspect.text(remark, owner));
                }
            }
        }
        Ok(keys)
    }
}

/// Some keys are also in use for other things, such as `pipeline: perception`.
fn suits(role: Role, owner: Owner, value: &Value) -> bool {
    match role {
        // On nodes, 0 and 1 may number pipelines.
        Role::Pipeline if matches!(owner, Owner::Node(_)) && has_digit(value) => false,
        Role::Tick => Options::parse_tick(value.text()).is_ok(),
        Role::Pipeline => value.switch().is_some(),
        Role::Processors => {
            value.whole_number().is_some_and(|count| Processors::new(count).is_ok())
        }
        Role::Pool | Role::Core | Role::CoreType => {
            value.children().count() <= 1 && value.entries().is_empty()
        }
        _ => true,
    }
}

impl Unknown<'_> {
    fn settle(&self, gaps: &Gaps) -> Result<UnknownKey, Error> {
        let (owner, Attribute { key, line, .. }) = self.uses[0];
        if let Some((owner, attribute)) = self.first_naming_nodes
            && (self.naming_nodes >= self.naming_other_things || gaps.has_loose_node)
        {
            return Err(Suspect::Precedence.key(attribute, owner));
        }
        gaps.check_tables(self.uses[0])?;
        gaps.check_numbered_nodes(&self.uses)?;
        gaps.check_numbers(&self.uses)?;
        let meant = owner.scope().meant(key).filter(|meant| !same_key(meant, key));
        if let Some(meant) = meant.filter(|_| gaps.is_native) {
            let problem = format!("unknown key {} {owner} (did you mean `{meant}`?)", quoted(key));
            return Err(Error::invalid(*line, problem).and(offer_to_ignore(key)));
        }
        Ok(UnknownKey { key: key.to_string(), line: *line, meant, is_text: false })
    }
}
