//! `hitchcock._native.generalized`.

use hitchcock_core::generalized::{self, Answer, Problem, Sparsity, Table, Verdict};
use hitchcock_core::number::{Field, Rational};
use pyo3::prelude::*;

use crate::convert::{Kind, Object, Portable, Values, borrow, indices, kind};
use crate::run::detached;

/// The verdict, the cells in use, their amounts, and the prices of the rows and then the columns.
type Reply<'py> = (&'static str, Object<'py>, Object<'py>, Object<'py>);

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(trius, module)?)?;
    module.add_function(wrap_pyfunction!(simplex, module)?)
}

#[pyfunction]
fn trius<'py>(
    supply: Object<'py>,
    demand: Object<'py>,
    routes: [Object<'py>; 5],
    run: Object<'py>,
) -> PyResult<Reply<'py>> {
    match kind(&supply)? {
        Kind::Float => trius_in::<f64>([supply, demand], routes, &run),
        _ => trius_in::<Rational>([supply, demand], routes, &run),
    }
}

fn trius_in<'py, T: Field + Portable>(
    [supply, demand]: [Object<'py>; 2],
    [rows, columns, cost, usage, capacity]: [Object<'py>; 5],
    run: &Object<'py>,
) -> PyResult<Reply<'py>> {
    let (supply, demand) = (&*T::read(&supply)?, &*T::read(&demand)?);
    let routes = generalized::trius::Routes {
        rows: &borrow(&rows)?,
        columns: &borrow(&columns)?,
        cost: &T::read(&cost)?,
        usage: &T::read(&usage)?,
        capacity: &T::read(&capacity)?,
    };
    let answer = detached(run, |control| {
        generalized::trius::solve(supply, demand, &routes, control)
    })?;
    reply(run.py(), answer)
}

/// `tables` are the supply, demand, cost, usage and capacity, each of its own dtype.
#[pyfunction]
fn simplex<'py>(
    tables: [Object<'py>; 5],
    sparsity: Option<[Object<'py>; 2]>,
    maximize: bool,
    exact: bool,
    run: Object<'py>,
) -> PyResult<Reply<'py>> {
    let given = tables.iter().filter(|table| !table.is_none());
    let held: Vec<_> = given.map(Held::new).collect::<PyResult<_>>()?;
    let layout = sparsity.iter().flatten().map(borrow::<i64>);
    let layout: Vec<_> = layout.collect::<PyResult<_>>()?;
    let problem = Problem {
        supply: held[0].table(),
        demand: held[1].table(),
        cost: held[2].table(),
        usage: held[3].table(),
        capacity: held.get(4).map(Held::table),
        sparsity: match layout.as_slice() {
            [starts, columns] => Some(Sparsity { starts, columns }),
            _ => None,
        },
        maximize,
    };
    if exact {
        let solve = generalized::simplex::solve_exactly;
        reply(
            run.py(),
            detached(&run, |control| solve(&problem, control))?,
        )
    } else {
        let solve = generalized::simplex::solve;
        reply(
            run.py(),
            detached(&run, |control| solve(&problem, control))?,
        )
    }
}

/// An array's values, kept alive for as long as a [`Table`] looks at them.
enum Held<'py> {
    Float(Values<'py, f64>),
    Integer(Values<'py, i64>),
    Exact(Values<'py, Rational>),
}

impl<'py> Held<'py> {
    fn new(array: &Object<'py>) -> PyResult<Self> {
        Ok(match kind(array)? {
            Kind::Float => Held::Float(borrow(array)?),
            Kind::Integer => Held::Integer(borrow(array)?),
            Kind::Object => Held::Exact(Rational::read(array)?),
        })
    }

    fn table(&self) -> Table<'_> {
        match self {
            Held::Float(values) => Table::Float(values),
            Held::Integer(values) => Table::Integer(values),
            Held::Exact(values) => Table::Exact(values),
        }
    }
}

fn reply<T: Portable>(py: Python<'_>, answer: Answer<T>) -> PyResult<Reply<'_>> {
    let verdict = match answer.verdict {
        Verdict::Optimal => "optimal",
        Verdict::Infeasible => "infeasible",
        Verdict::Stopped => "stopped",
        Verdict::Unsure => "unsure",
    };
    let (cells, amounts): (Vec<_>, Vec<_>) = answer.shipments.into_iter().unzip();
    let (amounts, prices) = (T::write(py, amounts)?, T::write(py, answer.prices)?);
    Ok((verdict, indices(py, cells), amounts, prices))
}
