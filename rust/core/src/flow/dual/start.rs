//! The dual method's start: each commodity's own optimum, with room left round its unused nodes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::basis::Basis;
use super::direction::{Direction, Lanes};
use super::own_optima::OwnOptima;
use super::pivot_row::PivotRow;
use super::seating::Seating;
use super::watch::{Watch, incidence};
use super::{Dual, Moving};
use crate::control::{Control, Stop};
use crate::flow::groups::Groups;
use crate::flow::network::Network;
use crate::flow::rounding::FEASIBILITY;
use crate::flow::support::{Role, Row, Support};
use crate::memory;

/// Costs are moved by about this share of a typical one, so that reduced costs do not tie.
const PERTURBATION: f64 = 1e-8;

impl<'a> Dual<'a> {
    pub(super) fn new(network: &'a Network<'a, f64>, control: &Control) -> Result<Self, Stop> {
        let OwnOptima {
            side_prices,
            costs,
            flow,
            potentials: own_potentials,
        } = OwnOptima::of(network, control)?;
        let mut support = Support::new(network, flow, control)?;
        support.rows.fill(Row::Open);
        for role in support
            .roles
            .iter_mut()
            .filter(|role| **role == Role::Owner)
        {
            *role = Role::Loose;
        }
        let incidence = incidence(network)?;
        let mut seating = Seating::new(network)?;
        let mut potentials =
            memory::filled(Moving::default(), network.commodities * (network.nodes + 1))?;
        for (commodity, own) in own_potentials.chunks(network.nodes).enumerate() {
            let ranges = potential_ranges(&support, &incidence, (commodity, own), &costs, control)?;
            seating.add_commodity(&ranges);
            // The simplex leaves an unused node's potential at the top of its range, where every
            // change of prices would cost it a pivot, so it moves to the middle.
            for (node, (top, range)) in (0..).zip(own.iter().zip(ranges)) {
                potentials[seating.seat(commodity, node) as usize].value =
                    top - f64::from(range) / 2.0;
            }
        }
        let unit = PERTURBATION * typical_cost(network.cost);
        let mut dual = Self {
            costs: memory::collect(network.cost.iter().copied())?,
            prices: memory::filled(Moving::default(), network.rows() + 1)?,
            basis: Basis::new(&support, seating)?,
            worst_in_tree: vec![None; network.commodities],
            tolerance: tolerance(&support),
            pivot_row: PivotRow::default(),
            direction: Direction::default(),
            watch: Watch::new(network, incidence, unit)?,
            potentials,
            support,
        };
        dual.pivot_row.is_moved = vec![false; network.commodities];
        dual.direction.carried = memory::filled(Lanes::default(), dual.potentials.len())?;
        for (row, price) in (network.arcs()..)
            .zip(side_prices)
            .filter(|(_, price)| *price != 0.0)
        {
            dual.prices[row].value = price;
            dual.basis.contested_mut(row).hold(price > 0.0);
        }
        dual.perturb(unit);
        Ok(dual)
    }

    fn perturb(&mut self, unit: f64) {
        // Multiples of the golden ratio spread evenly over the unit interval.
        let fraction = |variable: usize| {
            f64::from((variable as u32).wrapping_mul(0x9E37_79B9)) / f64::from(u32::MAX)
        };
        for (variable, cost) in self.costs.iter_mut().enumerate() {
            let share = 1.0 + 10.0 * fraction(variable).powi(2);
            match self.support.roles[variable] {
                Role::Idle => *cost += unit * share,
                Role::Loose => *cost -= unit * share,
                _ => {}
            }
        }
    }
}

/// How far each node's potential could fall: its distance, in reduced costs, from the nodes in use.
fn potential_ranges(
    support: &Support<f64>,
    incidence: &Groups<u32>,
    (commodity, potentials): (usize, &[f64]),
    costs: &[f64],
    control: &Control,
) -> Result<Vec<f32>, Stop> {
    let network = support.network;
    let first = network.variables_of(commodity).start;
    let mut distances = memory::filled(f32::INFINITY, network.nodes)?;
    for arc in (0..network.arcs()).filter(|arc| support.levels[first + arc] != 0.0) {
        let (tail, head) = network.ends(arc);
        (distances[tail], distances[head]) = (0.0, 0.0);
    }
    // Dijkstra's method. Floats that are not negative are ordered as their bits.
    let key =
        |distance: f32, node: usize| Reverse(u64::from(distance.to_bits()) << 32 | node as u64);
    let used = (0..network.nodes).filter(|&node| distances[node] == 0.0);
    let mut queue: BinaryHeap<_> = used.map(|node| key(0.0, node)).collect();
    let (mut farthest, highest) = (0.0, 4.0 * largest(potentials));
    while let Some(Reverse(least)) = queue.pop() {
        let (distance, node) = (f32::from_bits((least >> 32) as u32), least as u32 as usize);
        if distance > distances[node] {
            continue;
        }
        farthest = distance;
        let arcs = incidence.of(node).iter().map(|&arc| arc as usize);
        for arc in arcs.take_while(|&arc| network.tails[arc] as usize == node) {
            let head = network.heads[arc] as usize;
            let reduced = costs[first + arc] + (potentials[head] - potentials[node]);
            let further = distance + reduced.max(0.0) as f32;
            // Beyond a prohibitive cost, the potentials would lose their digits.
            let is_tame = f64::from(further) <= highest;
            if further < distances[head] && is_tame && support.roles[first + arc] == Role::Idle {
                distances[head] = further;
                queue.push(key(further, head));
            }
        }
        control.tick(32)?;
    }
    distances
        .iter_mut()
        .for_each(|distance| *distance = distance.min(farthest));
    Ok(distances)
}

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| value.abs().max(most))
}

/// A level that is no further than this beyond its limit is within it.
fn tolerance(support: &Support<f64>) -> f64 {
    let network = support.network;
    let limits = (network.arcs()..network.rows()).map(|row| {
        let (lower, upper) = (network.row_lower[row], network.row_upper[row]);
        lower.unwrap_or(0.0).max(-upper.unwrap_or(0.0))
    });
    // Where nothing has to flow, what side constraints force sets the scale.
    let mass = largest(&support.levels[..network.first_row()]);
    let mass = if mass > 0.0 {
        mass
    } else {
        limits.fold(0.0, f64::max)
    };
    let rounding = largest(network.supply_rounding).max(largest(network.row_rounding));
    (rounding + FEASIBILITY * mass).max(f64::MIN_POSITIVE)
}

/// The lower quartile of the costs' magnitudes, which a few prohibitive ones do not sway.
fn typical_cost(costs: &[f64]) -> f64 {
    let nonzero = costs.iter().filter(|&&cost| cost != 0.0);
    let mut sample: Vec<f64> = nonzero
        .step_by((costs.len() / 256) | 1)
        .map(|cost| cost.abs())
        .collect();
    sample.sort_unstable_by(f64::total_cmp);
    sample.get(sample.len() / 4).copied().unwrap_or(1.0)
}
