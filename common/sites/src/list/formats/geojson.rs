//! The parts of GeoJSON: geometries, and the coordinate system.

use aerocell_input::{Node, Result, Value};

use super::features::Geometry;
use crate::crs::Crs;
use crate::list::is_in_word_list;
use crate::list::position::system::unknown_crs;

const SHAPES: &str = "linestring multilinestring polygon multipolygon";

pub(crate) fn member<'a>(node: &'a Node, key: &str) -> Option<&'a Node> {
    let Value::Table(entries) = &node.value else { return None };
    let entry = entries.iter().find(|entry| entry.key.trim().eq_ignore_ascii_case(key))?;
    Some(&entry.node).filter(|node| !matches!(node.value, Value::Null))
}

/// The system that a file names, or the error that it is not known.
///
/// RFC 7946 has only WGS 84, but GIS programs still write the `crs` of the 2008 specification, and
/// ArcGIS servers a `spatialReference`.
pub(crate) fn named_crs(root: &Node) -> Option<Result<Crs>> {
    let crs = member(root, "crs").or(member(root, "spatialReference"))?;
    let properties = member(crs, "properties").unwrap_or(crs);
    let keys = ["name", "code", "latestWkid", "wkid", "wkt"];
    let name = keys.iter().find_map(|key| member(properties, key)).unwrap_or(crs);
    let name = name.text().unwrap_or_default();
    let known = Crs::from_name(&name).or_else(|| Crs::from_wkt(&name));
    Some(known.ok_or_else(|| unknown_crs(&name).at(&crs.place)))
}

/// Adds a node to a feature's geometry. False if it is none.
pub(super) fn add_geometry(node: &Node, geometry: &mut Geometry) -> bool {
    let shape = member(node, "type").and_then(|it| it.text().ok()).unwrap_or_default();
    let items = |key| member(node, key).map(|it| it.list().unwrap_or(std::slice::from_ref(it)));
    match (shape.trim().to_lowercase().as_str(), member(node, "coordinates")) {
        ("point", Some(point)) => add_point(point, geometry),
        ("multipoint", Some(_)) => {
            items("coordinates").unwrap_or_default().iter().for_each(|it| add_point(it, geometry));
        }
        ("geometrycollection", _) => {
            for part in items("geometries").unwrap_or_default() {
                add_geometry(part, geometry);
            }
        }
        (lower, Some(_)) if is_in_word_list(lower, SHAPES) => geometry.add_shape(&shape),
        _ => return false,
    }
    true
}

fn add_point(point: &Node, geometry: &mut Geometry) {
    let numbers = |list: &[Node]| match list {
        [] | [_, _] | [_, _, _] | [_, _, _, _] => {
            // A third coordinate is often null.
            let given = list.iter().take_while(|it| !matches!(it.value, Value::Null));
            given.map(Node::number).collect::<Result<Vec<_>>>()
        }
        _ => Err(point.expected("[longitude, latitude]", "[2.349, 48.853]")),
    };
    match point.list().and_then(numbers) {
        Ok(numbers) => geometry.add_point(numbers),
        Err(error) => geometry.add_fault(error),
    }
}

/// The same for the `geometry` of an ArcGIS feature, which has no `type`.
pub(super) fn add_arcgis_geometry(node: &Node, geometry: &mut Geometry) -> bool {
    if member(node, "x").is_some() {
        geometry
            .add_point(["x", "y", "z"].iter().map_while(|key| member(node, key)?.number().ok()));
    } else if let Some(shape) = ["rings", "paths"].iter().find(|key| member(node, key).is_some()) {
        geometry.add_shape(shape);
    } else {
        return false;
    }
    true
}
