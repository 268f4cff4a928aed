//! What the nodes of one task state, as far as the model has it only for the whole: a priority, an offset and jitter.

use std::collections::BTreeMap;

use dagrta_plumbing::quoted;

use super::draft::{Draft, Stated};
use crate::Decimal;
use crate::vocabulary::Role;

impl Draft {
    /// A task's priority is its own, or the one that its sources share. Its other nodes may only repeat that.
    pub(super) fn settle_priority(&mut self) {
        let Some(first) = self.priorities.first().cloned() else { return };
        let mut is_lacking = self.sources();
        self.priorities
            .iter()
            .filter_map(|priority| priority.node)
            .for_each(|node| is_lacking[node] = false);
        let has_own = self.priorities.iter().any(|priority| priority.node.is_none());
        let lacking =
            (0..self.ids.len()).find(|&node| is_lacking[node] && !self.wcets[node].is_zero());
        let task = quoted(&self.name);
        if let Some(other) = self.priorities.iter().find(|other| other.value != first.value) {
            self.note(other.open(format!(
                " differs within the task {task}, whose nodes share one; `rank` orders them"
            )));
        } else if let Some(node) = lacking.filter(|_| !has_own) {
            self.note(first.open(format!(
                " stands on only some nodes of the task {task}, and not on {}",
                quoted(&self.ids[node])
            )));
        }
        self.priorities.truncate(1);
    }

    /// The largest value of each node that states one. They are taken out of the draft.
    fn take_of_nodes(&mut self, role: Role) -> BTreeMap<usize, Decimal> {
        let mut by_node = BTreeMap::<usize, Decimal>::new();
        for stated in
            self.stated.extract_if(.., |stated| stated.role == role && stated.node.is_some())
        {
            let longest = by_node.entry(stated.node.unwrap_or_default()).or_default();
            *longest = stated.value.max(*longest);
        }
        by_node
    }

    /// By how much each node starts later than its job. The task keeps an offset only if all that it states agree on one.
    fn take_later_starts(&mut self, sources: &[usize]) -> BTreeMap<usize, Decimal> {
        let mut offsets = self.take_of_nodes(Role::Offset);
        let of_sources: Option<Vec<_>> =
            sources.iter().map(|source| offsets.get(source).copied()).collect();
        let earliest = of_sources.and_then(|offsets| offsets.into_iter().min());
        let own = self.stated(Role::Offset).next().map(|stated| stated.value);
        let start = match own {
            None => earliest,
            // A node's other offset may count from the task's, or from the clock's start.
            Some(own) => Some(own)
                .filter(|&own| offsets.values().all(|&offset| offset == own || offset.is_zero())),
        };
        self.stated.retain(|stated| stated.role != Role::Offset);
        self.stated.extend(start.map(|value| Stated {
            role: Role::Offset,
            node: None,
            value,
            is_on: true,
        }));
        offsets.values_mut().for_each(|offset| *offset = offset.less(start.unwrap_or_default()));
        offsets.retain(|_, later| !later.is_zero());
        offsets
    }

    /// Jitter on the only source adds to the task's, and on any other node to the delay of each edge into it.
    /// The proofs do not cover nodes that start apart, so those get one source before them, with delays.
    pub(super) fn turn_late_starts_into_delays(&mut self, is_one_piece: bool) {
        let is_late = |stated: &Stated| {
            matches!(stated.role, Role::Jitter | Role::Offset) && stated.node.is_some()
        };
        if !self.stated.iter().any(is_late) {
            return;
        }
        let is_source = self.sources();
        let sources: Vec<_> = (0..self.ids.len()).filter(|&node| is_source[node]).collect();
        let mut jitters = self.take_of_nodes(Role::Jitter);
        let later = self.take_later_starts(&sources);
        if let [only] = sources[..]
            && let Some(of_source) = jitters.remove(&only)
        {
            let of_task = self.machine.jitter.unwrap_or_default();
            // A row for a whole task has one jitter, of which the file's is only the default.
            let are_one = is_one_piece || of_task.is_zero();
            self.machine.jitter =
                Some(if are_one { of_task.max(of_source) } else { of_task.plus(of_source) });
            if !are_one {
                self.assume("has jitter on the task and on its only source; the two add up");
            }
        }
        if !later.is_empty() || sources.iter().any(|source| jitters.contains_key(source)) {
            let arrival = self.add_arrival();
            self.edges.extend(sources.iter().map(|&source| (arrival, source)));
            for (node, delay) in later {
                self.edges.extend((!is_source[node]).then_some((arrival, node)));
                self.machine.delays.insert((arrival, node), delay);
            }
        }
        for &(from, to) in &self.edges {
            if let Some(&jitter) = jitters.get(&to) {
                let delay = self.machine.delays.entry((from, to)).or_default();
                *delay = delay.plus(jitter);
            }
        }
    }

    fn add_arrival(&mut self) -> usize {
        let mut id = String::from("arrival");
        while self.ids.contains(&id) {
            id.push('_');
        }
        self.ids.push(id);
        self.wcets.push(Decimal::default());
        if !self.machine.ranks.is_empty() {
            self.machine.ranks.push(0);
        }
        *self.arrival.insert(self.ids.len() - 1)
    }
}
