//! Each operation on curves equals the same operation at every tick.

use proptest::prelude::*;

use super::seeded;
use crate::arithmetic::{Rate, Time, Work};
use crate::curves::{Curve, Indexed};

fn pieces() -> impl Strategy<Value = (i64, Vec<(i64, i64)>)> {
    (0..20_i64, prop::collection::vec((0..8_i64, 0..9_i64), 0..6))
}

fn curve_of((value, pieces): (i64, Vec<(i64, i64)>)) -> Curve {
    let mut curve = Curve::starting_at(Work(value), 0);
    pieces
        .into_iter()
        .for_each(|(length, slope)| curve.rise_to(curve.top().0 + Time(length), Rate(slope)));
    curve
}

fn curve() -> impl Strategy<Value = Curve> {
    pieces().prop_map(curve_of)
}

fn at(curve: &Curve, x: i64) -> i64 {
    curve.at(Time(x)).value.0
}

proptest! {
    #![proptest_config(seeded(2_000))]

    #[test]
    fn minima(a in curve(), b in curve(), intercept in 0..30_i64, slope in 0..7_i64) {
        let (capped, lower) = (a.capped(Work(intercept), Rate(slope)), a.min(&b));
        for x in 0..400 {
            prop_assert_eq!(at(&capped, x), at(&a, x).min(intercept + slope * x));
            prop_assert_eq!(at(&lower, x), at(&a, x).min(at(&b, x)));
        }
    }

    #[test]
    fn repeating((_, pieces) in pieces(), period in 1..30_i64, shift in -30..60_i64, until in 0..90_i64) {
        let curve = curve_of((0, pieces));
        let repeated = curve.repeated(Time(period), Time(shift), Time(until));
        for x in 0..=until {
            let slow = (1..=x + shift).rev().step_by(period as usize).map(|y| at(&curve, y)).sum::<i64>();
            prop_assert_eq!(at(&repeated, x), slow);
        }
    }

    #[test]
    fn coarsening(pieces in prop::collection::vec((1..8_i64, 0..9_i64), 0..30), stretches in 1..4_usize) {
        let curve = curve_of((0, pieces));
        let coarse = curve.clone().coarsened(stretches);
        prop_assert!(coarse.corner_count() <= 3 * stretches + 1 && coarse.top().1 == curve.top().1);
        prop_assert!((0..250).all(|x| at(&coarse, x) >= at(&curve, x)));
    }

    #[test]
    fn stretching(curve in curve(), at_zero in -60..60_i64, step in 1..30_i64, parts in 1..9_i64) {
        let stretched = curve.stretched(Time(at_zero), step, parts);
        for x in 0..400 {
            let position = (at_zero + step * x).max(0);
            let (tick, rest) = (position / parts, position % parts);
            prop_assert_eq!(at(&stretched, x), (parts - rest) * at(&curve, tick) + rest * at(&curve, tick + 1));
        }
    }

    #[test]
    fn outrunning((value, mut pieces) in pieces(), rate in 1..9_i64, lead in 0..40_i64) {
        pieces.sort_by_key(|&(_, slope)| -slope);
        let curve = curve_of((value, pieces));
        let slow = (1..).find(|&x| lead + at(&curve, x) < rate * x);
        prop_assert_eq!(Some(curve.outrun_after(Rate(rate), Work(lead)).0), slow);
    }

    #[test]
    fn all_best_splits(a in curve(), more in curve(), (value, mut pieces) in pieces()) {
        pieces.sort_by_key(|&(_, slope)| -slope);
        let (a, b) = (a.min(&more.times(2)), curve_of((value, pieces)));
        let (all, indexed) = (a.best_splits(&b), Indexed::new(a.best_splits(&b)));
        for total in 0..120 {
            prop_assert_eq!(indexed.at(Time(total)), all.at(Time(total)));
            prop_assert_eq!(Some(at(&all, total)), (0..=total).map(|x| at(&a, x) + at(&b, total - x)).max());
        }
    }

    #[test]
    fn the_best_split(a in curve(), b in curve(), total in 0..80_i64, skip in 0..20_i64) {
        let (first, last) = (skip.min(total / 2), total - skip.min(total / 2));
        let slow = (first..=last).map(|x| at(&a, x) + at(&b, total - x)).max();
        prop_assert_eq!(Some(a.best_split(&b, Time(total), Time(first)..=Time(last)).value.0), slow);
    }
}
