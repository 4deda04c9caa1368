//! Least-cost transport by conditionally optimal plans.
//!
//! After A. L. Lur'e, "An algorithm for solving the transportation problem by approximation with
//! conditionally optimal plans" (1961). Each row has a markup (λ), and each column a price: the
//! least cost plus markup at which it can get more. A column is served only at its price. A line
//! is *labelled* if a chain leads from it to a column in need; labelled rows are the paper's
//! deficient ones. Flow moves along a chain from a row with stock (§3). While there is none, the
//! labelled lines rise by the least amount that links another line (§5). Each step takes O(n + m).
//!
//! Departures from the paper:
//! - Forbidden routes and capacities are allowed. A full route may lie below its column's price.
//! - If demand is to be left over, one more row, at no cost, supplies what is missing.
//! - Each unlabelled line keeps its gap to the labelled ones, so a rise reads no matrix.
//! - Lines are labelled in order of gap and number, not of rank. As in §4, a move drops only the
//!   chains that it breaks, but a dropped line is checked only when its turn comes.

mod labels;

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::{Answer, Cost, Plan, Problem, Shipment};
use crate::control::{Control, Progress, Stop};
use crate::number::sum;

/// As a line's link: it is a column in need, where chains end.
const END: usize = usize::MAX;
/// As a line's link: its gap is only a lower bound, and must be checked (§4).
const UNCHECKED: usize = usize::MAX - 1;
const REPORT_EVERY: usize = 64;

pub fn solve<T: Cost>(problem: &Problem<T>, control: &Control) -> Result<Answer<T>, Stop> {
    let mut plan = ConditionalPlan::new(problem);
    if !plan.serve_from_cheapest_rows(control)? {
        return Ok(Answer::OutOfRange);
    }
    while sum(&plan.need) > problem.dust {
        let Some(row) = plan.find_row_with_stock(control)? else {
            let unlabelled = |lines: &[bool]| lines.iter().map(|labelled| !labelled).collect();
            return Ok(Answer::Infeasible {
                rows: unlabelled(&plan.is_labelled[..problem.supply.len()]),
                columns: unlabelled(&plan.is_labelled[plan.n..]),
            });
        };
        plan.move_along_chain(row);
        if plan.moves % REPORT_EVERY == 1 {
            let served = plan.need.iter().filter(|need| need.is_zero()).count() as u64;
            control.report(Progress::new(
                "columns served",
                served,
                Some(plan.need.len() as u64),
            ))?;
        }
    }
    Ok(Answer::Optimal(plan.finish()))
}

#[derive(Clone)]
struct Load<T> {
    amount: T,
    cost: T,
    is_full: bool,
}

/// Lines are numbered rows first: column `k` is line `n + k`.
struct ConditionalPlan<'a, T> {
    problem: &'a Problem<'a, T>,
    n: usize,
    stock: Vec<T>,
    need: Vec<T>,
    /// The markups, then the prices.
    level: Vec<T>,
    /// For each line, its shipments by the line at the other end.
    loads: Vec<BTreeMap<usize, Load<T>>>,
    is_labelled: Vec<bool>,
    /// Each labelled line comes after its link.
    labelled: Vec<usize>,
    /// The next line of a chain, or for an unlabelled line the one it is nearest to joining.
    link: Vec<usize>,
    /// The rise that would join an unlabelled line to its link.
    gap: Vec<Option<T>>,
    /// The move, counted from 1, after which a row was last checked or a column lost its label.
    /// A row that has not been checked since a column lost its label has a gap that allows for it.
    moment: Vec<usize>,
    moves: usize,
    /// No line before this one has a gap of zero.
    first_zero: usize,
}

impl<'a, T: Cost> ConditionalPlan<'a, T> {
    fn new(problem: &'a Problem<'a, T>) -> Self {
        let mut stock = problem.supply.to_vec();
        if problem.imbalance == Ordering::Less {
            stock.push(sum(problem.demand) - sum(problem.supply));
        }
        let lines = stock.len() + problem.demand.len();
        Self {
            problem,
            n: stock.len(),
            stock,
            need: problem.demand.to_vec(),
            level: vec![T::zero(); lines],
            loads: vec![BTreeMap::new(); lines],
            is_labelled: vec![false; lines],
            labelled: Vec::new(),
            link: vec![UNCHECKED; lines],
            gap: vec![None; lines],
            moment: vec![0; lines],
            moves: 0,
            first_zero: 0,
        }
    }

    #[inline(always)]
    fn cost(&self, row: usize, column: usize) -> Option<T> {
        if row == self.problem.supply.len() {
            return Some(T::zero());
        }
        self.problem.routes.cost(row, column - self.n)
    }

    fn capacity(&self, row: usize, column: usize) -> Option<T> {
        let is_real = row < self.problem.supply.len();
        is_real.then(|| self.problem.routes.capacity(row, column - self.n))?
    }

    /// §1: the first conditionally optimal plan. False if a cost is out of range.
    fn serve_from_cheapest_rows(&mut self, control: &Control) -> Result<bool, Stop> {
        for (k, column) in (self.n..self.level.len()).enumerate() {
            control.tick(self.n)?;
            let costs = (0..self.n).filter_map(|row| self.cost(row, column));
            let Some(price) = costs.reduce(T::lesser) else {
                continue;
            };
            if price.is_out_of_range() {
                return Ok(false);
            }
            for row in 0..self.n {
                if self.cost(row, column).is_some_and(|cost| cost == price) {
                    let wanted = self.stock[row].clone().lesser(self.need[k].clone());
                    let amount = self.room(row, column).into_iter().fold(wanted, T::lesser);
                    if amount > T::zero() {
                        self.add(row, column, amount.clone());
                        self.stock[row] -= amount.clone();
                        self.need[k] -= amount;
                    }
                }
            }
            self.level[column] = price;
        }
        for (k, column) in (self.n..self.level.len()).enumerate() {
            if self.need[k] > T::zero() {
                control.tick(self.n)?;
                self.link[column] = END;
                self.label(column);
            }
        }
        Ok(true)
    }

    /// §3: each row sends more to the next column, and less to the one before.
    fn move_along_chain(&mut self, source: usize) {
        let follow = |&line: &usize| Some(self.link[line]).filter(|&link| link != END);
        let chain: Vec<usize> = std::iter::successors(Some(source), follow).collect();
        let steps = || chain.windows(2).map(|pair| (pair[0], pair[1]));
        let last = chain[chain.len() - 1];
        let k = last - self.n;
        let limits = steps().filter_map(|(line, link)| match line < self.n {
            true => self.room(line, link),
            false => Some(self.loads[line][&link].amount.clone()),
        });
        let amount = limits.fold(
            self.stock[source].clone().lesser(self.need[k].clone()),
            T::lesser,
        );
        (self.moves, self.first_zero) = (self.moves + 1, 0);
        self.stock[source] -= amount.clone();
        self.need[k] -= amount.clone();
        for (line, link) in steps() {
            match line < self.n {
                true => self.add(line, link, amount.clone()),
                false => self.add(link, line, -amount.clone()),
            }
        }
        let broken = steps().rfind(|&(line, link)| !self.can_step(line, link));
        if self.need[k].is_zero() {
            self.unlabel_from(last);
        } else if let Some((line, _)) = broken {
            self.unlabel_from(line);
        }
    }

    fn room(&self, row: usize, column: usize) -> Option<T> {
        let carried = self.loads[row]
            .get(&column)
            .map_or(T::zero(), |load| load.amount.clone());
        self.capacity(row, column)
            .map(|capacity| capacity - carried)
    }

    fn add(&mut self, row: usize, column: usize, change: T) {
        let capacity = self.capacity(row, column);
        let fills = self.room(row, column).is_some_and(|room| room == change);
        let carried = self.loads[row]
            .get(&column)
            .map_or(T::zero(), |load| load.amount.clone());
        let amount = capacity
            .clone()
            .filter(|_| fills)
            .unwrap_or(carried + change);
        let load = Load {
            is_full: capacity.is_some_and(|capacity| amount >= capacity),
            cost: self
                .cost(row, column)
                .expect("chains keep to allowed routes"),
            amount,
        };
        for (line, other) in [(row, column), (column, row)] {
            if load.amount.is_zero() {
                self.loads[line].remove(&other);
            } else {
                self.loads[line].insert(other, load.clone());
            }
        }
    }

    fn finish(self) -> Plan<T> {
        let (rows, n) = (self.problem.supply.len(), self.n);
        let shipments = self
            .loads
            .into_iter()
            .take(rows)
            .enumerate()
            .flat_map(|(row, loads)| {
                let shipment = move |(line, load): (usize, Load<T>)| Shipment {
                    row,
                    column: line - n,
                    amount: load.amount,
                };
                loads.into_iter().map(shipment)
            });
        Plan {
            shipments: shipments.collect(),
            row_potentials: self.level[..rows]
                .iter()
                .map(|markup| T::zero() - markup.clone())
                .collect(),
            column_potentials: self.level[n..].to_vec(),
        }
    }
}
