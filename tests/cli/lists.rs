//! The forms of registers, operators' sheets and map exports in `tests/inputs/lists`.

use serde_json::Value;

use crate::support::{Ended, Sandbox};

/// Runs a command in which `@` stands for the folder of the lists.
fn run(arguments: &str) -> Ended {
    Sandbox::new().copy("tests/inputs/lists", "in").run(&arguments.replace('@', "in/"))
}

fn import(arguments: &str) -> Ended {
    run(&format!("import --sites @{arguments}"))
}

fn positions(network: &Value, key: &str) -> Vec<[f64; 3]> {
    let things = network[key].as_array().unwrap().iter();
    things.map(|each| serde_json::from_value(each["position"].clone()).unwrap()).collect()
}

fn distance_m([x0, y0, _]: [f64; 3], [x1, y1, _]: [f64; 3]) -> f64 {
    ((x1 - x0) * (x1 - x0) + (y1 - y0) * (y1 - y0)).sqrt()
}

#[test]
fn the_first_two_sites_are_as_far_apart_as_on_the_ground() {
    for (arguments, count, expected_m, said) in [
        ("dms.csv", 3, 883.3, "latitude 47.2, longitude -1.3"),
        ("camera.csv --columns lon-lat=6", 3, 584.2, "left unused: `ns1:longitude`"),
        ("dict-cell.csv", 3, 584.2, "`K1`"),
        ("json.json", 2, 584.2, "`Mill`"),
        ("kml.kml", 2, 584.2, "`Mill`"),
        ("xlsx.xlsx", 2, 584.2, "`Mill`"),
        ("triple.csv --columns lon-lat=position --skip-bad-rows", 2, 584.2, "1 bad row (line 2)"),
        ("shape.geojson --skip-bad-rows", 2, 584.2, "`Polygon`"),
        ("zero.csv --skip-bad-rows", 2, 584.2, "2 bad rows (lines 2, 4)"),
        ("letter-angle.csv", 2, 844.5, "latitude 51.75, longitude 21.5"),
        ("known-header.csv", 2, 555.6, "lat=`Sitelat`"),
        ("operators.csv --where operator=Redtel", 3, 584.2, "left out 2 rows"),
        ("hint.csv --columns lat=5,lon=4 --area 47.2,3.3,2000", 2, 584.2, "column 1"),
        ("grid-lost.geojson", 2, 500.0, "latitude 47.040944, longitude 8.097862"),
    ] {
        let sites = positions(&import(arguments).exits(0, &[said]).json(), "base_stations");
        assert_eq!(sites.len(), count, "{arguments}");
        assert!((distance_m(sites[0], sites[1]) - expected_m).abs() < 0.1, "{arguments}");
    }
}

#[test]
fn heights_and_names_come_from_the_right_columns() {
    for (file, heights_m, names) in [
        ("dms.csv", &[31.5, 18.0, 42.0][..], &["1", "2", "3"][..]),
        ("height-structure.csv", &[40.0, 25.0, 28.0], &["Hill", "Dairy", "Lock"]),
        ("height-missed.csv", &[45.0, 12.0], &["甲站", "乙站"]),
        ("known-header.csv", &[6.0, 44.5], &["101", "102"]),
        ("names.csv", &[25.0, 25.0], &["K101", "K102"]),
    ] {
        let network = import(file).json();
        let stations = network["base_stations"].as_array().unwrap();
        assert_eq!(
            Vec::from_iter(stations.iter().map(|it| &it["position"][2])),
            Vec::from_iter(heights_m.iter().copied())
        );
        assert_eq!(Vec::from_iter(stations.iter().map(|it| &it["name"])), names.to_vec());
    }
    import("height-missed.csv")
        .exits(0, &["height=`天线挂高`", "left unused: `方位角`", "is `甲站`"]);
}

#[test]
fn what_is_doubtful_gets_a_warning_or_an_error() {
    import("camera.csv").refused(&["`ns1:latitude`", "`ns1:coordinates`", "--columns lon-lat=6"]);
    import("cut-short.csv").refused(&["line 4", "cut off"]);
    import("hint.csv --columns lat=4,lon=5 --area 47.2,3.3,2000")
        .refused(&["the columns look swapped", "--columns lat=5,lon=4"]);
    import("height-sea.csv").exits(0, &["warning", "heights above the sea"]);
    import("operators.csv").exits(0, &["warning", "--where operator=Redtel"]);
    run("run @noise-unit.toml --dry-run").refused(&["line 4", "radio.noise_dbm_per_hz = -150"]);
    run("solve @km.json --solver ga-h").exits(0, &["warning", "look like kilometres"]);
}

#[test]
fn users_cover_the_ground_between_twin_masts() {
    for preset in ["paper", "urban"] {
        let network = import(&format!("cosited.csv --preset {preset}")).json();
        let [sites, users] = ["base_stations", "users"].map(|key| positions(&network, key));
        let is_between =
            |&&user: &&[f64; 3]| sites.iter().all(|&site| distance_m(site, user) > 200.0);
        assert!(2 * users.iter().filter(is_between).count() > users.len(), "{preset}");
    }
}

#[test]
fn users_follow_the_population() {
    let flags = "--users @weights.csv --set scenario.direct_users=218 --set scenario.uavs=0";
    let users = positions(&import(&format!("town.csv {flags}")).json(), "users");
    let places = import("town.csv --users @weights.csv --user-columns population=none").json();
    let places = positions(&places, "users");
    let mut drawn = [0; 4];
    for user in users {
        let distances_m = places.iter().map(|&place| distance_m(place, user));
        drawn[distances_m.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap().0] += 1;
    }
    assert_eq!(drawn, [1, 400, 0, 35]);
}

#[test]
fn one_drone_is_one_whatever_its_spelling() {
    let network = import("cut-short.csv --skip-bad-rows --candidates @drone-case.csv").json();
    let [uav] = &network["uavs"].as_array().unwrap()[..] else { panic!("{}", network["uavs"]) };
    assert_eq!(
        (&uav["name"], uav["candidates"].as_array().unwrap().len()),
        (&"Kite one".into(), 3)
    );
}

#[test]
fn a_grid_keeps_its_place_from_a_piped_archive_to_each_export() {
    let sandbox = Sandbox::new();
    sandbox.copy("tests/inputs/lists", "in");
    sandbox.shell("gzip < in/grid-lost.geojson | aerocell import --sites - > network.json").ok();
    sandbox.write("plan.json", sandbox.run("solve network.json --solver ga-h --json").ok().stdout);
    let export = |flags: &str| sandbox.run(&format!("export network.json plan.json {flags}"));
    let first =
        |flags: &str| export(flags).json()["features"][0]["geometry"]["coordinates"].clone();
    assert_eq!(first("--epsg EPSG:2056"), serde_json::json!([2650100.0, 1210200.0]));
    let degrees = first("");
    assert!(
        degrees[0].to_string().starts_with("8.09786")
            && degrees[1].to_string().starts_with("47.04094")
    );

    let network = sandbox.read("network.json").replace("Alm", "<b>A&amp;B]]>");
    sandbox.write("network.json", network);
    let kml = export("--format kml").ok().stdout;
    let kml = roxmltree::Document::parse(&kml).unwrap();
    let placemark = kml.descendants().find(|node| node.has_tag_name("Placemark")).unwrap();
    let text =
        |tag| placemark.descendants().find(|node| node.has_tag_name(tag)).unwrap().text().unwrap();
    assert_eq!(text("name"), "<b>A&amp;B]]>");
    assert_eq!(text("coordinates"), format!("{},{},25.0", degrees[0], degrees[1]));
}
