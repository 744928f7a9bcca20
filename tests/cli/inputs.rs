//! Files as people save them: those of `tests/inputs`, and the field's usual mistakes.

use serde_json::Value;

use crate::support::{Sandbox, repository};

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy("tests/inputs", "in").copy("tests/golden/two-cells.network.json", "network.json");
    sandbox
}

#[test]
fn every_form_of_the_site_list_gives_the_same_four_stations() {
    let sandbox = sandbox();
    let import = |file: &str| sandbox.run(&format!("import --sites in/{file}"));
    let positions = |network: Value| -> Vec<[f64; 3]> {
        let stations = network["base_stations"].as_array().unwrap().iter();
        stations.map(|each| serde_json::from_value(each["position"].clone()).unwrap()).collect()
    };
    let clean = import("sites.csv").json();
    let stations = positions(clean.clone());
    assert_eq!(stations.iter().map(|position| position[2]).collect::<Vec<_>>(), [25.0; 4]);
    let [dx, dy] = [0, 1].map(|axis| stations[1][axis] - stations[0][axis]);
    assert!(((dx * dx + dy * dy).sqrt() - 257.2).abs() < 0.05);
    assert_eq!(clean["base_stations"][1]["name"], "Marché");

    for file in ["sites-excel.csv", "sites-cp1252.csv", "sites.geojson"] {
        assert_eq!(import(file).json(), clean, "{file}");
    }
    assert_eq!(positions(import("sites-one-column.csv").json()), stations);
    assert_eq!(
        positions(import("sites-sectors.csv").exits(0, &["merged 3 rows"]).json()),
        stations
    );
    import("sites-cp1252.csv").exits(0, &["windows-1252", "did not take `ELEVATION`"]);

    import("sites-outlier.csv").refused(&[
        "line 6",
        "far from the rest",
        "--area 48.853,2.349,50000",
    ]);
    assert_eq!(import("sites-outlier.csv --area 48.853,2.349,50000").json(), clean);
    import("sites-no-header.csv").refused(&["ambiguous", "--columns lat=1,lon=2"]);
    assert_eq!(positions(import("sites-no-header.csv --columns lat=1,lon=2").json()), stations);
}

#[test]
fn faulty_studies_are_refused_with_the_remedy() {
    let sandbox = sandbox();
    for (file, parts) in [
        ("hertz", &["line 2", "the unit is GHz", "write 2"][..]),
        ("lost-minus", &["line 2", "-90"]),
        ("typo", &["line 2", "radius_m"]),
        ("low-uav", &["above 22.5 m and up to 300 m", "al-hourani-urban"]),
        ("huge", &["2970000003000000 trials", "limit of 100000000"]),
    ] {
        sandbox.run(&format!("run in/study-{file}.toml --out out")).refused(parts);
        assert!(!sandbox.path("out").exists());
    }
}

#[test]
fn a_decimal_range_has_exact_values() {
    let sandbox = sandbox();
    sandbox.run("run in/study-decimal-range.toml --out out --set ga.generations=2").ok();
    let mut alphas = sandbox.column("out/trials.csv", "power.alpha");
    alphas.sort();
    assert_eq!(alphas, ["0.1", "0.1", "0.3", "0.3", "0.5", "0.5", "0.7", "0.7"]);
}

#[test]
fn other_units_get_the_converted_value_or_a_warning() {
    let sandbox = sandbox();
    let check = |study: &str| sandbox.write("study.toml", study).run("run study.toml --dry-run");
    for (study, advice) in [
        ("power.total_dbm = 46", "power.total_w = 39.811"),
        ("power.total_w = \"46 dBm\"", "in W: 39.811"),
        ("bandwidth_mhz = 20", "radio.bandwidth_hz = 20000000"),
        ("radio.bandwidth_hz = 20", "20e6"),
        ("radio.noise_w = 1e-12", "radio.noise_dbm = -90"),
        ("scenario.radius_km = 0.5", "scenario.radius_m = 500"),
        ("sweep.radio.carrier_ghz = [\"700 MHz\"]", "in GHz: 0.7"),
        ("power.alpha = \"0,5\"", "decimal point"),
    ] {
        check(study).refused(&["line 1", advice]);
    }
    check("power.uav_max_w = 23").exits(0, &["for 23 dBm, write 0.200"]);
    sandbox.run("generate --set radio.noise_dbm=-174").exits(0, &["radio.noise_dbm_per_hz"]);
    sandbox.run("solve network.json --solver ga-rand --set power.total_w=46").exits(0, &["46 dBm"]);
    assert!(!check("power.total_w = 40").ok().stderr.contains("dBm"));
}

#[test]
fn slips_in_networks_and_plans_are_named() {
    let sandbox = sandbox();
    let plan = r#"{"subbands": [0, 0], "locations": [0, 0],
        "power_w": {"bs_slot1": [33, 33], "bs_slot2": [30, 30], "uav": [27, 27]}}"#;
    let degrees = r#"{"base_stations": [{"position": [2.349, 48.853, 25]}, {"position": [2.35, 48.85, 25]}],
        "users": [{"cell": 0, "position": [2.3491, 48.8531, 1.5]}]}"#;
    sandbox.write("plan.json", plan).write("degrees.json", degrees);
    sandbox.write("commas.json", degrees.replace("2.349,", "2,349,"));
    for (command, cause) in [
        ("evaluate network.json plan.json", "if they were in dBm"),
        ("solve degrees.json", "look like degrees"),
        ("solve commas.json", "decimal commas"),
        ("evaluate plan.json network.json", "looks like a plan, not a network"),
        ("evaluate network.json network.json", "looks like a network, not a plan"),
        ("solve in/study-typo.toml", "looks like a study, not a network"),
        ("solve in/sites.csv", "aerocell import"),
        ("solve in/sites.geojson", "aerocell import"),
        ("run network.json --dry-run", "looks like a network, not a study"),
    ] {
        sandbox.run(command).refused(&[cause]);
    }
}

#[test]
fn a_file_past_the_size_limit_is_refused() {
    let sandbox = Sandbox::new();
    let sparse_file = std::fs::File::create(sandbox.path("huge")).unwrap();
    sparse_file.set_len((64 << 20) + 1).unwrap();
    for command in ["solve huge", "run huge --dry-run"] {
        sandbox.run(command).refused(&["64 MiB"]);
    }
    sparse_file.set_len((4 << 30) + 1).unwrap();
    sandbox.run("import --sites huge").refused(&["4 GiB"]);
}

#[test]
fn the_published_schemas_are_current() {
    for file in ["study", "network"] {
        let path = format!("schemas/{file}.schema.json");
        let published = std::fs::read_to_string(repository().join(&path)).unwrap();
        let printed = Sandbox::new().run(&format!("schema {file}")).ok().stdout;
        assert!(printed == published, "run: aerocell schema {file} > {path}");
    }
}
