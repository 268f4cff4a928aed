//! All tests of an experiment on one set, and the alarm for those that a simulation refutes.

use std::collections::HashMap;

use dagrta_analysis::{Priority, Standing, System};
use dagrta_catalog::{Catalog, Method};
use dagrta_model::Scheduler;

use crate::{Error, Experiment};

/// What one test says of one set.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Judged {
    pub accepts: bool,
    /// Of the experiment's measure, in millionths.
    pub value: Option<u64>,
    /// Whether its yes claims a proof, and a simulation has missed a deadline.
    pub is_refuted: bool,
}

/// The scheduler, and the order if that has one, for which a yes holds.
type Claim = (Scheduler, Option<Priority>);

fn claim(scheduler: Scheduler, priority: Priority) -> Claim {
    (scheduler, scheduler.uses_priorities().then_some(priority))
}

fn claim_of(method: &Method) -> Claim {
    claim(method.about().scheduler, method.priority())
}

fn is_simulation(method: &Method) -> bool {
    method.about().standing == Standing::Observation
}

/// A simulation that can refute a test.
#[derive(Clone, Debug)]
enum Witness {
    /// The test at this position.
    Listed(usize),
    /// One that runs only for this.
    Unlisted(Method),
}

#[derive(Clone, Debug)]
pub(crate) struct Judge {
    /// By test. An external one has none.
    methods: Vec<Option<Method>>,
    /// Each with the position of the test that it watches.
    witnesses: Vec<(usize, Witness)>,
}

impl Judge {
    /// `claims` has the scheduling that external tests have stated, by their names.
    pub(crate) fn new(
        experiment: &Experiment,
        claims: &HashMap<String, (Scheduler, Priority)>,
    ) -> Result<Self, Error> {
        let method_named = |name: &String| {
            experiment.methods.iter().find(|method| method.to_string() == *name).cloned()
        };
        let methods: Vec<_> = experiment.analyses.iter().map(method_named).collect();
        let mut witnesses = Vec::new();
        for (test, name) in experiment.analyses.iter().enumerate() {
            let stated = claims.get(name).map(|&(scheduler, priority)| claim(scheduler, priority));
            let Some(claimed) =
                stated.or(methods[test].as_ref().filter(|method| method.is_safe()).map(claim_of))
            else {
                continue;
            };
            let can_refute = |&other: &usize| {
                methods[other]
                    .as_ref()
                    .is_some_and(|method| is_simulation(method) && claim_of(method) == claimed)
            };
            let listed: Vec<_> = (0..methods.len()).filter(can_refute).collect();
            witnesses.extend(listed.iter().map(|&other| (test, Witness::Listed(other))));
            if listed.is_empty() && stated.is_some() {
                let all = Catalog::default()
                    .with_simulated_periods(experiment.simulated_periods)
                    .methods();
                let mut simulations = all
                    .into_iter()
                    .filter(is_simulation)
                    .map(|method| method.or_in_order(claimed.1));
                let simulation = simulations.find(|method| {
                    claim_of(method) == claimed && claimed.1 != Some(Priority::Search)
                });
                let refusal = || {
                    Error::usage(format!(
                        "no simulation can check the `scheduler` and `priority` that `{name}` states; leave them out"
                    ))
                };
                witnesses.push((test, Witness::Unlisted(simulation.ok_or_else(refusal)?)));
            }
        }
        Ok(Self { methods, witnesses })
    }

    /// `external` has the judgements of the external tests, in their order.
    pub(crate) fn judge(
        &self,
        experiment: &Experiment,
        system: &System,
        external: &[Judged],
    ) -> Result<Vec<Judged>, Error> {
        let mut external = external.iter().copied();
        let mut all = Vec::with_capacity(self.methods.len());
        for method in &self.methods {
            let Some(method) = method else {
                all.push(
                    external
                        .next()
                        .ok_or_else(|| Error::usage("an external test has given no verdict"))?,
                );
                continue;
            };
            let (accepts, value) = match experiment.measure {
                Some(measure) => measure.of(system, method)?,
                None => (system.accepts(method.test(), method.priority())?, None),
            };
            all.push(Judged { accepts, value, is_refuted: false });
        }
        for (test, witness) in &self.witnesses {
            if all[*test].accepts && !all[*test].is_refuted {
                all[*test].is_refuted = match witness {
                    Witness::Listed(other) => {
                        !all[*other].accepts && self.misses_as_proved(system, *test, *other)?
                    }
                    Witness::Unlisted(simulation) => {
                        !system.accepts(simulation.test(), simulation.priority())?
                    }
                };
            }
        }
        Ok(all)
    }

    /// A test may choose other ranks than those with which the simulation has missed.
    fn misses_as_proved(
        &self,
        system: &System,
        test: usize,
        simulation: usize,
    ) -> Result<bool, Error> {
        match (&self.methods[test], &self.methods[simulation]) {
            (Some(method), Some(simulation)) => {
                Ok(!simulation.accepts_as_proved_by(method, system)?)
            }
            _ => Ok(true),
        }
    }
}
