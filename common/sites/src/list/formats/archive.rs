//! ZIP files: workbooks, KMZ, and archives that hold a list.

use std::fs::File;
use std::io::{BufReader, Read};

use aerocell_input::{InputError, Place, Result};
use zip::ZipArchive;
use zip::result::ZipError;

use super::parts::{Parts, file_name};
use super::{Input, damaged, read_nested, shapefile, workbook};
use crate::list::selection::Selection;
use crate::list::{is_in_word_list, limits};
use crate::notes::{listed, printable, quoted};

pub(super) type Archive = ZipArchive<BufReader<File>>;

const LIST_EXTENSIONS: &str =
    "csv tsv tab txt dat json geojson jsonl ndjson geojsonl kml kmz xlsx xlsm ods shp gpkg gz zip";
/// How the names of files start that come with a list, and are none.
const OTHER_FILES: &str = ". readme read_me lisez liesmich license licence";

pub(super) fn read(input: Input<'_>, selection: &mut Selection<'_>, depth: usize) -> Result<()> {
    let place = input.place.clone();
    let mut archive = ZipArchive::new(BufReader::new(input.into_file()?)).map_err(zip_error)?;
    let mut names = Vec::new();
    let mut unpacked_bytes = 0_u64;
    for index in 0..archive.len() {
        let entry = archive.by_index_data(index).map_err(zip_error)?;
        unpacked_bytes = unpacked_bytes.saturating_add(entry.size());
        names.push(entry.name().map_err(zip_error)?.into_owned());
    }
    limits::check_bytes("its content", unpacked_bytes, limits::FILE_BYTES)?;
    if let Some(format) = workbook::Format::of_files(&names) {
        return workbook::read(archive, format, selection);
    }
    let mut members: Vec<_> =
        (0..names.len()).filter(|&index| could_be_list(&names[index])).collect();
    if members.is_empty() && names.len() == 1 {
        members.push(0);
    }
    if members.is_empty() {
        let names = listed(names.iter().map(|name| quoted(name)), 10);
        let cause = format!("the archive holds no file that could be a list ({names})");
        return Err(InputError::new(cause, "unpack it, and give the file with the positions"));
    }
    let member_names: Vec<_> = members.iter().map(|&index| names[index].clone()).collect();
    let parts = Parts { noun: "file", names: &member_names, may_nest: true };
    parts.read_one(selection, |part, selection| {
        let name = &member_names[part];
        let place = Place::new(format_args!("{place}, {}", printable(name)));
        if extension(name) != "shp" {
            return read_nested(member(&mut archive, members[part], &place)?, selection, depth);
        }
        selection.place = place.clone();
        let shapes = member(&mut archive, members[part], &place)?.into_file()?;
        shapefile::read(shapes, selection, |extension| {
            let wanted = format!("{}{extension}", &name[..name.len() - "shp".len()]);
            let index = names.iter().position(|name| name.eq_ignore_ascii_case(&wanted));
            index.map(|index| member(&mut archive, index, &place)?.into_file()).transpose()
        })
    })
}

/// The unpacked bytes of a file. Their checksum is tested when the last is read.
pub(super) fn member<'a>(
    archive: &'a mut Archive,
    index: usize,
    place: &Place,
) -> Result<Input<'a>> {
    let file = archive.by_index(index).map_err(zip_error)?;
    Ok(Input::new(place.clone(), DeclaredSize { left_bytes: file.size(), file }))
}

/// Stops a file that unpacks to more than the archive says, since the limits rest on that.
struct DeclaredSize<R> {
    file: R,
    left_bytes: u64,
}

impl<R: Read> Read for DeclaredSize<R> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let count = self.file.read(buffer)?;
        let left_bytes = self.left_bytes.checked_sub(count as u64);
        self.left_bytes = left_bytes
            .ok_or_else(|| std::io::Error::other("it is larger than the archive says"))?;
        Ok(count)
    }
}

pub(super) fn zip_error(error: ZipError) -> InputError {
    match error {
        ZipError::UnsupportedArchive(_) | ZipError::CompressionMethodNotSupported(_) => {
            InputError::new(format!("cannot be unpacked: {error}"), "unpack it first")
        }
        _ => damaged("a ZIP file or a workbook", error),
    }
}

fn could_be_list(path: &str) -> bool {
    let name = file_name(path).to_lowercase();
    let is_other =
        path.starts_with("__MACOSX") || OTHER_FILES.split(' ').any(|it| name.starts_with(it));
    !is_other && is_in_word_list(&extension(path), LIST_EXTENSIONS)
}

fn extension(path: &str) -> String {
    file_name(path).rsplit_once('.').map_or("", |(_, extension)| extension).to_ascii_lowercase()
}
