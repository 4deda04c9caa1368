//! One commodity by the network simplex, ignoring any other commodity and the side constraints.
//!
//! Sources send to an artificial root for nothing, and the root serves sinks at a prohibitive cost.

use super::network::{Answer, Network, Status};
use super::rounding::net;
use crate::control::{Control, Progress, Stop};
use crate::memory;
use crate::number::Number;
use crate::simplex::{Arc, Outcome, Simplex};

/// In floats, a cost this far above those in use would drown them in the potentials' rounding.
const DWARFING: f64 = 1024.0;

/// One commodity's part of a network.
pub struct Commodity<'a, T> {
    pub network: &'a Network<'a, T>,
    pub supply: &'a [T],
    pub cost: &'a [T],
    barred: &'a [bool],
    rounding: &'a T,
    /// Stands for a missing capacity.
    limitless: T,
}

impl<'a, T: Number> Commodity<'a, T> {
    fn of(network: &'a Network<T>, index: usize) -> Self {
        let supply = &network.supply[index * network.nodes..][..network.nodes];
        let capacities = network.row_upper[..network.arcs()].iter().flatten();
        let most = (supply.iter().chain(capacities)).fold(T::one(), |sum, mass| sum + mass.abs());
        Self {
            network,
            supply,
            cost: &network.cost[network.variables_of(index)],
            barred: &network.barred[network.variables_of(index)],
            rounding: &network.supply_rounding[index],
            limitless: T::from_i64(5) * most,
        }
    }

    pub fn is_usable(&self, arc: usize) -> bool {
        !self.barred[arc] && self.network.row_upper[arc] != Some(T::zero())
    }

    fn arc(&self, arc: usize) -> Arc<T> {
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

    /// An artificial arc. All have the id after the last real arc's.
    fn to_root(&self, node: usize, flow: T) -> Arc<T> {
        Arc {
            tail: node as u32,
            head: self.network.nodes as u32,
            cost: T::zero(),
            capacity: self.limitless.clone(),
            flow,
            id: self.network.arcs() as u32,
        }
    }

    fn is_real(&self, arc: &Arc<T>) -> bool {
        (arc.id as usize) < self.network.arcs()
    }

    fn first_tree(&self) -> Result<Vec<Arc<T>>, Stop> {
        let dearest = (self.cost.iter()).fold(T::zero(), |most, cost| most.greater(cost.abs()));
        let dearest = if dearest.is_zero() { T::one() } else { dearest };
        let prohibitive = dearest * T::from_i64(self.network.nodes as i64);
        memory::collect(self.supply.iter().enumerate().map(|(node, supply)| {
            let artificial = self.to_root(node, supply.abs());
            if *supply >= T::zero() {
                return artificial;
            }
            Arc {
                tail: artificial.head,
                head: artificial.tail,
                cost: prohibitive.clone(),
                ..artificial
            }
        }))
    }

    /// The simplex as it ends, and whether it is optimal, stopped, or has found no optimum.
    fn solve(&self, control: &Control) -> Result<(Simplex<T>, Status), Stop> {
        let mut simplex = Simplex::new(self.first_tree()?, self.limitless.clone());
        for arc in (0..self.network.arcs()).filter(|&arc| self.is_usable(arc)) {
            simplex.add(self.arc(arc))?;
        }
        let mut status = self.optimise(&mut simplex, control)?;
        while !T::EXACT && status == Status::Optimal {
            let scale = self.dearest_used(&simplex);
            let Some(lighter) = self.without_ballast(&simplex, &scale)? else {
                break;
            };
            simplex = lighter;
            status = self.optimise(&mut simplex, control)?;
            if self.dearest_used(&simplex).noise(DWARFING) >= scale {
                break;
            }
        }
        Ok((simplex, status))
    }

    fn optimise(&self, simplex: &mut Simplex<T>, control: &Control) -> Result<Status, Stop> {
        let outcome = simplex.optimise(control);
        let is_feasible =
            (simplex.tree_arcs()).all(|arc| self.is_real(&arc) || arc.flow <= *self.rounding);
        match outcome {
            Ok(Outcome::Optimal) if is_feasible => Ok(Status::Optimal),
            Ok(_) => Ok(Status::Unstable),
            Err(Stop::TimeLimit) if is_feasible => Ok(Status::Stopped),
            Err(stop) => Err(stop),
        }
    }

    fn dearest_used(&self, simplex: &Simplex<T>) -> T {
        let used = simplex
            .tree_arcs()
            .filter(|arc| self.is_real(arc) && !arc.flow.is_zero());
        used.fold(T::zero(), |most, arc| most.greater(arc.cost.abs()))
    }

    /// The same flow on a tree without the dear arcs that carry only rounding, if it has any.
    fn without_ballast(&self, simplex: &Simplex<T>, scale: &T) -> Result<Option<Simplex<T>>, Stop> {
        let is_ballast = |arc: &Arc<T>| {
            let is_empty = !self.is_real(arc) || arc.flow.is_zero();
            is_empty && arc.cost.abs() > scale.noise(DWARFING)
        };
        let is_prohibitive = |arc: &Arc<T>| !self.is_real(arc) && !arc.cost.is_zero();
        if !simplex
            .tree_arcs()
            .any(|arc| is_ballast(&arc) || is_prohibitive(&arc))
        {
            return Ok(None);
        }
        let keeps = |arc: &Arc<T>| self.is_real(arc) && !is_ballast(arc);
        let tree = simplex
            .tree_arcs()
            .enumerate()
            .map(|(node, arc)| match keeps(&arc) {
                true => arc,
                false => self.to_root(node, T::zero()),
            });
        let mut lighter = Simplex::new(tree.collect(), self.limitless.clone());
        let dropped = simplex.tree_arcs().filter(is_ballast);
        for arc in dropped
            .chain(simplex.idle_arcs())
            .filter(|arc| self.is_real(arc))
        {
            lighter.add(arc)?;
        }
        Ok(Some(lighter))
    }

    fn write_flow(&self, simplex: &Simplex<T>, flow: &mut [T]) {
        for arc in simplex.tree_arcs().chain(simplex.idle_arcs()) {
            if !arc.flow.is_zero() && self.is_real(&arc) {
                // In floats, a full arc's flow may have drifted from its capacity.
                let capacity = self.network.row_upper[arc.id as usize].clone();
                let full = capacity.filter(|most| net(most.clone(), -arc.flow.clone()).is_zero());
                flow[arc.id as usize] = full.unwrap_or(arc.flow);
            }
        }
    }

    /// What each arc would gain by more flow, where its capacity allows none.
    fn prices(&self, flow: &[T], potentials: &[T]) -> Result<Vec<T>, Stop> {
        memory::collect(flow.iter().enumerate().map(|(arc, flow)| {
            if self.barred[arc]
                || self.network.row_upper[arc]
                    .as_ref()
                    .is_none_or(|most| flow < most)
            {
                return T::zero();
            }
            let (tail, head) = self.network.ends(arc);
            let fall = potentials[tail].clone() - potentials[head].clone();
            T::zero().greater(fall - self.cost[arc].clone())
        }))
    }
}

/// Solves a network of one commodity without side constraints.
///
/// If it is infeasible or unbounded, the status is `Unstable`, and the flow is a good start from
/// which a support finds the proof. In machine integers, the masses and capacities must sum to less
/// than 2^60, and so must the nodes times the largest cost.
pub fn single<T: Number>(network: &Network<T>, control: &Control) -> Result<Answer<T>, Stop> {
    control.report(Progress::new("network simplex", 0, None))?;
    alone(network, 0, control)
}

/// The optimum that a commodity would have if it were alone.
pub fn alone<T: Number>(
    network: &Network<T>,
    index: usize,
    control: &Control,
) -> Result<Answer<T>, Stop> {
    let commodity = Commodity::of(network, index);
    let (simplex, status) = commodity.solve(control)?;
    let mut flow = memory::filled(T::zero(), network.arcs())?;
    commodity.write_flow(&simplex, &mut flow);
    if status != Status::Optimal {
        return Ok(Answer::bare(status, flow));
    }
    let potentials =
        memory::collect((0..network.nodes as u32).map(|node| -simplex.potential(node)))?;
    let prices = commodity.prices(&flow, &potentials)?;
    Ok(Answer {
        status,
        flow,
        potentials,
        prices,
    })
}
