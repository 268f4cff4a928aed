//! The job that a chart is about, and the title that says so.

use std::collections::BTreeMap;

use dagrta_model::Ticks;
use dagrta_plumbing::shortened;

use super::Gantt;
use crate::Schedule;
use crate::sheet::after_time;

/// Of the critical task's jobs and nodes, the one that takes the largest share of its deadline.
#[derive(Clone, Copy)]
pub(super) struct Tightest {
    pub job: usize,
    node: Option<usize>,
    response: u64,
    deadline: Ticks,
}

impl Tightest {
    /// A job that has not ended counts until `end`.
    pub(super) fn of(schedule: &Schedule, end: Ticks) -> Option<Self> {
        let task = schedule.tasks[schedule.critical_task].0;
        let is_critical = |job: &usize| schedule.jobs[*job].task == schedule.critical_task;
        let until = |job: usize, node, end: Ticks, deadline| {
            let response = end.get().saturating_sub(schedule.jobs[job].release.get());
            Self { job, node, response, deadline }
        };
        let jobs = (0..schedule.jobs.len()).filter(is_critical);
        let jobs = jobs.map(|job| {
            until(job, None, schedule.jobs[job].finish.unwrap_or(end), task.job_deadline())
        });

        let deadlines: Vec<_> = task.dag().nodes().map(|node| task.node_deadline(node)).collect();
        let mut ends = BTreeMap::new();
        for slice in schedule
            .slices
            .iter()
            .filter(|slice| is_critical(&slice.job) && deadlines[slice.node.index()].is_some())
        {
            let end = ends.entry((slice.job, slice.node.index())).or_insert(slice.end);
            *end = slice.end.max(*end);
        }
        let nodes = ends
            .into_iter()
            .filter_map(|((job, node), end)| Some(until(job, Some(node), end, deadlines[node]?)));

        let share =
            |of: &Self, other: &Self| u128::from(of.response) * u128::from(other.deadline.get());
        jobs.chain(nodes).reduce(|most, next| {
            if share(&next, &most) > share(&most, &next) { next } else { most }
        })
    }
}

impl Gantt<'_> {
    pub(super) fn title(&self) -> String {
        let time = |time| (self.schedule.show)(time) + &after_time(self.unit);
        let against = |taken: Ticks, deadline: Ticks| {
            format!(
                " and {} its deadline of {}",
                if taken > deadline { "misses" } else { "meets" },
                time(deadline)
            )
        };
        if let Some(chain) = &self.chain {
            let latency = Ticks::new(chain.time.end.get() - chain.time.start.get());
            let verdict =
                chain.deadline.map(|deadline| against(latency, deadline)).unwrap_or_default();
            return format!(
                "The chain {} takes {}{verdict}",
                shortened(&chain.name, 60),
                time(latency)
            );
        }
        let (task, ids) = self.schedule.tasks[self.worst.task];
        let Tightest { node, response, deadline, .. } = self.tightest;
        let name = shortened(task.name(), 60)
            + &node.map(|node| format!(".{}", shortened(&ids[node], 40))).unwrap_or_default();
        if self.worst.finish.is_none() && node.is_none() {
            return format!(
                "{name} can be kept waiting forever, and misses its deadline of {}",
                time(deadline)
            );
        }
        let when = if self.is_chosen {
            format!(", released at {},", time(self.worst.release))
        } else {
            String::new()
        };
        let response = Ticks::new(response);
        format!("{name}{when} takes {}{}", time(response), against(response, deadline))
    }
}
