//! The search over `(k, k_i)` of Theorem 1, for the corner of the highest block of a part.
//!
//! For each `k` one column solves system (4.1): the waterline left when the rows after `k` have
//! skimmed their mass off the heaviest columns. The paper's search, [`scan`], tries every `k`.
//!
//! [`Spans`] departs from the paper, to avoid that. The height of the waterline is convex in the
//! mass skimmed, so its chord bounds the level of a whole span of rows. Step A never raises the
//! level of a corner that it leaves inside a part, so a bound stays true in later steps. A span is
//! therefore looked at again only when the best level has fallen to its bound.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::ops::RangeInclusive;

use super::margin::{Margin, Side};
use super::mass::{Mass, Ratio};
use crate::control::{Control, Stop};

/// A span that passes at most this many rows and columns is scanned rather than divided.
const SHORT_SPAN: usize = 48;

/// A block from the top left of a part to these cuts, and the least level that it must reach.
#[derive(Clone)]
pub struct Corner<T> {
    pub row: usize,
    pub column: usize,
    pub level: Ratio<T>,
}

impl<T: Mass> Corner<T> {
    pub fn transposed(self) -> Self {
        Self {
            row: self.column,
            column: self.row,
            ..self
        }
    }

    #[inline(always)]
    fn raise_to(&mut self, other: &Self) {
        if other.level.exceeds(&self.level) {
            self.clone_from(other);
        }
    }
}

/// A transportation polytope that Step A has yet to fill. Neither side is empty.
pub struct Part<'p, 'a, T> {
    pub rows: &'p Side<'a, T>,
    pub columns: &'p Side<'a, T>,
}

impl<T: Mass> Part<'_, '_, T> {
    /// The highest corner at the cut `row`, whose column is near `hint`.
    #[inline(always)]
    fn corner(&self, row: usize, hint: usize) -> Corner<T> {
        let below = self.rows.tail(row);
        let column = self.columns.waterline(&below, hint);
        let level = Ratio {
            mass: self.columns.head(column) - below,
            cells: self.rows.lines(row) * self.columns.lines(column),
        };
        Corner { row, column, level }
    }

    /// The highest corner of all, and of those the first.
    pub fn scan(&self, control: &Control) -> Result<Corner<T>, Stop> {
        let first = self.corner(self.rows.start + 1, self.columns.end);
        self.scan_from(first, self.rows.end, control)
    }

    fn scan_from(
        &self,
        first: Corner<T>,
        last: usize,
        control: &Control,
    ) -> Result<Corner<T>, Stop> {
        let (rows, mut column, mut best) = (first.row + 1..last + 1, first.column, first);
        for row in rows {
            let corner = self.corner(row, column);
            column = corner.column;
            best.raise_to(&corner);
            control.tick(T::WORK)?;
        }
        Ok(best)
    }

    /// The row of `rows` that maximises `(mass − tail(row)) / lines(row)`.
    #[inline(always)]
    fn best_row(&self, mass: &T, rows: RangeInclusive<usize>) -> usize {
        let removed = self.rows.tail(self.rows.start) - mass.clone();
        let row = self.rows.waterline(&removed, *rows.start());
        row.clamp(*rows.start(), *rows.end())
    }

    /// A bound on the levels between two corners, and the row where that bound peaks.
    ///
    /// It stands in for the columns `width` equal ones, of a `mass` that keeps the waterline at
    /// least as high at both corners, and so by convexity all the way between them.
    fn chord(&self, top: &Corner<T>, bottom: &Corner<T>) -> (Ratio<T>, usize) {
        let ends = [top, bottom];
        let [most, least] = ends.map(|end| self.rows.tail(end.row));
        let [wide, narrow] = ends.map(|end| self.columns.lines(end.column));
        let (low, high) = (top.level.mass.over(wide), bottom.level.mass.over(narrow));
        // Any width gives a true bound, so floats may choose it.
        let slope = (most.clone() - least.clone()).to_f64() / (high.clone() - low.clone()).to_f64();
        let width = (slope.round() as u64).min(wide).max(narrow);
        let mass = (most + low.times(width)).max(least + high.times(width));
        let row = self.best_row(&mass, top.row..=bottom.row);
        let bound = Ratio {
            mass: mass - self.rows.tail(row),
            cells: self.rows.lines(row) * width,
        };
        (bound, row)
    }
}

pub fn highest_level<T: Mass>(
    supply: &Margin<T>,
    demand: &Margin<T>,
    control: &Control,
) -> Result<Ratio<T>, Stop> {
    let (rows, columns) = (&supply.whole(), &demand.whole());
    if rows.groups() == 0 || columns.groups() == 0 {
        return Ok(Ratio::whole(T::zero()));
    }
    Ok(Part { rows, columns }.scan(control)?.level)
}

/// Consecutive row cuts, none with a corner higher than `bound`.
struct Span<T> {
    bound: Ratio<T>,
    rows: [usize; 2],
    /// Near the columns of the corners at its two ends.
    hints: [usize; 2],
}

/// Spans that cover the rows of a part, or none before its first search.
pub struct Spans<T>(BinaryHeap<Span<T>>);

impl<T: Mass> Spans<T> {
    pub fn new() -> Self {
        Self(BinaryHeap::new())
    }

    /// The highest corner of `part`, which lies within the part of the previous call.
    pub fn search(&mut self, part: &Part<T>, control: &Control) -> Result<Corner<T>, Stop> {
        let (first, last) = (part.rows.start + 1, part.rows.end);
        if self.0.is_empty() {
            self.0.push(Span {
                bound: Ratio::whole(part.columns.tail(part.columns.start)),
                rows: [first, last],
                hints: [part.columns.end, part.columns.start],
            });
        }
        let mut best: Option<Corner<T>> = None;
        loop {
            let mut span = self.0.peek_mut().expect("the spans cover the part");
            if let Some(best) = best.take_if(|best| !span.bound.exceeds(&best.level)) {
                return Ok(best);
            }
            control.tick(8 * T::WORK)?;
            span.rows = [span.rows[0].max(first), span.rows[1].min(last)];
            if span.rows[0] > span.rows[1] {
                PeekMut::pop(span);
            } else if let Some(half) = span.tighten(part, &mut best, control)? {
                drop(span);
                self.0.push(half);
            }
        }
    }
}

impl<T: Mass> Span<T> {
    /// Lowers the bound to `best` or below, raising `best` by what it finds, or else splits off
    /// and returns some of its rows.
    #[inline(always)]
    fn tighten(
        &mut self,
        part: &Part<T>,
        best: &mut Option<Corner<T>>,
        control: &Control,
    ) -> Result<Option<Self>, Stop> {
        let [first, last] = self.rows;
        let top = part.corner(first, self.hints[0]);
        let bottom = match first == last {
            true => top.clone(),
            false => part.corner(last, self.hints[1]),
        };
        let best = best.get_or_insert_with(|| top.clone());
        self.hints = [top.column, bottom.column];
        let highest = if first == last {
            top
        } else if top.column == bottom.column {
            let row = part.best_row(&part.columns.head(top.column), first..=last);
            if row == first {
                top
            } else {
                part.corner(row, top.column)
            }
        } else if last - first + top.column.abs_diff(bottom.column) <= SHORT_SPAN {
            part.scan_from(top, last, control)?
        } else {
            best.raise_to(&top);
            best.raise_to(&bottom);
            let peak;
            (self.bound, peak) = part.chord(&top, &bottom);
            return Ok(self.bound.exceeds(&best.level).then(|| self.split(peak)));
        };
        best.raise_to(&highest);
        self.bound = highest.level;
        Ok(None)
    }

    /// Divides the rows near `peak`, but never so unevenly that the depth is more than logarithmic.
    fn split(&mut self, peak: usize) -> Self {
        let [first, last] = self.rows;
        let least = (last - first) / 8;
        let middle = peak.clamp(first + least, last - 1 - least);
        let hint = self.hints[0].midpoint(self.hints[1]);
        let half = Span {
            bound: self.bound.clone(),
            rows: [middle + 1, last],
            hints: [hint, self.hints[1]],
        };
        (self.rows[1], self.hints[1]) = (middle, hint);
        half
    }
}

/// Of equal bounds the first rows come first. Where every δ_k is zero, Step A then works down from
/// one end, and the larger part keeps its spans.
impl<T: Mass> Ord for Span<T> {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        let by_bound = self.bound.compare(&other.bound);
        by_bound.then(other.rows[0].cmp(&self.rows[0]))
    }
}

impl<T: Mass> PartialOrd for Span<T> {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T: Mass> PartialEq for Span<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T: Mass> Eq for Span<T> {}
