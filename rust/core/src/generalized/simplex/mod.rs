//! The primal simplex method for generalized networks, on a working set of cells.
//!
//! A basis is a forest in which each component has one slack or one cycle, so a pivot costs a walk
//! up from its two ends and new potentials for the rows that move. Pivots choose from a small
//! working set. When that is optimal, a vectorised scan of all cells adds the best few of each row
//! and column, and the scan that finds none is the proof. No polynomial bound is known.
//!
//! Demand that is not yet met is an artificial variable: see `approach`. No row is ever overspent,
//! so each equation keeps its rounding small beside its own supply or demand, whatever the gains.
//! Floats avoid degeneracy by relaxing each margin a very little while they pivot. An exact solve
//! starts from the basis that floats have found, and has Bland's rule to fall back on.

mod amounts;
mod approach;
mod arc;
mod engine;
mod exact;
mod forest;
mod goal;
mod pivot;
mod sample;
mod scan;
mod working_set;

use super::problem::Arithmetic;
use super::{Answer, Problem, Verdict};
use crate::control::{Control, Stop};
use crate::memory;
use crate::number::Rational;
use engine::Engine;

/// The share by which floats relax a margin, at most: well above rounding, and below notice.
const PERTURBATION: f64 = 1.0 / (1_u64 << 40) as f64;

pub fn solve(problem: &Problem, control: &Control) -> Result<Answer<f64>, Stop> {
    let mut engine = Engine::cold(problem, control)?;
    let verdict = match engine.approach().and_then(|()| engine.optimise()) {
        Err(Stop::TimeLimit) if !engine.has_shortfall() => Verdict::Stopped,
        outcome => outcome?,
    };
    let is_firm = amounts::polish(&mut engine, &margins(problem)?)?;
    Ok(engine.answer(match verdict {
        Verdict::Optimal if !is_firm => Verdict::Unsure,
        verdict => verdict,
    }))
}

pub fn solve_exactly(problem: &Problem, control: &Control) -> Result<Answer<Rational>, Stop> {
    let mut guide = Engine::cold(problem, control)?;
    guide.approach()?;
    guide.optimise()?;
    let mut engine = guide.restart_exactly()?;
    amounts::repair(&mut engine, &margins(problem)?)?;
    let verdict = engine.optimise()?;
    Ok(engine.answer(verdict))
}

/// The supplies, then the demands.
fn margins<T: Arithmetic>(problem: &Problem) -> Result<Vec<T>, Stop> {
    let mut margins = memory::with_capacity(problem.rows() + problem.columns())?;
    margins.extend((0..problem.rows()).map(|row| problem.supply.get::<T>(row)));
    margins.extend((0..problem.columns()).map(|column| problem.demand.get::<T>(column)));
    Ok(margins)
}

/// The margins, with each node's `share` more supply or less demand.
fn relaxed(problem: &Problem, share: fn(usize) -> f64) -> Result<Vec<f64>, Stop> {
    let mut margins = margins(problem)?;
    for (node, margin) in margins.iter_mut().enumerate() {
        let sign = if node < problem.rows() { 1.0 } else { -1.0 };
        *margin += *margin * sign * share(node);
    }
    Ok(margins)
}

/// Shares that differ, so that no two sums of them tie.
fn perturbation(node: usize) -> f64 {
    PERTURBATION * (0.25 + 0.75 * scattered(node))
}

/// Numbers from 0 to 1 that follow no pattern that a problem might have.
fn scattered(index: usize) -> f64 {
    const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;
    let spread = (index as u64 + 1).wrapping_mul(GOLDEN);
    ((spread ^ spread >> 29).wrapping_mul(GOLDEN) >> 11) as f64 / (1_u64 << 53) as f64
}
