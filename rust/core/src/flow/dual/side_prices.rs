//! Prices under which the commodities, each on its own, nearly keep the side constraints.
//!
//! A side constraint moves every cycle, so mending one takes the dual method many dear iterations.
//! A change of price followed by the network simplex does the same work by cheap pivots. Each price
//! moves by a step of its own, which grows while its row stays on one side of the limit and halves
//! when it crosses, so no scale has to be known.

use super::route::Route;
use crate::control::{Control, Progress, Stop};
use crate::flow::network::Network;
use crate::parallel;

/// In a smaller network the dual method is as quick without an estimate.
const FEWEST_NODES: usize = 128;
const MOST_TURNS: u64 = 30;
/// A price has settled once its step is this share of it.
const PRECISION: f64 = 0.04;
/// The steps of one commodity's turn, for each arc.
const WORK_PER_ARC: usize = 16;

/// The search for one row's price.
#[derive(Clone)]
struct Bid {
    step: f64,
    /// The sign of the last change, or zero while the row needs no price.
    trend: f64,
    has_turned: bool,
}

impl Bid {
    /// The next price of a row whose sum is at `level`.
    fn next(&mut self, price: f64, level: f64, (lower, upper): (Option<f64>, Option<f64>)) -> f64 {
        let is_above = price > 0.0 || (price == 0.0 && upper.is_some_and(|upper| level > upper));
        let is_below = price < 0.0 || lower.is_some_and(|lower| level < lower);
        let Some(limit) = (if is_above {
            upper
        } else {
            lower.filter(|_| is_below)
        }) else {
            self.trend = 0.0;
            return 0.0;
        };
        let trend = (level - limit).signum();
        if trend == self.trend {
            self.step *= if self.has_turned { 1.2 } else { 1.5 };
        } else if trend == -self.trend {
            (self.step, self.has_turned) = (self.step / 2.0, true);
        }
        self.trend = trend;
        let next = price + trend * self.step;
        if next * price < 0.0 { 0.0 } else { next }
    }
}

pub struct Estimate<'a> {
    pub prices: Vec<f64>,
    pub routes: Vec<Route<'a>>,
}

impl<'a> Estimate<'a> {
    /// All prices are zero unless the search settles.
    pub fn of(network: &'a Network<f64>, control: &Control) -> Result<Self, Stop> {
        let blank = || Self {
            prices: vec![0.0; network.rows() - network.arcs()],
            routes: Route::all(network),
        };
        let mut estimate = blank();
        if network.sides.weights.is_empty()
            || network.nodes < FEWEST_NODES
            || estimate.settle(network, control)?
        {
            return Ok(estimate);
        }
        Ok(blank())
    }

    /// Tells whether the routes hold corridors under prices that are worth starting from.
    fn settle(&mut self, network: &Network<f64>, control: &Control) -> Result<bool, Stop> {
        let lower = &network.row_lower[network.arcs()..];
        let limits = lower
            .iter()
            .copied()
            .zip(network.row_upper[network.arcs()..].iter().copied());
        let mut bids = Vec::new();
        for turn in 0..=MOST_TURNS {
            control.report(Progress::new("pricing the side constraints", turn, None))?;
            let renews = turn % 2 == 0;
            let respond =
                |route: &mut Route, control: &Control| route.respond(&self.prices, renews, control);
            let work = WORK_PER_ARC * network.cost.len();
            let flows = parallel::map_long(control, work, self.routes.iter_mut(), respond)?;
            let Some(flows) = flows.into_iter().collect::<Option<Vec<_>>>() else {
                return Ok(false);
            };
            if turn == 0 {
                let step = self.mean_cost(&flows) / 2.0;
                if !step.is_normal() {
                    return Ok(false);
                }
                bids = vec![
                    Bid {
                        step,
                        trend: 0.0,
                        has_turned: false
                    };
                    self.prices.len()
                ];
            }
            let rows = self
                .prices
                .iter()
                .zip(self.levels(&flows))
                .zip(limits.clone());
            let next: Vec<f64> = (bids.iter_mut().zip(rows))
                .map(|(bid, ((&price, level), limits))| bid.next(price, level, limits))
                .collect();
            let is_settled = |(old, new): (&f64, &f64)| (new - old).abs() <= PRECISION * old.abs();
            if turn == MOST_TURNS || (renews && self.prices.iter().zip(&next).all(is_settled)) {
                break;
            }
            self.prices = next;
        }
        // A price that has only ever risen belongs to a row that may be impossible to keep.
        Ok(bids.iter().all(|bid| bid.has_turned || bid.trend == 0.0))
    }

    fn levels(&self, flows: &[Vec<f64>]) -> Vec<f64> {
        let mut levels = vec![0.0; self.prices.len()];
        for (route, flow) in self.routes.iter().zip(flows) {
            route
                .weights()
                .for_each(|(arc, row, weight)| levels[row] += weight * flow[arc]);
        }
        levels
    }

    /// Of a unit on an arc. A row's largest weight is about 1, so that is the scale of its price.
    fn mean_cost(&self, flows: &[Vec<f64>]) -> f64 {
        let arcs =
            (self.routes.iter().zip(flows)).flat_map(|(route, flow)| route.costs.iter().zip(flow));
        let (cost, mass) = arcs.fold((0.0, 0.0), |(cost, mass), (c, x)| {
            (cost + c.abs() * x, mass + x)
        });
        cost / mass
    }
}
