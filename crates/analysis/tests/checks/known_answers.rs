//! Sets whose answers are known by hand.

use dagrta_analysis::{CHAIN, Cause, DGA, Priority, Standing, System, TESTS, Test, Verdict};
use dagrta_model::{Processors, Scheduler, Task, TaskSet, Ticks};
use dagrta_simulator::Simulator;

use crate::sets::{named, task};

fn bounds(set: &TaskSet, m: Processors, test: &dyn Test) -> Vec<u64> {
    let bounds = System::new(set, m).test(test, Priority::Given).unwrap().bounds;
    bounds.into_iter().flatten().map(Ticks::get).collect()
}

fn exact(set: &TaskSet, m: Processors) -> Vec<u64> {
    let outcome = Simulator::new(set.tasks(), m).explore().unwrap();
    outcome.responses().iter().map(|response| response.time().unwrap().get()).collect()
}

fn two() -> Processors {
    Processors::new(2).unwrap()
}

#[test]
fn printed_equations_miss_work_past_the_span() {
    let set = TaskSet::new(vec![task(&[2, 2, 2], &[], 5, 5), task(&[3], &[], 9, 7)]).unwrap();
    assert_eq!(bounds(&set, two(), named("dga-printed")), [4, 7]);
    assert_eq!(exact(&set, two()), [4, 9]);
    assert_eq!(bounds(&set, two(), DGA), [4]);
}

#[test]
fn printed_equations_miss_a_whole_job() {
    let fork = task(&[10, 6, 6], &[(0, 1), (0, 2)], 19, 19);
    let set = TaskSet::new(vec![fork, task(&[1; 23], &[], 35, 34)]).unwrap();
    assert_eq!(bounds(&set, two(), named("dga-printed")), [19, 34]);
    assert_eq!(exact(&set, two()), [16, 35]);
    assert_eq!(bounds(&set, two(), DGA), [19]);
}

/// One tick a step would take days here.
#[test]
fn long_nodes_cause_no_crawl() {
    const LONG: u64 = 10_000_000_000_000;
    let tasks = [LONG, LONG, 1].map(|wcet| task(&[wcet], &[], 10 * LONG, 10 * LONG));
    let set = TaskSet::new(tasks.into()).unwrap();
    assert_eq!(bounds(&set, two(), CHAIN), [LONG, LONG, LONG + 1]);
}

/// So would one short period a step.
#[test]
fn full_processors_cause_no_crawl() {
    const FAR: u64 = 100_000_000_000_000;
    let set = TaskSet::new(vec![task(&[3], &[], 3, 3), task(&[1], &[], FAR, FAR)]).unwrap();
    let system = System::new(&set, Processors::new(1).unwrap());
    for test in TESTS.iter().filter(|test| test.about().standing == Standing::Proof) {
        assert!(!system.accepts(*test, Priority::Dm).unwrap(), "{}", test.about().name);
    }
}

#[test]
fn a_failure_is_put_down_to_its_cause() {
    let explain = |tasks| {
        let set = TaskSet::new(tasks).unwrap();
        let verdict = System::new(&set, two()).test(DGA, Priority::Given).unwrap();
        verdict.failing_task.zip(verdict.cause)
    };
    assert_eq!(explain(vec![task(&[3], &[], 9, 3)]), None);
    assert_eq!(explain(vec![task(&[3, 3], &[(0, 1)], 9, 5)]), Some((0, Cause::LongestPath)));
    assert_eq!(explain(vec![task(&[3; 4], &[], 9, 5)]), Some((0, Cause::OwnWork)));
    let crowded = vec![task(&[1], &[], 90, 90), task(&[4], &[], 90, 90), task(&[5], &[], 90, 6)];
    let charged = vec![(1, Ticks::new(4)), (0, Ticks::new(1))];
    assert_eq!(explain(crowded), Some((2, Cause::Interference(charged))));
}

fn verdict(name: &str, tasks: &[Task], m: u32) -> Verdict {
    let set = TaskSet::new(tasks.to_vec()).unwrap();
    System::new(&set, Processors::new(m).unwrap()).test(named(name), Priority::Given).unwrap()
}

/// The first task's worst response time in many runs.
fn worst_seen(tasks: &[Task], scheduler: Scheduler) -> Ticks {
    let simulator = Simulator::new(tasks, two()).with_scheduler(scheduler);
    simulator.sample(simulator.horizon(4), 3_000, 1).unwrap().responses()[0].time().unwrap()
}

/// Flooring `(C − L)/m` and the interference apart would give the first task a bound of 1.
#[test]
fn mbb_edf_rounds_its_sum_up() {
    let tasks = |deadline| [task(&[1, 1], &[], 9, deadline), task(&[1], &[], 9, 1)];
    assert_eq!(worst_seen(&tasks(2), Scheduler::Edf), Ticks::new(2));
    assert!(!verdict("mbb-edf", &tasks(1), 2).is_schedulable);
}

/// Counting one blocking for each higher job, and not for each node, would give 14.
#[test]
fn serrano_lets_each_fork_be_blocked_again() {
    let edges = [(0, 1), (0, 2), (1, 3), (2, 3), (3, 4), (3, 5), (4, 6), (5, 6)];
    let tasks = [task(&[1, 2, 2, 1, 2, 2, 1], &edges, 90, 90), task(&[5; 6], &[], 31, 31)];
    let worst = worst_seen(&tasks, Scheduler::NonPreemptive);
    assert_eq!(worst, Ticks::new(15));
    assert!(verdict("serrano", &tasks, 2).bounds[0].unwrap() >= worst);
}

/// Its first job meets the deadline, and the later ones pile up.
#[test]
fn every_job_of_a_busy_window_is_tested() {
    let tasks = [task(&[4], &[], 3, 10)];
    assert!(worst_seen(&tasks, Scheduler::FixedPriority) > Ticks::new(4));
    for test in TESTS {
        assert!(!verdict(test.about().name, &tasks, 2).is_schedulable);
    }
}

/// The second task's jobs take 114, 102, 116, 104, 118, 106 and 94 (Lehoczky, RTSS 1990).
#[test]
fn the_worst_job_need_not_be_the_first_or_the_last() {
    let tasks = [task(&[26], &[], 70, 70), task(&[62], &[], 100, 120)];
    for name in ["mbb", "dga", "chain", "calm"] {
        assert_eq!(verdict(name, &tasks, 1).bounds[1], Some(Ticks::new(118)), "{name}");
    }
    let cut = verdict("fonseca", &tasks, 1);
    assert!(cut.has_cut_deadlines && !cut.is_schedulable);
}

/// Counting only whole jobs up to each first deadline would put the overloaded pair on one processor.
#[test]
fn federated_never_floors_a_light_tasks_demand() {
    let tasks = [task(&[2], &[], 3, 2), task(&[1], &[], 2, 2), task(&[1], &[], 9, 3)];
    let overloaded = [task(&[2], &[], 3, 2), task(&[2], &[], 4, 4)];
    let simulator = Simulator::new(&overloaded, Processors::new(1).unwrap());
    assert!(
        simulator.with_scheduler(Scheduler::Edf).synchronous_run_misses(Ticks::new(24)).unwrap()
    );
    assert!(!verdict("federated", &overloaded, 1).is_schedulable);
    assert_eq!(verdict("federated", &tasks, 2).arrangement.processors, [0..1, 1..2, 1..2]);
}

/// The longest path is in one branch and the most work in the other.
#[test]
fn only_mbb_counts_one_branch() {
    let edges = [(0, 1), (1, 7), (0, 2), (2, 3), (2, 4), (2, 5), (3, 6), (4, 6), (5, 6), (6, 7)];
    let plain = task(&[0, 7, 0, 4, 4, 4, 0, 0], &edges, 99, 99);
    let tasks = [plain.with_dag(plain.dag().clone().with_conditionals([(0, 7)]).unwrap())];
    let bound = |name| verdict(name, &tasks, 2).bounds[0].unwrap().get();
    assert_eq!(["mbb", "mbb-edf", "dga"].map(bound), [8, 8, 13]);
    assert_eq!(exact(&TaskSet::new(tasks.to_vec()).unwrap(), two()), [8]);
}

#[test]
fn a_set_outside_a_tests_model_is_not_proved() {
    let cause = |name, deadline| verdict(name, &[task(&[1], &[], 100, deadline)], 4).cause;
    assert_eq!(cause("li13-edf", 100), None);
    assert_eq!(cause("li13-edf", 99), Some(Cause::OutsideModel));
    assert_eq!(cause("baruah-edf", 101), Some(Cause::OutsideModel));
}

#[test]
fn the_authors_program_is_beaten_where_a_window_holds_several_jobs() {
    let set = TaskSet::new(vec![task(&[10], &[], 20, 20), task(&[50], &[], 90, 90)]).unwrap();
    let one = Processors::new(1).unwrap();
    let program = named("dga-program");
    let verdict = System::new(&set, one).test(program, Priority::Dm).unwrap();
    assert_eq!((verdict.is_schedulable, verdict.bounds[1]), (true, Some(Ticks::new(80))));
    assert_eq!(program.about().standing, dagrta_analysis::Standing::Unsafe);
    let later = TaskSet::new(vec![set.tasks()[0].clone(), task(&[50], &[], 100, 90)]).unwrap();
    let exact = dagrta_simulator::Simulator::new(later.tasks(), one).explore().unwrap();
    assert_eq!(exact.responses()[1].time(), Some(Ticks::new(100)));
}

#[test]
fn a_stored_schedule_never_needs_more_processors_and_often_fewer() {
    let size = crate::sets::Size {
        processors: 8,
        tasks: 3,
        nodes: 12,
        wcet: 9,
        deadline: 60,
        is_general: false,
    };
    let fewer = (0..300).filter(|&seed| {
        let (set, m) = crate::sets::tight_for(named("federated-list"), size, seed);
        let [by_list, by_paths] = ["federated-list", "federated-paths"].map(|name| {
            named(name).fewest_processors(&System::new(&set, m), Priority::Dm).unwrap()
        });
        assert!(by_list <= by_paths && by_list.is_some(), "set {seed}");
        by_list < by_paths
    });
    assert!(fewer.count() > 50);
}
