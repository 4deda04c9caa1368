//! The fast method: network simplex on a working set of routes.

mod clusters;
mod cut;
mod dense_scan;
mod estimate;
mod network;
mod rounds;
mod scan;

use super::{Answer, Plan, Problem, Shipment};
use crate::control::{Control, Stop};
use crate::number::BigInt;
use dense_scan::DenseScanner;
use rounds::Rounds;
use scan::{PlainScanner, Scanner};

/// A guess at the answer. It affects the time taken, and which of tied plans is found.
#[derive(Clone)]
pub struct Start {
    pub shipments: Vec<Shipment<f64>>,
    pub column_potentials: Vec<f64>,
}

impl Start {
    fn from_potentials(column_potentials: Vec<f64>) -> Self {
        Self {
            shipments: Vec::new(),
            column_potentials,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Level {
    Finest,
    /// Only an estimate is wanted.
    Coarse,
}

pub fn solve_floats(
    problem: &Problem<f64>,
    start: Option<Start>,
    control: &Control,
) -> Result<Answer<f64>, Stop> {
    let routes = &problem.routes;
    if routes.pattern.is_some() || routes.columns <= 2 * routes.rows {
        return solve_level(problem, start, Level::Finest, control);
    }
    // The scan finds a few routes for each row, so the rows should be the many.
    let turned = Problem {
        supply: problem.demand,
        demand: problem.supply,
        routes: routes.transposed(),
        imbalance: problem.imbalance.reverse(),
        dust: problem.dust,
    };
    let turn = |plan: Plan<f64>| {
        let mut shipments: Vec<_> = plan
            .shipments
            .into_iter()
            .map(|s| Shipment {
                row: s.column,
                column: s.row,
                amount: s.amount,
            })
            .collect();
        shipments.sort_by_key(|shipment| shipment.row);
        Plan {
            shipments,
            row_potentials: plan.column_potentials,
            column_potentials: plan.row_potentials,
        }
    };
    Ok(match solve_level(&turned, None, Level::Finest, control)? {
        Answer::Optimal(plan) => Answer::Optimal(turn(plan)),
        Answer::Stopped(plan) => Answer::Stopped(turn(plan)),
        Answer::Infeasible { rows, columns } => {
            let others = |marks: Vec<bool>| marks.into_iter().map(|mark| !mark).collect();
            Answer::Infeasible {
                rows: others(columns),
                columns: others(rows),
            }
        }
        Answer::OutOfRange => Answer::OutOfRange,
    })
}

pub fn solve_integers(
    problem: &Problem<BigInt>,
    start: Option<Start>,
    control: &Control,
) -> Result<Answer<BigInt>, Stop> {
    let start = start.unwrap_or_else(|| Start::from_potentials(vec![0.0; problem.demand.len()]));
    Rounds::new(problem, &mut PlainScanner(&problem.routes), &start, control)?
        .solve(Level::Finest, control)
}

fn solve_level(
    problem: &Problem<f64>,
    start: Option<Start>,
    level: Level,
    control: &Control,
) -> Result<Answer<f64>, Stop> {
    let start = match start {
        Some(start) => start,
        None => {
            let estimate = estimate::column_potentials(problem, control)?;
            Start::from_potentials(estimate.unwrap_or_else(|| vec![0.0; problem.demand.len()]))
        }
    };
    let routes = &problem.routes;
    let mut scanner: Box<dyn Scanner<f64>> = match routes.pattern {
        Some(_) => Box::new(PlainScanner(routes)),
        None => Box::new(DenseScanner::new(routes)),
    };
    Rounds::new(problem, &mut *scanner, &start, control)?.solve(level, control)
}
