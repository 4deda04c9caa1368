//! Node potentials under which a whole subtree shifts in about √n steps.
//!
//! The tree's Euler tour has two tokens for each node, where it enters the node from its parent
//! and where it leaves. A subtree is one stretch of the tour, and giving it another root is a
//! rotation of that stretch. The tokens never move in memory. The tour is a linked list of
//! segments, each a run of tokens with one offset for the potentials of the nodes entered in it.
//! Every pivot cuts a few more segments, and [`Tour::lay_out`] starts afresh when they are many.

use crate::number::Number;

#[derive(Clone, Copy, Default)]
struct Segment {
    start: u32,
    end: u32,
    previous: u32,
    next: u32,
}

#[derive(Clone)]
struct Price<T> {
    base: T,
    /// The segment of the token that enters the node.
    segment: u32,
}

#[derive(Clone, Copy, Default)]
struct Visit {
    enter: u32,
    leave: u32,
}

#[derive(Clone, Copy, Default)]
struct Token {
    /// Twice the node, plus 1 if the token leaves it.
    step: u32,
    segment: u32,
}

/// A view that a loop can hold in registers.
pub struct Potentials<'a, T> {
    prices: &'a [Price<T>],
    offsets: &'a [T],
}

impl<T: Number> Potentials<'_, T> {
    #[inline(always)]
    pub fn of(&self, node: u32) -> T {
        let price = &self.prices[node as usize];
        price.base.clone() + self.offsets[price.segment as usize].clone()
    }
}

pub struct Tour<T> {
    /// Indexed by node. One more at the end takes the writes for leaving tokens, to save a branch.
    prices: Vec<Price<T>>,
    visits: Vec<Visit>,
    tokens: Vec<Token>,
    spare_tokens: Vec<Token>,
    /// Segment 0 starts the tour, by entering the root.
    segments: Vec<Segment>,
    offsets: Vec<T>,
    segments_walked: usize,
}

impl<T: Number> Tour<T> {
    /// `steps` is the tour, coded as in [`Token::step`]. Call [`Self::lay_out`] before any use.
    pub fn new(steps: Vec<u32>) -> Self {
        let nodes = steps.len() / 2;
        let unpriced = Price {
            base: T::zero(),
            segment: 0,
        };
        Self {
            prices: vec![unpriced; nodes + 1],
            visits: vec![Visit::default(); nodes],
            segments: vec![Segment {
                end: steps.len() as u32,
                ..Segment::default()
            }],
            tokens: steps
                .into_iter()
                .map(|step| Token { step, segment: 0 })
                .collect(),
            spare_tokens: Vec::new(),
            offsets: Vec::new(),
            segments_walked: 0,
        }
    }

    #[inline(always)]
    pub fn potentials(&self) -> Potentials<'_, T> {
        Potentials {
            prices: &self.prices,
            offsets: &self.offsets,
        }
    }

    /// Whether walking the segments has by now cost as much as a new layout would.
    pub fn is_ragged(&self) -> bool {
        self.segments_walked + self.segments.len() > 2 * self.tokens.len() + 256
    }

    /// Puts the tokens in the tour's order, and sums the potentials anew from the root, where
    /// `rise(node)` is a node's potential less its parent's. Returns the largest magnitude.
    pub fn lay_out(&mut self, rise: impl Fn(usize) -> T) -> T {
        self.straighten();
        let len = self.tokens.len();
        let shift = (len.ilog2() / 2).max(4);
        let count = len.div_ceil(1 << shift) as u32;
        self.segments.clear();
        self.segments.extend((0..count).map(|k| Segment {
            start: k << shift,
            end: ((k + 1) << shift).min(len as u32),
            previous: (k + count - 1) % count,
            next: (k + 1) % count,
        }));
        self.offsets.clear();
        self.offsets.resize(count as usize, T::zero());
        self.segments_walked = 0;

        // The entering tokens are gathered without a branch, each with its depth.
        let mut entered = vec![(0, 0); self.visits.len() + 1];
        let (mut found, mut depth) = (0, 0_u32);
        for (position, token) in (0..).zip(&mut self.tokens) {
            token.segment = position >> shift;
            let (node, leaves) = (token.step / 2, token.step % 2);
            let visit = &mut self.visits[node as usize];
            *(if leaves == 1 {
                &mut visit.leave
            } else {
                &mut visit.enter
            }) = position;
            entered[found] = (node, depth);
            found += 1 - leaves as usize;
            depth = depth + 1 - 2 * leaves;
        }
        let mut above = vec![T::zero(); found + 1];
        let mut largest = T::zero();
        for &(node, depth) in &entered[..found] {
            let (node, depth) = (node as usize, depth as usize);
            let base = above[depth].clone() + rise(node);
            largest = largest.greater(base.abs());
            above[depth + 1] = base.clone();
            self.prices[node] = Price {
                base,
                segment: self.visits[node].enter >> shift,
            };
        }
        largest
    }

    fn straighten(&mut self) {
        self.spare_tokens.clear();
        let mut current = 0;
        while self.spare_tokens.len() < self.tokens.len() {
            let Segment {
                start, end, next, ..
            } = self.segments[current];
            self.spare_tokens
                .extend_from_slice(&self.tokens[start as usize..end as usize]);
            current = next as usize;
        }
        std::mem::swap(&mut self.tokens, &mut self.spare_tokens);
    }

    /// Hangs a subtree from `parent` and adds `shift` to its potentials. `stem` is the path from
    /// the subtree's new root up to its old one.
    pub fn graft(&mut self, stem: &[u32], parent: u32, shift: &T) {
        let (new_root, old_root) = (stem[0], stem[stem.len() - 1]);
        let Visit { enter, leave } = self.visits[old_root as usize];
        let turn = self.visits[new_root as usize].enter + 1;
        let anchor = self.visits[parent as usize].enter;
        for position in [enter, enter + 1, leave, leave + 1, turn, anchor + 1] {
            self.cut_before(position);
        }
        let segment = |position: u32| self.tokens[position as usize].segment;
        let (first, last, anchor) = (segment(enter), segment(leave), segment(anchor));
        let before_turn = segment(turn - 1);

        let (segments, offsets) = (&self.segments[..], &mut self.offsets[..]);
        let (mut current, mut walked) = (first, 0);
        while current != last {
            offsets[current as usize] += shift.clone();
            (current, walked) = (segments[current as usize].next, walked + 1);
        }
        self.segments_walked += walked;

        self.join(self.previous(first), self.next(last));
        if stem.len() > 1 {
            let (head, tail, after_turn) = (
                self.next(first),
                self.previous(last),
                self.next(before_turn),
            );
            self.join(first, after_turn);
            self.join(tail, head);
            self.join(before_turn, last);
            self.reverse(stem);
        }
        self.join(last, self.next(anchor));
        self.join(anchor, first);
    }

    /// Each arc of the stem keeps its two tokens, which now leave and enter its other end.
    fn reverse(&mut self, stem: &[u32]) {
        let mut inherited = self.visits[stem[stem.len() - 1] as usize];
        for &node in stem {
            let own = std::mem::replace(&mut self.visits[node as usize], inherited);
            self.tokens[inherited.enter as usize].step = 2 * node;
            self.tokens[inherited.leave as usize].step = 2 * node + 1;
            let segment = self.tokens[inherited.enter as usize].segment;
            let base = self.potentials().of(node) - self.offsets[segment as usize].clone();
            self.prices[node as usize] = Price { base, segment };
            inherited = Visit {
                enter: own.leave,
                leave: own.enter,
            };
        }
    }

    /// Makes the token at `position`, if there is one, the first of its segment.
    #[inline]
    fn cut_before(&mut self, position: u32) {
        let Some(&Token { segment: old, .. }) = self.tokens.get(position as usize) else {
            return;
        };
        let Segment {
            start,
            end,
            previous,
            next,
        } = self.segments[old as usize];
        if start == position {
            return;
        }
        // The shorter part takes the new number, unless that would rob segment 0 of the start.
        let new = self.segments.len() as u32;
        let part = if position - start < end - position && old != 0 {
            self.segments[old as usize].start = position;
            Segment {
                start,
                end: position,
                previous,
                next: old,
            }
        } else {
            self.segments[old as usize].end = position;
            Segment {
                start: position,
                end,
                previous: old,
                next,
            }
        };
        self.segments.push(part);
        self.offsets.push(self.offsets[old as usize].clone());
        self.segments[part.previous as usize].next = new;
        self.segments[part.next as usize].previous = new;
        let (nobody, prices) = (self.visits.len() as u32, &mut self.prices[..]);
        for token in &mut self.tokens[part.start as usize..part.end as usize] {
            token.segment = new;
            let node = std::hint::select_unpredictable(token.step % 2 == 0, token.step / 2, nobody);
            prices[node as usize].segment = new;
        }
    }

    fn next(&self, segment: u32) -> u32 {
        self.segments[segment as usize].next
    }

    fn previous(&self, segment: u32) -> u32 {
        self.segments[segment as usize].previous
    }

    fn join(&mut self, earlier: u32, later: u32) {
        self.segments[earlier as usize].next = later;
        self.segments[later as usize].previous = earlier;
    }
}
