use proptest::prelude::*;

use super::problem::Arithmetic;
use super::{Answer, Problem, Table, Verdict, simplex, trius};
use crate::control::Control;
use crate::number::{Number, Rational};

const ROWS: usize = 3;
const COLUMNS: usize = 4;

fn objective<T: Number>(answer: &Answer<T>, cost: &[i64]) -> Option<T> {
    let terms = answer.shipments.iter();
    let terms = terms.map(|(cell, amount)| amount.clone() * T::from_i64(cost[*cell]));
    (answer.verdict == Verdict::Optimal).then(|| terms.fold(T::zero(), |sum, term| sum + term))
}

fn exact(values: &[i64]) -> Vec<Rational> {
    values.iter().map(|&value| value.into()).collect()
}

proptest! {
    #[test]
    fn both_methods_find_one_optimum(
        supply in prop::array::uniform3(0_i64..12),
        demand in prop::array::uniform4(1_i64..4),
        cost in prop::array::uniform12(-2_i64..4),
        usage in prop::array::uniform12(0_i64..4),
        capacity in prop::array::uniform12(1_i64..4),
    ) {
        let control = Control::unlimited();
        let problem = Problem {
            supply: Table::Integer(&supply),
            demand: Table::Integer(&demand),
            cost: Table::Integer(&cost),
            usage: Table::Integer(&usage),
            capacity: Some(Table::Integer(&capacity)),
            sparsity: None,
            maximize: false,
        };
        let cells = (0..ROWS * COLUMNS).map(|cell| ((cell / COLUMNS) as i64, (cell % COLUMNS) as i64));
        let (rows, columns): (Vec<_>, Vec<_>) = cells.unzip();
        let routes = trius::Routes {
            rows: &rows,
            columns: &columns,
            cost: &exact(&cost),
            usage: &exact(&usage),
            capacity: &exact(&capacity),
        };
        let by_trius = trius::solve(&exact(&supply), &exact(&demand), &routes, &control).unwrap();
        let expected = objective(&by_trius, &cost);
        let by_simplex = simplex::solve_exactly(&problem, &control).unwrap();
        prop_assert_eq!(&objective(&by_simplex, &cost), &expected);
        let in_floats = objective(&simplex::solve(&problem, &control).unwrap(), &cost);
        prop_assert_eq!(in_floats.is_some(), expected.is_some());
        if let (Some(rough), Some(expected)) = (in_floats, expected) {
            prop_assert!((rough - Number::to_f64(&expected)).abs() < 1e-9);
        }
    }

    #[test]
    fn a_float_read_as_a_decimal_rounds_to_itself(value in prop::num::f64::NORMAL) {
        prop_assert_eq!(Number::to_f64(&Rational::from_float(value)), value);
    }
}

#[test]
fn tenths_add_up() {
    let read = Rational::from_float;
    assert_eq!(read(0.1) + read(0.2), read(0.3));
}
