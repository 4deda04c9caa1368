//! The primal half of a pivot: how the flows and the weights change.

use super::basis::{Basic, Column, Rung, Slot, capacity};
use super::leaving::{Breach, Place, Worst};
use super::ratio::Choice;
use super::{Dual, Moving};
use crate::control::Stop;
use crate::flow::inverse::add_multiple;
use crate::flow::network::Sides;
use crate::flow::support::{Role, Row};
use crate::simd;

/// Keeps rounding from making a weight vanish.
const LEAST_WEIGHT: f64 = 1e-3;

/// Three directions that travel up the trees together, as one vector.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub struct Lanes([f64; 4]);

/// For one unit of the entering quantity.
pub const ENTERING: usize = 0;
/// For all the flips.
const FLIPS: usize = 1;
/// For the pivot row taken as supplies and limits, which is what the weights need.
const ECHO: usize = 2;

impl Lanes {
    #[inline(always)]
    fn only(lane: usize, value: f64) -> Self {
        let mut lanes = Self::default();
        lanes.0[lane] = value;
        lanes
    }

    #[inline(always)]
    fn times(self, factor: f64) -> Self {
        let [a, b, c, d] = self.0;
        Self([a * factor, b * factor, c * factor, d * factor])
    }

    #[inline(always)]
    fn add(&mut self, other: Self) {
        let ([a, b, c, d], [e, f, g, h]) = (self.0, other.0);
        self.0 = [a + e, b + f, c + g, d + h];
    }
}

/// How far the entering quantity moves, and the leaving one's rate, inverted, and weight.
#[derive(Clone, Copy, Default)]
struct Stride {
    length: f64,
    inverse_pivot: f64,
    weight: f64,
}

impl Stride {
    #[inline(always)]
    fn apply(&self, rates: Lanes, level: &mut f64, weight: &mut f64) {
        *level += rates.0[FLIPS] + self.length * rates.0[ENTERING];
        let share = rates.0[ENTERING] * self.inverse_pivot;
        let changed = *weight + share * (share * self.weight - 2.0 * rates.0[ECHO]);
        *weight = if changed > LEAST_WEIGHT {
            changed
        } else {
            LEAST_WEIGHT
        };
    }
}

/// Buffers, of which the first two are all zero between pivots.
#[derive(Default)]
pub struct Direction {
    /// What each node has to send up.
    pub carried: Vec<Lanes>,
    /// For each contested row.
    loads: Vec<Lanes>,
    /// Changes of variables outside the trees.
    pushes: Vec<(Column, Lanes)>,
    /// Each lane's amounts on the cyclic arcs.
    pub amounts: [Vec<f64>; 3],
}

struct Loads<'a> {
    sums: &'a mut [Lanes],
    places: &'a [u32],
    sides: &'a Sides<'a, f64>,
}

impl Loads<'_> {
    #[inline(always)]
    fn add(&mut self, column: &Column, place: u32, lanes: Lanes) {
        self.sums[place as usize].add(lanes);
        column.for_each_side(
            self.sides,
            #[inline(always)]
            |row, weight| self.sums[self.places[row] as usize].add(lanes.times(weight)),
        );
    }
}

/// Each node of one tree, bottom up, sends its parent all that it has been given. `visit` sees each
/// node's arc, and what goes along it.
#[inline(always)]
fn climb(
    order: &[Rung],
    (slots, potentials): (&mut [Slot], &[Moving]),
    carried: &mut [Lanes],
    loads: &mut Loads,
    mut visit: impl FnMut(u32, &mut Basic, Lanes),
) {
    let (carried, potentials) = (&mut carried[..slots.len()], &potentials[..slots.len()]);
    for rung in order.iter().rev() {
        let node = rung.node as usize;
        let mut sent = std::mem::replace(&mut carried[node], Lanes([0.0; 4]));
        sent.add(Lanes::only(ECHO, 1.0).times(potentials[node].rate));
        carried[rung.parent as usize].add(sent);
        let (arc, along) = (&mut slots[node].arc, sent.times(rung.sign));
        loads.add(&arc.column, rung.place, along);
        visit(rung.node, arc, along);
    }
}

impl Dual<'_> {
    /// Empties each of these variables that is full, and fills each that is empty.
    pub(super) fn flip(&mut self, variables: &[u32]) {
        if !variables.is_empty() {
            self.push_flips(variables);
            self.travel(None, Stride::default());
        }
    }

    fn push_flips(&mut self, variables: &[u32]) {
        self.direction.pushes.clear();
        for variable in variables.iter().map(|&variable| variable as usize) {
            let column = self.prepare(variable);
            let (role, target) = match self.support.roles[variable] {
                Role::Idle => (Role::Loose, capacity(&self.support, column.arc)),
                _ => (Role::Idle, 0.0),
            };
            let flips = target - self.support.levels[variable];
            self.direction
                .pushes
                .push((column, Lanes::only(FLIPS, flips)));
            self.support.roles[variable] = role;
        }
    }

    /// Makes room in the basis for a variable that is about to change.
    fn prepare(&mut self, variable: usize) -> Column {
        let (record, commodity) = (
            self.record(variable),
            self.support.network.locate(variable).0,
        );
        self.basis.note_use(&self.support, variable);
        self.basis.list(commodity, record.tail);
        self.basis.list(commodity, record.head);
        record.column
    }

    /// Finds what the cyclic arcs and the trees must do about the pushes, and does it.
    fn travel(&mut self, released: Option<usize>, stride: Stride) {
        for (column, lanes) in &self.direction.pushes {
            self.support.levels[column.variable as usize] += lanes.0[FLIPS];
        }
        self.direction
            .loads
            .resize(self.basis.contested.len(), Lanes::default());
        if !self.support.tight.is_empty() {
            self.send_up(None);
        }
        self.keep_tight_rows(released);
        let Direction {
            pushes,
            amounts: [entering, flips, echo],
            ..
        } = &mut self.direction;
        for (index, arc) in self.basis.cyclic.iter_mut().enumerate() {
            let lanes = Lanes([entering[index], flips[index], echo[index], 0.0]);
            if lanes.0 != [0.0; 4] {
                stride.apply(lanes, &mut arc.flow, &mut arc.weight);
                pushes.push((arc.column, lanes));
            }
        }
        self.send_up(Some(stride));
        for (row, load) in self
            .basis
            .contested
            .iter_mut()
            .zip(&mut self.direction.loads)
        {
            stride.apply(std::mem::take(load), &mut row.level, &mut row.weight);
        }
    }

    /// Balances the pushes along the trees and sums the rows' loads. With a stride, the trees move,
    /// and are searched for their worst breaches on the way.
    fn send_up(&mut self, stride: Option<Stride>) {
        let network = self.support.network;
        let (carried, is_moved) = (
            &mut self.direction.carried[..],
            &mut self.pivot_row.is_moved,
        );
        let mut loads = Loads {
            sums: &mut self.direction.loads,
            places: &self.basis.contested_places,
            sides: &network.sides,
        };
        for (column, lanes) in &self.direction.pushes {
            let (commodity, arc) = network.locate(column.variable as usize);
            let [tail, head] = self.basis.seating.ends(network, commodity, arc);
            carried[tail as usize].add(lanes.times(-1.0));
            carried[head as usize].add(*lanes);
            loads.add(column, loads.places[arc], *lanes);
            is_moved[commodity] = true;
        }
        let (slots, potentials) = (&mut self.basis.slots[..], &self.potentials[..]);
        let (orders, tolerance) = (&self.basis.orders, self.tolerance);
        for commodity in (0..orders.len()).filter(|&commodity| is_moved[commodity]) {
            let (order, mut worst) = (&orders[commodity], Worst::beyond(tolerance));
            simd::dispatch_narrow(
                #[inline(always)]
                || match stride {
                    None => climb(
                        order,
                        (slots, potentials),
                        carried,
                        &mut loads,
                        |_, _, _| {},
                    ),
                    Some(stride) => climb(
                        order,
                        (slots, potentials),
                        carried,
                        &mut loads,
                        #[inline(always)]
                        |node, arc, along| {
                            stride.apply(along, &mut arc.flow, &mut arc.weight);
                            worst.see_variable(Place::Above { commodity, node }, arc);
                        },
                    ),
                },
            );
            self.worst_in_tree[commodity] = stride.map(|_| worst);
        }
    }

    /// Sets the amounts that cancel the loads on tight rows, and raise a `released` one by a unit.
    fn keep_tight_rows(&mut self, released: Option<usize>) {
        let Direction { loads, amounts, .. } = &mut self.direction;
        for lane in amounts.iter_mut() {
            lane.clear();
            lane.resize(self.basis.cyclic.len(), 0.0);
        }
        for (&row, column) in self.support.tight.iter().zip(&self.support.inverse.columns) {
            let (row, load) = (
                row as usize,
                loads[self.basis.contested_places[row as usize] as usize],
            );
            let rise = if released == Some(row) { 1.0 } else { 0.0 };
            let shortfalls = [
                rise - load.0[ENTERING],
                -load.0[FLIPS],
                -self.prices[row].rate - load.0[ECHO],
            ];
            for (lane, shortfall) in amounts.iter_mut().zip(&shortfalls) {
                if *shortfall != 0.0 {
                    add_multiple(lane, shortfall, column);
                }
            }
        }
        if !self.support.tight.is_empty() {
            loads.fill(Lanes::default());
        }
    }

    /// Returns by how much the leaving quantity missed its limit, as a share of its excess.
    pub(super) fn pivot(&mut self, breach: &Breach, choice: &Choice) -> Result<f64, Stop> {
        self.move_prices(choice);
        let released = choice
            .quantity
            .checked_sub(self.support.network.first_row());
        if let Some(row) = released.filter(|&row| self.support.rows[row] == Row::Open) {
            // A held row has lost its price before it could reach its limit.
            self.prices[row].value = 0.0;
            self.basis.contested_mut(row).unhold(&self.support);
            self.flip(&choice.flips);
            return Ok(0.0);
        }
        let stride = Stride {
            length: -choice.excess / choice.rate,
            inverse_pivot: 1.0 / choice.rate,
            weight: self.pivot_row.weight,
        };
        let weight = stride.weight * stride.inverse_pivot.powi(2);
        self.push_flips(&choice.flips);
        let entering = released.is_none().then(|| {
            let column = self.prepare(choice.quantity);
            self.direction
                .pushes
                .push((column, Lanes::only(ENTERING, 1.0)));
            let flow = self.support.levels[choice.quantity] + stride.length;
            Basic {
                column,
                flow,
                upper: capacity(&self.support, column.arc),
                weight,
            }
        });
        self.travel(released, stride);
        self.support.admit(choice.quantity);
        if let Some(row) = released {
            self.prices[row].value = 0.0;
            let contested = self.basis.contested_mut(row);
            (contested.is_tight, contested.weight) = (false, weight);
        }
        let level = self.exchange(breach, entering, choice.rate)?;
        Ok(((level - breach.limit).abs() - self.tolerance) / breach.excess)
    }
}
