//! The cost and the capacity of each route, however the caller holds them.

use super::Points;
use crate::number::{BigInt, Number};

/// A float cost from here up forbids its route, which keeps every sum of costs finite.
pub const FORBIDDING_COST: f64 = 1e290;

/// An arithmetic in which transport problems are solved.
pub trait Cost: Number {
    /// The nearest number of this type to a finite float.
    fn from_f64(value: f64) -> Self;

    fn forbids(&self) -> bool {
        false
    }

    /// Whether this is NaN, or so negative that sums could overflow.
    fn is_out_of_range(&self) -> bool {
        false
    }
}

impl Cost for f64 {
    #[inline(always)]
    fn from_f64(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn forbids(&self) -> bool {
        *self >= FORBIDDING_COST
    }

    #[inline(always)]
    fn is_out_of_range(&self) -> bool {
        self.is_nan() || *self <= -FORBIDDING_COST
    }
}

impl Cost for BigInt {
    fn from_f64(value: f64) -> Self {
        BigInt::try_from(value.round()).unwrap_or_default()
    }
}

/// The values of all cells in row order, or of the stored cells of a sparse matrix.
#[derive(Clone)]
pub enum Costs<'a, T> {
    Own(&'a [T]),
    Integers(&'a [i64]),
    Points(Points<'a>),
}

#[derive(Clone)]
pub enum Capacity<'a, T> {
    Unlimited,
    Uniform(T),
    /// Laid out like the costs.
    Each(&'a [T]),
}

#[derive(Clone)]
pub struct Routes<'a, T> {
    pub rows: usize,
    pub columns: usize,
    pub costs: Costs<'a, T>,
    /// For sparse costs: where each row's cells start, and their columns, ascending in a row.
    pub pattern: Option<(&'a [i64], &'a [i64])>,
    pub negated: bool,
    pub capacity: Capacity<'a, T>,
    /// Whether dense values are in column order.
    pub by_column: bool,
}

impl<'a, T: Cost> Routes<'a, T> {
    pub fn dense(rows: usize, columns: usize, costs: Costs<'a, T>) -> Self {
        let capacity = Capacity::Unlimited;
        Self {
            rows,
            columns,
            costs,
            pattern: None,
            negated: false,
            capacity,
            by_column: false,
        }
    }

    /// The same values, with rows and columns exchanged. Sparse routes have no such view.
    pub fn transposed(&self) -> Self {
        debug_assert!(self.pattern.is_none());
        let costs = match &self.costs {
            Costs::Points(points) => Costs::Points(points.transposed()),
            matrix => matrix.clone(),
        };
        Self {
            rows: self.columns,
            columns: self.rows,
            costs,
            by_column: !self.by_column,
            ..self.clone()
        }
    }

    /// Where a cell's values are, if it is stored.
    #[inline(always)]
    pub fn place(&self, row: usize, column: usize) -> Option<usize> {
        match self.pattern {
            None if self.by_column => Some(column * self.rows + row),
            None => Some(row * self.columns + column),
            Some((starts, columns)) => {
                let first = starts[row] as usize;
                let stored = &columns[first..starts[row + 1] as usize];
                stored
                    .binary_search(&(column as i64))
                    .ok()
                    .map(|k| first + k)
            }
        }
    }

    /// `None` if the route is forbidden or has no capacity.
    #[inline(always)]
    pub fn cost(&self, row: usize, column: usize) -> Option<T> {
        self.cost_at(row, column, self.place(row, column)?)
    }

    #[inline(always)]
    fn cost_at(&self, row: usize, column: usize, place: usize) -> Option<T> {
        let cost = match &self.costs {
            Costs::Own(values) => values[place].clone(),
            Costs::Integers(values) => T::from_i64(values[place]),
            Costs::Points(points) => T::from_f64(points.cost(row, column)),
        };
        let cost = if self.negated { -cost } else { cost };
        let is_closed = match &self.capacity {
            Capacity::Unlimited => false,
            Capacity::Uniform(capacity) => capacity.is_zero(),
            Capacity::Each(capacities) => capacities[place].is_zero(),
        };
        (!is_closed && !cost.forbids()).then_some(cost)
    }

    /// Of an allowed route. `None` if there is no bound.
    #[inline(always)]
    pub fn capacity(&self, row: usize, column: usize) -> Option<T> {
        match &self.capacity {
            Capacity::Unlimited => None,
            Capacity::Uniform(capacity) => Some(capacity.clone()),
            Capacity::Each(capacities) => Some(capacities[self.place(row, column)?].clone()),
        }
    }

    /// Visits the column and the cost of each allowed route from a row, in ascending columns.
    #[inline(always)]
    pub fn for_each_from(&self, row: usize, mut visit: impl FnMut(usize, T)) {
        for k in 0..self.stored_in(row) {
            let place = self.nth_place(row, k);
            let column = self
                .pattern
                .map_or(k, |(_, columns)| columns[place] as usize);
            if let Some(cost) = self.cost_at(row, column, place) {
                visit(column, cost);
            }
        }
    }

    /// Where the values of a row's `k`-th stored cell are.
    #[inline(always)]
    pub fn nth_place(&self, row: usize, k: usize) -> usize {
        match self.pattern {
            Some((starts, _)) => starts[row] as usize + k,
            None => self.place(row, k).expect("every cell is stored"),
        }
    }

    pub fn is_unlimited(&self) -> bool {
        matches!(self.capacity, Capacity::Unlimited)
    }

    pub fn stored_in(&self, row: usize) -> usize {
        self.pattern.map_or(self.columns, |(starts, _)| {
            (starts[row + 1] - starts[row]) as usize
        })
    }

    pub fn stored(&self) -> usize {
        self.pattern
            .map_or(self.rows.saturating_mul(self.columns), |(_, columns)| {
                columns.len()
            })
    }
}
