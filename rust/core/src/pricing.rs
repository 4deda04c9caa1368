//! The pricing scan: finding the few cells of a long row whose score is below a limit.
//!
//! Nearly all cells fail the test, so whole chunks are tested without a branch, which the compiler
//! turns into vector code. Call these inside [`crate::simd::dispatch`].

use std::array;
use std::ops::Range;

const CHUNK: usize = 16;

/// Calls `visit(j, score)`, in order, for each `j` whose score is below the limit. What `visit`
/// returns is the limit from then on, and must not be higher.
///
/// The score of `j` is `score` of the `j`-th elements of `inputs`, which have one length.
#[inline(always)]
pub fn scan<T: Copy + PartialOrd, const N: usize>(
    inputs: [&[T]; N],
    score: impl Fn([T; N]) -> T,
    mut limit: T,
    mut visit: impl FnMut(usize, T) -> T,
) {
    let len = inputs[0].len();
    let mut visit_below = |stretch: Range<usize>, mut limit: T| {
        for j in stretch {
            let value = score(gather(|k| inputs[k][j]));
            if value < limit {
                limit = visit(j, value);
            }
        }
        limit
    };
    let chunks: [&[[T; CHUNK]]; N] = array::from_fn(|k| &inputs[k].as_chunks().0[..len / CHUNK]);
    #[expect(clippy::needless_range_loop, reason = "the index serves every input")]
    for chunk in 0..len / CHUNK {
        let mut is_any_below = false;
        for lane in 0..CHUNK {
            is_any_below |= score(gather(|k| chunks[k][chunk][lane])) < limit;
        }
        if is_any_below {
            limit = visit_below(chunk * CHUNK..(chunk + 1) * CHUNK, limit);
        }
    }
    visit_below(len - len % CHUNK..len, limit);
}

/// Like `array::from_fn`, which is not always inlined.
#[inline(always)]
fn gather<T: Copy, const N: usize>(element: impl Fn(usize) -> T) -> [T; N] {
    let mut values = [element(0); N];
    let mut k = 1;
    while k < N {
        values[k] = element(k);
        k += 1;
    }
    values
}

/// The few least scores below a ceiling, in ascending order. Of equal scores the first offered wins.
pub struct Shortlist<T> {
    entries: Vec<(T, u32)>,
    most: usize,
    limit: T,
}

impl<T: Clone + PartialOrd> Shortlist<T> {
    /// `most` is at least 1.
    pub fn new(most: usize, ceiling: T) -> Self {
        Self {
            entries: Vec::with_capacity(most),
            most,
            limit: ceiling,
        }
    }

    pub fn reset(&mut self, ceiling: T) {
        self.entries.clear();
        self.limit = ceiling;
    }

    /// What a score must be below to get in.
    #[inline(always)]
    pub fn limit(&self) -> T {
        self.limit.clone()
    }

    /// Takes a score that is below the limit, and returns the new limit.
    #[inline(always)]
    pub fn admit(&mut self, index: usize, score: T) -> T {
        if self.entries.len() < self.most {
            self.entries.push((score.clone(), 0));
        }
        let mut place = self.entries.len() - 1;
        while place > 0 && self.entries[place - 1].0 > score {
            self.entries[place] = self.entries[place - 1].clone();
            place -= 1;
        }
        self.entries[place] = (score, index as u32);
        if self.entries.len() == self.most {
            self.limit = self.entries[self.most - 1].0.clone();
        }
        self.limit()
    }

    /// Pairs of a score and its index.
    pub fn entries(&self) -> &[(T, u32)] {
        &self.entries
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #[test]
        fn a_scan_keeps_what_a_stable_sort_puts_first(
            cells in prop::collection::vec((-20_i64..20, -20_i64..20), 0..100),
            most in 1_usize..6,
        ) {
            let (cost, potential): (Vec<_>, Vec<_>) = cells.iter().copied().unzip();
            let mut best = Shortlist::new(most, 0);
            crate::simd::dispatch(|| {
                scan([&cost, &potential], |[c, v]| c - v, 0, |j, s| best.admit(j, s))
            });
            let mut expected: Vec<_> = cells.iter().map(|(c, v)| c - v).zip(0_u32..).collect();
            expected.retain(|&(score, _)| score < 0);
            expected.sort();
            expected.truncate(most);
            prop_assert_eq!(best.entries(), expected);
        }
    }
}
