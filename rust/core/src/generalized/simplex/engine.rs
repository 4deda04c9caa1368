//! The rounds of pivots and scans, and the passage from a penalised shortfall to a verdict.

use super::arc::{Arc, Goal, Node, cell_arc};
use super::forest::{Basic, Forest};
use super::pivot::Path;
use super::scan::{Buffers, CellSet, Found, Scan};
use super::working_set::{WorkingSet, reduced_cost};
use crate::control::{Control, Progress, Stop};
use crate::generalized::problem::{Arithmetic, is_tame};
use crate::generalized::{Answer, Problem, Verdict, step_work};
use crate::memory;
use crate::number::Rational;
use crate::pricing::Shortlist;

/// The cells that a scan takes from each row and column.
const QUOTA: usize = 3;
/// The penalty for unmet demand, over the dearest of the first cells.
const PENALTY: f64 = 100.0;
/// The share of its terms by which a float reduced cost must be negative, at first and at most.
const TOLERANCE: f64 = 1.0 / (1_u64 << 43) as f64;
const LOOSEST_TOLERANCE: f64 = 1e-9;
/// Pivots for each node, many times the usual, after which floats are suspected of chasing noise.
const PATIENCE: usize = 200;
/// The degenerate pivots in a row after which Bland's rule takes over.
const STALL: usize = 100;

pub struct Engine<'a, T> {
    pub problem: &'a Problem<'a>,
    pub control: &'a Control<'a>,
    pub forest: Forest<T>,
    pub resting: WorkingSet<T>,
    /// The cells in the basis or the working set.
    listed: CellSet,
    path: Path<T>,
    goal: Goal<T>,
    tolerance: f64,
    pivots: usize,
    patience: usize,
}

impl<'a> Engine<'a, f64> {
    /// Nothing is shipped yet, and the working set has the cheapest cells.
    pub fn cold(problem: &'a Problem, margins: &[f64], control: &'a Control) -> Result<Self, Stop> {
        let basics = margins.iter().enumerate().map(|(node, &flow)| Basic {
            arc: match node < problem.rows() {
                true => Arc::slack(problem, node as Node),
                false => Arc::artificial(problem, node as Node),
            },
            flow,
            capacity: None,
        });
        let mut engine = Self::new(problem, memory::collect(basics)?, Vec::new(), control)?;
        let cheapest = engine.scan(0.0)?.best(QUOTA, f64::INFINITY, control)?;
        engine.admit(cheapest)?;
        let costs = engine.resting.arcs.iter().map(|arc| arc.cost.abs());
        let dearest = costs.fold(0.0, f64::max);
        let penalty = if dearest > 0.0 {
            PENALTY * dearest
        } else {
            1.0
        };
        engine.goal = Goal::Cost(penalty.min(1e300));
        Ok(engine)
    }

    /// The same basis in rationals, with its amounts yet to be found.
    pub fn restart_exactly(self) -> Result<Engine<'a, Rational>, Stop> {
        let problem = self.problem;
        let exact = |arc: &Arc<f64>| arc.exactly(problem);
        let basics = self.forest.basics.iter().map(|basic| Basic {
            arc: exact(&basic.arc),
            flow: Rational::ZERO,
            capacity: problem.capacity_of(basic.arc.id),
        });
        let needed = |arc: &&Arc<f64>| arc.is_full() || arc.id >= problem.cells();
        let resting = self.resting.arcs.iter().filter(needed).map(exact).collect();
        let mut engine = Engine::new(problem, memory::collect(basics)?, resting, self.control)?;
        engine.goal = match self.goal {
            Goal::Cost(penalty) => Goal::Cost(Rational::from_float(penalty)),
            Goal::Shortfall => Goal::Shortfall,
        };
        Ok(engine)
    }
}

impl<'a, T: Arithmetic> Engine<'a, T> {
    fn new(
        problem: &'a Problem,
        basics: Vec<Basic<T>>,
        resting: Vec<Arc<T>>,
        control: &'a Control,
    ) -> Result<Self, Stop> {
        let mut listed = CellSet::new(problem.cells())?;
        let arcs = basics.iter().map(|basic| &basic.arc).chain(&resting);
        for arc in arcs.filter(|arc| arc.id < problem.cells()) {
            listed.toggle(arc.id);
        }
        Ok(Self {
            problem,
            control,
            listed,
            path: Path::new(basics.len())?,
            patience: PATIENCE * (basics.len() + 10),
            forest: Forest::new(problem.rows(), basics)?,
            resting: WorkingSet::new(resting),
            goal: Goal::Cost(T::one()),
            tolerance: TOLERANCE,
            pivots: 0,
        })
    }

    pub fn optimise(&mut self) -> Result<Verdict, Stop> {
        let (first_goal, mut is_feasible) = (self.goal.clone(), false);
        self.pursue(first_goal.clone())?;
        loop {
            let stage = if T::EXACT { "exact pivots" } else { "pivots" };
            self.control
                .report(Progress::new(stage, self.pivots as u64, None))?;
            if !self.descend()? {
                return Ok(Verdict::Unsure);
            }
            if !is_feasible && !self.has_shortfall() {
                is_feasible = true;
                self.retire_artificials(&first_goal)?;
                continue;
            }
            let paying = self.find_paying_cells()?;
            if !paying.is_empty() {
                self.admit(paying)?;
                continue;
            }
            match self.goal {
                _ if is_feasible => return Ok(Verdict::Optimal),
                Goal::Cost(_) => self.pursue(Goal::Shortfall)?,
                Goal::Shortfall => return Ok(Verdict::Infeasible),
            }
        }
    }

    pub fn has_shortfall(&self) -> bool {
        let lacking = |basic: &Basic<T>| basic.capacity.is_none() && basic.flow > T::zero();
        let mut basics = self.forest.basics.iter();
        basics.any(|basic| basic.arc.is_artificial() && lacking(basic))
    }

    /// Holds the artificial arcs that remain at zero, and goes back to the costs.
    fn retire_artificials(&mut self, first_goal: &Goal<T>) -> Result<(), Stop> {
        for basic in &mut self.forest.basics {
            if basic.arc.is_artificial() {
                basic.capacity = Some(T::zero());
            }
        }
        self.pursue(match first_goal {
            Goal::Cost(_) => first_goal.clone(),
            Goal::Shortfall => Goal::Cost(T::one()),
        })
    }

    fn pursue(&mut self, goal: Goal<T>) -> Result<(), Stop> {
        self.goal = goal;
        for arc in &mut self.resting.arcs {
            self.goal.set_cost(self.problem, arc);
        }
        for basic in &mut self.forest.basics {
            self.goal.set_cost(self.problem, &mut basic.arc);
            if basic.arc.is_artificial() && basic.capacity.is_some() {
                basic.arc.cost = T::zero();
            }
        }
        self.forest.reprice(self.control)
    }

    /// Pivots until the working set is optimal. False if floats fail to get there.
    fn descend(&mut self) -> Result<bool, Stop> {
        let mut stalled = 0;
        loop {
            let (place, seen) = match stalled < STALL {
                true => self.resting.search(&self.forest, self.tolerance),
                false => self.resting.search_in_order(&self.forest, self.tolerance),
            };
            self.control.tick(seen * step_work::<T>())?;
            let Some(place) = place else {
                return Ok(true);
            };
            let entering = self.resting.arcs[place].clone();
            let capacity = self.problem.capacity_of(entering.id);
            let Some(pivot) =
                self.path
                    .pivot(&mut self.forest, entering, capacity, self.control)?
            else {
                return Ok(false);
            };
            stalled = if pivot.is_degenerate { stalled + 1 } else { 0 };
            if pivot.left.is_artificial() {
                self.resting.arcs.swap_remove(place);
            } else {
                self.resting.arcs[place] = pivot.left;
            }
            self.pivots += 1;
            if !T::EXACT && self.pivots > self.patience {
                self.patience *= 2;
                self.tolerance *= 16.0;
                if self.tolerance > LOOSEST_TOLERANCE {
                    return Ok(false);
                }
            }
        }
    }

    /// A scan at the present potentials, in which every cell seems dearer by the share `bias`.
    fn scan(&self, bias: f64) -> Result<Scan<'_>, Stop> {
        let (problem, forest) = (self.problem, &self.forest);
        let row_price = forest.potential[..problem.rows()].iter();
        let column_price = (0..problem.columns()).map(|column| {
            let node = problem.rows() + column;
            let price = forest.derived_potential(node as Node).to_f64();
            match problem.demand.get::<T>(column).is_zero() {
                true => f64::NEG_INFINITY,
                false => price - bias * (price.abs() + forest.links[node].offset.to_f64().abs()),
            }
        });
        Ok(Scan {
            problem,
            weight: self.goal.weight(problem) as f64,
            row_price: memory::collect(row_price.map(|price| -price.to_f64() * (1.0 + bias)))?,
            column_price: memory::collect(column_price)?,
            listed: &self.listed,
        })
    }

    fn find_paying_cells(&self) -> Result<Vec<Found>, Stop> {
        match T::EXACT {
            true => self.find_paying_cells_exactly(),
            false => self.scan(self.tolerance)?.best(QUOTA, 0.0, self.control),
        }
    }

    /// Floats rule out the cells that are clearly too dear, unless the numbers are beyond them.
    fn find_paying_cells_exactly(&self) -> Result<Vec<Found>, Stop> {
        let (problem, scan) = (self.problem, self.scan(-TOLERANCE)?);
        let mut nodes = 0..self.forest.ground();
        let can_filter = nodes.all(|node| is_tame(&self.forest.derived_potential(node)))
            && (0..problem.cells()).all(|cell| problem.is_tame(cell));
        let (mut buffers, mut found) = (Buffers::default(), Vec::new());
        for row in 0..problem.rows() {
            self.control.tick(problem.cells_of(row).len())?;
            let first = problem.cells_of(row).start;
            let doubtful = match can_filter {
                true => scan.negative_in(row, &mut buffers),
                false => problem.cells_of(row).collect(),
            };
            let mut paying = Shortlist::new(QUOTA, T::zero());
            for cell in doubtful
                .into_iter()
                .filter(|&cell| !self.listed.contains(cell))
            {
                self.control.tick(step_work::<T>())?;
                if problem.can_carry::<T>(row, cell) {
                    let reduced = reduced_cost(&self.forest, &self.arc(row, cell));
                    if reduced < paying.limit() {
                        paying.admit(cell - first, reduced);
                    }
                }
            }
            let places = paying.entries().iter();
            found.extend(places.map(|&(_, place)| (row, first + place as usize)));
        }
        Ok(found)
    }

    fn arc(&self, row: usize, cell: usize) -> Arc<T> {
        let mut arc = cell_arc(self.problem, row, cell);
        self.goal.set_cost(self.problem, &mut arc);
        arc
    }

    fn admit(&mut self, cells: Vec<Found>) -> Result<(), Stop> {
        self.resting.arcs.try_reserve(cells.len())?;
        for (row, cell) in cells {
            if !self.listed.contains(cell) {
                self.listed.toggle(cell);
                self.resting.arcs.push(self.arc(row, cell));
            }
        }
        Ok(())
    }

    pub fn answer(&self, verdict: Verdict) -> Answer<T> {
        let (problem, forest) = (self.problem, &self.forest);
        let basic = forest
            .basics
            .iter()
            .map(|basic| (basic.arc.id, basic.flow.clone()));
        let full = self.resting.arcs.iter().filter(|arc| arc.is_full());
        let full = full.filter_map(|arc| Some((arc.id, problem.capacity_of(arc.id)?)));
        let is_shipment = |(id, amount): &(usize, T)| *id < problem.cells() && *amount > T::zero();
        let mut shipments: Vec<_> = basic.chain(full).filter(is_shipment).collect();
        shipments.sort_unstable_by_key(|&(cell, _)| cell);
        let price = |node: Node| match (node as usize) < problem.rows() {
            true => T::zero().greater(-forest.potential[node as usize].clone()),
            false => forest.derived_potential(node),
        };
        Answer {
            verdict,
            shipments,
            prices: (0..forest.ground()).map(price).collect(),
        }
    }
}
