//! What keys mean, under every name that tools and people give them.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::spelling::{folded, has_any, is_slip_for, words};
use crate::Unit;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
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
    Period,
    Deadline,
    Wcet,
    /// The WCET of a node that has none under a plainer name.
    OtherWcet,
    WcetFile,
    Communication,
    /// The unit of the bare numbers around it.
    Unit,
    /// Text for a drawing, which may state a period or a deadline.
    Caption,
    Directed,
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
    /// Holds more keys of the same owner.
    Group,
    /// Prose, or a name.
    Remark,
    /// Looks, or a generator's bookkeeping.
    Harmless,
}

const EVERYWHERE: &[Scope] = &[Scope::File, Scope::Graph, Scope::Node, Scope::Edge];
const NOT_EDGES: &[Scope] = &[Scope::File, Scope::Graph, Scope::Node];
const WHOLES: &[Scope] = &[Scope::File, Scope::Graph];
const GRAPH: &[Scope] = &[Scope::Graph];
const NODE: &[Scope] = &[Scope::Node];
const EDGE: &[Scope] = &[Scope::Edge];

/// The first line that has a name, for a scope, decides.
const VOCABULARY: &[(Role, &[Scope], &str)] = &[
    (Role::Name, GRAPH, "name dag_name"),
    (Role::Name, NODE, "name"),
    (Role::Priority, GRAPH, "priority"),
    (Role::Period, WHOLES, "t"),
    (
        Role::Period,
        NOT_EDGES,
        "period inter_arrival_time min_inter_arrival min_inter_arrival_time minimum_inter_arrival_time",
    ),
    (Role::Deadline, NOT_EDGES, "d deadline end_to_end_deadline relative_deadline"),
    (Role::Wcet, NODE, "c wcet execution_time exec"),
    (Role::OtherWcet, NODE, "exec_time task_time computation_time worst_case_execution_time"),
    (Role::WcetFile, NODE, "execution_time_file"),
    (Role::Communication, EDGE, "communication_time comm"),
    (Role::Unit, EVERYWHERE, "unit units time_unit time_units"),
    (Role::Caption, EVERYWHERE, "label xlabel caption title"),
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
    (Role::Group, WHOLES, "graph dag subgraph"),
    (
        Role::Remark,
        EVERYWHERE,
        "id name comment comments description desc note notes doc author creator date created \
         license version $schema //",
    ),
    // Graphviz's attributes, and those of other drawing programs.
    (
        Role::Harmless,
        EVERYWHERE,
        "shape style fill pos position x y z coordinates width height penwidth peripheries rank \
         rankdir ranksep nodesep margin pad splines layout overlap compound concentrate newrank \
         ordering outputorder clusterrank ratio dpi bb lp xlp lwidth lheight head_lp tail_lp rects \
         labelloc labeljust labelangle labeldistance labelfloat headlabel taillabel tooltip url \
         href image imagescale icon fixedsize regular sides skew distortion orientation rotate \
         center charset colorscheme gradientangle nojustify forcelabels arrowhead arrowtail \
         arrowsize constraint minlen headport tailport headclip tailclip lhead ltail samehead \
         sametail decorate layer layers page sep esep xdotversion _draw_ _ldraw_ _hdraw_ _tdraw_ \
         graphics label_graphics node_default edge_default hierarchic port sourceport targetport",
    ),
    (Role::Harmless, NOT_EDGES, "size group class cluster"),
    (Role::Harmless, EDGE, "key"),
    // What generators record, and what follows from the rest.
    (
        Role::Harmless,
        NOT_EDGES,
        "index seed random_seed generator utilization utilisation total_utilization hyperperiod \
         bcet acet best_case_execution_time level depth in_degree out_degree is_source is_sink \
         price area code_bits",
    ),
    (
        Role::Harmless,
        WHOLES,
        "u w multigraph volume workload work span critical_path critical_path_length longest_path \
         sources sinks topological_order edge_probability ccr",
    ),
];

/// Words that may stand before a period or a deadline without changing what it is.
const PREFIXES: &str = "dag task graph global job node app application chain pipeline timer hard \
                        rel relative e2e end to";
/// A slip for one of these is pointed out.
const OFTEN_TYPED: &[(&[Scope], &str)] = &[
    (NOT_EDGES, "period deadline end_to_end_deadline relative_deadline offset"),
    (GRAPH, "name priority edges links conditionals"),
    (NODE, "wcet execution_time exec predecessors successors depends_on"),
    (EDGE, "communication_time comm"),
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
        matches!(
            self,
            Self::Period | Self::Deadline | Self::Wcet | Self::OtherWcet | Self::Communication
        )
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
        let mut words = words(key);
        let unit = words.last().and_then(|word| word.parse().ok());
        if unit.is_some() {
            words.pop();
            words.pop_if(|word| word == "in");
        }
        let is_prefix = |word: &&String| PREFIXES.split_whitespace().any(|prefix| prefix == *word);
        let prefixes = words.iter().take_while(is_prefix).count();
        let whole = self.named(&words.concat());
        let time =
            whole.or_else(|| self.named(&words[prefixes..].concat())).filter(|role| role.is_time());
        let is_harmless = whole == Some(Role::Harmless) || self.is_looks_or_count(&words);
        time.map(|role| (role, unit)).or(is_harmless.then_some((Role::Harmless, None)))
    }

    /// The known key that an unknown one is probably a slip for.
    pub(crate) fn meant(self, key: &str) -> Option<&'static str> {
        let lines = OFTEN_TYPED.iter().filter(|(scopes, _)| scopes.contains(&self));
        lines.flat_map(|(_, names)| names.split_whitespace()).find(|name| is_slip_for(key, name))
    }

    fn named(self, key: &str) -> Option<Role> {
        BY_NAME.get(&folded(key))?[self as usize]
    }

    fn is_looks_or_count(self, words: &[String]) -> bool {
        let is_looks = |word: &String| {
            word.contains("font")
                || ["color", "colour", "tooltip"].iter().any(|end| word.ends_with(end))
        };
        let is_count = has_any(words, "n num number count")
            && has_any(words, "nodes node vertices edges edge tasks dags layers")
            && WHOLES.contains(&self);
        words.iter().any(is_looks) || is_count || has_any(words, "power energy")
    }
}
