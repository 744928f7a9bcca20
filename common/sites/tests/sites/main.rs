//! Lists in, networks and maps out.

mod export;
mod forms;
mod heights;
mod outage;
mod planning;
mod refusals;
mod sectors;

use aerocell_radio::{Model, Network, Placement, Plan, Preset};
use aerocell_sites::{Import, ListFile, Source};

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
