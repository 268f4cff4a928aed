//! What a graph says of a real machine: its pools, clock and scheduler, jitter, pipelines, priorities and ranks.

use dagrta_model::limits::MAX_TASKS;
use dagrta_plumbing::quoted;

use super::draft::{PoolKey, Stated};
use super::drafter::{Drafter, Units};
use super::fields::{LARGER_IS_HIGHER, priority_in, scheduler_in};
use super::unread::{Field, Form, Owner};
use crate::syntax::value::{Attribute, Value};
use crate::vocabulary::{Role, as_written, is_in, printable, same_word};
use crate::{Decimal, Error, Note, NoteKind};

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
            Role::Processors if !is_inherited && !self.is_only_graph => self.sorter.leave_field(
                field,
                "stands on one task of several; give the set `pools`, and the task its `pool`",
            ),
            Role::Processors => {
                machine.processors.extend(value.processors().map(|count| field.keyed(count)))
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
            Role::Priority => self
                .draft
                .priorities
                .extend(priority_in(value.text()).map(|priority| field.keyed(priority))),
            Role::Scheduler => match scheduler_in(value.text()) {
                Some(scheduler) => machine.schedulers.push(field.keyed(scheduler)),
                None => self.draft.has_linux_policy = true,
            },
            Role::Assumed | Role::Warnings => {
                let kind =
                    if field.role == Role::Assumed { NoteKind::Assumed } else { NoteKind::Warning };
                value.each_scalar(&mut |text| machine.notes.push(Note::new(kind, printable(text))))
            }
            Role::Open => self.read_open(field),
            Role::ProvedBy => machine.proved_by = Some(printable(value.text())),
            Role::Pools => self.read_pools(value)?,
            Role::Threads => self.read_threads(field, units)?,
            Role::Overhead if self.settings.options.overhead.is_some() => {
                self.sorter.leave(field.owner, field.attribute, Form::Overridden)
            }
            Role::Blocking | Role::Offset | Role::MaxPeriod | Role::WritesAt | Role::Overhead => {
                self.add_stated(field, units)?
            }
            Role::Preemptive | Role::NonPreemptive | Role::Let | Role::CommunicationModel => {
                let (role, is_on) = match field.role {
                    Role::Preemptive => (Role::NonPreemptive, value.switch() == Some(false)),
                    Role::CommunicationModel => (Role::Let, same_word(value.text(), "let")),
                    role => (role, value.switch() == Some(true)),
                };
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
                        key: as_written(key).into(),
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

    /// One at the top of the file is only a default, but overheads add up.
    pub(super) fn add_stated(&mut self, field: Field, units: Units) -> Result<(), Error> {
        let (role, value) = (field.role, self.time(field, units)?);
        let is_default = matches!(field.owner, Owner::File) && role != Role::Overhead;
        if !is_default
            || self.draft.stated(role).all(|stated| stated.node.is_some() && role == Role::Blocking)
        {
            let is_on = !value.is_zero() || role == Role::Offset;
            self.draft.stated.push(Stated { role, node: field.owner.node(), value, is_on });
        }
        Ok(())
    }

    /// What a written set has kept, each as `{ key, cause }` or as a text.
    fn read_open(&mut self, field: Field<'a>) {
        let value = &field.attribute.value;
        let items: Vec<&Value> =
            if value.entries().is_empty() { value.children().collect() } else { Vec::new() };
        for item in if items.is_empty() { vec![value] } else { items } {
            let under = |key| {
                item.entries()
                    .iter()
                    .find(|entry| entry.key == key)
                    .map(|entry| printable(entry.text()))
            };
            let key = under("key").unwrap_or(field.attribute.key.to_string());
            let cause = under("cause").unwrap_or(format!("says {}", quoted(item.text())));
            let note = match self.settings.aliases.dismisses(&key) {
                true => Note::unread(NoteKind::Dismissed, &key, Some(item.line), ""),
                false => Note::unread(NoteKind::Open, &key, Some(item.line), format!(" {cause}")),
            };
            self.draft.note(note);
        }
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
        let Some(&first) = self.pending.ranks.first() else { return };
        let ranks = self.pending.ranks.iter().map(|field| field.attribute.value.whole_number());
        match ranks.collect::<Option<Vec<_>>>() {
            Some(ranks) if ranks.len() == self.ids.nodes.len() => self.draft.machine.ranks = ranks,
            _ => self
                .sorter
                .leave_field(first, "must be a whole number from 0 on every node of its task"),
        }
    }
}
