//! The scan of all cells for those that should enter the working set.

use std::ops::Range;

use super::scattered;
use crate::control::{Control, Stop};
use crate::generalized::Problem;
use crate::pricing::{Shortlist, scan};
use crate::{memory, parallel, simd};

const TILE_WIDTH: usize = 1 << 10;
const TILE_CELLS: usize = 1 << 18;
/// Scores are stretched at random by up to this share. Where many cells tie, all lines would
/// otherwise choose the same few partners.
const JITTER: f64 = 1e-6;
const JITTER_PATTERNS: usize = 1 << 10;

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
}

impl Buffers {
    /// The cost and usage of some cells of one row.
    #[inline(always)]
    pub fn read<'b>(&'b mut self, problem: &'b Problem, cells: &Range<usize>) -> [&'b [f64]; 2] {
        let cost = problem.cost.floats(cells.clone(), &mut self.cost);
        [cost, problem.usage.floats(cells.clone(), &mut self.usage)]
    }
}

/// The entry of `by_column`, which begins at their tile, for each of some cells of one row.
#[inline(always)]
fn by_cell<'b>(
    problem: &Problem,
    cells: &Range<usize>,
    by_column: &'b [f64],
    buffer: &'b mut Vec<f64>,
) -> &'b [f64] {
    let Some(sparsity) = problem.sparsity else {
        return by_column;
    };
    let columns = sparsity.columns[cells.clone()].iter();
    buffer.clear();
    buffer.extend(columns.map(|&column| by_column[column as usize]));
    buffer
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
        let widest = problem
            .sparsity
            .map_or(TILE_WIDTH, |_| problem.columns())
            .min(problem.columns());
        let jitter =
            (0..widest + JITTER_PATTERNS.min(problem.cells())).map(|k| 1.0 + JITTER * scattered(k));
        let jitter = memory::collect(jitter)?;
        let tiles = Tile::cover(problem).into_iter();
        let found = parallel::map(control, 2 * problem.cells(), tiles, |tile| {
            simd::dispatch(
                #[inline(always)]
                || self.best_in(&tile, quota, ceiling, &jitter),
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
        let cells = self.problem.cells_of(row);
        let (mut found, mut gathered) = (Vec::new(), Vec::new());
        let [cost, usage] = buffers.read(self.problem, &cells);
        let price = by_cell(self.problem, &cells, &self.column_price, &mut gathered);
        let charge = self.charge(row);
        let score = |[cost, usage, price]: [f64; 3]| charge(cost, usage) - price;
        scan([cost, usage, price], score, 0.0, |place, _| {
            found.push(cells.start + place);
            0.0
        });
        found
    }

    #[inline(always)]
    fn charge(&self, row: usize) -> impl Fn(f64, f64) -> f64 {
        let (weight, price) = (self.weight, self.row_price[row]);
        #[inline(always)]
        move |cost, usage| weight * cost + price * usage
    }

    /// Whether a cell that scores well is new, and can carry anything.
    #[inline(always)]
    fn is_open(&self, cell: usize) -> bool {
        !self.listed.contains(cell) && !self.problem.is_shut(cell)
    }

    /// The best of each row, and of each column.
    #[inline(always)]
    fn best_in(
        &self,
        tile: &Tile,
        quota: usize,
        ceiling: f64,
        jitter: &[f64],
    ) -> Result<[Vec<Found>; 2], Stop> {
        let (problem, prices) = (self.problem, &self.column_price[tile.columns.clone()]);
        let (mut in_row, mut of_rows) = (Shortlist::new(quota, ceiling), Vec::new());
        let mut of_columns = Leaders::new(prices.len(), quota, ceiling)?;
        let (mut bars, mut all_scores) = (memory::filled(ceiling, prices.len())?, prices.to_vec());
        let (mut buffers, mut gathered, mut hits) = (Buffers::default(), Vec::new(), Vec::new());
        for row in tile.rows.clone() {
            let (cells, charge) = (tile.cells_of(problem, row), self.charge(row));
            let pattern = scattered(row + tile.columns.start) * (jitter.len() - cells.len()) as f64;
            let jitter = &jitter[pattern as usize..][..cells.len()];
            let [cost, usage] = buffers.read(problem, &cells);
            let price = by_cell(problem, &cells, prices, &mut gathered);
            let scores = &mut all_scores[..cells.len()];
            let (cost, usage, price) = (
                &cost[..scores.len()],
                &usage[..scores.len()],
                &price[..scores.len()],
            );
            for k in 0..scores.len() {
                scores[k] = (charge(cost[k], usage[k]) - price[k]) * jitter[k];
            }
            let found = |place: usize| Found {
                row,
                cell: cells.start + place,
                score: scores[place],
            };
            in_row.reset(ceiling);
            scan(
                [scores],
                |[score]| score,
                ceiling,
                |place, score| match self.is_open(cells.start + place) {
                    true => in_row.admit(place, score),
                    false => in_row.limit(),
                },
            );
            if in_row.entries().is_empty() {
                continue;
            }
            of_rows.extend(
                in_row
                    .entries()
                    .iter()
                    .map(|&(_, place)| found(place as usize)),
            );
            let bar = by_cell(problem, &cells, &bars, &mut gathered);
            scan(
                [scores, bar],
                |[score, bar]| score - bar,
                0.0,
                |place, _| {
                    hits.push(place);
                    0.0
                },
            );
            for found in hits
                .drain(..)
                .map(found)
                .filter(|found| self.is_open(found.cell))
            {
                let column = problem.column_of(row, found.cell) - tile.columns.start;
                bars[column] = of_columns.offer(column, found);
            }
        }
        Ok([of_rows, of_columns.into_found()])
    }

    #[inline(always)]
    fn cheapest_in(&self, tile: &Tile) -> Result<Vec<f64>, Stop> {
        let mut cheapest = memory::filled(f64::INFINITY, tile.columns.len())?;
        let mut buffers = Buffers::default();
        for row in tile.rows.clone() {
            let (cells, charge) = (tile.cells_of(self.problem, row), self.charge(row));
            let [cost, usage] = buffers.read(self.problem, &cells);
            let lower = |least: &mut f64, cost: f64, usage: f64| {
                let charge = charge(cost, usage);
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
