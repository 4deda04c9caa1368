//! A spanning tree for each commodity, held as parents alone.
//!
//! Potentials are recomputed now and then, not kept up, so an exchange of arcs touches only the
//! path that it reverses, and no depth or thread is needed.

use crate::control::Stop;
use crate::memory;

/// An arc as a path crosses it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Link {
    pub variable: u32,
    /// For an artificial arc, the spare row that follows the real ones.
    pub row: u32,
    pub forward: bool,
}

impl Link {
    #[inline]
    pub fn reversed(self) -> Self {
        Self {
            forward: !self.forward,
            ..self
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Branch {
    pub parent: u32,
    /// From the node up to its parent.
    pub link: Link,
}

/// Node `nodes` is each tree's artificial root.
pub struct Forest {
    nodes: usize,
    branches: Vec<Branch>,
    /// The branches' parents again, packed for climbing. The root is its own.
    parents: Vec<u32>,
    /// For each node, the last climb that came by.
    stamps: Vec<u32>,
    clock: u32,
    climbs: [Vec<u32>; 2],
    lengths: [usize; 2],
}

impl Forest {
    pub fn new(commodities: usize, nodes: usize) -> Result<Self, Stop> {
        Ok(Self {
            nodes,
            branches: memory::filled(Branch::default(), commodities * nodes)?,
            parents: memory::filled(nodes as u32, commodities * (nodes + 1))?,
            stamps: memory::filled(0, nodes + 1)?,
            clock: 0,
            climbs: [memory::filled(0, nodes + 2)?, memory::filled(0, nodes + 2)?],
            lengths: [0, 0],
        })
    }

    #[inline]
    pub fn tree(&self, commodity: usize) -> &[Branch] {
        &self.branches[commodity * self.nodes..][..self.nodes]
    }

    /// Gives `node` a new branch, and returns its old one.
    #[inline]
    pub fn hang(&mut self, commodity: usize, node: usize, branch: Branch) -> Branch {
        self.parents[commodity * (self.nodes + 1) + node] = branch.parent;
        std::mem::replace(&mut self.branches[commodity * self.nodes + node], branch)
    }

    /// Lists the nodes below the apex of two, which climb in turn until one meets the other's track.
    fn climb(&mut self, commodity: usize, mut tail: usize, mut head: usize) {
        let head_stamp = self.new_stamps();
        let parents = &self.parents[commodity * (self.nodes + 1)..][..self.stamps.len()];
        let tail_stamp = head_stamp - 1;
        let [from_tail, from_head] = &mut self.climbs;
        let mut steps = 0;
        let (apex, other) = loop {
            (from_tail[steps], from_head[steps]) = (tail as u32, head as u32);
            if std::mem::replace(&mut self.stamps[tail], tail_stamp) == head_stamp {
                break (tail, 1);
            }
            if std::mem::replace(&mut self.stamps[head], head_stamp) == tail_stamp {
                break (head, 0);
            }
            (tail, head, steps) = (parents[tail] as usize, parents[head] as usize, steps + 1);
        };
        let below_apex = self.climbs[other]
            .iter()
            .take_while(|&&node| node != apex as u32);
        self.lengths = [steps, steps];
        self.lengths[other] = below_apex.count();
    }

    /// Writes the cycle that `closing` makes, from its apex down to the tail and up from the head.
    pub fn trace(
        &mut self,
        commodity: usize,
        (tail, head): (usize, usize),
        closing: Link,
        cycle: &mut Vec<Link>,
    ) {
        self.climb(commodity, tail, head);
        let [from_tail, from_head] = [0, 1].map(|side| &self.climbs[side][..self.lengths[side]]);
        let tree = self.tree(commodity);
        let above = |node: &u32| tree[*node as usize].link;
        cycle.clear();
        cycle.extend(from_tail.iter().rev().map(above).map(Link::reversed));
        cycle.push(closing);
        cycle.extend(from_head.iter().map(above));
    }

    /// Hangs `node` by `branch`, and cuts the arc `leaving`, which lies on its old way to the root.
    pub fn rehang(&mut self, commodity: usize, mut node: usize, mut branch: Branch, leaving: u32) {
        loop {
            let old = self.hang(commodity, node, branch);
            if old.link.variable == leaving {
                return;
            }
            branch = Branch {
                parent: node as u32,
                link: old.link.reversed(),
            };
            node = old.parent as usize;
        }
    }

    /// Writes these nodes and their ancestors so that each follows its parent.
    pub fn top_down(
        &mut self,
        commodity: usize,
        nodes: impl Iterator<Item = u32>,
        order: &mut Vec<u32>,
    ) {
        let listed = self.new_stamps();
        let parents = &self.parents[commodity * (self.nodes + 1)..];
        self.stamps[self.nodes] = listed;
        order.clear();
        for mut node in nodes {
            let first = order.len();
            while std::mem::replace(&mut self.stamps[node as usize], listed) != listed {
                order.push(node);
                node = parents[node as usize];
            }
            if order.len() > first + 1 {
                order[first..].reverse();
            }
        }
    }

    /// The second of two stamps that no node has.
    #[inline]
    fn new_stamps(&mut self) -> u32 {
        if self.clock >= u32::MAX - 2 {
            self.stamps.fill(0);
            self.clock = 0;
        }
        self.clock += 2;
        self.clock
    }
}
