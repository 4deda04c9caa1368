//! Sets of nodes as bits: one machine word for up to 64 nodes, and a big integer beyond.

use dashu_base::BitTest;

use crate::number::BigUint;

pub type Many = BigUint;

pub trait Nodes: Clone + Default + PartialEq + Send + Sync + 'static {
    /// The rough cost of an operation, for [`crate::control::Control::tick`].
    const STEPS: usize;

    /// The nodes numbered less than `node`.
    fn below(node: usize) -> Self;
    fn has(&self, node: usize) -> bool;
    fn set(&mut self, node: usize, present: bool);
    fn add(&mut self, others: &Self);
    fn and(&self, others: &Self) -> Self;
    fn minus(&self, others: &Self) -> Self;
    /// Removes the lowest node.
    fn pop(&mut self) -> Option<usize>;

    #[inline(always)]
    fn only(node: usize) -> Self {
        Self::default().with(node)
    }

    #[inline(always)]
    fn with(mut self, node: usize) -> Self {
        self.set(node, true);
        self
    }

    #[inline(always)]
    fn or(mut self, others: &Self) -> Self {
        self.add(others);
        self
    }

    #[inline(always)]
    fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    #[inline(always)]
    fn meets(&self, others: &Self) -> bool {
        !self.and(others).is_empty()
    }

    #[inline(always)]
    fn members(self) -> Members<Self> {
        Members(self)
    }
}

pub struct Members<S>(S);

impl<S: Nodes> Iterator for Members<S> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        self.0.pop()
    }
}

impl Nodes for u64 {
    const STEPS: usize = 4;

    #[inline(always)]
    fn below(node: usize) -> Self {
        (1 << node) - 1
    }

    #[inline(always)]
    fn has(&self, node: usize) -> bool {
        self >> node & 1 == 1
    }

    #[inline(always)]
    fn set(&mut self, node: usize, present: bool) {
        *self = *self & !(1 << node) | u64::from(present) << node;
    }

    #[inline(always)]
    fn add(&mut self, others: &Self) {
        *self |= others;
    }

    #[inline(always)]
    fn and(&self, others: &Self) -> Self {
        self & others
    }

    #[inline(always)]
    fn minus(&self, others: &Self) -> Self {
        self & !others
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<usize> {
        let node = std::num::NonZero::new(*self)?.trailing_zeros();
        *self &= *self - 1;
        Some(node as usize)
    }
}

impl Nodes for Many {
    const STEPS: usize = 64;

    fn below(node: usize) -> Self {
        Self::ones(node)
    }

    fn has(&self, node: usize) -> bool {
        self.bit(node)
    }

    fn set(&mut self, node: usize, present: bool) {
        if present {
            self.set_bit(node);
        } else {
            self.clear_bit(node);
        }
    }

    fn add(&mut self, others: &Self) {
        *self |= others;
    }

    fn and(&self, others: &Self) -> Self {
        self & others
    }

    fn minus(&self, others: &Self) -> Self {
        (self & others) ^ self
    }

    fn pop(&mut self) -> Option<usize> {
        self.trailing_zeros().inspect(|&node| self.clear_bit(node))
    }
}
