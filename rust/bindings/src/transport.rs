//! The transport kernels. `hitchcock._transport.task` describes what they take and return.

use hitchcock_core::control::{Control, Stop};
use hitchcock_core::number::BigInt;
use hitchcock_core::transport::engine;
use hitchcock_core::transport::{
    Answer, Capacity, Cost, Costs, Metric, Plan, Points, Problem, Routes, Shipment, lurie as paper,
};
use numpy::PyArray1;
use pyo3::intern;
use pyo3::prelude::*;

use crate::convert::{Kind, Object, Portable, Values, borrow, indices, kind};
use crate::run::detached;

/// The fields of a Python `Task`.
#[derive(FromPyObject)]
struct Task<'py>(
    Object<'py>,
    Object<'py>,
    Object<'py>,
    bool,
    Object<'py>,
    i8,
    f64,
    Object<'py>,
);

type Reply<'py> = (
    &'static str,
    Object<'py>,
    Object<'py>,
    Object<'py>,
    Object<'py>,
    Object<'py>,
);

enum HeldCosts<'py, T> {
    Own(Values<'py, T>),
    Integers(Values<'py, i64>),
    Points(Values<'py, f64>, Values<'py, f64>, usize, Metric),
}

impl<'py, T: Portable> HeldCosts<'py, T> {
    fn read(cost: &Object<'py>) -> PyResult<Self> {
        if let Some(values) = cost.getattr_opt(intern!(cost.py(), "values"))? {
            return Ok(match kind(&values)? {
                Kind::Integer => Self::Integers(borrow(&values)?),
                _ => Self::Own(T::read(&values)?),
            });
        }
        let metric = match cost.getattr("metric")?.extract::<String>()?.as_str() {
            "sqeuclidean" => Metric::SquaredEuclidean,
            "euclidean" => Metric::Euclidean,
            "cityblock" => Metric::Cityblock,
            _ => Metric::Haversine,
        };
        let (from, to) = (cost.getattr("_from")?, cost.getattr("_to")?);
        let (_, dimension): (usize, usize) = from.getattr("shape")?.extract()?;
        Ok(Self::Points(
            borrow(&from)?,
            borrow(&to)?,
            dimension,
            metric,
        ))
    }

    fn view(&self) -> Costs<'_, T> {
        match self {
            Self::Own(values) => Costs::Own(values),
            Self::Integers(values) => Costs::Integers(values),
            &Self::Points(ref sources, ref destinations, dimension, metric) => {
                Costs::Points(Points {
                    sources,
                    destinations,
                    dimension,
                    metric,
                })
            }
        }
    }
}

fn call<'py, T: Portable + Cost>(
    task: &Task<'py>,
    run: &Object<'py>,
    kernel: impl FnOnce(&Problem<T>, &Control) -> Result<Answer<T>, Stop> + Send,
) -> PyResult<Reply<'py>> {
    let Task(supply, demand, cost, negated, capacity, imbalance, dust, _) = task;
    let (supply, demand, costs) = (T::read(supply)?, T::read(demand)?, HeldCosts::read(cost)?);
    let pattern = match cost.getattr_opt(intern!(run.py(), "starts"))? {
        Some(starts) if !starts.is_none() => {
            Some((borrow(&starts)?, borrow(&cost.getattr("columns")?)?))
        }
        _ => None,
    };
    let capacities = T::read_optional(capacity)?;
    let problem = Problem {
        supply: &supply,
        demand: &demand,
        routes: Routes {
            pattern: pattern
                .as_ref()
                .map(|(starts, columns)| (&**starts, &**columns)),
            negated: *negated,
            capacity: match capacities.as_deref() {
                None => Capacity::Unlimited,
                Some([uniform]) => Capacity::Uniform(uniform.clone()),
                Some(each) => Capacity::Each(each),
            },
            ..Routes::dense(supply.len(), demand.len(), costs.view())
        },
        imbalance: imbalance.cmp(&0),
        dust: T::from_f64(*dust),
    };
    reply(
        run.py(),
        detached(run, |control| kernel(&problem, control))?,
    )
}

fn reply<T: Portable>(py: Python<'_>, answer: Answer<T>) -> PyResult<Reply<'_>> {
    let marks = |marks: Vec<bool>| PyArray1::from_vec(py, marks).into_any();
    let numbers = |status, plan: Plan<T>| {
        let potentials = (
            T::write(py, plan.row_potentials)?,
            T::write(py, plan.column_potentials)?,
        );
        PyResult::Ok((status, plan.shipments, potentials))
    };
    let (status, shipments, (by_row, by_column)) = match answer {
        Answer::Optimal(plan) => numbers("optimal", plan)?,
        Answer::Stopped(plan) => numbers("stopped", plan)?,
        Answer::Infeasible { rows, columns } => {
            ("infeasible", vec![], (marks(rows), marks(columns)))
        }
        Answer::OutOfRange => ("out of range", vec![], (marks(vec![]), marks(vec![]))),
    };
    let rows = indices(py, shipments.iter().map(|shipment| shipment.row));
    let columns = indices(py, shipments.iter().map(|shipment| shipment.column));
    let amounts = T::write(
        py,
        shipments
            .into_iter()
            .map(|shipment| shipment.amount)
            .collect(),
    )?;
    Ok((status, rows, columns, amounts, by_row, by_column))
}

fn read_start(start: &Object) -> PyResult<Option<Plan<f64>>> {
    let Some([rows, columns, amounts, by_row, by_column]) =
        start.extract::<Option<[Object; 5]>>()?
    else {
        return Ok(None);
    };
    let (rows, columns, amounts) = (
        i64::read(&rows)?,
        i64::read(&columns)?,
        f64::read(&amounts)?,
    );
    let shipment = |k: usize| Shipment {
        row: rows[k] as usize,
        column: columns[k] as usize,
        amount: amounts[k],
    };
    Ok(Some(Plan {
        shipments: (0..amounts.len()).map(shipment).collect(),
        row_potentials: f64::read(&by_row)?.to_vec(),
        column_potentials: f64::read(&by_column)?.to_vec(),
    }))
}

#[pyfunction]
fn auto<'py>(task: Task<'py>, run: &Object<'py>) -> PyResult<Reply<'py>> {
    let start = read_start(&task.7)?;
    match kind(&task.0)? {
        Kind::Float => call(&task, run, |problem, control| {
            engine::solve_floats(problem, start, control)
        }),
        _ => call(&task, run, |problem, control| {
            engine::solve_integers(problem, start, control)
        }),
    }
}

#[pyfunction]
fn lurie<'py>(task: Task<'py>, run: &Object<'py>) -> PyResult<Reply<'py>> {
    match kind(&task.0)? {
        Kind::Float => call(&task, run, paper::solve::<f64>),
        _ => call(&task, run, paper::solve::<BigInt>),
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(auto, module)?)?;
    module.add_function(wrap_pyfunction!(lurie, module)?)
}
