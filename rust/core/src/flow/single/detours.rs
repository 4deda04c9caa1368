//! The paths out of a skeleton and back that have the least reduced cost, or *slack*.

use super::paths::{Roads, Step, Ways, for_each_passing};
use super::queue::Queue;
use crate::control::{Control, Stop};
use crate::memory;

/// The detours pass as many nodes as the skeleton has, and one in so many of the network's.
const NARROWNESS: usize = 8;
/// A slack within this share of the roads' reach is taken for rounding.
const NOISE: f64 = 1e-9;

#[derive(Default)]
pub struct Detours {
    /// Each goes on by its head's way into the skeleton.
    pub arcs: Vec<u32>,
    /// How many arcs leave the skeleton on a detour that would pay.
    pub paying: usize,
    /// The slack up to which every detour was taken.
    pub limit: f64,
}

impl Detours {
    /// Dijkstra's method on slacks of at most `cutoff`, by arcs that the skeleton does not hold.
    pub fn from(
        (skeleton, is_held): (&[u32], &[bool]),
        (roads, ways): (&Roads, &Ways),
        cutoff: f64,
        control: &Control,
    ) -> Result<Self, Stop> {
        let (distances, nodes) = (&ways.distances, ways.distances.len());
        let mut slacks = memory::filled(f64::INFINITY, nodes)?;
        let mut is_done = memory::filled(false, nodes)?;
        for &node in skeleton {
            (slacks[node as usize], is_done[node as usize]) = (0.0, true);
        }
        let wanted = skeleton.len() + nodes / NARROWNESS;
        let mut queue = Queue::new(wanted, -roads.reach, cutoff);
        let (mut found, mut exits, mut limit) = (Vec::new(), 0, cutoff);
        for turn in 0..skeleton.len() + wanted {
            let own = skeleton.get(turn).map(|&node| node as usize);
            let Some(node) = own.or_else(|| queue.pop(&mut is_done)) else {
                limit = cutoff;
                break;
            };
            limit = slacks[node];
            let (base, steps) = (slacks[node] - distances[node], roads.leaving.of(node));
            let slack = |step: &Step| base + step.cost + distances[step.other_end as usize];
            let follow = |step: &Step, _: &mut ()| {
                let (head, slack) = (step.other_end as usize, slack(step));
                if !is_held[step.arc as usize] {
                    found.push((slack, step.arc));
                    if slack < slacks[head] && !is_done[head] {
                        slacks[head] = slack;
                        queue.push(slack, step.other_end);
                    }
                }
            };
            for_each_passing(steps, &mut (), |step, _| slack(step) <= cutoff, follow);
            exits = own.map_or(exits, |_| found.len());
            control.tick(32 + steps.len())?;
        }
        let pays = |slack: f64| slack < -NOISE * roads.reach;
        let paying = found[..exits]
            .iter()
            .filter(|(slack, _)| pays(*slack))
            .count();
        // The best may crowd round one shortage, so a sample of all that pay is taken too.
        let stride = 2 * paying / wanted.max(1) + 1;
        let is_sampled =
            |place: usize, slack| place < exits && place.is_multiple_of(stride) && pays(slack);
        let chosen = (0..)
            .zip(found)
            .filter(|&(place, (slack, _))| slack <= limit || is_sampled(place, slack));
        Ok(Self {
            arcs: chosen.map(|(_, (_, arc))| arc).collect(),
            paying,
            limit,
        })
    }
}
