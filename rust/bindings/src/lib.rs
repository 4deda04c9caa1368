//! The extension `hitchcock._native`: conversion and errors only.

pub mod convert;
pub mod run;

mod bottleneck;
mod flow;
mod generalized;
mod minimax;
mod polytope;
mod transport;

use pyo3::prelude::*;

type Register = fn(&Bound<'_, PyModule>) -> PyResult<()>;

/// Each problem's kernels form a submodule, with a twin of the same name in `hitchcock._pure`.
const PROBLEMS: &[(&str, Register)] = &[
    ("bottleneck", bottleneck::register),
    ("flow", flow::register),
    ("generalized", generalized::register),
    ("minimax", minimax::register),
    ("polytope", polytope::register),
    ("transport", transport::register),
];

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    let py = module.py();
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    let loaded = py.import("sys")?.getattr("modules")?;
    for (name, register) in PROBLEMS {
        let full_name = format!("hitchcock._native.{name}");
        let kernels = PyModule::new(py, &full_name)?;
        register(&kernels)?;
        module.add(*name, &kernels)?;
        loaded.set_item(full_name, kernels)?;
    }
    Ok(())
}
