//! Non-decreasing, piecewise linear functions from whole ticks to work.

use std::ops::RangeInclusive;

use crate::arithmetic::{ONE, Ramp, Rate, TICK, Time, Work};

/// Where the last, flat piece ends: past any window, yet safe to subtract from.
const FOREVER: Time = Time(i64::MAX / 2);

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Piece {
    pub start: Time,
    pub end: Time,
    /// At the start.
    pub value: Work,
    pub slope: Rate,
}

impl Piece {
    #[inline]
    pub(crate) fn value_at(self, x: Time) -> Work {
        self.value + self.slope * (x - self.start)
    }

    #[inline]
    pub(crate) fn ramp_at(self, x: Time) -> Ramp {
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
    pub(crate) fn starting_at(value: Work, pieces: usize) -> Self {
        let mut curve = Self { pieces: Vec::with_capacity(pieces + 1) };
        curve.pieces.push(Piece { start: Time(0), end: FOREVER, value, slope: Rate(0) });
        curve
    }

    /// The slope starts at 0 and changes by these amounts, which add up to 0.
    pub(crate) fn of_slope_changes(at_zero: Work, mut changes: Vec<(Time, Rate)>) -> Self {
        changes.sort_unstable_by_key(|&(x, _)| x);
        let mut curve = Self::starting_at(at_zero, changes.len() / 2);
        let mut slope = Rate(0);
        for (x, change) in changes {
            curve.rise_to(x, slope);
            slope = slope + change;
        }
        curve
    }

    /// The work of nodes that each run from a start for a length.
    pub(crate) fn of_runs(runs: impl ExactSizeIterator<Item = (Time, Time)>) -> Self {
        // The last bit tells an end from a start. Plain numbers sort quickest.
        let mut events = Vec::with_capacity(2 * runs.len());
        for (start, length) in runs {
            events.extend([2 * start, 2 * (start + length) + TICK]);
        }
        events.sort_unstable();
        let mut curve = Self::starting_at(Work(0), events.len());
        let mut running = Rate(0);
        for Time(event) in events {
            curve.rise_to(Time(event >> 1), running);
            running = running + Rate(1 - 2 * (event & 1));
        }
        curve
    }

    /// Continues with `slope` from where the curve last ended up to `end`, if that lies ahead.
    #[inline(always)]
    pub(crate) fn rise_to(&mut self, end: Time, slope: Rate) {
        let last = self.pieces.len() - 1;
        let piece = Piece { end, slope, ..self.pieces[last] };
        if end <= piece.start {
            return;
        }
        let flat = Piece { start: end, end: FOREVER, value: piece.value_at(end), slope: Rate(0) };
        if last > 0 && self.pieces[last - 1].slope == slope {
            self.pieces[last - 1].end = end;
            self.pieces[last] = flat;
        } else {
            self.pieces[last] = piece;
            self.pieces.push(flat);
        }
    }

    /// Continues from `start` to `end` along the lower of two lines, of which the first is `gap` higher.
    /// With a `sign` of −1, it follows the higher.
    #[inline(always)]
    fn follow_lower(&mut self, start: Time, end: Time, gap: Work, slopes: (Rate, Rate), sign: i64) {
        let (lower, upper) = if sign * gap > Work(0) { (slopes.1, slopes.0) } else { slopes };
        let mut rest = lower;
        let closing = sign * (lower - upper);
        let gap = Work(gap.0.abs());
        // Most lines do not cross, and a product shows that sooner than a quotient.
        if closing > Rate(0)
            && closing.0.checked_mul((end - start).0).is_none_or(|closed| gap.0 < closed)
        {
            let before_crossing = gap / closing;
            self.rise_to(start + before_crossing, lower);
            self.rise_to(
                start + before_crossing + TICK,
                upper + sign * Rate((gap - closing * before_crossing).0),
            );
            rest = upper;
        }
        if end < FOREVER {
            self.rise_to(end, rest);
        }
    }

    /// The minimum of this curve and the line `intercept + slope·x`.
    pub(crate) fn capped(&self, intercept: Work, slope: Rate) -> Self {
        if self.pieces[0].value <= intercept && self.pieces.iter().all(|piece| piece.slope <= slope)
        {
            return self.clone();
        }
        let mut capped =
            Self::starting_at(self.pieces[0].value.min(intercept), self.pieces.len() + 2);
        for piece in &self.pieces {
            let gap = piece.value - (intercept + slope * piece.start);
            capped.follow_lower(piece.start, piece.end, gap, (piece.slope, slope), 1);
        }
        capped
    }

    pub(crate) fn min(&self, other: &Self) -> Self {
        let at_zero = self.pieces[0].value.min(other.pieces[0].value);
        let mut lower = Self::starting_at(at_zero, self.pieces.len() + other.pieces.len());
        lower.follow(Time(0), &self.pieces, &other.pieces, 1);
        lower
    }

    pub(crate) fn max(&self, other: &Self) -> Self {
        let at_zero = self.pieces[0].value.max(other.pieces[0].value);
        let mut higher = Self::starting_at(at_zero, self.pieces.len() + other.pieces.len());
        higher.follow(Time(0), &self.pieces, &other.pieces, -1);
        higher
    }

    /// `x ↦ self(x) + later(x − start)` up to `x = until`. This curve is flat from `start` on, and `later` starts at 0.
    pub(crate) fn followed_by(&self, start: Time, later: &Self, until: Time) -> Self {
        let mut both =
            Self { pieces: Vec::with_capacity(self.pieces.len() + later.pieces.len() + 1) };
        both.pieces.extend_from_slice(&self.pieces);
        both.rise_to(start, Rate(0));
        for piece in later.pieces.iter().take_while(|piece| start + piece.start < until) {
            both.rise_to(start + piece.end.min(until - start), piece.slope);
        }
        both
    }

    pub(crate) fn times(&self, factor: i64) -> Self {
        let scaled = |piece: &Piece| Piece {
            value: factor * piece.value,
            slope: factor * piece.slope,
            ..*piece
        };
        Self { pieces: self.pieces.iter().map(scaled).collect() }
    }

    /// `x ↦ parts·self((at_zero + step·x) / parts)`, along straight lines between ticks, and flat
    /// below 0. Corners then fall between ticks, so the ticks on both sides become corners.
    pub(crate) fn stretched(&self, at_zero: Time, step: i64, parts: i64) -> Self {
        let on_line = |piece: &Piece, x: Time| {
            parts * piece.value + piece.slope * (at_zero + step * x - parts * piece.start)
        };
        let first = self.piece_of(Time(at_zero.0.max(0) / parts));
        let value = if at_zero < Time(0) {
            parts * self.pieces[0].value
        } else {
            on_line(&self.pieces[first], Time(0))
        };
        let mut curve = Self::starting_at(value, 2 * self.pieces.len());
        let mut slope = Rate(0);
        for piece in &self.pieces[first..] {
            let first_tick = Time((parts * piece.start - at_zero).div_ceil(Time(step)));
            let is_met = piece.end == FOREVER || at_zero + step * first_tick < parts * piece.end;
            if is_met && first_tick > Time(0) {
                curve.rise_to(first_tick - TICK, slope);
                curve.rise_to(first_tick, Rate((on_line(piece, first_tick) - curve.top().1).0));
            }
            slope = if is_met { step * piece.slope } else { slope };
        }
        curve
    }

    /// `x ↦ Σ self(x + shift − q·period)` over `q ≥ 0` and positive arguments, up to `x = until`. The
    /// curve must start at 0.
    pub(crate) fn repeated(&self, period: Time, mut shift: Time, until: Time) -> Self {
        let mut at_zero = Work(0);
        let mut changes = Vec::new();
        while shift + until > Time(0) {
            at_zero = at_zero + self.at(shift.max(Time(0))).value;
            for piece in self.pieces.iter().filter(|piece| piece.slope > Rate(0)) {
                let [start, end] =
                    [piece.start, piece.end].map(|x| (x - shift).clamp(Time(0), until));
                changes.extend([(start, piece.slope), (end, Rate(0) - piece.slope)]);
            }
            shift = shift - period;
        }
        Self::of_slope_changes(at_zero, changes)
    }

    /// A curve that is nowhere lower, and has at most three pieces for each of `stretches`.
    pub(crate) fn coarsened(self, stretches: usize) -> Self {
        if self.pieces.len() <= 3 * stretches {
            return self;
        }
        let mut coarse = Self::starting_at(self.pieces[0].value, 3 * stretches);
        let rising = &self.pieces[..self.pieces.len() - 1];
        for stretch in rising.chunks(rising.len().div_ceil(stretches)) {
            let first = stretch[0];
            let last = stretch[stretch.len() - 1];
            let steepest = stretch.iter().map(|piece| piece.slope).fold(ONE, Rate::max);
            let rise = last.value_at(last.end) - first.value;
            let climb = rise / steepest;
            coarse.rise_to(first.start + climb, steepest);
            coarse.rise_to(
                last.end.min(first.start + climb + TICK),
                Rate((rise - steepest * climb).0),
            );
            coarse.rise_to(last.end, Rate(0));
        }
        coarse
    }

    #[inline(always)]
    pub(crate) fn at(&self, x: Time) -> Ramp {
        self.pieces[self.piece_of(x)].ramp_at(x)
    }

    /// The last corner at or before `x`.
    pub(crate) fn corner_before(&self, x: Time) -> Time {
        self.pieces[self.piece_of(x)].start
    }

    /// The point from which the curve stays flat, and its value there.
    #[inline]
    pub(crate) fn top(&self) -> (Time, Work) {
        let last = self.pieces[self.pieces.len() - 1];
        (last.start, last.value)
    }

    pub(crate) fn corner_count(&self) -> usize {
        self.pieces.len()
    }

    pub(crate) fn corners(&self) -> impl Iterator<Item = (Time, Work)> {
        self.pieces.iter().map(|piece| (piece.start, piece.value))
    }

    /// The least `x` with `lead + self(x) < rate·x`. The curve must be concave.
    pub(crate) fn outrun_after(&self, rate: Rate, lead: Work) -> Time {
        let outrun = self.pieces.partition_point(|piece| lead + piece.value >= rate * piece.start);
        let piece = self.pieces[outrun - 1];
        piece.start + (lead + piece.value - rate * piece.start) / (rate - piece.slope) + TICK
    }

    /// The most of `self(x) + other(total − x)` for `x` in a range within `0..=total`.
    ///
    /// The sum is linear between the corners of the two curves, so only those are tried.
    pub(crate) fn best_split(
        &self,
        other: &Self,
        total: Time,
        range: RangeInclusive<Time>,
    ) -> Ramp {
        let (mut x, last) = range.into_inner();
        let mut mine = self.piece_of(x);
        let mut theirs = other.piece_of(total - x);
        let mut best = (Work(i64::MIN), x, mine, theirs);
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
        let a = self.pieces[mine].ramp_at(x);
        let b = other.pieces[theirs].ramp_at(total - x);
        (a + b.value).max(b + a.value)
    }

    /// [`Self::best_split`] for every total. `other` must be concave.
    ///
    /// Over a concave stretch of this curve, the best split takes the steepest pieces of both first.
    pub(crate) fn best_splits(&self, other: &Self) -> Self {
        let mut best = Self::starting_at(
            self.pieces[0].value + other.pieces[0].value,
            2 * self.pieces.len() + other.pieces.len(),
        );
        let mut merged = Vec::with_capacity(self.pieces.len() + other.pieces.len());
        for stretch in self.pieces.chunk_by(|piece, next| piece.slope >= next.slope) {
            let start = stretch[0].start;
            let mut value = stretch[0].value + other.pieces[0].value;
            let mut x = start;
            let mut mine = stretch;
            let mut theirs = &other.pieces[..];
            merged.clear();
            while x < FOREVER {
                let steeper = if mine.first().is_some_and(|piece| piece.slope > theirs[0].slope) {
                    &mut mine
                } else {
                    &mut theirs
                };
                let piece = steeper[0];
                let rest = &steeper[1..];
                *steeper = rest;
                let end =
                    if piece.slope == Rate(0) { FOREVER } else { x + (piece.end - piece.start) };
                merged.push(Piece { start: x, end, value, slope: piece.slope });
                value = value + piece.slope * (end - x);
                x = end;
            }
            best.switch_to(&merged);
        }
        best
    }

    /// Follows `later` from where that first lies higher. It starts no higher, and only ever gains on this curve,
    /// as the splits of a later stretch do.
    fn switch_to(&mut self, mut later: &[Piece]) {
        let mut x = later[0].start;
        let mut own = self.piece_of(x);
        let (a, b, end) = loop {
            let (a, b) = (self.pieces[own], later[0]);
            let end = a.end.min(b.end);
            if end == FOREVER {
                return;
            }
            later = &later[usize::from(b.end == end)..];
            if b.value_at(end) > a.value_at(end) {
                break (a, b, end);
            }
            own += usize::from(a.end == end);
            x = end;
        };
        self.pieces.truncate(own);
        self.pieces.push(Piece { end: FOREVER, slope: Rate(0), ..a });
        self.rise_to(x, a.slope);
        self.follow_lower(x, end, a.value_at(x) - b.value_at(x), (a.slope, b.slope), -1);
        for piece in &later[..later.len() - 1] {
            self.rise_to(piece.end, piece.slope);
        }
    }

    /// Continues from `x` along the lower of two curves, or with a `sign` of −1 along the higher.
    #[inline(always)]
    fn follow(&mut self, mut x: Time, mut first: &[Piece], mut second: &[Piece], sign: i64) {
        while x < FOREVER {
            let a = first[0];
            let b = second[0];
            let end = a.end.min(b.end);
            self.follow_lower(x, end, a.value_at(x) - b.value_at(x), (a.slope, b.slope), sign);
            first = &first[usize::from(a.end == end)..];
            second = &second[usize::from(b.end == end)..];
            x = end;
        }
    }

    #[inline(always)]
    fn piece_of(&self, x: Time) -> usize {
        self.pieces.partition_point(|piece| piece.end <= x)
    }
}

/// A curve that is asked so often that a table of its pieces pays for itself.
#[derive(Debug)]
pub(crate) struct Indexed {
    curve: Curve,
    /// The piece at each multiple of 2^`shift`.
    pieces_at: [u32; INDEX_ENTRIES],
    shift: u32,
}

const INDEX_ENTRIES: usize = 32;

impl Indexed {
    pub(crate) fn new(curve: Curve) -> Self {
        let shift =
            (curve.top().0.0 / INDEX_ENTRIES as i64).checked_ilog2().map_or(0, |log| log + 1);
        // Each entry is the last piece to start by then. A loop within each entry would be unrolled, and stall LLVM for minutes.
        let mut pieces_at = [0; INDEX_ENTRIES];
        for (position, piece) in (0..).zip(&curve.pieces) {
            let first_entry = (piece.start.0 + (1 << shift) - 1) >> shift;
            if let Some(entry) = pieces_at.get_mut(first_entry as usize) {
                *entry = position;
            }
        }
        let mut last = 0;
        for entry in &mut pieces_at {
            last = last.max(*entry);
            *entry = last;
        }
        Self { curve, pieces_at, shift }
    }

    #[inline(always)]
    pub(crate) fn at(&self, x: Time) -> Ramp {
        self.piece_at(x).ramp_at(x)
    }

    #[inline(always)]
    pub(crate) fn piece_at(&self, x: Time) -> Piece {
        let entry = ((x.0 >> self.shift) as usize).min(INDEX_ENTRIES - 1);
        let pieces = &self.curve.pieces[self.pieces_at[entry] as usize..];
        match pieces.iter().take(8).find(|piece| x < piece.end) {
            Some(&near) => near,
            None => pieces[pieces.partition_point(|piece| piece.end <= x)],
        }
    }
}
