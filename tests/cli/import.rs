//! From a site list to a plan on the map.

use serde_json::json;

use crate::support::{Ended, Sandbox};

#[test]
fn the_example_town_gets_a_plan_in_its_own_coordinates() {
    let sandbox = Sandbox::new();
    sandbox.copy("examples/sites", "town");
    let import = "import --sites town/sites.csv --users town/users.csv --set scenario.uavs=3";
    let imported =
        sandbox.run(import).exits(0, &["6.667 W", "8 base stations, 60 users and 3 UAVs"]);
    assert_eq!(sandbox.run(import).stdout, imported.stdout);
    assert_ne!(sandbox.run(&format!("{import} --seed 2")).ok().stdout, imported.stdout);
    sandbox.write("town.json", imported.stdout);
    let solved = sandbox.run("solve town.json --json --set joint.effort=0.05").json();
    sandbox.write("plan.json", solved.to_string());

    let map = sandbox.run("export town.json plan.json --format geojson").json();
    let station = &map["features"][1];
    assert_eq!(station["geometry"]["coordinates"], json!([4.10404, 46.50054]));
    assert_eq!(station["properties"]["name"], "Station");
    assert_eq!(station["properties"]["subband"], solved["plan"]["subbands"][1]);

    sandbox.write("plan.csv", sandbox.run("export town.json plan.json --format csv").ok().stdout);
    let rates = sandbox.column("plan.csv", "rate_mbps");
    assert_eq!(rates.len(), 8 + 3 + 60);
    let least = rates.iter().filter_map(|rate| rate.parse().ok()).fold(f64::MAX, f64::min);
    assert_eq!(least, solved["metrics"]["min_user_mbps"]);
}

#[test]
fn each_file_has_its_own_columns_and_a_grid_goes_back_out_by_name() {
    let sandbox = Sandbox::new();
    sandbox.write("sites", b"name;x;y\n\xd0\xe5\xea\xe0;452,100;5411000\nB;452,400;5411000\n");
    sandbox.write("users", "5411050,452100\n5411900,452400\n");
    sandbox.write("spots", "a,b,c\n452400,5411800,120\n");
    let flags = "--sites sites --encoding cp1251 --decimal point --area -1,-1,1e6,1e7 \
                 --users users --user-columns y=1,x=2 \
                 --candidates spots --candidate-columns x=a,y=b,height=c";
    sandbox.write("network.json", sandbox.run(&format!("import {flags}")).ok().stdout);
    sandbox.write("plan.json", r#"{"subbands": [0, 1], "locations": [0]}"#);

    let export = "export network.json plan.json --power reference";
    sandbox.run(export).exits(0, &["--epsg"]);
    sandbox.run(&format!("{export} --epsg 4326")).refused(&["the network is in metres"]);
    let map = sandbox.run(&format!("{export} --epsg 32631")).json();
    assert_eq!(map["crs"]["properties"]["name"], "urn:ogc:def:crs:EPSG::32631");
    assert_eq!(map["features"][0]["properties"]["name"], "Река");
    assert_eq!(map["features"][2]["geometry"]["coordinates"], json!([452400.0, 5411800.0]));
    assert_eq!(map["features"][4]["properties"]["uav"], 0);
}

#[test]
fn a_plan_that_is_useless_for_users_gets_a_warning_whose_remedy_works() {
    let sandbox = Sandbox::new();
    sandbox.copy("tests/inputs", "in");
    let solve = |flags: &str| {
        let quick = if flags.contains("preset") { "planner" } else { "joint" };
        sandbox.run(&format!("solve network.json --json --set {quick}.effort=0.05 {flags}")).ok()
    };
    let p5_mbps = |solved: Ended| solved.json()["metrics"]["p5_user_mbps"].as_f64().unwrap();
    for (list, remedies) in [
        ("crowded", ["--set objective=proportional", "--set preset=urban"]),
        ("rural", ["--set preset=rural", "--set preset=urban"]),
    ] {
        sandbox.write(
            "network.json",
            sandbox.run(&format!("import --sites in/lists/{list}.csv")).ok().stdout,
        );
        let useless_mbps =
            p5_mbps(solve("").exits(0, &["of little use", remedies[0], remedies[1]]));
        for remedy in remedies {
            let solved = solve(remedy);
            assert!(!solved.stderr.contains("of little use"), "{remedy}: {}", solved.stderr);
            assert!(p5_mbps(solved) > 3.0 * useless_mbps, "{list} with {remedy}");
        }
    }
    solve("").exits(0, &["power.total_w", "radio.noise_dbm_per_hz"]);
    let with_real_values = solve("--set power.total_w=360 --set radio.noise_dbm_per_hz=-165");
    assert!(!with_real_values.stderr.contains("noise leaves"), "{}", with_real_values.stderr);

    for scenario in ["", "--set scenario.cells=12", "--set scenario.radius_m=200"] {
        sandbox.write("network.json", sandbox.run(&format!("generate {scenario}")).ok().stdout);
        assert!(!solve("").stderr.contains("of little use"), "{scenario}");
    }
}
