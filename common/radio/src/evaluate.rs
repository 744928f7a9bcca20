//! The plain f64 evaluator: the source of every reported metric.
//!
//! It has two steps. The first works out what each link receives, which costs every transmitter
//! against every receiver, and can be cut into parts for threads or machines. The second adds the
//! links up in one order, so no bit depends on those parts.

use std::ops::Range;

use aerocell_input::Result;
use serde::{Deserialize, Serialize};

use crate::{
    ByClass, CoChannel, Evaluation, LinkClass, Metrics, Model, Plan, Powers, Role, RxPoint,
    ServingLink, Slot, Transmitter, TxPoint, quantile,
};

impl Model {
    /// Checks a plan and works out its metrics, with every interferer counted.
    ///
    /// # Errors
    /// If the plan does not pass [`Self::check_plan`].
    pub fn evaluate(&self, plan: &Plan) -> Result<Evaluation> {
        let evaluator = Evaluator::new(self, std::slice::from_ref(plan))?;
        let part = evaluator.receive(0..evaluator.receiver_count(), || Ok(()))?;
        Ok(evaluator.evaluation(0, &[part]))
    }
}

/// Evaluates some plans of one network together, since they share the gains from stations to users.
pub struct Evaluator<'a> {
    model: &'a Model,
    plans: Vec<CheckedPlan<'a>>,
}

struct CheckedPlan<'a> {
    plan: &'a Plan,
    co_channel: CoChannel<'a>,
    reference_w: Powers,
}

/// What the links to some receivers receive: by plan, and then in the order of
/// [`Links::all`](crate::Links::all).
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Receptions(Vec<Vec<Reception>>);

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Reception {
    signal_w: f64,
    /// With the noise.
    interference_w: f64,
    reference_sinr: f64,
}

impl<'a> Evaluator<'a> {
    /// Checks the plans.
    ///
    /// # Errors
    /// If one does not pass [`Model::check_plan`].
    pub fn new(model: &'a Model, plans: &'a [Plan]) -> Result<Self> {
        let checked = |plan: &'a Plan| {
            model.check_plan(plan)?;
            let co_channel = CoChannel::new(model.links(), &plan.placement);
            Ok(CheckedPlan {
                plan,
                co_channel,
                reference_w: model.reference_powers(&plan.placement),
            })
        };
        Ok(Self { model, plans: plans.iter().map(checked).collect::<Result<_>>()? })
    }

    /// The receivers are the UAVs, and then the users.
    pub fn receiver_count(&self) -> usize {
        self.model.network().uav_count() + self.model.network().users.len()
    }

    /// The first step, for some of the receivers.
    ///
    /// # Errors
    /// The first error of `after_receiver`, which stops it.
    pub fn receive<E>(
        &self,
        receivers: Range<usize>,
        after_receiver: impl Fn() -> std::result::Result<(), E>,
    ) -> std::result::Result<Receptions, E> {
        let uavs = self.model.network().uav_count();
        let mut by_plan = vec![Vec::with_capacity(2 * receivers.len()); self.plans.len()];
        let mut station_gains = Vec::new();
        for receiver in receivers {
            match receiver.checked_sub(uavs) {
                None => self.receive_at_uav(receiver, &mut station_gains, &mut by_plan),
                Some(user) => self.receive_at_user(user, &mut station_gains, &mut by_plan),
            }
            after_receiver()?;
        }
        Ok(Receptions(by_plan))
    }

    /// Whether parts that were read from bytes cover the links of these plans.
    pub fn is_complete(&self, parts: &[Receptions]) -> bool {
        let has_all_links = |(index, plan): (usize, &CheckedPlan<'_>)| {
            let links: usize = parts.iter().map(|part| part.0[index].len()).sum();
            links == plan.co_channel.links().count()
        };
        parts.iter().all(|part| part.0.len() == self.plans.len())
            && self.plans.iter().enumerate().all(has_all_links)
    }

    /// The second step, for the plan with this index. The parts cover all receivers, in order.
    pub fn evaluation(&self, index: usize, parts: &[Receptions]) -> Evaluation {
        let CheckedPlan { plan, co_channel, .. } = &self.plans[index];
        let settings = &self.model.network().settings;
        let is_end_to_end = settings.radio.is_end_to_end();
        let uav_loads = self.model.association(&plan.placement).uav_loads();
        // What each UAV's backhaul carries for one of its users. The backhauls come first.
        let mut backhaul_mbps = vec![0.0; uav_loads.len()];
        let mut metrics = Metrics::default();
        let mut reference_mbps = ByClass::<Option<f64>>::default();
        let mut sinr = ByClass::<Vec<f64>>::default();
        let mut user_rate_mbps = vec![0.0; self.model.network().users.len()];

        let receptions = parts.iter().flat_map(|part| &part.0[index]);
        for (link, reception) in co_channel.links().all().zip(receptions) {
            let Reception { signal_w, interference_w, reference_sinr } = *reception;
            let rate_mbps = shannon_mbps(&link, signal_w / interference_w);
            for (sums, term) in [
                (&mut metrics.class_rate_mbps, rate_mbps),
                (&mut metrics.class_net_power, link.bandwidth_hz * (signal_w - interference_w)),
                (&mut reference_mbps, shannon_mbps(&link, reference_sinr)),
            ] {
                *sums[link.class].get_or_insert(0.0) += term;
            }
            sinr[link.class].push(signal_w / interference_w);
            match (link.class, link.transmitter) {
                (LinkClass::BsUav, _) => {
                    backhaul_mbps[link.receiver] =
                        rate_mbps / uav_loads[link.receiver].max(1) as f64;
                }
                (_, Transmitter::Uav(uav)) if is_end_to_end => {
                    user_rate_mbps[link.receiver] = rate_mbps.min(backhaul_mbps[uav]);
                }
                _ => user_rate_mbps[link.receiver] += rate_mbps,
            }
        }

        metrics.fair_rate_mbps = metrics.class_rate_mbps.least();
        metrics.sum_rate_mbps =
            if is_end_to_end { user_rate_mbps.iter().sum() } else { metrics.class_rate_mbps.sum() };
        metrics.covered_share = settings.planning.target_mbps.map(|target_mbps| {
            let covered = user_rate_mbps.iter().filter(|&&rate_mbps| rate_mbps >= target_mbps);
            covered.count() as f64 / user_rate_mbps.len() as f64
        });
        metrics.net_power = metrics.class_net_power.least();
        metrics.reference_fair_rate_mbps = reference_mbps.least();
        describe_users(&mut metrics, &user_rate_mbps);
        Evaluation { metrics, sinr, user_rate_mbps }
    }

    fn receive_at_uav(
        &self,
        uav: usize,
        station_gains: &mut Vec<f64>,
        by_plan: &mut [Vec<Reception>],
    ) {
        for (checked, receptions) in self.plans.iter().zip(by_plan) {
            let placement = &checked.plan.placement;
            if self.model.association(placement).uav_cell[uav].is_some() {
                let links = checked.co_channel.links();
                let link = links.backhaul(uav);
                let to = link.rx_point(placement.locations[uav]);
                links.station_gains(checked.co_channel.stations_with(link.cell), to, station_gains);
                receptions.push(checked.receive(&link, station_gains, self.model.noise_w()));
            }
        }
    }

    fn receive_at_user(
        &self,
        user: usize,
        station_gains: &mut Vec<f64>,
        by_plan: &mut [Vec<Reception>],
    ) {
        let mut known: &[usize] = &[];
        for (checked, receptions) in self.plans.iter().zip(by_plan) {
            let links = checked.co_channel.links();
            let cell = self.model.association(&checked.plan.placement).user_cell[user];
            let stations = checked.co_channel.stations_with(cell);
            if stations != known {
                links.station_gains(stations, RxPoint::User(user), station_gains);
                known = stations;
            }
            for &slot in links.slots_of(user) {
                let link = links.access(user, slot);
                receptions.push(checked.receive(&link, station_gains, self.model.noise_w()));
            }
        }
    }
}

impl CheckedPlan<'_> {
    /// `station_gains` are from the stations on the link's sub-band, to its receiver.
    fn receive(&self, link: &ServingLink, station_gains: &[f64], noise_w: f64) -> Reception {
        let links = self.co_channel.links();
        // Each at the plan's powers, and at the reference powers.
        let mut signal_w = [0.0; 2];
        let mut interference_w = [noise_w; 2];
        let mut add = |from: Transmitter, gain: f64| {
            let received_w = [gain * self.plan.power_w[from], gain * self.reference_w[from]];
            match links.role(link.transmitter, from) {
                Role::Signal => signal_w = received_w,
                Role::Interference => {
                    interference_w[0] += received_w[0];
                    interference_w[1] += received_w[1];
                }
                Role::Ignored => {}
            }
        };
        let slot = link.class.slot();
        for (&cell, &gain) in self.co_channel.stations_with(link.cell).iter().zip(station_gains) {
            add(slot.base_station(cell), gain);
        }
        if slot == Slot::Second {
            for &uav in self.co_channel.uavs_with(link.cell) {
                let from = TxPoint::Uav { uav, candidate: self.plan.placement.locations[uav] };
                add(Transmitter::Uav(uav), links.gain(from, RxPoint::User(link.receiver)));
            }
        }
        Reception {
            signal_w: signal_w[0],
            interference_w: interference_w[0],
            reference_sinr: signal_w[1] / interference_w[1],
        }
    }
}

fn shannon_mbps(link: &ServingLink, sinr: f64) -> f64 {
    link.bandwidth_hz * libm::log1p(sinr) * (std::f64::consts::LOG2_E / 1e6)
}

fn describe_users(metrics: &mut Metrics, rates_mbps: &[f64]) {
    let mut sorted = rates_mbps.to_vec();
    sorted.sort_by(f64::total_cmp);
    let mean = |term: &dyn Fn(f64) -> f64| {
        sorted.iter().map(|&rate| term(rate)).sum::<f64>() / sorted.len() as f64
    };
    metrics.min_user_mbps = sorted[0];
    metrics.p5_user_mbps = quantile(&sorted, 0.05);
    metrics.geomean_user_mbps = libm::exp(mean(&libm::log));
    // Dividing by the best rate keeps the squares of tiny rates from vanishing.
    metrics.jain_index = match sorted[sorted.len() - 1] {
        0.0 => 1.0,
        best => {
            let relative_mean = mean(&|rate| rate / best);
            (relative_mean * relative_mean / mean(&|rate| (rate / best) * (rate / best))).min(1.0)
        }
    };
}
