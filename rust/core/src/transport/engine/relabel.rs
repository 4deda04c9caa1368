//! The same problem with its lines in an order that suits the engine, and the answer put back.

use super::clusters::sort_into_boxes;
use crate::control::Stop;
use crate::transport::{Answer, Capacity, Costs, Plan, Points, Problem, Routes};

type Outcome = Result<Answer<f64>, Stop>;

/// With fewer lines than this, the tree fits in the cache in any order.
const FEWEST_TO_SORT: usize = 25_000;

/// The scan finds a few routes for each row, so the rows should be the many.
pub fn with_many_rows(
    problem: &Problem<f64>,
    earlier: Option<Plan<f64>>,
    solve: impl FnOnce(&Problem<f64>, Option<Plan<f64>>) -> Outcome,
) -> Outcome {
    let routes = &problem.routes;
    if routes.pattern.is_some() || routes.columns <= 2 * routes.rows {
        return solve(problem, earlier);
    }
    let turn = |mut plan: Plan<f64>| {
        for shipment in &mut plan.shipments {
            std::mem::swap(&mut shipment.row, &mut shipment.column);
        }
        std::mem::swap(&mut plan.row_potentials, &mut plan.column_potentials);
        plan
    };
    let others = |marks: Vec<bool>| marks.into_iter().map(|mark| !mark).collect();
    let answer = solve(&problem.transposed(), earlier.map(turn))?;
    Ok(restored(answer, turn, |rows, columns| {
        (others(columns), others(rows))
    }))
}

/// Points that are near each other meet in the tree, so they should be near in memory too.
pub fn with_neighbours_together(
    problem: &Problem<f64>,
    earlier: Option<Plan<f64>>,
    solve: impl FnOnce(&Problem<f64>, Option<Plan<f64>>) -> Outcome,
) -> Outcome {
    let routes = &problem.routes;
    let is_worth_it = routes.rows + routes.columns >= FEWEST_TO_SORT
        && !matches!(routes.capacity, Capacity::Each(_));
    let (Costs::Points(points), true) = (&routes.costs, is_worth_it) else {
        return solve(problem, earlier);
    };
    let width = points.dimension;
    let (rows, columns) = (
        Order::of(points.sources, width),
        Order::of(points.destinations, width),
    );
    let (sources, destinations) = (
        rows.apply(points.sources, width),
        columns.apply(points.destinations, width),
    );
    let costs = Costs::Points(Points {
        sources: &sources,
        destinations: &destinations,
        ..*points
    });
    let sorted = Problem {
        supply: &rows.apply(problem.supply, 1),
        demand: &columns.apply(problem.demand, 1),
        routes: Routes {
            costs,
            ..routes.clone()
        },
        ..problem.clone()
    };
    let answer = solve(
        &sorted,
        earlier.map(|plan| reordered(plan, &rows, &columns)),
    )?;
    let (rows, columns) = (rows.inverse(), columns.inverse());
    let marks = |of_rows: Vec<bool>, of_columns: Vec<bool>| {
        (rows.apply(&of_rows, 1), columns.apply(&of_columns, 1))
    };
    Ok(restored(
        answer,
        |plan| reordered(plan, &rows, &columns),
        marks,
    ))
}

/// For each new number of a line, its old one.
struct Order(Vec<u32>);

impl Order {
    fn of(points: &[f64], width: usize) -> Self {
        let mut lines: Vec<u32> = (0..(points.len() / width) as u32).collect();
        sort_into_boxes(&mut lines, 8, points, width);
        Self(lines)
    }

    fn inverse(&self) -> Self {
        let mut new = vec![0; self.0.len()];
        (0..)
            .zip(&self.0)
            .for_each(|(place, &old)| new[old as usize] = place);
        Self(new)
    }

    fn apply<V: Copy>(&self, values: &[V], width: usize) -> Vec<V> {
        self.0
            .iter()
            .flat_map(|&old| &values[old as usize * width..][..width])
            .copied()
            .collect()
    }
}

fn reordered(mut plan: Plan<f64>, rows: &Order, columns: &Order) -> Plan<f64> {
    let (new_row, new_column) = (rows.inverse().0, columns.inverse().0);
    for shipment in &mut plan.shipments {
        shipment.row = new_row[shipment.row] as usize;
        shipment.column = new_column[shipment.column] as usize;
    }
    plan.row_potentials = rows.apply(&plan.row_potentials, 1);
    plan.column_potentials = columns.apply(&plan.column_potentials, 1);
    plan
}

fn restored(
    answer: Answer<f64>,
    restore_plan: impl Fn(Plan<f64>) -> Plan<f64>,
    restore_marks: impl FnOnce(Vec<bool>, Vec<bool>) -> (Vec<bool>, Vec<bool>),
) -> Answer<f64> {
    let restore = |plan| {
        let mut plan = restore_plan(plan);
        plan.sort();
        plan
    };
    match answer {
        Answer::Optimal(plan) => Answer::Optimal(restore(plan)),
        Answer::Stopped(plan) => Answer::Stopped(restore(plan)),
        Answer::Infeasible { rows, columns } => {
            let (rows, columns) = restore_marks(rows, columns);
            Answer::Infeasible { rows, columns }
        }
        Answer::OutOfRange => Answer::OutOfRange,
    }
}
