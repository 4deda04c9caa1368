//! The arithmetic of Step A: masses, which are only ever multiplied and divided by counts.

use std::cmp::Ordering;

use crate::number::{BigInt, Number, Rational};

pub trait Mass: Number + Ord {
    /// The work of trying one row, for `Control::tick`.
    const WORK: usize;

    fn times(&self, count: u64) -> Self;

    /// Integers round towards zero.
    fn over(&self, count: u64) -> Self;

    /// Compares `self · count` with `other · other_count`, without overflow.
    fn cross(&self, count: u64, other: &Self, other_count: u64) -> Ordering {
        self.times(count).cmp(&other.times(other_count))
    }
}

impl Mass for i128 {
    const WORK: usize = 4;

    #[inline(always)]
    fn times(&self, count: u64) -> Self {
        self * i128::from(count)
    }

    #[inline(always)]
    fn over(&self, count: u64) -> Self {
        match count {
            1 => *self,
            _ => self / i128::from(count),
        }
    }

    #[inline(always)]
    fn cross(&self, count: u64, other: &Self, other_count: u64) -> Ordering {
        let product_in_192_bits = |mass: i128, count: u64| {
            let low = u128::from(mass as u64) * u128::from(count);
            let high = (mass >> 64) * i128::from(count) + (low >> 64) as i128;
            (high, low as u64)
        };
        product_in_192_bits(*self, count).cmp(&product_in_192_bits(*other, other_count))
    }
}

macro_rules! unbounded_mass {
    ($type:ty, $work:expr) => {
        impl Mass for $type {
            const WORK: usize = $work;

            fn times(&self, count: u64) -> Self {
                self * BigInt::from(count)
            }

            fn over(&self, count: u64) -> Self {
                self / BigInt::from(count)
            }
        }
    };
}

unbounded_mass!(BigInt, 1 << 8);
// Denominators can reach thousands of digits, so the clock is read every few rows.
unbounded_mass!(Rational, 1 << 15);

/// A mass spread evenly over some cells. Levels are compared exactly, without dividing.
#[derive(Clone, Debug)]
pub struct Ratio<T> {
    pub mass: T,
    pub cells: u64,
}

impl<T: Mass> Ratio<T> {
    pub fn whole(mass: T) -> Self {
        Self { mass, cells: 1 }
    }

    pub fn quotient(&self) -> T {
        self.mass.over(self.cells)
    }

    #[inline(always)]
    pub fn compare(&self, other: &Self) -> Ordering {
        self.mass.cross(other.cells, &other.mass, self.cells)
    }

    #[inline(always)]
    pub fn exceeds(&self, other: &Self) -> bool {
        self.compare(other).is_gt()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #[test]
        fn wide_comparison_agrees_with_big_integers(a: i128, b: i128, p: u64, q: u64, near: bool) {
            let (b, q) = if near { (a ^ (b & 1), p ^ (q & 1)) } else { (b, q) };
            let (p, q) = (p >> 1, q >> 1);
            let exactly = BigInt::from(a).cross(p, &BigInt::from(b), q);
            prop_assert_eq!(a.cross(p, &b, q), exactly);
        }
    }
}
