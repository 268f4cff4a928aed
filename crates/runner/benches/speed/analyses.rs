//! The cost of one set at m = 16, U = 8, β = 0.2, on one core.

use std::hint::black_box;

use dagrta_analysis::{
    ANALYSES, Analysis, Chain, Dga, Mbb, Priority, Profile, Report, Solver, System,
};
use dagrta_model::{Dag, Processors, Task, TaskSet, Ticks};

use crate::twin::{Twin, iterated_bounds};
use crate::{generator, heading, medians, point, seconds};

const SETS: u64 = 2_000;
const CBC_SETS: usize = 10;

pub fn report() {
    let (generator, point) = (generator(), point(16, 8));
    let m = point.processors;
    let generate = |index| generator.task_set(point, index).unwrap();
    let sets: Vec<_> = (0..SETS).map(generate).collect();
    let fine: Vec<_> = sets.iter().map(|set| scaled(set, 1_000_000)).collect();
    let micros =
        |work: &dyn Fn(usize)| seconds(|| (0..sets.len()).for_each(work)) * 1e6 / SETS as f64;

    heading(&["One set", "µs", "µs, all times × 10⁶"]);
    let [generation] = medians([&|| micros(&|index| drop(black_box(generate(index as u64))))]);
    println!("| generation | {generation:.1} | |");
    let row = |name: &str, work: &dyn Fn(&TaskSet)| {
        let [plain, scaled] = medians([&|| micros(&|index| work(&sets[index])), &|| {
            micros(&|index| work(&fine[index]))
        }]);
        println!("| {name} | {plain:.1} | {scaled:.1} |");
    };
    row("the envelopes of all its DAGs", &|set| {
        set.tasks().iter().for_each(|task| drop(black_box(cover(task, m))))
    });
    for &analysis in ANALYSES.iter().filter(|analysis| analysis.is_safe()) {
        row(&format!("`{}`", analysis.name()), &|set| {
            drop(black_box(analyze(set, m, analysis, Solver::Flow)))
        });
    }
    row("`chain/search`", &|set| {
        drop(black_box(System::new(set, m).analyze(&Chain, Priority::Search)))
    });

    heading(&["Comparison", "Ours", "Other", "Ratio"]);
    // The twin too is spared the tasks that the analysis never reaches.
    let reached: Vec<_> =
        sets.iter().map(|set| analyze(set, m, &Dga, Solver::Flow).bounds().len() + 1).collect();
    let fast = |index| {
        let set = generate(index as u64);
        let system = System::new(&set, m);
        black_box(
            [&Mbb as &dyn Analysis, &Dga]
                .map(|analysis| system.analyze(analysis, Priority::Dm).unwrap()),
        );
    };
    let slow = |index: usize| {
        let set = generate(index as u64);
        let twin = |task| Twin::new(task, m.get().into(), cover(task, m));
        let twins: Vec<_> = set.tasks().iter().take(reached[index]).map(twin).collect();
        black_box([Twin::mbb, Twin::dga].map(|workload| iterated_bounds(&twins, workload)));
    };
    let [fast, slow] = medians([&|| micros(&fast), &|| micros(&slow)]);
    println!(
        "| generation, `mbb` and `dga`, against the twin | {fast:.1} µs | {slow:.0} µs | {:.1} |",
        slow / fast
    );
    let alone = |analysis: &dyn Analysis| {
        micros(&|index| drop(black_box(analyze(&sets[index], m, analysis, Solver::Flow))))
    };
    let [dga, chain] = medians([&|| alone(&Dga), &|| alone(&Chain)]);
    println!("| `dga`, against `chain` | {dga:.1} µs | {chain:.1} µs | {:.2} |", chain / dga);
    if Solver::Cbc.check().is_ok() {
        let few = |solver| {
            sets[..CBC_SETS].iter().map(|set| analyze(set, m, &Dga, solver)).collect::<Vec<_>>()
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

fn analyze(set: &TaskSet, m: Processors, analysis: &dyn Analysis, solver: Solver) -> Report {
    System::with_solver(set, m, solver).analyze(analysis, Priority::Dm).unwrap()
}

fn cover(task: &Task, m: Processors) -> Vec<i64> {
    let cover = Profile::new(task, m, Solver::Flow).chain_cover().unwrap();
    cover.into_iter().map(|work| work.get() as i64).collect()
}

fn scaled(set: &TaskSet, factor: u64) -> TaskSet {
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
