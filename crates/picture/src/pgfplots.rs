//! A chart as a pgfplots figure. It needs no library of pgfplots or TikZ.

use std::collections::BTreeSet;

use plotters::prelude::RGBColor;

use crate::chart::{Chart, Panel, Sample, marker_step};
use crate::stroke::{MARKERS, Stroke, marker_of};
use crate::tex_text::escaped;
use crate::{Dashes, Fill, Look};

const MARKS_IN_A_SMALL_PANEL: usize = 12;
/// For the corners of a marker.
const POINTS_IN_A_PIXEL: f64 = 0.19;

impl Chart {
    /// A `tikzpicture` as wide as the line, for `\input` in a document that loads `pgfplots`.
    pub fn to_tex(&self) -> String {
        let mut lines =
            vec!["% Needs \\usepackage{pgfplots}.".to_owned(), "\\begin{tikzpicture}".into()];
        for (number, curve) in self.curves.iter().enumerate() {
            let RGBColor(red, green, blue) = Stroke::from(curve.look).colour;
            lines.push(format!("\\definecolor{{dagrta{number}}}{{RGB}}{{{red},{green},{blue}}}"));
        }
        let markers: BTreeSet<_> =
            self.curves.iter().filter_map(|curve| curve.look.number).map(marker_of).collect();
        lines.extend(markers.into_iter().map(declared_mark));
        lines.push(self.tex_layouts());
        for (number, panel) in self.panels.iter().enumerate() {
            lines.push(format!("\\begin{{axis}}[{}]", self.axis_options(number, panel)));
            lines.extend(self.plots(panel));
            lines.push("\\end{axis}".into());
        }
        lines.push(self.captions());
        lines.extend(self.legend());
        lines.join("\n") + "\n\\end{tikzpicture}%\n"
    }

    fn axis_options(&self, number: usize, panel: &Panel) -> String {
        let range = self.range(panel);
        let mut options = format!(
            "name=panel{number}, scale only axis, dagrta panel {number},\n  \
             xmin={}, xmax={}, ymin={:.3}, ymax={:.3}, scaled ticks=false,\n  \
             grid=major, grid style={{black!10}}, font=\\footnotesize",
            self.x_number(range.start),
            self.x_number(range.end),
            -0.025 * self.y_top(),
            1.025 * self.y_top()
        );
        if self.has_headings() {
            // A narrow panel's title breaks at a comma, or else after an underscore.
            let title =
                escaped(&panel.title).replace("\\_", "\\_\\penalty500 ").replace(" = ", "~=~");
            options += &format!(
                ",\n  title style={{align=flush center, inner xsep=0pt, yshift=-0.6em}}, title={{{title}}}"
            );
        }
        options
    }

    /// The title, and the names of the axes, which all panels share.
    fn captions(&self) -> String {
        let small = "font=\\footnotesize, inner sep=0.2em";
        let mut text = format!(
            "\\coordinate (top) at (current bounding box.north east);\n\
             \\path (panel0.north west) -- coordinate (middle) (top |- panel{}.south);\n\
             \\node[below, {small}, align=flush center, text width=0.8\\linewidth] at (middle |- current bounding box.south) {{{}}};\n\
             \\node[above, {small}, rotate=90] at (middle -| current bounding box.west) {{{}}};",
            self.panels.len().saturating_sub(1),
            escaped(&self.x_name),
            escaped(self.y_name())
        );
        if !self.title.is_empty() {
            text += &format!(
                "\n\\node[above, align=flush center, text width=0.9\\linewidth] at (current bounding box.north) {{{}}};",
                escaped(&self.title)
            );
        }
        text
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
                if self.columns() > 1 {
                    samples.len().div_ceil(MARKS_IN_A_SMALL_PANEL)
                } else {
                    marker_step(samples)
                }
            )
        });
        bands.chain(lines).collect()
    }

    /// An axis that shows nothing but its legend, below all others.
    fn legend(&self) -> Vec<String> {
        let mut lines = vec![
            "\\coordinate (legend) at (current bounding box.south);".to_owned(),
            "\\begin{axis}[hide axis, at={(legend)}, anchor=north, scale only axis, width=1em, height=1em,\n  \
             xmin=0, xmax=1, ymin=0, ymax=1, dagrta legend, legend cell align=left,\n  \
             legend style={at={(0.5,1)}, anchor=north, draw=none, font=\\footnotesize, column sep=0.4em}]"
                .into(),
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
    let mark = look.number.map_or("none".into(), |number| format!("dagrta{}", marker_of(number)));
    format!(
        "dagrta{number}, thick, {dashes}, mark={mark}, mark options={{solid, thin, fill={fill}}}"
    )
}

/// The same shape as in the other pictures.
fn declared_mark(marker: usize) -> String {
    let corner = |(number, &(x, y)): (usize, &(i32, i32))| {
        let [x, y] = [x, -y].map(|pixels| f64::from(pixels) * POINTS_IN_A_PIXEL);
        format!(
            "\\pgfpath{}to{{\\pgfqpoint{{{x:.2}pt}}{{{y:.2}pt}}}}",
            if number == 0 { "move" } else { "line" }
        )
    };
    let outline = match MARKERS[marker] {
        [] => "\\pgfpathcircle{\\pgfpointorigin}{2pt}".to_owned(),
        corners => corners.iter().enumerate().map(corner).collect::<String>() + "\\pgfpathclose",
    };
    format!("\\pgfdeclareplotmark{{dagrta{marker}}}{{{outline}\\pgfusepathqfillstroke}}")
}
