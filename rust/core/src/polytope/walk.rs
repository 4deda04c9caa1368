//! Every vertex once, by reverse search over the vertices themselves, never over their bases.
//!
//! One vertex is the root, and the cells at a bound there are put in order. The *level* of any
//! other vertex is the first of these cells in which it differs from the root. Its parent lies
//! along the canonical edge (see [`super::edges`]) that moves this cell back towards the root and
//! keeps the earlier ones still. The parents form a tree, which is walked depth first with no
//! record of the vertices seen. The scheme is from Avis and Fukuda, "A pivoting algorithm for
//! convex hulls and vertex enumeration of arrangements and polyhedra", who apply it to bases.
//!
//! A degenerate vertex of a large polytope has too many edges to look through. So the walk covers
//! ever larger faces around the root in stages, and the work done always follows the output.

use std::ops::Range;

use super::edges::{Child, Children, Search};
use super::graph::{cell_of, fall, reverse, rise};
use super::nodes::Nodes;
use super::residual::{Links, Residual};
use super::{Block, Listing};
use crate::control::{Control, Stop};
use crate::memory;
use crate::number::Number;

/// A stage walks the previous one's face again, which costs little if that is this much smaller.
const LEAST_LEVELS_PER_STAGE: usize = 12;

pub struct Walk<T, S> {
    point: Residual<T, S>,
    /// For each level, the arc along which its cell leaves the bound that it has at the root.
    exits: Vec<usize>,
    /// The levels of this stage's new vertices. The cells of lower levels are closed.
    stage: Range<usize>,
    /// The first level of each stage to come, the next one last.
    stages: Vec<usize>,
    /// The children not yet entered, under each of which lies its parent, marked as entered.
    children: Children<T>,
    search: Search<T, S>,
    root_is_due: bool,
}

impl<T: Number, S: Nodes> Walk<T, S> {
    pub fn new(block: Block<T>, control: &Control) -> Result<Self, Stop> {
        let mut point = Residual::new(block, control)?;
        move_to_vertex(&mut point, control)?;
        let mut exits = memory::with_capacity(point.graph.cells())?;
        for cell in 0..point.graph.cells() {
            control.tick(8)?;
            if !point.is_inner(cell) {
                let is_zero = point.amount(cell).is_zero();
                exits.push(if is_zero { rise(cell) } else { fall(cell) });
                point.close(cell);
            }
        }
        let levels = exits.len();
        let next_stage = |&first: &usize| {
            Some(first + LEAST_LEVELS_PER_STAGE.max((levels - first) / 8))
                .filter(|&next| next < levels)
        };
        Ok(Self {
            search: Search::new(point.graph.nodes()),
            point,
            exits,
            stage: levels..levels,
            stages: std::iter::successors(Some(0), next_stage).collect(),
            children: Children::default(),
            root_is_due: true,
        })
    }

    /// Finds the children of the current vertex among the levels from the stage's first to `end`.
    fn expand(&mut self, end: usize, control: &Control) -> Result<(), Stop> {
        let levels = self.stage.start..end;
        for level in levels.clone() {
            let exit = self.exits[level];
            self.point.close(cell_of(exit));
            self.search
                .find_children(&self.point, exit, level, &mut self.children, control)?;
        }
        for &exit in &self.exits[levels] {
            self.point.open(cell_of(exit));
        }
        Ok(())
    }

    fn begin_stage(&mut self, first: usize, control: &Control) -> Result<(), Stop> {
        self.stage = first..self.stage.start;
        for &exit in &self.exits[self.stage.clone()] {
            self.point.open(cell_of(exit));
        }
        self.expand(self.exits.len(), control)
    }

    /// Moves to the next vertex of the stage's face and returns its level, or returns to the root.
    fn step(&mut self) -> Option<usize> {
        let Children { stack, arcs } = &mut self.children;
        loop {
            let Child {
                level,
                amount,
                first_arc,
                entered,
            } = stack.last_mut()?;
            let cycle = arcs[*first_arc..].iter().map(|&arc| arc as usize);
            if !*entered {
                *entered = true;
                cycle.for_each(|arc| self.point.send(arc, amount));
                return Some(*level);
            }
            cycle.for_each(|arc| self.point.send(reverse(arc), amount));
            arcs.truncate(*first_arc);
            stack.pop();
        }
    }
}

impl<T: Number, S: Nodes> Listing<T> for Walk<T, S> {
    fn advance(&mut self, points: &mut Vec<T>, control: &Control) -> Result<bool, Stop> {
        let mut is_new = std::mem::take(&mut self.root_is_due);
        while !is_new {
            if let Some(level) = self.step() {
                self.expand(level + 1, control)?;
                is_new = level < self.stage.end;
            } else if let Some(first) = self.stages.pop() {
                self.begin_stage(first, control)?;
            } else {
                return Ok(false);
            }
        }
        self.point.write(points);
        Ok(true)
    }
}

/// Cancels each cycle of cells strictly between their bounds, so that they form a forest.
fn move_to_vertex<T: Number, S: Nodes>(
    point: &mut Residual<T, S>,
    control: &Control,
) -> Result<(), Stop> {
    let mut came_from = vec![0; point.graph.nodes()];
    for cell in 0..point.graph.cells() {
        if point.is_inner(cell) {
            point.close(cell);
            loop {
                control.tick(16 * came_from.len())?;
                let most = point.amount(cell).clone();
                let sent = point.send_round(fall(cell), most, Links::inner, &mut came_from);
                if sent.is_zero() {
                    break;
                }
            }
            point.open(cell);
        }
    }
    Ok(())
}
