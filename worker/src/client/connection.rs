//! One gRPC stream to a coordinator.

use std::error::Error;
use std::sync::Arc;
use std::time::Duration;

use aerocell_input::InputError;
use aerocell_proto::pb::coordinator_client::CoordinatorClient;
use aerocell_proto::pb::coordinator_message::Kind;
use aerocell_proto::{Access, FromWorker, Hello, MAX_MESSAGE_BYTES, ToWorker, pb};
use aerocell_solve::Registry;
use aerocell_study::{ResolvedStudy, Study};
use tokio::sync::mpsc;
use tokio_stream::wrappers::ReceiverStream;
use tonic::transport::{Certificate, ClientTlsConfig, Endpoint};
use tonic::{Code, Request, Status, Streaming};

use crate::{Session, SessionEnd, WorkerError};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);
const WELCOME_TIMEOUT: Duration = Duration::from_secs(60);
/// A frozen or cut-off coordinator is given up after these two together.
const KEEPALIVE_INTERVAL: Duration = Duration::from_secs(3);
const KEEPALIVE_TIMEOUT: Duration = Duration::from_secs(10);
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
        .http2_keep_alive_interval(KEEPALIVE_INTERVAL)
        .keep_alive_timeout(KEEPALIVE_TIMEOUT);
    let channel = endpoint.connect().await.map_err(|error| match root_cause(&error) {
        // rustls's error reaches here only as text inside an I/O error.
        cause if cause.contains("peer certificate") => Status::unauthenticated(format!(
            "the server at {} does not have this file's certificate ({cause})",
            access.address
        )),
        cause => Status::unavailable(cause),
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

impl Connection {
    pub(super) async fn open(access: &Access, hello: Hello) -> Result<Self, ConnectError> {
        let open = async {
            let (outbound, mut inbound) = dial(access, hello).await?;
            match inbound.message().await?.and_then(|message| message.kind) {
                Some(Kind::Welcome(welcome)) => Ok(Self { outbound, inbound, welcome }),
                _ => Err(Status::unavailable("the coordinator sent no welcome")),
            }
        };
        let opened = tokio::time::timeout(WELCOME_TIMEOUT, open).await;
        let connection = opened
            .unwrap_or_else(|_| Err(Status::unavailable("the coordinator does not answer")))?;
        tracing::info!("joined the coordinator at {}", access.address);
        Ok(connection)
    }

    pub(super) async fn work(
        self,
        registry: &Registry,
        threads: usize,
        stop: impl Future<Output = ()>,
    ) -> Result<SessionEnd, ConnectError> {
        let Self { outbound, mut inbound, welcome } = self;
        let resolved = ResolvedStudy { study: welcome.study, network: welcome.network };
        let study = Study::from_resolved(&resolved, registry)
            .map_err(|error| ConnectError::Fatal(error.into()))?;
        let heartbeat = Duration::from_millis(welcome.heartbeat_ms.into());
        let session = Session::start(Arc::new(study), threads, heartbeat);
        let session = session.map_err(|error| ConnectError::Fatal(error.into()))?;

        let (to_session, inbox) = mpsc::channel(16);
        let mut reading = tokio::spawn(async move {
            while let Some(message) = inbound.message().await? {
                let message = ToWorker::decode(message)
                    .map_err(|e| Status::invalid_argument(e.to_string()))?;
                let _ = to_session.send(message).await;
            }
            Ok::<(), Status>(())
        });
        let send = |message: FromWorker| async {
            for part in message.encode() {
                let _ = outbound.send(part).await;
            }
        };
        let end = session.run(inbox, send, stop).await;
        drop(outbound);
        let read = tokio::time::timeout(SHUTDOWN_GRACE, &mut reading).await;
        reading.abort();
        match (end, read) {
            (SessionEnd::Disconnected, Ok(Ok(Err(status)))) => Err(status.into()),
            _ => Ok(end),
        }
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
        Self::Fatal(InputError::new(format!("cannot join: {}", status.message()), remedy).into())
    }
}

fn root_cause(error: &(dyn Error + 'static)) -> String {
    let chain = std::iter::successors(Some(error), |&error| error.source());
    chain.last().unwrap_or(error).to_string()
}
