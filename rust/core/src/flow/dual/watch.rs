//! Which variables a ratio test looks at.
//!
//! A pivot row that moves few nodes may take a long step, and is tested on all their arcs. One that
//! moves many takes a short step, and is tested only on the watched variables: those whose reduced
//! costs were near zero. The watch is renewed once the prices have drifted, and a variable that
//! crossed zero unseen is flipped then.

use super::basis::{Column, capacity};
use super::{Dual, Moving};
use crate::control::{Control, Stop};
use crate::flow::groups::Groups;
use crate::flow::network::Network;
use crate::flow::support::Role;
use crate::memory;

/// Reduced costs sampled to set the horizon.
const SAMPLE: usize = 256;
/// The share of the variables that is watched.
const WATCHED: f64 = 0.05;
/// The bound on the drift is so loose that it may reach this many horizons.
const DRIFT: f64 = 4.0;
/// An arc found from its node costs about three watched ones.
const NEAR: f64 = 0.3;

/// All that a variable's reduced cost depends on, in one place.
#[derive(Clone, Copy)]
pub struct Record {
    pub column: Column,
    /// Seats.
    pub tail: u32,
    pub head: u32,
    cost: f64,
}

/// The arcs at each node: first those that leave it, then those that enter.
pub fn incidence(network: &Network<f64>) -> Result<Groups<u32>, Stop> {
    let ends = network.tails.iter().chain(&network.heads);
    let arcs = (0..network.arcs() as u32).cycle();
    Groups::new(network.nodes, ends.map(|&node| node as usize).zip(arcs))
}

pub struct Watch {
    incidence: Groups<u32>,
    pub records: Vec<Record>,
    /// Where each variable stands in `records`, which is stale unless that record names it.
    places: Vec<u32>,
    /// Every reduced cost nearer to zero than this was watched at the last renewal.
    pub horizon: f64,
    /// A bound on how far any unwatched reduced cost has moved since.
    pub drift: f64,
    /// A reduced cost that is wrong by less than this is shifted, and its arc is not flipped.
    pub leeway: f64,
}

impl Watch {
    pub fn new(network: &Network<f64>, incidence: Groups<u32>, leeway: f64) -> Result<Self, Stop> {
        Ok(Self {
            incidence,
            records: Vec::new(),
            places: memory::filled(0, network.cost.len())?,
            horizon: 0.0,
            drift: f64::INFINITY,
            leeway,
        })
    }

    pub fn is_stale(&self) -> bool {
        self.drift >= DRIFT * self.horizon
    }

    pub fn is_renewed(&self) -> bool {
        self.drift == 0.0
    }

    #[inline]
    fn find(&mut self, variable: u32) -> Option<&mut Record> {
        let record = self
            .records
            .get_mut(self.places[variable as usize] as usize)?;
        (record.column.variable == variable).then_some(record)
    }

    #[inline]
    fn push(&mut self, record: Record) {
        self.places[record.column.variable as usize] = self.records.len() as u32;
        self.records.push(record);
    }
}

impl Dual<'_> {
    #[inline(always)]
    fn record_at(&self, commodity: usize, arc: usize) -> Record {
        let network = self.support.network;
        let variable = commodity * network.arcs() + arc;
        let [tail, head] = self.basis.seating.ends(network, commodity, arc);
        Record {
            column: Column::new(&self.support, variable, arc as u32),
            tail,
            head,
            cost: self.costs[variable],
        }
    }

    #[inline(always)]
    pub(super) fn record(&self, variable: usize) -> Record {
        let (commodity, arc) = self.support.network.locate(variable);
        self.record_at(commodity, arc)
    }

    pub(super) fn all_records(&self) -> impl Iterator<Item = Record> {
        let network = self.support.network;
        (0..network.commodities)
            .flat_map(move |k| (0..network.arcs()).map(move |arc| self.record_at(k, arc)))
    }

    #[inline(always)]
    pub(super) fn reduced_cost(&self, record: &Record) -> Moving {
        let (tail, head) = (
            self.potentials[record.tail as usize],
            self.potentials[record.head as usize],
        );
        let toll = self.prices[record.column.arc as usize];
        let mut value = record.cost + toll.value + (head.value - tail.value);
        let mut rate = toll.rate + (head.rate - tail.rate);
        record.column.for_each_side(
            &self.support.network.sides,
            #[inline(always)]
            |row, weight| {
                value += self.prices[row].value * weight;
                rate += self.prices[row].rate * weight;
            },
        );
        Moving { value, rate }
    }

    pub(super) fn shift_cost(&mut self, variable: usize, shift: f64) {
        self.costs[variable] += shift;
        if let Some(record) = self.watch.find(variable as u32) {
            record.cost = self.costs[variable];
        }
    }

    pub(super) fn keep_watch_on(&mut self, variable: usize) {
        if self.watch.find(variable as u32).is_none() {
            self.watch.push(self.record(variable));
        }
    }

    /// Every variable whose reduced cost the pivot row changes, once, if they are few.
    pub(super) fn records_near_pivot_row(&self) -> Option<Vec<Record>> {
        let (network, row) = (self.support.network, &self.pivot_row);
        let degree = 2 * network.arcs() / network.nodes;
        let count = row.nodes.len() * degree + row.rows.len() * network.commodities;
        if row.moves_sides || count as f64 > NEAR * self.watch.records.len() as f64 {
            return None;
        }
        let is_still = |node: u32| self.potentials[node as usize].rate == 0.0;
        let mut records = Vec::with_capacity(count);
        for &node in &row.nodes {
            let (commodity, own) = self.basis.seating.occupant(node);
            let arcs = self.watch.incidence.of(own).iter();
            let around = arcs.map(|&arc| self.record_at(commodity, arc as usize));
            let is_first = |record: &Record| {
                record.tail != record.head && (record.tail == node || is_still(record.tail))
            };
            records.extend(around.filter(is_first));
        }
        for &arc in &row.rows {
            let along = (0..network.commodities).map(|k| self.record_at(k, arc as usize));
            records.extend(
                along.filter(|r| r.tail == r.head || (is_still(r.tail) && is_still(r.head))),
            );
        }
        Some(records)
    }

    /// Watches those of these variables that a step of `length` brings within the horizon.
    pub(super) fn watch_after(&mut self, records: Vec<Record>, length: f64) {
        for record in records {
            let reduced = self.reduced_cost(&record);
            let is_near = (reduced.value + length * reduced.rate).abs() < self.watch.horizon;
            if is_near && reduced.rate != 0.0 && self.watch.find(record.column.variable).is_none() {
                self.watch.push(record);
            }
        }
    }

    pub(super) fn renew_watch(&mut self, control: &Control) -> Result<(), Stop> {
        let network = self.support.network;
        self.watch.horizon = self.choose_horizon();
        self.watch.drift = 0.0;
        self.watch.records.clear();
        let mut flips = Vec::new();
        for commodity in 0..network.commodities {
            self.watch.records.try_reserve(network.arcs())?;
            for arc in 0..network.arcs() {
                let mut record = self.record_at(commodity, arc);
                let (variable, value) = (
                    record.column.variable as usize,
                    self.reduced_cost(&record).value,
                );
                let slack = match self.support.roles[variable] {
                    Role::Idle => value,
                    Role::Loose => -value,
                    _ => continue,
                };
                if slack >= self.watch.horizon {
                    continue;
                }
                if slack < -self.watch.leeway && self.is_flippable(variable) {
                    flips.push(record.column.variable);
                } else if slack < 0.0 {
                    record.cost -= value;
                    self.costs[variable] = record.cost;
                }
                self.watch.push(record);
            }
            control.tick(network.arcs())?;
        }
        self.flip(&flips);
        Ok(())
    }

    /// Filling a vast capacity would drown the other flows in rounding.
    fn is_flippable(&self, variable: usize) -> bool {
        self.support.roles[variable] == Role::Loose
            || 1e-14
                * capacity(
                    &self.support,
                    self.support.network.locate(variable).1 as u32,
                )
                <= self.tolerance
    }

    fn choose_horizon(&self) -> f64 {
        let variables = (0..self.costs.len()).step_by((self.costs.len() / SAMPLE) | 1);
        let idle = variables.filter(|&variable| self.support.roles[variable] == Role::Idle);
        let mut sample: Vec<f64> = idle
            .map(|v| self.reduced_cost(&self.record(v)).value)
            .collect();
        sample.retain(|&value| value > 1e3 * self.watch.leeway);
        sample.sort_unstable_by(f64::total_cmp);
        let place = (WATCHED * sample.len() as f64) as usize;
        sample
            .get(place)
            .copied()
            .filter(|_| self.costs.len() > 4 * SAMPLE)
            .unwrap_or(f64::INFINITY)
    }
}
