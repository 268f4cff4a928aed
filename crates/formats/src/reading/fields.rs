//! Sorts attributes into fields, whose keys are known, and the unread rest.

use std::collections::HashSet;
use std::mem::{Discriminant, discriminant};
use std::rc::Rc;

use dagrta_model::Scheduler;

use super::unread::{Field, Form, Owner, Unread};
use crate::syntax::COMMENT;
use crate::syntax::graph::{Attributes, Shared};
use crate::syntax::value::{Attribute, Content, Value};
use crate::time::number_in;
use crate::vocabulary::{
    Aliases, Layout, Line, Role, Scope, has_alias, is_in, is_one_of, same_word,
};
use crate::{Decimal, Options};

/// Under these a larger priority is the higher one.
pub(super) const LINUX_POLICIES: &[&str] = &["SCHED_FIFO", "SCHED_RR"];
pub(super) const SPIN: &str = "spin";
pub(super) const LARGER_IS_HIGHER: &str = "larger-is-higher";

pub(super) struct Sorter<'a> {
    aliases: &'a Aliases,
    layout: Layout,
    /// Whether nodes may have DAG-scheduling's `p` and `s`. In a table, `P` is a period or a priority.
    takes_core_letters: bool,
    /// In a table of tasks, `B` is the blocking.
    pub is_one_piece: bool,
    pub unread: Vec<Unread<'a>>,
    /// A plain value is left only once, however many nodes have its key.
    left: HashSet<(Scope, &'a str, Discriminant<Form>)>,
    /// Neighbours mostly share the same defaults, which then need sorting only once.
    last_defaults: Option<(Scope, &'a Shared<'a>, Vec<Field<'a>>)>,
}

impl<'a> Sorter<'a> {
    pub(super) fn new(aliases: &'a Aliases, layout: Layout, takes_core_letters: bool) -> Self {
        Self {
            aliases,
            layout,
            takes_core_letters,
            is_one_piece: false,
            unread: Vec::new(),
            left: HashSet::new(),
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
        let scope = owner.scope();
        let is_plain = matches!(attribute.value.content, Content::Scalar(_));
        if self.left.insert((scope, &attribute.key, discriminant(&form))) || !is_plain {
            self.unread.push(Unread { scope, attribute, form });
        }
    }

    /// Leaves the entries of a mapping whose keys are none of `taken`.
    pub(super) fn leave_others(&mut self, value: &'a Value<'a>, taken: &[&str]) {
        for entry in value.entries().iter().filter(|entry| !is_one_of(&entry.key, taken)) {
            self.leave(Owner::Graph, entry, Form::Key);
        }
    }

    /// For a field that cannot count where it stands. `why` continues its key.
    pub(super) fn leave_field(&mut self, field: Field<'a>, why: &'static str) {
        self.leave(field.owner, field.attribute, Form::Unfit(why));
    }

    pub(super) fn leave_text(&mut self, field: Field<'a>, line: &str) {
        self.leave(field.owner, field.attribute, Form::Text(line.trim().into()));
    }

    fn sort(
        &mut self,
        owner: Owner<'a>,
        attribute: &'a Attribute<'a>,
        is_nested: bool,
        fields: &mut Vec<Field<'a>>,
    ) {
        if attribute.key == COMMENT {
            if Line::unread(attribute.text(), self.aliases) == Line::Doubtful {
                self.leave(owner, attribute, Form::Text(attribute.text().into()));
            }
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
        let entries = attribute.value.entries();
        let is_dismissed = |role| role != Role::Caption && self.aliases.dismisses(&attribute.key);
        match meaning.filter(|&(role, _)| !is_dismissed(role)) {
            Some((Role::Group, _)) if !entries.is_empty() => {
                entries.iter().for_each(|entry| self.sort(owner, entry, true, fields))
            }
            Some((Role::Cluster, _)) if !entries.is_empty() => {
                let mut inner = Vec::new();
                entries.iter().for_each(|entry| self.sort(owner, entry, true, &mut inner));
                for field in inner {
                    match field.role {
                        Role::Period | Role::Rate | Role::Deadline | Role::Caption | Role::Name => {
                            fields.push(field)
                        }
                        _ => self.leave_field(field, "stands on a subgraph; give it to each node"),
                    }
                }
            }
            Some((role, unit)) if suits(role, owner, attribute) => {
                fields.push(Field { owner, role, attribute, unit, is_nested })
            }
            Some((role, _)) if says_nothing(role, &attribute.value) => {}
            _ => {
                if self.layout == Layout::Editors
                    && is_one_of(&attribute.key, &["graphics", "label_graphics"])
                {
                    find_in_looks(owner, attribute, fields);
                }
                self.leave(owner, attribute, Form::Key)
            }
        }
    }
}

/// yEd keeps labels and arrowheads among the looks.
fn find_in_looks<'a>(owner: Owner<'a>, looks: &'a Attribute<'a>, fields: &mut Vec<Field<'a>>) {
    let is_label = |key| is_one_of(key, &["node_label", "edge_label", "label_graphics"]);
    for attribute in looks.value.entries() {
        let key = &*attribute.key;
        let is_text = is_label(key) || is_label(&looks.key) && key == "text";
        let field = |role| Field { owner, role, attribute, unit: None, is_nested: true };
        match attribute.value.content {
            Content::Scalar(_) if is_text => fields.push(field(Role::Caption)),
            _ if key == "Arrows" => fields.push(field(Role::Arrow)),
            _ => find_in_looks(owner, attribute, fields),
        }
    }
}

/// Whether a value that is not read says only what the model assumes anyway.
fn says_nothing(role: Role, value: &Value) -> bool {
    let text = value.text();
    match role {
        // Here "none" is a value, and no gap.
        Role::Preemptive | Role::Scheduler => is_in(text, "- nan") || text.is_empty(),
        _ if value.is_missing() => true,
        Role::Locks | Role::Hold => value.switch() == Some(false),
        Role::Suspension => number_in(text).is_ok_and(Decimal::is_zero),
        Role::Speed => value.whole_number() == Some(1),
        Role::NodeType => is_in(text, "regular normal"),
        _ => false,
    }
}

pub(super) fn scheduler_in(text: &str) -> Option<Scheduler> {
    Scheduler::ALL.iter().copied().find(|scheduler| same_word(scheduler.name(), text))
}

pub(super) fn priority_in(text: &str) -> Option<i64> {
    let (sign, digits) = text.strip_prefix('-').map_or((1, text), |digits| (-1, digits));
    Some(sign * i64::try_from(digits.parse::<Decimal>().ok()?.scaled(0)?).ok()?)
}

/// Some keys are also in use for other things, such as `pipeline: perception`.
fn suits(role: Role, owner: Owner, Attribute { key, value, .. }: &Attribute) -> bool {
    let text = value.text();
    match role {
        Role::Group | Role::Cluster | Role::Suspension | Role::Speed => false,
        Role::Priority => priority_in(text).is_some(),
        Role::Scheduler => scheduler_in(text).is_some() || is_one_of(text, LINUX_POLICIES),
        Role::CommunicationModel => is_in(text, "let implicit"),
        Role::Directed => value.switch().is_some(),
        Role::Protocol => same_word(text, SPIN),
        // A number would count them.
        Role::Threads => matches!(&value.content, Content::List(items) if !items.is_empty()),
        Role::Name | Role::Caption => matches!(value.content, Content::Scalar(_)),
        // On nodes, 0 and 1 may number pipelines.
        Role::Pipeline if owner.node().is_some() && is_in(text, "0 1") => false,
        Role::Pipeline | Role::Preemptive | Role::NonPreemptive | Role::Let | Role::IsUpdate => {
            value.switch().is_some()
        }
        Role::Trigger if owner.node().is_none() => value.switch().is_some(),
        Role::Trigger => value.children().next().is_none(),
        Role::Blocking
        | Role::Hold
        | Role::Offset
        | Role::MaxPeriod
        | Role::WritesAt
        | Role::Overhead => {
            text.trim_start_matches(['-', '+', '.']).starts_with(|c: char| c.is_ascii_digit())
        }
        // A bare number could count locks, or be the length of a section.
        Role::Locks if number_in(text).is_ok() => {
            let names_one = is_one_of(key, &["lock", "mutex", "semaphore", "callback_group"])
                || has_alias(key, "lock");
            names_one && value.whole_number().is_some()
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
