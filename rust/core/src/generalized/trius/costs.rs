//! Trius' change of costs: the greatest that keeps every reduced cost on its side of zero.

use super::overspend::{Overspend, ROUNDING, Side};
use super::screen::Screen;
use crate::control::{Control, Stop};
use crate::generalized::step_work;
use crate::number::Field;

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
        screen: Option<&mut Screen>,
        control: &Control,
    ) -> Result<CostChange<T>, Stop> {
        let mut change = CostChange::<T> {
            step: None,
            arriving: Vec::new(),
        };
        if let Some(screen) = screen {
            screen.sift(self, control, |cell| {
                self.weigh(cell, &mut change);
                change.step.as_ref().map_or(f64::INFINITY, T::to_f64)
            })?;
            change.arriving.sort_unstable();
        } else {
            for cell in (0..self.plan.amount.len()).filter(|&cell| self.can_arrive(cell)) {
                control.tick(step_work::<T>())?;
                self.weigh(cell, &mut change);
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
