//! The keys with which a tool lays out its own files. These alone are skipped without a word.

use crate::vocabulary::{is_in, words};

/// Whose layout keys a syntax has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    None,
    /// A task of the native format, which has none.
    Native,
    /// networkx's node-link data.
    NodeLink,
    Graphviz,
    /// GML and GraphML, as Gephi, igraph, networkx and yEd write them.
    Editors,
}

const GRAPHVIZ: &str = "shape style pos width height size penwidth peripheries rank rankdir ranksep \
    nodesep margin pad splines layout overlap compound concentrate newrank ordering outputorder \
    clusterrank ratio dpi bb lp xlp lwidth lheight headlp taillp rects labelloc labeljust labelangle \
    labeldistance labelfloat url href image imagescale fixedsize regular sides skew distortion \
    orientation rotate center charset colorscheme gradientangle nojustify forcelabels arrowhead \
    arrowtail arrowsize constraint minlen headport tailport headclip tailclip lhead ltail samehead \
    sametail decorate layer layers page sep esep xdotversion draw ldraw hdraw tdraw group class cluster";
const EDITORS: &str = "id x y z shape fill width height size size2 graphics labelgraphics nodedefault \
    edgedefault hierarchic port sourceport targetport alpha viz timeset curved lty framewidth labelcex \
    labeldist labeldegree labelfamily labelsize labelangle arrowsize arrowwidth arrowmode vertexsize \
    edgewidth edgeid modularityclass multigraph";

impl Layout {
    pub(crate) fn is_drawing(self) -> bool {
        matches!(self, Self::Graphviz | Self::Editors)
    }

    pub(crate) fn has(self, key: &str) -> bool {
        let list = match self {
            Self::None | Self::Native => return false,
            Self::NodeLink => return key == "multigraph",
            Self::Graphviz => GRAPHVIZ,
            Self::Editors => EDITORS,
        };
        let key = words(key).concat();
        is_in(&key, list)
            || key.ends_with("color")
            || key.starts_with("font")
            || key.starts_with("labelfont")
    }
}

/// Whether a key, in lower case and without separators, is part of the layout in some syntax.
pub(crate) fn is_known_layout(key: &str) -> bool {
    is_in(key, GRAPHVIZ) || is_in(key, EDITORS)
}
