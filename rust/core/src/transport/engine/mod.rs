//! The fast method: network simplex on a working set of routes.
//!
//! 1. Column potentials are estimated from a coarser problem ([`estimate`]).
//! 2. A scan of all routes finds each row's most promising few under them ([`scan`]).
//! 3. The simplex solves the problem on those, held near the estimate ([`network`]).
//! 4. Further scans add the routes that are violated, until there is none ([`rounds`]).
//!
//! Memory is a few dozen routes a line, and for a dense matrix a sixteenth of its size. The result
//! depends neither on the number of threads nor on the width of the vectors.

mod blocks;
mod clusters;
mod cut;
mod dense_rows;
mod dense_scan;
mod estimate;
mod filling;
mod first_tree;
mod massless;
mod network;
mod relabel;
mod rounds;
mod scan;
mod spatial_scan;

use super::{Answer, Capacity, Costs, FORBIDDING_COST, Plan, Problem, Routes, Shipment};
use crate::control::{Control, Stop};
use crate::number::BigInt;
use dense_scan::DenseScanner;
use scan::{PlainScanner, Scanner};
use spatial_scan::{MOST_DIMENSIONS, SpatialScanner};

/// With fewer destinations, looking at them all is quicker than a k-d tree.
const FEWEST_FOR_TREE: usize = 512;

/// A guess at the answer. It affects the time taken, and which of tied plans is found.
struct Start {
    shipments: Vec<Shipment<f64>>,
    column_potentials: Vec<f64>,
    /// The size of the costs that matter, where the usual guess has proved far too high.
    penalty: Option<f64>,
}

impl Start {
    fn new(shipments: Vec<Shipment<f64>>, potentials: Vec<f64>) -> Self {
        let sane = |potential: f64| {
            if potential.abs() < FORBIDDING_COST {
                potential
            } else {
                0.0
            }
        };
        Self {
            shipments,
            column_potentials: potentials.into_iter().map(sane).collect(),
            penalty: None,
        }
    }

    fn from_earlier(plan: Plan<f64>) -> Self {
        Self::new(plan.shipments, plan.column_potentials)
    }

    fn blank(columns: usize) -> Self {
        Self::new(Vec::new(), vec![0.0; columns])
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Level {
    Finest,
    /// Only an estimate is wanted.
    Coarse,
}

/// `earlier` is the answer to any problem of this shape, to start from.
pub fn solve_floats(
    problem: &Problem<f64>,
    earlier: Option<Plan<f64>>,
    control: &Control,
) -> Result<Answer<f64>, Stop> {
    relabel::with_many_rows(problem, earlier, |problem, earlier| {
        relabel::with_neighbours_together(problem, earlier, |problem, earlier| {
            solve_level(problem, earlier, Level::Finest, control)
        })
    })
}

pub fn solve_integers(
    problem: &Problem<BigInt>,
    earlier: Option<Plan<f64>>,
    control: &Control,
) -> Result<Answer<BigInt>, Stop> {
    let start = earlier.map_or_else(|| Start::blank(problem.demand.len()), Start::from_earlier);
    rounds::solve(
        problem,
        &mut PlainScanner(&problem.routes),
        start,
        Level::Finest,
        control,
    )
}

fn solve_level(
    problem: &Problem<f64>,
    earlier: Option<Plan<f64>>,
    level: Level,
    control: &Control,
) -> Result<Answer<f64>, Stop> {
    let mut scanner = scanner_for(&problem.routes);
    let start = match earlier {
        Some(plan) => Start::from_earlier(plan),
        None => {
            let coarse = estimate::column_potentials(problem, &*scanner, control)?;
            let mut start = coarse.map_or_else(
                || Start::blank(problem.demand.len()),
                |potentials| Start::new(Vec::new(), potentials),
            );
            estimate::allow_for_capacities(
                problem,
                &mut *scanner,
                &mut start.column_potentials,
                control,
            )?;
            start
        }
    };
    rounds::solve(problem, &mut *scanner, start, level, control)
}

fn scanner_for<'a>(routes: &'a Routes<f64>) -> Box<dyn Scanner<f64> + 'a> {
    // The tree's bounds are for least distances, with no route closed.
    let is_plain =
        !routes.negated && !matches!(routes.capacity, Capacity::Each(_) | Capacity::Uniform(0.0));
    match routes.costs {
        _ if routes.pattern.is_some() => Box::new(PlainScanner(routes)),
        Costs::Points(points)
            if is_plain
                && points.dimension <= MOST_DIMENSIONS
                && routes.columns >= FEWEST_FOR_TREE =>
        {
            Box::new(SpatialScanner::new(points))
        }
        _ => Box::new(DenseScanner::new(routes)),
    }
}
