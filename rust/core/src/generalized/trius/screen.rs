//! For floats: finding the few cells that a change of costs might make admissible.
//!
//! A row is skipped while all its reduced costs are too far from zero for the step to matter. The
//! others are measured anew, and pass on the cells that the least step so far might reach.

use super::costs::Direction;
use super::overspend::{Overspend, Side};
use crate::control::{Control, Stop};
use crate::number::Field;
use crate::pricing::scan;
use crate::{memory, simd};

/// Steps are taken as this much longer, so that cells which tie with one pass too.
const OVERREACH: f64 = 1.0 + 1e-9;
const LANES: usize = 8;

pub struct Screen {
    cost: Vec<f64>,
    usage: Vec<f64>,
    /// 1 for an empty cell and -1 for a full one. NaN, which never passes, for an admissible one.
    orientation: Vec<f64>,
    rows: Vec<Row>,
    /// Along the row last measured: the price of each cell's column, and its distance from zero.
    prices: Vec<f64>,
    distances: Vec<f64>,
}

#[derive(Clone)]
struct Row {
    /// No reduced cost of a cell that is not admissible is nearer to zero than this.
    clearance: f64,
    /// Nor does any move towards zero faster than this, in the latest direction.
    pull: f64,
    least_usage: f64,
    /// Of the cells that have been full while not admissible.
    most_usage_full: f64,
}

impl Screen {
    pub fn new<T: Field>(plan: &Overspend<T>) -> Result<Self, Stop> {
        let usage = memory::collect(plan.routes.usage.iter().map(T::to_f64))?;
        let row = |row| Row {
            clearance: 0.0,
            pull: 0.0,
            least_usage: usage[plan.cells_of(row)]
                .iter()
                .fold(f64::MAX, |a, &b| b.min(a)),
            most_usage_full: 0.0,
        };
        let mut screen = Self {
            cost: memory::collect(plan.routes.cost.iter().map(T::to_f64))?,
            orientation: memory::filled(1.0, usage.len())?,
            rows: memory::collect((0..plan.rows()).map(row))?,
            usage,
            prices: Vec::new(),
            distances: Vec::new(),
        };
        (0..plan.amount.len()).for_each(|cell| screen.update(plan, cell));
        Ok(screen)
    }

    /// To be called when a cell is admitted or dismissed.
    pub fn update<T: Field>(&mut self, plan: &Overspend<T>, cell: usize) {
        if plan.is_admissible[cell] {
            self.orientation[cell] = f64::NAN;
            return;
        }
        let row = &mut self.rows[plan.row_of(cell)];
        (self.orientation[cell], row.clearance) = (plan.side[cell].orient(1.0), 0.0);
        if plan.side[cell] == Side::Full {
            row.most_usage_full = row.most_usage_full.max(self.usage[cell]);
        }
    }

    /// To be called when the prices take a step in the direction last sifted.
    pub fn advance(&mut self, step: f64) {
        for row in &mut self.rows {
            row.clearance -= OVERREACH * step * row.pull;
        }
    }

    /// Passes on, in no order, every cell that needs the least step, among others. `weigh` returns
    /// the least step that any cell has needed so far.
    pub fn sift<T: Field>(
        &mut self,
        direction: &Direction<T>,
        control: &Control,
        mut weigh: impl FnMut(usize) -> f64,
    ) -> Result<(), Stop> {
        let (of_rows, of_columns) = direction.label.split_at(self.rows.len());
        let highest = of_columns.iter().map(T::to_f64).fold(0.0, f64::max);
        for (row, label) in self.rows.iter_mut().zip(of_rows) {
            let label = label.to_f64();
            row.pull = (highest - row.least_usage * label).max(row.most_usage_full * label);
        }
        control.tick(direction.label.len())?;
        self.prices.clear();
        // The rows that cannot be skipped go first, and give a step by which to skip the others.
        let (near, far): (Vec<_>, Vec<_>) =
            (0..self.rows.len()).partition(|&row| self.rows[row].clearance <= 0.0);
        let mut step = f64::INFINITY;
        for row in near.into_iter().chain(far) {
            let (cells, pull) = (direction.plan.cells_of(row), self.rows[row].pull);
            let reach = |step: f64| OVERREACH * step * pull + f64::MIN_POSITIVE;
            if pull == 0.0 || self.rows[row].clearance >= reach(step) {
                continue;
            }
            control.tick(1 + cells.len())?;
            self.rows[row].clearance = self.measure(direction, row);
            if self.rows[row].clearance < reach(step) {
                scan(
                    [&self.distances],
                    |[distance]| distance,
                    reach(step),
                    |place, _| {
                        step = weigh(cells.start + place);
                        reach(step)
                    },
                );
            }
        }
        Ok(())
    }

    /// Finds the distances of a row's reduced costs from zero, and returns the least.
    fn measure<T: Field>(&mut self, direction: &Direction<T>, row: usize) -> f64 {
        let (plan, cells) = (direction.plan, direction.plan.cells_of(row));
        let (len, row_price) = (cells.len(), direction.price[row].to_f64());
        // Two rows that have every open column have the same columns.
        if len < plan.open_columns || self.prices.len() < plan.open_columns {
            let price = |cell| direction.price[plan.column_of(cell)].to_f64();
            self.prices.clear();
            self.prices.extend(cells.clone().map(price));
        }
        self.distances.resize(len, 0.0);
        simd::dispatch_narrow(
            #[inline(always)]
            || {
                let cost = &self.cost[cells.start..][..len];
                let usage = &self.usage[cells.start..][..len];
                let side = &self.orientation[cells.start..][..len];
                let (price, distances) = (&self.prices[..len], &mut self.distances[..len]);
                for k in 0..len {
                    distances[k] = side[k] * (cost[k] + usage[k] * row_price - price[k]);
                }
                least_number(distances)
            },
        )
    }
}

/// NaN is passed over. The lanes let the compiler use vectors.
#[inline(always)]
fn least_number(values: &[f64]) -> f64 {
    let lesser = |least: f64, &value: &f64| if value < least { value } else { least };
    let (chunks, rest) = values.as_chunks::<LANES>();
    let mut lanes = [f64::INFINITY; LANES];
    for chunk in chunks {
        for lane in 0..LANES {
            lanes[lane] = lesser(lanes[lane], &chunk[lane]);
        }
    }
    lanes.iter().chain(rest).fold(f64::INFINITY, lesser)
}
