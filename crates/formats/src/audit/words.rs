//! What the name of an unread key, or the words around a number, suggest.
//!
//! These are guesses. They make a message stronger or weaker, and never give anything a meaning.

use super::outside::Outside;
use crate::Unit;
use crate::syntax::layout::is_known_layout;
use crate::vocabulary::{Leftover, Role, Scope, has_any, is_in, is_misspelling_of, words};

/// How far words lower the alarm about something that was not read. None lowers it to silence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Softening {
    None,
    Warning,
    /// A warning if it could fill a gap, and otherwise a mention.
    MentionUnlessGap,
    Mention,
}

/// Text for people. Its numbers count only where it speaks of timing.
const REMARKS: &str = "id name comment comments description desc note notes doc author creator date \
    created license version $schema // tooltip total";
/// Common looks, what generators record, and what follows from the rest.
const HARMLESS: &str = "shape style fill pos position coordinates width height size group class cluster \
    rank layer key url icon image graphics index seed randomseed generator utilization utilisation \
    totalutilization hyperperiod bcet acet bestcaseexecutiontime level depth indegree outdegree issource \
    issink price area codebits nodetype executiontimefile";
/// Of a whole graph, these follow from its nodes.
const DERIVED: &str = "u w multigraph volume workload work span criticalpath criticalpathlength \
    longestpath sources sinks topologicalorder edgeprobability ccr";
/// A number under one of these is no deadline, period or WCET.
const NO_TIME: &str = "id ids idx index number no nr num count type kind class group mode priority prio \
    criticality asil sil level layer stage size bytes kb mb memory mem stack ram version year seed \
    probability prob chance degree m n processors cores cpus threads port line wcrt";
const PRECEDENCE_STEMS: &[&str] = &["predec", "successor", "depend", "preced", "prereq", "adjacen"];
const PRECEDENCE: &str = "edge edges link links arc arcs pred preds succ succs dep deps parent parents \
    child children input inputs output outputs after before next prev previous follows requires needs \
    wait waits trigger triggers triggered upstream downstream from to subscribes publishes connections";
const FLOW: &str = "then topic topics channel channels queue pub sub publish subscribe reads writes \
    produces consumes sends receives feeds in out";
const COPIES: &str = "count copies instances replicas quantity qty multiplicity";

/// A key that the vocabulary does not have.
pub(super) struct Name {
    scope: Scope,
    words: Vec<String>,
    /// All its words as one.
    whole: String,
    pub unit: Option<Unit>,
}

impl Name {
    pub(super) fn new(scope: Scope, key: &str) -> Self {
        let words = words(key);
        let unit = words.last().filter(|_| words.len() > 1).and_then(|word| word.parse().ok());
        let whole = if is_in(key, "$schema //") { key.to_owned() } else { words.concat() };
        Self { scope, words, whole, unit }
    }

    pub(super) fn is(&self, names: &str) -> bool {
        is_in(&self.whole, names)
    }

    fn has(&self, wanted: &str) -> bool {
        has_any(&self.words, wanted)
    }

    fn contains(&self, parts: &str) -> bool {
        parts.split(' ').any(|part| self.whole.contains(part))
    }

    fn is_of_whole(&self) -> bool {
        matches!(self.scope, Scope::File | Scope::Graph)
    }

    pub(super) fn is_remark(&self) -> bool {
        self.is(REMARKS)
    }

    /// The first line that fits decides.
    pub(super) fn softening(&self) -> Softening {
        let is_time =
            self.has("time times cycle interval") || self.unit.is_some() || self.may_be_wcet();
        let is_count = self.has("n num number count")
            && self.has("nodes node vertices edges edge tasks dags layers");
        let is_colour = self.contains("font color colour tooltip");
        match () {
            _ if self.is_remark()
                || self.is(HARMLESS)
                || self.is_of_whole() && self.is(DERIVED) =>
            {
                Softening::Mention
            }
            _ if is_time => Softening::None,
            _ if is_colour || self.has("power energy") || self.is_of_whole() && is_count => {
                Softening::Mention
            }
            _ if is_known_layout(&self.whole) || self.is("r g") => Softening::MentionUnlessGap,
            _ if self.has(NO_TIME) => Softening::Warning,
            _ => Softening::None,
        }
    }

    pub(super) fn may_be_deadline(&self) -> bool {
        let is_limit = self.has("max maximum limit bound budget constraint requirement e2e end");
        let is_latency = self.has("latency makespan response") && (is_limit || self.is_of_whole());
        self.contains("deadline timelimit finishby completeby latestfinish")
            || self
                .words
                .iter()
                .any(|word| is_misspelling_of(word, "deadline") && word != "headline")
            || self.has("due dl ddl dline timeout")
            || self.scope != Scope::Edge && is_latency
    }

    pub(super) fn may_be_period(&self) -> bool {
        self.words
            .iter()
            .any(|word| is_misspelling_of(word, "period") || word.starts_with("périod"))
            || self.contains("interarrival cycletime mininterval minarrival separation")
            || self.is("t")
    }

    pub(super) fn may_be_rate(&self) -> bool {
        self.has("rate frequency hz fps")
    }

    /// Whether it is named much like the longest time that a node runs.
    pub(super) fn may_be_wcet(&self) -> bool {
        let is_largest = self.has("max maximum worst wc upper longest peak hi high");
        self.contains("wcet exec runtime")
            || self.has("duration measured measurements")
            || is_largest && (self.words.len() == 1 || self.has("c time cost case bound"))
            || self.is("c")
    }

    /// Whether it names an amount of work, and so no deadline or period.
    pub(super) fn is_cost(&self) -> bool {
        self.may_be_wcet() || self.has("cost weight load work cycles avg average mean typical")
    }

    pub(super) fn may_be_copies(&self) -> bool {
        let fits =
            |word: &String| is_in(word, COPIES) || is_in(word, "task instance n no num number of");
        matches!(self.scope, Scope::Graph | Scope::Node)
            && self.has(COPIES)
            && self.words.iter().all(fits)
    }

    pub(super) fn is_about_one_time(&self) -> bool {
        let is_time =
            |word: &String| word != "time" && Scope::Node.role(word).is_some_and(Role::is_time);
        self.words.iter().any(is_time) || self.may_be_wcet()
    }

    /// Whether it could hardly mean anything else.
    pub(super) fn is_surely_precedence(&self) -> bool {
        self.words.iter().any(|word| PRECEDENCE_STEMS.iter().any(|stem| word.starts_with(stem)))
    }

    pub(super) fn may_be_precedence(&self) -> bool {
        let is_quantity = self.has("n num number count max min size time prob probability ratio");
        (self.is_surely_precedence() || self.has(PRECEDENCE)) && !is_quantity
    }

    /// Whether it speaks of precedence, or of data that flows between nodes.
    pub(super) fn may_order_nodes(&self) -> bool {
        self.is_surely_precedence() || self.has(PRECEDENCE) || self.has(FLOW)
    }
}

/// For a number that is left over in a text.
pub(super) fn softening_of(number: &Leftover, scope: Scope) -> Softening {
    let before = Name::new(scope, &number.word_before);
    let is_whole = number.text.bytes().all(|byte| byte.is_ascii_digit());
    let counts = |nouns| is_whole && is_in(&number.word_after, nouns);
    let is_year = is_whole && number.text.len() == 4 && number.text.starts_with("20");
    let is_derived = scope != Scope::Node
        && before.words.first().is_some_and(|word| is_in(word, "c l m n vol len length wcet"));
    match () {
        _ if number.is_name && number.follows_timing_word => Softening::MentionUnlessGap,
        _ if number.is_name => Softening::Mention,
        _ if number.follows_timing_word => Softening::None,
        _ if counts("task tasks dag dags node nodes vertices edge edges rows stages layers") => {
            Softening::Mention
        }
        _ if counts("core cores processor processors cpus threads") || is_derived => {
            Softening::Mention
        }
        _ if counts("steps") || is_year => Softening::MentionUnlessGap,
        _ if before.is_remark() || Outside::named(scope, &number.word_before).is_some() => {
            Softening::Warning
        }
        _ => before.softening(),
    }
}
