//! The two fitness functions that need every link's SINR at the reference powers.
//!
//! Received powers are tabulated once ([`tables`]), in blocks of up to eight links ([`block`]).
//! Sub-bands do not interfere with each other, so a chromosome is scored one *group* at a time, the
//! cells on one sub-band ([`groups`]). Groups recur between chromosomes, and their scores are kept
//! ([`cache`]).

mod block;
mod cache;
mod fair_rate;
mod groups;
mod least_sinr;
mod tables;

pub(super) use self::fair_rate::FairRate;
pub(super) use self::least_sinr::LeastSinr;
