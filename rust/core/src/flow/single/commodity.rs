//! One commodity's part of a network, in the simplex's terms.
//!
//! Each source and sink has a *spoke*. Sources send to an artificial root for nothing, and the root
//! serves sinks at a penalty.

use crate::flow::network::Network;
use crate::number::Number;
use crate::simplex::{Arc, Simplex};

const SAMPLE: usize = 256;

#[derive(Clone)]
pub struct Commodity<'a, T> {
    pub network: &'a Network<'a, T>,
    pub supply: &'a [T],
    pub cost: &'a [T],
    pub barred: &'a [bool],
    pub rounding: &'a T,
    /// The sources and the sinks.
    pub terminals: Vec<u32>,
    /// Stands for a missing capacity.
    pub limitless: T,
}

impl<'a, T: Number> Commodity<'a, T> {
    pub fn of(network: &'a Network<T>, index: usize) -> Self {
        let supply = &network.supply[index * network.nodes..][..network.nodes];
        let capacities = network.row_upper[..network.arcs()].iter().flatten();
        let most = (supply.iter().chain(capacities)).fold(T::one(), |sum, mass| sum + mass.abs());
        Self {
            network,
            supply,
            cost: &network.cost[network.variables_of(index)],
            barred: &network.barred[network.variables_of(index)],
            rounding: &network.supply_rounding[index],
            terminals: (0..supply.len() as u32)
                .filter(|&node| !supply[node as usize].is_zero())
                .collect(),
            limitless: T::from_i64(5) * most,
        }
    }

    #[inline]
    pub fn is_usable(&self, arc: usize) -> bool {
        !self.barred[arc] && self.network.row_upper[arc] != Some(T::zero())
    }

    /// A cost that about `rank` arcs are below, by a sample. `None` if there are not so many.
    pub fn cost_of_rank(&self, rank: usize) -> Option<&'a T> {
        let mut sample: Vec<&T> = self
            .cost
            .iter()
            .step_by((self.cost.len() / SAMPLE) | 1)
            .collect();
        let place = rank * sample.len() / self.cost.len().max(1);
        let by_size = |a: &&T, b: &&T| a.partial_cmp(b).expect("costs are not NaN");
        (place < sample.len()).then(|| *sample.select_nth_unstable_by(place, by_size).1)
    }

    #[inline]
    pub fn arc(&self, arc: usize) -> Arc<T> {
        let capacity = self.network.row_upper[arc].as_ref();
        Arc {
            tail: self.network.tails[arc],
            head: self.network.heads[arc],
            cost: self.cost[arc].clone(),
            capacity: capacity.unwrap_or(&self.limitless).clone(),
            flow: T::zero(),
            id: arc as u32,
        }
    }

    pub fn root(&self) -> u32 {
        self.network.nodes as u32
    }

    /// An empty artificial arc. All have the id after the last real arc's.
    pub fn to_root(&self, node: u32) -> Arc<T> {
        Arc {
            tail: node,
            head: self.root(),
            cost: T::zero(),
            capacity: self.limitless.clone(),
            flow: T::zero(),
            id: self.network.arcs() as u32,
        }
    }

    /// The spoke that carries the whole of a node's supply or demand.
    pub fn spoke(&self, node: u32, penalty: &T) -> Arc<T> {
        let supply = &self.supply[node as usize];
        let upward = Arc {
            flow: supply.abs(),
            ..self.to_root(node)
        };
        if *supply >= T::zero() {
            return upward;
        }
        Arc {
            tail: upward.head,
            head: upward.tail,
            cost: penalty.clone(),
            ..upward
        }
    }

    #[inline]
    pub fn is_real(&self, arc: &Arc<T>) -> bool {
        (arc.id as usize) < self.network.arcs()
    }

    /// Whether no more than rounding is left on the spokes.
    pub fn is_served(&self, simplex: &Simplex<T>) -> bool {
        simplex
            .tree_arcs()
            .all(|arc| self.is_real(&arc) || arc.flow <= *self.rounding)
    }

    /// A penalty above the cost of any path.
    pub fn prohibitive(&self) -> T {
        let dearest = (self.cost.iter()).fold(T::zero(), |most, cost| most.greater(cost.abs()));
        let dearest = if dearest.is_zero() { T::one() } else { dearest };
        dearest * T::from_i64(self.network.nodes as i64)
    }
}
