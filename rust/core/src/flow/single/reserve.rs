//! The arcs that the simplex on the whole network has not been given.

use super::commodity::Commodity;
use crate::control::Stop;
use crate::memory;
use crate::number::Number;
use crate::simplex::Simplex;

pub struct Reserve<T> {
    arcs: Vec<u32>,
    /// The reduced cost at which an arc is called up.
    margin: T,
}

impl<T: Number> Reserve<T> {
    /// All usable arcs that are not held. The margin spans the costs of the cheapest `near_arcs`.
    pub fn new(commodity: &Commodity<T>, is_held: &[bool], near_arcs: usize) -> Result<Self, Stop> {
        let count = commodity.cost.len();
        let mut arcs = memory::with_capacity(count)?;
        let free = (0..count).filter(|&arc| !is_held[arc] && commodity.is_usable(arc));
        arcs.extend(free.map(|arc| arc as u32));
        let near = commodity.cost_of_rank(near_arcs.min(count / 3));
        let span = near.zip(commodity.cost_of_rank(0));
        let margin = span.map_or(T::zero(), |(near, least)| near.clone() - least.clone());
        Ok(Self { arcs, margin })
    }

    /// If any reserved arc is violated, adds all that nearly are. Tells whether it did.
    pub fn call_up(
        &mut self,
        commodity: &Commodity<T>,
        simplex: &mut Simplex<T>,
    ) -> Result<bool, Stop> {
        let reduced_cost = |arc: u32| {
            let (tail, head) = commodity.network.ends(arc as usize);
            commodity.cost[arc as usize].clone() + simplex.potential(tail as u32)
                - simplex.potential(head as u32)
        };
        let limit = -simplex.tolerance();
        if self.arcs.iter().all(|&arc| reduced_cost(arc) >= limit) {
            return Ok(false);
        }
        let is_near = |arc: &mut u32| reduced_cost(*arc) <= self.margin;
        let called: Vec<u32> = self.arcs.extract_if(.., is_near).collect();
        for arc in called {
            simplex.add(commodity.arc(arc as usize))?;
        }
        Ok(true)
    }
}
