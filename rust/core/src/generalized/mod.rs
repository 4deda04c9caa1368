//! The generalized transportation problem.
//!
//! Minimise the cost of amounts `x`, each between 0 and its cell's capacity, such that each column
//! sums to its demand, and each row of `usage * x` to no more than its supply.
//!
//! In floats a verdict is only a claim: the caller checks it, and asks again in exact numbers if it
//! fails.

mod problem;
pub mod simplex;
pub mod trius;

use crate::control::{Control, Stop};
use crate::number::Number;
pub use problem::{Problem, Sparsity, Table};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Optimal,
    Infeasible,
    /// Time ran out, but the plan is feasible.
    Stopped,
    /// Floats overflowed, went round in circles, or could not tell whether the plan is feasible.
    Unsure,
}

#[derive(Clone, Debug)]
pub struct Answer<T> {
    pub verdict: Verdict,
    /// The cells in use, in ascending order, and the amount on each.
    pub shipments: Vec<(usize, T)>,
    /// Of the rows, then of the columns. A cell's reduced cost is its cost, plus its usage times its
    /// row's price, less its column's price. With `Infeasible` they are Farkas' weights.
    pub prices: Vec<T>,
}

/// The work, in the units of `Control::tick`, of one step of arithmetic in `T`.
const fn step_work<T: Number>() -> usize {
    if T::EXACT { 1 << 13 } else { 1 }
}

/// For loops too tight to count in floats, whose steps may be long in big numbers.
#[inline(always)]
fn tick_if_exact<T: Number>(control: &Control) -> Result<(), Stop> {
    if T::EXACT {
        control.tick(step_work::<T>())
    } else {
        Ok(())
    }
}

#[cfg(test)]
mod tests;
