//! The scan of distances between points of low dimension, pruned by a k-d tree of the columns.
//!
//! Potentials slope steeply wherever mass has far to go, so a box's greatest potential is a poor
//! bound. Each box gets a plane that lies above its potentials instead. Every metric is convex, so
//! the least of distance less plane over the box has a cheap lower bound.

use super::clusters::{left_half, sort_into_boxes};
use super::scan::{Findings, Query, Scanner, by_bands, keep_least, scramble};
use crate::control::{Control, Stop};
use crate::pricing::{self, Shortlist};
use crate::simd;
use crate::transport::{Metric, Points};

pub const MOST_DIMENSIONS: usize = 6;
const LEAF: usize = 64;
const LONGEST_SHORTLIST: usize = 96;
const WORK_PER_ROW: usize = 2048;

type Vector = [f64; MOST_DIMENSIONS];

/// The columns at `first..last` of the tree's order. The left child comes next in the list.
#[derive(Clone, Default)]
struct Cell {
    first: usize,
    last: usize,
    right: usize,
    centre: Vector,
    reach: Vector,
    /// No potential in the cell is above `highest`, or above `height + slope · (y − centre)`.
    highest: f64,
    height: f64,
    slope: Vector,
}

pub struct SpatialScanner<'a> {
    points: Points<'a>,
    order: Vec<u32>,
    /// The destinations' coordinates in the tree's order, an axis at a time, and their potentials.
    axes: Vec<Vec<f64>>,
    potentials: Vec<f64>,
    cells: Vec<Cell>,
}

impl<'a> SpatialScanner<'a> {
    pub fn new(points: Points<'a>) -> Self {
        let mut order: Vec<u32> =
            (0..(points.destinations.len() / points.dimension) as u32).collect();
        sort_into_boxes(&mut order, LEAF, points.destinations, points.dimension);
        let axis = |k| {
            order
                .iter()
                .map(|&column| points.destination(column as usize)[k])
                .collect()
        };
        let axes = (0..points.dimension).map(axis).collect();
        let mut scanner = Self {
            points,
            order,
            axes,
            potentials: Vec::new(),
            cells: Vec::new(),
        };
        scanner.add_cells(0, scanner.order.len());
        scanner
    }

    fn add_cells(&mut self, first: usize, last: usize) {
        let mut cell = Cell {
            first,
            last,
            ..Cell::default()
        };
        for (k, axis) in self.axes.iter().enumerate() {
            let low = axis[first..last].iter().copied().fold(f64::MAX, f64::min);
            let high = axis[first..last].iter().copied().fold(f64::MIN, f64::max);
            cell.centre[k] = (low + high) / 2.0;
            cell.reach[k] = (high - cell.centre[k]).max(cell.centre[k] - low);
        }
        let index = self.cells.len();
        self.cells.push(cell);
        if last - first > LEAF {
            let middle = first + left_half(last - first, LEAF);
            self.add_cells(first, middle);
            self.cells[index].right = self.cells.len();
            self.add_cells(middle, last);
        }
    }

    /// Any slope gives a true bound. That of least squares, from a sample, gives a tight one.
    fn fit_plane(&mut self, index: usize) {
        let (cell, potentials) = (&mut self.cells[index], &self.potentials);
        let open = (cell.first..cell.last).step_by((cell.last - cell.first).div_ceil(32));
        let sample: Vec<usize> = open
            .filter(|&place| potentials[place].is_finite())
            .collect();
        let centred = |values: &[f64]| -> Vec<f64> {
            let mean = sample.iter().map(|&place| values[place]).sum::<f64>() / sample.len() as f64;
            sample.iter().map(|&place| values[place] - mean).collect()
        };
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let (mut unexplained, axes) = (
            centred(potentials),
            self.axes
                .iter()
                .map(|axis| centred(axis))
                .collect::<Vec<_>>(),
        );
        cell.slope = Vector::default();
        for (k, axis) in axes.iter().enumerate().cycle().take(3 * axes.len()) {
            let change = dot(axis, &unexplained) / dot(axis, axis);
            if change.is_finite() {
                cell.slope[k] += change;
                unexplained
                    .iter_mut()
                    .zip(axis)
                    .for_each(|(rest, y)| *rest -= change * y);
            }
        }
        (cell.highest, cell.height) = (f64::NEG_INFINITY, f64::NEG_INFINITY);
        for (place, &potential) in (cell.first..).zip(&potentials[cell.first..cell.last]) {
            let rise = self
                .axes
                .iter()
                .enumerate()
                .map(|(k, axis)| cell.slope[k] * (axis[place] - cell.centre[k]));
            cell.highest = cell.highest.max(potential);
            cell.height = cell.height.max(potential - rise.sum::<f64>());
        }
    }

    /// No score from `x` into the cell is below this.
    #[inline(always)]
    fn bound(&self, x: &[f64], cell: &Cell) -> f64 {
        let metric = self.points.metric;
        let (mut nearest, mut to_centre, mut tilted) = (0.0, 0.0, 0.0);
        for (k, own) in x.iter().enumerate() {
            let (offset, reach, slope) = (cell.centre[k] - own, cell.reach[k], cell.slope[k]);
            let within = |step: f64| {
                if step > reach {
                    reach
                } else if step < -reach {
                    -reach
                } else {
                    step
                }
            };
            let score = |step: f64| metric.term(offset + step) - slope * step;
            nearest += metric.term(offset + within(-offset));
            to_centre += offset * offset;
            tilted += match metric {
                Metric::SquaredEuclidean => score(within(slope / 2.0 - offset)),
                Metric::Cityblock => score(within(-offset)).min(score(reach)).min(score(-reach)),
                _ => 0.0,
            };
        }
        if let Some(steepness) = metric.steepness(to_centre) {
            // The distance lies above its tangent plane at the centre.
            tilted = metric.of_total(to_centre);
            for (k, own) in x.iter().enumerate() {
                tilted -=
                    (steepness * (cell.centre[k] - own) - cell.slope[k]).abs() * cell.reach[k];
            }
        }
        // Where the tangent is undefined, `tilted` is NaN and `max` ignores it.
        (metric.of_total(nearest) - cell.highest).max(tilted - cell.height)
    }

    /// Calls `open` on the leaves whose bound is below the limit that it last returned, at first
    /// `limit`. The nearer child comes first, or with a `seed` a child at random.
    #[inline(always)]
    fn descend(
        &self,
        row: usize,
        mut limit: f64,
        seed: Option<u32>,
        open: &mut dyn FnMut(&Cell, &[f64]) -> f64,
    ) {
        let (x, mut costs) = (self.points.source(row), [0.0; LEAF]);
        // A tree of 2^32 points is less deep than this.
        let (mut pending, mut count) = ([(f64::NEG_INFINITY, 0); 40], 1);
        while count > 0 {
            count -= 1;
            let (bound, index) = pending[count];
            let cell = &self.cells[index];
            if bound >= limit {
                continue;
            }
            if cell.right == 0 {
                let costs = &mut costs[..cell.last - cell.first];
                self.points
                    .metric
                    .fill(x, |k| &self.axes[k][cell.first..], costs);
                limit = open(cell, costs);
                continue;
            }
            let left = (self.bound(x, &self.cells[index + 1]), index + 1);
            let right = (self.bound(x, &self.cells[cell.right]), cell.right);
            let left_first = seed.map_or(left.0 <= right.0, |seed| {
                scramble(index as u32, seed) >> 31 == 0
            });
            (pending[count], pending[count + 1]) = if left_first {
                (right, left)
            } else {
                (left, right)
            };
            count += 2;
        }
    }

    /// The scores and columns of a row's best routes.
    #[inline(never)]
    fn search(&self, row: usize, query: &Query<f64>) -> Vec<(f64, u32)> {
        let (quota, full) = (query.quotas[row] as usize, query.full_in(row));
        if quota > LONGEST_SHORTLIST {
            return self.search_many(row, query);
        }
        let mut best = Shortlist::new(quota, query.ceiling(row));
        let mut open = |cell: &Cell, costs: &[f64]| {
            let (potentials, columns) = (
                &self.potentials[cell.first..cell.last],
                &self.order[cell.first..cell.last],
            );
            simd::dispatch(
                #[inline(always)]
                || {
                    pricing::scan(
                        [costs, potentials],
                        |[cost, potential]| cost - potential,
                        best.limit(),
                        |k, score| {
                            let is_full = full.binary_search(&columns[k]).is_ok();
                            if is_full {
                                best.limit()
                            } else {
                                best.admit(columns[k] as usize, score)
                            }
                        },
                    )
                },
            );
            best.limit()
        };
        simd::dispatch(
            #[inline(always)]
            || self.descend(row, query.ceiling(row), None, &mut open),
        );
        let mut best = best.entries().to_vec();
        if best.len() == quota && quota > 2 && best[quota - 3].0 == best[quota - 1].0 {
            self.vary_ties(row, query, &mut best);
        }
        best
    }

    /// The same by gathering and thinning, since keeping a long list sorted takes quadratic time.
    fn search_many(&self, row: usize, query: &Query<f64>) -> Vec<(f64, u32)> {
        let (quota, full, seed) = (
            query.quotas[row] as usize,
            query.full_in(row),
            query.seed(row),
        );
        let (mut best, mut limit) = (Vec::new(), query.ceiling(row));
        self.descend(row, limit, None, &mut |cell, costs| {
            for (place, cost) in (cell.first..).zip(costs) {
                let (score, column) = (cost - self.potentials[place], self.order[place]);
                if score < limit && full.binary_search(&column).is_err() {
                    best.push((score, column));
                }
            }
            if best.len() >= 2 * quota {
                keep_least(&mut best, quota, seed);
                limit = best
                    .iter()
                    .map(|&(score, _)| score)
                    .fold(f64::MIN, f64::max);
            }
            limit
        });
        keep_least(&mut best, quota, seed);
        best
    }

    /// Swaps the routes that tie for the last place for others from all over the tree, or points
    /// at one place would all choose alike.
    fn vary_ties(&self, row: usize, query: &Query<f64>, best: &mut [(f64, u32)]) {
        let (tie, seed, full) = (best[best.len() - 1].0, query.seed(row), query.full_in(row));
        let mut place = best.partition_point(|&(score, _)| score < tie);
        for attempt in 0..best.len() as u32 / 2 {
            let (seed, mut leaves) = (scramble(attempt, seed), 0);
            self.descend(row, tie.next_up(), Some(seed), &mut |cell, costs| {
                let offset = (scramble(leaves, seed) >> 16) as usize;
                let mut turn = (0..costs.len()).map(|k| (k + offset) % costs.len());
                let found = turn.find(|&k| costs[k] - self.potentials[cell.first + k] == tie);
                let column = found.map(|k| self.order[cell.first + k]);
                if let Some(column) = column.filter(|column| full.binary_search(column).is_err())
                    && place < best.len()
                    && !best.contains(&(tie, column))
                {
                    best[place].1 = column;
                    place += 1;
                }
                leaves += 1;
                if found.is_some() || leaves == 8 {
                    f64::NEG_INFINITY
                } else {
                    tie.next_up()
                }
            });
        }
    }
}

impl Scanner<f64> for SpatialScanner<'_> {
    fn scan(&mut self, query: &Query<f64>, control: &Control) -> Result<Findings<f64>, Stop> {
        let potentials = query.float_potentials();
        self.potentials = self
            .order
            .iter()
            .map(|&column| potentials[column as usize])
            .collect();
        for index in 0..self.cells.len() {
            control.tick(self.cells[index].last - self.cells[index].first)?;
            self.fit_plane(index);
        }
        by_bands(query.quotas.len(), WORK_PER_ROW, control, &|band| {
            let mut findings = Findings::default();
            for row in band {
                let best = if query.quotas[row] > 0 {
                    self.search(row, query)
                } else {
                    Vec::new()
                };
                findings.push_row(row, &best, |column| self.points.cost(row, column));
            }
            findings
        })
    }

    fn offers(
        &self,
        row_potentials: &[Option<f64>],
        control: &Control,
    ) -> Result<Vec<Option<f64>>, Stop> {
        let quotas = vec![1; self.order.len()];
        let query = Query {
            column_potentials: row_potentials,
            quotas: &quotas,
            ceilings: None,
            full: &[],
            salt: 0,
        };
        Ok(SpatialScanner::new(self.points.transposed())
            .scan(&query, control)?
            .least)
    }
}
