//! The points of a shapefile, with the attributes and the coordinate system of the files beside it.

use std::fs::File;
use std::io::{BufReader, Read};

use aerocell_input::{InputError, Numbering, Result};
use shapefile::{Shape, ShapeReader, ShapeType};

use super::dbf::Attributes;
use super::features::{Features, Geometry, Properties};
use super::{Input, damaged};
use crate::crs::Crs;
use crate::list::position::system::unknown_crs;
use crate::list::selection::Selection;
use crate::list::table::FeatureFormat;

/// More than any `.prj` or `.cpg` file holds.
const MAX_SMALL_FILE_BYTES: u64 = 1 << 16;

/// Reads a `.shp` file that is not in an archive.
pub(super) fn read_files(input: Input<'_>, selection: &mut Selection<'_>) -> Result<()> {
    if input.has_extension("shx") {
        return Err(InputError::new("it is only a part of a shapefile", "give the .shp file"));
    }
    let path = input.path.clone();
    read(input.into_file()?, selection, |extension| {
        let spellings = [extension.to_owned(), extension.to_uppercase()].into_iter();
        let mut siblings = spellings.filter_map(|it| Some(path.as_ref()?.with_extension(it)));
        siblings.find(|it| it.is_file()).map(|it| Input::of_path(&it)?.into_file()).transpose()
    })
}

/// `sibling` opens the file with the same name and another extension, if there is one.
pub(super) fn read(
    shapes: File,
    selection: &mut Selection<'_>,
    mut sibling: impl FnMut(&str) -> Result<Option<File>>,
) -> Result<()> {
    let size_bytes = shapes.metadata().map_err(InputError::from_io)?.len();
    let mut shapes = ShapeReader::new(BufReader::new(shapes)).map_err(unreadable)?;
    // The header counts in words of two bytes.
    if !u64::try_from(shapes.header().file_length).is_ok_and(|words| 2 * words <= size_bytes) {
        return Err(unreadable("it is shorter than its header says"));
    }
    let wkt = sibling("prj")?.map(small_text).transpose()?.filter(|wkt| !wkt.is_empty());
    selection.table.crs = wkt.map(|wkt| Crs::from_wkt(&wkt).ok_or_else(|| unknown_crs(&wkt)));
    let code_page = sibling("cpg")?.map(small_text).transpose()?;
    let mut attributes = match sibling("dbf")? {
        Some(file) => Some(Attributes::open(file, code_page.as_deref(), selection)?),
        None => {
            selection.warn("no .dbf file is beside it, so the points have no names or heights");
            None
        }
    };
    let file = selection.place.clone();
    let mut features = Features::new(selection, FeatureFormat::Layer);
    for (index, shape) in shapes.iter_shapes().enumerate() {
        let place = file.numbered(Numbering::Feature, index + 1);
        let geometry = geometry(shape.map_err(|error| unreadable(error).at(&place))?);
        let properties =
            attributes.as_mut().map_or(Ok(Some(Properties::new())), Attributes::next_record);
        if let Some(properties) = properties.map_err(|error| error.at(&place))? {
            features.add(&place, geometry, &properties)?;
        }
    }
    attributes.map_or(Ok(()), Attributes::finish)
}

fn geometry(shape: Shape) -> Geometry {
    let mut geometry = Geometry::default();
    let points = match &shape {
        Shape::Point(it) => vec![vec![it.x, it.y]],
        Shape::PointM(it) => vec![vec![it.x, it.y]],
        Shape::PointZ(it) => vec![vec![it.x, it.y, it.z]],
        Shape::Multipoint(all) => all.points().iter().map(|it| vec![it.x, it.y]).collect(),
        Shape::MultipointM(all) => all.points().iter().map(|it| vec![it.x, it.y]).collect(),
        Shape::MultipointZ(all) => all.points().iter().map(|it| vec![it.x, it.y, it.z]).collect(),
        _ => Vec::new(),
    };
    if points.is_empty() && shape.shapetype() != ShapeType::NullShape {
        geometry.add_shape(&shape.shapetype().to_string());
    }
    points.into_iter().for_each(|point| geometry.add_point(point));
    geometry
}

fn small_text(file: File) -> Result<String> {
    let mut bytes = Vec::new();
    file.take(MAX_SMALL_FILE_BYTES).read_to_end(&mut bytes).map_err(InputError::from_io)?;
    Ok(String::from_utf8_lossy(&bytes).trim_matches(crate::list::table::is_padding).to_owned())
}

pub(super) fn unreadable(error: impl std::fmt::Display) -> InputError {
    damaged("a shapefile", error)
}
