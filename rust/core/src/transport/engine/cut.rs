//! Telling a penalty that is too low from a problem that has no plan.

use super::network::Network;
use crate::control::{Control, Stop};
use crate::simplex::Simplex;
use crate::transport::Cost;

/// Marks the nodes that mass left on the spokes can still reach, by any route at all, unless one
/// of them lacks mass. `full` is as in [`super::scan::Query`].
pub fn closed_set<T: Cost>(
    network: &Network<T>,
    simplex: &Simplex<T>,
    full: &[Vec<u32>],
    control: &Control,
) -> Result<Option<Vec<bool>>, Stop> {
    let (rows, root, routes) = (
        network.rows() as usize,
        network.root(),
        &network.problem.routes,
    );
    let speck = T::from_f64(network.problem.dust.to_f64() / f64::from(4 * root));
    let (mut reached, mut lacks) = (vec![false; root as usize], vec![false; root as usize]);
    let (mut offered, mut wanted, mut pending) = (T::zero(), T::zero(), Vec::new());
    for spoke in simplex
        .tree_arcs()
        .filter(|arc| network.is_spoke(arc) && arc.flow > speck)
    {
        if spoke.head == root {
            offered += spoke.flow;
            reached[spoke.tail as usize] = true;
            pending.push(spoke.tail as usize);
        } else {
            wanted += spoke.flow;
            lacks[spoke.head as usize] = true;
        }
    }
    if offered.lesser(wanted) <= speck {
        return Ok(None);
    }
    let mut suppliers = vec![Vec::new(); routes.columns];
    network
        .used(simplex)
        .for_each(|arc| suppliers[arc.head as usize - rows].push(arc.tail as usize));
    while let Some(node) = pending.pop() {
        let mut found_lack = false;
        let mut reach = |other: usize| {
            if !std::mem::replace(&mut reached[other], true) {
                found_lack |= lacks[other];
                pending.push(other);
            }
        };
        if node < rows {
            control.tick(routes.stored_in(node))?;
            let mut full = full.get(node).into_iter().flatten().peekable();
            routes.for_each_from(node, |column, _| {
                if full.next_if_eq(&&(column as u32)).is_none() {
                    reach(rows + column);
                }
            });
        } else {
            suppliers[node - rows].iter().for_each(|&row| reach(row));
        }
        if found_lack {
            return Ok(None);
        }
    }
    Ok(Some(reached))
}
