//! The layers of a GeoPackage (OGC 12-128), which is an SQLite database.

use std::path::Path;

use aerocell_input::{InputError, Numbering, Place, Result};
use geo_traits::{
    CoordTrait, Dimensions, GeometryTrait, GeometryType, MultiPointTrait, PointTrait,
};
use percent_encoding::{NON_ALPHANUMERIC, percent_encode};
use rusqlite::config::DbConfig;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, OpenFlags, OptionalExtension};

use super::features::{Features, Geometry, Properties};
use super::parts::Parts;
use super::{Input, damaged};
use crate::crs::Crs;
use crate::list::position::system::unknown_crs;
use crate::list::selection::Selection;
use crate::list::table::{Cell, FeatureFormat};
use crate::notes::quoted;

const LAYERS: &str = "SELECT table_name FROM gpkg_contents JOIN sqlite_master ON name = table_name
                      WHERE type = 'table' AND data_type IN ('features', 'attributes')
                      ORDER BY gpkg_contents.rowid";
const GEOMETRY_COLUMN: &str = "SELECT column_name, organization, organization_coordsys_id, definition
                               FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id)
                               WHERE table_name = ?1";
/// The names of WKB's geometry types, from 1.
const GEOMETRY_TYPES: [&str; 7] = [
    "Point",
    "LineString",
    "Polygon",
    "MultiPoint",
    "MultiLineString",
    "MultiPolygon",
    "GeometryCollection",
];

pub(super) fn read(input: Input<'_>, selection: &mut Selection<'_>) -> Result<()> {
    let file = input.place.clone();
    let (path, _copy) = input.into_path()?;
    let database = open(&path).map_err(unreadable)?;
    if !database.table_exists(None, "gpkg_contents").map_err(unreadable)? {
        let remedy = "export its table as CSV, or as a GeoPackage";
        return Err(InputError::new("it is a database, but no GeoPackage", remedy));
    }
    let layers = || {
        database.prepare(LAYERS)?.query_map([], |row| row.get(0))?.collect::<rusqlite::Result<_>>()
    };
    let names: Vec<String> = layers().map_err(unreadable)?;
    Parts { noun: "layer", names: &names, may_nest: false }.read_one(
        selection,
        |part, selection| {
            selection.place = Place::new(format_args!("{file}, layer {}", quoted(&names[part])));
            read_layer(&database, &names[part], selection)
        },
    )
}

/// Opens it without writing beside it. While a GIS program has it open, its latest changes are in a
/// `-wal` file, which SQLite reads only if it may use locks.
fn open(path: &Path) -> rusqlite::Result<Connection> {
    let mut log = path.as_os_str().to_owned();
    log.push("-wal");
    let has_log = Path::new(&log).exists();
    let escaped = percent_encode(path.as_os_str().as_encoded_bytes(), NON_ALPHANUMERIC);
    let uri = format!("file:{escaped}?immutable={}", u8::from(!has_log));
    let database = Connection::open_with_flags(
        uri,
        OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI,
    )?;
    // A view is a program, and need not end.
    database.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_VIEW, false)?;
    Ok(database)
}

fn read_layer(database: &Connection, layer: &str, selection: &mut Selection<'_>) -> Result<()> {
    let (geometry_column, crs) =
        geometry_column(database, layer).map_err(unreadable)?.unwrap_or_default();
    selection.table.crs = crs;
    let query = format!("SELECT * FROM \"{}\"", layer.replace('"', "\"\""));
    let mut statement = database.prepare(&query).map_err(unreadable)?;
    let keys = column_names(database, layer).map_err(unreadable)?;
    let file = selection.place.clone();
    let mut features = Features::new(selection, FeatureFormat::Layer);
    let mut rows = statement.query([]).map_err(unreadable)?;
    let mut count = 0;
    while let Some(row) = rows.next().map_err(unreadable)? {
        count += 1;
        let place = file.numbered(Numbering::Feature, count);
        let mut geometry = Geometry::default();
        let mut properties = Properties::new();
        for (column, key) in keys.iter().enumerate() {
            let cell = match row.get_ref(column).map_err(unreadable)? {
                ValueRef::Blob(blob) if key.eq_ignore_ascii_case(&geometry_column) => {
                    geometry = read_geometry(blob)
                        .ok_or_else(|| unreadable("a geometry is not valid").at(&place))?;
                    continue;
                }
                ValueRef::Null | ValueRef::Blob(_) => continue,
                ValueRef::Integer(number) => Cell::number(number),
                ValueRef::Real(number) => Cell::number(number),
                ValueRef::Text(text) => Cell::text(String::from_utf8_lossy(text)),
            };
            properties.push((key.clone(), cell));
        }
        features.add(&place, geometry, &properties)?;
    }
    Ok(())
}

/// They are read as values, since the library panics at a column's name that is not UTF-8.
fn column_names(database: &Connection, layer: &str) -> rusqlite::Result<Vec<String>> {
    let mut statement = database.prepare("SELECT name FROM pragma_table_xinfo(?1)")?;
    statement.query_map([layer], |row| row.get(0))?.collect()
}

/// A layer's column of geometries, and its coordinate system unless that is left undefined.
fn geometry_column(
    database: &Connection,
    layer: &str,
) -> rusqlite::Result<Option<(String, Option<Result<Crs>>)>> {
    if !database.table_exists(None, "gpkg_geometry_columns")? {
        return Ok(None);
    }
    let read = |row: &rusqlite::Row<'_>| {
        let organization: Option<String> = row.get(1)?;
        let is_epsg = organization.is_some_and(|it| it.eq_ignore_ascii_case("EPSG"));
        let code =
            row.get::<_, Option<i64>>(2)?.filter(|_| is_epsg).and_then(|it| it.try_into().ok());
        let wkt =
            row.get::<_, Option<String>>(3)?.filter(|it| !it.to_lowercase().contains("undefined"));
        let crs = match (code.and_then(Crs::from_epsg), wkt) {
            (Some(crs), _) => Some(Ok(crs)),
            (None, wkt) => wkt.map(|wkt| Crs::from_wkt(&wkt).ok_or_else(|| unknown_crs(&wkt))),
        };
        Ok((row.get(0)?, crs))
    };
    database.query_row(GEOMETRY_COLUMN, [layer], read).optional()
}

/// A header with the size of an envelope, that envelope, and then well-known binary (WKB).
fn read_geometry(blob: &[u8]) -> Option<Geometry> {
    const HEADER_BYTES: usize = 8;
    const ENVELOPE_BYTES: [usize; 5] = [0, 32, 48, 48, 64];
    let [b'G', b'P', _version, flags, ..] = blob else { return None };
    let wkb = blob.get(HEADER_BYTES + ENVELOPE_BYTES.get(usize::from(flags >> 1 & 7))?..)?;
    let (&is_little_endian, rest) = wkb.split_first()?;
    let from_bytes = if is_little_endian == 1 { u32::from_le_bytes } else { u32::from_be_bytes };
    // The thousands say whether it has z or m.
    let code = (from_bytes(*rest.first_chunk()?) & 0xffff) as usize % 1000;
    let shape = GEOMETRY_TYPES.get(code.wrapping_sub(1)).unwrap_or(&"curve");
    let mut geometry = Geometry::default();
    if !shape.ends_with("Point") {
        geometry.add_shape(shape);
        return Some(geometry);
    }
    match wkb::reader::read_wkb(wkb).ok()?.as_type() {
        GeometryType::Point(point) => add_point(point, &mut geometry),
        GeometryType::MultiPoint(all) => all.points().for_each(|it| add_point(&it, &mut geometry)),
        _ => return None,
    }
    Some(geometry)
}

fn add_point(point: &impl PointTrait<T = f64>, geometry: &mut Geometry) {
    if let Some(at) = point.coord() {
        let z = at.nth(2).filter(|_| matches!(at.dim(), Dimensions::Xyz | Dimensions::Xyzm));
        geometry.add_point([at.x(), at.y()].into_iter().chain(z));
    }
}

fn unreadable(error: impl std::fmt::Display) -> InputError {
    damaged("a GeoPackage", error)
}
