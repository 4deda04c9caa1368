//! The working-set loop: solve on a few routes, scan them all, and repeat.
//!
//! The last scan, which finds no violated route, is the proof of optimality.

use super::cut::closed_set;
use super::filling::{Filling, fill, open_lines, quotas};
use super::network::Network;
use super::scan::{Candidate, Findings, Query, Scanner};
use super::{Level, Start, first_tree, massless};
use crate::control::{Control, Progress, Stop};
use crate::simplex::{Simplex, TOLERANCE};
use crate::transport::{Answer, Cost, Plan, Problem};

/// Potentials this many times the costs in use have lost too many digits to the penalty.
const SWOLLEN: f64 = 4096.0;
/// Within this the penalty may be raised on a hunch; beyond it, only once that is known to be due.
const HASTY_RAISES: u32 = 4;
const PENALTY_GROWTH: i64 = 4;
/// A coarse problem is solved well enough when only one row in so many is violated.
const ROUGHNESS: usize = 20;
const PIVOTS_PER_REPORT: u64 = 1 << 14;

pub struct Rounds<'a, T> {
    network: Network<'a, T>,
    simplex: Simplex<T>,
    scanner: &'a mut dyn Scanner<T>,
    level: Level,
    quotas: Vec<u32>,
    /// As in [`Query::full`].
    full: Vec<Vec<u32>>,
    /// The potentials of the last scan, the rows' lowered until no route is violated.
    row_prices: Vec<Option<T>>,
    column_prices: Vec<Option<T>>,
    round: u32,
    raises: u32,
}

pub fn solve<T: Cost>(
    problem: &Problem<T>,
    scanner: &mut dyn Scanner<T>,
    mut start: Start,
    level: Level,
    control: &Control,
) -> Result<Answer<T>, Stop> {
    loop {
        let Some(mut rounds) = Rounds::new(problem, scanner, &start, level, control)? else {
            return Ok(Answer::OutOfRange);
        };
        match rounds.iterate(control) {
            Ok(Some(failure)) => return Ok(failure),
            Ok(None) => match rounds.sober_restart().filter(|_| start.penalty.is_none()) {
                Some(restart) => start = restart,
                None => return rounds.plan(control).map(Answer::Optimal),
            },
            Err(Stop::TimeLimit) if level == Level::Finest && rounds.is_placed() => {
                return rounds
                    .plan(&control.without_deadline())
                    .map(Answer::Stopped);
            }
            Err(stop) => return Err(stop),
        }
    }
}

impl<'a, T: Cost> Rounds<'a, T> {
    fn new(
        problem: &'a Problem<'a, T>,
        scanner: &'a mut dyn Scanner<T>,
        start: &Start,
        level: Level,
        control: &Control,
    ) -> Result<Option<Self>, Stop> {
        let guesses = start.column_potentials.iter().map(|&v| T::from_f64(v));
        let column_prices = open_lines(problem.demand, guesses);
        let Some(filling) = fill(problem, scanner, &column_prices, control)? else {
            return Ok(None);
        };
        let network = Network::new(problem, &filling, &column_prices, start.penalty);
        let Filling {
            findings, loads, ..
        } = filling;
        let used = match start.shipments.is_empty() {
            true => first_tree::filled_routes(&network, loads),
            false => first_tree::earlier_routes(&network, &start.shipments),
        };
        let simplex = first_tree::simplex(&network, used)?;
        let quotas = quotas(problem)
            .into_iter()
            .zip(problem.supply)
            .map(|(quota, supply)| if supply.is_zero() { 0 } else { quota });
        let mut rounds = Self {
            network,
            simplex,
            scanner,
            level,
            quotas: quotas.collect(),
            full: Vec::new(),
            row_prices: findings.least,
            column_prices,
            round: 0,
            raises: 0,
        };
        rounds.note_full_routes();
        rounds.replace_working_set(findings.candidates)?;
        Ok(Some(rounds))
    }

    /// Returns `None` once the simplex holds an optimal plan, or else why there is none.
    fn iterate(&mut self, control: &Control) -> Result<Option<Answer<T>>, Stop> {
        let rows = self.quotas.iter().filter(|&&quota| quota > 0).count();
        let (mut violated, mut is_far) = (rows, false);
        loop {
            self.round += 1;
            self.optimise(control)?;
            self.note_full_routes();
            // Far from the optimum, routes that are nearly violated are worth having too. Near it,
            // the few rows that are violated may have many routes each.
            let extra = if is_far {
                0
            } else {
                (4 * rows / violated.max(1)).min(256) as u32
            };
            let candidates;
            (candidates, violated) = self.scan(!is_far, extra, control)?;
            let tolerated = if self.level == Level::Coarse {
                rows / ROUGHNESS
            } else {
                0
            };
            if self.is_placed() {
                if violated <= tolerated {
                    return Ok(None);
                }
            } else if let Some(failure) = self.consider_penalty(violated, control)? {
                return Ok(Some(failure));
            }
            if is_far {
                self.replace_working_set(candidates)?;
            } else {
                candidates
                    .into_iter()
                    .try_for_each(|cell| self.simplex.add(self.network.route(cell)))?;
            }
            // The working set must not grow without end either.
            let is_bloated = self.simplex.idle_arcs().len() > 4 * self.usual_size();
            is_far = 2 * violated > rows || is_bloated;
        }
    }

    fn usual_size(&self) -> usize {
        let full = self.full.iter().map(Vec::len);
        self.quotas
            .iter()
            .map(|&quota| quota as usize)
            .chain(full)
            .sum::<usize>()
            + self.network.root() as usize
    }

    /// Mass is still on the spokes: routes are missing, or the penalty is too low, or no plan exists.
    fn consider_penalty(
        &mut self,
        violated: usize,
        control: &Control,
    ) -> Result<Option<Answer<T>>, Stop> {
        if violated == 0 {
            if let Some(mut rows) = closed_set(&self.network, &self.simplex, &self.full, control)? {
                let columns = rows.split_off(self.quotas.len());
                return Ok(Some(Answer::Infeasible { rows, columns }));
            }
        } else if self.raises >= HASTY_RAISES {
            return Ok(None);
        }
        self.raises += 1;
        let network = &mut self.network;
        for _ in 0..self.raises.saturating_sub(2 * HASTY_RAISES).max(1) {
            network.penalty = network.penalty.clone() * T::from_i64(PENALTY_GROWTH);
        }
        if !T::EXACT && network.penalty.to_f64() > 1e303 {
            return Ok(Some(Answer::OutOfRange));
        }
        self.simplex
            .reprice(|arc| network.is_spoke(arc).then(|| network.spoke_cost(arc)));
        Ok(None)
    }

    /// Finds candidates, and counts the rows that have a violated route.
    fn scan(
        &mut self,
        violated_only: bool,
        extra: u32,
        control: &Control,
    ) -> Result<(Vec<Candidate<T>>, usize), Stop> {
        let (simplex, rows) = (&self.simplex, self.network.rows());
        let potentials = (rows..).map(|node| simplex.potential(node));
        let columns = open_lines(self.network.problem.demand, potentials);
        // Twice the simplex's tolerance, so that the simplex is sure to act on what is found.
        let margin = simplex.tolerance() + simplex.tolerance();
        let ceilings: Vec<T> = (0..rows)
            .map(|row| -simplex.potential(row) - margin.clone())
            .collect();
        let mut quotas: Vec<u32> = self
            .quotas
            .iter()
            .map(|&quota| if quota == 0 { 0 } else { quota + extra })
            .collect();
        // The routes in the tree are always among a row's best.
        for arc in simplex
            .tree_arcs()
            .filter(|arc| arc.head != self.network.root() && arc.tail < rows)
        {
            quotas[arc.tail as usize] += 1;
        }
        let query = Query {
            column_potentials: &columns,
            quotas: &quotas,
            ceilings: violated_only.then_some(&ceilings),
            full: &self.full,
            salt: self.round,
        };
        let Findings {
            candidates, least, ..
        } = self.scanner.scan(&query, control)?;
        let mut violated = 0;
        for ((row, least), ceiling) in (0..).zip(least).zip(&ceilings) {
            let violation = least.filter(|least| least < ceiling);
            violated += usize::from(violation.is_some());
            self.row_prices[row as usize] =
                Some(violation.unwrap_or_else(|| -simplex.potential(row)));
        }
        self.column_prices = columns;
        Ok((candidates, violated))
    }

    /// Whether no more than dust is on the spokes that are not free.
    fn is_placed(&self) -> bool {
        let network = &self.network;
        let (mut unsent, mut unmet) = (T::zero(), T::zero());
        for arc in self.simplex.tree_arcs() {
            if network.is_spoke(&arc) && !network.is_free(&arc) {
                *(if arc.head == network.root() {
                    &mut unsent
                } else {
                    &mut unmet
                }) += arc.flow;
            }
        }
        // With equal totals the two differ by rounding alone, which no pivot can remove.
        let is_balanced = network.problem.imbalance.is_eq();
        (if is_balanced {
            unsent.lesser(unmet)
        } else {
            unsent + unmet
        }) <= network.problem.dust
    }

    fn optimise(&mut self, control: &Control) -> Result<(), Stop> {
        let stage = if self.level == Level::Finest {
            "pivots"
        } else {
            "pivots towards an estimate"
        };
        loop {
            let outcome = self.simplex.optimise_for(PIVOTS_PER_REPORT, control)?;
            control.report(Progress::new(stage, self.simplex.pivots, None))?;
            if outcome.is_some() {
                return Ok(());
            }
        }
    }

    fn note_full_routes(&mut self) {
        if self.network.problem.routes.is_unlimited() {
            return;
        }
        self.full.clear();
        for arc in self.simplex.idle_arcs().filter(|arc| arc.flow > T::zero()) {
            self.full.resize(self.quotas.len(), Vec::new());
            self.full[arc.tail as usize].push(arc.head - self.network.rows());
        }
        self.full
            .iter_mut()
            .for_each(|columns| columns.sort_unstable());
    }

    fn replace_working_set(&mut self, candidates: Vec<Candidate<T>>) -> Result<(), Stop> {
        let network = &self.network;
        self.simplex.retain(|arc, _| network.is_spoke(arc));
        self.simplex.reserve(candidates.len())?;
        let above: Vec<_> = self
            .simplex
            .tree_arcs()
            .map(|arc| (arc.tail, arc.head))
            .collect();
        for cell in candidates {
            let full = self.full.get(cell.row as usize);
            let is_full = full.is_some_and(|full| full.binary_search(&cell.column).is_ok());
            let arc = network.route(cell);
            let in_tree = [arc.tail, arc.head]
                .iter()
                .any(|&end| above[end as usize] == (arc.tail, arc.head));
            if self.quotas[arc.tail as usize] > 0 && !is_full && !in_tree {
                self.simplex.add(arc)?;
            }
        }
        Ok(())
    }

    /// A start from the present plan and small potentials, if a huge cost that the plan does not
    /// use has swollen the potentials, and with them the tolerance.
    fn sober_restart(&self) -> Option<Start> {
        let dust = &self.network.problem.dust;
        let real = || {
            self.network
                .used(&self.simplex)
                .filter(|arc| arc.flow > *dust)
        };
        let dearest = real()
            .map(|arc| arc.cost.to_f64().abs())
            .fold(0.0, f64::max);
        let is_swollen = self.simplex.tolerance().to_f64() / TOLERANCE > SWOLLEN * dearest;
        (is_swollen && self.level == Level::Finest).then(|| Start {
            shipments: real()
                .map(|arc| self.network.shipment(arc).map(|amount| amount.to_f64()))
                .collect(),
            column_potentials: vec![0.0; self.column_prices.len()],
            penalty: Some(dearest),
        })
    }

    fn plan(self, control: &Control) -> Result<Plan<T>, Stop> {
        let network = &self.network;
        let shipments = network
            .used(&self.simplex)
            .map(|arc| network.shipment(arc))
            .collect();
        let prices = [self.row_prices, self.column_prices];
        let [row_potentials, column_potentials] =
            massless::price(network.problem, self.scanner, prices, control)?;
        let mut plan = Plan {
            shipments,
            row_potentials,
            column_potentials,
        };
        plan.sort();
        Ok(plan)
    }
}
