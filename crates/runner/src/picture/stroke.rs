//! How a curve looks: a colour and a marker for its analysis, and dashes for its priority order.

use dagrta_analysis::Priority;
use plotters::prelude::{DrawingBackend, RGBColor, WHITE};
use plotters::style::text_anchor::HPos;

use super::sheet::{INK, LABEL_SIZE, Sheet};
use super::{Position, font};
use crate::Error;

/// Six of Okabe and Ito's colours, and then four of Paul Tol's. Both sets are colour-blind safe.
pub(super) const COLOURS: [RGBColor; 10] = [
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 114, 178),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(213, 94, 0),
    RGBColor(136, 34, 85),
    RGBColor(51, 34, 136),
    RGBColor(153, 153, 51),
    RGBColor(17, 119, 51),
];

/// Corners around the centre, by the position of the colour. No corners make a disc.
const MARKERS: [&[Position]; 10] = [
    &[(-10, -10), (10, -10), (10, 10), (-10, 10)],
    &[(-13, -8), (13, -8), (0, 15)],
    &[],
    &[(0, -15), (13, 0), (0, 15), (-13, 0)],
    &[(-8, -13), (15, 0), (-8, 13)],
    &[(-13, 8), (13, 8), (0, -15)],
    &[(0, -16), (4, -5), (15, -5), (6, 2), (9, 13), (0, 7), (-9, 13), (-6, 2), (-15, -5), (-4, -5)],
    &[(8, -13), (-15, 0), (8, 13)],
    &[(-12, -12), (12, -12), (3, 0), (12, 12), (-12, 12), (-3, 0)],
    &[(0, -13), (12, -4), (8, 11), (-8, 11), (-12, -4)],
];
const LINE_WIDTH: u32 = 4;
const SAMPLE_WIDTH: i32 = 90;
const LEGEND_ROW: i32 = 52;

#[derive(Clone, Copy)]
pub(super) struct Stroke {
    pub colour: RGBColor,
    marker: Option<&'static [Position]>,
    priority: Priority,
}

impl Stroke {
    pub(super) fn numbered(look: usize, priority: Priority) -> Self {
        let look = look % COLOURS.len();
        Self { colour: COLOURS[look], marker: Some(MARKERS[look]), priority }
    }

    pub(super) fn ceiling(priority: Priority) -> Self {
        Self { colour: RGBColor(85, 85, 85), marker: None, priority }
    }

    pub(super) fn line<B: DrawingBackend>(
        &self,
        sheet: &Sheet<B>,
        path: &[Position],
    ) -> Result<(), Error> {
        let dashes = match self.priority {
            Priority::Dm if self.marker.is_some() => {
                return sheet.line(path, self.colour, LINE_WIDTH);
            }
            Priority::Dm => (5, 7),
            Priority::Search => (22, 10),
            Priority::Slack => (11, 9),
            Priority::Rm => (16, 4),
            _ => (4, 14),
        };
        match path {
            &[(x, y)] if self.marker.is_none() => self.line(sheet, &[(x - 40, y), (x + 40, y)]),
            _ => sheet.dashed(path, self.colour, LINE_WIDTH, dashes),
        }
    }

    /// Hollow for any order but the default, and with a dot for a searched one.
    pub(super) fn mark<B: DrawingBackend>(
        &self,
        sheet: &Sheet<B>,
        (x, y): Position,
    ) -> Result<(), Error> {
        let Some(corners) = self.marker else { return Ok(()) };
        let layers = [(10, self.colour), (7, WHITE), (3, self.colour)];
        let count = match self.priority {
            Priority::Dm => 1,
            Priority::Search => 3,
            _ => 2,
        };
        layers[..count].iter().try_for_each(|&(tenths, colour)| {
            let scaled =
                corners.iter().map(|&(dx, dy)| (x + dx * tenths / 10, y + dy * tenths / 10));
            match corners {
                [] => sheet.disc((x, y), 11 * tenths / 10, colour),
                _ => sheet.polygon(&scaled.collect::<Vec<_>>(), colour),
            }
        })
    }
}

/// Labelled samples in columns, kept outside the frames so that it can cover no curve.
pub(super) struct Legend {
    entries: Vec<(Stroke, String)>,
    column_widths: Vec<i32>,
    sheet_width: i32,
}

impl Legend {
    pub(super) fn new(entries: Vec<(Stroke, String)>, sheet_width: i32) -> Self {
        let widths: Vec<_> = entries
            .iter()
            .map(|(_, label)| SAMPLE_WIDTH + 60 + font::width(label, LABEL_SIZE))
            .collect();
        let in_rows = |rows: usize| {
            widths.chunks(rows).map(|column| column.iter().fold(0, |a, &b| a.max(b))).collect()
        };
        let mut layouts = (1..widths.len()).map(in_rows);
        let fitting = layouts.find(|columns: &Vec<i32>| columns.iter().sum::<i32>() <= sheet_width);
        Self {
            column_widths: fitting.unwrap_or_else(|| in_rows(widths.len())),
            entries,
            sheet_width,
        }
    }

    fn rows(&self) -> usize {
        self.entries.len().div_ceil(self.column_widths.len())
    }

    pub(super) fn height(&self) -> i32 {
        self.rows() as i32 * LEGEND_ROW + 30
    }

    pub(super) fn draw<B: DrawingBackend>(&self, sheet: &Sheet<B>, top: i32) -> Result<(), Error> {
        let mut left = (self.sheet_width - self.column_widths.iter().sum::<i32>()).max(0) / 2 + 20;
        for (column, width) in self.entries.chunks(self.rows()).zip(&self.column_widths) {
            for (row, (stroke, label)) in (0..).zip(column) {
                let y = top + row * LEGEND_ROW + 40;
                stroke.line(sheet, &[(left, y), (left + SAMPLE_WIDTH, y)])?;
                stroke.mark(sheet, (left + SAMPLE_WIDTH / 2, y))?;
                sheet.text(
                    label,
                    (left + SAMPLE_WIDTH + 16, y + 2),
                    LABEL_SIZE,
                    HPos::Left,
                    INK,
                )?;
            }
            left += width;
        }
        Ok(())
    }
}
