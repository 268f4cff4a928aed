//! A task's carry-in and carry-out curves.

use dagrta_model::Ticks;
use plotters::prelude::DrawingBackend;

use crate::Error;
use crate::render::Drawing;
use crate::sheet::{AXIS_HEIGHT, Axis, Sheet, TITLE_SIZE, time_label, with_unit, y_axis_width};
use crate::stroke::{Legend, Stroke};
use crate::{Look, Position, ShowTime};

const WIDTH: i32 = 1500;
const TOP: i32 = 94;
const FRAME_HEIGHT: i32 = 760;
const MOST_MARKERS: usize = 60;

/// A task's carry-in and carry-out curves.
pub struct CurvePlot<'a> {
    title: String,
    show: ShowTime<'a>,
    /// The corners of each curve, which is flat after the last.
    curves: [(Stroke, Vec<(Ticks, Ticks)>); 2],
    legend: Legend,
    unit: Option<&'a str>,
}

impl<'a> CurvePlot<'a> {
    /// Each curve is its corners, as `(window, work)`.
    pub fn new(
        title: String,
        [carry_in, carry_out]: [Vec<(Ticks, Ticks)>; 2],
        show: ShowTime<'a>,
    ) -> Self {
        let [first, last] = [0, 2].map(|number| Stroke::from(Look::numbered(number)));
        let entries = vec![
            (first, "Carry-in: the end of a job".into()),
            (last, "Carry-out: the start of a job".into()),
        ];
        let curves = [(first, carry_in), (last, carry_out)];
        Self { title, show, curves, legend: Legend::new(entries, WIDTH), unit: None }
    }

    /// The same, with the unit of its times.
    #[must_use]
    pub fn in_unit(self, unit: Option<&'a str>) -> Self {
        Self { unit, ..self }
    }
}

impl Drawing for CurvePlot<'_> {
    fn size(&self) -> Position {
        (WIDTH, TOP + FRAME_HEIGHT + AXIS_HEIGHT + 10 + self.legend.height())
    }

    fn draw<B: DrawingBackend>(&self, sheet: &Sheet<B>) -> Result<(), Error> {
        let number = |time: Ticks| i128::from(time.get());
        let last_corners = self.curves.iter().filter_map(|(_, corners)| corners.last().copied());
        let (longest, work) = last_corners.max().unwrap_or_default();
        let [right, top] = [longest, work].map(|end| number(end) + number(end) / 12 + 1);
        let label = time_label(self.show);
        let [x_name, y_name] = ["Length of the window", "Most work in the window"]
            .map(|name| with_unit(name, self.unit));
        let x = Axis { name: &x_name, range: 0..right, label: Some(&label) };
        let y = Axis { name: &y_name, range: 0..top, label: Some(&label) };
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
