//! The ratio test: how far the prices can move, which arcs flip on the way, and what enters.

use std::borrow::Borrow;

use super::Dual;
use super::basis::capacity;
use super::leaving::Breach;
use super::watch::Record;
use crate::control::{Control, Stop};
use crate::flow::rounding::PIVOT;
use crate::flow::support::{Role, Row};

/// Of breakpoints that nearly tie, one with a rate below this share of another's is passed over.
const WEAK_PIVOT: f64 = 0.1;

/// After a step of `length`, the reduced cost of `quantity`, which changes at `rate`, is zero.
#[derive(Clone, Copy)]
pub struct Breakpoint {
    quantity: u32,
    rate: f64,
    length: f64,
}

pub struct Choice {
    pub quantity: usize,
    pub rate: f64,
    pub length: f64,
    pub flips: Vec<u32>,
    /// What the flips leave of the breach.
    pub excess: f64,
}

impl Dual<'_> {
    /// `None` if no step mends the breach.
    pub(super) fn choose_entering(
        &mut self,
        breach: &Breach,
        control: &Control,
    ) -> Result<Option<Choice>, Stop> {
        if let Some(near) = self.records_near_pivot_row() {
            control.tick(near.len())?;
            let choice = self.longest_step(breach, near.iter(), f64::INFINITY);
            self.watch_after(near, choice.as_ref().map_or(0.0, |choice| choice.length));
            return Ok(choice);
        }
        control.tick(self.watch.records.len())?;
        let horizon = self.watch.horizon / self.pivot_row.reach;
        let mut choice = self.longest_step(breach, self.watch.records.iter(), horizon);
        if choice.is_none() {
            control.tick(self.costs.len())?;
            choice = self.longest_step(breach, self.all_records(), f64::INFINITY);
        }
        let length = choice.as_ref().map_or(0.0, |choice| choice.length);
        self.watch.drift += length * self.pivot_row.reach;
        Ok(choice)
    }

    /// Passes each breakpoint whose flip leaves some of the breach, up to a step of `horizon`.
    fn longest_step(
        &self,
        breach: &Breach,
        records: impl Iterator<Item = impl Borrow<Record>>,
        horizon: f64,
    ) -> Option<Choice> {
        let mut breakpoints = self.row_breakpoints(horizon);
        self.add_arc_breakpoints(records, (horizon, breach.excess), &mut breakpoints);
        let (mut excess, mut flips) = (breach.excess, Vec::new());
        let mut sorted = 0;
        loop {
            if flips.len() == sorted {
                sorted = sort_further(&mut breakpoints, sorted);
            }
            let next = breakpoints.get(flips.len())?;
            let network = self.support.network;
            if next.quantity as usize >= self.costs.len() {
                break;
            }
            let arc = network.locate(next.quantity as usize).1 as u32;
            let left = excess - next.rate.abs() * capacity(&self.support, arc);
            if left <= self.tolerance {
                break;
            }
            excess = left;
            flips.push(next.quantity);
        }
        let chosen = self.sturdiest(&breakpoints[flips.len()..]);
        Some(Choice {
            quantity: chosen.quantity as usize,
            rate: chosen.rate,
            length: chosen.length,
            flips,
            excess,
        })
    }

    /// Harris' rule: the first breakpoint gives way to a far steeper one that it nearly ties with.
    fn sturdiest(&self, breakpoints: &[Breakpoint]) -> Breakpoint {
        let first = breakpoints[0];
        if first.rate.abs() >= WEAK_PIVOT * WEAK_PIVOT * self.pivot_row.reach {
            return first;
        }
        let overshoots = breakpoints
            .iter()
            .map(|point| point.length + self.watch.leeway / point.rate.abs());
        let longest = overshoots.fold(f64::INFINITY, f64::min);
        let near = breakpoints.iter().filter(|point| point.length <= longest);
        near.fold(first, |best, &point| {
            match WEAK_PIVOT * point.rate.abs() > best.rate.abs() {
                true => point,
                false => best,
            }
        })
    }

    fn row_breakpoints(&self, horizon: f64) -> Vec<Breakpoint> {
        let (support, noise) = (&self.support, PIVOT * self.pivot_row.reach);
        let breakpoints = self.pivot_row.rows.iter().filter_map(|&row| {
            let price = self.prices[row as usize];
            let above = match support.rows[row as usize] {
                Row::Tight { above, .. } => above,
                _ if price.value == 0.0 => return None,
                _held => price.value > 0.0,
            };
            let side = if above { 1.0 } else { -1.0 };
            let is_equation =
                support.limit(row as usize, true) == support.limit(row as usize, false);
            let length = (price.value / -price.rate).max(0.0);
            (side * price.rate < -noise && !is_equation && length <= horizon).then_some(
                Breakpoint {
                    quantity: support.network.first_row() as u32 + row,
                    rate: -price.rate,
                    length,
                },
            )
        });
        breakpoints.collect()
    }

    fn add_arc_breakpoints(
        &self,
        records: impl Iterator<Item = impl Borrow<Record>>,
        (mut horizon, excess): (f64, f64),
        breakpoints: &mut Vec<Breakpoint>,
    ) {
        let noise = PIVOT * self.pivot_row.reach;
        let slack = self.watch.leeway;
        for record in records {
            let record = record.borrow();
            let reduced = self.reduced_cost(record);
            let (value, rate) = (reduced.value, reduced.rate);
            // One branch that is seldom taken: the reduced cost nears zero, and gets there in time.
            let is_near = (rate.abs() > noise) & (value.abs() <= horizon * rate.abs());
            if is_near & ((value * rate < 0.0) | (value.abs() <= slack)) {
                let is_blocking = match self.support.roles[record.column.variable as usize] {
                    Role::Idle => rate < 0.0,
                    Role::Loose => rate > 0.0,
                    _ => false,
                };
                if is_blocking {
                    // No step passes a breakpoint whose flip would more than mend the breach.
                    if rate.abs() * capacity(&self.support, record.column.arc) >= excess {
                        horizon = horizon.min((value.abs() + slack) / rate.abs());
                    }
                    breakpoints.push(Breakpoint {
                        quantity: record.column.variable,
                        rate,
                        length: (value / -rate).max(0.0),
                    });
                }
            }
        }
    }
}

/// Sorts some more of the nearest breakpoints into place, and returns how many now are.
fn sort_further(breakpoints: &mut [Breakpoint], sorted: usize) -> usize {
    let by_length = |a: &Breakpoint, b: &Breakpoint| a.length.total_cmp(&b.length);
    let rest = &mut breakpoints[sorted..];
    let count = rest.len().min(4 + 2 * sorted);
    if count < rest.len() {
        rest.select_nth_unstable_by(count, by_length);
    }
    rest[..count].sort_unstable_by(by_length);
    sorted + count
}
