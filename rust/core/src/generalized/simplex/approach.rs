//! The way from nothing to near the optimum, in floats.
//!
//! Prices are guessed from a sample of the problem, and the cells that they favour are the first
//! working set. The potentials are then held near the guess: unused supply is credited a little
//! under its row's price, and unmet demand costs a little over its column's. That band is widened
//! until no supply is credited and no demand unmet. So the potentials never swing to the extremes
//! that an arbitrary penalty brings, and each scan finds cells worth having.
//!
//! Nothing here bears on correctness: it only chooses the basis from which the rest begins.

use super::arc::{Arc, Node};
use super::engine::Engine;
use super::forest::Basic;
use super::goal::Goal;
use super::sample::Sample;
use super::scan::Found;
use super::{perturbation, relaxed};
use crate::control::{Control, Stop};
use crate::generalized::Problem;
use crate::memory;

/// The cells of each row and column in the first working set.
const FIRST_QUOTA: usize = 3;
/// The band starts at this many usual gaps, and grows by a factor a round, so many times at most.
const FIRST_WIDTH: f64 = 2.0;
const WIDENING: f64 = 4.0;
const MOST_WIDENINGS: i32 = 12;

struct Guess {
    row_prices: Vec<f64>,
    column_prices: Vec<f64>,
    /// The mean over each row's first cells, which turns a cost into a price of that row.
    usual_usage: Vec<f64>,
    /// The median by which the first cells are dearer than the best of their columns.
    usual_gap: f64,
}

impl Guess {
    /// What each node's slack or artificial arc costs in a band of this width.
    fn band(&self, width: f64) -> Result<Goal, Stop> {
        let rows = self.row_prices.iter().zip(&self.usual_usage);
        let mut costs = memory::with_capacity(rows.len() + self.column_prices.len())?;
        costs.extend(rows.map(|(price, usage)| (width / usage - price).min(0.0)));
        costs.extend(self.column_prices.iter().map(|price| price + width));
        Ok(Goal::Guided(costs))
    }
}

impl<'a> Engine<'a, f64> {
    /// Nothing is shipped yet.
    pub fn cold(problem: &'a Problem, control: &'a Control) -> Result<Self, Stop> {
        let margins = relaxed(problem, perturbation)?.into_iter().enumerate();
        let basics = margins.map(|(node, flow)| Basic {
            arc: match node < problem.rows() {
                true => Arc::slack(problem, node as Node),
                false => Arc::artificial(problem, node as Node),
            },
            flow,
            capacity: None,
        });
        Self::new(problem, memory::collect(basics)?, Vec::new(), control)
    }

    pub fn approach(&mut self) -> Result<(), Stop> {
        let guess = self.admit_favourites(guess_row_prices(self.problem, self.control)?)?;
        for round in 0.. {
            if round <= MOST_WIDENINGS {
                self.pursue(guess.band(FIRST_WIDTH * guess.usual_gap * WIDENING.powi(round))?)?;
            }
            if !self.descend()? || !self.leans_on_band() {
                break;
            }
            // In the narrowest band a scan would find little that the first one did not.
            if round > 0 && !self.admit_paying_cells()? && round >= MOST_WIDENINGS {
                break;
            }
        }
        Ok(())
    }

    fn leans_on_band(&self) -> bool {
        let is_priced = |arc: &Arc<f64>| arc.id >= self.problem.cells() && arc.cost != 0.0;
        let mut basics = self.forest.basics.iter();
        basics.any(|basic| is_priced(&basic.arc) && basic.flow > 0.0)
    }

    fn admit_favourites(&mut self, row_prices: Vec<f64>) -> Result<Guess, Stop> {
        let mut scan = self.scan(0.0)?;
        scan.row_price = row_prices;
        let mut column_prices = scan.cheapest(self.control)?;
        for (price, cheapest) in scan.column_price.iter_mut().zip(&mut column_prices) {
            *cheapest = if cheapest.is_finite() { *cheapest } else { 0.0 };
            *price += *cheapest - tie(*cheapest);
        }
        let favourites = scan.best(FIRST_QUOTA, f64::INFINITY, self.control)?;
        let row_prices = scan.row_price;
        self.admit(&favourites)?;
        let is_dearer = |found: &&Found| {
            found.score > 2.0 * tie(column_prices[self.problem.column_of(found.row, found.cell)])
        };
        let mut gaps: Vec<_> = favourites
            .iter()
            .filter(is_dearer)
            .map(|found| found.score)
            .collect();
        Ok(Guess {
            row_prices,
            column_prices,
            usual_usage: self.mean_usage()?,
            usual_gap: median(&mut gaps).unwrap_or(1.0),
        })
    }

    fn mean_usage(&self) -> Result<Vec<f64>, Stop> {
        let mut sums = memory::filled((0.0, 0.0_f64), self.problem.rows())?;
        for arc in &self.resting.arcs {
            if let Some((usage, count)) = sums.get_mut(arc.row as usize) {
                (*usage, *count) = (*usage + arc.usage, *count + 1.0);
            }
        }
        memory::collect(sums.iter().map(|(usage, count)| usage / count.max(1.0)))
    }
}

/// All zero if the problem has no sample, or its sample has no plan.
fn guess_row_prices(problem: &Problem, control: &Control) -> Result<Vec<f64>, Stop> {
    if let Some(sample) = Sample::of(problem, control)? {
        let smaller = sample.problem();
        let mut engine = Engine::cold(&smaller, control)?;
        engine.stage = "pivots on a sample";
        engine.approach()?;
        engine.optimise()?;
        if !engine.has_shortfall() {
            return sample.row_prices(&engine.prices(), control);
        }
    }
    memory::filled(0.0, problem.rows())
}

/// The score that the cheapest cells of a column are given. At zero, jitter could not part them.
fn tie(cheapest: f64) -> f64 {
    1e-12 * cheapest.abs() + 1e-290
}

fn median(values: &mut [f64]) -> Option<f64> {
    let middle = values.len() / 2;
    (!values.is_empty()).then(|| *values.select_nth_unstable_by(middle, f64::total_cmp).1)
}
