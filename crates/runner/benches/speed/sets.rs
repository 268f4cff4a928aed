//! The task sets that are measured.

use dagrta_generator::{Generator, Point, Settings, Utilization};
use dagrta_model::{Dag, Pool, Processors, Task, TaskSet, Ticks};

/// The generator of figure (a).
pub fn generator() -> Generator {
    let mut settings = Settings::default();
    settings.min_utilization = Utilization::from_billionths(200_000_000);
    Generator::new(settings, 1).unwrap()
}

pub fn point(processors: u32, utilization: u64) -> Point {
    let total = Utilization::from_billionths(utilization * Utilization::ONE.billionths());
    Point::new(Processors::new(processors).unwrap(), total)
}

pub fn scaled(set: &TaskSet, factor: u64) -> TaskSet {
    let scale = |time: Ticks| Ticks::new(time.get() * factor);
    let tasks = set.tasks().iter().map(|task| {
        let wcets = task.dag().nodes().map(|node| scale(task.dag().wcet(node)));
        let edges = task.dag().edges().map(|(from, to)| (from.index(), to.index()));
        Task::new(
            task.name(),
            Dag::new(wcets, edges).unwrap(),
            scale(task.period()),
            scale(task.deadline()),
        )
        .unwrap()
    });
    TaskSet::new(tasks.collect()).unwrap()
}

/// G(n, p) with about five edges a node.
pub fn sparse_dag(nodes: u64) -> Dag {
    let mut settings = Settings::default();
    settings.nodes = nodes..=nodes;
    settings.edge_probability = 10.0 / nodes as f64;
    let set = Generator::new(settings, 1).unwrap().task_set(point(64, 1).with_tasks(Some(1)), 0);
    set.unwrap().tasks()[0].dag().clone()
}

/// The task below makes the analyses build the DAG's curves.
pub fn above_a_small_task(dag: Dag) -> TaskSet {
    let (period, small) = (dag.work().get(), Dag::new([Ticks::new(50)], []).unwrap());
    let task =
        |name, dag, period| Task::new(name, dag, Ticks::new(period), Ticks::new(period)).unwrap();
    TaskSet::new(vec![task("large", dag, period), task("small", small, 2 * period)]).unwrap()
}

/// Tasks of five nodes, at a utilization of about 8.
pub fn small_tasks(count: u32) -> TaskSet {
    let mut settings = Settings::default();
    settings.nodes = 5..=5;
    Generator::new(settings, 1).unwrap().task_set(point(16, 8).with_tasks(Some(count)), 0).unwrap()
}

pub fn with_implicit_deadlines(set: &TaskSet) -> TaskSet {
    let implicit =
        |task: &Task| Task::new(task.name(), task.dag().clone(), task.period(), task.period());
    TaskSet::new(set.tasks().iter().map(|task| implicit(task).unwrap()).collect()).unwrap()
}

/// Each node goes to the next of these pools of 8 processors, in turn.
pub fn on_pools(set: &TaskSet, pools: usize) -> TaskSet {
    let spread = |task: &Task| {
        task.with_dag(task.dag().clone().with_pools(|node| node.index() % pools).unwrap())
    };
    let pool = |number| Pool::new(format!("pool_{number}"), Processors::new(8).unwrap());
    TaskSet::on_pools(set.tasks().iter().map(spread).collect(), (0..pools).map(pool).collect())
        .unwrap()
}

/// Four DAGs of 200 nodes and about 1,000 edges, with `D = T`.
pub fn wide_dags() -> TaskSet {
    let mut settings = Settings::default();
    settings.nodes = 200..=200;
    settings.edge_probability = 0.05;
    let set = Generator::new(settings, 1).unwrap().task_set(point(16, 8).with_tasks(Some(4)), 0);
    with_implicit_deadlines(&set.unwrap())
}

/// 100 tasks of 8 nodes, each with one on a GPU that does not preempt. The CPUs are this many thousandths busy.
pub fn on_cpus_and_gpu(load: u64) -> TaskSet {
    let mut settings = Settings::default();
    settings.nodes = 8..=8;
    settings.edge_probability = 0.4;
    let drawn = Generator::new(settings, 1).unwrap().task_set(point(8, 4).with_tasks(Some(100)), 0);
    let periods = [10_000, 20_000, 50_000, 100_000, 200_000].into_iter().cycle();
    let task = |(task, period): (&Task, u64)| {
        let dag = task.dag();
        let wcet =
            |node| (dag.wcet(node).get() * period * load * 8 / 100_000 / dag.work().get()).max(1);
        let dag = dag.with_wcets(|node| Ticks::new(wcet(node))).unwrap();
        let dag = dag.with_pools(|node| usize::from(node.index() == 4)).unwrap();
        Task::new(task.name(), dag, Ticks::new(period), Ticks::new(period)).unwrap()
    };
    let pool = |name, processors| Pool::new(name, Processors::new(processors).unwrap());
    let pools = vec![pool("cpu", 8), pool("gpu", 2).non_preemptive()];
    TaskSet::on_pools(drawn.unwrap().tasks().iter().zip(periods).map(task).collect(), pools)
        .unwrap()
}
