//! The scan of dense float costs, at the speed of memory or faster.
//!
//! One pass without branches finds the least score of each block of a row, and only the few blocks
//! with the lowest are opened. The minima are kept. Less the most that a block's potentials have
//! risen since, they still bound its scores, so a later scan reads little of the matrix.

use std::ops::Range;
use std::sync::Mutex;

use super::blocks::{BLOCK, BlockMinima, collect, for_each_below, limit_for, lower};
use super::dense_rows::DenseRows;
use super::scan::{Findings, Query, Scanner, band_height, bands, by_bands, keep_least};
use crate::control::{Control, Stop};
use crate::transport::{Costs, FORBIDDING_COST, Routes};
use crate::{memory, parallel, simd};

/// Shorter rows are not worth keeping minima for.
const LEAST_BLOCKS: usize = 16;
/// A block opened out of order costs about as much as this many read in order.
const COST_OF_SKIPPING: usize = 5;

pub struct DenseScanner<'a> {
    rows: DenseRows<'a>,
    blocks: usize,
    /// For each row and block, a lower bound on its scores under `reference`. May be empty.
    minima: Vec<f64>,
    reference: Vec<f64>,
}

impl<'a> DenseScanner<'a> {
    pub fn new(routes: &'a Routes<'a, f64>) -> Self {
        let blocks = routes.columns.div_ceil(BLOCK);
        Self {
            rows: DenseRows::new(routes),
            blocks,
            minima: Vec::new(),
            reference: Vec::new(),
        }
    }

    fn columns_of(&self, block: usize) -> Range<usize> {
        block * BLOCK..self.rows.routes.columns.min((block + 1) * BLOCK)
    }

    fn read_all(
        &mut self,
        query: &Query<f64>,
        potentials: Vec<f64>,
        control: &Control,
    ) -> Result<Findings<f64>, Stop> {
        let (routes, work_per_row) = (self.rows.routes, self.rows.work_per_row());
        let mut minima = std::mem::take(&mut self.minima);
        // Costs between points are promised linear memory.
        if minima.is_empty()
            && self.blocks >= LEAST_BLOCKS
            && !matches!(routes.costs, Costs::Points(_))
        {
            minima = memory::filled(0.0, routes.rows * self.blocks)?;
        }
        let mut kept = minima.chunks_mut(band_height(work_per_row) * self.blocks.max(1));
        let tasks = bands(routes.rows, work_per_row).map(|band| (band, kept.next()));
        let parts = parallel::map(
            control,
            routes.rows.saturating_mul(work_per_row),
            tasks,
            |(band, kept)| self.read_band(query, &potentials, band, kept),
        )?;
        (self.minima, self.reference) = (minima, potentials);
        Findings::concatenate(parts)
    }

    fn read_band(
        &self,
        query: &Query<f64>,
        potentials: &[f64],
        band: Range<usize>,
        mut kept: Option<&mut [f64]>,
    ) -> Findings<f64> {
        let (mut findings, mut best, mut groups) = (Findings::default(), Vec::new(), Vec::new());
        let (mut buffer, mut own_minima) = (vec![0.0; potentials.len()], vec![0.0; self.blocks]);
        for (k, row) in band.enumerate() {
            let (quota, hidden) = (query.quotas[row] as usize, query.full_in(row));
            if quota == 0 {
                findings.least.push(None);
                continue;
            }
            let minima = kept.as_mut().map_or(&mut own_minima[..], |kept| {
                &mut kept[k * self.blocks..][..self.blocks]
            });
            let costs = self
                .rows
                .read(row, 0..potentials.len(), hidden, &mut buffer);
            if !simd::run(BlockMinima {
                costs,
                potentials,
                minima,
            }) {
                findings.is_out_of_range = true;
                break;
            }
            best.clear();
            let is_clear =
                query.ceilings.is_some() && minima.iter().all(|&least| least >= query.ceiling(row));
            let limit = if is_clear {
                f64::NEG_INFINITY
            } else {
                limit_for(minima, quota, [costs, potentials], &mut groups)
            };
            let (strict, loose) = (
                limit.min(query.ceiling(row)),
                limit.next_up().min(query.ceiling(row)),
            );
            // Ties with the limit count only until the quota is met, from a place that varies by row.
            let middle = ((u64::from(query.seed(row)) * self.blocks as u64) >> 32) as usize;
            for part in [middle..self.blocks, 0..middle] {
                for_each_below(&minima[part.clone()], loose, |offset, least| {
                    let limit = if best.len() < quota { loose } else { strict };
                    if least < limit {
                        let columns = self.columns_of(part.start + offset);
                        collect(
                            &costs[columns.clone()],
                            potentials,
                            columns.start,
                            limit,
                            &mut best,
                        );
                    }
                });
            }
            if best.len() > quota + quota / 2 {
                keep_least(&mut best, quota, query.seed(row));
            }
            findings.push_row(row, &best, |column| costs[column]);
            // A full route may not stay so.
            hidden
                .iter()
                .for_each(|&column| minima[column as usize / BLOCK] = f64::NEG_INFINITY);
        }
        findings
    }

    /// The most that each block's scores can have fallen since the minima were found.
    fn falls(&self, potentials: &[f64]) -> Vec<f64> {
        let fall = |(new, old): (&f64, &f64)| new - old + 4.0 * f64::EPSILON * (new - old).abs();
        let blocks = potentials.chunks(BLOCK).zip(self.reference.chunks(BLOCK));
        // A closed column gives NaN, which `max` ignores.
        blocks
            .map(|(new, old)| new.iter().zip(old).map(fall).fold(f64::MIN, f64::max))
            .collect()
    }

    fn blocks_to_open(&self, query: &Query<f64>, falls: &[f64], row: usize, open: &mut Vec<usize>) {
        open.clear();
        if query.quotas[row] > 0 {
            let (minima, ceiling) = (
                &self.minima[row * self.blocks..][..self.blocks],
                query.ceiling(row),
            );
            simd::dispatch(
                #[inline(always)]
                || {
                    crate::pricing::scan(
                        [minima, falls],
                        |[least, fall]| least - fall,
                        ceiling,
                        |block, _| {
                            open.push(block);
                            ceiling
                        },
                    )
                },
            );
        }
    }

    fn skipping_pays(&self, query: &Query<f64>, falls: &[f64]) -> bool {
        let (rows, mut open) = (self.rows.routes.rows, Vec::new());
        let (mut opened, mut seen) = (0, 0);
        for row in (0..rows).step_by(rows / 61 + 1) {
            self.blocks_to_open(query, falls, row, &mut open);
            (opened, seen) = (opened + open.len(), seen + self.blocks);
        }
        COST_OF_SKIPPING * opened < seen
    }

    fn read_some(
        &self,
        query: &Query<f64>,
        potentials: &[f64],
        falls: &[f64],
        band: Range<usize>,
    ) -> Findings<f64> {
        let (mut findings, mut best, mut open) = (Findings::default(), Vec::new(), Vec::new());
        let mut buffer = [0.0; BLOCK];
        for row in band {
            best.clear();
            self.blocks_to_open(query, falls, row, &mut open);
            self.rows
                .touch(row, open.iter().map(|&block| self.columns_of(block)));
            for &block in &open {
                let costs =
                    self.rows
                        .read(row, self.columns_of(block), query.full_in(row), &mut buffer);
                collect(
                    costs,
                    potentials,
                    block * BLOCK,
                    query.ceiling(row),
                    &mut best,
                );
            }
            keep_least(&mut best, query.quotas[row] as usize, query.seed(row));
            findings.push_row(row, &best, |column| {
                self.rows
                    .routes
                    .cost(row, column)
                    .expect("it was just seen")
            });
        }
        findings
    }
}

impl Scanner<f64> for DenseScanner<'_> {
    fn scan(&mut self, query: &Query<f64>, control: &Control) -> Result<Findings<f64>, Stop> {
        let potentials = query.float_potentials();
        if query.ceilings.is_some() && !self.minima.is_empty() {
            let falls = self.falls(&potentials);
            if self.skipping_pays(query, &falls) {
                let scan_band = |band| self.read_some(query, &potentials, &falls, band);
                return by_bands(self.rows.routes.rows, 4 * self.blocks, control, &scan_band);
            }
        }
        self.read_all(query, potentials, control)
    }

    fn offers(
        &self,
        row_potentials: &[Option<f64>],
        control: &Control,
    ) -> Result<Vec<Option<f64>>, Stop> {
        let (width, work_per_row) = (self.rows.routes.columns, self.rows.work_per_row());
        let rows: Vec<_> = row_potentials
            .iter()
            .enumerate()
            .filter_map(|(row, u)| Some((row, (*u)?)))
            .collect();
        let least = Mutex::new(vec![f64::INFINITY; width]);
        let tasks = rows.chunks(band_height(work_per_row).max(16));
        parallel::map(control, rows.len() * work_per_row, tasks, |rows| {
            let (mut own, mut buffer) = (vec![f64::INFINITY; width], vec![0.0; width]);
            for &(row, potential) in rows {
                lower(
                    &mut own,
                    self.rows.read(row, 0..width, &[], &mut buffer),
                    potential,
                );
            }
            lower(&mut least.lock().expect("no task panics"), &own, 0.0);
        })?;
        let least = least.into_inner().expect("no task panics");
        Ok(least
            .into_iter()
            .map(|offer| Some(offer).filter(|offer| offer.abs() < FORBIDDING_COST / 2.0))
            .collect())
    }
}
