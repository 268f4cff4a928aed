//! Where the panels of a TeX figure go. TeX chooses between a narrow and a wide layout, by the line.

use plotters::coord::types::RangedCoordi128;
use plotters::prelude::Ranged;

use crate::chart::{Chart, Panel};
use crate::tex_text::escaped;

/// Lengths are in ems of the paper. A line is narrow below this, like one column of two.
const WIDE_LINE: f64 = 30.0;
/// The shortest line that the narrow layout is made for.
const NARROW_LINE: f64 = 21.0;
/// For the name and the numbers of the y axis, and for a last number of the x axis.
const MARGINS: f64 = 4.4;
const GAP: f64 = 1.4;
const CHARACTER: f64 = 0.43;

impl Chart {
    /// Defines the styles `dagrta panel N` and `dagrta legend`.
    pub(crate) fn tex_layouts(&self) -> String {
        let at_most = |most: usize| {
            if self.columns.is_some() { self.columns() } else { self.columns().min(most) }
        };
        // A picture has no font, so `\ifdim` would take an em for 0.
        format!(
            "\\ifdim\\linewidth<{}pt\n{}\\else\n{}\\fi",
            10.0 * WIDE_LINE,
            self.layout(NARROW_LINE, at_most(2)),
            self.layout(WIDE_LINE, at_most(3))
        )
    }

    fn layout(&self, line: f64, columns: usize) -> String {
        let share = 1.0 / columns as f64;
        let less = (MARGINS + GAP * (columns - 1) as f64) * share;
        let width = format!("{share:.4}\\linewidth-{less:.2}em");
        let height = if columns == 1 && self.panels.len() > 1 { 0.36 } else { 0.56 * share };
        let style = |(number, panel): (usize, &Panel)| {
            let place = match (number % columns, number.checked_sub(columns)) {
                (0, None) => String::new(),
                (0, Some(above)) => {
                    format!(", at={{(panel{above}.below south west)}}, anchor=above north west")
                }
                _ => format!(
                    ", at={{(panel{}.north east)}}, anchor=north west, xshift={GAP}em, yticklabels={{}}",
                    number - 1
                ),
            };
            format!(
                "\\pgfplotsset{{dagrta panel {number}/.style={{width={width}, height={height:.4}\\linewidth,\n  \
                 title style={{text width={width}}}, ytick={{{}}},\n  {}{place}}}}}\n",
                if height * line < 7.0 { "0,0.5,1" } else { "0,0.2,0.4,0.6,0.8,1" },
                self.x_ticks(panel, line * share - less)
            )
        };
        self.panels.iter().enumerate().map(style).chain([self.legend_layout(line)]).collect()
    }

    /// As many as fit into `width` without touching.
    fn x_ticks(&self, panel: &Panel, width: f64) -> String {
        let range = self.range(panel);
        let ticks = |count: usize| {
            let mut ticks = RangedCoordi128::from(range.clone()).key_points(count);
            ticks.retain(|&x| !self.x_label(x).is_empty());
            ticks
        };
        let fit = |ticks: &Vec<i128>| {
            let longest = ticks.iter().map(|&x| self.x_label(x).chars().count()).max().unwrap_or(0);
            let room = |pair: &[i128]| {
                width * (pair[1] - pair[0]) as f64 / (range.end - range.start) as f64
            };
            ticks.windows(2).all(|pair| room(pair) >= longest as f64 * CHARACTER + 0.7)
        };
        let ticks = (2..=12).rev().map(ticks).find(fit).unwrap_or_default();
        let joined = |text: &dyn Fn(i128) -> String| {
            ticks.iter().map(|&x| text(x)).collect::<Vec<_>>().join(",")
        };
        format!(
            "xtick={{{}}}, xticklabels={{{}}}",
            joined(&|x| self.x_number(x)),
            joined(&|x| escaped(&self.x_label(x)))
        )
    }

    fn legend_layout(&self, line: f64) -> String {
        let longest =
            self.curves.iter().map(|curve| curve.label.chars().count()).max().unwrap_or(0);
        let entry = longest as f64 * CHARACTER + 3.5;
        let wrapping =
            if entry > line { ", legend style={nodes={text width=\\linewidth-5em}}" } else { "" };
        format!(
            "\\pgfplotsset{{dagrta legend/.style={{legend columns={}{wrapping}}}}}\n",
            ((line / entry) as usize).clamp(1, 4)
        )
    }
}
