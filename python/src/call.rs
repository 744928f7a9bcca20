//! Long calls. The work runs on a thread of its own, while the thread that called waits without the GIL.
//!
//! That thread shows the progress, notices Ctrl-C, and runs all the Python code that the work needs.
//! So users' solvers run one at a time, on the thread where Ctrl-C and debuggers reach them, and no
//! Rust thread can be caught inside an interpreter that is shutting down.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use aerocell_solve::{Control, SolveError};
use aerocell_study::catch_panic;
use pyo3::prelude::*;

use crate::error::{Error, Result};
use crate::log;

const POLL_INTERVAL: Duration = Duration::from_millis(50);
/// As for a program's main thread, since the `aerocell` command runs here too.
const STACK_BYTES: usize = 8 << 20;

/// How one call is made.
#[derive(Default)]
pub(crate) struct Call<'py> {
    /// Is called with the share that is done, and a text.
    pub(crate) progress: Option<Bound<'py, PyAny>>,
    /// How long Ctrl-C waits for the work to end. After that it ends unseen.
    pub(crate) grace: Duration,
}

/// The waiting thread, as the work sees it.
#[derive(Clone)]
pub(crate) struct Caller {
    requests: Sender<Request>,
    /// Turns true when the work should stop.
    pub(crate) cancel: Arc<AtomicBool>,
    progress: Arc<Mutex<Option<(f64, String)>>>,
}

enum Request {
    Run(Box<dyn FnOnce(Python<'_>) -> PyResult<()> + Send>),
    Finish,
}

impl<'py> Call<'py> {
    pub(crate) fn showing(progress: Option<Bound<'py, PyAny>>) -> Self {
        Self { progress, grace: Duration::from_millis(500) }
    }

    pub(crate) fn run<T: Send + 'static>(
        self,
        py: Python<'_>,
        work: impl FnOnce(&Caller) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        log::start();
        self.run_with_own_log(py, work)
    }

    /// Work that is `quick` is done at once, which saves starting a thread.
    pub(crate) fn run_unless<T: Send + 'static>(
        self,
        quick: bool,
        py: Python<'_>,
        work: impl FnOnce(Control) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        if quick {
            return py.detach(|| work(Control::default()));
        }
        self.run(py, |caller| work(caller.follow(Control::default())))
    }

    pub(crate) fn run_with_own_log<T: Send + 'static>(
        self,
        py: Python<'_>,
        work: impl FnOnce(&Caller) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (requests, mut inbox) = mpsc::channel();
        let caller = Caller { requests, cancel: Arc::default(), progress: Arc::default() };
        let its_caller = caller.clone();
        let thread = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            let outcome = catch_panic(|| work(&its_caller));
            let _ = its_caller.requests.send(Request::Finish);
            outcome.map_err(Error::failed)?
        });
        let thread =
            thread.map_err(|error| Error::failed(format!("cannot start a thread: {error}")))?;

        if let Err(interruption) = self.serve(py, &mut inbox, &caller) {
            caller.cancel.store(true, Ordering::Relaxed);
            let deadline = Instant::now() + self.grace;
            while Instant::now() < deadline
                && !matches!(next(py, &mut inbox), Some(Request::Finish))
            {
                py.check_signals()?;
            }
            let _ = log::flush(py);
            return Err(interruption.into());
        }
        let outcome = py.detach(|| thread.join());
        log::flush(py)?;
        outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }

    fn serve(
        &self,
        py: Python<'_>,
        inbox: &mut Receiver<Request>,
        caller: &Caller,
    ) -> PyResult<()> {
        loop {
            match next(py, inbox) {
                Some(Request::Finish) => return Ok(()),
                Some(Request::Run(code)) => code(py)?,
                None => {}
            }
            py.check_signals()?;
            log::flush(py)?;
            let progress = caller.progress.lock().unwrap_or_else(PoisonError::into_inner).clone();
            if let (Some(show), Some(progress)) = (&self.progress, progress) {
                show.call1(progress)?;
            }
        }
    }
}

fn next(py: Python<'_>, inbox: &mut Receiver<Request>) -> Option<Request> {
    py.detach(move || inbox.recv_timeout(POLL_INTERVAL).ok())
}

impl Caller {
    pub(crate) fn show(&self, share_done: f64, text: String) {
        *self.progress.lock().unwrap_or_else(PoisonError::into_inner) = Some((share_done, text));
    }

    /// Ties a solver's control to Ctrl-C and the progress bar.
    pub(crate) fn follow(&self, control: Control) -> Control {
        let caller = self.clone();
        control
            .with_cancel_flag(self.cancel.clone())
            .with_phases(move |progress| caller.show(progress.share_done, progress.phase.into()))
    }

    /// Has the waiting thread run Python code. An exception there ends the whole call.
    ///
    /// This fails only once `control` is cancelled. A trial that Ctrl-C has cut short is therefore
    /// never recorded as failed.
    pub(crate) fn ask<T: Send + 'static>(
        &self,
        control: &Control,
        code: impl FnOnce(Python<'_>) -> PyResult<T> + Send + 'static,
    ) -> std::result::Result<T, SolveError> {
        control.report(0.0)?;
        let (reply, answer) = mpsc::channel();
        let run = move |py: Python<'_>| code(py).map(|value| drop(reply.send(value)));
        let _ = self.requests.send(Request::Run(Box::new(run)));
        loop {
            match answer.recv_timeout(POLL_INTERVAL) {
                Ok(value) => return Ok(value),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => thread::sleep(POLL_INTERVAL),
            }
            control.report(0.0)?;
        }
    }
}
