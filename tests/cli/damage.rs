//! Damaged files of every kind: no reader panics, and nothing that one accepts leads to NaN.

use std::path::Path;

use aerocell_input::{Place, Result, Text};
use aerocell_proto::Access;
use aerocell_radio::{Key, Model, Network, Plan, PlanFile, Stream};
use aerocell_sites::{Import, ListFile, MapFormat, MapOptions, PlanMap, Source};
use aerocell_solve::{
    Control, Objective, Problem, Registry, SolveError, SolverName, SolverSettings, solve,
};
use aerocell_study::Study;

use crate::support::Sandbox;

const CASES: u64 = 600;
/// Values at and past the edges of what the readers take.
const NUMBERS: &str = "0 -0.0 1 -1 2 0.001 0.999 1e-6 1e-300 5e-324 22.5 90 -90 180 -250 300 1000 1e8 \
                       -1e8 1e11 1e308 1e999 9223372036854775807 99999999999999999999 nan inf null";
const SCRAPS: [&str; 22] = [
    "\"", ",", ";", "\t", "\n", " ", ".", "-", "=", ":", "#", "[", "]", "{", "}", "°", "é",
    "\u{a0}", "“", "N", "e", "```",
];

const NETWORK: &str = r#"{"format": 1, "seed": 3, "origin": {"latitude_deg": 48.8, "longitude_deg": 2.3},
"radio": {"subbands": 2, "bandwidth_hz": 1e6, "carrier_ghz": 2, "noise_dbm": -90, "slot1_share": 0.5},
"power": {"total_w": 5, "alpha": 0.5, "uav_ratio": 1, "floor": 0, "uav_max_w": 1},
"channel": {"ground": "uma", "aerial": "al-hourani-urban", "shadowing": true, "shadowing_db": 6},
"base_stations": [{"name": "Quay", "position": [0, 0, 1]}, {"position": [60, 0, 25]}],
"uavs": [{"cell": 0, "candidates": [[5, 5, 2], [0, 0, 1]]}],
"users": [{"cell": 0, "uav": 0, "position": [0, 0, 1]}, {"cell": 1, "position": [70, 5, 1.5]}]}"#;
const PLAN: &str = r#"{"format": 1, "plan": {"subbands": [0, 0], "locations": [1],
"power_w": {"bs_slot1": [2.5, 2.5], "bs_slot2": [1.25, 0], "uav": [1.0]}}}"#;
const STUDY: &str = r#"seed = 1
runs = 2
solvers = ["ga-h", "joint"]
scenario = { cells = 2, uavs = 2, candidates = 2, direct_users = 1, uav_height_m = [30, 60] }
[radio]
noise_dbm_per_hz = -174
carrier_ghz = 3.5
[sweep]
power.alpha = { from = 0.1, to = 0.5, step = 0.2 }
"scenario.radius_m" = [30, 60]
[[cases]]
name = "high"
scenario.bs_height_m = 40
"#;

#[test]
fn site_lists() {
    let samples: [&[u8]; 7] = [
        include_bytes!("../inputs/sites-excel.csv"),
        include_bytes!("../inputs/sites-cp1252.csv"),
        include_bytes!("../inputs/sites-one-column.csv"),
        include_bytes!("../inputs/sites.geojson"),
        "lat,lon,height (ft),uav\n48°51'10\"N,2°20'56\"E,100,a\n48 51.2 N,2 21 E,120,b\n"
            .as_bytes(),
        b"sep=;\nx;y;z\nm;m;m\n0;0;30\n1.250,5;60;25\nTotal;1250,5;\n",
        b"name,wkt\nA,SRID=3857;POINT (261489 6249955)\nB,SRID=3857;POINT (261734 6250259)\n",
    ];
    survive(&samples, |text| {
        let source = source(text.content());
        let mut import = Import::new(source.clone());
        // With one list for all three, each user stands under a transmitter.
        let variant = text.content().len();
        import.users = variant.is_multiple_of(2).then(|| source.clone());
        import.candidates = variant.is_multiple_of(3).then_some(source);
        import.skip_bad_rows = variant.is_multiple_of(5);
        let network = import.run()?.network;
        assert_eq!(Network::from_json(&network.to_json()).as_ref(), Ok(&network));
        solve_briefly(network, text);
        Ok(())
    });
}

#[test]
fn sector_lists_and_no_fly_zones() {
    const SECTORS: &str = "name,lat,lon,azimuth,tilt,mech tilt,power (dBm)\n\
                           A,46.497,4.098,0/120,6,2,46\nB,46.5,4.104,omni,,,10 W\n";
    let zones = include_bytes!("../../examples/sites/no-fly.geojson");
    survive(&[SECTORS.as_bytes(), zones], |text| {
        let mut import = Import::new(source(if text.is_json() { SECTORS } else { text.content() }));
        import.set.push("preset=urban".to_owned());
        import.planning.no_fly = text.is_json().then(|| text.clone());
        let network = import.run()?.network;
        assert_eq!(Network::from_json(&network.to_json()).as_ref(), Ok(&network));
        Ok(())
    });
}

#[test]
fn networks() {
    let golden = include_bytes!("../golden/two-cells.network.json");
    let planning = include_bytes!("../golden-planning/three-sites.network.json");
    survive(&[NETWORK.as_bytes(), golden, planning], |text| {
        Network::parse(text, &[]).map(|network| solve_briefly(network, text))
    });
}

#[test]
fn plans() {
    let model = Model::new(Network::from_json(NETWORK).unwrap()).unwrap();
    survive(&[PLAN.as_bytes()], |text| {
        PlanFile::parse(text)?.plan(&model).map(|plan| evaluate(&model, &plan))
    });
}

#[test]
fn studies() {
    survive(&[STUDY.as_bytes()], |text| {
        let study = Study::parse(text, Path::new(""), &[], &Registry::default())?;
        let settings = study.point(study.point_count() - 1).settings();
        if settings.scenario.size(&settings.model).users < 100 {
            solve_briefly(settings.scenario.generate_with(&settings.model, 1).unwrap(), text);
        }
        Ok(())
    });
}

#[test]
fn access_files() {
    let sandbox = Sandbox::new();
    let sample =
        r#"{"format": 1, "address": "127.0.0.1:7447", "token": "00ff", "certificate": "-"}"#;
    survive(&[sample.as_bytes()], |text| {
        Access::read(&sandbox.write("access.json", text.content()).path("access.json")).map(drop)
    });
}

fn source(list: &str) -> Source {
    Source::new(ListFile::Memory("file".to_owned(), list.as_bytes().into()))
}

/// Reads seeded damaged copies of the samples, of which some must pass and some must not.
fn survive(samples: &[&[u8]], read: impl Fn(&Text) -> Result<()>) {
    let read = |bytes: &[u8]| read(&Text::decode(Place::new("file"), bytes)?);
    samples.iter().for_each(|sample| read(sample).unwrap());
    let mut accepted = 0;
    for case in 0..CASES {
        let mut stream = Key::new(case).stream();
        let mut bytes = samples[stream.below(samples.len())].to_vec();
        (0..=stream.below(3)).for_each(|_| damage(&mut bytes, &mut stream));
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| read(&bytes)));
        match outcome.unwrap_or_else(|_| panic!("in\n{}", String::from_utf8_lossy(&bytes))) {
            Ok(()) => accepted += 1,
            Err(error) => assert!(error.place().is_some(), "{error} has no place"),
        }
    }
    assert!((CASES / 50..CASES).contains(&accepted), "{accepted} were accepted");
}

fn damage(bytes: &mut Vec<u8>, stream: &mut Stream) {
    let start = stream.below(bytes.len() + 1);
    let end = (start + stream.below(30)).min(bytes.len());
    match stream.below(10) {
        0 => bytes.truncate(start),
        1 => drop(bytes.drain(start..end)),
        2 => drop(bytes.splice(start..start, bytes[start..end].to_vec())),
        3 => bytes.insert(start, stream.bits() as u8),
        4 | 5 => drop(bytes.splice(start..start, SCRAPS[stream.below(SCRAPS.len())].bytes())),
        _ => {
            let is_numeric = |at: &usize| b"0123456789.-".contains(&bytes[*at]);
            let Some(inside) = (start..bytes.len()).find(is_numeric) else { return };
            let first = (0..=inside).rev().take_while(is_numeric).last().unwrap_or(inside);
            let last = (inside..bytes.len()).take_while(is_numeric).last().unwrap_or(inside);
            let numbers: Vec<_> = NUMBERS.split_whitespace().collect();
            bytes.splice(first..=last, numbers[stream.below(numbers.len())].bytes());
        }
    }
}

/// Evaluates the most crowded plan, and that of a solver and an objective that the text picks.
fn solve_briefly(network: Network, text: &Text) {
    let size = network.size();
    let is_end_to_end = network.settings.radio.is_end_to_end();
    let model = Model::new(network).unwrap();
    let mut crowded = model.as_built();
    crowded.placement.subbands.fill(0);
    evaluate(&model, &crowded);

    let mut stream = Key::new(0).named(text.content()).stream();
    let mut settings = SolverSettings::default();
    settings.ga.population = 6;
    settings.ga.generations = 3;
    settings.joint.effort = 0.01;
    settings.planner.effort = 0.01;
    settings.exact.node_limit = Some(200);
    let is_quick = |solver: &SolverName| {
        size.candidates <= 10 || !matches!(solver, SolverName::BruteForce | SolverName::Milp)
    };
    let solver = SolverName::ALL[stream.below(SolverName::ALL.len())];
    let solver = Some(solver).filter(is_quick).unwrap_or(SolverName::Joint);
    let solver = if is_end_to_end { SolverName::Planner } else { solver };
    if matches!(solver, SolverName::Joint | SolverName::Planner) {
        settings.goal.objective = Objective::ALL[stream.below(Objective::ALL.len())];
    }
    let problem = Problem::new(model, settings, 1).unwrap();
    match solve(&solver, &problem, &Control::default()) {
        Ok(solution) => {
            evaluate(&problem.model, &solution.plan);
            assert!(solution.proof.is_none_or(|proof| (proof.bound + proof.gap).is_finite()));
        }
        Err(error) => assert!(matches!(error, SolveError::Refused(_)), "{solver}: {error}"),
    }
}

/// Evaluates and exports a plan.
fn evaluate(model: &Model, plan: &Plan) {
    let evaluation = serde_json::to_string(&model.evaluate(plan).unwrap()).unwrap();
    // JSON has null for NaN and for infinity.
    assert!(!evaluation.contains("null"), "{evaluation}");
    let options = MapOptions::new(model.network(), MapFormat::Csv, None).unwrap();
    if let Ok(map) = PlanMap::new(model, plan, options) {
        assert!(!map.write().contains(",NaN,"));
    }
}
