//! Locks and chains in a chart.

use plotters::prelude::{DrawingBackend, WHITE};

use super::Gantt;
use crate::sheet::{INK, Sheet};
use crate::{Error, LockUse};

impl Gantt<'_> {
    pub(super) fn lock_uses_in_view(&self) -> impl Iterator<Item = &LockUse> {
        self.lock_uses.iter().filter(|used| self.shows(used.time.start, used.time.end.get()))
    }

    pub(super) fn carries_chain(&self, job: usize) -> bool {
        self.chain.iter().flat_map(|chain| &chain.hops).any(|&(carrier, _)| carrier == job)
    }

    pub(super) fn keys_to_marks(&self) -> Vec<String> {
        let keys = [
            (
                self.window_lines > 0,
                "Under a core's boxes, each thread has a line. A bracket there is a window, from its release until it is due.",
            ),
            (
                !self.locks.is_empty(),
                "In a lock's row, a block is the task that holds it, and a dashed line below is one that waits.",
            ),
            (
                self.chain.is_some(),
                "The line follows the event (○) from job to job, to the last write (●). Those jobs' boxes have black edges.",
            ),
        ];
        keys.into_iter().filter(|&(is_needed, _)| is_needed).map(|(_, key)| key.into()).collect()
    }

    pub(super) fn draw_locks<B: DrawingBackend>(
        &self,
        sheet: &Sheet<B>,
        x: &dyn Fn(u64) -> i32,
    ) -> Result<(), Error> {
        for used in self.lock_uses_in_view() {
            let Ok(lock) = self.locks.binary_search(&used.lock) else { continue };
            let y = self.row_y(self.rows.len() + self.lanes.len() + lock);
            let rank = self.schedule.jobs[used.job].task;
            let from = x(used.time.start.get());
            let to = x(used.time.end.get()).max(from + 1);
            if used.is_holding {
                sheet.block((from, y - 22), (to, y + 4), self.colour(rank))?;
            } else {
                // Tasks that wait together get lines of their own.
                let y = y + 11 + 8 * (rank % 3) as i32;
                sheet.dashed(&[(from, y), (to, y)], self.colour(rank), 6, (12, 6))?;
            }
        }
        Ok(())
    }

    pub(super) fn draw_chain<B: DrawingBackend>(
        &self,
        sheet: &Sheet<B>,
        x: &dyn Fn(u64) -> i32,
    ) -> Result<(), Error> {
        let Some(chain) = &self.chain else { return Ok(()) };
        let mut path = Vec::new();
        let mut since = chain.time.start;
        for &(job, written) in &chain.hops {
            let Ok(lane) = self.lanes.binary_search(&self.schedule.jobs[job].task) else {
                continue;
            };
            let y = self.row_y(self.rows.len() + lane);
            path.extend([(x(since.get()), y), (x(written.get()), y)]);
            since = written;
        }
        sheet.line(&path, INK, 5)?;
        for (point, time, fill) in
            [(path.first(), chain.time.start, WHITE), (path.last(), chain.time.end, INK)]
        {
            if let Some(&point) = point.filter(|_| self.window.contains(&time.get())) {
                sheet.disc(point, 13, INK)?;
                sheet.disc(point, 9, fill)?;
            }
        }
        Ok(())
    }
}
