//! Non-decreasing, piecewise linear functions on the whole numbers.

use std::ops::RangeInclusive;

use crate::ramp::Ramp;

/// Where the last, flat piece ends: past any window, yet safe to subtract from.
const FOREVER: i64 = i64::MAX / 2;

#[derive(Clone, Copy, Debug)]
struct Piece {
    start: i64,
    end: i64,
    value: i64,
    slope: i64,
}

impl Piece {
    fn value_at(self, x: i64) -> i64 {
        self.value + self.slope * (x - self.start)
    }

    fn ramp_at(self, x: i64) -> Ramp {
        Ramp { value: self.value_at(x), slope: self.slope, length: self.end - x }
    }
}

/// Pieces start and end at whole numbers, have whole slopes, and the last one is flat. Where two
/// lines cross between whole numbers, a piece of length one bridges them.
#[derive(Clone, Debug)]
pub(crate) struct Curve {
    pieces: Vec<Piece>,
}

impl Curve {
    /// The constant `value`, with room for `pieces` calls of [`Self::rise_to`].
    pub(crate) fn starting_at(value: i64, pieces: usize) -> Self {
        let mut curve = Self { pieces: Vec::with_capacity(pieces + 1) };
        curve.pieces.push(Piece { start: 0, end: FOREVER, value, slope: 0 });
        curve
    }

    /// Continues with `slope` from where the curve last ended up to `end`, if that lies ahead.
    pub(crate) fn rise_to(&mut self, end: i64, slope: i64) {
        let last = self.pieces.len() - 1;
        let piece = Piece { end, slope, ..self.pieces[last] };
        if end <= piece.start {
            return;
        }
        let flat = Piece { start: end, end: FOREVER, value: piece.value_at(end), slope: 0 };
        if last > 0 && self.pieces[last - 1].slope == slope {
            self.pieces[last - 1].end = end;
            self.pieces[last] = flat;
        } else {
            self.pieces[last] = piece;
            self.pieces.push(flat);
        }
    }

    /// The minimum of this curve and the line `intercept + slope·x`, whose slope is positive.
    pub(crate) fn capped(&self, intercept: i64, slope: i64) -> Self {
        let line = |x: i64| intercept + slope * x;
        let mut capped =
            Self::starting_at(self.pieces[0].value.min(intercept), self.pieces.len() + 2);
        for &piece in &self.pieces {
            let gap = piece.value - line(piece.start);
            let (lower, upper) = if gap > 0 { (slope, piece.slope) } else { (piece.slope, slope) };
            let (mut rest, closing) = (lower, lower - upper);
            if closing > 0 && gap.abs() / closing < piece.end - piece.start {
                let before_crossing = piece.start + gap.abs() / closing;
                capped.rise_to(before_crossing, lower);
                capped.rise_to(before_crossing + 1, upper + gap.abs() % closing);
                rest = upper;
            }
            if piece.end < FOREVER {
                capped.rise_to(piece.end, rest);
            }
        }
        capped
    }

    pub(crate) fn at(&self, x: i64) -> Ramp {
        self.pieces[self.piece_of(x)].ramp_at(x)
    }

    /// The point from which the curve stays flat, and its value there.
    pub(crate) fn top(&self) -> (i64, i64) {
        let last = self.pieces[self.pieces.len() - 1];
        (last.start, last.value)
    }

    pub(crate) fn corners(&self) -> impl Iterator<Item = (i64, i64)> {
        self.pieces.iter().map(|piece| (piece.start, piece.value))
    }

    /// The most of `self(x) + other(total − x)` for `x` in a range within `0..=total`.
    ///
    /// The sum is linear between the corners of the two curves, so only those are tried.
    pub(crate) fn best_split(&self, other: &Self, total: i64, range: RangeInclusive<i64>) -> Ramp {
        let (mut x, last) = range.into_inner();
        let (mut mine, mut theirs) = (self.piece_of(x), other.piece_of(total - x));
        let mut best = (i64::MIN, x, mine, theirs);
        loop {
            let sum = self.pieces[mine].value_at(x) + other.pieces[theirs].value_at(total - x);
            if sum > best.0 {
                best = (sum, x, mine, theirs);
            }
            if x >= last {
                break;
            }
            theirs -= usize::from(other.pieces[theirs].start == total - x);
            x = last.min(self.pieces[mine].end).min(total - other.pieces[theirs].start);
            mine += usize::from(x == self.pieces[mine].end);
        }
        // A longer total can go to either side of the winning split.
        let (_, x, mine, theirs) = best;
        let (a, b) = (self.pieces[mine].ramp_at(x), other.pieces[theirs].ramp_at(total - x));
        a.plus(b.value).max(b.plus(a.value))
    }

    fn piece_of(&self, x: i64) -> usize {
        self.pieces.partition_point(|piece| piece.end <= x)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::Curve;
    use crate::testing::seeded;

    fn curve() -> impl Strategy<Value = Curve> {
        (0..20_i64, prop::collection::vec((0..8_i64, 0..9_i64), 0..6)).prop_map(
            |(value, pieces)| {
                let mut curve = Curve::starting_at(value, 0);
                for (length, slope) in pieces {
                    curve.rise_to(curve.top().0 + length, slope);
                }
                curve
            },
        )
    }

    proptest! {
        #![proptest_config(seeded(2_000))]
        #[test]
        fn capping_is_the_minimum_at_every_tick(curve in curve(), intercept in 0..30_i64, slope in 1..7_i64) {
            let capped = curve.capped(intercept, slope);
            for x in 0..400 {
                prop_assert_eq!(capped.at(x).value, curve.at(x).value.min(intercept + slope * x));
            }
        }

        #[test]
        fn corners_find_the_best_split(a in curve(), b in curve(), total in 0..80_i64, skip in 0..20_i64) {
            let range = skip.min(total / 2)..=total - skip.min(total / 2);
            let slow = range.clone().map(|x| a.at(x).value + b.at(total - x).value).max();
            prop_assert_eq!(Some(a.best_split(&b, total, range).value), slow);
        }
    }
}
