//! The cycle that an arc closes in its commodity's tree: one column of D.

use super::forest::Link;
use super::rounding::signed;
use crate::number::Number;

/// The paper's R_p(L): what one unit round the cycle adds to a side constraint.
#[derive(Clone)]
pub struct Determinant<T> {
    pub row: u32,
    pub value: T,
    /// The sum of the terms' magnitudes, in floats.
    pub size: T,
}

#[derive(Clone)]
pub struct Cycle<T> {
    pub commodity: usize,
    /// The arc outside the tree, which the cycle crosses forwards.
    pub closing: Link,
    pub links: Vec<Link>,
    pub determinants: Vec<Determinant<T>>,
    /// The paper's α: the cost of one unit round the cycle, penalties included.
    pub cost: T,
    /// The sum of the magnitudes of the cost's terms, in floats.
    pub cost_size: T,
}

impl<T: Number> Cycle<T> {
    pub fn empty() -> Self {
        Self {
            commodity: 0,
            closing: Link::default(),
            links: Vec::new(),
            determinants: Vec::new(),
            cost: T::zero(),
            cost_size: T::zero(),
        }
    }

    pub fn position(&self, variable: usize) -> Option<usize> {
        self.links
            .iter()
            .position(|link| link.variable as usize == variable)
    }

    pub fn rate_of_variable(&self, variable: usize) -> Option<T> {
        let link = self.links[self.position(variable)?];
        Some(signed(T::one(), link.forward))
    }

    /// Each row that one unit round the cycle may change, and by how much.
    #[inline(always)]
    pub fn row_rates(&self) -> impl Iterator<Item = (usize, T)> {
        let loads = self.links.iter();
        let sums = self.determinants.iter();
        loads
            .map(|link| (link.row as usize, signed(T::one(), link.forward)))
            .chain(sums.map(|side| (side.row as usize, side.value.clone())))
    }

    #[inline]
    pub fn rate_of_arc(&self, arc: usize) -> Option<T> {
        let link = self.links.iter().find(|link| link.row as usize == arc)?;
        Some(signed(T::one(), link.forward))
    }

    pub fn rate_of_side(&self, row: usize) -> Option<T> {
        let side = self
            .determinants
            .iter()
            .find(|side| side.row as usize == row)?;
        (!side.value.is_zero()).then(|| side.value.clone())
    }
}
