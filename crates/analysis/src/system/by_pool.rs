//! Runs a test for plain sets on a real machine, where the machine comes down to plain sets.

use dagrta_model::{Pool, Processors, Task, TaskSet, Ticks};

use crate::{About, Cause, Error, Feature, MachineModel, Priority, System, Verdict};

type PartTest<'a> = dyn Fn(&System) -> Result<Verdict, Error> + 'a;

impl System<'_> {
    /// `test` is given systems that are one step nearer to a plain one.
    pub(crate) fn test_as_plain_sets(
        &self,
        about: About,
        priority: Priority,
        test: &PartTest,
    ) -> Result<Verdict, Error> {
        match self.refusal(about) {
            Some(refusal) => Ok(refusal),
            None if self.set.pools().len() > 1 => self.pool_by_pool(about, priority, test),
            None => self.without_jitter(priority, test),
        }
    }

    /// The verdict on a set that does not come down to plain sets for this test.
    pub(crate) fn refusal(&self, about: About) -> Option<Verdict> {
        self.first_uncovered(about).map(|(task, feature)| Verdict::uncovered(task, feature))
    }

    /// Every task must keep to one pool.
    pub(crate) fn pool_by_pool(
        &self,
        about: About,
        priority: Priority,
        test: &PartTest,
    ) -> Result<Verdict, Error> {
        let homes: Vec<_> = self.set.tasks().iter().map(only_pool).collect();
        let members = |pool| (0..homes.len()).filter(|&task| homes[task] == Some(pool)).collect();
        let pools = self.pools();
        let parts: Vec<_> = pools
            .iter()
            .enumerate()
            .map(|(position, pool)| (members(position), pool.processors()))
            .collect();
        let mut whole = self.part_by_part(&parts, test)?;
        // Pools do not meet, so their orders can stand one after another, or interleaved.
        let is_whole = priority == Priority::Search && whole.arrangement.order.len() == homes.len();
        if about.scheduler.uses_priorities() && !is_whole {
            whole.arrangement.order = self.order_or_slack(priority);
        }
        Ok(whole)
    }

    /// Each part is some tasks, by position, on processors of their own.
    pub(crate) fn part_by_part(
        &self,
        parts: &[(Vec<usize>, Processors)],
        test: &PartTest,
    ) -> Result<Verdict, Error> {
        let mut whole = Verdict::new(true);
        let mut first_processor = 0;
        for (members, processors) in parts {
            if !members.is_empty() {
                whole.add(
                    self.with_part(members, *processors, test)?,
                    members,
                    first_processor,
                    self.profiles.len(),
                );
            }
            first_processor += processors.get();
        }
        Ok(whole)
    }

    /// Some tasks, alone on one pool. They have a budget of their own, which counts towards this one's.
    pub(crate) fn with_part<T>(
        &self,
        members: &[usize],
        processors: Processors,
        work: impl FnOnce(&System) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let tasks = members.iter().map(|&task| in_first_pool(&self.set.tasks()[task]));
        let set = TaskSet::new(tasks.collect::<Result<_, _>>()?)?;
        let profiles = members
            .iter()
            .zip(set.tasks())
            .map(|(&position, task)| self.profiles[position].like(task, processors));
        let part = System { set: &set, uncut: &set, profiles: profiles.collect(), ..*self }
            .with_budget(self.budget().unspent());
        let result = work(&part);
        self.budget().count(part.steps_taken());
        result
    }

    fn without_jitter(&self, priority: Priority, test: &PartTest) -> Result<Verdict, Error> {
        let tasks = self.set.tasks();
        if let Some(late) =
            tasks.iter().position(|task| task.jitter() >= task.deadline().min(task.period()))
        {
            let cause = Cause::Condition("its jitter leaves nothing of its deadline or period");
            return Ok(Verdict::failed(Some(late), cause).in_order(self.order_or_slack(priority)));
        }
        let mut verdict = self.with_jitter_removed(test)?;
        for (bound, task) in verdict.bounds.iter_mut().zip(tasks) {
            *bound = bound.and_then(|bound| bound.checked_add(task.jitter()));
        }
        verdict.has_cut_deadlines |=
            tasks.iter().any(|task| task.jitter() > Ticks::ZERO && task.deadline() > task.period());
        Ok(verdict)
    }

    pub(crate) fn with_jitter_removed<T>(
        &self,
        work: impl FnOnce(&System) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let set =
            TaskSet::new(self.set.tasks().iter().map(without_jitter).collect::<Result<_, _>>()?)?;
        let profiles = self
            .profiles
            .iter()
            .zip(set.tasks())
            .map(|(profile, task)| profile.like(task, self.processors()));
        work(&System { set: &set, profiles: profiles.collect(), ..*self })
    }

    pub(crate) fn order_or_slack(&self, priority: Priority) -> Vec<usize> {
        self.order(priority).or_else(|| self.order(Priority::Slack)).unwrap_or_default()
    }

    fn first_uncovered(&self, about: About) -> Option<(Option<usize>, Feature)> {
        let by_pool = about.machines == MachineModel::PoolByPool;
        let uncovered = |task: &Task| {
            if task.is_pipeline() {
                Some(Feature::Pipeline)
            } else if task.dag().has_delays() {
                Some(Feature::Delay)
            } else if by_pool && only_pool(task).is_none() {
                Some(Feature::TaskAcrossPools)
            } else {
                // Shorter deadlines would change a schedule that goes by deadlines.
                let takes_jitter = by_pool && about.scheduler.uses_priorities();
                (task.jitter() > Ticks::ZERO && !takes_jitter).then_some(Feature::Jitter)
            }
        };
        if !self.set.pools().iter().all(Pool::preempts) {
            return Some((None, Feature::NoPreemption));
        }
        if !by_pool && self.set.pools().len() > 1 {
            return Some((None, Feature::Pools));
        }
        let mut tasks = self.set.tasks().iter().enumerate();
        tasks.find_map(|(position, task)| Some((Some(position), uncovered(task)?)))
    }
}

/// The pool that has all of the task's work.
pub(crate) fn only_pool(task: &Task) -> Option<usize> {
    let dag = task.dag();
    let mut pools =
        dag.nodes().filter(|&node| dag.wcet(node) > Ticks::ZERO).map(|node| dag.pool(node));
    pools.next().filter(|&first| pools.all(|pool| pool == first))
}

fn in_first_pool(task: &Task) -> Result<Task, Error> {
    Ok(task.with_dag(task.dag().clone().with_pools(|_| 0)?))
}

/// Its jobs become ready at least `T − J` apart, and then have `min(D, T) − J` left.
fn without_jitter(task: &Task) -> Result<Task, Error> {
    // Only a scheduler that preempts no node at all gets here with nodes that are marked so.
    let task = &task.with_dag(task.dag().clone().with_non_preemptive(|_| false));
    if task.jitter() == Ticks::ZERO {
        return Ok(task.clone());
    }
    let [period, deadline] = [task.period(), task.deadline().min(task.period())]
        .map(|time| time.checked_sub(task.jitter()).unwrap_or_default());
    let mut plain = Task::new(task.name(), task.dag().clone(), period, deadline)?;
    if let Some(ranks) = task.ranks() {
        plain = plain.with_ranks(|node| ranks[node.index()]);
    }
    Ok(task.priority().into_iter().fold(plain, Task::with_priority))
}

impl Verdict {
    /// Takes in the verdict on some of so many `tasks`, whose processors begin at `first_processor`.
    fn add(&mut self, part: Self, members: &[usize], first_processor: u32, tasks: usize) {
        fn scatter<T: Clone + Default>(
            whole: &mut Vec<T>,
            count: usize,
            members: &[usize],
            items: impl Iterator<Item = T>,
        ) {
            for (&task, item) in members.iter().zip(items) {
                whole.resize(count, T::default());
                whole[task] = item;
            }
        }
        let processors = part
            .arrangement
            .processors
            .iter()
            .map(|own| first_processor + own.start..first_processor + own.end);
        scatter(&mut self.bounds, tasks, members, part.bounds.into_iter());
        scatter(&mut self.arrangement.processors, tasks, members, processors);
        scatter(
            &mut self.arrangement.node_orders,
            tasks,
            members,
            part.arrangement.node_orders.into_iter(),
        );
        scatter(
            &mut self.arrangement.schedules,
            tasks,
            members,
            part.arrangement.schedules.into_iter(),
        );
        self.arrangement.order.extend(part.arrangement.order.iter().map(|&task| members[task]));
        self.arrangement.keeps_ties |= part.arrangement.keeps_ties;
        self.arrangement.allows_tied_ranks |= part.arrangement.allows_tied_ranks;
        self.has_cut_deadlines |= part.has_cut_deadlines;
        if self.is_schedulable && !part.is_schedulable {
            self.is_schedulable = false;
            self.failing_task = part.failing_task.map(|task| members[task]);
            self.cause = part.cause;
            self.uncovered = part.uncovered;
            if let Some(Cause::Interference(charged)) = &mut self.cause {
                charged.iter_mut().for_each(|(task, _)| *task = members[*task]);
            }
        }
    }
}
