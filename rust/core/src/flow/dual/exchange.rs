//! The end of a pivot: the leaving quantity gives its place in the basis to the entering one.

use super::Dual;
use super::basis::{Basic, Slot};
use super::direction::ENTERING;
use super::leaving::{Breach, Place};
use crate::control::Stop;
use crate::flow::inverse::add_multiple;
use crate::flow::support::{Role, Row};
use crate::memory;

impl Dual<'_> {
    /// Changes the basis and D⁻¹, and returns the level that the leaving quantity had come to.
    pub(super) fn exchange(
        &mut self,
        breach: &Breach,
        entering: Option<Basic>,
        pivot: f64,
    ) -> Result<f64, Stop> {
        let has_entering = entering.is_some();
        self.basis.cyclic.extend(entering);
        // The cyclic arc that takes the place of a leaving variable, or is that variable.
        let opened = match breach.place {
            Place::Row(_) => None,
            Place::Cyclic(index) => Some(index),
            Place::Above { commodity, node } => Some(self.crossing(commodity, node, has_entering)),
        };
        let passes_through = has_entering && opened == Some(self.basis.cyclic.len() - 1);
        if has_entering && !passes_through {
            self.support.inverse.add_cycle()?;
            self.direction.amounts[ENTERING].push(1.0);
        }
        self.correct_inverse(pivot);
        let Some(opened) = opened else {
            return self.tighten(breach, pivot);
        };
        if !passes_through {
            self.support.inverse.drop_cycle(opened);
        }
        let mut leaving = self.basis.cyclic.swap_remove(opened);
        if let Place::Above { commodity, node } = breach.place {
            leaving = self.open_into_tree(leaving, commodity, node);
        }
        let variable = leaving.column.variable as usize;
        self.support.levels[variable] = breach.limit;
        self.support.roles[variable] = self.support.role_outside(variable);
        if variable < self.costs.len() {
            if breach.sign > 0.0 {
                self.support.roles[variable] = Role::Loose;
            }
            self.keep_watch_on(variable);
        }
        Ok(leaving.flow)
    }

    fn correct_inverse(&mut self, pivot: f64) {
        let support = &mut self.support;
        for (&row, column) in support.tight.iter().zip(&mut support.inverse.columns) {
            let rate = self.prices[row as usize].rate;
            if rate != 0.0 {
                add_multiple(column, &(rate / pivot), &self.direction.amounts[ENTERING]);
            }
        }
        support.updates += usize::from(!self.pivot_row.rows.is_empty());
    }

    fn tighten(&mut self, breach: &Breach, pivot: f64) -> Result<f64, Stop> {
        let Place::Row(row) = breach.place else {
            unreachable!("only a row is tightened")
        };
        let amounts = self.direction.amounts[ENTERING].iter();
        let circulation = memory::collect(amounts.map(|amount| amount * breach.sign / pivot))?;
        let above = self.support.limit(row, true) == Some(&breach.limit);
        let column = self.support.tight.len() as u32;
        self.support.inverse.columns.push(circulation);
        self.support.tight.push(row as u32);
        self.support.rows[row] = Row::Tight { above, column };
        let contested = self.basis.contested_mut(row);
        contested.is_tight = true;
        contested.unhold(&self.support);
        Ok(std::mem::replace(&mut contested.level, breach.limit))
    }

    /// A cyclic arc whose cycle crosses the arc above `top`: the entering one if it does.
    fn crossing(&self, commodity: usize, top: u32, has_entering: bool) -> usize {
        let last = self.basis.cyclic.len() - 1;
        let variable = self.basis.cyclic[last].column.variable as usize;
        let is_own = has_entering && self.support.network.locate(variable).0 == commodity;
        let (record, root) = (self.record(variable), self.basis.seating.root(commodity));
        let is_below = |node| self.basis.is_below(node, top, root);
        match self.pivot_row.crossings.last() {
            Some(&(older, _)) if !is_own || is_below(record.tail) == is_below(record.head) => older,
            _ => last,
        }
    }

    /// Puts a cyclic arc in place of the one above `top`, which it returns.
    fn open_into_tree(&mut self, arc: Basic, commodity: usize, top: u32) -> Basic {
        let (record, root) = (
            self.record(arc.column.variable as usize),
            self.basis.seating.root(commodity),
        );
        let leaving = self.basis.slots[top as usize].arc;
        let (node, parent, sign) = match self.basis.is_below(record.tail, top, root) {
            true => (record.tail, record.head, 1.0),
            false => (record.head, record.tail, -1.0),
        };
        self.basis.rehang(node, Slot { arc, parent, sign }, top);
        self.basis.reorder(commodity, root);
        self.worst_in_tree[commodity] = None;
        leaving
    }
}
