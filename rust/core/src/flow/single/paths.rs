//! Shortest paths to the sinks: most of an optimal tree, for the price of one search.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::control::{Control, Stop};
use crate::number::Number;
use crate::simplex::Arc;

/// For each node without supply or demand, the index in `arcs` of its first step towards the
/// nearest sink, if it has a way. They form a forest. Negative costs count as 0.
pub fn towards_sinks<T: Number>(
    supply: &[T],
    arcs: &[Arc<T>],
    control: &Control,
) -> Result<Vec<Option<u32>>, Stop> {
    let mut entering = vec![0; supply.len() + 1];
    let order = grouped(arcs, |arc| arc.head, &mut entering);
    let steps: Vec<_> = (order.iter().map(|&index| (index, &arcs[index as usize])))
        .map(|(index, arc)| (index, arc.tail as usize, arc.cost.to_f64().max(0.0).abs()))
        .collect();
    // Floats that are not negative sort as their bits do. Ends of flow are never improved on.
    let mut distance: Vec<u64> = supply
        .iter()
        .map(|mass| if mass.is_zero() { u64::MAX } else { 0 })
        .collect();
    let sinks = (0..supply.len()).filter(|&node| supply[node] < T::zero());
    let mut queue: BinaryHeap<_> = sinks.map(|node| Reverse((0, node))).collect();
    let mut first_step = vec![None; supply.len()];
    while let Some(Reverse((reached, node))) = queue.pop() {
        if reached > distance[node] {
            continue;
        }
        control.tick(64)?;
        for &(index, tail, cost) in &steps[entering[node]..entering[node + 1]] {
            let further = (f64::from_bits(reached) + cost).to_bits();
            if further < distance[tail] {
                (distance[tail], first_step[tail]) = (further, Some(index));
                queue.push(Reverse((further, tail)));
            }
        }
    }
    Ok(first_step)
}

/// The indices of `arcs` in order of `node`. `starts`, all 0 and one longer than there are nodes,
/// is left saying where each node's begin.
pub fn grouped<T>(
    arcs: &[Arc<T>],
    node: impl Fn(&Arc<T>) -> u32,
    starts: &mut [usize],
) -> Vec<u32> {
    arcs.iter().for_each(|arc| starts[node(arc) as usize] += 1);
    (1..starts.len()).for_each(|k| starts[k] += starts[k - 1]);
    let mut order = vec![0; arcs.len()];
    for (index, arc) in arcs.iter().enumerate().rev() {
        let start = &mut starts[node(arc) as usize];
        *start -= 1;
        order[*start] = index as u32;
    }
    order
}
