//! The properties themselves.

use dagrta_model::{Dag, Processors, Task, TaskSet, Ticks};
use proptest::prelude::*;

use super::strategies::{dag, series_parallel_dag, system};
use super::tick_by_tick::{self, Reference};
use super::{promised, seeded, signed};
use crate::arithmetic::Time;
use crate::curves::{ChainCover, carry_in, series_parallel};
use crate::interface::Equation;
use crate::schedulability::fixed_priority::{
    Chain, DGA_PRINTED, Dga, FONSECA, FonsecaThenDga, Mbb, dga_workload,
};
use crate::{CHAIN, DGA, Error, Interferer, MBB, Priority, Profile, System, Test};

impl Equation for &dyn Equation {
    fn bound(&self, task: &Profile, higher: &[Interferer]) -> Result<Option<Ticks>, Error> {
        (**self).bound(task, higher)
    }
}

fn bounds(system: &System, test: &dyn Test) -> Vec<i64> {
    let verdict = system.test(test, Priority::Given).unwrap();
    verdict.arrangement.order.iter().map_while(|&task| verdict.bounds[task]).map(signed).collect()
}

fn twin_of(task: &Task, m: Processors) -> Reference {
    Reference::new(task, m.get().into(), tick_by_tick::chain_cover(task.dag()))
}

fn is_at_most(tighter: &[i64], looser: &[i64]) -> bool {
    tighter.len() >= looser.len() && tighter.iter().zip(looser).all(|(a, b)| a <= b)
}

fn full_cover(dag: &Dag) -> ChainCover {
    ChainCover::by_flow(dag, usize::MAX)
}

fn bound_in_order<'a>(
    system: &'a System,
    analysis: &dyn Equation,
    order: &[usize],
) -> Vec<Interferer<'a>> {
    super::placed_in_order(system, &analysis, order)
}

/// Whether some order that starts with `placed` is accepted.
fn any_order_works(system: &System, analysis: &dyn Equation, placed: &[usize]) -> bool {
    let tasks = 0..system.set.tasks().len();
    if placed.len() == tasks.len() {
        return bound_in_order(system, analysis, placed).len() == placed.len();
    }
    let mut unplaced = tasks.filter(|task| !placed.contains(task));
    unplaced.any(|task| any_order_works(system, analysis, &[placed, &[task]].concat()))
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn the_flow_finds_the_best_chains(dag in dag(10, 30)) {
        prop_assert_eq!(full_cover(&dag).covered().map(i64::from).collect::<Vec<_>>(), tick_by_tick::chain_cover(&dag));
    }

    #[test]
    fn the_envelope_is_the_most_work_over_all_execution_times(dag in dag(6, 4)) {
        let envelope = full_cover(&dag).envelope();
        for window in 0..=signed(dag.span()) + 1 {
            prop_assert_eq!(envelope.at(Time(window)).value.0, tick_by_tick::carry_out(&dag, window));
        }
    }

    #[test]
    fn sliding_over_corners_equals_sliding_over_ticks((set, m) in system(dag(8, 9))) {
        let system = System::new(&set, m);
        for other in bound_in_order(&system, &Chain, &Priority::Dm.order(&set).unwrap()) {
            let task = other.profile.task();
            let (twin, carry_in) = (twin_of(task, m), carry_in(task.dag()));
            let slow: Vec<i64> = (0..160).map(|window| twin.dga(other.response.0, window)).collect();
            for window in 0..120 {
                prop_assert_eq!(carry_in.at(Time(window)).value.0, twin.carry_in(window));
                let fast = dga_workload(&other, Time(window)).unwrap();
                prop_assert_eq!(fast.value.0, slow[window as usize]);
                prop_assert!((0..40).all(|d| promised(fast, d) <= slow[(window + d) as usize]));
            }
        }
    }

    #[test]
    fn each_analysis_equals_its_reference((set, m) in system(dag(7, 9))) {
        let system = System::new(&set, m);
        let reference: Vec<Reference> = set.tasks().iter().map(|task| twin_of(task, m)).collect();
        prop_assert_eq!(bounds(&system, MBB), tick_by_tick::iterated_bounds(&reference, Reference::mbb));
        prop_assert_eq!(bounds(&system, DGA), tick_by_tick::iterated_bounds(&reference, Reference::dga));
        prop_assert_eq!(bounds(&system, DGA_PRINTED), tick_by_tick::iterated_bounds(&reference, Reference::dga_printed));
        prop_assert_eq!(bounds(&system, CHAIN), tick_by_tick::chain_bounds(&reference));
        let relax = |(twin, task): (Reference, &Task)| {
            twin.with_relaxed_head(tick_by_tick::chain_cover(&series_parallel(task.dag()).unwrap()))
        };
        let relaxed: Vec<Reference> = reference.into_iter().zip(set.tasks()).map(relax).collect();
        prop_assert_eq!(bounds(&system, FONSECA), tick_by_tick::iterated_bounds(&relaxed, Reference::dga));
    }

    #[test]
    fn each_analysis_is_as_tight_as_the_one_before((set, m) in system(dag(14, 20))) {
        let system = System::new(&set, m);
        let ranked: [&dyn Test; 5] = [CHAIN, DGA, &FonsecaThenDga, FONSECA, MBB];
        let ranked = ranked.map(|analysis| bounds(&system, analysis));
        prop_assert!(ranked.windows(2).all(|pair| is_at_most(&pair[0], &pair[1])), "{ranked:?}");
        prop_assert_eq!(ranked[1].len(), ranked[2].len());
    }

    #[test]
    fn fonseca_equals_dga_on_series_parallel_dags((set, m) in system(series_parallel_dag())) {
        let system = System::new(&set, m);
        prop_assert_eq!(bounds(&system, FONSECA), bounds(&system, DGA));
    }

    #[test]
    fn the_search_finds_an_order_whenever_a_small_set_has_one((set, m) in system(dag(6, 30))) {
        let system = System::new(&set, m);
        for analysis in [&Mbb as &dyn Equation, &Dga, &Chain] {
            let found = system.bounds_by(&analysis, Priority::Search).unwrap();
            prop_assert_eq!(found.are_complete(), any_order_works(&system, analysis, &[]));
            let again = bound_in_order(&system, analysis, &found.order);
            prop_assert_eq!(again.iter().map(Interferer::response_time).collect::<Vec<_>>(), found.bounds);
        }
    }

    #[test]
    fn bisection_finds_the_fewest_processors((set, m) in system(dag(8, 20))) {
        for test in [MBB, FONSECA, DGA, CHAIN, &FonsecaThenDga, DGA_PRINTED] {
            let accepts = |set: &TaskSet, m| System::new(set, m).accepts(test, Priority::Dm).unwrap();
            let slow = (1..=40).map(|m| Processors::new(m).unwrap()).find(|&m| accepts(&set, m));
            let fast = test.fewest_processors(&System::new(&set, m),  Priority::Dm).unwrap();
            prop_assert_eq!(fast.filter(|m| m.get() <= 40), slow, "{}", test.about().name);
        }
    }
}

#[cfg(feature = "cbc")]
proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn cbc_equals_the_flow_at_every_window(dag in dag(12, 12)) {
        let (cover, span) = (full_cover(&dag), dag.span());
        let task = Task::new("t", dag, span, span).unwrap();
        let optima = crate::curves::integer_program::solve_every_window(&task).unwrap();
        let envelope = cover.envelope();
        prop_assert_eq!(&optima, &(0..=signed(span)).map(|x| envelope.at(Time(x)).value.0).collect::<Vec<_>>());
        prop_assert_eq!(ChainCover::from_envelope(task.dag(), usize::MAX, &optima), cover);
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn sums_over_bands_change_no_bound(
        drawn in proptest::collection::vec((dag(4, 9), 1..1_500_u64), 200..260),
        m in 8..16_u32,
    ) {
        let tasks = (0..).zip(drawn).map(|(rank, (dag, room))| {
            let deadline = Ticks::new(60 + 12 * rank + room);
            let period = Ticks::new(deadline.get() / (1 + room % 3));
            Task::with_any_deadline("t", dag, period, deadline).unwrap()
        });
        let set = TaskSet::new(tasks.collect()).unwrap();
        let system = System::new(&set, Processors::new(m).unwrap());
        let order: Vec<_> = (0..set.tasks().len()).collect();
        for (analysis, test) in [(&Mbb as &dyn Equation, MBB), (&Dga, DGA), (&Chain, CHAIN)] {
            let one_by_one = bound_in_order(&system, analysis, &order);
            let one_by_one: Vec<_> = one_by_one.iter().map(|task| task.response.0).collect();
            prop_assert!(one_by_one.len() > 150);
            prop_assert_eq!(bounds(&system, test), one_by_one);
        }
    }
}
