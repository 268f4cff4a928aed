//! The weakly connected components of a growing graph (union-find).

pub(super) struct Components {
    parents: Vec<usize>,
    count: usize,
}

impl Components {
    pub(super) fn new(nodes: usize, edges: &[(usize, usize)]) -> Self {
        let mut components = Self { parents: (0..nodes).collect(), count: nodes };
        for &(a, b) in edges {
            components.join(a, b);
        }
        components
    }

    pub(super) fn count(&self) -> usize {
        self.count
    }

    /// Whether the two nodes were in different components.
    #[inline]
    pub(super) fn join(&mut self, a: usize, b: usize) -> bool {
        let a = self.root(a);
        let b = self.root(b);
        self.parents[a.max(b)] = a.min(b);
        self.count -= usize::from(a != b);
        a != b
    }

    fn root(&mut self, mut node: usize) -> usize {
        loop {
            // Two steps at a time nearly always arrive at once, so the branch is predictable.
            let above = self.parents[self.parents[node]];
            self.parents[node] = above;
            if self.parents[above] == above {
                return above;
            }
            node = above;
        }
    }
}
