//! Plans by list scheduling: the one with which the search starts, and a move that plans a task anew.

use rand::RngExt;

use super::Random;
use super::layout::{NONE, Place, Plan};
use super::problem::{BARRED, Problem};

/// The densest task goes first, each to as few of the least loaded cores as its deadline needs.
pub(super) fn first_plans(problem: &Problem, random: &mut Random) -> Vec<Plan> {
    let mut plans: Vec<_> = (0..problem.tasks.len()).map(|task| as_given(problem, task)).collect();
    let mut loads = vec![0.0; problem.pool_of.len()];
    let mut tasks: Vec<_> = (0..plans.len()).collect();
    let key =
        |task: usize| (!problem.tasks[task].threads().is_empty(), problem.graphs[task].density());
    tasks.sort_by(|&a, &b| key(b).partial_cmp(&key(a)).unwrap_or(std::cmp::Ordering::Equal));
    for task in tasks {
        let (graph, plan) = (&problem.graphs[task], &mut plans[task]);
        if problem.tasks[task].threads().is_empty() {
            let mut cores: Vec<_> = (0..loads.len()).collect();
            cores.sort_by(|&a, &b| f64::total_cmp(&loads[a], &loads[b]));
            let most = cores.len().min(graph.workers.len());
            let mut count = (graph.density().ceil() as usize).clamp(1, most);
            while !schedule(problem, task, plan, &cores[..count], &cores, 0.0, random)
                && count < most
            {
                count = (count + 1 + count / 8).min(most);
            }
        }
        let time = graph.least_work() / graph.density();
        for &node in &graph.workers {
            let core = plan.places[node].core;
            loads[core] += problem.wcet(task, node, core) as f64 / time;
        }
    }
    plans
}

/// With the cores and the order of any threads that the task has.
fn as_given(problem: &Problem, task: usize) -> Plan {
    let graph = &problem.graphs[task];
    let place = |&limit: &i64| Place { core: NONE, slowness: 1.0, limit };
    let mut plan = Plan { order: Vec::new(), places: graph.limits.iter().map(place).collect() };
    for thread in problem.tasks[task].threads() {
        let nodes = thread.steps.iter().map(|step| step.node.index());
        for node in nodes.filter(|&node| graph.least_wcets[node] > 0) {
            plan.order.push(node);
            plan.places[node].core = thread.core as usize;
        }
    }
    let rest = problem.tasks[task].dag().topological_order().iter().map(|node| node.index());
    plan.order.extend(rest.filter(|&node| plan.places[node].core == NONE));
    plan
}

/// Takes the nodes by their latest starts, and gives each the core of `chosen` on which it ends first. A node
/// that may use none of those gets the first of `spare` that it may. Returns whether all end in time.
pub(super) fn schedule(
    problem: &Problem,
    task: usize,
    plan: &mut Plan,
    chosen: &[usize],
    spare: &[usize],
    noise: f64,
    random: &mut Random,
) -> bool {
    let graph = &problem.graphs[task];
    let mut latest = vec![0.0; plan.order.len()];
    for &node in plan.order.iter().rev() {
        let onward = graph.outputs[node].iter().map(|&(to, delay)| latest[to] - delay as f64);
        let length =
            graph.least_wcets[node] as f64 * (1.0 + noise * random.random_range(-1.0..1.0));
        latest[node] = onward.fold(plan.places[node].limit as f64, f64::min) - length;
    }
    // The sort is stable, so a node with no work stays behind its predecessors.
    plan.order.sort_by(|&a, &b| latest[a].total_cmp(&latest[b]));

    // Each core with the time from which it is free, and its work.
    let mut cores: Vec<_> = chosen.iter().map(|&core| (core, 0, 0)).collect();
    let (mut ends, mut fits) = (vec![0; plan.order.len()], true);
    for &node in &plan.order {
        let inputs = graph.inputs[node].iter().map(|&(from, delay)| ends[from] + delay);
        let ready = inputs.fold(graph.jitter, i64::max);
        ends[node] = ready;
        if graph.least_wcets[node] == 0 {
            continue;
        }
        let wcet = |core: usize| problem.wcet(task, node, core);
        if cores.iter().all(|&(core, ..)| wcet(core) == BARRED) {
            let all = spare.iter().copied().chain(0..problem.pool_of.len());
            cores.extend(all.filter(|&core| wcet(core) != BARRED).take(1).map(|core| (core, 0, 0)));
        }
        let allowed = cores.iter_mut().filter(|(core, ..)| wcet(*core) != BARRED);
        // Of equal ends, that which leaves the shortest gap is likely to follow a predecessor.
        let best = allowed.min_by_key(|&&mut (core, free, work)| {
            (work + wcet(core) > graph.period, ready.max(free) + wcet(core), -free)
        });
        if let Some((core, free, work)) = best {
            *free = ready.max(*free) + wcet(*core);
            *work += wcet(*core);
            ends[node] = *free;
            fits &= *free <= plan.places[node].limit && *work <= graph.period;
            plan.places[node] = Place { core: *core, slowness: 1.0, ..plan.places[node] };
        }
    }
    fits
}
