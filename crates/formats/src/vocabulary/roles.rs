//! What keys mean, under every name that tools and people give them.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::aliases::aliased;
use super::spelling::{folded, is_in, is_misspelling_of, words};
use crate::Unit;
use crate::time::rate_unit;

/// A whole line can be tried as a heading, and each split of its words would take quadratic time.
const MOST_WORDS_IN_TWO_NAMES: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Scope {
    /// Outside all graphs.
    File,
    Graph,
    Node,
    Edge,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Name,
    Priority,
    /// Whether a larger priority is the higher one.
    PriorityDirection,
    /// One of our schedulers, or a policy of Linux.
    Scheduler,
    /// How many tasks a row stands for. Only a user can say that a key means this.
    Copies,
    Period,
    /// The period's inverse.
    Rate,
    Deadline,
    Wcet,
    /// A WCET under a name that is less plain. Of several, the largest counts.
    OtherWcet,
    /// More work on each node.
    Overhead,
    /// These two are covered only where they change nothing.
    Suspension,
    Speed,
    Communication,
    Jitter,
    /// Of an edge.
    Delay,
    Pipeline,
    /// The resolution of the system's clock.
    Clock,
    /// The same, unless it equals the default tick.
    Tick,
    /// The next six keep what a written set would otherwise lose.
    TickOfResults,
    TickOfProofs,
    Assumed,
    Warnings,
    Open,
    ProvedBy,
    /// Names keys that do not matter.
    Ignore,
    Pools,
    Processors,
    Pool,
    /// These two are other tools' ways to name a pool.
    Core,
    CoreType,
    /// Only in the native format: other tools' `rank` is a layer.
    Rank,
    /// The unit of the bare numbers around it.
    Unit,
    UnitOfPeriod,
    UnitOfDeadline,
    UnitOfWcet,
    /// Text for a drawing, which may state a period or a deadline.
    Caption,
    Directed,
    /// Which way an edge is drawn.
    Arrow,
    NodeType,
    /// Which branch of a choice a node or an edge belongs to.
    BranchId,
    BranchChance,
    /// Pairs of a begin and an end.
    Conditionals,
    /// On a begin, the id of its end.
    ConditionalEnd,
    Predecessors,
    Successors,
    Edges,
    /// Edges that the file says are implied by others.
    IndirectEdges,
    Blocking,
    /// Requests for locks.
    Locks,
    /// The hold of the only lock beside it.
    Hold,
    /// That of the locks beside it.
    Protocol,
    Threads,
    Preemptive,
    NonPreemptive,
    Offset,
    MaxPeriod,
    Let,
    /// `LET`, or `implicit`.
    CommunicationModel,
    /// When a task with LET writes, if rounding has made that later than its deadline.
    WritesAt,
    /// On a node, the input that fires it. On an edge, whether it fires its head.
    Trigger,
    /// On an edge, whether it only carries data.
    IsUpdate,
    Chains,
    DataEdges,
    /// Holds more keys of the same owner.
    Group,
    /// A subgraph of a drawing, whose keys hold for some nodes only.
    Cluster,
}

const EVERYWHERE: &[Scope] = &[Scope::File, Scope::Graph, Scope::Node, Scope::Edge];
const NOT_EDGES: &[Scope] = &[Scope::File, Scope::Graph, Scope::Node];
const WHOLES: &[Scope] = &[Scope::File, Scope::Graph];
const PARTS: &[Scope] = &[Scope::Graph, Scope::Node];
const GRAPH: &[Scope] = &[Scope::Graph];
const NODE: &[Scope] = &[Scope::Node];
const EDGE: &[Scope] = &[Scope::Edge];

/// The first line that has a name, for a scope, decides.
const VOCABULARY: &[(Role, &[Scope], &str)] = &[
    (Role::Name, GRAPH, "name dag_name"),
    (Role::Name, NODE, "name"),
    (Role::Priority, PARTS, "priority prio task_priority thread_priority"),
    (Role::Scheduler, NOT_EDGES, "scheduler policy scheduling scheduling_policy sched_policy"),
    (Role::PriorityDirection, WHOLES, "priorities"),
    (Role::Period, WHOLES, "t"),
    (
        Role::Period,
        NOT_EDGES,
        "period cycle_time sampling_period activation_period inter_arrival inter_arrival_time min_inter_arrival \
         min_inter_arrival_time minimum_inter_arrival minimum_inter_arrival_time min_period minimum_period",
    ),
    (Role::Rate, NOT_EDGES, "rate frequency freq hz fps frame_rate update_rate"),
    (Role::Deadline, NOT_EDGES, "d deadline end_to_end_deadline relative_deadline"),
    (Role::Wcet, NODE, "c wcet execution_time exec"),
    (
        Role::OtherWcet,
        NODE,
        "exec_time task_time computation_time worst_case_execution_time execution_times exec_times \
         wcets measured_times execution computation comp_time compute_time cpu_time processing_time \
         run_time duration max_execution_time max_exec_time execution_time_max exec_time_max",
    ),
    (Role::Overhead, NOT_EDGES, "overhead overheads"),
    (Role::Suspension, NOT_EDGES, "suspension self_suspension suspension_time"),
    (Role::Speed, NOT_EDGES, "speed"),
    (Role::Communication, EDGE, "communication_time comm"),
    (
        Role::Jitter,
        NOT_EDGES,
        "jitter j release_jitter max_jitter activation_jitter latest_release",
    ),
    (Role::Delay, EDGE, "delay max_delay latency"),
    (Role::Pipeline, NOT_EDGES, "pipeline pipelined is_pipeline"),
    (
        Role::Blocking,
        NOT_EDGES,
        "blocking blocking_time max_blocking max_blocking_time blocking_term",
    ),
    (
        Role::Locks,
        PARTS,
        "lock locks mutex mutexes semaphore semaphores critical_section critical_sections shared_resource \
         shared_resources callback_group exclusive_group mutually_exclusive_group",
    ),
    (Role::Hold, PARTS, "hold hold_time lock_time critical_section_length"),
    (Role::Protocol, PARTS, "protocol lock_protocol"),
    (Role::Threads, GRAPH, "threads"),
    (Role::Preemptive, NOT_EDGES, "preemptive preemptible preemptable preemption is_preemptive"),
    (
        Role::NonPreemptive,
        NOT_EDGES,
        "non_preemptive non_preemptible non_preemptable no_preemption",
    ),
    (Role::Offset, NOT_EDGES, "offset phase release_offset initial_offset"),
    (
        Role::MaxPeriod,
        NOT_EDGES,
        "max_period maximum_period max_inter_arrival max_inter_arrival_time",
    ),
    (Role::Let, NOT_EDGES, "let logical_execution_time"),
    (Role::CommunicationModel, NOT_EDGES, "communication"),
    (Role::WritesAt, GRAPH, "writes_at"),
    (Role::Trigger, &[Scope::Node, Scope::Edge], "trigger"),
    (Role::IsUpdate, EDGE, "is_update"),
    (Role::Chains, WHOLES, "chains"),
    (Role::DataEdges, &[Scope::File], "data_edges"),
    (Role::Clock, WHOLES, "clock"),
    (Role::Tick, &[Scope::File], "tick"),
    (Role::TickOfResults, &[Scope::File], "tick_of_results"),
    (Role::TickOfProofs, &[Scope::File], "tick_of_proofs"),
    (Role::Assumed, &[Scope::File], "assumed"),
    (Role::Warnings, &[Scope::File], "warnings"),
    (Role::Open, WHOLES, "open"),
    (Role::Ignore, WHOLES, "ignore"),
    (Role::ProvedBy, &[Scope::File], "proved_by"),
    (Role::Pools, WHOLES, "pools"),
    (
        Role::Processors,
        WHOLES,
        "processors cores cpus num_processors num_cores num_cpus n_processors n_cores n_cpus",
    ),
    (Role::Pool, NOT_EDGES, "pool"),
    (
        Role::Core,
        PARTS,
        "core core_id cpu cpu_id pe processor processor_id affinity cpu_affinity tasks_affinity",
    ),
    (Role::CoreType, PARTS, "core_type cpu_type pe_type processor_type tasks_type"),
    (Role::Unit, EVERYWHERE, "unit units time_unit time_units"),
    (Role::UnitOfPeriod, NOT_EDGES, "period_unit period_units t_unit"),
    (Role::UnitOfDeadline, NOT_EDGES, "deadline_unit deadline_units d_unit"),
    (Role::UnitOfWcet, NOT_EDGES, "wcet_unit wcet_units c_unit execution_time_unit exec_time_unit"),
    (Role::Caption, EVERYWHERE, "label xlabel headlabel taillabel edge_label caption title"),
    (Role::Arrow, EDGE, "dir"),
    (Role::Directed, EVERYWHERE, "directed"),
    (Role::NodeType, NODE, "node_type"),
    (Role::BranchId, &[Scope::Node, Scope::Edge], "branch_id"),
    (Role::BranchChance, &[Scope::Node, Scope::Edge], "firing_prob"),
    (Role::Conditionals, GRAPH, "conditionals"),
    (Role::ConditionalEnd, NODE, "conditional_end"),
    (
        Role::Predecessors,
        NOT_EDGES,
        "predecessors predecessor preds pred predecessor_ids parents parent inputs input depends_on \
         depends dependencies dependency deps after requires needs prev previous upstream waits_for",
    ),
    (
        Role::Successors,
        NOT_EDGES,
        "successors successor succs succ successor_ids children child outputs output dependents \
         before next downstream adjacency adjacency_list",
    ),
    (Role::Edges, NOT_EDGES, "edges edge links arcs edge_list precedence precedences connections"),
    (Role::IndirectEdges, NOT_EDGES, "indirect_edges"),
    (
        Role::Group,
        EVERYWHERE,
        "metadata meta attributes attrs properties data params parameters timing constraints info",
    ),
    (Role::Group, WHOLES, "graph dag"),
    (Role::Cluster, GRAPH, "subgraph"),
];

/// Words that may stand before a period or a deadline without changing what it is.
const PREFIXES: &str = "dag task graph global job node app application chain pipeline timer hard \
                        rel relative e2e end to";
/// Units that count the steps of some clock, whose length the file does not give.
const TICK_WORDS: &str = "cycle cycles tick ticks";

/// A slip for one of these is pointed out.
const OFTEN_TYPED: &[(&[Scope], &str)] = &[
    (
        NOT_EDGES,
        "period deadline end_to_end_deadline relative_deadline offset jitter pipeline blocking preemptive max_period",
    ),
    (GRAPH, "name priority edges links conditionals"),
    (NODE, "wcet execution_time exec predecessors successors depends_on"),
    (EDGE, "communication_time comm delay"),
    (WHOLES, "pools chains"),
    (NODE, "pool"),
    (WHOLES, "priorities"),
];

type Roles = [Option<Role>; 4];

static BY_NAME: LazyLock<HashMap<Vec<u8>, Roles>> = LazyLock::new(|| {
    let mut by_name = HashMap::<_, Roles>::new();
    for &(role, scopes, names) in VOCABULARY {
        for name in names.split_whitespace() {
            let roles = by_name.entry(folded(name)).or_default();
            scopes.iter().for_each(|&scope| _ = roles[scope as usize].get_or_insert(role));
        }
    }
    by_name
});

impl Role {
    pub(crate) fn is_time(self) -> bool {
        matches!(self, Self::Period | Self::Rate | Self::Deadline | Self::Communication)
            || matches!(self, Self::Jitter | Self::Delay | Self::Blocking | Self::Hold)
            || matches!(self, Self::Offset | Self::MaxPeriod | Self::WritesAt | Self::Overhead)
            || self.is_wcet()
    }

    pub(crate) fn bears_on_schedule(self) -> bool {
        matches!(
            self,
            Self::Priority | Self::Scheduler | Self::Copies | Self::Suspension | Self::Speed
        ) || matches!(
            self,
            Self::Pools
                | Self::Processors
                | Self::Pool
                | Self::Core
                | Self::Locks
                | Self::Threads
                | Self::Preemptive
        )
    }

    pub(crate) fn is_wcet(self) -> bool {
        matches!(self, Self::Wcet | Self::OtherWcet)
    }

    pub(crate) fn is_precedence(self) -> bool {
        matches!(self, Self::Predecessors | Self::Successors | Self::Edges | Self::IndirectEdges)
    }
}

impl Scope {
    pub(crate) fn role(self, key: &str) -> Option<Role> {
        self.meaning(key).map(|(role, _)| role)
    }

    /// A key's role, and the unit that it ends with.
    pub(crate) fn meaning(self, key: &str) -> Option<(Role, Option<Unit>)> {
        if let Some(role) = self.named(key) {
            return Some((role, None));
        }
        if let Some((name, meaning)) = aliased(key) {
            let role = match meaning {
                "wcet" => self.named("exec_time")?,
                "task" => self.named("name")?,
                "copies" if PARTS.contains(&self) => Role::Copies,
                _ => self.named(meaning)?,
            };
            return Some((role, split_unit(&mut words(name)).filter(|_| role.is_time())));
        }
        // The textbook's `Ci`, `Ti` and `Di`. In capitals, `CI` is something else.
        if let Some(symbol) = key.strip_suffix(['i', 'ᵢ']).filter(|symbol| symbol.len() == 1) {
            return self.meaning(symbol);
        }
        let mut words = words(key);
        let has_rate_unit = words.pop_if(|word| rate_unit(word).is_some()).is_some();
        let is_in_ticks = words.pop_if(|word| is_in(word, TICK_WORDS)).is_some();
        let unit = split_unit(&mut words);
        // In `Predecessor(s)` the plural passes for a unit.
        let has_no_unit = !is_in_ticks && unit.is_none_or(|unit| unit == Unit::Seconds);
        match self.named(&words.concat()).or_else(|| self.paraphrased(&words))? {
            Role::Period | Role::Rate if has_rate_unit => Some((Role::Rate, None)),
            _ if has_rate_unit => None,
            role if role.is_time() => Some((role, unit)),
            role if role.is_precedence() && has_no_unit => Some((role, None)),
            _ => None,
        }
    }

    /// `dag_period`, `Period (T)`, `C_i`, or `pred2` for a second predecessor.
    fn paraphrased(self, words: &[String]) -> Option<Role> {
        let time = |scope: Self, words: &[String]| {
            scope.named(&words.concat()).filter(|role| role.is_time())
        };
        let words = match words {
            [rest @ .., index] if index == "i" => rest,
            _ => words,
        };
        let prefixes = words.iter().take_while(|word| is_in(word, PREFIXES)).count();
        let mut splits = if words.len() <= MOST_WORDS_IN_TWO_NAMES { 1..words.len() } else { 0..0 };
        let with_symbol = splits.find_map(|at| {
            let [first, second] = [&words[..at], &words[at..]];
            let either = |part| time(self, part).or(time(Self::Graph, part));
            let (a, b) = either(first).zip(either(second))?;
            time(self, first)
                .or(time(self, second))
                .filter(|_| a == b || a.is_wcet() && b.is_wcet())
        });
        let numbered = self.named(words.concat().trim_end_matches(|c: char| c.is_ascii_digit()));
        let is_numbered = |role: &Role| {
            role.is_precedence() && !words.first().is_some_and(|word| word.contains("put"))
        };
        time(self, &words[prefixes..]).or(with_symbol).or(numbered.filter(is_numbered))
    }

    /// The known key that an unknown one is probably a slip for.
    pub(crate) fn meant(self, key: &str) -> Option<&'static str> {
        let lines = OFTEN_TYPED.iter().filter(|(scopes, _)| scopes.contains(&self));
        lines
            .flat_map(|(_, names)| names.split_whitespace())
            .find(|name| is_misspelling_of(key, name))
    }

    fn named(self, key: &str) -> Option<Role> {
        BY_NAME.get(&folded(key))?[self as usize]
    }
}

/// Takes the unit off the end of a key such as `period in ms`.
fn split_unit(words: &mut Vec<String>) -> Option<Unit> {
    let unit = words.last()?.parse().ok()?;
    words.pop();
    words.pop_if(|word| word == "in");
    Some(unit)
}

/// Whether a key such as `WCET [cycles]` has a unit that cannot be turned into seconds.
pub(crate) fn counts_ticks(key: &str) -> bool {
    key.len() > 4
        && aliased(key).is_none()
        && words(key).last().is_some_and(|word| is_in(word, TICK_WORDS))
}

/// Whether a period's key says that jobs may come less often.
pub(crate) fn is_called_minimum(key: &str) -> bool {
    words(key).iter().any(|word| is_in(word, "min minimum"))
}
