//! Long work, during which Python hears of progress and warnings, and can stop it.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use morasim::study::{Progress, Stage};
use pyo3::exceptions::PyRecursionError;
use pyo3::prelude::*;

use crate::error::{locked, raised};
use crate::warnings::{Inbox, Listener};

const POLL_PERIOD: Duration = Duration::from_millis(50);
/// As much as the command has, on its main thread.
const STACK_BYTES: usize = 8 << 20;
/// A policy may make runs of its own. Python's limit on recursion does not count Rust's frames.
const MAX_NESTED_CALLS: u32 = 4;

thread_local! {
    static NESTED_CALLS: Cell<u32> = const { Cell::new(0) };
}

/// The first exception that Python raised during a call. It ends the call.
#[derive(Default)]
pub struct Interruption {
    has_come: AtomicBool,
    exception: Mutex<Option<PyErr>>,
}

impl Interruption {
    /// Gives the error that stands for the exception on its way through the library.
    pub fn keep(&self, exception: PyErr) -> morasim::Error {
        if !self.has_come.swap(true, Relaxed) {
            *locked(&self.exception) = Some(exception);
        }
        Self::stand_in()
    }

    pub fn check(&self) -> morasim::Result<()> {
        if self.has_come.load(Relaxed) { Err(Self::stand_in()) } else { Ok(()) }
    }

    /// As bad input, it leaves a folder without runs free for another study.
    fn stand_in() -> morasim::Error {
        morasim::Error::input("stopped by an exception in Python")
    }
}

pub struct Call {
    /// Takes the stage, the part of it that is done, and the new warnings.
    watcher: Py<PyAny>,
    caller: ThreadId,
    stage: Mutex<String>,
    part_done_bits: AtomicU64,
    last_poll: Mutex<Instant>,
    warnings: Inbox,
    pub interruption: Arc<Interruption>,
}

impl Call {
    pub fn new(watcher: Py<PyAny>) -> Self {
        Self {
            watcher,
            caller: thread::current().id(),
            stage: Mutex::default(),
            part_done_bits: AtomicU64::new(0),
            last_poll: Mutex::new(Instant::now()),
            warnings: Inbox::default(),
            interruption: Arc::default(),
        }
    }

    /// Works on another thread, without the GIL. This one stays free, as Python takes Ctrl-C
    /// only on its main thread.
    pub fn in_background<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce() -> morasim::Result<T> + Send,
    ) -> PyResult<T> {
        let wait_for_work = || {
            thread::scope(|scope| {
                let (at_work, ending) = channel::<()>();
                let worker =
                    thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || {
                        let _held = (at_work, Listener::new(&self.warnings));
                        work()
                    })?;
                while ending.recv_timeout(POLL_PERIOD) == Err(RecvTimeoutError::Timeout) {
                    Python::attach(|py| self.poll(py));
                }
                PyResult::Ok(worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            })
        };
        self.finish(py, py.detach(wait_for_work)?)
    }

    /// Works on this thread and keeps the GIL, for work that calls Python at every event.
    /// To take the GIL anew each time would cost milliseconds beside a busy thread.
    pub fn in_place<T>(
        &self,
        py: Python<'_>,
        work: impl FnOnce() -> morasim::Result<T>,
    ) -> PyResult<T> {
        let _held = (Nesting::enter()?, Listener::new(&self.warnings));
        self.finish(py, work())
    }

    fn finish<T>(&self, py: Python<'_>, result: morasim::Result<T>) -> PyResult<T> {
        self.poll(py);
        let exception = locked(&self.interruption.exception).take();
        exception.map_or_else(|| result.map_err(raised), Err)
    }

    fn poll(&self, py: Python<'_>) {
        let stage = locked(&self.stage).clone();
        let part_done = f64::from_bits(self.part_done_bits.load(Relaxed));
        let warnings = std::mem::take(&mut *locked(&self.warnings));
        let told =
            py.check_signals().and_then(|()| self.watcher.call1(py, (stage, part_done, warnings)));
        if let Err(exception) = told {
            self.interruption.keep(exception);
        }
        *locked(&self.last_poll) = Instant::now();
    }
}

impl Progress for Call {
    fn begin(&self, stage: Stage) {
        self.part_done_bits.store(0, Relaxed);
        *locked(&self.stage) = match stage {
            Stage::Reading => "Reading the input".to_owned(),
            Stage::Timing => "Timing".to_owned(),
            Stage::Runs { missing: 1, .. } => "Making 1 run".to_owned(),
            Stage::Runs { missing, .. } => format!("Making {missing} runs"),
            _ => "Simulating".to_owned(),
        };
    }

    fn advance(&self, part_done: f64) -> morasim::Result<()> {
        self.part_done_bits.store(part_done.to_bits(), Relaxed);
        if thread::current().id() == self.caller && locked(&self.last_poll).elapsed() > POLL_PERIOD
        {
            Python::attach(|py| self.poll(py));
        }
        self.interruption.check()
    }
}

struct Nesting;

impl Nesting {
    fn enter() -> PyResult<Self> {
        if NESTED_CALLS.get() == MAX_NESTED_CALLS {
            return Err(PyRecursionError::new_err(format!(
                "runs of policies in Python lie more than {MAX_NESTED_CALLS} deep within each other"
            )));
        }
        NESTED_CALLS.set(NESTED_CALLS.get() + 1);
        Ok(Self)
    }
}

impl Drop for Nesting {
    fn drop(&mut self) {
        NESTED_CALLS.set(NESTED_CALLS.get() - 1);
    }
}
