//! Keys for things that the model does not have, and what is assumed in their place.

use dagrta_words::{Argument, Message, message};

use crate::Unit;
use crate::syntax::value::{Value, means_missing};
use crate::time::number_in;
use crate::vocabulary::{Meaning, Scope, has_any, is_in, words};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Outside {
    Speeds,
    Jitter,
    Offsets,
    Pinning,
    Overheads,
    Blocking,
    Locks,
    NoPreemption,
    EdgeCosts,
}

/// A key is of the first kind with which it shares a word.
const WORDS: [(Outside, &str); 8] = [
    (Outside::Speeds, "speed speeds speedup freq dvfs mhz ghz"),
    (Outside::Jitter, "jitter"),
    (Outside::Offsets, "offset offsets phase release arrival"),
    (Outside::Pinning, "pe core cpu gpu pool processor proc affinity pin pinned host accelerator"),
    (Outside::Overheads, "suspension overhead overheads"),
    (Outside::Blocking, "blocking hold"),
    (
        Outside::Locks,
        "lock locks mutex mutexes semaphore semaphores resource resources section sections",
    ),
    (Outside::NoPreemption, "preempt preemptive preemptible preemptable preemption nonpreemptive"),
];
/// With one of these, a key for a lock or for preemption holds an amount, and not a name or a switch.
const AMOUNTS: &str = "time cost delay length duration count num n";
/// These may stand beside such a word without changing what it names.
const QUALIFIERS: &str = "max min avg average mean total worst case initial first earliest start self shared critical \
    non no not disable disabled is uses unknown id name type mask factor task tasks node context switch";
const OF_EDGES: &str = "delay latency lag cost weight comm communication time size bytes volume";

impl Outside {
    pub(super) fn named(scope: Scope, key: &str) -> Option<Self> {
        let words = words(key);
        let by_word =
            WORDS.iter().find(|(_, wanted)| has_any(&words, wanted)).map(|&(kind, _)| kind);
        match (scope, &*words.concat()) {
            (Scope::Edge, _) if has_any(&words, OF_EDGES) => Some(Self::EdgeCosts),
            (Scope::Node, "cores" | "cpus") | (_, "taskstype") => Some(Self::Pinning),
            (Scope::Node | Scope::Graph, "b" | "bi") => Some(Self::Blocking),
            _ if matches!(by_word, Some(Self::Locks | Self::NoPreemption))
                && has_any(&words, AMOUNTS) =>
            {
                Some(if has_any(&words, "cost delay") { Self::Overheads } else { Self::Blocking })
            }
            _ => by_word,
        }
    }

    /// Whether all of the key's words bear that kind out. `inter-arrival` names no offset.
    pub(super) fn is_plainly(self, key: &str) -> bool {
        let words = words(key);
        let fits = |word: &String| {
            WORDS
                .iter()
                .map(|(_, list)| list)
                .chain([&AMOUNTS, &QUALIFIERS])
                .any(|list| is_in(word, list))
                || word.parse::<Unit>().is_ok()
        };
        self == Self::EdgeCosts
            || is_in(&words.concat(), "b bi cores cpus")
            || words.iter().all(fits)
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

    /// Whether a set that has it can miss deadlines in a way that no test counts.
    pub(super) fn voids_proofs(self) -> bool {
        matches!(self, Self::Blocking | Self::Locks | Self::NoPreemption)
    }

    /// Continues the sentence "task `a` …".
    pub(super) fn warning(self, keys: &str) -> Message {
        let or_read =
            |text, meaning: Meaning| message![text, "; ", meaning.given_to("NAME"), " reads one"];
        let unproved = |meaning: Meaning| {
            message![
                "no test proves it unless ",
                meaning.given_to("NAME"),
                " reads that key, or ",
                Argument::IgnoreKey,
                " drops it"
            ]
        };
        let (what, assumed) = match self {
            Self::Speeds => (
                "processor speeds",
                "every processor is taken to run at the speed of the WCETs".into(),
            ),
            Self::Jitter => ("jitter", or_read("it is taken to be zero", Meaning::Jitter)),
            Self::Offsets => {
                ("offsets", "they were ignored, so its sources are released together".into())
            }
            Self::Pinning => (
                "pinned or typed nodes",
                or_read(
                    "they name no pool, so the result is for global scheduling on identical processors",
                    Meaning::Pool,
                ),
            ),
            Self::Overheads => ("suspensions or overheads", "they are taken to be zero".into()),
            Self::Blocking => ("blocking that could not be read", unproved(Meaning::Blocking)),
            Self::Locks => {
                ("locks or shared resources whose users cannot be told", unproved(Meaning::Lock))
            }
            Self::NoPreemption => (
                "limits on preemption that could not be read",
                message![
                    "no test proves it without `preemptive: false` in their place, or ",
                    Argument::IgnoreKey
                ],
            ),
            Self::EdgeCosts => {
                ("costs on edges", or_read("they are taken to be zero", Meaning::Delay))
            }
        };
        message![format!("has {what} ({keys}); "), assumed]
    }
}
