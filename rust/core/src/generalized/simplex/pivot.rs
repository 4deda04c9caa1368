//! One pivot: how the basic amounts answer an entering arc, and which of them blocks it.

use std::ops::Range;

use super::arc::{Arc, Node};
use super::forest::{Basic, Forest, net};
use crate::control::{Control, Stop};
use crate::generalized::tick_if_exact;
use crate::memory;
use crate::number::Field;

const UNSEEN: u32 = u32::MAX;

/// A stretch of the path: the nodes from one end of the entering arc up to the ground, or once
/// round a cycle, or up to a node of the other walk.
#[derive(Clone)]
struct Walk {
    places: Range<usize>,
    /// The place of the node, already on the path, at which the walk ended.
    met: Option<usize>,
}

/// The room in which pivots are worked out.
pub struct Path<T> {
    nodes: Vec<Node>,
    /// How fast the arc of each of `nodes` falls as the entering arc rises.
    fall: Vec<T>,
    /// Where each node stands in `nodes`.
    place: Vec<u32>,
}

pub struct Pivot<T> {
    /// The arc that rests at a bound now: the entering one, if it just went to its other bound.
    pub left: Arc<T>,
    pub is_degenerate: bool,
}

impl<T: Field> Path<T> {
    pub fn new(nodes: usize) -> Result<Self, Stop> {
        Ok(Self {
            nodes: Vec::new(),
            fall: Vec::new(),
            place: memory::filled(UNSEEN, nodes)?,
        })
    }

    /// `None` if nothing blocks the arc, which only the overflow of floats can bring about.
    pub fn pivot(
        &mut self,
        forest: &mut Forest<T>,
        entering: Arc<T>,
        capacity: Option<T>,
        control: &Control,
    ) -> Result<Option<Pivot<T>>, Stop> {
        let (from_row, from_column) = self.trace(forest, &entering);
        control.tick(8 * self.nodes.len())?;
        let blocking = self.ratio_test(forest, control)?;
        let (step, place) = match (blocking, capacity.clone()) {
            (Some((step, place)), Some(capacity)) if step < capacity => (step, Some(place)),
            (Some((step, place)), None) => (step, Some(place)),
            (_, Some(capacity)) => (capacity, None),
            (None, None) => return Ok(None),
        };
        let is_degenerate = step.is_zero();
        self.advance(forest, &step, control)?;
        let Some(place) = place else {
            let left = entering.flipped();
            return Ok(Some(Pivot {
                left,
                is_degenerate,
            }));
        };
        let end = match from_row.places.contains(&place) {
            true => entering.row,
            false => entering.column,
        };
        let (arc, flow) = match &capacity {
            Some(capacity) if entering.is_full() => (entering.flipped(), capacity.clone() - step),
            _ => (entering, step),
        };
        let left = forest
            .hang(
                end,
                Basic {
                    arc,
                    flow,
                    capacity,
                },
                self.nodes[place],
            )
            .arc;
        match is_on_both(place, &from_row, &from_column) {
            true => forest.price_cycle(end, control)?,
            false => forest.price_branch(end, control)?,
        }
        let is_full = self.fall[place] < T::zero();
        let left = if is_full { left.flipped() } else { left };
        Ok(Some(Pivot {
            left,
            is_degenerate,
        }))
    }

    fn trace(&mut self, forest: &Forest<T>, entering: &Arc<T>) -> (Walk, Walk) {
        for node in self.nodes.drain(..) {
            self.place[node as usize] = UNSEEN;
        }
        let from_row = self.walk(forest, entering.row);
        let from_column = self.walk(forest, entering.column);
        self.fall.resize(self.nodes.len(), T::zero());
        let delivery = entering.delivery.clone();
        let joining = match from_column.met {
            Some(place) if from_row.places.contains(&place) => {
                let arriving = self.carry(forest, from_column.places.clone(), delivery, &None);
                Some((place, arriving))
            }
            _ => {
                self.shed(forest, &from_column, delivery, &None);
                None
            }
        };
        self.shed(forest, &from_row, entering.usage.clone(), &joining);
        (from_row, from_column)
    }

    fn walk(&mut self, forest: &Forest<T>, mut node: Node) -> Walk {
        let (start, ground) = (self.nodes.len(), forest.ground());
        while node != ground && self.place[node as usize] == UNSEEN {
            self.place[node as usize] = self.nodes.len() as u32;
            self.nodes.push(node);
            node = forest.parent(node);
        }
        Walk {
            places: start..self.nodes.len(),
            met: (node != ground).then(|| self.place[node as usize] as usize),
        }
    }

    /// Sheds `load` from the start of a walk, and what is `joining` from a place on it, into the
    /// ground or the walk's own cycle.
    fn shed(&mut self, forest: &Forest<T>, walk: &Walk, load: T, joining: &Option<(usize, T)>) {
        let Range { start, end } = walk.places;
        let load = self.carry(forest, start..walk.met.unwrap_or(end), load, joining);
        let Some(entry) = walk.met else {
            return;
        };
        let kept = T::one() - forest.gain(self.nodes[entry]);
        // Loads that meet at the entry may cancel, and the sum of the turns would magnify the rest.
        let (load, joining) = match joining {
            Some((place, other)) if *place == entry => (net(load, other.clone()), &None),
            _ => (load, joining),
        };
        let returning = match joining {
            Some(_) => self.carry(forest, entry..end, T::zero(), joining),
            None => T::zero(),
        };
        self.carry(forest, entry..end, net(load, returning) / kept, joining);
    }

    /// Passes a load through these places, noting how each arc falls. Returns what comes out.
    #[inline]
    fn carry(
        &mut self,
        forest: &Forest<T>,
        places: Range<usize>,
        mut load: T,
        joining: &Option<(usize, T)>,
    ) -> T {
        for place in places {
            if let Some((at, other)) = joining
                && *at == place
            {
                load = net(load, other.clone());
            }
            let link = &forest.links[self.nodes[place] as usize];
            self.fall[place] = load.clone() * link.scale.clone();
            load = load * link.ratio.clone();
        }
        load
    }

    /// The longest step that the basic arcs allow, and the place of the one that blocks it: of
    /// equals, that with the least number, as Bland's rule asks.
    fn ratio_test(
        &self,
        forest: &Forest<T>,
        control: &Control,
    ) -> Result<Option<(T, usize)>, Stop> {
        let mut blocking: Option<(T, usize)> = None;
        let basic_at = |place: usize| &forest.basics[self.nodes[place] as usize];
        for (place, fall) in self.fall.iter().enumerate() {
            tick_if_exact::<T>(control)?;
            let basic = basic_at(place);
            let room = match &basic.capacity {
                _ if *fall > T::zero() => basic.flow.clone(),
                Some(capacity) if *fall < T::zero() => basic.flow.clone() - capacity.clone(),
                _ => continue,
            };
            let step = (room / fall.clone()).greater(T::zero());
            let blocks = blocking.as_ref().is_none_or(|(least, other)| {
                step < *least || step == *least && basic.arc.id < basic_at(*other).arc.id
            });
            if blocks {
                blocking = Some((step, place));
            }
        }
        Ok(blocking)
    }

    fn advance(&self, forest: &mut Forest<T>, step: &T, control: &Control) -> Result<(), Stop> {
        for (&node, fall) in self.nodes.iter().zip(&self.fall) {
            forest.basics[node as usize].flow -= step.clone() * fall.clone();
            tick_if_exact::<T>(control)?;
        }
        Ok(())
    }
}

/// Whether both ends lie below this place, so that the entering arc closes a new cycle.
fn is_on_both(place: usize, from_row: &Walk, from_column: &Walk) -> bool {
    let on_row_walk = |place: &usize| from_row.places.contains(place);
    let on_cycle = from_row.met.is_some_and(|entry| entry <= place);
    let joint = from_column.met.filter(on_row_walk);
    on_row_walk(&place) && joint.is_some_and(|joint| joint <= place || on_cycle)
}
