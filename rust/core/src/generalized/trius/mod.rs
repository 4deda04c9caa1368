//! Trius' method for the generalized transportation problem: reducing overspend step by step.
//!
//! Each column starts on its cheapest rows, whatever they hold. The auxiliary problem then lessens
//! the overspend using only admissible cells, those of zero reduced cost. When it can do no more,
//! its labels either change the costs so that another cell becomes admissible, or prove that no
//! plan exists. A change of costs takes time linear in the cells. Their number is finite, with no
//! known polynomial bound.
//!
//! The departures from the paper:
//!
//! - Cells have capacities. One of negative reduced cost is full, and a column may start on many
//!   rows.
//! - A cell of zero usage, where the paper would divide by zero, ends a chain as a row with slack
//!   does.
//! - The costs are never rewritten: the sums of their changes are kept as prices, which are the
//!   duals.
//! - The modules `labelling` and `overspend` each state one more.
//!
//! The Python twin takes the same steps in the same order.
//!
//! E. B. Trius, "Solving the distribution problem by successive reduction of residuals" (1964).

mod costs;
mod labelling;
mod overspend;
mod screen;

use std::cmp::Ordering;

use super::{Answer, Verdict, step_work, tick_if_exact};
use crate::control::{Control, Progress, Stop};
use crate::memory;
use crate::number::Field;
use costs::Direction;
use labelling::Labelling;
use overspend::{Overspend, ROUNDING};
use screen::Screen;

/// Finiteness is proved for exact numbers. After this many steps a line or cell, floats give way.
const FLOAT_STEPS: usize = 100;

/// The cells that can be used, in order of row and column. Their capacities and demands are positive.
#[derive(Clone, Copy)]
pub struct Routes<'a, T> {
    pub rows: &'a [i64],
    pub columns: &'a [i64],
    pub cost: &'a [T],
    pub usage: &'a [T],
    pub capacity: &'a [T],
}

pub fn solve<T: Field>(
    supply: &[T],
    demand: &[T],
    routes: &Routes<T>,
    control: &Control,
) -> Result<Answer<T>, Stop> {
    let mut method = Trius {
        plan: Overspend::new(supply, demand, routes)?,
        price: memory::filled(T::zero(), supply.len() + demand.len())?,
        screen: None,
        control,
    };
    let verdict = match method.serve_from_cheapest_rows(demand)? {
        true => method.reduce_overspend()?,
        false => Verdict::Infeasible,
    };
    let amounts = method.plan.amount.into_iter().enumerate();
    Ok(Answer {
        verdict,
        shipments: amounts.filter(|(_, amount)| !amount.is_zero()).collect(),
        prices: method.price,
    })
}

struct Trius<'a, T> {
    plan: Overspend<'a, T>,
    price: Vec<T>,
    screen: Option<Screen>,
    control: &'a Control<'a>,
}

impl<T: Field> Trius<'_, T> {
    /// Steps 1 and 2. False if some column's cells cannot carry its demand.
    fn serve_from_cheapest_rows(&mut self, demand: &[T]) -> Result<bool, Stop> {
        let plan = &mut self.plan;
        let cost = plan.routes.cost;
        let mut cells_of = memory::filled(Vec::new(), demand.len())?;
        for (cell, &column) in plan.routes.columns.iter().enumerate() {
            self.control.tick(4)?;
            cells_of[column as usize].try_reserve(1)?;
            cells_of[column as usize].push(cell);
        }
        for (node, (demand, mut cells)) in (plan.rows()..).zip(demand.iter().zip(cells_of)) {
            self.control.tick(8 * cells.len() * step_work::<T>())?;
            let by_cost =
                |&a: &usize, &b: &usize| cost[a].partial_cmp(&cost[b]).unwrap_or(Ordering::Equal);
            match cells.iter().copied().min_by(by_cost) {
                Some(cheapest) if plan.routes.capacity[cheapest] >= *demand => {
                    cells = vec![cheapest]
                }
                _ => cells.sort_by(by_cost),
            }
            let (mut left, dust) = (demand.clone(), demand.noise(ROUNDING));
            for cell in cells {
                if left > dust {
                    let capacity = plan.routes.capacity[cell].clone();
                    plan.set_amount(cell, left.clone().lesser(capacity));
                    left -= plan.amount[cell].clone();
                    self.price[node] = cost[cell].clone();
                }
            }
            if left > dust {
                self.price.fill(T::zero());
                self.price[node] = T::one();
                return Ok(false);
            }
        }
        for (cell, cost) in cost.iter().enumerate() {
            self.control.tick(step_work::<T>())?;
            if *cost == self.price[plan.column_of(cell)] {
                plan.admit(cell);
            }
        }
        (0..plan.rows()).for_each(|row| plan.measure_excess(row));
        Ok(true)
    }

    fn reduce_overspend(&mut self) -> Result<Verdict, Stop> {
        self.screen = (!T::EXACT).then(|| Screen::new(&self.plan)).transpose()?;
        let mut labelling = Labelling::new(self.price.len())?;
        let at_first = self.plan.overspent_rows().count() as u64;
        let mut steps_left = FLOAT_STEPS * (self.plan.amount.len() + self.price.len());
        let mut reported = None;
        loop {
            let overspent = self.plan.overspent_rows().count() as u64;
            if reported.replace(overspent) != Some(overspent) {
                let done = at_first.saturating_sub(overspent);
                let progress = Progress::new("overspent sources", done, Some(at_first));
                self.control.report(progress)?;
            }
            if overspent == 0 {
                return Ok(Verdict::Optimal);
            }
            labelling.restart(&self.plan, false);
            let chain = loop {
                steps_left = steps_left.saturating_sub(1);
                if !T::EXACT && steps_left == 0 {
                    return Ok(Verdict::Unsure);
                }
                if let Some(chain) = labelling.spread(&self.plan, self.control)? {
                    break chain;
                }
                if let Some(verdict) = self.change_costs(&mut labelling)? {
                    return Ok(verdict);
                }
            };
            self.plan.correct(&chain);
            self.settle_on_support(&mut labelling)?;
        }
    }

    /// The simplified iterations, after which no set of partly filled cells can come again.
    ///
    /// Each takes a cell to a bound, or ends a row's overspend or slack.
    fn settle_on_support(&mut self, labelling: &mut Labelling<T>) -> Result<(), Stop> {
        for _ in 0..self.plan.amount.len() + self.plan.rows() {
            self.control.tick(self.price.len())?;
            labelling.restart(&self.plan, true);
            match labelling.spread(&self.plan, self.control)? {
                Some(chain) => self.plan.correct(&chain),
                None => break,
            }
        }
        Ok(())
    }

    /// Steps 4 and 5. Returns a verdict if the costs cannot be changed.
    fn change_costs(&mut self, labelling: &mut Labelling<T>) -> Result<Option<Verdict>, Stop> {
        let direction = Direction {
            plan: &self.plan,
            price: &self.price,
            label: &labelling.label,
        };
        let change = direction.change(self.screen.as_mut(), self.control)?;
        let departing = direction.departing(self.control)?;
        let Some(step) = change.step else {
            self.price.clone_from(&labelling.label);
            return Ok(Some(Verdict::Infeasible));
        };
        if !T::EXACT && !step.to_f64().is_finite() {
            return Ok(Some(Verdict::Unsure));
        }
        for (price, label) in self.price.iter_mut().zip(&labelling.label) {
            tick_if_exact::<T>(self.control)?;
            *price += step.clone() * label.clone();
        }
        departing.iter().for_each(|&cell| self.plan.dismiss(cell));
        for &cell in &change.arriving {
            self.plan.admit(cell);
            labelling.resume_at(&self.plan, cell);
        }
        if let Some(screen) = &mut self.screen {
            screen.advance(step.to_f64());
            for &cell in departing.iter().chain(&change.arriving) {
                screen.update(&self.plan, cell);
            }
        }
        Ok(None)
    }
}
