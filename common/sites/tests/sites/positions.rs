//! No position is misread in silence: angles in parts, rival columns, and rows that are cut off.

use crate::{CLEAN, assert_refused, first_site, import, network, says, with_columns};

/// 47°12'20"N, 1°18'30"W.
const WEST: [f64; 2] = [-1.3083333, 47.2055556];

#[track_caller]
fn assert_first_at(import: &aerocell_sites::Import, expected: [f64; 2]) {
    let found = first_site(&network(import));
    let is_near = (0..2).all(|axis| (found[axis] - expected[axis]).abs() < 2e-6);
    assert!(is_near, "{found:?} in\n{}", crate::shown(import));
}

#[test]
fn minutes_seconds_and_letters_are_found_wherever_they_stand() {
    for list in [
        "LatD,LatM,LatS,NS,LonD,LonM,LonS,EW\n47,12,20,N,1,18,30,W",
        "LATD,LATM,LATS,LATH,LONGD,LONGM,LONGS,LONGH\n47,12,20,N,1,18,30,W",
        "LATDEG,LONDEG,LATMIN,LONMIN,LATSEC,LONSEC,LATDIR,LONDIR\n47,1,12,18,20,30,N,W",
        "Latitude,,,,Longitude,,,\n47,12,20,N,1,18,30,W",
        "Latitude,,,Longitude,,\ndeg,min,sec,deg,min,sec\n47,12,20,-1,18,30",
        "N/S,Lat deg,min,sec,E/W,Lon deg,min,sec\nNorth,47,12,20,West,1,18,30",
        "Breite Grad;Breite Min;Breite Sek;Länge Grad;Länge Min;Länge Sek\n47;12;20,0;-1;-18;-30,0",
        "nb_sc_lon,nb_mn_lon,nb_dg_lon,nb_sc_lat,nb_mn_lat,nb_dg_lat\n30,18,-1,20,12,47",
        "lat_deg,lat_min,lat_sec,lon_deg,lon_min,lon_sec\n47.0,12.0,20.0,-1.0,18.0,30.0",
        "lat,lat_min,lon,lon_min\n47°,12.333333',-1°,18.5'",
        "latitude_degrees,latitude_minutes,latitude_seconds,latitude_direction,latitude_total_seconds,\
         longitude_degrees,longitude_minutes,longitude_seconds,longitude_direction,\
         longitude_total_seconds\n47,12,20,N,169940,1,18,30,W,4710",
        "纬度(度),纬度(分),纬度(秒),经度(度),经度(分),经度(秒)\n47,12,20,-1,18,30",
        "Lat (°),Lat ('),Lat (\"),Lon (°),Lon ('),Lon (\")\n47,12,20.001,-1,18,30.001",
        "lat1,lat2,lat3,lon1,lon2,lon3\n47,12,20.001,-1,18,30.001",
        "lat_deg,lat_dec,lon_deg,lon_dec\n47,47.2055556,-1,-1.3083333",
        "LatDeg,LatMin,LatSec,LatDir,LonDeg,LonMin,LonSec,LonDir,latdec,londec\n\
         47,12,20,N,1,18,30,W,47.2055556,-1.3083333",
        "Latitud Norte,Longitud Oeste\n47.2055556,1.3083333",
        "北纬,西经\n47.2055556,1.3083333",
        "широта;долгота\n47°12'20\" с.ш.;1°18'30\" з.д.",
        "Latitude (DD.MMSS),Longitude (DDD.MMSS)\n47.122,-1.183",
        "lat_ddmmss,lon_ddmmss\n471220,-11830",
        "lat (rad),lon (rad)\n0.82389237,-0.02283472",
        "lat,lon\n47N122000,01W1830",
        "lat,a,lon,b\n47.2055556,N,1.3083333,W",
        "lat,lon\n471220N,0011830W",
        "lat,lon\n4712.33333N,00118.5W",
        "where\tid\n471220N 0011830W\t7",
        "lat,lon\n47N12'20\",1W18'30\"",
    ] {
        assert_first_at(&import(list), WEST);
    }
    assert_first_at(&with_columns("7,47,12,20,N,1,18,30,W,25", "lat=2,lon=6"), WEST);
    let greenwich = "lat_d,lat_m,lat_s,lon_d,lon_m,lon_s\n51,30,0,0,-7,30";
    assert_first_at(&import(greenwich), [-0.125, 51.5]);
    // A sector's direction is no hemisphere.
    assert_first_at(&import("lat,lon,direction\n47.2,1.3,W"), [1.3, 47.2]);
}

#[test]
fn parts_that_cannot_be_placed_stop_the_import() {
    let scattered = "lat,lon,a,b,c,d\n47,-1,12,18,20,30\n";
    assert_refused(&import(scattered), &["whole numbers", "`a`, `b`, `c`, `d`", "MINUTES"]);
    assert_refused(&with_columns(scattered, "lat=1,lon=2"), &["whole numbers"]);
    assert_first_at(&with_columns(scattered, "lat=1+a+c,lon=2+4+6"), WEST);
    assert_first_at(&with_columns(scattered, "lat=1+none,lon=2+none"), [-1.0, 47.0]);
    let gap = "lat,lat_min,lat_sec,lon,lon_min,lon_sec\n47,12,20,1,18,30\n47,,20,1,18,30\n";
    assert_refused(&import(gap), &["line 3", "no minutes"]);
}

#[test]
fn two_positions_that_agree_or_of_which_one_is_sure_are_no_conflict() {
    for (header, row) in [
        ("lat_dms,lon_dms,lat_dd,lon_dd", "47°12'21\"N,1°18'30\"W,47.2055556,-1.3083333"),
        ("lat,lon,geo_point_2d", "47.2055556,-1.3083333,\"47.2056, -1.3083\""),
        ("lat,lon,position", "47.2055556,-1.3083333,\"-1.31,47.21\""),
        ("city_lat,city_lon,lat,lon", "47.218,-1.354,47.2055556,-1.3083333"),
        ("lat,lon,lat_error,lon_error", "47.2055556,-1.3083333,0.5,0.5"),
        ("lat,lon,lat_rad,lon_rad", "47.2055556,-1.3083333,0.823893,-0.022835"),
        ("x,y,lat,lon", "374000,6687000,47.2055556,-1.3083333"),
        ("lat,lon,bands", "47.2055556,-1.3083333,1.8/2.1"),
        ("lat,lon,wkt", "47.2055556,-1.3083333,POINT (0 0)"),
        ("lat,lon,latitude,longitude", ",,47.2055556,-1.3083333"),
    ] {
        assert_first_at(&import(format!("{header}\n{row}\n")), WEST);
    }
}

#[test]
fn two_positions_that_disagree_are_both_named_with_flags_that_read_them() {
    for (header, rival, flag) in [
        ("wkt", "POINT (-1.3083333 47.2055556)", "lon-lat=3"),
        ("location", "\"47.2055556, -1.3083333\"", "lat-lon=3"),
        ("p", "\"-1.3083333,47.2055556,0\"", "lon-lat=3"),
        ("site_lat,site_lon", "47.2055556,-1.3083333", "lat=3,lon=4"),
        ("new lat,new lon", "47.2055556,-1.3083333", "lat=3,lon=4"),
        ("X,Y", "-1.3083333,47.2055556", "lat=4,lon=3"),
        ("a,b", "47°12'20\"N,1°18'30\"W", "lat=3,lon=4"),
    ] {
        let list = format!("lat,lon,{header}\n47.2071,-1.3102,{rival}\n");
        let last = format!("`{}`", header.rsplit(',').next().unwrap());
        assert_refused(&import(&list), &["line 2", "`lat`, `lon`", &last, "lat=1,lon=2", flag]);
        assert_first_at(&with_columns(&list, flag), WEST);
    }
    let feature = r#"{"type": "Feature", "properties": {"lat": 47.3, "lon": -1.4},
                      "geometry": {"type": "Point", "coordinates": [-1.3083333, 47.2055556]}}"#;
    assert_first_at(&import(feature), WEST);
    assert!(import(feature).run().unwrap().warnings[0].contains("--columns lat=lat,lon=lon"));
}

#[test]
fn a_pair_whose_field_names_its_axes_is_read_in_any_order() {
    for field in [
        "{'lat': 47.2055556, 'lon': -1.3083333}",
        "{\"\"longitude\"\":\"\"-1.3083333\"\",\"\"latitude\"\":\"\"47.2055556\"\",\"\"ok\"\":true}",
        "{\"\"coordinates\"\": [-1.3083333, 47.2055556], \"\"type\"\": \"\"Point\"\"}",
        "lat=47.2055556 lng=-1.3083333",
    ] {
        assert_first_at(&import(format!("id,where\n7,\"{field}\"\n")), WEST);
    }
}

#[test]
fn a_file_that_is_cut_anywhere_in_its_last_row_moves_no_site_in_silence() {
    for (header, rows) in [
        (
            "name,lat,lon,height",
            ["A,53.55012,9.99021,32", "B,53.55254,9.99404,25", "C,53.54811,9.98765,28"],
        ),
        ("name,lat,lon", ["A,53.55012,9.99021", "B,53.55254,9.99404", "C,53.54811,9.98765"]),
        ("name;position", ["A;53.55012, 9.99021", "B;53.55254, 9.99404", "C;53.54811, 9.98765"]),
        ("lat;lon", ["53°33'00N;9°59'24E", "53°33'09N;9°59'38E", "53°32'53N;9°59'15E"]),
    ] {
        let whole = format!("{header}\n{}", rows.join("\n"));
        let expected = import(&whole).run().unwrap();
        assert_eq!(expected.warnings, [""; 0]);
        for lost in 1..rows[2].len() {
            let cut = &whole[..whole.floor_char_boundary(whole.len() - lost)];
            match import(cut).run() {
                Err(error) => assert_eq!(error.place().unwrap().line(), Some(4), "{error}"),
                // A row that ends at a separator has an empty field, which the notes count.
                Ok(read) if cut.ends_with(',') => assert!(says(&read, "25 m for 1 site"), "{cut}"),
                Ok(read) => {
                    assert!(
                        read.network == expected.network || says(&read, "may be cut off"),
                        "{cut}"
                    );
                    assert!(lost <= 4, "{cut}");
                }
            }
        }
    }
    // Rows that all leave out their empty last fields are a style, not damage.
    let ragged =
        "name,lat,lon,remark\nQuay,48.853,2.349\nMarché,48.8548,2.3512,new\nBridge,48.8512,2.3525";
    assert_eq!(network(&import(ragged)), network(&import(CLEAN)));
}

#[test]
fn help_offers_no_flag_that_would_misread() {
    for (list, misreading) in [
        ("lat,lon\n47200000,3300000\n47204000,3305000\n", "x="),
        ("id,a,b,c,d,e,f\n1,47,12,20,1,18,30\n", "lat=1"),
        ("7,144.97,-37.81\n", "lat=2"),
        ("lat,lon\n144.97,-37.81\n144.98,-37.82\n", "--skip-bad-rows"),
    ] {
        let error = import(list).run().unwrap_err();
        assert!(!error.remedy().contains(misreading), "{error}");
    }
}

#[test]
fn rows_that_would_be_lost_or_mean_something_else_stop_the_import_even_when_skipping() {
    for (list, parts) in [
        ("lat,lon,h\n47.2,3.3,30\nlat,lon,h (ft)\n47.21,3.3,90\n", ["line 3", "second table"]),
        (
            "id,lat,lon,note\nA,47.2,3.3,\"roof\nB,47.21,3.3,x\nC,47.22,3.3,12\"\n",
            ["line 2", "whole rows"],
        ),
        ("id,lat,lon,owner\nA,47.2,3.3,\"\nB,47.21,3.3,\"\n", ["line 2", "whole rows"]),
        ("zone,x,y\n31N,705000,5650000\n32N,295000,5650000\n", ["`zone`", "--where zone=31N"]),
        ("Latitud,Longitud (O)\n19.43,99.13\n", ["line 2", "Oeste"]),
        ("name,lat,lon\nA,19.43 N,99.13 O\n", ["line 2", "`99.13 O`"]),
    ] {
        let mut import = import(list);
        import.skip_bad_rows = true;
        assert_refused(&import, &parts);
    }
}
