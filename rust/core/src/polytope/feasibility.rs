//! A point of the polytope, or a cut that shows it to be empty.
//!
//! Dinic's maximum flow from the rows to the columns: at most one phase for each node, and a
//! handful in practice.

use super::graph::{Graph, Outgoing, fall, reverse};
use crate::control::{Control, Stop};
use crate::memory;
use crate::number::Number;

const UNREACHED: usize = usize::MAX;

pub struct Feasibility<T> {
    pub amounts: Vec<T>,
    /// The nodes that unsent supply can reach: none if `amounts` meets the margins.
    pub stranded: Vec<usize>,
}

/// `margins` holds the supplies and then the demands, and their totals are equal.
pub fn feasible_point<T: Number>(
    graph: &Graph,
    margins: &[T],
    room: &[T],
    control: &Control,
) -> Result<Feasibility<T>, Stop> {
    let mut slack = memory::with_capacity(2 * room.len())?;
    slack.extend(room.iter().flat_map(|room| [room.clone(), T::zero()]));
    let mut flow = Flow {
        graph,
        outgoing: Outgoing::new(graph, control)?,
        slack,
        unmet: margins.to_vec(),
        distance: vec![UNREACHED; graph.nodes()],
        control,
    };
    loop {
        let reached = flow.measure_distances()?;
        if !reached.iter().any(|&node| flow.wants_more(node)) {
            let amounts = (0..room.len()).map(|cell| flow.slack[fall(cell)].clone());
            return Ok(Feasibility {
                amounts: memory::collect(amounts)?,
                stranded: reached,
            });
        }
        flow.outgoing.rewind();
        (0..graph.shape().0).try_for_each(|row| flow.drain(row))?;
    }
}

struct Flow<'a, T> {
    graph: &'a Graph,
    outgoing: Outgoing,
    slack: Vec<T>,
    /// What each row has yet to send, and each column to receive.
    unmet: Vec<T>,
    distance: Vec<usize>,
    control: &'a Control<'a>,
}

impl<T: Number> Flow<'_, T> {
    fn wants_more(&self, node: usize) -> bool {
        node >= self.graph.shape().0 && !self.unmet[node].is_zero()
    }

    /// Searches breadth first from the rows with supply left, and returns the nodes reached.
    fn measure_distances(&mut self) -> Result<Vec<usize>, Stop> {
        let rows = 0..self.graph.shape().0;
        let mut queue: Vec<usize> = rows.filter(|&row| !self.unmet[row].is_zero()).collect();
        self.distance.fill(UNREACHED);
        queue.iter().for_each(|&row| self.distance[row] = 0);
        let mut scanned = 0;
        while let Some(&node) = queue.get(scanned) {
            scanned += 1;
            self.control.tick(self.outgoing.of(node).len())?;
            for arc in self.outgoing.of(node) {
                let head = self.graph.head(arc);
                if self.distance[head] == UNREACHED && !self.slack[arc].is_zero() {
                    self.distance[head] = self.distance[node] + 1;
                    queue.push(head);
                }
            }
        }
        Ok(queue)
    }

    /// Sends a row's supply along shortest paths until it runs out or they are all blocked.
    fn drain(&mut self, row: usize) -> Result<(), Stop> {
        let mut path = Vec::new();
        while !self.unmet[row].is_zero() {
            self.control.tick(1)?;
            let node = path.last().map_or(row, |&arc| self.graph.head(arc));
            if self.wants_more(node) {
                self.augment(row, &path, node);
                path.clear();
            } else if let Some(arc) = self.outgoing.current(node) {
                let descends = self.distance[self.graph.head(arc)] == self.distance[node] + 1;
                if descends && !self.slack[arc].is_zero() {
                    path.push(arc);
                } else {
                    self.outgoing.pass(node);
                }
            } else if let Some(arc) = path.pop() {
                self.outgoing.pass(self.graph.tail(arc));
            } else {
                break;
            }
        }
        Ok(())
    }

    fn augment(&mut self, row: usize, path: &[usize], column: usize) {
        let wanted = self.unmet[row].clone().lesser(self.unmet[column].clone());
        let slacks = path.iter().map(|&arc| self.slack[arc].clone());
        let amount = slacks.fold(wanted, T::lesser);
        for &arc in path {
            self.slack[arc] -= amount.clone();
            self.slack[reverse(arc)] += amount.clone();
        }
        self.unmet[row] -= amount.clone();
        self.unmet[column] -= amount;
    }
}
