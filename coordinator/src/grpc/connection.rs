//! The actor for one remote worker: it translates its messages and checks what it returns.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use aerocell_proto::{FromWorker, Hello, Output, Reply, ToWorker, pb};
use aerocell_study::Study;
use tokio::sync::mpsc;
use tonic::{Status, Streaming};

use crate::{Handle, WorkerHandle};

/// After an audit, the next one waits this many times as long as it took. So audits use about 2% of
/// one thread.
const AUDIT_PAUSE_FACTOR: u32 = 50;

pub(super) struct Connection {
    pub(super) hello: Hello,
    pub(super) inbound: Streaming<pb::WorkerMessage>,
    pub(super) outbound: mpsc::Sender<Result<pb::CoordinatorMessage, Status>>,
    pub(super) auditor: Arc<Auditor>,
}

impl Connection {
    pub(super) async fn run(self, handle: Handle) {
        let Self { hello, mut inbound, outbound, auditor } = self;
        let (worker_handle, mut inbox) = handle.join(hello.name.clone(), hello.threads).await;
        let downstream = async {
            while let Some(message) = inbox.recv().await {
                for part in ToWorker::encode(message) {
                    outbound.send(Ok(part)).await.ok()?;
                }
            }
            Some(())
        };
        // The two directions run side by side, so that a full one never blocks the other.
        let verdict = tokio::select! {
            _ = downstream => Ok(()),
            verdict = upstream(&mut inbound, &worker_handle, &auditor) => verdict,
        };
        worker_handle.leave().await;
        if let Err(status) = verdict {
            tracing::warn!("refused worker {}: {}", hello.name, status.message());
            let _ = outbound.send(Err(status)).await;
        }
    }
}

/// Passes messages on until the stream ends, or the worker shows that it cannot be trusted.
async fn upstream(
    inbound: &mut Streaming<pb::WorkerMessage>,
    worker_handle: &WorkerHandle,
    auditor: &Arc<Auditor>,
) -> Result<(), Status> {
    let mut audited = false;
    while let Ok(Some(message)) = inbound.message().await {
        let mut message =
            FromWorker::decode(message).map_err(|e| Status::invalid_argument(e.to_string()))?;
        if let FromWorker::Replies(replies) = &mut message {
            replies.iter_mut().for_each(|reply| auditor.check(reply));
            if !audited || auditor.is_due() {
                audited |= auditor.audit_one(replies).await?;
            }
        }
        worker_handle.send(message).await;
    }
    Ok(())
}

/// Checks every result's shape. It also *audits* each worker's first result and a sample of the rest,
/// by evaluating the plan again. Evaluating all of them would make the coordinator the bottleneck.
pub(super) struct Auditor {
    study: Arc<Study>,
    next_audit_at: Mutex<Instant>,
}

impl Auditor {
    pub(super) fn new(study: Arc<Study>) -> Self {
        Self { study, next_audit_at: Mutex::new(Instant::now()) }
    }

    /// Turns a result that cannot be right into a failure, so that its trial is tried again.
    fn check(&self, reply: &mut Reply) {
        if let Output::Solved(solved) = &reply.output
            && let Err(cause) = solved.check(&self.study, reply.step.trial)
        {
            reply.output = Output::Failed(format!("the worker's result was rejected: {cause}"));
        }
    }

    fn is_due(&self) -> bool {
        Instant::now() >= *self.next_audit_at.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// False if there was no result among the replies.
    async fn audit_one(self: &Arc<Self>, replies: &[Reply]) -> Result<bool, Status> {
        let solved = replies.iter().find_map(|reply| match &reply.output {
            Output::Solved(solved) => Some((reply.step.trial, solved.clone())),
            _ => None,
        });
        let Some((id, solved)) = solved else { return Ok(false) };
        let auditor = self.clone();
        let audit = tokio::task::spawn_blocking(move || {
            let started = Instant::now();
            let verdict = solved.audit(&auditor.study, id);
            let pause = (started.elapsed() * AUDIT_PAUSE_FACTOR).max(Duration::from_millis(20));
            *auditor.next_audit_at.lock().unwrap_or_else(PoisonError::into_inner) =
                Instant::now() + pause;
            verdict
        });
        match audit.await.map_err(|error| Status::internal(error.to_string()))? {
            Ok(()) => Ok(true),
            Err(cause) => {
                let trial = self.study.describe(id);
                Err(Status::failed_precondition(format!(
                    "its result for {trial} is wrong: {cause}"
                )))
            }
        }
    }
}
