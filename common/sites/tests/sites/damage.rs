//! Damaged files of each format: no reader panics, hangs or takes much memory.
//!
//! `AEROCELL_DAMAGE_CASES=100000` tries more than the usual cases.

use std::panic::{AssertUnwindSafe, catch_unwind};

use aerocell_radio::{Key, Network, Stream};

use crate::{geopackage, gzipped, import, sample, shapefile, unzipped, zipped};

const CASES: u64 = 300;
/// Far more than any sample needs, and far less than a damaged count asks for.
const MAX_BYTES: u64 = 40 << 20;
/// Counts and sizes as binary formats store them, and as text.
const WORDS: [u32; 7] = [0, 1, 5, 0xffff, 0x0fff_ffff, 0x7fff_ffff, 0xffff_ffff];
const NUMBERS: [&str; 9] =
    ["0", "-1", "", "999", "1048577", "4294967295", "99999999999", "1e308", "NaN"];

#[test]
fn workbooks() {
    for name in ["sites.xlsx", "styled.xlsx", "styled.ods"] {
        survive_inside(
            name,
            unzipped(&sample(name)),
            &["sheet", "Strings", "workbook", "content.xml"],
        );
    }
}

#[test]
fn shapefiles() {
    survive_inside(
        "shapefile",
        shapefile().map(|(name, bytes)| (name.to_owned(), bytes)).into(),
        &[""],
    );
}

#[test]
fn geopackages() {
    let whole = geopackage();
    // Most of a database's pages are empty, so only the bytes that hold something are changed.
    let used: Vec<_> = (0..whole.len() - 4).filter(|&at| whole[at] != 0).collect();
    survive("GeoPackage", |stream| {
        let mut bytes = whole.clone();
        for _ in 0..=stream.below(8) {
            let at = used[stream.below(used.len())];
            overwrite(&mut bytes[at..], stream);
        }
        bytes
    });
}

#[test]
fn texts() {
    let overpass = r#"{"elements": [{"type": "node", "id": 1, "lat": 47.2, "lon": 3.3, "tags": {"height": "30"}},
        {"type": "way", "center": {"lat": 47.21, "lon": 3.3}, "nodes": [1, 2], "tags": {"name": "Mill"}}]}"#;
    let lines =
        "{\"lat\": 47.2, \"lon\": 3.3, \"at\": [[1], {}]}\n{\"lat\": 47.21, \"lon\": 3.3}\n";
    let parts = "lat;min;sec;NS;lon;min;sec;EW;wkt\n47;12;0;N;3;18;0;E;POINT (3.3 47.2)\n";
    let columns = r#"{"lat": {"0": 47.2, "1": 47.21}, "lon": {"0": 3.3, "1": 3.31}}"#;
    for whole in [
        &sample("sites.kml"),
        overpass.as_bytes(),
        lines.as_bytes(),
        parts.as_bytes(),
        columns.as_bytes(),
    ] {
        survive("text", |stream| damaged(whole, stream));
    }
}

#[test]
fn archives() {
    let csv = sample("sites.csv");
    let clean = crate::network(&import(&csv));
    for whole in
        [gzipped(&csv), zipped(&[("sites.csv", &csv)]), sample("sites.kmz"), sample("sites.xlsx")]
    {
        let accepted = survive("archive", |stream| damaged(&whole, stream));
        // Checksums leave no damage to the content unnoticed.
        assert!(accepted.iter().all(|network| *network == clean));
    }
}

/// Damages one of the files whose names have one of the `parts`, and packs them with right checksums.
fn survive_inside(format: &str, files: Vec<(String, Vec<u8>)>, parts: &[&str]) {
    let is_chosen = |&file: &usize| parts.iter().any(|part| files[file].0.contains(part));
    let chosen: Vec<_> = (0..files.len()).filter(is_chosen).collect();
    let accepted = survive(format, |stream| {
        let mut files = files.clone();
        let (_, content) = &mut files[chosen[stream.below(chosen.len())]];
        *content = damaged(content, stream);
        zipped(&files)
    });
    assert!(!accepted.is_empty(), "no {format} was accepted");
}

/// Reads seeded damaged files, of which some must be refused. Gives the networks of the others.
fn survive(format: &str, make: impl Fn(&mut Stream) -> Vec<u8>) -> Vec<Network> {
    let cases = std::env::var("AEROCELL_DAMAGE_CASES").map_or(CASES, |it| it.parse().unwrap());
    let mut accepted = Vec::new();
    for case in 0..cases {
        let mut import = import(make(&mut Key::new(case).stream()));
        import.skip_bad_rows = case % 2 == 0;
        let mut outcome = None;
        let run = || outcome = catch_unwind(AssertUnwindSafe(|| import.run())).ok();
        let bytes = allocation_counter::measure(run).bytes_max;
        assert!(bytes < MAX_BYTES, "{format}, case {case}, took {bytes} bytes");
        match outcome.unwrap_or_else(|| panic!("{format}, case {case}, panicked")) {
            Ok(imported) => {
                assert_eq!(
                    Network::from_json(&imported.network.to_json()).as_ref(),
                    Ok(&imported.network)
                );
                accepted.push(imported.network);
            }
            Err(error) => assert!(error.place().is_some(), "{error} has no place"),
        }
    }
    assert!((accepted.len() as u64) < cases, "every {format} was accepted");
    accepted
}

fn damaged(whole: &[u8], stream: &mut Stream) -> Vec<u8> {
    let mut bytes = whole.to_vec();
    for _ in 0..=stream.below(2) {
        let start = stream.below(bytes.len() + 1);
        let end = (start + stream.below(40)).min(bytes.len());
        match stream.below(10) {
            0 => bytes.truncate(start),
            1 => drop(bytes.drain(start..end)),
            2 => drop(bytes.splice(start..start, bytes[start..end].repeat(1 + stream.below(300)))),
            3..=6 => overwrite(&mut bytes[start..], stream),
            _ => {
                let first =
                    (start..bytes.len()).find(|&at| bytes[at].is_ascii_digit()).unwrap_or(start);
                let length = bytes[first..].iter().take_while(|byte| byte.is_ascii_digit()).count();
                bytes.splice(first..first + length, NUMBERS[stream.below(NUMBERS.len())].bytes());
            }
        }
    }
    bytes
}

/// Changes the first byte, or the first four.
fn overwrite(bytes: &mut [u8], stream: &mut Stream) {
    let word = WORDS[stream.below(WORDS.len())];
    let new = [&[stream.bits() as u8][..], &word.to_le_bytes(), &word.to_be_bytes()]
        [stream.below(3)]
    .to_vec();
    bytes.iter_mut().zip(new).for_each(|(byte, new)| *byte = new);
}
