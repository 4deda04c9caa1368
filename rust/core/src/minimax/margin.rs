//! A descending margin as prefix sums, and the window of it that a part of Step A sees.

use super::mass::Mass;
use crate::control::{Control, Stop};
use crate::memory;

/// The place after a group of equal lines: one of the paper's marked indices `T(B)`.
/// Equal lines get equal cells, so no block ends anywhere else.
pub struct Cut<T> {
    /// Of each line in the group.
    mass: T,
    /// Of all the lines up to here.
    sum: T,
    lines: u64,
}

/// Cut 0 stands before the first line. Lines without mass are left out.
pub struct Margin<T>(Vec<Cut<T>>);

impl<T: Mass> Margin<T> {
    pub fn new<V: PartialEq>(
        values: &[V],
        mass_of: impl Fn(&V) -> T,
        control: &Control,
    ) -> Result<Self, Stop> {
        let mut cuts = memory::with_capacity(values.len() + 1)?;
        let (mut sum, mut lines) = (T::zero(), 0);
        cuts.push(Cut {
            mass: T::zero(),
            sum: T::zero(),
            lines,
        });
        for group in values.chunk_by(V::eq) {
            let mass = mass_of(&group[0]);
            if mass.is_zero() {
                break;
            }
            sum += mass.times(group.len() as u64);
            lines += group.len() as u64;
            let sum = sum.clone();
            cuts.push(Cut { mass, sum, lines });
            control.tick(T::WORK)?;
        }
        Ok(Self(cuts))
    }

    pub fn total(&self) -> T {
        self.0[self.0.len() - 1].sum.clone()
    }

    /// Shares `extra` among the heaviest lines, which keeps the order.
    pub fn top_up(&mut self, extra: &T) {
        let [_, heaviest, rest @ ..] = &mut self.0[..] else {
            return;
        };
        let share = extra.over(heaviest.lines);
        let added = share.times(heaviest.lines);
        heaviest.mass += share;
        for cut in std::iter::once(heaviest).chain(rest) {
            cut.sum += added.clone();
        }
    }

    pub fn whole(&self) -> Side<'_, T> {
        Side {
            cuts: &self.0,
            start: 0,
            end: self.0.len() - 1,
            taken: T::zero(),
        }
    }
}

/// The lines between two cuts, each less the mass `taken` from it by earlier blocks.
pub struct Side<'a, T> {
    cuts: &'a [Cut<T>],
    pub start: usize,
    pub end: usize,
    taken: T,
}

impl<T: Mass> Side<'_, T> {
    #[inline(always)]
    pub fn groups(&self) -> usize {
        self.end - self.start
    }

    /// Where the lines before `cut` begin and end in the whole margin.
    #[inline(always)]
    pub fn extent(&self, cut: usize) -> (i64, i64) {
        (
            self.cuts[self.start].lines as i64,
            self.cuts[cut].lines as i64,
        )
    }

    /// How many lines precede `cut`.
    #[inline(always)]
    pub fn lines(&self, cut: usize) -> u64 {
        self.cuts[cut].lines - self.cuts[self.start].lines
    }

    /// The mass before `cut`.
    #[inline(always)]
    pub fn head(&self, cut: usize) -> T {
        self.between(self.start, cut)
    }

    /// The mass after `cut`.
    #[inline(always)]
    pub fn tail(&self, cut: usize) -> T {
        self.between(cut, self.end)
    }

    #[inline(always)]
    fn between(&self, from: usize, to: usize) -> T {
        let (from, to) = (&self.cuts[from], &self.cuts[to]);
        to.sum.clone() - from.sum.clone() - self.taken.times(to.lines - from.lines)
    }

    /// Whether no line has more left than one part in `resolution` of what it had.
    #[inline(always)]
    pub fn is_spent(&self, resolution: u64) -> bool {
        let most_left = self.cuts[self.start + 1].mass.clone() - self.taken.clone();
        let lightest = &self.cuts[self.end].mass;
        most_left.cross(resolution, lightest, 1).is_le()
    }

    /// The cut that maximises `(head(cut) − removed) / lines(cut)`: skimming `removed` off the
    /// heaviest lines levels just those before it. The search gallops from `hint`.
    #[inline(always)]
    pub fn waterline(&self, removed: &T, hint: usize) -> usize {
        let allowed = self.cuts[self.start].sum.clone() + removed.clone();
        let is_levelled = |cut: usize| {
            let Cut { mass, sum, .. } = &self.cuts[cut];
            sum.clone() - mass.times(self.lines(cut)) <= allowed
        };
        last_true(self.start + 1, self.end, hint, is_levelled)
    }

    /// Parts the lines before `cut`, once each has given `shipped` more, from the lines after it.
    /// Keeps the ones and returns the others.
    #[inline(always)]
    pub fn split(&mut self, cut: usize, shipped: T, keeps_before: bool) -> Self {
        let mut other = Side {
            taken: self.taken.clone(),
            ..*self
        };
        if keeps_before {
            (self.end, other.start) = (cut, cut);
            self.taken += shipped;
        } else {
            (other.end, self.start) = (cut, cut);
            other.taken += shipped;
        }
        other
    }
}

/// The last index of `low..=high` at which a falling predicate holds, or else `low`.
#[inline(always)]
fn last_true(mut low: usize, mut high: usize, hint: usize, holds: impl Fn(usize) -> bool) -> usize {
    let (hint, mut stride) = (hint.clamp(low, high), 1);
    if holds(hint) {
        low = hint;
        while low + stride <= high && holds(low + stride) {
            (low, stride) = (low + stride, 2 * stride);
        }
        high = high.min(low + stride - 1);
    } else {
        let mut failed = hint;
        while failed > low + stride && !holds(failed - stride) {
            (failed, stride) = (failed - stride, 2 * stride);
        }
        (low, high) = (low.max(failed.saturating_sub(stride)), failed - 1);
    }
    while low < high {
        let middle = (low + high).div_ceil(2);
        if holds(middle) {
            low = middle;
        } else {
            high = middle - 1;
        }
    }
    low
}
