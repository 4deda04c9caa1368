//! The plan of Trius' auxiliary problem, which may overspend rows, and its three corrections.
//!
//! The step of correction 3 is bounded by the overspend that remains, as those of the other two
//! are. The printed formula leaves that bound out, and would give slack to a row that has a price.

use std::ops::Range;

use super::Routes;
use crate::control::Stop;
use crate::memory::{collect, filled};
use crate::number::Field;

/// Floats that differ by this share count as equal.
pub const ROUNDING: f64 = 1.0 / (1_u64 << 46) as f64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Empty,
    PartlyFilled,
    Full,
}

impl Side {
    /// Turns a reduced cost, or its change, so that the side that is allowed here is positive.
    #[inline(always)]
    pub fn orient<T: Field>(self, value: T) -> T {
        if self == Side::Full { -value } else { value }
    }
}

/// Cells from an overspent row, the `root`, that in turn give up production and take it on.
///
/// It ends at a row with slack or a cell of zero usage (correction 2), at another overspent row
/// (correction 1), or by coming back to where its cell number `loop_start` began (correction 3).
pub struct Chain {
    pub root: usize,
    pub cells: Vec<usize>,
    pub loop_start: Option<usize>,
}

/// A plan that meets every demand. Nodes are the rows, then the columns.
pub struct Overspend<'a, T> {
    supply: &'a [T],
    row_starts: Vec<usize>,
    /// How many columns have any demand.
    pub open_columns: usize,
    pub routes: &'a Routes<'a, T>,
    pub amount: Vec<T>,
    pub side: Vec<Side>,
    pub is_admissible: Vec<bool>,
    pub admissible_at: Vec<Vec<usize>>,
    /// Use less supply: overspend if positive, slack if negative. It never changes sign.
    pub excess: Vec<T>,
}

impl<'a, T: Field> Overspend<'a, T> {
    pub fn new(supply: &'a [T], demand: &[T], routes: &'a Routes<T>) -> Result<Self, Stop> {
        let cells = routes.cost.len();
        let start_of = |row| routes.rows.partition_point(|&other| (other as usize) < row);
        Ok(Self {
            supply,
            row_starts: collect((0..supply.len() + 1).map(start_of))?,
            open_columns: demand.iter().filter(|demand| !demand.is_zero()).count(),
            routes,
            amount: filled(T::zero(), cells)?,
            side: filled(Side::Empty, cells)?,
            is_admissible: filled(false, cells)?,
            admissible_at: filled(Vec::new(), supply.len() + demand.len())?,
            excess: filled(T::zero(), supply.len())?,
        })
    }

    #[inline]
    pub fn rows(&self) -> usize {
        self.supply.len()
    }

    #[inline]
    pub fn row_of(&self, cell: usize) -> usize {
        self.routes.rows[cell] as usize
    }

    #[inline]
    pub fn column_of(&self, cell: usize) -> usize {
        self.rows() + self.routes.columns[cell] as usize
    }

    #[inline]
    pub fn other_end(&self, cell: usize, node: usize) -> usize {
        self.row_of(cell) + self.column_of(cell) - node
    }

    #[inline]
    pub fn cells_of(&self, row: usize) -> Range<usize> {
        self.row_starts[row]..self.row_starts[row + 1]
    }

    pub fn overspent_rows(&self) -> impl Iterator<Item = usize> {
        (0..self.rows()).filter(|&row| self.excess[row] > T::zero())
    }

    pub fn admit(&mut self, cell: usize) {
        self.is_admissible[cell] = true;
        for node in [self.row_of(cell), self.column_of(cell)] {
            self.admissible_at[node].push(cell);
        }
    }

    pub fn dismiss(&mut self, cell: usize) {
        self.is_admissible[cell] = false;
        for node in [self.row_of(cell), self.column_of(cell)] {
            self.admissible_at[node].retain(|&other| other != cell);
        }
    }

    pub fn set_amount(&mut self, cell: usize, amount: T) {
        self.side[cell] = if amount >= self.routes.capacity[cell] {
            Side::Full
        } else if amount > T::zero() {
            Side::PartlyFilled
        } else {
            Side::Empty
        };
        self.amount[cell] = amount;
    }

    pub fn measure_excess(&mut self, row: usize) {
        let mut used = T::zero();
        for cell in self.cells_of(row) {
            if self.side[cell] != Side::Empty {
                used += self.routes.usage[cell].clone() * self.amount[cell].clone();
            }
        }
        let excess = used - self.supply[row].clone();
        let matters = excess.abs() > self.supply[row].noise(ROUNDING);
        self.excess[row] = if matters { excess } else { T::zero() };
    }

    /// Moves as much as the cells, the root's overspend and the last row's slack allow.
    pub fn correct(&mut self, chain: &Chain) {
        let (rates, arriving) = self.rates(chain);
        let last_row = self.row_of(chain.cells[chain.cells.len() - 1]);
        let moves = || chain.cells.iter().copied().zip(&rates);
        let room: Vec<T> = moves()
            .map(|(cell, rate)| (self.bound(cell, rate) - self.amount[cell].clone()) / rate.clone())
            .collect();
        let overspend = self.excess[chain.root].clone();
        let mut step = room.iter().cloned().fold(overspend, T::lesser);
        if arriving > T::zero() && self.excess[last_row] < T::zero() {
            step = step.lesser(-self.excess[last_row].clone() / arriving.clone());
        }
        for ((cell, rate), limit) in moves().zip(room) {
            let amount = match limit > step.clone() + step.noise(ROUNDING) {
                true => self.amount[cell].clone() + step.clone() * rate.clone(),
                false => self.bound(cell, rate),
            };
            self.set_amount(cell, amount);
        }
        // Summing anew keeps the rounding of a vast overspend out of what remains of it.
        self.measure_excess(chain.root);
        self.excess[chain.root] = self.excess[chain.root].clone().greater(T::zero());
        if arriving > T::zero() {
            self.measure_excess(last_row);
        }
    }

    /// The bound that a cell approaches at this rate.
    fn bound(&self, cell: usize, rate: &T) -> T {
        match *rate > T::zero() {
            true => self.routes.capacity[cell].clone(),
            false => T::zero(),
        }
    }

    /// For each unit taken off the root: each cell's change, and what the last row takes on.
    fn rates(&self, chain: &Chain) -> (Vec<T>, T) {
        let mut rates = Vec::with_capacity(chain.cells.len());
        let (mut carried, mut entering_loop) = (T::one(), T::one());
        for (place, &cell) in chain.cells.iter().enumerate() {
            if chain.loop_start == Some(place) {
                entering_loop = carried.clone();
            }
            let usage = self.routes.usage[cell].clone();
            if place % 2 == 0 {
                carried = carried / usage;
                rates.push(-carried.clone());
            } else {
                rates.push(carried.clone());
                carried = carried * usage;
            }
        }
        let Some(loop_start) = chain.loop_start else {
            return (rates, carried);
        };
        // Each turn of the cycle brings back a smaller share, and the turns sum to this many.
        let turns = T::one() / (T::one() - carried / entering_loop);
        for rate in &mut rates[loop_start..] {
            *rate = rate.clone() * turns.clone();
        }
        (rates, T::zero())
    }
}
