//! The messages that regions send each other at a barrier.
//!
//! They travel as an island's emigrants, each with its recipients. So the coordinator can route them
//! without knowing the network, and hands an island only those that are meant for it.

use serde::{Deserialize, Serialize};

use super::archipelago::{decode, encode};
use crate::error::Result;

/// Who gets a message. The sender may be among them.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Recipients {
    All,
    Islands(Vec<usize>),
}

/// The messages of one island in one round.
#[derive(Default)]
pub(crate) struct Outbox(Vec<(Recipients, Vec<u8>)>);

impl Recipients {
    pub(crate) fn one(island: usize) -> Self {
        Self::Islands(vec![island])
    }

    fn contains(&self, island: usize) -> bool {
        match self {
            Self::All => true,
            Self::Islands(islands) => islands.contains(&island),
        }
    }
}

impl Outbox {
    pub(crate) fn send(&mut self, to: Recipients, message: &impl Serialize) -> Result<()> {
        self.0.push((to, encode(message)?));
        Ok(())
    }

    pub(super) fn into_bytes(self) -> Result<Vec<u8>> {
        encode(&self.0)
    }
}

/// One island's messages, in the order of the senders. A damaged outbox gives none, and the islands
/// that miss its messages then fail.
pub(super) fn deliver<'a>(outboxes: impl Iterator<Item = &'a [u8]>, island: usize) -> Vec<Vec<u8>> {
    let messages = outboxes.filter_map(|bytes| decode::<Vec<(Recipients, &[u8])>>(bytes).ok());
    let own = messages.flatten().filter(|(to, _)| to.contains(island));
    own.map(|(_, message)| message.to_vec()).collect()
}
