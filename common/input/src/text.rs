//! The one place where bytes become text.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::decode::{Decoded, decode};
use crate::{InputError, Place, Result};

/// The largest file that is read. A network at its size limits fits.
const MAX_FILE_BYTES: u64 = 32 << 20;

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
        Self::read_as(path, None)
    }

    /// Reads a file that, unless it is Unicode, is in the named code page.
    ///
    /// # Errors
    /// As [`Text::read`], and if the code page is unknown or the bytes are not valid in it.
    pub fn read_as(path: &Path, code_page: Option<&str>) -> Result<Self> {
        let from_stdin = path == Path::new("-");
        let place =
            if from_stdin { Place::new("standard input") } else { Place::new(path.display()) };
        let mut bytes = Vec::new();
        let mut read_from =
            |from: &mut dyn Read| from.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes);
        let read = if from_stdin {
            read_from(&mut io::stdin())
        } else {
            check_size(path.metadata().map_or(0, |file| file.len()), &place)?;
            File::open(path).and_then(|mut file| read_from(&mut file))
        };
        read.map_err(|error| {
            if path.is_dir() {
                InputError::new("is a folder, where a file is needed", "name the file itself")
            } else {
                InputError::new(
                    format!("cannot be read: {error}"),
                    "check the path and its permissions",
                )
            }
            .at(&place)
        })?;
        Self::decode_as(place, &bytes, code_page)
    }

    /// Decodes UTF-8 or UTF-16, with or without a byte-order mark, or guesses a code page and
    /// warns.
    ///
    /// # Errors
    /// If the bytes are over the size limit, are a binary format such as ZIP, are not valid in
    /// their encoding, or hold a NUL that is not the padding of a field.
    pub fn decode(place: Place, bytes: &[u8]) -> Result<Self> {
        Self::decode_as(place, bytes, None)
    }

    fn decode_as(place: Place, bytes: &[u8], code_page: Option<&str>) -> Result<Self> {
        check_size(bytes.len() as u64, &place)?;
        let Decoded { content, guessed_encoding } =
            decode(bytes, code_page).map_err(|error| error.at(&place))?;
        let text = Self::new(place, &without_nul_padding(content));
        if let Some(offset) = text.content.find('\0') {
            let error = InputError::new("holds a NUL byte", "save it as plain UTF-8 text");
            return Err(error.at(&text.place_at(offset)));
        }
        if let Some(guess) = guessed_encoding {
            tracing::warn!(
                "{} is not in UTF-8, and was read as {guess}; if names look wrong, save it as UTF-8",
                text.place
            );
        }
        Ok(text)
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

    fn line_number(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start as usize <= offset)
    }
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
