//! A trial's result on the wire.

use aerocell_radio::{Metrics, Placement, Plan, Powers};
use aerocell_solve::{Curve, History, Proof, RegionHistory};
use aerocell_study::{Metric, Scores, Solved};

use super::Malformed;
use crate::pb;

impl From<Solved> for pb::Solved {
    fn from(Solved { scores, plan, history, user_rate_mbps }: Solved) -> Self {
        let Scores { metrics, proof, evaluations } = scores;
        let listed = |metric: &Metric| metric.of(&metrics).unwrap_or(f64::NAN);
        let named = |metric: &Metric| Some((metric.name().to_owned(), metric.of(&metrics)?));
        Self {
            metrics: Metric::format_1().iter().map(listed).collect(),
            named_metrics: Metric::added().iter().filter_map(named).collect(),
            plan: Some(encode_plan(&plan)),
            history: history.map(encode_history),
            proof: proof.map(|Proof { proved, bound, gap, .. }| pb::Proof { proved, bound, gap }),
            evaluations,
            user_rate_mbps,
        }
    }
}

impl TryFrom<pb::Solved> for Solved {
    type Error = Malformed;

    fn try_from(solved: pb::Solved) -> Result<Self, Malformed> {
        let metrics = decode_metrics(&solved).ok_or(Malformed("a result lacks a metric"))?;
        let proof = solved.proof.map(|proof| Proof::new(proof.proved, proof.bound, proof.gap));
        Ok(Self {
            scores: Scores { metrics, proof, evaluations: solved.evaluations },
            plan: decode_plan(solved.plan.ok_or(Malformed("a result has no plan"))?)?,
            history: solved.history.map(decode_history).transpose()?,
            user_rate_mbps: solved.user_rate_mbps,
        })
    }
}

fn decode_metrics(solved: &pb::Solved) -> Option<Metrics> {
    let listed = solved.metrics.get(..Metric::FORMAT_1_COUNT)?;
    let listed = listed.iter().map(|&value| (!value.is_nan()).then_some(value));
    let named = |&metric: &Metric| (metric, solved.named_metrics.get(metric.name()).copied());
    let listed = Metric::format_1().iter().copied().zip(listed);
    Metric::assemble(listed.chain(Metric::added().iter().map(named)))
}

/// If the message's fields lose any part of the plan, the whole plan goes along as JSON. So a part
/// that is added to [`Plan`] arrives without a change here.
fn encode_plan(plan: &Plan) -> pb::Plan {
    let narrow = |indices: &[usize]| indices.iter().map(|&index| index as u32).collect();
    let mut message = pb::Plan {
        subbands: narrow(&plan.placement.subbands),
        locations: narrow(&plan.placement.locations),
        bs_slot1_w: plan.power_w.bs_slot1.clone(),
        bs_slot2_w: plan.power_w.bs_slot2.clone(),
        uav_w: plan.power_w.uav.clone(),
        json: None,
    };
    if !decode_plan(message.clone()).is_ok_and(|decoded| decoded == *plan) {
        message.json = Some(serde_json::json!(plan).to_string());
    }
    message
}

fn decode_plan(message: pb::Plan) -> Result<Plan, Malformed> {
    if let Some(json) = message.json {
        return serde_json::from_str(&json).map_err(|_| Malformed("a plan's JSON is not a plan"));
    }
    let widen = |indices: Vec<u32>| indices.into_iter().map(|index| index as usize).collect();
    Ok(Plan::new(
        Placement::new(widen(message.subbands), widen(message.locations)),
        Powers::new(message.bs_slot1_w, message.bs_slot2_w, message.uav_w),
    ))
}

fn encode_history(history: History) -> pb::History {
    let encode = |points: Vec<(u32, f32)>, arrivals| {
        let (generations, best) = points.into_iter().unzip();
        pb::Curve { generations, best, arrivals }
    };
    let regions =
        history.regions.into_iter().flat_map(|it| [it.whole].into_iter().chain(it.islands));
    pb::History {
        measure: history.measure.name().to_owned(),
        generations: history.generations,
        islands: history.islands.into_iter().map(|it| encode(it.best, it.arrivals)).collect(),
        regions: regions.map(|points| encode(points, Vec::new())).collect(),
    }
}

fn decode_history(message: pb::History) -> Result<History, Malformed> {
    let decode = |wire: pb::Curve| {
        if wire.generations.len() != wire.best.len() {
            return Err(Malformed("a history's generations and values differ in number"));
        }
        let mut curve = Curve::default();
        curve.best = wire.generations.into_iter().zip(wire.best).collect();
        curve.arrivals = wire.arrivals;
        Ok(curve)
    };
    let measure =
        message.measure.parse().map_err(|_| Malformed("a history's measure is unknown"))?;
    let islands = message.islands.into_iter().map(decode).collect::<Result<_, _>>()?;
    let mut history = History::new(measure, message.generations, islands);
    let mut curves = message.regions.into_iter().map(|wire| decode(wire).map(|curve| curve.best));
    if let Some(whole) = curves.next() {
        let regions = history.regions.insert(RegionHistory::default());
        regions.whole = whole?;
        regions.islands = curves.collect::<Result<_, _>>()?;
    }
    Ok(history)
}

#[cfg(test)]
mod tests {
    use aerocell_radio::{Model, Scenario};
    use aerocell_solve::{Control, Problem, SolverName, SolverSettings, Split, solve};

    use super::*;

    fn solved() -> Solved {
        let model = Model::new(Scenario::default().generate(1).unwrap()).unwrap();
        let problem = Problem::new(model, SolverSettings::default(), 1).unwrap();
        solve(&SolverName::GaRand, &problem, &Control::default()).unwrap().into()
    }

    #[test]
    fn a_result_of_today_has_only_the_fields_of_the_first_release() {
        let solved = solved();
        let message = pb::Solved::from(solved.clone());
        assert_eq!(message.metrics.len(), 16);
        assert_eq!(message.metrics[7], solved.scores.metrics.jain_index);
        assert!(message.named_metrics.is_empty());
        assert_eq!(message.plan.as_ref().unwrap().json, None);
        assert_eq!(Solved::try_from(message).unwrap(), solved);
    }

    #[test]
    fn an_unknown_metric_is_passed_over_and_a_missing_one_is_refused() {
        let solved = solved();
        let mut message = pb::Solved::from(solved.clone());
        message.named_metrics.insert("a_later_metric".into(), 0.5);
        assert_eq!(Solved::try_from(message.clone()).unwrap(), solved);
        message.metrics.pop();
        assert!(Solved::try_from(message).is_err());
    }

    #[test]
    fn the_history_of_regions_arrives_whole() {
        let model = Model::new(Scenario::default().generate(1).unwrap()).unwrap();
        let mut settings = SolverSettings::default();
        (settings.islands.split, settings.islands.count) = (Split::Regions, 3);
        let problem = Problem::new(model, settings, 1).unwrap();
        let solved = Solved::from(solve(&SolverName::GaH, &problem, &Control::default()).unwrap());
        let message = pb::Solved::from(solved.clone());
        assert_eq!(message.history.as_ref().unwrap().regions.len(), 4);
        assert_eq!(Solved::try_from(message).unwrap(), solved);
    }

    #[test]
    fn a_history_with_a_missing_value_is_refused() {
        let mut message = pb::Solved::from(solved());
        message.history.as_mut().unwrap().islands[0].best.pop();
        assert!(Solved::try_from(message).is_err());
    }

    #[test]
    fn a_plan_that_the_fields_cannot_hold_arrives_whole() {
        let mut solved = solved();
        solved.plan.placement.locations[0] = 1 << 40;
        let message = pb::Solved::from(solved.clone());
        assert!(message.plan.as_ref().unwrap().json.is_some());
        assert_eq!(Solved::try_from(message).unwrap(), solved);
    }
}
