//! The cost of one set at m = 16, U = 8, β = 0.2, on one core.

use std::hint::black_box;

use dagrta_analysis::{
    CHAIN, Calm, DGA, DeadlineModel, MBB, Priority, Profile, Ranked, Solver, Standing, System,
    TESTS, Test, Verdict,
};
use dagrta_model::{Processors, Task, TaskSet};

use crate::sets::{generator, point, scaled, with_implicit_deadlines};
use crate::tick_by_tick::{Reference, iterated_bounds};
use crate::{heading, medians, seconds};

const SETS: usize = 2_000;
const CBC_SETS: usize = 10;

fn micros(work: &dyn Fn(usize)) -> f64 {
    seconds(|| (0..SETS).for_each(work)) * 1e6 / SETS as f64
}

pub fn report_tests() {
    let (generator, point) = (generator(), point(16, 8));
    let generate = |index: usize| generator.task_set(point, index as u64).unwrap();
    let sets: Vec<_> = (0..SETS).map(generate).collect();
    let fine: Vec<_> = sets.iter().map(|set| scaled(set, 1_000_000)).collect();
    let implicit = |sets: &[TaskSet]| sets.iter().map(with_implicit_deadlines).collect::<Vec<_>>();
    let implicit = [implicit(&sets), implicit(&fine)];
    let sets = [sets, fine];
    let cost = |sets: &[TaskSet], test: &dyn Test, priority| {
        micros(&|index| {
            black_box(System::new(&sets[index], point.processors).accepts(test, priority).unwrap());
        })
    };

    heading(&["One set", "µs", "× `chain`", "µs, all times × 10⁶", "× `chain`"]);
    let [generation] = medians([&|| micros(&|index| drop(black_box(generate(index))))]);
    println!("| generation | {generation:.1} | | | |");
    // These are meant for other sets.
    let elsewhere = ["uniprocessor", "relay-np", "clustered", "clustered-ranked"];
    let safe = TESTS.iter().filter(|test| {
        test.about().standing == Standing::Proof && !elsewhere.contains(&test.about().name)
    });
    let searching = [CHAIN, &Calm, &Ranked];
    let methods = safe.map(|&test| (test, Priority::Dm));
    for (test, priority) in methods.chain(searching.map(|test| (test, Priority::Search))) {
        let is_implicit = test.about().deadlines == DeadlineModel::Implicit;
        let [plain, fine] = if is_implicit { &implicit } else { &sets };
        let chain = |sets| cost(sets, CHAIN, Priority::Dm);
        let [plain, plain_chain, fine, fine_chain] = medians([
            &|| cost(plain, test, priority),
            &|| chain(plain),
            &|| cost(fine, test, priority),
            &|| chain(fine),
        ]);
        println!(
            "| `{}{}` | {plain:.1} | {:.2} | {fine:.1} | {:.2} |",
            test.about().name,
            if priority == Priority::Search { "/search" } else { "" },
            plain / plain_chain,
            fine / fine_chain
        );
    }
}

pub fn report_slow_reference() {
    let (generator, point) = (generator(), point(16, 8));
    let m = point.processors;
    let generate = |index| generator.task_set(point, index).unwrap();
    let sets: Vec<_> = (0..SETS as u64).map(generate).collect();

    heading(&["Comparison", "Ours", "Other", "Ratio"]);
    // The reference too is spared the tasks that the analysis never reaches.
    let reached: Vec<_> = sets
        .iter()
        .map(|set| analyze(set, m, DGA, Solver::Flow).bounds.iter().flatten().count() + 1)
        .collect();
    let fast = |index| {
        let set = generate(index as u64);
        let system = System::new(&set, m);
        black_box([MBB, DGA].map(|analysis| system.accepts(analysis, Priority::Dm).unwrap()));
    };
    let slow = |index: usize| {
        let set = generate(index as u64);
        let reference = |task| Reference::new(task, m.get().into(), cover(task, m));
        let references: Vec<_> = set.tasks().iter().take(reached[index]).map(reference).collect();
        black_box(
            [Reference::mbb, Reference::dga].map(|workload| iterated_bounds(&references, workload)),
        );
    };
    let [fast, slow] = medians([&|| micros(&fast), &|| micros(&slow)]);
    println!(
        "| generation, `mbb` and `dga`, against the reference | {fast:.1} µs | {slow:.0} µs | {:.1} |",
        slow / fast
    );
    if Solver::Cbc.check().is_ok() {
        let few = |solver| {
            sets[..CBC_SETS].iter().map(|set| analyze(set, m, DGA, solver)).collect::<Vec<_>>()
        };
        // Timed once, as the processor would learn so few sets by heart.
        let flow = seconds(|| few(Solver::Flow)) / CBC_SETS as f64;
        let cbc = seconds(|| assert_eq!(few(Solver::Cbc), few(Solver::Flow))) / CBC_SETS as f64;
        println!(
            "| `dga` on the first {CBC_SETS} sets, against CBC | {:.1} µs | {cbc:.1} s | {:.0} |",
            flow * 1e6,
            cbc / flow
        );
    }
}

fn analyze(set: &TaskSet, m: Processors, analysis: &dyn Test, solver: Solver) -> Verdict {
    System::with_solver(set, m, solver).test(analysis, Priority::Dm).unwrap()
}

fn cover(task: &Task, m: Processors) -> Vec<i64> {
    let cover = Profile::new(task, m, Solver::Flow).chain_cover().unwrap();
    cover.into_iter().map(|work| work.get() as i64).collect()
}
