//! The paper's β (formula 21), which bounds how far a feasible flow's cost is above the optimum.

use super::estimates::Estimates;
use super::support::Support;
use crate::number::Field;

/// A feasible solution of the dual problem.
pub struct Duals<T> {
    pub potentials: Vec<T>,
    pub prices: Vec<T>,
}

impl<T: Field> Duals<T> {
    pub fn new(support: &Support<T>, estimates: &Estimates<T>, prices: Vec<T>) -> Self {
        let nodes = support.network.nodes;
        let trees = estimates.potentials.chunks(nodes + 1);
        let potentials = trees.flat_map(|tree| &tree[..nodes]).cloned().collect();
        Self { potentials, prices }
    }

    /// Those of a support with nothing left to improve, where a price of the wrong sign is noise.
    pub fn settled(support: &Support<T>, estimates: &Estimates<T>) -> Self {
        let mut prices = estimates.prices[..support.network.rows()].to_vec();
        for (row, price) in prices.iter_mut().enumerate() {
            if support.limit(row, *price > T::zero()).is_none() {
                *price = T::zero();
            }
        }
        Self::new(support, estimates, prices)
    }
}

/// β, and the rows' prices that prove it: each arc's is raised until no commodity gains by the arc.
/// `None` if a row without a limit would need a price, which makes β infinite.
pub fn suboptimality<T: Field>(
    support: &Support<T>,
    estimates: &Estimates<T>,
) -> Option<(T, Vec<T>)> {
    let network = support.network;
    let mut prices = estimates.prices[..network.rows()].to_vec();
    let mut beta = T::zero();
    for (variable, slope) in &estimates.violations {
        let variable = *variable as usize;
        if variable < network.cost.len() {
            let arc = network.locate(variable).1;
            let deterrent = estimates.prices[arc].clone() - slope.clone();
            prices[arc] = prices[arc].clone().greater(deterrent);
            beta += slope.clone() * support.levels[variable].clone();
        }
    }
    for (row, price) in prices.iter_mut().enumerate() {
        if row < network.arcs() && *price < T::zero() {
            *price = T::zero();
        }
        if *price != estimates.prices[row] || (row >= network.arcs() && !price.is_zero()) {
            beta -= estimates.prices[row].clone() * support.row_level(row).clone();
            if !price.is_zero() {
                beta += price.clone() * support.limit(row, *price > T::zero())?.clone();
            }
        }
    }
    Some((beta, prices))
}
