//! Each commodity's optimum if it were alone, under estimated prices of the side constraints.

use super::route::Route;
use super::side_prices::Estimate;
use crate::control::{Control, Progress, Stop};
use crate::flow::network::{Network, Status};
use crate::{memory, parallel};

/// The steps of a solve, for each arc.
const WORK_PER_ARC: usize = 256;

pub struct OwnOptima {
    pub side_prices: Vec<f64>,
    /// With those prices.
    pub costs: Vec<f64>,
    /// Like `potentials`, zero for a commodity that has no optimum by itself.
    pub flow: Vec<f64>,
    pub potentials: Vec<f64>,
}

impl OwnOptima {
    pub fn of<'a>(network: &'a Network<f64>, control: &Control) -> Result<Self, Stop> {
        control.report(Progress::new("routing each commodity", 0, None))?;
        let Estimate { prices, routes } = Estimate::of(network, control)?;
        let work = WORK_PER_ARC * network.cost.len();
        let solve = |mut route: Route<'a>, control: &Control| {
            let corridor = route.corridor.take();
            Ok((route.commodity().optimum(corridor, control)?, route.costs))
        };
        let mut optima = Self {
            side_prices: prices,
            costs: memory::with_capacity(network.cost.len())?,
            flow: memory::filled(0.0, network.cost.len())?,
            potentials: memory::filled(0.0, network.supply.len())?,
        };
        let found = parallel::map_long(control, work, routes.into_iter(), solve)?;
        for (commodity, (own, costs)) in found.into_iter().enumerate() {
            optima.costs.extend_from_slice(&costs);
            if own.status == Status::Optimal {
                optima.flow[network.variables_of(commodity)].copy_from_slice(&own.flow);
                optima.potentials[commodity * network.nodes..][..network.nodes]
                    .copy_from_slice(&own.potentials);
            }
        }
        Ok(optima)
    }
}
