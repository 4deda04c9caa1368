//! The rounds of pivots and scans that lead from any feasible basis to a verdict.

use super::arc::{Arc, Node, cell_arc};
use super::forest::{Basic, Forest};
use super::goal::Goal;
use super::pivot::Path;
use super::scan::{CellSet, Found, Scan};
use super::working_set::WorkingSet;
use crate::control::{Control, Progress, Stop};
use crate::generalized::problem::Arithmetic;
use crate::generalized::{Answer, Problem, Verdict, step_work};
use crate::memory;

/// The cells that a scan takes from each row and column, where few cells are full, and at most.
pub const QUOTA: usize = 3;
const LARGEST_QUOTA: usize = 32;
/// The share of its terms by which a float reduced cost must be negative, at first and at most.
pub const TOLERANCE: f64 = 1.0 / (1_u64 << 43) as f64;
const LOOSEST_TOLERANCE: f64 = 1e-9;
/// Pivots for each arc, many times the usual, after which floats are suspected of chasing noise.
const PATIENCE: usize = 100;
/// The degenerate pivots in a row after which Bland's rule takes over.
const STALL: usize = 100;

pub struct Engine<'a, T> {
    pub problem: &'a Problem<'a>,
    pub control: &'a Control<'a>,
    pub stage: &'static str,
    pub forest: Forest<T>,
    pub resting: WorkingSet<T>,
    /// The cells in the basis or the working set.
    listed: CellSet,
    path: Path<T>,
    goal: Goal,
    tolerance: f64,
    pivots: u64,
}

impl<'a, T: Arithmetic> Engine<'a, T> {
    /// The arcs of cells have their true costs, and the others none.
    pub fn new(
        problem: &'a Problem,
        basics: Vec<Basic<T>>,
        resting: Vec<Arc<T>>,
        control: &'a Control,
    ) -> Result<Self, Stop> {
        let mut listed = CellSet::new(problem.cells())?;
        let arcs = basics.iter().map(|basic| &basic.arc).chain(&resting);
        for arc in arcs.filter(|arc| arc.id < problem.cells()) {
            listed.insert(arc.id);
        }
        Ok(Self {
            problem,
            control,
            stage: "pivots",
            listed,
            path: Path::new(basics.len())?,
            forest: Forest::new(problem.rows(), basics)?,
            resting: WorkingSet::new(resting),
            goal: Goal::Cost,
            tolerance: TOLERANCE,
            pivots: 0,
        })
    }

    pub fn optimise(&mut self) -> Result<Verdict, Stop> {
        if self.has_shortfall() {
            self.pursue(Goal::Shortfall)?;
        }
        while self.has_shortfall() {
            if !self.descend()? {
                return Ok(Verdict::Unsure);
            }
            if self.has_shortfall() && !self.admit_paying_cells()? {
                return Ok(Verdict::Infeasible);
            }
        }
        let basics = self.forest.basics.iter_mut();
        for basic in basics.filter(|basic| basic.arc.is_artificial()) {
            basic.capacity = Some(T::zero());
        }
        self.pursue(Goal::Cost)?;
        while self.descend()? {
            if !self.admit_paying_cells()? {
                return Ok(Verdict::Optimal);
            }
        }
        Ok(Verdict::Unsure)
    }

    pub fn has_shortfall(&self) -> bool {
        let lacking = |basic: &Basic<T>| basic.capacity.is_none() && basic.flow > T::zero();
        let mut basics = self.forest.basics.iter();
        basics.any(|basic| basic.arc.is_artificial() && lacking(basic))
    }

    pub fn pursue(&mut self, goal: Goal) -> Result<(), Stop> {
        let problem = self.problem;
        let cells_change = goal.weight(problem) != self.goal.weight(problem);
        let basic = self.forest.basics.iter_mut().map(|basic| &mut basic.arc);
        for arc in basic.chain(&mut self.resting.arcs) {
            if cells_change || arc.id >= problem.cells() {
                self.control.tick(step_work::<T>())?;
                goal.set_cost(problem, arc);
            }
        }
        self.goal = goal;
        self.forest.reprice(self.control)
    }

    /// Pivots until the working set is optimal. False if floats fail to get there.
    pub fn descend(&mut self) -> Result<bool, Stop> {
        let patience = PATIENCE * (self.forest.basics.len() + self.resting.arcs.len());
        let (mut stalled, mut until_doubt) = (0, patience);
        self.report()?;
        while let Some(place) = self.choose(stalled >= STALL)? {
            let entering = self.resting.arcs[place].clone();
            let capacity = self.problem.capacity_of(entering.id);
            let pivot = self
                .path
                .pivot(&mut self.forest, entering, capacity, self.control)?;
            let Some(pivot) = pivot else {
                return Ok(false);
            };
            self.resting.replace(place, pivot.left);
            self.pivots += 1;
            stalled = if pivot.is_degenerate { stalled + 1 } else { 0 };
            until_doubt = until_doubt.saturating_sub(1);
            if !T::EXACT && until_doubt == 0 {
                (until_doubt, self.tolerance) = (patience, 16.0 * self.tolerance);
                if self.tolerance > LOOSEST_TOLERANCE {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    #[inline]
    fn choose(&mut self, by_blands_rule: bool) -> Result<Option<usize>, Stop> {
        let (place, seen) = match by_blands_rule {
            true => self.resting.search_in_order(&self.forest, self.tolerance),
            false => self.resting.search(&self.forest, self.tolerance),
        };
        self.control.tick(seen * step_work::<T>())?;
        Ok(place)
    }

    fn report(&self) -> Result<(), Stop> {
        self.control
            .report(Progress::new(self.stage, self.pivots, None))
    }

    /// A scan at the present potentials, in which every cell seems dearer by the share `bias`.
    pub fn scan(&self, bias: f64) -> Result<Scan<'_>, Stop> {
        let (problem, forest) = (self.problem, &self.forest);
        let potential = |node: usize| forest.derived_potential(node as Node).to_f64();
        let row_price = (0..problem.rows()).map(|row| -potential(row) * (1.0 + bias));
        let column_price = (0..problem.columns()).map(|column| {
            let node = problem.rows() + column;
            let (price, offset) = (potential(node), forest.links[node].offset.to_f64());
            match problem.demand.get::<T>(column).is_zero() {
                true => f64::NEG_INFINITY,
                false => price - bias * (price.abs() + offset.abs()),
            }
        });
        Ok(Scan {
            problem,
            weight: self.goal.weight(problem) as f64,
            row_price: memory::collect(row_price)?,
            column_price: memory::collect(column_price)?,
            listed: &self.listed,
        })
    }

    /// False if no cell outside the working set has a negative reduced cost.
    pub fn admit_paying_cells(&mut self) -> Result<bool, Stop> {
        let paying = if T::EXACT {
            self.find_paying_cells_exactly()?
        } else {
            // Where capacities bind, a line needs many cells, and their number should double.
            let full = self.resting.arcs.iter().filter(|arc| arc.is_full()).count();
            let quota = LARGEST_QUOTA.min(QUOTA + full / self.forest.basics.len().max(1));
            self.scan(self.tolerance)?.best(quota, 0.0, self.control)?
        };
        self.admit(&paying)?;
        Ok(!paying.is_empty())
    }

    pub fn admit(&mut self, cells: &[Found]) -> Result<(), Stop> {
        self.resting.arcs.try_reserve(cells.len())?;
        for &Found { row, cell, .. } in cells {
            if !self.listed.contains(cell) {
                self.control.tick(step_work::<T>())?;
                self.listed.insert(cell);
                self.resting.arcs.push(self.arc(row, cell));
            }
        }
        Ok(())
    }

    pub fn arc(&self, row: usize, cell: usize) -> Arc<T> {
        let mut arc = cell_arc(self.problem, row, cell);
        self.goal.set_cost(self.problem, &mut arc);
        arc
    }

    pub fn prices(&self) -> Vec<T> {
        let price = |node: Node| match self.forest.derived_potential(node) {
            potential if (node as usize) < self.problem.rows() => T::zero().greater(-potential),
            potential => potential,
        };
        (0..self.forest.ground()).map(price).collect()
    }

    pub fn answer(&self, verdict: Verdict) -> Answer<T> {
        let problem = self.problem;
        let basic = self
            .forest
            .basics
            .iter()
            .map(|basic| (basic.arc.id, basic.flow.clone()));
        let full = self.resting.arcs.iter().filter(|arc| arc.is_full());
        let full = full.filter_map(|arc| Some((arc.id, problem.capacity_of(arc.id)?)));
        let is_shipment = |(id, amount): &(usize, T)| *id < problem.cells() && *amount > T::zero();
        let mut shipments: Vec<_> = basic.chain(full).filter(is_shipment).collect();
        shipments.sort_unstable_by_key(|&(cell, _)| cell);
        Answer {
            verdict,
            shipments,
            prices: self.prices(),
        }
    }
}
