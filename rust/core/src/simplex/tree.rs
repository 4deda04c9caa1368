//! The basis: a spanning tree that holds its arcs' flows, and the pivot that changes it.
//!
//! The tree is strongly feasible: every node can send some flow to the root. That rules out cycling.

use super::tour::Tour;
use super::{Arc, Residual};
use crate::number::Number;

const DOWN: usize = 0;
const UP: usize = 1;

/// What the walk round a cycle reads, kept in one cache line.
#[derive(Clone)]
struct Node<T> {
    /// The root is its own parent.
    parent: u32,
    /// The last walk that came by.
    stamp: u32,
    /// How much more can go `DOWN` from the parent, and `UP` to it.
    room: [T; 2],
}

/// The arc above a node, as seen going down.
#[derive(Clone)]
struct Link<T> {
    cost: T,
    direction: u32,
}

pub struct Tree<T> {
    nodes: Vec<Node<T>>,
    links: Vec<Link<T>>,
    pub tour: Tour<T>,
    /// The current cycle goes `DOWN` the arcs above the first path's nodes and `UP` the second's.
    /// Both are listed from the entering arc towards the apex, which is left out.
    paths: [Vec<u32>; 2],
    lengths: [usize; 2],
    clock: u32,
}

/// The arc that stops the flow round a cycle.
pub struct Blocking<T> {
    pub amount: T,
    /// A side of the cycle and a place on its path, or `None` for the entering arc itself.
    place: Option<(usize, usize)>,
}

impl<T: Number> Tree<T> {
    /// `arcs[v]` joins node `v` to its parent. The root is the node after the last of these.
    pub fn new(arcs: Vec<Arc<T>>) -> Self {
        let root = arcs.len() as u32;
        let (mut nodes, mut links) = (Vec::new(), Vec::new());
        for (node, arc) in (0..).zip(arcs) {
            let (spare, direction) = (arc.capacity - arc.flow.clone(), 2 * arc.id);
            let (parent, room, cost, direction) = if arc.head == node {
                (arc.tail, [spare, arc.flow], arc.cost, direction)
            } else {
                (arc.head, [arc.flow, spare], -arc.cost, direction + 1)
            };
            debug_assert!(room[UP] > T::zero(), "the tree is strongly feasible");
            nodes.push(Node {
                parent,
                stamp: 0,
                room,
            });
            links.push(Link { cost, direction });
        }
        nodes.push(Node {
            parent: root,
            stamp: 0,
            room: [T::zero(), T::zero()],
        });
        links.push(Link {
            cost: T::zero(),
            direction: 0,
        });
        Self {
            tour: Tour::new(euler_tour(&nodes)),
            paths: [vec![0; nodes.len() + 1], vec![0; nodes.len() + 1]],
            lengths: [0, 0],
            nodes,
            links,
            clock: 0,
        }
    }

    pub fn root(&self) -> u32 {
        self.nodes.len() as u32 - 1
    }

    /// Sums the potentials anew, and returns the largest magnitude among them.
    pub fn refresh(&mut self) -> T {
        self.tour.lay_out(|node| self.links[node].cost.clone())
    }

    pub fn arc_above(&self, node: u32) -> Arc<T> {
        let (Node { parent, room, .. }, link) =
            (&self.nodes[node as usize], &self.links[node as usize]);
        let capacity = room[DOWN].clone() + room[UP].clone();
        let (tail, head, cost, flow) = match link.direction % 2 {
            0 => (*parent, node, link.cost.clone(), room[UP].clone()),
            _ => (node, *parent, -link.cost.clone(), room[DOWN].clone()),
        };
        Arc {
            tail,
            head,
            cost,
            capacity,
            flow,
            id: link.direction / 2,
        }
    }

    pub fn set_cost_above(&mut self, node: u32, cost: T) {
        let link = &mut self.links[node as usize];
        link.cost = if link.direction.is_multiple_of(2) {
            cost
        } else {
            -cost
        };
    }

    /// Finds the cycle that an arc closes, and returns its length.
    ///
    /// Both ends climb in step, so that their loads overlap, until one meets the other's stamp.
    pub fn trace_cycle(&mut self, from: u32, to: u32) -> usize {
        if self.clock >= u32::MAX - 2 {
            self.nodes.iter_mut().for_each(|node| node.stamp = 0);
            self.clock = 0;
        }
        self.clock += 2;
        let (left_stamp, right_stamp) = (self.clock - 1, self.clock);
        let [left_path, right_path] = self.paths.each_mut().map(Vec::as_mut_slice);
        let nodes = &mut self.nodes[..];
        let (mut left, mut right, mut steps) = (from, to, 0);
        let apex = loop {
            (left_path[steps], right_path[steps]) = (left, right);
            steps += 1;
            let node = &mut nodes[left as usize];
            if node.stamp == right_stamp {
                break left;
            }
            (node.stamp, left) = (left_stamp, node.parent);
            let node = &mut nodes[right as usize];
            if node.stamp == left_stamp {
                break right;
            }
            (node.stamp, right) = (right_stamp, node.parent);
        };
        // Only the side that got there first has to be searched, unless it has circled at the root.
        let below_apex = |path: &[u32]| match path {
            [.., before, last] if *last == apex && *before != apex => path.len() - 1,
            _ => path.iter().take_while(|&&node| node != apex).count(),
        };
        self.lengths = [
            below_apex(&left_path[..steps]),
            below_apex(&right_path[..steps]),
        ];
        self.lengths[0] + self.lengths[1] + 1
    }

    fn path(&self, side: usize) -> &[u32] {
        &self.paths[side][..self.lengths[side]]
    }

    /// The tree's arcs on the current cycle, in order from the head of the entering arc.
    pub fn cycle(&self) -> impl Iterator<Item = u32> {
        let nodes = self.path(UP).iter().chain(self.path(DOWN).iter().rev());
        nodes.map(|&node| self.links[node as usize].direction / 2)
    }

    /// Of the tightest arcs, the last on the way round from the apex: that keeps the tree
    /// strongly feasible.
    pub fn find_blocking(&self, entering_room: &T) -> Blocking<T> {
        let room = |side: usize, node: &u32| &self.nodes[*node as usize].room[side];
        let tightest = |side: usize| {
            let rooms = self.path(side).iter().map(|node| room(side, node));
            rooms.fold(entering_room.clone(), |least, room| {
                least.lesser(room.clone())
            })
        };
        let (down, up) = (tightest(DOWN), tightest(UP));
        let amount = down.lesser(up.clone());
        let last_up = || {
            self.path(UP)
                .iter()
                .rposition(|node| *room(UP, node) == amount)
        };
        let last_down = || {
            self.path(DOWN)
                .iter()
                .position(|node| *room(DOWN, node) == amount)
        };
        let place = match (up == amount).then(last_up).flatten() {
            Some(index) => Some((UP, index)),
            None if *entering_room == amount => None,
            None => last_down().map(|index| (DOWN, index)),
        };
        Blocking { amount, place }
    }

    /// Sends flow round the current cycle, and swaps the entering arc for the blocking one,
    /// which is returned in the direction that is still open.
    pub fn pivot(
        &mut self,
        entering: Residual<T>,
        reduced_cost: T,
        blocking: Blocking<T>,
    ) -> Residual<T> {
        let Blocking { amount, place } = blocking;
        if !amount.is_zero() {
            let nodes = &mut self.nodes[..];
            for side in [DOWN, UP] {
                for &node in &self.paths[side][..self.lengths[side]] {
                    let room = &mut nodes[node as usize].room;
                    room[side] -= amount.clone();
                    room[1 - side] += amount.clone();
                }
            }
        }
        let Some((side, index)) = place else {
            return entering.reversed();
        };
        let spare = entering.room.clone() - amount.clone();
        let (down, mut room, shift) = match side {
            UP => (entering, [spare, amount], reduced_cost),
            _ => (entering.reversed(), [amount, spare], -reduced_cost),
        };
        let stem = &self.paths[side][..=index];
        self.tour.graft(stem, down.from, &shift);

        // Each node of the stem takes the arc that was above the node before it, turned over.
        let (mut parent, mut link) = (
            down.from,
            Link {
                cost: down.cost,
                direction: down.direction,
            },
        );
        let mut old_parent = parent;
        for &node in stem {
            let own = &mut self.nodes[node as usize];
            old_parent = std::mem::replace(&mut own.parent, parent);
            std::mem::swap(&mut own.room, &mut room);
            std::mem::swap(&mut self.links[node as usize], &mut link);
            room.swap(DOWN, UP);
            link = Link {
                cost: -link.cost,
                direction: link.direction ^ 1,
            };
            parent = node;
        }
        let upward = Residual {
            from: parent,
            to: old_parent,
            cost: link.cost,
            room: room[side].clone(),
            direction: link.direction,
        };
        if side == DOWN {
            upward
        } else {
            upward.reversed()
        }
    }
}

/// Twice each node on entering it, and that plus 1 on leaving it, depth first from the root.
fn euler_tour<T>(nodes: &[Node<T>]) -> Vec<u32> {
    const NONE: u32 = u32::MAX;
    let root = nodes.len() as u32 - 1;
    let (mut first_child, mut sibling) = (vec![NONE; nodes.len()], vec![NONE; nodes.len()]);
    for node in (0..root).rev() {
        let parent = nodes[node as usize].parent as usize;
        sibling[node as usize] = std::mem::replace(&mut first_child[parent], node);
    }
    let (mut steps, mut node) = (vec![2 * root], root);
    while steps.len() < 2 * nodes.len() {
        let child = first_child[node as usize];
        if child == NONE {
            steps.push(2 * node + 1);
            node = nodes[node as usize].parent;
        } else {
            steps.push(2 * child);
            first_child[node as usize] = sibling[child as usize];
            node = child;
        }
    }
    steps
}
