//! A numbering of all commodities' nodes in which those likely to be used sit together.
//!
//! Most of a large network carries no flow, and the passes over the rest are bound by the cache.

use crate::control::Stop;
use crate::flow::network::Network;
use crate::memory;

/// Each commodity has a run of seats, of which its root takes the last.
pub struct Seating {
    stride: usize,
    seats: Vec<u32>,
    nodes: Vec<u32>,
}

impl Seating {
    pub fn new(network: &Network<f64>) -> Result<Self, Stop> {
        let stride = network.nodes + 1;
        Ok(Self {
            stride,
            seats: memory::filled(0, network.commodities * stride)?,
            nodes: memory::with_capacity(network.commodities * stride)?,
        })
    }

    /// Seats the next commodity's nodes by their distances from those that it uses.
    pub fn add_commodity(&mut self, distances: &[f32]) {
        let first = self.nodes.len();
        self.nodes.extend(0..self.stride as u32);
        self.nodes[first..][..distances.len()]
            .sort_by_key(|&node| distances[node as usize].to_bits());
        for (seat, &node) in self.nodes.iter().enumerate().skip(first) {
            self.seats[first + node as usize] = seat as u32;
        }
    }

    #[inline(always)]
    pub fn seat(&self, commodity: usize, node: u32) -> u32 {
        self.seats[commodity * self.stride + node as usize]
    }

    pub fn root(&self, commodity: usize) -> u32 {
        ((commodity + 1) * self.stride - 1) as u32
    }

    /// The seats of an arc's tail and head.
    #[inline(always)]
    pub fn ends(&self, network: &Network<f64>, commodity: usize, arc: usize) -> [u32; 2] {
        [
            self.seat(commodity, network.tails[arc]),
            self.seat(commodity, network.heads[arc]),
        ]
    }

    /// The commodity and the node.
    #[inline]
    pub fn occupant(&self, seat: u32) -> (usize, usize) {
        (
            (seat / self.stride as u32) as usize,
            self.nodes[seat as usize] as usize,
        )
    }

    /// Every seat but the roots'.
    pub fn in_order_of_node(&self) -> impl Iterator<Item = usize> {
        let trees = self.seats.chunks(self.stride);
        trees
            .flat_map(|tree| &tree[..self.stride - 1])
            .map(|&seat| seat as usize)
    }
}
