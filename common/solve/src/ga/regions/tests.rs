//! What the regions work out between them, against the plain evaluator.

use aerocell_radio::{Evaluation, LinkClass, Plan, Scenario};

use super::*;
use crate::islands::Archipelago;
use crate::random_models::extreme_model;
use crate::{Migration, PowerStage, Solver, Split, ga, solve};

const VARIANTS: [Variant; 3] = [Variant::H, Variant::Star, Variant::Rand];

fn problem_of(model: Model, regions: usize) -> Problem {
    let mut settings = SolverSettings::default();
    (settings.ga.population, settings.ga.generations, settings.islands.interval) = (10, 7, 2);
    (settings.islands.split, settings.islands.count) = (Split::Regions, regions);
    Problem::new(model, settings, 1).unwrap()
}

fn generated(cells: usize) -> Model {
    let mut scenario = Scenario::default();
    (scenario.cells, scenario.uavs) = (cells, 2 * cells);
    Model::new(scenario.generate(1).unwrap()).unwrap()
}

fn measure(variant: Variant, Evaluation { metrics, sinr, .. }: &Evaluation) -> f64 {
    let of_users = LinkClass::ALL[1..].iter().flat_map(|&class| &sinr[class]);
    match variant {
        Variant::H => metrics.reference_fair_rate_mbps,
        Variant::Star => metrics.net_power,
        Variant::Rand => of_users.copied().fold(f64::INFINITY, f64::min),
    }
}

#[test]
fn the_best_value_in_the_history_is_that_of_the_plan() {
    let mut compared = 0;
    for (case, variant) in (0..600).zip(VARIANTS.into_iter().cycle()) {
        let model = extreme_model(case);
        let regions = model.network().base_stations.len().min(2 + case as usize % 4);
        let solution =
            solve(&ga::spec(variant), &problem_of(model, regions), &Control::default()).unwrap();
        let history = solution.history.unwrap();
        assert_eq!(history.regions.is_some(), regions > 1);
        let expected = measure(variant, &solution.evaluation);
        // The history is in `f32`. And where D is a small difference of large terms, it loses digits.
        let net_powers = solution.evaluation.metrics.class_net_power.0.into_iter().flatten();
        let scale = if variant == Variant::Star {
            net_powers.map(f64::abs).fold(0.0, f64::max)
        } else {
            expected
        };
        if regions > 1 && (1e-25..1e25).contains(&expected.abs()) {
            let found = f64::from(history.islands[0].at(history.generations).unwrap());
            assert!((found - expected).abs() <= 1e-4 * scale, "case {case}: {found}, {expected}");
            compared += 1;
        }
    }
    assert!(compared > 350, "{compared}");
}

#[test]
fn the_regions_sums_after_each_proposal_are_the_evaluators() {
    let problem = problem_of(generated(14), 5);
    let ga = RegionGa::new(Variant::H, &problem, Encoding::new(Variant::H, &problem));
    let [shared, other] = [1, 2].map(|seed| ga.encoding.random(&mut Key::new(seed).stream()));
    let proposals =
        [3, 0, 4, 1].map(|region| (region, ga.regions[region].segment_of(&other))).to_vec();
    let island = Island { shared, proposals, ..Island::default() };
    let by_region: Vec<_> = (0..5)
        .map(|index| {
            ga.sums_after_each(
                index,
                &island,
                &mut ga.tables(index, &Control::default()).unwrap().links,
            )
        })
        .collect();

    let mut genes = island.shared.clone();
    for count in 0..=4 {
        let placement = ga.encoding.placement(genes.as_chunks().0);
        let plan = Plan::new(placement, problem.model.power_limits().reference.clone());
        let expected = problem.model.evaluate(&plan).unwrap().metrics.class_rate_mbps;
        for (class, expected) in expected.0.into_iter().enumerate() {
            let found: f64 = by_region.iter().map(|sums| sums[count][class]).sum();
            assert!((found / expected.unwrap() - 1.0).abs() < 1e-6, "{count}, class {class}");
        }
        if let Some((region, segment)) = island.proposals.get(count) {
            ga.regions[*region].put(segment, &mut genes);
        }
    }
}

/// Net power is linear, so for `ga-star` the prices are exact.
#[test]
fn prices_give_the_net_power_of_the_whole_network() {
    let problem = problem_of(generated(14), 3);
    let model = &problem.model;
    let ga = RegionGa::new(Variant::Star, &problem, Encoding::new(Variant::Star, &problem));
    let power_w = &model.power_limits().reference;
    let metrics_of = |genes: &[Gene]| {
        let plan = Plan::new(ga.encoding.placement(genes.as_chunks().0), power_w.clone());
        model.evaluate(&plan).unwrap().metrics
    };
    let stream = &mut Key::new(1).stream();
    for (index, region) in ga.regions.iter().enumerate() {
        let shared = ga.encoding.random(stream);
        let mut tables = ga.tables(index, &Control::default()).unwrap();
        tables.links.follow([&shared; 2]);
        let prices = tables.prices.prices(model, &ga.encoding, &shared, &ga.bandwidths_hz);
        let sums = metrics_of(&shared).class_net_power.0.map(Option::unwrap);
        let shared = fitness::Shared { genes: &shared, power_w, sums };
        let mut genes = shared.genes.to_vec();
        let mut fitness = fitness::SegmentFitness::new(&ga, index, &tables.links, prices, shared);
        for _ in 0..20 {
            let segment = region.segment_of(&ga.encoding.random(stream));
            region.put(&segment, &mut genes);
            assert!((fitness.score(&segment) / metrics_of(&genes).net_power - 1.0).abs() < 1e-6);
        }
    }
}

#[test]
fn four_regions_beat_one_population_that_scores_as_many_chromosomes() {
    let mut problem = problem_of(generated(48), 4);
    problem.settings.ga = Default::default();
    problem.settings.islands.interval = 10;
    problem.settings.goal.power_stage = PowerStage::Reference;
    problem.settings.ga.generations = 40;
    let run =
        |problem: &Problem| solve(&ga::spec(Variant::H), problem, &Control::default()).unwrap();
    let regions = run(&problem);
    (problem.settings.islands.count, problem.settings.ga.generations) = (1, 200);
    let whole = run(&problem);
    assert!(regions.evaluations <= whole.evaluations);
    let [regions, whole] = [regions, whole].map(|it| it.evaluation.metrics.fair_rate_mbps);
    assert!(regions > 1.1 * whole, "{regions}, {whole}");
}

#[test]
fn a_checkpoint_of_another_problem_is_refused() {
    let archipelago = |cells| {
        let problem = problem_of(generated(cells), 2);
        let ga = RegionGa::new(Variant::H, &problem, Encoding::new(Variant::H, &problem));
        Archipelago::of_regions(ga, Migration::of_regions(2, rounds(&problem.settings)))
    };
    let control = &Control::default();
    let Ok(crate::RunOutcome::Paused(barrier)) = archipelago(4).run(None, &mut || true, control)
    else {
        panic!("it did not pause")
    };
    let resumed = archipelago(9).run(Some(&barrier), &mut || false, control);
    assert!(matches!(resumed, Err(crate::SolveError::DamagedCheckpoint(_))));
    let too_many = ga::spec(Variant::H).search(&problem_of(generated(4), 5), control);
    assert!(too_many.unwrap_err().to_string().contains("more than the network's 4 cells"));
}
