//! How the potentials and prices change as the breached quantity is charged for its excess.

use std::hint::select_unpredictable;

use super::Dual;
use super::leaving::{Breach, Place};
use super::ratio::Choice;
use crate::flow::inverse::{Rates, rate_along};
use crate::flow::network::{Answer, Status};
use crate::flow::rounding::{CANCELLATION, PIVOT};
use crate::flow::support::Role;
use crate::number::Number;

/// A proof of infeasibility needs a margin of this many tolerances.
const MARGIN: f64 = 1e3;

#[derive(Default)]
pub struct PivotRow {
    /// The places in `potentials` and in `prices` whose rates are not zero.
    pub nodes: Vec<u32>,
    pub rows: Vec<u32>,
    pub moves_sides: bool,
    /// The commodities whose potentials, and later whose flows, the pivot may change.
    pub is_moved: Vec<bool>,
    /// The rate of the breach round each cycle that changes it.
    pub crossings: Rates<f64>,
    /// The sum of the rates' squares, and a bound on the rate of any reduced cost.
    pub weight: f64,
    pub reach: f64,
}

impl Dual<'_> {
    pub(super) fn compute_pivot_row(&mut self, breach: &Breach) {
        self.find_crossings(breach.place, breach.sign);
        if !self.pivot_row.crossings.is_empty() {
            for index in 0..self.support.tight.len() {
                let rate = rate_along(
                    &self.pivot_row.crossings,
                    &self.support.inverse.columns[index],
                );
                if rate != 0.0 {
                    self.rate_price(self.support.tight[index] as usize, -rate);
                }
            }
            self.rate_potentials(breach.place, breach.sign);
        }
        let row = &mut self.pivot_row;
        let rates = row
            .rows
            .iter()
            .map(|&row| self.prices[row as usize].rate.abs());
        row.weight += rates.clone().map(|rate| rate * rate).sum::<f64>();
        row.reach = (row.reach + rates.fold(0.0, f64::max)).max(1.0);
    }

    /// Charges one quantity `sign` a unit, with no other prices, and sees which cycles feel it.
    pub(super) fn find_crossings(&mut self, place: Place, sign: f64) {
        let row = &mut self.pivot_row;
        row.rows
            .drain(..)
            .for_each(|row| self.prices[row as usize].rate = 0.0);
        row.is_moved.fill(false);
        row.moves_sides = false;
        row.crossings.clear();
        match place {
            Place::Above { commodity, .. } => row.is_moved[commodity] = true,
            Place::Cyclic(index) => row.crossings.push((index, sign)),
            Place::Row(row) => self.rate_price(row, sign),
        }
        self.rate_potentials(place, sign);
        let network = self.support.network;
        for (index, arc) in self.basis.cyclic.iter().enumerate() {
            if self.pivot_row.is_moved[network.locate(arc.column.variable as usize).0] {
                let rate = self
                    .reduced_cost(&self.record(arc.column.variable as usize))
                    .rate;
                if rate.abs() > CANCELLATION {
                    self.pivot_row.crossings.push((index, rate));
                }
            }
        }
    }

    fn rate_price(&mut self, row: usize, rate: f64) {
        let (support, pivot_row) = (&self.support, &mut self.pivot_row);
        self.prices[row].rate = rate;
        pivot_row.rows.push(row as u32);
        let arcs = support.network.arcs();
        pivot_row.moves_sides |= row >= arcs;
        for (commodity, is_moved) in pivot_row.is_moved.iter_mut().enumerate() {
            *is_moved =
                *is_moved || row >= arcs || support.roles[commodity * arcs + row] == Role::Basic;
        }
    }

    fn rate_potentials(&mut self, place: Place, sign: f64) {
        let (sides, moves_sides) = (&self.support.network.sides, self.pivot_row.moves_sides);
        let PivotRow {
            nodes, is_moved, ..
        } = &mut self.pivot_row;
        let (mut weight, mut reach) = (0.0, 0.0);
        let (potentials, prices, slots) = (
            &mut self.potentials[..],
            &self.prices[..],
            &self.basis.slots[..],
        );
        nodes
            .drain(..)
            .for_each(|node| potentials[node as usize].rate = 0.0);
        let charged = match place {
            Place::Above { node, .. } => node,
            _ => u32::MAX,
        };
        for (order, _) in self
            .basis
            .orders
            .iter()
            .zip(is_moved)
            .filter(|(_, is_moved)| **is_moved)
        {
            for rungs in order.chunks(64) {
                // No store waits for a rate to know its address.
                let mut moved = 0_u64;
                for (bit, rung) in rungs.iter().enumerate() {
                    let mut rise = prices[rung.arc as usize].rate;
                    if rung.node == charged {
                        rise += sign;
                    }
                    if moves_sides {
                        slots[rung.node as usize].arc.column.for_each_side(
                            sides,
                            #[inline(always)]
                            |row, weight| rise += prices[row].rate * weight,
                        );
                    }
                    let sum = potentials[rung.parent as usize].rate + rise * rung.sign;
                    let rate =
                        select_unpredictable(sum.abs() > CANCELLATION * rise.abs(), sum, 0.0);
                    potentials[rung.node as usize].rate = rate;
                    moved |= u64::from(rate != 0.0) << bit;
                    (weight, reach) = (weight + rate * rate, rate.abs().greater(reach));
                }
                while moved != 0 {
                    nodes.push(rungs[moved.trailing_zeros() as usize].node);
                    moved &= moved - 1;
                }
            }
        }
        (self.pivot_row.weight, self.pivot_row.reach) = (weight, reach);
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
        let seats = self.basis.seating.in_order_of_node();
        let potentials: Vec<f64> = seats.map(|seat| self.potentials[seat].rate).collect();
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
        let doubt = MARGIN * (CANCELLATION * size + self.tolerance * self.pivot_row.reach);
        (terms.iter().sum::<f64>() > doubt).then(|| Answer {
            status: Status::Infeasible,
            flow: vec![0.0; self.costs.len()],
            potentials,
            prices,
        })
    }
}
