//! The variables of the linear program, each of which appears in at most two equations.
//!
//! Nodes are the rows, then the columns, then the ground, which has no equation and stands in for
//! a missing end.

use super::goal::Goal;
use crate::generalized::Problem;
use crate::generalized::problem::Arithmetic;
use crate::number::{Field, Rational};

pub type Node = u32;

const ARTIFICIAL: usize = usize::MAX;

/// An arc that rests at its capacity is held with `usage`, `delivery` and `cost` negated. So every
/// arc outside the basis can only rise, and should if its reduced cost is negative.
#[derive(Clone, Debug)]
pub struct Arc<T> {
    pub row: Node,
    pub column: Node,
    /// The coefficient in the row's equation.
    pub usage: T,
    /// The coefficient in the column's equation: 1 or -1, even if that is the ground.
    pub delivery: T,
    pub cost: T,
    /// A cell's number. The slacks of the rows come after the cells.
    pub id: usize,
}

pub fn ground(problem: &Problem) -> Node {
    (problem.rows() + problem.columns()) as Node
}

impl<T: Field> Arc<T> {
    pub fn is_artificial(&self) -> bool {
        self.id == ARTIFICIAL
    }

    pub fn is_full(&self) -> bool {
        self.delivery < T::zero() && !self.is_artificial()
    }

    /// The same variable, counted from its other bound.
    pub fn flipped(self) -> Self {
        Self {
            usage: -self.usage,
            delivery: -self.delivery,
            cost: -self.cost,
            ..self
        }
    }

    /// The coefficient at `node`, the other end, and the coefficient there.
    #[inline]
    pub fn seen_from(&self, node: Node) -> (&T, Node, &T) {
        match node == self.row {
            true => (&self.usage, self.column, &self.delivery),
            false => (&self.delivery, self.row, &self.usage),
        }
    }

    fn alone_at(problem: &Problem, node: Node, id: usize) -> Self {
        let (row, column) = match (node as usize) < problem.rows() {
            true => (node, ground(problem)),
            false => (ground(problem), node),
        };
        Self {
            row,
            column,
            usage: T::one(),
            delivery: T::one(),
            cost: T::zero(),
            id,
        }
    }

    pub fn slack(problem: &Problem, row: Node) -> Self {
        Self::alone_at(problem, row, problem.cells() + row as usize)
    }

    /// Makes up for what a node lacks, or if flipped for what it has too much of.
    pub fn artificial(problem: &Problem, node: Node) -> Self {
        Self::alone_at(problem, node, ARTIFICIAL)
    }
}

impl Arc<f64> {
    /// The same arc with its usage and true cost read again, exactly.
    pub fn exactly(&self, problem: &Problem) -> Arc<Rational> {
        let mut arc = match self.id < problem.cells() {
            true => cell_arc(problem, problem.row_of(self.id), self.id),
            false => Arc::alone_at(problem, self.row.min(self.column), self.id),
        };
        Goal::Cost.set_cost(problem, &mut arc);
        if self.delivery < 0.0 {
            arc.flipped()
        } else {
            arc
        }
    }
}

/// A cell's arc, whose cost is yet to be set. One of zero usage does not touch its row.
pub fn cell_arc<T: Arithmetic>(problem: &Problem, row: usize, cell: usize) -> Arc<T> {
    let usage: T = problem.usage.get(cell);
    Arc {
        row: match usage.is_zero() {
            true => ground(problem),
            false => row as Node,
        },
        column: (problem.rows() + problem.column_of(row, cell)) as Node,
        usage,
        delivery: T::one(),
        cost: T::zero(),
        id: cell,
    }
}
