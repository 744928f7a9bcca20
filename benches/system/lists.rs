//! What it costs to crop a national list.

use std::fs::File;
use std::io::{BufWriter, Write};

use crate::command::WorkDir;
use crate::harness::Benchmark;

pub(crate) const BENCHMARKS: &[Benchmark] = &[("lists", lists)];

/// Each format's extension, and its text before the rows, of a row, between two, and after the last.
const FORMATS: [[&str; 5]; 3] = [
    ["csv", "id,radio,net,lon,lat,height\n", "$id,LTE,10,$lon,$lat,30\n", "", ""],
    [
        "geojson",
        r#"{"type":"FeatureCollection","features":["#,
        r#"{"type":"Feature","properties":{"id":$id,"radio":"LTE","net":10,"height":30},"geometry":{"type":"Point","coordinates":[$lon,$lat]}}"#,
        ",\n",
        "]}",
    ],
    [
        "kml",
        "<kml><Document>",
        "<Placemark><name>$id</name><Point><coordinates>$lon,$lat</coordinates></Point></Placemark>\n",
        "",
        "</Document></kml>",
    ],
];

fn lists() {
    println!(
        "| format | rows | file, MB | seconds | peak memory, MB |\n| --- | --- | --- | --- | --- |"
    );
    for [extension, start, row, between, end] in FORMATS {
        let [smaller_mb, larger_mb] = [500_000, 5_000_000].map(|rows| {
            let dir = WorkDir::new();
            let name = format!("sites.{extension}");
            let mut file = BufWriter::new(File::create(dir.path(&name)).unwrap());
            for site in 0..rows {
                // Rows of a thousand sites, about a kilometre apart.
                let [lon, lat] =
                    [site % 1_000, site / 1_000].map(|it| format!("{:.5}", f64::from(it) * 0.0101));
                let row = row
                    .replace("$id", &site.to_string())
                    .replace("$lon", &lon)
                    .replace("$lat", &lat);
                write!(file, "{}{row}", if site == 0 { start } else { between }).unwrap();
            }
            write!(file, "{end}").unwrap();
            let size_mb = file.into_inner().unwrap().metadata().unwrap().len() as f64 / 1e6;
            let cost = dir.start(&format!("import --sites {name} --area 4,5,1500")).finish();
            println!(
                "| {extension} | {rows} | {size_mb:.0} | {:.1} | {:.0} |",
                cost.wall_seconds, cost.peak_mb
            );
            cost.peak_mb
        });
        println!("| | ten times the rows | | | {:.2} times |", larger_mb / smaller_mb);
    }
}
