//! Reads the polygons of a GeoJSON file.

use aerocell_input::{InputError, Node, Place, Result, Text};

use super::formats::geojson::{member, named_crs};
use crate::crs::Crs;
use crate::notes::quoted;
use crate::polygon::Ring;

const REMEDY: &str = "give GeoJSON with each zone as a Polygon; in a GIS program, a buffer makes \
                      one of a point or a line";

/// The polygons of a file, in its own coordinates.
pub(crate) struct Shapes {
    /// Each has its outer ring first, and then its holes.
    pub(crate) polygons: Vec<Vec<Ring>>,
    /// The system that the file names, if it is known.
    pub(crate) crs: Option<Crs>,
    /// Where the points, lines and features without a geometry are.
    pub(crate) others: Vec<Place>,
}

impl Shapes {
    pub(crate) fn read(text: &Text) -> Result<Self> {
        if !text.is_json() {
            return Err(InputError::new("this is not GeoJSON", REMEDY).at(text.place()));
        }
        let root = text.json()?;
        // A system that is not known is taken to be that of the sites.
        let crs = named_crs(&root).and_then(Result::ok);
        let mut shapes = Self { polygons: Vec::new(), crs, others: Vec::new() };
        shapes.add(&root).map_err(|error| error.at(text.place()))?;
        if shapes.polygons.is_empty() {
            return Err(InputError::new("it holds no polygon", REMEDY).at(text.place()));
        }
        Ok(shapes)
    }

    /// Turns the corners from a system into degrees on WGS 84.
    pub(crate) fn convert_from(&mut self, crs: &Crs) -> Result<()> {
        for corner in self.polygons.iter_mut().flatten().flatten() {
            *corner = crs.to_degrees(corner.map(|value| value * crs.unit_m()))?;
        }
        Ok(())
    }

    fn add(&mut self, node: &Node) -> Result<()> {
        let parts = member(node, "features").or(member(node, "geometries")).unwrap_or(node);
        if let Ok(parts) = parts.list() {
            return parts.iter().try_for_each(|part| self.add(part));
        }
        if let Some(geometry) = member(node, "geometry") {
            return self.add(geometry);
        }
        let shape = member(node, "type").map_or(Ok(String::new()), Node::text)?;
        let polygons = match (shape.trim().to_lowercase().as_str(), member(node, "coordinates")) {
            ("polygon", Some(polygon)) => std::slice::from_ref(polygon),
            ("multipolygon", Some(polygons)) => polygons.list()?,
            ("point" | "multipoint" | "linestring" | "multilinestring" | "feature" | "", _) => {
                self.others.push(node.place.clone());
                &[]
            }
            (_, None) => return Err(node.error("this shape has no coordinates", REMEDY)),
            _ => {
                return Err(node.error(format!("the type {} is not known", quoted(&shape)), REMEDY));
            }
        };
        for polygon in polygons {
            let rings = polygon.list()?.iter().map(ring).collect::<Result<Vec<_>>>()?;
            if rings.is_empty() {
                return Err(
                    polygon.error("the polygon has no corners", "draw it again, or remove it")
                );
            }
            self.polygons.push(rings);
        }
        Ok(())
    }
}

/// A ring, whether or not its last corner repeats the first.
fn ring(node: &Node) -> Result<Ring> {
    let corner = |node: &Node| match node.list() {
        Ok([x, y] | [x, y, _] | [x, y, _, _]) => Ok([x.number()?, y.number()?]),
        _ => Err(node.expected("a polygon's corner", "[[[2.34, 48.85], [2.35, 48.85], …]]")),
    };
    let mut corners = node.list()?.iter().map(corner).collect::<Result<Ring>>()?;
    corners.dedup();
    if corners.first() == corners.last() {
        corners.pop();
    }
    if corners.len() < 3 {
        return Err(
            node.error("the ring has fewer than three corners", "draw it again, or remove it")
        );
    }
    let limit = aerocell_radio::limits::COORDINATE_M;
    if !corners.as_flattened().iter().all(|value| value.abs() <= limit) {
        return Err(node.error("a corner is out of range", format!("keep within ±{limit:e}")));
    }
    Ok(corners)
}
