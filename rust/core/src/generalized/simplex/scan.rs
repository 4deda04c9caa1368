//! The scan of all cells for those that should enter the working set.

use std::ops::Range;

use crate::control::{Control, Stop};
use crate::generalized::Problem;
use crate::pricing::{Shortlist, scan};
use crate::{memory, parallel, simd};

const TILE_WIDTH: usize = 1 << 10;
const TILE_CELLS: usize = 1 << 18;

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

    pub fn insert(&mut self, cell: usize) {
        self.0[cell / 64] |= 1 << (cell % 64);
    }
}

/// A cell's charge is `weight * cost + row_price * usage`, and it scores that less `column_price`.
pub struct Scan<'a> {
    pub problem: &'a Problem<'a>,
    pub weight: f64,
    pub row_price: Vec<f64>,
    pub column_price: Vec<f64>,
    /// The cells to pass over.
    pub listed: &'a CellSet,
}

#[derive(Clone, Copy)]
pub struct Found {
    pub row: usize,
    pub cell: usize,
    pub score: f64,
}

/// Room for a row's numbers, where they are not floats in a row already.
#[derive(Default)]
pub struct Buffers {
    cost: Vec<f64>,
    usage: Vec<f64>,
    by_cell: Vec<f64>,
}

impl Buffers {
    /// The cost and usage of some cells of one row.
    #[inline(always)]
    pub fn read<'b>(&'b mut self, problem: &'b Problem, cells: &Range<usize>) -> [&'b [f64]; 2] {
        let cost = problem.cost.floats(cells.clone(), &mut self.cost);
        [cost, problem.usage.floats(cells.clone(), &mut self.usage)]
    }

    /// The same, and the entry of `by_column`, which begins at their tile, for each cell.
    #[inline(always)]
    fn read_against<'b>(
        &'b mut self,
        problem: &'b Problem,
        cells: &Range<usize>,
        by_column: &'b [f64],
    ) -> [&'b [f64]; 3] {
        let cost = problem.cost.floats(cells.clone(), &mut self.cost);
        let usage = problem.usage.floats(cells.clone(), &mut self.usage);
        let Some(sparsity) = problem.sparsity else {
            return [cost, usage, by_column];
        };
        let columns = sparsity.columns[cells.clone()].iter();
        self.by_cell.clear();
        self.by_cell
            .extend(columns.map(|&column| by_column[column as usize]));
        [cost, usage, &self.by_cell]
    }
}

/// The tiles depend on the shape alone, so the threads do not change what is found.
struct Tile {
    rows: Range<usize>,
    columns: Range<usize>,
}

impl Tile {
    fn cover(problem: &Problem) -> Vec<Self> {
        let (rows, columns) = (problem.rows(), problem.columns());
        let (width, height) = match problem.sparsity {
            None => (TILE_WIDTH, TILE_CELLS / columns.clamp(16, TILE_WIDTH)),
            Some(_) => {
                let bands = problem.cells() / TILE_CELLS.max(16 * columns);
                (columns, rows / bands.max(1))
            }
        };
        let split = |len: usize, most: usize| {
            let parts = len.div_ceil(most.max(1));
            (0..parts).map(move |part| part * len / parts..(part + 1) * len / parts)
        };
        let band = |rows: Range<usize>| {
            split(columns, width).map(move |columns| Self {
                rows: rows.clone(),
                columns,
            })
        };
        split(rows, height).flat_map(band).collect()
    }

    fn cells_of(&self, problem: &Problem, row: usize) -> Range<usize> {
        let cells = problem.cells_of(row);
        match problem.sparsity {
            Some(_) => cells,
            None => cells.start + self.columns.start..cells.start + self.columns.end,
        }
    }
}

/// The few best cells of each of many lines, in one allocation.
struct Leaders {
    quota: usize,
    /// Each line's stretch is in ascending order of score, and padded with vacancies.
    places: Vec<Found>,
}

impl Leaders {
    const VACANT: usize = usize::MAX;

    fn new(lines: usize, quota: usize, ceiling: f64) -> Result<Self, Stop> {
        let vacancy = Found {
            row: 0,
            cell: Self::VACANT,
            score: ceiling,
        };
        let places = memory::filled(vacancy, lines * quota)?;
        Ok(Self { quota, places })
    }

    /// Returns the score that the line's next cell must be below.
    #[inline(always)]
    fn offer(&mut self, line: usize, mut found: Found) -> f64 {
        let places = &mut self.places[line * self.quota..][..self.quota];
        for place in places.iter_mut() {
            if found.score < place.score {
                std::mem::swap(place, &mut found);
            }
        }
        places[self.quota - 1].score
    }

    fn into_found(mut self) -> Vec<Found> {
        self.places.retain(|found| found.cell != Self::VACANT);
        self.places
    }
}

impl Scan<'_> {
    /// The `quota` lowest scores below `ceiling` in each row and in each column. A cell may be
    /// named twice. A forbidden cell scores infinity or NaN, so it is never found.
    pub fn best(&self, quota: usize, ceiling: f64, control: &Control) -> Result<Vec<Found>, Stop> {
        let problem = self.problem;
        let tiles = Tile::cover(problem).into_iter();
        let found = parallel::map(control, 2 * problem.cells(), tiles, |tile| {
            simd::dispatch(
                #[inline(always)]
                || self.best_in(&tile, quota, ceiling),
            )
        })?;
        let mut leaders = Leaders::new(problem.columns() + problem.rows(), quota, ceiling)?;
        for tile in found {
            let [of_rows, of_columns] = tile?;
            control.tick(quota * (of_rows.len() + of_columns.len()))?;
            for found in of_rows {
                leaders.offer(problem.columns() + found.row, found);
            }
            for found in of_columns {
                leaders.offer(problem.column_of(found.row, found.cell), found);
            }
        }
        Ok(leaders.into_found())
    }

    /// The least charge in each column.
    pub fn cheapest(&self, control: &Control) -> Result<Vec<f64>, Stop> {
        let tiles = Tile::cover(self.problem).into_iter();
        let parts = parallel::map(control, 2 * self.problem.cells(), tiles, |tile| {
            simd::dispatch(
                #[inline(always)]
                || (self.cheapest_in(&tile), tile.columns.clone()),
            )
        })?;
        let mut cheapest = memory::filled(f64::INFINITY, self.problem.columns())?;
        for (part, columns) in parts {
            let pairs = cheapest[columns].iter_mut().zip(part?);
            pairs.for_each(|(least, charge)| *least = least.min(charge));
        }
        Ok(cheapest)
    }

    /// Every cell of a row that scores below zero.
    pub fn negative_in(&self, row: usize, buffers: &mut Buffers) -> Vec<usize> {
        let (cells, mut found) = (self.problem.cells_of(row), Vec::new());
        let inputs = buffers.read_against(self.problem, &cells, &self.column_price);
        scan(inputs, self.scorer(row), 0.0, |place, _| {
            found.push(cells.start + place);
            0.0
        });
        found
    }

    #[inline(always)]
    fn scorer(&self, row: usize) -> impl Fn([f64; 3]) -> f64 + Copy {
        let (weight, price) = (self.weight, self.row_price[row]);
        #[inline(always)]
        move |[cost, usage, against]| weight * cost + price * usage - against
    }

    /// Whether a cell that scores well is new, and can carry anything.
    #[inline(always)]
    fn is_open(&self, cell: usize) -> bool {
        !self.listed.contains(cell) && !self.problem.is_shut(cell)
    }

    /// The best of each row, and of each column.
    #[inline(always)]
    fn best_in(&self, tile: &Tile, quota: usize, ceiling: f64) -> Result<[Vec<Found>; 2], Stop> {
        let (problem, price) = (self.problem, &self.column_price[tile.columns.clone()]);
        let (mut in_row, mut of_rows) = (Shortlist::new(quota, ceiling), Vec::new());
        let mut of_columns = Leaders::new(price.len(), quota, ceiling)?;
        // What a cell must be charged less than, to be among the leaders of its column.
        let mut bar = memory::collect(price.iter().map(|price| price + ceiling))?;
        let (mut buffers, mut hits) = (Buffers::default(), Vec::new());
        for row in tile.rows.clone() {
            let (cells, score) = (tile.cells_of(problem, row), self.scorer(row));
            in_row.reset(ceiling);
            let inputs = buffers.read_against(problem, &cells, price);
            scan(inputs, score, ceiling, |place, score| {
                match self.is_open(cells.start + place) {
                    true => in_row.admit(place, score),
                    false => in_row.limit(),
                }
            });
            for &(score, place) in in_row.entries() {
                of_rows.push(Found {
                    row,
                    cell: cells.start + place as usize,
                    score,
                });
            }
            if in_row.entries().is_empty() {
                continue;
            }
            let inputs = buffers.read_against(problem, &cells, &bar);
            scan(inputs, score, 0.0, |place, _| {
                hits.push((
                    cells.start + place,
                    score([inputs[0][place], inputs[1][place], 0.0]),
                ));
                0.0
            });
            for (cell, charge) in hits.drain(..).filter(|&(cell, _)| self.is_open(cell)) {
                let column = problem.column_of(row, cell) - tile.columns.start;
                let score = charge - price[column];
                bar[column] = price[column] + of_columns.offer(column, Found { row, cell, score });
            }
        }
        Ok([of_rows, of_columns.into_found()])
    }

    #[inline(always)]
    fn cheapest_in(&self, tile: &Tile) -> Result<Vec<f64>, Stop> {
        let mut cheapest = memory::filled(f64::INFINITY, tile.columns.len())?;
        let mut buffers = Buffers::default();
        for row in tile.rows.clone() {
            let (cells, score) = (tile.cells_of(self.problem, row), self.scorer(row));
            let [cost, usage] = buffers.read(self.problem, &cells);
            let lower = |least: &mut f64, cost: f64, usage: f64| {
                let charge = score([cost, usage, 0.0]);
                *least = if charge < *least { charge } else { *least };
            };
            if let Some(sparsity) = self.problem.sparsity {
                for (place, &column) in sparsity.columns[cells].iter().enumerate() {
                    lower(&mut cheapest[column as usize], cost[place], usage[place]);
                }
            } else {
                for ((least, &cost), &usage) in cheapest.iter_mut().zip(cost).zip(usage) {
                    lower(least, cost, usage);
                }
            }
        }
        Ok(cheapest)
    }
}
