//! Float margins, solved in fixed point.
//!
//! Step A subtracts nearly equal sums, up to n + m times in a row, and floats would lose the light
//! lines to that. On a fine grid of integers sums and comparisons are exact, and only each level is
//! rounded, by less than one unit.

use dashu_base::BitTest;

use super::margin::Margin;
use super::mass::Mass;
use super::search::highest_level;
use super::step_a::{Blocks, Recipe, Search};
use crate::control::{Control, Stop};
use crate::memory;
use crate::number::{BigInt, Number};

const MANTISSA_BITS: i32 = f64::MANTISSA_DIGITS as i32;
/// A total, or the heaviest mass times any count of lines, stays below two to this power in `i128`.
const MACHINE_BITS: i32 = 124;
/// Up to this many lines, a range of masses too wide for `i128` gets big integers. Beyond it they
/// would be slow, and a margin is good to n·m units, which is far below the heaviest's rounding.
const MOST_LINES_IN_BIG_INTEGERS: usize = 20_000;
/// What is left of a line below this share of it is the rounding of the input: 0.1 + 0.2 − 0.3.
const RESOLUTION: u64 = 1 << 48;

/// An integer that stands for a multiple of `2^-scale`.
trait Fixed: Mass {
    /// `mantissa · 2^shift`, rounded down.
    fn shifted(mantissa: u64, shift: i32) -> Self;

    /// A float and a power of two whose product is the nearest such to `self`.
    fn parts(&self) -> (f64, i32);

    #[inline(always)]
    fn from_float(value: f64, scale: i32) -> Self {
        let (mantissa, exponent) = decompose(value);
        let magnitude = Self::shifted(mantissa, exponent + scale);
        if value < 0.0 { -magnitude } else { magnitude }
    }

    #[inline(always)]
    fn to_float(&self, scale: i32) -> f64 {
        let (value, exponent) = self.parts();
        // Two factors reach the subnormal numbers, and the greatest.
        let (exponent, power) = (exponent - scale, |e: i32| {
            f64::from_bits(((e + 1023) as u64) << 52)
        });
        let half = (exponent / 2).clamp(-1022, 1023);
        value * power(half) * power((exponent - half).clamp(-1022, 1023))
    }
}

impl Fixed for i128 {
    #[inline(always)]
    fn shifted(mantissa: u64, shift: i32) -> Self {
        match shift {
            0.. => i128::from(mantissa) << shift.min(127),
            _ => i128::from(mantissa >> (-shift).min(63)),
        }
    }

    #[inline(always)]
    fn parts(&self) -> (f64, i32) {
        (*self as f64, 0)
    }
}

impl Fixed for BigInt {
    fn shifted(mantissa: u64, shift: i32) -> Self {
        (BigInt::from(mantissa) << shift.max(0) as usize) >> (-shift).max(0) as usize
    }

    fn parts(&self) -> (f64, i32) {
        let excess = self.bit_len().saturating_sub(MACHINE_BITS as usize);
        (Number::to_f64(&(self >> excess)), excess as i32)
    }
}

/// The magnitude of `value` as `mantissa · 2^exponent`.
#[inline(always)]
fn decompose(value: f64) -> (u64, i32) {
    let (fraction, field) = (
        value.to_bits() & ((1 << 52) - 1),
        value.to_bits() >> 52 & 0x7ff,
    );
    match field {
        0 => (fraction, -1074),
        _ => (fraction | 1 << 52, field as i32 - 1075),
    }
}

/// The least `e` with `value < 2^e`.
fn magnitude(value: f64) -> i32 {
    let (mantissa, exponent) = decompose(value);
    exponent + (u64::BITS - mantissa.leading_zeros()) as i32
}

/// Descending margins, and the scale of their grid.
struct Grid<'a> {
    supply: &'a [f64],
    demand: &'a [f64],
    scale: i32,
    fits_machine: bool,
}

impl<'a> Grid<'a> {
    fn new(supply: &'a [f64], demand: &'a [f64]) -> Self {
        let positive = [supply, demand].map(|side| &side[..side.partition_point(|&x| x > 0.0)]);
        let heaviest = positive.iter().filter_map(|side| side.first());
        let lightest = positive.iter().filter_map(|side| side.last());
        let [n, m] = [supply, demand].map(|side| magnitude(side.len() as f64).max(0));
        let finest = MACHINE_BITS - n.max(m) - magnitude(heaviest.fold(0.0, |a, &b| b.max(a)));
        // The n·m roundings together must be lost in the last place of the lightest line.
        let lightest = magnitude(lightest.fold(f64::MAX, |a, &b| b.min(a)));
        let needed = MANTISSA_BITS + 4 + n + m - lightest;
        let fits_machine =
            needed <= finest || supply.len() + demand.len() > MOST_LINES_IN_BIG_INTEGERS;
        Self {
            supply,
            demand,
            scale: if fits_machine { finest } else { needed },
            fits_machine,
        }
    }

    /// Totals may differ by rounding. Each demand takes its share of the difference.
    fn balanced<T: Fixed>(&self, control: &Control) -> Result<[Margin<T>; 2], Stop> {
        let fixed = |mass: &f64| T::from_float(*mass, self.scale);
        let mut supply = Margin::new(self.supply, fixed, control)?;
        let wanted = self.demand.iter().map(fixed).fold(T::zero(), T::add);
        let surplus = (supply.total() - wanted.clone()).to_float(self.scale);
        let growth = surplus / wanted.to_float(self.scale).max(f64::MIN_POSITIVE);
        let grown = |mass: &f64| fixed(mass) + fixed(&(mass * growth));
        let mut demand = Margin::new(self.demand, grown, control)?;
        match supply.total() - demand.total() {
            rest if rest > T::zero() => demand.top_up(&rest),
            rest => supply.top_up(&-rest),
        }
        Ok([supply, demand])
    }

    fn largest_cell<T: Fixed>(&self, control: &Control) -> Result<f64, Stop> {
        let [supply, demand] = self.balanced::<T>(control)?;
        let level = highest_level(&supply, &demand, control)?;
        Ok(level.quotient().to_float(self.scale))
    }

    fn blocks<T: Fixed>(&self, search: Search, control: &Control) -> Result<Blocks<f64>, Stop> {
        let [supply, demand] = self.balanced::<T>(control)?;
        let recipe = Recipe {
            search,
            resolution: Some(RESOLUTION),
            amount: &|level: &T| level.to_float(self.scale),
        };
        recipe.build(&supply, &demand, control)
    }

    fn delta<T: Fixed>(&self, bound: f64, control: &Control) -> Result<Vec<f64>, Stop> {
        let fixed = |mass: &f64| T::from_float(*mass, self.scale);
        let supply = memory::collect(self.supply.iter().map(fixed))?;
        let demand = memory::collect(self.demand.iter().map(fixed))?;
        let deltas = super::delta(&supply, &demand, &fixed(&bound), control)?;
        memory::collect(deltas.iter().map(|delta| delta.to_float(self.scale)))
    }
}

macro_rules! on_grid {
    ($supply:expr, $demand:expr, $kernel:ident($($argument:expr),*)) => {
        match Grid::new($supply, $demand) {
            grid if grid.fits_machine => grid.$kernel::<i128>($($argument),*),
            grid => grid.$kernel::<BigInt>($($argument),*),
        }
    };
}

/// [`super::largest_cell`] for floats, whose totals may differ by rounding.
pub fn float_largest_cell(supply: &[f64], demand: &[f64], control: &Control) -> Result<f64, Stop> {
    on_grid!(supply, demand, largest_cell(control))
}

/// [`super::blocks`] for floats, whose totals may differ by rounding.
pub fn float_blocks(
    supply: &[f64],
    demand: &[f64],
    search: Search,
    control: &Control,
) -> Result<Blocks<f64>, Stop> {
    on_grid!(supply, demand, blocks(search, control))
}

/// [`super::delta`] for floats. `bound` is at most the greatest demand.
pub fn float_delta(
    supply: &[f64],
    demand: &[f64],
    bound: f64,
    control: &Control,
) -> Result<Vec<f64>, Stop> {
    on_grid!(supply, demand, delta(bound, control))
}
