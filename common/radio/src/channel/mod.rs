//! All of the physics: path loss, shadowing and antennas.
//!
//! [`GainRow::gain`] puts them together, and every gain in aerocell comes from it or from its
//! vectorised form, [`GroundBatch`]. So a new channel model or antenna changes this folder alone.

mod aerial;
mod antenna;
mod batch;
mod distances;
mod draws;
mod geometry;
mod ground;
mod path_loss;
mod propagation;
mod range;
#[cfg(test)]
mod tests;
mod tr38901;
mod vector;

use aerocell_input::{Bounds, InputError, Result, Rule, choice, section};

pub use aerial::AerialModel;
pub(crate) use antenna::TILT_BOUNDS;
pub use antenna::{Antenna, BackhaulAntenna};
pub use batch::GroundBatch;
pub(crate) use batch::GroundPoints;
use geometry::Geometry;
pub use geometry::{RxPoint, TxPoint};
pub use ground::GroundModel;
pub(crate) use path_loss::PowerLaw;
pub use propagation::GainRow;
pub(crate) use propagation::Propagation;
pub use range::{Heights, RangeWarning};
pub use vector::BATCH_SIZE;

section! {
    /// The path-loss models.
    pub struct Channel in "channel." {
        /// The model from a base station to a user.
        ground: GroundModel = GroundModel::Macro, Rule::Choice(GroundModel::NAMES);
        /// The model for links with a UAV, but see `access`.
        aerial: AerialModel = AerialModel::UmaAv, Rule::Choice(AerialModel::NAMES);
        /// Adds log-normal shadowing, fixed by the network's seed.
        shadowing: bool = false, Rule::Flag;
        /// One standard deviation of shadowing for all links, in dB, instead of each model's own.
        shadowing_db: Option<f64> = None, Rule::Number(Bounds::new(0.0, 20.0));
        /// The model from a UAV to a user; as `aerial` if not set.
        access: Option<AerialModel> = None, Rule::OrNone(&Rule::Choice(AerialModel::NAMES)), since 2;
        /// How the losses with and without a line of sight make one: the `mean` of the linear gains,
        /// the `mean-db` of the losses, or a state that is `drawn` for each link.
        los: LosRule = LosRule::Mean, Rule::Choice(LosRule::NAMES), since 2;
    }
}

choice! {
    /// How the losses with and without a line of sight make one gain.
    pub enum LosRule {
        /// The mean of the two linear gains, as in the paper. It is too kind to long links.
        Mean = "mean",
        /// The mean of the two losses in dB, which is close to the mean rate.
        MeanDb = "mean-db",
        /// Each link has a line of sight or not, as drawn from the network's seed.
        Drawn = "drawn",
    }
}

impl Channel {
    /// The model from a UAV to a user.
    pub fn access_model(&self) -> AerialModel {
        self.access.unwrap_or(self.aerial)
    }

    /// Refuses UAV heights from `low_m` to `high_m` unless both aerial models hold for all of them.
    #[doc(hidden)]
    pub fn check_uav_heights(&self, low_m: f64, high_m: f64) -> Result<()> {
        let access =
            self.access.map_or(Ok(()), |it| it.check_heights("channel.access", low_m, high_m));
        let keys =
            if access.is_ok() { "channel.aerial" } else { "channel.aerial and channel.access" };
        self.aerial.check_heights(keys, low_m, high_m).and(access)
    }

    /// The gains on the ground and in the air, if they are the paper's and each is one power law for
    /// UAVs at any height that is drawn between these two.
    pub(crate) fn power_laws(
        &self,
        carrier_ghz: f64,
        [low_m, high_m]: [f64; 2],
    ) -> Option<[PowerLaw; 2]> {
        if *self != Self::default() {
            return None;
        }
        // A line of sight is certain above 100 m. A draw from there up is never exactly 100.
        let lowest_m = low_m.next_up().min(high_m);
        let aerial = aerial::AerialChannel::new(self.aerial, carrier_ghz, lowest_m);
        Some([PowerLaw(ground::MACRO), PowerLaw(aerial.log_distance_law()?)])
    }

    pub(crate) fn check(&self) -> Result<()> {
        for model in [self.aerial, self.access_model()] {
            if self.shadowing && self.shadowing_db.is_none() && !model.defines_shadowing() {
                let cause = format!("`{model}` has no shadowing deviation of its own");
                let remedy = "give one as channel.shadowing_db, such as 6";
                return Err(InputError::new(cause, remedy).about("channel.shadowing"));
            }
        }
        Ok(())
    }
}
