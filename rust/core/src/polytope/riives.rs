//! The vertices by Riives, "Description of the vertices of truncated transportation polytopes".
//!
//! An *initial set* holds all but n + m - 1 cells at zero and has a non-zero determinant. Raising
//! any of the held cells to capacity gives the other *admissible sets* (Proposition 10). The free
//! cells are ratios of determinants, and make a vertex if their signs are right and they are within
//! capacity (Proposition 11). Vertices with the same tight bounds are the same. The work is
//! O((n + m)²) for each admissible set, and these far outnumber the vertices.
//!
//! Departures from the paper, none of which changes the vertices:
//! - Where it discards singular sets by Proposition 9 and by their determinant, they are not formed
//!   here: the free cells of an initial set are exactly a spanning tree.
//! - The sets of one initial set share their cofactors, which are computed once.
//! - A capacity above the cell's margins is never reached, so that cell is never raised.

use std::collections::HashSet;

use super::determinants::Cramer;
use super::{Block, Listing};
use crate::control::{Control, Stop};
use crate::memory;
use crate::number::Number;

pub struct Riives<T> {
    block: Block<T>,
    margins: Vec<T>,
    /// The cells whose capacity can be reached.
    bounded: Vec<usize>,
    /// The initial set's free cells, ascending. Empty when the sets have run out.
    free: Vec<usize>,
    determinant: T,
    cramer: Cramer,
    /// The bounded cells that the initial set holds at zero, and the places of the raised ones.
    held: Vec<usize>,
    raised: Vec<usize>,
    /// The margins less the raised cells, and the amounts that they leave for the free cells.
    remaining: Vec<T>,
    amounts: Vec<T>,
    /// The tight bounds of the degenerate vertices found. Any other has one admissible set only.
    seen: HashSet<Vec<u8>>,
}

impl<T: Number> Riives<T> {
    pub fn new(block: Block<T>, control: &Control) -> Result<Self, Stop> {
        let graph = &block.graph;
        let mut margins = vec![T::zero(); graph.nodes()];
        for (cell, amount) in block.start.iter().enumerate() {
            for node in graph.ends(cell) {
                margins[node] += amount.clone();
            }
        }
        let is_bounded = |&cell: &usize| {
            let ends = graph.ends(cell);
            ends.iter().all(|&node| block.room[cell] <= margins[node])
        };
        let mut riives = Self {
            bounded: (0..graph.cells()).filter(is_bounded).collect(),
            free: graph.greedy_forest(0..graph.cells()),
            determinant: T::zero(),
            cramer: Cramer::default(),
            held: Vec::new(),
            raised: Vec::new(),
            remaining: Vec::new(),
            amounts: Vec::new(),
            seen: HashSet::new(),
            margins,
            block,
        };
        riives.begin_initial_set(control)?;
        Ok(riives)
    }

    fn begin_initial_set(&mut self, control: &Control) -> Result<(), Stop> {
        let determinant = self.cramer.solve(&self.block.graph, &self.free, control)?;
        self.determinant = T::from_i64(determinant.into());
        self.held.clone_from(&self.bounded);
        self.held
            .retain(|cell| self.free.binary_search(cell).is_err());
        self.raised.clear();
        Ok(())
    }

    /// The next spanning tree in lexicographic order, or no cells after the last.
    fn next_initial_set(&self, control: &Control) -> Result<Vec<usize>, Stop> {
        let graph = &self.block.graph;
        for kept in (0..self.free.len()).rev() {
            control.tick(graph.cells())?;
            let later = self.free[kept] + 1..graph.cells();
            let tree = graph.greedy_forest(self.free[..kept].iter().copied().chain(later));
            if tree.len() == self.free.len() {
                return Ok(tree);
            }
        }
        Ok(Vec::new())
    }

    /// Moves to the next choice of raised cells: by size, then lexicographically (Table I).
    fn raise_next(&mut self) -> bool {
        let (size, held) = (self.raised.len(), self.held.len());
        let movable = (0..size).rfind(|&k| self.raised[k] < held - size + k);
        let (kept, next) = match movable {
            Some(k) => (k, self.raised[k] + 1..self.raised[k] + 1 + size - k),
            None => (0, 0..size + 1),
        };
        self.raised.truncate(kept);
        self.raised.extend(next);
        self.raised.len() <= held
    }

    /// Proposition 11, which stops at the first condition that fails.
    fn passes_vertex_test(&mut self) -> bool {
        let Block { graph, room, .. } = &self.block;
        self.remaining.clone_from(&self.margins);
        for cell in self.raised.iter().map(|&place| self.held[place]) {
            for node in graph.ends(cell) {
                self.remaining[node] -= room[cell].clone();
            }
        }
        self.amounts.clear();
        self.free.iter().enumerate().all(|(place, &cell)| {
            // The determinant is ±1, so the ratio is the product.
            let amount = self.cramer.numerator(place, &self.remaining) * self.determinant.clone();
            let fits = T::zero() <= amount && amount <= room[cell];
            self.amounts.push(amount);
            fits
        })
    }

    /// Appends the vertex of the present set, unless an earlier set has given it.
    fn write_if_new(&mut self, points: &mut Vec<T>) -> Result<bool, Stop> {
        let (room, first) = (&self.block.room, points.len());
        points.resize(first + room.len(), T::zero());
        let vertex = &mut points[first..];
        for cell in self.raised.iter().map(|&place| self.held[place]) {
            vertex[cell] = room[cell].clone();
        }
        for (&cell, amount) in self.free.iter().zip(&self.amounts) {
            vertex[cell] = amount.clone();
        }
        let tight = |cell: usize| {
            u8::from(vertex[cell].is_zero()) + 2 * u8::from(vertex[cell] == room[cell])
        };
        if self.free.iter().all(|&cell| tight(cell) == 0) {
            return Ok(true);
        }
        self.seen.try_reserve(1)?;
        let is_new = self
            .seen
            .insert(memory::collect((0..room.len()).map(tight))?);
        if !is_new {
            points.truncate(first);
        }
        Ok(is_new)
    }
}

impl<T: Number> Listing<T> for Riives<T> {
    fn advance(&mut self, points: &mut Vec<T>, control: &Control) -> Result<bool, Stop> {
        while !self.free.is_empty() {
            control.tick(self.free.len().pow(2))?;
            let found = self.passes_vertex_test() && self.write_if_new(points)?;
            if !self.raise_next() {
                self.free = self.next_initial_set(control)?;
                self.begin_initial_set(control)?;
            }
            if found {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
