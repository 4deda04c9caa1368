//! The cells that can move, in groups that move independently of each other.
//!
//! Given one point, a cell between two strong components of the residual graph never leaves its
//! bound: this is Lemma 3 of Mironov and Tsurkov, for any capacities. Among the other cells a
//! bridge is fixed too, and the polytope is the product of those of the biconnected blocks.
//! Both searches are Tarjan's, in linear time.

use super::graph::{Graph, Outgoing, cell_of, reverse};
use crate::control::{Control, Stop};
use crate::memory;

const UNSEEN: usize = usize::MAX;
const FORCED: i64 = -1;

pub struct Blocks {
    /// The block of each cell, or -1 for a cell that is the same at every point.
    pub labels: Vec<i64>,
    pub dimension: usize,
}

/// `usable` says of each arc whether the point can move along it.
pub fn blocks(graph: &Graph, usable: &[bool], control: &Control) -> Result<Blocks, Stop> {
    let mut search = Search {
        graph,
        outgoing: Outgoing::new(graph, control)?,
        order: vec![UNSEEN; graph.nodes()],
        low: vec![0; graph.nodes()],
        seen: 0,
        control,
    };
    let component = search.strong_components(usable)?;
    search.outgoing.rewind();
    search.order.fill(UNSEEN);
    search.biconnected(|arc| {
        let inside = component[graph.head(arc)] == component[graph.tail(arc)];
        inside && (usable[arc] || usable[reverse(arc)])
    })
}

struct Search<'a> {
    graph: &'a Graph,
    outgoing: Outgoing,
    order: Vec<usize>,
    /// The earliest `order` that one arc from a node's subtree leads back to.
    low: Vec<usize>,
    seen: usize,
    control: &'a Control<'a>,
}

impl Search<'_> {
    /// Numbers a node if it is new, and says whether it was.
    fn discover(&mut self, node: usize) -> bool {
        let is_new = self.order[node] == UNSEEN;
        if is_new {
            (self.order[node], self.low[node]) = (self.seen, self.seen);
            self.seen += 1;
        }
        is_new
    }

    fn lower(&mut self, node: usize, low: usize) {
        self.low[node] = self.low[node].min(low);
    }

    fn strong_components(&mut self, usable: &[bool]) -> Result<Vec<usize>, Stop> {
        let mut component = vec![UNSEEN; self.graph.nodes()];
        let (mut path, mut unplaced) = (Vec::new(), Vec::new());
        for root in 0..self.graph.nodes() {
            if self.discover(root) {
                path.push((root, unplaced.len()));
                unplaced.push(root);
            }
            while let Some(&(node, place)) = path.last() {
                self.control.tick(1)?;
                if let Some(arc) = self.outgoing.next(node) {
                    let head = self.graph.head(arc);
                    if usable[arc] && self.discover(head) {
                        path.push((head, unplaced.len()));
                        unplaced.push(head);
                    } else if usable[arc] && component[head] == UNSEEN {
                        self.lower(node, self.order[head]);
                    }
                    continue;
                }
                path.pop();
                if self.low[node] == self.order[node] {
                    unplaced.drain(place..).for_each(|v| component[v] = node);
                } else if let Some(&(parent, _)) = path.last() {
                    self.lower(parent, self.low[node]);
                }
            }
        }
        Ok(component)
    }

    fn biconnected(&mut self, is_free: impl Fn(usize) -> bool) -> Result<Blocks, Stop> {
        let mut labels = memory::filled(FORCED, self.graph.cells())?;
        let mut unplaced: Vec<u32> = memory::with_capacity(self.graph.cells())?;
        let (mut found, mut dimension) = (0, 0);
        // Each node of the path, with the place in `unplaced` of the cell that led to it.
        let mut path: Vec<(usize, Option<usize>)> = Vec::new();
        for root in 0..self.graph.nodes() {
            path.extend(self.discover(root).then_some((root, None)));
            while let Some(&(node, entry)) = path.last() {
                self.control.tick(1)?;
                if let Some(arc) = self.outgoing.next(node) {
                    let (head, cell) = (self.graph.head(arc), cell_of(arc) as u32);
                    if !is_free(arc) || entry.is_some_and(|place| unplaced[place] == cell) {
                        continue;
                    }
                    if self.discover(head) {
                        path.push((head, Some(unplaced.len())));
                        unplaced.push(cell);
                    } else if self.order[head] < self.order[node] {
                        self.lower(node, self.order[head]);
                        unplaced.push(cell);
                        dimension += 1;
                    }
                    continue;
                }
                path.pop();
                let (Some(place), Some(&(parent, _))) = (entry, path.last()) else {
                    continue;
                };
                self.lower(parent, self.low[node]);
                if self.low[node] == self.order[parent] {
                    for cell in unplaced.drain(place..) {
                        labels[cell as usize] = found;
                    }
                    found += 1;
                } else if self.low[node] > self.order[parent] {
                    unplaced.pop(); // A bridge.
                }
            }
        }
        Ok(Blocks { labels, dimension })
    }
}
