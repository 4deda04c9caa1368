//! Shortest paths through the nodes that carry no flow.
//!
//! They only guide the simplex, so they are found in floats, with negative costs counted as 0.

use super::commodity::Commodity;
use super::queue::Queue;
use crate::control::{Control, Stop};
use crate::flow::groups::Groups;
use crate::memory;
use crate::number::Number;

pub const NO_STEP: u32 = u32::MAX;

/// An arc, as seen from one end.
#[derive(Clone, Copy, Default)]
pub struct Step {
    pub arc: u32,
    pub other_end: u32,
    pub cost: f64,
}

/// The arcs that a flow is likely to use: the cheapest, and those at sources and sinks where these
/// are few.
pub struct Roads {
    pub leaving: Groups<Step>,
    pub entering: Groups<Step>,
    /// Few shortest paths are longer than this.
    pub reach: f64,
}

impl Roads {
    pub fn of<T: Number>(commodity: &Commodity<T>, per_node: usize) -> Result<Self, Stop> {
        let (network, supply) = (commodity.network, commodity.supply);
        let dearest = commodity.cost_of_rank(per_node * network.nodes);
        let are_rare = 8 * commodity.terminals.len() < network.nodes;
        let mut arcs = memory::filled(0, network.arcs() + 1)?;
        let mut count = 0;
        for (arc, cost) in commodity.cost.iter().enumerate() {
            let (tail, head) = network.ends(arc);
            let is_cheap = dearest.is_none_or(|most| cost <= most);
            let is_terminal = !supply[tail].is_zero() | !supply[head].is_zero();
            arcs[count] = arc as u32;
            count += usize::from((is_cheap | (are_rare & is_terminal)) & commodity.is_usable(arc));
        }
        let by = |ends: &[u32], other_ends: &[u32]| {
            let step = |&arc: &u32| Step {
                arc,
                other_end: other_ends[arc as usize],
                cost: commodity.cost[arc as usize].to_f64().max(0.0),
            };
            let steps = arcs[..count]
                .iter()
                .map(|arc| (ends[*arc as usize] as usize, step(arc)));
            Groups::new(network.nodes, steps)
        };
        let typical = commodity.cost_of_rank(network.arcs().min(network.nodes) / 2);
        Ok(Self {
            leaving: by(&network.tails, &network.heads)?,
            entering: by(&network.heads, &network.tails)?,
            reach: 32.0 * typical.map_or(0.0, T::to_f64),
        })
    }

    /// To be called when the commodity's costs have changed.
    pub fn reprice(&mut self, commodity: &Commodity<f64>) {
        for step in self
            .leaving
            .items
            .iter_mut()
            .chain(&mut self.entering.items)
        {
            step.cost = commodity.cost[step.arc as usize].max(0.0);
        }
    }

    /// Each node's way to the nearest sink.
    pub fn ways_to_sinks<T: Number>(
        &self,
        commodity: &Commodity<T>,
        control: &Control,
    ) -> Result<Ways, Stop> {
        let sinks = commodity
            .terminals
            .iter()
            .filter(|&&node| commodity.supply[node as usize] < T::zero());
        Ways::to(sinks.map(|&node| (node, 0.0)), self, control)
    }
}

/// The cheapest way from every node to some targets, each of which adds a cost of its own.
pub struct Ways {
    /// Infinite for a node that has no way.
    pub distances: Vec<f64>,
    /// The first arc of each way. They form a forest whose tops are the targets.
    pub first_steps: Vec<u32>,
}

impl Ways {
    /// Dijkstra's method. No way passes through a target.
    pub fn to(
        targets: impl Iterator<Item = (u32, f64)> + Clone,
        roads: &Roads,
        control: &Control,
    ) -> Result<Self, Stop> {
        let (entering, nodes) = (&roads.entering, roads.entering.count());
        let mut distances = memory::filled(f64::INFINITY, nodes)?;
        let mut first_steps = memory::filled(NO_STEP, nodes)?;
        // What a way must beat: nothing can once a node's distance is final.
        let mut bars = memory::filled(f64::INFINITY, nodes)?;
        let mut is_done = memory::filled(false, nodes)?;
        let (low, high) = targets.clone().fold((0.0, 0.0), |(low, high), (_, own)| {
            (own.min(low), own.max(high))
        });
        let mut queue = Queue::new(nodes, low, high + roads.reach);
        for (node, distance) in targets {
            (distances[node as usize], bars[node as usize]) = (distance, f64::NEG_INFINITY);
            queue.push(distance, node);
        }
        while let Some(node) = queue.pop(&mut is_done) {
            if first_steps[node] != NO_STEP {
                distances[node] = std::mem::replace(&mut bars[node], f64::NEG_INFINITY);
            }
            let (reached, steps) = (distances[node], entering.of(node));
            for_each_passing(
                steps,
                &mut bars,
                |step, bars| reached + step.cost < bars[step.other_end as usize],
                |step, bars| {
                    let (tail, further) = (step.other_end as usize, reached + step.cost);
                    if further < bars[tail] {
                        (bars[tail], first_steps[tail]) = (further, step.arc);
                        queue.push(further, step.other_end);
                    }
                },
            );
            control.tick(32 + steps.len())?;
        }
        Ok(Self {
            distances,
            first_steps,
        })
    }
}

/// Visits the steps that pass a test. Runs of them are tested without a branch, so that their cache
/// misses overlap.
#[inline(always)]
pub fn for_each_passing<State>(
    steps: &[Step],
    state: &mut State,
    test: impl Fn(&Step, &State) -> bool,
    mut visit: impl FnMut(&Step, &mut State),
) {
    for run in steps.chunks(64) {
        let mut passing =
            (run.iter().rev()).fold(0_u64, |bits, step| 2 * bits + u64::from(test(step, state)));
        while passing != 0 {
            visit(&run[passing.trailing_zeros() as usize], state);
            passing &= passing - 1;
        }
    }
}
