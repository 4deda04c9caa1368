//! The least amount on the slowest routes: a least-cost flow in which they cost 1 and the rest 0.
//!
//! Flow moves only on routes whose cost is the row's potential less the column's. When no more can
//! move, the potentials of the lines that spare supply reaches rise by one. A route that then costs
//! less than that difference is full, and one that costs more is empty, so the flow stays cheapest.

use super::flow::{Easing, Flow, Shipment, Verdict};
use super::routes::{BITS, Routes};
use crate::control::{Control, Progress, Stop};
use crate::number::Number;

/// No path has more slow routes than lines. Floats may need a climb for each side's rounding.
const RISES_PER_LINE: usize = 3;

pub struct Least<T> {
    pub shipments: Vec<Shipment<T>>,
    pub potentials: [Vec<usize>; 2],
}

/// `allowed` includes `fast`. There is no answer only if rounding has moved a plan that was
/// complete to the other side of its tolerance.
pub fn least_on_slowest<T: Number>(
    flow: &mut Flow<T>,
    [fast, allowed]: [&[u64]; 2],
    control: &Control,
) -> Result<Option<Least<T>>, Stop> {
    let routes = flow.routes;
    let mut potentials = routes.shape.map(|lines| vec![0; lines]);
    flow.restrict(fast, control)?;
    for rise in 0..RISES_PER_LINE * (routes.shape[0] + routes.shape[1]) {
        let reached = match flow.complete(Easing::InPlace, control)? {
            Verdict::Complete(shipments) => {
                return Ok(Some(Least {
                    shipments,
                    potentials,
                }));
            }
            Verdict::Short(cut) => cut.reached,
        };
        for (potential, reached) in potentials
            .iter_mut()
            .flatten()
            .zip(reached.iter().flatten())
        {
            *potential += usize::from(*reached);
        }
        flow.admit(
            &tight_routes(routes, [fast, allowed], &potentials)?,
            control,
        )?;
        control.report(Progress::new("slowest routes", rise as u64 + 1, None))?;
    }
    Ok(None)
}

/// The routes whose cost equals the difference of their potentials.
fn tight_routes(
    routes: &Routes,
    [fast, allowed]: [&[u64]; 2],
    potentials: &[Vec<usize>; 2],
) -> Result<Vec<u64>, Stop> {
    let highest = potentials.iter().flatten().copied().max().unwrap_or(0);
    let [rows, columns] = potentials.each_ref().map(|potentials| {
        let mut lines = vec![Vec::new(); highest + 1];
        for (line, &potential) in potentials.iter().enumerate() {
            lines[potential].push(line);
        }
        lines
    });
    let mut tight = routes.none()?;
    let flip = |set: &mut [u64], columns: &[usize]| {
        columns
            .iter()
            .for_each(|j| set[j / BITS] ^= 1 << (j % BITS));
    };
    // The columns with the rows' potential, and those with one less.
    let (mut level, mut lower) = (routes.no_columns(), routes.no_columns());
    for (potential, rows) in rows.iter().enumerate() {
        std::mem::swap(&mut level, &mut lower);
        if potential >= 2 {
            flip(&mut level, &columns[potential - 2]);
        }
        flip(&mut level, &columns[potential]);
        for word in rows.iter().flat_map(|&row| routes.words_of(row)) {
            let block = routes.blocks[word] as usize;
            tight[word] = fast[word] & level[block] | allowed[word] & !fast[word] & lower[block];
        }
    }
    Ok(tight)
}
