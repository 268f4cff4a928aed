//! The windows of threads in a chart.

use plotters::prelude::DrawingBackend;

use super::{Gantt, ROW};
use crate::Error;
use crate::sheet::Sheet;

/// From one thread's line to the next.
const LINE: i32 = 16;
/// Further threads of a core share these.
const MOST_LINES: usize = 6;

impl Gantt<'_> {
    /// Each as the rank of its task and its position there, the highest first.
    fn threads_on(&self, core: usize) -> Vec<(usize, usize)> {
        let mut threads = Vec::new();
        for (rank, (task, _)) in self.schedule.tasks.iter().enumerate() {
            let own =
                task.threads().iter().enumerate().filter(|(_, own)| own.core as usize == core);
            threads.extend(own.map(|(position, own)| (own.priority, rank, position)));
        }
        threads.sort_unstable();
        threads.into_iter().map(|(_, rank, position)| (rank, position)).collect()
    }

    /// Of a processor's row.
    pub(super) fn row_height(&self) -> i32 {
        ROW + self.window_lines as i32 * LINE
    }

    /// The same with the windows of the tasks' threads, under the boxes of each core.
    #[must_use]
    pub fn with_windows(self) -> Self {
        let most = (0..self.schedule.processors).map(|core| self.threads_on(core).len()).max();
        Self { window_lines: most.unwrap_or(0).min(MOST_LINES), ..self }
    }

    pub(super) fn draw_windows<B: DrawingBackend>(
        &self,
        sheet: &Sheet<B>,
        x: &dyn Fn(u64) -> i32,
    ) -> Result<(), Error> {
        for (row, shown) in self.rows.iter().enumerate().filter(|_| self.window_lines > 0) {
            let top = self.row_y(row) - self.row_height() / 2 + ROW;
            for (line, (rank, position)) in self.threads_on(shown.processor).into_iter().enumerate()
            {
                let y = top + (line % MOST_LINES) as i32 * LINE + LINE / 4;
                let steps = &self.task(rank).threads()[position].steps;
                let mut drawn = (0, 0);
                for job in self.jobs().filter(|job| job.task == rank) {
                    for step in steps {
                        let ends =
                            [step.release, step.due].map(|time| job.release.get() + time.get());
                        let [from, to] = ends.map(x);
                        if std::mem::replace(&mut drawn, (from, to)) == (from, to) || from == to {
                            continue;
                        }
                        sheet.block((from, y - 1), (to, y + 2), self.colour(rank))?;
                        // The ticks of a release point up, and those of a due time down.
                        for (time, (left, up)) in ends.into_iter().zip([(from, 8), (to - 3, 0)]) {
                            if self.window.contains(&time) {
                                sheet.block(
                                    (left, y - up),
                                    (left + 3, y - up + 9),
                                    self.colour(rank),
                                )?;
                            }
                        }
                    }
                }
            }
        }
        Ok(())
    }
}
