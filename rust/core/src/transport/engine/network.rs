//! A transport problem as a network: a node for each row, then one for each column, then the root.
//!
//! The root takes what a line cannot yet place, and gives what it cannot yet get, through *spokes*.
//! A spoke costs the line's estimated potential plus a penalty. Potentials therefore stay within
//! the penalty of the estimate even while the working set admits no plan, and the scan is never
//! misled by prices of "big M". Where a side may keep some of its mass, its spokes are free.

use std::cmp::Ordering;

use super::filling::Filling;
use super::scan::Candidate;
use crate::number::sum;
use crate::simplex::{Arc, Simplex};
use crate::transport::{Cost, Problem, Shipment};

pub struct Network<'a, T> {
    pub problem: &'a Problem<'a, T>,
    /// Estimated node potentials: minus a row's potential, or a column's as it is.
    pub estimate: Vec<T>,
    pub penalty: T,
    pub limitless: T,
}

impl<'a, T: Cost> Network<'a, T> {
    /// `filling` was made under `column_potentials`.
    pub fn new(
        problem: &'a Problem<'a, T>,
        filling: &Filling<T>,
        column_potentials: &[Option<T>],
        penalty: Option<f64>,
    ) -> Self {
        let findings = &filling.findings;
        let or_zero = |potential: &Option<T>| potential.clone().unwrap_or(T::zero());
        let of_rows = filling
            .row_potentials
            .iter()
            .map(|potential| -or_zero(potential));
        let mut estimate: Vec<T> = of_rows
            .chain(column_potentials.iter().map(or_zero))
            .collect();
        let (of_rows, of_columns) = estimate.split_at(problem.supply.len());
        let penalty = penalty
            .filter(|&penalty| penalty > 0.0)
            .map(T::from_f64)
            .unwrap_or_else(|| {
                let sample = findings
                    .candidates
                    .iter()
                    .step_by(findings.candidates.len() / 256 + 1);
                let reduced = |cell: &Candidate<T>| {
                    cell.cost.clone() + of_rows[cell.row as usize].clone()
                        - of_columns[cell.column as usize].clone()
                };
                let sample = sample.map(|cell| (reduced(cell), cell.cost.abs()));
                tempered(first_penalty(sample, penalty.is_some()), problem)
            });
        // Mass that may be kept is worth nothing, which fixes the level of all potentials.
        let with_mass = |(potential, mass): (&T, &T)| (!mass.is_zero()).then(|| potential.clone());
        let level = match problem.imbalance {
            Ordering::Greater => of_rows
                .iter()
                .zip(problem.supply)
                .filter_map(with_mass)
                .reduce(T::lesser),
            Ordering::Less => of_columns
                .iter()
                .zip(problem.demand)
                .filter_map(with_mass)
                .reduce(T::greater),
            Ordering::Equal => None,
        };
        estimate
            .iter_mut()
            .for_each(|potential| *potential -= or_zero(&level));
        let limitless = match T::EXACT {
            true => (sum(problem.supply) + sum(problem.demand) + T::one()) * T::from_i64(8),
            false => T::from_f64(f64::INFINITY),
        };
        Self {
            problem,
            estimate,
            penalty,
            limitless,
        }
    }

    pub fn rows(&self) -> u32 {
        self.problem.routes.rows as u32
    }

    pub fn root(&self) -> u32 {
        self.estimate.len() as u32
    }

    pub fn is_spoke(&self, arc: &Arc<T>) -> bool {
        arc.tail == self.root() || arc.head == self.root()
    }

    /// Whether flow on this spoke is mass that its line may keep.
    pub fn is_free(&self, spoke: &Arc<T>) -> bool {
        match self.problem.imbalance {
            Ordering::Greater => spoke.tail < self.rows(),
            Ordering::Less => spoke.tail == self.root() && spoke.head >= self.rows(),
            Ordering::Equal => false,
        }
    }

    pub fn spoke_cost(&self, spoke: &Arc<T>) -> T {
        if self.is_free(spoke) {
            T::zero()
        } else if spoke.tail == self.root() {
            self.estimate[spoke.head as usize].clone() + self.penalty.clone()
        } else if self.problem.imbalance == Ordering::Equal {
            // Empty spokes point to the root, so a plan's potentials hold no penalty.
            -self.estimate[spoke.tail as usize].clone()
        } else {
            self.penalty.clone() - self.estimate[spoke.tail as usize].clone()
        }
    }

    /// The spoke that carries a node's `excess` to the root, or brings its lack from there.
    pub fn spoke(&self, node: u32, excess: T) -> Arc<T> {
        let (tail, head) = if excess < T::zero() {
            (self.root(), node)
        } else {
            (node, self.root())
        };
        let mut spoke = Arc {
            tail,
            head,
            cost: T::zero(),
            capacity: self.limitless.clone(),
            flow: excess.abs(),
            id: 0,
        };
        spoke.cost = self.spoke_cost(&spoke);
        spoke
    }

    pub fn route(&self, Candidate { row, column, cost }: Candidate<T>) -> Arc<T> {
        let capacity = self.problem.routes.capacity(row as usize, column as usize);
        let capacity = capacity.into_iter().fold(self.limitless.clone(), T::lesser);
        Arc {
            tail: row,
            head: self.rows() + column,
            cost,
            capacity,
            flow: T::zero(),
            id: 0,
        }
    }

    /// The routes that carry something.
    pub fn used<'s>(&'s self, simplex: &'s Simplex<T>) -> impl Iterator<Item = Arc<T>> + 's {
        let all = simplex.tree_arcs().chain(simplex.idle_arcs());
        all.filter(|arc| arc.flow > T::zero() && !self.is_spoke(arc))
    }

    pub fn shipment(&self, arc: Arc<T>) -> Shipment<T> {
        Shipment {
            row: arc.tail as usize,
            column: (arc.head - self.rows()) as usize,
            amount: arc.flow,
        }
    }
}

/// Where a few columns share many rows of full routes, a column that jumps by the usual penalty
/// draws thousands of rows that must all be sent back.
fn tempered<T: Cost>(penalty: T, problem: &Problem<T>) -> T {
    let share = 8.0 * problem.demand.len() as f64 / problem.supply.len() as f64;
    let less = penalty.noise(share);
    let is_lopsided = share < 1.0 && !problem.routes.is_unlimited();
    if is_lopsided && less > T::zero() {
        less
    } else {
        penalty
    }
}

/// A few times the usual gap between a row's best routes, from pairs of a reduced cost and a cost.
/// If `wary` of huge costs, the least gap.
fn first_penalty<T: Cost>(sample: impl Iterator<Item = (T, T)>, wary: bool) -> T {
    let (mut gaps, mut dearest) = (Vec::new(), T::zero());
    for (gap, cost) in sample {
        if gap > cost.noise(1e-12) {
            gaps.push(gap);
        }
        dearest = dearest.greater(cost);
    }
    if gaps.is_empty() {
        return if dearest.is_zero() { T::one() } else { dearest };
    }
    let place = if wary { 0 } else { gaps.len() / 4 };
    let gap = gaps
        .select_nth_unstable_by(place, |a, b| a.partial_cmp(b).expect("no NaN"))
        .1;
    gap.clone() * T::from_i64(32)
}
