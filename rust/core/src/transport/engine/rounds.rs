//! The working-set loop: solve on a few routes, scan them all, and repeat.

use std::cmp::Ordering;

use super::cut::closed_set;
use super::network::Network;
use super::scan::{Candidate, Findings, Query, Scanner};
use super::{Level, Start};
use crate::control::{Control, Progress, Stop};
use crate::number::sum;
use crate::simplex::{Arc, Simplex};
use crate::transport::{Answer, Cost, Plan, Problem};

pub struct Rounds<'a, T> {
    network: Network<'a, T>,
    simplex: Simplex<T>,
    scanner: &'a mut dyn Scanner<T>,
    quotas: Vec<u32>,
    full: Vec<Vec<u32>>,
    /// The potentials of the last scan, which are dual feasible.
    prices: Prices<T>,
    round: u32,
}

struct Prices<T> {
    rows: Vec<Option<T>>,
    columns: Vec<Option<T>>,
}

impl<'a, T: Cost> Rounds<'a, T> {
    pub fn new(
        problem: &'a Problem<'a, T>,
        scanner: &'a mut dyn Scanner<T>,
        start: &Start,
        control: &Control,
    ) -> Result<Self, Stop> {
        let quotas = quotas(problem);
        let is_open = problem.demand.iter().map(|demand| !demand.is_zero());
        let mut columns: Vec<_> = is_open
            .zip(&start.column_potentials)
            .map(|(is_open, &v)| is_open.then(|| T::from_f64(v)))
            .collect();
        let findings = scanner.scan(
            &Query {
                column_potentials: &columns,
                quotas: &quotas,
                full: &[],
                salt: 0,
            },
            control,
        )?;
        let Findings { candidates, least } = findings;
        let prices = Prices {
            rows: least,
            columns: columns.clone(),
        };
        let reduced = |cell: &Candidate<T>, columns: &[Option<T>]| {
            let known = |potential: &Option<T>| potential.clone().expect("the route was scanned");
            cell.cost.clone()
                - known(&prices.rows[cell.row as usize])
                - known(&columns[cell.column as usize])
        };
        let mut sample: Vec<T> = candidates
            .iter()
            .step_by(candidates.len() / 256 + 1)
            .map(|cell| reduced(cell, &columns))
            .filter(|r| *r > T::zero())
            .collect();
        sample.sort_by(|a, b| a.partial_cmp(b).expect("no NaN"));
        let penalty = sample.get(sample.len() / 4).cloned().unwrap_or(T::one()) * T::from_i64(16);
        let rows = prices.rows.iter().map(|u| -u.clone().unwrap_or(T::zero()));
        let mut estimate: Vec<T> = rows
            .chain(columns.drain(..).map(|v| v.unwrap_or(T::zero())))
            .collect();
        let n = problem.supply.len();
        let level = match problem.imbalance {
            Ordering::Greater => estimate[..n]
                .iter()
                .zip(problem.supply)
                .filter(|(_, mass)| !mass.is_zero())
                .map(|(p, _)| p.clone())
                .reduce(T::lesser),
            Ordering::Less => estimate[n..]
                .iter()
                .zip(problem.demand)
                .filter(|(_, mass)| !mass.is_zero())
                .map(|(p, _)| p.clone())
                .reduce(T::greater),
            Ordering::Equal => None,
        };
        if let Some(level) = level {
            estimate.iter_mut().for_each(|p| *p -= level.clone());
        }
        let limitless = match T::EXACT {
            true => (sum(problem.supply) + sum(problem.demand) + T::one()) * T::from_i64(8),
            false => T::from_f64(f64::INFINITY),
        };
        let network = Network {
            problem,
            estimate,
            penalty,
            limitless,
        };
        let used = start.shipments.iter().filter_map(|shipment| {
            let (row, column) = (shipment.row, shipment.column);
            let cost = problem.routes.cost(row, column)?;
            let arc = network.route(Candidate {
                row: row as u32,
                column: column as u32,
                cost,
            });
            let is_open = !problem.supply[row].is_zero() && !problem.demand[column].is_zero();
            is_open.then(|| Arc {
                flow: T::from_f64(shipment.amount).lesser(arc.capacity.clone()),
                ..arc
            })
        });
        let simplex = network.simplex(used.collect())?;
        let mut rounds = Self {
            network,
            simplex,
            scanner,
            quotas,
            full: Vec::new(),
            prices,
            round: 0,
        };
        rounds.note_full_routes();
        rounds.replace_working_set(candidates)?;
        Ok(rounds)
    }

    pub fn solve(mut self, level: Level, control: &Control) -> Result<Answer<T>, Stop> {
        match self.iterate(level, control) {
            Err(Stop::TimeLimit)
                if level == Level::Finest && self.unplaced() <= self.network.problem.dust =>
            {
                Ok(Answer::Stopped(self.plan()))
            }
            outcome => outcome,
        }
    }

    fn iterate(&mut self, level: Level, control: &Control) -> Result<Answer<T>, Stop> {
        let mut growth = T::from_i64(4);
        loop {
            self.round += 1;
            self.simplex.optimise(control)?;
            self.note_full_routes();
            let candidates = self.scan(control)?;
            let violated = self.violated_rows();
            let is_placed = self.unplaced() <= self.network.problem.dust;
            if is_placed
                && (violated == 0
                    || (level == Level::Coarse
                        && (violated as f64) < 0.05 * self.quotas.len() as f64))
            {
                return Ok(Answer::Optimal(self.plan()));
            }
            if level == Level::Finest {
                control.report(Progress::new("rounds", self.round.into(), None))?;
            }
            if !is_placed {
                if violated == 0 {
                    if let Some(mut rows) =
                        closed_set(&self.network, &self.simplex, &self.full, control)?
                    {
                        let columns = rows.split_off(self.quotas.len());
                        return Ok(Answer::Infeasible { rows, columns });
                    }
                    growth = growth * T::from_i64(2);
                }
                self.network.penalty = self.network.penalty.clone() * growth.clone();
                if self.network.penalty.to_f64() > 1e303 && !T::EXACT {
                    return Ok(Answer::OutOfRange);
                }
                let network = &self.network;
                self.simplex
                    .reprice(|arc| network.is_spoke(arc).then(|| network.spoke_cost(arc)));
            }
            self.replace_working_set(candidates)?;
        }
    }

    fn scan(&mut self, control: &Control) -> Result<Vec<Candidate<T>>, Stop> {
        let nodes = (self.network.rows()..).zip(self.network.problem.demand);
        let columns: Vec<_> = nodes
            .map(|(node, demand)| (!demand.is_zero()).then(|| self.simplex.potential(node)))
            .collect();
        let query = Query {
            column_potentials: &columns,
            quotas: &self.quotas,
            full: &self.full,
            salt: self.round,
        };
        let Findings { candidates, least } = self.scanner.scan(&query, control)?;
        self.prices = Prices {
            rows: least,
            columns,
        };
        Ok(candidates)
    }

    fn violated_rows(&self) -> usize {
        // Twice the simplex's tolerance, so that the simplex is sure to see what is found here.
        let limit = -(self.simplex.tolerance() + self.simplex.tolerance());
        let rows = (0..)
            .zip(&self.prices.rows)
            .zip(self.network.problem.supply);
        rows.filter(|((row, least), supply)| {
            !supply.is_zero()
                && least
                    .as_ref()
                    .is_some_and(|least| least.clone() + self.simplex.potential(*row) < limit)
        })
        .count()
    }

    /// The mass on spokes that are not free.
    fn unplaced(&self) -> T {
        let network = &self.network;
        let spokes = self
            .simplex
            .tree_arcs()
            .filter(|arc| network.is_spoke(arc) && !network.is_free(arc));
        spokes.fold(T::zero(), |total, spoke| total + spoke.flow)
    }

    fn note_full_routes(&mut self) {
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
        let above: Vec<_> = self
            .simplex
            .tree_arcs()
            .map(|arc| (arc.tail, arc.head))
            .collect();
        for cell in candidates {
            let is_full = self
                .full
                .get(cell.row as usize)
                .is_some_and(|full| full.binary_search(&cell.column).is_ok());
            let has_supply = !network.problem.supply[cell.row as usize].is_zero();
            let arc = network.route(cell);
            let ends = (arc.tail, arc.head);
            if has_supply
                && !is_full
                && above[arc.tail as usize] != ends
                && above[arc.head as usize] != ends
            {
                self.simplex.add(arc)?;
            }
        }
        Ok(())
    }

    fn plan(&self) -> Plan<T> {
        let (network, routes) = (&self.network, &self.network.problem.routes);
        let mut shipments: Vec<_> = network
            .used(&self.simplex)
            .map(|arc| network.shipment(arc))
            .collect();
        shipments.sort_unstable_by_key(|shipment| (shipment.row, shipment.column));
        let own = |row: u32| -self.simplex.potential(row);
        let rows = (0..).zip(&self.prices.rows).zip(network.problem.supply);
        let row_potentials: Vec<T> = rows
            .map(|((row, least), supply)| match least {
                Some(least) if supply.is_zero() => least.clone(),
                Some(least) => own(row).lesser(least.clone()),
                None => own(row),
            })
            .collect();
        let cheapest = |column| {
            let offers = row_potentials
                .iter()
                .enumerate()
                .filter_map(|(row, u)| Some(routes.cost(row, column)? - u.clone()));
            offers.reduce(T::lesser).unwrap_or(T::zero())
        };
        let columns = self.prices.columns.iter().enumerate();
        let column_potentials = columns
            .map(|(column, v)| v.clone().unwrap_or_else(|| cheapest(column)))
            .collect();
        Plan {
            shipments,
            row_potentials,
            column_potentials,
        }
    }
}

/// A row with much supply serves many columns, and needs as many candidates.
fn quotas<T: Cost>(problem: &Problem<T>) -> Vec<u32> {
    let (n, m) = (problem.supply.len() as f64, problem.demand.len() as f64);
    let total = sum(problem.supply)
        .to_f64()
        .max(sum(problem.demand).to_f64());
    let k = 16.0;
    let quota = |supply: &T| {
        let served = m * supply.to_f64() / total;
        if supply.is_zero() {
            1
        } else {
            (3.0 + (k - 3.0) * (0.5 * (m / n) + 0.5 * served).min(1.0)
                + 3.0 * (served - 2.0).max(0.0)) as u32
        }
    };
    problem
        .supply
        .iter()
        .map(quota)
        .map(|quota| quota.max(1))
        .collect()
}
