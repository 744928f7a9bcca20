//! Lists in, networks and maps out.

mod damage;
mod export;
mod formats;
mod forms;
mod grids;
mod heights;
mod large;
mod outage;
mod planning;
mod positions;
mod refusals;
mod sectors;
mod users;

use std::io::{Cursor, Read, Write};
use std::path::{Path, PathBuf};

use aerocell_radio::{Model, Network, Placement, Plan, Preset};
use aerocell_sites::{Import, Imported, ListFile, Source};

const CLEAN: &str =
    "name,lat,lon\nQuay,48.853,2.349\nMarché,48.8548,2.3512\nBridge,48.8512,2.3525\n";

fn source(content: impl AsRef<[u8]>) -> Source {
    Source::new(ListFile::Memory("list".to_owned(), content.as_ref().into()))
}

/// The start of an import's sites, for the message of a failed test.
fn shown(import: &Import) -> String {
    match &import.sites.file {
        ListFile::Memory(_, bytes) => String::from_utf8_lossy(bytes).chars().take(2_000).collect(),
        ListFile::Path(path) => path.display().to_string(),
    }
}

fn import(sites: impl AsRef<[u8]>) -> Import {
    Import::new(source(sites))
}

fn urban(sites: &str) -> Import {
    let mut import = import(sites);
    import.planning.preset = Some(Preset::Urban);
    import
}

fn with_columns(sites: &str, columns: &str) -> Import {
    Import::new(Source { columns: columns.parse().unwrap(), ..source(sites) })
}

#[track_caller]
fn network(import: &Import) -> Network {
    let list = shown(import);
    import.run().unwrap_or_else(|error| panic!("{error}\nin\n{list}")).network
}

#[track_caller]
fn assert_refused(import: &Import, parts: &[&str]) {
    let list = shown(import);
    let error = import.run().map(|imported| imported.notes).expect_err(&list).to_string();
    assert!(
        parts.iter().all(|part| error.contains(part)),
        "{error}\nlacks one of {parts:?} in\n{list}"
    );
}

/// Whether a note or a warning has these words.
fn says(imported: &Imported, part: &str) -> bool {
    imported.notes.iter().chain(&imported.warnings).any(|line| line.contains(part))
}

/// A file that another program has written; `tests/inputs/README.md` says which.
fn sample_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/inputs/formats").join(name)
}

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(sample_path(name)).unwrap()
}

fn zipped(files: &[(impl AsRef<str>, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options = zip::write::SimpleFileOptions::default().compression_level(Some(1));
    for (name, content) in files {
        archive.start_file(name.as_ref(), options).unwrap();
        archive.write_all(content.as_ref()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn unzipped(archive: &[u8]) -> Vec<(String, Vec<u8>)> {
    let mut archive = zip::ZipArchive::new(Cursor::new(archive)).unwrap();
    let count = archive.len();
    let file = |index| {
        let mut file = archive.by_index(index).unwrap();
        let mut content = Vec::new();
        file.read_to_end(&mut content).unwrap();
        (file.name().unwrap().into_owned(), content)
    };
    (0..count).map(file).collect()
}

/// A workbook in whose files one text is replaced by another.
fn edited(workbook: &str, from: &str, to: &str) -> Vec<u8> {
    let mut files = unzipped(&sample(workbook));
    let has_text = |content: &[u8]| str::from_utf8(content).is_ok_and(|text| text.contains(from));
    let (_, content) = files.iter_mut().find(|(_, content)| has_text(content)).expect(from);
    *content = str::from_utf8(content).unwrap().replacen(from, to, 1).into();
    zipped(&files)
}

fn gzipped(content: impl AsRef<[u8]>) -> Vec<u8> {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(content.as_ref()).unwrap();
    packed.finish().unwrap()
}

fn geopackage() -> Vec<u8> {
    let mut content = Vec::new();
    flate2::read::GzDecoder::new(&sample("sites.gpkg.gz")[..]).read_to_end(&mut content).unwrap();
    content
}

/// The `.shp`, `.dbf` and `.prj` files of the sample.
fn shapefile() -> [(&'static str, Vec<u8>); 3] {
    ["sites.shp", "sites.dbf", "sites.prj"].map(|name| (name, sample(name)))
}

/// The longitude and latitude of a network's first site.
fn first_site(network: &Network) -> [f64; 2] {
    let [x, y, _] = network.base_stations[0].position;
    aerocell_sites::locate(network.origin, [x, y]).unwrap()
}

/// A valid plan: sub-bands in turn, each UAV's last candidate, the reference powers.
fn some_plan(model: &Model) -> Plan {
    let Network { base_stations, uavs, settings, .. } = model.network();
    let subbands = (0..base_stations.len()).map(|cell| cell % settings.radio.subbands).collect();
    let locations = uavs.iter().map(|uav| uav.candidates.len() - 1).collect();
    Plan::new(Placement::new(subbands, locations), model.power_limits().reference.clone())
}

fn horizontal_distance_m(a: [f64; 3], b: [f64; 3]) -> f64 {
    libm::hypot(a[0] - b[0], a[1] - b[1])
}

/// A FeatureCollection of unnamed points.
fn geojson(crs: &str, points: &[[f64; 2]]) -> String {
    let feature = |at| serde_json::json!({"type": "Feature", "geometry": {"type": "Point", "coordinates": at}});
    let features: Vec<_> = points.iter().map(feature).collect();
    let crs =
        (!crs.is_empty()).then(|| serde_json::json!({"type": "name", "properties": {"name": crs}}));
    serde_json::json!({"type": "FeatureCollection", "crs": crs, "features": features}).to_string()
}
