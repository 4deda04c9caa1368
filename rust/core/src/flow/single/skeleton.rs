//! The part of a basis that its flow rests on, from which a simplex on more nodes can start.

use super::commodity::Commodity;
use super::paths::{Roads, Ways};
use crate::control::{Control, Stop};
use crate::memory;
use crate::number::Number;
use crate::simplex::Arc;

pub struct Bone<T> {
    pub node: u32,
    /// The arc to its parent.
    pub above: Arc<T>,
    pub potential: f64,
}

/// It has every source and sink, every end of an arc with flow, and their ancestors.
pub struct Skeleton<T> {
    pub bones: Vec<Bone<T>>,
    /// The arcs outside the tree that are full.
    pub full: Vec<Arc<T>>,
}

impl<T: Number> Skeleton<T> {
    /// With all the flow on the spokes.
    pub fn bare(commodity: &Commodity<T>, penalty: &T) -> Self {
        let bone = |&node: &u32| {
            let above = commodity.spoke(node, penalty);
            let potential = above.cost.to_f64();
            Bone {
                node,
                above,
                potential,
            }
        };
        Self {
            bones: commodity.terminals.iter().map(bone).collect(),
            full: Vec::new(),
        }
    }

    /// Hanging each other node by its way gives it the least potential that its arcs allow.
    pub fn ways_in(&self, roads: &Roads, control: &Control) -> Result<Ways, Stop> {
        let targets = self.bones.iter().map(|bone| (bone.node, -bone.potential));
        Ways::to(targets, roads, control)
    }

    /// Whether it has each arc, by id.
    pub fn holdings(&self, commodity: &Commodity<T>) -> Result<Vec<bool>, Stop> {
        let mut is_held = memory::filled(false, commodity.cost.len() + 1)?;
        let arcs = self.bones.iter().map(|bone| &bone.above).chain(&self.full);
        arcs.for_each(|arc| is_held[arc.id as usize] = true);
        Ok(is_held)
    }

    /// The full arcs, and the spokes that are not in the tree, which are empty.
    pub fn idle_arcs(&self, commodity: &Commodity<T>, penalty: &T) -> impl Iterator<Item = Arc<T>> {
        let has_spare_spoke = |bone: &&Bone<T>| {
            commodity.is_real(&bone.above) && !commodity.supply[bone.node as usize].is_zero()
        };
        let spoke = |bone: &Bone<T>| Arc {
            flow: T::zero(),
            ..commodity.spoke(bone.node, penalty)
        };
        let spokes = self.bones.iter().filter(has_spare_spoke).map(spoke);
        spokes.chain(self.full.iter().cloned())
    }
}
