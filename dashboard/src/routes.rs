//! The HTTP routes, and the check of the `Host` header.

use std::convert::Infallible;
use std::net::IpAddr;
use std::sync::Arc;

use axum::Router;
use axum::body::Body;
use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{StatusCode, header};
use axum::middleware::{Next, from_fn_with_state};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use tokio_stream::StreamExt;
use tokio_stream::wrappers::WatchStream;

use crate::metrics;
use crate::renderer::Renderer;

pub(crate) fn router(renderer: Arc<Renderer>, bound_address: IpAddr) -> Router {
    Router::new()
        .route("/", get(page))
        .route("/events", get(events))
        .route("/metrics", get(scrape))
        .fallback(async || (StatusCode::NOT_FOUND, "There are / and /metrics.\n"))
        .layer(from_fn_with_state(bound_address, check_host))
        .with_state(renderer)
}

async fn page(State(renderer): State<Arc<Renderer>>) -> impl IntoResponse {
    ([(header::CONTENT_TYPE, "text/html; charset=utf-8")], renderer.page())
}

async fn events(State(renderer): State<Arc<Renderer>>) -> impl IntoResponse {
    let stream = WatchStream::new(renderer.events()).map(Ok::<_, Infallible>);
    ([(header::CONTENT_TYPE, "text/event-stream")], Body::from_stream(stream))
}

async fn scrape(State(renderer): State<Arc<Renderer>>) -> impl IntoResponse {
    let status = renderer.status.borrow().clone();
    ([(header::CONTENT_TYPE, metrics::CONTENT_TYPE)], metrics::exposition(&status))
}

/// A web site can point its own name at 127.0.0.1 and then read what is there (DNS rebinding). The
/// browser still sends that name, so a dashboard on loopback answers only to loopback's names.
async fn check_host(State(bound_address): State<IpAddr>, request: Request, next: Next) -> Response {
    let mut hosts = request.headers().get_all(header::HOST).iter();
    if is_loopback(bound_address) && !hosts.all(|host| names_loopback(host.as_bytes())) {
        let refusal = "This dashboard answers only to localhost. From elsewhere, use `ssh -L`.\n";
        return (StatusCode::FORBIDDEN, refusal).into_response();
    }
    let headers =
        [(header::CACHE_CONTROL, "no-store"), (header::X_CONTENT_TYPE_OPTIONS, "nosniff")];
    (headers, next.run(request).await).into_response()
}

/// Whether a `Host` header names loopback. The port is ignored, since an ssh tunnel may use another.
fn names_loopback(host: &[u8]) -> bool {
    Authority::try_from(host).is_ok_and(|authority| {
        let name = authority.host().trim_matches(['[', ']']).trim_end_matches('.');
        name.eq_ignore_ascii_case("localhost") || name.parse().is_ok_and(is_loopback)
    })
}

fn is_loopback(address: IpAddr) -> bool {
    address.to_canonical().is_loopback()
}
