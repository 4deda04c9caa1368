//! Every integer point once, with no dead ends.
//!
//! The cells outside a spanning tree fix the point, and turn like the wheels of an odometer. A wheel
//! moves by a cycle through the later cells, so the point is always feasible. It goes up from the
//! amount that it found, and then down from there. A table takes one search for a cycle, and one
//! or two more for each wheel that has run out.

use super::graph::{fall, rise};
use super::nodes::Nodes;
use super::residual::Residual;
use super::{Block, Listing};
use crate::control::{Control, Stop};
use crate::memory;
use crate::number::Number;

struct Wheel<T> {
    cell: usize,
    /// The amount at which the wheel began, until it has finished going up.
    rising_from: Option<T>,
}

pub struct Tables<T, S> {
    point: Residual<T, S>,
    wheels: Vec<Wheel<T>>,
    /// So many of the first wheels are set, and their cells closed. None before the first table.
    set: Option<usize>,
}

impl<T: Number, S: Nodes> Tables<T, S> {
    pub fn new(block: Block<T>, control: &Control) -> Result<Self, Stop> {
        let cells = 0..block.graph.cells();
        let mut tree = block.graph.greedy_forest(cells.clone().rev());
        let mut wheels = memory::with_capacity(cells.len() - tree.len())?;
        for cell in cells {
            if tree.pop_if(|next| *next == cell).is_none() {
                let rising_from = None;
                wheels.push(Wheel { cell, rising_from });
            }
        }
        Ok(Self {
            point: Residual::new(block, control)?,
            wheels,
            set: None,
        })
    }

    /// Tries to move a wheel to an amount that it has not had.
    fn turn(&mut self, wheel: usize, control: &Control) -> Result<bool, Stop> {
        let (point, Wheel { cell, rising_from }) = (&mut self.point, &mut self.wheels[wheel]);
        if rising_from.is_some() && point.shift(rise(*cell), T::one(), control)? {
            return Ok(true);
        }
        let amount = point.amount(*cell).clone();
        let lowest = rising_from.take().unwrap_or_else(|| amount.clone());
        Ok(!lowest.is_zero() && point.shift(fall(*cell), amount - lowest + T::one(), control)?)
    }
}

impl<T: Number, S: Nodes> Listing<T> for Tables<T, S> {
    fn advance(&mut self, points: &mut Vec<T>, control: &Control) -> Result<bool, Stop> {
        while let Some(set) = self.set {
            let Some(last) = set.checked_sub(1) else {
                return Ok(false);
            };
            if self.turn(last, control)? {
                break;
            }
            self.point.open(self.wheels[last].cell);
            self.set = Some(last);
        }
        for wheel in &mut self.wheels[self.set.unwrap_or(0)..] {
            wheel.rising_from = Some(self.point.amount(wheel.cell).clone());
            self.point.close(wheel.cell);
        }
        self.set = Some(self.wheels.len());
        self.point.write(points);
        Ok(true)
    }
}
