//! The two fitness functions that need every link's SINR at the reference powers.

mod block;
mod fair_rate;
mod groups;
mod least_sinr;
mod memo;
mod tables;

pub(super) use self::fair_rate::FairRate;
pub(super) use self::least_sinr::LeastSinr;
