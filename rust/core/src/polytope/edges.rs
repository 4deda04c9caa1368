//! The edges that lead from a vertex to its children in the reverse search.
//!
//! At a vertex the cells strictly between their bounds form a forest, and the edges are the cycles
//! of the residual graph that enter each tree at most once. Among the edges that move a given cell
//! back, the *canonical* one is the first that a depth-first search over the trees finds. It starts
//! at the head of the cell's exit arc, goes against the arcs, and ends at the exit's tail, the
//! *goal*. From a tree it tries the goal first, then the nodes in ascending order, each from the
//! lowest node of the tree that is joined to it.
//!
//! A neighbour is a child if the edge to it is canonical there. That can be told, and ruled out,
//! from the beginning of the cycle alone, so most edges of a degenerate vertex are never formed.

use super::nodes::Nodes;
use super::residual::{Links, Residual};
use crate::control::{Control, Stop};
use crate::number::Number;

/// The vertex reached by sending `amount` round a cycle.
pub struct Child<T> {
    pub level: usize,
    pub amount: T,
    /// The cycle runs from here to the next child's in [`Children::arcs`].
    pub first_arc: usize,
    pub entered: bool,
}

pub struct Children<T> {
    pub stack: Vec<Child<T>>,
    pub arcs: Vec<u32>,
}

impl<T> Default for Children<T> {
    fn default() -> Self {
        Self {
            stack: Vec::new(),
            arcs: Vec::new(),
        }
    }
}

/// The end of a path that starts with the exit arc.
#[derive(Clone)]
struct Step<T, S> {
    node: usize,
    arc: usize,
    /// The least slack on the path.
    amount: T,
    on_path: S,
    /// The nodes of the trees that the path has entered, and of the goal's.
    taken: S,
}

pub struct Search<T, S> {
    goal: usize,
    /// In the goal's tree, each node's neighbour on the way to the goal.
    homeward: Vec<usize>,
    path: Vec<Step<T, S>>,
    /// The steps still to try, each with the length of the path that it continues.
    pending: Vec<(usize, Step<T, S>)>,
}

impl<T: Number, S: Nodes> Search<T, S> {
    pub fn new(nodes: usize) -> Self {
        Self {
            goal: 0,
            homeward: vec![0; nodes],
            path: Vec::new(),
            pending: Vec::new(),
        }
    }

    /// Adds the children along `exit`, whose cell is closed, as are those of the earlier levels.
    pub fn find_children(
        &mut self,
        point: &Residual<T, S>,
        exit: usize,
        level: usize,
        children: &mut Children<T>,
        control: &Control,
    ) -> Result<(), Stop> {
        if point.slack[exit].is_zero() {
            return Ok(());
        }
        self.goal = point.graph.tail(exit);
        let (home, node) = (self.map_home(point), point.graph.head(exit));
        let first = Step {
            node,
            arc: exit,
            amount: point.slack[exit].clone(),
            on_path: S::only(node),
            taken: point.flood(S::only(node), &home, Links::inner).or(&home),
        };
        self.pending.push((0, first));
        while let Some((length, step)) = self.pending.pop() {
            control.tick(4 * self.homeward.len())?;
            self.path.truncate(length);
            let at_home = home.has(step.node);
            self.path.push(step);
            if !at_home {
                self.branch(point, &home);
            } else if self.finish(point) {
                self.record(level, children)?;
            }
        }
        Ok(())
    }

    /// Returns the goal's tree, and notes the way to the goal from each of its nodes.
    fn map_home(&mut self, point: &Residual<T, S>) -> S {
        let (mut home, mut frontier) = (S::only(self.goal), S::only(self.goal));
        while let Some(node) = frontier.pop() {
            let fresh = point.links[node].inner().minus(&home);
            home.add(&fresh);
            frontier.add(&fresh);
            fresh.members().for_each(|next| self.homeward[next] = node);
        }
        home
    }

    fn end(&self) -> &Step<T, S> {
        self.path.last().expect("a path starts with the exit")
    }

    #[inline(always)]
    fn step_to(&self, point: &Residual<T, S>, node: usize) -> Step<T, S> {
        let end = self.end();
        let arc = point.arc(end.node, node);
        Step {
            node,
            arc,
            amount: end.amount.clone().lesser(point.slack[arc].clone()),
            on_path: end.on_path.clone().with(node),
            taken: end.taken.clone(),
        }
    }

    /// Queues the steps within the present tree, into the goal's, and into promising others.
    fn branch(&mut self, point: &Residual<T, S>, home: &S) {
        let (end, length) = (self.end(), self.path.len());
        let links = &point.links[end.node];
        let (near, far) = (links.ahead.and(home), links.ahead.minus(&end.taken));
        for node in links.inner().minus(&end.on_path).or(&near).members() {
            self.pending.push((length, self.step_to(point, node)));
        }
        if far.is_empty() {
            return;
        }
        let taken = self.end().taken.clone();
        let leads_home = point.flood(home.clone(), &taken, |links| links.behind.clone());
        for node in far.and(&leads_home).members() {
            let mut step = self.step_to(point, node);
            step.taken = point.flood(S::only(node), &taken, Links::inner).or(&taken);
            self.path.push(step);
            let promising = self.is_canonical(point) || self.may_narrow(point, &leads_home);
            self.pending
                .extend(self.path.pop().filter(|_| promising).map(|s| (length, s)));
        }
    }

    /// Whether an arc out of `nodes` could yet lower the amount, which would change the neighbour.
    fn may_narrow(&self, point: &Residual<T, S>, nodes: &S) -> bool {
        let amount = &self.end().amount;
        *amount > T::one()
            && nodes.clone().members().any(|tail| {
                let mut heads = point.links[tail].ahead.and(nodes).members();
                heads.any(|head| point.slack[point.arc(tail, head)] < *amount)
            })
    }

    /// Completes a path that has come to the goal's tree, and says whether it leads to a child.
    fn finish(&mut self, point: &Residual<T, S>) -> bool {
        while self.end().node != self.goal {
            let step = self.step_to(point, self.homeward[self.end().node]);
            self.path.push(step);
        }
        self.is_canonical(point)
    }

    /// Whether the search at the neighbour would follow the path, if its amount stays as it is.
    ///
    /// The arcs that the amount fills cut the path into the parts that lie in one tree there.
    /// Off the path the two vertices have the same residual graph.
    fn is_canonical(&self, point: &Residual<T, S>) -> bool {
        let end = self.end();
        let mut searched = S::default();
        for [last, next] in self.path.windows(2).map(|pair| [&pair[0], &pair[1]]) {
            if point.slack[next.arc] != end.amount {
                continue;
            }
            let tree = point.flood(last.on_path.minus(&searched), &end.on_path, Links::inner);
            let lower_nodes = tree.and(&S::below(last.node));
            if point.links[next.node].ahead.meets(&lower_nodes) {
                return false;
            }
            searched.add(&tree);
            if next.node == self.goal {
                break;
            }
            let behind = |nodes: S, node: usize| nodes.or(&point.links[node].behind);
            let tried_earlier = S::below(next.node).with(self.goal).minus(&searched);
            let rivals = tree
                .members()
                .fold(S::default(), behind)
                .and(&tried_earlier);
            if rivals.meets(&end.taken) {
                return false;
            }
            let explored = point.flood(rivals, &searched, |links| links.behind.clone());
            if explored.meets(&end.taken) {
                return false;
            }
            searched.add(&explored);
        }
        true
    }

    fn record(&self, level: usize, children: &mut Children<T>) -> Result<(), Stop> {
        children.stack.try_reserve(1)?;
        children.arcs.try_reserve(self.path.len())?;
        children.stack.push(Child {
            level,
            amount: self.end().amount.clone(),
            first_arc: children.arcs.len(),
            entered: false,
        });
        let cycle = self.path.iter().map(|step| step.arc as u32);
        children.arcs.extend(cycle);
        Ok(())
    }
}
