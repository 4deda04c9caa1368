//! The bipartite graph of a table: a node for each row and column, and two arcs for each cell.

use crate::control::{Control, Stop};
use crate::memory;

/// The arc from a cell's row to its column, along which the cell's amount rises.
#[inline(always)]
pub fn rise(cell: usize) -> usize {
    2 * cell
}

/// The arc from a cell's column to its row, along which the cell's amount falls.
#[inline(always)]
pub fn fall(cell: usize) -> usize {
    2 * cell + 1
}

#[inline(always)]
pub fn reverse(arc: usize) -> usize {
    arc ^ 1
}

#[inline(always)]
pub fn cell_of(arc: usize) -> usize {
    arc / 2
}

/// The rows are the first nodes, and the columns follow.
pub struct Graph {
    rows: usize,
    columns: usize,
    heads: Vec<u32>,
}

impl Graph {
    pub fn new(shape: (usize, usize), rows: &[i64], columns: &[i64]) -> Result<Self, Stop> {
        let mut heads = memory::with_capacity(2 * rows.len())?;
        for (&row, &column) in rows.iter().zip(columns) {
            heads.extend([shape.0 as u32 + column as u32, row as u32]);
        }
        Ok(Self {
            rows: shape.0,
            columns: shape.1,
            heads,
        })
    }

    #[inline(always)]
    pub fn shape(&self) -> (usize, usize) {
        (self.rows, self.columns)
    }

    pub fn nodes(&self) -> usize {
        self.rows + self.columns
    }

    pub fn cells(&self) -> usize {
        self.heads.len() / 2
    }

    #[inline(always)]
    pub fn head(&self, arc: usize) -> usize {
        self.heads[arc] as usize
    }

    #[inline(always)]
    pub fn tail(&self, arc: usize) -> usize {
        self.head(reverse(arc))
    }

    /// The nodes of a cell's row and column.
    #[inline(always)]
    pub fn ends(&self, cell: usize) -> [usize; 2] {
        [self.head(fall(cell)), self.head(rise(cell))]
    }

    /// Those of `cells` that close no cycle with earlier ones.
    pub fn greedy_forest(&self, cells: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut leader: Vec<usize> = (0..self.nodes()).collect();
        let mut joins_two_trees = |&cell: &usize| {
            let [first, second] = self.ends(cell).map(|mut node| {
                while leader[node] != node {
                    leader[node] = leader[leader[node]];
                    node = leader[node];
                }
                node
            });
            leader[first] = second;
            first != second
        };
        cells.filter(|cell| joins_two_trees(cell)).collect()
    }
}

/// The arcs out of each node, with a cursor for each node that depth-first searches advance.
pub struct Outgoing {
    starts: Vec<usize>,
    cursors: Vec<usize>,
    arcs: Vec<u32>,
}

impl Outgoing {
    pub fn new(graph: &Graph, control: &Control) -> Result<Self, Stop> {
        let mut starts = vec![0; graph.nodes() + 1];
        for &node in &graph.heads {
            starts[node as usize + 1] += 1;
        }
        for node in 0..graph.nodes() {
            starts[node + 1] += starts[node];
        }
        let mut cursors = starts.clone();
        let mut arcs = memory::filled(0, graph.heads.len())?;
        for arc in 0..arcs.len() {
            control.tick(1)?;
            let cursor = &mut cursors[graph.tail(arc)];
            arcs[*cursor] = arc as u32;
            *cursor += 1;
        }
        cursors.copy_from_slice(&starts);
        Ok(Self {
            starts,
            cursors,
            arcs,
        })
    }

    pub fn of(&self, node: usize) -> impl ExactSizeIterator<Item = usize> {
        let arcs = &self.arcs[self.starts[node]..self.starts[node + 1]];
        arcs.iter().map(|&arc| arc as usize)
    }

    pub fn current(&self, node: usize) -> Option<usize> {
        let cursor = self.cursors[node];
        (cursor < self.starts[node + 1]).then(|| self.arcs[cursor] as usize)
    }

    pub fn pass(&mut self, node: usize) {
        self.cursors[node] += 1;
    }

    pub fn next(&mut self, node: usize) -> Option<usize> {
        self.current(node).inspect(|_| self.pass(node))
    }

    pub fn rewind(&mut self) {
        self.cursors.copy_from_slice(&self.starts);
    }
}
