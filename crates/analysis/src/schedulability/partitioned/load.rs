//! What one thread asks of its core.
//!
//! An interval of length `t` opens at the release of a step `s`, and later jobs follow as early as they may:
//!
//! ```text
//! dbf(t) = max_s Σ_v C_v · max(0, ⌊(r_s + t − d_v)/T⌋ + 1 − [r_v < r_s])
//! rbf(t) = max_s Σ_v C_v · max(0, ⌈(r_s + t − r_v)/T⌉ − [r_v < r_s])
//! ```
//!
//! Both rise by the work of a job in each period, so their first corners are stored. Times are plain
//! numbers, as the search spends its time here. Each is within the model's limit, far below 2⁶³.

/// A step, with any spinning as part of its work.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Window {
    pub release: i64,
    pub due: i64,
    pub work: i64,
    /// Its longest stretch that is not preempted.
    pub section: i64,
}

/// From this length on, a curve has this work.
pub(super) type Corner = (i64, i64);

/// A thread whose windows keep to rule 2, with one of its two curves.
#[derive(Clone, Copy, Debug)]
pub(super) struct Load<'a> {
    pub period: i64,
    /// Of one job.
    pub work: i64,
    pub windows: &'a [Window],
    /// Those of [`dbf`](Self::dbf) under EDF, and otherwise those of [`rbf`](Self::rbf).
    pub corners: &'a [Corner],
}

/// Appends the corners of `dbf` below `2T`, or those of `rbf` up to `T`.
pub(super) fn add_corners(windows: &[Window], period: i64, is_edf: bool, all: &mut Vec<Corner>) {
    let first = all.len();
    let mark = |window: &Window| if is_edf { window.due } else { window.release + 1 };
    let last = if is_edf { 2 * period - 1 } else { period };
    for (s, opening) in windows.iter().enumerate() {
        if s > 0 && windows[s - 1].release == opening.release {
            continue;
        }
        let (mut v, mut arrival, mut work) = (s, -opening.release, 0);
        while arrival + mark(&windows[v]) <= last {
            work += windows[v].work;
            all.push((arrival + mark(&windows[v]), work));
            v += 1;
            if v == windows.len() {
                (v, arrival) = (0, arrival + period);
            }
        }
    }
    if windows.len() == 1 {
        return;
    }
    all[first..].sort_unstable_by_key(|&(length, _)| length);
    let mut end = first;
    for position in first..all.len() {
        let corner = all[position];
        match all[first..end].last_mut() {
            Some(before) if before.1 >= corner.1 => {}
            Some(before) if before.0 == corner.0 => *before = corner,
            _ => {
                all[end] = corner;
                end += 1;
            }
        }
    }
    all.truncate(end);
}

impl Load<'_> {
    /// `rbf(t)` for `t ≥ 1`, and the longest interval that has no more.
    #[inline]
    pub(super) fn rbf(&self, t: i64) -> (i64, i64) {
        let jobs = if t <= self.period { 0 } else { (t - 1) / self.period };
        let start = jobs * self.period;
        let next = self.corners.partition_point(|&(length, _)| length <= t - start);
        let last = self.corners.get(next).map_or(self.period, |&(length, _)| length - 1);
        (jobs * self.work + self.corners[next - 1].1, start + last)
    }

    /// `dbf(t)`, and the shortest interval that has as much.
    #[inline]
    pub(super) fn dbf(&self, t: i64) -> (i64, i64) {
        let jobs = if t < 2 * self.period { 0 } else { t / self.period - 1 };
        let start = jobs * self.period;
        let next = self.corners.partition_point(|&(length, _)| length <= t - start);
        let (length, work) = if next == 0 { (0, 0) } else { self.corners[next - 1] };
        // A corner below `T` does not come again.
        (jobs * self.work + work, start + if jobs > 0 { length.max(self.period) } else { length })
    }

    pub(super) fn longest_section(&self) -> i64 {
        self.windows.iter().map(|window| window.section).max().unwrap_or(0)
    }
}
