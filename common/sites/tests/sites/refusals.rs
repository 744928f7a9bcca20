//! Bad or ambiguous lists are refused, and rows that are left out get a note.

use crate::{CLEAN, assert_refused, geojson, import, network, source, with_columns};

#[test]
fn a_bad_row_is_named_with_its_cause() {
    for (row, cause) in [
        ("Park,,", "`lat` has no value"),
        ("Park,48.85", "`lon` has no value"),
        ("Park,NaN,2.3", "has no value"),
        ("Park,inf,2.3", "`inf` is not a coordinate"),
        ("Park,#REF!,2.3", "`#REF!` is not a coordinate"),
        ("Park,about 48.85,2.3", "is not a coordinate"),
        ("Park,48.853.100,2.3", "decimals for thousands"),
        ("Park,48 75 00,2.3", "is not a coordinate"),
        ("Park,48,85,2,34", "has 5 fields"),
        ("\"Park,48.85,2.34\nMill,48.86,2.35", "quote is never closed"),
        ("\"Park,48.85,2.34\n\"Mill\",48.86,2.35", "quote is never closed"),
        ("Park,48.85N,2.34O", "Ost (east) or Ouest (west)"),
        ("Park,-48.85N,2.34", "contradicts"),
        ("Park,48.85E,2.34", "compass letter"),
        ("Park,488539,23461", "not on Earth"),
        ("Park,2.3461,48.8539", "look swapped"),
        ("Park,48.8539,-2.3461", "minus"),
        ("Park,49.8539,2.3461", "--area 48.8548,2.3512,50000"),
        ("Total,48.8539,23.461", "far from the rest"),
    ] {
        assert_refused(&import(format!("{CLEAN}{row}\n")), &["line 5", cause]);
    }
}

#[test]
fn ambiguity_names_the_flag_that_settles_it() {
    let far = [[452244.4, 5411319.0]];
    for (list, parts) in [
        ("Quay;48,853;2,349", &["line 1", "ambiguous", "--columns lat=2,lon=3"][..]),
        ("Quay;48.853, 2.349", &["ambiguous", "lat-lon=2"]),
        ("name,phi,lambda\nQuay,48.853,2.349", &["`phi`", "--columns lat=2,lon=3"]),
        ("tx_lat,tx_lon,rx_lat,rx_lon\n1,2,3,4", &["several", "`rx_lat`", "--columns"]),
        ("lat,lon\n144.97,-37.81", &["line 2", "swapped", "--columns lat=2,lon=1"]),
        ("x,y\n2.5,48.5\n5.5,45.5", &["degrees or metres", "--columns"]),
        ("easting;northing\n452,100;0\n452,200;0", &["line 2", "--decimal"]),
        ("lat,lon,height\n48.8,2.3,1830", &["line 2", "height=none"]),
        (&geojson("", &far), &["not on Earth", "--columns x=1,y=2"]),
        (&geojson("EPSG:99999", &far), &["EPSG:99999", "--epsg", "x=1,y=2"]),
        (r#"{"type":"LineString","coordinates":[[1,2],[3,4]]}"#, &["LineString"]),
        (r#"{"features":[{"type":"Feature","geometry":null}]}"#, &["feature 1", "no position"]),
        (r#"[{"phi": 48.8, "lambda": 2.3}]"#, &["`phi`", "--columns lat=phi,lon=lambda"]),
        (r#"{"base_stations": []}"#, &["looks like a network"]),
        ("[radio]\nsubbands = 4\n", &["looks like a study"]),
        ("<?xml version=\"1.0\"?>\n<gpx></gpx>", &["`gpx`", "not KML", "GeoJSON"]),
        ("lat,lon\n0,0\n0,0\n48.8,2.3\n0,0", &["line 2", "unknown position", "--area 48.8,2.3,"]),
        ("name,lat,lon\n", &["no positions"]),
        (" \n", &["empty"]),
    ] {
        assert_refused(&import(list), parts);
    }
    assert_refused(&with_columns(CLEAN, "lat=latt,lon=3"), &["did you mean `lat`"]);
    assert_refused(&with_columns(CLEAN, "lat=4,lon=3"), &["no column 4"]);
    for columns in ["lat=1", "lat=1,x=2", "lat=1,lon=2,lat=3", "hight=3", "1,2"] {
        assert!(columns.parse::<aerocell_sites::Columns>().is_err(), "{columns}");
    }
}

#[test]
fn users_must_be_where_the_sites_are() {
    for (users, cause) in [
        ("lat,lon\n2.35,48.85", "look swapped"),
        ("easting,northing\n452244,5411319", "in metres, but the sites' are in degrees"),
        ("48.85,2.35", "--user-columns lat=1,lon=2"),
    ] {
        let mut import = import(CLEAN);
        import.users = Some(source(users));
        assert_refused(&import, &[cause]);
    }
}

#[test]
fn rows_that_are_left_out_are_counted() {
    let mut import = import(format!("Sites\n{CLEAN}Mill,,\nQuay 2,48.853,2.349\nNull,0,0\n"));
    import.skip_bad_rows = true;
    for area in ["48.853,2.349,1000", "48.8,2.3,48.9,2.4"] {
        import.area = area.parse().ok();
        let imported = import.run().unwrap();
        assert_eq!(imported.network, network(&crate::import(CLEAN)));
        let notes = imported.notes.join("\n");
        for part in ["1 row of titles", "1 bad row (line 6)", "1 site outside", "merged 1 row"] {
            assert!(notes.contains(part), "{notes}");
        }
    }
    import.area = "2.349,48.853,1000".parse().ok();
    assert_refused(&import, &["no site lies in the area", "48.853, 2.349"]);
}

#[test]
fn a_box_may_cross_the_antimeridian() {
    let mut import = import("lat,lon\n-16.8,179.99\n-16.8,-179.99\n-16.8,179.5\n-16.8,0");
    import.area = "-17,179.9,-16,-179.9".parse().ok();
    assert_eq!(network(&import).base_stations.len(), 2);
}
