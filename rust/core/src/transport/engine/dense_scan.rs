//! The scan of a dense float matrix, at the speed of memory.
//!
//! Keeping a running list of the best scores would branch on hundreds of cells a row. Instead one
//! pass without branches finds the minima of interleaved groups of columns. The k-th least of
//! those is a limit with at least k cells at or below it, and seldom many more. A second pass,
//! over a row that is by then in cache, collects them.

use super::scan::{Findings, Query, Scanner, by_bands, keep_least, scramble};
use crate::control::{Control, Stop};
use crate::transport::{Capacity, Costs, FORBIDDING_COST, Routes};
use crate::{pricing, simd};

pub struct DenseScanner<'a> {
    routes: &'a Routes<'a, f64>,
    /// For costs between points: the destinations' coordinates, an axis at a time.
    axes: Vec<f64>,
}

impl<'a> DenseScanner<'a> {
    pub fn new(routes: &'a Routes<'a, f64>) -> Self {
        let mut axes = Vec::new();
        if let Costs::Points(points) = &routes.costs {
            for axis in 0..points.dimension {
                axes.extend(
                    points
                        .destinations
                        .iter()
                        .skip(axis)
                        .step_by(points.dimension),
                );
            }
        }
        Self { routes, axes }
    }

    pub fn work_per_row(&self) -> usize {
        self.routes.columns + self.axes.len() / 4 + 256
    }

    /// A row's costs, in place if they can be, with infinity where `hidden` or a capacity says so.
    #[inline(always)]
    pub fn row<'b>(&'b self, row: usize, hidden: &[u32], buffer: &'b mut [f64]) -> &'b [f64] {
        let routes = self.routes;
        let is_plain = !routes.negated
            && !routes.by_column
            && !matches!(routes.capacity, Capacity::Each(_) | Capacity::Uniform(0.0));
        match routes.costs {
            Costs::Own(values) if is_plain && hidden.is_empty() => {
                return &values[row * routes.columns..][..routes.columns];
            }
            Costs::Own(values) => self.copy_row(values, row, buffer, |value, cost| *cost = value),
            Costs::Integers(values) => {
                self.copy_row(values, row, buffer, |value, cost| *cost = value as f64)
            }
            Costs::Points(points) => {
                let axis = |k: usize| &self.axes[k * routes.columns..][..routes.columns];
                points.metric.fill(points.source(row), axis, buffer);
            }
        }
        if routes.negated {
            buffer.iter_mut().for_each(|cost| *cost = -*cost);
        }
        match routes.capacity {
            Capacity::Uniform(0.0) => buffer.fill(f64::INFINITY),
            Capacity::Each(capacities) => {
                self.copy_row(capacities, row, buffer, |capacity, cost| {
                    *cost = if capacity == 0.0 {
                        f64::INFINITY
                    } else {
                        *cost
                    };
                })
            }
            _ => {}
        }
        hidden
            .iter()
            .for_each(|&column| buffer[column as usize] = f64::INFINITY);
        buffer
    }

    #[inline(always)]
    fn copy_row<V: Copy>(
        &self,
        values: &[V],
        row: usize,
        out: &mut [f64],
        put: impl Fn(V, &mut f64),
    ) {
        if self.routes.by_column {
            for (column, cost) in out.iter_mut().enumerate() {
                put(values[column * self.routes.rows + row], cost);
            }
        } else {
            for (&value, cost) in values[row * out.len()..].iter().zip(out) {
                put(value, cost);
            }
        }
    }
}

impl Scanner<f64> for DenseScanner<'_> {
    fn scan(&mut self, query: &Query<f64>, control: &Control) -> Result<Findings<f64>, Stop> {
        let potentials = query
            .column_potentials
            .iter()
            .map(|v| v.unwrap_or(f64::NEG_INFINITY));
        let potentials: Vec<f64> = potentials.collect();
        by_bands(self.routes.rows, self.work_per_row(), control, &|band| {
            let mut findings = Findings::default();
            let (mut buffer, mut best) = (vec![0.0; potentials.len()], Vec::new());
            simd::dispatch(
                #[inline(always)]
                || {
                    for row in band {
                        let costs = self.row(row, query.full_in(row), &mut buffer);
                        let seed = scramble(row as u32, query.salt);
                        find_least(
                            [costs, &potentials],
                            query.quotas[row] as usize,
                            seed,
                            &mut best,
                        );
                        findings.push_row(row, &best, |column| costs[column]);
                    }
                },
            );
            findings
        })
    }
}

/// Puts in `best` the scores and columns of the `quota` least scores.
#[inline(always)]
fn find_least(row: [&[f64]; 2], quota: usize, seed: u32, best: &mut Vec<(f64, u32)>) {
    // The group counts avoid the usual widths of images, whose near cells would share a group.
    let limit = match quota {
        0..=4 => limit_for::<8>(row, quota),
        5..=32 => limit_for::<56>(row, quota),
        33..=160 => limit_for::<248>(row, quota),
        _ => f64::INFINITY,
    };
    let limit = limit.min(FORBIDDING_COST);
    best.clear();
    // Ties with the limit count only until the quota is met, and from a place that varies by row.
    let middle = ((u64::from(seed) * row[0].len() as u64) >> 32) as usize & !15;
    for (first, last) in [(middle, row[0].len()), (0, middle)] {
        let current = |found: usize| {
            if found < quota {
                limit.next_up()
            } else {
                limit
            }
        };
        pricing::scan(
            row.map(|values| &values[first..last]),
            #[inline(always)]
            |[cost, potential]| cost - potential,
            current(best.len()),
            #[inline(always)]
            |j, score| {
                if row[0][first + j] < FORBIDDING_COST {
                    best.push((score, (first + j) as u32));
                }
                current(best.len())
            },
        );
    }
    if best.len() > 2 * quota {
        keep_least(best, quota, seed);
    }
}

/// The `quota`-th least of the minima of `GROUPS` interleaved groups of scores.
#[inline(always)]
fn limit_for<const GROUPS: usize>([costs, potentials]: [&[f64]; 2], quota: usize) -> f64 {
    let mut minima = [f64::INFINITY; GROUPS];
    let lower = |least: f64, score: f64| if score < least { score } else { least };
    let (cost_chunks, cost_rest) = costs.as_chunks::<GROUPS>();
    let (potential_chunks, potential_rest) = potentials.as_chunks::<GROUPS>();
    for (costs, potentials) in cost_chunks.iter().zip(potential_chunks) {
        for k in 0..GROUPS {
            minima[k] = lower(minima[k], costs[k] - potentials[k]);
        }
    }
    let mut minima = std::hint::black_box(minima);
    for ((least, cost), potential) in minima.iter_mut().zip(cost_rest).zip(potential_rest) {
        *least = lower(*least, cost - potential);
    }
    *minima.select_nth_unstable_by(quota - 1, f64::total_cmp).1
}
