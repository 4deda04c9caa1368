//! `hitchcock._native.polytope`. Amounts are int64, or Python integers of any size.

use std::collections::hash_map::{Entry, HashMap};

use hitchcock_core::control::{Control, Stop};
use hitchcock_core::memory;
use hitchcock_core::number::BigInt;
use hitchcock_core::polytope::{self, Block, BoxedListing, Cramer, Graph};
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::convert::{Kind, Object, Portable, borrow, indices, kind};
use crate::run::detached;

/// Calls a generic function in the arithmetic of an array.
macro_rules! in_arithmetic_of {
    ($array:expr, $function:ident($($argument:expr),*)) => {
        match kind($array)? {
            Kind::Integer => $function::<i64>($($argument),*),
            _ => $function::<BigInt>($($argument),*),
        }
    };
}

#[derive(FromPyObject)]
struct PyGraph<'py>((usize, usize), Object<'py>, Object<'py>);

impl PyGraph<'_> {
    fn read(&self, run: &Object) -> PyResult<Graph> {
        let (shape, rows, columns) = (self.0, &*borrow(&self.1)?, &*borrow(&self.2)?);
        detached(run, |_| Graph::new(shape, rows, columns))
    }
}

type Pair<'py> = (Object<'py>, Object<'py>);

#[pyfunction]
fn feasible_point<'py>(
    graph: PyGraph,
    margins: Object<'py>,
    room: Object<'py>,
    run: Object<'py>,
) -> PyResult<Pair<'py>> {
    fn solve<'py, T: Portable>(
        graph: Graph,
        margins: &Object<'py>,
        room: &Object<'py>,
        run: &Object<'py>,
    ) -> PyResult<Pair<'py>> {
        let (margins, room) = (&*T::read(margins)?, &*T::read(room)?);
        let found = detached(run, |control| {
            polytope::feasible_point(&graph, margins, room, control)
        })?;
        let py = run.py();
        Ok((T::write(py, found.amounts)?, indices(py, found.stranded)))
    }
    in_arithmetic_of!(&room, solve(graph.read(&run)?, &margins, &room, &run))
}

#[pyfunction]
fn blocks<'py>(graph: PyGraph, usable: Object, run: Object<'py>) -> PyResult<(Object<'py>, usize)> {
    let (graph, usable) = (graph.read(&run)?, &*borrow(&usable)?);
    let found = detached(&run, |control| polytope::blocks(&graph, usable, control))?;
    let labels = PyArray1::from_vec(run.py(), found.labels);
    Ok((labels.into_any(), found.dimension))
}

#[pyfunction]
fn determinants<'py>(
    graph: PyGraph,
    margins: Object,
    run: Object<'py>,
) -> PyResult<(i8, Object<'py>)> {
    let (graph, margins) = (graph.read(&run)?, &*BigInt::read(&margins)?);
    let (determinant, numerators) = detached(&run, |control| {
        let (mut cramer, mut free) = (Cramer::default(), Vec::from_iter(0..graph.cells()));
        let determinant = cramer.solve(&graph, &free, control)?;
        if determinant == 0 {
            free.clear();
        }
        let numerators = free.iter().map(|&place| {
            control.tick(8 * margins.len())?;
            Ok(cramer.numerator(place, margins))
        });
        Ok((determinant, numerators.collect::<Result<_, Stop>>()?))
    })?;
    Ok((determinant, BigInt::write(run.py(), numerators)?))
}

#[pyfunction]
fn count_tables<'py>(
    supply: Object,
    demand: Object,
    room: Object,
    most_states: usize,
    run: Object<'py>,
) -> PyResult<Option<Object<'py>>> {
    let (supply, demand, room) = (&*borrow(&supply)?, &*borrow(&demand)?, &*borrow(&room)?);
    let count = detached(&run, |control| {
        polytope::count_tables(supply, demand, room, most_states, control)
    })?;
    let count = count.map(|count| BigInt::from(count).to_python(run.py()));
    count.transpose()
}

type Take = Box<dyn for<'py> FnMut(usize, &Object<'py>) -> PyResult<Object<'py>> + Send + Sync>;

#[pyclass(module = "hitchcock._native.polytope")]
struct Listing(Take);

#[pymethods]
impl Listing {
    fn take<'py>(&mut self, most: usize, run: Object<'py>) -> PyResult<Object<'py>> {
        self.0(most, &run)
    }
}

#[derive(FromPyObject)]
struct PyBlock<'py>(PyGraph<'py>, Object<'py>, Object<'py>);

trait Amount: Portable {
    fn write_points(py: Python<'_>, amounts: Vec<Self>) -> PyResult<Object<'_>> {
        Self::write(py, amounts)
    }
}

impl Amount for i64 {}

impl Amount for BigInt {
    /// Points repeat few amounts many times, so each is converted once.
    fn write_points(py: Python<'_>, amounts: Vec<Self>) -> PyResult<Object<'_>> {
        let (zero, mut converted) = (0_i64.to_python(py)?, HashMap::new());
        let mut objects = Vec::new();
        for amount in &amounts {
            let object = match (!amount.is_zero()).then(|| converted.entry(amount)) {
                None => &zero,
                Some(Entry::Occupied(known)) => known.into_mut(),
                Some(Entry::Vacant(new)) => new.insert(amount.to_python(py)?),
            };
            objects.push(object.clone().unbind());
        }
        Ok(PyArray1::from_vec(py, objects).into_any())
    }
}

fn listing<T: Amount>(
    block: &PyBlock,
    begin: fn(Block<T>, &Control) -> BoxedListing<T>,
    run: &Object,
) -> PyResult<Listing> {
    let graph = block.0.read(run)?;
    let (room, start) = (&*T::read(&block.1)?, &*T::read(&block.2)?);
    let cells = room.len();
    let mut listing = detached(run, |control| {
        let room = memory::collect(room.iter().cloned())?;
        let start = memory::collect(start.iter().cloned())?;
        begin(Block { graph, room, start }, control)
    })?;
    Ok(Listing(Box::new(move |most, run| {
        let points = detached(run, |control| {
            let mut points = memory::with_capacity(most * cells)?;
            while points.len() < most * cells && listing.advance(&mut points, control)? {}
            Ok(points)
        })?;
        T::write_points(run.py(), points)?.call_method1("reshape", (-1, cells))
    })))
}

macro_rules! listings {
    ($($name:ident),*) => {$(
        #[pyfunction]
        fn $name(block: PyBlock, run: Object) -> PyResult<Listing> {
            in_arithmetic_of!(&block.1, listing(&block, polytope::$name, &run))
        }
    )*};
}

listings!(walk_vertices, riives_vertices, list_tables);

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Listing>()?;
    module.add_function(wrap_pyfunction!(feasible_point, module)?)?;
    module.add_function(wrap_pyfunction!(blocks, module)?)?;
    module.add_function(wrap_pyfunction!(determinants, module)?)?;
    module.add_function(wrap_pyfunction!(count_tables, module)?)?;
    module.add_function(wrap_pyfunction!(walk_vertices, module)?)?;
    module.add_function(wrap_pyfunction!(riives_vertices, module)?)?;
    module.add_function(wrap_pyfunction!(list_tables, module)?)
}
