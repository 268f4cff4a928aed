//! The few shapes, and the axes, that every picture is made of.

use std::ops::Range;

use dagrta_model::Ticks;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::Error;
use crate::{Position, ShowTime, font};
use dagrta_plumbing::shortened;

pub(crate) const INK: RGBColor = RGBColor(34, 34, 34);
const GRID: RGBColor = RGBColor(228, 228, 228);
pub(crate) const TITLE_SIZE: i32 = 42;
pub(crate) const LABEL_SIZE: i32 = 34;
pub(crate) const SMALL_SIZE: i32 = 28;
/// Below a frame, for the numbers and the name of its axis.
pub(crate) const AXIS_HEIGHT: i32 = 110;

/// Whole numbers of some small unit, so that no tick prints float noise.
pub(crate) struct Axis<'a> {
    pub name: &'a str,
    pub range: Range<i128>,
    /// `None` leaves the axis without numbers.
    pub label: Option<&'a dyn Fn(i128) -> String>,
}

impl Axis<'_> {
    /// As many round numbers as fit without touching.
    fn most_labels(&self, length: i32, is_upright: bool) -> usize {
        let Some(label) = self.label else { return 0 };
        let fits = |&count: &usize| {
            let values =
                plotters::coord::types::RangedCoordi128::from(self.range.clone()).key_points(count);
            let room = |&value: &i128| {
                if is_upright { SMALL_SIZE } else { font::width(&label(value), SMALL_SIZE) }
            };
            (values.iter().map(room).max().unwrap_or(0) + 40) * count as i32 <= length
        };
        (3..=if is_upright { 8 } else { 16 }).rev().find(fits).unwrap_or(3)
    }
}

pub(crate) struct Sheet<B: DrawingBackend>(DrawingArea<B, Shift>);

impl<B: DrawingBackend> Sheet<B> {
    pub(crate) fn new(area: DrawingArea<B, Shift>) -> Result<Self, Error> {
        font::font().map(|_| Self(area))
    }

    /// Centred on `at` from top to bottom.
    pub(crate) fn text(
        &self,
        text: &str,
        at: Position,
        size: i32,
        side: HPos,
        colour: RGBColor,
    ) -> Result<(), Error> {
        let style =
            (font::FAMILY, size).into_font().color(&colour).pos(Pos::new(side, VPos::Center));
        self.0.draw_text(&shortened(text, usize::MAX), &style, at).map_err(Error::new)
    }

    /// Centred over the sheet, and made smaller if it would not fit.
    pub(crate) fn title(&self, text: &str, y: i32, size: i32) -> Result<(), Error> {
        let text = shortened(text, 160);
        let room = self.0.dim_in_pixel().0 as i32 - 40;
        let fitting = (i64::from(size) * i64::from(room)
            / i64::from(font::width(&text, size).max(room))) as i32;
        self.text(&text, (room / 2 + 20, y), fitting.max(1), HPos::Center, INK)
    }

    pub(crate) fn line(
        &self,
        path: &[Position],
        colour: RGBColor,
        width: u32,
    ) -> Result<(), Error> {
        self.0.draw(&PathElement::new(path, colour.stroke_width(width))).map_err(Error::new)
    }

    pub(crate) fn dashed(
        &self,
        path: &[Position],
        colour: RGBColor,
        width: u32,
        (dash, gap): (i32, i32),
    ) -> Result<(), Error> {
        let dashes = plotters::element::DashedPathElement::new(
            path.iter().copied(),
            dash,
            gap,
            colour.stroke_width(width),
        );
        self.0.draw(&dashes).map_err(Error::new)
    }

    pub(crate) fn polygon(&self, corners: &[Position], colour: impl Color) -> Result<(), Error> {
        self.0.draw(&Polygon::new(corners, colour.filled())).map_err(Error::new)
    }

    pub(crate) fn block(
        &self,
        from: Position,
        to: Position,
        colour: impl Color,
    ) -> Result<(), Error> {
        self.0.draw(&Rectangle::new([from, to], colour.filled())).map_err(Error::new)
    }

    pub(crate) fn disc(
        &self,
        centre: Position,
        radius: i32,
        colour: RGBColor,
    ) -> Result<(), Error> {
        self.0.draw(&Circle::new(centre, radius, colour.filled())).map_err(Error::new)
    }

    /// Draws a grid from `corner`, with its axes outside it, and returns where values lie.
    pub(crate) fn axes(
        &self,
        corner: Position,
        (width, height): Position,
        x: &Axis,
        y: &Axis,
    ) -> Result<impl Fn(i128, i128) -> Position + use<B>, Error> {
        let area = self.0.clone().shrink((0, corner.1), (corner.0 + width, height + AXIS_HEIGHT));
        let margin = y.label.map_or(0, |label| y_axis_width(&label(y.range.end)));
        let mut chart = ChartBuilder::on(&area)
            .margin_left(corner.0 - margin)
            .y_label_area_size(margin)
            .x_label_area_size(AXIS_HEIGHT)
            .build_cartesian_2d(x.range.clone(), y.range.clone())
            .map_err(Error::new)?;
        let [x_label, y_label] = [x.label, y.label]
            .map(|label| move |&value: &i128| label.map_or(String::new(), |label| label(value)));
        let mut mesh = chart.configure_mesh();
        mesh.x_labels(x.most_labels(width, false))
            .y_labels(y.most_labels(height, true))
            .x_label_formatter(&x_label)
            .y_label_formatter(&y_label)
            .x_desc(shortened(x.name, usize::MAX))
            .y_desc(shortened(y.name, usize::MAX))
            .max_light_lines(1)
            .light_line_style(TRANSPARENT)
            .bold_line_style(GRID.stroke_width(2))
            .axis_style(INK.stroke_width(2))
            .set_all_tick_mark_size(8)
            .label_style((font::FAMILY, SMALL_SIZE).into_font().color(&INK))
            .axis_desc_style((font::FAMILY, LABEL_SIZE).into_font().color(&INK));
        if y.label.is_none() {
            mesh.y_labels(2).disable_y_mesh().disable_y_axis();
        }
        mesh.draw().map_err(Error::new)?;
        let frame = chart.as_coord_spec().clone();
        Ok(move |x, y| frame.translate(&(x, y)))
    }
}

/// Left of a frame, for the name of its axis and numbers up to this long.
pub(crate) fn y_axis_width(largest: &str) -> i32 {
    font::width(largest, SMALL_SIZE).max(50) + 80
}

/// Follows a time, if its unit is known.
pub(crate) fn after_time(unit: Option<&str>) -> String {
    unit.map_or(String::new(), |unit| format!(" {unit}"))
}

/// The name of an axis of times.
pub(crate) fn with_unit(name: &str, unit: Option<&str>) -> String {
    unit.map_or(name.into(), |unit| format!("{name} ({unit})"))
}

/// Labels an axis of ticks in the files' own unit.
pub(crate) fn time_label(show: ShowTime) -> impl Fn(i128) -> String {
    move |ticks| show(Ticks::new(ticks.max(0) as u64))
}
