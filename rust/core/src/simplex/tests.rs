use proptest::prelude::*;

use super::*;

const LIMITLESS: i64 = 1 << 40;

fn arc(tail: u32, head: u32, cost: i64, capacity: i64, flow: i64, id: u32) -> Arc<i64> {
    Arc {
        tail,
        head,
        cost,
        capacity,
        flow,
        id,
    }
}

fn star(supply: &[i64]) -> Simplex<i64> {
    let root = supply.len() as u32;
    let spoke = |(node, &amount): (u32, &i64)| match amount {
        0.. => arc(node, root, 0, LIMITLESS, amount, 1000),
        _ => arc(root, node, 10_000, LIMITLESS, -amount, 1000),
    };
    Simplex::new((0..).zip(supply).map(spoke).collect(), LIMITLESS)
}

proptest! {
    #[test]
    fn the_result_is_a_flow_that_its_potentials_prove_optimal(
        supply in prop::collection::vec(-5_i64..6, 1..40),
        arcs in prop::collection::vec((0_u32..40, 0_u32..40, -9_i64..10, 1_i64..5), 0..300),
    ) {
        let nodes = supply.len() as u32;
        let mut simplex = star(&supply);
        for batch in arcs.chunks(100) {
            for &(tail, head, cost, capacity) in batch {
                simplex.add(arc(tail % nodes, head % nodes, cost, capacity, 0, 0)).unwrap();
            }
            prop_assert_eq!(simplex.optimise(&Control::unlimited()), Ok(Outcome::Optimal));
        }
        let all: Vec<_> = simplex.tree_arcs().chain(simplex.idle_arcs()).collect();
        prop_assert_eq!(all.len(), supply.len() + arcs.len());
        let mut sent = vec![0; supply.len() + 1];
        for Arc { tail, head, cost, capacity, flow, .. } in all {
            let reduced = cost + simplex.potential(tail) - simplex.potential(head);
            prop_assert!((0..=capacity).contains(&flow));
            prop_assert!((reduced >= 0 || flow == capacity) && (reduced <= 0 || flow == 0));
            sent[tail as usize] += flow;
            sent[head as usize] -= flow;
        }
        prop_assert_eq!(&sent[..supply.len()], supply);
    }
}

#[test]
fn a_negative_cycle_without_a_bound_is_returned_in_order() {
    let mut simplex = star(&[0, 0, 0]);
    for id in 0..3 {
        simplex
            .add(arc(id, (id + 1) % 3, -1, LIMITLESS, 0, id))
            .unwrap();
    }
    let Ok(Outcome::Unbounded(cycle)) = simplex.optimise(&Control::unlimited()) else {
        panic!("the cycle was missed");
    };
    assert_eq!(cycle, [0, 1, 2].map(|step| (cycle[0] + step) % 3));
}
