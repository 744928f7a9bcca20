//! What the GA's regions tell each other.

use serde::{Deserialize, Serialize};

use super::criterion::Sums;
use super::powers::ProgramPart;
use crate::ga::encoding::Gene;

#[derive(Serialize, Deserialize)]
pub(in crate::ga) enum Message {
    /// How the sender's links fare under the shared chromosome.
    Status(Status),
    /// The sender's best segment, if it is not the shared chromosome's.
    Proposal(Option<Vec<Gene>>),
    /// For each region that has proposed a segment: what that adds to the sums of the sender's links.
    Effects(Vec<[Rounded; 4]>),
}

#[derive(Default, Serialize, Deserialize)]
pub(in crate::ga) struct Status {
    pub(super) sums: Sums,
    /// See [`Criterion::measure`](super::criterion::Criterion::measure).
    pub(super) measure: f64,
    /// In the order of [`Slopes::places`](super::prices::Slopes::places). `ga-star` needs none.
    pub(super) slopes: Vec<Rounded>,
    /// Only for `ga-star`.
    pub(super) program: ProgramPart,
}

/// The first three bytes of an `f64`: all its range, and nearly four digits.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(in crate::ga) struct Rounded([u8; 3]);

impl From<f64> for Rounded {
    fn from(value: f64) -> Self {
        let [a, b, c, ..] = value.to_bits().wrapping_add(1 << 39).to_be_bytes();
        Self([a, b, c])
    }
}

impl From<Rounded> for f64 {
    fn from(Rounded([a, b, c]): Rounded) -> Self {
        Self::from_be_bytes([a, b, c, 0, 0, 0, 0, 0])
    }
}
