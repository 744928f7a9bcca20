//! The stated limits on the size of a network.

use aerocell_input::{InputError, Result};

use crate::ModelSettings;

/// The limit on cells under any settings. See [`cells`].
pub const CELLS: usize = 15_000;
/// The limit on UAVs.
pub const UAVS: usize = 10_000;
/// The limit on the candidates of one UAV.
pub const CANDIDATES_PER_UAV: usize = 1_000;
/// The limit on the candidates of all UAVs together, with the airspace counted once.
pub const CANDIDATES: usize = 200_000;
/// The limit on users under any settings. See [`users`].
pub const USERS: usize = 200_000;
/// The greatest horizontal coordinate. Grid coordinates such as UTM's fit.
pub const COORDINATE_M: f64 = 1e8;
/// The greatest height of a base station or user.
pub const GROUND_HEIGHT_M: f64 = 1_000.0;

/// The limit on cells. It is lower for the paper's rates, whose solvers tabulate every link.
pub fn cells(settings: &ModelSettings) -> usize {
    if settings.radio.is_end_to_end() { CELLS } else { 5_000 }
}

/// The limit on users, which is lower for the paper's rates too.
pub fn users(settings: &ModelSettings) -> usize {
    if settings.radio.is_end_to_end() { USERS } else { 100_000 }
}

/// Refuses more than `limit` of some `things`.
///
/// # Errors
/// If `count` is over `limit`.
pub fn check(things: &str, count: usize, limit: usize) -> Result<()> {
    if count > limit {
        let cause = format!("{count} {things} are over the limit of {limit}");
        return Err(InputError::new(cause, "plan a smaller area at a time"));
    }
    Ok(())
}
