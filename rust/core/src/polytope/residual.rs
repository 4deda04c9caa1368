//! A point that moves within a face of the polytope, held as its residual graph.

use super::Block;
use super::graph::{Graph, cell_of, fall, reverse, rise};
use super::nodes::Nodes;
use crate::control::{Control, Stop};
use crate::memory;
use crate::number::Number;

/// A node's neighbours by the arcs with slack of the open cells.
#[derive(Clone, Default)]
pub struct Links<S> {
    pub ahead: S,
    pub behind: S,
}

impl<S: Nodes> Links<S> {
    /// The neighbours by cells strictly between their bounds.
    #[inline(always)]
    pub fn inner(&self) -> S {
        self.ahead.and(&self.behind)
    }

    #[inline(always)]
    pub fn behind(&self) -> S {
        self.behind.clone()
    }
}

/// A closed cell keeps its amount and is missing from `links`, so closing cells selects a face.
pub struct Residual<T, S> {
    pub graph: Graph,
    /// How far the point can move along each arc.
    pub slack: Vec<T>,
    pub links: Vec<Links<S>>,
    /// The cell at each place of the table, row by row.
    cells: Vec<u32>,
    came_from: Vec<usize>,
}

impl<T: Number, S: Nodes> Residual<T, S> {
    pub fn new(block: Block<T>, control: &Control) -> Result<Self, Stop> {
        let Block { graph, room, start } = block;
        let (rows, columns) = graph.shape();
        let mut residual = Self {
            slack: memory::with_capacity(2 * graph.cells())?,
            links: vec![Links::default(); graph.nodes()],
            cells: memory::filled(0, rows * columns)?,
            came_from: vec![0; graph.nodes()],
            graph,
        };
        for (cell, (room, amount)) in room.into_iter().zip(start).enumerate() {
            control.tick(8)?;
            let [row, column] = residual.graph.ends(cell);
            residual.cells[row * columns + column - rows] = cell as u32;
            residual.slack.extend([room - amount.clone(), amount]);
            residual.open(cell);
        }
        Ok(residual)
    }

    #[inline(always)]
    pub fn arc(&self, tail: usize, head: usize) -> usize {
        let (rows, columns) = self.graph.shape();
        let cell = self.cells[tail.min(head) * columns + tail.max(head) - rows];
        rise(cell as usize) + usize::from(tail > head)
    }

    #[inline(always)]
    pub fn amount(&self, cell: usize) -> &T {
        &self.slack[fall(cell)]
    }

    #[inline(always)]
    pub fn write(&self, points: &mut Vec<T>) {
        let (cells, _) = self.slack.as_chunks();
        points.extend(cells.iter().map(|[_, amount]| amount.clone()));
    }

    #[inline(always)]
    fn link(&mut self, cell: usize, rises: bool, falls: bool) {
        let [row, column] = self.graph.ends(cell);
        self.links[row].ahead.set(column, rises);
        self.links[row].behind.set(column, falls);
        self.links[column].ahead.set(row, falls);
        self.links[column].behind.set(row, rises);
    }

    #[inline(always)]
    pub fn open(&mut self, cell: usize) {
        let rises = !self.slack[rise(cell)].is_zero();
        self.link(cell, rises, !self.amount(cell).is_zero());
    }

    #[inline(always)]
    pub fn close(&mut self, cell: usize) {
        self.link(cell, false, false);
    }

    /// Moves along an arc, and leaves its cell open.
    #[inline(always)]
    pub fn send(&mut self, arc: usize, amount: &T) {
        self.slack[arc] -= amount.clone();
        self.slack[reverse(arc)] += amount.clone();
        self.open(cell_of(arc));
    }

    /// Moves along an arc of a closed cell, by shortest cycles, as far as these allow.
    ///
    /// Returns whether that was the whole `distance`.
    pub fn shift(&mut self, arc: usize, mut distance: T, control: &Control) -> Result<bool, Stop> {
        let (first, last) = (self.graph.head(arc), self.graph.tail(arc));
        while !distance.is_zero() {
            if !self.find_cycle(arc, control)? {
                return Ok(false);
            }
            let mut amount = distance.clone().lesser(self.slack[arc].clone());
            let mut node = last;
            while node != first {
                let step = self.step_back(&mut node);
                amount = amount.lesser(self.slack[step].clone());
            }
            node = last;
            while node != first {
                let step = self.step_back(&mut node);
                self.send(step, &amount);
            }
            self.send(arc, &amount);
            self.close(cell_of(arc));
            distance -= amount;
        }
        Ok(true)
    }

    /// Whether a cycle runs through an arc of a closed cell. A shortest is left in `came_from`.
    pub fn find_cycle(&mut self, arc: usize, control: &Control) -> Result<bool, Stop> {
        let (first, last) = (self.graph.head(arc), self.graph.tail(arc));
        let possible = !self.slack[arc].is_zero() && !self.links[last].behind.is_empty();
        control.tick(S::STEPS * if possible { self.links.len() } else { 1 })?;
        Ok(possible && self.search(first, last))
    }

    /// Goes to the node from which the search came, and returns the arc that it took.
    #[inline(always)]
    fn step_back(&self, node: &mut usize) -> usize {
        let head = std::mem::replace(node, self.came_from[*node]);
        self.arc(*node, head)
    }

    fn search(&mut self, first: usize, last: usize) -> bool {
        let (mut seen, mut layer) = (S::only(first), S::only(first));
        while !layer.is_empty() {
            if let Some(node) = layer.and(&self.links[last].behind).pop() {
                self.came_from[last] = node;
                return true;
            }
            for node in std::mem::take(&mut layer).members() {
                let fresh = self.links[node].ahead.minus(&seen);
                seen.add(&fresh);
                layer.add(&fresh);
                for head in fresh.members() {
                    self.came_from[head] = node;
                }
            }
        }
        false
    }

    /// `start`, and the nodes outside `avoided` that it reaches through `neighbours`.
    #[inline(always)]
    pub fn flood(&self, start: S, avoided: &S, neighbours: impl Fn(&Links<S>) -> S) -> S {
        let (mut reached, mut frontier) = (start.clone(), start);
        while let Some(node) = frontier.pop() {
            let fresh = neighbours(&self.links[node]).minus(avoided).minus(&reached);
            reached.add(&fresh);
            frontier.add(&fresh);
        }
        reached
    }
}
