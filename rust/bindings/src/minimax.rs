//! `hitchcock._native.minimax`. Every kernel takes margins in descending order.

use hitchcock_core::control::{Control, Stop};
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

type Kernel<T> = fn(&[T], &[T], Search, &Control) -> Result<Blocks<T>, Stop>;

fn blocks_by<'py, T: Portable>(
    kernel: Kernel<T>,
    [supply, demand, run]: [&Object<'py>; 3],
) -> PyResult<Pair<'py>> {
    let (supply, demand, py) = (&*T::read(supply)?, &*T::read(demand)?, run.py());
    let search = match run.getattr("method")?.eq("auto")? {
        true => Search::Pruned,
        false => Search::Plain,
    };
    let blocks = detached(run, |control| kernel(supply, demand, search, control))?;
    let extents = i64::write(py, blocks.extents.into_flattened())?;
    let extents = extents.call_method1("reshape", (-1, 4))?;
    Ok((extents, T::write(py, blocks.amounts)?))
}

#[pyfunction]
fn blocks<'py>(
    supply: &Object<'py>,
    demand: &Object<'py>,
    run: &Object<'py>,
) -> PyResult<Pair<'py>> {
    match kind(supply)? {
        Kind::Float => blocks_by(minimax::float_blocks, [supply, demand, run]),
        _ => blocks_by(minimax::blocks::<Rational>, [supply, demand, run]),
    }
}

#[pyfunction]
fn fixed_point_blocks<'py>(
    supply: &Object<'py>,
    demand: &Object<'py>,
    run: &Object<'py>,
) -> PyResult<Pair<'py>> {
    blocks_by(minimax::blocks::<BigInt>, [supply, demand, run])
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
