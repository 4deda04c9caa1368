//! Each row on its own: it fills its best routes, one after another, until its supply is gone.
//!
//! The score of the last is the row's best potential against the given column potentials. Without
//! capacities that is its least score, and the result is a conditionally optimal plan of Lur'e.

use super::scan::{Candidate, Findings, Query, Scanner};
use crate::control::{Control, Stop};
use crate::memory;
use crate::number::sum;
use crate::simplex::Arc;
use crate::transport::{Capacity, Cost, Problem};

/// The candidates of an average row of a square problem.
const USUAL_QUOTA: f64 = 14.0;

/// How many candidates each row should have, beside its full routes. A row with much supply
/// serves many columns, and needs as many candidates.
pub fn quotas<T: Cost>(problem: &Problem<T>) -> Vec<u32> {
    let (n, m) = (problem.supply.len() as f64, problem.demand.len() as f64);
    let total = sum(problem.supply)
        .to_f64()
        .max(sum(problem.demand).to_f64());
    let quota = |supply: &T| {
        let served = m * supply.to_f64() / total;
        3.0 + (USUAL_QUOTA - 3.0) * ((m / n + served) / 2.0).min(1.0)
            + 3.0 * (served - 2.0).max(0.0)
    };
    problem
        .supply
        .iter()
        .map(|supply| (quota(supply).min(m) as u32).max(1))
        .collect()
}

/// About how many routes a row must fill, from a sample of its capacities.
pub fn routes_to_fill<T: Cost>(problem: &Problem<T>, row: usize) -> f64 {
    let (routes, supply) = (&problem.routes, problem.supply[row].to_f64());
    let share = |capacity: &T| (capacity.to_f64() / supply).min(1.0);
    let mean_share = match &routes.capacity {
        Capacity::Unlimited => return 0.0,
        Capacity::Uniform(capacity) => share(capacity),
        Capacity::Each(capacities) => {
            let stored = routes.stored_in(row);
            let sample = (0..stored)
                .step_by(stored / 32 + 1)
                .map(|k| share(&capacities[routes.nth_place(row, k)]));
            let open: Vec<f64> = sample.filter(|&share| share > 0.0).collect();
            open.iter().sum::<f64>() / open.len() as f64
        }
    };
    if mean_share > 0.0 {
        (1.0 / mean_share).floor()
    } else {
        0.0
    }
}

pub struct Filling<T> {
    /// Enough for each row to fill its routes, and its quota more.
    pub findings: Findings<T>,
    /// For each row with supply, the score of the last route that it uses.
    pub row_potentials: Vec<Option<T>>,
    pub loads: Vec<(Candidate<T>, T)>,
}

/// `None` if a cost is out of range.
pub fn fill<T: Cost>(
    problem: &Problem<T>,
    scanner: &mut dyn Scanner<T>,
    column_potentials: &[Option<T>],
    control: &Control,
) -> Result<Option<Filling<T>>, Stop> {
    let widened = |(row, quota): (usize, u32)| {
        (f64::from(quota) + 1.25 * routes_to_fill(problem, row))
            .min(problem.demand.len().max(1) as f64) as u32
    };
    let quotas: Vec<u32> = quotas(problem)
        .into_iter()
        .enumerate()
        .map(widened)
        .collect();
    // A candidate is held in several forms on its way into the simplex.
    memory::afford::<[Arc<T>; 4]>(quotas.iter().map(|&quota| quota as usize).sum())?;
    let query = Query {
        column_potentials,
        quotas: &quotas,
        ceilings: None,
        full: &[],
        salt: 0,
    };
    let findings = scanner.scan(&query, control)?;
    if findings.is_out_of_range {
        return Ok(None);
    }
    let (mut row_potentials, mut loads, mut ranked) =
        (vec![None; quotas.len()], Vec::new(), Vec::new());
    let score = |cell: &Candidate<T>| {
        cell.cost.clone()
            - column_potentials[cell.column as usize]
                .clone()
                .expect("it is open")
    };
    let by_score =
        |a: &(T, &Candidate<T>), b: &(T, &Candidate<T>)| a.0.partial_cmp(&b.0).expect("no NaN");
    for cells in findings.candidates.chunk_by(|a, b| a.row == b.row) {
        control.tick(16 * cells.len())?;
        let row = cells[0].row as usize;
        let scored = cells.iter().map(|cell| (score(cell), cell));
        if problem.routes.is_unlimited() {
            ranked.extend(scored.min_by(by_score));
        } else {
            ranked.extend(scored);
            ranked.sort_by(by_score);
        }
        let mut left = problem.supply[row].clone();
        for (score, cell) in ranked.drain(..) {
            if left.is_zero() {
                break;
            }
            let capacity = problem.routes.capacity(row, cell.column as usize);
            let amount = capacity.into_iter().fold(left.clone(), T::lesser);
            left -= amount.clone();
            row_potentials[row] = Some(score);
            loads.try_reserve(1)?;
            loads.push((cell.clone(), amount));
        }
    }
    Ok(Some(Filling {
        findings,
        row_potentials,
        loads,
    }))
}

/// The potentials of a side's lines, with `None` for those that have no mass.
pub fn open_lines<T: Cost>(masses: &[T], potentials: impl Iterator<Item = T>) -> Vec<Option<T>> {
    masses
        .iter()
        .zip(potentials)
        .map(|(mass, potential)| (!mass.is_zero()).then_some(potential))
        .collect()
}
