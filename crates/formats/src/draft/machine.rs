//! What a graph says of a real machine: its pools and tick, jitter, delays, pipelines and ranks.

use std::collections::BTreeMap;

use dagrta_model::{Pool, Processors};

use super::drafter::Drafter;
use super::times::Units;
use super::{Draft, printable};
use crate::graph::Node;
use crate::keys::{Field, Owner, Role, is_in, same_key};
use crate::{Decimal, Error, pools};

#[derive(Debug, Default)]
pub(crate) struct Machine {
    /// Each with its line.
    pub pools: Vec<(Pool, usize)>,
    pub processors: Vec<(Processors, usize)>,
    pub homes: Vec<Home>,
    pub jitter: Option<Decimal>,
    /// Those above 0, by edge.
    pub delays: BTreeMap<(usize, usize), Decimal>,
    pub is_pipeline: Option<bool>,
    /// For all nodes, or empty.
    pub ranks: Vec<u32>,
    /// The resolution of its clock.
    pub tick: Option<Decimal>,
    /// Sentences that stand under every verdict.
    pub assumed: Vec<String>,
    /// By node, until they become delays.
    node_jitters: BTreeMap<usize, Decimal>,
}

impl Machine {
    /// What two copies of a graph must agree in.
    pub(super) fn summary(&self) -> impl PartialEq {
        let homes: Vec<_> = self.homes.iter().map(|home| (home.node, &home.name)).collect();
        (self.jitter.unwrap_or_default(), &self.delays, self.is_pipeline == Some(true), homes)
    }
}

/// A key that names the pool of a node, or else the default for its task.
#[derive(Debug)]
pub(crate) struct Home {
    pub node: Option<usize>,
    pub role: Role,
    pub key: String,
    pub name: String,
    pub line: usize,
    pub is_inherited: bool,
}

impl<'a> Drafter<'a> {
    /// The task's own keys are read before those at the top of the file, which are only defaults.
    pub(super) fn read_machine(
        &mut self,
        owner: Owner<'a>,
        node: Option<usize>,
        field: Field<'a>,
        units: Units,
    ) -> Result<(), Error> {
        let (attribute, value, is_inherited) =
            (field.attribute, &field.attribute.value, matches!(owner, Owner::File));
        let machine = &mut self.draft.machine;
        match field.role {
            Role::Jitter => self.add_jitter(owner, node, field, units)?,
            Role::Pipeline if is_inherited || machine.is_pipeline.is_none() => {
                machine.is_pipeline = machine.is_pipeline.or(value.switch())
            }
            Role::Pipeline if machine.is_pipeline != value.switch() => {
                return Err(Error::invalid(
                    attribute.line,
                    "`pipeline` is both true and false; it holds for the whole task",
                ));
            }
            // Beside other tasks, that would be the task's share.
            Role::Processors if !is_inherited && self.settings.has_several_graphs => {
                self.survey.set_aside(owner, field)
            }
            Role::Processors => {
                let count = value.whole_number().and_then(|count| Processors::new(count).ok());
                machine.processors.extend(count.map(|count| (count, attribute.line)));
            }
            Role::Tick => {
                machine.tick = Some(self.draft.clock.read(field, value.text(), owner, units.any)?)
            }
            Role::Assumed => {
                value.each_scalar("", &mut |_, text| machine.assumed.push(printable(text)))
            }
            Role::Pools => {
                let warnings = &mut self.draft.warnings;
                let declared = pools::declared_in(value, self.settings.options, &mut |what| {
                    warnings.push(what)
                })?;
                machine.pools.extend(declared.into_iter().map(|pool| (pool, attribute.line)));
            }
            Role::Pool | Role::Core | Role::CoreType => {
                let name = printable(value.children().next().unwrap_or(value).text());
                if field.role == Role::Pool || !is_in(&name, "-1 any") {
                    let (key, line) = (attribute.key.to_string(), attribute.line);
                    machine.homes.push(Home {
                        node,
                        role: field.role,
                        key,
                        name,
                        line,
                        is_inherited,
                    });
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Of several, the largest counts.
    pub(super) fn add_jitter(
        &mut self,
        owner: Owner,
        node: Option<usize>,
        field: Field,
        units: Units,
    ) -> Result<(), Error> {
        let time = self.draft.clock.read(field, field.attribute.text(), owner, units.any)?;
        let machine = &mut self.draft.machine;
        match node {
            Some(node) if !time.is_zero() => {
                let jitter = machine.node_jitters.entry(node).or_default();
                *jitter = time.max(*jitter);
            }
            None if machine.jitter.is_none() || !matches!(owner, Owner::File) => {
                machine.jitter = machine.jitter.max(Some(time))
            }
            _ => {}
        }
        Ok(())
    }

    /// Only in the native format: other tools' `rank` is a layer.
    pub(super) fn read_ranks(&mut self) {
        let is_ignored = self.settings.options.ignored_keys.iter().any(|key| same_key(key, "rank"));
        if !self.graph.is_native || is_ignored {
            return;
        }
        let given = |node: &&'a Node<'a>| {
            node.attributes.all().find(|attribute| same_key(&attribute.key, "rank"))
        };
        let given: Vec<_> = self.ids.nodes.iter().filter_map(given).collect();
        let ranks: Vec<_> = given.iter().filter_map(|rank| rank.value.whole_number()).collect();
        if ranks.len() == self.ids.nodes.len() {
            self.draft.machine.ranks = ranks;
        } else if !given.is_empty() {
            self.warn("has a `rank`, but not a whole one from 0 on every node; `ranked` uses its default ranks".into());
        }
    }
}

impl Draft {
    /// Jitter on the only source is the task's. On any other node it adds to the delay of each edge
    /// into it. The proofs do not cover sources that start apart, so those get one source before them.
    pub(super) fn turn_node_jitter_into_delays(&mut self) {
        let mut jitters = std::mem::take(&mut self.machine.node_jitters);
        if jitters.is_empty() {
            return;
        }
        let mut is_source = vec![true; self.ids.len()];
        self.edges.iter().for_each(|&(_, to)| is_source[to] = false);
        let sources: Vec<_> = (0..self.ids.len()).filter(|&node| is_source[node]).collect();
        if let [only] = sources[..] {
            self.machine.jitter = self.machine.jitter.max(jitters.remove(&only));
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
