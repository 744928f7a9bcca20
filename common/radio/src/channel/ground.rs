//! The models of links from a base station to a user, and where they hold.

use aerocell_input::{InputError, Result, choice};

use super::Geometry;
use super::path_loss::{LogDistance, Los, Shadowing, linear_gain};
use super::tr38901::{Carrier, TwoStates};

/// The paper's equation 3, which is TR 36.942's macro-cell formula for 2 GHz.
pub(super) const MACRO: LogDistance = LogDistance::new(15.3, 37.6);
/// TR 36.942's deviation for that formula.
const MACRO_SHADOWING_DB: f64 = 10.0;
/// From this height on, TR 38.901 adds terms that are not implemented here.
const UMA_USER_BELOW_M: f64 = 13.0;

choice! {
    /// The path-loss model from a base station to a user.
    pub enum GroundModel {
        /// The paper's 15.3 + 37.6 lg d, which ignores the carrier.
        Macro = "macro",
        /// 3GPP TR 38.901 urban macro.
        Uma = "uma",
        /// 3GPP TR 38.901 urban micro, in a street canyon.
        Umi = "umi",
        /// 3GPP TR 38.901 rural macro.
        Rma = "rma",
    }
}

impl GroundModel {
    /// Refuses a user at a height for which the model does not hold.
    #[doc(hidden)]
    pub fn check_user_height(self, height_m: f64) -> Result<()> {
        if self == Self::Uma && height_m >= UMA_USER_BELOW_M {
            let cause = format!(
                "a user height of {height_m} m is outside the channel model `uma`, which is valid \
                 under {UMA_USER_BELOW_M} m"
            );
            return Err(InputError::new(cause, "lower the user, or set channel.ground to macro"));
        }
        Ok(())
    }

    /// A mast and a user that are lower than these count as this high.
    pub(super) fn least_heights_m(self) -> [f64; 2] {
        match self {
            Self::Macro => [0.0, 0.0],
            // The breakpoint falls to 0 as either antenna comes down to 1 m, and the loss then jumps.
            Self::Uma | Self::Umi => [1.5, 1.5],
            // Under its roofs of 5 m the formula soon favours lower masts, and at 0 m it has no value.
            Self::Rma => [5.0, 1.0],
        }
    }

    pub(super) fn valid_mast_heights_m(self) -> [f64; 2] {
        match self {
            // TR 38.901's range for `rma`. The other two were made for one height of mast, above the
            // roofs, and ITU-R M.2135 gives its macro cells the same range.
            Self::Macro | Self::Uma | Self::Rma => [10.0, 150.0],
            // It was made for 10 m, under the roofs. From `uma`'s 25 m on, that model fits better.
            Self::Umi => [3.0, 25.0],
        }
    }

    pub(super) fn valid_user_heights_m(self) -> [f64; 2] {
        match self {
            // 3GPP counts a higher user as aerial.
            Self::Macro => [0.0, 22.5],
            Self::Uma => [1.5, UMA_USER_BELOW_M],
            Self::Umi => [1.5, 22.5],
            Self::Rma => [1.0, 10.0],
        }
    }

    pub(super) fn valid_carriers_ghz(self) -> [f64; 2] {
        match self {
            // Here the loss in free space is within 3 dB of that at 2 GHz.
            Self::Macro => [1.5, 2.7],
            Self::Uma | Self::Umi => [0.5, 100.0],
            Self::Rma => [0.5, 30.0],
        }
    }

    pub(super) fn valid_horizontal_m(self) -> [f64; 2] {
        match self {
            Self::Macro => [0.0, f64::INFINITY],
            // `rma` holds to 10 km with a line of sight, but hardly a link has one there.
            Self::Uma | Self::Umi | Self::Rma => [10.0, 5_000.0],
        }
    }
}

/// A ground model at one carrier frequency.
#[derive(Clone, Copy, Debug)]
pub(super) struct GroundChannel {
    model: GroundModel,
    carrier: Carrier,
}

impl GroundChannel {
    pub(super) fn new(model: GroundModel, carrier_ghz: f64) -> Self {
        Self { model, carrier: Carrier::new(carrier_ghz) }
    }

    #[inline]
    pub(super) fn gain(&self, geometry: Geometry, shadowing: Shadowing, los: Los) -> f64 {
        let Some(TwoStates { los_probability, loss_db, shadowing_db }) = self.states(geometry)
        else {
            let loss_db = MACRO.loss_db(geometry.lg_distance());
            return linear_gain(loss_db + shadowing.loss_db(MACRO_SHADOWING_DB));
        };
        let shadowed_db = |state: usize| loss_db[state] + shadowing.loss_db(shadowing_db[state]);
        los.gain(los_probability, shadowed_db(0), shadowed_db(1))
    }

    /// A gain that no link passes, without shadowing, if it is horizontally longer than this and
    /// its mast is no higher.
    pub(super) fn gain_bound(&self, distance_m: f64, [mast_m, user_m]: [f64; 2], los: Los) -> f64 {
        // At one distance, a mast that is well above the user loses less the higher it is. Only
        // `rma` does not always, by up to its term that grows in proportion to the distance.
        let margin_db = if self.model == GroundModel::Rma { 15.0 } else { 0.1 };
        let [least_mast_m, least_user_m] = self.model.least_heights_m();
        let mast_m = mast_m.max(least_mast_m).max(2.0 * user_m.max(least_user_m));
        // Then the slant distance is no longer than that of any of those links.
        let horizontal_m = distance_m - mast_m;
        if horizontal_m <= 0.0 {
            return f64::INFINITY;
        }
        let geometry = Geometry::new([0.0, 0.0, mast_m], [horizontal_m, 0.0, user_m]);
        self.gain(geometry, Shadowing::default(), los) * linear_gain(-margin_db)
    }

    /// None for `macro`, which knows no line of sight.
    #[inline]
    pub(super) fn states(&self, geometry: Geometry) -> Option<TwoStates> {
        let raised = || geometry.raised_to(self.model.least_heights_m());
        match self.model {
            GroundModel::Macro => None,
            GroundModel::Uma => Some(TwoStates::urban_macro(self.carrier, raised())),
            GroundModel::Umi => Some(TwoStates::urban_micro(self.carrier, raised())),
            GroundModel::Rma => Some(TwoStates::rural_macro(self.carrier, raised())),
        }
    }
}
