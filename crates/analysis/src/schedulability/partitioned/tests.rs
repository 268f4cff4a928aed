//! The curves against their equations, and the search's costs against the check.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::cores::{bounds_below, crowded_under_edf, is_overloaded};
use super::load::{Load, Window, add_corners};
use super::search::lack;
use crate::search::Budget;

/// A period, and windows that keep rule 2.
fn random_thread(random: &mut ChaCha8Rng) -> (i64, Vec<Window>) {
    let period: i64 = random.random_range(3..30);
    let mut release = random.random_range(0..5);
    let (close, mut due) = (release + period, 0);
    let mut windows = Vec::new();
    while release < close && (windows.is_empty() || random.random_ratio(2, 3)) {
        let work = random.random_range(1..=(close - release).min(3));
        due = random.random_range(due.max(release + work)..=close);
        let section = if random.random_ratio(1, 8) { work } else { 0 };
        windows.push(Window { release, due, work, section });
        release += random.random_range(0..2) * random.random_range(0..period);
    }
    (period, windows)
}

fn with_loads<T>(threads: &[(i64, Vec<Window>)], is_edf: bool, work: impl Fn(Vec<Load>) -> T) -> T {
    let mut corners = vec![Vec::new(); threads.len()];
    for ((period, windows), corners) in threads.iter().zip(&mut corners) {
        add_corners(windows, *period, is_edf, corners);
    }
    let loads = threads.iter().zip(&corners).map(|((period, windows), corners)| Load {
        period: *period,
        work: windows.iter().map(|window| window.work).sum(),
        windows,
        corners,
    });
    work(loads.collect())
}

#[test]
fn the_stored_curves_are_those_of_the_equations() {
    let random = &mut ChaCha8Rng::seed_from_u64(1);
    for _ in 0..2_000 {
        let thread = &[random_thread(random)];
        let (period, windows) = (thread[0].0, &thread[0].1);
        let most = |jobs: &dyn Fn(i64, &Window) -> i64| {
            let from = |s: &Window| {
                let count = |v: &Window| jobs(s.release, v) - i64::from(v.release < s.release);
                windows.iter().map(|v| v.work * count(v).max(0)).sum::<i64>()
            };
            windows.iter().map(from).max().unwrap()
        };
        let dbf = |t: i64| most(&|r, v| (r + t - v.due).div_euclid(period) + 1);
        let rbf = |t: i64| most(&|r, v| (r + t - v.release + period - 1).div_euclid(period));
        for t in 1..4 * period {
            let (demand, since) = with_loads(thread, true, |loads| loads[0].dbf(t));
            assert!(demand == dbf(t) && since <= t && dbf(since) == demand, "{thread:?} {t}");
            let (request, until) = with_loads(thread, false, |loads| loads[0].rbf(t));
            assert!(request == rbf(t) && until >= t && rbf(until) == request, "{thread:?} {t}");
        }
    }
}

#[test]
fn a_core_lacks_nothing_just_if_it_passes_in_some_order() {
    let (random, budget) = (&mut ChaCha8Rng::seed_from_u64(2), &Budget::unlimited());
    let passes_in_order = |loads: &[Load]| {
        (0..loads.len()).all(|level| {
            let blocking = loads[level + 1..].iter().map(Load::longest_section).max().unwrap_or(0);
            bounds_below(&loads[level], &loads[..level], blocking, budget).unwrap().is_ok()
        })
    };
    let mut passed = 0;
    for _ in 0..20_000 {
        let threads = [(); 3].map(|()| random_thread(random));
        passed += with_loads(&threads, true, |loads| {
            let passes =
                !is_overloaded(&loads) && crowded_under_edf(&loads, budget).unwrap().is_none();
            let residents: Vec<_> = loads.iter().map(|&load| (load, (0, 0))).collect();
            assert_eq!(lack::under_edf(&residents, true, 1_000) == 0, passes, "{threads:?}");
            u32::from(passes)
        });
        with_loads(&threads, false, |loads| {
            let orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
            let passes = orders.iter().any(|order| passes_in_order(&order.map(|own| loads[own])));
            let mut residents: Vec<_> = loads.iter().map(|&load| (load, (0, 0))).collect();
            assert_eq!(
                lack::under_fixed_priority(&mut residents, 1_000) == 0,
                passes,
                "{threads:?}"
            );
            let ordered: Vec<_> = residents.iter().map(|&(load, _)| load).collect();
            assert_eq!(passes_in_order(&ordered), passes, "{threads:?}");
        });
    }
    assert!((1_000..19_000).contains(&passed), "{passed}");
}
