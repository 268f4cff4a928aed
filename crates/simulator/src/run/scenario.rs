//! The choices that the model leaves open: releases, execution times, branches and the order of nodes.

use dagrta_model::{Conditional, Dag, NodeId};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::Script;
use crate::setup::mark_skipped;

pub(crate) struct Scenario {
    random: ChaCha8Rng,
    offset_chance: f64,
    late_chance: f64,
    short_chance: f64,
    shuffles: bool,
    /// If it has one, that makes every choice.
    pub script: Option<Script>,
}

impl Scenario {
    /// All tasks start together and stay periodic, at full WCETs; ready nodes run in turn.
    pub(crate) fn synchronous() -> Self {
        let random = ChaCha8Rng::seed_from_u64(0);
        Self {
            random,
            offset_chance: 0.0,
            late_chance: 0.0,
            short_chance: 0.0,
            shuffles: false,
            script: None,
        }
    }

    pub(crate) fn scripted(script: Script) -> Self {
        Self { script: Some(script), ..Self::synchronous() }
    }

    /// Run 0 is the synchronous one. Each other run draws how far it strays from that, since
    /// worst cases usually stray in only a few places.
    pub(crate) fn numbered(seed: u64, run: u32) -> Self {
        if run == 0 {
            return Self::synchronous();
        }
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        random.set_stream(run.into());
        let mut one_of = |chances: [f64; 3]| chances[random.random_range(0..3)];
        Self {
            offset_chance: one_of([0.0, 0.5, 1.0]),
            late_chance: one_of([0.0, 0.1, 0.5]),
            short_chance: one_of([0.0, 0.05, 0.3]),
            shuffles: true,
            script: None,
            random,
        }
    }

    pub(crate) fn first_release(&mut self, period: u64) -> u64 {
        if self.happens(self.offset_chance) { self.random.random_range(0..period) } else { 0 }
    }

    pub(crate) fn time_to_next_release(&mut self, period: u64) -> u64 {
        let late = self.happens(self.late_chance);
        period + if late { self.random.random_range(1..=period.div_ceil(2)) } else { 0 }
    }

    #[inline]
    pub(crate) fn execution_time(&mut self, wcet: u64) -> u64 {
        if !self.happens(self.short_chance) {
            wcet
        } else if self.random.random_bool(0.5) {
            0
        } else {
            self.random.random_range(0..=wcet)
        }
    }

    /// Where a request stands among the `earlier` ones of its node.
    pub(crate) fn place_among(&mut self, earlier: usize) -> usize {
        if self.shuffles { self.random.random_range(0..=earlier) } else { earlier }
    }

    /// The synchronous run holds back only a task's first job, so that the second follows it closely.
    pub(crate) fn jitter(&mut self, most: u64, is_first_job: bool) -> u64 {
        match (self.shuffles && most > 0).then(|| self.random.random_range(0..5)) {
            None if is_first_job => most,
            None | Some(0 | 1) => 0,
            Some(2 | 3) => most,
            Some(_) => self.random.random_range(0..=most),
        }
    }

    /// How much of its other work a node does before it asks for a lock. In the synchronous run, it asks at once.
    pub(crate) fn time_before_request(&mut self, most: u64) -> u64 {
        match self.shuffles.then(|| self.random.random_range(0..4)) {
            None | Some(0) => 0,
            Some(1) => most,
            Some(_) => self.random.random_range(0..=most),
        }
    }

    /// Whether a node that waits for a lock spins while the holder runs, as the top waiter does on Linux.
    pub(crate) fn spins(&mut self) -> bool {
        !self.shuffles || self.random.random_bool(0.7)
    }

    /// Orders the ready nodes of a task. In the synchronous run, that is their `turn`.
    pub(crate) fn tie(&mut self, turn: u64) -> u64 {
        if self.shuffles { self.random.random::<u32>().into() } else { turn }
    }

    pub(crate) fn choose_branches(&mut self, dag: &Dag, is_skipped: &mut [bool]) {
        let chosen: Vec<NodeId> =
            dag.conditionals().iter().map(|choice| self.first_of_branch(dag, choice)).collect();
        mark_skipped(dag, &chosen, is_skipped);
    }

    /// The first node of the branch that a job takes: in the synchronous run, the heaviest.
    fn first_of_branch(&mut self, dag: &Dag, choice: &Conditional) -> NodeId {
        let firsts = dag.successors(choice.begin);
        if self.shuffles {
            return firsts[self.random.random_range(0..firsts.len())];
        }
        let work = |first: NodeId| dag.branch_of(first).map(|branch| dag.branches()[branch].work);
        firsts
            .iter()
            .copied()
            .find(|&first| work(first) == Some(choice.heaviest_branch))
            .unwrap_or(firsts[0])
    }

    #[inline]
    fn happens(&mut self, chance: f64) -> bool {
        chance > 0.0 && self.random.random_bool(chance)
    }
}
