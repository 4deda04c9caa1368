//! The changes of a support: quantities join and leave it, and rows join and leave D.

use super::cycle::Cycle;
use super::forest::Branch;
use super::inverse::Rates;
use super::support::{Role, Row, Support};
use crate::control::Stop;
use crate::memory;
use crate::number::Field;

impl<T: Field> Support<'_, T> {
    /// Frees the quantity aimed at to move: an arc joins the support, or a row leaves D.
    pub fn admit(&mut self, entering: usize) {
        if let Some(column) = self.column_of(entering) {
            self.inverse.columns.swap_remove(column);
            let row = self.tight.swap_remove(column);
            if let Some(&moved) = self.tight.get(column)
                && let Row::Tight { column: place, .. } = &mut self.rows[moved as usize]
            {
                *place = column as u32;
            }
            self.rows[row as usize] = Row::Open;
        } else if std::mem::replace(&mut self.roles[entering], Role::Basic) == Role::Owner {
            self.rows[self.network.locate(entering).1] = Row::Open;
        }
    }

    /// The cycles that change a quantity, and by how much.
    fn rates_of(&self, quantity: usize) -> Rates<T> {
        let cycles = self.cycles.iter().enumerate();
        if let Some(row) = quantity.checked_sub(self.network.first_row()) {
            let is_arc = row < self.network.arcs();
            let rate = |cycle: &Cycle<T>| {
                if is_arc {
                    cycle.rate_of_arc(row)
                } else {
                    cycle.rate_of_side(row)
                }
            };
            return cycles
                .filter_map(|(index, cycle)| Some((index, rate(cycle)?)))
                .collect();
        }
        let commodity = self.network.commodity_of(quantity);
        let own = cycles.filter(|(_, cycle)| cycle.commodity == commodity);
        own.filter_map(|(index, cycle)| Some((index, cycle.rate_of_variable(quantity)?)))
            .collect()
    }

    /// Whether the columns of D⁻¹ have no entry yet for the last cycle.
    fn has_new_cycle(&self) -> bool {
        let entries = self.inverse.columns.first().map(Vec::len);
        entries.is_some_and(|entries| entries < self.cycles.len())
    }

    fn update_inverse(&mut self, rates: &Rates<T>) -> Result<(), Stop> {
        if self.has_new_cycle() {
            self.inverse.add_cycle()?;
        }
        self.inverse.keep(rates, &mut self.amounts);
        self.updates += 1;
        Ok(())
    }

    /// After `admit`: a row that the direction changes becomes a row of D.
    pub fn tighten(&mut self, row: usize, above: bool) -> Result<(), Stop> {
        let rates = self.rates_of(self.network.first_row() + row);
        self.update_inverse(&rates)?;
        let circulation = memory::collect(self.amounts.iter().cloned())?;
        self.inverse.columns.push(circulation);
        let column = self.tight.len() as u32;
        self.tight.push(row as u32);
        let before = std::mem::replace(&mut self.rows[row], Row::Tight { above, column });
        if matches!(before, Row::Violated { .. }) {
            self.recost(rates.iter().map(|&(cycle, _)| cycle));
        }
        Ok(())
    }

    /// After `admit`: a variable that the direction changes leaves the support.
    pub fn dismiss(&mut self, leaving: usize, role: Role) -> Result<(), Stop> {
        let rates = self.rates_of(leaving);
        let (last, _) = rates[rates.len() - 1];
        let only_new = rates.len() == 1 && last == self.tight.len() && self.has_new_cycle();
        if !only_new {
            self.update_inverse(&rates)?;
            self.inverse.drop_cycle(last);
        }
        let mut cycle = self.cycles.swap_remove(last);
        if !only_new {
            // An older cycle has kept its arcs, but its apex may have moved.
            self.measure(&mut cycle);
        }
        self.open_into_tree(&cycle, leaving);
        self.roles[leaving] = role;
        self.spare = Some(cycle);
        for &(index, _) in &rates[..rates.len() - 1] {
            let mut crossing = std::mem::replace(&mut self.cycles[index], Cycle::empty());
            self.measure(&mut crossing);
            self.cycles[index] = crossing;
        }
        Ok(())
    }

    /// Puts the arc that closes `cycle` into the tree in place of `leaving`, unless they are one.
    fn open_into_tree(&mut self, cycle: &Cycle<T>, leaving: usize) {
        let closing = cycle.closing;
        if closing.variable as usize == leaving {
            return;
        }
        let (tail, head) = self.network.ends(closing.row as usize);
        let above_tail = cycle.position(leaving) < cycle.position(closing.variable as usize);
        let (node, parent, link) = match above_tail {
            true => (tail, head as u32, closing),
            false => (head, tail as u32, closing.reversed()),
        };
        let branch = Branch { parent, link };
        self.forest
            .rehang(cycle.commodity, node, branch, leaving as u32);
    }

    /// After `admit`: a full arc's only basic variable leaves the support, and keeps its flow.
    pub fn saturate(&mut self, arc: usize, owner: usize) -> Result<(), Stop> {
        self.dismiss(owner, Role::Owner)?;
        self.rows[arc] = Row::Saturated {
            owner: owner as u32,
        };
        Ok(())
    }

    /// Brings a saturated arc into U*, with its owner, so that another commodity can trade with it.
    pub fn share(&mut self, arc: usize) -> Result<(), Stop> {
        let Row::Saturated { owner } = self.rows[arc] else {
            return Ok(());
        };
        self.aim(owner as usize);
        self.admit(owner as usize);
        self.tighten(arc, true)
    }

    /// Takes an arc out of U* if only one of its variables is basic.
    pub fn unshare(&mut self, arc: usize) -> Result<(), Stop> {
        let quantity = self.network.first_row() + arc;
        let Some(owner) = self.column_of(quantity).and_then(|_| self.sole_user(arc)) else {
            return Ok(());
        };
        self.aim(quantity);
        self.admit(quantity);
        self.saturate(arc, owner)
    }
}
