//! The answer of `deploy`, for a set that is proved.

use dagrta_check::{Deployment, Measured, MeasuredNode, Mutex, NodeName, Queue, Thread};
use dagrta_plumbing::{counted, first_few, ranges};

use super::analysis::verdict;
use super::prose::{name, wrapped};
use super::table::{Column, tables};
use super::threads::{of_steps, of_threads};
use super::{details, facts};

pub(crate) fn deployment(deployment: &Deployment) -> String {
    let Deployment { answer, levels, requirements, .. } = deployment;
    let mut parts = vec![verdict(answer, false) + &facts::overview(answer)];
    parts.extend(details::chains(&answer.results[answer.deciding_result], "latency"));
    let table = if deployment.is_mapping() { pinned } else { threads };
    parts.extend((!deployment.threads.is_empty()).then(|| table(&deployment.threads)));
    parts.extend(deployment.queues.iter().map(queue));
    parts.extend(
        (!deployment.locks.is_empty()).then(|| deployment.locks.iter().map(mutex).collect()),
    );
    parts.push(wrapped(&format!(
        "That takes {}, and larger is higher. All may be raised by the same amount.",
        counted(*levels, "level")
    )));
    let requirements: String =
        requirements.iter().map(|text| wrapped(&format!("  - {text}"))).collect();
    parts.push(format!("The proof also assumes this of the system:\n{requirements}"));
    parts.extend((!deployment.measured.is_empty()).then(|| measurements(deployment)));
    parts.join("\n")
}

/// Those of a mapping.
fn pinned(threads: &[Thread]) -> String {
    let steps: Vec<_> = threads.iter().map(|thread| &thread.steps[..]).collect();
    let column = |heading, cell: fn(&Thread) -> String| {
        of_threads(heading, threads.iter().map(cell), &steps)
    };
    let mut columns = vec![
        column("CPU", |thread| thread.device.as_deref().map_or(ranges(&thread.cpus), name)),
        column("policy", |thread| thread.policy.into()).set_left(),
        column("priority", |thread| thread.priority.to_string()),
    ];
    if threads.iter().any(|thread| thread.running_priority.is_some()) {
        columns.push(column("running priority", |thread| {
            thread.running_priority.map_or("-".into(), |top| top.to_string())
        }));
    }
    columns.extend(of_steps(&steps));
    tables(&column("thread of task", |thread| name(&thread.task)), &columns)
}

fn threads(threads: &[Thread]) -> String {
    let column =
        |heading, cell: fn(&Thread) -> String| Column::new(heading, threads.iter().map(cell));
    let mut columns = vec![
        column("node", |thread| name(&thread.node)).set_left(),
        column("policy", |thread| thread.policy.into()).set_left(),
        column("priority", |thread| thread.priority.to_string()),
        column("CPUs", |thread| ranges(&thread.cpus)),
    ];
    if threads.iter().any(|thread| thread.running_priority.is_some()) {
        columns.push(column("running priority", |thread| {
            thread.running_priority.map_or("-".into(), |top| top.to_string())
        }));
    }
    tables(&column("task", |thread| name(&thread.task)), &columns)
}

fn queue(queue: &Queue) -> String {
    let pool = name(&queue.pool);
    let cpus: Vec<_> = queue.workers.iter().map(|worker| worker.cpu).collect();
    let who = match queue.workers.first() {
        Some(worker) => format!(
            "The pool `{pool}` has one worker on each of the CPUs {}, with {} priority {}. Each",
            ranges(&cpus),
            worker.policy,
            worker.priority
        ),
        None => format!("The pool `{pool}` is a device, and has no CPUs. It"),
    };
    let how =
        if queue.preemptive { "preempts a node of a later place" } else { "runs each to its end" };
    let rows: Vec<_> = (1..)
        .zip(&queue.places)
        .flat_map(|(place, nodes)| nodes.iter().map(move |node| (place, node)))
        .collect();
    let column = |heading, cell: fn(&(u32, &NodeName)) -> String| {
        Column::new(heading, rows.iter().map(cell))
    };
    wrapped(&format!("{who} takes ready nodes by place, from 1 on, and {how}:"))
        + &tables(
            &column("task", |(_, node)| name(&node.task)),
            &[
                column("node", |(_, node)| name(&node.node)).set_left(),
                column("place", |(place, _)| place.to_string()),
            ],
        )
}

fn mutex(mutex: &Mutex) -> String {
    let users = mutex.nodes.iter().map(|node| format!("{}.{}", name(&node.task), name(&node.node)));
    wrapped(&format!(
        "The lock `{}` has the protocol {}, for {}.",
        name(&mutex.name),
        mutex.protocol,
        first_few(users, 20, ", ")
    ))
}

fn measurements(Deployment { measured, remarks, .. }: &Deployment) -> String {
    let column =
        |heading, of_task: fn(&Measured) -> String, of_node: fn(&MeasuredNode) -> String| {
            Column::new(
                heading,
                measured.iter().flat_map(|task| {
                    [of_task(task)].into_iter().chain(task.nodes.iter().map(of_node))
                }),
            )
        };
    let table = tables(
        &column(
            "task and its nodes",
            |task| name(&task.name),
            |node| format!("  {}", name(&node.node)),
        ),
        &[
            column("jobs", |task| task.jobs.to_string(), |_| String::new()),
            column(
                "longest measured",
                |task| task.response_time.to_string(),
                |node| node.response_time.to_string(),
            ),
            column("bound", |task| task.bound.to_string(), |node| node.bound.to_string()),
            column(
                "deadline",
                |task| task.deadline.to_string(),
                |node| node.deadline.iter().map(ToString::to_string).collect(),
            ),
        ],
    );
    let late: Vec<_> = measured
        .iter()
        .filter(|task| task.missed)
        .map(|task| format!("`{}`", name(&task.name)))
        .collect();
    let outcome = match late.is_empty() {
        true => "In rt-app's run, no deadline was missed.".into(),
        false => {
            format!("In rt-app's run, a deadline was missed by {}.", first_few(late, 12, ", "))
        }
    };
    wrapped(&outcome) + &table + &remarks.iter().map(|remark| wrapped(remark)).collect::<String>()
}
