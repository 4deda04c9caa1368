//! The dual simplex method on Pilipchuk's support, in floats: the first stage of the fast engine.
//!
//! It starts from each commodity's own optimum, which is dual feasible, and mends one violated limit
//! at a time, so it needs few iterations where few coupling rows bind. Each costs a few passes over
//! the nodes in use, and O(t²) for t tight rows. It keeps no reduced costs, only the potentials and
//! prices.
//!
//! Those optima are found under estimated [`side_prices`]. A row that has such a price is *held*:
//! it counts as violated unless it is at its limit, until it joins D or its price falls to zero.
//!
//! An arc's capacity also bounds each commodity alone, which lets a long step
//! flip arcs between empty and full (Maros, "A generalized dual phase-2 simplex algorithm").
//!
//! Costs are shifted wherever rounding or a tie calls for it. That is safe, since the support that
//! it ends with only starts the primal search, which proves it optimal or goes on from it.

mod basis;
mod direction;
mod exchange;
mod leaving;
mod own_optima;
mod pivot_row;
mod ratio;
mod route;
mod seating;
mod side_prices;
mod start;
mod watch;

use super::forest::{Branch, Link};
use super::inverse::Inverse;
use super::network::{Answer, Network, Status};
use super::support::{Role, Row, Support};
use crate::control::{Control, Progress, Stop};
use basis::Basis;
use direction::Direction;
use leaving::{Place, Worst};
use pivot_row::PivotRow;
use watch::Watch;

/// Iterations between two reports of progress.
const REPORT_EVERY: u64 = 128;
/// Iterations, for each node of each tree and each row, after which the primal search takes over.
const MOST_ITERATIONS: u64 = 30;
/// A step that misses its mark by this share shows that D⁻¹ is worn, or that all is lost.
const WORN: f64 = 1e-8;
const LOST: f64 = 1e-4;

pub enum Ending<'a> {
    Feasible(Box<Support<'a, f64>>),
    /// Infeasible, or unstable with a flow that a new support can start from.
    Settled(Answer<f64>),
}

/// A potential or a price, and its rate along the pivot row.
#[derive(Clone, Copy, Default)]
struct Moving {
    value: f64,
    rate: f64,
}

/// A variable's role is `Loose` here only if it fills its arc.
struct Dual<'a> {
    /// Its trees, cycles and basic levels are out of date until the end: `basis` holds them.
    support: Support<'a, f64>,
    /// The network's costs, with their shifts.
    costs: Vec<f64>,
    /// By seat.
    potentials: Vec<Moving>,
    prices: Vec<Moving>,
    basis: Basis,
    /// `None` for a tree that has changed since it was searched.
    worst_in_tree: Vec<Option<Worst>>,
    tolerance: f64,
    pivot_row: PivotRow,
    direction: Direction,
    watch: Watch,
}

pub fn solve<'a>(network: &'a Network<'a, f64>, control: &Control) -> Result<Ending<'a>, Stop> {
    let mut dual = Dual::new(network, control)?;
    let most = MOST_ITERATIONS * (network.supply.len() + network.rows()) as u64;
    for iteration in 0..most {
        if iteration % REPORT_EVERY == 0 {
            control.report(Progress::new("settling the shared limits", iteration, None))?;
        }
        if dual.watch.is_stale() {
            dual.renew_watch(control)?;
        }
        let Some(breach) = dual.choose_breach() else {
            if dual.watch.is_renewed() {
                return dual.hand_over(control);
            }
            dual.renew_watch(control)?;
            continue;
        };
        dual.compute_pivot_row(&breach);
        let Some(choice) = dual.choose_entering(&breach, control)? else {
            match dual.proof_of_infeasibility() {
                Some(proof) => return Ok(Ending::Settled(proof)),
                None => break,
            }
        };
        let miss = dual.pivot(&breach, &choice)?;
        let is_worn = miss > WORN || dual.support.is_worn();
        if miss > LOST || miss.is_nan() || (is_worn && !dual.invert(control)?) {
            break;
        }
        control.tick(
            dual.support.tight.len().pow(2) + 4 * dual.pivot_row.nodes.len() + network.nodes,
        )?;
    }
    Ok(unstable(dual.into_support()))
}

impl<'a> Dual<'a> {
    /// Computes D⁻¹ anew, and tells whether D is regular.
    fn invert(&mut self, control: &Control) -> Result<bool, Stop> {
        let mut matrix = Vec::new();
        for index in 0..self.support.tight.len() {
            self.find_crossings(Place::Row(self.support.tight[index] as usize), 1.0);
            matrix.push(self.pivot_row.crossings.clone());
            control.tick(self.potentials.len())?;
        }
        let Some(inverse) = Inverse::of(&matrix, control)? else {
            return Ok(false);
        };
        (self.support.inverse, self.support.updates) = (inverse, 0);
        Ok(true)
    }

    fn into_support(self) -> Support<'a, f64> {
        let mut support = self.support;
        let network = support.network;
        for (index, artificial) in network.artificials().enumerate() {
            let (commodity, node) = (index / network.nodes, index % network.nodes);
            let seat = self.basis.seating.seat(commodity, node as u32) as usize;
            let slot = self.basis.slots[seat];
            let link = Link {
                variable: slot.arc.column.variable,
                row: slot.arc.column.arc,
                forward: slot.sign > 0.0,
            };
            let parent = self.basis.seating.occupant(slot.parent).1 as u32;
            support
                .forest
                .hang(commodity, node, Branch { parent, link });
            support.levels[link.variable as usize] = slot.arc.flow;
            if link.variable as usize == artificial {
                support.anchors[index] = f64::from(slot.sign) * self.potentials[seat].value;
                support.roles[artificial] = Role::Pinned;
            }
        }
        for arc in &self.basis.cyclic {
            support.levels[arc.column.variable as usize] = arc.flow;
            support.add_cycle(arc.column.variable as usize);
        }
        support
    }

    /// Restores what the primal search expects of a support.
    fn hand_over(self, control: &Control) -> Result<Ending<'a>, Stop> {
        let mut support = self.into_support();
        if !support.refresh(control)? {
            return Ok(unstable(support));
        }
        support.loose.clear();
        for variable in 0..support.network.cost.len() {
            if support.roles[variable] == Role::Loose {
                support.leave_outside(variable);
            }
        }
        for arc in 0..support.network.arcs() {
            if matches!(support.rows[arc], Row::Tight { .. }) {
                support.unshare(arc)?;
            }
        }
        Ok(Ending::Feasible(Box::new(support)))
    }
}

fn unstable(support: Support<'_, f64>) -> Ending<'_> {
    let mut flow = support.levels;
    flow.truncate(support.network.cost.len());
    Ending::Settled(Answer::bare(Status::Unstable, flow))
}
