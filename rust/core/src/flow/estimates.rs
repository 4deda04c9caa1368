//! Prices from Dᵀ, potentials from the trees, and the quantities that violate optimality
//! (section 3 of the paper). A reduced cost here is the paper's estimate ∇ with its sign changed.

use super::rounding::{CANCELLATION, add_to, net, signed};
use super::support::{Role, Row, Support};
use crate::control::{Control, Stop};
use crate::memory;
use crate::number::Field;

/// A quantity outside the support, and the objective's rate when it rises.
pub type Violation<T> = (u32, T);

pub struct Estimates<T> {
    /// A row for each commodity, whose last entry is the root's zero.
    pub potentials: Vec<T>,
    /// Of each row, and a zero for the spare one.
    pub prices: Vec<T>,
    pub violations: Vec<Violation<T>>,
    /// One commodity's costs, with the prices of their rows.
    charges: Vec<T>,
    order: Vec<u32>,
}

impl<T: Field> Estimates<T> {
    pub fn new(support: &Support<T>) -> Result<Self, Stop> {
        let network = support.network;
        Ok(Self {
            potentials: memory::filled(T::zero(), network.commodities * (network.nodes + 1))?,
            prices: memory::filled(T::zero(), network.rows() + 1)?,
            violations: Vec::new(),
            charges: memory::filled(T::zero(), network.arcs())?,
            order: Vec::new(),
        })
    }

    pub fn update(&mut self, support: &mut Support<T>, control: &Control) -> Result<(), Stop> {
        let network = support.network;
        let weight = if T::EXACT { 50 } else { 1 };
        self.violations.clear();
        self.price_coupling_rows(support);
        for commodity in 0..network.commodities {
            let nodes = 0..network.nodes as u32;
            support.forest.top_down(commodity, nodes, &mut self.order);
            self.find_potentials(support, commodity);
            control.tick(weight * network.nodes)?;
        }
        self.price_saturated_arcs(support);
        for commodity in 0..network.commodities {
            self.violations.try_reserve(network.arcs())?;
            self.scan_idle_arcs(support, commodity);
            control.tick(weight * network.arcs())?;
        }
        self.scan_loose_arcs(support);
        Ok(())
    }

    fn price_coupling_rows(&mut self, support: &Support<T>) {
        let costs: Vec<T> = support.cycles.iter().map(|c| c.cost.clone()).collect();
        let first_row = support.network.first_row();
        for (row, price) in self.prices.iter_mut().enumerate() {
            *price = match support.rows[row] {
                Row::Open | Row::Saturated { .. } => T::zero(),
                Row::Violated { above } => signed(T::one(), above),
                Row::Tight { above, column } => {
                    let slope = inner(&support.inverse.columns[column as usize], &costs);
                    let is_equation = support.limit(row, true) == support.limit(row, false);
                    if signed(slope.clone(), above) > T::zero() && !is_equation {
                        self.violations
                            .push(((first_row + row) as u32, slope.clone()));
                    }
                    -slope
                }
            };
        }
    }

    /// A variable's cost with the prices of its rows.
    #[inline(always)]
    fn charge(&self, support: &Support<T>, variable: usize, row: usize) -> T {
        let sides = &support.network.sides;
        let mut charge = support.own_cost(variable) + self.prices[row].clone();
        for entry in support.side_entries(variable..variable + 1) {
            let price = self.prices[sides.rows[entry] as usize].clone();
            charge += price * sides.weights[entry].clone();
        }
        charge
    }

    fn find_potentials(&mut self, support: &Support<T>, commodity: usize) {
        let tree = support.forest.tree(commodity);
        let first = commodity * (tree.len() + 1);
        for &node in &self.order {
            let branch = tree[node as usize];
            let link = branch.link;
            let charge = self.charge(support, link.variable as usize, link.row as usize);
            let above = self.potentials[first + branch.parent as usize].clone();
            self.potentials[first + node as usize] = above + signed(charge, link.forward);
        }
    }

    fn reduced_cost(&self, support: &Support<T>, variable: usize) -> T {
        let (commodity, arc) = support.network.locate(variable);
        let (tail, head) = support.network.ends(arc);
        let potentials = &self.potentials[commodity * (support.network.nodes + 1)..];
        let reached = potentials[head].clone() + self.charge(support, variable, arc);
        net(reached, -potentials[tail].clone())
    }

    fn price_saturated_arcs(&mut self, support: &Support<T>) {
        for (arc, row) in support.rows.iter().enumerate() {
            if let Row::Saturated { owner } = *row {
                let slope = self.reduced_cost(support, owner as usize);
                self.prices[arc] = -slope.clone();
                if slope > T::zero() {
                    let quantity = support.network.first_row() + arc;
                    self.violations.push((quantity as u32, slope));
                }
            }
        }
    }

    fn charge_arcs(&mut self, support: &Support<T>, commodity: usize) {
        let (network, sides) = (support.network, &support.network.sides);
        let variables = network.variables_of(commodity);
        self.charges
            .clone_from_slice(&self.prices[..network.arcs()]);
        if support.is_feasible {
            let costs = &network.cost[variables.clone()];
            for (charge, cost) in self.charges.iter_mut().zip(costs) {
                *charge += cost.clone();
            }
        }
        for entry in support.side_entries(variables.clone()) {
            let price = self.prices[sides.rows[entry] as usize].clone();
            let arc = sides.variables[entry] as usize - variables.start;
            self.charges[arc] += price * sides.weights[entry].clone();
        }
    }

    fn scan_idle_arcs(&mut self, support: &Support<T>, commodity: usize) {
        self.charge_arcs(support, commodity);
        let network = support.network;
        let first = network.variables_of(commodity).start;
        let potentials = &self.potentials[commodity * (network.nodes + 1)..];
        let ends = network.tails.iter().zip(&network.heads);
        for (arc, (charge, (&tail, &head))) in self.charges.iter().zip(ends).enumerate() {
            let (from, to) = (&potentials[tail as usize], &potentials[head as usize]);
            let slope = charge.clone() + to.clone() - from.clone();
            if slope < -from.noise(CANCELLATION) && support.roles[first + arc] == Role::Idle {
                self.violations.push(((first + arc) as u32, slope));
            }
        }
    }

    fn scan_loose_arcs(&mut self, support: &Support<T>) {
        for &variable in &support.loose {
            if support.roles[variable as usize] == Role::Loose {
                let slope = self.reduced_cost(support, variable as usize);
                if !slope.is_zero() {
                    self.violations.push((variable, slope));
                }
            }
        }
    }
}

/// The inner product, or zero if it is only noise.
fn inner<T: Field>(left: &[T], right: &[T]) -> T {
    let mut total = T::zero();
    for (a, b) in left.iter().zip(right).filter(|(a, _)| !a.is_zero()) {
        add_to(&mut total, a.clone() * b.clone());
    }
    total
}
