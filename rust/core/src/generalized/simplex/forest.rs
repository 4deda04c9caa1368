//! The basis: one arc for each node, which leads to the node's parent.
//!
//! Following parents, a node comes either to the ground or into a cycle. Every cycle is turned so
//! that its gain is below 1, and rounding errors then fade as they go round it.
//!
//! Most nodes of the longer side are leaves. They are in no list of children and their potentials
//! are derived when needed, so a pivot's work grows with the shorter side alone.

use std::mem;
use std::ops::Range;

use super::arc::{Arc, Node};
use crate::control::{Control, Stop};
use crate::generalized::{step_work, tick_if_exact};
use crate::memory;
use crate::number::Field;

/// A float difference below this share of its terms is rounding, and is taken to be zero.
const CANCELLATION: f64 = 1.0 / (1_u64 << 45) as f64;
const NONE: Node = Node::MAX;

/// `a + b`, which is exactly zero if they cancel but for rounding.
#[inline(always)]
pub fn net<T: Field>(a: T, b: T) -> T {
    if T::EXACT {
        return a + b;
    }
    let noise = a.noise(CANCELLATION);
    let sum = a + b;
    if sum.noise(1.0) < noise {
        T::zero()
    } else {
        sum
    }
}

/// A basic arc, never flipped unless artificial, with its amount.
#[derive(Clone, Debug)]
pub struct Basic<T> {
    pub arc: Arc<T>,
    pub flow: T,
    pub capacity: Option<T>,
}

/// What a node's basic arc means for the node.
#[derive(Clone, Debug)]
pub struct Link<T> {
    pub parent: Node,
    /// A unit that the node sheds through its arc becomes `ratio` units for its parent to shed.
    pub ratio: T,
    /// The node's potential is this plus `ratio` times its parent's.
    pub offset: T,
    /// The amount of the arc that makes one unit at the node.
    pub scale: T,
}

impl<T: Field> Link<T> {
    #[inline]
    fn new(node: Node, arc: &Arc<T>) -> Self {
        let (own, parent, other) = arc.seen_from(node);
        Self {
            parent,
            ratio: -other.clone() / own.clone(),
            offset: arc.cost.clone() / own.clone(),
            scale: T::one() / own.clone(),
        }
    }
}

#[derive(Clone, Copy)]
struct Family {
    first_child: Node,
    next: Node,
    previous: Node,
}

pub struct Forest<T> {
    /// The rows or the columns, whichever are more.
    longer_side: Range<Node>,
    /// For each node but the ground.
    pub basics: Vec<Basic<T>>,
    /// For each node. The ground's is all zero.
    pub links: Vec<Link<T>>,
    /// Up to date for all but the leaves of the longer side.
    pub potential: Vec<T>,
    family: Vec<Family>,
    queue: Vec<Node>,
}

/// The nodes off the cycles, each before its parent, and one node of each cycle.
pub struct Order {
    pub branches: Vec<Node>,
    pub cycles: Vec<Node>,
}

impl<T: Field> Forest<T> {
    /// The potentials are not yet set.
    pub fn new(rows: usize, basics: Vec<Basic<T>>) -> Result<Self, Stop> {
        let nodes = basics.len() + 1;
        let mut links = memory::with_capacity(nodes)?;
        let arcs = (0..).zip(&basics);
        links.extend(arcs.map(|(node, basic)| Link::new(node, &basic.arc)));
        links.push(Link {
            parent: basics.len() as Node,
            ratio: T::zero(),
            offset: T::zero(),
            scale: T::zero(),
        });
        let alone = Family {
            first_child: NONE,
            next: NONE,
            previous: NONE,
        };
        let mut sides = [0..rows as Node, rows as Node..basics.len() as Node];
        sides.sort_by_key(Range::len);
        let [shorter_side, longer_side] = sides;
        let mut forest = Self {
            longer_side,
            basics,
            links,
            potential: memory::filled(T::zero(), nodes)?,
            family: memory::filled(alone, nodes)?,
            queue: memory::with_capacity(nodes)?,
        };
        shorter_side.for_each(|node| forest.attach(node));
        Ok(forest)
    }

    #[inline]
    pub fn ground(&self) -> Node {
        self.basics.len() as Node
    }

    #[inline]
    pub fn parent(&self, node: Node) -> Node {
        self.links[node as usize].parent
    }

    #[inline]
    pub fn is_tall(&self) -> bool {
        self.longer_side.start == 0
    }

    /// The potential of any node, from that of its parent.
    #[inline]
    pub fn derived_potential(&self, node: Node) -> T {
        let link = &self.links[node as usize];
        let inherited = link.ratio.clone() * self.potential[link.parent as usize].clone();
        net(link.offset.clone(), inherited)
    }

    /// The nodes of the cycle through `start`, from there.
    pub fn cycle(&self, start: Node) -> impl Iterator<Item = Node> {
        std::iter::successors(Some(start), move |&node| {
            Some(self.parent(node)).filter(|&parent| parent != start)
        })
    }

    pub fn gain(&self, start: Node) -> T {
        let ratios = self
            .cycle(start)
            .map(|node| &self.links[node as usize].ratio);
        ratios.fold(T::one(), |gain, ratio| gain * ratio.clone())
    }

    pub fn order(&self) -> Result<Order, Stop> {
        let mut children = memory::filled(0_u32, self.links.len())?;
        for link in &self.links {
            children[link.parent as usize] += 1;
        }
        let mut branches = memory::with_capacity(self.links.len())?;
        branches.extend((0..self.ground()).filter(|&node| children[node as usize] == 0));
        let mut done = 0;
        while let Some(&node) = branches.get(done) {
            let parent = self.parent(node);
            children[parent as usize] -= 1;
            if children[parent as usize] == 0 {
                branches.push(parent);
            }
            done += 1;
        }
        let mut cycles = Vec::new();
        for start in 0..self.ground() {
            if children[start as usize] != 0 {
                self.cycle(start)
                    .for_each(|node| children[node as usize] = 0);
                cycles.push(start);
            }
        }
        Ok(Order { branches, cycles })
    }

    /// Gives `node` a new arc, and turns round the arcs from there up to that of `last`, which
    /// leaves and is returned. Potentials are left as they were.
    pub fn hang(&mut self, mut node: Node, mut basic: Basic<T>, last: Node) -> Basic<T> {
        loop {
            let parent = self.parent(node);
            self.detach(node);
            self.links[node as usize] = Link::new(node, &basic.arc);
            self.attach(node);
            mem::swap(&mut self.basics[node as usize], &mut basic);
            if node == last {
                return basic;
            }
            node = parent;
        }
    }

    /// Sets all potentials, after the costs of the arcs have changed.
    pub fn reprice(&mut self, control: &Control) -> Result<(), Stop> {
        for (node, basic) in (0..).zip(&self.basics) {
            self.links[node as usize] = Link::new(node, &basic.arc);
        }
        for start in self.order()?.cycles {
            self.price_cycle(start, control)?;
        }
        self.price_below(self.ground(), control)
    }

    /// Sets the potentials of `top` and all below it.
    pub fn price_branch(&mut self, top: Node, control: &Control) -> Result<(), Stop> {
        let parent = self.parent(top);
        // The parent may be a leaf no longer.
        if self.longer_side.contains(&parent) {
            self.potential[parent as usize] = self.derived_potential(parent);
        }
        self.potential[top as usize] = self.derived_potential(top);
        self.price_below(top, control)
    }

    /// Sets the potentials of the whole component whose cycle passes through `start`.
    pub fn price_cycle(&mut self, start: Node, control: &Control) -> Result<(), Stop> {
        if self.gain(start) > T::one() {
            self.hang(
                self.parent(start),
                self.basics[start as usize].clone(),
                start,
            );
        }
        let (mut cost, mut gain) = (T::zero(), T::one());
        for node in self.cycle(start) {
            control.tick(step_work::<T>())?;
            let link = &self.links[node as usize];
            cost = net(cost, gain.clone() * link.offset.clone());
            gain = gain * link.ratio.clone();
        }
        self.potential[start as usize] = cost / (T::one() - gain);
        self.price_below(start, control)
    }

    fn price_below(&mut self, top: Node, control: &Control) -> Result<(), Stop> {
        self.queue.clear();
        self.queue.push(top);
        let mut done = 0;
        while let Some(&parent) = self.queue.get(done) {
            let mut child = self.family[parent as usize].first_child;
            while child != NONE {
                if child != top {
                    self.potential[child as usize] = self.derived_potential(child);
                    self.queue.push(child);
                }
                child = self.family[child as usize].next;
            }
            done += 1;
            tick_if_exact::<T>(control)?;
        }
        control.tick(done)
    }

    #[inline]
    fn is_unlisted(&self, node: Node) -> bool {
        self.longer_side.contains(&node) && self.family[node as usize].first_child == NONE
    }

    #[inline]
    fn attach(&mut self, node: Node) {
        if self.is_unlisted(node) {
            return;
        }
        if self.is_unlisted(self.parent(node)) {
            self.enlist(self.parent(node));
        }
        self.enlist(node);
    }

    #[inline]
    fn detach(&mut self, node: Node) {
        if self.is_unlisted(node) {
            return;
        }
        self.delist(node);
        if self.is_unlisted(self.parent(node)) {
            self.delist(self.parent(node));
        }
    }

    #[inline]
    fn enlist(&mut self, node: Node) {
        let parent = self.parent(node) as usize;
        let next = mem::replace(&mut self.family[parent].first_child, node);
        self.family[node as usize].next = next;
        self.family[node as usize].previous = NONE;
        if next != NONE {
            self.family[next as usize].previous = node;
        }
    }

    #[inline]
    fn delist(&mut self, node: Node) {
        let Family { next, previous, .. } = self.family[node as usize];
        if previous == NONE {
            let parent = self.parent(node) as usize;
            self.family[parent].first_child = next;
        } else {
            self.family[previous as usize].next = next;
        }
        if next != NONE {
            self.family[next as usize].previous = previous;
        }
    }
}
