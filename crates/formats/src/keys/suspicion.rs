//! Judges what was not read by what the task lacks.
//!
//! A number is suspect where a deadline or a period came by default, and a name where a node has
//! no edge. Either is then an error, whatever its key is called.

use std::collections::HashMap;

use super::evidence::{
    has_digit, id_list, is_cost, is_no_time, is_precedence_word, may_be_period, may_be_rate,
    may_be_wcet,
};
use super::prose::{Prose, plain};
use super::spelling::{is_in, same_key, words};
use super::{Aliases, Owner, Role, Scope, offer_to_ignore, offer_to_read};
use crate::amount::Amount;
use crate::error::quoted;
use crate::value::{Attribute, Content, means_missing};
use crate::{Error, ErrorKind, Unit};

/// What something that was not read may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Suspect {
    Precedence,
    Deadline,
    Period,
    Rate,
    Wcet,
    Unit,
}

impl Suspect {
    /// What it may be, what to write instead, and its meaning for `--key`.
    fn words(self) -> (&'static str, &'static str, Option<&'static str>) {
        match self {
            Self::Precedence => (
                "precedence",
                "edges as `edges`, or on nodes as `predecessors` or `successors`",
                None,
            ),
            Self::Deadline => {
                ("a deadline", "one number as the task's `deadline`", Some("deadline"))
            }
            Self::Period => ("the period", "one number as the task's `period`", Some("period")),
            Self::Rate => ("a rate", "the task's `period`, or its `rate` in Hz", Some("rate")),
            Self::Wcet => ("a longer WCET", "the longest time as `wcet`", Some("wcet")),
            Self::Unit => ("a unit", "each time with its unit, as in `250 us`", None),
        }
    }

    /// For a key that is not understood.
    pub(crate) fn key(self, Attribute { key, line, .. }: &Attribute, owner: Owner) -> Error {
        let (what, remedy, meaning) = self.words();
        let meant = owner.scope().meant(key).filter(|meant| !same_key(meant, key));
        let hint = meant.map(|meant| format!(" (did you mean `{meant}`?)")).unwrap_or_default();
        let error = Error::invalid(
            *line,
            format!(
                "unknown key {} {owner}{hint} may be {what}, but was not read. Give {remedy}",
                quoted(key)
            ),
        );
        let error = match meaning {
            Some(meaning) => error.and(offer_to_read(key, meaning)),
            None if self == Self::Precedence && owner.scope() == Scope::Node => {
                error.and(offer_to_read(key, "predecessors") + " (or =successors)")
            }
            None => error,
        };
        error.and(offer_to_ignore(key))
    }

    /// For a caption, a title or a remark.
    pub(crate) fn text(self, attribute: &Attribute, owner: Owner) -> Error {
        let (what, remedy, _) = self.words();
        let problem = format!(
            "the {} {owner}, {}, may hold {what}, but was not read. Give {remedy}; {}",
            quoted(&attribute.key),
            quoted(attribute.text()),
            offer_to_ignore(&attribute.key)
        );
        Error::invalid(attribute.line, problem)
    }
}

/// What a task lacks in its timing.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct TimingGaps {
    pub lacks_period: bool,
    pub lacks_deadline: bool,
    /// The file's, or else that of `--period`.
    pub period: Option<Amount>,
    /// Of bare numbers.
    pub unit: Option<Unit>,
}

impl TimingGaps {
    /// What a number could be that would change the verdict. `unit` is that of its key.
    fn filled_by(self, number: &str, unit: Option<Unit>) -> Option<Suspect> {
        // Files use these for no and yes.
        if unit.is_none() && is_in(number, "0 1 0.0 1.0") {
            return None;
        }
        let Some(period) = self.period else { return Some(Suspect::Period) };
        let amount = Amount::parse(number, unit.or(self.unit));
        let may_be_shorter = amount.is_none_or(|amount| amount.may_be_below(period));
        (self.lacks_deadline && may_be_shorter).then_some(Suspect::Deadline)
    }

    /// `is_remark`: it is a comment, whose numbers count only where it speaks of timing.
    pub(crate) fn filled_by_prose(self, prose: &Prose, is_remark: bool) -> Option<Suspect> {
        let stated = prose.statements.iter().find_map(|statement| match statement.role {
            Role::Deadline if self.lacks_deadline => Some(Suspect::Deadline),
            Role::Period | Role::Rate if self.period.is_none() => Some(Suspect::Period),
            _ => None,
        });
        let left = prose.leftovers.iter().find_map(|number| self.filled_by(number, None));
        match (is_remark, prose.speaks_of_timing) {
            (true, false) => stated,
            (false, true) if !prose.leftovers.is_empty() => Some(Suspect::Deadline),
            _ => stated.or(left),
        }
    }
}

/// A node's WCET, and whether it is only a label or a default.
pub(crate) type NodeWcet = (Amount, bool);

/// What a task lacks, and what it has.
#[derive(Clone, Copy)]
pub(crate) struct Gaps<'a> {
    pub timing: TimingGaps,
    pub is_native: bool,
    pub lacks_edges: bool,
    /// Whether one of several nodes has no edge.
    pub has_loose_node: bool,
    pub node_count: usize,
    pub ignored_keys: &'a [String],
    pub is_id: &'a dyn Fn(&str) -> bool,
    /// Whether an edge, in either direction, joins the nodes of these ids.
    pub are_joined: &'a dyn Fn(&str, &str) -> bool,
    pub wcet_of: &'a dyn Fn(&str) -> Option<NodeWcet>,
}

/// One place where an unknown key stands.
pub(super) type Use<'a> = (Owner<'a>, &'a Attribute<'a>);

impl Gaps<'_> {
    /// Fails if some use of one unknown key may be a time that counts.
    pub(super) fn check_numbers(&self, uses: &[Use]) -> Result<(), Error> {
        let (owner, first) = uses[0];
        let key = Key::new(&first.key);
        if owner.scope() == Scope::Edge {
            return Ok(());
        }
        for &(owner, attribute) in uses {
            let Some(suspect) = self.suspect_in(&key, owner, attribute) else { continue };
            let error = suspect.key(attribute, owner);
            let has_no_timing = self.timing.period.is_none() && self.timing.lacks_deadline;
            return Err(if has_no_timing { error.of_kind(ErrorKind::NoPeriod) } else { error });
        }
        Ok(())
    }

    fn suspect_in(&self, key: &Key, owner: Owner, attribute: &Attribute) -> Option<Suspect> {
        let mut found = None;
        attribute.value.each_scalar(&attribute.key, &mut |inner_key, text| {
            let is_ignored =
                || self.ignored_keys.iter().any(|ignored| same_key(ignored, inner_key));
            if found.is_none() && !key.is_no_time && !is_no_time(inner_key) && !is_ignored() {
                found = self.suspect_scalar(key, owner, text);
            }
        });
        let is_period =
            self.timing.lacks_period && key.may_be_period && has_digit(&attribute.value);
        if is_period { Some(Suspect::Period) } else { found }
    }

    fn suspect_scalar(&self, key: &Key, owner: Owner, text: &str) -> Option<Suspect> {
        let Some(amount) = Amount::parse(text, key.unit.or(self.timing.unit)) else {
            if text.len() > 1
                && text.parse::<Unit>().is_ok()
                && self.timing.unit != text.parse().ok()
            {
                // One unit for the whole file changes no verdict.
                return (key.is_about_one_time || owner.scope() == Scope::Node)
                    .then_some(Suspect::Unit);
            }
            let has_digit = text.contains(|c: char| c.is_ascii_digit());
            let prose = has_digit.then(|| Prose::read(text, Scope::Graph, &Aliases::default()))?;
            return self.timing.filled_by_prose(&prose, false);
        };
        if let Owner::Node(id) = owner
            && let Some((wcet, is_weak)) = (self.wcet_of)(id)
        {
            let may_be_longer = wcet.may_be_below(amount);
            if may_be_longer && (key.may_be_wcet || is_weak && !key.may_be_period) {
                return Some(Suspect::Wcet);
            }
        }
        if key.may_be_period && self.timing.period.is_some_and(|period| amount.may_be_below(period))
        {
            return Some(Suspect::Period);
        }
        if key.is_cost {
            return None;
        }
        let suspect = self.timing.filled_by(text, key.unit)?;
        Some(if key.may_be_rate && self.timing.lacks_period { Suspect::Rate } else { suspect })
    }

    /// Fails if one unknown key's numbers may be those of nodes.
    pub(super) fn check_numbered_nodes(&self, uses: &[Use]) -> Result<(), Error> {
        let (owner, first) = uses[0];
        let is_none =
            |text: &str| means_missing(text) || is_in(text, "0 -1") && !(self.is_id)(text);
        let names_others = |(owner, attribute): &&Use| match owner {
            Owner::Node(id) => {
                let ids = id_list(attribute.text(), self.is_id);
                ids.iter().all(|other| other != id && (self.is_id)(other))
            }
            _ => false,
        };
        let given = || uses.iter().filter(|(_, attribute)| !is_none(attribute.text()));
        let is_unnamed = first.key.starts_with("column ");
        // Every DAG has a source and a sink, so precedence leaves out some node.
        let is_suspect = (self.has_loose_node && !is_no_time(&first.key) || is_unnamed)
            && (1..self.node_count).contains(&given().count())
            && given().all(|given| names_others(&given));
        if is_suspect { Err(Suspect::Precedence.key(first, owner)) } else { Ok(()) }
    }

    /// Fails if unknown keys may join nodes through a name that they share, such as a topic.
    pub(super) fn check_shared_names<'a>(
        &self,
        keys: impl Iterator<Item = &'a [Use<'a>]>,
    ) -> Result<(), Error> {
        let mut first_use: HashMap<&str, (&str, &Attribute)> = HashMap::new();
        for uses in keys {
            let is_of_flow = words(&uses[0].1.key).iter().any(|word| is_precedence_word(word));
            for &(owner, attribute) in uses {
                let Owner::Node(id) = owner else { break };
                let mut suspect = None;
                attribute.value.each_scalar(&attribute.key, &mut |_, name| {
                    let is_name = Amount::parse(name, None).is_none()
                        && !means_missing(name)
                        && !is_in(name, "true false yes no");
                    if !is_name {
                        return;
                    }
                    let (other, first) = *first_use.entry(name).or_insert((id, attribute));
                    let is_shared = other != id
                        && (first.key != attribute.key || is_of_flow && self.has_loose_node)
                        && !(self.are_joined)(id, other);
                    if is_shared && (is_of_flow || self.has_loose_node) {
                        suspect = Some((Owner::Node(other), first));
                    } else if self.orders_nodes(owner, name, false) {
                        suspect = Some((owner, attribute));
                    }
                });
                if let Some((owner, first)) = suspect {
                    return Err(Suspect::Precedence.key(first, owner));
                }
            }
        }
        Ok(())
    }

    /// Whether a line of the text names two nodes that no edge joins, as if to order them.
    pub(crate) fn orders_nodes(&self, owner: Owner, text: &str, is_remark: bool) -> bool {
        let own = if let Owner::Node(id) = owner { Some(id) } else { None };
        if !text.contains(|c: char| !c.is_alphanumeric()) {
            return false;
        }
        plain(text).lines().any(|line| {
            let parts = line.split(|c: char| c.is_whitespace() || ",;:→()[]\"'".contains(c));
            let parts: Vec<&str> = parts
                .map(|part| part.trim_end_matches('.'))
                .filter(|part| !part.is_empty())
                .collect();
            let has_order_word = line.contains('→')
                || parts.iter().any(|part| is_precedence_word(&part.to_lowercase()));
            let mut named: Vec<&str> =
                parts.iter().copied().filter(|part| (self.is_id)(part)).collect();
            let is_only_ids = own.is_none() && !is_remark && named.len() == parts.len();
            let is_by_name = !is_remark
                && own.is_none()
                && named.iter().all(|id| id.parse::<f64>().is_err() && id.len() > 1);
            if !(is_only_ids || self.has_loose_node && (has_order_word || is_by_name)) {
                return false;
            }
            named.splice(..0, own);
            named.windows(2).any(|pair| pair[0] != pair[1] && !(self.are_joined)(pair[0], pair[1]))
        })
    }

    /// Fails if an unknown key holds a table, and the task has no edges.
    pub(super) fn check_tables(&self, (owner, attribute): Use) -> Result<(), Error> {
        let value = &attribute.value;
        let is_table = matches!(value.content, Content::List(_))
            && value.children().any(|item| !matches!(item.content, Content::Scalar(_)));
        if is_table && self.lacks_edges && owner.scope() == Scope::Graph {
            return Err(Suspect::Precedence.key(attribute, owner));
        }
        Ok(())
    }
}

/// What the name of an unknown key suggests.
struct Key {
    unit: Option<Unit>,
    is_no_time: bool,
    is_about_one_time: bool,
    may_be_period: bool,
    may_be_rate: bool,
    may_be_wcet: bool,
    is_cost: bool,
}

impl Key {
    fn new(key: &str) -> Self {
        let words = words(key);
        let is_time =
            |word: &String| word != "time" && Scope::Node.role(word).is_some_and(Role::is_time);
        Self {
            unit: words.last().filter(|_| words.len() > 1).and_then(|word| word.parse().ok()),
            is_no_time: is_no_time(key),
            is_about_one_time: words.iter().any(is_time) || may_be_wcet(key),
            may_be_period: may_be_period(key),
            may_be_rate: may_be_rate(key),
            may_be_wcet: may_be_wcet(key),
            is_cost: is_cost(key),
        }
    }
}
