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

use std::ops::Range;

use super::edges::{Children, Search};
use super::graph::{cell_of, reverse, rise};
use super::nodes::Nodes;
use super::residual::Residual;
use super::{Block, Listing};
use crate::control::{Control, Stop};
use crate::number::Number;

pub struct Walk<T, S> {
    point: Residual<T, S>,
    /// The levels of this stage's new vertices. The cells before them are closed.
    stage: Range<usize>,
    /// The first level of each stage to come, the next one last.
    stages: Vec<usize>,
    /// The children not yet entered. Under them lies their parent, marked as entered.
    children: Children<T>,
    search: Search<T, S>,
    root_is_due: bool,
}

impl<T: Number, S: Nodes> Walk<T, S> {
    pub fn new(block: Block<T>, control: &Control) -> Result<Self, Stop> {
        let mut point = Residual::new(block, control)?;
        let cells = point.graph.cells();
        for cell in 0..cells {
            point.close(cell);
            point.shift(rise(cell), point.slack[rise(cell)].clone(), control)?;
        }
        // A stage walks the previous face again, which costs little if that is much smaller.
        let next_stage = |&first: &usize| Some(first + 4.max((cells - first) / 8));
        let stages = std::iter::successors(Some(0), next_stage);
        Ok(Self {
            search: Search::new(point.graph.nodes()),
            point,
            stage: cells..cells,
            stages: stages.take_while(|&first| first < cells).collect(),
            children: Children::default(),
            root_is_due: true,
        })
    }

    /// Finds the children of the current vertex among the levels from the stage's first to `end`.
    fn expand(&mut self, end: usize, control: &Control) -> Result<(), Stop> {
        for cell in self.stage.start..end {
            self.point.close(cell);
            if !self.point.amount(cell).is_zero() {
                let children = &mut self.children;
                self.search
                    .find_children(&self.point, cell, children, control)?;
            }
        }
        for cell in self.stage.start..end {
            self.point.open(cell);
        }
        control.tick(end - self.stage.start)
    }

    fn begin_stage(&mut self, first: usize, control: &Control) -> Result<(), Stop> {
        self.stage = first..self.stage.start;
        for cell in self.stage.clone() {
            self.point.open(cell);
        }
        self.expand(self.point.graph.cells(), control)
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
                match self.stages.pop() {
                    Some(first) => self.begin_stage(first, control)?,
                    None => return Ok(false),
                }
                continue;
            };
            let cycle = &self.children.arcs[child.first_arc..];
            let (level, amount) = (cell_of(cycle[0]), &child.amount);
            if child.entered {
                for &arc in cycle {
                    self.point.send(reverse(arc), amount);
                }
                self.children.pop();
            } else if level == self.stage.start && self.point.amount(level) == amount {
                // Most vertices are such leaves, which are written without going there.
                write_moved(&self.point, cycle, amount, points);
                self.children.pop();
                return Ok(true);
            } else {
                child.entered = true;
                for &arc in cycle {
                    self.point.send(arc, amount);
                }
                self.expand(level + 1, control)?;
                if level < self.stage.end {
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
