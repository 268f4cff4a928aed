//! Random changes to a plan. Their sizes are shares of the tasks' own times, so the tick does not matter.

use dagrta_model::{Dag, NodeId};
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use super::layout::Layout;
use super::plan::{Cast, Job, ORDERS, ORIGIN, Plan, Role};

#[derive(Clone, Copy)]
enum Move {
    Shift,
    /// To any instant of the window.
    Jump,
    /// To where the processors become all busy, or cease to be.
    JumpToEdge,
    SwapReleases,
    ShiftAllLater,
    OtherTimes,
    OtherOrder,
}

/// Each with its weight. The victim's release is fixed, so only the first two apply to it.
const MOVES: [(Move, u32); 7] = [
    (Move::OtherTimes, 22),
    (Move::OtherOrder, 5),
    (Move::Shift, 25),
    (Move::Jump, 5),
    (Move::JumpToEdge, 30),
    (Move::SwapReleases, 5),
    (Move::ShiftAllLater, 2),
];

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

    let moves = if rank == plan.victim { &MOVES[..2] } else { &MOVES };
    let kind = moves
        .choose_weighted(random, |&(_, weight)| weight)
        .map_or(Move::OtherTimes, |&(kind, _)| kind);
    let meets_victim = (ORIGIN - 2 * span.min(ORIGIN / 2)..ORIGIN + response).contains(&release);
    let new_release = match kind {
        Move::Shift => shifted(release, span, random),
        Move::Jump => instant.saturating_sub(random.random_range(0..=span)),
        Move::JumpToEdge => {
            let edge =
                layout.edges_of_full_stretches(plan.end).choose(random).copied().unwrap_or(ORIGIN);
            if random.random() {
                edge
            } else {
                edge - random.random_range(0..=span).min(ORIGIN / 2)
            }
        }
        Move::SwapReleases => {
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
        Move::ShiftAllLater => return shift_all_from(instant, plan, cast, random),
        Move::OtherTimes | Move::OtherOrder if !meets_victim => return Vec::new(),
        Move::OtherTimes => {
            let job = &mut plan.jobs[rank][chosen];
            let times = other_times(role, &job.times, random);
            if *job.times == times {
                return Vec::new();
            }
            job.times = times.into();
            release
        }
        Move::OtherOrder => {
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
/// A node is drawn by one of its edges, as the more nodes wait for it, the more that helps.
fn other_times(role: &Role, times: &[u64], random: &mut ChaCha8Rng) -> Vec<u64> {
    let longest = &role.longest_times;
    let mut times = times.to_vec();
    let Some(&(from, to)) = role.edges.choose(random) else { return times };
    match random.random_range(0..14) {
        0 => times.copy_from_slice(longest),
        1 => skip_ancestors(role.task.dag(), to, &mut times),
        2..6 => times[from.index()] = 0,
        6..10 => times[from.index()] = random.random_range(0..=longest[from.index()]),
        _ => {
            let shortened: Vec<_> =
                (0..times.len()).filter(|&node| times[node] < longest[node]).collect();
            if let Some(&node) = shortened.choose(random) {
                times[node] = longest[node];
            }
        }
    }
    times
}

fn skip_ancestors(dag: &Dag, node: NodeId, times: &mut [u64]) {
    let mut leads_there = vec![false; times.len()];
    leads_there[node.index()] = true;
    for &other in dag.topological_order().iter().rev() {
        if dag.successors(other).iter().any(|next| leads_there[next.index()]) {
            leads_there[other.index()] = true;
            times[other.index()] = 0;
        }
    }
}
