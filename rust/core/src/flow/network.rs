//! The problem as the kernels see it, and what they answer.
//!
//! Everything that has a level is a *quantity*, and quantities are numbered in one sequence: the
//! flow of each commodity on each arc, then on each node's artificial arc (these two kinds are the
//! *variables*), then the *rows*: each arc's total load, and each side constraint's sum.

use std::ops::Range;

/// The side constraints' nonzero weights, in order of variable.
pub struct Sides<'a, T> {
    pub variables: Vec<u32>,
    /// Counted among all rows, so from the number of arcs.
    pub rows: Vec<u32>,
    pub weights: &'a [T],
}

/// Lower bounds on flows have been shifted to zero. Matrices have a row for each commodity.
pub struct Network<'a, T> {
    pub nodes: usize,
    pub commodities: usize,
    pub tails: Vec<u32>,
    pub heads: Vec<u32>,
    pub supply: &'a [T],
    pub cost: &'a [T],
    pub barred: &'a [bool],
    pub sides: Sides<'a, T>,
    pub row_lower: Vec<Option<T>>,
    pub row_upper: Vec<Option<T>>,
    /// What the rounding of the input may leave unbalanced, for each commodity and each row.
    pub supply_rounding: &'a [T],
    pub row_rounding: &'a [T],
    /// The cost of the lower bounds, which is added to the figures reported as progress.
    pub fixed_cost: f64,
}

impl<T> Network<'_, T> {
    #[inline]
    pub(super) fn arcs(&self) -> usize {
        self.tails.len()
    }

    #[inline]
    pub(super) fn rows(&self) -> usize {
        self.row_upper.len()
    }

    /// The variables of one commodity's real arcs.
    #[inline]
    pub(super) fn variables_of(&self, commodity: usize) -> Range<usize> {
        commodity * self.arcs()..(commodity + 1) * self.arcs()
    }

    pub(super) fn artificials(&self) -> Range<usize> {
        self.cost.len()..self.first_row()
    }

    #[inline]
    pub(super) fn first_row(&self) -> usize {
        self.cost.len() + self.supply.len()
    }

    #[inline]
    pub(super) fn ends(&self, arc: usize) -> (usize, usize) {
        (self.tails[arc] as usize, self.heads[arc] as usize)
    }

    #[inline]
    pub(super) fn commodity_of(&self, variable: usize) -> usize {
        match variable.checked_sub(self.cost.len()) {
            Some(artificial) => artificial / self.nodes,
            None => self.locate(variable).0,
        }
    }

    /// The commodity and the arc of a real variable.
    #[inline]
    pub(super) fn locate(&self, variable: usize) -> (usize, usize) {
        let (variable, arcs) = (variable as u32, self.arcs() as u32);
        ((variable / arcs) as usize, (variable % arcs) as usize)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Optimal,
    /// Feasible, but time ran out or the gap was reached.
    Stopped,
    /// The potentials and prices are a Farkas certificate.
    Infeasible,
    /// The flow is a circulation along which the cost falls for ever.
    Unbounded,
    /// Floats lost the accuracy that an answer needs.
    Unstable,
}

/// At an optimum, `cost + Σ weight · price − potential[tail] + potential[head]` is never negative,
/// and is zero where there is flow. A row's price is positive only at its upper limit.
#[derive(Clone, Debug)]
pub struct Answer<T> {
    pub status: Status,
    pub flow: Vec<T>,
    /// Like `prices`, empty if the search stopped before it had proved any bound.
    pub potentials: Vec<T>,
    pub prices: Vec<T>,
}

impl<T> Answer<T> {
    pub(super) fn bare(status: Status, flow: Vec<T>) -> Self {
        Self {
            status,
            flow,
            potentials: Vec::new(),
            prices: Vec::new(),
        }
    }
}
