//! One iteration (section 4 of the paper): a direction, the longest step along it, a new support.
//!
//! The paper's three cases are: an arc's flow changes (1), an arc of U* or a side constraint leaves
//! its limit (2), and two commodities trade places on a saturated arc (3).

use super::rounding::{CANCELLATION, PIVOT, add_to, net, signed};
use super::support::{Role, Row, Support};
use crate::control::Stop;
use crate::number::Field;

pub enum Step<T> {
    /// The quantity does not improve the objective after all.
    Refused,
    /// The support changed, and the objective fell by this much, which may be nothing.
    Gained(T),
    /// Nothing limits the direction, which is left in `rates`.
    Endless,
    /// Only rates that may be noise limit the direction.
    Doubtful,
}

/// A quantity that reaches a limit after a step of `length`.
struct Block<T> {
    quantity: usize,
    rate: T,
    length: T,
}

impl<T: Field> Support<'_, T> {
    /// Moves a quantity that is outside the support, if that pays. Under `bland`, of the quantities
    /// that block the step equally, the first in number leaves.
    pub fn step(&mut self, quantity: usize, bland: bool) -> Result<Step<T>, Stop> {
        let Some((entering, may_rise, may_fall)) = self.freedom(quantity) else {
            return Ok(Step::Refused);
        };
        let arc = (entering == quantity && entering < self.network.cost.len())
            .then(|| self.network.locate(entering).1);
        arc.map(|arc| self.share(arc)).transpose()?;
        self.aim(entering);
        let slope = self.slope();
        let rises = slope < T::zero();
        let step = if slope.is_zero() || !(if rises { may_rise } else { may_fall }) {
            self.withdraw();
            Step::Refused
        } else {
            self.follow(entering, slope, bland)?
        };
        arc.map(|arc| self.unshare(arc)).transpose()?;
        Ok(step)
    }

    /// What enters for `quantity`, and whether it may rise and fall.
    fn freedom(&self, quantity: usize) -> Option<(usize, bool, bool)> {
        let Some(row) = quantity.checked_sub(self.network.first_row()) else {
            let role = self.roles[quantity];
            let is_free = matches!(role, Role::Idle | Role::Loose);
            return is_free.then_some((quantity, true, role == Role::Loose));
        };
        match self.rows[row] {
            Row::Tight { above, .. } => Some((quantity, !above, above)),
            Row::Saturated { owner } => Some((owner as usize, false, true)),
            _ => None,
        }
    }

    /// The objective's rate along `amounts`, which loses its noise on the way.
    fn slope(&mut self) -> T {
        let noise = self.amount_noise(10.0 * CANCELLATION);
        let (mut slope, mut size) = (T::zero(), T::zero());
        for (amount, cycle) in self.amounts.iter_mut().zip(&self.cycles) {
            if amount.abs() <= noise {
                *amount = T::zero();
            } else {
                slope += amount.clone() * cycle.cost.clone();
                size += amount.noise(CANCELLATION) * cycle.cost_size.clone();
            }
        }
        if slope.abs() > size { slope } else { T::zero() }
    }

    fn amount_noise(&self, relative: f64) -> T {
        let noises = self.amounts.iter().map(|amount| amount.noise(relative));
        noises.fold(T::zero(), T::greater)
    }

    fn follow(&mut self, entering: usize, slope: T, bland: bool) -> Result<Step<T>, Stop> {
        if slope > T::zero() {
            for amount in &mut self.amounts {
                *amount = -amount.clone();
            }
        }
        self.spread();
        let block = match self.first_block(entering, bland) {
            Ok(block) => block,
            Err(step) => {
                self.withdraw();
                return Ok(step);
            }
        };
        self.admit(entering);
        self.advance(&block.length);
        self.retire(block.quantity, block.rate > T::zero())?;
        Ok(Step::Gained(slope.abs() * block.length))
    }

    /// Turns the amounts on cycles into rates on quantities.
    ///
    /// The last cycle comes first, and each is walked against its flow from the apex. Taking the
    /// first of equal blocks is then Cunningham's rule, which keeps a plain tree from stalling.
    pub fn spread(&mut self) {
        let first_row = self.network.first_row() as u32;
        self.rates.entries.clear();
        for (amount, cycle) in self.amounts.iter().zip(&self.cycles).rev() {
            if amount.is_zero() {
                continue;
            }
            let (links, against) = (&cycle.links, *amount > T::zero());
            for index in 0..links.len() {
                let link = links[if against {
                    links.len() - 1 - index
                } else {
                    index
                }];
                let rate = signed(amount.clone(), link.forward);
                self.rates.add(link.variable, rate.clone());
                self.rates.add(first_row + link.row, rate);
            }
            for side in &cycle.determinants {
                let rate = amount.clone() * side.value.clone();
                self.rates.add(first_row + side.row, rate);
            }
        }
    }

    /// How far a quantity can go in one direction, if anything limits it.
    #[inline(always)]
    fn room(&self, quantity: usize, rising: bool, entering: usize) -> Option<T> {
        let level = &self.levels[quantity];
        let Some(row) = quantity.checked_sub(self.network.first_row()) else {
            if self.roles[quantity] == Role::Pinned {
                return Some(T::zero());
            }
            return (!rising).then(|| level.clone().greater(T::zero()));
        };
        let above = match self.rows[row] {
            Row::Violated { above } if above != rising => above,
            Row::Open => rising,
            Row::Tight { .. } if quantity == entering => rising,
            _ => return None,
        };
        let distance = net(self.limit(row, above)?.clone(), -level.clone());
        Some(signed(distance, rising).greater(T::zero()))
    }

    /// What rounding may have done to a side constraint's rate.
    fn side_noise(&self, row: usize) -> T {
        let moving = self.amounts.iter().zip(&self.cycles);
        let terms = moving.filter(|(amount, _)| !amount.is_zero());
        terms.fold(T::zero(), |noise, (amount, cycle)| {
            let mut sides = cycle.determinants.iter();
            match sides.find(|side| side.row as usize == row) {
                Some(side) => noise + amount.noise(PIVOT) * side.size.clone(),
                None => noise,
            }
        })
    }

    fn first_block(&self, entering: usize, bland: bool) -> Result<Block<T>, Step<T>> {
        let first_row = self.network.first_row();
        let arc_noise = self.amount_noise(PIVOT);
        let (mut best, mut otherwise) = (None::<Block<T>>, Step::Endless);
        for (quantity, rate) in self.rates.entries.iter().filter(|(_, y)| !y.is_zero()) {
            let quantity = *quantity as usize;
            let Some(room) = self.room(quantity, *rate > T::zero(), entering) else {
                continue;
            };
            let length = room / rate.abs();
            let is_better = best.as_ref().is_none_or(|best| {
                let lead = net(best.length.clone(), -length.clone());
                // Among equals, floats avoid a pivot that is far smaller than another.
                let wins_tie = || match bland {
                    true => quantity < best.quantity,
                    false => rate.noise(0.1) > best.rate.abs(),
                };
                lead > T::zero() || (lead.is_zero() && wins_tie())
            });
            if !is_better {
                continue;
            }
            if !T::EXACT && quantity >= first_row + self.network.arcs() {
                if rate.abs() <= self.side_noise(quantity - first_row) {
                    continue;
                }
            } else if rate.abs() <= arc_noise {
                otherwise = Step::Doubtful;
                continue;
            }
            let rate = rate.clone();
            best = Some(Block {
                quantity,
                rate,
                length,
            });
        }
        best.ok_or(otherwise)
    }

    pub fn advance(&mut self, length: &T) {
        if length.is_zero() {
            return;
        }
        for (quantity, rate) in &self.rates.entries {
            let level = &mut self.levels[*quantity as usize];
            add_to(level, length.clone() * rate.clone());
        }
    }

    /// The paper's rules (26): holds a quantity at the limit that it has reached.
    fn retire(&mut self, quantity: usize, rose: bool) -> Result<(), Stop> {
        let Some(row) = quantity.checked_sub(self.network.first_row()) else {
            self.levels[quantity] = T::zero();
            self.dismiss(quantity, self.role_outside(quantity))?;
            if quantity < self.network.cost.len() {
                self.unshare(self.network.locate(quantity).1)?;
            }
            return Ok(());
        };
        let was_violated = matches!(self.rows[row], Row::Violated { .. });
        let above = rose != was_violated;
        if let Some(limit) = self.limit(row, above) {
            self.levels[quantity] = limit.clone();
        }
        match self.sole_user(row) {
            Some(owner) => self.saturate(row, owner),
            None => self.tighten(row, above),
        }
    }
}
