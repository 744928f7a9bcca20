//! The live page of aerocell, and its Prometheus metrics.
//!
//! A run only publishes its status and adds each result to running means of a fixed size. All
//! drawing and serving happens on one thread of the dashboard's own, which the run never waits for.
//! This crate serves the `aerocell` command; its Rust interface is not stable.

mod curves;
mod dimension;
mod metrics;
mod page;
mod renderer;
mod routes;
mod server;

use std::io;
use std::net::{SocketAddr, TcpListener};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;

use aerocell_proto::Status;
use aerocell_radio::Metrics;
use aerocell_study::{Study, TrialId};
use tokio::sync::{oneshot, watch};

use crate::curves::Curves;
use crate::renderer::Renderer;

/// The dashboard of one run. Dropping it gives open pages a moment to learn how the run ended.
pub struct Dashboard {
    /// Held from `bind` until `open` hands it to the server thread.
    listener: Option<TcpListener>,
    address: SocketAddr,
    title: String,
    curves: Arc<Mutex<Curves>>,
    server: Option<ServerThread>,
}

struct ServerThread {
    /// Dropping it stops the server.
    stop: oneshot::Sender<()>,
    thread: JoinHandle<()>,
}

impl Dashboard {
    /// Binds the port, without serving yet. `name` heads the page if the study has no title.
    ///
    /// # Errors
    /// If the port is in use or not permitted, or the address is not one of this machine's.
    pub fn bind(address: SocketAddr, study: &Study, name: &str) -> io::Result<Self> {
        let listener = TcpListener::bind(address)?;
        listener.set_nonblocking(true)?;
        Ok(Self {
            address: listener.local_addr()?,
            listener: Some(listener),
            server: None,
            title: study.title.clone().unwrap_or_else(|| name.to_owned()),
            curves: Arc::new(Mutex::new(Curves::new(study))),
        })
    }

    /// The page's URL. It has this machine's name if the dashboard listens on all interfaces.
    pub fn url(&self) -> String {
        if self.address.ip().is_unspecified() {
            format!("http://{}:{}/", gethostname::gethostname().display(), self.address.port())
        } else {
            format!("http://{}/", self.address)
        }
    }

    /// A callback that adds a solved trial to the curves.
    pub fn observer(&self) -> impl FnMut(TrialId, &Metrics) + Send + use<> {
        let curves = self.curves.clone();
        move |id, metrics| locked(&curves).add(id, metrics)
    }

    /// Starts serving. The run counts as ended once the sender of `status` is dropped.
    ///
    /// # Errors
    /// If the system cannot start the server's thread or runtime, as when file descriptors run out.
    pub fn open(&mut self, status: watch::Receiver<Status>) -> io::Result<()> {
        let Some(listener) = self.listener.take() else { return Ok(()) };
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        let listener = {
            let _runtime_guard = runtime.enter();
            tokio::net::TcpListener::from_std(listener)?
        };
        let renderer = Arc::new(Renderer::new(self.title.clone(), self.curves.clone(), status));
        let routes = routes::router(renderer.clone(), self.address.ip());
        let (stop, stopped) = oneshot::channel();
        let serve = move || runtime.block_on(server::serve(listener, routes, &renderer, stopped));
        let thread = std::thread::Builder::new().name("dashboard".into()).spawn(serve)?;
        self.server = Some(ServerThread { stop, thread });
        Ok(())
    }
}

impl Drop for Dashboard {
    fn drop(&mut self) {
        if let Some(ServerThread { stop, thread }) = self.server.take() {
            drop(stop);
            let _ = thread.join();
        }
    }
}

/// Locks even a poisoned mutex, so that a panic in the dashboard does not spread to the run.
fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
