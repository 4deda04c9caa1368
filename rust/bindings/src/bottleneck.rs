//! `hitchcock._native.bottleneck`. `Task` and `Answer` are those of `hitchcock._bottleneck.task`.

use hitchcock_core::bottleneck::{self, Answer, Masses, Routes, Side, Status, Time};
use hitchcock_core::number::BigInt;
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::convert::{Kind, Object, Portable, indices, kind};
use crate::run::detached;

fn solve_in<'py, T: Portable, C: Portable + Time>(
    task: &Object<'py>,
    run: &Object<'py>,
) -> PyResult<Object<'py>> {
    let (supply, demand) = (
        T::read(&task.getattr("supply")?)?,
        T::read(&task.getattr("demand")?)?,
    );
    let capacity = T::read_optional(&task.getattr("capacity")?)?;
    let masses = Masses {
        margins: [&supply, &demand],
        capacity: capacity.as_deref(),
        binding: task.getattr("binding")?.extract()?,
        rounding: task.getattr("rounding")?.extract()?,
    };
    let cells = task.getattr("times")?;
    let times = &*C::read(&cells.getattr("values")?)?;
    let starts = i64::read_optional(&cells.getattr("starts")?)?;
    let columns = i64::read_optional(&cells.getattr("columns")?)?;
    let (shape, sparse) = (
        masses.margins.map(<[T]>::len),
        starts.as_deref().zip(columns.as_deref()),
    );
    let answer = detached(run, |control| {
        let routes = match sparse {
            Some((starts, columns)) => Routes::sparse(shape, starts, columns)?,
            None => Routes::dense(shape)?,
        };
        bottleneck::solve(&masses, &routes, times, control)
    })?;
    to_python(run.py(), answer)
}

fn to_python<T: Portable, C: Portable>(
    py: Python<'_>,
    answer: Answer<T, C>,
) -> PyResult<Object<'_>> {
    let status = match answer.status {
        Status::Optimal => "optimal",
        Status::Stopped => "stopped",
        Status::Infeasible => "infeasible",
    };
    let shipments = (
        indices(py, answer.shipments.iter().map(|shipment| shipment.row)),
        indices(py, answer.shipments.iter().map(|shipment| shipment.column)),
        T::write(
            py,
            answer
                .shipments
                .into_iter()
                .map(|shipment| shipment.amount)
                .collect(),
        )?,
    );
    let too_short = answer
        .too_short
        .map(|time| time.to_python(py))
        .transpose()?;
    let reach = answer.cut.map(|cut| {
        let [rows, columns] = cut.reached.map(|lines| PyArray1::from_vec(py, lines));
        let side = if cut.side == Side::Supply {
            "supply"
        } else {
            "demand"
        };
        (side, rows, columns)
    });
    let [by_row, by_column] = answer.potentials.map(|potentials| indices(py, potentials));
    let fields = (status, shipments, too_short, reach, (by_row, by_column));
    py.import("hitchcock._bottleneck.task")?
        .call_method1("Answer", fields)
}

fn solve_with_masses<'py, T: Portable>(
    task: &Object<'py>,
    run: &Object<'py>,
) -> PyResult<Object<'py>> {
    match kind(&task.getattr("times")?.getattr("values")?)? {
        Kind::Float => solve_in::<T, f64>(task, run),
        _ => solve_in::<T, i64>(task, run),
    }
}

#[pyfunction]
fn solve<'py>(task: &Object<'py>, run: &Object<'py>) -> PyResult<Object<'py>> {
    match kind(&task.getattr("supply")?)? {
        Kind::Float => solve_with_masses::<f64>(task, run),
        Kind::Integer => solve_with_masses::<i64>(task, run),
        Kind::Object => solve_with_masses::<BigInt>(task, run),
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(solve, module)?)
}
