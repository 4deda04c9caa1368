//! Primal network simplex, over a list of arcs that may grow between runs.
//!
//! The reduced cost of an arc is `cost + potential[tail] − potential[head]`. A pivot costs the
//! length of its cycle plus about √n, whatever the size of the subtree that moves. See Ahuja,
//! Magnanti and Orlin, *Network Flows*, chapter 11, for the method and strongly feasible trees.
//!
//! In machine integers the caller makes sure that four times the dearest path fits.

mod entering;
mod tour;
mod tree;

use crate::control::{Control, Stop};
use crate::number::Number;
use entering::Candidates;
use tour::Potentials;
use tree::Tree;

/// Float reduced costs within this share of the largest potential count as zero.
pub const TOLERANCE: f64 = 1.0 / (1_u64 << 45) as f64;

#[derive(Clone, Debug, PartialEq)]
pub struct Arc<T> {
    pub tail: u32,
    pub head: u32,
    pub cost: T,
    /// Positive. An arc without a bound has the simplex's `limitless`.
    pub capacity: T,
    pub flow: T,
    /// The caller's name for the arc, below 2^31.
    pub id: u32,
}

/// An arc outside the tree, in the one direction in which its flow can change.
#[derive(Clone)]
struct Residual<T> {
    from: u32,
    to: u32,
    cost: T,
    room: T,
    /// Twice the arc's id, plus 1 if this goes against the arc, which is then full.
    direction: u32,
}

impl<T: Number> Residual<T> {
    fn reversed(self) -> Self {
        Self {
            from: self.to,
            to: self.from,
            cost: -self.cost,
            room: self.room,
            direction: self.direction ^ 1,
        }
    }

    #[inline(always)]
    fn reduced_cost(&self, potentials: &Potentials<T>) -> T {
        self.cost.clone() + potentials.of(self.from) - potentials.of(self.to)
    }

    fn to_arc(&self) -> Arc<T> {
        let full = self.direction % 2 == 1;
        let along = if full {
            self.clone().reversed()
        } else {
            self.clone()
        };
        Arc {
            tail: along.from,
            head: along.to,
            cost: along.cost,
            flow: if full { along.room.clone() } else { T::zero() },
            capacity: along.room,
            id: along.direction / 2,
        }
    }
}

#[derive(Debug, PartialEq)]
pub enum Outcome {
    Optimal,
    /// The ids of a cycle of negative cost and no bound, in order.
    Unbounded(Vec<u32>),
}

pub struct Simplex<T> {
    tree: Tree<T>,
    /// Every arc that is not in the tree.
    idle: Vec<Residual<T>>,
    candidates: Candidates<T>,
    limitless: T,
    tolerance: T,
    pub pivots: u64,
}

impl<T: Number> Simplex<T> {
    /// Starts from a tree in which `tree[v]` joins node `v` to its parent. The root is node
    /// `tree.len()`. Every node must be able to send more flow to its parent.
    ///
    /// `limitless` is infinity in floats, and otherwise over four times any flow that may occur.
    pub fn new(tree: Vec<Arc<T>>, limitless: T) -> Self {
        let mut simplex = Self {
            tree: Tree::new(tree),
            idle: Vec::new(),
            candidates: Candidates::new(),
            limitless,
            tolerance: T::zero(),
            pivots: 0,
        };
        simplex.refresh();
        simplex
    }

    pub fn root(&self) -> u32 {
        self.tree.root()
    }

    /// Adds an arc that is empty or full. A full arc's flow must be part of the tree's balance.
    pub fn add(&mut self, arc: Arc<T>) -> Result<(), Stop> {
        let along = Residual {
            from: arc.tail,
            to: arc.head,
            cost: arc.cost,
            room: arc.capacity,
            direction: 2 * arc.id,
        };
        self.idle.try_reserve(1)?;
        self.idle.push(if arc.flow.is_zero() {
            along
        } else {
            along.reversed()
        });
        Ok(())
    }

    pub fn reserve(&mut self, more_arcs: usize) -> Result<(), Stop> {
        Ok(self.idle.try_reserve(more_arcs)?)
    }

    /// Forgets the empty arcs outside the tree that `keep`, given the reduced cost too, refuses.
    pub fn retain(&mut self, mut keep: impl FnMut(&Arc<T>, T) -> bool) {
        let potentials = self.tree.tour.potentials();
        self.idle.retain(|arc| {
            arc.direction % 2 == 1 || keep(&arc.to_arc(), arc.reduced_cost(&potentials))
        });
    }

    /// Changes the cost of each arc for which `new_cost` gives one.
    pub fn reprice(&mut self, new_cost: impl Fn(&Arc<T>) -> Option<T>) {
        for node in 0..self.root() {
            if let Some(cost) = new_cost(&self.tree.arc_above(node)) {
                self.tree.set_cost_above(node, cost);
            }
        }
        for arc in &mut self.idle {
            if let Some(cost) = new_cost(&arc.to_arc()) {
                arc.cost = if arc.direction % 2 == 0 { cost } else { -cost };
            }
        }
        self.refresh();
    }

    /// The root's potential is 0.
    #[inline(always)]
    pub fn potential(&self, node: u32) -> T {
        self.tree.tour.potentials().of(node)
    }

    /// An arc is violated if its reduced cost is below minus this.
    pub fn tolerance(&self) -> T {
        self.tolerance.clone()
    }

    /// For each node but the root, the arc that joins it to its parent.
    pub fn tree_arcs(&self) -> impl Iterator<Item = Arc<T>> {
        (0..self.root()).map(|node| self.tree.arc_above(node))
    }

    /// The arcs outside the tree, each empty or full.
    pub fn idle_arcs(&self) -> impl ExactSizeIterator<Item = Arc<T>> {
        self.idle.iter().map(Residual::to_arc)
    }

    /// Pivots until no arc is violated. If stopped, the flow is still feasible.
    pub fn optimise(&mut self, control: &Control) -> Result<Outcome, Stop> {
        let outcome = self.optimise_for(u64::MAX, control)?;
        Ok(outcome.expect("the pivots cannot run out"))
    }

    /// As [`Self::optimise`], but pauses with `None` after so many pivots.
    pub fn optimise_for(
        &mut self,
        pivots: u64,
        control: &Control,
    ) -> Result<Option<Outcome>, Stop> {
        self.candidates.reset(self.idle.len());
        let (mut is_fresh, last) = (true, self.pivots.saturating_add(pivots));
        while self.pivots < last {
            let (potentials, limit) = (self.tree.tour.potentials(), -self.tolerance());
            let (best, arcs_read) = self.candidates.take_best(&self.idle, potentials, limit);
            let Some((reduced_cost, place)) = best else {
                // Only potentials that have not drifted prove that nothing is violated.
                if is_fresh || T::EXACT {
                    return Ok(Some(Outcome::Optimal));
                }
                self.refresh();
                is_fresh = true;
                continue;
            };
            let entering = self.idle[place as usize].clone();
            let length = self.tree.trace_cycle(entering.from, entering.to);
            let blocking = self.tree.find_blocking(&entering.room);
            if blocking.amount.clone() + blocking.amount.clone() >= self.limitless {
                let cycle = [entering.direction / 2]
                    .into_iter()
                    .chain(self.tree.cycle());
                return Ok(Some(Outcome::Unbounded(cycle.collect())));
            }
            self.tolerance = self.tolerance().greater(reduced_cost.noise(TOLERANCE));
            self.idle[place as usize] = self.tree.pivot(entering, reduced_cost, blocking);
            self.pivots += 1;
            is_fresh = self.tree.tour.is_ragged();
            if is_fresh {
                self.refresh();
            }
            control.tick(4 * length + arcs_read)?;
        }
        self.refresh();
        Ok(None)
    }

    fn refresh(&mut self) {
        self.tolerance = self.tree.refresh().noise(TOLERANCE);
    }
}

#[cfg(test)]
mod tests;
