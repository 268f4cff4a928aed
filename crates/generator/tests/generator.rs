//! Ranges, structure and distributions of generated sets, and what a seed gives.

use dagrta_generator::{
    Deadlines, Error, Generator, Point, Sampling, Settings, Shape, Utilization,
};
use dagrta_model::{Dag, Processors, Task, TaskSet};

const SHAPES: [Shape; 3] = [Shape::Gnp, Shape::ForkJoin, Shape::Layered];

fn point(utilization: u64) -> Point {
    let total = Utilization::from_billionths(utilization * Utilization::ONE.billionths());
    Point::new(Processors::new(16).unwrap(), total)
}

fn settings(shape: Shape, change: impl FnOnce(&mut Settings)) -> Settings {
    let mut settings = Settings::for_shape(shape);
    change(&mut settings);
    settings
}

fn sets(settings: Settings, point: Point, count: u64) -> Vec<TaskSet> {
    let generator = Generator::new(settings, 7).unwrap();
    (0..count).map(|index| generator.task_set(point, index).unwrap()).collect()
}

/// About 4,000 tasks or more, from sets so large that the one stretched task hardly shows.
fn tasks(settings: Settings) -> Vec<Task> {
    sets(settings, point(1_000), 6).iter().flat_map(|set| set.tasks().to_vec()).collect()
}

fn assert_moments(values: impl Iterator<Item = f64>, mean: f64, deviation: f64) {
    let values: Vec<f64> = values.collect();
    let count = values.len() as f64;
    let seen_mean = values.iter().sum::<f64>() / count;
    let seen = (values.iter().map(|v| (v - seen_mean).powi(2)).sum::<f64>() / count).sqrt();
    assert!((seen_mean - mean).abs() < 4.0 * deviation / count.sqrt(), "mean {seen_mean}");
    assert!((seen / deviation - 1.0).abs() < 0.04, "deviation {seen}");
}

fn is_weakly_connected(dag: &Dag) -> bool {
    let mut reached = vec![dag.nodes().next().unwrap()];
    let mut visited = 0;
    while let Some(&node) = reached.get(visited) {
        visited += 1;
        for next in dag.successors(node).iter().chain(dag.predecessors(node)) {
            if !reached.contains(next) {
                reached.push(*next);
            }
        }
    }
    reached.len() == dag.node_count()
}

fn times(task: &Task) -> [f64; 4] {
    [task.dag().work(), task.dag().span(), task.period(), task.deadline()].map(|t| t.get() as f64)
}

#[test]
fn sets_keep_to_their_ranges_and_total() {
    for (shape, sampling) in
        SHAPES.iter().flat_map(|&s| [(s, Sampling::Period), (s, Sampling::Utilization)])
    {
        let settings = settings(shape, |s| (s.sampling, s.nodes) = (sampling, 10..=20));
        for set in sets(settings, point(8), 200) {
            assert!((7.95..=8.0 + 1e-9).contains(&set.utilization()), "{}", set.utilization());
            assert!(set.tasks().is_sorted_by_key(Task::deadline));
            assert!(set.tasks().iter().filter(|task| task.utilization() < 0.1).count() <= 1);
            for task in set.tasks() {
                let dag = task.dag();
                assert!((10..=20).contains(&dag.node_count()) && is_weakly_connected(dag));
                assert!(dag.nodes().all(|node| (1..=100).contains(&dag.wcet(node).get())));
                assert!(dag.edges().all(|(from, to)| from < to) && dag.span() <= task.deadline());
            }
        }
    }
}

#[test]
fn sizes_wcets_periods_and_deadlines_have_their_distributions() {
    let tasks = tasks(Settings::default());
    let uniform = |values: f64| ((values * values - 1.0) / 12.0).sqrt();
    assert_moments(tasks.iter().map(|t| t.dag().node_count() as f64), 15.0, uniform(11.0));
    let wcets = tasks.iter().flat_map(|t| t.dag().nodes().map(|v| t.dag().wcet(v).get() as f64));
    assert_moments(wcets, 50.5, uniform(100.0));
    let periods = tasks.iter().map(times).map(|[c, l, t, _]| (t - l) / (10.0 * c - l));
    assert_moments(periods.filter(|&share| share <= 1.0), 0.5, 12_f64.sqrt().recip());
    // A normal cut at two deviations keeps 0.8796 of its deviation.
    let roomy = tasks.iter().map(times).filter(|[_, l, t, _]| t - l > 100.0);
    assert_moments(roomy.map(|[_, l, t, d]| (d - l) / (t - l)), 0.5, 0.8796 / 4.0);
}

#[test]
fn utilization_sampling_is_uniform_in_utilization() {
    let tasks = tasks(settings(Shape::Gnp, |s| {
        s.sampling = Sampling::Utilization;
        s.deadlines = Deadlines::Implicit;
    }));
    let shares = tasks.iter().map(times).map(|[c, l, t, _]| (c / t - 0.1) / (c / l - 0.1));
    assert_moments(shares, 0.5, 12_f64.sqrt().recip());
    assert!(tasks.iter().all(|task| task.deadline() == task.period()));
}

#[test]
fn edge_counts_are_binomial_and_connecting_adds_the_fewest() {
    let edges = |probability| {
        let settings =
            settings(Shape::Gnp, |s| (s.nodes, s.edge_probability) = (20..=20, probability));
        tasks(settings).into_iter().map(|task| task.dag().edge_count() as f64)
    };
    assert_moments(edges(0.4), 190.0 * 0.4, (190.0_f64 * 0.4 * 0.6).sqrt());
    assert!(edges(0.0).all(|count| count == 19.0));
    assert!(edges(1.0).all(|count| count == 190.0));
}

#[test]
fn layered_edges_lead_to_the_next_layer() {
    for task in tasks(Settings::for_shape(Shape::Layered)) {
        let depths = task.dag().depths();
        assert!(task.dag().edges().all(|(a, b)| depths[a.index()] + 1 == depths[b.index()]));
        assert!((2..=5).contains(depths.iter().max().unwrap()));
    }
}

#[test]
fn fork_join_nests_fully_and_gains_cross_edges() {
    let edges = |probability| {
        let settings = settings(Shape::ForkJoin, |s| {
            s.branches = 3..=3;
            s.fork_probability = 1.0;
            s.edge_probability = probability;
        });
        let set = &sets(settings, point(1), 1)[0];
        assert_eq!(set.tasks()[0].dag().node_count(), 2 + 3 * (2 + 3));
        set.tasks()[0].dag().edge_count()
    };
    assert_eq!(edges(0.0), 2 * 3 + 3 * 2 * 3);
    // Each inner node gains edges from the two other forks and to the two other joins.
    assert_eq!(edges(1.0), edges(0.0) + 9 * 4);
}

#[test]
fn a_fixed_task_count_shares_the_total_as_uunifast_does() {
    let sets = sets(Settings::default(), point(1).with_tasks(Some(5)), 3_000);
    assert!(sets.iter().all(|s| s.tasks().len() == 5 && (0.99..=1.0).contains(&s.utilization())));
    // Each share of a uniform point on the simplex is Beta(1, 4).
    let shares = sets.iter().flat_map(|set| set.tasks().iter().map(Task::utilization));
    assert_moments(shares, 0.2, (4.0_f64 / 150.0).sqrt());
}

#[test]
fn settings_that_cannot_be_met_are_errors() {
    let refused_key = |settings, point| match Generator::new(settings, 1)
        .and_then(|generator| generator.task_set(point, 0))
    {
        Err(Error::Setting { key, .. }) => key,
        other => panic!("not refused: {other:?}"),
    };
    assert_eq!(refused_key(Settings::default(), point(30).with_tasks(Some(2))), "tasks");
    assert_eq!(refused_key(Settings::default(), point(0)), "utilization");
    assert_eq!(refused_key(Settings::default(), point(4_000)), "utilization");
    let refused = |shape, change: fn(&mut Settings)| refused_key(settings(shape, change), point(1));
    assert_eq!(refused(Shape::ForkJoin, |s| (s.fork_probability, s.nodes) = (1.0, 5..=6)), "nodes");
    assert_eq!(refused(Shape::ForkJoin, |s| s.depth = 12), "depth");
    assert_eq!(refused(Shape::Gnp, |s| s.nodes = 50_000..=50_000), "nodes");
    assert_eq!(refused(Shape::Gnp, |s| s.edge_probability = f64::NAN), "edge_probability");
    assert_eq!(refused(Shape::Gnp, |s| s.wcet = 1..=10_u64.pow(14)), "wcet");
}

/// Stored configs must give the same sets in every release: never update these numbers.
#[test]
fn a_seed_gives_these_sets() {
    let fingerprint = |settings, point| {
        let mut hash = 0_u64;
        let mut add = |value: u64| hash = (hash ^ value).wrapping_mul(0x100_0000_01b3);
        for task in sets(settings, point, 50).iter().flat_map(TaskSet::tasks) {
            [task.period(), task.deadline()].iter().for_each(|time| add(time.get()));
            task.dag().nodes().for_each(|node| add(task.dag().wcet(node).get()));
            task.dag().edges().for_each(|(a, b)| add((a.index() << 16 | b.index()) as u64));
        }
        hash
    };
    let mut seen = SHAPES.map(|shape| fingerprint(Settings::for_shape(shape), point(8))).to_vec();
    seen.push(fingerprint(settings(Shape::Gnp, |s| s.sampling = Sampling::Utilization), point(8)));
    seen.push(fingerprint(Settings::default(), point(8).with_tasks(Some(10))));
    assert_eq!(
        seen,
        [
            1635270662862950902,
            13863378789420508957,
            14611149262622532944,
            398226574658966281,
            17763040365625913038
        ]
    );
}

#[test]
fn conditional_dags_have_their_odds_and_are_loaded_by_their_heaviest_job() {
    let tasks = tasks(Settings::for_shape(Shape::Conditional));
    let top_is_choice = |task: &Task| {
        task.dag().conditionals().first().is_some_and(|choice| choice.begin.index() == 0)
    };
    assert_moments(tasks.iter().map(|task| f64::from(top_is_choice(task))), 0.5, 0.5);
    assert!(
        tasks.iter().all(|task| task.dag().branches().len() == 2 * task.dag().conditionals().len())
    );
    let roomy = tasks.iter().map(times).filter(|[_, l, t, _]| t - l > 100.0);
    assert_moments(roomy.map(|[_, l, t, d]| (d - l) / (t - l)), 0.5, 12_f64.sqrt().recip());
    assert!(
        sets(Settings::for_shape(Shape::Conditional), point(8), 50)
            .iter()
            .all(|set| (7.95..=8.000_001).contains(&set.utilization()))
    );
}

#[test]
fn a_deadline_ratio_is_uniform_and_never_goes_below_the_span() {
    let tasks = tasks(settings(Shape::Gnp, |s| s.deadline_ratio = Some(0.5..=1.5)));
    assert!(tasks.iter().all(|task| task.deadline() >= task.dag().span()));
    let roomy = tasks.iter().map(times).filter(|[_, l, t, _]| *t > 2.0 * l);
    assert_moments(roomy.map(|[_, _, t, d]| d / t), 1.0, 12_f64.sqrt().recip());
}

#[test]
fn a_fixed_sum_carries_a_load_on_which_uunifast_gives_up() {
    let (point, mut settings) = (point(80).with_tasks(Some(40)), Settings::default());
    assert!(Generator::new(settings.clone(), 7).unwrap().task_set(point, 0).is_err());
    settings.utilizations = dagrta_generator::Utilizations::FixedSum;
    assert!(
        sets(settings, point, 20)
            .iter()
            .all(|set| (79.5..=80.000_001).contains(&set.utilization()))
    );
}
