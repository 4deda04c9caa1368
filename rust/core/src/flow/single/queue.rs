//! A priority queue of nodes for Dijkstra's method.
//!
//! Far nodes wait unsorted in buckets, so the heap holds only a few. Any range gives the same order,
//! in which about six digits of a distance count.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

const NONE: u32 = u32::MAX;

pub struct Queue {
    near: BinaryHeap<Reverse<u64>>,
    /// Each bucket is a linked list in `waiting`. Those before `opened` have gone to the heap.
    firsts: Vec<u32>,
    waiting: Vec<(u64, u32)>,
    opened: usize,
    low: f64,
    buckets_per_unit: f64,
}

impl Queue {
    /// For about `count` nodes, most of them at distances between `low` and `high`.
    pub fn new(count: usize, low: f64, high: f64) -> Self {
        let buckets = count / 2 + 1;
        Self {
            near: BinaryHeap::new(),
            firsts: vec![NONE; buckets],
            waiting: Vec::with_capacity(2 * count),
            opened: 0,
            low,
            buckets_per_unit: buckets as f64 / (high - low),
        }
    }

    #[inline]
    pub fn push(&mut self, distance: f64, node: u32) {
        let bits = distance.to_bits();
        let rank = bits ^ ((bits as i64 >> 63) as u64 | 1 << 63);
        let entry = rank >> 32 << 32 | u64::from(node);
        let bucket = ((distance - self.low) * self.buckets_per_unit) as u32 as usize;
        let bucket = bucket.min(self.firsts.len() - 1);
        if bucket < self.opened {
            return self.near.push(Reverse(entry));
        }
        let next = std::mem::replace(&mut self.firsts[bucket], self.waiting.len() as u32);
        self.waiting.push((entry, next));
    }

    /// The nearest node that is not `is_done`, which it then becomes.
    #[inline]
    pub fn pop(&mut self, is_done: &mut [bool]) -> Option<usize> {
        loop {
            while let Some(Reverse(entry)) = self.near.pop() {
                if !std::mem::replace(&mut is_done[entry as u32 as usize], true) {
                    return Some(entry as u32 as usize);
                }
            }
            let mut place = *self.firsts.get(self.opened)?;
            self.opened += 1;
            while let Some(&(entry, next)) = self.waiting.get(place as usize) {
                if !is_done[entry as u32 as usize] {
                    self.near.push(Reverse(entry));
                }
                place = next;
            }
        }
    }
}
