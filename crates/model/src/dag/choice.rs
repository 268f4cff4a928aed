//! Nodes that a mapping may put on other pools than their own.

use crate::limits::MAX_TIME;
use crate::{Dag, Error, NodeId, Pool, Ticks};

/// The pools among which a mapping chooses for a node. All else keeps to the node's [own](Dag::pool).
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Choice {
    /// Each that is no device, with the times that the node has.
    AnyCpu,
    /// Just these.
    Among(Vec<Variant>),
}

/// A node's times on one pool.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variant {
    /// The pool's position.
    pub pool: usize,
    /// The WCET there.
    pub wcet: Ticks,
    /// For each of the node's [requests](Dag::sections_of).
    pub holds: Vec<Ticks>,
}

impl Dag {
    /// The same DAG with these choices. A node with no work has none, and a hold is cut to its WCET.
    pub fn with_choices(
        self,
        mut choice: impl FnMut(NodeId) -> Option<Choice>,
    ) -> Result<Self, Error> {
        let mut choices = Vec::new();
        for node in self.nodes().filter(|&node| self.wcet(node) > Ticks::ZERO) {
            let Some(mut choice) = choice(node) else { continue };
            if let Choice::Among(variants) = &mut choice {
                for Variant { wcet, holds, .. } in variants {
                    if *wcet > MAX_TIME {
                        return Err(Error::TimeTooLong(*wcet));
                    }
                    *wcet = Ticks::new(1).max(*wcet);
                    holds.resize(self.sections_of(node).len(), *wcet);
                    holds.iter_mut().for_each(|hold| *hold = (*hold).clamp(Ticks::new(1), *wcet));
                }
            }
            choices.push((node, choice));
        }
        Ok(Self { choices, ..self })
    }

    /// `None` for a node that keeps to its pool.
    pub fn choice(&self, node: NodeId) -> Option<&Choice> {
        let position = self.choices.binary_search_by_key(&node, |(node, _)| *node).ok()?;
        Some(&self.choices[position].1)
    }

    /// Whether any node has one.
    pub fn has_choices(&self) -> bool {
        !self.choices.is_empty()
    }

    /// The node's times on the pool at this position among `pools`, if a mapping may put it there.
    pub fn variant(&self, node: NodeId, pool: usize, pools: &[Pool]) -> Option<Variant> {
        let is_allowed = match self.choice(node) {
            Some(Choice::Among(variants)) => {
                return variants.iter().find(|variant| variant.pool == pool).cloned();
            }
            Some(Choice::AnyCpu) => !pools.get(pool)?.is_device(),
            None => pool == self.pool(node),
        };
        let holds = self.sections_of(node).iter().map(|section| section.hold);
        is_allowed.then(|| Variant { pool, wcet: self.wcet(node), holds: holds.collect() })
    }

    /// The same DAG with each node on the pool that is named for it, if it may go there.
    pub(crate) fn moved(
        &self,
        pools: &[Pool],
        to: impl Fn(NodeId) -> Option<usize>,
    ) -> Result<Self, Error> {
        let variants: Vec<_> =
            self.nodes().map(|node| self.variant(node, to(node)?, pools)).collect();
        let of = |node: NodeId| variants[node.index()].as_ref();
        let requests = self.nodes().flat_map(|node| {
            self.sections_of(node).iter().enumerate().map(move |(position, section)| {
                let hold = of(node).map_or(section.hold, |variant| variant.holds[position]);
                (node.index(), section.lock.clone(), hold)
            })
        });
        let pinned = Self { choices: Vec::new(), ..self.clone() };
        pinned
            .with_wcets(|node| of(node).map_or(self.wcet(node), |variant| variant.wcet))?
            .with_sections(requests)?
            .with_pools(|node| of(node).map_or(self.pool(node), |variant| variant.pool))?
            .with_choices(|node| self.choice(node).cloned())
    }

    /// The same DAG with the choices of `original`, each variant after a change.
    pub(super) fn with_variants_of(
        self,
        original: &[(NodeId, Choice)],
        mut change: impl FnMut(NodeId, &mut Variant),
    ) -> Result<Self, Error> {
        if original.is_empty() {
            return Ok(self);
        }
        self.with_choices(|node| {
            let position = original.binary_search_by_key(&node, |(node, _)| *node).ok()?;
            let mut choice = original[position].1.clone();
            if let Choice::Among(variants) = &mut choice {
                variants.iter_mut().for_each(|variant| change(node, variant));
            }
            Some(choice)
        })
    }
}

/// `time · new / old`, rounded up.
pub(super) fn in_proportion(time: Ticks, new: Ticks, old: Ticks) -> Ticks {
    let product = u128::from(time.get()) * u128::from(new.get());
    Ticks::new(product.div_ceil(old.get().max(1).into()).try_into().unwrap_or(u64::MAX))
}
