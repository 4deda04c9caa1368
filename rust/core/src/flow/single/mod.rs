//! One commodity by the network simplex, ignoring any other commodity and the side constraints.
//!
//! Sources send to an artificial root for nothing, and the root serves sinks at a prohibitive cost.
//! Dear arcs are kept in reserve until the potentials call for them.

use super::network::{Answer, Network, Status};
use super::paths;
use super::rounding::net;
use crate::control::{Control, Progress, Stop};
use crate::memory;
use crate::number::Number;
use crate::simplex::{Arc, Outcome, Simplex};

/// In floats, a cost this far above those in use would drown them in the potentials' rounding.
const DWARFING: f64 = 1024.0;

/// The simplex starts with about so many arcs, chosen by a sample of the costs.
const FIRST_ARCS_PER_NODE: usize = 5;
const SAMPLE: usize = 256;

/// The arcs that the simplex has not been given, and the reduced cost at which it is given one.
struct Reserve<T> {
    arcs: Vec<u32>,
    margin: T,
}

/// One commodity's part of a network.
struct Commodity<'a, T> {
    network: &'a Network<'a, T>,
    supply: &'a [T],
    cost: &'a [T],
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

    fn is_usable(&self, arc: usize) -> bool {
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
        let (cheap, mut reserve) = self.cheap_arcs()?;
        let mut simplex = self.first_simplex(&cheap, control)?;
        drop(cheap);
        let mut status = self.optimise(&mut simplex, &mut reserve, control)?;
        while !T::EXACT && status == Status::Optimal {
            let scale = self.dearest_used(&simplex);
            let Some(lighter) = self.without_ballast(&simplex, &scale)? else {
                break;
            };
            simplex = lighter;
            status = self.optimise(&mut simplex, &mut reserve, control)?;
            if self.dearest_used(&simplex).noise(DWARFING) >= scale {
                break;
            }
        }
        Ok((simplex, status))
    }

    fn first_simplex(&self, arcs: &[Arc<T>], control: &Control) -> Result<Simplex<T>, Stop> {
        let mut tree = self.first_tree()?;
        let steps = paths::towards_sinks(self.supply, arcs, control)?;
        for (above, step) in tree.iter_mut().zip(&steps) {
            if let Some(index) = step {
                *above = arcs[*index as usize].clone();
            }
        }
        let mut simplex = Simplex::new(tree, self.limitless.clone());
        simplex.reserve(arcs.len())?;
        // In order of their tails, so that pricing reads half of the potentials in sequence.
        for index in paths::grouped(arcs, |arc| arc.tail, &mut vec![0; steps.len() + 1]) {
            let arc = &arcs[index as usize];
            if steps[arc.tail as usize] != Some(index) {
                simplex.add(arc.clone())?;
            }
        }
        Ok(simplex)
    }

    /// The cheapest arcs, with those at sources and sinks where these are few, and the rest.
    fn cheap_arcs(&self) -> Result<(Vec<Arc<T>>, Reserve<T>), Stop> {
        let (network, arcs) = (self.network, self.network.arcs());
        let mut sample: Vec<&T> = self.cost.iter().step_by((arcs / SAMPLE) | 1).collect();
        sample.sort_unstable_by(|a, b| a.partial_cmp(b).expect("costs are not NaN"));
        let place = (FIRST_ARCS_PER_NODE * network.nodes * sample.len()) / arcs.max(1);
        let dearest = sample.get(place).copied();
        let margin = dearest.map_or(T::zero(), |_| sample[place / 3].clone() - sample[0].clone());
        let terminals = self
            .supply
            .iter()
            .filter(|supply| !supply.is_zero())
            .count();
        let is_rare = |node: usize| 8 * terminals < network.nodes && !self.supply[node].is_zero();
        let mut reserve = Reserve {
            arcs: Vec::new(),
            margin,
        };
        reserve.arcs.try_reserve(arcs)?;
        let mut cheap = memory::with_capacity(arcs)?;
        for arc in (0..arcs).filter(|&arc| self.is_usable(arc)) {
            let (tail, head) = network.ends(arc);
            if dearest.is_none_or(|most| self.cost[arc] <= *most) || is_rare(tail) || is_rare(head)
            {
                cheap.push(self.arc(arc));
            } else {
                reserve.arcs.push(arc as u32);
            }
        }
        Ok((cheap, reserve))
    }

    /// If any reserved arc is violated, adds all that nearly are. Tells whether it did.
    fn call_up(&self, simplex: &mut Simplex<T>, reserve: &mut Reserve<T>) -> Result<bool, Stop> {
        let reduced_cost = |arc: u32| {
            let (tail, head) = self.network.ends(arc as usize);
            self.cost[arc as usize].clone() + simplex.potential(tail as u32)
                - simplex.potential(head as u32)
        };
        if reserve
            .arcs
            .iter()
            .all(|&arc| reduced_cost(arc) >= -simplex.tolerance())
        {
            return Ok(false);
        }
        let is_near = |arc: &mut u32| reduced_cost(*arc) <= reserve.margin;
        let called: Vec<u32> = reserve.arcs.extract_if(.., is_near).collect();
        for arc in called {
            simplex.add(self.arc(arc as usize))?;
        }
        Ok(true)
    }

    fn optimise(
        &self,
        simplex: &mut Simplex<T>,
        reserve: &mut Reserve<T>,
        control: &Control,
    ) -> Result<Status, Stop> {
        let mut outcome = simplex.optimise(control);
        while outcome == Ok(Outcome::Optimal) && self.call_up(simplex, reserve)? {
            outcome = control
                .tick(reserve.arcs.len())
                .and_then(|()| simplex.optimise(control));
        }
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
