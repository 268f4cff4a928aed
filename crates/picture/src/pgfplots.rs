//! A chart as a pgfplots figure. It needs no library of pgfplots or TikZ.

use plotters::coord::types::RangedCoordi128;
use plotters::prelude::{RGBColor, Ranged};

use crate::chart::{Chart, Panel, Sample, Y_NAME, marker_step};
use crate::stroke::{Stroke, marker_of};
use crate::tex_text::escaped;
use crate::{Dashes, Fill, Look};

/// Each marker's shape and rotation, to match those of the other pictures.
const MARKS: [(&str, i32); 10] = [
    ("square*", 0),
    ("triangle*", 180),
    ("*", 0),
    ("diamond*", 0),
    ("triangle*", 270),
    ("triangle*", 0),
    ("pentagon*", 180),
    ("triangle*", 90),
    ("diamond*", 90),
    ("pentagon*", 0),
];

impl Chart {
    /// A `tikzpicture` as wide as the line, for `\input` in a document that loads `pgfplots`.
    pub fn to_tex(&self) -> String {
        let mut lines =
            vec!["% Needs \\usepackage{pgfplots}.".to_owned(), "\\begin{tikzpicture}".into()];
        for (number, curve) in self.curves.iter().enumerate() {
            let RGBColor(red, green, blue) = Stroke::from(curve.look).colour;
            lines.push(format!("\\definecolor{{dagrta{number}}}{{RGB}}{{{red},{green},{blue}}}"));
        }
        for (number, panel) in self.panels.iter().enumerate() {
            lines.push(format!(
                "\\begin{{axis}}[\n  {}]",
                self.axis_options(number, panel).join(",\n  ")
            ));
            lines.extend(self.plots(panel));
            lines.push("\\end{axis}".into());
        }
        if !self.title.is_empty() {
            lines.push(format!("\\node[above, align=center, text width=0.9\\linewidth] at (current bounding box.north) {{{}}};", escaped(&self.title)));
        }
        lines.extend(self.legend());
        lines.join("\n") + "\n\\end{tikzpicture}%\n"
    }

    fn axis_options(&self, number: usize, panel: &Panel) -> Vec<String> {
        let (columns, range) = (self.columns(), panel.range());
        let width = 1.0 / columns as f64;
        let ticks =
            RangedCoordi128::from(range.clone()).key_points(if columns == 1 { 9 } else { 6 });
        let ticks: Vec<_> =
            ticks.into_iter().filter(|&x| x >= 0).map(|x| self.x_number(x)).collect();
        let mut options = vec![
            format!(
                "name=panel{number}, scale only axis, width={width:.4}\\linewidth-4.8em, height={:.4}\\linewidth",
                0.56 * width
            ),
            format!(
                "xmin={}, xmax={}, ymin=-0.025, ymax=1.025",
                self.x_number(range.start),
                self.x_number(range.end)
            ),
            format!(
                "xtick={{{0}}}, xticklabels={{{0}}}, scaled ticks=false, ytick={{0,0.2,0.4,0.6,0.8,1}}",
                ticks.join(",")
            ),
            format!(
                "xlabel={{{}}}, ylabel={{{Y_NAME}}}, xlabel near ticks, ylabel near ticks",
                escaped(&self.x_name)
            ),
            "grid=major, grid style={black!10}, font=\\footnotesize".into(),
        ];
        if self.has_headings() {
            options.push(format!("title={{{}}}", escaped(&panel.title)));
        }
        options.extend(match (number % columns, number.checked_sub(columns)) {
            (0, None) => None,
            (0, Some(above)) => {
                Some(format!("at={{(panel{above}.south west)}}, anchor=north west, yshift=-7em"))
            }
            _ => Some(format!(
                "at={{(panel{}.north east)}}, anchor=north west, xshift=4.8em",
                number - 1
            )),
        });
        options
    }

    fn plots(&self, panel: &Panel) -> Vec<String> {
        let at = |sample: &Sample, share: f64| format!("({},{share:.4}) ", self.x_number(sample.x));
        let curves = panel.samples.iter().enumerate().filter(|(_, samples)| !samples.is_empty());
        let bands = curves.clone().filter(|_| self.has_bands).map(|(number, samples)| {
            let lower = samples.iter().map(|sample| at(sample, sample.interval.0));
            let outline: String = lower.chain(samples.iter().rev().map(|sample| at(sample, sample.interval.1))).collect();
            format!("\\addplot[draw=none, fill=dagrta{number}, fill opacity=0.18] coordinates {{{outline}}} -- cycle;")
        });
        let lines = curves.map(|(number, samples)| {
            let path: String = samples.iter().map(|sample| at(sample, sample.ratio)).collect();
            let style = style(number, self.curves[number].look);
            format!(
                "\\addplot[{style}, mark repeat={}] coordinates {{{path}}};",
                marker_step(samples)
            )
        });
        bands.chain(lines).collect()
    }

    /// An axis that shows nothing but its legend, below all others.
    fn legend(&self) -> Vec<String> {
        let is_short = self.curves.iter().all(|curve| curve.label.chars().count() <= 22);
        let mut lines = vec![
            "\\coordinate (legend) at (current bounding box.south);".to_owned(),
            format!(
                "\\begin{{axis}}[hide axis, at={{(legend)}}, anchor=north, scale only axis, width=1em, height=1em,\n  \
                 xmin=0, xmax=1, ymin=0, ymax=1, legend columns={}, legend cell align=left,\n  \
                 legend style={{at={{(0.5,1)}}, anchor=north, draw=none, font=\\footnotesize, column sep=0.4em}}]",
                if is_short { 2 } else { 1 }
            ),
        ];
        for (number, curve) in self.curves.iter().enumerate() {
            lines.push(format!(
                "\\addlegendimage{{{}}}\n\\addlegendentry{{{}}}",
                style(number, curve.look),
                escaped(&curve.label)
            ));
        }
        lines.push("\\end{axis}".into());
        lines
    }
}

fn style(number: usize, look: Look) -> String {
    let dashes = match look.dashes {
        Dashes::None => "solid",
        Dashes::Dots => "densely dotted",
        Dashes::Long => "dash pattern=on 6pt off 2.5pt",
        Dashes::Short => "densely dashed",
        Dashes::Close => "dash pattern=on 4pt off 1pt",
        Dashes::Sparse => "loosely dotted",
    };
    let fill = match look.fill {
        Fill::Solid => format!("dagrta{number}"),
        Fill::Hollow => "white".into(),
        Fill::Dotted => format!("dagrta{number}!35"),
    };
    let (mark, angle) = look.number.map_or(("none", 0), |number| MARKS[marker_of(number)]);
    format!(
        "dagrta{number}, thick, {dashes}, mark={mark}, mark options={{solid, thin, fill={fill}, rotate={angle}}}"
    )
}
