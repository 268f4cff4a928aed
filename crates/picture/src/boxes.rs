//! The boxes and arrows of a graph.

use dagrta_model::{Dag, NodeId};
use plotters::prelude::{DrawingBackend, RGBColor};
use plotters::style::text_anchor::HPos;

use crate::layers::Layout;
use crate::sheet::{INK, LABEL_SIZE, SMALL_SIZE, Sheet};
use crate::stroke::COLOURS;
use crate::{Error, Position, font};

const NODE_HEIGHT: i32 = 84;
const LEAST_WIDTH: i32 = 900;

/// A line's colour and width, and a node's fill.
pub(crate) type Look = (RGBColor, i32, RGBColor);
pub(crate) const PLAIN: Look = (RGBColor(110, 110, 110), 2, RGBColor(246, 246, 246));
pub(crate) const BOLD: Look = (COLOURS[5], 6, RGBColor(252, 230, 214));

pub(crate) struct Boxes {
    /// Each node's upper and lower line.
    labels: Vec<(String, String)>,
    node_width: i32,
    layer_height: i32,
    layout: Layout,
    /// The room above for titles.
    top: i32,
}

impl Boxes {
    pub(crate) fn new(dag: &Dag, labels: Vec<(String, String)>, top: i32) -> Self {
        let widths = labels.iter().map(|(upper, lower)| {
            font::width(upper, SMALL_SIZE).max(font::width(lower, LABEL_SIZE))
        });
        let node_width = widths.fold(60, i32::max) + 36;
        let layout = Layout::new(dag, node_width + 36);
        // Edges across a wide drawing need more height to stay apart.
        let layer_height = NODE_HEIGHT + (layout.width / 16).clamp(70, 300);
        Self { labels, node_width, layer_height, layout, top }
    }

    pub(crate) fn size(&self) -> Position {
        let height =
            self.top + (self.layout.layers as i32 - 1) * self.layer_height + NODE_HEIGHT + 40;
        (LEAST_WIDTH.max(self.layout.width + 40), height)
    }

    /// Each edge, with its slots from top to bottom.
    pub(crate) fn routes(&self) -> &[((NodeId, NodeId), Vec<usize>)] {
        &self.layout.routes
    }

    fn centre(&self, slot: usize) -> Position {
        let (x, layer) = self.layout.place(slot);
        (
            x + (self.size().0 - self.layout.width) / 2,
            self.top + NODE_HEIGHT / 2 + layer * self.layer_height,
        )
    }

    /// A note on the lower right corner of a node.
    pub(crate) fn draw_note<B: DrawingBackend>(
        &self,
        sheet: &Sheet<B>,
        node: usize,
        text: &str,
    ) -> Result<(), Error> {
        let (x, y) = self.centre(node);
        sheet.text(
            text,
            (x + self.node_width / 2, y + NODE_HEIGHT / 2 + 18),
            SMALL_SIZE,
            HPos::Right,
            BOLD.0,
        )
    }

    pub(crate) fn draw_edge<B: DrawingBackend>(
        &self,
        sheet: &Sheet<B>,
        route: &[usize],
        (colour, width, _): Look,
        is_dashed: bool,
    ) -> Result<(), Error> {
        let is_upward = self.centre(route[0]).1 > self.centre(route[1]).1;
        let half = if is_upward { -NODE_HEIGHT / 2 } else { NODE_HEIGHT / 2 };
        let through = |&slot: &usize| {
            let (x, y) = self.centre(slot);
            [(x, y - half), (x, y + half)]
        };
        let mut path: Vec<_> =
            route.iter().flat_map(through).skip(1).take(2 * route.len() - 2).collect();
        let last = path.len() - 1;
        // Arrows from different sides end apart from each other.
        let aside = (path[last - 1].0 - path[last].0) / 6;
        path[last].0 += aside.clamp(12 - self.node_width / 2, self.node_width / 2 - 12);
        let from = path[last - 1];
        let tip = path[last];
        let dx = f64::from(tip.0 - from.0);
        let dy = f64::from(tip.1 - from.1);
        let unit = f64::from(14 + 2 * width) / (dx * dx + dy * dy).sqrt();
        let behind_tip = |side: f64| {
            (tip.0 - (unit * (dx + side * dy)) as i32, tip.1 - (unit * (dy - side * dx)) as i32)
        };
        path[last] = behind_tip(0.0);
        if is_dashed {
            sheet.dashed(&path, colour, width as u32, (14, 10))?;
        } else {
            sheet.line(&path, colour, width as u32)?;
        }
        sheet.polygon(&[tip, behind_tip(0.4), behind_tip(-0.4)], colour)
    }

    pub(crate) fn draw_node<B: DrawingBackend>(
        &self,
        sheet: &Sheet<B>,
        node: usize,
        (border, width, fill): Look,
        is_pointed: bool,
    ) -> Result<(), Error> {
        let (x, y) = self.centre(node);
        for (inset, colour) in [(0, border), (width, fill)] {
            let dx = self.node_width / 2 - inset;
            let dy = NODE_HEIGHT / 2 - inset;
            if is_pointed {
                let tip = dx + 16;
                let side = dx - 10;
                let outline =
                    [(-tip, 0), (-side, -dy), (side, -dy), (tip, 0), (side, dy), (-side, dy)];
                sheet.polygon(&outline.map(|(dx, dy)| (x + dx, y + dy)), colour)?;
            } else {
                sheet.block((x - dx, y - dy), (x + dx, y + dy), colour)?;
            }
        }
        let (upper, lower) = &self.labels[node];
        sheet.text(upper, (x, y - 16), SMALL_SIZE, HPos::Center, PLAIN.0)?;
        sheet.text(lower, (x, y + 18), LABEL_SIZE, HPos::Center, INK)
    }
}
