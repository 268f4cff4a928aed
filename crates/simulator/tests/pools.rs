//! Pools, jitter, delays and pipelines, on sets whose worst cases can be found by hand.

use dagrta_model::{Dag, Pool, Processors, Task, Ticks};
use dagrta_simulator::Simulator;

fn pool(name: &str, processors: u32) -> Pool {
    Pool::new(name, Processors::new(processors).unwrap())
}

/// A chain of nodes, each a WCET and a pool.
fn chain(nodes: &[(u64, usize)], period: u64, deadline: u64) -> Task {
    let dag = Dag::new(
        nodes.iter().map(|&(wcet, _)| Ticks::new(wcet)),
        (1..nodes.len()).map(|node| (node - 1, node)),
    )
    .unwrap();
    let dag = dag.with_pools(|node| nodes[node.index()].1).unwrap();
    Task::with_any_deadline("t", dag, Ticks::new(period), Ticks::new(deadline)).unwrap()
}

/// The exact worst cases, which no random run may pass.
fn worst(tasks: &[Task], pools: Vec<Pool>) -> Vec<u64> {
    let simulator = Simulator::on_pools(tasks, pools);
    let [exact, seen] =
        [simulator.explore(), simulator.sample(simulator.horizon(5), 200, 1)].map(|outcome| {
            outcome
                .unwrap()
                .responses()
                .iter()
                .map(|response| response.time().unwrap().get())
                .collect::<Vec<_>>()
        });
    assert!(seen.iter().zip(&exact).all(|(seen, exact)| seen <= exact), "{seen:?} above {exact:?}");
    exact
}

#[test]
fn a_node_waits_only_for_those_on_its_own_pool() {
    let tasks =
        [chain(&[(3, 1)], 12, 12), chain(&[(2, 0), (1, 1)], 12, 12), chain(&[(1, 0)], 12, 12)];
    assert_eq!(worst(&tasks, vec![pool("cpu", 1), pool("gpu", 1)]), [3, 6, 3]);
}

#[test]
fn without_preemption_a_lower_node_blocks_for_all_but_a_tick() {
    let tasks = [chain(&[(1, 0)], 10, 10), chain(&[(4, 0)], 10, 10)];
    assert_eq!(worst(&tasks, vec![pool("gpu", 1)]), [1, 5]);
    assert_eq!(worst(&tasks, vec![pool("gpu", 1).non_preemptive()]), [4, 5]);
}

#[test]
fn jitter_and_delays_count_but_take_no_processor() {
    let task = chain(&[(1, 0), (1, 0)], 12, 12);
    let task = task.with_dag(task.dag().clone().with_delays(|_, _| Ticks::new(3)).unwrap());
    let tasks = [task.with_jitter(Ticks::new(2)).unwrap(), chain(&[(1, 0)], 12, 12)];
    assert_eq!(worst(&tasks, vec![pool("cpu", 1)]), [7, 3]);
}

#[test]
fn the_jobs_of_a_pipeline_overlap() {
    assert_eq!(worst(&[chain(&[(2, 0), (2, 0)], 3, 9).into_pipeline()], vec![pool("cpu", 2)]), [4]);
}
