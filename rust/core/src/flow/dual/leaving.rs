//! Which violated limit to mend next: the largest against the length of its pivot row.
//!
//! The squared lengths are estimated as in Harris' Devex rule, and made exact for each row computed.

use super::super::network::Network;
use super::Dual;
use crate::control::{Control, Stop};
use crate::memory;

/// A level beyond its limit by less than this share of the largest supply is within it.
const TOLERANCE: f64 = 1e-12;
/// A row this much longer than its estimate gives way to the next best.
const SURPRISE: f64 = 4.0;

/// A quantity beyond its `limit`, and the squared length of its pivot row.
pub struct Breach {
    pub quantity: usize,
    pub limit: f64,
    pub is_above: bool,
    pub excess: f64,
    pub weight: f64,
}

impl Breach {
    pub fn sign(&self) -> f64 {
        if self.is_above { 1.0 } else { -1.0 }
    }
}

#[derive(Clone, Copy)]
struct Limits {
    lower: f64,
    upper: f64,
    weight: f32,
    is_listed: bool,
}

pub struct Breaches {
    /// Of every quantity.
    limits: Vec<Limits>,
    /// Holds every quantity that is beyond a limit, and some that were.
    listed: Vec<u32>,
    pub tolerance: f64,
}

impl Breaches {
    pub fn new(network: &Network<f64>) -> Result<Self, Stop> {
        let between = |lower: Option<f64>, upper: Option<f64>| Limits {
            lower: lower.unwrap_or(f64::NEG_INFINITY),
            upper: upper.unwrap_or(f64::INFINITY),
            weight: 1.0,
            is_listed: false,
        };
        let mut limits = memory::with_capacity(network.first_row() + network.rows() + 1)?;
        for _ in 0..network.commodities {
            let capacities = network.row_upper[..network.arcs()].iter();
            limits.extend(capacities.map(|&capacity| between(Some(0.0), capacity)));
        }
        limits.resize(network.first_row(), between(Some(0.0), Some(0.0)));
        let rows = network.row_lower.iter().zip(&network.row_upper);
        limits.extend(rows.map(|(&lower, &upper)| between(lower, upper)));
        limits.push(between(None, None));
        let largest = |values: &[f64]| values.iter().fold(0.0, |most, x| x.abs().max(most));
        let rounding = largest(network.supply_rounding).max(largest(network.row_rounding));
        Ok(Self {
            limits,
            listed: Vec::new(),
            tolerance: rounding + TOLERANCE * largest(network.supply),
        })
    }

    #[inline]
    pub fn upper(&self, quantity: usize) -> f64 {
        self.limits[quantity].upper
    }

    #[inline]
    pub fn note(&mut self, quantity: usize, levels: &[f64]) {
        let (limits, level) = (&mut self.limits[quantity], levels[quantity]);
        if !limits.is_listed & (limits.excess(level) > self.tolerance) {
            limits.is_listed = true;
            self.listed.push(quantity as u32);
        }
    }

    pub fn note_all(&mut self, levels: &[f64]) {
        (0..levels.len()).for_each(|quantity| self.note(quantity, levels));
    }

    /// Each quantity that moves gets a multiple of the pivot row added to its own.
    pub fn reweigh(&mut self, rates: &[(u32, f64)], unit: f64) {
        for &(quantity, rate) in rates {
            let weight = &mut self.limits[quantity as usize].weight;
            *weight = weight.max((rate * rate * unit) as f32);
        }
    }

    fn worst(&mut self, levels: &[f64]) -> Option<usize> {
        let (mut worst, mut highest) = (None, -1.0);
        self.listed.retain(|&quantity| {
            let limits = &mut self.limits[quantity as usize];
            let excess = limits.excess(levels[quantity as usize]);
            limits.is_listed = excess > self.tolerance;
            let score = excess * excess / f64::from(limits.weight);
            if limits.is_listed && score > highest {
                (worst, highest) = (Some(quantity as usize), score);
            }
            limits.is_listed
        });
        worst
    }

    fn breach(&self, quantity: usize, level: f64) -> Breach {
        let limits = self.limits[quantity];
        let is_above = level > limits.upper;
        Breach {
            quantity,
            limit: if is_above { limits.upper } else { limits.lower },
            is_above,
            excess: limits.excess(level),
            weight: limits.weight.into(),
        }
    }
}

impl Limits {
    #[inline]
    fn excess(&self, level: f64) -> f64 {
        let (above, below) = (level - self.upper, self.lower - level);
        if above > below { above } else { below }
    }
}

impl Dual<'_> {
    /// The breach to mend, with its pivot row computed.
    pub(super) fn choose_breach(&mut self, control: &Control) -> Result<Option<Breach>, Stop> {
        while let Some(worst) = self.breaches.worst(&self.support.levels) {
            let quantity = self.overfull_variable(worst).unwrap_or(worst);
            let mut breach = self
                .breaches
                .breach(quantity, self.support.levels[quantity]);
            let estimate = f64::from(self.breaches.limits[worst].weight);
            breach.weight = self
                .compute_pivot_row(&breach, control)?
                .min(f32::MAX.into());
            for measured in [worst, quantity] {
                self.breaches.limits[measured].weight = breach.weight as f32;
            }
            if breach.weight <= SURPRISE * estimate {
                return Ok(Some(breach));
            }
        }
        Ok(None)
    }

    /// An arc that one commodity overloads by itself needs no row in D.
    fn overfull_variable(&self, quantity: usize) -> Option<usize> {
        let row = quantity.checked_sub(self.support.network.first_row())?;
        let user = self.support.sole_user(row)?;
        let excess = self.support.levels[user] - self.breaches.upper(user);
        (excess > self.breaches.tolerance).then_some(user)
    }
}
