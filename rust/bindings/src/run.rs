//! Running a kernel without the GIL, under the limits of a Python `Run`.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use hitchcock_core::control::{Control, Observer, Progress, Stop};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

use crate::convert::Object;

pyo3::import_exception!(hitchcock._run, OutOfTime);
pyo3::import_exception!(hitchcock._errors, HitchcockError);

struct PythonObserver<'a> {
    run: &'a Py<PyAny>,
    /// Without a listener, reports are not worth the GIL, and only the latest is kept.
    has_listener: bool,
    unsent: Cell<Option<Progress>>,
    raised: RefCell<Option<PyErr>>,
}

impl PythonObserver<'_> {
    fn in_python(&self, action: impl FnOnce(Python) -> PyResult<()>) -> Result<(), Stop> {
        // An interpreter that is shutting down has no use for the result.
        let outcome = Python::try_attach(action).ok_or(Stop::Interrupted)?;
        outcome.map_err(|error| {
            self.raised.replace(Some(error));
            Stop::Interrupted
        })
    }
}

fn send(run: &Object, state: &Progress) -> PyResult<()> {
    let fields = (
        state.stage,
        state.done,
        state.total,
        state.objective,
        state.bound,
    );
    run.call_method1("report", fields).map(drop)
}

impl Observer for PythonObserver<'_> {
    fn poll(&self) -> Result<(), Stop> {
        self.in_python(|py| {
            py.check_signals()?;
            self.run.call_method0(py, "poll").map(drop)
        })
    }

    fn report(&self, progress: &Progress) -> Result<(), Stop> {
        if self.has_listener {
            return self.in_python(|py| send(self.run.bind(py), progress));
        }
        self.unsent.set(Some(*progress));
        Ok(())
    }
}

/// Runs `kernel` with the GIL released, and turns each way of stopping into its Python exception.
pub fn detached<T: Send>(
    run: &Object,
    kernel: impl FnOnce(&Control) -> Result<T, Stop> + Send,
) -> PyResult<T> {
    let (mut kernel, mut result) = (Some(kernel), None);
    supervise(run, &mut |control| {
        result = kernel.take().map(|kernel| kernel(control)).transpose()?;
        Ok(())
    })?;
    Ok(result.expect("the kernel ran"))
}

fn supervise(
    run: &Object,
    kernel: &mut (dyn FnMut(&Control) -> Result<(), Stop> + Send),
) -> PyResult<()> {
    let (threads, seconds, has_listener): (usize, Option<f64>, bool) =
        run.call_method0("limits")?.extract()?;
    let limit = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds.max(0.0)).ok());
    let shared_run = run.as_unbound();
    let (outcome, unsent, raised) = run.py().detach(|| {
        let observer = PythonObserver {
            run: shared_run,
            has_listener,
            unsent: Cell::new(None),
            raised: RefCell::new(None),
        };
        let control = Control::new(threads, limit, Some(&observer));
        let outcome = catch_unwind(AssertUnwindSafe(|| kernel(&control)));
        (outcome, observer.unsent.get(), observer.raised.into_inner())
    });
    if let Some(error) = raised {
        return Err(error);
    }
    match outcome {
        Ok(Ok(())) => Ok(()),
        Ok(Err(Stop::OutOfMemory)) => Err(PyMemoryError::new_err(
            "the solver could not allocate the memory that this problem needs",
        )),
        Ok(Err(Stop::TimeLimit | Stop::Interrupted)) => {
            unsent.map(|state| send(run, &state)).transpose()?;
            Err(OutOfTime::new_err(()))
        }
        Err(_) => Err(HitchcockError::new_err(
            "the solver failed inside, which is a fault in Hitchcock: try backend=\"python\", \
             and please report the input",
        )),
    }
}
