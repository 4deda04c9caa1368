//! A partial plan on a changing set of routes, and whether it can be completed.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::phase::Phase;
use super::routes::{Route, Routes, each_bit};
use crate::control::{Control, Stop};
use crate::memory;
use crate::number::{Number, sum};

pub const NONE: usize = usize::MAX;

/// An index into the pairs that hold something for the rows and for the columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Supply = 0,
    Demand = 1,
}

pub struct Masses<'a, T> {
    pub margins: [&'a [T]; 2],
    /// One for all the routes, or one for each.
    pub capacity: Option<&'a [T]>,
    /// Whether each side must be met in full.
    pub binding: [bool; 2],
    /// For floats, the share of its own mass by which a line may be missed.
    pub rounding: f64,
}

/// The rows and the columns that spare supply can reach. They show that the supply cannot all be
/// shipped, or the other lines show that the demand cannot all be met.
pub struct Cut {
    pub side: Side,
    pub reached: [Vec<bool>; 2],
}

#[derive(Clone)]
pub struct Shipment<T> {
    pub row: usize,
    pub column: usize,
    pub amount: T,
    pub(super) route: Route,
    /// The next that may be taken back from the same column.
    pub(super) next: usize,
}

/// Where floats are moved within their rounding. Such moves would blur the cut of a later trial.
#[derive(Clone, Copy)]
pub enum Easing {
    OnACopy,
    InPlace,
}

pub enum Verdict<T> {
    Complete(Vec<Shipment<T>>),
    Short(Cut),
}

pub struct Flow<'a, T> {
    pub(super) masses: &'a Masses<'a, T>,
    pub(super) routes: &'a Routes,
    /// The routes with a capacity above zero.
    usable: Vec<u64>,
    /// The admitted routes that are not full.
    pub(super) open: Vec<u64>,
    /// Each margin less what has been shipped.
    pub(super) left: [Vec<T>; 2],
    /// Some may have fallen to zero since the routes last changed.
    pub(super) shipments: Vec<Shipment<T>>,
    /// For each column, its first shipment on an admitted route.
    pub(super) first: Vec<usize>,
    /// Where the shipment on each admitted route is.
    index: FxHashMap<Route, usize>,
}

impl<'a, T: Number> Flow<'a, T> {
    pub fn new(masses: &'a Masses<T>, routes: &'a Routes, control: &Control) -> Result<Self, Stop> {
        let mut flow = Self {
            masses,
            routes,
            usable: memory::collect(routes.words.iter().map(|word| word.stored))?,
            open: routes.none()?,
            left: masses.margins.map(<[T]>::to_vec),
            shipments: Vec::new(),
            first: vec![NONE; routes.shape[1]],
            index: FxHashMap::default(),
        };
        if masses
            .capacity
            .is_some_and(|all| all.iter().any(T::is_zero))
        {
            for word in 0..flow.usable.len() {
                let is_shut = |&bit: &u64| flow.is_full(Route::lowest(word, bit), &T::zero());
                flow.usable[word] ^= each_bit(flow.usable[word]).filter(is_shut).sum::<u64>();
                control.tick(64)?;
            }
        }
        Ok(flow)
    }

    #[inline(always)]
    pub(super) fn capacity(&self, route: Route) -> Option<&'a T> {
        self.masses.capacity.map(|capacity| match capacity {
            [common] => common,
            each => &each[self.routes.position(route)],
        })
    }

    pub(super) fn is_full(&self, route: Route, amount: &T) -> bool {
        self.capacity(route).is_some_and(|most| amount >= most)
    }

    /// Takes back what travels on any other route, and admits these.
    pub fn restrict(&mut self, admitted: &[u64], control: &Control) -> Result<(), Stop> {
        for shipment in &mut self.shipments {
            if admitted[shipment.route.word()] & shipment.route.bit() == 0 {
                let amount = std::mem::replace(&mut shipment.amount, T::zero());
                self.left[0][shipment.row] += amount.clone();
                self.left[1][shipment.column] += amount;
            }
        }
        self.admit(admitted, control)
    }

    /// From now on only the amounts on these routes may change.
    pub fn admit(&mut self, admitted: &[u64], control: &Control) -> Result<(), Stop> {
        for ((open, admitted), usable) in self.open.iter_mut().zip(admitted).zip(&self.usable) {
            *open = admitted & usable;
        }
        self.shipments.retain(|shipment| !shipment.amount.is_zero());
        self.first.fill(NONE);
        self.index.clear();
        self.index.try_reserve(self.shipments.len())?;
        for place in 0..self.shipments.len() {
            let Shipment { route, column, .. } = self.shipments[place];
            if admitted[route.word()] & route.bit() != 0 {
                self.shipments[place].next = std::mem::replace(&mut self.first[column], place);
                self.index.insert(route, place);
                if self.is_full(route, &self.shipments[place].amount) {
                    self.open[route.word()] &= !route.bit();
                }
            }
            control.tick(8)?;
        }
        Ok(())
    }

    /// The place of the shipment on an admitted route, which is made if there is none.
    #[inline(always)]
    pub(super) fn shipment_on(&mut self, row: usize, route: Route) -> Result<usize, Stop> {
        self.index.try_reserve(1)?;
        let vacancy = match self.index.entry(route) {
            Entry::Occupied(known) => return Ok(*known.get()),
            Entry::Vacant(vacancy) => vacancy,
        };
        let (place, column) = (self.shipments.len(), self.routes.column(route));
        self.shipments.try_reserve(1)?;
        self.shipments.push(Shipment {
            row,
            column,
            amount: T::zero(),
            route,
            next: std::mem::replace(&mut self.first[column], place),
        });
        Ok(*vacancy.insert(place))
    }

    /// Ships all that the admitted routes allow.
    pub fn complete(&mut self, easing: Easing, control: &Control) -> Result<Verdict<T>, Stop> {
        let reached = Phase::maximise(self, control)?;
        let side = if self.masses.binding[0] {
            Side::Supply
        } else {
            Side::Demand
        };
        let (left, margin) = (
            &self.left[side as usize],
            self.masses.margins[side as usize],
        );
        if sum(left) > sum(margin).noise(2.0 * self.masses.rounding) {
            return Ok(Verdict::Short(Cut { side, reached }));
        }
        match easing {
            _ if !self.has_remainder() => Ok(Verdict::Complete(self.plan()?)),
            Easing::OnACopy => self.try_clone()?.ease(control),
            Easing::InPlace => self.ease(control),
        }
    }

    /// Whether some line of a binding side has more left than its own rounding.
    fn has_remainder(&self) -> bool {
        let Masses {
            margins,
            binding,
            rounding,
            ..
        } = self.masses;
        let lines = |side: usize| self.left[side].iter().zip(margins[side]);
        let mut lines = (0..2).filter(|&side| binding[side]).flat_map(lines);
        lines.any(|(left, mass)| *left > mass.noise(*rounding))
    }

    /// What is left is tiny beside the total. It is the rounding of heavy lines if they can absorb
    /// it, each within its own rounding. Otherwise it is the real mass of a light line.
    fn ease(&mut self, control: &Control) -> Result<Verdict<T>, Stop> {
        for (side, share) in [(Side::Supply, 1.0), (Side::Demand, -1.0)] {
            if !self.masses.binding[side as usize] {
                continue;
            }
            self.shift_margins(share);
            let reached = Phase::maximise(self, control)?;
            let is_short = self.left[side as usize]
                .iter()
                .any(|left| *left > T::zero());
            self.shift_margins(-share);
            if is_short {
                return Ok(Verdict::Short(Cut { side, reached }));
            }
        }
        Ok(Verdict::Complete(self.plan()?))
    }

    /// Lowers each supply and raises each demand by `share` times its rounding.
    fn shift_margins(&mut self, share: f64) {
        for (side, share) in [(0, -share), (1, share)] {
            for (left, mass) in self.left[side].iter_mut().zip(self.masses.margins[side]) {
                *left += mass.noise(share * self.masses.rounding);
            }
        }
    }

    fn plan(&self) -> Result<Vec<Shipment<T>>, Stop> {
        memory::collect(self.shipments.iter().cloned())
    }

    fn try_clone(&self) -> Result<Self, Stop> {
        let mut index = FxHashMap::default();
        index.try_reserve(self.index.len())?;
        index.extend(&self.index);
        Ok(Self {
            usable: Vec::new(),
            open: memory::collect(self.open.iter().copied())?,
            left: self.left.clone(),
            shipments: self.plan()?,
            first: self.first.clone(),
            index,
            ..*self
        })
    }
}
