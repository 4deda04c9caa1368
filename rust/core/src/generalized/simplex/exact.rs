//! The passage from floats to rationals, and the scan that floats cannot be trusted with alone.

use super::arc::Arc;
use super::engine::{Engine, QUOTA, TOLERANCE};
use super::forest::Basic;
use super::scan::{Buffers, Found};
use super::working_set::reduced_cost;
use crate::control::Stop;
use crate::generalized::problem::{Arithmetic, is_tame};
use crate::generalized::step_work;
use crate::memory;
use crate::number::Rational;
use crate::pricing::Shortlist;

impl<'a> Engine<'a, f64> {
    /// The same basis in rationals, with its amounts yet to be found.
    pub fn restart_exactly(self) -> Result<Engine<'a, Rational>, Stop> {
        let problem = self.problem;
        let basics = self.forest.basics.iter().map(|basic| Basic {
            arc: basic.arc.exactly(problem),
            flow: Rational::ZERO,
            capacity: problem.capacity_of(basic.arc.id),
        });
        let is_needed = |arc: &&Arc<f64>| arc.is_full() || arc.id >= problem.cells();
        let resting = self.resting.arcs.iter().filter(is_needed);
        let resting = resting.map(|arc| arc.exactly(problem)).collect();
        let mut engine = Engine::new(problem, memory::collect(basics)?, resting, self.control)?;
        engine.stage = "exact pivots";
        Ok(engine)
    }
}

impl<T: Arithmetic> Engine<'_, T> {
    /// Floats rule out the cells that are clearly too dear, unless the numbers are beyond them.
    pub fn find_paying_cells_exactly(&self) -> Result<Vec<Found>, Stop> {
        let (problem, scan) = (self.problem, self.scan(-TOLERANCE)?);
        let can_filter = self.is_tame()?;
        let (mut buffers, mut found) = (Buffers::default(), Vec::new());
        for row in 0..problem.rows() {
            let cells = problem.cells_of(row);
            self.control.tick(cells.len())?;
            let doubtful = match can_filter {
                true => scan.negative_in(row, &mut buffers),
                false => cells.clone().collect(),
            };
            let mut paying = Shortlist::new(QUOTA, T::zero());
            for cell in doubtful {
                self.control.tick(step_work::<T>())?;
                if !scan.listed.contains(cell) && problem.can_carry::<T>(row, cell) {
                    let reduced = reduced_cost(&self.forest, &self.arc(row, cell));
                    if reduced < paying.limit() {
                        paying.admit(cell - cells.start, reduced);
                    }
                }
            }
            found.extend(paying.entries().iter().map(|(reduced, place)| Found {
                row,
                cell: cells.start + *place as usize,
                score: reduced.to_f64(),
            }));
        }
        Ok(found)
    }

    fn is_tame(&self) -> Result<bool, Stop> {
        let mut all_tame = true;
        for node in 0..self.forest.ground() {
            self.control.tick(step_work::<T>())?;
            all_tame &= is_tame(&self.forest.derived_potential(node));
        }
        for cell in 0..self.problem.cells() {
            self.control.tick(8)?;
            all_tame &= self.problem.is_tame(cell);
        }
        Ok(all_tame)
    }
}
