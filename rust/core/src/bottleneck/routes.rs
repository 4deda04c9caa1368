//! The stored cells of a dense or sparse matrix, as bits.
//!
//! A word holds the cells of one row in one block of 64 columns, so that a single operation meets
//! them with a set of columns. A set of routes is a `u64` for each word.

use std::ops::Range;

use crate::control::Stop;
use crate::memory;

pub const BITS: usize = u64::BITS as usize;

#[derive(Clone, Copy)]
pub struct Word {
    /// The position of its first cell among the matrix's values.
    pub first: usize,
    pub stored: u64,
    row: usize,
}

/// A word and a bit in it, as `64 · word + bit`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Route(usize);

impl Route {
    /// That of the lowest of `bits`.
    #[inline(always)]
    pub fn lowest(word: usize, bits: u64) -> Self {
        Self(word * BITS + bits.trailing_zeros() as usize)
    }

    #[inline(always)]
    pub fn word(self) -> usize {
        self.0 / BITS
    }

    #[inline(always)]
    pub fn bit(self) -> u64 {
        1 << (self.0 % BITS)
    }
}

/// Each of the set bits alone, from the lowest.
#[inline(always)]
pub fn each_bit(mut bits: u64) -> impl Iterator<Item = u64> {
    std::iter::from_fn(move || {
        let lowest = bits & bits.wrapping_neg();
        bits ^= lowest;
        (lowest != 0).then_some(lowest)
    })
}

pub struct Routes {
    pub shape: [usize; 2],
    pub(super) words: Vec<Word>,
    /// For each word, which 64 columns it covers.
    pub(super) blocks: Vec<u32>,
    row_starts: Vec<usize>,
}

impl Routes {
    pub fn dense([n, m]: [usize; 2]) -> Result<Self, Stop> {
        let mut routes = Self::with_capacity([n, m], n * m.div_ceil(BITS))?;
        for row in 0..n {
            for column in (0..m).step_by(BITS) {
                let stored = u64::MAX >> BITS.saturating_sub(m - column);
                routes.push(row * m + column, column, stored);
            }
            routes.row_starts.push(routes.words.len());
        }
        Ok(routes)
    }

    /// From compressed rows, each with ascending columns.
    pub fn sparse(shape: [usize; 2], starts: &[i64], columns: &[i64]) -> Result<Self, Stop> {
        let most_words = columns
            .len()
            .min(shape[0].saturating_mul(shape[1].div_ceil(BITS)));
        let (mut routes, mut first) = (Self::with_capacity(shape, most_words)?, 0);
        for row in starts.windows(2) {
            let row = &columns[row[0] as usize..row[1] as usize];
            for cells in row.chunk_by(|&a, &b| a as usize / BITS == b as usize / BITS) {
                let stored = cells.iter().map(|&j| 1 << (j as usize % BITS)).sum();
                routes.push(first, cells[0] as usize, stored);
                first += cells.len();
            }
            routes.row_starts.push(routes.words.len());
        }
        Ok(routes)
    }

    fn with_capacity(shape: [usize; 2], words: usize) -> Result<Self, Stop> {
        let mut row_starts = memory::with_capacity(shape[0] + 1)?;
        row_starts.push(0);
        Ok(Self {
            shape,
            words: memory::with_capacity(words)?,
            blocks: memory::with_capacity(words)?,
            row_starts,
        })
    }

    fn push(&mut self, first: usize, column: usize, stored: u64) {
        let row = self.row_starts.len() - 1;
        self.words.push(Word { first, stored, row });
        self.blocks.push((column / BITS) as u32);
    }

    /// The empty set of routes.
    pub(super) fn none(&self) -> Result<Vec<u64>, Stop> {
        memory::filled(0, self.words.len())
    }

    /// The empty set of columns.
    pub(super) fn no_columns(&self) -> Vec<u64> {
        vec![0; self.shape[1].div_ceil(BITS)]
    }

    #[inline(always)]
    pub(super) fn words_of(&self, row: usize) -> Range<usize> {
        self.row_starts[row]..self.row_starts[row + 1]
    }

    #[inline(always)]
    pub(super) fn column(&self, route: Route) -> usize {
        self.blocks[route.word()] as usize * BITS + route.0 % BITS
    }

    /// Its row and its column.
    #[inline(always)]
    pub(super) fn ends(&self, route: Route) -> [usize; 2] {
        [self.words[route.word()].row, self.column(route)]
    }

    /// Its position among the matrix's values.
    #[inline(always)]
    pub(super) fn position(&self, route: Route) -> usize {
        let Word { first, stored, .. } = self.words[route.word()];
        first + (stored & (route.bit() - 1)).count_ones() as usize
    }
}
