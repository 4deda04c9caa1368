//! The arithmetics in which a method can run: floats, machine integers, and exact numbers.

use std::fmt::Debug;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

pub use dashu_int::{IBig as BigInt, UBig as BigUint};
pub use dashu_ratio::RBig as Rational;

/// An ordered ring. Machine integers are used only where the caller has ruled out overflow.
pub trait Number:
    Clone
    + Debug
    + PartialOrd
    + Send
    + Sync
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Neg<Output = Self>
    + AddAssign
    + SubAssign
    + 'static
{
    /// Whether the arithmetic is free of rounding.
    const EXACT: bool;

    fn from_i64(value: i64) -> Self;

    /// The nearest float.
    fn to_f64(&self) -> f64;

    #[inline(always)]
    fn zero() -> Self {
        Self::from_i64(0)
    }

    #[inline(always)]
    fn one() -> Self {
        Self::from_i64(1)
    }

    /// What rounding may have done to a number of this size: `relative` times its magnitude
    /// in floats, and zero in an exact arithmetic.
    #[inline(always)]
    fn noise(&self, _relative: f64) -> Self {
        Self::zero()
    }

    #[inline(always)]
    fn is_zero(&self) -> bool {
        *self == Self::zero()
    }

    #[inline(always)]
    fn abs(&self) -> Self {
        self.clone().greater(-self.clone())
    }

    #[inline(always)]
    fn lesser(self, other: Self) -> Self {
        if other < self { other } else { self }
    }

    #[inline(always)]
    fn greater(self, other: Self) -> Self {
        if other > self { other } else { self }
    }
}

/// A number type whose division is not truncated.
pub trait Field: Number + Div<Output = Self> {}

impl Field for f64 {}
impl Field for Rational {}

impl Number for f64 {
    const EXACT: bool = false;

    #[inline(always)]
    fn from_i64(value: i64) -> Self {
        value as f64
    }

    #[inline(always)]
    fn to_f64(&self) -> f64 {
        *self
    }

    #[inline(always)]
    fn noise(&self, relative: f64) -> Self {
        f64::abs(*self) * relative
    }
}

macro_rules! exact_number {
    ($type:ty, $to_f64:expr) => {
        impl Number for $type {
            const EXACT: bool = true;

            #[inline(always)]
            fn from_i64(value: i64) -> Self {
                value.into()
            }

            #[inline(always)]
            fn to_f64(&self) -> f64 {
                $to_f64(self)
            }
        }
    };
}

exact_number!(i64, |value: &i64| *value as f64);
exact_number!(i128, |value: &i128| *value as f64);
exact_number!(BigInt, |value| BigInt::to_f64(value).value());
exact_number!(Rational, |value| Rational::to_f64(value).value());

pub fn sum<'a, T: Number>(values: impl IntoIterator<Item = &'a T>) -> T {
    values
        .into_iter()
        .fold(T::zero(), |total, value| total + value.clone())
}
