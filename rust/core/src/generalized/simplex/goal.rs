//! What the pivots minimise.

use super::arc::Arc;
use crate::generalized::Problem;
use crate::generalized::problem::Arithmetic;

#[derive(Clone, Debug)]
pub enum Goal {
    /// The cost, with these costs for each node's slack or artificial arc.
    Guided(Vec<f64>),
    /// The artificial amounts alone.
    Shortfall,
    /// The cost alone. Any artificial arc is held at zero.
    Cost,
}

impl Goal {
    /// What the problem's costs are multiplied by.
    pub fn weight(&self, problem: &Problem) -> i64 {
        match self {
            Goal::Shortfall => 0,
            _ => problem.sign(),
        }
    }

    pub fn set_cost<T: Arithmetic>(&self, problem: &Problem, arc: &mut Arc<T>) {
        arc.cost = match self {
            Goal::Shortfall => T::from_i64(arc.is_artificial().into()),
            _ if arc.id < problem.cells() => {
                T::from_i64(problem.sign()) * arc.delivery.clone() * problem.cost.get(arc.id)
            }
            Goal::Guided(costs) => T::from_float(costs[arc.row.min(arc.column) as usize]),
            Goal::Cost => T::zero(),
        };
    }
}
