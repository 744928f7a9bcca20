//! One list in every format, and the choice among the parts of a file.

use aerocell_sites::{Import, ListFile, Source};

use crate::{
    assert_refused, edited, first_site, geopackage, gzipped, horizontal_distance_m, import,
    network, sample, sample_path, says, shapefile, source, zipped,
};

/// The sites of `sites.csv`.
const SITES: [(&str, f64, f64, f64); 3] = [
    ("Marché", 51.501, -0.125, 31.5),
    ("Quay & Mill", 51.5048, -0.1212, 18.0),
    ("101", 51.4982, -0.1175, 42.125),
];

/// The sites as text, from the pattern of one.
fn each(pattern: &str, separator: &str) -> String {
    let site = |(name, lat, lon, height): (&str, f64, f64, f64)| {
        let named = pattern.replace("$name", name).replace("$height", &height.to_string());
        named.replace("$lat", &lat.to_string()).replace("$lon", &lon.to_string())
    };
    SITES.map(site).join(separator)
}

fn with_sheet(content: impl AsRef<[u8]>, sheet: &str) -> Import {
    Import::new(Source { sheet: Some(sheet.to_owned()), ..source(content) })
}

#[test]
fn every_format_gives_the_network_of_the_csv_file() {
    let csv = sample("sites.csv");
    let record = r#"{"name": "$name", "lat": $lat, "lon": $lon, "height": $height}"#;
    let in_list = |before: &str, pattern: &str, after: &str| {
        format!("{before}[{}]{after}", each(pattern, ",\n"))
    };
    let column = |pattern: &str| format!("[{}]", each(pattern, ","));
    let placemark = "<k:Placemark><k:name><![CDATA[$name]]></k:name>\
        <k:LookAt><k:longitude>0</k:longitude><k:latitude>51</k:latitude></k:LookAt><k:MultiGeometry>\
        <k:LineString><k:coordinates>0,51 1,52</k:coordinates></k:LineString><k:Point>\
        <k:altitudeMode>relativeToGround</k:altitudeMode><k:coordinates> $lon, $lat, $height\n</k:coordinates>\
        </k:Point></k:MultiGeometry></k:Placemark>";
    let kml = format!(
        "<?xml version='1.0' encoding='ISO-8859-1'?><k:kml>{}</k:kml>",
        each(placemark, "")
    );
    let texts = [
        in_list("", record, ""),
        in_list(r#"{"meta": {"fields": [{"name": "lat"}]}, "data": {"items": "#, record, "}}"),
        each(record, "\n"),
        in_list(
            "",
            r#"{"name": "$name", "at": {"lat": "$lat", "lng": "$lon"}, "height": "$height m"}"#,
            "",
        ),
        in_list(
            "",
            r#"{"name": "$name", "lonlat": [$lon, $lat], "height": $height, "tilt": NaN}"#,
            "",
        ),
        in_list(
            "",
            r#"{"name": "$name", "geom": {"type": "Point", "coordinates": [$lon, $lat]}, "agl": $height}"#,
            "",
        ),
        in_list(
            r#"{"elements": "#,
            r#"{"type": "node", "id": 1, "lat": 51, "lon": 0}, {"type": "way", "id": 2, "nodes": [1],
                "center": {"lat": $lat, "lon": $lon}, "tags": {"name": "$name", "height": "$height"}}"#,
            "}",
        ),
        in_list(
            r#"{"spatialReference": {"wkid": 4326}, "features": "#,
            r#"{"attributes": {"NAME": "$name", "AGL": $height}, "geometry": {"x": $lon, "y": $lat}}"#,
            "}",
        ),
        in_list(
            r#"{"type": "FeatureCollection", "features": "#,
            r#"{"type": "Feature", "geometry": null, "properties": {"name": "$name", "lat": $lat, "lon": $lon, "h": $height}}"#,
            "}",
        ),
        in_list(
            r#"{"columns": ["name", "lat", "lon", "height"], "data": "#,
            r#"["$name", $lat, $lon, $height]"#,
            "}",
        ),
        format!("{{{}}}", each(r#""$name": {"lat": $lat, "lon": $lon, "height": $height}"#, ",")),
        format!(
            r#"{{"name": {}, "lat": {}, "lon": {}, "height": {}}}"#,
            column("\"$name\""),
            column("$lat"),
            column("$lon"),
            column("$height")
        ),
    ];
    let packed = [
        gzipped(&csv),
        gzipped(sample("sites.xlsx")),
        zipped(&[("book.xlsx", sample("styled.xlsx"))]),
        zipped(&[
            ("__MACOSX/data/._sites.csv", &b"\0\x05"[..]),
            ("README.txt", b"lat,lon\n\"1,2"),
            ("data/owners.csv", b"id,owner\n1,Redtel\n"),
            ("data/masts.csv", &csv),
        ]),
        encoding_rs::WINDOWS_1252.encode(&kml).0.into_owned(),
    ];
    let samples =
        ["sites.xlsx", "styled.xlsx", "styled.ods", "two-lists.xlsx", "sites.kml", "sites.kmz"];
    let clean = network(&import(&csv));
    for content in
        samples.map(sample).into_iter().chain(texts.map(String::into_bytes)).chain(packed)
    {
        let import = import(content);
        assert!(network(&import) == clean, "{}", crate::shown(&import));
    }
}

#[test]
fn layers_in_a_grid_come_back_to_the_places_of_the_csv_file() {
    let clean = network(&import(sample("sites.csv")));
    let on_disk = Import::new(Source::new(ListFile::Path(sample_path("sites.shp"))));
    for import in [
        on_disk,
        import(zipped(&shapefile())),
        import(geopackage()),
        import(sample("sites.gpkg.gz")),
    ] {
        let network = network(&import);
        assert_eq!((network.origin, network.base_stations.len()), (clean.origin, 3));
        for (ours, theirs) in network.base_stations.iter().zip(&clean.base_stations) {
            assert_eq!((&ours.name, ours.position[2]), (&theirs.name, theirs.position[2]));
            // Without its datum's shift, the British grid would be 110 m off.
            assert!(horizontal_distance_m(ours.position, theirs.position) < 0.05);
        }
    }
}

#[test]
fn a_shapefile_keeps_each_name_with_its_point() {
    let [shapes, (name, mut table), system] = shapefile();
    let first_record = usize::from(u16::from_le_bytes([table[8], table[9]]));
    table[first_record] = b'*';
    let network =
        network(&import(zipped(&[shapes.clone(), (name, table.clone()), system.clone()])));
    assert_eq!(network.base_stations[0].name.as_deref(), Some("Quay & Mill"));
    assert!((first_site(&network)[1] - 51.5048).abs() < 1e-6);

    table[4] = 2;
    assert_refused(
        &import(zipped(&[shapes.clone(), (name, table), system.clone()])),
        &["numbers of records"],
    );
    assert!(says(&import(zipped(&[shapes, system])).run().unwrap(), "no .dbf"));
    let cyrillic = [&shapefile()[..], &[("sites.cpg", b"ANSI 1251".to_vec())]].concat();
    assert_eq!(
        crate::network(&import(zipped(&cyrillic))).base_stations[0].name.as_deref(),
        Some("Marchй")
    );
}

#[test]
fn the_part_with_the_positions_is_found_or_asked_for() {
    let count = |import: &Import| network(import).base_stations.len();
    let book = sample("two-lists.xlsx");
    let mut both = import(&book);
    both.users = Some(source(&book));
    assert_eq!((count(&both), network(&both).users.len()), (3, 2));
    assert_eq!(count(&with_sheet(&book, "users")), 2);
    assert_eq!(count(&with_sheet(&book, "2")), 2);
    assert_eq!(count(&with_sheet(zipped(&[("a.xlsx", &book)]), "Users")), 2);
    assert_eq!(count(&with_sheet(sample("styled.xlsx"), "Old")), 1);
    assert_refused(&with_sheet(&book, "South"), &["--sheet", "`South`", "`North`, `Users`"]);
    assert_refused(&with_sheet(sample("sites.csv"), "North"), &["no sheet", "leave --sheet out"]);
    assert_refused(&with_sheet(geopackage(), "parks"), &["layer `parks`, feature 1", "`Polygon`"]);
    assert_refused(
        &import(edited("two-lists.xlsx", "\"Users\"", "\"South\"")),
        &["`North`, `South`", "--sheet"],
    );

    let archive = zipped(&[("a/2023.csv", "lat,lon\n1.5,2.5\n"), ("a/2024.csv", crate::CLEAN)]);
    assert_refused(&import(&archive), &["several files", "--sheet a/2023.csv"]);
    assert_eq!(count(&with_sheet(&archive, "2024.csv")), 3);
    let lists = r#"{"red": [{"lat": 1.5, "lon": 2.5}], "blue": [{"lat": 1.6, "lon": 2.5}]}"#;
    assert_refused(&import(lists), &["`red`, `blue`"]);
    assert_eq!(first_site(&network(&with_sheet(lists, "blue"))), [2.5, 1.6]);
}

#[test]
fn merged_cells_reach_every_sector_and_stored_numbers_keep_their_point() {
    for name in ["styled.xlsx", "styled.ods"] {
        let mut import = import(sample(name));
        import.set.push("preset=urban".to_owned());
        import.decimal_mark = Some(aerocell_sites::DecimalMark::Comma);
        let stations = network(&import).base_stations;
        let found: Vec<_> =
            stations.iter().map(|it| (it.position[2], it.azimuth_deg.unwrap())).collect();
        assert_eq!(
            found,
            SITES.map(|(.., height)| [(height, 0.0), (height, 180.0)]).as_flattened()
        );
    }
}

#[test]
fn what_is_no_point_is_refused_or_skipped_with_a_note() {
    let point = r#"{"geometry": {"type": "Point", "coordinates": [2.3, 48.8]}}"#;
    let in_kml = |inner: &str| {
        format!(
            "<kml><Placemark><Point><coordinates>2.3,48.8</coordinates></Point></Placemark>\
                 <Placemark>{inner}</Placemark></kml>"
        )
    };
    for (list, cause) in [
        (
            format!(r#"[{point}, {{"geometry": {{"type": "Point", "coordinates": []}}}}]"#),
            "no position",
        ),
        (
            format!(
                r#"[{point}, {{"geometry": {{"type": "Point", "coordinates": [null, null]}}}}]"#
            ),
            "no position",
        ),
        (
            format!(r#"[{point}, {{"geometry": {{"type": "Point", "coordinates": [2.3]}}}}]"#),
            "expected",
        ),
        (
            format!(r#"[{point}, {{"geometry": {{"type": "Point", "coordinates": [0, 0]}}}}]"#),
            "0, 0",
        ),
        (r#"[{"lat": 48.8, "lon": 2.3}, {"type": "way", "nodes": [1, 2]}]"#.to_owned(), "way"),
        (in_kml("<Polygon/>"), "`Polygon`"),
        (in_kml("<Point><coordinates/></Point>"), "not the position"),
        ("wkt\nPOINT (2.3 48.8)\nPOINT EMPTY\n".to_owned(), "EMPTY"),
        ("x,y\n452244,5411319\n0,0\n".to_owned(), "0, 0"),
    ] {
        let mut import = import(&list);
        assert_refused(&import, &[cause, "--skip-bad-rows"]);
        import.skip_bad_rows = true;
        let imported = import.run().unwrap();
        assert!(
            imported.network.base_stations.len() == 1 && says(&imported, "1 bad row"),
            "{list}"
        );
    }
    let mut local = import("x,y\n0,0\n60,0\n");
    local.skip_bad_rows = true;
    assert_eq!(network(&local).base_stations.len(), 2);
}

#[test]
fn a_file_that_cannot_be_a_whole_list_says_why() {
    let cut = |content: Vec<u8>| content[..content.len() - 12].to_vec();
    for (content, cause) in [
        (cut(gzipped(sample("sites.csv"))), "whole and not damaged"),
        (cut(sample("sites.xlsx")), "cut short"),
        (cut(sample("sites.kml")), "cut short"),
        (cut(sample("sites.shp")), "cut short"),
        (zipped(&[("a.pdf", "%PDF"), ("b.png", "")]), "`a.pdf`"),
        (gzipped(gzipped(gzipped(gzipped("lat,lon\n1,2")))), "too many"),
        (b"\xd0\xcf\x11\xe0".to_vec(), ".xlsx"),
        (b"<kml><NetworkLink/></kml>".to_vec(), "links to another file"),
        (br#"[{"name": "A", "coordinates": [2.3, 48.8]}]"#.to_vec(), "lon-lat=coordinates"),
    ] {
        assert_refused(&import(content), &[cause]);
    }
    let partial =
        r#"{"elements": [{"lat": 1.5, "lon": 2.5}], "remark": "runtime error: Query timed out"}"#;
    assert!(says(&import(partial).run().unwrap(), "not whole"));
}

#[test]
fn a_feature_keeps_its_whole_name_and_its_attributes_their_numbers() {
    let name = "é".repeat(700);
    let others: String = (0..1_200).map(|key| format!(r#""key{key}": 1, "#)).collect();
    let feature = format!(
        r#"{{"properties": {{{others}"name": "{name}", "elevation": 40}},
            "geometry": {{"type": "Point", "coordinates": [2.3, 48.8]}}}}"#
    );
    let station = &network(&crate::with_columns(&feature, "height=5")).base_stations[0];
    assert_eq!((station.name.as_ref(), station.position[2]), (Some(&name), 40.0));
}
