//! Random changes to a plan. Their sizes are shares of the tasks' own times, so the tick does not matter.

use dagrta_model::Dag;
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use super::layout::Layout;
use super::plan::{Cast, Job, ORDERS, ORIGIN, Plan, Role};

/// Makes one change, and returns each task that it touched with the jobs that this had. `response` is the victim's now.
pub(super) fn change(
    plan: &mut Plan,
    cast: &Cast,
    layout: &Layout,
    response: u64,
    random: &mut ChaCha8Rng,
) -> Vec<(usize, Vec<Job>)> {
    let rank = random.random_range(0..plan.jobs.len());
    let role = &cast.roles[rank];
    let mut replaced = vec![(rank, plan.jobs[rank].clone())];
    let chosen = random.random_range(0..plan.jobs[rank].len());
    let release = plan.jobs[rank][chosen].release;
    let span = role.task.dag().span().get();
    let instant = ORIGIN + random.random_range(0..=response.min(plan.end - ORIGIN));

    // The victim's release is fixed, so only the last two kinds apply to it.
    let kind = random.random_range(if rank == plan.victim { 70 } else { 0 }..100);
    let new_release = match kind {
        0..25 => shifted(release, span, random),
        25..40 => instant.saturating_sub(random.random_range(0..=span)),
        40..58 => {
            let edge =
                layout.edges_of_full_stretches(plan.end).choose(random).copied().unwrap_or(ORIGIN);
            if random.random() {
                edge
            } else {
                edge - random.random_range(0..=span).min(ORIGIN / 2)
            }
        }
        58..66 => {
            let other = random.random_range(0..plan.jobs.len());
            if other == rank || other == plan.victim {
                return Vec::new();
            }
            replaced.push((other, plan.jobs[other].clone()));
            let theirs = random.random_range(0..plan.jobs[other].len());
            let their_release = std::mem::replace(&mut plan.jobs[other][theirs].release, release);
            cast.settle(plan, other, theirs);
            their_release
        }
        66..70 => return shift_all_from(instant, plan, cast, random),
        70..92 => {
            let job = &mut plan.jobs[rank][chosen];
            job.times = other_times(role, &job.times, random).into();
            release
        }
        _ => {
            plan.jobs[rank][chosen].order = random.random_range(0..ORDERS);
            release
        }
    };

    // Half of the time the task's other jobs close up around this one, which shifts them all.
    let closes_up = new_release != release && random.random();
    let period = role.task.period().get() as i64;
    for (position, job) in plan.jobs[rank]
        .iter_mut()
        .enumerate()
        .filter(|&(position, _)| closes_up || position == chosen)
    {
        job.release = new_release.saturating_add_signed((position as i64 - chosen as i64) * period);
    }
    cast.settle(plan, rank, chosen);
    replaced
}

/// Small steps are as likely as large ones.
fn shifted(time: u64, scale: u64, random: &mut ChaCha8Rng) -> u64 {
    let most = (scale >> random.random_range(0..7)).clamp(1, ORIGIN / 2);
    let distance = random.random_range(1..=most);
    if random.random() { time + distance } else { time.saturating_sub(distance) }
}

fn shift_all_from(
    instant: u64,
    plan: &mut Plan,
    cast: &Cast,
    random: &mut ChaCha8Rng,
) -> Vec<(usize, Vec<Job>)> {
    let moved = shifted(instant, (plan.end - ORIGIN) / 8, random);
    let since = if random.random_ratio(1, 3) { 0 } else { instant };
    let mut replaced = Vec::new();
    for rank in 0..plan.jobs.len() {
        let first = plan.jobs[rank].partition_point(|job| job.release < since);
        if rank != plan.victim && first < plan.jobs[rank].len() {
            replaced.push((rank, plan.jobs[rank].clone()));
            plan.jobs[rank][first..]
                .iter_mut()
                .for_each(|job| job.release = (job.release + moved).saturating_sub(instant));
            cast.settle(plan, rank, first);
        }
    }
    replaced
}

/// Shorter nodes let a job reach its wide part sooner, and so crowd more work into a short time.
fn other_times(role: &Role, times: &[u64], random: &mut ChaCha8Rng) -> Vec<u64> {
    let dag = role.task.dag();
    let mut times = times.to_vec();
    let node = random.random_range(0..times.len());
    match random.random_range(0..6) {
        0 => times.copy_from_slice(&role.longest_times),
        1 => times[node] = role.longest_times[node],
        2 => times[node] = 0,
        3 => times[node] = random.random_range(0..=role.longest_times[node]),
        _ => skip_ancestors(dag, node, &mut times),
    }
    times
}

fn skip_ancestors(dag: &Dag, node: usize, times: &mut [u64]) {
    let mut leads_there = vec![false; times.len()];
    leads_there[node] = true;
    for &other in dag.topological_order().iter().rev() {
        if dag.successors(other).iter().any(|next| leads_there[next.index()]) {
            leads_there[other.index()] = true;
            times[other.index()] = 0;
        }
    }
}
