//! The best powers near the present ones, for fixed sub-bands and positions.
//!
//! At an optimum, what a sender's last watt gives its own receivers equals what it costs: the harm
//! to all others, plus the price of the budget. Each step scales every power by the ratio of the two.
//! With a stride of 1 that is the fixed-point step of successive convex approximation in log-power;
//! here each sender's stride grows while its direction holds. A minimum of rates is met by the
//! method of multipliers: each round maximises a weighted soft minimum, and then shifts the weights
//! toward the rates that stayed lowest.

use super::layout::Layout;
use super::score::{Score, least};
use super::state::{Slope, State};
use crate::error::Result;
use crate::{Control, Objective};

/// The steps between two shifts of the multipliers.
const ROUND: usize = 8;
const SHARPNESS: u32 = 3;
/// Every rate keeps this much weight, so that power which costs the least rate nothing is used.
const MIN_WEIGHT: f64 = 1e-5;
/// A sender that is off starts from this share, and one that falls below it is off.
const WHISPER: f64 = 1e-15;

/// Improves a state's powers in up to `steps` steps. The objective never falls, unless
/// it is R and a class that is left out of `classes` becomes the least.
pub(super) fn tune_powers(
    state: &mut State<'_>,
    classes: [bool; 4],
    steps: usize,
    control: &Control,
) -> Result<()> {
    let whole = state.score;
    if whole.objective != Objective::FairRate {
        return climb(state, steps, control);
    }
    // The slots share no power. Each gets its own best, so the one that does not bind R is lifted too.
    for slot in 0..2 {
        let classes = std::array::from_fn(|class| classes[class] && class / 2 == slot);
        if classes.contains(&true) {
            state.rescore(Score { classes, ..whole });
            climb(state, steps, control)?;
        }
    }
    state.rescore(whole);
    Ok(())
}

fn climb(state: &mut State<'_>, steps: usize, control: &Control) -> Result<()> {
    let layout = &state.tables.layout;
    let mut powers = state.powers();
    let mut rates = state.rates();
    let mut best = (state.exact(), powers.clone());
    let mut merit = Merit::new(state.score.objective, &rates);
    let mut strides = vec![1.0; powers.len()];
    let mut last_moves = vec![0.0; powers.len()];
    let mut step = 0;
    while step < steps {
        let (value, weights) = merit.weigh(&rates);
        let slopes = state.slopes(&weights);
        // Too long a step is tried again with shorter strides.
        for _ in 0..4 {
            control.check_cancelled()?;
            let next = Step { layout, powers: &powers, slopes: &slopes, strides: &strides }.take();
            state.set_powers(&next);
            step += 1;
            if state.exact() > best.0 {
                best = (state.exact(), next.clone());
            }
            let next_rates = state.rates();
            if merit.weigh(&next_rates).0 >= value * (1.0 - 1e-7) {
                for (sender, stride) in strides.iter_mut().enumerate() {
                    let moved = next[sender] - powers[sender];
                    let has_turned = moved * last_moves[sender] < 0.0;
                    let growth = if has_turned {
                        0.5
                    } else if moved != 0.0 {
                        1.4
                    } else {
                        1.0
                    };
                    *stride = f64::min(*stride * growth, 1e3);
                    last_moves[sender] = moved;
                }
                powers = next;
                rates = next_rates;
                break;
            }
            strides.iter_mut().for_each(|stride| *stride = f64::max(*stride * 0.4, 1e-3));
        }
        if state.powers() != powers {
            state.set_powers(&powers);
        }
        if step >= (merit.shifts + 1) * ROUND {
            merit.shift(&rates);
        }
    }
    state.set_powers(&best.1);
    Ok(())
}

/// A smooth function of the rates that has the objective's optimum once its multipliers are right.
struct Merit {
    objective: Objective,
    multipliers: Vec<f64>,
    shifts: usize,
}

impl Merit {
    fn new(objective: Objective, rates: &[f64]) -> Self {
        Self { objective, multipliers: vec![1.0; rates.len()], shifts: 0 }
    }

    /// The merit, and its derivative by each rate, scaled so that the greatest is 1.
    fn weigh(&self, rates: &[f64]) -> (f64, Vec<f64>) {
        let counted = || rates.iter().copied().filter(|rate| rate.is_finite());
        let lowest = least(counted());
        let (value, mut weights): (f64, Vec<f64>) = match self.objective {
            Objective::SumRate => (counted().sum(), vec![1.0; rates.len()]),
            Objective::Proportional => {
                let mean = counted().map(libm::log).sum::<f64>() / counted().count() as f64;
                (libm::exp(mean), rates.iter().map(|rate| lowest / rate).collect())
            }
            Objective::FairRate | Objective::MinUser => {
                let terms = self.terms(rates);
                let crowd = (0..SHARPNESS).fold(terms.iter().sum(), |root: f64, _| root.sqrt());
                let weights = terms.iter().zip(rates).map(|(term, rate)| term * lowest / rate);
                (lowest / crowd, weights.collect())
            }
        };
        normalise(&mut weights, MIN_WEIGHT * MIN_WEIGHT);
        (value, weights)
    }

    fn shift(&mut self, rates: &[f64]) {
        self.multipliers = self.terms(rates);
        normalise(&mut self.multipliers, MIN_WEIGHT);
        self.shifts += 1;
    }

    /// Each multiplier times (least rate / its rate)^p.
    fn terms(&self, rates: &[f64]) -> Vec<f64> {
        let lowest = least(rates.iter().copied());
        let sharpen = |ratio| (0..SHARPNESS).fold(ratio, |power: f64, _| power * power);
        self.multipliers.iter().zip(rates).map(|(it, rate)| it * sharpen(lowest / rate)).collect()
    }
}

fn normalise(weights: &mut [f64], floor: f64) {
    let greatest = weights.iter().copied().fold(0.0, f64::max);
    weights.iter_mut().for_each(|weight| *weight = (*weight / greatest).max(floor));
}

struct Step<'a> {
    layout: &'a Layout,
    powers: &'a [f64],
    slopes: &'a [Slope],
    strides: &'a [f64],
}

impl Step<'_> {
    fn take(&self) -> Vec<f64> {
        let mut next: Vec<_> = (0..self.powers.len()).map(|it| self.power(it, 0.0)).collect();
        for stations in [0, 1].map(|slot| self.layout.stations(slot)) {
            if next[stations.clone()].iter().sum::<f64>() <= 1.0 + 1e-12 {
                continue;
            }
            // Positive numbers are ordered as their bits, so this bisects on a logarithmic scale.
            let spent = |price| stations.clone().map(|it| self.power(it, price)).sum::<f64>();
            let mut low = 1e-60f64.to_bits();
            let mut high = 1e60f64.to_bits();
            while high - low > 1 << 36 {
                let middle = low.midpoint(high);
                *if spent(f64::from_bits(middle)) > 1.0 { &mut low } else { &mut high } = middle;
            }
            // A mix of the two sides spends the budget exactly.
            let [cheap, dear] = [low, high].map(f64::from_bits);
            let over = spent(cheap);
            let under = spent(dear);
            let mix =
                if over > under { ((1.0 - under) / (over - under)).clamp(0.0, 1.0) } else { 0.0 };
            for station in stations {
                let more = self.power(station, cheap);
                let less = self.power(station, dear);
                next[station] = (less + (more - less) * mix).min(more).max(less);
            }
        }
        next
    }

    /// A sender's next power, when a share of the budget has this price.
    fn power(&self, sender: usize, price: f64) -> f64 {
        let Slope { benefit, harm } = self.slopes[sender];
        let about = &self.layout.senders[sender];
        let power = self.powers[sender];
        let cost = harm + price;
        if benefit + cost == 0.0 {
            return power;
        }
        let pull = 2.0 * self.strides[sender] * (benefit - cost) / (benefit + cost);
        let scaled = if pull > 0.0 {
            power.max(WHISPER) * (1.0 + pull).min(8.0)
        } else {
            power / (1.0 - pull).min(8.0)
        };
        if scaled < WHISPER { about.least } else { scaled.clamp(about.least, about.most) }
    }
}
