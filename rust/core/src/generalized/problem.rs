//! The caller's arrays, read in place, in whichever arithmetic a solve needs.

use std::ops::Range;

use crate::number::{BigInt, Field, Number, Rational};

/// Numbers as they came. A table of one number stands for that number in every place.
#[derive(Clone, Copy)]
pub enum Table<'a> {
    Float(&'a [f64]),
    Integer(&'a [i64]),
    Exact(&'a [Rational]),
}

impl<'a> Table<'a> {
    #[inline(always)]
    fn len(&self) -> usize {
        match self {
            Table::Float(values) => values.len(),
            Table::Integer(values) => values.len(),
            Table::Exact(values) => values.len(),
        }
    }

    /// An infinity can be read only as a float.
    #[inline(always)]
    pub(super) fn get<T: Arithmetic>(&self, index: usize) -> T {
        match *self {
            Table::Float(values) => T::from_float(*entry(values, index)),
            Table::Integer(values) => T::from_i64(*entry(values, index)),
            Table::Exact(values) => T::from_rational(entry(values, index)),
        }
    }

    #[inline(always)]
    fn is_infinite(&self, index: usize) -> bool {
        matches!(self, Table::Float(values) if entry(values, index).is_infinite())
    }

    /// A stretch as floats: in place if it can be, else converted into `buffer`.
    #[inline(always)]
    pub(super) fn floats<'b>(&self, range: Range<usize>, buffer: &'b mut Vec<f64>) -> &'b [f64]
    where
        'a: 'b,
    {
        buffer.clear();
        match *self {
            _ if self.len() == 1 => buffer.resize(range.len(), self.get(0)),
            Table::Float(values) => return &values[range],
            Table::Integer(values) => buffer.extend(values[range].iter().map(Number::to_f64)),
            Table::Exact(values) => buffer.extend(values[range].iter().map(Number::to_f64)),
        }
        buffer
    }

    /// Whether the number is exactly zero or infinite, or else of a size that floats can multiply.
    fn is_tame(&self, index: usize) -> bool {
        match *self {
            Table::Float(values) => self.is_infinite(index) || is_tame(entry(values, index)),
            Table::Integer(_) => true,
            Table::Exact(values) => is_tame(entry(values, index)),
        }
    }
}

#[inline(always)]
fn entry<T>(values: &[T], index: usize) -> &T {
    &values[if values.len() == 1 { 0 } else { index }]
}

/// Whether the product of two such numbers, in floats, neither overflows nor underflows.
pub(super) fn is_tame<T: Number>(value: &T) -> bool {
    value.is_zero() || (1e-150..1e150).contains(&value.to_f64().abs())
}

/// Row `i` has the cells `starts[i]..starts[i + 1]`, and cell `k` lies in column `columns[k]`.
#[derive(Clone, Copy)]
pub struct Sparsity<'a> {
    pub starts: &'a [i64],
    pub columns: &'a [i64],
}

/// Cells are numbered row by row. An infinite cost forbids a cell. There are fewer than 2^32 - 1
/// rows and columns together.
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub supply: Table<'a>,
    pub demand: Table<'a>,
    pub cost: Table<'a>,
    pub usage: Table<'a>,
    pub capacity: Option<Table<'a>>,
    pub sparsity: Option<Sparsity<'a>>,
    pub maximize: bool,
}

impl Problem<'_> {
    #[inline]
    pub(super) fn rows(&self) -> usize {
        self.supply.len()
    }

    #[inline]
    pub(super) fn columns(&self) -> usize {
        self.demand.len()
    }

    /// What turns the costs into ones to minimise.
    pub(super) fn sign(&self) -> i64 {
        if self.maximize { -1 } else { 1 }
    }

    #[inline]
    pub(super) fn cells(&self) -> usize {
        self.cost.len()
    }

    #[inline]
    pub(super) fn cells_of(&self, row: usize) -> Range<usize> {
        match self.sparsity {
            Some(Sparsity { starts, .. }) => starts[row] as usize..starts[row + 1] as usize,
            None => row * self.columns()..(row + 1) * self.columns(),
        }
    }

    #[inline]
    pub(super) fn column_of(&self, row: usize, cell: usize) -> usize {
        match self.sparsity {
            Some(sparsity) => sparsity.columns[cell] as usize,
            None => cell - row * self.columns(),
        }
    }

    pub(super) fn row_of(&self, cell: usize) -> usize {
        match self.sparsity {
            Some(sparsity) => {
                sparsity
                    .starts
                    .partition_point(|&start| start as usize <= cell)
                    - 1
            }
            None => cell / self.columns(),
        }
    }

    pub(super) fn is_tame(&self, cell: usize) -> bool {
        self.cost.is_tame(cell) && self.usage.is_tame(cell)
    }

    /// Whether a cell is allowed, has room, and serves some demand.
    pub(super) fn can_carry<T: Arithmetic>(&self, row: usize, cell: usize) -> bool {
        !self.cost.is_infinite(cell)
            && self.capacity_of(cell) != Some(T::zero())
            && !self.demand.get::<T>(self.column_of(row, cell)).is_zero()
    }

    /// Whether a cell's capacity is zero, as far as floats can tell.
    #[inline]
    pub(super) fn is_shut(&self, cell: usize) -> bool {
        self.capacity_of::<f64>(cell) == Some(0.0)
    }

    /// `None` if there is no limit, as there is none on what is not a cell.
    #[inline]
    pub(super) fn capacity_of<T: Arithmetic>(&self, cell: usize) -> Option<T> {
        let table = self.capacity.as_ref()?;
        (cell < self.cells() && !table.is_infinite(cell)).then(|| table.get(cell))
    }
}

/// An arithmetic that can read any [`Table`].
pub(super) trait Arithmetic: Field {
    fn from_float(value: f64) -> Self;
    fn from_rational(value: &Rational) -> Self;
}

impl Arithmetic for f64 {
    #[inline(always)]
    fn from_float(value: f64) -> Self {
        value
    }

    fn from_rational(value: &Rational) -> Self {
        Number::to_f64(value)
    }
}

impl Arithmetic for Rational {
    /// Reads the shortest decimal, as `exact=True` does, so that 0.1 and 0.2 make 0.3.
    fn from_float(finite: f64) -> Self {
        let text = shortest_decimal(finite);
        let (mantissa, exponent) = text.split_once('e').expect("scientific notation");
        let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits: i64 = [whole, decimals].concat().parse().expect("17 digits fit");
        let exponent = exponent.parse::<isize>().expect("an integer") - decimals.len() as isize;
        let power = BigInt::from(10).pow(exponent.unsigned_abs());
        if exponent < 0 {
            Rational::from_parts_signed(digits.into(), power)
        } else {
            Rational::from(power * digits)
        }
    }

    fn from_rational(value: &Rational) -> Self {
        value.clone()
    }
}

/// In scientific notation. Of two that are equally near, Python's `repr` takes the even one.
fn shortest_decimal(value: f64) -> String {
    let shortest = format!("{value:e}");
    let mantissa = shortest.bytes().take_while(|&byte| byte != b'e');
    let decimals = mantissa.filter(u8::is_ascii_digit).count() - 1;
    let even = (decimals >= 15).then(|| format!("{value:.decimals$e}"));
    even.filter(|even| even.parse() == Ok(value))
        .unwrap_or(shortest)
}
