//! The scheduler and the exact search, against slow twins and a checker of schedules.

use std::collections::{BTreeSet, VecDeque};

use dagrta_model::{Dag, NodeId, Processors, Scheduler, Task, Ticks};
use dagrta_simulator::{Effort, Error, Outcome, Response, Script, Simulator};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn task(wcets: &[u64], edges: &[(usize, usize)], period: u64) -> Task {
    let dag = Dag::new(wcets.iter().copied().map(Ticks::new), edges.iter().copied()).unwrap();
    Task::new("t", dag, Ticks::new(period), Ticks::new(period)).unwrap()
}

fn random_set(seed: u64, most_nodes: usize, scale: u64) -> (Vec<Task>, u32) {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let tasks = (1..=random.random_range(1..=3)).map(|rank: u64| {
        let nodes = random.random_range(1..=most_nodes);
        let wcets: Vec<u64> =
            (0..nodes).map(|v| scale * random.random_range(u64::from(v == 0)..=2)).collect();
        let pairs = (0..nodes).flat_map(|to| (0..to).map(move |from| (from, to)));
        let edges: Vec<_> = pairs.filter(|_| random.random_bool(0.3)).collect();
        task(&wcets, &edges, scale * (2 * rank + random.random_range(0..4)))
    });
    (tasks.collect(), random.random_range(1..=3))
}

fn simulator(tasks: &[Task], m: u32) -> Simulator<'_> {
    Simulator::new(tasks, Processors::new(m).unwrap())
}

fn times(outcome: &Outcome) -> Vec<u64> {
    outcome.responses().iter().map_while(|response| response.time()).map(Ticks::get).collect()
}

/// Ends every ready node that has no time left, and returns the other ready ones.
fn ready_nodes(dag: &Dag, left: &[u64]) -> Vec<NodeId> {
    let mut done = vec![false; left.len()];
    let mut ready = Vec::new();
    for &node in dag.topological_order() {
        if dag.predecessors(node).iter().all(|p| done[p.index()]) {
            done[node.index()] = left[node.index()] == 0;
            if left[node.index()] > 0 {
                ready.push(node);
            }
        }
    }
    ready
}

/// Checks releases, precedence, WCETs, priorities and work conservation, tick by tick.
fn assert_is_the_schedule_behind(outcome: &Outcome, tasks: &[Task], m: u32) {
    let (jobs, slices) = (outcome.trace().jobs(), outcome.trace().slices());
    let end = slices.iter().map(|slice| slice.end.get()).max().unwrap();
    let mut left: Vec<Vec<u64>> =
        jobs.iter().map(|j| vec![0; tasks[j.task].dag().node_count()]).collect();
    for slice in slices {
        left[slice.job][slice.node.index()] += slice.end.get() - slice.start.get();
    }
    for (number, job) in jobs.iter().enumerate() {
        let (task, later) = (&tasks[job.task], &jobs[number + 1..]);
        assert!(task.dag().nodes().all(|v| left[number][v.index()] <= task.dag().wcet(v).get()));
        let next = later.iter().find(|other| other.task == job.task);
        assert!(
            next.is_none_or(|next| next.release.get() >= job.release.get() + task.period().get())
        );
    }
    for now in (0..end).map(Ticks::new) {
        let running: Vec<_> = slices.iter().filter(|s| s.start <= now && now < s.end).collect();
        let processors: BTreeSet<_> = running.iter().map(|slice| slice.processor).collect();
        assert!(processors.len() == running.len() && processors.iter().all(|&p| p < m as usize));
        let mut free = m as usize;
        for (rank, task) in tasks.iter().enumerate() {
            let is_open = |&j: &usize| {
                jobs[j].task == rank
                    && jobs[j].release <= now
                    && jobs[j].finish.is_none_or(|f| now < f)
            };
            let Some(job) = (0..jobs.len()).find(is_open) else { continue };
            let ready = ready_nodes(task.dag(), &left[job]);
            let own: Vec<_> = running.iter().filter(|slice| slice.job == job).collect();
            assert!(own.iter().all(|slice| ready.contains(&slice.node)));
            // A job that the trace cuts off has work that it does not show.
            assert!(jobs[job].finish.is_none() || own.len() == free.min(ready.len()));
            own.iter().for_each(|slice| left[job][slice.node.index()] -= 1);
            free -= own.len();
        }
    }
    assert!(left.iter().flatten().all(|&time| time == 0));
    let own = jobs.iter().filter(|job| job.task == outcome.critical_task());
    let longest = own.filter_map(|job| Some(job.finish?.get() - job.release.get())).max();
    assert_eq!(longest.map(Ticks::new), outcome.responses()[outcome.critical_task()].time());
}

/// A task's ticks since its last release, and the time that each node of its job still needs.
type TaskState = (u64, Vec<u64>);

/// Every next state of one task, with the processors that it leaves.
fn task_moves(task: &Task, state: &TaskState, free: usize) -> Vec<(TaskState, usize)> {
    let (dag, period) = (task.dag(), task.period().get());
    let mut origins = vec![state.clone()];
    if state.0 >= period {
        let all_times = dag.nodes().fold(vec![Vec::new()], |partial, node| {
            let longer = |times: Vec<u64>| {
                (0..=dag.wcet(node).get()).map(move |x| [&times[..], &[x]].concat())
            };
            partial.into_iter().flat_map(longer).collect()
        });
        origins.extend(all_times.into_iter().map(|times| (0, times)));
    }
    let mut moves = Vec::new();
    for (age, left) in origins {
        let ready = ready_nodes(dag, &left);
        let used = free.min(ready.len());
        for choice in (0..1_u32 << ready.len()).filter(|bits| bits.count_ones() as usize == used) {
            let mut left = left.clone();
            ready
                .iter()
                .enumerate()
                .for_each(|(bit, v)| left[v.index()] -= u64::from(choice >> bit & 1));
            moves.push((((age + 1).min(period), left), free - used));
        }
    }
    moves
}

/// Worst cases by visiting whole-system states, with execution times fixed at each release.
/// `None` if some job can outlast its period.
fn brute_force(tasks: &[Task], m: u32) -> Option<Vec<u64>> {
    let start: Vec<TaskState> =
        tasks.iter().map(|t| (t.period().get(), vec![0; t.dag().node_count()])).collect();
    let (mut seen, mut queue) = (BTreeSet::from([start.clone()]), VecDeque::from([start]));
    let mut worst = vec![1; tasks.len()];
    while let Some(state) = queue.pop_front() {
        let mut partial = BTreeSet::from([(Vec::new(), m as usize)]);
        for (rank, (task, own)) in tasks.iter().zip(&state).enumerate() {
            if own.1.iter().any(|&left| left > 0) {
                worst[rank] = worst[rank].max(own.0 + 1);
                if own.0 >= task.period().get() {
                    return None;
                }
            }
            let extend = |(above, free): (Vec<TaskState>, usize)| {
                task_moves(task, own, free)
                    .into_iter()
                    .map(move |(next, free)| ([&above[..], &[next]].concat(), free))
            };
            partial = partial.into_iter().flat_map(extend).collect();
        }
        queue.extend(
            partial.into_iter().map(|(next, _)| next).filter(|next| seen.insert(next.clone())),
        );
    }
    Some(worst)
}

#[test]
fn the_exact_search_equals_brute_force_and_shows_its_schedule() {
    let mut compared = 0;
    for seed in 0..250 {
        let (tasks, m) = random_set(seed, 3, 1);
        let outcome = simulator(&tasks, m).explore().unwrap();
        assert_is_the_schedule_behind(&outcome, &tasks, m);
        let within_periods = outcome.responses().iter().all(|r| matches!(r, Response::Worst(_)));
        assert_eq!(within_periods.then(|| times(&outcome)), brute_force(&tasks, m), "seed {seed}");
        compared += usize::from(within_periods && tasks.len() > 1);
    }
    assert!(compared > 50, "{compared}");
}

#[test]
fn sampled_schedules_are_legal_and_never_beat_the_exact_worst_case() {
    for seed in 0..400 {
        let (tasks, m) = random_set(seed, 4, 1);
        let simulator = simulator(&tasks, m);
        let sampled = simulator.sample(simulator.horizon(3), 30, seed).unwrap();
        assert_is_the_schedule_behind(&sampled, &tasks, m);
        for (exact, seen) in
            simulator.explore().unwrap().responses().iter().zip(sampled.responses())
        {
            assert!(
                !matches!(exact, Response::Worst(worst) if seen.exceeds(*worst)),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn a_finer_tick_only_scales_the_synchronous_run() {
    for seed in 0..200 {
        let [coarse, fine] = [1, 1_000_000_000].map(|scale| {
            let (tasks, m) = random_set(seed, 8, scale);
            let (simulator, horizon) = (simulator(&tasks, m), Ticks::new(40 * scale));
            let outcome = simulator.sample(horizon, 0, 0).unwrap();
            let misses =
                outcome.responses().iter().zip(&tasks).any(|(r, t)| r.exceeds(t.deadline()));
            assert_eq!(simulator.synchronous_run_misses(horizon), Ok(misses));
            times(&outcome)
        });
        assert_eq!(fine, coarse.iter().map(|time| time * 1_000_000_000).collect::<Vec<_>>());
    }
}

#[test]
fn the_synchronous_run_misses_just_below_the_worst_time_that_it_shows() {
    for seed in 0..400 {
        let tasks = (0..3).flat_map(|part| random_set(3 * seed + part, 9, 1 + part).0);
        let mut tasks: Vec<_> = tasks.collect();
        let (m, horizon) = (2 + seed as u32 % 9, Ticks::new(seed % 90));
        let scheduler = [Scheduler::FixedPriority, Scheduler::Ranked][seed as usize % 2];
        let with_deadline = |task: &Task, deadline| {
            Task::with_any_deadline("t", task.dag().clone(), task.period(), Ticks::new(deadline))
        };
        let misses = |tasks: &[Task]| {
            simulator(tasks, m).with_scheduler(scheduler).synchronous_run_misses(horizon).unwrap()
        };
        let outcome = simulator(&tasks, m).with_scheduler(scheduler).sample(horizon, 0, 0);
        let worst = times(&outcome.unwrap());
        for (task, &time) in tasks.iter_mut().zip(&worst) {
            *task = with_deadline(task, time).unwrap();
        }
        assert!(!misses(&tasks), "{seed}");
        for rank in (0..tasks.len()).filter(|&rank| worst[rank] > 1) {
            let mut tighter = tasks.clone();
            tighter[rank] = with_deadline(&tasks[rank], worst[rank] - 1).unwrap();
            assert!(misses(&tighter), "{seed}");
        }
    }
}

#[test]
fn random_runs_find_what_the_synchronous_one_misses() {
    let tasks = [task(&[2, 1, 1], &[], 20)];
    let worst = |runs| times(&simulator(&tasks, 2).sample(Ticks::new(60), runs, 1).unwrap());
    assert_eq!((worst(0), worst(20)), (vec![2], vec![3]));
}

#[test]
fn starvation_and_overruns_are_results() {
    let responses = |tasks: &[Task]| simulator(tasks, 1).explore().unwrap().responses().to_vec();
    let light = || task(&[1], &[], 9);
    assert_eq!(responses(&[task(&[2], &[], 2), light()])[1], Response::Starved);
    let overrun = [Response::Overrun(Ticks::new(3)), Response::Unexplored];
    assert_eq!(responses(&[task(&[3], &[], 2), light()]), overrun);
}

#[test]
fn large_sets_are_refused() {
    let refused =
        |tasks: &[Task]| matches!(simulator(tasks, 2).explore(), Err(Error::TooLarge { .. }));
    assert!(refused(&[task(&[1; 65], &[], 99)]));
    assert!(refused(&[task(&[1], &[], 1 << 40), task(&[1], &[], 9)]));
    assert!(refused(&[task(&(1..30).collect::<Vec<_>>(), &[], 999)]));
}

#[test]
fn one_huge_period_does_not_make_a_run_endless() {
    let tasks = [task(&[1], &[], 10), task(&[1], &[], 1 << 45)];
    assert!((1_250_000..=2_500_010).contains(&simulator(&tasks, 1).horizon(5).get()));
    assert_eq!(simulator(&tasks[..1], 1).horizon(5).get(), 50);
}

fn synchronous(tasks: &[Task], m: u32, scheduler: Scheduler) -> Vec<u64> {
    times(&simulator(tasks, m).with_scheduler(scheduler).sample(Ticks::new(35), 0, 0).unwrap())
}

#[test]
fn edf_meets_deadlines_that_fixed_priorities_miss() {
    let tasks = [task(&[2], &[], 5), task(&[4], &[], 7)];
    assert_eq!(synchronous(&tasks, 1, Scheduler::FixedPriority), [2, 8]);
    assert_eq!(synchronous(&tasks, 1, Scheduler::Edf), [4, 6]);
}

#[test]
fn a_started_node_keeps_its_processor_without_preemption() {
    let tasks = [task(&[1], &[], 5), task(&[7], &[], 35)];
    assert_eq!(synchronous(&tasks, 1, Scheduler::FixedPriority), [1, 9]);
    assert_eq!(synchronous(&tasks, 1, Scheduler::NonPreemptive), [4, 8]);
}

#[test]
fn ranks_run_the_long_path_first() {
    let tasks = [task(&[1, 1, 2], &[], 20)];
    assert_eq!(synchronous(&tasks, 2, Scheduler::FixedPriority), [3]);
    assert_eq!(synchronous(&tasks, 2, Scheduler::Ranked), [2]);
}

#[test]
fn a_job_takes_one_branch() {
    let plain = task(&[1, 3, 5, 1], &[(0, 1), (0, 2), (1, 3), (2, 3)], 20);
    let tasks = [plain.with_dag(plain.dag().clone().with_conditionals([(0, 3)]).unwrap())];
    assert_eq!(times(&simulator(&tasks, 1).sample(Ticks::new(99), 50, 1).unwrap()), [7]);
    assert_eq!(times(&simulator(&tasks, 1).explore().unwrap()), [7]);
}

#[test]
fn ranked_and_backlogged_runs_are_legal_and_reach_the_exact_worst_case_at_most() {
    let mut reached = 0;
    for seed in 0..300 {
        let (mut tasks, m) = random_set(seed, 3, 1);
        for task in &mut tasks {
            let deadline = Ticks::new(task.period().get() * (1 + seed % 2));
            *task =
                Task::with_any_deadline("t", task.dag().clone(), task.period(), deadline).unwrap();
        }
        let scheduler = [Scheduler::FixedPriority, Scheduler::Ranked][seed as usize / 2 % 2];
        let simulator = simulator(&tasks, m).with_scheduler(scheduler);
        let (exact, seen) = (
            simulator.explore().unwrap(),
            simulator.sample(simulator.horizon(6), 60, seed).unwrap(),
        );
        [&exact, &seen]
            .into_iter()
            .for_each(|outcome| assert_is_the_schedule_behind(outcome, &tasks, m));
        for (exact, seen) in exact.responses().iter().zip(seen.responses()) {
            assert!(
                !matches!(exact, Response::Worst(worst) if seen.exceeds(*worst)),
                "seed {seed}"
            );
            reached += usize::from(exact == seen);
        }
    }
    assert!(reached > 300, "{reached}");
}

fn searched(simulator: &Simulator, tasks: usize, steps: u64) -> Outcome {
    let victims = Vec::from_iter(0..tasks);
    let scripts = simulator.search(&victims, Effort::new(steps, 1), &|| true).unwrap();
    simulator.replay(&scripts).unwrap().0
}

#[test]
fn the_directed_search_never_exceeds_the_exact_one_and_mostly_equals_it() {
    for scheduler in [Scheduler::FixedPriority, Scheduler::Ranked, Scheduler::NonPreemptive] {
        let (mut compared, mut equal) = (0, 0);
        for seed in 0..300 {
            let (tasks, m) = random_set(seed, 4, 2);
            let simulator = simulator(&tasks, m).with_scheduler(scheduler);
            let Ok(exact) = simulator.explore() else { continue };
            let is_worst = |response: &Response| matches!(response, Response::Worst(_));
            if tasks.len() == 1 || !exact.responses().iter().all(is_worst) {
                continue;
            }
            let (found, exact) =
                (times(&searched(&simulator, tasks.len(), 300_000)), times(&exact));
            assert!(found.iter().zip(&exact).all(|(found, exact)| found <= exact), "set {seed}");
            compared += 1;
            equal += u32::from(found == exact);
        }
        println!("{scheduler}: equal on {equal} of {compared} sets");
        assert!(compared >= 40 && 10 * equal >= 8 * compared);
    }
}

#[test]
fn the_directed_search_makes_about_as_many_moves_at_any_tick() {
    let moves = |scale| {
        let count = std::cell::Cell::new(0_u64);
        for seed in 0..20 {
            let (tasks, m) = random_set(seed, 6, scale);
            let go_on = || {
                count.set(count.get() + 1);
                true
            };
            simulator(&tasks, m)
                .search(&[tasks.len() - 1], Effort::new(100_000, 1), &go_on)
                .unwrap();
        }
        count.get()
    };
    let (coarse, fine) = (moves(10), moves(10_000_000_000));
    assert!(coarse > 1_000 && coarse.abs_diff(fine) < coarse / 5, "{coarse} against {fine}");
}

#[test]
fn a_script_that_breaks_the_model_is_not_replayed() {
    let tasks = [task(&[2, 3], &[], 10)];
    let simulator = simulator(&tasks, 1)
        .with_scheduler(Scheduler::Ranked)
        .with_node_order(|_, task| task.dag().nodes().collect());
    let legal = simulator.synchronous_script(Ticks::new(20));
    assert_eq!(times(&simulator.replay(std::slice::from_ref(&legal)).unwrap().0), [5]);
    let refuses = |fault: fn(&mut Script), words: &str| {
        let mut script = legal.clone();
        fault(&mut script);
        assert!(simulator.replay(&[script]).unwrap_err().to_string().contains(words), "{words}");
    };
    refuses(|script| script.jobs[0][1].release = Ticks::new(9), "less than a period");
    refuses(|script| script.jobs[0][1].execution_times[0] = Ticks::new(3), "its WCET");
    refuses(|script| script.jobs[0][0].node_order.truncate(1), "each node once");
    refuses(|script| script.jobs[0][0].node_order.reverse(), "against the ranks");
    refuses(|script| script.jobs.clear(), "number of tasks");
}
