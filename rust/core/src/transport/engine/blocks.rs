//! The inner loops of the dense scan, over the blocks of one row.

use pulp::{Simd, WithSimd};

use crate::simd;
use crate::transport::FORBIDDING_COST;

pub const BLOCK: usize = 16;
/// A row's limit is chosen among the minima of this many groups of blocks.
const GROUPS: usize = 40;

/// Lowers each of `least` to its cost less `potential`.
#[inline(never)]
pub fn lower(least: &mut [f64], costs: &[f64], potential: f64) {
    simd::dispatch(
        #[inline(always)]
        || {
            let costs = &costs[..least.len()];
            for k in 0..least.len() {
                let offer = costs[k] - potential;
                least[k] = if offer < least[k] { offer } else { least[k] };
            }
        },
    );
}

/// Fills `minima`, and tells whether every cost is in range.
pub struct BlockMinima<'a> {
    pub costs: &'a [f64],
    pub potentials: &'a [f64],
    pub minima: &'a mut [f64],
}

impl WithSimd for BlockMinima<'_> {
    type Output = bool;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> bool {
        let (whole, per_block) = (self.costs.len() / BLOCK, BLOCK / S::F64_LANES);
        let (costs, potentials) = (
            S::as_simd_f64s(self.costs).0,
            S::as_simd_f64s(self.potentials).0,
        );
        let floor = simd.splat_f64s(-FORBIDDING_COST);
        let mut in_range = simd.equal_f64s(floor, floor);
        for block in 0..whole {
            let (costs, potentials) = (
                &costs[block * per_block..][..per_block],
                &potentials[block * per_block..][..per_block],
            );
            let mut least = simd.splat_f64s(f64::INFINITY);
            for k in 0..per_block {
                in_range = simd.and_m64s(in_range, simd.greater_than_f64s(costs[k], floor));
                least = simd.min_f64s(least, simd.sub_f64s(costs[k], potentials[k]));
            }
            self.minima[block] = simd.reduce_min_f64s(least);
        }
        let mut rest_in_range = true;
        if let Some(least) = self.minima.get_mut(whole) {
            *least = f64::INFINITY;
            for k in whole * BLOCK..self.costs.len() {
                rest_in_range &= self.costs[k] > -FORBIDDING_COST;
                *least = least.min(self.costs[k] - self.potentials[k]);
            }
        }
        rest_in_range && simd.first_true_m64s(simd.not_m64s(in_range)) >= S::F64_LANES
    }
}

/// A score with at least `quota` scores at or below it, and seldom many more: the `quota`-th least
/// of the minima of disjoint groups of cells.
pub fn limit_for(
    minima: &[f64],
    quota: usize,
    [costs, potentials]: [&[f64]; 2],
    groups: &mut Vec<f64>,
) -> f64 {
    groups.clear();
    if minima.len() >= GROUPS && 2 * quota <= GROUPS {
        groups.extend_from_slice(&minima[..GROUPS]);
        for stretch in minima[GROUPS..].chunks(GROUPS) {
            for (least, &score) in groups.iter_mut().zip(stretch) {
                *least = if score < *least { score } else { *least };
            }
        }
    } else if minima.len() >= quota {
        groups.extend_from_slice(minima);
    } else if costs.len() > quota {
        groups.extend(
            costs
                .iter()
                .zip(potentials)
                .map(|(cost, potential)| cost - potential),
        );
    } else {
        return f64::INFINITY;
    }
    *groups.select_nth_unstable_by(quota - 1, f64::total_cmp).1
}

#[inline(always)]
pub fn for_each_below(values: &[f64], limit: f64, mut visit: impl FnMut(usize, f64)) {
    for (first, stretch) in (0..).step_by(64).zip(values.chunks(64)) {
        let mut marks = (0..).zip(stretch).fold(0_u64, |marks, (k, &value)| {
            marks | u64::from(value < limit) << k
        });
        while marks != 0 {
            let k = marks.trailing_zeros() as usize;
            marks &= marks - 1;
            visit(first + k, stretch[k]);
        }
    }
}

/// Adds the allowed cells of one block, which starts at column `first`, that score below `limit`.
#[inline(always)]
pub fn collect(
    costs: &[f64],
    potentials: &[f64],
    first: usize,
    limit: f64,
    best: &mut Vec<(f64, u32)>,
) {
    let potentials = &potentials[first..][..costs.len()];
    let mut marks = 0_u32;
    for k in 0..costs.len() {
        marks |= u32::from(costs[k] - potentials[k] < limit) << k;
    }
    while marks != 0 {
        let k = marks.trailing_zeros() as usize;
        marks &= marks - 1;
        if costs[k] < FORBIDDING_COST {
            best.push((costs[k] - potentials[k], (first + k) as u32));
        }
    }
}
