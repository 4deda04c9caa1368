//! Least-cost transport: ship the smaller of total supply and total demand as cheaply as possible.
//!
//! [`lurie`] is the method of Lur'e's paper, and [`engine`] is the fast one. Both run in floats
//! and in unbounded integers.

pub mod engine;
pub mod lurie;
mod points;
mod routes;

use std::cmp::Ordering;

pub use points::{Metric, Points};
pub use routes::{Capacity, Cost, Costs, FORBIDDING_COST, Routes};

#[derive(Clone)]
pub struct Problem<'a, T> {
    pub supply: &'a [T],
    pub demand: &'a [T],
    pub routes: Routes<'a, T>,
    /// Total supply against total demand, which count as equal if only rounding parts them.
    pub imbalance: Ordering,
    /// So much may stay unshipped, because float masses do not add up exactly.
    pub dust: T,
}

impl<T: Cost> Problem<'_, T> {
    fn transposed(&self) -> Self {
        Self {
            supply: self.demand,
            demand: self.supply,
            routes: self.routes.transposed(),
            imbalance: self.imbalance.reverse(),
            dust: self.dust.clone(),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Shipment<T> {
    pub row: usize,
    pub column: usize,
    pub amount: T,
}

impl<T> Shipment<T> {
    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Shipment<U> {
        Shipment {
            row: self.row,
            column: self.column,
            amount: convert(self.amount),
        }
    }
}

/// A feasible plan, by row and then by column, and potentials with `u[i] + v[j] ≤ cost[i][j]` on
/// every route that is not full.
#[derive(Clone, Debug)]
pub struct Plan<T> {
    pub shipments: Vec<Shipment<T>>,
    pub row_potentials: Vec<T>,
    pub column_potentials: Vec<T>,
}

impl<T> Plan<T> {
    fn sort(&mut self) {
        self.shipments
            .sort_unstable_by_key(|shipment| (shipment.row, shipment.column));
    }
}

#[derive(Debug)]
pub enum Answer<T> {
    Optimal(Plan<T>),
    /// Time ran out.
    Stopped(Plan<T>),
    /// The lines that stock left over can reach, though no column in need is among them.
    Infeasible {
        rows: Vec<bool>,
        columns: Vec<bool>,
    },
    /// A float cost is NaN, or so negative that potentials could overflow.
    OutOfRange,
}
