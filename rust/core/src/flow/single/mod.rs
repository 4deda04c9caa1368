//! One commodity by the network simplex, ignoring any other commodity and the side constraints.
//!
//! Where sources and sinks are few, a [`corridor`] does most of the work. The simplex on the whole
//! network finishes it, and keeps arcs in [`reserve`] until the potentials call for them.

mod commodity;
mod corridor;
mod detours;
mod paths;
mod queue;
mod reserve;
mod skeleton;

use super::network::{Answer, Network, Status};
use super::rounding::net;
use crate::control::{Control, Progress, Stop};
use crate::memory;
use crate::number::Number;
use crate::simplex::{Arc, Outcome, Simplex};
pub use commodity::Commodity;
pub use corridor::Corridor;
use corridor::Survey;
use paths::{NO_STEP, Roads};
use reserve::Reserve;
use skeleton::Skeleton;

/// In floats, a cost this far above those in use would drown them in the potentials' rounding.
const DWARFING: f64 = 1024.0;
/// Without a corridor, the simplex starts with about so many arcs.
const FIRST_ARCS_PER_NODE: usize = 5;
/// In a smaller network the searches cost more than the pivots that they save.
const FEWEST_NODES_FOR_CORRIDOR: usize = 1500;

/// Solves a network of one commodity without side constraints.
///
/// If it is infeasible or unbounded, the status is `Unstable`, and the flow is a good start from
/// which a support finds the proof. In machine integers, the masses and capacities must sum to less
/// than 2^60, and so must the nodes times the largest cost.
pub fn single<T: Number>(network: &Network<T>, control: &Control) -> Result<Answer<T>, Stop> {
    control.report(Progress::new("network simplex", 0, None))?;
    Commodity::of(network, 0).optimum(None, control)
}

impl<T: Number> Commodity<'_, T> {
    /// What it would be if the commodity were alone. The search goes on from a given `corridor`.
    pub fn optimum(
        &self,
        corridor: Option<Corridor<T>>,
        control: &Control,
    ) -> Result<Answer<T>, Stop> {
        let (simplex, status) = self.solve(corridor, control)?;
        let mut flow = memory::filled(T::zero(), self.cost.len())?;
        self.write_flow(&simplex, &mut flow);
        if status != Status::Optimal {
            return Ok(Answer::bare(status, flow));
        }
        let potentials = memory::collect((0..self.root()).map(|node| -simplex.potential(node)))?;
        let prices = self.prices(&flow, &potentials)?;
        Ok(Answer {
            status,
            flow,
            potentials,
            prices,
        })
    }

    /// The simplex as it ends, and whether it is optimal, stopped, or has found no optimum.
    fn solve(
        &self,
        corridor: Option<Corridor<T>>,
        control: &Control,
    ) -> Result<(Simplex<T>, Status), Stop> {
        let (survey, roads) = self.survey(corridor, control)?;
        let (mut simplex, mut reserve) = self.on_whole_network(survey, roads)?;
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

    fn survey(
        &self,
        mut corridor: Option<Corridor<T>>,
        control: &Control,
    ) -> Result<(Survey<T>, Roads), Stop> {
        let nodes = self.supply.len();
        if corridor.is_none() && nodes >= FEWEST_NODES_FOR_CORRIDOR.max(3 * self.terminals.len()) {
            corridor = Some(Corridor::new(self, control)?);
        }
        if let Some(mut corridor) = corridor {
            return Ok((corridor.survey(self, control)?, corridor.roads));
        }
        let roads = Roads::of(self, FIRST_ARCS_PER_NODE)?;
        let survey = Survey {
            skeleton: Skeleton::bare(self, &T::zero()),
            ways: roads.ways_to_sinks(self, control)?,
            is_nearly_optimal: false,
        };
        Ok((survey, roads))
    }

    /// Far from the optimum the simplex is given all the roads, and near it none.
    fn on_whole_network(
        &self,
        survey: Survey<T>,
        roads: Roads,
    ) -> Result<(Simplex<T>, Reserve<T>), Stop> {
        let (skeleton, penalty) = (survey.skeleton, self.prohibitive());
        let steps = (0..self.root()).zip(survey.ways.first_steps);
        let mut tree = memory::collect(steps.map(|(node, step)| match step {
            NO_STEP => self.to_root(node),
            arc => self.arc(arc as usize),
        }))?;
        for bone in &skeleton.bones {
            let above = &mut tree[bone.node as usize];
            above.clone_from(&bone.above);
            if above.tail == self.root() {
                above.cost = penalty.clone();
            }
        }
        let mut is_held = skeleton.holdings(self)?;
        tree.iter().for_each(|arc| is_held[arc.id as usize] = true);
        let mut simplex = Simplex::new(tree, self.limitless.clone());
        (skeleton.idle_arcs(self, &penalty)).try_for_each(|arc| simplex.add(arc))?;
        let nodes = self.supply.len();
        if survey.is_nearly_optimal {
            return Ok((simplex, Reserve::new(self, &is_held, nodes / 3)?));
        }
        simplex.reserve(roads.leaving.items.len())?;
        // In order of their tails, so that pricing reads half of the potentials in sequence.
        for arc in roads.leaving.items.iter().map(|step| step.arc as usize) {
            if !std::mem::replace(&mut is_held[arc], true) {
                simplex.add(self.arc(arc))?;
            }
        }
        Ok((simplex, Reserve::new(self, &is_held, 3 * nodes / 2)?))
    }

    fn optimise(
        &self,
        simplex: &mut Simplex<T>,
        reserve: &mut Reserve<T>,
        control: &Control,
    ) -> Result<Status, Stop> {
        let mut outcome = simplex.optimise(control);
        while outcome == Ok(Outcome::Optimal) && reserve.call_up(self, simplex)? {
            outcome = control
                .tick(self.cost.len())
                .and_then(|()| simplex.optimise(control));
        }
        let is_feasible = self.is_served(simplex);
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
            .zip(0..)
            .map(|(arc, node)| match keeps(&arc) {
                true => arc,
                false => self.to_root(node),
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
