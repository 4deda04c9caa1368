//! Which lines a chain leads from to a column in need, and the rises that link more of them.

use super::{ConditionalPlan, END, Load, UNCHECKED};
use crate::control::{Control, Stop};
use crate::transport::Cost;

impl<T: Cost> ConditionalPlan<'_, T> {
    /// §2 and §5: labels lines, raising the labelled ones as needed, until a chain can start.
    pub(super) fn find_row_with_stock(&mut self, control: &Control) -> Result<Option<usize>, Stop> {
        while let Some((line, rise)) = self.nearest_line() {
            control.tick(self.level.len())?;
            if self.link[line] == UNCHECKED {
                self.check(line);
                continue;
            }
            if rise > T::zero() {
                self.labelled
                    .iter()
                    .for_each(|&other| self.level[other] += rise.clone());
                self.gap
                    .iter_mut()
                    .flatten()
                    .for_each(|gap| *gap -= rise.clone());
            }
            if line < self.n && self.stock[line] > T::zero() {
                return Ok(Some(line));
            }
            self.label(line);
        }
        Ok(None)
    }

    /// The first line with the least gap.
    fn nearest_line(&mut self) -> Option<(usize, T)> {
        let is_zero = |gap: &Option<T>| gap.as_ref().is_some_and(T::is_zero);
        if let Some(skipped) = self.gap[self.first_zero..].iter().position(is_zero) {
            self.first_zero += skipped;
            return Some((self.first_zero, T::zero()));
        }
        self.first_zero = 0;
        let gaps = self
            .gap
            .iter()
            .enumerate()
            .filter_map(|(line, gap)| Some((line, gap.as_ref()?)));
        let nearest =
            gaps.reduce(|nearest, other| if other.1 < nearest.1 { other } else { nearest });
        nearest.map(|(line, gap)| (line, gap.clone()))
    }

    /// A chain goes from a row to a column by a route with room, and on to a row that serves it.
    #[inline]
    pub(super) fn can_step(&self, line: usize, link: usize) -> bool {
        let load = self.loads[line].get(&link);
        if line < self.n {
            load.is_none_or(|load| !load.is_full)
        } else {
            load.is_some()
        }
    }

    pub(super) fn label(&mut self, line: usize) {
        (self.is_labelled[line], self.gap[line]) = (true, None);
        self.labelled.push(line);
        if line < self.n {
            let served: Vec<usize> = self.loads[line].keys().copied().collect();
            served
                .into_iter()
                .for_each(|column| self.offer(column, line));
        } else {
            for row in 0..self.n {
                if self.moment[row] >= self.moment[line] {
                    self.offer(row, line);
                }
            }
        }
    }

    /// §4: finds the labelled line that this one is nearest to joining.
    fn check(&mut self, line: usize) {
        self.gap[line] = None;
        if line < self.n {
            self.moment[line] = self.moves;
            for column in self.n..self.level.len() {
                self.offer(line, column);
                if self.gap[line].as_ref().is_some_and(T::is_zero) {
                    break;
                }
            }
        } else {
            let suppliers: Vec<usize> = self.loads[line].keys().copied().collect();
            suppliers.into_iter().for_each(|row| self.offer(line, row));
        }
    }

    /// Makes `link` the link of an unlabelled line, if it is labelled and the nearest so far.
    #[inline(always)]
    fn offer(&mut self, line: usize, link: usize) {
        if self.is_labelled[line] || !self.is_labelled[link] {
            return;
        }
        let gap = if line < self.n {
            let Some(cost) = self.cost(line, link) else {
                return;
            };
            cost + self.level[line].clone() - self.level[link].clone()
        } else {
            // Only a full route can come in below its column's price.
            match &self.loads[line][&link] {
                Load { is_full: false, .. } => T::zero(),
                full => self.level[line].clone() - (full.cost.clone() + self.level[link].clone()),
            }
        };
        let gap = gap.greater(T::zero());
        if self.gap[line].as_ref().is_none_or(|least| gap < *least) && self.can_step(line, link) {
            if gap.is_zero() {
                self.first_zero = self.first_zero.min(line);
            }
            (self.gap[line], self.link[line]) = (Some(gap), link);
        }
    }

    /// Drops the chains through `first`, and keeps all other labels.
    pub(super) fn unlabel_from(&mut self, first: usize) {
        let (is_labelled, link, gap) = (&mut self.is_labelled, &mut self.link, &mut self.gap);
        let mut drop_label = |line: usize, is_labelled: &mut [bool], link: &mut [usize]| {
            (is_labelled[line], link[line], gap[line]) = (false, UNCHECKED, Some(T::zero()));
            if line >= self.n {
                self.moment[line] = self.moves;
            }
        };
        drop_label(first, is_labelled, link);
        self.labelled.retain(|&line| {
            if is_labelled[line] && link[line] != END && !is_labelled[link[line]] {
                drop_label(line, is_labelled, link);
            }
            is_labelled[line]
        });
        for link in link
            .iter_mut()
            .filter(|link| **link < UNCHECKED && !is_labelled[**link])
        {
            *link = UNCHECKED;
        }
    }
}
