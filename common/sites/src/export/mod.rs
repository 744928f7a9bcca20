//! A plan in the user's own coordinates.

mod kml;
mod options;

use aerocell_input::{Result, spreadsheet_safe};
use aerocell_radio::{Evaluation, Model, Plan, Position};
use serde_json::{Map, Value as Json, json};

pub use self::options::{MapFormat, MapOptions};
use crate::area::swap_if_degrees;
use crate::list::Units;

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
/// The properties that follow for a network of format 2, whose exports have format 2 too.
const PLANNING_PROPERTIES: [&str; 5] =
    ["azimuth_deg", "tilt_deg", "mechanical_tilt_deg", "off", "users"];
/// Where the two coordinates are inserted among the properties in a CSV row.
const POSITION_COLUMN: usize = 3;

/// The base stations, flying UAVs and users of a plan, as points on the user's map.
#[derive(Clone, Debug)]
pub struct PlanMap {
    /// The version of all exported formats.
    format: i64,
    columns: Vec<&'static str>,
    options: MapOptions,
    points: Vec<MapPoint>,
}

#[derive(Clone, Debug)]
struct MapPoint {
    /// Longitude and latitude, or x and y.
    position: [f64; 2],
    /// One for each column; null where one does not apply.
    properties: Map<String, Json>,
}

impl PlanMap {
    /// Checks and evaluates a plan.
    ///
    /// # Errors
    /// If the plan does not fit the network or breaks a power limit, or if a position is not on
    /// Earth, or is outside the grid of the options.
    pub fn new(model: &Model, plan: &Plan, options: MapOptions) -> Result<Self> {
        Self::of_evaluated(model, plan, &model.evaluate(plan)?, options)
    }

    /// The same for a plan that the model has evaluated already.
    ///
    /// # Errors
    /// If a position is not on Earth, or is outside the grid of the options.
    pub fn of_evaluated(
        model: &Model,
        plan: &Plan,
        evaluation: &Evaluation,
        options: MapOptions,
    ) -> Result<Self> {
        let rates_mbps = &evaluation.user_rate_mbps;
        let network = model.network();
        let power_w = &plan.power_w;
        let association = model.association(&plan.placement);
        let format = network.format().max(plan.format());
        let mut columns = PROPERTIES.to_vec();
        if format > 1 {
            columns.extend(PLANNING_PROPERTIES);
        }
        let cell_loads = association.cell_loads(network.base_stations.len());
        let mut points = Vec::new();
        let mut add = |[x, y, height_m]: Position, cell: usize, mut values: Json| {
            values["height_m"] = json!(height_m);
            values["cell"] = json!(cell);
            values["site"] = json!(network.base_stations[cell].name);
            values["subband"] = json!(plan.placement.subbands[cell]);
            let position = options.locate([x, y])?;
            let properties = columns.iter().map(|&key| (key.into(), values[key].take())).collect();
            points.push(MapPoint { position, properties });
            Result::Ok(())
        };
        for (index, station) in network.base_stations.iter().enumerate() {
            let if_sector = |tilt_deg: f64| station.azimuth_deg.and(Some(tilt_deg));
            let values = json!({
                "kind": "base_station", "index": index, "name": station.name,
                "power_slot1_w": power_w.bs_slot1[index], "power_slot2_w": power_w.bs_slot2[index],
                "azimuth_deg": station.azimuth_deg,
                "tilt_deg": if_sector(station.tilt_deg.unwrap_or(network.settings.antenna.tilt_deg)),
                "mechanical_tilt_deg": if_sector(station.mechanical_tilt_deg.unwrap_or(0.0)),
                "off": station.off, "users": cell_loads[index],
            });
            add(station.position, index, values)?;
        }
        for (index, load) in association.uav_loads().into_iter().enumerate() {
            let flight =
                model.uav_position(&plan.placement, index).zip(association.uav_cell[index]);
            let Some((position, cell)) = flight else { continue };
            let name = network.uavs.get(index).and_then(|listed| listed.name.as_ref());
            let values = json!({
                "kind": "uav", "index": index, "name": name,
                "uav": index, "power_slot2_w": power_w.uav[index], "users": load,
            });
            add(position, cell, values)?;
        }
        for (index, user) in network.users.iter().enumerate() {
            let values = json!({
                "kind": "user", "index": index, "name": user.name,
                "uav": association.user_uav[index], "rate_mbps": rates_mbps[index],
            });
            add(user.position, association.user_cell[index], values)?;
        }
        Ok(Self { format, columns, options, points })
    }

    /// The content of the file.
    pub fn write(&self) -> String {
        match self.options.format {
            MapFormat::GeoJson => self.to_geojson(),
            MapFormat::Csv => self.to_csv(),
            MapFormat::Kml => self.to_kml(),
        }
    }

    /// A FeatureCollection, a point to a line.
    ///
    /// Heights stay properties, since GeoJSON's third coordinate counts from the ellipsoid.
    fn to_geojson(&self) -> String {
        let feature = |MapPoint { position, properties }: &MapPoint| {
            let geometry = json!({"type": "Point", "coordinates": position});
            json!({"type": "Feature", "geometry": geometry, "properties": properties}).to_string()
        };
        let features = self.points.iter().map(feature).collect::<Vec<_>>().join(",\n");
        let crs = self.options.label().map_or(String::new(), |code| {
            let name = format!("urn:ogc:def:crs:EPSG::{code}");
            format!("\"crs\":{},", json!({"type": "name", "properties": {"name": name}}))
        });
        let head = format!("\"type\":\"FeatureCollection\",\"format\":{},{crs}", self.format);
        format!("{{{head}\"features\":[\n{features}\n]}}\n")
    }

    /// A table with a row for each point.
    fn to_csv(&self) -> String {
        let units = self.options.units();
        let mut header = self.columns.clone();
        let axes = if units == Units::Degrees { ["latitude", "longitude"] } else { ["x_m", "y_m"] };
        header.splice(POSITION_COLUMN..POSITION_COLUMN, axes);
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(header).expect("into memory");
        for MapPoint { position, properties } in &self.points {
            let mut row: Vec<_> = properties.values().map(csv_field).collect();
            let coordinates = swap_if_degrees(units, *position).map(|value| value.to_string());
            row.splice(POSITION_COLUMN..POSITION_COLUMN, coordinates);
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
