//! Keys for things that the model does not have, and what is assumed in their place.

use super::Scope;
use super::spelling::{has_any, words};
use crate::unit::number_in;
use crate::value::{Value, means_missing};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Outside {
    Speeds,
    Jitter,
    Offsets,
    Pinning,
    Blocking,
    EdgeCosts,
}

/// A key is of the first kind with which it shares a word.
const WORDS: [(Outside, &str); 5] = [
    (Outside::Speeds, "speed speeds speedup freq dvfs mhz ghz"),
    (Outside::Jitter, "jitter"),
    (Outside::Offsets, "offset offsets phase release arrival"),
    (Outside::Pinning, "pe core cpu gpu processor proc affinity pin pinned host accelerator"),
    (
        Outside::Blocking,
        "lock locks mutex semaphore resource resources blocking suspension overhead overheads \
         preempt preemptive preemptible preemption",
    ),
];
const OF_EDGES: &str = "delay latency lag cost weight comm communication time size bytes volume";

impl Outside {
    pub(super) fn named(scope: Scope, key: &str) -> Option<Self> {
        let words = words(key);
        let by_word =
            WORDS.iter().find(|(_, wanted)| has_any(&words, wanted)).map(|&(kind, _)| kind);
        match (scope, &*words.concat()) {
            (Scope::Edge, _) if has_any(&words, OF_EDGES) => Some(Self::EdgeCosts),
            // `p` and `s` are the core and the processor type in DAG-scheduling.
            (Scope::Node, "p" | "s" | "cores" | "cpus") | (_, "taskstype") => Some(Self::Pinning),
            _ => by_word,
        }
    }

    /// Whether the value only says what the model assumes anyway.
    pub(super) fn is_as_modelled(self, value: &Value) -> bool {
        value.all_scalars(&|text| {
            let number = number_in(text).ok().and_then(|number| number.scaled(0));
            means_missing(text)
                || match self {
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
            Self::Jitter => ("jitter", "jobs are taken to be ready at their release, with none"),
            Self::Offsets => ("offsets", "they were ignored, so its sources are released together"),
            Self::Pinning => (
                "pinned or typed nodes",
                "the result is for global scheduling on identical processors",
            ),
            Self::Blocking => ("blocking or overheads", "both are taken to be zero"),
            Self::EdgeCosts => (
                "costs on edges",
                "they are taken to be zero; only `communication_time` is added to WCETs",
            ),
        };
        format!("has {what} ({keys}); {assumed}")
    }
}
