//! Takes connections, within limits that keep any number of clients from costing the run much.

use std::collections::VecDeque;
use std::time::Duration;

use axum::Router;
use hyper::server::conn::http1;
use hyper_util::rt::TokioIo;
use hyper_util::service::TowerToHyperService;
use tokio::net::TcpListener;
use tokio::sync::oneshot;
use tokio::task::JoinHandle;
use tokio::time::{sleep, timeout};

use crate::painter::Painter;

/// Past this the oldest is closed, so stalled clients use up no file descriptors and lock nobody out.
const MAX_CONNECTIONS: usize = 64;
/// A connection serves one request, so this pause bounds the requests a second.
const BETWEEN_CONNECTIONS: Duration = Duration::from_millis(5);
const BUFFER_BYTES: usize = 64 << 10;
/// How long the last page may take to go out.
const FAREWELL: Duration = Duration::from_millis(250);

type Connections = VecDeque<JoinHandle<hyper::Result<()>>>;

/// Serves until the run ends, or until `stop` closes.
pub(crate) async fn serve(
    listener: TcpListener,
    routes: Router,
    painter: &Painter,
    stop: oneshot::Receiver<()>,
) {
    let mut connections = Connections::new();
    let mut status = painter.status.clone();
    let follow_run = async {
        while status.changed().await.is_ok() {
            painter.update_viewers();
        }
    };
    tokio::select! {
        () = accept(listener, routes, &mut connections) => {}
        () = follow_run => {}
        _ = stop => {}
    }
    if painter.has_viewers() {
        painter.finish();
        let all_sent = async {
            for connection in connections {
                let _ = connection.await;
            }
        };
        let _ = timeout(FAREWELL, all_sent).await;
    }
}

async fn accept(listener: TcpListener, routes: Router, connections: &mut Connections) {
    let mut http = http1::Builder::new();
    http.keep_alive(false).max_buf_size(BUFFER_BYTES);
    loop {
        // An error concerns one client or passes, as when descriptors run out.
        if let Ok((stream, _)) = listener.accept().await {
            let _ = stream.set_nodelay(true);
            connections.retain(|connection| !connection.is_finished());
            if connections.len() >= MAX_CONNECTIONS {
                connections.pop_front().inspect(|oldest| oldest.abort());
            }
            let service = TowerToHyperService::new(routes.clone());
            connections
                .push_back(tokio::spawn(http.serve_connection(TokioIo::new(stream), service)));
        }
        sleep(BETWEEN_CONNECTIONS).await;
    }
}
