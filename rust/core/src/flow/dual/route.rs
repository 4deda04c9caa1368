//! One commodity on its own, under prices of the side constraints that change.

use std::borrow::Cow;

use crate::control::{Control, Stop};
use crate::flow::network::Network;
use crate::flow::single::{Commodity, Corridor};
use crate::memory;

/// The tries at serving a commodity under one set of prices.
const MOST_RAISES: usize = 24;

pub struct Route<'a> {
    own: Commodity<'a, f64>,
    first_variable: usize,
    pub costs: Cow<'a, [f64]>,
    pub corridor: Option<Corridor<f64>>,
}

impl<'a> Route<'a> {
    pub fn all(network: &'a Network<f64>) -> Vec<Self> {
        let route = |index| {
            let own = Commodity::of(network, index);
            Self {
                costs: own.cost.into(),
                first_variable: network.variables_of(index).start,
                corridor: None,
                own,
            }
        };
        (0..network.commodities).map(route).collect()
    }

    pub fn commodity(&self) -> Commodity<'_, f64> {
        Commodity {
            cost: &self.costs,
            ..self.own.clone()
        }
    }

    /// Its side weights: each with its arc, and its row counted from the first side constraint.
    pub fn weights(&self) -> impl Iterator<Item = (usize, usize, f64)> + use<'a> {
        let (network, first) = (self.own.network, self.first_variable);
        let (sides, arcs) = (&network.sides, network.arcs());
        let [start, end] = [first, first + arcs]
            .map(|edge| sides.variables.partition_point(|&v| (v as usize) < edge));
        (start..end).map(move |k| {
            (
                sides.variables[k] as usize - first,
                sides.rows[k] as usize - arcs,
                sides.weights[k],
            )
        })
    }

    /// The flow on each arc under `prices`, or `None` if the corridor finds none. Unless it
    /// `renews`, the corridor is kept as long as it serves the demand.
    pub fn respond(
        &mut self,
        prices: &[f64],
        renews: bool,
        control: &Control,
    ) -> Result<Option<Vec<f64>>, Stop> {
        let mut costs = memory::collect(self.own.cost.iter().copied())?;
        self.weights()
            .for_each(|(arc, row, weight)| costs[arc] += prices[row] * weight);
        self.costs = costs.into();
        let known = self.corridor.take();
        let commodity = self.commodity();
        let mut corridor = known.map_or_else(|| Corridor::new(&commodity, control), Ok)?;
        corridor.reprice(&commodity);
        if renews {
            corridor.roads.reprice(&commodity);
        }
        for turn in 0..MOST_RAISES {
            if !corridor.optimise(control)? {
                break;
            }
            let is_served = corridor.is_served(&commodity);
            if is_served && (turn > 0 || !renews) {
                let mut flow = memory::filled(0.0, commodity.cost.len() + 1)?;
                corridor
                    .used()
                    .for_each(|arc| flow[arc.id as usize] = arc.flow);
                self.corridor = Some(corridor);
                return Ok(Some(flow));
            }
            corridor.renew(&commodity, control)?;
            if !is_served {
                corridor.raise_penalty(&commodity);
            }
        }
        Ok(None)
    }
}
