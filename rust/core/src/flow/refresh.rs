//! In floats, computing D⁻¹ and the flow anew from the support, so that rounding cannot pile up.

use super::inverse::{Inverse, add_multiple};
use super::rounding::{DRIFT, FEASIBILITY, add_to, net, signed};
use super::support::{Role, Row, Support};
use crate::control::{Control, Stop};
use crate::number::Field;

/// The fewest updates of D⁻¹ between two fresh inversions.
const UPDATES_PER_REFRESH: usize = 1000;

impl<T: Field> Support<'_, T> {
    pub fn is_worn(&self) -> bool {
        self.updates > UPDATES_PER_REFRESH.max(4 * self.tight.len())
    }

    /// Tells whether the support is still sound: D is regular, and the flow keeps its limits.
    pub fn refresh(&mut self, control: &Control) -> Result<bool, Stop> {
        Ok(self.recompute(control)? && self.flows_keep_limits() && self.rows_keep_limits())
    }

    /// Tells whether D is regular.
    fn recompute(&mut self, control: &Control) -> Result<bool, Stop> {
        let mut matrix = vec![Vec::new(); self.tight.len()];
        for (index, cycle) in self.cycles.iter().enumerate() {
            for (row, rate) in cycle.row_rates() {
                if let Row::Tight { column, .. } = self.rows[row] {
                    matrix[column as usize].push((index, rate));
                }
            }
        }
        let Some(inverse) = Inverse::of(&matrix, control)? else {
            return Ok(false);
        };
        (self.inverse, self.updates) = (inverse, 0);
        self.fill_saturated_arcs();
        (0..self.network.commodities).for_each(|commodity| self.balance(commodity));
        self.total_rows();
        self.meet_tight_rows();
        Ok(true)
    }

    fn fill_saturated_arcs(&mut self) {
        self.total_rows();
        for (arc, row) in self.rows.iter().enumerate() {
            if let (Row::Saturated { owner }, Some(capacity)) = (row, self.limit(arc, true)) {
                let shortfall = capacity.clone() - self.row_level(arc).clone();
                add_to(&mut self.levels[*owner as usize], shortfall);
            }
        }
    }

    /// Sets a tree's flows to those that balance its nodes.
    fn balance(&mut self, commodity: usize) {
        for branch in self.forest.tree(commodity) {
            self.levels[branch.link.variable as usize] = T::zero();
        }
        let mut excess = self.excess(commodity);
        excess.push(T::zero());
        let mut order = Vec::new();
        self.forest
            .top_down(commodity, 0..self.network.nodes as u32, &mut order);
        for &node in order.iter().rev() {
            let branch = self.forest.tree(commodity)[node as usize];
            let sent = excess[node as usize].clone();
            add_to(&mut excess[branch.parent as usize], sent.clone());
            self.levels[branch.link.variable as usize] = signed(sent, branch.link.forward);
        }
    }

    /// Sets each row's level from the flow, and returns the sums of its terms' magnitudes.
    pub fn total_rows(&mut self) -> Vec<T> {
        let (network, sides) = (self.network, &self.network.sides);
        let (flows, totals) = self.levels.split_at_mut(network.first_row());
        totals.fill(T::zero());
        for commodity in 0..network.commodities {
            let flows = &flows[network.variables_of(commodity)];
            for (total, flow) in totals.iter_mut().zip(flows) {
                *total += flow.clone();
            }
        }
        let mut sizes: Vec<T> = totals.iter().map(|total| total.noise(1.0)).collect();
        for ((&variable, &row), weight) in
            sides.variables.iter().zip(&sides.rows).zip(sides.weights)
        {
            let flow = &flows[variable as usize];
            if !flow.is_zero() {
                let term = weight.clone() * flow.clone();
                sizes[row as usize] += term.noise(1.0);
                totals[row as usize] += term;
            }
        }
        sizes
    }

    fn meet_tight_rows(&mut self) {
        self.amounts = vec![T::zero(); self.cycles.len()];
        for (column, &row) in self.tight.iter().enumerate() {
            let row = row as usize;
            let above = matches!(self.rows[row], Row::Tight { above: true, .. });
            let limit = self.limit(row, above).expect("a tight row has a limit");
            let shortfall = limit.clone() - self.row_level(row).clone();
            add_multiple(&mut self.amounts, &shortfall, &self.inverse.columns[column]);
        }
        self.spread();
        self.advance(&T::one());
    }

    /// Clears the noise from the flows that should be zero, unless it is more than noise.
    fn flows_keep_limits(&mut self) -> bool {
        let network = self.network;
        let sizes = self.levels[..network.first_row()].iter();
        let drift = sizes.fold(T::zero(), |most, flow| most.greater(flow.noise(DRIFT)));
        (0..network.commodities).all(|commodity| {
            let allowed = drift.clone() + network.supply_rounding[commodity].clone();
            let tree = self.forest.tree(commodity).iter().map(|branch| branch.link);
            let cycles = self.cycles.iter().filter(|c| c.commodity == commodity);
            tree.chain(cycles.map(|cycle| cycle.closing)).all(|link| {
                let variable = link.variable as usize;
                let flow = &mut self.levels[variable];
                let is_artificial = variable >= network.cost.len();
                let must_clear = *flow < T::zero()
                    || self.roles[variable] == Role::Pinned
                    || (is_artificial && *flow <= drift.noise(FEASIBILITY / DRIFT));
                !must_clear || std::mem::replace(flow, T::zero()).abs() <= allowed
            })
        })
    }

    fn rows_keep_limits(&mut self) -> bool {
        let sizes = self.total_rows();
        let first_row = self.network.first_row();
        for (row, size) in sizes[..self.network.rows()].iter().enumerate() {
            for above in [true, false] {
                let Some(limit) = self.limit(row, above).cloned() else {
                    continue;
                };
                let surplus = signed(net(self.row_level(row).clone(), -limit.clone()), above);
                let surplus = surplus - self.network.row_rounding[row].clone();
                if surplus <= T::zero() {
                    continue;
                }
                let is_charged = self.rows[row] == Row::Violated { above };
                if surplus <= size.noise(if is_charged { FEASIBILITY } else { DRIFT }) {
                    self.levels[first_row + row] = limit;
                } else if !is_charged {
                    return false;
                }
            }
        }
        true
    }
}
