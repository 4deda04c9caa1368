//! Every vertex once, by reverse search over the vertices themselves, never over their bases.
//!
//! The root is the lexicographically greatest vertex. The *level* of any other is the first cell in
//! which it falls short of the root. Its parent lies along the canonical edge (see
//! [`super::edges`]) that raises this cell and keeps the earlier ones still. The parents form a
//! tree, which is walked depth first with no record of the vertices seen. The scheme is from Avis
//! and Fukuda, "A pivoting algorithm for convex hulls and vertex enumeration of arrangements and
//! polyhedra", who apply it to bases.
//!
//! A degenerate vertex of a large polytope has too many edges to look through. So the walk covers
//! ever larger faces around the root in stages, and the work done always follows the output.

use super::edges::{Children, Search};
use super::graph::{cell_of, fall, reverse, rise};
use super::nodes::Nodes;
use super::residual::Residual;
use super::{Block, Listing};
use crate::control::{Control, Stop};
use crate::number::Number;

pub struct Walk<T, S> {
    point: Residual<T, S>,
    /// The cells that can fall while those before them are as at the root. No other is a level.
    levels: Vec<usize>,
    /// The places in `levels` at which the stages begin, the present one last.
    stages: Vec<usize>,
    /// The first cells of the present stage's face and of the previous one's. Earlier are closed.
    first_open: usize,
    first_known: usize,
    /// The children not yet entered. Under them lies their parent, marked as entered.
    children: Children<T>,
    search: Search<T, S>,
    root_is_due: bool,
}

impl<T: Number, S: Nodes> Walk<T, S> {
    pub fn new(block: Block<T>, control: &Control) -> Result<Self, Stop> {
        let mut point = Residual::new(block, control)?;
        let (cells, mut levels) = (point.graph.cells(), Vec::new());
        for cell in 0..cells {
            point.close(cell);
            point.shift(rise(cell), point.slack[rise(cell)].clone(), control)?;
            if point.find_cycle(fall(cell), control)? {
                levels.push(cell);
            }
        }
        // A stage walks the previous face again, which costs little if that is much smaller.
        let mut stages = vec![0];
        while let left @ 1.. = levels.len() - stages[stages.len() - 1] {
            stages.push(levels.len() - left.saturating_sub(2.max(left / 8)));
        }
        Ok(Self {
            search: Search::new(point.graph.nodes()),
            point,
            levels,
            stages,
            first_open: cells,
            first_known: cells,
            children: Children::default(),
            root_is_due: true,
        })
    }

    /// Finds the children of the current vertex among the stage's levels up to the cell `last`.
    fn expand(&mut self, last: usize, control: &Control) -> Result<(), Stop> {
        let levels = &self.levels[self.stages[self.stages.len() - 1]..];
        let mut closed = 0;
        while let Some(&cell) = levels.get(closed).filter(|&&cell| cell <= last) {
            self.point.close(cell);
            closed += 1;
            if !self.point.amount(cell).is_zero() {
                let children = &mut self.children;
                self.search
                    .find_children(&self.point, cell, children, control)?;
            }
        }
        for &cell in &levels[..closed] {
            self.point.open(cell);
        }
        control.tick(S::STEPS * closed * self.point.graph.nodes())
    }

    /// Returns false if the whole polytope has been walked.
    fn begin_stage(&mut self, control: &Control) -> Result<bool, Stop> {
        self.stages.pop();
        let Some(&first) = self.stages.last() else {
            return Ok(false);
        };
        self.first_known = std::mem::replace(&mut self.first_open, self.levels[first]);
        for cell in self.first_open..self.first_known {
            self.point.open(cell);
        }
        self.expand(usize::MAX, control).map(|()| true)
    }
}

impl<T: Number, S: Nodes> Listing<T> for Walk<T, S> {
    fn advance(&mut self, points: &mut Vec<T>, control: &Control) -> Result<bool, Stop> {
        if std::mem::take(&mut self.root_is_due) {
            self.point.write(points);
            return Ok(true);
        }
        loop {
            let Some(child) = self.children.stack.last_mut() else {
                if self.begin_stage(control)? {
                    continue;
                }
                return Ok(false);
            };
            let cycle = &self.children.arcs[child.first_arc..];
            let (level, amount) = (cell_of(cycle[0]), &child.amount);
            if child.entered {
                for &arc in cycle {
                    self.point.send(reverse(arc), amount);
                }
                self.children.pop();
            } else if level == self.first_open && self.point.amount(level) == amount {
                // Most vertices are such leaves, which are written without going there.
                write_moved(&self.point, cycle, amount, points);
                self.children.pop();
                return Ok(true);
            } else {
                child.entered = true;
                for &arc in cycle {
                    self.point.send(arc, amount);
                }
                self.expand(level, control)?;
                if level < self.first_known {
                    self.point.write(points);
                    return Ok(true);
                }
            }
        }
    }
}

#[inline(always)]
fn write_moved<T: Number, S: Nodes>(
    point: &Residual<T, S>,
    cycle: &[usize],
    amount: &T,
    points: &mut Vec<T>,
) {
    let first = points.len();
    point.write(points);
    let (moved, mut change) = (&mut points[first..], amount.clone());
    // The cycle's cells fall and rise in turn.
    for &arc in cycle {
        change = -change;
        moved[cell_of(arc)] += change.clone();
    }
}
