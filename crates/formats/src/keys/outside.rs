//! Keys for things that the model does not have, and what is assumed in their place.

use super::Scope;
use super::spelling::{has_any, is_in, words};
use crate::unit::number_in;
use crate::value::{Value, means_missing};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Outside {
    Speeds,
    Jitter,
    Offsets,
    Pinning,
    Blocking,
    Locks,
    NoPreemption,
    EdgeCosts,
}

/// A key is of the first kind with which it shares a word.
const WORDS: [(Outside, &str); 7] = [
    (Outside::Speeds, "speed speeds speedup freq dvfs mhz ghz"),
    (Outside::Jitter, "jitter"),
    (Outside::Offsets, "offset offsets phase release arrival"),
    (Outside::Pinning, "pe core cpu gpu pool processor proc affinity pin pinned host accelerator"),
    (Outside::Blocking, "blocking suspension overhead overheads"),
    (Outside::Locks, "lock locks mutex mutexes semaphore semaphores resource resources"),
    (Outside::NoPreemption, "preempt preemptive preemptible preemptable preemption nonpreemptive"),
];
/// With one of these, a key for a lock or for preemption holds an amount, and not a name or a switch.
const AMOUNTS: &str = "time cost delay length duration count num n";
const OF_EDGES: &str = "delay latency lag cost weight comm communication time size bytes volume";

impl Outside {
    pub(super) fn named(scope: Scope, key: &str) -> Option<Self> {
        let words = words(key);
        let by_word =
            WORDS.iter().find(|(_, wanted)| has_any(&words, wanted)).map(|&(kind, _)| kind);
        match (scope, &*words.concat()) {
            (Scope::Edge, _) if has_any(&words, OF_EDGES) => Some(Self::EdgeCosts),
            (Scope::Node, "p" | "s" | "cores" | "cpus") | (_, "taskstype") => Some(Self::Pinning),
            _ if matches!(by_word, Some(Self::Locks | Self::NoPreemption))
                && has_any(&words, AMOUNTS) =>
            {
                Some(Self::Blocking)
            }
            _ => by_word,
        }
    }

    /// Whether the value only says what the model assumes anyway.
    pub(super) fn is_as_modelled(self, key: &str, value: &Value) -> bool {
        let is_negated = || has_any(&words(key), "non no not nonpreemptive disable disabled");
        value.all_scalars(&|text| {
            let number = number_in(text).ok().and_then(|number| number.scaled(0));
            // Here "none" is a value, and no gap.
            if self == Self::NoPreemption && !text.is_empty() {
                return is_in(
                    text,
                    if is_negated() { "0 false no off" } else { "1 true yes on full" },
                );
            }
            means_missing(text)
                || match self {
                    Self::Locks => is_in(text, "false no"),
                    Self::Speeds => number == Some(1),
                    Self::Pinning => {
                        ["-1", "any", "cpu"].iter().any(|free| text.eq_ignore_ascii_case(free))
                    }
                    _ => number == Some(0),
                }
        })
    }

    /// Continues the sentence "task `a` …".
    pub(super) fn warning(self, keys: &str) -> String {
        let (what, assumed) = match self {
            Self::Speeds => {
                ("processor speeds", "every processor is taken to run at the speed of the WCETs")
            }
            Self::Jitter => ("jitter", "it is taken to be zero; --key NAME=jitter reads it"),
            Self::Offsets => ("offsets", "they were ignored, so its sources are released together"),
            Self::Pinning => (
                "pinned or typed nodes",
                "they name no pool, so the result is for global scheduling on identical processors; \
                 --key NAME=pool reads one",
            ),
            Self::Blocking => ("blocking or overheads", "both are taken to be zero"),
            Self::Locks => ("locks or shared resources", "no node is taken to wait for one"),
            Self::NoPreemption => {
                ("limits on preemption", "its nodes are taken to be preempted like all others")
            }
            Self::EdgeCosts => (
                "costs on edges",
                "they are taken to be zero; --key NAME=delay reads one as a delay",
            ),
        };
        format!("has {what} ({keys}); {assumed}")
    }
}
