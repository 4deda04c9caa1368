//! The bottleneck transportation problem: the least time within which everything can be shipped,
//! and then the least amount that travels that long.
//!
//! The time is found in O(log(n·m)) trials, each a maximum flow on the routes that are fast
//! enough. One flow is carried from trial to trial, and routes are bits, 64 to a word, so a phase
//! of a trial costs O(n·m / 64) besides its paths. The amount is a least-cost flow with costs 0 and
//! 1, by the primal-dual method on the same engine.
//!
//! The criterion is that of §2 of Mironov and Tsurkov, "Hereditarily minimax matrices in models of
//! transportation type" (1998), who give no method for it.

mod amount;
mod flow;
mod phase;
mod routes;
mod threshold;
mod trials;

pub use flow::{Cut, Masses, Shipment, Side};
pub use routes::Routes;
pub use threshold::Time;

use crate::control::{Control, Stop};
use crate::number::Number;
use flow::Flow;
use threshold::Bracket;
use trials::Trials;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Optimal,
    Stopped,
    Infeasible,
}

pub struct Answer<T, C> {
    pub status: Status,
    pub shipments: Vec<Shipment<T>>,
    /// The greatest time found too short, if any was.
    pub too_short: Option<C>,
    /// Proves that routes of at most that time cannot carry the plan.
    pub cut: Option<Cut>,
    /// Of the rows, then of the columns. They prove the amount least.
    pub potentials: [Vec<usize>; 2],
}

/// `times` has an element for each of the cells that `routes` stores.
pub fn solve<T: Number, C: Time>(
    masses: &Masses<T>,
    routes: &Routes,
    times: &[C],
    control: &Control,
) -> Result<Answer<T, C>, Stop> {
    let mut trials = Trials::new(Flow::new(masses, routes, control)?);
    let mut bracket = Bracket::new(routes, times)?;
    let mut outcome = bracket.close(&mut trials, control);
    let (mut flow, mut plan, cut) = (trials.flow, trials.plan, trials.cut);
    let mut potentials = routes.shape.map(|lines| vec![0; lines]);
    if outcome.is_ok() && plan.is_some() && cut.is_some() {
        let routes = [&bracket.too_few[..], &bracket.enough[..]];
        match amount::least_on_slowest(&mut flow, routes, control) {
            Ok(Some(least)) => (plan, potentials) = (Some(least.shipments), least.potentials),
            other => outcome = other.map(drop),
        }
    }
    let status = match (outcome, &plan) {
        (Ok(()), Some(_)) => Status::Optimal,
        (Ok(()), None) => Status::Infeasible,
        (Err(Stop::TimeLimit), Some(_)) => Status::Stopped,
        (Err(stop), _) => return Err(stop),
    };
    Ok(Answer {
        status,
        shipments: plan.unwrap_or_default(),
        too_short: bracket.too_short,
        cut,
        potentials,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn solve_two_by_two(times: [f64; 4], capacity: &[i64]) -> Answer<i64, f64> {
        let masses = Masses {
            margins: [&[4, 4], &[4, 4]],
            capacity: (!capacity.is_empty()).then_some(capacity),
            binding: [true, true],
            rounding: 0.0,
        };
        let routes = Routes::dense([2, 2]).unwrap();
        solve(&masses, &routes, &times, &Control::unlimited()).unwrap()
    }

    fn amounts(answer: &Answer<i64, f64>) -> [i64; 4] {
        let mut cells = [0; 4];
        for shipment in &answer.shipments {
            cells[2 * shipment.row + shipment.column] = shipment.amount;
        }
        cells
    }

    #[test]
    fn the_slowest_route_is_avoided_or_else_spared() {
        let times = [1.0, 6.0, 6.0, 9.0];
        assert_eq!(amounts(&solve_two_by_two(times, &[])), [0, 4, 4, 0]);
        assert_eq!(amounts(&solve_two_by_two(times, &[3])), [1, 3, 3, 1]);
    }

    #[test]
    fn a_source_without_routes_is_a_cut() {
        let answer = solve_two_by_two([1.0, 2.0, f64::INFINITY, f64::INFINITY], &[]);
        assert_eq!(answer.status, Status::Infeasible);
        assert_eq!(answer.cut.unwrap().reached, [[false, true], [false, false]]);
    }
}
