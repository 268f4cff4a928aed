//! What a graph says of a real machine: its pools and clock, jitter, pipelines and ranks.

use std::collections::BTreeMap;

use dagrta_model::limits::MAX_TASKS;
use dagrta_words::quoted;

use super::draft::{Draft, PoolKey, Stated};
use super::drafter::{Drafter, Units};
use super::fields::LARGER_IS_HIGHER;
use super::unread::{Field, Owner};
use crate::syntax::value::Attribute;
use crate::vocabulary::{Role, is_in, printable, same_word};
use crate::{Decimal, Error};

impl<'a> Drafter<'a> {
    /// The task's own keys are read before those at the top of the file, which are only defaults.
    pub(super) fn read_machine(&mut self, field: Field<'a>, units: Units) -> Result<(), Error> {
        let Attribute { key, line, value } = field.attribute;
        let is_inherited = matches!(field.owner, Owner::File);
        let machine = &mut self.draft.machine;
        match field.role {
            Role::Jitter => self.add_jitter(field, units)?,
            Role::Pipeline if is_inherited || machine.is_pipeline.is_none() => {
                machine.is_pipeline = machine.is_pipeline.or(value.switch())
            }
            Role::Pipeline if machine.is_pipeline != value.switch() => {
                return Err(Error::invalid(
                    *line,
                    "`pipeline` is both true and false; it holds for the whole task",
                ));
            }
            // Beside other tasks, that would be the task's share.
            Role::Processors if !is_inherited && !self.is_only_graph => {
                self.sorter.leave_field(field)
            }
            Role::Processors => {
                machine.processors.extend(value.processors().map(|count| (count, *line)))
            }
            Role::Clock | Role::Tick | Role::TickOfResults | Role::TickOfProofs => {
                let tick = self.time(field, units)?;
                self.draft.machine.ticks.push((field.role, tick));
            }
            Role::PriorityDirection => {
                _ = self
                    .draft
                    .larger_is_higher
                    .get_or_insert(same_word(value.text(), LARGER_IS_HIGHER))
            }
            Role::Assumed => {
                value.each_scalar("", &mut |_, text| machine.assumed.push(printable(text)))
            }
            Role::ProvedBy => machine.proved_by = Some(printable(value.text())),
            Role::Pools => self.read_pools(value)?,
            Role::Blocking | Role::Offset | Role::MaxPeriod | Role::WritesAt => {
                let value = self.time(field, units)?;
                // One at the top of the file is only a default.
                if !is_inherited || self.draft.stated(field.role).next().is_none() {
                    self.draft.stated.push(Stated {
                        role: field.role,
                        node: field.owner.node(),
                        value,
                        is_on: !value.is_zero() || field.role == Role::Offset,
                    });
                }
            }
            Role::Preemptive | Role::NonPreemptive | Role::Let => {
                let role = if field.role == Role::Let { Role::Let } else { Role::NonPreemptive };
                let is_on = value.switch() == Some(field.role != Role::Preemptive);
                let node = field.owner.node();
                if !is_inherited
                    && self
                        .draft
                        .stated(role)
                        .any(|stated| stated.node == node && stated.is_on != is_on)
                {
                    return Err(Error::invalid(
                        *line,
                        format!("{} contradicts another key beside it", quoted(key)),
                    ));
                }
                self.draft.stated.push(Stated { role, node, value: Decimal::default(), is_on });
            }
            Role::Trigger if field.owner.node().is_some() => {
                self.pending.triggers.push((field, None))
            }
            Role::Chains => self.read_chains(field, units)?,
            Role::DataEdges => self.read_data_edges(field, units)?,
            Role::Pool | Role::Core | Role::CoreType => {
                if key.len() == 1 {
                    self.pending.core_letter.get_or_insert(field);
                }
                let pool = printable(value.children().next().unwrap_or(value).text());
                if field.role == Role::Pool || !is_in(&pool, "-1 any") {
                    let node = field.owner.node();
                    let role = field.role;
                    machine.pool_keys.push(PoolKey {
                        node,
                        role,
                        key: key.to_string(),
                        pool,
                        line: *line,
                        is_inherited,
                    });
                }
            }
            Role::Copies => {
                let is_of_task = field.owner.node().is_none() || self.graph.nodes.len() == 1;
                let copies = value.whole_number().map(|copies| copies as usize);
                let problem =
                    || format!("{} must count whole tasks, from 1 to {MAX_TASKS}", quoted(key));
                self.copies = copies
                    .filter(|copies| is_of_task && (1..=MAX_TASKS).contains(copies))
                    .ok_or_else(|| Error::invalid(*line, problem()))?;
            }
            _ => {}
        }
        Ok(())
    }

    /// Of several for one owner, the largest counts.
    pub(super) fn add_jitter(&mut self, field: Field, units: Units) -> Result<(), Error> {
        let time = self.time(field, units)?;
        let of_task = &mut self.draft.machine.jitter;
        match field.owner {
            Owner::Node(_, node) if !time.is_zero() => self.draft.stated.push(Stated {
                role: Role::Jitter,
                node: Some(node),
                value: time,
                is_on: true,
            }),
            Owner::Graph => *of_task = Some(time).max(*of_task),
            Owner::File => *of_task = of_task.or(Some(time)),
            _ => {}
        }
        Ok(())
    }

    pub(super) fn settle_ranks(&mut self) {
        let given = &self.pending.ranks;
        match given.iter().copied().collect::<Option<Vec<_>>>() {
            _ if given.is_empty() => {}
            Some(ranks) if ranks.len() == self.ids.nodes.len() => self.draft.machine.ranks = ranks,
            _ => self.draft.warn("has a `rank`, but not a whole one from 0 on every node; `ranked` uses its default ranks"),
        }
    }
}

impl Draft {
    /// Jitter on the only source adds to the task's, and on any other node to the delay of each edge
    /// into it. The proofs do not cover sources that start apart, so those get one source before them.
    pub(super) fn turn_node_jitter_into_delays(&mut self, is_one_piece: bool) {
        let mut jitters = BTreeMap::<usize, Decimal>::new();
        for stated in self.stated.extract_if(.., |stated| stated.role == Role::Jitter) {
            let jitter = jitters.entry(stated.node.unwrap_or_default()).or_default();
            *jitter = stated.value.max(*jitter);
        }
        if jitters.is_empty() {
            return;
        }
        let is_source = self.sources();
        let sources: Vec<_> = (0..self.ids.len()).filter(|&node| is_source[node]).collect();
        if let [only] = sources[..] {
            let of_task = self.machine.jitter.unwrap_or_default();
            let of_source = jitters.remove(&only).unwrap_or_default();
            // A row for a whole task has one jitter, of which the file's is only the default.
            let are_one = is_one_piece || of_task.is_zero() || of_source.is_zero();
            self.machine.jitter =
                Some(if are_one { of_task.max(of_source) } else { of_task.plus(of_source) });
            if !are_one {
                self.assumptions
                    .push("has jitter on the task and on its only source; the two add up".into());
            }
        } else if sources.iter().any(|source| jitters.contains_key(source)) {
            let mut id = String::from("arrival");
            while self.ids.contains(&id) {
                id.push('_');
            }
            self.edges.extend(sources.iter().map(|&source| (self.ids.len(), source)));
            self.ids.push(id);
            self.wcets.push(Decimal::default());
            if !self.machine.ranks.is_empty() {
                self.machine.ranks.push(0);
            }
        }
        for &(from, to) in &self.edges {
            if let Some(&jitter) = jitters.get(&to) {
                let delay = self.machine.delays.entry((from, to)).or_default();
                *delay = delay.plus(jitter);
            }
        }
    }
}
