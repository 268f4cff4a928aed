//! Tells the header of a table from the titles above it.

use super::rows::Row;
use super::schedule_abstraction;
use crate::syntax::node_table::{is_id_key, is_task_key};
use crate::vocabulary::{Aliases, Role, Scope, is_one_of};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    NodeTable,
    ScheduleAbstraction,
    JobSet,
}

/// What a row needs to count as a header. The weaker kinds let a refusal name the columns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Signs {
    /// A WCET, and an id, a time or edges.
    Strong,
    /// An id, and a time or edges.
    WithoutWcet,
    /// Several cells, none of which is a number.
    Any,
}

pub(super) fn kind_of(row: &Row, aliases: &Aliases, signs: Signs) -> Option<Kind> {
    let headings = || row.headings().map(|heading| aliases.renamed(heading));
    let has = |names: &[&str]| row.headings().any(|heading| is_one_of(heading, names));
    let has_role = |scope: Scope, wanted: fn(Role) -> bool| {
        headings().any(|heading| scope.role(&heading).is_some_and(wanted))
    };
    if schedule_abstraction::begins_with(row) {
        return Some(Kind::ScheduleAbstraction);
    }
    if has(&["job_id", "jid"]) && has(&["arrival_min", "release_min", "cost_max"])
        || has(&["predecessor_jid"])
    {
        return Some(Kind::JobSet);
    }
    if row.cells.iter().any(|cell| cell.parse::<f64>().is_ok()) {
        return None;
    }
    let has_id = headings().any(|heading| is_id_key(&heading) || is_task_key(&heading));
    let has_timing = has_role(Scope::Graph, |role| role.is_time() || role.is_precedence());
    let is_header = match signs {
        Signs::Strong => has_role(Scope::Node, Role::is_wcet) && (has_id || has_timing),
        Signs::WithoutWcet => has_id && has_timing && row.cells.len() > 2,
        Signs::Any => row.headings().count() > 1,
    };
    is_header.then_some(Kind::NodeTable)
}
