//! A mutex with priority inheritance, and the pieces in which a node that uses one runs.

use std::collections::BTreeMap;

use dagrta_model::{Dag, NodeId};

use super::dispatcher::Claim;
use crate::run::scenario::Scenario;

/// A stretch of a node's execution. A section goes by its position in the DAG.
#[derive(Clone, Copy)]
pub(super) enum Piece {
    Work(u64),
    /// It takes no time, but needs a processor.
    Request(usize),
    Hold(usize, u64),
}

impl Piece {
    pub(super) fn time(self) -> u64 {
        match self {
            Self::Work(time) | Self::Hold(_, time) => time,
            Self::Request(_) => 0,
        }
    }
}

/// The pieces of a node that runs for `time`, the last first.
pub(super) fn pieces(
    dag: &Dag,
    node: NodeId,
    mut time: u64,
    scenario: &mut Scenario,
) -> Vec<Piece> {
    let first = dag.sections().partition_point(|section| section.node < node);
    let mut holds = Vec::new();
    for (position, section) in (first..).zip(dag.sections_of(node)) {
        let hold = scenario.execution_time(section.hold.get()).min(time);
        time -= hold;
        holds.insert(scenario.place_among(holds.len()), (position, hold));
    }
    let mut pieces = Vec::new();
    for (section, hold) in holds.into_iter().filter(|&(_, hold)| hold > 0) {
        let before = scenario.time_before_request(time);
        time -= before;
        pieces.extend([Piece::Work(before), Piece::Request(section), Piece::Hold(section, hold)]);
    }
    pieces.push(Piece::Work(time));
    pieces.retain(|piece| !matches!(piece, Piece::Work(0)));
    pieces.reverse();
    pieces
}

#[derive(Default)]
pub(super) struct Mutex {
    /// Its claim, with any urgency that it has inherited, and since when it holds the lock.
    pub holder: Option<(Claim, u64)>,
    /// Each with the time at which it asked, and whether it spins once it is the first.
    pub waiters: BTreeMap<Claim, (u64, bool)>,
}

impl Mutex {
    /// The holder, and the waiter that spins while that runs.
    pub(super) fn spin(&self) -> Option<(Claim, Claim)> {
        let (&waiter, _) = self.waiters.first_key_value().filter(|(_, (_, spins))| *spins)?;
        Some((self.holder?.0, waiter))
    }
}
