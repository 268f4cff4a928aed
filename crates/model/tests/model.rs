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

/// A choice at 0 between node 1, and a choice at 2 between 3 and 4 that ends at 5.
const NESTED: [(usize, usize); 8] =
    [(0, 1), (1, 6), (0, 2), (2, 3), (2, 4), (3, 5), (4, 5), (5, 6)];

#[test]
fn the_heaviest_job_takes_the_heaviest_branch_of_each_choice() {
    let dag = dag(&[1, 8, 1, 2, 7, 1, 1], &NESTED).unwrap();
    let heaviest =
        |pairs: &[_]| dag.clone().with_conditionals(pairs.to_vec()).unwrap().heaviest_job().get();
    assert_eq!(
        [heaviest(&[]), heaviest(&[(2, 5)]), heaviest(&[(0, 6)]), heaviest(&[(0, 6), (2, 5)])],
        [21, 19, 13, 11]
    );
}

#[test]
fn conditionals_must_nest() {
    let refused = |extra: &[(usize, usize)], pairs: &[(usize, usize)]| {
        let dag = dag(&[1; 8], &[&NESTED[..], extra].concat()).unwrap();
        matches!(dag.with_conditionals(pairs.to_vec()), Err(Error::Nesting(_)))
    };
    assert!(!refused(&[(7, 6)], &[(0, 6)]) && !refused(&[(3, 4)], &[(0, 6)]));
    // An edge between branches, into one, or past them all.
    assert!(
        refused(&[(1, 3)], &[(0, 6)])
            && refused(&[(7, 1)], &[(0, 6)])
            && refused(&[(0, 6)], &[(0, 6)])
    );
    // One successor, a wrong end, two ends, and an end that an inner choice shares.
    assert!(
        [&[(1, 6)][..], &[(0, 5)], &[(2, 5), (2, 6)], &[(0, 6), (2, 6)]]
            .iter()
            .all(|pairs| refused(&[], pairs))
    );
}

#[test]
fn only_the_new_constructor_takes_a_deadline_above_the_period() {
    let task =
        |t, d| Task::with_any_deadline("t", dag(&[1], &[]).unwrap(), Ticks::new(t), Ticks::new(d));
    assert!(task(0, 6).is_err() && task(5, MAX_TIME.get() + 1).is_err());
    let set = TaskSet::new(vec![task(5, 6).unwrap()]).unwrap();
    assert!(set.has_long_deadlines());
    assert_eq!(set.with_deadlines_up_to_periods().tasks(), [task(5, 5).unwrap()]);
}
