//! Sites that are off, the airspace and its no-fly zones.

use aerocell_input::{Place, Text};
use aerocell_radio::{Network, Position};
use aerocell_sites::{Import, locate};
use serde_json::{Value as Json, json};

use crate::{CLEAN, assert_refused, network, source, urban};

const SITES: &str = "name,site id,lat,lon\n\"Quay, north\",7,-37.81,144.96\nQuay,8,-37.815,144.96\n\
                     10,9,-37.82,144.96\n11,10,-37.825,144.96\n12,11,-37.83,144.96";

fn off(choices: &[&str]) -> Import {
    let mut import = urban(SITES);
    import.planning.off = choices.iter().map(|&choice| choice.to_owned()).collect();
    import
}

/// Users every 50 m over a square kilometre, under points 100 m apart.
fn square(zones: &Json) -> Import {
    let mut import = urban("x,y\n0,0\n1000,1000");
    let users: String = (0..400).map(|at| format!("\n{},{}", at % 20 * 50, at / 20 * 50)).collect();
    import.users = Some(source(format!("x,y{users}")));
    import.set.push("scenario.airspace_spacing_m=100".to_owned());
    with_zones(import, zones)
}

fn with_zones(mut import: Import, zones: &Json) -> Import {
    import.planning.no_fly = Some(Text::new(Place::new("zones"), &zones.to_string()));
    import
}

fn ring([x0, y0]: [f64; 2], [x1, y1]: [f64; 2]) -> Json {
    json!([[x0, y0], [x1, y0], [x1, y1], [x0, y1], [x0, y0]])
}

fn rectangle(low: [f64; 2], high: [f64; 2]) -> Json {
    json!({"type": "Polygon", "coordinates": [ring(low, high)]})
}

#[test]
fn sites_go_off_by_name_or_area_with_all_their_sectors() {
    let all_on = network(&off(&[]));
    for (choices, sites) in [
        (&["Quay"][..], &[1][..]),
        (&["Quay, north"], &[0]),
        (&["quay,NORTH, 12,Quay"], &[0, 1, 4]),
        (&["10,11,12"], &[2, 3, 4]),
        (&["7", "12"], &[0, 4]),
        (&["-37.8125,144.96,300"], &[0, 1]),
        (&["-37.83,144.95,-37.825,144.96"], &[3, 4]),
    ] {
        let made = network(&off(choices));
        let found: Vec<_> = made.base_stations.iter().map(|station| station.off).collect();
        let expected: Vec<_> = (0..15).map(|cell| sites.contains(&(cell / 3))).collect();
        assert_eq!(found, expected, "{choices:?}");
        assert_eq!(made.users, all_on.users);
    }
}

#[test]
fn an_area_names_the_sites_that_it_takes_off() {
    let notes = off(&["-37.8125,144.96,300"]).run().unwrap().notes.join("\n");
    assert!(
        notes.contains("took 2 sites off in that area, with 6 cells (Quay, north; Quay)"),
        "{notes}"
    );
}

#[test]
fn an_outage_of_no_site_or_of_all_is_refused() {
    assert_refused(&off(&["Quai"]), &["--off Quai", "did you mean `Quay`?"]);
    assert_refused(&off(&["10,11,99"]), &["no site is called `99`"]);
    assert_refused(&off(&["-37.80,144.96,100"]), &["nearest is at -37.81,144.96, 1110 m"]);
    assert_refused(&off(&["-37.81,144.96"]), &["neither names nor an area", "RADIUS_M"]);
    assert_refused(&off(&["144.96,-37.81,100"]), &["beyond ±90", "--off LAT,LON"]);
    assert_refused(&off(&["Quay", "7,10,11,12"]), &["every site is off"]);
}

#[test]
fn zones_take_their_inside_and_edges_out_of_the_airspace_but_not_their_holes() {
    let holed = [ring([100.0; 2], [700.0; 2]), ring([250.0; 2], [450.0; 2])];
    let far_triangle = json!([[-1e6, 1_001_750.0], [1_001_750.0, -1e6], [2e6, 2e6]]);
    let zones = json!({"type": "FeatureCollection", "features": [{"type": "Feature", "geometry": {
        "type": "GeometryCollection", "geometries": [
            {"type": "MultiPolygon", "coordinates": [holed, [far_triangle]]},
            {"type": "Point", "coordinates": [0, 0]},
        ],
    }}]});
    let is_allowed = |&[x, y, _]: &Position| {
        let within = |low, high| [x, y].iter().all(|m| (low..=high).contains(m));
        (!within(100.0, 700.0) || within(250.0, 450.0)) && x + y < 1750.0
    };
    let columns = (0..169).map(|at| [at / 13, at % 13].map(|step| f64::from(step * 100 - 100)));
    let grid = columns.flat_map(|[x, y]| [[x, y, 60.0], [x, y, 120.0]]);
    let made = square(&zones).run().unwrap();
    assert_eq!(made.network.airspace, grid.filter(is_allowed).collect::<Vec<_>>());
    assert!(made.warnings[0].contains("1 other feature"), "{:?}", made.warnings);
    assert_eq!(made.no_fly_m.iter().map(Vec::len).collect::<Vec<_>>(), [2, 1]);
}

#[test]
fn zones_in_degrees_may_be_far_larger_than_the_network() {
    let longitudes = |network: &Network| -> Vec<_> {
        network
            .airspace
            .iter()
            .map(|&[x, y, _]| locate(network.origin, [x, y]).unwrap()[0])
            .collect()
    };
    for (sites, west, east) in [
        (CLEAN, -170.0, 2.351),
        ("lat,lon\n-16.8,179.997\n-16.803,-179.996\n-16.797,-179.999", -180.0, -170.0),
    ] {
        let mut expected = longitudes(&network(&urban(sites)));
        let before = expected.len();
        expected.retain(|longitude| !(west..=east).contains(longitude));
        assert!((1..before).contains(&expected.len()));
        let zone = rectangle([west, -80.0], [east, 80.0]);
        assert_eq!(longitudes(&network(&with_zones(urban(sites), &zone))), expected);
    }
}

#[test]
fn zones_that_cannot_be_meant_are_refused() {
    let in_paris = |zones| with_zones(urban(CLEAN), &zones);
    assert_refused(&in_paris(json!({"type": "Point", "coordinates": [2, 48]})), &["no polygon"]);
    assert_refused(&in_paris(rectangle([48.85, 2.34], [48.86, 2.35])), &["swapped"]);
    assert_refused(&in_paris(rectangle([452e3, 5411e3], [453e3, 5412e3])), &["in metres"]);
    assert_refused(&in_paris(rectangle([2.0, 48.0], [3.0, 49.0])), &["empty", "--uavs 0"]);
    assert_refused(&in_paris(rectangle([2.0, 48.0], [2.0, 49.0])), &["three corners"]);
    assert_refused(&square(&rectangle([2.34, 48.85], [2.35, 48.86])), &["in degrees"]);
    let elsewhere = in_paris(rectangle([10.0, 10.0], [11.0, 11.0])).run().unwrap();
    assert!(elsewhere.warnings[0].contains("no zone is near"), "{:?}", elsewhere.warnings);
}

#[test]
fn a_town_gets_a_grid_of_a_useful_size_and_a_list_takes_its_place() {
    let rows: String = (0..36).map(|at| format!("\n{},{}", at % 6 * 400, at / 6 * 400)).collect();
    let mut import = urban(&format!("x,y{rows}"));
    let points = network(&import).airspace.len();
    assert!((1500..=3000).contains(&points), "{points}");

    import.candidates = Some(source("x,y,height\n10,20,80\n30,40,\n30,40,60"));
    let listed = [[10.0, 20.0, 80.0], [30.0, 40.0, 60.0], [30.0, 40.0, 120.0]];
    assert_eq!(network(&import).airspace, listed);
    import.set.push("scenario.airspace_spacing_m=50".to_owned());
    assert_refused(&import, &["no effect", "candidate file"]);
}
