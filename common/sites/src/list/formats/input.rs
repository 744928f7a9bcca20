//! The bytes of a list: of a file, of standard input, or of something unpacked.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::{Path, PathBuf};

use aerocell_input::{InputError, Place, Result, open_input};
use flate2::read::MultiGzDecoder;
use tempfile::TempPath;

use crate::list::{ListFile, limits};

/// Enough to tell every format.
const START_BYTES: u64 = 1024;

/// Bytes that can be read once, up to the limit of a file's size.
pub(crate) struct Input<'a> {
    pub(crate) place: Place,
    reader: Box<dyn Read + 'a>,
    bytes_read: u64,
    /// The ordinary file that holds just these bytes, if there is one.
    pub(super) path: Option<PathBuf>,
}

impl<'a> Input<'a> {
    pub(crate) fn open(file: &'a ListFile) -> Result<Self> {
        match file {
            ListFile::Memory(name, bytes) => Ok(Self::new(Place::new(name), &bytes[..])),
            ListFile::Path(path) => Self::of_path(path),
        }
    }

    pub(super) fn of_path(path: &Path) -> Result<Self> {
        let (place, reader) = open_input(path)?;
        let file = path.metadata().ok().filter(|file| file.is_file() && path != Path::new("-"));
        let bytes = file.as_ref().map_or(0, |file| file.len());
        limits::check_bytes("it", bytes, limits::FILE_BYTES).map_err(|error| error.at(&place))?;
        Ok(Self { path: file.map(|_| path.to_owned()), ..Self::new(place, reader) })
    }

    pub(super) fn new(place: Place, reader: impl Read + 'a) -> Self {
        Self { place, reader: Box::new(reader), bytes_read: 0, path: None }
    }

    /// The first bytes. They are still there to be read afterwards.
    pub(super) fn start(&mut self) -> Result<Vec<u8>> {
        let mut start = Vec::new();
        let read = self.reader.by_ref().take(START_BYTES).read_to_end(&mut start);
        read.map_err(InputError::from_io)?;
        let rest = std::mem::replace(&mut self.reader, Box::new(io::empty()));
        self.reader = Box::new(Cursor::new(start.clone()).chain(rest));
        Ok(start)
    }

    pub(super) fn has_extension(&self, wanted: &str) -> bool {
        let extension = self.path.as_deref().and_then(Path::extension);
        extension.is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
    }

    pub(super) fn gunzipped(self) -> Result<Self> {
        self.path.as_deref().map_or(Ok(()), check_unpacked_size)?;
        Ok(Self::new(self.place.clone(), MultiGzDecoder::new(self)))
    }

    /// For a format that is not read from start to end: the file itself, or a temporary copy.
    pub(super) fn into_file(mut self) -> Result<File> {
        match self.path.take() {
            Some(path) => File::open(path).map_err(InputError::from_io),
            None => {
                let mut file = tempfile::tempfile().map_err(no_room)?;
                self.copy_to(&mut file)?;
                Ok(file)
            }
        }
    }

    /// The same for a library that wants a path. A copy is removed when the second value is dropped.
    pub(super) fn into_path(mut self) -> Result<(PathBuf, Option<TempPath>)> {
        if let Some(path) = self.path.take() {
            return Ok((path, None));
        }
        let mut file = tempfile::NamedTempFile::new().map_err(no_room)?;
        self.copy_to(file.as_file_mut())?;
        Ok((file.path().to_owned(), Some(file.into_temp_path())))
    }

    fn copy_to(mut self, file: &mut File) -> Result<()> {
        let copied = io::copy(&mut self, file).and_then(|_| file.rewind());
        copied.map_err(|error| match error.kind() {
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => no_room(error),
            _ => InputError::from_io(error).at(&self.place),
        })
    }
}

impl Read for Input<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        self.bytes_read += count as u64;
        let checked = limits::check_bytes("its content", self.bytes_read, limits::FILE_BYTES);
        checked.map(|()| count).map_err(io::Error::other)
    }
}

/// A gzip file does not say how large its content is. Unpacking is far faster than reading rows, so a
/// file that swells much more than a list does is first unpacked to nowhere, to refuse it early.
fn check_unpacked_size(path: &Path) -> Result<()> {
    const USUAL_RATIO: u64 = 30;
    const STEP_BYTES: u64 = 16 << 20;
    let file = File::open(path).map_err(InputError::from_io)?;
    let mut content = MultiGzDecoder::new(&file);
    let mut bytes = 0;
    // Damage is reported by the reading itself.
    while let Ok(STEP_BYTES) = io::copy(&mut content.by_ref().take(STEP_BYTES), &mut io::sink()) {
        bytes += STEP_BYTES;
        limits::check_bytes("its content", bytes, limits::FILE_BYTES)?;
        if (&file).stream_position().is_ok_and(|packed_bytes| bytes < USUAL_RATIO * packed_bytes) {
            break;
        }
    }
    Ok(())
}

fn no_room(error: io::Error) -> InputError {
    let remedy = "set TMPDIR to a folder with room for it, or unpack it yourself";
    InputError::new(format!("cannot be copied to a temporary file: {error}"), remedy)
}
