//! One list in the many forms in which people save it.

use aerocell_radio::Origin;
use aerocell_sites::{DecimalMark, Import};

use crate::{CLEAN, geojson, horizontal_distance_m, import, network, with_columns};

const NAMES: [&str; 3] = ["Quay", "Marché", "Bridge"];
const DEGREES: [[&str; 2]; 3] = [["48.853", "2.349"], ["48.8548", "2.3512"], ["48.8512", "2.3525"]];
const MINUTES_SECONDS: [[[&str; 2]; 2]; 3] = [
    [["51", "10.8"], ["20", "56.4"]],
    [["51", "17.28"], ["21", "4.32"]],
    [["51", "4.32"], ["21", "9"]],
];
/// The same sites in UTM zone 31N and in Web Mercator, from PROJ.
const UTM: [[f64; 2]; 3] =
    [[452244.3833, 5411318.9991], [452407.4747, 5411517.7112], [452499.4296, 5411116.7175]];
const MERCATOR: [[f64; 2]; 3] =
    [[261489.4839, 6249955.2785], [261734.3868, 6250259.8086], [261879.1021, 6249650.7594]];

/// A list from a header and the pattern of a row.
fn list(header: &str, row: &str) -> String {
    let row = |site: usize| {
        let mut row = row.replace("$name", NAMES[site]);
        for (axis, key) in ["lat", "lon"].into_iter().enumerate() {
            let degrees = DEGREES[site][axis];
            let [minutes, seconds] = MINUTES_SECONDS[site][axis];
            row = row
                .replace(&format!("${key},"), &format!("{degrees},"))
                .replace(&format!("${key}_comma"), &degrees.replace('.', ","))
                .replace(&format!("${key}_m"), minutes)
                .replace(&format!("${key}_s"), seconds)
                .replace(&format!("${key}"), degrees);
        }
        row + "\n"
    };
    format!("{header}\n{}", (0..3).map(row).collect::<String>())
}

#[test]
fn every_form_of_a_table_gives_the_clean_network() {
    let plain = "$name,$lat,$lon";
    let headers = [
        " NAME , Lat , LON ",
        "Site name,Latitude (°),Longitude (°)",
        "siteName,siteLatitude,siteLongitude",
        "name,lat_wgs84 [deg],lng_wgs84 [deg],",
        "Nombre,Latitud,Longitud",
        "Bezeichnung,Geogr. Breite,Geogr. Länge",
        "Nazwa,Szerokość,Długość",
        "Название,Широта,Долгота",
        "名称,纬度,经度",
        "이름,위도,경도",
        "name,Y,X",
        "name,lat,lon\n,°,°",
        "Site,Position,\nname,lat,lon",
        "Sites with lat and lon, 2026\n\n# Exported: 1,2\n,,\nname,lat,lon\n,,",
        "# lat, lon in WGS 84\nname,lat,lon\n,N,E",
        "```csv\nname,lat,lon",
    ];
    let tables = [
        ("name\tlat\tlon", "$name\t$lat_comma\t$lon_comma"),
        ("name|lat|lon", "$name|$lat|$lon"),
        ("name   lat  lon", " $name   $lat  $lon "),
        ("sep=^\nname^lat^lon", "$name^$lat^$lon"),
        ("sep=;\r\nname;lat;lon", "$name;$lat_comma;$lon_comma;\r\n;;"),
        ("\"name\", \"lat\", \"lon\"", " \"$name\" , \"$lat_comma\", \"$lon_comma\""),
        ("name,lat,lon,address", "$name,$lat,$lon,\"1; rue \"\"Haute\"\",\nParis\""),
        ("id,lon,x,lat,name", "7,$lon,3,$lat,$name"),
        ("name,lat,lon", "\u{a0}$name\u{a0},'$lat,+$lon\n# a remark\nname,lat,lon"),
        ("name,lat,lon", "$name,$lat° N,E$lon"),
        ("name,lon,lat", "$name,$latN,$lonE"),
        ("name,a,b", "$name,$lonE,$latN"),
        ("name,lat,lon", "$name,48°$lat_m'$lat_s\"N,2º $lon_m′ $lon_s″ E"),
        ("name,lat,lon", "$name,48:$lat_m:$lat_s,002-$lon_m-$lon_sE"),
        (
            "name,lat_deg,lat_min,lat_sec,lat_dir,lon_deg,lon_min,lon_sec,lon_dir",
            "$name,48,$lat_m,$lat_s,N,2,$lon_m,$lon_s,E",
        ),
        ("name,WKT", "$name,POINT ($lon $lat)"),
        ("name;geom", "$name;\"SRID=4326;MultiPoint Z (($lon $lat 35))\""),
        ("name,Location", "$name,\"($lat, $lon)\""),
        ("name;coordonnées", "$name;$lat_comma $lon_comma"),
        ("name;lng/lat", "$name;[$lon,$lat]"),
        ("name\tGPS", "$name\t48°$lat_m'$lat_s\"N 2°$lon_m'$lon_s\"E"),
    ];
    let mut lists: Vec<_> = headers.iter().map(|header| list(header, plain)).collect();
    lists.last_mut().unwrap().push_str("```\n");
    lists.extend(tables.map(|(header, row)| list(header, row)));
    lists.push(format!("{CLEAN}Total,146.559,7.0527\n"));
    lists.push(format!("{CLEAN}# Mill,48.86,2.35\nAverage,48.853,2.3509\n"));
    lists
        .push(CLEAN.replace("é", "e\u{301}").replace("48.853", "４８．８５３").replace('\n', "\r"));
    let clean = network(&import(CLEAN));
    for list in lists {
        assert!(network(&import(&list)) == clean, "{list}");
    }
}

#[test]
fn named_columns_settle_what_cannot_be_guessed() {
    let clean = network(&import(CLEAN));
    for (header, row, columns) in [
        ("", "$name,$lat,$lon", "name=1,lat=2,lon=3"),
        ("My sites", "$lon_comma;$lat_comma;$name", "Longitude=1,Latitude=2,name=3"),
        ("Mast,phi,lambda", "$name,$lat,$lon", "name=mast,lat=PHI,lon=lambda"),
        ("Mast,phi,lambda", "$name,$lat,$lon", "name=1,lat=2,lon=3"),
        ("name,lon,lat", "$name,$lat,$lon", "lat=lon,lon=lat"),
        ("name;where;height", "$name;$lon, $lat;1200", "lon-lat=where,height=none"),
    ] {
        assert_eq!(network(&with_columns(&list(header, row), columns)), clean, "{columns}");
    }
}

#[test]
fn names_survive_every_encoding() {
    let utf16 = |to_bytes: fn(u16) -> [u8; 2], mark: &str| -> Vec<u8> {
        format!("{mark}{CLEAN}").encode_utf16().flat_map(to_bytes).collect()
    };
    let with_name = |name: &[u8]| [b"name,lat,lon\nA,48.85,2.34\n", name, b",48.8,2.3\n"].concat();
    for (bytes, name) in [
        (utf16(u16::to_le_bytes, "\u{feff}"), "Marché"),
        (utf16(u16::to_be_bytes, ""), "Marché"),
        (with_name(b"March\xe9"), "Marché"),
        (with_name(b"Gro\xdfe M\xfchle"), "Große Mühle"),
        (with_name(b"Caf\xc3\xa9 du March\xe9"), "Café du Marché"),
        (with_name(b"\xcd\xe0\xe1\xe5\xf0\xe5\xe6\xed\xe0\xff"), "Набережная"),
        (with_name(b"\xb1\xb1\xbe\xa9\xbb\xf0\xb3\xb5\xd5\xbe"), "北京火车站"),
        (b"name,lat,lon\nA,48\xb051'N,2\xb020'E\nB,48\xb052'N,2\xb021'E".to_vec(), "B"),
    ] {
        let network = network(&import(bytes));
        assert_eq!(network.base_stations[1].name.as_deref(), Some(name));
    }
}

#[test]
fn hemispheres_keep_their_signs() {
    let origin = Origin::Geographic { latitude_deg: -34.6, longitude_deg: -58.5 };
    for list in [
        "lat,lon\n-34.6,−58.5",
        "lat,lon\n34.6S,58.5 w",
        "lat,lon\n34.6-,58.5-",
        "lat,lat_min,lon,lon_min\n-3.4E+01,3.6E+01,-5.8E+01,3.0E+01",
        "lat,lon\n-34°36',-58 30",
        "lat,lon\n-34.6,301.5",
        "Latitude (°S),Longitude (°W)\n34.6,58.5",
        "lat,lat_ref,lon,lon_ref\n34.6,S,58.5,W",
        "wkt\nPOINT (-58.5 -34.6)",
        "latlon\n-34.6, -58.5",
    ] {
        assert_eq!(network(&import(list)).origin, Some(origin), "{list}");
    }
}

#[test]
fn geojson_is_read_in_its_own_coordinate_system() {
    let degrees = DEGREES.map(|[lat, lon]| [lon, lat].map(|text| text.parse().unwrap()));
    let clean = network(&import(CLEAN));
    for list in [
        geojson("", &degrees),
        geojson("EPSG:4326", &degrees),
        geojson("EPSG:3857", &MERCATOR),
        geojson("urn:ogc:def:crs:EPSG::32631", &UTM),
    ] {
        let network = network(&import(&list));
        assert_eq!(network.origin, clean.origin);
        for (ours, theirs) in network.base_stations.iter().zip(&clean.base_stations) {
            assert!(horizontal_distance_m(ours.position, theirs.position) < 0.002, "{list}");
        }
    }
    let grid = Some(Origin::Grid { x_m: 452372.0, y_m: 5411317.0 });
    assert_eq!(network(&with_columns(&geojson("EPSG:99999", &UTM), "x=1,y=2")).origin, grid);
}

#[test]
fn metres_and_heights_are_read_in_their_units() {
    let positions = |import: &Import| -> Vec<_> {
        network(import).base_stations.iter().map(|station| station.position).collect()
    };
    for list in [
        "x,y,z\n0,0,30.48\n1250.5,60,",
        "X (km);Y (km);Antenna height (ft)\n0;0;100\n1,2505;0,06;n/a",
        "x_m,y_m,height\n0,0,30.48 m\n\"1,250.5\",60,-",
        "Rechtswert;Hochwert;Antennenhöhe;Elevation\n0;0;30,48;412\n1.250,5;60;;415",
        "x;y;hauteur\nm;m;ft\n0;0;100\n1\u{202f}250,5;60\n",
    ] {
        assert_eq!(positions(&import(list)), [[0.0, 0.0, 30.48], [1250.5, 60.0, 25.0]], "{list}");
    }
    let grouped = [[-50.0, 0.0, 25.0], [50.0, 0.0, 25.0]];
    assert_eq!(positions(&import("x;y;z\n452.100;5.411.000;35\n452.200;5.411.000;36")), grouped);
    let mut undecided = import("x;y\n452,100;0\n452,200;0");
    undecided.decimal_mark = Some(DecimalMark::Point);
    assert_eq!(positions(&undecided), grouped);
}

#[test]
fn distances_are_those_on_the_ellipsoid() {
    // Geodesics on WGS 84, from PROJ: Paris, the antimeridian, Svalbard, the pole, the equator.
    for (rows, expected_m) in [
        ("48.853,2.349\n48.8548,2.3512", 257.1664),
        ("-16.8,179.998\n-16.801,-179.997", 544.3572),
        ("78.22,15.6\n78.25,15.9", 7608.2207),
        ("89.999,0\n89.999,150", 215.7762),
        ("-0.01,-78.5\n0.2,-78.3", 32169.4804),
    ] {
        let stations = network(&import(format!("lat,lon\n{rows}"))).base_stations;
        let found_m = horizontal_distance_m(stations[0].position, stations[1].position);
        assert!((found_m - expected_m).abs() < 0.002 + 2e-6 * expected_m, "{rows}: {found_m}");
    }
    let stations = network(&import(CLEAN)).base_stations;
    let [x0, y0, _] = stations[0].position;
    let [x1, y1, _] = stations[1].position;
    assert!(x1 > x0 && y1 > y0, "x points east and y north");
}
