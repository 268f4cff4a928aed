//! A task's carry-in and carry-out curves.

use dagrta_analysis::{Priority, Profile};
use dagrta_formats::Tick;
use dagrta_model::Ticks;
use plotters::prelude::DrawingBackend;

use super::sheet::{AXIS_HEIGHT, Axis, Sheet, TITLE_SIZE, time_label, y_axis_width};
use super::stroke::{Legend, Stroke};
use super::{Picture, Position};
use crate::Error;

const WIDTH: i32 = 1500;
const TOP: i32 = 94;
const FRAME_HEIGHT: i32 = 760;
const MOST_MARKERS: usize = 60;

pub(crate) struct CurvePlot {
    title: String,
    tick: Tick,
    /// The corners of each curve, which is flat after the last.
    curves: [(Stroke, Vec<(Ticks, Ticks)>); 2],
    legend: Legend,
}

impl CurvePlot {
    pub(crate) fn new(title: String, task: &Profile, tick: Tick) -> Result<Self, Error> {
        let [first, last] = [0, 2].map(|look| Stroke::numbered(look, Priority::Dm));
        let entries = vec![
            (first, "Carry-in: the end of a job".into()),
            (last, "Carry-out: the start of a job".into()),
        ];
        let curves = [(first, task.carry_in_curve()), (last, task.carry_out_curve()?)];
        Ok(Self { title, tick, curves, legend: Legend::new(entries, WIDTH) })
    }
}

impl Picture for CurvePlot {
    fn size(&self) -> Position {
        (WIDTH, TOP + FRAME_HEIGHT + AXIS_HEIGHT + 10 + self.legend.height())
    }

    fn draw<B: DrawingBackend>(&self, sheet: &Sheet<B>) -> Result<(), Error> {
        let number = |time: Ticks| i128::from(time.get());
        let last_corners = self.curves.iter().filter_map(|(_, corners)| corners.last().copied());
        let (longest, work) = last_corners.max().unwrap_or_default();
        let [right, top] = [longest, work].map(|end| number(end) + number(end) / 12 + 1);
        let label = time_label(self.tick);
        let x = Axis { name: "Length of the window", range: 0..right, label: Some(&label) };
        let y = Axis { name: "Most work in the window", range: 0..top, label: Some(&label) };
        let left = y_axis_width(&label(top)) + 20;
        sheet.title(&self.title, 52, TITLE_SIZE)?;
        let place = sheet.axes((left, TOP), (WIDTH - left - 70, FRAME_HEIGHT), &x, &y)?;
        for (stroke, corners) in &self.curves {
            let mut path: Vec<_> =
                corners.iter().map(|&(window, work)| place(number(window), number(work))).collect();
            path.dedup();
            stroke.line(sheet, &[&path[..], &[place(right, number(work))]].concat())?;
            if path.len() <= MOST_MARKERS {
                path.iter().try_for_each(|&corner| stroke.mark(sheet, corner))?;
            }
        }
        self.legend.draw(sheet, self.size().1 - self.legend.height())
    }
}
