//! Telling numbers from rounding noise. Every tolerance is relative, and zero in exact arithmetic.

use std::hint::select_unpredictable;

use crate::control::Stop;
use crate::memory;
use crate::number::Number;

/// A sum this much smaller than its terms is zero.
pub const CANCELLATION: f64 = 1e-12;
/// A rate this much smaller than the largest of its direction is too doubtful to pivot on.
pub const PIVOT: f64 = 1e-9;
/// A row this near to its limit, relative to its terms, is at the limit.
pub const FEASIBILITY: f64 = 1e-11;
/// A limit overstepped by this much means that floats have failed.
pub const DRIFT: f64 = 1e-10;

/// `left + right`, but exactly zero where they cancel. This keeps directions and D⁻¹ sparse.
#[inline(always)]
pub fn net<T: Number>(left: T, right: T) -> T {
    let noise = left.noise(CANCELLATION);
    let sum = left + right;
    select_unpredictable(!T::EXACT && sum.abs() <= noise, T::zero(), sum)
}

#[inline(always)]
pub fn add_to<T: Number>(total: &mut T, term: T) {
    *total = net(total.clone(), term);
}

#[inline(always)]
pub fn signed<T: Number>(value: T, positive: bool) -> T {
    if positive { value } else { -value }
}

/// A long vector of sums, of which few are used between two clearings.
pub struct SparseSums<T> {
    /// Where each index stands in `entries`, which is stale unless that entry names it.
    places: Vec<u32>,
    /// In order of first use.
    pub entries: Vec<(u32, T)>,
}

impl<T: Number> SparseSums<T> {
    pub fn new(len: usize) -> Result<Self, Stop> {
        Ok(Self {
            places: memory::filled(0, len)?,
            entries: Vec::new(),
        })
    }

    #[inline(always)]
    pub fn add(&mut self, index: u32, term: T) {
        let place = &mut self.places[index as usize];
        match self.entries.get_mut(*place as usize) {
            Some((owner, sum)) if *owner == index => add_to(sum, term),
            _ => {
                *place = self.entries.len() as u32;
                self.entries.push((index, term));
            }
        }
    }
}
