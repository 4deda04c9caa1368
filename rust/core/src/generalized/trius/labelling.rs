//! Trius' multiplicative labels: the overspend that one unit at each row or column can remove.
//!
//! Overspent rows have the label 1. A row passes `u * usage` to a column in which it can give up
//! production, and a column passes its label (the paper's `-v`) over `usage` to a row that can take
//! it on. Where two chains meet, the greater label wins.
//!
//! The paper then inspects the losing chain for an empty cell, and corrects the plan if it has
//! none. Here the greater label just runs back along that chain, which it can do under the same
//! condition, until it reaches the other overspent row (correction 1) or its own chain
//! (correction 3).

use std::collections::VecDeque;

use super::overspend::{Chain, Overspend, ROUNDING, Side};
use crate::control::{Control, Stop};
use crate::generalized::step_work;
use crate::memory::filled;
use crate::number::Field;

pub struct Labelling<T> {
    pub label: Vec<T>,
    /// The cell through which each label came. These never form a cycle.
    origin: Vec<Option<usize>>,
    waiting: VecDeque<usize>,
    /// Whether to keep to the cells strictly between their bounds.
    simplified: bool,
}

impl<T: Field> Labelling<T> {
    pub fn new(nodes: usize) -> Result<Self, Stop> {
        Ok(Self {
            label: filled(T::zero(), nodes)?,
            origin: filled(None, nodes)?,
            waiting: VecDeque::new(),
            simplified: false,
        })
    }

    pub fn restart(&mut self, plan: &Overspend<T>, simplified: bool) {
        self.simplified = simplified;
        self.label.fill(T::zero());
        self.origin.fill(None);
        self.waiting.clear();
        for row in plan.overspent_rows() {
            self.label[row] = T::one();
            self.waiting.push_back(row);
        }
    }

    /// Goes on through a cell that has become admissible.
    pub fn resume_at(&mut self, plan: &Overspend<T>, cell: usize) {
        self.waiting.push_back(match plan.side[cell] {
            Side::Empty => plan.column_of(cell),
            _ => plan.row_of(cell),
        });
    }

    /// A chain that lessens the overspend, or `None` once the labels prove that there is none.
    pub fn spread(
        &mut self,
        plan: &Overspend<T>,
        control: &Control,
    ) -> Result<Option<Chain>, Stop> {
        while let Some(node) = self.waiting.pop_front() {
            control.tick(plan.admissible_at[node].len() * step_work::<T>())?;
            let mut cells = plan.admissible_at[node].iter();
            let chain = match node < plan.rows() {
                true => cells.find_map(|&cell| self.give_up(plan, node, cell)),
                false => cells.find_map(|&cell| self.take_on(plan, node, cell)),
            };
            if chain.is_some() {
                return Ok(chain);
            }
        }
        Ok(None)
    }

    #[inline]
    fn can_leave(&self, side: Side, bound: Side) -> bool {
        side == Side::PartlyFilled || side == bound && !self.simplified
    }

    #[inline]
    fn give_up(&mut self, plan: &Overspend<T>, row: usize, cell: usize) -> Option<Chain> {
        if !self.can_leave(plan.side[cell], Side::Full) {
            return None;
        }
        let offer = self.label[row].clone() * plan.routes.usage[cell].clone();
        self.offer(plan, offer, cell, (row, plan.column_of(cell)))
    }

    #[inline]
    fn take_on(&mut self, plan: &Overspend<T>, column: usize, cell: usize) -> Option<Chain> {
        if self.origin[column] == Some(cell) || !self.can_leave(plan.side[cell], Side::Empty) {
            return None;
        }
        let (row, usage) = (plan.row_of(cell), &plan.routes.usage[cell]);
        if usage.is_zero() || plan.excess[row] < T::zero() {
            return Some(self.chain_through(plan, column, cell));
        }
        let offer = self.label[column].clone() / usage.clone();
        self.offer(plan, offer, cell, (column, row))
    }

    #[inline]
    fn offer(
        &mut self,
        plan: &Overspend<T>,
        offer: T,
        cell: usize,
        (tail, head): (usize, usize),
    ) -> Option<Chain> {
        let held = &self.label[head];
        let wins = offer > held.clone() + held.noise(ROUNDING);
        if !wins {
            return None;
        }
        let corrects = !held.is_zero()
            && (self.origin[head].is_none()
                || self.back_from(plan, tail).any(|(_, node)| node == head));
        if corrects {
            return Some(self.chain_through(plan, tail, cell));
        }
        self.label[head] = offer;
        self.origin[head] = Some(cell);
        self.waiting.push_back(head);
        None
    }

    /// The cells by which a node's label came, each with the node before it, back to the root.
    fn back_from(
        &self,
        plan: &Overspend<T>,
        mut node: usize,
    ) -> impl Iterator<Item = (usize, usize)> {
        std::iter::from_fn(move || {
            let cell = self.origin[node]?;
            node = plan.other_end(cell, node);
            Some((cell, node))
        })
    }

    /// The chain from an overspent row to `tail`, and on through `last_cell`.
    fn chain_through(&self, plan: &Overspend<T>, tail: usize, last_cell: usize) -> Chain {
        let mut steps = vec![(last_cell, tail)];
        steps.extend(self.back_from(plan, tail));
        steps.reverse();
        // A cell of zero usage leads nowhere, even if its row is on the chain.
        let arrives = !plan.routes.usage[last_cell].is_zero();
        let head = plan.other_end(last_cell, tail);
        Chain {
            root: steps[0].1,
            loop_start: steps.iter().position(|&(_, node)| arrives && node == head),
            cells: steps.into_iter().map(|(cell, _)| cell).collect(),
        }
    }
}
