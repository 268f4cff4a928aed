//! The ticks by which a core fails its test. They are 0 where it passes.
//!
//! Each function may stop as soon as the lack is known to be above `allowed`.

use super::super::load::Load;

/// Under EDF, no interval of more longest periods is looked at.
const MOST_PERIODS: f64 = 100.0;

/// A load, with its task and its thread there.
pub(in super::super) type Resident<'a> = (Load<'a>, (usize, usize));

/// Audsley's method. It leaves the threads in their order, the highest first.
pub(in super::super) fn under_fixed_priority(threads: &mut [Resident], allowed: i64) -> i64 {
    // A thread with little time mostly needs a high priority, so this order is mostly right.
    threads.sort_unstable_by_key(|(load, id)| (load.windows[0].due - load.windows[0].release, *id));
    let (mut total, mut blocking) = (0, 0);
    for level in (0..threads.len()).rev() {
        let (mut least, mut lowest) = (allowed - total + 1, level);
        for candidate in (0..=level).rev() {
            let lack = as_lowest(&threads[..=level], candidate, blocking, least - 1);
            if lack < least {
                (least, lowest) = (lack, candidate);
            }
            if least == 0 {
                break;
            }
        }
        total += least;
        if total > allowed {
            break;
        }
        threads[lowest..=level].rotate_left(1);
        blocking = blocking.max(threads[level].0.longest_section());
    }
    total
}

fn as_lowest(threads: &[Resident], own: usize, blocking: i64, allowed: i64) -> i64 {
    let windows = threads[own].0.windows;
    let mut most = 0;
    for (s, first) in windows.iter().enumerate() {
        if s > 0 && windows[s - 1].release == first.release {
            continue;
        }
        let mut work = blocking;
        for (v, last) in windows.iter().enumerate().skip(s) {
            work += last.work;
            if windows.get(v + 1).is_none_or(|next| next.due > last.due) {
                let length = last.due - first.release;
                most = within(threads, own, work, length, most, allowed);
                if most > allowed {
                    return most;
                }
            }
        }
    }
    most
}

/// The least `work + Σ rbf(t) − t` up to `length`, or `enough` if that is more.
fn within(
    threads: &[Resident],
    own: usize,
    work: i64,
    length: i64,
    enough: i64,
    allowed: i64,
) -> i64 {
    let request = |t: i64| {
        let (mut sum, mut until) = (work, length);
        for (position, (load, _)) in threads.iter().enumerate() {
            if position != own {
                let (more, last) = load.rbf(t);
                (sum, until) = (sum.saturating_add(more), until.min(last));
            }
        }
        (sum, until)
    };
    let mut least = (request(length).0 - length).min(allowed + 1);
    let mut t = (work - least + 1).max(1);
    // With a load near 1 the steps are small, and the lack at the end will do.
    for _ in 0..1_000 {
        if least <= enough || t >= length {
            break;
        }
        let (sum, until) = request(t);
        least = least.min(sum - until);
        t = (until + 1).max(sum - least + 1);
    }
    least.max(enough)
}

pub(in super::super) fn under_edf(threads: &[Resident], has_sections: bool, allowed: i64) -> i64 {
    // The demand lies below the line `rate · t + excess`.
    let (mut rate, mut excess, mut longest) = (0.0, 0.0, 0);
    for (load, _) in threads {
        let own = load.work as f64 / load.period as f64;
        let above = load.corners.iter().map(|&(length, work)| work as f64 - own * length as f64);
        excess += above.fold(0.0, f64::max);
        rate += own;
        longest = longest.max(load.period);
    }
    let windows = || threads.iter().take_while(|_| has_sections).flat_map(|(load, _)| load.windows);
    let blocking = |t: i64| {
        let blockers = windows().filter(|own| own.due - own.release > t);
        blockers.map(|own| own.section).max().unwrap_or(0)
    };
    let (most_blocking, longest) = (blocking(0), longest as f64);
    let excess = excess + most_blocking as f64;
    let (mut lack, horizon) = match excess / (1.0 - rate) {
        _ if rate > 1.0 + 1e-12 => (1 + ((rate - 1.0) * longest).min(1e15) as i64, 2.0 * longest),
        _ if excess < 0.5 => return 0,
        horizon if (0.0..MOST_PERIODS * longest).contains(&horizon) => (0, horizon),
        _ => (0, MOST_PERIODS * longest),
    };
    let mut t = horizon as i64;
    for _ in 0..10_000 {
        if lack > allowed || t <= 0 {
            return lack;
        }
        let (mut demand, mut since) = (0_i64, 0);
        for (load, _) in threads {
            let (more, first) = load.dbf(t);
            (demand, since) = (demand.saturating_add(more), since.max(first));
        }
        if demand == 0 {
            return lack;
        }
        lack = lack.max(demand - since + blocking(since));
        t = (since - 1).min(demand - lack + most_blocking - 1);
    }
    lack.max(1)
}
