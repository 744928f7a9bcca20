//! Makes rows of the features of a map: their three coordinates, and then their properties.

use std::collections::HashMap;

use aerocell_input::{InputError, Place, Result};

use crate::list::columns::same_name;
use crate::list::header::Heading;
use crate::list::limits;
use crate::list::selection::Selection;
use crate::list::table::{COORDINATE_COLUMNS, Cell, Fault, FeatureFormat, Row};
use crate::notes::quoted;

/// The columns after the coordinates that are kept for names, heights and the like. So these have
/// the same numbers in `--columns`, whatever other properties there are, and always find room.
const ATTRIBUTE_COLUMNS: usize = 64;
/// Other properties may be whole web pages, and only their start can matter.
const MAX_OTHER_BYTES: usize = 400;

pub(super) type Properties = Vec<(String, Cell)>;

/// What a feature has of a position.
#[derive(Default)]
pub(super) struct Geometry {
    points: Vec<Vec<Cell>>,
    /// Why it has no point, if it has something else.
    fault: Option<InputError>,
}

impl Geometry {
    /// Adds a point by its x, y and perhaps z. GIS programs write an empty point as NaN.
    pub(super) fn add_point(&mut self, coordinates: impl IntoIterator<Item = f64>) {
        let numbers =
            coordinates.into_iter().take(COORDINATE_COLUMNS).take_while(|it| it.is_finite());
        // The digits of a huge number would fill an error.
        let cell = |it: f64| {
            if it.abs() < 1e15 { Cell::number(it) } else { Cell::number(format_args!("{it:e}")) }
        };
        self.points.push(numbers.map(cell).collect());
    }

    pub(super) fn add_shape(&mut self, shape: &str) {
        let cause = format!("a geometry of type {} is not a position", quoted(shape));
        self.add_fault(InputError::new(
            cause,
            "keep only the points, or replace shapes by their centroids",
        ));
    }

    pub(super) fn is_empty(&self) -> bool {
        self.points.is_empty() && self.fault.is_none()
    }

    pub(super) fn add_fault(&mut self, fault: InputError) {
        self.fault.get_or_insert(fault);
    }
}

pub(super) struct Features<'s, 'a> {
    pub(super) selection: &'s mut Selection<'a>,
    /// The column of each property so far, by its key in lower case, and whether it is kept whole.
    columns: HashMap<String, (usize, bool)>,
    attributes: usize,
    has_dropped_keys: bool,
}

impl<'s, 'a> Features<'s, 'a> {
    pub(super) fn new(selection: &'s mut Selection<'a>, format: FeatureFormat) -> Self {
        // A layer's z is that of a grid, which has a rule of its own.
        let third = if format == FeatureFormat::Layer { "z" } else { "third coordinate" };
        let mut header =
            ["first coordinate", "second coordinate", third].map(str::to_owned).to_vec();
        header.resize(COORDINATE_COLUMNS + ATTRIBUTE_COLUMNS, String::new());
        selection.table.header = header;
        selection.table.features = Some(format);
        Self { selection, columns: HashMap::new(), attributes: 0, has_dropped_keys: false }
    }

    /// Adds a row for each point. A feature without one gets a row too, and is refused as such. Shapes
    /// beside a point, such as the wedges of sectors, are passed over.
    pub(super) fn add(
        &mut self,
        place: &Place,
        geometry: Geometry,
        properties: &Properties,
    ) -> Result<()> {
        let mut cells = Vec::new();
        for (key, cell) in properties {
            if let Some((column, is_whole)) = self.column_of(key) {
                let end = if is_whole { cell.text.len() } else { MAX_OTHER_BYTES };
                cells.push((
                    column,
                    &cell.text[..cell.text.floor_char_boundary(end)],
                    cell.is_number,
                ));
            }
        }
        // Of two properties with one name, the later holds, and a row keeps the first that it gets.
        cells.reverse();
        cells.sort_by_key(|&(column, ..)| column);
        let Geometry { mut points, fault } = geometry;
        let bytes =
            cells.iter().map(|(_, text, _)| text.len() as u64).sum::<u64>() * points.len() as u64;
        limits::check_bytes("the feature", bytes, limits::KEPT_BYTES as u64)
            .map_err(|it| it.at(place))?;
        let fault = fault.filter(|_| points.is_empty()).map(Fault::NoPoint);
        points.resize(points.len().max(1), Vec::new());
        for point in points {
            let mut row = Row::new(place.clone());
            row.fault = fault.clone();
            point.iter().enumerate().for_each(|(column, cell)| row.push(column, &cell.text, true));
            cells.iter().for_each(|&(column, text, is_number)| row.push(column, text, is_number));
            self.selection.add(row)?;
        }
        Ok(())
    }

    fn column_of(&mut self, key: &str) -> Option<(usize, bool)> {
        let lower = key.to_lowercase();
        if let Some(&known) = self.columns.get(&lower) {
            return Some(known);
        }
        let request = self.selection.request;
        let heading = Heading::new(key);
        let is_attribute = heading.names_length()
            || heading.name_rank().or(heading.uav_rank()).is_some()
            || request.reads_antennas() && heading.quantity().is_some()
            || request.source.columns.mentions(key);
        let is_tested = request.reader.conditions.iter().any(|it| same_name(&it.column, key));
        let kept_free = if is_tested { 0 } else { request.reader.conditions.len() };
        let header = &mut self.selection.table.header;
        let column = if is_attribute && self.attributes < ATTRIBUTE_COLUMNS {
            self.attributes += 1;
            COORDINATE_COLUMNS + self.attributes - 1
        } else if header.len() + kept_free < limits::COLUMNS {
            header.push(String::new());
            header.len() - 1
        } else {
            if !std::mem::replace(&mut self.has_dropped_keys, true) {
                self.selection
                    .note("it has too many kinds of property to list all that are unused");
            }
            return None;
        };
        header[column] = key.to_owned();
        self.selection.filter.forget_columns();
        Some(*self.columns.entry(lower).or_insert((column, is_attribute || is_tested)))
    }
}
