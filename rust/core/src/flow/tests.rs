use proptest::prelude::*;

use super::*;
use crate::control::Control;

const NODES: usize = 5;

/// A tail, a head, a capacity, and each of two commodities' costs.
type Arc = (u32, u32, u8, [i8; 2]);

/// Two commodities cross the network in opposite directions, and the first has a budget.
fn outcomes(arcs: &[Arc], budget: f64) -> [(Status, f64); 3] {
    let cost: Vec<f64> = (0..2)
        .flat_map(|k| arcs.iter().map(move |arc| f64::from(arc.3[k])))
        .collect();
    let capacities = arcs.iter().map(|arc| Some(f64::from(arc.2)));
    let network = Network {
        nodes: NODES,
        commodities: 2,
        tails: arcs.iter().map(|arc| arc.0).collect(),
        heads: arcs.iter().map(|arc| arc.1).collect(),
        supply: &[2.0, 1.0, 0.0, 0.0, -3.0, -2.0, 0.0, 0.0, 2.0, 0.0],
        cost: &cost,
        barred: &vec![false; cost.len()],
        sides: Sides {
            variables: (0..arcs.len() as u32).collect(),
            rows: vec![arcs.len() as u32; arcs.len()],
            weights: &vec![1.0; arcs.len()],
        },
        row_lower: vec![None; arcs.len() + 1],
        row_upper: capacities.chain([Some(budget)]).collect(),
        supply_rounding: &[0.0; 2],
        row_rounding: &vec![0.0; arcs.len() + 1],
        fixed_cost: 0.0,
    };
    [pilipchuk, sweeping, partitioned].map(|kernel| {
        let answer = kernel(&network, None, 0.0, &Control::unlimited()).unwrap();
        (
            answer.status,
            answer.flow.iter().zip(&cost).map(|(x, c)| x * c).sum(),
        )
    })
}

proptest! {
    #[test]
    fn the_primal_and_dual_methods_agree(
        arcs in prop::collection::vec((0..5_u32, 0..5_u32, 0..5_u8, [-2..9_i8, -2..9_i8]), 10..30),
        budget in 3..12_u8,
    ) {
        let [(status, cost), others @ ..] = outcomes(&arcs, budget.into());
        for (other_status, other_cost) in others {
            prop_assert_eq!(status, other_status);
            prop_assert!(status != Status::Optimal || (cost - other_cost).abs() < 1e-9);
        }
    }
}
