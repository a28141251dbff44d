//! Passing the solver's log on to Python's `logging`.
//!
//! Records wait in a queue until the calling thread next holds the GIL, so no search thread needs it.

use std::sync::{Mutex, PoisonError};

use log::{Level, LevelFilter, Log, Metadata, Record};
use pyo3::prelude::*;

/// The records that Python has not had yet.
struct RecordQueue(Mutex<Vec<(Level, String)>>);

static QUEUE: RecordQueue = RecordQueue(Mutex::new(Vec::new()));

impl Log for RecordQueue {
    fn enabled(&self, _: &Metadata) -> bool {
        true
    }

    fn log(&self, record: &Record) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push((record.level(), record.args().to_string()));
    }

    fn flush(&self) {}
}

fn logger(py: Python<'_>) -> PyResult<Bound<'_, PyAny>> {
    py.import("logging")?.call_method1("getLogger", ("tupik",))
}

/// Collects records from now on, at the level of the logger `tupik`.
pub(crate) fn start(py: Python) -> PyResult<()> {
    // It fails from the second time on, with the queue in place already.
    let _ = log::set_logger(&QUEUE);
    log::set_max_level(match logger(py)?.call_method0("getEffectiveLevel")?.extract::<i32>()? {
        ..=10 => LevelFilter::Debug,
        11..=20 => LevelFilter::Info,
        _ => LevelFilter::Warn,
    });
    Ok(())
}

/// Hands the waiting records to the logger `tupik`.
pub(crate) fn drain(py: Python) -> PyResult<()> {
    let records = std::mem::take(&mut *QUEUE.0.lock().unwrap_or_else(PoisonError::into_inner));
    for (level, message) in records {
        // Levels count 1 to 5 from errors down, and Python's count 40 to 0.
        logger(py)?.call_method1("log", (50 - 10 * level as usize, message))?;
    }
    Ok(())
}
