//! How the potentials and prices change as the breached quantity is charged for its excess.

use super::super::inverse::rate_along;
use super::super::network::{Answer, Status};
use super::super::rounding::{CANCELLATION, PIVOT, net};
use super::super::support::Role;
use super::leaving::Breach;
use super::ratio::Choice;
use super::{Dual, Moving};
use crate::control::{Control, Stop};

/// A proof of infeasibility needs a margin of this many tolerances.
const MARGIN: f64 = 1e3;

#[derive(Default)]
pub struct PivotRow {
    /// For each commodity, top down: every node but some of those that hang alone from the root.
    pub orders: Vec<Vec<u32>>,
    spare_order: Vec<u32>,
    /// The places in `potentials` and in `prices` whose rates are not zero.
    pub nodes: Vec<u32>,
    pub rows: Vec<u32>,
    pub moves_sides: bool,
    /// A bound on the rate of any reduced cost.
    pub reach: f64,
}

impl Dual<'_> {
    /// To be called once a commodity's tree has changed.
    pub(super) fn reorder(&mut self, commodity: usize) {
        let PivotRow {
            orders,
            spare_order,
            ..
        } = &mut self.pivot_row;
        std::mem::swap(&mut orders[commodity], spare_order);
        let nodes = spare_order.iter().copied();
        self.support
            .forest
            .top_down(commodity, nodes, &mut orders[commodity]);
    }

    /// Sets the rates of the prices and potentials, and returns the sum of their squares.
    pub(super) fn compute_pivot_row(
        &mut self,
        breach: &Breach,
        control: &Control,
    ) -> Result<f64, Stop> {
        let network = self.support.network;
        for node in self.pivot_row.nodes.drain(..) {
            self.potentials[node as usize].rate = 0.0;
        }
        self.rate_prices(breach);
        let mut is_moved = vec![self.pivot_row.moves_sides; network.commodities];
        for &row in &self.pivot_row.rows {
            if (row as usize) < network.arcs() {
                self.support
                    .users(row as usize)
                    .for_each(|user| is_moved[network.locate(user).0] = true);
            }
        }
        if breach.quantity < network.first_row() {
            let commodity = network.commodity_of(breach.quantity);
            is_moved[commodity] = true;
            if let Some(artificial) = breach.quantity.checked_sub(network.cost.len()) {
                let (order, node) = (
                    &mut self.pivot_row.orders[commodity],
                    (artificial % network.nodes) as u32,
                );
                if !order.contains(&node) {
                    order.push(node);
                }
            }
        }
        for commodity in (0..network.commodities).filter(|&commodity| is_moved[commodity]) {
            self.rate_potentials(commodity, breach);
            control.tick(self.pivot_row.orders[commodity].len())?;
        }
        Ok(self.measure_pivot_row())
    }

    fn rate_prices(&mut self, breach: &Breach) {
        let (support, rows) = (&self.support, &mut self.pivot_row.rows);
        rows.drain(..)
            .for_each(|row| self.prices[row as usize].rate = 0.0);
        let rates = support.rates_of(breach.quantity);
        if !rates.is_empty() {
            for (&row, column) in support.tight.iter().zip(&support.inverse.columns) {
                let rate = rate_along(&rates, column);
                if rate != 0.0 {
                    self.prices[row as usize].rate = -breach.sign() * rate;
                    rows.push(row);
                }
            }
        }
        if let Some(row) = breach.quantity.checked_sub(support.network.first_row()) {
            self.prices[row].rate = breach.sign();
            rows.push(row as u32);
        }
        self.pivot_row.moves_sides = rows
            .iter()
            .any(|&row| row as usize >= support.network.arcs());
    }

    fn rate_potentials(&mut self, commodity: usize, breach: &Breach) {
        let (support, sides) = (&self.support, &self.support.network.sides);
        let PivotRow {
            orders,
            nodes,
            moves_sides,
            ..
        } = &mut self.pivot_row;
        let tree = support.forest.tree(commodity);
        let first = commodity * (tree.len() + 1);
        let potentials = &mut self.potentials[first..];
        let mut moved = nodes.len();
        nodes.resize(moved + orders[commodity].len(), 0);
        for &node in &orders[commodity] {
            let branch = tree[node as usize];
            let variable = branch.link.variable as usize;
            let mut rise = self.prices[branch.link.row as usize].rate;
            if variable == breach.quantity {
                rise += breach.sign();
            }
            if *moves_sides {
                for entry in support.side_entries(variable..variable + 1) {
                    rise += self.prices[sides.rows[entry] as usize].rate * sides.weights[entry];
                }
            }
            let rise = rise * [-1.0, 1.0][usize::from(branch.link.forward)];
            let rate = net(potentials[branch.parent as usize].rate, rise);
            potentials[node as usize].rate = rate;
            nodes[moved] = first as u32 + node;
            moved += usize::from(rate != 0.0);
        }
        nodes.truncate(moved);
    }

    fn measure_pivot_row(&mut self) -> f64 {
        let measure = |places: &[u32], values: &[Moving]| {
            let rates = places.iter().map(|&place| values[place as usize].rate);
            rates.fold((0.0, 0.0), |(sum, most), rate| {
                (
                    sum + rate * rate,
                    if rate.abs() > most { rate.abs() } else { most },
                )
            })
        };
        let (of_nodes, node_reach) = measure(&self.pivot_row.nodes, &self.potentials);
        let (of_rows, row_reach) = measure(&self.pivot_row.rows, &self.prices);
        self.pivot_row.reach = (node_reach + row_reach).max(1.0);
        (of_nodes + of_rows).max(1.0)
    }

    pub(super) fn move_prices(&mut self, choice: &Choice) {
        for (places, values) in [
            (&self.pivot_row.nodes, &mut self.potentials),
            (&self.pivot_row.rows, &mut self.prices),
        ] {
            for &place in places {
                let moving = &mut values[place as usize];
                moving.value += choice.length * moving.rate;
            }
        }
        if choice.quantity < self.costs.len() {
            let residue = self.reduced_cost(&self.record(choice.quantity)).value;
            self.shift_cost(choice.quantity, -residue);
        }
    }

    /// If nothing can enter, the pivot row is a Farkas certificate, unless it is only rounding.
    pub(super) fn proof_of_infeasibility(&self) -> Option<Answer<f64>> {
        let network = self.support.network;
        let noise = PIVOT * self.pivot_row.reach;
        let mut prices: Vec<f64> = self.prices[..network.rows()]
            .iter()
            .map(|price| price.rate)
            .collect();
        for variable in (0..self.costs.len()).filter(|&v| self.support.roles[v] != Role::Barred) {
            let (rate, arc) = (
                self.reduced_cost(&self.record(variable)).rate,
                network.locate(variable).1,
            );
            if rate < -noise {
                prices[arc] = prices[arc].max(self.prices[arc].rate - rate);
            } else if rate < -1e-3 * noise {
                return None;
            }
        }
        let trees = self.potentials.chunks(network.nodes + 1);
        let potentials: Vec<f64> = trees
            .flat_map(|tree| &tree[..network.nodes])
            .map(|node| node.rate)
            .collect();
        let mut terms: Vec<f64> = potentials
            .iter()
            .zip(network.supply)
            .map(|(u, supply)| u * supply)
            .collect();
        for (row, &price) in prices
            .iter()
            .enumerate()
            .filter(|(_, price)| **price != 0.0)
        {
            terms.push(-price * self.support.limit(row, price > 0.0)?);
        }
        let size: f64 = terms.iter().map(|term| term.abs()).sum();
        let doubt = MARGIN * (CANCELLATION * size + self.breaches.tolerance * self.pivot_row.reach);
        (terms.iter().sum::<f64>() > doubt).then(|| Answer {
            status: Status::Infeasible,
            flow: vec![0.0; self.costs.len()],
            potentials,
            prices,
        })
    }
}
