//! The batch evaluator against the plain one and the checker.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use aerocell_radio::{AssociationRule, Key, Network, Placement, Sharing, Slot, Stream};

use super::*;
use crate::SolveError;
use crate::random_models::{extreme_model, pick};

/// Plans as a binding holds them.
#[derive(Clone, Default)]
struct Arrays {
    subbands: Vec<i64>,
    locations: Vec<i64>,
    power_w: [Vec<f64>; 3],
}

impl Arrays {
    fn new(plans: &[Plan]) -> Self {
        let mut arrays = Self::default();
        for Plan { placement, power_w, .. } in plans {
            arrays.subbands.extend(placement.subbands.iter().map(|&it| it as i64));
            arrays.locations.extend(placement.locations.iter().map(|&it| it as i64));
            for (all_w, power_w) in arrays.power_w.iter_mut().zip(slices_of(power_w)) {
                all_w.extend(power_w);
            }
        }
        arrays
    }

    fn rows(&self, has_powers: bool) -> PlanRows<'_> {
        let power_w = has_powers.then(|| self.power_w.each_ref().map(Vec::as_slice));
        PlanRows { subbands: &self.subbands, locations: &self.locations, power_w }
    }
}

/// The golden networks, and extreme ones, of which some are turned into the planning model's.
fn models(extreme_count: u64) -> Vec<Arc<Model>> {
    let tests = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests");
    let files = ["golden", "golden-planning"].map(|folder| tests.join(folder).read_dir().unwrap());
    let mut paths: Vec<_> = files.into_iter().flatten().map(|file| file.unwrap().path()).collect();
    paths.retain(|path| path.to_string_lossy().ends_with(".network.json"));
    paths.sort();
    let golden = paths.iter().map(|path| Network::read(path).unwrap());
    let extreme = (0..extreme_count).map(|case| {
        let mut network = extreme_model(case).network().clone();
        if case % 3 == 0 {
            network.settings.radio.sharing = Sharing::EndToEnd;
            network.settings.planning.target_mbps = Some(0.01);
        }
        if case % 6 == 0 {
            network.settings.radio.association = AssociationRule::Free;
            network.settings.uav.count = 2;
            network.settings.uav.beamwidth_deg = Some(60.0);
            network.settings.uav.backhaul_beamwidth_deg = Some(30.0);
            network.airspace = vec![[0.0, 0.0, 100.0], [50.0, 0.0, 100.0]];
            let mut off = network.base_stations[0].clone();
            (off.off, off.position[0]) = (true, off.position[0] + 7.0);
            network.base_stations[0].azimuth_deg = Some(40.0);
            network.base_stations.insert(0, off);
            network.users.iter_mut().for_each(|user| user.cell += 1);
            network.uavs.iter_mut().for_each(|uav| uav.cell += 1);
        }
        network
    });
    golden.chain(extreme).map(|network| Arc::new(Model::new(network).unwrap())).collect()
}

fn random_plan(model: &Model, stream: &mut Stream) -> Plan {
    let (network, limits) = (model.network(), model.power_limits());
    let used = pick(stream, &[2, 256]).min(network.settings.radio.subbands);
    let subbands = network.base_stations.iter().map(|_| stream.below(used)).collect();
    let mut placement = Placement::new(subbands, vec![Placement::GROUNDED; network.uav_count()]);
    for (uav, listed) in network.uavs.iter().enumerate() {
        if model.association(&placement).uav_cell[uav].is_some() || stream.below(2) == 0 {
            placement.locations[uav] = stream.below(listed.candidates.len());
        }
    }
    let shares = pick(stream, &[[1.0, 1.0], [1.0, 1.0], [0.0, 1.0], [0.0, 0.0], [1e-250, 1e-30]]);
    let [bs_slot1, bs_slot2, uav] = [0, 1, 2].map(|kind| {
        let bounds_w =
            slices_of(&limits.least)[kind].iter().zip(slices_of(&limits.reference)[kind]);
        let between =
            |(least, most)| least + (most - least) * pick(stream, &shares) * stream.unit();
        bounds_w.map(between).collect()
    });
    Plan::new(placement, Powers::new(bs_slot1, bs_slot2, uav))
}

fn random_plans(model: &Model, count: usize) -> Vec<Plan> {
    let stream = &mut Key::new(1).named("plans").stream();
    (0..count).map(|_| random_plan(model, stream)).collect()
}

fn evaluate(
    evaluator: &BatchEvaluator,
    rows: PlanRows<'_>,
    range: Range<usize>,
    detail: Detail,
) -> Result<Vec<Metrics>> {
    let mut found = Vec::new();
    let each = &mut |metrics: &Metrics| found.push(metrics.clone());
    evaluator.evaluate(&rows, range, detail, &Control::default(), each)?;
    Ok(found)
}

fn numbers(it: &Metrics) -> Vec<Option<f64>> {
    let rates = [it.fair_rate_mbps, it.sum_rate_mbps, it.reference_fair_rate_mbps];
    let users = [it.min_user_mbps, it.p5_user_mbps, it.geomean_user_mbps, it.jain_index];
    let plain = rates.into_iter().chain(users).chain([it.net_power]).map(Some);
    plain
        .chain(it.class_rate_mbps.0)
        .chain(it.class_net_power.0)
        .chain([it.covered_share])
        .collect()
}

fn bits(metrics: &[Metrics]) -> Vec<Option<u64>> {
    metrics.iter().flat_map(numbers).map(|number| number.map(f64::to_bits)).collect()
}

#[test]
fn every_metric_matches_the_plain_evaluator() {
    for (case, model) in models(400).into_iter().enumerate() {
        let evaluator = BatchEvaluator::new(model.clone());
        let mut plans = random_plans(&model, 12);
        let arrays = Arrays::new(&plans);
        for has_powers in [true, false] {
            let found = evaluate(&evaluator, arrays.rows(has_powers), 0..plans.len(), Detail::All);
            for (plan, found) in plans.iter_mut().zip(found.unwrap()) {
                if !has_powers {
                    plan.power_w = model.power_limits().reference.clone();
                }
                let expected = model.evaluate(plan).unwrap().metrics;
                let is_close = |pair| match pair {
                    (Some(a), Some(b)) => f64::abs(a - b) <= 1e-9 * f64::abs(b),
                    (a, b) => a == b,
                };
                let all_close = numbers(&found).into_iter().zip(numbers(&expected)).all(is_close);
                assert!(all_close, "case {case}: found {found:?}, expected {expected:?}");
            }
        }
    }
}

#[test]
fn the_bits_depend_on_the_plan_alone() {
    for model in models(48) {
        let arrays = Arrays::new(&random_plans(&model, 9));
        let with = |level| BatchEvaluator::with(model.clone(), level, TABLE_LIMIT_BYTES);
        for rows in [arrays.rows(true), arrays.rows(false)] {
            let together = evaluate(&with(Level::new()), rows, 0..9, Detail::All).unwrap();
            let scalar = with(Level::fallback());
            for row in (0..9).rev() {
                let alone = evaluate(&scalar, rows, row..row + 1, Detail::All).unwrap();
                assert_eq!(bits(&alone), bits(&together[row..=row]));
            }
            let brief = evaluate(&with(Level::new()), rows, 2..9, Detail::ClassRates).unwrap();
            for (brief, full) in brief.iter().zip(&together[2..]) {
                assert_eq!(brief.fair_rate_mbps.to_bits(), full.fair_rate_mbps.to_bits());
                assert_eq!(brief.class_rate_mbps, full.class_rate_mbps);
            }
        }
    }
}

#[test]
fn it_refuses_what_the_checker_refuses() {
    let stream = &mut Key::new(2).named("damage").stream();
    for model in models(48) {
        let evaluator = BatchEvaluator::new(model.clone());
        for _ in 0..60 {
            let mut plans = [random_plan(&model, stream), random_plan(&model, stream)];
            let Plan { placement, power_w, .. } = &mut plans[1];
            let index = pick(stream, &[i64::MIN, -2, -1, 0, 1, 2, 3, 4, 6, 20, 256, i64::MAX]);
            let budget_w = model.power_limits().budget_w(Slot::First);
            let watts = pick(stream, &[f64::NAN, f64::INFINITY, -1.0, -0.0, 5e-324, 1.0, budget_w]);
            let (cell, uavs) = (stream.below(placement.subbands.len()), placement.locations.len());
            match stream.below(if uavs == 0 { 3 } else { 5 }) {
                0 => placement.subbands[cell] = index as usize,
                1 => power_w.bs_slot1[cell] = watts,
                2 => power_w.bs_slot2[cell] = watts,
                3 => placement.locations[stream.below(uavs)] = index as usize,
                _ => power_w.uav[stream.below(uavs)] = watts,
            }
            let found = evaluate(&evaluator, Arrays::new(&plans).rows(true), 0..2, Detail::All);
            match (found, model.check_plan(&plans[1])) {
                (Ok(found), Ok(())) => {
                    assert!(numbers(&found[1]).into_iter().flatten().all(f64::is_finite));
                }
                (Err(SolveError::Refused(found)), Err(expected)) => {
                    let expected = expected.when("in row 1").to_string();
                    let (found, (field, _)) =
                        (found.to_string(), expected.split_once(' ').unwrap());
                    let names_index =
                        found.contains(&format!("{index} is not an index (in row 1)"));
                    let needs_association = expected.contains("users in `association`")
                        && found.contains("own association (in row 1)\n  help: write -1");
                    assert!(
                        found == expected
                            || (names_index || needs_association) && found.starts_with(field),
                        "{found}"
                    );
                }
                (found, expected) => panic!("found {found:?}, expected {expected:?}"),
            }
        }
    }
}

#[test]
fn over_the_limit_it_is_the_plain_evaluator() {
    for model in models(6) {
        let evaluator = BatchEvaluator::with(model.clone(), Level::new(), 100);
        let mut plans = random_plans(&model, 3);
        let arrays = Arrays::new(&plans);
        for has_powers in [true, false] {
            let found = evaluate(&evaluator, arrays.rows(has_powers), 0..3, Detail::All).unwrap();
            let plain = |plan| model.evaluate(plan).unwrap().metrics;
            assert_eq!(found, plans.iter().map(plain).collect::<Vec<_>>());
            plans.iter_mut().for_each(|plan| plan.power_w = model.power_limits().reference.clone());
        }
    }
}

#[test]
fn it_stops_when_it_is_cancelled() {
    let model = Arc::new(extreme_model(1));
    let arrays = Arrays::new(&random_plans(&model, 3));
    for limit_bytes in [0, TABLE_LIMIT_BYTES] {
        let evaluator = BatchEvaluator::with(model.clone(), Level::new(), limit_bytes);
        let flag = Arc::new(AtomicBool::new(false));
        let control = Control::default().with_cancel_flag(flag.clone());
        let each = &mut |_: &Metrics| assert!(!flag.swap(true, Ordering::Relaxed));
        let outcome = evaluator.evaluate(&arrays.rows(true), 0..3, Detail::All, &control, each);
        assert!(matches!(outcome, Err(SolveError::Cancelled)));
    }
}

#[test]
fn threads_can_share_it_while_its_tables_fill() {
    let model = Arc::new(extreme_model(2));
    let arrays = Arrays::new(&random_plans(&model, 20));
    let run = |evaluator: &_| evaluate(evaluator, arrays.rows(true), 0..20, Detail::All).unwrap();
    let (alone, shared) = (run(&BatchEvaluator::new(model.clone())), BatchEvaluator::new(model));
    std::thread::scope(|scope| {
        for _ in 0..3 {
            scope.spawn(|| assert_eq!(bits(&run(&shared)), bits(&alone)));
        }
    });
}
