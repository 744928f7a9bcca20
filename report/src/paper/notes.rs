//! What is known about the differences from the paper.
//!
//! A note's fixed text speaks only of the paper and of the methods. What it says of our results is
//! worked out from them, since `--set` can change any outcome.

use aerocell_radio::LinkClass;
use aerocell_solve::SolverName::{self, GaH, GaRand, GaStar};
use aerocell_study::Metric::{self, ClassRate, FairRate, ReferenceFairRate, SumRate};

use super::claims::{FIGURE_7_CELLS, symbol};
use super::findings::Experiment::{Cells, Optimality, Radius, Users};
use super::findings::Slot1Interference::{Counted, LeftOut};
use super::findings::{Findings, SCENARIO_CELLS, View};
use super::sample::Sample;
use crate::text::number;

/// The cause of a difference, or the reason why it cannot be known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Note {
    Bound,
    Percent,
    Times,
    Powers,
    Slot1,
    NetPower,
    Surrogate,
    Radius,
    Users,
    Averages,
}

impl Note {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Bound => "bound",
            Self::Percent => "percent",
            Self::Times => "times",
            Self::Powers => "powers",
            Self::Slot1 => "slot 1",
            Self::NetPower => "D",
            Self::Surrogate => "surrogate",
            Self::Radius => "radius",
            Self::Users => "users",
            Self::Averages => "averages",
        }
    }

    /// The background, and then each observation for which there are trials.
    pub(super) fn text(self, findings: &Findings) -> String {
        let observations = self.observations(findings).into_iter().flatten();
        let sentences = [self.background().to_owned()].into_iter().chain(observations);
        sentences.collect::<Vec<_>>().join(" ")
    }

    fn background(self) -> &'static str {
        match self {
            Self::Bound => {
                "In our reading of the paper's model, and with these settings, no sub-bands, \
                 positions and powers give the printed rate, on any network. So the difference is \
                 not one of solvers or of chance. The paper's code is not public, and may have used \
                 other settings or equations. docs/rate-bound.md has the proof, and says which of \
                 our choices each row rests on."
            }
            Self::Percent => {
                "The paper does not define its percentage. Where the optimum of D is near zero, a \
                 small gap is a large percentage of it, so the gap itself is given too. ga-h \
                 searches for R at the reference powers, not for D."
            }
            Self::Times => {
                "The paper ran Python and Gurobi on a 2.9 GHz Intel i7. aerocell solves the LP \
                 inside ga-star and brute-force with a special-purpose method, and brute-force \
                 tries sub-band assignments that differ only in their numbering once, so even the \
                 ratios measure the programs more than the methods."
            }
            Self::Powers => {
                "The rates depend on power.alpha, power.uav_ratio and power.floor, for which the \
                 paper gives no values."
            }
            Self::Slot1 => {
                "Cells that share a sub-band interfere in slot 1, and R cannot pass the rate of any \
                 class (figure 7). R also depends on power.alpha, power.uav_ratio and power.floor, \
                 for which the paper gives no values. Its code is not public, so the cause is not \
                 established."
            }
            Self::NetPower => {
                "D is linear in the powers, so it moves with power.alpha, power.floor and \
                 power.uav_max_w, for which the paper gives no values. The paper reports D in \
                 watts, but its equations 21 to 25 give W·Hz, which is what is compared."
            }
            Self::Surrogate => {
                "The paper's GA-H and GA* end with an LP that maximises D and not a rate, so it can \
                 lower R and S+. The paper does not say which powers GA-Rand has."
            }
            Self::Radius => {
                "The paper gives both six cells and ten for this figure, so both are run. Wider \
                 cells weaken the interference along with the signal."
            }
            Self::Users => {
                "The paper gives neither the range nor any value. It says that bs_uav limits R \
                 from 11 users on."
            }
            Self::Averages => {
                "The paper does not say over which points, or how, it averages. Its own S+ for \
                 figure 6 puts GA-H 8% to 34% above GA-Rand, so 126.72% is more likely a ratio \
                 than a gain. ga-star and the optimum maximise D, so another plan's R can be over \
                 100% of theirs. The lead over ga-rand depends on its powers, which the paper \
                 does not give."
            }
        }
    }

    fn observations(self, findings: &Findings) -> Vec<Option<String>> {
        let view = |experiment| findings.view(experiment, Counted);
        let [fewest, .., most] = FIGURE_7_CELLS;
        match self {
            Self::Bound | Self::Times | Self::NetPower | Self::Averages => Vec::new(),
            Self::Percent => vec![mean_optima(view(Optimality))],
            Self::Powers => vec![
                least_classes(view(Cells), fewest),
                effect_of_slot1(view(Cells), FairRate, fewest),
                effect_of_powers(view(Cells), GaStar, fewest, "cells"),
            ],
            Self::Slot1 => vec![
                least_classes(view(Cells), most),
                effect_of_slot1(view(Cells), SumRate, most),
                effect_of_slot1(view(Cells), FairRate, most),
            ],
            Self::Surrogate => vec![
                effect_of_powers(view(Cells), GaH, most, "cells"),
                lead_in_sum_rate(view(Cells)),
            ],
            Self::Radius => vec![
                change_with_radius(view(Radius)),
                effect_of_powers(view(Radius), GaH, 20, "m"),
                effect_of_powers(view(Radius), GaH, 60, "m"),
            ],
            Self::Users => vec![where_backhaul_limits(view(Users)), lead_in_sum_rate(view(Users))],
        }
    }
}

fn mean(sample: &Sample) -> Option<String> {
    sample.mean().map(number)
}

/// A value with and without slot 1's interference, in words.
fn under_both(view: View<'_>, value: impl Fn(View<'_>) -> Option<String>) -> Option<String> {
    let (with, without) = (value(view.with_slot1(Counted))?, value(view.with_slot1(LeftOut))?);
    Some(if with == without {
        format!("{with}, with or without slot 1's interference")
    } else {
        format!("{with} with slot 1's interference, and {without} without it")
    })
}

/// The class in which `ga-h` has the least mean rate.
fn least_class(view: View<'_>, x: usize) -> Option<LinkClass> {
    let with_rate = |class| Some((class, view.metric(GaH, ClassRate(class), x).mean()?));
    let rates = LinkClass::ALL.into_iter().filter_map(with_rate);
    rates.min_by(|one, other| one.1.total_cmp(&other.1)).map(|(class, _)| class)
}

fn mean_optima(view: View<'_>) -> Option<String> {
    let [first, second, third] = SCENARIO_CELLS.map(|cells| mean(&view.optimum(cells)));
    Some(format!(
        "The three scenarios' mean optima are {}, {} and {} W·Hz.",
        first?, second?, third?
    ))
}

fn least_classes(view: View<'_>, cells: usize) -> Option<String> {
    let class = under_both(view, |view| Some(least_class(view, cells)?.name().to_owned()))?;
    Some(format!("At {cells} cells, ga-h's least class is {class}."))
}

fn effect_of_slot1(view: View<'_>, metric: Metric, cells: usize) -> Option<String> {
    let rate = under_both(view, |view| Some(mean(&view.metric(GaH, metric, cells))? + " Mbps"))?;
    Some(format!("Its {} is {rate}.", symbol(metric)))
}

fn effect_of_powers(view: View<'_>, solver: SolverName, x: usize, unit: &str) -> Option<String> {
    let [reference, last] =
        [ReferenceFairRate, FairRate].map(|metric| mean(&view.metric(solver, metric, x)));
    Some(format!(
        "At {x} {unit}, {solver}'s R is {} Mbps at the reference powers, and {} at its final ones.",
        reference?, last?
    ))
}

fn lead_in_sum_rate(view: View<'_>) -> Option<String> {
    let ratio = under_both(view, |view| mean(&view.ratio([GaH, GaRand], SumRate)))?;
    Some(format!("Over this figure, the ratio of ga-h's S+ to ga-rand's is {ratio}."))
}

fn change_with_radius(view: View<'_>) -> Option<String> {
    let change = under_both(view, |view| {
        let [first, last] = [20, 60].map(|radius_m| mean(&view.metric(GaH, SumRate, radius_m)));
        Some(format!("from {} to {} Mbps", first?, last?))
    })?;
    Some(format!("As six cells grow from 20 to 60 m, ga-h's S+ goes {change}."))
}

fn where_backhaul_limits(view: View<'_>) -> Option<String> {
    let point = under_both(view, |view| {
        let classes = view.points().into_iter().map(|x| Some((x, least_class(view, x)?)));
        let classes: Vec<_> = classes.collect::<Option<_>>()?;
        Some(match classes.iter().find(|(_, class)| *class == LinkClass::BsUav) {
            Some((users, _)) => format!("first at {users} users"),
            None => "at no point".into(),
        })
    })?;
    Some(format!("Here bs_uav is ga-h's least class {point}."))
}
