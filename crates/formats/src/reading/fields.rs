//! Sorts attributes into fields, whose keys are known, and the unread rest.

use std::rc::Rc;

use super::unread::{Field, Form, Owner, Unread};
use crate::Options;
use crate::syntax::graph::{Attributes, Shared};
use crate::syntax::layout::Layout;
use crate::syntax::value::{Attribute, Content};
use crate::time::Amount;
use crate::vocabulary::{Meaning, Role, Scope, has_alias, is_in, is_one_of, same_word};

pub(super) const LARGER_IS_HIGHER: &str = "larger-is-higher";

pub(super) struct Sorter<'a> {
    options: &'a Options,
    layout: Layout,
    /// Whether nodes may have DAG-scheduling's `p` and `s`. In a table, `P` is a period or a priority.
    takes_core_letters: bool,
    /// In a table of tasks, `B` is the blocking.
    pub is_one_piece: bool,
    pub unread: Vec<Unread<'a>>,
    /// Neighbours mostly share the same defaults, which then need sorting only once.
    last_defaults: Option<(Scope, &'a Shared<'a>, Vec<Field<'a>>)>,
}

impl<'a> Sorter<'a> {
    pub(super) fn new(options: &'a Options, layout: Layout, takes_core_letters: bool) -> Self {
        Self {
            options,
            layout,
            takes_core_letters,
            is_one_piece: false,
            unread: Vec::new(),
            last_defaults: None,
        }
    }

    pub(super) fn fields(
        &mut self,
        owner: Owner<'a>,
        attributes: impl IntoIterator<Item = &'a Attribute<'a>>,
    ) -> Vec<Field<'a>> {
        let mut fields = Vec::new();
        for attribute in attributes {
            self.sort(owner, attribute, false, &mut fields);
        }
        fields
    }

    pub(super) fn fields_with_defaults(
        &mut self,
        owner: Owner<'a>,
        attributes: &'a Attributes<'a>,
    ) -> Vec<Field<'a>> {
        let mut fields = self.fields(owner, &attributes.own);
        let Some(shared) = &attributes.shared else { return fields };
        let defaults = match self.last_defaults.take() {
            Some((scope, last, defaults)) if scope == owner.scope() && Rc::ptr_eq(last, shared) => {
                defaults
            }
            _ => self.fields(owner, shared.iter().map(|attribute| &**attribute)),
        };
        for &default in &defaults {
            let overrides = |own: &Attribute| {
                same_word(&own.key, &default.attribute.key) && !own.value.is_missing()
            };
            if !attributes.own.iter().any(overrides) {
                fields.push(Field { owner, ..default });
            }
        }
        self.last_defaults = Some((owner.scope(), shared, defaults));
        fields
    }

    pub(super) fn leave(&mut self, owner: Owner<'a>, attribute: &'a Attribute<'a>, form: Form) {
        if !self.options.ignores(&attribute.key) {
            self.unread.push(Unread { owner, attribute, form });
        }
    }

    /// For a field that has turned out to be of no use.
    pub(super) fn leave_field(&mut self, field: Field<'a>) {
        self.leave(field.owner, field.attribute, Form::Key);
    }

    fn sort(
        &mut self,
        owner: Owner<'a>,
        attribute: &'a Attribute<'a>,
        is_nested: bool,
        fields: &mut Vec<Field<'a>>,
    ) {
        if self.options.ignores(&attribute.key) {
            return;
        }
        let meaning = match (owner, &*attribute.key) {
            (Owner::Node(..), "p") if self.takes_core_letters => Some((Role::Core, None)),
            (Owner::Node(..), "s") if self.takes_core_letters => Some((Role::CoreType, None)),
            (Owner::Node(..), "B" | "b" | "Bi" | "B_i") if self.is_one_piece => {
                Some((Role::Blocking, None))
            }
            (Owner::Node(..), key) if self.layout == Layout::Native && same_word(key, "rank") => {
                Some((Role::Rank, None))
            }
            (_, key) => owner.scope().meaning(key),
        };
        match meaning.filter(|&(role, _)| suits(role, owner, attribute)) {
            Some((Role::Group, _)) => attribute
                .value
                .entries()
                .iter()
                .for_each(|entry| self.sort(owner, entry, true, fields)),
            Some((role, unit)) => fields.push(Field { owner, role, attribute, unit, is_nested }),
            None if self.layout.has(&attribute.key) => self.search_layout(owner, attribute, fields),
            None => self.leave(owner, attribute, Form::Key),
        }
    }

    /// yEd keeps labels and arrowheads among the looks, and a user may have put a time there.
    fn search_layout(
        &mut self,
        owner: Owner<'a>,
        looks: &'a Attribute<'a>,
        fields: &mut Vec<Field<'a>>,
    ) {
        let is_label = |key| is_one_of(key, &["node_label", "edge_label", "label_graphics"]);
        for attribute in
            looks.value.entries().iter().filter(|entry| !self.options.ignores(&entry.key))
        {
            let key = &*attribute.key;
            let is_text = is_label(key) || is_label(&looks.key) && key == "text";
            // Single letters are coordinates here; Gephi gives each shape a depth `d`.
            let is_time = key.len() > 1 && Scope::Node.role(key).is_some_and(Role::is_time);
            let field = |role| Field { owner, role, attribute, unit: None, is_nested: true };
            match attribute.value.content {
                Content::Scalar(_) if is_text => fields.push(field(Role::Caption)),
                _ if key == "Arrows" => fields.push(field(Role::Arrow)),
                _ if is_time => self.leave(owner, attribute, Form::Key),
                _ => self.search_layout(owner, attribute, fields),
            }
        }
    }
}

/// Some keys are also in use for other things, such as `pipeline: perception`.
fn suits(role: Role, owner: Owner, Attribute { key, value, .. }: &Attribute) -> bool {
    let text = value.text();
    match role {
        Role::Group => !value.entries().is_empty() || value.is_missing(),
        Role::Name | Role::Caption => matches!(value.content, Content::Scalar(_)),
        // On nodes, 0 and 1 may number pipelines.
        Role::Pipeline if owner.node().is_some() && is_in(text, "0 1") => false,
        Role::Pipeline | Role::Preemptive | Role::NonPreemptive | Role::Let | Role::IsUpdate => {
            value.switch().is_some()
        }
        Role::Trigger if owner.node().is_none() => value.switch().is_some(),
        Role::Trigger => value.children().next().is_none(),
        Role::Blocking | Role::Hold | Role::Offset | Role::MaxPeriod | Role::WritesAt => {
            text.trim_start_matches(['-', '+', '.']).starts_with(|c: char| c.is_ascii_digit())
        }
        // A bare number could count locks, or be the length of a section.
        Role::Locks if Amount::parse(text, None).is_some() => {
            is_one_of(key, &["lock", "mutex", "semaphore", "callback_group"])
                || has_alias(key, Meaning::Lock)
        }
        Role::Locks => value.switch().is_none() && !value.is_missing(),
        Role::Chains | Role::DataEdges => value.children().next().is_some() || text.contains(','),
        Role::Clock | Role::Tick | Role::TickOfResults | Role::TickOfProofs => {
            Options::parse_tick(text).is_ok()
        }
        Role::PriorityDirection => is_one_of(text, &[LARGER_IS_HIGHER, "smaller-is-higher"]),
        Role::Processors => value.processors().is_some(),
        Role::NodeType => is_one_of(text, &["v_ent", "v_ext", "diamond"]),
        Role::Pool | Role::Core | Role::CoreType => {
            value.children().count() <= 1 && value.entries().is_empty()
        }
        _ => true,
    }
}
