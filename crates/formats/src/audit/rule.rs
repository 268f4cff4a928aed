//! The one rule for what was not read, and the facts of keys and texts that it is given.

use super::evidence::{Evidence, Suspect};
use super::outside::Outside;
use super::words::{Name, Softening, softening_of};
use crate::reading::{Owner, Unread};
use crate::syntax::value::{Attribute, Content, Value};
use crate::time::Amount;
use crate::vocabulary::{Aliases, Prose, Role, Scope, same_word};

/// What becomes of something that was not read. There is no silence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Severity {
    Mention,
    Warning,
    Error(Suspect),
}

/// What speaks against a value that was read is an error. So is what could fill a gap, unless words soften it.
pub(super) fn judge(
    contradiction: Option<Suspect>,
    gap: Option<Suspect>,
    softening: Softening,
) -> Severity {
    match (contradiction, gap, softening) {
        (Some(suspect), _, _) | (None, Some(suspect), Softening::None) => Severity::Error(suspect),
        (None, _, Softening::Mention) | (None, None, Softening::MentionUnlessGap) => {
            Severity::Mention
        }
        _ => Severity::Warning,
    }
}

/// Something unread, with its severity.
#[derive(Clone, Copy)]
pub(super) struct Judged<'a> {
    pub severity: Severity,
    pub unread: &'a Unread<'a>,
    /// Its own attribute, or the one inside that which decides.
    pub culprit: &'a Attribute<'a>,
    pub outside: Option<Outside>,
}

impl<'a> Judged<'a> {
    pub(super) fn new(severity: Severity, unread: &'a Unread<'a>) -> Self {
        Self { severity, unread, culprit: unread.attribute, outside: None }
    }

    fn or_worse(self, other: Self) -> Self {
        if other.severity > self.severity { other } else { self }
    }
}

/// All uses of one unknown key.
pub(super) struct Key<'a> {
    pub name: Name,
    pub uses: Vec<&'a Unread<'a>>,
    pub softening: Softening,
    /// What it is, if it plainly names something that the model lacks.
    pub outside: Option<Outside>,
}

impl<'a> Key<'a> {
    /// `has_sibling` tells whether its owners have some other key.
    pub(super) fn new(
        uses: Vec<&'a Unread<'a>>,
        evidence: &Evidence,
        has_sibling: &dyn Fn(&str) -> bool,
    ) -> Self {
        let scope = uses[0].owner.scope();
        let key = &uses[0].attribute.key;
        let name = Name::new(scope, key);
        // Together these are a colour or a position. Alone, a letter is more likely a symbol.
        let is_coordinate = [["r", "g", "b"], ["x", "y", "y"]].iter().any(|letters| {
            name.is(&letters.join(" ")) && letters.iter().all(|letter| has_sibling(letter))
        }) || name.is("z") && has_sibling("x");
        let by_name = if is_coordinate { Softening::Mention } else { name.softening() };
        let kind = Outside::named(scope, key).filter(|_| by_name != Softening::Mention);
        let is_as_modelled = |kind: Outside| {
            uses.iter().all(|unread| {
                kind.is_as_modelled(key, &unread.attribute.value)
                    || kind == Outside::Locks
                        && unread.attribute.value.all_scalars(&|name| evidence.locks.contains(name))
            })
        };
        // Without a period, an `arrival` is more likely that than an offset.
        let may_be_period =
            evidence.gaps.lacks_period && name.is("arrival arrivaltime release releasetime");
        let outside = kind.filter(|kind| kind.is_plainly(key) && !may_be_period);
        let softening = match (kind, outside) {
            (Some(kind), _) if is_as_modelled(kind) => Softening::Mention,
            (_, Some(_)) => Softening::Warning,
            _ => by_name,
        };
        Self { name, uses, softening, outside }
    }

    /// Whether its name says what it is, so that ids in its values are a coincidence.
    pub(super) fn is_described(&self) -> bool {
        self.outside.is_some() || self.softening == Softening::Mention
    }
}

impl Evidence<'_> {
    /// The worst of a key's uses.
    pub(super) fn judge_key<'a>(&self, key: &Key<'a>) -> Judged<'a> {
        let Key { name, uses, softening, .. } = key;
        let first = uses[0];
        let names_nodes =
            |unread: &&Unread| self.names_nodes(unread.owner, &unread.attribute.value);
        let is_word = |unread: &&&Unread| {
            let value = &unread.attribute.value;
            !value.is_missing() && Amount::parse(value.text(), None).is_none()
        };
        let naming = uses.iter().copied().filter(names_nodes).count();
        let is_mostly_ids = naming > 0
            && (self.gaps.has_loose_node || 2 * naming >= uses.iter().filter(is_word).count());
        let is_node = first.owner.node().is_some() && self.is_id(&first.attribute.key);
        let is_list_in_remark =
            name.is_remark() && !matches!(first.attribute.value.content, Content::Scalar(_));
        let is_edges = (is_mostly_ids || is_node) && (!key.is_described() || is_list_in_remark);
        let is_native = self.graph.is_some_and(|read| read.graph.is_native);
        let slip = first
            .owner
            .scope()
            .meant(&first.attribute.key)
            .filter(|meant| is_native && !same_word(meant, &first.attribute.key));

        let contradiction = is_edges.then_some(Suspect::Precedence).or(slip.map(Suspect::Slip));
        let gap = self.numbers_nodes(uses).then_some(Suspect::Precedence);
        let of_all = Judged::new(
            judge(contradiction.filter(|_| !key.is_described() || is_edges), gap, *softening),
            first,
        );
        let of_each = uses.iter().map(|&unread| {
            self.judge_value(
                name,
                *softening,
                Judged::new(Severity::Mention, unread),
                &unread.attribute.value,
            )
        });
        Judged { outside: key.outside, ..of_each.fold(of_all, Judged::or_worse) }
    }

    /// `value` is that of the culprit of `place`, or an item of it.
    fn judge_value<'a>(
        &self,
        name: &Name,
        softening: Softening,
        place: Judged<'a>,
        value: &'a Value<'a>,
    ) -> Judged<'a> {
        let owner = place.unread.owner;
        let is_harmless = softening == Softening::Mention;
        let contradiction = self
            .contradiction(name, owner, value)
            .filter(|&suspect| !is_harmless || suspect == Suspect::Deadline);
        let text = value.text();
        let pool = (self.names_pool(owner, value) && !name.is_cost()).then_some(Suspect::Pool);
        let gap = pool.or_else(|| self.gap_for_number(name, owner, text));
        let mut worst = Judged { severity: judge(contradiction, gap, softening), ..place };
        match &value.content {
            Content::Scalar(_) if Amount::parse(text, None).is_some() => {}
            Content::Scalar(_) if name.is_remark() || softening == Softening::None => {
                let is_remark = name.is_remark() || owner.scope() == Scope::Edge;
                let has_digit = text.contains(|c: char| c.is_ascii_digit());
                let prose = if has_digit {
                    Prose::read(text, Scope::Graph, &Aliases::default())
                } else {
                    Prose::default()
                };
                worst.severity =
                    worst.severity.max(self.judge_text(owner, text, &prose, is_remark));
            }
            Content::Scalar(_) => {}
            Content::List(items) => {
                worst = items
                    .iter()
                    .map(|item| self.judge_value(name, softening, place, item))
                    .fold(worst, Judged::or_worse)
            }
            // A key inside is judged by its own name, and by the softening of the key around it.
            Content::Mapping(entries) => {
                for entry in entries.iter().filter(|entry| !self.options.ignores(&entry.key)) {
                    let inner = Name::new(owner.scope(), &entry.key);
                    let own = inner.softening();
                    let softening = if softening == Softening::None && own != Softening::None {
                        Softening::Warning
                    } else {
                        softening
                    };
                    let role = Scope::Graph.role(&entry.key);
                    let is_known = role.is_some_and(Role::is_precedence)
                        && self.names_nodes(owner, &entry.value);
                    let known = is_known.then_some(Suspect::Precedence);
                    let name = if role == Some(Role::Deadline) {
                        &Name::new(owner.scope(), "deadline")
                    } else if name.is_cost() {
                        name
                    } else {
                        &inner
                    };
                    let place =
                        Judged { severity: judge(known, None, softening), culprit: entry, ..place };
                    worst = worst.or_worse(place).or_worse(self.judge_value(
                        name,
                        softening,
                        place,
                        &entry.value,
                    ));
                }
            }
        }
        worst
    }

    /// A key of a pool could be a slip for `preemptive`, which is true by default.
    pub(super) fn judge_key_of_pool<'a>(&self, unread: &'a Unread<'a>) -> Judged<'a> {
        let name = Name::new(Scope::File, &unread.attribute.key);
        let outside = Outside::named(Scope::File, &unread.attribute.key)
            .filter(|&kind| kind == Outside::Speeds);
        let softening = match outside {
            Some(_) => Softening::Warning,
            None if name.is("label title") || name.softening() == Softening::Mention => {
                Softening::Mention
            }
            None => Softening::None,
        };
        Judged { outside, ..Judged::new(judge(None, Some(Suspect::Preemption), softening), unread) }
    }

    /// A label or a title. Of a remark, only the numbers count that it says are times.
    pub(super) fn judge_text(
        &self,
        owner: Owner,
        text: &str,
        prose: &Prose,
        is_remark: bool,
    ) -> Severity {
        let scope = if owner.node().is_some() { Scope::Node } else { Scope::Graph };
        let wcet = owner.node().zip(self.graph).map(|(node, read)| read.wcets[node].amount);
        let has_bare_times =
            self.graph.is_some_and(|read| read.draft.notation.first_bare.is_some());
        let stated_gap = prose.statements.iter().find_map(|statement| match statement.role {
            Role::Deadline if self.gaps.lacks_deadline => Some(Suspect::Deadline),
            Role::Period | Role::Rate if self.gaps.period.is_none() => Some(Suspect::Period),
            _ => None,
        });
        let whole = match () {
            _ if self.orders_nodes(owner, text, is_remark) => Some(Suspect::Precedence),
            _ if prose.units.len() > 1 && has_bare_times && !is_remark => Some(Suspect::Unit),
            _ => stated_gap,
        };
        let mut worst = judge(whole, None, Softening::Mention);
        for number in &prose.leftovers {
            let softening = softening_of(number, scope);
            let is_time = softening == Softening::None && !is_remark;
            let amount = Amount::parse(&number.text, None).filter(|amount| amount.unit.is_some());
            let is_longer =
                wcet.zip(amount).is_some_and(|(wcet, amount)| amount.compare(wcet).is_gt());
            let contradiction = match () {
                _ if is_time && prose.speaks_of_timing => Some(Suspect::Deadline),
                _ if is_time && is_longer => Some(Suspect::Wcet),
                _ => None,
            };
            let gap = self.timing_gap(&number.text, None);
            let is_harmless = is_remark
                && !(prose.speaks_of_timing && gap.is_some() && softening == Softening::None);
            worst = worst.max(judge(
                contradiction,
                gap,
                if is_harmless { Softening::Mention } else { softening },
            ));
        }
        worst
    }
}
