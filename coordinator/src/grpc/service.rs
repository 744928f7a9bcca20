//! The calls of `aerocell.v1.Coordinator`, and the token that guards them.

use std::sync::Arc;

use aerocell_proto::pb::coordinator_message::Kind;
use aerocell_proto::pb::coordinator_server::Coordinator;
use aerocell_proto::pb::worker_message::Kind as WorkerKind;
use aerocell_proto::{Hello, PROTOCOL_REVISION, Peer, pb, token_digest};
use aerocell_study::ResolvedStudy;
use subtle::ConstantTimeEq;
use tokio_stream::wrappers::ReceiverStream;
use tonic::service::Interceptor;
use tonic::transport::server::TlsConnectInfo;
use tonic::{Request, Response, Status, Streaming};

use super::audit::Auditor;
use super::connection::Connection;
use crate::Handle;

pub(super) struct Service {
    handle: Handle,
    welcome: pb::Welcome,
    auditor: Arc<Auditor>,
}

impl Service {
    pub(super) fn new(handle: Handle) -> Self {
        let ResolvedStudy { study, network } = handle.study.resolved();
        let welcome =
            pb::Welcome { study, network, heartbeat_ms: handle.heartbeat().as_millis() as u32 };
        Self { auditor: Arc::new(Auditor::new(handle.study.clone())), handle, welcome }
    }

    fn check_build(&self, Hello { name, build: theirs, .. }: &Hello) -> Result<(), Status> {
        let ours = &self.handle.build;
        let differing =
            self.handle.study.solvers.iter().find(|solver| !ours.agrees_on(theirs, solver));
        let Some(solver) = differing else { return Ok(()) };
        let has_solver = theirs.fingerprints.contains_key(solver.name());
        let cause = if has_solver {
            format!(
                "`{solver}` differs: the worker runs {}, and the coordinator runs {}",
                theirs.describe(solver),
                ours.describe(solver)
            )
        } else {
            format!("the worker has no solver `{solver}`")
        };
        tracing::warn!("refused worker {name}, which would give other results: {cause}");
        let flags = self.handle.study.worker_flags().join(" ");
        Err(Status::failed_precondition(match solver.module() {
            None => format!("this build would give other results: {cause}"),
            Some(module) if has_solver => format!(
                "{cause}\n  help: give both the same build, and the same source of `{module}` and \
                 of the modules that it imports"
            ),
            Some(_) => format!(
                "{cause}\n  help: start it with {flags}, as the `aerocell` command that pip installs"
            ),
        }))
    }
}

#[tonic::async_trait]
impl Coordinator for Service {
    type WorkStream = ReceiverStream<Result<pb::CoordinatorMessage, Status>>;

    async fn get_status(
        &self,
        _: Request<pb::GetStatusRequest>,
    ) -> Result<Response<pb::Status>, Status> {
        Ok(Response::new(self.handle.status.borrow().clone()))
    }

    async fn work(
        &self,
        request: Request<Streaming<pb::WorkerMessage>>,
    ) -> Result<Response<Self::WorkStream>, Status> {
        let peer = peer_of(&request).ok_or_else(|| Status::internal("the peer is unknown"))?;
        let mut inbound = request.into_inner();
        let first = inbound.message().await?.unwrap_or_default();
        check_protocol(&first, &peer)?;
        let hello =
            Hello::decode(first).map_err(|error| Status::invalid_argument(error.to_string()))?;
        self.check_build(&hello)?;

        let (outbound, stream) = tokio::sync::mpsc::channel(4);
        let welcome = pb::CoordinatorMessage { kind: Some(Kind::Welcome(self.welcome.clone())) };
        let _ = outbound.try_send(Ok(welcome));
        let connection =
            Connection { hello, peer, inbound, outbound, auditor: self.auditor.clone() };
        tokio::spawn(connection.run(self.handle.clone()));
        Ok(Response::new(ReceiverStream::new(stream)))
    }
}

fn check_protocol(first: &pb::WorkerMessage, peer: &Peer) -> Result<(), Status> {
    match &first.kind {
        Some(WorkerKind::Hello(hello)) if hello.protocol_revision != PROTOCOL_REVISION => {
            let cause = format!(
                "the worker speaks revision {} of the protocol, and the coordinator revision \
                 {PROTOCOL_REVISION}",
                hello.protocol_revision
            );
            tracing::warn!("refused a worker at {}: {cause}", peer.address);
            Err(Status::failed_precondition(cause))
        }
        _ => Ok(()),
    }
}

fn peer_of<T>(request: &Request<T>) -> Option<Peer> {
    request.extensions().get::<TlsConnectInfo<Peer>>().map(|tls| tls.get_ref().clone())
}

/// Runs before a call's body is read, so a stranger cannot make the coordinator hold a message.
#[derive(Clone)]
pub(super) struct TokenCheck(Arc<str>);

impl TokenCheck {
    pub(super) fn new(token: &str) -> Self {
        Self(token.into())
    }
}

impl Interceptor for TokenCheck {
    fn call(&mut self, request: Request<()>) -> Result<Request<()>, Status> {
        let header = request.metadata().get("authorization").and_then(|value| value.to_str().ok());
        let offered = header.and_then(|header| header.split_once(' '));
        let cause = match offered.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")) {
            Some((_, token)) if token.as_bytes().ct_eq(self.0.as_bytes()).into() => {
                return Ok(request);
            }
            Some((_, token)) => format!(
                "wrong token: the client's has {}, and the coordinator's has {}",
                token_digest(token),
                token_digest(&self.0)
            ),
            None => "no token: send the access file's as `authorization: Bearer TOKEN`".to_owned(),
        };
        let peer =
            peer_of(&request).map(|peer| format!(" at {}", peer.address)).unwrap_or_default();
        tracing::warn!("refused a client{peer}: {cause}");
        Err(Status::unauthenticated(cause))
    }
}
