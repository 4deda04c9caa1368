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
}

/// A closed cell keeps its amount and is missing from `links`, so closing cells selects a face.
pub struct Residual<T, S> {
    pub graph: Graph,
    /// How far the point can move along each arc.
    pub slack: Vec<T>,
    pub links: Vec<Links<S>>,
    /// The cell at each place of the table, row by row.
    cells: Vec<u32>,
}

impl<T: Number, S: Nodes> Residual<T, S> {
    pub fn new(block: Block<T>, control: &Control) -> Result<Self, Stop> {
        let Block { graph, room, start } = block;
        let (rows, columns) = graph.shape();
        let mut residual = Self {
            slack: memory::with_capacity(2 * graph.cells())?,
            links: vec![Links::default(); graph.nodes()],
            cells: memory::filled(0, rows * columns)?,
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

    pub fn amount(&self, cell: usize) -> &T {
        &self.slack[fall(cell)]
    }

    pub fn is_inner(&self, cell: usize) -> bool {
        !self.slack[rise(cell)].is_zero() && !self.amount(cell).is_zero()
    }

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
        let [rises, falls] = [rise(cell), fall(cell)].map(|arc| !self.slack[arc].is_zero());
        self.link(cell, rises, falls);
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

    /// Sends as much as fits, up to `most`, round a shortest cycle through an arc of a closed cell.
    ///
    /// The rest of the cycle follows `neighbours`. Returns the amount, which is 0 without a cycle.
    pub fn send_round(
        &mut self,
        arc: usize,
        most: T,
        neighbours: impl Fn(&Links<S>) -> S,
        came_from: &mut [usize],
    ) -> T {
        let (first, last) = (self.graph.head(arc), self.graph.tail(arc));
        if self.slack[arc].is_zero() || !self.search(first, last, neighbours, came_from) {
            return T::zero();
        }
        let backwards = || {
            std::iter::successors(Some(last), |&node| Some(came_from[node]))
                .take_while(|&node| node != first)
                .map(|node| (came_from[node], node))
        };
        let slacks = backwards().map(|(tail, head)| self.slack[self.arc(tail, head)].clone());
        let amount = slacks.fold(most.lesser(self.slack[arc].clone()), T::lesser);
        for (tail, head) in backwards() {
            self.send(self.arc(tail, head), &amount);
        }
        self.send(arc, &amount);
        self.close(cell_of(arc));
        amount
    }

    fn search(
        &self,
        first: usize,
        last: usize,
        neighbours: impl Fn(&Links<S>) -> S,
        came_from: &mut [usize],
    ) -> bool {
        let (mut seen, mut layer) = (S::only(first), S::only(first));
        while !layer.is_empty() {
            for node in std::mem::take(&mut layer).members() {
                let fresh = neighbours(&self.links[node]).minus(&seen);
                if fresh.has(last) {
                    came_from[last] = node;
                    return true;
                }
                seen.add(&fresh);
                layer.add(&fresh);
                fresh.members().for_each(|head| came_from[head] = node);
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
