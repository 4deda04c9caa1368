//! A flow with its support, and the direction in which a quantity outside it can move.

use std::ops::Range;

use super::cycle::{Cycle, Determinant};
use super::forest::{Forest, Link};
use super::inverse::{Inverse, add_multiple};
use super::network::Network;
use super::rounding::{SparseSums, add_to, signed};
use crate::number::Field;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Outside the support, without flow.
    Idle,
    /// Outside the support, with flow left from the start.
    Loose,
    /// Outside the support, and filling its arc.
    Owner,
    /// May never carry flow: a forbidden arc, or an artificial one that has left.
    Barred,
    /// A tree arc or a cyclic arc.
    Basic,
    /// An artificial tree arc that must stay empty.
    Pinned,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Row {
    /// Within its limits, and no part of D.
    Open,
    /// Beyond a limit, and charged for it until it comes back.
    Violated { above: bool },
    /// Held at a limit as a row of D. An arc's row is then in the paper's U*, and at least two of
    /// the arc's variables are basic.
    Tight { above: bool, column: u32 },
    /// An arc that is full, with no basic variable.
    Saturated { owner: u32 },
}

pub struct Support<'a, T> {
    pub network: &'a Network<'a, T>,
    /// Until it is, the objective is the flow on artificial arcs plus the violation of rows.
    pub is_feasible: bool,
    /// The cost of each pinned artificial arc, which sets the potentials of its part of the tree.
    pub anchors: Vec<T>,
    /// The network's supply, less the rounding that no flow could balance.
    pub supply: Vec<T>,
    /// Of every quantity.
    pub levels: Vec<T>,
    pub roles: Vec<Role>,
    pub rows: Vec<Row>,
    /// Holds every variable whose role is `Loose`, and some that were.
    pub loose: Vec<u32>,
    pub forest: Forest,
    /// As many as `tight`, but for the entering arc's, which comes last during a step.
    pub cycles: Vec<Cycle<T>>,
    pub tight: Vec<u32>,
    pub inverse: Inverse<T>,
    /// The paper's h: the direction's amount on each cycle.
    pub amounts: Vec<T>,
    /// The paper's y: the direction's rate on each quantity.
    pub rates: SparseSums<T>,
    /// Where each variable's side weights begin.
    pub side_starts: Vec<u32>,
    /// Where each row stands among the determinants of the cycle being measured, unless stale.
    pub determinant_places: Vec<u32>,
    /// A cycle kept for its buffers.
    pub spare: Option<Cycle<T>>,
    /// The updates that D⁻¹ has had since it was inverted afresh.
    pub updates: usize,
}

impl<T: Field> Support<'_, T> {
    #[inline(always)]
    pub fn side_entries(&self, variables: Range<usize>) -> Range<usize> {
        if self.side_starts.is_empty() {
            return 0..0;
        }
        self.side_starts[variables.start] as usize..self.side_starts[variables.end] as usize
    }

    /// A variable's cost in the current objective, without the penalties of its rows.
    #[inline(always)]
    pub fn own_cost(&self, variable: usize) -> T {
        match self.network.cost.get(variable) {
            Some(cost) if self.is_feasible => cost.clone(),
            None if self.is_feasible => self.anchors[variable - self.network.cost.len()].clone(),
            None if self.roles[variable] == Role::Basic => T::one(),
            _ => T::zero(),
        }
    }

    /// The role of a variable that has left the support empty.
    #[inline]
    pub fn role_outside(&self, variable: usize) -> Role {
        if variable < self.network.cost.len() {
            Role::Idle
        } else {
            Role::Barred
        }
    }

    #[inline]
    pub fn limit(&self, row: usize, above: bool) -> Option<&T> {
        let (upper, lower) = (&self.network.row_upper, &self.network.row_lower);
        if above { upper } else { lower }.get(row)?.as_ref()
    }

    pub fn row_level(&self, row: usize) -> &T {
        &self.levels[self.network.first_row() + row]
    }

    /// The basic variables of an arc.
    pub fn users(&self, arc: usize) -> impl Iterator<Item = usize> {
        (arc..self.network.cost.len())
            .step_by(self.network.arcs())
            .filter(|&variable| self.roles[variable] == Role::Basic)
    }

    /// The only basic variable of a row, if the row is an arc's and has just one.
    pub fn sole_user(&self, row: usize) -> Option<usize> {
        let mut users = (row < self.network.arcs()).then(|| self.users(row))?;
        users.next().filter(|_| users.next().is_none())
    }

    /// Finds the cycle's links, determinants and cost from its closing arc.
    pub fn measure(&mut self, cycle: &mut Cycle<T>) {
        let ends = self.network.ends(cycle.closing.row as usize);
        self.forest
            .trace(cycle.commodity, ends, cycle.closing, &mut cycle.links);
        cycle.determinants.clear();
        let sides = &self.network.sides;
        for link in &cycle.links {
            let variable = link.variable as usize;
            for entry in self.side_entries(variable..variable + 1) {
                let (row, term) = (sides.rows[entry], &sides.weights[entry]);
                let (value, size) = (signed(term.clone(), link.forward), term.noise(1.0));
                let place = &mut self.determinant_places[row as usize - self.network.arcs()];
                match cycle.determinants.get_mut(*place as usize) {
                    Some(determinant) if determinant.row == row => {
                        add_to(&mut determinant.value, value);
                        determinant.size += size;
                    }
                    _ => {
                        *place = cycle.determinants.len() as u32;
                        cycle.determinants.push(Determinant { row, value, size });
                    }
                }
            }
        }
        (cycle.cost, cycle.cost_size) = self.cost_of(cycle);
    }

    fn cost_of(&self, cycle: &Cycle<T>) -> (T, T) {
        let (mut cost, mut size) = (T::zero(), T::zero());
        let mut charge = |term: T| {
            size += term.noise(1.0);
            cost += term;
        };
        for link in &cycle.links {
            charge(signed(self.own_cost(link.variable as usize), link.forward));
        }
        if !self.is_feasible {
            cycle.row_rates().for_each(|(row, rate)| {
                if let Row::Violated { above } = self.rows[row] {
                    charge(signed(rate, above));
                }
            });
        }
        (cost, size)
    }

    /// To be called once the objective has changed.
    pub fn recost(&mut self, cycles: impl Iterator<Item = usize>) {
        for index in cycles {
            (self.cycles[index].cost, self.cycles[index].cost_size) =
                self.cost_of(&self.cycles[index]);
        }
    }

    /// Sets `amounts` to the circulation that raises a quantity outside the support by one, and
    /// keeps the tight rows. An arc's cycle joins `cycles` until `withdraw` or `exchange`.
    pub fn aim(&mut self, entering: usize) {
        self.amounts.clear();
        if let Some(column) = self.column_of(entering) {
            return self
                .amounts
                .extend_from_slice(&self.inverse.columns[column]);
        }
        self.amounts.resize(self.cycles.len(), T::zero());
        self.add_cycle(entering);
        self.cycles[self.amounts.len()]
            .row_rates()
            .for_each(|(row, rate)| {
                if let Row::Tight { column, .. } = self.rows[row] {
                    let column = &self.inverse.columns[column as usize];
                    add_multiple(&mut self.amounts, &-rate, column);
                }
            });
        self.amounts.push(T::one());
    }

    pub fn add_cycle(&mut self, variable: usize) {
        let (commodity, arc) = self.network.locate(variable);
        let mut cycle = self.spare.take().unwrap_or_else(Cycle::empty);
        cycle.commodity = commodity;
        cycle.closing = Link {
            variable: variable as u32,
            row: arc as u32,
            forward: true,
        };
        self.measure(&mut cycle);
        self.cycles.push(cycle);
    }

    pub fn column_of(&self, quantity: usize) -> Option<usize> {
        match self.rows[quantity.checked_sub(self.network.first_row())?] {
            Row::Tight { column, .. } => Some(column as usize),
            _ => None,
        }
    }

    /// Gives up the direction aimed at.
    pub fn withdraw(&mut self) {
        if self.cycles.len() > self.tight.len() {
            self.spare = self.cycles.pop();
        }
    }
}
