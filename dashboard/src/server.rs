//! Accepts connections, within limits that keep clients from slowing the run down, however many.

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

use crate::renderer::Renderer;

/// Beyond this the oldest connection is closed, so that stalled clients can neither use up the file
/// descriptors nor lock others out.
const MAX_CONNECTIONS: usize = 64;
/// A connection serves one request, so this pause bounds the requests a second.
const ACCEPT_INTERVAL: Duration = Duration::from_millis(5);
const BUFFER_BYTES: usize = 64 << 10;
/// How long the viewers get to receive the last page.
const SHUTDOWN_TIMEOUT: Duration = Duration::from_millis(250);

type Connections = VecDeque<JoinHandle<hyper::Result<()>>>;

/// Serves until the run ends, or until `stop` closes.
pub(crate) async fn serve(
    listener: TcpListener,
    routes: Router,
    renderer: &Renderer,
    stop: oneshot::Receiver<()>,
) {
    let mut connections = Connections::new();
    let mut status = renderer.status.clone();
    let follow_run = async {
        while status.changed().await.is_ok() {
            renderer.update_viewers();
        }
    };
    tokio::select! {
        () = accept(listener, routes, &mut connections) => {}
        () = follow_run => {}
        _ = stop => {}
    }
    if renderer.has_viewers() {
        renderer.finish();
        let all_sent = async {
            for connection in connections {
                let _ = connection.await;
            }
        };
        let _ = timeout(SHUTDOWN_TIMEOUT, all_sent).await;
    }
}

async fn accept(listener: TcpListener, routes: Router, connections: &mut Connections) {
    let mut http = http1::Builder::new();
    http.keep_alive(false).max_buf_size(BUFFER_BYTES);
    loop {
        // Errors are ignored: they concern one client, or are temporary, as when descriptors run out.
        if let Ok((stream, _)) = listener.accept().await {
            let _ = stream.set_nodelay(true);
            connections.retain(|connection| !connection.is_finished());
            if connections.len() >= MAX_CONNECTIONS
                && let Some(oldest) = connections.pop_front()
            {
                oldest.abort();
            }
            let service = TowerToHyperService::new(routes.clone());
            let connection = http.serve_connection(TokioIo::new(stream), service);
            connections.push_back(tokio::spawn(connection));
        }
        sleep(ACCEPT_INTERVAL).await;
    }
}
