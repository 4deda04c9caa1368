//! The tree that the simplex starts from: a guessed forest of routes, cut where the masses do not
//! fit it, and hung from the root by spokes.

use std::cmp::Ordering;

use super::network::Network;
use super::scan::Candidate;
use crate::control::Stop;
use crate::simplex::{Arc, Simplex};
use crate::transport::{Cost, Shipment};

const NONE: u32 = u32::MAX;

/// Those of an earlier plan's shipments that this problem allows.
pub fn earlier_routes<T: Cost>(network: &Network<T>, shipments: &[Shipment<f64>]) -> Vec<Arc<T>> {
    let problem = network.problem;
    let route = |&Shipment {
                     row,
                     column,
                     amount,
                 }: &Shipment<f64>| {
        let cost = problem.routes.cost(row, column)?;
        let arc = network.route(Candidate {
            row: row as u32,
            column: column as u32,
            cost,
        });
        let is_open = !problem.supply[row].is_zero() && !problem.demand[column].is_zero();
        let flow = T::from_f64(amount).lesser(arc.capacity.clone());
        (is_open && amount > 0.0).then_some(Arc { flow, ..arc })
    };
    shipments.iter().filter_map(route).collect()
}

/// What the rows would do each on its own. Where rows far outnumber columns, or most routes in use
/// are full, nearly all of that is right. Not so where rows may keep their supply.
pub fn filled_routes<T: Cost>(network: &Network<T>, loads: Vec<(Candidate<T>, T)>) -> Vec<Arc<T>> {
    if network.problem.imbalance == Ordering::Greater {
        return Vec::new();
    }
    loads
        .into_iter()
        .map(|(cell, flow)| Arc {
            flow,
            ..network.route(cell)
        })
        .collect()
}

/// The simplex whose tree keeps as much of the routes `used` as the masses allow.
/// A route whose flow is its capacity starts full; the other flows are found anew.
pub fn simplex<T: Cost>(network: &Network<T>, used: Vec<Arc<T>>) -> Result<Simplex<T>, Stop> {
    let lack = network.problem.demand.iter().map(|demand| -demand.clone());
    let own: Vec<T> = network.problem.supply.iter().cloned().chain(lack).collect();
    let mut excess = own.clone();
    let (mut idle, open): (Vec<_>, Vec<_>) =
        used.into_iter().partition(|arc| arc.flow >= arc.capacity);
    idle.iter().for_each(|arc| send(arc, &mut excess));
    let mut tree = vec![None; own.len()];
    for (node, above) in leaves_first(&open, &excess) {
        let left = |excess: &[T]| excess[node as usize].clone();
        if let Some(mut arc) = open.get(above as usize).cloned() {
            let points_up = arc.tail == node;
            let wanted = if points_up {
                left(&excess)
            } else {
                -left(&excess)
            };
            arc.flow = wanted
                .clone()
                .greater(T::zero())
                .lesser(arc.capacity.clone());
            send(&arc, &mut excess);
            let can_send_up = if points_up {
                arc.flow < arc.capacity
            } else {
                arc.flow > T::zero()
            };
            if arc.flow == wanted && can_send_up {
                tree[node as usize] = Some(arc);
                continue;
            }
            idle.push(arc);
        }
        tree[node as usize] = Some(network.spoke(node, left(&excess)));
    }
    let tree: Vec<_> = tree.into_iter().flatten().collect();
    for ((node, mass), above) in (0..).zip(own).zip(&tree) {
        let spoke = Arc {
            flow: T::zero(),
            ..network.spoke(node, mass)
        };
        if (spoke.tail, spoke.head) != (above.tail, above.head) {
            idle.push(spoke);
        }
    }
    let mut simplex = Simplex::new(tree, network.limitless.clone());
    idle.into_iter().try_for_each(|arc| simplex.add(arc))?;
    Ok(simplex)
}

fn send<T: Cost>(arc: &Arc<T>, excess: &mut [T]) {
    excess[arc.tail as usize] -= arc.flow.clone();
    excess[arc.head as usize] += arc.flow.clone();
}

/// Every node, after all those below it in a spanning forest of `arcs`, with the index of the arc
/// above it, or `NONE`. A tree's top is the node that the arcs' flows leave least in balance.
fn leaves_first<T: Cost>(arcs: &[Arc<T>], excess: &[T]) -> Vec<(u32, u32)> {
    let mut left = excess.to_vec();
    // Linked lists of the arcs' ends at each node. Arc `k` has the ends `2k` and `2k + 1`.
    let (mut first_end, mut next_end) =
        (vec![NONE; excess.len()], Vec::with_capacity(2 * arcs.len()));
    for arc in arcs {
        send(arc, &mut left);
        for node in [arc.tail, arc.head] {
            let end = next_end.len() as u32;
            next_end.push(std::mem::replace(&mut first_end[node as usize], end));
        }
    }
    let mut tops: Vec<_> = left
        .iter()
        .map(|left| left.to_f64().abs())
        .zip(0_u32..)
        .collect();
    tops.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
    let (mut order, mut is_seen) = (Vec::with_capacity(excess.len()), vec![false; excess.len()]);
    for (_, top) in tops {
        let mut next = order.len();
        if !std::mem::replace(&mut is_seen[top as usize], true) {
            order.push((top, NONE));
        }
        while let Some(&(node, _)) = order.get(next) {
            let mut end = first_end[node as usize];
            while end != NONE {
                let arc = &arcs[end as usize / 2];
                let other = if arc.tail == node { arc.head } else { arc.tail };
                if !std::mem::replace(&mut is_seen[other as usize], true) {
                    order.push((other, end / 2));
                }
                end = next_end[end as usize];
            }
            next += 1;
        }
    }
    order.reverse();
    order
}
