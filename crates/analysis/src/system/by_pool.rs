//! Runs a test for plain sets on a real machine, where the machine comes down to plain sets.

use dagrta_model::{Pool, Task, TaskSet, Ticks};

use crate::{About, Cause, Error, Feature, MachineModel, Priority, System, Verdict};

type PlainTest<'a> = dyn Fn(&System) -> Result<Verdict, Error> + 'a;

impl System<'_> {
    pub(crate) fn test_pool_by_pool(
        &self,
        about: About,
        priority: Priority,
        test: &PlainTest,
    ) -> Result<Verdict, Error> {
        if let Some((task, feature)) = self.first_uncovered(about) {
            return Ok(Verdict {
                uncovered: Some(feature),
                ..Verdict::failed(task, Cause::OutsideModel)
            });
        }
        let tasks = self.set.tasks();
        let mut whole = Verdict::new(true);
        if let Some(late) =
            tasks.iter().position(|task| task.jitter() >= task.deadline().min(task.period()))
        {
            whole = Verdict::failed(
                Some(late),
                Cause::Condition("its jitter leaves nothing of its deadline or period"),
            );
        } else {
            let homes: Vec<_> = tasks.iter().map(only_pool).collect();
            let mut first_processor = 0;
            for (position, pool) in self.pools().iter().enumerate() {
                let members: Vec<_> =
                    (0..tasks.len()).filter(|&task| homes[task] == Some(position)).collect();
                if !members.is_empty() {
                    let part = self.test_alone(&members, pool, test)?;
                    whole.add(part, &members, first_processor, tasks);
                }
                first_processor += pool.processors().get();
            }
        }
        // Pools do not meet, so their orders can stand one after another, or interleaved.
        if about.scheduler.uses_priorities() && priority != Priority::Search
            || whole.order.len() < tasks.len()
        {
            let asked = self.order(priority).or_else(|| self.order(Priority::Slack));
            whole.order = asked.filter(|_| about.scheduler.uses_priorities()).unwrap_or_default();
        }
        Ok(whole)
    }

    fn test_alone(
        &self,
        members: &[usize],
        pool: &Pool,
        test: &PlainTest,
    ) -> Result<Verdict, Error> {
        let set_of =
            |tasks: &TaskSet, made: fn(&Task) -> Result<Task, Error>| -> Result<TaskSet, Error> {
                let tasks = members.iter().map(|&task| made(&tasks.tasks()[task]));
                Ok(TaskSet::new(tasks.collect::<Result<_, _>>()?)?)
            };
        let (set, uncut) = (set_of(self.set, without_jitter)?, set_of(self.uncut, in_first_pool)?);
        let profiles = members.iter().zip(set.tasks());
        let profiles =
            profiles.map(|(&position, task)| self.profiles[position].like(task, pool.processors()));
        test(&System { set: &set, uncut: &uncut, profiles: profiles.collect() })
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
    let moved = in_first_pool(task)?;
    if task.jitter() == Ticks::ZERO {
        return Ok(moved);
    }
    let [period, deadline] = [task.period(), task.deadline().min(task.period())]
        .map(|time| time.checked_sub(task.jitter()).unwrap_or_default());
    let mut plain = Task::new(task.name(), moved.dag().clone(), period, deadline)?;
    if let Some(ranks) = task.ranks() {
        plain = plain.with_ranks(|node| ranks[node.index()]);
    }
    Ok(task.priority().into_iter().fold(plain, Task::with_priority))
}

impl Verdict {
    /// Takes in the verdict on some of `tasks`, whose processors begin at `first_processor`.
    pub(crate) fn add(
        &mut self,
        part: Self,
        members: &[usize],
        first_processor: u32,
        tasks: &[Task],
    ) {
        fn place<T: Clone + Default>(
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
        let bounds = part
            .bounds
            .iter()
            .zip(members)
            .map(|(&bound, &task)| bound?.checked_add(tasks[task].jitter()));
        let processors = part
            .processors
            .iter()
            .map(|own| first_processor + own.start..first_processor + own.end);
        place(&mut self.bounds, tasks.len(), members, bounds);
        place(&mut self.processors, tasks.len(), members, processors);
        place(&mut self.node_orders, tasks.len(), members, part.node_orders.into_iter());
        self.order.extend(part.order.iter().map(|&task| members[task]));
        let is_cut_for_jitter =
            |task: &Task| task.jitter() > Ticks::ZERO && task.deadline() > task.period();
        self.has_cut_deadlines |=
            part.has_cut_deadlines || members.iter().any(|&task| is_cut_for_jitter(&tasks[task]));
        if self.is_schedulable && !part.is_schedulable {
            self.is_schedulable = false;
            self.failing_task = part.failing_task.map(|task| members[task]);
            self.cause = part.cause;
            if let Some(Cause::Interference(charged)) = &mut self.cause {
                charged.iter_mut().for_each(|(task, _)| *task = members[*task]);
            }
        }
    }
}
