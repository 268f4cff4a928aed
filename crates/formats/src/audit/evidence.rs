//! What an unread value could be, to judge by the value and by what its task lacks.

use std::collections::{HashMap, HashSet};

use super::words::Name;
use crate::reading::{Gaps, Owner, ReadGraph, Unread};
use crate::syntax::value::{Content, Value, means_missing};
use crate::time::Amount;
use crate::vocabulary::{Scope, id_list, is_in, without_markup};
use crate::{Decimal, Options, Unit};

/// What something that was not read may be. Of several, a refusal names the last in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Suspect {
    Unit,
    Deadline,
    Rate,
    Period,
    Precedence,
    Pool,
    Copies,
    Wcet,
    Preemption,
    /// A mistyped form of this key.
    Slip(&'static str),
}

/// A task, or else all tasks of a file, against which unread values are held.
pub(super) struct Evidence<'a> {
    pub gaps: Gaps,
    pub graph: Option<&'a ReadGraph<'a>>,
    /// Outside the graphs, a key could order whole tasks as well as nodes.
    pub other_ids: HashSet<&'a str>,
    /// Outside the graphs, a key may just list the locks that they use.
    pub locks: HashSet<&'a str>,
    pub options: &'a Options,
}

impl Evidence<'_> {
    pub(super) fn is_id(&self, text: &str) -> bool {
        let in_graph = |read: &ReadGraph| {
            read.ids.find(text).is_some()
                || read.graph.ids_in_table.as_ref().is_some_and(|ids| ids.contains(text.trim()))
        };
        self.graph.is_some_and(in_graph) || self.other_ids.contains(text.trim())
    }

    fn is_other_node(&self, owner: Owner, text: &str) -> bool {
        self.is_id(text) && !matches!(owner, Owner::Node(own, _) if own == text.trim())
    }

    fn are_joined(&self, a: &str, b: &str) -> bool {
        let joined = |read: &ReadGraph| {
            let (a, b) = read.ids.find(a).zip(read.ids.find(b))?;
            Some([(a, b), (b, a)].iter().any(|edge| read.draft.edges.binary_search(edge).is_ok()))
        };
        self.graph.and_then(joined).unwrap_or(false)
    }

    /// The period or the deadline that a number could be. `unit` is that of its key.
    pub(super) fn timing_gap(&self, number: &str, unit: Option<Unit>) -> Option<Suspect> {
        // Files use these for no and yes.
        if unit.is_none() && is_in(number, "0 1 0.0 1.0") {
            return None;
        }
        let Some(period) = self.gaps.period else { return Some(Suspect::Period) };
        let amount = Amount::parse(number, unit.or(self.gaps.unit));
        let may_be_shorter = amount.is_none_or(|amount| amount.may_be_below(period));
        (self.gaps.lacks_deadline && may_be_shorter).then_some(Suspect::Deadline)
    }

    /// The gap that the number under an unknown key could fill.
    pub(super) fn gap_for_number(&self, name: &Name, owner: Owner, text: &str) -> Option<Suspect> {
        let amount = Amount::parse(text, name.unit.or(self.gaps.unit))?;
        let wcet = owner.node().zip(self.graph).map(|(node, read)| read.wcets[node]);
        if wcet.is_some_and(|wcet| wcet.is_weak && wcet.amount.may_be_below(amount))
            && !name.may_be_period()
        {
            return Some(Suspect::Wcet);
        }
        let gap = self
            .timing_gap(text, name.unit)
            .filter(|_| !name.is_cost() && owner.scope() != Scope::Edge)?;
        Some(if name.may_be_rate() && self.gaps.lacks_period { Suspect::Rate } else { gap })
    }

    /// What a key's name and value together say against what was read, whatever the task lacks.
    pub(super) fn contradiction(
        &self,
        name: &Name,
        owner: Owner,
        value: &Value,
    ) -> Option<Suspect> {
        let has_digit = !value.all_scalars(&|text| !text.contains(|c: char| c.is_ascii_digit()));
        let any_amount = |holds: &dyn Fn(Amount) -> bool| {
            !value.all_scalars(&|text| {
                !Amount::parse(text, name.unit.or(self.gaps.unit)).is_some_and(holds)
            })
        };
        let wcet = owner.node().zip(self.graph).map(|(node, read)| read.wcets[node].amount);
        let is_shorter_period = || {
            self.gaps.lacks_period && has_digit
                || self
                    .gaps
                    .period
                    .is_some_and(|period| any_amount(&|time| time.may_be_below(period)))
        };
        let text = value.text();
        // One unit for the whole file changes no verdict.
        let is_other_unit =
            text.len() > 1 && text.parse().is_ok_and(|unit| Some(unit) != self.gaps.unit);
        match () {
            _ if has_digit && name.may_be_deadline() => Some(Suspect::Deadline),
            _ if name.may_be_precedence() && self.may_hold_edges(name, owner, value) => {
                Some(Suspect::Precedence)
            }
            _ if owner.scope() == Scope::Edge => None,
            _ if name.may_be_wcet()
                && wcet.is_some_and(|wcet| any_amount(&|time| wcet.may_be_below(time))) =>
            {
                Some(Suspect::Wcet)
            }
            _ if name.may_be_period() && is_shorter_period() => Some(Suspect::Period),
            _ if name.may_be_copies() && value.whole_number().is_some_and(|count| count > 1) => {
                Some(Suspect::Copies)
            }
            _ if is_other_unit && (name.is_about_one_time() || wcet.is_some()) => {
                Some(Suspect::Unit)
            }
            _ => None,
        }
    }

    fn may_hold_edges(&self, name: &Name, owner: Owner, value: &Value) -> bool {
        match &value.content {
            _ if value.is_missing() => false,
            Content::Scalar(text) if is_number(text) => self.is_id(text),
            Content::Scalar(text) => name.is_surely_precedence() || self.is_other_node(owner, text),
            _ => true,
        }
    }

    /// Whether a value holds enough ids to make an edge. A single number is too weak a sign.
    pub(super) fn names_nodes(&self, owner: Owner, value: &Value) -> bool {
        let mut by_word = 0;
        let mut by_number = 0;
        let mut scalars = 0;
        value.each_scalar("", &mut |key, text| {
            let ids = id_list(text, &|id| self.is_id(id));
            let are_ids = ids.iter().all(|id| self.is_other_node(owner, id));
            for id in ids
                .iter()
                .map(String::as_str)
                .filter(|_| are_ids)
                .chain(self.is_other_node(owner, key).then_some(key))
            {
                if is_number(id) { by_number += 1 } else { by_word += 1 }
            }
            scalars += 1;
        });
        let is_one_number = is_number(value.text());
        let named = by_word + if is_one_number || 2 * by_number < scalars { 0 } else { by_number };
        // A node or an edge that holds the key is one end already.
        let ends_needed = if matches!(owner, Owner::File | Owner::Graph) { 2 } else { 1 };
        let is_table = matches!(value.content, Content::List(_))
            && value.children().any(|row| row.children().count() > 1);
        let is_matrix = self.graph.is_some_and(|read| value.children().count() == read.wcets.len());
        named >= ends_needed
            || is_table && matches!(owner, Owner::Graph) && (self.gaps.lacks_edges || is_matrix)
    }

    /// Whether the numbers under one key may be those of nodes.
    pub(super) fn numbers_nodes(&self, uses: &[&Unread]) -> bool {
        let is_none = |text: &str| means_missing(text) || is_in(text, "0 -1") && !self.is_id(text);
        let given: Vec<_> =
            uses.iter().filter(|unread| !is_none(unread.attribute.text())).collect();
        let names_others = |unread: &&&Unread| {
            let ids = id_list(unread.attribute.text(), &|id| self.is_id(id));
            unread.owner.node().is_some()
                && ids.iter().all(|id| self.is_other_node(unread.owner, id))
        };
        let is_unnamed = uses[0].attribute.key.starts_with("column ");
        // Every DAG has a source and a sink, so precedence leaves out some node.
        let leaves_one_out =
            self.graph.is_some_and(|read| (1..read.wcets.len()).contains(&given.len()));
        (self.gaps.has_loose_node || is_unnamed) && leaves_one_out && given.iter().all(names_others)
    }

    /// Whether the value names one of several pools, in a task that gets its pool by default.
    pub(super) fn names_pool(&self, owner: Owner, value: &Value) -> bool {
        let Some(machine) = self.graph.map(|read| &read.draft.machine) else { return false };
        let pools = || machine.pools.iter().map(|(pool, _)| pool).chain(&self.options.pools);
        let is_named = pools().count() > 1
            && pools().any(|pool| pool.name().eq_ignore_ascii_case(value.text()));
        let is_numbered = self.options.is_pinned && value.whole_number().is_some();
        machine.pool_keys.is_empty() && owner.scope() != Scope::Edge && (is_named || is_numbered)
    }

    /// The first of these keys that may join two nodes through a name that they share, such as a topic.
    pub(super) fn sharing_a_name<'b>(
        &self,
        keys: &[(&Name, &'b [&'b Unread<'b>])],
    ) -> Option<&'b Unread<'b>> {
        let mut first_use: HashMap<&str, &Unread> = HashMap::new();
        let mut found = None;
        for &(name, uses) in keys {
            let is_of_flow = name.may_order_nodes();
            let is_loose = self.gaps.has_loose_node;
            for &unread in uses {
                let Owner::Node(id, _) = unread.owner else { break };
                unread.attribute.value.each_scalar("", &mut |_, text| {
                    if Amount::parse(text, None).is_some() || means_missing(text) || is_in(text, "true false yes no") {
                        return;
                    }
                    let first = *first_use.entry(text).or_insert(unread);
                    let signs = [first.attribute.key != unread.attribute.key, is_of_flow, is_loose];
                    let is_shared = matches!(first.owner, Owner::Node(other, _) if other != id && !self.are_joined(id, other));
                    if is_shared && signs.iter().filter(|&&sign| sign).count() > 1 {
                        found = found.or(Some(first));
                    }
                });
            }
        }
        found
    }

    /// Whether a line of the text names two nodes that no edge joins, as if to order them.
    pub(super) fn orders_nodes(&self, owner: Owner, text: &str, is_remark: bool) -> bool {
        let own = if let Owner::Node(id, _) = owner { Some(id) } else { None };
        if text.chars().all(char::is_alphanumeric) {
            return false;
        }
        without_markup(text).lines().any(|line| {
            let parts = line.split(|c: char| c.is_whitespace() || ",;:→()[]\"'".contains(c));
            let parts: Vec<&str> = parts
                .map(|part| part.trim_end_matches('.'))
                .filter(|part| !part.is_empty())
                .collect();
            let mut named: Vec<&str> =
                parts.iter().copied().filter(|part| self.is_id(part)).collect();
            let is_title = own.is_none() && !is_remark;
            let is_only_ids = is_title && named.len() == parts.len();
            let is_by_name = is_title && named.iter().all(|id| !is_number(id) && id.len() > 1);
            let has_order_word =
                || line.contains('→') || Name::new(Scope::Graph, line).may_order_nodes();
            if !(is_only_ids || self.gaps.has_loose_node && (is_by_name || has_order_word())) {
                return false;
            }
            named.splice(..0, own);
            named.windows(2).any(|pair| pair[0] != pair[1] && !self.are_joined(pair[0], pair[1]))
        })
    }
}

fn is_number(text: &str) -> bool {
    text.parse::<Decimal>().is_ok()
}
