//! A plan as KML, for Google Earth and phones.

use quick_xml::escape::escape;
use serde_json::Value as Json;

use super::{MapPoint, PlanMap};

/// Each kind of point: its folder, its colour as KML's `aabbggrr`, and the size of its icon and label.
const KINDS: [(&str, &str, &str, f64, f64); 3] = [
    ("base_station", "Base stations", "ffb27200", 1.1, 0.8),
    ("uav", "UAVs", "ff005ed5", 1.1, 0.8),
    ("user", "Users", "ff739e00", 0.4, 0.0),
];

impl PlanMap {
    /// A folder for each kind, with the points at their heights above the ground.
    pub(super) fn to_kml(&self) -> String {
        let mut lines = vec![
            r#"<?xml version="1.0" encoding="UTF-8"?>"#.to_owned(),
            r#"<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>aerocell plan</name>"#
                .to_owned(),
        ];
        for (kind, _, colour, icon_size, label_size) in KINDS {
            lines.push(format!(
                "<Style id=\"{kind}\"><IconStyle><color>{colour}</color><scale>{icon_size}</scale>\
                 </IconStyle><LabelStyle><scale>{label_size}</scale></LabelStyle></Style>"
            ));
        }
        lines.push(format!("<ExtendedData>{}</ExtendedData>", data("format", &self.format.into())));
        for (kind, folder, ..) in KINDS {
            lines.push(format!("<Folder><name>{folder}</name>"));
            let points = self.points.iter().filter(|point| point.properties["kind"] == kind);
            lines.extend(points.map(|point| placemark(kind, point)));
            lines.push("</Folder>".to_owned());
        }
        lines.push("</Document></kml>\n".to_owned());
        lines.join("\n")
    }
}

fn placemark(kind: &str, MapPoint { position: [east, north], properties }: &MapPoint) -> String {
    let name = match &properties["name"] {
        Json::Null => format!("{} {}", kind.replace('_', " "), properties["index"]),
        name => text(name),
    };
    let values = properties.iter().filter(|(key, value)| *key != "name" && !value.is_null());
    let values: String = values.map(|(key, value)| data(key, value)).collect();
    format!(
        "<Placemark><name>{name}</name><styleUrl>#{kind}</styleUrl>\
         <ExtendedData>{values}</ExtendedData>\
         <Point><extrude>1</extrude><altitudeMode>relativeToGround</altitudeMode>\
         <coordinates>{east},{north},{}</coordinates></Point></Placemark>",
        properties["height_m"]
    )
}

fn data(key: &str, value: &Json) -> String {
    format!("<Data name=\"{key}\"><value>{}</value></Data>", text(value))
}

/// A value as XML text, without the characters that XML cannot hold.
fn text(value: &Json) -> String {
    let Json::String(text) = value else { return value.to_string() };
    escape(text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " "))
        .into_owned()
}
