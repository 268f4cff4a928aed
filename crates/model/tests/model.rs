//! What the model computes and what it refuses.

use dagrta_model::limits::{MAX_NODES, MAX_TIME};
use dagrta_model::{Dag, Error, NodeId, Processors, Task, TaskSet, Ticks};

fn dag(wcets: &[u64], edges: &[(usize, usize)]) -> Result<Dag, Error> {
    Dag::new(wcets.iter().copied().map(Ticks::new), edges.iter().copied())
}

fn indices(nodes: &[NodeId]) -> Vec<usize> {
    nodes.iter().map(|node| node.index()).collect()
}

#[test]
fn measures_a_dag_whose_ids_are_not_in_topological_order() {
    let dag = dag(&[0, 4, 3, 2], &[(3, 1), (3, 2), (1, 0), (2, 0), (3, 1)]).unwrap();
    assert_eq!((dag.work().get(), dag.span().get(), dag.edge_count()), (9, 6, 4));
    assert_eq!(indices(&dag.longest_path()), [3, 1, 0]);
    assert_eq!(dag.depths(), [2, 1, 1, 0]);
}

#[test]
fn names_only_the_nodes_on_a_cycle() {
    let Err(Error::Cycle(cycle)) = dag(&[1; 5], &[(4, 1), (1, 2), (2, 3), (3, 1), (3, 0)]) else {
        panic!("the cycle went unnoticed");
    };
    assert_eq!(indices(&cycle), [3, 1, 2]);
    assert!(matches!(dag(&[1], &[(0, 0)]), Err(Error::Cycle(nodes)) if nodes.len() == 1));
}

#[test]
fn refuses_what_is_outside_the_model() {
    let too_long = Ticks::new(MAX_TIME.get() + 1);
    assert_eq!(dag(&[], &[]), Err(Error::NodeCount(0)));
    assert_eq!(dag(&vec![1; MAX_NODES + 1], &[]), Err(Error::NodeCount(MAX_NODES + 1)));
    assert_eq!(dag(&[0, 0], &[]), Err(Error::NoWork));
    assert_eq!(dag(&[1], &[(0, 1)]), Err(Error::UnknownNode(1)));
    assert_eq!(dag(&[too_long.get()], &[]), Err(Error::TimeTooLong(too_long)));
    assert_eq!(dag(&vec![MAX_TIME.get(); MAX_NODES], &[]), Err(Error::TooMuchWork));
    let task = |t, d| Task::new("t", dag(&[1], &[]).unwrap(), Ticks::new(t), Ticks::new(d));
    assert!(task(5, 5).is_ok() && task(5, 6).is_err() && task(5, 0).is_err());
    assert_eq!(task(too_long.get(), 1), Err(Error::TimeTooLong(too_long)));
    assert_eq!(TaskSet::new(Vec::new()), Err(Error::TaskCount(0)));
    assert!(Processors::new(0).is_err() && Processors::new(4097).is_err());
}

#[test]
fn a_long_chain_overflows_no_stack() {
    let edges: Vec<_> = (1..100_000).map(|node| (node, node - 1)).collect();
    assert_eq!(dag(&vec![1; 100_000], &edges).unwrap().longest_path().len(), 100_000);
}
