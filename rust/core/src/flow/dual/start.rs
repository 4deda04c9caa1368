//! The dual method's start: each commodity's own optimum, with room left round its unused nodes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::super::network::{Network, Status};
use super::super::single::alone;
use super::super::support::{Role, Row, Support};
use super::leaving::Breaches;
use super::pivot_row::PivotRow;
use super::watch::Watch;
use super::{Dual, Moving};
use crate::control::{Control, Progress, Stop};
use crate::memory;

/// Costs are moved by about this share of a typical one, so that reduced costs do not tie.
const PERTURBATION: f64 = 1e-8;

impl<'a> Dual<'a> {
    pub(super) fn new(network: &'a Network<'a, f64>, control: &Control) -> Result<Self, Stop> {
        let (flow, potentials) = own_optima(network, control)?;
        let mut support = Support::new(network, flow, control)?;
        support.rows.fill(Row::Open);
        for role in support
            .roles
            .iter_mut()
            .filter(|role| **role == Role::Owner)
        {
            *role = Role::Loose;
        }
        let unit = PERTURBATION * typical_cost(network.cost);
        let mut dual = Self {
            costs: memory::collect(network.cost.iter().copied())?,
            potentials,
            prices: memory::filled(Moving::default(), network.rows() + 1)?,
            breaches: Breaches::new(network)?,
            pivot_row: PivotRow::default(),
            watch: Watch::new(network, unit)?,
            support,
        };
        dual.breaches.note_all(&dual.support.levels);
        for commodity in 0..network.commodities {
            dual.list_hung_nodes(commodity);
            dual.centre_unused_nodes(commodity, control)?;
        }
        dual.perturb(unit);
        Ok(dual)
    }

    fn list_hung_nodes(&mut self, commodity: usize) {
        let root = self.support.network.nodes as u32;
        let tree = (0..).zip(self.support.forest.tree(commodity));
        let hung = tree.filter(|(_, branch)| branch.parent != root);
        self.pivot_row
            .orders
            .push(hung.map(|(node, _)| node).collect());
        self.reorder(commodity);
    }

    /// The simplex leaves an unused node's potential at one end of its range, where every change of
    /// prices would cost it a pivot. Dijkstra's method finds the other end, and it moves halfway.
    fn centre_unused_nodes(&mut self, commodity: usize, control: &Control) -> Result<(), Stop> {
        let network = self.support.network;
        let (first, variables) = (
            commodity * (network.nodes + 1),
            network.variables_of(commodity),
        );
        let mut distances = vec![f32::INFINITY; network.nodes];
        for arc in
            (0..network.arcs()).filter(|arc| self.support.levels[variables.start + arc] != 0.0)
        {
            let (tail, head) = network.ends(arc);
            (distances[tail], distances[head]) = (0.0, 0.0);
        }
        // Floats that are not negative are ordered as their bits.
        let key =
            |distance: f32, node: usize| Reverse(u64::from(distance.to_bits()) << 32 | node as u64);
        let used = (0..network.nodes).filter(|&node| distances[node] == 0.0);
        let mut queue: BinaryHeap<_> = used.map(|node| key(0.0, node)).collect();
        while let Some(Reverse(least)) = queue.pop() {
            let (distance, node) = (f32::from_bits((least >> 32) as u32), least as u32 as usize);
            if distance > distances[node] {
                continue;
            }
            let arcs = self
                .watch
                .incidence
                .at(node)
                .iter()
                .map(|&arc| arc as usize);
            for arc in arcs.take_while(|&arc| network.tails[arc] as usize == node) {
                let (variable, head) = (variables.start + arc, network.heads[arc] as usize);
                let rise =
                    self.potentials[first + head].value - self.potentials[first + node].value;
                let further = distance + (self.costs[variable] + rise).max(0.0) as f32;
                if further < distances[head] && self.support.roles[variable] == Role::Idle {
                    distances[head] = further;
                    queue.push(key(further, head));
                }
            }
            control.tick(32)?;
        }
        let farthest = distances
            .iter()
            .copied()
            .filter(|distance| distance.is_finite())
            .fold(0.0, f32::max);
        for (node, distance) in self.potentials[first..].iter_mut().zip(distances) {
            node.value -= f64::from(distance.min(farthest)) / 2.0;
        }
        Ok(())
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

/// The flows and potentials, which are zero for a commodity that has no optimum by itself.
fn own_optima(network: &Network<f64>, control: &Control) -> Result<(Vec<f64>, Vec<Moving>), Stop> {
    let mut flow = memory::filled(0.0, network.cost.len())?;
    let mut potentials =
        memory::filled(Moving::default(), network.commodities * (network.nodes + 1))?;
    for (commodity, potentials) in potentials.chunks_mut(network.nodes + 1).enumerate() {
        let total = Some(network.commodities as u64);
        control.report(Progress::new(
            "routing each commodity",
            commodity as u64,
            total,
        ))?;
        let own = alone(network, commodity, control)?;
        if own.status == Status::Optimal {
            flow[network.variables_of(commodity)].copy_from_slice(&own.flow);
            for (node, value) in potentials.iter_mut().zip(own.potentials) {
                node.value = value;
            }
        }
    }
    Ok((flow, potentials))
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
