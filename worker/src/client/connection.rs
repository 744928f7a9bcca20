//! One gRPC stream to a coordinator.

use std::error::Error;
use std::io;
use std::sync::Arc;
use std::time::Duration;

use aerocell_input::InputError;
use aerocell_proto::pb::coordinator_client::CoordinatorClient;
use aerocell_proto::pb::coordinator_message::Kind;
use aerocell_proto::{
    Access, FromWorker, Hello, MAX_MESSAGE_BYTES, PING_TIMEOUT, ToWorker, WatchedSocket, pb,
    with_ticks,
};
use aerocell_study::{ResolvedStudy, Study};
use hyper_util::rt::TokioIo;
use tokio::net::TcpStream;
use tokio::sync::mpsc;
use tokio_stream::wrappers::ReceiverStream;
use tonic::transport::{Certificate, ClientTlsConfig, Endpoint};
use tonic::{Code, Request, Status, Streaming};

use crate::{MemoryLimit, RemoteWorker, Session, SessionEnd, WorkerError};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);
const ANSWER_TIMEOUT: Duration = Duration::from_secs(60);
const PING_INTERVAL: Duration = Duration::from_secs(3);
/// A coordinator from which no byte has come for this long is frozen or cut off.
const IDLE_TIMEOUT: Duration = Duration::from_secs(13);
/// The time between heartbeats until the welcome, which gives the real one, has been read.
const EARLY_HEARTBEAT: Duration = Duration::from_millis(50);
/// How long a goodbye may take to get out.
const SHUTDOWN_GRACE: Duration = Duration::from_secs(1);

/// Why there is no session.
pub(super) enum ConnectError {
    /// Trying again may help.
    Retryable(String),
    Fatal(WorkerError),
}

/// A stream on which the coordinator has welcomed this worker.
pub(super) struct Connection {
    outbound: mpsc::Sender<pb::WorkerMessage>,
    inbound: Streaming<pb::CoordinatorMessage>,
    welcome: pb::Welcome,
}

/// Opens a work stream and says hello. It dials directly, whatever proxy variables are set.
///
/// # Errors
/// If the coordinator cannot be reached, has another certificate, or refuses the token or the build.
pub async fn dial(
    access: &Access,
    hello: Hello,
) -> Result<(mpsc::Sender<pb::WorkerMessage>, Streaming<pb::CoordinatorMessage>), Status> {
    let tls = ClientTlsConfig::new()
        .ca_certificate(Certificate::from_pem(&access.certificate))
        .domain_name(Access::SERVER_NAME)
        .timeout(CONNECT_TIMEOUT);
    let endpoint = Endpoint::from_shared(format!("https://{}", access.address))
        .and_then(|endpoint| endpoint.tls_config(tls))
        .map_err(|error| Status::invalid_argument(root_cause(&error)))?
        .connect_timeout(CONNECT_TIMEOUT)
        .http2_keep_alive_interval(PING_INTERVAL)
        .keep_alive_timeout(PING_TIMEOUT);
    let address = access.address.clone();
    let connector = tower::service_fn(move |_| connect(address.clone()));
    let channel = endpoint.connect_with_connector(connector).await.map_err(|error| {
        match root_cause(&error) {
            // rustls's error reaches here only as text inside an I/O error.
            cause if cause.contains("peer certificate") => Status::unauthenticated(format!(
                "the server at {} does not have this file's certificate ({cause})",
                access.address
            )),
            cause => Status::unavailable(cause),
        }
    })?;

    let (outbound, stream) = mpsc::channel(4);
    let _ = outbound.try_send(hello.encode());
    let mut request = Request::new(ReceiverStream::new(stream));
    let bearer = format!("Bearer {}", access.token).parse();
    let bearer = bearer.map_err(|_| Status::unauthenticated("the token is not ASCII"))?;
    request.metadata_mut().insert("authorization", bearer);
    let mut client = CoordinatorClient::new(channel)
        .max_decoding_message_size(MAX_MESSAGE_BYTES)
        .max_encoding_message_size(MAX_MESSAGE_BYTES);
    Ok((outbound, client.work(request).await?.into_inner()))
}

async fn connect(address: String) -> io::Result<TokioIo<WatchedSocket>> {
    let addresses: Vec<_> = tokio::net::lookup_host(address).await?.collect();
    // An address that never answers, as IPv6 may, must leave time for the host's others.
    let patience = CONNECT_TIMEOUT / addresses.len().max(1) as u32;
    let mut last_error = io::Error::other("the host has no address");
    for address in addresses {
        match tokio::time::timeout(patience, TcpStream::connect(address)).await {
            Ok(Ok(stream)) => return WatchedSocket::new(stream, IDLE_TIMEOUT).map(TokioIo::new),
            Ok(Err(error)) => last_error = error,
            Err(_) => last_error = io::ErrorKind::TimedOut.into(),
        }
    }
    Err(last_error)
}

/// A welcome with a large network takes long to arrive and to read, which is no silence.
async fn with_heartbeats<T>(
    outbound: &mpsc::Sender<pb::WorkerMessage>,
    work: impl Future<Output = T>,
) -> T {
    let heartbeat = || {
        for message in FromWorker::Heartbeat(Vec::new()).encode() {
            let _ = outbound.try_send(message);
        }
    };
    with_ticks(work, EARLY_HEARTBEAT, heartbeat).await
}

impl Connection {
    pub(super) async fn open(access: &Access, hello: Hello) -> Result<Self, ConnectError> {
        let dialled = tokio::time::timeout(ANSWER_TIMEOUT, dial(access, hello)).await;
        let (outbound, mut inbound) = dialled
            .unwrap_or_else(|_| Err(Status::unavailable("the coordinator does not answer")))?;
        let first = with_heartbeats(&outbound, inbound.message()).await?;
        let Some(Kind::Welcome(welcome)) = first.and_then(|message| message.kind) else {
            return Err(ConnectError::Retryable("the coordinator sent no welcome".into()));
        };
        tracing::info!("joined the coordinator at {}", access.address);
        Ok(Self { outbound, inbound, welcome })
    }

    pub(super) async fn work(
        self,
        worker: &RemoteWorker,
        stop: impl Future<Output = ()>,
    ) -> Result<SessionEnd, ConnectError> {
        let Self { outbound, mut inbound, welcome } = self;
        let worker = worker.clone();
        let starting = tokio::task::spawn_blocking(move || start_session(welcome, &worker));
        let started = with_heartbeats(&outbound, starting).await;
        let session = match started.unwrap_or_else(|e| std::panic::resume_unwind(e.into_panic())) {
            Ok(session) => session,
            Err(error) => {
                // Without a goodbye, the tasks that it was sent would count as having crashed it.
                send(&outbound, FromWorker::Goodbye).await;
                let closed = async { while let Ok(Some(_)) = inbound.message().await {} };
                let _ = tokio::time::timeout(IDLE_TIMEOUT, closed).await;
                return Err(ConnectError::Fatal(error));
            }
        };

        let (to_session, inbox) = mpsc::channel(16);
        let mut reading = tokio::spawn(async move {
            while let Some(message) = inbound.message().await? {
                let message = ToWorker::decode(message)
                    .map_err(|e| Status::invalid_argument(e.to_string()))?;
                let _ = to_session.send(message).await;
            }
            Ok::<(), Status>(())
        });
        let end = session.run(inbox, |message| send(&outbound, message), stop).await;
        drop(outbound);
        let read = tokio::time::timeout(SHUTDOWN_GRACE, &mut reading).await;
        reading.abort();
        match (end, read) {
            (SessionEnd::Disconnected, Ok(Ok(Err(status)))) => Err(status.into()),
            _ => Ok(end),
        }
    }
}

fn start_session(welcome: pb::Welcome, worker: &RemoteWorker) -> Result<Session, WorkerError> {
    let resolved = ResolvedStudy { study: welcome.study, network: welcome.network };
    let study = Study::from_resolved(&resolved, &worker.registry)?;
    let limit = MemoryLimit::detect(worker.memory_bytes);
    let (largest_bytes, name) = study.largest_trial();
    limit.check(largest_bytes, &name)?;
    let budget = limit.budget(largest_bytes, worker.threads);
    budget.log_if_short(largest_bytes, worker.threads);
    let heartbeat = Duration::from_millis(welcome.heartbeat_ms.into());
    Ok(Session::start(Arc::new(study), budget, heartbeat)?)
}

async fn send(outbound: &mpsc::Sender<pb::WorkerMessage>, message: FromWorker) {
    for part in message.encode() {
        let _ = outbound.send(part).await;
    }
}

impl From<Status> for ConnectError {
    fn from(status: Status) -> Self {
        let remedy = match status.code() {
            Code::Unauthenticated | Code::InvalidArgument => {
                "use this coordinator's current access file"
            }
            Code::FailedPrecondition => {
                "run the same aerocell build on every machine; for a solver of your own, that is your program"
            }
            _ => return Self::Retryable(status.message().to_owned()),
        };
        // A coordinator that knows a better remedy sends it along.
        let message = status.message();
        let (cause, remedy) = message.split_once("\n  help: ").unwrap_or((message, remedy));
        Self::Fatal(InputError::new(format!("cannot join: {cause}"), remedy).into())
    }
}

fn root_cause(error: &(dyn Error + 'static)) -> String {
    let chain = std::iter::successors(Some(error), |&error| error.source());
    chain.last().unwrap_or(error).to_string()
}
