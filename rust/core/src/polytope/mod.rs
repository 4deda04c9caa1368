//! Truncated transportation polytopes: the matrices with given margins and `0 <= x <= room`.
//!
//! Every number is whole: the caller has cleared denominators and subtracted the lower bounds.

mod blocks;
mod count;
mod determinants;
mod edges;
mod feasibility;
mod graph;
mod nodes;
mod residual;
mod riives;
mod tables;
mod walk;

#[cfg(test)]
mod tests;

pub use blocks::{Blocks, blocks};
pub use count::count_tables;
pub use determinants::Cramer;
pub use feasibility::{Feasibility, feasible_point};
pub use graph::Graph;

use crate::control::{Control, Stop};
use crate::number::Number;
use nodes::Many;

/// A polytope with a connected graph, given by one of its points, which fixes the margins.
pub struct Block<T> {
    pub graph: Graph,
    pub room: Vec<T>,
    pub start: Vec<T>,
}

/// A lazy listing of points, without repeats. After an error it must not be used again.
pub trait Listing<T>: Send + Sync {
    /// Appends the cells of the next point to `points`, or returns false if none is left.
    fn advance(&mut self, points: &mut Vec<T>, control: &Control) -> Result<bool, Stop>;
}

pub type BoxedListing<T> = Result<Box<dyn Listing<T>>, Stop>;

/// The vertices, by reverse search along the edges of the polytope.
pub fn walk_vertices<T: Number>(block: Block<T>, control: &Control) -> BoxedListing<T> {
    Ok(if block.graph.nodes() <= u64::BITS as usize {
        Box::new(walk::Walk::<T, u64>::new(block, control)?)
    } else {
        Box::new(walk::Walk::<T, Many>::new(block, control)?)
    })
}

/// The vertices, by Riives' admissible sets.
pub fn riives_vertices<T: Number>(block: Block<T>, control: &Control) -> BoxedListing<T> {
    Ok(Box::new(riives::Riives::new(block, control)?))
}

/// The integer points.
pub fn list_tables<T: Number>(block: Block<T>, control: &Control) -> BoxedListing<T> {
    Ok(if block.graph.nodes() <= u64::BITS as usize {
        Box::new(tables::Tables::<T, u64>::new(block, control)?)
    } else {
        Box::new(tables::Tables::<T, Many>::new(block, control)?)
    })
}
