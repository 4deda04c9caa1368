//! The scan of all cells for those that should enter the working set.

use std::ops::Range;

use crate::control::{Control, Stop};
use crate::generalized::Problem;
use crate::pricing::{Shortlist, scan};
use crate::{memory, parallel, simd};

const TILE_WIDTH: usize = 1 << 11;
const TILE_CELLS: usize = 1 << 20;

/// A set of cells, at a bit each.
pub struct CellSet(Vec<u64>);

impl CellSet {
    pub fn new(cells: usize) -> Result<Self, Stop> {
        memory::filled(0, cells.div_ceil(64)).map(Self)
    }

    #[inline]
    pub fn contains(&self, cell: usize) -> bool {
        self.0[cell / 64] >> (cell % 64) & 1 != 0
    }

    pub fn toggle(&mut self, cell: usize) {
        self.0[cell / 64] ^= 1 << (cell % 64);
    }
}

/// A cell scores `weight * cost + row_price * usage - column_price`.
pub struct Scan<'a> {
    pub problem: &'a Problem<'a>,
    pub weight: f64,
    pub row_price: Vec<f64>,
    pub column_price: Vec<f64>,
    /// The cells to pass over.
    pub listed: &'a CellSet,
}

/// A row and one of its cells.
pub type Found = (usize, usize);

#[derive(Default)]
pub struct Buffers {
    cost: Vec<f64>,
    usage: Vec<f64>,
    gathered: Vec<f64>,
}

/// The tiles depend on the shape alone, so the threads do not change what is found.
struct Tile {
    rows: Range<usize>,
    columns: Range<usize>,
}

impl Scan<'_> {
    /// The `quota` lowest scores below `ceiling` in each row and each column of each tile. A cell
    /// may be named twice.
    pub fn best(&self, quota: usize, ceiling: f64, control: &Control) -> Result<Vec<Found>, Stop> {
        let tiles = self.tiles().into_iter();
        let found = parallel::map(control, self.problem.cells(), tiles, |tile| {
            simd::dispatch(
                #[inline(always)]
                || self.best_in(&tile, quota, ceiling),
            )
        })?;
        let mut all = memory::with_capacity(found.iter().map(Vec::len).sum())?;
        all.extend(found.into_iter().flatten());
        Ok(all)
    }

    /// Every cell of a row that scores below zero.
    pub fn negative_in(&self, row: usize, buffers: &mut Buffers) -> Vec<usize> {
        let (cells, mut found) = (self.problem.cells_of(row), Vec::new());
        self.each_below(row, &cells, &self.column_price, 0.0, buffers, |cell, _| {
            found.push(cell);
            0.0
        });
        found
    }

    /// Whether a cell that scores well is new, and can carry anything.
    #[inline]
    pub fn is_open(&self, cell: usize) -> bool {
        !self.listed.contains(cell) && !self.problem.is_shut(cell)
    }

    fn tiles(&self) -> Vec<Tile> {
        let (rows, columns) = (self.problem.rows(), self.problem.columns());
        let (width, height) = match self.problem.sparsity {
            None => (TILE_WIDTH, TILE_CELLS / columns.clamp(16, TILE_WIDTH)),
            Some(_) => {
                let parts = self.problem.cells() / TILE_CELLS.max(16 * columns);
                (columns, rows / parts.max(1))
            }
        };
        let split = |len: usize, most: usize| {
            let parts = len.div_ceil(most.max(1));
            (0..parts).map(move |part| part * len / parts..(part + 1) * len / parts)
        };
        let band = |rows: Range<usize>| {
            split(columns, width).map(move |columns| Tile {
                rows: rows.clone(),
                columns,
            })
        };
        split(rows, height).flat_map(band).collect()
    }

    #[inline(always)]
    fn best_in(&self, tile: &Tile, quota: usize, ceiling: f64) -> Vec<Found> {
        let (problem, first) = (self.problem, tile.columns.start);
        let price = &self.column_price[tile.columns.clone()];
        let mut in_row = Shortlist::new(quota, ceiling);
        let mut in_column: Vec<_> = price
            .iter()
            .map(|_| Shortlist::new(quota, ceiling))
            .collect();
        // What a cell must cost less than to get on its column's list.
        let mut bar: Vec<f64> = price.iter().map(|price| price + ceiling).collect();
        let (mut buffers, mut hits, mut found) = (Buffers::default(), Vec::new(), Vec::new());
        for row in tile.rows.clone() {
            let cells = self.cells_in(tile, row);
            in_row.reset(ceiling);
            self.each_below(
                row,
                &cells,
                price,
                ceiling,
                &mut buffers,
                |cell, score| match self.is_open(cell) {
                    true => in_row.admit(cell - cells.start, score),
                    false => in_row.limit(),
                },
            );
            let entries = in_row.entries().iter();
            found.extend(entries.map(|&(_, place)| (row, cells.start + place as usize)));
            if in_row.entries().len() < quota {
                continue;
            }
            self.each_below(row, &cells, &bar, 0.0, &mut buffers, |cell, _| {
                hits.push(cell);
                0.0
            });
            for cell in hits.drain(..).filter(|&cell| self.is_open(cell)) {
                let column = problem.column_of(row, cell) - first;
                let score = self.charge(row, cell) - price[column];
                if score < in_column[column].limit() {
                    bar[column] = price[column] + in_column[column].admit(row, score);
                }
            }
        }
        for (column, list) in tile.columns.clone().zip(&in_column) {
            let rows = list.entries().iter().map(|&(_, row)| row as usize);
            found.extend(rows.map(|row| (row, problem.cell_at(row, column))));
        }
        found
    }

    fn cells_in(&self, tile: &Tile, row: usize) -> Range<usize> {
        let cells = self.problem.cells_of(row);
        match self.problem.sparsity {
            Some(_) => cells,
            None => cells.start + tile.columns.start..cells.start + tile.columns.end,
        }
    }

    #[inline]
    fn charge(&self, row: usize, cell: usize) -> f64 {
        let (cost, usage) = (&self.problem.cost, &self.problem.usage);
        self.weight * cost.get::<f64>(cell) + self.row_price[row] * usage.get::<f64>(cell)
    }

    /// Visits the cells whose charge, less their column's entry of `by_column`, is below `limit`.
    /// A forbidden cell scores infinity or NaN, so it is never visited.
    #[inline(always)]
    fn each_below(
        &self,
        row: usize,
        cells: &Range<usize>,
        by_column: &[f64],
        limit: f64,
        buffers: &mut Buffers,
        mut visit: impl FnMut(usize, f64) -> f64,
    ) {
        let cost = self.problem.cost.floats(cells.clone(), &mut buffers.cost);
        let usage = self.problem.usage.floats(cells.clone(), &mut buffers.usage);
        let by_cell = match self.problem.sparsity {
            None => by_column,
            Some(sparsity) => {
                let columns = sparsity.columns[cells.clone()].iter();
                buffers.gathered.clear();
                buffers
                    .gathered
                    .extend(columns.map(|&column| by_column[column as usize]));
                &buffers.gathered
            }
        };
        let (weight, price) = (self.weight, self.row_price[row]);
        scan(
            [cost, usage, by_cell],
            |[cost, usage, against]| weight * cost + price * usage - against,
            limit,
            |place, score| visit(cells.start + place, score),
        );
    }
}
