//! Every path that data can take between two nodes, over edges of both kinds.

use std::collections::{BTreeMap, BTreeSet};

use dagrta_model::NodeId;

/// A task's position, and one of its nodes.
pub(super) type Node = (usize, NodeId);

/// The nodes that `starts` lead to, themselves among them.
pub(super) fn reached<T: Copy + Ord, Next: IntoIterator<Item = T>>(
    starts: &[T],
    next: impl Fn(T) -> Next,
) -> BTreeSet<T> {
    let mut reached = BTreeSet::from_iter(starts.iter().copied());
    let mut pending = starts.to_vec();
    while let Some(node) = pending.pop() {
        pending.extend(next(node).into_iter().filter(|&other| reached.insert(other)));
    }
    reached
}

/// The paths that visit no node twice, up to one more than `most`. `spend` hears of the work done, and may end the search.
pub(super) fn between<E>(
    edges: impl Iterator<Item = (Node, Node)>,
    starts: &[Node],
    ends: &[Node],
    most: usize,
    mut spend: impl FnMut(usize) -> Result<(), E>,
) -> Result<Vec<Vec<Node>>, E> {
    let mut outputs = BTreeMap::<Node, Vec<Node>>::new();
    let mut inputs = BTreeMap::<Node, Vec<Node>>::new();
    for (from, to) in edges {
        outputs.entry(from).or_default().push(to);
        inputs.entry(to).or_default().push(from);
    }
    let leading_there = |avoided: &BTreeSet<Node>| {
        let ends: Vec<_> = ends.iter().copied().filter(|end| !avoided.contains(end)).collect();
        reached(&ends, |node| {
            inputs
                .get(&node)
                .into_iter()
                .flatten()
                .copied()
                .filter(|input| !avoided.contains(input))
        })
    };
    let mut paths = Vec::new();
    let mut path: Vec<Node> = Vec::new();
    let mut on_path = BTreeSet::new();
    let useful = leading_there(&on_path);
    let mut has_met_cycle = false;
    let mut pending: Vec<(usize, Node)> = starts.iter().map(|&start| (0, start)).collect();
    while let Some((depth, node)) = pending.pop().filter(|_| paths.len() <= most) {
        path.drain(depth..).for_each(|left| _ = on_path.remove(&left));
        spend(1)?;
        path.push(node);
        on_path.insert(node);
        if ends.contains(&node) {
            spend(depth / 16)?;
            paths.push(path.clone());
        }
        let mut next: Vec<_> = outputs
            .get(&node)
            .into_iter()
            .flatten()
            .copied()
            .filter(|next| useful.contains(next))
            .collect();
        has_met_cycle |= next.iter().any(|next| on_path.contains(next));
        // With feedback, a node may lead to the end only through the path itself.
        if has_met_cycle {
            spend(useful.len() / 4)?;
            let still_useful = leading_there(&on_path);
            next.retain(|next| still_useful.contains(next));
        }
        pending.extend(next.into_iter().map(|next| (depth + 1, next)));
    }
    Ok(paths)
}
