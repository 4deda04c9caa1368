//! Which violated limit to mend next: the largest against the length of its pivot row.
//!
//! This is the dual steepest edge of Forrest and Goldfarb, "Steepest-edge simplex algorithms for
//! linear programming".

use super::Dual;
use super::basis::{Basic, Rung};

/// Where the basis holds a quantity.
#[derive(Clone, Copy)]
pub enum Place {
    Above { commodity: usize, node: u32 },
    Cyclic(usize),
    Row(usize),
}

/// A quantity that is beyond its `limit` by `excess`: above it if `sign` is 1, below it if −1.
#[derive(Clone, Copy)]
pub struct Breach {
    pub place: Place,
    pub limit: f64,
    pub sign: f64,
    pub excess: f64,
    score: f64,
}

/// The worst breach seen so far.
#[derive(Clone, Copy)]
pub struct Worst {
    breach: Option<Breach>,
    score: f64,
    inverse_tolerance: f64,
}

impl Worst {
    pub fn beyond(tolerance: f64) -> Self {
        Self {
            breach: None,
            score: f64::MIN_POSITIVE,
            inverse_tolerance: 1.0 / tolerance,
        }
    }

    #[inline(always)]
    fn see(&mut self, place: Place, level: f64, (lower, upper): (f64, f64), weight: f64) {
        let (above, below) = (level - upper, lower - level);
        let excess = if above > below { above } else { below };
        // Relative to the tolerance, so that squares neither overflow nor vanish.
        let relative = excess * self.inverse_tolerance;
        if relative * relative.abs() >= self.score * weight && relative > 1.0 {
            let (limit, sign) = if above > below {
                (upper, 1.0)
            } else {
                (lower, -1.0)
            };
            self.score = relative * relative / weight;
            self.breach = Some(Breach {
                place,
                limit,
                sign,
                excess,
                score: self.score,
            });
        }
    }

    #[inline(always)]
    pub fn see_variable(&mut self, place: Place, arc: &Basic) {
        self.see(place, arc.flow, (0.0, arc.upper), arc.weight);
    }
}

impl Dual<'_> {
    pub(super) fn choose_breach(&mut self) -> Option<Breach> {
        let basis = &self.basis;
        for (commodity, known) in self.worst_in_tree.iter_mut().enumerate() {
            known.get_or_insert_with(|| {
                let mut worst = Worst::beyond(self.tolerance);
                for &Rung { node, .. } in &basis.orders[commodity] {
                    worst.see_variable(
                        Place::Above { commodity, node },
                        &basis.slots[node as usize].arc,
                    );
                }
                worst
            });
        }
        let mut worst = Worst::beyond(self.tolerance);
        for breach in self
            .worst_in_tree
            .iter()
            .filter_map(|known| known.as_ref()?.breach)
        {
            if breach.score >= worst.score {
                (worst.breach, worst.score) = (Some(breach), breach.score);
            }
        }
        for (index, arc) in basis.cyclic.iter().enumerate() {
            worst.see_variable(Place::Cyclic(index), arc);
        }
        for row in &basis.contested {
            let level = if row.is_tight { f64::NAN } else { row.level };
            worst.see(
                Place::Row(row.row as usize),
                level,
                (row.lower, row.upper),
                row.weight,
            );
        }
        worst.breach
    }
}
