//! National lists: cropping as they are read, `--where`, and the limits.

use aerocell_sites::{Import, ListFile, Source};

use crate::{CLEAN, assert_refused, edited, gzipped, import, network, sample, says, zipped};

/// Sites 110 m apart on a line, with a long remark, so that few rows make many blocks of text.
fn rows(count: usize, pattern: &str) -> String {
    let pattern = pattern.replace("$remark", &"Bahnhofstraße 站 ".repeat(40));
    let row = |site: usize| {
        let latitude = format!("{:.3}", 10.0 + site as f64 / 1e3);
        pattern.replace("$lat", &latitude).replace("$name", &format!("站{site}"))
    };
    (0..count).map(row).collect()
}

fn cropped(content: impl AsRef<[u8]>, area: &str) -> Import {
    let mut import = import(content);
    import.area = area.parse().ok();
    import
}

fn with_conditions(list: &str, conditions: &[&str]) -> Import {
    let mut import = import(list);
    import.conditions = conditions.iter().map(|it| it.parse().unwrap()).collect();
    import
}

#[test]
fn a_list_of_many_blocks_loses_no_row_and_no_line_in_any_encoding() {
    let row = "$name,$lat,20,\"$remark\r\n\"\"\"\r\n";
    let list = format!("name,lat,lon,remark\r\n{}", rows(7_000, row));
    let utf16: Vec<_> = list.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let chinese = encoding_rs::GB18030.encode(&list).0.into_owned();
    for content in [list.as_bytes(), &utf16, &chinese] {
        assert!(content.len() > 5 << 20);
        let mut import = cropped(content, "16.9985,19,17,21");
        import.encoding = Some("gb18030".to_owned());
        let imported = import.run().unwrap();
        assert!(
            says(&imported, "left out 6999 sites") && says(&imported, "(line 14000) is `站6999`")
        );
    }
}

#[test]
fn memory_does_not_grow_with_the_rows_outside_the_area() {
    let feature = r#"{"properties": {"name": "$name", "remark": "$remark$remark$remark"},
                      "geometry": {"type": "Point", "coordinates": [20, $lat]}},"#;
    let placemark = "<Placemark><name>$name</name><description>$remark$remark$remark</description>\
                     <Point><coordinates>20,$lat</coordinates></Point></Placemark>";
    for (start, row, end) in [
        ("name,lat,lon,remark\n", "$name,$lat,20,$remark$remark$remark\n", ""),
        (
            r#"{"crs": {"properties": {"name": "EPSG:4258"}}, "features": ["#,
            feature,
            r#"{"geometry": {"x": 0, "y": 9}}]}"#,
        ),
        ("<kml>", placemark, "</kml>"),
    ] {
        let [smaller, larger] = [18_000, 36_000].map(|count| {
            let import = cropped(format!("{start}{}{end}", rows(count, row)), "27.5,20,250");
            let mut sites = 0;
            let peak = allocation_counter::measure(|| sites = network(&import).base_stations.len());
            assert_eq!(sites, 5, "{start}");
            peak.bytes_max as f64
        });
        assert!(larger < 1.1 * smaller && larger < 70e6, "{start}: {smaller} and {larger} bytes");
    }
}

#[test]
fn json_that_is_streamed_is_held_to_the_same_rules() {
    // The commas make it count as too many values to hold.
    let padding = format!(r#""remark": "{}""#, ",".repeat(2_000_001));
    let records = rows(1_200, r#"{"name": "$name", "lat": $lat, "lon": 20},"#);
    let records = records.trim_end_matches(',');
    let plain = format!(
        r#"{{{padding}, "fields": [{{"name": "lat"}}], "data": {{"masts": [{records}]}}}}"#
    );
    assert_eq!(network(&cropped(&plain, "10.5,20,250")).base_stations.len(), 5);
    assert_refused(&import(&plain[..plain.len() - 20]), &["line 1", "cut short"]);
    assert_refused(
        &import(format!(r#"{{{padding}, "a": [{records}], "b": [{records}]}}"#)),
        &["several long lists"],
    );
    let crs = r#""crs": {"properties": {"name": "EPSG:4277"}}"#;
    let features = r#""features": [{"geometry": {"type": "Point", "coordinates": [-1.9, 53.4]}}]"#;
    assert!(says(&import(format!("{{{padding}, {crs}, {features}}}")).run().unwrap(), "EPSG:4277"));
    assert_refused(
        &import(format!("{{{padding}, {features}, {crs}}}")),
        &["after its features", "--epsg"],
    );
}

#[test]
fn a_whole_country_under_a_bare_x_and_y_is_in_degrees() {
    let site =
        |it: i32| format!("{},{}\n", -120.25 + f64::from(it % 50), 30.5 + f64::from(it / 10));
    let list = format!("X,Y\n{}", (0..150).map(site).collect::<String>());
    assert_eq!(crate::first_site(&network(&cropped(list, "31.5,-110.25,5000"))), [-110.25, 31.5]);
}

#[test]
fn conditions_keep_the_rows_that_have_one_value_of_each_column() {
    let list = "name,Operator,radio,net,lat,lon\nA,Red tel,LTE,01,48.81,2.3\nB,REDTEL,GSM,1,48.82,2.3\n\
                C,Bluecom,LTE,20,48.83,2.3\nD,Greenline,LTE,15,,\n";
    let names = |conditions: &[&str]| -> String {
        let stations = network(&with_conditions(list, conditions)).base_stations;
        stations.into_iter().filter_map(|station| station.name).collect()
    };
    assert_eq!(names(&["operator=redtel"]), "AB");
    assert_eq!(names(&["net=1", "radio=LTE"]), "A");
    assert_eq!(names(&["operator=Redtel", "2=Bluecom", "radio=lte"]), "AC");
    assert_refused(&with_conditions(list, &["operator=Redtell"]), &["no row", "`Bluecom`"]);
    assert_refused(&with_conditions(list, &["operater=Redtel"]), &["did you mean `Operator`"]);
    assert_refused(&with_conditions(list, &["operator=Bluecom", "radio=GSM"]), &["no row has all"]);
    assert_refused(
        &with_conditions(&format!("{list}E,Blue"), &["operator=Redtel"]),
        &["line 6", "cut off"],
    );
    let imported = with_conditions(list, &["net=1"]).run().unwrap();
    assert!(says(&imported, "left out 2 rows") && says(&imported, "--where radio=GSM keeps one"));
    let late =
        r#"[{"lat": 1.5, "lon": 2.5}, {"lat": 1.6, "lon": 2.5, "tags": {"operator": "Redtel"}}]"#;
    assert_eq!(
        crate::first_site(&network(&with_conditions(late, &["operator=Redtel"]))),
        [2.5, 1.6]
    );
}

#[test]
fn lists_past_the_limits_are_refused_with_the_limit() {
    let sites: String = (0..5_001).map(|site| format!("{site},0\n")).collect();
    assert_refused(&import(format!("x,y\n{sites}")), &["5001 sites", "5000", "--area"]);
    assert_refused(
        &import(gzipped(format!("x,y\n{}", "1,2\n".repeat(500_001)))),
        &["500000", "--area"],
    );
    for separator in [",", ";", "\t"] {
        let wide = |first: &str, last: &str| {
            format!("{first}{}{separator}{last}\n", format!("{separator}a").repeat(1_000))
        };
        let list = wide("name", &format!("lat{separator}lon"))
            + &wide("A", &format!("48.8{separator}2.3"));
        assert_refused(&import(list), &["line 1", "1000 columns"]);
    }
    let with_empty_columns = CLEAN.replace('\n', &format!("{}\n", ",".repeat(16_000)));
    assert_eq!(network(&import(with_empty_columns)), network(&import(CLEAN)));
    assert_refused(&import(format!("{CLEAN}\"{}", "a\n".repeat(20 << 20))), &["line 5", "32 MiB"]);
}

#[test]
fn archives_that_would_unpack_past_the_limits_are_refused() {
    // Two files that each say they have 4 GiB less two bytes.
    let mut archive = zipped(&[("a.csv", CLEAN), ("b.csv", CLEAN)]);
    let entries: Vec<_> =
        (0..archive.len()).filter(|&at| archive[at..].starts_with(b"PK\x01\x02")).collect();
    let set_sizes = |archive: &mut [u8], size: u32| {
        entries
            .iter()
            .for_each(|at| archive[at + 24..at + 28].copy_from_slice(&size.to_le_bytes()));
    };
    set_sizes(&mut archive, u32::MAX - 1);
    assert_refused(&import(&archive), &["4 GiB"]);
    set_sizes(&mut archive, 10);
    let mut first = import(&archive);
    first.sites.sheet = Some("a".to_owned());
    assert_refused(&first, &["a.csv", "cannot be read"]);

    let repeated = r#"<table:table-row table:number-rows-repeated="900000"><table:table-cell
        table:number-columns-repeated="99" office:value-type="float" office:value="1"/></table:table-row>"#;
    let bomb = edited("styled.ods", "</table:table>", &format!("{repeated}</table:table>"));
    assert_refused(&import(bomb), &["4000000 cells", ".xlsx"]);
    // A sheet that only claims to be huge is read as it is.
    let claim = edited("sites.xlsx", "A1:E4", "A1:XFD1048576");
    assert_eq!(network(&import(claim)), network(&import(sample("sites.csv"))));
}

#[test]
fn a_gzip_file_that_unpacks_past_the_limit_is_refused_before_its_rows_are_read() {
    // The first row is bad, so reading rows would give another error.
    let members =
        [gzipped("lat,lon\n1.5,\"\"x\n"), gzipped("1.5,2.5\n".repeat(8 << 20)).repeat(65)];
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, members.concat()).unwrap();
    let source = Source::new(ListFile::Path(file.path().to_owned()));
    assert_refused(&Import::new(source), &["4 GiB"]);
}
