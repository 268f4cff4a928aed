//! The one place that chooses tests: from flags, from what the files state, and from what a set has.

use dagrta_analysis::{BranchModel, Occasion, Priority, Standing};
use dagrta_model::{Processors, Scheduler, Task, TaskSet};

use crate::{Catalog, Error, Method};

/// All that the choice of tests depends on.
#[derive(Clone, Debug)]
pub struct Plan {
    catalog: Catalog,
    named: Vec<Method>,
    own: Option<Method>,
    flagged_order: Option<Priority>,
    stated_order: Option<Priority>,
    scheduler: Option<Scheduler>,
    occasions: Vec<Occasion>,
    has_branches: bool,
}

impl Plan {
    /// `analyses` and `priority` are the user's flags.
    pub fn new(
        catalog: &Catalog,
        analyses: &[String],
        priority: Option<Priority>,
    ) -> Result<Self, Error> {
        Ok(Self {
            catalog: catalog.clone(),
            named: catalog.select(analyses, priority)?,
            own: None,
            flagged_order: priority,
            stated_order: None,
            scheduler: None,
            occasions: Vec::new(),
            has_branches: false,
        })
    }

    /// The plan for one set. `scheduler` and `own` are what its files state, and `needs_nodes` asks for a bound on each node.
    pub fn for_set(
        &self,
        set: &TaskSet,
        processors: Option<Processors>,
        scheduler: Option<Scheduler>,
        own: Option<Method>,
        needs_nodes: bool,
    ) -> Self {
        let tasks = set.tasks();
        let has_node_deadlines =
            |task: &Task| task.dag().nodes().any(|node| task.node_deadline(node).is_some());
        let is_real = needs_nodes
            || !set.is_plain()
            || set.first_tie().is_some()
            || tasks.iter().any(has_node_deadlines);
        let are_single = processors.is_none_or(|count| {
            set.pools_on(count).iter().all(|pool| pool.processors().get() == 1)
        });
        let occasions =
            [(is_real, Occasion::RealMachine), (are_single, Occasion::SingleProcessors)];
        let given = tasks.iter().any(|task| task.priority().is_some()).then_some(Priority::Given);
        let scheduler = scheduler.or(own.as_ref().map(|own| own.about().scheduler));
        let ordered = own.as_ref().filter(|own| own.about().scheduler.uses_priorities());
        Self {
            stated_order: given.or(ordered.and_then(Method::named_priority)),
            own: own.filter(|own| Some(own.about().scheduler) == scheduler),
            scheduler,
            occasions: occasions
                .into_iter()
                .filter_map(|(holds, occasion)| holds.then_some(occasion))
                .collect(),
            has_branches: tasks.iter().any(|task| !task.dag().conditionals().is_empty()),
            ..self.clone()
        }
    }

    /// The tests that flags have named.
    pub fn named(&self) -> &[Method] {
        &self.named
    }

    /// The only one under which a test can prove the set, if the files or a flag name one.
    pub fn scheduler(&self) -> Option<Scheduler> {
        self.scheduler
    }

    /// The order that the files state.
    pub fn stated_order(&self) -> Option<Priority> {
        self.stated_order
    }

    /// Whether the test is for the set's scheduler.
    pub fn admits(&self, method: &Method) -> bool {
        self.scheduler.is_none_or(|scheduler| scheduler == method.about().scheduler)
    }

    /// The method, in the order of the flags or else of the files, if it names none.
    pub fn in_order(&self, method: Method) -> Method {
        Method { stated_priority: self.stated_order, ..method.or_in_order(self.flagged_order) }
    }

    /// The named tests, or else the usual ones of the scheduler, and the files' own.
    pub fn all(&self) -> Vec<Method> {
        let mut methods = self.named.clone();
        if methods.is_empty() {
            let scheduler = self.scheduler.unwrap_or_default();
            methods = self.catalog.proofs_under(scheduler);
            if scheduler == Scheduler::default() {
                methods.sort_by_key(|method| !method.about().is_default);
                methods.retain(|method| method.about().is_default || self.has_occasion(method));
            }
            let is_new =
                |own: &Method| methods.iter().all(|other| other.about().name != own.about().name);
            methods.extend(self.own().filter(is_new));
        }
        methods.into_iter().map(|method| self.in_order(method)).collect()
    }

    /// The named tests, or else the files' own alone, if there are any.
    pub fn chosen(&self) -> Option<Vec<Method>> {
        let methods = if self.named.is_empty() { vec![self.own()?] } else { self.named.clone() };
        Some(methods.into_iter().map(|method| self.in_order(method)).collect())
    }

    /// The tests that stand for all of a scheduler, with no order named. The first covers the set's machine, on any number of processors.
    pub fn tightest(&self, scheduler: Scheduler) -> Vec<Method> {
        let mut methods = self.catalog.proofs_under(scheduler);
        let has_leader = methods.iter().any(|method| method.about().is_default);
        let rank = |method: &Method| match method.about() {
            about if about.occasion == Some(Occasion::RealMachine) => {
                self.has_occasion(method).then_some(0)
            }
            about if about.is_tightest => Some(1),
            about if about.occasion.is_some() => self.has_occasion(method).then_some(2),
            about if about.is_default => {
                (self.has_branches && about.branches == BranchModel::Heaviest).then_some(3)
            }
            _ => (!has_leader).then_some(3),
        };
        methods.retain(|method| rank(method).is_some());
        methods.sort_by_key(rank);
        methods
    }

    /// Those that cover pipelines and the like, whether or not the set has any.
    pub fn for_real_machines(&self) -> Option<Method> {
        let covers = |method: &Method| method.about().occasion == Some(Occasion::RealMachine);
        self.catalog.proofs_under(Scheduler::default()).into_iter().find(covers)
    }

    /// The name of a test among the named ones that gives no bounds.
    pub fn named_simulation(&self) -> Option<&str> {
        let mut all = self.named.iter().map(Method::about);
        all.find(|about| about.standing == Standing::Observation).map(|about| about.name)
    }

    fn own(&self) -> Option<Method> {
        self.own.clone().map(|own| Method { named_priority: None, ..own })
    }

    fn has_occasion(&self, method: &Method) -> bool {
        method.about().occasion.is_some_and(|occasion| self.occasions.contains(&occasion))
    }
}
