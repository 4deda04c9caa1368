//! `hitchcock._native.flow`.

use hitchcock_core::control::{Control, Stop};
use hitchcock_core::flow::{self, Answer, Network, Sides, Status};
use hitchcock_core::memory;
use hitchcock_core::number::{Field, Rational};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

use crate::convert::{Kind, Object, Portable, borrow, kind};
use crate::run::detached;

/// The status, the flow, the potentials and the rows' prices.
type Outcome<'py> = (&'static str, Object<'py>, Object<'py>, Object<'py>);
type Kernel<T> = fn(&Network<T>, Option<&[T]>, T, &Control) -> Result<Answer<T>, Stop>;

fn gathered<T>(items: impl ExactSizeIterator<Item = T>) -> PyResult<Vec<T>> {
    memory::collect(items).map_err(|_| PyMemoryError::new_err("the network is too large"))
}

fn narrow(indices: &Object) -> PyResult<Vec<u32>> {
    gathered(borrow::<i64>(indices)?.iter().map(|&index| index as u32))
}

fn limits<T: Portable>(limits: &Object) -> PyResult<Vec<Option<T>>> {
    let values = T::read(&limits.getattr("values")?)?;
    let finite = borrow::<bool>(&limits.getattr("finite")?)?;
    let pairs = values.iter().zip(finite.iter());
    gathered(pairs.map(|(value, finite)| finite.then(|| value.clone())))
}

fn outcome<T: Portable>(py: Python<'_>, answer: Answer<T>) -> PyResult<Outcome<'_>> {
    let status = match answer.status {
        Status::Optimal => "optimal",
        Status::Stopped => "stopped",
        Status::Infeasible => "infeasible",
        Status::Unbounded => "unbounded",
        Status::Unstable => "unstable",
    };
    let (flow, potentials) = (T::write(py, answer.flow)?, T::write(py, answer.potentials)?);
    Ok((status, flow, potentials, T::write(py, answer.prices)?))
}

/// Runs `kernel` on the Python `Network` that is `given`.
fn solve<'py, T: Portable>(
    given: &Object<'py>,
    run: &Object<'py>,
    kernel: impl FnOnce(&Network<T>, &Control) -> Result<Answer<T>, Stop> + Send,
) -> PyResult<Outcome<'py>> {
    let read = |name| T::read(&given.getattr(name)?);
    let (supply, cost, weights) = (read("supply")?, read("cost")?, read("side_weights")?);
    let (supply_rounding, row_rounding) = (read("supply_rounding")?, read("row_rounding")?);
    let barred = borrow::<bool>(&given.getattr("barred")?)?;
    let (commodities, nodes) = given.getattr("supply")?.getattr("shape")?.extract()?;
    let network = Network {
        nodes,
        commodities,
        tails: narrow(&given.getattr("tails")?)?,
        heads: narrow(&given.getattr("heads")?)?,
        supply: &supply,
        cost: &cost,
        barred: &barred,
        sides: Sides {
            variables: narrow(&given.getattr("side_variables")?)?,
            rows: narrow(&given.getattr("side_rows")?)?,
            weights: &weights,
        },
        row_lower: limits(&given.getattr("row_lower")?)?,
        row_upper: limits(&given.getattr("row_upper")?)?,
        supply_rounding: &supply_rounding,
        row_rounding: &row_rounding,
        fixed_cost: given.getattr("fixed_cost")?.extract()?,
    };
    let answer = detached(run, |control| kernel(&network, control))?;
    outcome(run.py(), answer)
}

fn solve_from<'py, T: Portable + Field>(
    kernel: Kernel<T>,
    [given, start, gap, run]: [&Object<'py>; 4],
) -> PyResult<Outcome<'py>> {
    let (start, gap) = (T::read_optional(start)?, T::from_python(gap)?);
    let start = start.as_deref();
    solve(given, run, |network, control| {
        kernel(network, start, gap, control)
    })
}

#[pyfunction]
fn single<'py>(network: Object<'py>, run: Object<'py>) -> PyResult<Outcome<'py>> {
    match kind(&network.getattr("cost")?)? {
        Kind::Float => solve::<f64>(&network, &run, flow::single),
        Kind::Integer => solve::<i64>(&network, &run, flow::single),
        Kind::Object => solve::<Rational>(&network, &run, flow::single),
    }
}

fn by_support<'py>(
    in_floats: Kernel<f64>,
    exactly: Kernel<Rational>,
    arguments: [&Object<'py>; 4],
) -> PyResult<Outcome<'py>> {
    match kind(&arguments[0].getattr("cost")?)? {
        Kind::Float => solve_from(in_floats, arguments),
        _ => solve_from(exactly, arguments),
    }
}

#[pyfunction]
fn pilipchuk<'py>(
    network: Object<'py>,
    start: Object<'py>,
    gap: Object<'py>,
    run: Object<'py>,
) -> PyResult<Outcome<'py>> {
    by_support(
        flow::pilipchuk,
        flow::pilipchuk,
        [&network, &start, &gap, &run],
    )
}

#[pyfunction]
fn partitioned<'py>(
    network: Object<'py>,
    start: Object<'py>,
    gap: Object<'py>,
    run: Object<'py>,
) -> PyResult<Outcome<'py>> {
    by_support(
        flow::partitioned,
        flow::sweeping,
        [&network, &start, &gap, &run],
    )
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(single, module)?)?;
    module.add_function(wrap_pyfunction!(pilipchuk, module)?)?;
    module.add_function(wrap_pyfunction!(partitioned, module)?)
}
