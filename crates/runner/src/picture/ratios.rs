//! The share of sets that each analysis accepts, with confidence bands.

use std::collections::BTreeMap;

use dagrta_analysis::{ANALYSES, Priority};
use plotters::prelude::{Color, DrawingBackend};
use plotters::style::text_anchor::HPos;

use super::panels::{PanelKey, Variable, panel_title};
use super::sheet::{AXIS_HEIGHT, Axis, INK, LABEL_SIZE, Sheet, TITLE_SIZE};
use super::stroke::{Legend, Stroke};
use super::{Picture, Position};
use crate::catalog::split_method;
use crate::results::analyses_of;
use crate::{Catalog, Error, Row};

/// A ratio of 1, on the y axis.
const ALL: i128 = 100_000;
const MARGIN: Position = (150, 50);
const MOST_MARKERS: usize = 40;

pub(crate) struct RatioPlot<'a> {
    title: &'a str,
    swept: Variable,
    strokes: Vec<(&'a str, Stroke)>,
    panels: BTreeMap<PanelKey, Vec<&'a Row>>,
    columns: usize,
    frame: Position,
    legend: Legend,
}

impl<'a> RatioPlot<'a> {
    /// There must be at least one row.
    pub(crate) fn new(title: &'a str, rows: &'a [Row], catalog: &Catalog) -> Self {
        let swept = Variable::swept(&rows.iter().map(|row| row.point).collect::<Vec<_>>());
        let mut panels = BTreeMap::<_, Vec<_>>::new();
        rows.iter().for_each(|row| panels.entry(swept.panel_of(row.point)).or_default().push(row));
        panels.values_mut().for_each(|rows| rows.sort_by_key(|row| swept.of(row.point)));
        let columns = (panels.len() - 1).isqrt() + 1;
        let frame = if columns == 1 { (1300, 760) } else { (760, 500) };
        let (names, mut own_looks) = (analyses_of(rows), Vec::new());
        let entries: Vec<_> =
            names.iter().map(|name| appearance(name, catalog, &mut own_looks)).collect();
        let strokes = names.into_iter().zip(entries.iter().map(|&(stroke, _)| stroke)).collect();
        let legend = Legend::new(entries, columns as i32 * (MARGIN.0 + frame.0 + MARGIN.1));
        Self { title, swept, strokes, panels, columns, frame, legend }
    }

    fn cell(&self) -> Position {
        (
            MARGIN.0 + self.frame.0 + MARGIN.1,
            self.heading_height() + self.frame.1 + AXIS_HEIGHT + 10,
        )
    }

    fn has_headings(&self) -> bool {
        self.panels.len() > 1 || self.title.is_empty()
    }

    fn heading_height(&self) -> i32 {
        if self.has_headings() { 70 } else { 10 }
    }

    fn top(&self) -> i32 {
        if self.title.is_empty() { 0 } else { 84 }
    }

    fn draw_panel<B: DrawingBackend>(
        &self,
        sheet: &Sheet<B>,
        corner: Position,
        rows: &[&Row],
    ) -> Result<(), Error> {
        let along = |row: &Row| self.swept.of(row.point).unwrap_or_default();
        let (first, last) = (along(rows[0]), along(rows[rows.len() - 1]));
        let padding = if first == last { (first / 4).max(1) } else { (last - first + 49) / 50 };
        let x = Axis {
            name: self.swept.name(),
            range: first - padding..last + padding,
            label: Some(&|value| self.swept.label(value)),
        };
        let y = Axis {
            name: "Schedulability ratio",
            range: -ALL / 40..ALL + ALL / 40,
            label: Some(&|value| format!("{:.1}", value as f64 / ALL as f64)),
        };
        let place = sheet.axes(corner, self.frame, &x, &y)?;
        let at = |row: &Row, share: f64| place(along(row), (share * ALL as f64).round() as i128);
        let curve = |name| rows.iter().filter(move |row| row.analysis == name);
        for &(name, stroke) in &self.strokes {
            let lower = curve(name).map(|row| at(row, row.interval().0));
            let mut band: Vec<_> =
                lower.chain(curve(name).rev().map(|row| at(row, row.interval().1))).collect();
            if let [(x, low), (_, high)] = band[..] {
                band = vec![(x - 20, low), (x + 20, low), (x + 20, high), (x - 20, high)];
            }
            sheet.polygon(&band, stroke.colour.mix(0.18))?;
        }
        for &(name, stroke) in &self.strokes {
            let path: Vec<_> = curve(name).map(|row| at(row, row.ratio())).collect();
            stroke.line(sheet, &path)?;
            let marked = path.iter().step_by(path.len().div_ceil(MOST_MARKERS).max(1));
            marked.into_iter().try_for_each(|&position| stroke.mark(sheet, position))?;
        }
        Ok(())
    }
}

impl Picture for RatioPlot<'_> {
    fn size(&self) -> Position {
        let rows = self.panels.len().div_ceil(self.columns) as i32;
        (
            self.columns as i32 * self.cell().0,
            self.top() + rows * self.cell().1 + self.legend.height(),
        )
    }

    fn draw<B: DrawingBackend>(&self, sheet: &Sheet<B>) -> Result<(), Error> {
        sheet.title(self.title, 52, TITLE_SIZE)?;
        for (number, (&key, rows)) in self.panels.iter().enumerate() {
            let left = (number % self.columns) as i32 * self.cell().0 + MARGIN.0;
            let top =
                self.top() + (number / self.columns) as i32 * self.cell().1 + self.heading_height();
            if self.has_headings() {
                sheet.text(
                    &panel_title(key),
                    (left + self.frame.0 / 2, top - 26),
                    LABEL_SIZE,
                    HPos::Center,
                    INK,
                )?;
            }
            self.draw_panel(sheet, (left, top), rows)?;
        }
        self.legend.draw(sheet, self.size().1 - self.legend.height())
    }
}

/// A built-in analysis looks the same in every figure. Others take the spare looks in turn.
fn appearance<'a>(
    spelling: &'a str,
    catalog: &Catalog,
    others: &mut Vec<&'a str>,
) -> (Stroke, String) {
    let (name, priority) = split_method(spelling).unwrap_or((spelling, None));
    let order = priority.unwrap_or_default();
    let analysis = match catalog.method(name).map(|method| method.analysis) {
        Ok(None) => {
            return (Stroke::ceiling(order), format!("Simulation: ceiling for {order} order"));
        }
        Ok(Some(analysis)) => Some(analysis),
        Err(_) => None,
    };
    let built_in = analysis
        .and_then(|analysis| ANALYSES.iter().position(|known| known.name() == analysis.name()));
    let look = built_in.unwrap_or_else(|| {
        let turn = others.iter().position(|&other| other == name).unwrap_or(others.len());
        others.extend((turn == others.len()).then_some(name));
        ANALYSES.len() + turn
    });
    let mut label = analysis.map_or(name, |analysis| analysis.label()).to_owned();
    label.extend(priority.map(|order| match order {
        Priority::Search => ", searched order".to_owned(),
        _ => format!(", {order} order"),
    }));
    label.extend(analysis.filter(|analysis| !analysis.is_safe()).map(|_| " (unsafe)"));
    (Stroke::numbered(look, order), label)
}
