//! What the name or the value of a key that is not understood suggests.

use super::Scope;
use super::spelling::{folded, has_any, is_in, is_slip_for, words};
use crate::value::{Content, Value};
use crate::{Decimal, Unit};

const PRECEDENCE_STEMS: &[&str] = &["predec", "successor", "depend", "preced", "prereq", "adjacen"];
const PRECEDENCE_WORDS: &str = "edge edges link links arc arcs pred preds succ succs dep deps parent parents child children \
     input inputs output outputs after before next prev previous follows requires needs wait waits \
     trigger triggers triggered upstream downstream from to subscribes publishes";
const FLOW_WORDS: &str = "then topic topics channel channels queue pub sub publish subscribe reads \
     writes produces consumes sends receives feeds in out";
/// A number under one of these is no deadline, period or WCET, unless the key also has a unit.
const NO_TIME_WORDS: &str = "id ids idx index number no nr num count type kind class group mode priority \
     prio criticality asil sil level layer stage size bytes kb mb memory mem stack ram version year \
     seed probability prob chance degree m n processors cores cpus threads port line";
const QUANTITY_WORDS: &str = "n num number count max min size time prob probability ratio";

/// The ids in a text such as `a, b`, `[1;2]`, `['a', 'b']` or `a -> b`.
pub(crate) fn id_list(text: &str, is_id: &dyn Fn(&str) -> bool) -> Vec<String> {
    if is_id(text) {
        return vec![text.to_owned()];
    }
    let inner = text.trim_matches(['[', ']', '(', ')', '{', '}', ' ', '"']);
    let parts = inner.split([',', ';', '|', '\n']).flat_map(|part| part.split("->"));
    let mut ids = Vec::new();
    for part in parts.map(|part| part.trim().trim_matches(['\'', '"'])) {
        if is_id(part) {
            ids.push(part.to_owned());
        } else {
            ids.extend(part.split_whitespace().map(str::to_owned));
        }
    }
    ids
}

/// By its name alone.
pub(crate) fn may_be_deadline(scope: Scope, key: &str) -> bool {
    let words = words(key);
    let is_limited =
        has_any(&words, "max maximum limit bound budget constraint requirement e2e end");
    let is_of_whole = matches!(scope, Scope::File | Scope::Graph);
    let is_latency = has_any(&words, "latency makespan response") && (is_limited || is_of_whole);
    contains(key, "deadline")
        || words.iter().any(|word| is_slip_for(word, "deadline") && word != "headline")
        || has_any(&words, "due dl ddl dline timeout")
        || scope != Scope::Edge && is_latency
        || ["timelimit", "finishby", "completeby", "latestfinish"]
            .iter()
            .any(|name| contains(key, name))
}

pub(super) fn may_be_period(key: &str) -> bool {
    let words = words(key);
    words.iter().any(|word| is_slip_for(word, "period"))
        || ["interarrival", "cycletime", "mininterval"].iter().any(|name| contains(key, name))
        || words == ["t"]
}

pub(super) fn may_be_rate(key: &str) -> bool {
    has_any(&words(key), "rate frequency hz fps")
}

/// Whether it is named much like the longest time that a node runs.
pub(super) fn may_be_wcet(key: &str) -> bool {
    let words = words(key);
    let is_largest = has_any(&words, "max maximum worst wc upper longest peak hi high");
    ["wcet", "exec", "runtime"].iter().any(|stem| contains(key, stem))
        || has_any(&words, "duration measured measurements")
        || is_largest && (words.len() == 1 || has_any(&words, "c time cost case bound"))
        || words == ["c"]
}

/// Of keys with numbers, the one that is most likely a WCET.
pub(crate) fn likeliest_wcet<'a>(keys: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let is_time = |key| is_cost(key) || has_any(&words(key), "time times length");
    keys.min_by_key(|key| (!may_be_wcet(key), !is_time(key), is_no_time(key)))
}

/// Whether it names an amount of work, and so no deadline or period.
pub(super) fn is_cost(key: &str) -> bool {
    may_be_wcet(key)
        || has_any(&words(key), "cost weight load work cycles avg average mean typical")
}

pub(super) fn is_no_time(key: &str) -> bool {
    let words = words(key);
    has_any(&words, NO_TIME_WORDS)
        && !has_any(&words, "time times")
        && !may_be_wcet(key)
        && words.last().is_none_or(|last| last.parse::<Unit>().is_err())
}

/// Whether a word in a sentence speaks of a deadline or a period.
pub(crate) fn is_timing_word(word: &str) -> bool {
    let word = word.to_ascii_lowercase();
    is_in(&word, "due within latest latency period periods") || word.starts_with("deadline")
}

/// The word must be in lower case.
pub(super) fn is_precedence_word(word: &str) -> bool {
    PRECEDENCE_STEMS.iter().any(|stem| word.starts_with(stem))
        || is_in(word, PRECEDENCE_WORDS)
        || is_in(word, FLOW_WORDS)
}

pub(super) fn has_digit(value: &Value) -> bool {
    !value.all_scalars(&|text| !text.contains(|c: char| c.is_ascii_digit()))
}

fn contains(key: &str, part: &str) -> bool {
    folded(key).windows(part.len()).any(|window| window == part.as_bytes())
}

fn is_number(text: &str) -> bool {
    text.parse::<Decimal>().is_ok()
}

/// What one value says about its key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Vote {
    NamesNodes,
    NamesOtherThings,
    Nothing,
}

/// The nodes that a value could name.
pub(super) struct Context<'a> {
    pub scope: Scope,
    pub is_id: &'a dyn Fn(&str) -> bool,
    pub node_count: usize,
    /// The node that has the key. Its own id is no evidence.
    pub own_id: Option<&'a str>,
}

impl Context<'_> {
    /// Whether the key sounds like precedence, and its value does not rule that out.
    pub(super) fn is_named_like_precedence(&self, key: &str, value: &Value) -> bool {
        let words = words(key);
        let is_plain =
            PRECEDENCE_STEMS.iter().any(|stem| words.iter().any(|word| word.starts_with(stem)));
        if !is_plain && !has_any(&words, PRECEDENCE_WORDS) || value.is_missing() {
            return false;
        }
        let is_quantity = has_any(&words, QUANTITY_WORDS);
        match &value.content {
            Content::Scalar(text) if is_number(text) => (self.is_id)(text) && !is_quantity,
            Content::Scalar(text) => is_plain || self.is_other_node(text),
            _ => is_plain || !is_quantity,
        }
    }

    pub(super) fn vote(&self, value: &Value) -> Vote {
        let names_nodes = match &value.content {
            _ if value.is_missing() => return Vote::Nothing,
            Content::Scalar(text) if is_number(text) && (self.is_id)(text) => return Vote::Nothing,
            Content::Scalar(text) if Some(text.trim()) == self.own_id => return Vote::Nothing,
            Content::Scalar(text) => self.is_id_list(text),
            _ => self.collection_names_nodes(value),
        };
        if names_nodes { Vote::NamesNodes } else { Vote::NamesOtherThings }
    }

    /// An edge has two ends, and a node or an edge that holds the key is one of them.
    fn ends_needed(&self) -> usize {
        if matches!(self.scope, Scope::File | Scope::Graph) { 2 } else { 1 }
    }

    fn is_other_node(&self, text: &str) -> bool {
        (self.is_id)(text) && Some(text.trim()) != self.own_id
    }

    fn is_id_list(&self, text: &str) -> bool {
        let ids = id_list(text.trim(), self.is_id);
        ids.len() >= self.ends_needed() && ids.iter().all(|id| (self.is_id)(id))
    }

    fn collection_names_nodes(&self, value: &Value) -> bool {
        let count = value.children().count();
        let is_matrix =
            count == self.node_count && value.children().all(|row| row.children().count() == count);
        let is_all_ids =
            value.all_scalars(&|text| (self.is_id)(text)) && count >= self.ends_needed();
        is_matrix || is_all_ids || self.holds_an_edge(value, 0)
    }

    /// `ends` counts the nodes that the keys around the value have named.
    fn holds_an_edge(&self, value: &Value, ends: usize) -> bool {
        let scalars =
            || value.children().filter(|child| matches!(child.content, Content::Scalar(_)));
        let named = scalars().filter(|child| self.is_other_node(child.text()));
        let (numbers, words): (Vec<_>, Vec<_>) = named.partition(|child| is_number(child.text()));
        // One number among other things is too weak a sign.
        let is_weak = ends + numbers.len() < 2 || 2 * numbers.len() < scalars().count();
        let found = words.len() + if is_weak { 0 } else { numbers.len() };
        let in_entry = |key: &str, inner: &Value| {
            let is_node = self.is_other_node(key);
            let ends = ends + usize::from(is_node);
            is_node && (ends >= self.ends_needed() || self.is_other_node(inner.text()))
                || self.holds_an_edge(inner, ends)
        };
        found > 0 && ends + found >= self.ends_needed()
            || scalars().any(|child| {
                !is_number(child.text()) && self.is_id_list(child.text()) && self.ends_needed() > 1
            })
            || match &value.content {
                Content::Scalar(_) => false,
                Content::List(items) => items.iter().any(|item| self.holds_an_edge(item, ends)),
                Content::Mapping(entries) => {
                    entries.iter().any(|entry| in_entry(&entry.key, &entry.value))
                }
            }
    }
}
