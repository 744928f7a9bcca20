//! Makes a feature of each JSON record: a GeoJSON feature, an Overpass element, or any other table.

use aerocell_input::{InputError, Node, Numbering, Place, Result, Value, counted};

use super::features::{Features, Geometry, Properties};
use super::geojson::{add_arcgis_geometry, add_geometry, member};
use crate::list::limits;
use crate::list::selection::Selection;
use crate::list::table::{Cell, FeatureFormat};

/// Tables that only hold a record's fields, so their keys need no prefix.
const WRAPPERS: [&str; 5] = ["properties", "tags", "attributes", "fields", "center"];
/// The members of a GeoJSON feature that are not data.
const FEATURE_MEMBERS: [&str; 3] = ["type", "bbox", "crs"];

pub(super) struct Records<'s, 'a> {
    pub(super) features: Features<'s, 'a>,
    count: usize,
    /// Overpass's nodes without tags, and their numbers. Beside elements that have tags they are only
    /// the corners of shapes, so they wait until that is known.
    bare_nodes: Vec<(usize, Node)>,
    corners: usize,
    has_tags: bool,
}

impl<'s, 'a> Records<'s, 'a> {
    pub(super) fn new(selection: &'s mut Selection<'a>) -> Self {
        let features = Features::new(selection, FeatureFormat::Json);
        Self { features, count: 0, bare_nodes: Vec::new(), corners: 0, has_tags: false }
    }

    pub(super) fn add(&mut self, record: &Node) -> Result<()> {
        self.count += 1;
        limits::check_rows(self.count)?;
        let has = |key| member(record, key).is_some();
        if is_of_type(record, "node") && has("id") && has("lat") && !has("tags") {
            self.bare_nodes.push((self.count, record.clone()));
        } else {
            self.has_tags |= has("tags");
            self.add_feature(self.count, record)?;
        }
        if self.has_tags {
            self.corners += self.bare_nodes.drain(..).count();
        } else if self.bare_nodes.len() > limits::KEPT_ROWS {
            self.add_bare_nodes()?;
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<()> {
        if self.corners > 0 {
            let nodes = counted(self.corners, "node");
            self.features
                .selection
                .note(format!("passed over {nodes} without tags, as corners of shapes"));
        }
        self.add_bare_nodes()
    }

    fn add_bare_nodes(&mut self) -> Result<()> {
        let nodes = std::mem::take(&mut self.bare_nodes);
        nodes.iter().try_for_each(|(number, node)| self.add_feature(*number, node))
    }

    fn add_feature(&mut self, number: usize, record: &Node) -> Result<()> {
        // A file may be one long line, so the place also numbers the feature.
        let place = Place::new(&record.place).numbered(Numbering::Feature, number);
        let mut geometry = Geometry::default();
        let mut properties = Properties::new();
        flatten("", record, &mut geometry, &mut properties);
        if is_of_type(record, "way") || is_of_type(record, "relation") {
            let cause = "this way or relation is a shape, not a position";
            geometry.add_fault(InputError::new(cause, "end the Overpass query with `out center;`"));
        }
        self.features.add(&place, geometry, &properties)
    }
}

fn is_of_type(record: &Node, wanted: &str) -> bool {
    let is_wanted =
        |node: &Node| matches!(&node.value, Value::Text(it) if it.eq_ignore_ascii_case(wanted));
    member(record, "type").is_some_and(is_wanted)
}

/// Gathers a table's values under dotted keys, such as `location.lat`. Its first geometry holds.
fn flatten(prefix: &str, table: &Node, geometry: &mut Geometry, properties: &mut Properties) {
    let Value::Table(entries) = &table.value else { return };
    if prefix.is_empty() && geometry.is_empty() && add_geometry(table, geometry) {
        return;
    }
    let is_feature = is_of_type(table, "Feature");
    let own = member(table, "geometry").filter(|_| geometry.is_empty());
    let has_own =
        own.is_some_and(|it| add_geometry(it, geometry) || add_arcgis_geometry(it, geometry));
    for entry in entries {
        let key = entry.key.trim();
        let is_among = |keys: &[&str]| keys.iter().any(|it| key.eq_ignore_ascii_case(it));
        let is_null = matches!(entry.node.value, Value::Null);
        if (has_own || is_null) && is_among(&["geometry"])
            || is_feature && is_among(&FEATURE_MEMBERS)
        {
            continue;
        }
        if let Some(cell) = cell(&entry.node).or_else(|| list_cell(&entry.node)) {
            properties.push((format!("{prefix}{key}"), cell));
        } else if entry.node.list().is_ok() {
            // It is not read, but must show among the unused columns.
            properties.push((format!("{prefix}{key}[]"), Cell::text(entry.node.to_string())));
        } else if is_among(&WRAPPERS) {
            flatten(prefix, &entry.node, geometry, properties);
        } else if !(geometry.is_empty() && add_geometry(&entry.node, geometry)) {
            flatten(&format!("{prefix}{key}."), &entry.node, geometry, properties);
        }
    }
}

/// None for a list or a table.
pub(super) fn cell(node: &Node) -> Option<Cell> {
    match &node.value {
        Value::Null => Some(Cell::text("")),
        Value::Text(text) => Some(Cell::text(text)),
        Value::Flag(_) => Some(Cell::text(node.to_string())),
        Value::Integer(_) | Value::Float(_) => Some(Cell::number(node)),
        Value::List(_) | Value::Table(_) => None,
    }
}

/// A list of values, such as one for each sector, as `0/120/240`.
fn list_cell(node: &Node) -> Option<Cell> {
    let Value::List(items) = &node.value else { return None };
    let cells: Vec<_> = items.iter().map(cell).collect::<Option<_>>()?;
    let texts: Vec<_> = cells.iter().map(|cell| cell.text.as_str()).collect();
    Some(Cell { text: texts.join("/"), is_number: cells.iter().all(|cell| cell.is_number) })
}
