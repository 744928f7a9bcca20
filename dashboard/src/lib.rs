//! The live page of aerocell, and its Prometheus metrics.
//!
//! A run only publishes its status and adds each result to a tally of fixed size. All drawing and
//! serving happens on one thread of the dashboard's own, which the run never waits for. This crate
//! serves the `aerocell` command; its Rust interface is not stable.

mod curves;
mod dimension;
mod metrics;
mod page;
mod painter;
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
use crate::painter::Painter;

/// The dashboard of one run. Dropping it gives open pages a moment to learn how the run ended.
pub struct Dashboard {
    /// Until the dashboard is opened.
    listener: Option<TcpListener>,
    address: SocketAddr,
    title: String,
    curves: Arc<Mutex<Curves>>,
    running: Option<(oneshot::Sender<()>, JoinHandle<()>)>,
}

impl Dashboard {
    /// Takes the port. `name` heads the page if the study has no title.
    pub fn bind(address: SocketAddr, study: &Study, name: &str) -> io::Result<Self> {
        let listener = TcpListener::bind(address)?;
        listener.set_nonblocking(true)?;
        Ok(Self {
            address: listener.local_addr()?,
            listener: Some(listener),
            running: None,
            title: study.title.clone().unwrap_or_else(|| name.to_owned()),
            curves: Arc::new(Mutex::new(Curves::new(study))),
        })
    }

    /// The page's address, as a browser takes it.
    pub fn url(&self) -> String {
        if self.address.ip().is_unspecified() {
            format!("http://{}:{}/", gethostname::gethostname().display(), self.address.port())
        } else {
            format!("http://{}/", self.address)
        }
    }

    /// Adds a solved trial to the curves.
    pub fn observer(&self) -> impl FnMut(TrialId, &Metrics) + Send + use<> {
        let curves = self.curves.clone();
        move |id, metrics| locked(&curves).add(id, metrics)
    }

    /// Starts to answer. The run has ended when its status has no sender any more.
    pub fn open(&mut self, status: watch::Receiver<Status>) -> io::Result<()> {
        let Some(listener) = self.listener.take() else { return Ok(()) };
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        let listener = {
            let _inside = runtime.enter();
            tokio::net::TcpListener::from_std(listener)?
        };
        let painter = Arc::new(Painter::new(self.title.clone(), self.curves.clone(), status));
        let routes = routes::router(painter.clone(), self.address.ip());
        let (stop, stopped) = oneshot::channel();
        let serve = move || runtime.block_on(server::serve(listener, routes, &painter, stopped));
        let thread = std::thread::Builder::new().name("dashboard".into()).spawn(serve)?;
        self.running = Some((stop, thread));
        Ok(())
    }
}

impl Drop for Dashboard {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.running.take() {
            drop(stop);
            let _ = thread.join();
        }
    }
}

/// A panic of the dashboard must not reach the run.
fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
