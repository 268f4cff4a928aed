//! A graph that has no WCETs yet.

pub(super) struct Graph {
    pub nodes: usize,
    pub edges: Vec<(usize, usize)>,
    /// The begin and the end of each choice.
    pub conditionals: Vec<(usize, usize)>,
}
