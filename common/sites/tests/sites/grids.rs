//! Lists in grids with a known code become degrees, and go back out at the right place.

use aerocell_input::{Place, Text};
use aerocell_radio::{Model, Origin};
use aerocell_sites::{Import, MapFormat, MapOptions, PlanMap};
use serde_json::{Value as Json, json};

use crate::{assert_refused, first_site, geojson, import, network, says, some_plan, source, urban};

const SWISS: [[f64; 2]; 2] = [[2650100.0, 1210200.0], [2650500.0, 1210500.0]];
const SWISS_CSV: &str = "x,y\n2650100,1210200\n2650500,1210500\n";

fn with_epsg(list: &str, code: u32) -> Import {
    let mut import = import(list);
    import.epsg = Some(code);
    import
}

#[test]
fn positions_agree_with_proj() {
    // The code, a position in it, and PROJ's longitude and latitude of that.
    let cases: [(u32, [f64; 2], [f64; 2]); 10] = [
        (2056, [2650263.39, 1210096.47], [8.1, 47.04]),
        (2154, [652301.56, 6861302.73], [2.35, 48.85]),
        (27700, [406744.89, 390358.76], [-1.9, 53.41]),
        (28992, [121819.37, 487013.76], [4.9, 52.37]),
        (31467, [3513304.51, 5404737.6], [9.18, 48.78]),
        (32755, [320422.82, 5813305.22], [144.96, -37.81]),
        (2263, [989791.46, 212522.52], [-73.98, 40.75]),
        (3857, [1196684.53, 8379727.58], [10.75, 59.91]),
        (4277, [-1.8985226, 53.4097386], [-1.9, 53.41]),
        (3035, [4793982.42, 2808914.51], [16.37, 48.21]),
    ];
    for (code, [x, y], expected) in cases {
        for import in [
            import(geojson(&format!("EPSG:{code}"), &[[x, y]])),
            with_epsg(&format!("x,y\n{x},{y}\n"), code),
            with_epsg(&geojson("", &[[x, y]]), code),
            import(format!("geom\n\"SRID={code};POINT({x} {y})\"\n")),
            import(format!("x,y,srid\n{x},{y},{code}\n")),
            import(format!("X (EPSG:{code}),Y (EPSG:{code})\n{x},{y}\n")),
        ] {
            let found = first_site(&network(&import));
            // About a metre: PROJ has newer shifts for some datums.
            let is_near = (0..2).all(|axis| (found[axis] - expected[axis]).abs() < 1e-5);
            assert!(is_near, "{found:?} in {}", crate::shown(&import));
        }
    }
}

#[test]
fn the_area_the_users_and_the_zones_may_stay_in_the_grid_of_the_sites() {
    let mut import = urban(&geojson("EPSG:2056", &[SWISS[0], SWISS[1], [2660000.0, 1210000.0]]));
    import.users = Some(source("x,y\n2650100,1210300\n2650500,1210500\n2690000,1210000\n"));
    let zone =
        json!({"type": "Polygon", "coordinates": [[SWISS[0], SWISS[1], [2650100, 1210500]]]});
    import.planning.no_fly = Some(Text::new(Place::new("zones"), &zone.to_string()));
    for area in ["2650100,1210200,2650500,1210500", "2650100,1210200,600", "47.041,8.098,600"] {
        import.area = area.parse().ok();
        let imported = import.run().unwrap();
        let network = &imported.network;
        assert_eq!((network.base_stations.len(), network.users.len()), (6, 2), "{area}");
        let [site, user] = [network.base_stations[0].position, network.users[0].position];
        assert!((crate::horizontal_distance_m(site, user) - 100.0).abs() < 0.05);
        assert!(
            crate::horizontal_distance_m(
                site,
                [imported.no_fly_m[0][0][0][0], imported.no_fly_m[0][0][0][1], 0.0]
            ) < 0.01
        );
    }
    // Sites in a grid without a name keep their users in it too.
    let mut bare = crate::import(SWISS_CSV);
    bare.users = Some(source(geojson("EPSG:2056", &SWISS)));
    assert!(matches!(network(&bare).origin, Some(Origin::Grid { .. })));
}

#[test]
fn a_code_that_does_not_fit_is_refused() {
    assert_refused(&with_epsg(crate::CLEAN, 2056), &["--epsg", "no effect"]);
    assert_refused(&with_epsg(&geojson("EPSG:2056", &SWISS), 21781), &["--epsg", "no effect"]);
    assert_refused(&with_epsg(SWISS_CSV, 4326), &["--epsg", "no effect"]);
    let nested = format!(
        r#"{{"crs": "{}", "features": [{{"geometry": {{"x": 1, "y": 2}}}}]}}"#,
        "A[".repeat(9_000)
    );
    assert_refused(&import(nested), &["not known"]);
    assert_refused(&with_epsg(SWISS_CSV, 7), &["EPSG:7 is not known"]);
    assert_refused(
        &import(geojson("EPSG:2056", &[[8.1, 47.04]])),
        &["look like degrees", "lon=1,lat=2"],
    );
    assert_refused(&with_epsg("x,y\n40000000,5000000\n", 32631), &["line 2", "outside EPSG:32631"]);
    let zones = "x,y,epsg\n700000,5000000,32631\n300000,5000000,32632\n";
    assert_refused(&import(zones), &["line 3", "EPSG:32632"]);
    let both = "lat,lon,x,y\n47.04094,8.09786,2650100,1210200\n";
    assert!(with_epsg(both, 2056).run().is_ok());
    assert_refused(&with_epsg(both, 3035), &["disagree"]);
    assert!(says(&with_epsg("x,y\n500000,4000000\n", 26717).run().unwrap(), "some hundred metres"));
}

#[test]
fn every_export_puts_the_first_site_where_it_is() {
    let export = |import: &Import, format, epsg| {
        let model = Model::new(network(import)).unwrap();
        let options = MapOptions::new(model.network(), format, epsg)?;
        PlanMap::new(&model, &some_plan(&model), options).map(|map| map.write())
    };
    let (in_degrees, in_metres) = (with_epsg(SWISS_CSV, 2056), import(SWISS_CSV));
    for (sites, format, epsg) in [
        (&in_degrees, MapFormat::GeoJson, None),
        (&in_degrees, MapFormat::GeoJson, Some(4326)),
        (&in_degrees, MapFormat::GeoJson, Some(32632)),
        (&in_degrees, MapFormat::Csv, None),
        (&in_degrees, MapFormat::Kml, None),
        (&in_metres, MapFormat::GeoJson, Some(2056)),
        (&in_metres, MapFormat::Kml, Some(2056)),
    ] {
        let mut again = import(export(sites, format, epsg).unwrap());
        again.conditions.push("kind=base_station".parse().unwrap());
        let again = network(&again);
        let [east, north] = first_site(&again);
        assert!(
            (east - 8.097862).abs() < 1e-6 && (north - 47.040944).abs() < 1e-6,
            "{format:?} {epsg:?}"
        );
        assert_eq!((again.base_stations.len(), again.base_stations[0].position[2]), (2, 25.0));
    }
    let map: Json = export(&in_degrees, MapFormat::GeoJson, Some(2056)).unwrap().parse().unwrap();
    assert_eq!(map["features"][0]["geometry"]["coordinates"], json!(SWISS[0]));
    assert!(export(&in_degrees, MapFormat::Csv, Some(2056)).unwrap().contains(",2650100,1210200,"));
    for (sites, format, epsg, cause) in [
        (&in_metres, MapFormat::GeoJson, Some(4326), "in degrees, but the network is in metres"),
        (&in_metres, MapFormat::GeoJson, Some(2263), "does not count in metres"),
        (&in_metres, MapFormat::Kml, None, "KML has only degrees"),
        (&in_degrees, MapFormat::Kml, Some(2056), "KML has only degrees"),
    ] {
        assert!(export(sites, format, epsg).unwrap_err().cause().contains(cause));
    }
}
