//! The hereditarily minimax matrix: the one plan with given margins whose every submatrix has the
//! least possible largest cell.
//!
//! With both margins in descending order, the least largest cell is the greatest
//! `(A_k + B_l − S) / (k·l)`, where `A` and `B` are prefix sums and `S` is the total (Theorem 1).
//! At the best corner `(k, l)` the top-left block is constant, the bottom-right block is zero, and
//! the other two are problems of the same kind (Step A).
//!
//! The paper's search tries every `k` at each step, in O((n + m)²) time overall. The pruned search
//! finds the same corners in near-linear time. Both use linear memory.
//!
//! Reference: Mironov and Tsurkov, "Hereditarily minimax matrices in models of transportation
//! type" (1998). The paper visits the parts level by level. They are independent, so a stack
//! serves here.

mod grid;
mod margin;
mod mass;
mod search;
mod step_a;

pub use grid::{float_blocks, float_delta, float_largest_cell};
pub use mass::{Mass, Ratio};
pub use step_a::{Blocks, Search};

use crate::control::{Control, Stop};
use crate::memory;
use margin::Margin;

/// The minimax value of descending margins with equal totals.
pub fn largest_cell<T: Mass>(
    supply: &[T],
    demand: &[T],
    control: &Control,
) -> Result<Ratio<T>, Stop> {
    let margin = |masses| Margin::new(masses, T::clone, control);
    search::highest_level(&margin(supply)?, &margin(demand)?, control)
}

/// The hereditarily minimax matrix. In integers each level is rounded down, so the caller scales
/// the margins until an error of one unit a cell is immaterial.
pub fn blocks<T: Mass>(
    supply: &[T],
    demand: &[T],
    search: Search,
    control: &Control,
) -> Result<Blocks<T>, Stop> {
    let margin = |masses| Margin::new(masses, T::clone, control);
    let recipe = step_a::Recipe {
        search,
        resolution: None,
        amount: &T::clone,
    };
    recipe.build(&margin(supply)?, &margin(demand)?, control)
}

/// δ_1 to δ_n of formula (3.3): what the `k` largest sources could ship in cells of at most
/// `bound`, less what they must.
pub fn delta<T: Mass>(
    supply: &[T],
    demand: &[T],
    bound: &T,
    control: &Control,
) -> Result<Vec<T>, Stop> {
    let mut deltas = memory::with_capacity(supply.len())?;
    // The first `limited` columns could take more than the first k rows may send them.
    let (mut limited, mut balance) = (demand.len(), T::zero());
    for (k, mass) in (1..).zip(supply) {
        let most = bound.times(k);
        while limited > 0 && demand[limited - 1] < most {
            limited -= 1;
            balance += demand[limited].clone();
            control.tick(T::WORK)?;
        }
        balance -= mass.clone();
        deltas.push(balance.clone() + most.times(limited as u64));
        control.tick(T::WORK)?;
    }
    Ok(deltas)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::Rational;
    use proptest::prelude::*;

    fn descending(masses: impl Iterator<Item = i64>) -> Vec<Rational> {
        let mut masses: Vec<_> = masses.map(Rational::from).collect();
        masses.sort_by(|a, b| b.cmp(a));
        masses
    }

    fn dense(supply: &[Rational], demand: &[Rational], search: Search) -> Vec<Vec<Rational>> {
        let plan = blocks(supply, demand, search, &Control::unlimited()).unwrap();
        let mut cells = vec![vec![Rational::ZERO; demand.len()]; supply.len()];
        for (extent, amount) in plan.extents.iter().zip(&plan.amounts) {
            let [top, bottom, left, right] = extent.map(|index| index as usize);
            for row in &mut cells[top..bottom] {
                row[left..right].fill(amount.clone());
            }
        }
        cells
    }

    #[test]
    fn delta_of_example_3() {
        let (supply, demand) = ([11_i128, 11, 11, 4, 3], [12, 12, 10, 3, 3]);
        let deltas = delta(&supply, &demand, &3, &Control::unlimited());
        assert_eq!(deltas.unwrap(), [4, 2, 0, 3, 0]);
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(24))]

        #[test]
        fn both_searches_build_one_plan_with_the_margins(
            rows in prop::collection::vec(1..500_i64, 20..70),
            columns in prop::collection::vec(1..500_i64, 20..70),
        ) {
            let (row_total, column_total): (i64, i64) = (rows.iter().sum(), columns.iter().sum());
            let supply = descending(rows.iter().map(|mass| mass * column_total));
            let demand = descending(columns.iter().map(|mass| mass * row_total));
            let plan = dense(&supply, &demand, Search::Pruned);
            prop_assert_eq!(&plan, &dense(&supply, &demand, Search::Plain));
            for (row, mass) in plan.iter().zip(&supply) {
                prop_assert_eq!(&crate::number::sum(row), mass);
            }
        }
    }
}
