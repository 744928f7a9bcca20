//! A plan in the user's own coordinates.

use aerocell_input::{InputError, Result, spreadsheet_safe};
use aerocell_radio::{Model, Plan, Position};
use serde_json::{Map, Value as Json, json};

use crate::list::Units;
use crate::projection::Frame;

/// The version of both exported formats.
const FORMAT: i64 = 1;
/// The properties of a point, in the order of the CSV file, where the position follows the name.
const PROPERTIES: [&str; 11] = [
    "kind",
    "index",
    "name",
    "height_m",
    "cell",
    "site",
    "subband",
    "uav",
    "power_slot1_w",
    "power_slot2_w",
    "rate_mbps",
];
const BEFORE_POSITION: usize = 3;

/// The base stations, placed UAVs and users of a plan, as points on the user's map.
#[derive(Clone, Debug)]
pub struct PlanMap {
    units: Units,
    /// Each with all of [`PROPERTIES`]; null where one does not apply.
    points: Vec<([f64; 2], Map<String, Json>)>,
}

impl PlanMap {
    /// Checks and evaluates a plan.
    pub fn new(model: &Model, plan: &Plan) -> Result<Self> {
        let rates_mbps = model.evaluate(plan)?.user_rate_mbps;
        let network = model.network();
        let power_w = &plan.power_w;
        let frame = Frame::of(network.origin);
        let mut points = Vec::new();
        let mut add = |[x, y, height_m]: Position, cell: usize, mut values: Json| {
            values["height_m"] = json!(height_m);
            values["cell"] = json!(cell);
            values["site"] = json!(network.base_stations[cell].name);
            values["subband"] = json!(plan.placement.subbands[cell]);
            let at = frame.unproject([x, y]).ok_or_else(|| {
                let cause = format!("[{x}, {y}] is too far from the origin to be on Earth");
                InputError::new(cause, "give positions in metres from the network's `origin`")
            })?;
            points.push((
                at,
                PROPERTIES.iter().map(|&key| (key.into(), values[key].take())).collect(),
            ));
            Ok::<_, InputError>(())
        };
        for (index, station) in network.base_stations.iter().enumerate() {
            let values = json!({
                "kind": "base_station", "index": index, "name": station.name,
                "power_slot1_w": power_w.bs_slot1[index], "power_slot2_w": power_w.bs_slot2[index],
            });
            add(station.position, index, values)?;
        }
        for (index, uav) in network.uavs.iter().enumerate() {
            let values = json!({
                "kind": "uav", "index": index, "name": uav.name,
                "uav": index, "power_slot2_w": power_w.uav[index],
            });
            add(uav.candidates[plan.placement.locations[index]], uav.cell, values)?;
        }
        for (index, user) in network.users.iter().enumerate() {
            let values = json!({
                "kind": "user", "index": index, "name": user.name,
                "uav": user.uav, "rate_mbps": rates_mbps[index],
            });
            add(user.position, user.cell, values)?;
        }
        Ok(Self { units: frame.units, points })
    }

    /// Whether the positions are longitudes and latitudes, rather than metres.
    pub fn is_geographic(&self) -> bool {
        self.units == Units::Degrees
    }

    /// A FeatureCollection, a point to a line. `epsg` names the grid of positions in metres.
    ///
    /// Heights stay properties, since GeoJSON's third coordinate counts from the ellipsoid.
    pub fn to_geojson(&self, epsg: Option<u32>) -> String {
        let feature = |(at, properties): &(_, _)| {
            let geometry = json!({"type": "Point", "coordinates": at});
            json!({"type": "Feature", "geometry": geometry, "properties": properties}).to_string()
        };
        let features = self.points.iter().map(feature).collect::<Vec<_>>().join(",\n");
        let crs = epsg.map_or(String::new(), |code| {
            let name = format!("urn:ogc:def:crs:EPSG::{code}");
            format!("\"crs\":{},", json!({"type": "name", "properties": {"name": name}}))
        });
        let head = format!("\"type\":\"FeatureCollection\",\"format\":{FORMAT},{crs}");
        format!("{{{head}\"features\":[\n{features}\n]}}\n")
    }

    /// A table with a row for each point.
    pub fn to_csv(&self) -> String {
        let mut header = PROPERTIES.to_vec();
        let axes = if self.is_geographic() { ["latitude", "longitude"] } else { ["x_m", "y_m"] };
        header.splice(BEFORE_POSITION..BEFORE_POSITION, axes);
        let rows = self.points.iter().map(|(at, properties)| {
            let mut row: Vec<_> = properties.values().map(csv_field).collect();
            let at = crate::area::reorder(self.units, *at).map(|value| value.to_string());
            row.splice(BEFORE_POSITION..BEFORE_POSITION, at);
            row
        });
        let mut writer = csv::Writer::from_writer(Vec::new());
        for row in std::iter::once(header.into_iter().map(str::to_owned).collect()).chain(rows) {
            writer.write_record(row).expect("rows of one length, into memory");
        }
        String::from_utf8_lossy(&writer.into_inner().expect("into memory")).into_owned()
    }
}

fn csv_field(value: &Json) -> String {
    match value {
        Json::Null => String::new(),
        Json::String(text) => spreadsheet_safe(text).into_owned(),
        number => number.to_string(),
    }
}
