//! Minimum-cost flow of several commodities that share arc capacities, with side constraints.
//!
//! ```text
//! minimise  Σ cost[k][a] x[k][a]   with   outflow − inflow = supply[k][i],   x ≥ 0,
//!           Σ_k x[k][a] ≤ capacity[a],    lower[p] ≤ Σ weight[p][k][a] x[k][a] ≤ upper[p].
//! ```
//!
//! The method is L. A. Pilipchuk's, from "A non-homogeneous linear extremal problem with a nested
//! network structure of constraints". A support is a spanning tree for each commodity, and as many
//! cyclic arcs as there are tight coupling rows. Only the matrix D of those rows on those cycles is
//! inverted, so with t tight rows a step costs O(t²) at most, plus the lengths of the cycles moved.
//!
//! [`pilipchuk`] departs from the paper where the paper assumes what users cannot promise:
//! - Any number of commodities, and side inequalities as well as equations.
//! - Each tree hangs from an artificial root, so the network need not be connected. The same
//!   artificial arcs, and prices on violated rows, serve to find a first feasible flow.
//! - A side constraint joins D only once it blocks a step, so a redundant one never does.
//! - After a long run of zero steps Bland's rule takes over, so degeneracy cannot make it cycle.
//!
//! [`sweeping`] takes many steps for each computation of the potentials, and [`partitioned`] first
//! runs a dual method on the same support. [`single`] is for one commodity alone.

mod bound;
mod cycle;
mod dual;
mod estimates;
mod exchange;
mod forest;
mod groups;
mod inverse;
mod network;
mod refresh;
mod rounding;
mod search;
mod single;
mod start;
mod step;
mod support;

pub use network::{Answer, Network, Sides, Status};
pub use search::{partitioned, pilipchuk, sweeping};
pub use single::single;

#[cfg(test)]
mod tests;
