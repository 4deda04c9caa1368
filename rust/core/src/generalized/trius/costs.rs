//! Trius' change of costs: the greatest that keeps every reduced cost on its side of zero.

use super::overspend::{Overspend, ROUNDING, Side};
use crate::control::{Control, Stop};
use crate::generalized::step_work;
use crate::number::Field;
use crate::pricing::scan;
use crate::{memory, simd};

/// The prices and labels of all nodes. Each price is to rise by one step times its label.
pub struct Direction<'a, T> {
    pub plan: &'a Overspend<'a, T>,
    pub price: &'a [T],
    pub label: &'a [T],
}

pub struct CostChange<T> {
    /// `None` if no reduced cost moves towards zero.
    pub step: Option<T>,
    /// The cells that become admissible, in order.
    pub arriving: Vec<usize>,
}

impl<T: Field> Direction<'_, T> {
    /// The admissible cells whose reduced costs leave zero.
    pub fn departing(&self, control: &Control) -> Result<Vec<usize>, Stop> {
        let mut departing = Vec::new();
        for &cell in self.plan.admissible_at[..self.plan.rows()].iter().flatten() {
            if self.plan.side[cell] != Side::PartlyFilled {
                control.tick(step_work::<T>())?;
                if self.pull(cell) < -self.noise(cell) {
                    departing.push(cell);
                }
            }
        }
        Ok(departing)
    }

    pub fn change(
        &self,
        screen: Option<&Screen>,
        control: &Control,
    ) -> Result<CostChange<T>, Stop> {
        let mut change = CostChange::<T> {
            step: None,
            arriving: Vec::new(),
        };
        let mut along = AlongRow::default();
        for row in 0..self.plan.rows() {
            let cells = self.plan.cells_of(row);
            control.tick(1 + cells.len())?;
            match (screen, &change.step) {
                (Some(screen), Some(step)) => {
                    let step = step.to_f64();
                    screen.sift(self, row, step, &mut along, &mut |cell| {
                        self.weigh(cell, &mut change)
                    });
                }
                _ => {
                    for cell in cells.filter(|&cell| self.can_arrive(cell)) {
                        control.tick(step_work::<T>())?;
                        self.weigh(cell, &mut change);
                    }
                }
            }
        }
        Ok(change)
    }

    #[inline]
    fn can_arrive(&self, cell: usize) -> bool {
        let end = match self.plan.side[cell] {
            Side::Full => self.plan.row_of(cell),
            _ => self.plan.column_of(cell),
        };
        !self.plan.is_admissible[cell] && !self.label[end].is_zero()
    }

    /// How fast the reduced cost moves towards zero: the paper's `-w`, or `w` at a full cell.
    #[inline]
    fn pull(&self, cell: usize) -> T {
        let (plan, label) = (self.plan, self.label);
        let spent = plan.routes.usage[cell].clone() * label[plan.row_of(cell)].clone();
        plan.side[cell].orient(label[plan.column_of(cell)].clone() - spent)
    }

    #[inline]
    fn noise(&self, cell: usize) -> T {
        self.label[self.plan.column_of(cell)].noise(2.0 * ROUNDING)
    }

    #[inline]
    fn weigh(&self, cell: usize, change: &mut CostChange<T>) {
        let (plan, pull) = (self.plan, self.pull(cell));
        if pull > self.noise(cell) {
            let spent = plan.routes.usage[cell].clone() * self.price[plan.row_of(cell)].clone();
            let charge = plan.routes.cost[cell].clone() + spent;
            let distance =
                plan.side[cell].orient(charge - self.price[plan.column_of(cell)].clone());
            change.offer(cell, distance.greater(T::zero()) / pull);
        }
    }
}

impl<T: Field> CostChange<T> {
    #[inline]
    fn offer(&mut self, cell: usize, step: T) {
        match &self.step {
            Some(least) if step > *least => return,
            Some(least) if step == *least => {}
            _ => {
                self.step = Some(step);
                self.arriving.clear();
            }
        }
        self.arriving.push(cell);
    }
}

/// For floats: the cells laid out for the vectorised scan, which passes on only those that a given
/// step would bring to zero.
pub struct Screen {
    cost: Vec<f64>,
    usage: Vec<f64>,
    /// 1 for an empty cell and -1 for a full one. NaN, which never passes, for an admissible one.
    orientation: Vec<f64>,
}

/// Along one row: the price and label of each cell's column, and its reduced cost after the step.
#[derive(Default)]
struct AlongRow {
    price: Vec<f64>,
    label: Vec<f64>,
    score: Vec<f64>,
}

impl Screen {
    pub fn new<T: Field>(plan: &Overspend<T>) -> Result<Self, Stop> {
        let mut screen = Self {
            cost: memory::collect(plan.routes.cost.iter().map(T::to_f64))?,
            usage: memory::collect(plan.routes.usage.iter().map(T::to_f64))?,
            orientation: memory::filled(0.0, plan.amount.len())?,
        };
        (0..plan.amount.len()).for_each(|cell| screen.update(plan, cell));
        Ok(screen)
    }

    /// To be called when a cell is admitted or dismissed.
    pub fn update<T: Field>(&mut self, plan: &Overspend<T>, cell: usize) {
        self.orientation[cell] = match plan.is_admissible[cell] {
            true => f64::NAN,
            false => plan.side[cell].orient(1.0),
        };
    }

    fn sift<T: Field>(
        &self,
        direction: &Direction<T>,
        row: usize,
        step: f64,
        along: &mut AlongRow,
        pass: &mut dyn FnMut(usize),
    ) {
        let (plan, cells) = (direction.plan, direction.plan.cells_of(row));
        // Two rows that have every open column have the same columns.
        if cells.len() < plan.open_columns || along.price.len() < plan.open_columns {
            for (values, of_nodes) in [
                (&mut along.price, direction.price),
                (&mut along.label, direction.label),
            ] {
                values.clear();
                values.extend(
                    cells
                        .clone()
                        .map(|cell| of_nodes[plan.column_of(cell)].to_f64()),
                );
            }
        }
        // A little beyond the step, so that cells which tie with it pass too.
        let step = step * (1.0 + 1e-9);
        let row_price = direction.price[row].to_f64() + step * direction.label[row].to_f64();
        let len = cells.len();
        along.score.resize(len, 0.0);
        simd::dispatch_narrow(
            #[inline(always)]
            || {
                let (cost, usage) = (
                    &self.cost[cells.start..][..len],
                    &self.usage[cells.start..][..len],
                );
                let (price, label) = (&along.price[..len], &along.label[..len]);
                let (side, score) = (
                    &self.orientation[cells.start..][..len],
                    &mut along.score[..len],
                );
                for k in 0..len {
                    score[k] =
                        side[k] * (cost[k] + usage[k] * row_price - (price[k] + step * label[k]));
                }
                scan(
                    [score],
                    |[score]| score,
                    f64::MIN_POSITIVE,
                    |place, _| {
                        pass(cells.start + place);
                        f64::MIN_POSITIVE
                    },
                );
            },
        );
    }
}
