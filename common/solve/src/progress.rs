//! Puts the phases of a solver's work together into one share that never goes back.
//!
//! Each function reports from 0 to 1 on the [`Control`] that it is given, and hands each of its own
//! phases a *span* of that. The spans are rough guesses from large networks.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use crate::Control;
use crate::error::Result;

/// A phase of counted steps reports about this many times at most.
const REPORTS_PER_PHASE: usize = 200;

pub(crate) const SEARCHING: &str = "searching";
pub(crate) const TABULATING: &str = "computing gain tables";

/// How far a solver has come.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    /// Of all its work, from 0 to 1.
    pub share_done: f64,
    /// What it is doing, such as "searching".
    pub phase: &'static str,
    /// Of that phase alone. Unlike the whole share, it grows about evenly with time.
    pub phase_share_done: f64,
}

/// Reports a known number of like steps, which any thread may take.
pub(crate) struct Steps {
    control: Control,
    total: usize,
    done: AtomicUsize,
}

impl Control {
    /// The control for work that takes a span of this one's, and names its own phases.
    #[doc(hidden)]
    #[must_use]
    pub fn part(&self, span: Range<f64>) -> Self {
        self.within(span, None)
    }

    /// The control for work whose progress the caller counts itself.
    pub(crate) fn without_progress(&self) -> Self {
        let mut quiet = self.clone();
        quiet.progress = None;
        quiet
    }

    /// Begins a phase, and gives its control. The name also covers any phases within it.
    pub(crate) fn phase(&self, name: &'static str, span: Range<f64>) -> Result<Self> {
        let phase = self.within(span, Some(name));
        phase.report(0.0)?;
        Ok(phase)
    }

    /// Begins a phase of `total` steps.
    pub(crate) fn steps(
        &self,
        name: &'static str,
        span: Range<f64>,
        total: usize,
    ) -> Result<Steps> {
        Ok(Steps { control: self.phase(name, span)?, total, done: AtomicUsize::new(0) })
    }

    fn within(&self, Range { start, end }: Range<f64>, name: Option<&'static str>) -> Self {
        let Some(report) = self.progress.clone() else { return self.clone() };
        let reached = Mutex::new(start);
        self.clone().with_phases(move |inner| {
            // The lock is held while reporting, so that threads cannot overtake each other.
            let mut reached = reached.lock().unwrap_or_else(PoisonError::into_inner);
            let share = start * (1.0 - inner.share_done) + end * inner.share_done;
            *reached = reached.max(share).min(end);
            let (phase, phase_share_done) = match name {
                Some(name) => (name, inner.share_done),
                None => (inner.phase, inner.phase_share_done),
            };
            report(Progress { share_done: *reached, phase, phase_share_done });
        })
    }
}

impl Steps {
    /// Counts a step, and fails if the caller wants a stop.
    #[inline]
    pub(crate) fn advance(&self) -> Result<()> {
        if self.control.progress.is_some() {
            let done = self.done.fetch_add(1, Ordering::Relaxed) + 1;
            if done == self.total || done.is_multiple_of(self.total.div_ceil(REPORTS_PER_PHASE)) {
                return self.control.report(done as f64 / self.total as f64);
            }
        }
        self.control.check_cancelled()
    }
}
