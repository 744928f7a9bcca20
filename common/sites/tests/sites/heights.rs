//! Which column is a height above ground, and which rows are one mast.

use crate::{CLEAN, assert_refused, import, network, says, source, with_columns};

#[test]
fn no_column_of_heights_is_passed_over_in_silence() {
    let above_ground = "h|tx_height|Structure Height (m)|Height above ground level|AntHt|\
                        Altitude AGL|Hauteur du support|Höhe über Grund";
    let others = "Height above sea level|height_asl|Ground height|Building height|Site elevation|\
                  Höhe über NN|Höhe (m ü. M.)|Hoogte NAP|Wysokość n.p.m.|Antenna height (m AOD)|\
                  Antenna height (mm)|min_height|Height (floors)";
    for (headers, height_m, verb) in
        [(above_ground, 40.0, "height="), (others, 25.0, "did not take ")]
    {
        for header in headers.split('|') {
            let imported = import(format!("lat,lon,{header}\n48.8,2.3,40")).run().unwrap();
            assert_eq!(imported.network.base_stations[0].position[2], height_m, "{header}");
            assert!(says(&imported, &format!("{verb}`{header}`")), "{:?}", imported.notes);
        }
    }
    let both = import("Structure height,lat,lon,Antenna height\n60,48.8,2.3,40").run().unwrap();
    assert_eq!(both.network.base_stations[0].position[2], 40.0);
}

#[test]
fn the_third_coordinate_is_a_height_only_for_candidates() {
    let point = r#"{"type": "Point", "coordinates": [2.349, 48.853, 77]}"#;
    let imported = import(point).run().unwrap();
    assert_eq!(imported.network.base_stations[0].position[2], 25.0);
    assert!(says(&imported, "did not take `third coordinate`"));

    let mut with_candidates = import(CLEAN);
    with_candidates.candidates = Some(source(point));
    let imported = with_candidates.run().unwrap();
    assert_eq!(imported.network.uavs[0].candidates[0][2], 77.0);
    assert!(says(&imported, "RFC 7946") && says(&imported, "ellipsoid"));
}

#[test]
fn sectors_that_differ_in_their_last_decimals_are_one_mast() {
    let list = "cell name,x (m),y (m),height\nA1,-0.01,0,20\nA2,0.3,-0.4,30\nB,1.5,0,22";
    let imported = import(list).run().unwrap();
    let stations = imported.network.base_stations.iter();
    let found: Vec<_> = stations.map(|each| (each.name.as_deref(), each.position)).collect();
    assert_eq!(found, [(Some("A1"), [-0.01, 0.0, 30.0]), (Some("B"), [1.5, 0.0, 22.0])]);
    assert!(says(&imported, "merged 1 row"));
}

#[test]
fn of_two_heights_the_antennas_is_taken_or_both_are_named() {
    let list = |headers: &str, values: &str| format!("lat,lon,{headers}\n48.8,2.3,{values}\n");
    for (headers, values) in [
        ("structure_height,tx_ant_height", "180,40"),
        ("height,AntennaHt", "612,40"),
        ("Tower height AGL,Hauteur antenne", "60,40"),
        ("height,height_agl", "612,40"),
        ("mast height,height", "60,40"),
        ("rx_ant_height,tx_ant_height", "2,40"),
        ("antenna height,mast height", ",40"),
        ("antenna height (m),antenna height (ft)", "40,131"),
        ("height,height accuracy", "40,3"),
        ("height,height_unit", "0.04,km"),
        ("height,unit", "0.04,km"),
        ("height_of_structure,overall_height_above_ground", "40,43"),
    ] {
        let stations = network(&import(list(headers, values))).base_stations;
        assert_eq!(stations[0].position[2], 40.0, "{headers}");
    }
    for headers in
        ["ant_height_old,ant_height_new", "tower_height,mast_height", "height,mast_height"]
    {
        let list = list(headers, "90,40");
        let (first, second) = headers.split_once(',').unwrap();
        let flag = format!("height={second}");
        assert_refused(&import(&list), &["line 2", first, "90 m", "40 m", &flag]);
        assert_eq!(network(&with_columns(&list, &flag)).base_stations[0].position[2], 40.0);
    }
}

#[test]
fn an_altitude_is_offered_as_a_height_only_if_it_could_be_one() {
    for (header, value, is_offered) in [
        ("altitude", 30, true),
        ("altitude", 430, false),
        ("ground elevation", 30, false),
        ("height_asl", 30, false),
    ] {
        let imported = import(format!("lat,lon,{header}\n48.8,2.3,{value}")).run().unwrap();
        assert_eq!(says(&imported, "add --columns height="), is_offered, "{header} of {value}");
    }
}

#[test]
fn implausible_values_get_a_warning_and_usual_ones_none() {
    for (list, warning) in [
        ("lat,lon,height\n48.8,2.3,30\n48.81,2.3,412\n48.82,2.3,25\n", Some("412 m (line 3)")),
        ("lat,lon,height\n48.8,2.3,150\n48.81,2.3,180\n", Some("above the sea, or like feet")),
        ("x (m),y (m)\n0,0\n4.2,3.1\n1.5,6.2\n", Some("kilometres")),
        ("x,y\n0.1,0.2\n0.6,0.4\n0.3,0.9\n", Some("kilometres")),
        ("lat,lon\n48,2\n49,2\n", Some("whole degrees")),
        ("lat,lon,datum\n35.68,139.76,Tokyo\n", Some("another datum")),
        ("id;coordinates\n7;[-73.98, 40.75]\n", Some("lon-lat=2")),
        ("Heights in feet\nlat,lon,height\n48.8,2.3,90\n", Some("speaks of feet")),
        ("lat,lon,height\n48.8,2.3,30\n48.81,2.3,180\n48.82,2.3,25\n", None),
        ("x (km),y (km)\n0,0\n4.2,3.1\n", None),
        ("x,y\n0,0\n60,0\n", None),
    ] {
        let warnings = import(list).run().unwrap().warnings;
        assert_eq!(warnings.len(), usize::from(warning.is_some()), "{list}: {warnings:?}");
        assert!(warning.is_none_or(|part| warnings[0].contains(part)), "{warnings:?}");
    }
}

#[test]
fn a_header_of_two_rows_says_whose_height_it_is_and_in_what_unit() {
    let heights_m = |import: &aerocell_sites::Import| -> Vec<_> {
        network(import).base_stations.iter().map(|station| station.position[2]).collect()
    };
    for header in [
        "name,lat,lon,Height (ft),\n,,,Ground,Antenna",
        ",,,Height (ft),\nname,lat,lon,Tower,Antenna",
        ",,,Heights in feet,\nname,lat,lon,Tower height,Antenna height",
        "name,lat,lon,height,height\nText,Decimal degrees,Decimal degrees,m AMSL,Feet above ground",
        "name,lat,lon,Altitud,Altura (pies)",
    ] {
        assert_eq!(
            heights_m(&import(format!("{header}\nA,48.8,2.3,150,100\n"))),
            [30.48],
            "{header}"
        );
    }
    assert_eq!(
        heights_m(&with_columns("lat,lon,top\n,,ft\n48.8,2.3,100\n", "height=top")),
        [30.48]
    );
    assert_eq!(
        heights_m(&import("lat,lon,height_m,height_ft\n48.8,2.3,20,\n48.81,2.3,,100\n")),
        [20.0, 30.48]
    );
    assert_refused(
        &import("lat,lon,height,height_ref\n48.8,2.3,90,AMSL\n"),
        &["`AMSL`", "height=none"],
    );

    let sectors = crate::urban("name,lat,lon,Azimuth,,\n,,,S1,S2,S3\nA,48.8,2.3,10,130,250\n");
    let azimuths: Vec<_> =
        network(&sectors).base_stations.iter().filter_map(|it| it.azimuth_deg).collect();
    assert_eq!(azimuths, [10.0, 130.0, 250.0]);
}
