//! The inverse of D, and its updates (section 5 of the paper).
//!
//! Column i is the circulation, given by its amounts on the cyclic arcs, that raises the i-th tight
//! row by one and keeps the other tight rows. When a step along a direction brings some quantity to
//! its limit, every column is corrected by a multiple of that direction so as to keep that quantity
//! too. The paper's replacing, bordering and cutting are this one correction, with a column or an
//! entry added or dropped.

use super::rounding::add_to;
use crate::control::{Control, Stop};
use crate::memory;
use crate::number::Field;
use crate::simd;

/// The nonzero rates of one quantity, by cycle.
pub type Rates<T> = Vec<(usize, T)>;

pub struct Inverse<T> {
    pub columns: Vec<Vec<T>>,
}

/// `target += factor · source`.
pub fn add_multiple<T: Field>(target: &mut [T], factor: &T, source: &[T]) {
    simd::dispatch_narrow(
        #[inline(always)]
        || {
            for (entry, term) in target.iter_mut().zip(source) {
                if !(T::EXACT && term.is_zero()) {
                    add_to(entry, factor.clone() * term.clone());
                }
            }
        },
    );
}

/// How fast a quantity changes along a circulation.
pub fn rate_along<T: Field>(rates: &Rates<T>, circulation: &[T]) -> T {
    let mut total = T::zero();
    for (cycle, rate) in rates {
        add_to(&mut total, rate.clone() * circulation[*cycle].clone());
    }
    total
}

fn divide<T: Field>(column: &mut [T], divisor: &T) {
    for entry in column {
        *entry = entry.clone() / divisor.clone();
    }
}

impl<T: Field> Inverse<T> {
    /// Inverts afresh the matrix with these rows. `None` if it is singular.
    pub fn of(rows: &[Rates<T>], control: &Control) -> Result<Option<Self>, Stop> {
        let order = rows.len();
        let mut inverse = Self {
            columns: Vec::new(),
        };
        for cycle in 0..order {
            inverse.columns.push(memory::filled(T::zero(), order)?);
            inverse.columns[cycle][cycle] = T::one();
        }
        for (row, rates) in rows.iter().enumerate() {
            let (mut best, mut largest) = (row, T::zero());
            for (index, column) in inverse.columns.iter().enumerate().skip(row) {
                let rate = rate_along(rates, column).abs();
                if rate > largest {
                    (best, largest) = (index, rate);
                }
            }
            if largest.is_zero() {
                return Ok(None);
            }
            let mut direction = inverse.columns.swap_remove(best);
            inverse.keep(rates, &mut direction);
            inverse.columns.push(direction);
            inverse.columns.swap(row, order - 1);
            control.tick(order * order)?;
        }
        Ok(Some(inverse))
    }

    /// Scales `direction` to raise a quantity by one, and corrects the columns to keep it.
    pub fn keep(&mut self, rates: &Rates<T>, direction: &mut [T]) {
        divide(direction, &rate_along(rates, direction));
        for column in &mut self.columns {
            let rate = rate_along(rates, column);
            if !rate.is_zero() {
                add_multiple(column, &-rate, direction);
            }
        }
    }

    pub fn add_cycle(&mut self) -> Result<(), Stop> {
        for column in &mut self.columns {
            column.try_reserve(1)?;
            column.push(T::zero());
        }
        Ok(())
    }

    pub fn drop_cycle(&mut self, cycle: usize) {
        for column in &mut self.columns {
            column.swap_remove(cycle);
        }
    }
}
