//! Ctrl-C and SIGTERM.

use std::sync::atomic::{AtomicBool, AtomicI32, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;

use crate::failure::Failure;

static STOP: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static RECEIVED: AtomicI32 = AtomicI32::new(0);

/// The first signal asks whoever holds a [`stop_flag`] to stop. With no such holder, or at a second
/// Ctrl-C, the process ends at once.
pub(crate) fn watch() {
    let Ok(mut signals) = Signals::new([SIGINT, SIGTERM, SIGXFSZ]) else { return };
    std::thread::spawn(move || {
        // Once SIGXFSZ is caught, a file size limit shows as an error of the write that hit it.
        for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
            let is_repeated = RECEIVED.swap(signal, Ordering::SeqCst) != 0;
            let has_holder = Arc::strong_count(&STOP) > 1;
            // Batch systems send SIGTERM to a script and to its children, so it often comes twice.
            if !has_holder || is_repeated && signal == SIGINT {
                signal_hook::low_level::exit(128 + signal);
            }
            STOP.store(true, Ordering::SeqCst);
        }
    });
}

/// Turns true when the process should stop. While it is held, signals leave the ending to the holder.
pub(crate) fn stop_flag() -> Arc<AtomicBool> {
    STOP.clone()
}

/// Asks for a stop, as SIGTERM does.
pub(crate) fn request_stop() {
    let _ = signal_hook::low_level::raise(SIGTERM);
}

/// The failure of a command that a signal has stopped.
pub(crate) fn interruption() -> Failure {
    Failure::Interrupted(RECEIVED.load(Ordering::SeqCst))
}
