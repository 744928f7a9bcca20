//! Checks and evaluates many plans of one network, for solvers that live outside this crate.
//!
//! Gains are kept in tables ([`gains`]), for users in blocks of eight ([`layout`]). Each plan
//! is checked ([`rows`]), its links get their signals and interference ([`reception`]) and are added
//! up ([`rates`]), and its users' rates are described ([`users`]). All of it is in `f64`, since net
//! powers cancel.
//!
//! Plans are evaluated one by one, so no bit of a result depends on the rest of its batch.

mod gains;
mod layout;
mod rates;
mod reception;
mod rows;
#[cfg(test)]
mod tests;
mod users;

use std::ops::Range;
use std::sync::Arc;

use aerocell_radio::{Evaluator, Metrics, Model, Plan, Powers};
use fearless_simd::{Level, dispatch};

use self::gains::Gains;
use self::rates::Rates;
pub use self::rows::PlanRows;
use self::rows::{RowReader, slices_of};
use crate::error::Result;
use crate::{Control, simd};

/// A network whose tables could grow past this goes to the plain evaluator.
const TABLE_LIMIT_BYTES: u64 = 256_000_000;

/// Evaluates plans under the network's own association. Any number of threads may share it.
///
/// Its tables fill as plans need them, up to 256 MB. A network that could need more gets the plain
/// evaluator, at that one's speed.
pub struct BatchEvaluator {
    model: Arc<Model>,
    /// None if they are over the limit.
    gains: Option<Gains>,
    level: Level,
}

/// Which metrics are wanted. Those that both give have the same bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// Only `fair_rate_mbps` and `class_rate_mbps`. The other fields mean nothing.
    ClassRates,
    /// Every field of [`Metrics`].
    All,
}

impl BatchEvaluator {
    /// Lays the tables out. It computes no gains yet.
    pub fn new(model: Arc<Model>) -> Self {
        Self::with(model, simd::level(), TABLE_LIMIT_BYTES)
    }

    fn with(model: Arc<Model>, level: Level, limit_bytes: u64) -> Self {
        Self { gains: Gains::new(&model, level, limit_bytes), model, level }
    }

    /// Checks and evaluates the plans `range` of `plans` on the calling thread, in order.
    ///
    /// # Errors
    /// [`Refused`](crate::SolveError::Refused) at the first plan that fails [`Model::check_plan`],
    /// with its row, or [`Cancelled`](crate::SolveError::Cancelled). `each` has then had the rows
    /// before it.
    ///
    /// # Panics
    /// If an array of `plans` is too short for `range`.
    pub fn evaluate(
        &self,
        plans: &PlanRows<'_>,
        range: Range<usize>,
        detail: Detail,
        control: &Control,
        each: &mut dyn FnMut(&Metrics),
    ) -> Result<()> {
        let mut reader = RowReader::new(&self.model, plans);
        let mut rates = self.gains.as_ref().map(|gains| Rates::new(&self.model, gains));
        for row in range {
            let (placement, power_w) = reader.read(row)?;
            let metrics = if let Some(rates) = &mut rates {
                dispatch!(self.level, simd => rates.metrics(simd, placement, power_w, detail, control))?
            } else {
                let reference_w = slices_of(&self.model.power_limits().reference);
                let [bs_slot1, bs_slot2, uav] = power_w.unwrap_or(reference_w).map(<[f64]>::to_vec);
                let plan = Plan::new(placement.clone(), Powers::new(bs_slot1, bs_slot2, uav));
                self.plain_metrics(&plan, control)?
            };
            each(&metrics);
        }
        Ok(())
    }

    fn plain_metrics(&self, plan: &Plan, control: &Control) -> Result<Metrics> {
        let evaluator = Evaluator::new(&self.model, std::slice::from_ref(plan))?;
        let part =
            evaluator.receive(0..evaluator.receiver_count(), || control.check_cancelled())?;
        Ok(evaluator.evaluation(0, &[part]).metrics)
    }
}
