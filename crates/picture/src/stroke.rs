//! Draws a curve in its look, and a legend of such curves.

use plotters::prelude::{DrawingBackend, RGBColor, WHITE};
use plotters::style::text_anchor::HPos;

use crate::Error;
use crate::sheet::{INK, LABEL_SIZE, Sheet};
use crate::{Dashes, Fill, Look, Position, font};

/// Six of Okabe and Ito's colours, and then four of Paul Tol's. Both sets are colour-blind safe.
pub(crate) const COLOURS: [RGBColor; 10] = [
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
pub(crate) const MARKERS: [&[Position]; 10] = [
    &[(-10, -10), (10, -10), (10, 10), (-10, 10)],
    &[(-13, -8), (13, -8), (0, 15)],
    &[],
    &[(0, -15), (13, 0), (0, 15), (-13, 0)],
    &[(-8, -13), (15, 0), (-8, 13)],
    &[(-13, 8), (13, 8), (0, -15)],
    &[(0, -16), (4, -5), (15, -5), (6, 2), (9, 13), (0, 7), (-9, 13), (-6, 2), (-15, -5), (-4, -5)],
    &[(8, -13), (-15, 0), (8, 13)],
    &[(-12, -12), (12, -12), (3, 0), (12, 12), (-12, 12), (-3, 0)],
    &[
        (-4, -14),
        (4, -14),
        (4, -4),
        (14, -4),
        (14, 4),
        (4, 4),
        (4, 14),
        (-4, 14),
        (-4, 4),
        (-14, 4),
        (-14, -4),
        (-4, -4),
    ],
];
const LINE_WIDTH: u32 = 4;
const SAMPLE_WIDTH: i32 = 90;
const LEGEND_ROW: i32 = 52;

#[derive(Clone, Copy)]
pub(crate) struct Stroke {
    pub colour: RGBColor,
    marker: Option<&'static [Position]>,
    look: Look,
}

/// Markers shift by one each time that the colours run out, so that no two looks are the same.
pub(crate) fn marker_of(number: usize) -> usize {
    (number + number / COLOURS.len()) % MARKERS.len()
}

impl From<Look> for Stroke {
    fn from(look: Look) -> Self {
        let grey = if look.fill == Fill::Solid { 85 } else { 160 };
        let colour = look
            .number
            .map_or(RGBColor(grey, grey, grey), |number| COLOURS[number % COLOURS.len()]);
        Self { colour, marker: look.number.map(|number| MARKERS[marker_of(number)]), look }
    }
}

impl Stroke {
    pub(crate) fn line<B: DrawingBackend>(
        &self,
        sheet: &Sheet<B>,
        path: &[Position],
    ) -> Result<(), Error> {
        let dashes = match self.look.dashes {
            Dashes::None => None,
            Dashes::Dots => Some((5, 7)),
            Dashes::Long => Some((22, 10)),
            Dashes::Short => Some((11, 9)),
            Dashes::Close => Some((16, 4)),
            Dashes::Sparse => Some((4, 14)),
        };
        match (path, dashes) {
            (&[(x, y)], _) if self.marker.is_none() => {
                self.line(sheet, &[(x - 40, y), (x + 40, y)])
            }
            (_, Some(dashes)) => sheet.dashed(path, self.colour, LINE_WIDTH, dashes),
            (_, None) => sheet.line(path, self.colour, LINE_WIDTH),
        }
    }

    pub(crate) fn mark<B: DrawingBackend>(
        &self,
        sheet: &Sheet<B>,
        (x, y): Position,
    ) -> Result<(), Error> {
        let Some(corners) = self.marker else { return Ok(()) };
        let layers = [(10, self.colour), (7, WHITE), (3, self.colour)];
        let count = match self.look.fill {
            Fill::Solid => 1,
            Fill::Hollow => 2,
            Fill::Dotted => 3,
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
pub(crate) struct Legend {
    entries: Vec<(Stroke, String)>,
    column_widths: Vec<i32>,
    sheet_width: i32,
}

impl Legend {
    pub(crate) fn new(entries: Vec<(Stroke, String)>, sheet_width: i32) -> Self {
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
            column_widths: fitting.unwrap_or_else(|| in_rows(widths.len().max(1))),
            entries,
            sheet_width,
        }
    }

    fn rows(&self) -> usize {
        self.entries.len().div_ceil(self.column_widths.len().max(1)).max(1)
    }

    pub(crate) fn height(&self) -> i32 {
        self.rows() as i32 * LEGEND_ROW + 30
    }

    pub(crate) fn draw<B: DrawingBackend>(&self, sheet: &Sheet<B>, top: i32) -> Result<(), Error> {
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
