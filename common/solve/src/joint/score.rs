//! The objectives, from what each sub-band contributes.

use super::layout::Layout;
use crate::Objective;

/// Stands in for a rate of 0, so that ratios of rates are defined.
pub(super) const MIN_RATE: f32 = 1e-30;

/// What one sub-band contributes.
///
/// For `fair-rate` and `sum-rate`: the rate of each class. For `proportional`: the sum of the
/// logarithms of its users' rates. For `min-user`: the least rate m, and the sum of (m / rate)^p.
pub(super) type Totals = [f64; 4];

/// An objective, or a smooth stand-in for it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Score {
    pub(super) objective: Objective,
    /// The classes that count. The others are not computed.
    pub(super) classes: [bool; 4],
    /// A minimum is softened to (Σ rate^-p)^(-1/p), with p = 2^sharpness.
    pub(super) sharpness: u32,
}

impl Score {
    pub(super) fn new(layout: &Layout, objective: Objective, sharpness: u32) -> Self {
        let mut score = Self { objective, classes: layout.has_class, sharpness };
        score.classes[0] &= !score.is_by_user();
        score
    }

    /// Whether the objective is made of users' rates, rather than of the classes'.
    #[inline(always)]
    pub(super) fn is_by_user(&self) -> bool {
        matches!(self.objective, Objective::MinUser | Objective::Proportional)
    }

    /// Whether any link to a user counts in a slot.
    #[inline(always)]
    pub(super) fn counts_users_in(&self, slot: usize) -> bool {
        if slot == 0 { self.classes[1] } else { self.classes[2] || self.classes[3] }
    }

    /// The objective itself.
    #[inline(always)]
    pub(super) fn exact(&self, subbands: &[Totals], users: usize) -> f64 {
        let firsts = subbands.iter().map(|totals| totals[0]);
        match self.objective {
            Objective::FairRate => least(self.class_rates(subbands, f64::INFINITY)),
            Objective::SumRate => self.class_rates(subbands, 0.0).iter().sum(),
            Objective::MinUser => least(firsts),
            Objective::Proportional => libm::exp(firsts.sum::<f64>() / users as f64),
        }
    }

    /// The objective with its minimum softened, so that a rate near the least counts too.
    #[inline(always)]
    pub(super) fn soft(&self, subbands: &[Totals], users: usize) -> f64 {
        let exact = self.exact(subbands, users);
        let crowd: f64 = match self.objective {
            Objective::FairRate => {
                let rates = self.class_rates(subbands, f64::INFINITY);
                rates.map(|rate| self.sharpen(exact / rate)).iter().sum()
            }
            Objective::MinUser => {
                subbands.iter().map(|it| it[1] * self.sharpen(exact / it[0])).sum()
            }
            Objective::SumRate | Objective::Proportional => return exact,
        };
        exact / (0..self.sharpness).fold(crowd, |root, _| root.sqrt())
    }

    /// ratio^p.
    #[inline(always)]
    pub(super) fn sharpen(&self, ratio: f64) -> f64 {
        (0..self.sharpness).fold(ratio, |power, _| power * power)
    }

    /// The rate of each class, and `otherwise` for one that does not count.
    #[inline(always)]
    pub(super) fn class_rates(&self, subbands: &[Totals], otherwise: f64) -> [f64; 4] {
        let mut rates = self.classes.map(|counts| if counts { MIN_RATE.into() } else { otherwise });
        for totals in subbands {
            rates = std::array::from_fn(|class| rates[class] + totals[class]);
        }
        rates
    }
}

/// The least of some numbers, none of which is NaN.
#[inline(always)]
pub(super) fn least(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::INFINITY, |least, value| if value < least { value } else { least })
}
