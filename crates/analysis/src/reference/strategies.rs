//! Random DAGs and task sets.

use dagrta_generator::{Generator, Point, Settings, Utilization};
use dagrta_model::{Dag, Processors, Task, TaskSet, Ticks};
use proptest::collection::vec;
use proptest::prelude::*;

/// Sparse to dense, with zero WCETs, and ids in no particular order.
pub(crate) fn dag(most_nodes: usize, most_wcet: u64) -> impl Strategy<Value = Dag> {
    (1..=most_nodes, 0.0..0.6).prop_flat_map(move |(nodes, density)| {
        let ids = Just((0..nodes).collect::<Vec<_>>()).prop_shuffle();
        let edges = vec(prop::bool::weighted(density), nodes * nodes);
        (vec(0..=most_wcet, nodes), edges, ids).prop_map(move |(mut wcets, has_edge, ids)| {
            wcets[0] = wcets[0].max(1);
            let pairs = (0..nodes).flat_map(|to| (0..to).map(move |from| (from, to)));
            let edges = pairs.filter(|(from, to)| has_edge[from * nodes + to]);
            Dag::new(wcets.into_iter().map(Ticks::new), edges.map(|(a, b)| (ids[a], ids[b])))
                .unwrap()
        })
    })
}

/// Composed in series and in parallel, some parts with redundant edges.
pub(crate) fn series_parallel_dag() -> impl Strategy<Value = Dag> {
    let node = (1..9_u64).prop_map(|wcet| Dag::new([Ticks::new(wcet)], []).unwrap());
    node.prop_recursive(5, 16, 2, |part| {
        (part.clone(), part, 0..5).prop_map(|(first, second, kind)| {
            let shift = first.node_count();
            let mut edges: Vec<_> = first.edges().map(|(a, b)| (a.index(), b.index())).collect();
            edges.extend(second.edges().map(|(a, b)| (a.index() + shift, b.index() + shift)));
            for (a, b) in first.nodes().flat_map(|a| second.nodes().map(move |b| (a, b))) {
                let needed = first.successors(a).is_empty() && second.predecessors(b).is_empty();
                if (kind < 2 && needed) || kind == 2 {
                    edges.push((a.index(), b.index() + shift));
                }
            }
            let wcets = [&first, &second].map(|dag| dag.nodes().map(|node| dag.wcet(node)));
            Dag::new(wcets.into_iter().flatten(), edges).unwrap()
        })
    })
}

/// Later tasks get more room, so that the analyses often reach them.
pub(crate) fn system(
    dag: impl Strategy<Value = Dag>,
) -> impl Strategy<Value = (TaskSet, Processors)> {
    (vec((dag, 0..40_u64, 0..10_u64), 1..=5), 1..=6_u32).prop_map(|(drawn, m)| {
        let tasks = (1..).zip(drawn).map(|(rank, (dag, room, idle))| {
            let deadline = dag.span().get() + rank * (room + dag.work().get() / u64::from(m));
            Task::new("t", dag, Ticks::new(deadline + idle), Ticks::new(deadline)).unwrap()
        });
        (TaskSet::new(tasks.collect()).unwrap(), Processors::new(m).unwrap())
    })
}

/// The look back gains only below many busy tasks, which [`system`] rarely draws.
pub(crate) fn busy_systems(most_wcet: u64) -> impl Iterator<Item = (TaskSet, Processors)> {
    let mut settings = Settings::default();
    settings.nodes = 5..=9;
    settings.wcet = 1..=most_wcet;
    settings.min_utilization = Utilization::from_billionths(200_000_000);
    let (generator, m) = (Generator::new(settings, 1).unwrap(), Processors::new(8).unwrap());
    let point = Point::new(m, Utilization::from_billionths(4_500_000_000));
    (0..).map(move |number| {
        let mut tasks = generator.task_set(point, number).unwrap().tasks().to_vec();
        // The task that fills the set can have a period too long for a twin.
        tasks.retain(|task| task.period().get() <= 30 * most_wcet);
        tasks.sort_by_key(Task::deadline);
        (TaskSet::new(tasks).unwrap(), m)
    })
}
