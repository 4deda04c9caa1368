//! The edges that lead from a vertex to its children in the reverse search.
//!
//! At a vertex the cells strictly between their bounds form a forest, and the edges are the cycles
//! of the residual graph that enter each tree at most once. Among the edges that raise a given cell,
//! the *canonical* one is the first that a depth-first search over the trees finds. It starts at
//! the cell's row, goes against the arcs, and ends at the cell's column, the *goal*. From a tree it
//! tries the goal first, then the nodes in ascending order, each from the lowest node of the tree
//! that is joined to it.
//!
//! A neighbour is a child if the edge to it is canonical there. That can be told, and ruled out,
//! from the beginning of the cycle alone, so most edges of a degenerate vertex are never formed.

use super::graph::fall;
use super::nodes::Nodes;
use super::residual::{Links, Residual};
use crate::control::{Control, Stop};
use crate::number::Number;

/// The vertex reached by sending `amount` round a cycle, whose first arc lowers the level's cell.
pub struct Child<T> {
    pub amount: T,
    /// The cycle runs from here to the next child's in [`Children::arcs`].
    pub first_arc: usize,
    pub entered: bool,
}

pub struct Children<T> {
    pub stack: Vec<Child<T>>,
    pub arcs: Vec<usize>,
}

impl<T> Default for Children<T> {
    fn default() -> Self {
        Self {
            stack: Vec::new(),
            arcs: Vec::new(),
        }
    }
}

impl<T> Children<T> {
    #[inline(always)]
    fn push(&mut self, cycle: &[usize], amount: T) -> Result<(), Stop> {
        self.stack.try_reserve(1)?;
        self.arcs.try_reserve(cycle.len())?;
        self.stack.push(Child {
            amount,
            first_arc: self.arcs.len(),
            entered: false,
        });
        self.arcs.extend_from_slice(cycle);
        Ok(())
    }

    #[inline(always)]
    pub fn pop(&mut self) {
        if let Some(child) = self.stack.pop() {
            self.arcs.truncate(child.first_arc);
        }
    }
}

/// The beginning of a cycle. All its arcs but the last are the first ones of [`Search::arcs`].
#[derive(Clone)]
struct Path<T, S> {
    length: usize,
    last_arc: usize,
    end: usize,
    nodes: S,
    /// The least slack of its arcs.
    amount: T,
    /// The nodes of the trees that it has entered, and of the goal's.
    taken: S,
}

pub struct Search<T, S> {
    goal: usize,
    /// The goal's tree, and in it each node's neighbour on the way to the goal.
    home: S,
    homeward: Vec<usize>,
    arcs: Vec<usize>,
    pending: Vec<Path<T, S>>,
}

impl<T: Number, S: Nodes> Search<T, S> {
    pub fn new(nodes: usize) -> Self {
        Self {
            goal: 0,
            home: S::default(),
            homeward: vec![0; nodes],
            arcs: vec![0; nodes],
            pending: Vec::new(),
        }
    }

    /// Adds the children that lower `cell`, which is positive, and closed like the levels before it.
    pub fn find_children(
        &mut self,
        point: &Residual<T, S>,
        cell: usize,
        children: &mut Children<T>,
        control: &Control,
    ) -> Result<(), Stop> {
        let [row, column] = point.graph.ends(cell);
        self.goal = column;
        let home = self.map_home(point);
        self.home = home.clone();
        let first = Path {
            length: 1,
            last_arc: fall(cell),
            end: row,
            nodes: S::only(row),
            amount: point.amount(cell).clone(),
            taken: point.flood(S::only(row), &home, Links::inner).or(&home),
        };
        if home.has(row) {
            self.arcs[0] = first.last_arc;
            return self.finish(point, first, children);
        }
        self.pending.push(first);
        while let Some(path) = self.pending.pop() {
            control.tick(S::STEPS * self.arcs.len())?;
            self.arcs[path.length - 1] = path.last_arc;
            let links = &point.links[path.end];
            for node in links.ahead.and(&home).members() {
                let longer = self.extend(point, path.clone(), node);
                self.finish(point, longer, children)?;
            }
            for node in links.inner().minus(&path.nodes).members() {
                let longer = self.extend(point, path.clone(), node);
                self.pending.push(longer);
            }
            if !links.ahead.minus(&path.taken).is_empty() {
                control.tick(S::STEPS * self.arcs.len().pow(2))?;
                self.enter_other_trees(point, &path);
            }
        }
        Ok(())
    }

    /// Returns the goal's tree, and notes the way to the goal from each of its nodes.
    #[inline(always)]
    fn map_home(&mut self, point: &Residual<T, S>) -> S {
        let (mut home, mut frontier) = (S::only(self.goal), S::only(self.goal));
        while let Some(node) = frontier.pop() {
            let inner = point.links[node].inner();
            self.homeward[node] = inner.and(&home).pop().unwrap_or(node);
            let fresh = inner.minus(&home);
            home.add(&fresh);
            frontier.add(&fresh);
        }
        home
    }

    #[inline(always)]
    fn extend(&mut self, point: &Residual<T, S>, path: Path<T, S>, node: usize) -> Path<T, S> {
        let arc = point.arc(path.end, node);
        self.arcs[path.length] = arc;
        Path {
            length: path.length + 1,
            last_arc: arc,
            end: node,
            nodes: path.nodes.with(node),
            amount: path.amount.lesser(point.slack[arc].clone()),
            taken: path.taken,
        }
    }

    /// Queues the steps into trees from which the path may yet lead to a child.
    fn enter_other_trees(&mut self, point: &Residual<T, S>, path: &Path<T, S>) {
        let leads_home = point.flood(self.home.clone(), &path.taken, Links::behind);
        let ahead = point.links[path.end].ahead.minus(&self.home);
        for node in ahead.and(&leads_home).members() {
            let mut longer = self.extend(point, path.clone(), node);
            let tree = point.flood(S::only(node), &path.taken, Links::inner);
            longer.taken.add(&tree);
            if self.is_canonical(point, &longer) || self.may_narrow(point, &longer, &leads_home) {
                self.pending.push(longer);
            }
        }
    }

    /// Whether an arc among `nodes` could yet lower the amount, which would change the neighbour.
    fn may_narrow(&self, point: &Residual<T, S>, path: &Path<T, S>, nodes: &S) -> bool {
        if path.amount == T::one() {
            return false;
        }
        let reaches = |from, to, avoided| {
            let others = |links: &Links<S>| links.ahead.and(nodes);
            from != avoided
                && point
                    .flood(S::only(from), &S::only(avoided), others)
                    .has(to)
        };
        for tail in nodes.clone().members() {
            let heads = if self.home.has(tail) {
                S::only(self.homeward[tail])
            } else {
                nodes.clone()
            };
            for head in point.links[tail].ahead.and(&heads).members() {
                if point.slack[point.arc(tail, head)] < path.amount
                    && reaches(path.end, tail, head)
                    && reaches(head, self.goal, tail)
                {
                    return true;
                }
            }
        }
        false
    }

    /// Completes a path that has come to the goal's tree, and keeps it if it leads to a child.
    #[inline(always)]
    fn finish(
        &mut self,
        point: &Residual<T, S>,
        mut path: Path<T, S>,
        children: &mut Children<T>,
    ) -> Result<(), Stop> {
        while path.end != self.goal {
            let node = self.homeward[path.end];
            path = self.extend(point, path, node);
        }
        if self.is_canonical(point, &path) {
            children.push(&self.arcs[..path.length], path.amount)?;
        }
        Ok(())
    }

    /// Whether the search at the neighbour would follow the path, if its amount stays as it is.
    ///
    /// The arcs that the amount fills cut the path into the parts that lie in one tree there.
    /// Off the path the two vertices have the same residual graph.
    #[inline(always)]
    fn is_canonical(&self, point: &Residual<T, S>, path: &Path<T, S>) -> bool {
        let (mut searched, mut passed) = (S::default(), S::default());
        for &arc in &self.arcs[1..path.length] {
            let last = point.graph.tail(arc);
            passed.set(last, true);
            if point.slack[arc] != path.amount {
                continue;
            }
            let next = point.graph.head(arc);
            let (tree, behind) = tree_around(point, passed.minus(&searched), &path.nodes);
            if point.links[next].ahead.meets(&tree.and(&S::below(last))) {
                return false;
            }
            if next == self.goal {
                break;
            }
            searched.add(&tree);
            let rivals = behind.and(&S::below(next).with(self.goal)).minus(&searched);
            if rivals.meets(&path.taken) {
                return false;
            }
            let explored = point.flood(rivals, &searched, Links::behind);
            if explored.meets(&path.taken) {
                return false;
            }
            searched.add(&explored);
        }
        true
    }
}

/// A part of a path with the branches that hang from it, and the nodes with an arc into these.
#[inline(always)]
fn tree_around<T: Number, S: Nodes>(point: &Residual<T, S>, part: S, path: &S) -> (S, S) {
    let (mut tree, mut frontier, mut behind) = (part.clone(), part, S::default());
    while let Some(node) = frontier.pop() {
        let links = &point.links[node];
        let fresh = links.inner().minus(path).minus(&tree);
        tree.add(&fresh);
        frontier.add(&fresh);
        behind.add(&links.behind);
    }
    (tree, behind)
}
