//! Both ends of a search on an executor. Tasks and their results pass through Python as bytes.

use std::sync::{Mutex, PoisonError};

use bnb::exchange::{RemoteWorker, Task, TaskResult};
use formats::messages;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use questions::Subject;

use crate::errors::bad_input;
use crate::instance::Instance;
use crate::keywords::Keywords;

/// Runs tasks through a `Dispatcher` of `_cluster.py`. An exception is left in its `failure`, and ends the solve.
pub(crate) fn executor(
    dispatcher: Py<PyAny>,
) -> impl Fn(&Subject, &Task, &dyn Fn() -> bool) -> Option<TaskResult> + Sync {
    // The number of the search that the dispatcher knows of.
    let announced = Mutex::new(None);
    move |subject, task, stop| {
        let delivered = || {
            let mut announced = announced.lock().unwrap_or_else(PoisonError::into_inner);
            if *announced != Some(subject.number) {
                Python::attach(|py| announce(dispatcher.bind(py), subject))?;
                *announced = Some(subject.number);
            }
            drop(announced);
            Python::attach(|py| deliver(dispatcher.bind(py), task, stop))
        };
        let keep = |error: PyErr| Python::attach(|py| dispatcher.setattr(py, "failure", error.into_value(py)));
        delivered().map_err(keep).ok()?
    }
}

/// Tells the dispatcher which search the next tasks belong to.
fn announce(dispatcher: &Bound<PyAny>, subject: &Subject) -> PyResult<()> {
    let reduced = subject.is_covering.then(|| Instance(subject.instance.clone().into()));
    let message = PyBytes::new(dispatcher.py(), &messages::encode_subject(subject));
    dispatcher.call_method1("begin", (reduced, message)).map(drop)
}

/// Sends a task and waits for its result, unless `stop` says to give it up.
fn deliver(dispatcher: &Bound<PyAny>, task: &Task, stop: &dyn Fn() -> bool) -> PyResult<Option<TaskResult>> {
    let delivery = dispatcher.call_method1("send", (PyBytes::new(dispatcher.py(), &messages::encode_task(task)),))?;
    loop {
        let result = delivery.call_method0("wait")?;
        if !result.is_none() {
            return messages::decode_result(result.extract()?).map(Some).map_err(bad_input);
        }
        if stop() {
            return delivery.call_method0("cancel").map(|_| None);
        }
    }
}

/// Runs the tasks of one search. Its tables are built once.
#[pyclass(frozen, module = "tupik._native")]
pub(crate) struct Worker(RemoteWorker);

#[pymethods]
impl Worker {
    #[new]
    fn new(py: Python, instance: &Instance, subject: &[u8], settings: Keywords) -> PyResult<Self> {
        let subject = messages::decode_subject(subject, instance.model().clone()).map_err(bad_input)?;
        let options = settings.search()?;
        py.detach(|| subject.worker(&options)).map(Self).map_err(bad_input)
    }

    /// Runs the task in a message, and returns the message with its result.
    fn run<'py>(&self, py: Python<'py>, task: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
        let task = messages::decode_task(task).map_err(bad_input)?;
        let result = py.detach(|| self.0.run(&task).map(messages::encode_result)).map_err(bad_input)?;
        Ok(PyBytes::new(py, &result))
    }
}
