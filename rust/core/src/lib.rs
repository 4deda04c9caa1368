//! Hitchcock's algorithms, free of Python.
//!
//! Kernels trust their input: the Python package has checked shapes, signs and ranges.

// What the solvers share.
pub mod control;
pub mod memory;
pub mod number;
pub mod parallel;
pub mod pricing;
pub mod simd;
pub mod simplex;

// One module for each problem.
pub mod bottleneck;
pub mod flow;
pub mod generalized;
pub mod minimax;
pub mod polytope;
pub mod transport;
