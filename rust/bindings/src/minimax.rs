//! `hitchcock._native.minimax`. Every kernel takes margins in descending order.

use hitchcock_core::minimax::{self, Blocks, Mass, Search};
use hitchcock_core::number::{BigInt, Rational};
use pyo3::prelude::*;

use crate::convert::{Kind, Object, Portable, kind};
use crate::run::detached;

type Pair<'py> = (Object<'py>, Object<'py>);

fn exact_largest_cell<T: Mass + Into<BigInt>>(
    supply: &[T],
    demand: &[T],
    run: &Object,
) -> PyResult<Rational> {
    let level = detached(run, |control| {
        minimax::largest_cell(supply, demand, control)
    })?;
    Ok(Rational::from_parts(level.mass.into(), level.cells.into()))
}

#[pyfunction]
fn largest_cell<'py>(
    supply: &Object<'py>,
    demand: &Object<'py>,
    run: &Object<'py>,
) -> PyResult<Object<'py>> {
    let widened = |margin| -> PyResult<Vec<i128>> {
        Ok(i64::read(margin)?.iter().map(|&mass| mass.into()).collect())
    };
    let value = match kind(supply)? {
        Kind::Float => {
            let (supply, demand) = (&*f64::read(supply)?, &*f64::read(demand)?);
            return detached(run, |control| {
                minimax::float_largest_cell(supply, demand, control)
            })?
            .to_python(run.py());
        }
        Kind::Integer => exact_largest_cell(&widened(supply)?, &widened(demand)?, run)?,
        Kind::Object => exact_largest_cell(&BigInt::read(supply)?, &BigInt::read(demand)?, run)?,
    };
    value.to_python(run.py())
}

fn search_of(run: &Object) -> PyResult<Search> {
    let is_auto = run.getattr("method")?.eq("auto")?;
    Ok(if is_auto {
        Search::Pruned
    } else {
        Search::Plain
    })
}

fn arrays<A: Portable>(py: Python<'_>, blocks: Blocks<A>) -> PyResult<Pair<'_>> {
    let extents = i64::write(py, blocks.extents.into_flattened())?;
    let extents = extents.call_method1("reshape", (-1, 4))?;
    Ok((extents, A::write(py, blocks.amounts)?))
}

fn blocks_in<'py, T: Mass + Portable>(
    supply: &Object<'py>,
    demand: &Object<'py>,
    run: &Object<'py>,
) -> PyResult<Pair<'py>> {
    let (supply, demand, search) = (&*T::read(supply)?, &*T::read(demand)?, search_of(run)?);
    let blocks = detached(run, |control| {
        minimax::blocks(supply, demand, search, control)
    })?;
    arrays(run.py(), blocks)
}

#[pyfunction]
fn blocks<'py>(
    supply: &Object<'py>,
    demand: &Object<'py>,
    run: &Object<'py>,
) -> PyResult<Pair<'py>> {
    if kind(supply)? != Kind::Float {
        return blocks_in::<Rational>(supply, demand, run);
    }
    let (supply, demand, search) = (&*f64::read(supply)?, &*f64::read(demand)?, search_of(run)?);
    let blocks = detached(run, |control| {
        minimax::float_blocks(supply, demand, search, control)
    })?;
    arrays(run.py(), blocks)
}

#[pyfunction]
fn fixed_point_blocks<'py>(
    supply: &Object<'py>,
    demand: &Object<'py>,
    run: &Object<'py>,
) -> PyResult<Pair<'py>> {
    blocks_in::<BigInt>(supply, demand, run)
}

#[pyfunction]
fn delta<'py>(
    supply: &Object<'py>,
    demand: &Object<'py>,
    bound: &Object<'py>,
    run: &Object<'py>,
) -> PyResult<Object<'py>> {
    if kind(supply)? == Kind::Float {
        let (supply, demand, bound) =
            (&*f64::read(supply)?, &*f64::read(demand)?, bound.extract()?);
        let deltas = detached(run, |control| {
            minimax::float_delta(supply, demand, bound, control)
        })?;
        return f64::write(run.py(), deltas);
    }
    let (supply, demand) = (&*BigInt::read(supply)?, &*BigInt::read(demand)?);
    let bound = BigInt::from_python(bound)?;
    let deltas = detached(run, |control| {
        minimax::delta(supply, demand, &bound, control)
    })?;
    BigInt::write(run.py(), deltas)
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(largest_cell, module)?)?;
    module.add_function(wrap_pyfunction!(blocks, module)?)?;
    module.add_function(wrap_pyfunction!(fixed_point_blocks, module)?)?;
    module.add_function(wrap_pyfunction!(delta, module)?)
}
