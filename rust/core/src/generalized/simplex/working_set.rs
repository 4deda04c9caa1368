//! The arcs outside the basis from which pivots choose.

use super::arc::{Arc, Node};
use super::forest::Forest;
use crate::number::Field;

pub struct WorkingSet<T> {
    /// Every full cell and every slack that is not basic, and the empty cells that look promising.
    pub arcs: Vec<Arc<T>>,
    /// Where the next search begins.
    cursor: usize,
}

#[inline(always)]
pub fn reduced_cost<T: Field>(forest: &Forest<T>, arc: &Arc<T>) -> T {
    let stored = |node: Node| forest.potential[node as usize].clone();
    let derived = |node: Node| {
        let link = &forest.links[node as usize];
        link.offset.clone() + link.ratio.clone() * stored(link.parent)
    };
    let (row, column) = match forest.is_tall() {
        true => (derived(arc.row), stored(arc.column)),
        false => (stored(arc.row), derived(arc.column)),
    };
    arc.cost.clone() - arc.usage.clone() * row - arc.delivery.clone() * column
}

/// Whether a reduced cost is negative by more than `tolerance` times the terms that make it up.
#[inline]
fn pays<T: Field>(forest: &Forest<T>, arc: &Arc<T>, reduced: &T, tolerance: f64) -> bool {
    if T::EXACT {
        return *reduced < T::zero();
    }
    let size = |node: Node| {
        let link = &forest.links[node as usize];
        let inherited = link.ratio.clone() * forest.potential[link.parent as usize].clone();
        link.offset.noise(tolerance) + inherited.noise(tolerance)
    };
    *reduced < -(size(arc.column) + size(arc.row) * arc.usage.noise(1.0))
}

impl<T: Field> WorkingSet<T> {
    pub fn new(arcs: Vec<Arc<T>>) -> Self {
        Self { arcs, cursor: 0 }
    }

    /// Puts the arc that left the basis where the entering one was. An artificial one is dropped.
    #[inline]
    pub fn replace(&mut self, place: usize, left: Arc<T>) {
        if left.is_artificial() {
            self.arcs.swap_remove(place);
        } else {
            self.arcs[place] = left;
        }
    }

    /// The place of the best arc in the next block that has a paying one, and the arcs looked at.
    pub fn search(&mut self, forest: &Forest<T>, tolerance: f64) -> (Option<usize>, usize) {
        let block = (self.arcs.len().isqrt() / 3).max(16);
        let (mut best, mut least, mut seen) = (None, T::zero(), 0);
        while best.is_none() && seen < self.arcs.len() {
            let start = if self.cursor < self.arcs.len() {
                self.cursor
            } else {
                0
            };
            self.cursor = self.arcs.len().min(start + block);
            for (place, arc) in (start..).zip(&self.arcs[start..self.cursor]) {
                let reduced = reduced_cost(forest, arc);
                if reduced < least && pays(forest, arc, &reduced, tolerance) {
                    (best, least) = (Some(place), reduced);
                }
            }
            seen += self.cursor - start;
        }
        (best, seen)
    }

    /// The same by Bland's rule, which cannot cycle: the paying arc with the least number.
    pub fn search_in_order(&self, forest: &Forest<T>, tolerance: f64) -> (Option<usize>, usize) {
        let arcs = self.arcs.iter().enumerate();
        let paying =
            arcs.filter(|(_, arc)| pays(forest, arc, &reduced_cost(forest, arc), tolerance));
        let first = paying.min_by_key(|(_, arc)| arc.id);
        (first.map(|(place, _)| place), self.arcs.len())
    }
}
