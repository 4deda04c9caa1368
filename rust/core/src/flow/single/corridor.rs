//! The simplex on the few nodes that flow is likely to pass.
//!
//! Where sources and sinks are few, most nodes carry nothing, and a simplex on the whole network
//! spends its pivots on rehanging them. A *corridor* is a skeleton with its best detours. Two
//! searches renew it: one finds every other node's way in, and the other goes out along the detours.
//! The penalty starts low and doubles, so that the potentials of what is served stay telling.

use super::commodity::Commodity;
use super::detours::Detours;
use super::paths::{NO_STEP, Roads, Ways};
use super::skeleton::{Bone, Skeleton};
use crate::control::{Control, Stop};
use crate::memory;
use crate::number::Number;
use crate::simplex::{Arc, Outcome, Simplex};

const UNSEATED: u32 = u32::MAX;
const ROADS_PER_NODE: usize = 10;
/// Where paths are long, as in a grid, detours are local and gain too little to be worth more.
const ROUNDS_TO_SERVE: usize = 5;
const MOST_ROUNDS: usize = 16;
/// The whole network's simplex takes over at one paying detour for so many nodes of the skeleton.
const NODES_PER_DETOUR: usize = 20;

/// What a corridor has found.
pub struct Survey<T> {
    pub skeleton: Skeleton<T>,
    pub ways: Ways,
    pub is_nearly_optimal: bool,
}

pub struct Corridor<T> {
    pub roads: Roads,
    /// The node at each seat of the simplex, of which the root has the last.
    members: Vec<u32>,
    seats: Vec<u32>,
    simplex: Simplex<T>,
    penalty: T,
    /// A little above the slack that the next detours are expected to reach.
    cutoff: f64,
}

impl<T: Number> Corridor<T> {
    pub fn new(commodity: &Commodity<T>, control: &Control) -> Result<Self, Stop> {
        let mut roads = Roads::of(commodity, ROADS_PER_NODE)?;
        let ways = roads.ways_to_sinks(commodity, control)?;
        let penalty = first_penalty(commodity, &ways);
        roads.reach = penalty.to_f64();
        let mut corridor = Self {
            members: Vec::new(),
            seats: memory::filled(UNSEATED, commodity.supply.len() + 1)?,
            simplex: Simplex::new(Vec::new(), commodity.limitless.clone()),
            cutoff: roads.reach / 4.0,
            penalty,
            roads,
        };
        let skeleton = Skeleton::bare(commodity, &corridor.penalty);
        corridor.rebuild(commodity, &skeleton, &ways, control)?;
        Ok(corridor)
    }

    /// Solves and renews until few detours pay, or that seems far off.
    pub fn survey(
        &mut self,
        commodity: &Commodity<T>,
        control: &Control,
    ) -> Result<Survey<T>, Stop> {
        let mut round = 0;
        loop {
            round += 1;
            let outcome = self.optimise(control);
            let is_served = self.is_served(commodity);
            // A feasible flow is an answer in hand, so it is handed on even if time is up.
            let goes_on = match outcome {
                Err(Stop::TimeLimit) if is_served => false,
                is_bounded => is_bounded?,
            };
            let (mut survey, paying) = self.renew(commodity, &control.without_deadline())?;
            survey.is_nearly_optimal =
                is_served && paying * NODES_PER_DETOUR <= survey.skeleton.bones.len();
            let most = if is_served {
                MOST_ROUNDS
            } else {
                ROUNDS_TO_SERVE
            };
            if survey.is_nearly_optimal || !goes_on || round >= most {
                return Ok(survey);
            }
            if !is_served {
                self.raise_penalty(commodity);
            }
        }
    }

    /// Tells whether the corridor has an optimum.
    pub fn optimise(&mut self, control: &Control) -> Result<bool, Stop> {
        Ok(self.simplex.optimise(control)? == Outcome::Optimal)
    }

    pub fn is_served(&self, commodity: &Commodity<T>) -> bool {
        commodity.is_served(&self.simplex)
    }

    pub fn raise_penalty(&mut self, commodity: &Commodity<T>) {
        let doubled = self.penalty.clone() + self.penalty.clone();
        self.penalty = doubled.lesser(commodity.prohibitive());
        let root = self.simplex.root();
        self.simplex
            .reprice(|arc| (arc.tail == root).then(|| self.penalty.clone()));
    }

    /// To be called when the commodity's costs have changed.
    pub fn reprice(&mut self, commodity: &Commodity<T>) {
        self.simplex
            .reprice(|arc| commodity.cost.get(arc.id as usize).cloned());
    }

    /// The arcs that carry flow, spokes too. Their ends are seats.
    pub fn used(&self) -> impl Iterator<Item = Arc<T>> {
        let all = self.simplex.tree_arcs().chain(self.simplex.idle_arcs());
        all.filter(|arc| !arc.flow.is_zero())
    }

    /// Chooses the detours anew, and counts those that pay.
    pub fn renew(
        &mut self,
        commodity: &Commodity<T>,
        control: &Control,
    ) -> Result<(Survey<T>, usize), Stop> {
        let skeleton = self.skeleton(commodity);
        let ways = skeleton.ways_in(&self.roads, control)?;
        let paying = self.rebuild(commodity, &skeleton, &ways, control)?;
        let survey = Survey {
            skeleton,
            ways,
            is_nearly_optimal: false,
        };
        Ok((survey, paying))
    }

    fn skeleton(&self, commodity: &Commodity<T>) -> Skeleton<T> {
        let tree: Vec<Arc<T>> = self.simplex.tree_arcs().collect();
        let mut is_kept = vec![false; self.members.len()];
        is_kept[tree.len()] = true;
        let terminals = commodity
            .terminals
            .iter()
            .map(|&node| self.seats[node as usize]);
        for mut seat in terminals.chain(self.used().flat_map(|arc| [arc.tail, arc.head])) {
            while !std::mem::replace(&mut is_kept[seat as usize], true) {
                let above = &tree[seat as usize];
                seat = if above.tail == seat {
                    above.head
                } else {
                    above.tail
                };
            }
        }
        let node_at = |seat: u32| self.members[seat as usize];
        let bone = |(seat, above)| Bone {
            node: node_at(seat),
            above: renumbered(above, node_at),
            potential: self.simplex.potential(seat).to_f64(),
        };
        let kept = (0..).zip(tree).filter(|(seat, _)| is_kept[*seat as usize]);
        let full = self.simplex.idle_arcs().filter(|arc| !arc.flow.is_zero());
        Skeleton {
            bones: kept.map(bone).collect(),
            full: full.map(|arc| renumbered(arc, node_at)).collect(),
        }
    }

    /// Makes the simplex that of `skeleton` and its detours, and counts those that pay.
    fn rebuild(
        &mut self,
        commodity: &Commodity<T>,
        skeleton: &Skeleton<T>,
        ways: &Ways,
        control: &Control,
    ) -> Result<usize, Stop> {
        self.members
            .drain(..)
            .for_each(|node| self.seats[node as usize] = UNSEATED);
        skeleton.bones.iter().for_each(|bone| self.seat(bone.node));
        let mut tree: Vec<_> = skeleton
            .bones
            .iter()
            .map(|bone| bone.above.clone())
            .collect();
        let mut is_held = skeleton.holdings(commodity)?;
        let detours = Detours::from(
            (&self.members, &is_held),
            (&self.roads, ways),
            self.cutoff,
            control,
        )?;
        if detours.limit >= 0.0 {
            self.cutoff = 1.5 * detours.limit + 0.01 * self.roads.reach;
        }
        let mut open: Vec<_> = detours
            .arcs
            .iter()
            .map(|&arc| commodity.arc(arc as usize))
            .collect();
        for mut node in open.iter().flat_map(|arc| [arc.tail, arc.head]) {
            while self.seats[node as usize] == UNSEATED {
                let step = commodity.arc(ways.first_steps[node as usize] as usize);
                self.seat(node);
                (is_held[step.id as usize], node) = (true, step.head);
                tree.push(step);
            }
        }
        self.seat(commodity.root());
        open.retain(|arc| !is_held[arc.id as usize]);
        let seated = |arc| renumbered(arc, |node| self.seats[node as usize]);
        self.simplex = Simplex::new(
            tree.into_iter().map(seated).collect(),
            commodity.limitless.clone(),
        );
        for arc in open
            .into_iter()
            .chain(skeleton.idle_arcs(commodity, &self.penalty))
        {
            self.simplex.add(seated(arc))?;
        }
        Ok(detours.paying)
    }

    fn seat(&mut self, node: u32) {
        self.seats[node as usize] = self.members.len() as u32;
        self.members.push(node);
    }
}

/// Twice the cost of the median source's way to a sink.
fn first_penalty<T: Number>(commodity: &Commodity<T>, ways: &Ways) -> T {
    let distance = |node: &u32| ways.distances[*node as usize];
    let mut sources = commodity.terminals.clone();
    sources.retain(|node| 0.0 < distance(node) && distance(node) < f64::INFINITY);
    sources.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
    let Some(mut node) = sources.get(sources.len() / 2).copied() else {
        return commodity.prohibitive();
    };
    let mut cost = T::zero();
    while ways.first_steps[node as usize] != NO_STEP {
        let step = commodity.arc(ways.first_steps[node as usize] as usize);
        (cost, node) = (cost + step.cost.abs(), step.head);
    }
    (cost.clone() + cost).lesser(commodity.prohibitive())
}

fn renumbered<T>(arc: Arc<T>, number: impl Fn(u32) -> u32) -> Arc<T> {
    Arc {
        tail: number(arc.tail),
        head: number(arc.head),
        ..arc
    }
}
