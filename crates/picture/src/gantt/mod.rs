//! The schedule around a task's worst job: a row for each processor, and a lane for each task.

mod labels;
mod marks;
mod windows;
mod worst_job;

use std::collections::BTreeSet;
use std::ops::Range;

use dagrta_model::{Job, Pool, Slice, Task, Ticks};
use plotters::prelude::{BLACK, Color, DrawingBackend, RGBColor, WHITE};
use plotters::style::text_anchor::HPos;

use self::labels::Labels;
use self::worst_job::Tightest;
use crate::render::Drawing;
use crate::schedule::{ChainInstance, LockUse, Schedule};
use crate::sheet::{AXIS_HEIGHT, Axis, INK, SMALL_SIZE, Sheet, TITLE_SIZE, time_label, with_unit};
use crate::stroke::COLOURS;
use crate::{Error, Position, font};
use dagrta_plumbing::shortened;

const TOP: i32 = 150;
const ROW: i32 = 64;
const FOOTNOTE_HEIGHT: i32 = 40;
const FRAME_WIDTH: i32 = 1600;
/// Besides the worst task's. The highest priorities get them.
const MOST_LANES: usize = 40;
/// With more jobs in view, a lane's arrows would touch.
const MOST_JOBS_WITH_ARROWS: usize = 60;
const MOST_IDLE_ROWS: usize = 16;
/// Neighbours differ in lightness too, and vermilion is kept for a miss.
const TASK_COLOURS: [usize; 8] = [2, 0, 3, 4, 1, 7, 8, 6];
const MISS: RGBColor = COLOURS[5];

/// A Gantt chart of the schedule around the critical task's worst job.
pub struct Gantt<'a> {
    schedule: Schedule<'a>,
    worst: Job,
    tightest: Tightest,
    /// Where the schedule stops, for the jobs that it leaves unfinished.
    end: Ticks,
    window: Range<u64>,
    /// Each pool's label and processors.
    bands: Vec<(String, Range<usize>)>,
    lock_uses: Vec<LockUse>,
    chain: Option<ChainInstance>,
    /// Under each processor's boxes, for the windows of its threads.
    window_lines: usize,
    /// Whether the window was chosen, so that the worst job may lie outside it.
    is_chosen: bool,
    /// The locks in view, sorted. Their rows follow the lanes.
    locks: Vec<String>,
    /// Sorted by processor.
    rows: Vec<Row>,
    lanes: Vec<usize>,
    unit: Option<&'a str>,
}

/// A processor that is shown.
struct Row {
    processor: usize,
    name: String,
    /// The position of its pool.
    band: usize,
}

impl<'a> Gantt<'a> {
    /// Fails if the critical task has no job.
    pub fn new(schedule: Schedule<'a>) -> Result<Self, Error> {
        let end = schedule.slices.iter().map(|slice| slice.end).max().unwrap_or_default();
        let tightest =
            Tightest::of(&schedule, end).ok_or_else(|| Error::new("the schedule has no job"))?;
        let worst = schedule.jobs[tightest.job];
        let response = worst.finish.unwrap_or(end).get().saturating_sub(worst.release.get());
        let length = response.max(schedule.tasks[worst.task].0.job_deadline().get());
        let release = worst.release.get();
        let gantt = Self {
            window: release.saturating_sub(length / 2)
                ..release.saturating_add(length + length / 10 + 1),
            bands: vec![("processor".into(), 0..schedule.processors)],
            schedule,
            worst,
            tightest,
            end,
            lock_uses: Vec::new(),
            chain: None,
            is_chosen: false,
            window_lines: 0,
            locks: Vec::new(),
            rows: Vec::new(),
            lanes: Vec::new(),
            unit: None,
        };
        Ok(gantt.laid_out())
    }

    /// The same with a row for each lock, which shows who holds it and who waits.
    #[must_use]
    pub fn with_locks(self, lock_uses: Vec<LockUse>) -> Self {
        Self { lock_uses, ..self }.laid_out()
    }

    /// The same schedule around an instance of a chain, whose jobs are marked.
    #[must_use]
    pub fn along_chain(self, chain: ChainInstance) -> Self {
        let Range { start, end } = chain.time;
        let margin = (end.get() - start.get()) / 12 + 1;
        Self {
            window: start.get().saturating_sub(margin)..end.get().saturating_add(margin),
            chain: Some(chain),
            ..self
        }
        .laid_out()
    }

    /// The same schedule between these times. It fails if nothing runs then.
    pub fn in_window(self, window: Range<Ticks>) -> Result<Self, Error> {
        let gantt = Self { window: window.start.get()..window.end.get(), is_chosen: true, ..self }
            .laid_out();
        if window.is_empty() || gantt.slices().next().is_none() {
            let start =
                gantt.schedule.slices.iter().map(|slice| slice.start).min().unwrap_or_default();
            let [start, end] = [start, gantt.end].map(gantt.schedule.show);
            return Err(Error::new(format!(
                "nothing runs in that window; the schedule lasts from {start} to {end}"
            )));
        }
        Ok(gantt)
    }

    /// Chooses the rows for what the window shows.
    fn laid_out(mut self) -> Self {
        self.rows.clear();
        for (name, processors) in self.bands.clone() {
            self.add_band(&name, processors, MOST_IDLE_ROWS.div_ceil(self.bands.len()));
        }
        let hops = self.chain.iter().flat_map(|chain| &chain.hops);
        let mut needed: BTreeSet<_> = hops.map(|&(job, _)| self.schedule.jobs[job].task).collect();
        needed.insert(self.worst.task);
        let others: BTreeSet<_> =
            self.jobs().map(|job| job.task).filter(|rank| !needed.contains(rank)).collect();
        needed.extend(others.into_iter().take(MOST_LANES));
        self.lanes = needed.into_iter().collect();
        let locks: BTreeSet<_> = self.lock_uses_in_view().map(|used| used.lock.clone()).collect();
        self.locks = locks.into_iter().take(MOST_LANES).collect();
        self
    }

    /// The same, with the unit of its times.
    #[must_use]
    pub fn in_unit(self, unit: Option<&'a str>) -> Self {
        Self { unit, ..self }
    }

    /// The same with a band of rows for each pool. Processors are numbered one pool after another.
    #[must_use]
    pub fn on_pools(mut self, pools: &[Pool]) -> Self {
        self.bands.clear();
        let mut first = 0;
        for pool in pools {
            let end = first + pool.processors().get() as usize;
            self.bands.push((format!("{}: processor", shortened(pool.name(), 20)), first..end));
            first = end;
        }
        self.laid_out()
    }

    /// It shows the processors up to the last that is used, and `least` of them in any case.
    fn add_band(&mut self, name: &str, processors: Range<usize>, least: usize) {
        let used = self
            .slices()
            .map(|slice| slice.processor)
            .filter(|processor| processors.contains(processor))
            .max();
        let count = used.map_or(0, |last| last + 1 - processors.start).max(least);
        let band = self.rows.last().map_or(0, |row| row.band + 1);
        self.rows.extend(processors.take(count).map(|processor| Row {
            processor,
            name: format!("{name} {processor}"),
            band,
        }));
    }

    fn task(&self, rank: usize) -> &'a Task {
        self.schedule.tasks[rank].0
    }

    fn deadline_of(&self, job: &Job) -> u64 {
        job.release.get().saturating_add(self.task(job.task).job_deadline().get())
    }

    fn shows(&self, start: Ticks, end: u64) -> bool {
        start.get() < self.window.end && end > self.window.start
    }

    fn slices(&self) -> impl Iterator<Item = &Slice> {
        self.schedule.slices.iter().filter(|slice| self.shows(slice.start, slice.end.get()))
    }

    fn jobs(&self) -> impl Iterator<Item = &Job> {
        let last_moment =
            |job: &Job| job.finish.unwrap_or(self.end).get().max(self.deadline_of(job));
        self.schedule.jobs.iter().filter(move |job| self.shows(job.release, last_moment(job)))
    }

    fn row_names(&self) -> impl Iterator<Item = String> {
        let processors = self.rows.iter().map(|row| row.name.clone());
        let lane = |(&rank, jobs): (&usize, usize)| match shortened(self.task(rank).name(), 28) {
            name if jobs > MOST_JOBS_WITH_ARROWS => format!("{name} ({jobs} jobs)"),
            name => name,
        };
        processors
            .chain(self.lanes.iter().zip(self.jobs_by_lane()).map(lane))
            .chain(self.locks.iter().map(|lock| format!("lock {}", shortened(lock, 28))))
    }

    fn jobs_by_lane(&self) -> Vec<usize> {
        let mut counts = vec![0; self.lanes.len()];
        self.jobs()
            .flat_map(|job| self.lanes.binary_search(&job.task))
            .for_each(|lane| counts[lane] += 1);
        counts
    }

    fn left(&self) -> i32 {
        self.row_names().map(|name| font::width(&name, SMALL_SIZE)).fold(0, i32::max) + 50
    }

    /// The middle of a row. Half a row parts the processors from the lanes.
    fn row_y(&self, row: usize) -> i32 {
        let [row, processors] = [row, self.rows.len()].map(|count| count as i32);
        match row < processors {
            true => TOP + row * self.row_height() + self.row_height() / 2,
            false => TOP + processors * self.row_height() + (row - processors + 1) * ROW,
        }
    }

    fn draw_slices<B: DrawingBackend>(
        &self,
        sheet: &Sheet<B>,
        x: &dyn Fn(u64) -> i32,
        labels: &Labels,
    ) -> Result<(), Error> {
        let mut drawn_to = vec![0; self.rows.len()];
        for slice in self.slices() {
            let Ok(row) = self.rows.binary_search_by_key(&slice.processor, |row| row.processor)
            else {
                continue;
            };
            let rank = self.schedule.jobs[slice.job].task;
            let y = self.row_y(row) - (self.row_height() - ROW) / 2;
            let from = x(slice.start.get());
            let to = x(slice.end.get());
            // One slice a pixel is all that can be seen.
            if std::mem::replace(&mut drawn_to[row], to) == to {
                continue;
            }
            let fill = self.colour(rank);
            let gap = if to - from > 8 { 2 } else { 0 };
            if self.carries_chain(slice.job) {
                sheet.block((from, y - 31), ((to - gap).max(from + 1), y + 31), INK)?;
            }
            sheet.block((from, y - 24), ((to - gap).max(from + 1), y + 24), fill)?;
            if let Some(id) = labels.for_box(self, slice, to - from) {
                let is_light = u32::from(fill.0) + 2 * u32::from(fill.1) > 350;
                sheet.text(
                    &id,
                    ((from + to) / 2, y + 2),
                    SMALL_SIZE,
                    HPos::Center,
                    if is_light { BLACK } else { WHITE },
                )?;
            }
        }
        Ok(())
    }

    fn draw_jobs<B: DrawingBackend>(
        &self,
        sheet: &Sheet<B>,
        x: &dyn Fn(u64) -> i32,
    ) -> Result<(), Error> {
        let (mut last_release, counts) = (vec![i32::MIN; self.lanes.len()], self.jobs_by_lane());
        for job in self.jobs() {
            let Ok(lane) = self.lanes.binary_search(&job.task) else { continue };
            let release = job.release.get();
            let deadline = self.deadline_of(job);
            let finish = job.finish.unwrap_or(self.end).get();
            let room = if finish > deadline { 1 } else { 4 };
            if x(release) < last_release[lane].saturating_add(room) && *job != self.worst {
                continue;
            }
            last_release[lane] = x(release);
            let y = self.row_y(self.rows.len() + lane);
            sheet.block(
                (x(release), y - 9),
                (x(finish.min(deadline)).max(x(release) + 1), y + 9),
                self.colour(job.task).mix(0.8),
            )?;
            if finish > deadline {
                sheet.block(
                    (x(deadline), y - 16),
                    (x(finish).max(x(deadline) + 1), y + 16),
                    MISS,
                )?;
            }
            for (time, down) in [(release, -1), (deadline, 1)] {
                if self.window.contains(&time)
                    && (counts[lane] <= MOST_JOBS_WITH_ARROWS || *job == self.worst)
                {
                    let x = x(time);
                    let tip = y + 28 * down;
                    sheet.line(&[(x, y - 14 * down), (x, tip - 12 * down)], INK, 3)?;
                    sheet.polygon(
                        &[(x, tip), (x - 8, tip - 14 * down), (x + 8, tip - 14 * down)],
                        INK,
                    )?;
                }
            }
        }
        Ok(())
    }

    /// Of the axis.
    fn bottom(&self) -> i32 {
        self.row_y(self.rows.len() + self.lanes.len() + self.locks.len()) + AXIS_HEIGHT
    }

    fn footnotes(&self, labels: &Labels) -> Vec<String> {
        self.keys_to_marks().into_iter().chain(labels.lines(self)).collect()
    }

    fn repeats_colours(&self) -> bool {
        self.schedule.tasks.len() > TASK_COLOURS.len()
    }

    /// Where colours run out, tasks below the worst one go grey if they cannot delay it.
    fn colour(&self, rank: usize) -> RGBColor {
        let is_grey = self.repeats_colours()
            && self.chain.is_none()
            && !self.is_chosen
            && self.schedule.lower_tasks_yield
            && rank > self.worst.task;
        if is_grey {
            RGBColor(200, 200, 200)
        } else {
            COLOURS[TASK_COLOURS[rank % TASK_COLOURS.len()]]
        }
    }
}

impl Drawing for Gantt<'_> {
    fn size(&self) -> Position {
        (
            self.left() + FRAME_WIDTH + 90,
            self.bottom() + self.footnotes(&Labels::new(self)).len() as i32 * FOOTNOTE_HEIGHT,
        )
    }

    fn draw<B: DrawingBackend>(&self, sheet: &Sheet<B>) -> Result<(), Error> {
        sheet.title(&(self.title() + &self.schedule.remark), 50, TITLE_SIZE)?;
        let key = "Boxes are nodes, in their task's colour. A job's bar runs from its release (↑) to its end, and is thick past its deadline (↓).";
        sheet.title(key, 106, SMALL_SIZE)?;
        let label = time_label(self.schedule.show);
        let time = Axis {
            name: &with_unit("Time", self.unit),
            range: self.window.start.into()..self.window.end.into(),
            label: Some(&label),
        };
        let left = self.left();
        let height = self.bottom() - TOP - AXIS_HEIGHT - 20;
        let place = sheet.axes(
            (left, TOP),
            (FRAME_WIDTH, height),
            &time,
            &Axis { name: "", range: 0..1, label: None },
        )?;
        let x = |time: u64| place(time.clamp(self.window.start, self.window.end).into(), 0).0;
        for (row, name) in self.row_names().enumerate() {
            sheet.text(&name, (left - 22, self.row_y(row) + 2), SMALL_SIZE, HPos::Right, INK)?;
        }
        for row in
            (1..self.rows.len()).filter(|&row| self.rows[row - 1].band != self.rows[row].band)
        {
            let y = self.row_y(row) - self.row_height() / 2;
            sheet.line(&[(20, y), (left + FRAME_WIDTH, y)], INK, 2)?;
        }
        let labels = Labels::new(self);
        for (line, text) in (0..).zip(self.footnotes(&labels)) {
            sheet.text(
                &text,
                (left, self.bottom() + line * FOOTNOTE_HEIGHT + 10),
                SMALL_SIZE,
                HPos::Left,
                INK,
            )?;
        }
        self.draw_slices(sheet, &x, &labels)?;
        self.draw_windows(sheet, &x)?;
        self.draw_jobs(sheet, &x)?;
        self.draw_locks(sheet, &x)?;
        self.draw_chain(sheet, &x)
    }
}
