//! A whole file as text.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::decode::{decode, refuse_binary};
use crate::{InputError, Place, Result};

/// The largest file that is read whole. A network at its size limits fits.
const MAX_FILE_BYTES: u64 = 64 << 20;

/// The decoded content of a file, with `\n` line ends.
#[derive(Clone, Debug)]
pub struct Text {
    place: Place,
    content: String,
    /// The byte offset of each line.
    line_starts: Vec<u32>,
}

impl Text {
    /// Reads a file, or standard input if the path is `-`.
    ///
    /// # Errors
    /// If the file cannot be read, or [`Text::decode`] refuses its bytes.
    pub fn read(path: &Path) -> Result<Self> {
        let (place, reader) = open_input(path)?;
        check_size(path.metadata().map_or(0, |file| file.len()), &place)?;
        let mut bytes = Vec::new();
        let read = reader.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes);
        read.map_err(|error| InputError::from_io(error).at(&place))?;
        Self::decode(place, &bytes)
    }

    /// Decodes UTF-8 or UTF-16, with or without a byte-order mark, or guesses a code page and
    /// warns.
    ///
    /// # Errors
    /// If the bytes are over the size limit, are a binary format such as ZIP, are not valid in
    /// their encoding, or hold a NUL that is not the padding of a field.
    pub fn decode(place: Place, bytes: &[u8]) -> Result<Self> {
        check_size(bytes.len() as u64, &place)?;
        let decoded = refuse_binary(bytes).and_then(|()| decode(bytes, None));
        let decoded = decoded.map_err(|error| error.at(&place))?;
        let warning = decoded.warning(&place);
        let text = Self::of_decoded(&place, decoded.content, 0)?;
        warning.inspect(|warning| tracing::warn!("{warning}"));
        Ok(text)
    }

    /// Refuses a NUL that is not padding. The content follows `earlier_lines` lines of its file.
    pub(crate) fn of_decoded(place: &Place, content: String, earlier_lines: usize) -> Result<Self> {
        let text = Self::new(place.clone(), &without_nul_padding(content));
        let Some(offset) = text.content.find('\0') else { return Ok(text) };
        let error = InputError::new("holds a NUL byte", "save it as plain UTF-8 text");
        Err(error.at(&place.on_line(earlier_lines + text.line_number(offset))))
    }

    /// Text that is in memory already.
    pub fn new(place: Place, content: &str) -> Self {
        // Old Windows tools end a file with Ctrl-Z.
        let content = content.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
        let mut content = content.replace("\r\n", "\n").replace('\r', "\n");
        remove_code_fence(&mut content);
        let later_starts = content.match_indices('\n').map(|(offset, _)| offset as u32 + 1);
        let line_starts = std::iter::once(0).chain(later_starts).collect();
        Self { place, content, line_starts }
    }

    /// The text itself.
    pub fn content(&self) -> &str {
        &self.content
    }

    /// The file as a whole.
    pub fn place(&self) -> &Place {
        &self.place
    }

    /// The line that holds a byte offset.
    pub fn place_at(&self, offset: usize) -> Place {
        self.place.on_line(self.line_number(offset))
    }

    pub(crate) fn line_at(&self, offset: usize) -> &str {
        self.content[self.line_start(offset)..].lines().next().unwrap_or_default()
    }

    pub(crate) fn line_start(&self, offset: usize) -> usize {
        self.line_starts[self.line_number(offset) - 1] as usize
    }

    pub(crate) fn line_count(&self) -> usize {
        self.line_starts.len()
    }

    fn line_number(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start as usize <= offset)
    }
}

/// Opens a file, or standard input if the path is `-`, and says what errors call it.
///
/// # Errors
/// If the path is a folder, or cannot be opened.
pub fn open_input(path: &Path) -> Result<(Place, Box<dyn Read>)> {
    if path == Path::new("-") {
        return Ok((Place::new("standard input"), Box::new(io::stdin())));
    }
    let place = Place::new(path.display());
    let error = match File::open(path) {
        _ if path.is_dir() => {
            InputError::new("is a folder, where a file is needed", "name the file itself")
        }
        Ok(file) => return Ok((place, Box::new(file))),
        Err(error) => InputError::new(
            format!("cannot be read: {error}"),
            "check the path and its permissions",
        ),
    };
    Err(error.at(&place))
}

fn check_size(bytes: u64, place: &Place) -> Result<()> {
    if bytes > MAX_FILE_BYTES {
        let cause = format!("is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20);
        return Err(InputError::new(cause, "keep only the part that you need").at(place));
    }
    Ok(())
}

/// Removes the NULs with which fixed-width exports pad their fields.
///
/// If any NUL is not such padding, the text is returned unchanged, to be refused: a crash leaves
/// whole blocks of NULs in place of lost text.
fn without_nul_padding(content: String) -> String {
    const MAX_PADDING_BYTES: usize = 255;
    let mut kept = String::new();
    let mut rest = content.as_str();
    while let Some(start) = rest.find('\0') {
        let after = rest[start..].trim_start_matches('\0');
        let ends_field = after.starts_with([',', ';', '|', '"', '\t', '\r', '\n']);
        let padding_bytes = rest.len() - after.len() - start;
        if !ends_field || padding_bytes > MAX_PADDING_BYTES {
            return content;
        }
        kept.push_str(&rest[..start]);
        rest = after;
    }
    if rest.len() == content.len() { content } else { kept + rest }
}

/// Takes off the Markdown fence of text copied from a page. The lines keep their numbers.
fn remove_code_fence(content: &mut String) {
    const FENCE: &str = "```";
    if let Some(inside) = content.trim_end().strip_suffix(FENCE)
        && inside.trim_start().starts_with(FENCE)
        && let Some(start) = inside.find(FENCE)
        && let Some(length) = inside[start..].find('\n')
    {
        content.truncate(inside.len());
        content.replace_range(start..start + length, "");
    }
}
