//! The equations of `docs/appendix/model.md`, tick by tick and with no shortcuts.
//!
//! The benchmarks include this file as their baseline, so it uses only the model.

use dagrta_model::{Dag, NodeId, Task};

/// `before[a][b]`: a path leads from `a` to `b`.
pub fn order(dag: &Dag) -> Vec<Vec<bool>> {
    let mut before = vec![vec![false; dag.node_count()]; dag.node_count()];
    for &to in dag.topological_order() {
        for from in dag.predecessors(to) {
            for (node, row) in before.iter_mut().enumerate() {
                row[to.index()] |= node == from.index() || row[from.index()];
            }
        }
    }
    before
}

/// `P_k` up to the width, over all subsets: by Dilworth's theorem, `k` chains can hold a subset
/// exactly if it has no more than `k` mutually unordered nodes.
pub fn chain_cover(dag: &Dag) -> Vec<i64> {
    let before = order(dag);
    let mut widths = vec![0; 1 << dag.node_count()];
    let mut cover = vec![0; dag.node_count() + 1];
    for subset in 1..widths.len() {
        let nodes: Vec<NodeId> = dag.nodes().filter(|v| subset >> v.index() & 1 == 1).collect();
        let unordered = nodes.iter().all(|a| nodes.iter().all(|b| !before[a.index()][b.index()]));
        let without_one = nodes.iter().map(|v| widths[subset ^ 1 << v.index()]).max().unwrap();
        widths[subset] = if unordered { nodes.len() } else { without_one };
        let work: i64 = nodes.iter().map(|&v| dag.wcet(v).get() as i64).sum();
        cover[widths[subset]..].iter_mut().for_each(|most| *most = work.max(*most));
    }
    cover.dedup();
    cover
}

/// The most work in the first `window` ticks, over all execution times.
pub fn carry_out(dag: &Dag, window: i64) -> i64 {
    let choices = |node| dag.wcet(node).get() as i64 + 1;
    let work_with = |mut choice: i64| {
        let mut finish = vec![0; dag.node_count()];
        let mut work = 0;
        for &node in dag.topological_order() {
            let start = dag.predecessors(node).iter().map(|p| finish[p.index()]).max().unwrap_or(0);
            finish[node.index()] = start + choice % choices(node);
            work += (finish[node.index()].min(window) - start).max(0);
            choice /= choices(node);
        }
        work
    };
    (0..dag.nodes().map(choices).product()).map(work_with).max().unwrap()
}

/// One task on `m` processors. Its curves are tables with an entry for every tick.
pub struct Reference {
    pub m: i64,
    pub c: i64,
    pub l: i64,
    pub t: i64,
    pub d: i64,
    pub cover: Vec<i64>,
    carry_in: Vec<i64>,
    head: Vec<i64>,
}

impl Reference {
    pub fn new(task: &Task, m: i64, cover: Vec<i64>) -> Self {
        let dag = task.dag();
        let [c, l, t, d] =
            [dag.work(), dag.span(), task.period(), task.deadline()].map(|time| time.get() as i64);
        let left_of = |node, x: i64| {
            let (wcet, start) =
                (dag.wcet(node).get() as i64, dag.earliest_start(node).get() as i64);
            (wcet - (l - start - x).max(0)).max(0)
        };
        // From here on neither curve rises.
        let ticks = 0..=l.max(c / m + 1);
        let carry_in =
            ticks.clone().map(|x| dag.nodes().map(|node| left_of(node, x)).sum()).collect();
        let mut twin = Self { m, c, l, t, d, cover, carry_in, head: Vec::new() };
        twin.head = ticks.map(|y| twin.env(y, 1).min(m * y)).collect();
        twin
    }

    /// Takes Fonseca et al.'s head, given the cover of the series-parallel relaxation.
    pub fn with_relaxed_head(mut self, relaxed_cover: Vec<i64>) -> Self {
        self.cover = relaxed_cover;
        let head = |y: i64| self.env(y, 1).min(self.c - (self.l - y).max(0)).min(self.m * y);
        self.head = (0..self.head.len() as i64).map(head).collect();
        self
    }

    pub fn env(&self, x: i64, jobs: i64) -> i64 {
        (0..).zip(&self.cover).map(|(k, p)| k * x + jobs * (self.c - p)).min().unwrap()
    }

    pub fn carry_in(&self, x: i64) -> i64 {
        *self.carry_in.get(x as usize).unwrap_or(&self.c)
    }

    pub fn head(&self, y: i64) -> i64 {
        *self.head.get(y as usize).unwrap_or(&self.c)
    }

    pub fn mbb(&self, r: i64, window: i64) -> i64 {
        let s = self.m * (window + r) - self.c;
        s / (self.m * self.t) * self.c + self.c.min(s % (self.m * self.t))
    }

    pub fn dga(&self, r: i64, window: i64) -> i64 {
        let mut most = self.head(window);
        for j in 0..(window + r) / self.t {
            let gamma = window + r - (j + 1) * self.t;
            for x in 0..=gamma {
                most =
                    most.max(j * self.c + self.carry_in(x).min(self.m * x) + self.head(gamma - x));
            }
        }
        most
    }

    pub fn dga_printed(&self, r: i64, window: i64) -> i64 {
        let (q, gamma) = ((window - self.l + r) / self.t, self.l + (window - self.l + r) % self.t);
        let splits = (gamma - self.l..=self.l).map(|x| self.carry_in(x) + self.head(gamma - x));
        let both_capped = 2 * self.c.min(self.m * self.l);
        (q - 1).max(0) * self.c
            + if gamma >= 2 * self.l { both_capped } else { splits.max().unwrap() }
    }
}

/// The bounds that the paper's iteration gives with one of the workloads above.
pub fn iterated_bounds(tasks: &[Reference], workload: fn(&Reference, i64, i64) -> i64) -> Vec<i64> {
    let mut bounds = Vec::new();
    for task in tasks {
        let next = |interference| task.l + (task.c - task.l + interference + task.m - 1) / task.m;
        let mut r = next(0);
        loop {
            if r > task.d {
                return bounds;
            }
            let grown = next(tasks.iter().zip(&bounds).map(|(i, &r_i)| workload(i, r_i, r)).sum());
            if grown <= r {
                break;
            }
            r = grown;
        }
        bounds.push(r);
    }
    bounds
}

/// The bounds of `chain`, trying every `b` in turn.
pub fn chain_bounds(tasks: &[Reference]) -> Vec<i64> {
    let mut bounds = Vec::new();
    for task in tasks {
        let passes = |&r: &i64| {
            let b = r - task.l + 1;
            let own = (1..).zip(&task.cover[1..]).map(|(k, p)| (k - 1) * b + task.c - p).min();
            let higher = tasks.iter().zip(&bounds).map(|(i, &r_i): (&Reference, &i64)| {
                i.dga(r_i, r).min(i.env(b, (r + r_i - 1 + i.t - 1) / i.t))
            });
            own.unwrap() + higher.sum::<i64>() < task.m * b
        };
        let Some(r) = (task.l..=task.d).find(passes) else { break };
        bounds.push(r);
    }
    bounds
}
