//! A smaller problem with much the same prices: some of the rows and columns of a dense one.

use super::scan::Buffers;
use super::scattered;
use crate::control::{Control, Stop};
use crate::generalized::{Problem, Table};
use crate::memory;

/// A side that is thinned keeps one line in this many.
const THINNING: usize = 4;
/// Smaller problems are sooner solved than sampled.
const FEWEST_CELLS: usize = 1 << 12;

pub struct Sample<'a> {
    whole: &'a Problem<'a>,
    rows: Vec<usize>,
    columns: Vec<usize>,
    supply: Vec<f64>,
    demand: Vec<f64>,
    cost: Vec<f64>,
    usage: Vec<f64>,
    capacity: Option<Vec<f64>>,
}

impl<'a> Sample<'a> {
    /// The lines that are kept stand in for the others, so each side keeps its total.
    pub fn of(whole: &'a Problem, control: &Control) -> Result<Option<Self>, Stop> {
        if whole.sparsity.is_some() || whole.cells() < FEWEST_CELLS {
            return Ok(None);
        }
        let rows = kept_lines(whole.rows(), whole.columns())?;
        let columns = kept_lines(whole.columns(), whole.rows())?;
        let size = rows.len() * columns.len();
        let cells = |table: Table, adjust: &dyn Fn(&mut [f64])| -> Result<Vec<f64>, Stop> {
            let (mut cells, mut buffer) = (memory::with_capacity(size)?, Vec::new());
            for &row in &rows {
                control.tick(whole.columns())?;
                let values = table.floats(whole.cells_of(row), &mut buffer);
                cells.extend(columns.iter().map(|&column| values[column]));
            }
            adjust(&mut cells);
            Ok(cells)
        };
        let thinning = whole.cells() as f64 / size as f64;
        let widen = |cells: &mut [f64]| cells.iter_mut().for_each(|most| *most *= thinning);
        Ok(Some(Self {
            supply: kept_margin(whole.supply, whole.rows(), &rows)?,
            demand: kept_margin(whole.demand, whole.columns(), &columns)?,
            cost: cells(whole.cost, &|_| ())?,
            usage: cells(whole.usage, &|_| ())?,
            capacity: whole
                .capacity
                .map(|table| cells(table, &widen))
                .transpose()?,
            whole,
            rows,
            columns,
        }))
    }

    pub fn problem(&self) -> Problem<'_> {
        Problem {
            supply: Table::Float(&self.supply),
            demand: Table::Float(&self.demand),
            cost: Table::Float(&self.cost),
            usage: Table::Float(&self.usage),
            capacity: self.capacity.as_deref().map(Table::Float),
            ..*self.whole
        }
    }

    /// The prices of all rows, given those of the sample's rows and columns. If some rows were left
    /// out, each row's is the highest at which it would still serve a column of the sample.
    pub fn row_prices(&self, prices: &[f64], control: &Control) -> Result<Vec<f64>, Stop> {
        let (whole, (of_rows, of_columns)) = (self.whole, prices.split_at(self.rows.len()));
        if of_rows.len() == whole.rows() {
            return Ok(of_rows.to_vec());
        }
        let (mut highest, mut buffers) = (memory::filled(0.0, whole.rows())?, Buffers::default());
        let sign = whole.sign() as f64;
        for (row, highest) in highest.iter_mut().enumerate() {
            control.tick(whole.columns())?;
            let [cost, usage] = buffers.read(whole, &whole.cells_of(row));
            for (&column, price) in self.columns.iter().zip(of_columns) {
                let margin = price - sign * cost[column];
                if margin > *highest * usage[column] && usage[column] > 0.0 {
                    *highest = margin / usage[column];
                }
            }
        }
        Ok(highest)
    }
}

/// One line from each run of `THINNING`, but all of them if the other side is much the longer.
fn kept_lines(count: usize, other_count: usize) -> Result<Vec<usize>, Stop> {
    if 2 * count <= other_count {
        return memory::collect(0..count);
    }
    let pick = |run: usize| (scattered(run) * THINNING as f64) as usize % THINNING;
    memory::collect((0..count / THINNING).map(|run| run * THINNING + pick(run)))
}

fn kept_margin(table: Table, count: usize, kept: &[usize]) -> Result<Vec<f64>, Stop> {
    let total: f64 = (0..count).map(|line| table.get::<f64>(line)).sum();
    let part: f64 = kept.iter().map(|&line| table.get::<f64>(line)).sum();
    let factor = if part > 0.0 { total / part } else { 1.0 };
    memory::collect(kept.iter().map(|&line| factor * table.get::<f64>(line)))
}
