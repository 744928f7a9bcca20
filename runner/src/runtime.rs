//! Runs the asynchronous coordinator and worker for callers that are not asynchronous.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use tokio::runtime::Builder;

use crate::error::{Result, RunError};

const CANCEL_POLL_INTERVAL: Duration = Duration::from_millis(20);

/// The CPUs that this process may use. The standard library heeds affinity and cgroup quotas.
pub fn allowed_cpus() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// Runs `work` to its end on a new runtime, without waiting for tasks that it leaves behind.
pub(crate) fn block_on<T>(threads: usize, work: impl Future<Output = Result<T>>) -> Result<T> {
    let mut builder =
        if threads > 1 { Builder::new_multi_thread() } else { Builder::new_current_thread() };
    let runtime = builder.worker_threads(threads).enable_all().build();
    let runtime =
        runtime.map_err(|error| RunError::Failed(format!("cannot start threads: {error}")))?;
    let result = runtime.block_on(work);
    runtime.shutdown_background();
    result
}

/// Completes once the flag is set.
pub(crate) async fn cancelled(flag: &AtomicBool) {
    while !flag.load(Ordering::Relaxed) {
        tokio::time::sleep(CANCEL_POLL_INTERVAL).await;
    }
}
