//! Dinic's maximum flow: lay the lines out by their distance from spare supply, and fill paths that
//! go one layer further at each step until none is left. A path may end in any layer.

use super::flow::{Flow, NONE};
use super::routes::{BITS, Route, each_bit};
use crate::control::{Control, Stop};
use crate::number::Number;

/// A step of a path: out of a row along a route, and then back along a shipment to that column.
#[derive(Clone, Copy)]
struct Step {
    onward: usize,
    back: usize,
}

pub struct Phase<'f, 'a, T> {
    flow: &'f mut Flow<'a, T>,
    /// The layer of each row; `NONE` if it was not reached, or leads nowhere.
    layers: Vec<usize>,
    /// The columns that were reached and may yet lead somewhere.
    live: Vec<u64>,
    /// For reached rows, the open routes into their own layer of columns.
    onward: Vec<u64>,
    /// The first word of each row, and shipment of each column, that may yet lead somewhere.
    next_word: Vec<usize>,
    next_shipment: Vec<usize>,
    /// From a source: each row passed, its route out, and the shipment taken back from its end.
    path: Vec<(usize, Route, usize)>,
    steps: Vec<Step>,
}

impl<'f, 'a, T: Number> Phase<'f, 'a, T> {
    /// Makes the flow maximal, and returns the rows and the columns that spare supply reaches.
    pub fn maximise(flow: &'f mut Flow<'a, T>, control: &Control) -> Result<[Vec<bool>; 2], Stop> {
        let [n, m] = flow.routes.shape;
        let mut phase = Self {
            layers: vec![NONE; n],
            live: flow.routes.no_columns(),
            onward: flow.routes.none()?,
            next_word: vec![0; n],
            next_shipment: vec![NONE; m],
            path: Vec::new(),
            steps: Vec::new(),
            flow,
        };
        while phase.lay_out(control)? {
            for row in 0..n {
                if phase.layers[row] == 0 {
                    phase.drain(row, control)?;
                }
            }
        }
        let rows = phase.layers.iter().map(|&layer| layer != NONE);
        let columns = (0..m).map(|j| phase.live[j / BITS] >> (j % BITS) & 1 == 1);
        Ok([rows.collect(), columns.collect()])
    }

    /// Searches breadth first, and says whether it reached unmet demand.
    fn lay_out(&mut self, control: &Control) -> Result<bool, Stop> {
        let mut rows = Vec::new();
        for (row, (layer, left)) in self.layers.iter_mut().zip(&self.flow.left[0]).enumerate() {
            *layer = if *left > T::zero() { 0 } else { NONE };
            if *layer == 0 {
                rows.push(row);
            }
        }
        self.live.fill(0);
        let (mut seen, mut blocks) = (self.live.clone(), Vec::new());
        let (mut layer, mut found) = (0, false);
        while !rows.is_empty() {
            self.look_onward(&rows, &mut seen, &mut blocks, control)?;
            rows.clear();
            layer += 1;
            for block in blocks.drain(..) {
                let fresh = seen[block] & !self.live[block];
                self.live[block] = seen[block];
                for column in each_bit(fresh).map(|bit| block * BITS + bit.ilog2() as usize) {
                    found |= self.flow.left[1][column] > T::zero();
                    control.tick(self.look_back(column, layer, &mut rows))?;
                }
            }
        }
        Ok(found)
    }

    /// Adds to `seen` the columns that `rows` reach, and to `blocks` those where it may have grown.
    fn look_onward(
        &mut self,
        rows: &[usize],
        seen: &mut [u64],
        blocks: &mut Vec<usize>,
        control: &Control,
    ) -> Result<(), Stop> {
        let (flow, live, mut any_dense) = (&*self.flow, &self.live[..], false);
        for &row in rows {
            let words = flow.routes.words_of(row);
            self.next_word[row] = words.start;
            control.tick(words.len() + 1)?;
            let routes = self.onward[words.clone()]
                .iter_mut()
                .zip(&flow.open[words.clone()]);
            if words.len() == live.len() {
                // A word for every block: no indices, so the loop is vectorised.
                for ((onward, open), (live, seen)) in routes.zip(live.iter().zip(&mut *seen)) {
                    (*onward, *seen) = (open & !live, *seen | open);
                }
                any_dense = true;
                continue;
            }
            for ((onward, open), &block) in routes.zip(&flow.routes.blocks[words]) {
                let block = block as usize;
                *onward = open & !live[block];
                if *onward != 0 && seen[block] == live[block] {
                    blocks.push(block);
                }
                seen[block] |= open;
            }
        }
        blocks.extend(0..if any_dense { live.len() } else { 0 });
        Ok(())
    }

    /// Puts in `layer`, and on `rows`, the new rows that ship to `column`. Returns the work done.
    #[inline(always)]
    fn look_back(&mut self, column: usize, layer: usize, rows: &mut Vec<usize>) -> usize {
        let (mut place, mut work) = (self.flow.first[column], 1);
        self.next_shipment[column] = place;
        while let Some(shipment) = self.flow.shipments.get(place) {
            if self.layers[shipment.row] == NONE && shipment.amount > T::zero() {
                self.layers[shipment.row] = layer;
                rows.push(shipment.row);
            }
            (place, work) = (shipment.next, work + 2);
        }
        work
    }

    /// Searches depth first, until `source` is empty or leads nowhere.
    fn drain(&mut self, source: usize, control: &Control) -> Result<(), Stop> {
        let mut row = source;
        while self.flow.left[0][source] > T::zero() {
            control.tick(8)?;
            let Some(route) = self.route_from(row) else {
                self.layers[row] = NONE;
                match self.path.pop() {
                    Some((previous, ..)) => row = previous,
                    None => break,
                }
                continue;
            };
            let column = self.flow.routes.column(route);
            if self.flow.left[1][column] > T::zero() {
                self.path.push((row, route, NONE));
                self.augment(source, column)?;
                row = source;
            } else if let Some(back) = self.shipment_back(column, self.layers[row] + 1) {
                self.path.push((row, route, back));
                row = self.flow.shipments[back].row;
            } else {
                self.live[column / BITS] &= !route.bit();
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn route_from(&mut self, row: usize) -> Option<Route> {
        let routes = self.flow.routes;
        for word in self.next_word[row]..routes.words_of(row).end {
            let bits = self.onward[word] & self.live[routes.blocks[word] as usize];
            if bits != 0 {
                self.next_word[row] = word;
                return Some(Route::lowest(word, bits));
            }
        }
        None
    }

    /// A shipment to `column` from a row in `layer`.
    #[inline(always)]
    fn shipment_back(&mut self, column: usize, layer: usize) -> Option<usize> {
        let place = &mut self.next_shipment[column];
        loop {
            let shipment = self.flow.shipments.get(*place)?;
            if self.layers[shipment.row] == layer && shipment.amount > T::zero() {
                return Some(*place);
            }
            *place = shipment.next;
        }
    }

    /// Sends along the path all that it can take, and clears it.
    fn augment(&mut self, source: usize, sink: usize) -> Result<(), Stop> {
        let flow = &mut *self.flow;
        let mut amount = flow.left[0][source]
            .clone()
            .lesser(flow.left[1][sink].clone());
        for (row, route, back) in self.path.drain(..) {
            let onward = flow.shipment_on(row, route)?;
            if let Some(most) = flow.capacity(route) {
                amount = amount.lesser(most.clone() - flow.shipments[onward].amount.clone());
            }
            if let Some(shipment) = flow.shipments.get(back) {
                amount = amount.lesser(shipment.amount.clone());
            }
            self.steps.push(Step { onward, back });
        }
        flow.left[0][source] -= amount.clone();
        flow.left[1][sink] -= amount.clone();
        for Step { onward, back } in self.steps.drain(..) {
            let route = flow.shipments[onward].route;
            let (most, carried) = (flow.capacity(route), &mut flow.shipments[onward].amount);
            let before = carried.clone();
            *carried += amount.clone();
            // In floats the room and the new amount are rounded apart, and either may say "full".
            if let Some(most) =
                most.filter(|&most| *carried >= *most || amount >= most.clone() - before)
            {
                carried.clone_from(most);
                flow.open[route.word()] &= !route.bit();
                self.onward[route.word()] &= !route.bit();
            }
            if let Some(shipment) = flow.shipments.get_mut(back) {
                shipment.amount -= amount.clone();
                let (route, rest) = (shipment.route, shipment.amount.clone());
                if !flow.is_full(route, &rest) {
                    flow.open[route.word()] |= route.bit();
                }
            }
        }
        Ok(())
    }
}
