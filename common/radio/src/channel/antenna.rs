//! Directional antennas.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;

use super::{Geometry, RxPoint, TxPoint};

/// The radiation patterns of a network's antennas. A network without them has isotropic antennas.
///
/// A direction is the offset in metres from the antenna to the other end of the link: east, north
/// and up. Gains are linear.
pub trait AntennaPatterns: Debug + Send + Sync + RefUnwindSafe {
    /// The gain of a transmitter's antenna in a direction.
    fn tx_gain(&self, antenna: TxPoint, direction_m: [f64; 3]) -> f64;

    /// The gain of a receiver's antenna in a direction.
    fn rx_gain(&self, antenna: RxPoint, direction_m: [f64; 3]) -> f64;
}

/// The product of the gains of the two antennas of a link.
#[inline(always)]
pub(super) fn link_gain(
    patterns: &dyn AntennaPatterns,
    from: TxPoint,
    to: RxPoint,
    Geometry { offset_m, .. }: Geometry,
) -> f64 {
    patterns.tx_gain(from, offset_m) * patterns.rx_gain(to, offset_m.map(|metres| -metres))
}
