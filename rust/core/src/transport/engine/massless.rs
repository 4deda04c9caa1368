//! Lines without mass take no part in the solve, and are priced after it.

use super::filling::open_lines;
use super::scan::{Query, Scanner};
use crate::control::{Control, Stop};
use crate::transport::{Cost, Problem};

/// Completes the potentials of the rows and of the columns. A line without mass takes the highest
/// that violates no route, or 0 if it has no route.
pub fn price<T: Cost>(
    problem: &Problem<T>,
    scanner: &mut dyn Scanner<T>,
    [rows, mut columns]: [Vec<Option<T>>; 2],
    control: &Control,
) -> Result<[Vec<T>; 2], Stop> {
    let or_zero =
        |potentials: Vec<Option<T>>| potentials.into_iter().map(|p| p.unwrap_or(T::zero()));
    let mut rows = open_lines(problem.supply, or_zero(rows));
    if columns.contains(&None) {
        for (potential, offer) in columns
            .iter_mut()
            .zip(or_zero(scanner.offers(&rows, control)?))
        {
            potential.get_or_insert(offer);
        }
    }
    if rows.contains(&None) {
        let quotas: Vec<u32> = rows
            .iter()
            .map(|potential| u32::from(potential.is_none()))
            .collect();
        let query = Query {
            column_potentials: &columns,
            quotas: &quotas,
            ceilings: None,
            full: &[],
            salt: 0,
        };
        for (potential, least) in rows
            .iter_mut()
            .zip(or_zero(scanner.scan(&query, control)?.least))
        {
            potential.get_or_insert(least);
        }
    }
    Ok([or_zero(rows).collect(), or_zero(columns).collect()])
}
