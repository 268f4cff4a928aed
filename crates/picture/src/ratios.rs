//! The share of sets that each analysis accepts, with confidence bands.

use plotters::prelude::{Color, DrawingBackend};
use plotters::style::text_anchor::HPos;

use crate::chart::{Chart, Panel, Sample, marker_step};
use crate::render::Drawing;
use crate::sheet::{AXIS_HEIGHT, Axis, INK, LABEL_SIZE, Sheet, TITLE_SIZE};
use crate::stroke::{Legend, Stroke};
use crate::{Error, Position};

/// A ratio of 1, on the y axis.
const ALL: i128 = 100_000;
const MARGIN: Position = (150, 50);

/// A [`Chart`], laid out.
pub struct RatioPlot<'a> {
    chart: &'a Chart,
    columns: usize,
    frame: Position,
    legend: Legend,
}

impl<'a> RatioPlot<'a> {
    /// Places the panels in a grid, above the legend.
    pub fn new(chart: &'a Chart) -> Self {
        let columns = chart.columns();
        let frame = match (columns, chart.panels.len()) {
            (1, ..=1) => (1300, 760),
            (1, _) => (1300, 500),
            _ => (760, 500),
        };
        let entries =
            chart.curves.iter().map(|curve| (curve.look.into(), curve.label.clone())).collect();
        let legend = Legend::new(entries, columns as i32 * (MARGIN.0 + frame.0 + MARGIN.1));
        Self { chart, columns, frame, legend }
    }

    fn cell(&self) -> Position {
        (
            MARGIN.0 + self.frame.0 + MARGIN.1,
            self.heading_height() + self.frame.1 + AXIS_HEIGHT + 10,
        )
    }

    fn heading_height(&self) -> i32 {
        if self.chart.has_headings() { 70 } else { 10 }
    }

    fn top(&self) -> i32 {
        if self.chart.title.is_empty() { 0 } else { 84 }
    }

    fn draw_panel<B: DrawingBackend>(
        &self,
        sheet: &Sheet<B>,
        corner: Position,
        panel: &Panel,
    ) -> Result<(), Error> {
        let x = Axis {
            name: &self.chart.x_name,
            range: self.chart.range(panel),
            label: Some(&|x| self.chart.x_label(x)),
        };
        let top = (self.chart.y_top() * ALL as f64) as i128;
        let places = usize::from(top < 10 * ALL);
        let y = Axis {
            name: self.chart.y_name(),
            range: -top / 40..top + top / 40,
            label: Some(&|value| format!("{:.places$}", value as f64 / ALL as f64)),
        };
        let place = sheet.axes(corner, self.frame, &x, &y)?;
        let at =
            |sample: &Sample, share: f64| place(sample.x, (share * ALL as f64).round() as i128);
        let curves =
            self.chart.curves.iter().map(|curve| Stroke::from(curve.look)).zip(&panel.samples);
        for (stroke, samples) in curves.clone().filter(|_| self.chart.has_bands) {
            let lower = samples.iter().map(|sample| at(sample, sample.interval.0));
            let mut band: Vec<_> = lower
                .chain(samples.iter().rev().map(|sample| at(sample, sample.interval.1)))
                .collect();
            if let [(x, low), (_, high)] = band[..] {
                band = vec![(x - 20, low), (x + 20, low), (x + 20, high), (x - 20, high)];
            }
            sheet.polygon(&band, stroke.colour.mix(0.18))?;
        }
        for (stroke, samples) in curves {
            let path: Vec<_> = samples.iter().map(|sample| at(sample, sample.ratio)).collect();
            stroke.line(sheet, &path)?;
            let marked = path.iter().step_by(marker_step(samples));
            marked.into_iter().try_for_each(|&position| stroke.mark(sheet, position))?;
        }
        Ok(())
    }
}

impl Drawing for RatioPlot<'_> {
    fn size(&self) -> Position {
        let rows = self.chart.panels.len().div_ceil(self.columns) as i32;
        (
            self.columns as i32 * self.cell().0,
            self.top() + rows * self.cell().1 + self.legend.height(),
        )
    }

    fn draw<B: DrawingBackend>(&self, sheet: &Sheet<B>) -> Result<(), Error> {
        sheet.title(&self.chart.title, 52, TITLE_SIZE)?;
        for (number, panel) in self.chart.panels.iter().enumerate() {
            let left = (number % self.columns) as i32 * self.cell().0 + MARGIN.0;
            let top =
                self.top() + (number / self.columns) as i32 * self.cell().1 + self.heading_height();
            if self.chart.has_headings() {
                sheet.text(
                    &panel.title,
                    (left + self.frame.0 / 2, top - 26),
                    LABEL_SIZE,
                    HPos::Center,
                    INK,
                )?;
            }
            self.draw_panel(sheet, (left, top), panel)?;
        }
        self.legend.draw(sheet, self.size().1 - self.legend.height())
    }
}
