//! The support as the dual method holds it: laid out for straight passes over the trees.
//!
//! When many rows are tight a step moves most cycles, and a pass over the nodes in use is then
//! cheaper than a walk round each cycle.

use super::seating::Seating;
use crate::control::Stop;
use crate::flow::network::Sides;
use crate::flow::support::{Role, Support};
use crate::memory;

/// A variable's rows. Few variables have more than one side weight, so the first is at hand.
#[derive(Clone, Copy)]
pub struct Column {
    pub variable: u32,
    pub arc: u32,
    side_row: u32,
    further_entries: [u32; 2],
    side_weight: f64,
}

impl Column {
    #[inline(always)]
    pub fn new(support: &Support<f64>, variable: usize, arc: u32) -> Self {
        let (sides, mut entries) = (
            &support.network.sides,
            support.side_entries(variable..variable + 1),
        );
        let (side_row, side_weight) = match entries.next() {
            Some(first) => (sides.rows[first], sides.weights[first]),
            None => (support.network.rows() as u32, 0.0),
        };
        Self {
            variable: variable as u32,
            arc,
            side_row,
            further_entries: [entries.start as u32, entries.end as u32],
            side_weight,
        }
    }

    #[inline(always)]
    pub fn for_each_side(&self, sides: &Sides<f64>, mut visit: impl FnMut(usize, f64)) {
        if !sides.rows.is_empty() {
            visit(self.side_row as usize, self.side_weight);
            let mut entry = self.further_entries[0] as usize;
            while entry < self.further_entries[1] as usize {
                visit(sides.rows[entry] as usize, sides.weights[entry]);
                entry += 1;
            }
        }
    }
}

/// A basic variable. Its `weight` is the squared length of its pivot row.
#[derive(Clone, Copy)]
pub struct Basic {
    pub column: Column,
    pub flow: f64,
    pub upper: f64,
    pub weight: f64,
}

/// The arc above a node, with `sign` 1 if it leads up and −1 if down.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Slot {
    pub arc: Basic,
    pub parent: u32,
    pub sign: f32,
}

/// What the passes over a tree need of a slot, in sequence, so that no address waits for another.
#[derive(Clone, Copy)]
pub struct Rung {
    pub node: u32,
    pub parent: u32,
    pub arc: u32,
    /// The arc's place among the contested rows.
    pub place: u32,
    pub sign: f64,
}

/// A side constraint, or an arc that several commodities have used. No other row can be violated
/// unless one variable exceeds the capacity by itself.
#[derive(Clone, Copy, Default)]
pub struct Contested {
    pub row: u32,
    pub is_tight: bool,
    pub level: f64,
    pub lower: f64,
    pub upper: f64,
    pub weight: f64,
}

impl Contested {
    /// Makes one of its limits both.
    pub fn hold(&mut self, above: bool) {
        let limit = if above { self.upper } else { self.lower };
        (self.lower, self.upper) = (limit, limit);
    }

    /// Gives it the network's limits.
    pub fn unhold(&mut self, support: &Support<f64>) {
        let lower = support.limit(self.row as usize, false);
        self.lower = lower.copied().unwrap_or(f64::NEG_INFINITY);
        self.upper = capacity(support, self.row);
    }
}

const UNUSED: u32 = u32::MAX;
/// The loads of the other rows go to this many stand-ins, so that no sum waits for the last.
const STAND_INS: u32 = 8;

/// Nodes go by their seats.
pub struct Basis {
    pub seating: Seating,
    pub slots: Vec<Slot>,
    /// For each commodity, top down: every node but those that have always hung alone, unused.
    pub orders: Vec<Vec<Rung>>,
    /// In the order of the entries of D⁻¹'s columns.
    pub cyclic: Vec<Basic>,
    /// After the stand-ins.
    pub contested: Vec<Contested>,
    pub contested_places: Vec<u32>,
    /// For each arc, the first commodity that used it.
    first_users: Vec<u32>,
    /// For each node, the last ordering that listed it, or zero.
    listings: Vec<u32>,
    orderings: u32,
    spare_order: Vec<Rung>,
}

impl Basis {
    /// `support` has no cyclic arcs.
    pub fn new(support: &Support<f64>, seating: Seating) -> Result<Self, Stop> {
        let network = support.network;
        let (stride, spare) = (network.nodes + 1, network.rows());
        let mut basis = Self {
            seating,
            slots: memory::with_capacity(network.commodities * stride)?,
            orders: vec![Vec::new(); network.commodities],
            cyclic: Vec::new(),
            contested: Vec::new(),
            contested_places: memory::collect((0..spare as u32 + 1).map(|row| row % STAND_INS))?,
            first_users: memory::filled(UNUSED, network.arcs())?,
            listings: memory::filled(0, network.commodities * stride)?,
            orderings: 1,
            spare_order: Vec::new(),
        };
        for commodity in 0..network.commodities {
            basis.copy_tree(support, commodity);
        }
        for row in std::iter::repeat_n(spare, STAND_INS as usize).chain(network.arcs()..spare) {
            basis.contest(support, row, *support.row_level(row), 1.0);
        }
        for variable in 0..network.cost.len() {
            if matches!(support.roles[variable], Role::Basic | Role::Loose) {
                basis.note_use(support, variable);
            }
        }
        Ok(basis)
    }

    fn copy_tree(&mut self, support: &Support<f64>, commodity: usize) {
        let (first, tree) = (self.slots.len() as u32, support.forest.tree(commodity));
        for node in first..first + tree.len() as u32 {
            let branch = tree[self.seating.occupant(node).1];
            let (variable, row) = (branch.link.variable as usize, branch.link.row);
            let is_real = variable < support.network.cost.len();
            let arc = Basic {
                column: Column::new(support, variable, row),
                flow: support.levels[variable],
                upper: if is_real { capacity(support, row) } else { 0.0 },
                weight: 1.0,
            };
            let sign = if branch.link.forward { 1.0 } else { -1.0 };
            let parent = self.seating.seat(commodity, branch.parent);
            self.slots.push(Slot { arc, parent, sign });
            if is_real || arc.flow != 0.0 {
                let rung = self.rung(node);
                self.orders[commodity].push(rung);
            }
        }
        self.slots.push(self.slots[first as usize]); // The root's is never read.
        self.reorder(commodity, first + tree.len() as u32);
        // Without tight rows, an arc's pivot row is one on each node below it.
        for &Rung { node, .. } in self.orders[commodity].iter().rev() {
            let Slot { arc, parent, .. } = self.slots[node as usize];
            self.slots[parent as usize].arc.weight += arc.weight;
        }
    }

    /// Mends a commodity's order once its tree has changed.
    pub fn reorder(&mut self, commodity: usize, root: u32) {
        self.orderings = self.orderings.checked_add(1).unwrap_or(1);
        let mut order = std::mem::take(&mut self.spare_order);
        order.clear();
        self.listings[root as usize] = self.orderings;
        for &Rung { mut node, .. } in &self.orders[commodity] {
            let first = order.len();
            while self.listings[node as usize] != self.orderings {
                self.listings[node as usize] = self.orderings;
                order.push(self.rung(node));
                node = self.slots[node as usize].parent;
            }
            if order.len() > first + 1 {
                order[first..].reverse();
            }
        }
        self.spare_order = std::mem::replace(&mut self.orders[commodity], order);
    }

    #[inline]
    fn rung(&self, node: u32) -> Rung {
        let slot = &self.slots[node as usize];
        Rung {
            node,
            parent: slot.parent,
            arc: slot.arc.column.arc,
            place: self.contested_places[slot.arc.column.arc as usize],
            sign: slot.sign.into(),
        }
    }

    pub fn list(&mut self, commodity: usize, node: u32) {
        if self.listings[node as usize] == 0 {
            self.listings[node as usize] = self.orderings;
            let rung = self.rung(node);
            self.orders[commodity].push(rung);
        }
    }

    /// Whether `node` is `top` or hangs below it.
    pub fn is_below(&self, mut node: u32, top: u32, root: u32) -> bool {
        while node != top && node != root {
            node = self.slots[node as usize].parent;
        }
        node == top
    }

    /// Gives `node` this slot, and cuts the arc above `top`, which is on its old way to the root.
    pub fn rehang(&mut self, mut node: u32, mut slot: Slot, top: u32) {
        loop {
            let old = std::mem::replace(&mut self.slots[node as usize], slot);
            if node == top {
                return;
            }
            slot = Slot {
                arc: old.arc,
                parent: node,
                sign: -old.sign,
            };
            node = old.parent;
        }
    }

    /// To be called before a variable first carries flow.
    pub fn note_use(&mut self, support: &Support<f64>, variable: usize) {
        let network = support.network;
        let (commodity, arc) = network.locate(variable);
        let first_user = self.first_users[arc];
        if first_user == UNUSED {
            self.first_users[arc] = commodity as u32;
        } else if first_user != commodity as u32
            && self.contested_places[arc] < STAND_INS
            && network.row_upper[arc].is_some()
        {
            let uses = (0..network.commodities).map(|user| self.use_by(support, user, arc));
            let (level, weight) = uses.fold((0.0, 1.0), |sum, one| (sum.0 + one.0, sum.1 + one.1));
            self.contest(support, arc, level, weight);
            for user in support.users(arc) {
                let rungs = self.orders[network.locate(user).0].iter_mut();
                for rung in rungs.filter(|rung| rung.arc as usize == arc) {
                    rung.place = self.contested_places[arc];
                }
            }
        }
    }

    /// A commodity's flow on an arc, and its weight.
    fn use_by(&self, support: &Support<f64>, commodity: usize, arc: usize) -> (f64, f64) {
        let network = support.network;
        let variable = commodity * network.arcs() + arc;
        if support.roles[variable] != Role::Basic {
            return (support.levels[variable], 0.0);
        }
        let above_ends = self
            .seating
            .ends(network, commodity, arc)
            .map(|node| &self.slots[node as usize].arc);
        let mut basics = above_ends.into_iter().chain(&self.cyclic);
        let basic = basics.find(|basic| basic.column.variable as usize == variable);
        basic.map_or((0.0, 0.0), |basic| (basic.flow, basic.weight))
    }

    fn contest(&mut self, support: &Support<f64>, row: usize, level: f64, weight: f64) {
        self.contested_places[row] = self.contested.len() as u32;
        let mut contested = Contested {
            row: row as u32,
            is_tight: false,
            level,
            weight,
            ..Contested::default()
        };
        contested.unhold(support);
        self.contested.push(contested);
    }

    pub fn contested_mut(&mut self, row: usize) -> &mut Contested {
        &mut self.contested[self.contested_places[row] as usize]
    }
}

#[inline]
pub fn capacity(support: &Support<f64>, row: u32) -> f64 {
    support
        .limit(row as usize, true)
        .copied()
        .unwrap_or(f64::INFINITY)
}
