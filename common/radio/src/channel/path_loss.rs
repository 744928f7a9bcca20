//! The formulas that the ground and the aerial models share.

/// A loss of the form `intercept + slope · lg d`.
#[derive(Clone, Copy, Debug)]
pub(super) struct LogDistance {
    pub(super) intercept_db: f64,
    pub(super) slope_db: f64,
}

impl LogDistance {
    pub(super) const fn new(intercept_db: f64, slope_db: f64) -> Self {
        Self { intercept_db, slope_db }
    }

    #[inline]
    pub(super) fn loss_db(self, lg_distance: f64) -> f64 {
        self.intercept_db + self.slope_db * lg_distance
    }
}

/// A gain that falls with a fixed power of the distance in 3D.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PowerLaw(pub(super) LogDistance);

impl PowerLaw {
    pub(crate) fn gain(self, distance_m: f64) -> f64 {
        linear_gain(self.0.loss_db(libm::log10(distance_m)))
    }
}

/// The probability of a line of sight (LoS), in the form of TR 36.777, table B-1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct LosProbability {
    /// d1: within this horizontal distance there is always a line of sight.
    pub(super) certain_within_m: f64,
    /// p1.
    pub(super) decay_m: f64,
}

impl LosProbability {
    pub(super) const CERTAIN: Self = Self { certain_within_m: f64::INFINITY, decay_m: 1.0 };

    #[inline]
    pub(super) fn at(self, horizontal_m: f64) -> f64 {
        if horizontal_m <= self.certain_within_m {
            return 1.0;
        }
        let near = self.certain_within_m / horizontal_m;
        near + libm::exp(-horizontal_m / self.decay_m) * (1.0 - near)
    }
}

/// The log-normal shadowing of one link. The default is none.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Shadowing {
    /// The link's standard normal draw.
    pub(super) draw: f64,
    /// The setting that replaces each model's own standard deviation.
    pub(super) deviation_db: Option<f64>,
}

impl Shadowing {
    #[inline]
    pub(super) fn loss_db(self, model_deviation_db: f64) -> f64 {
        self.draw * self.deviation_db.unwrap_or(model_deviation_db)
    }
}

/// A [`LosRule`](super::LosRule) as it applies to one link.
#[derive(Clone, Copy, Debug)]
pub(super) enum Los {
    Mean,
    MeanDb,
    /// The link's uniform draw. It has a line of sight if this is under the probability of one.
    Drawn(f64),
}

impl Los {
    #[inline]
    pub(super) fn gain(self, los_probability: f64, los_db: f64, nlos_db: f64) -> f64 {
        match self {
            _ if los_probability == 1.0 => linear_gain(los_db),
            // The paper's equation 4.
            Self::Mean => {
                los_probability * linear_gain(los_db)
                    + (1.0 - los_probability) * linear_gain(nlos_db)
            }
            _ => linear_gain(self.loss_db(los_probability, los_db, nlos_db)),
        }
    }

    /// The loss of the drawn state, or else the mean in dB.
    #[inline]
    pub(super) fn loss_db(self, los_probability: f64, los_db: f64, nlos_db: f64) -> f64 {
        match self {
            Self::Drawn(draw) if draw < los_probability => los_db,
            Self::Drawn(_) => nlos_db,
            Self::Mean | Self::MeanDb => {
                los_probability * los_db + (1.0 - los_probability) * nlos_db
            }
        }
    }
}

#[inline]
pub(super) fn linear_gain(loss_db: f64) -> f64 {
    libm::exp(loss_db * (-std::f64::consts::LN_10 / 10.0))
}
