//! Decodes a file of any size, a block at a time.

use std::io::Read;

use encoding_rs::Encoding;

use crate::decode::{decode, encoding_by_name, is_utf16, refuse_binary};
use crate::{InputError, Place, Result, Text};

/// Enough text to guess its code page from.
const BLOCK_BYTES: usize = 4 << 20;

/// The text of a file, in blocks that may end in the middle of a line.
pub struct TextBlocks<'a> {
    place: Place,
    reader: Box<dyn Read + 'a>,
    /// Bytes that are read, but belong to the next block.
    rest: Vec<u8>,
    /// For blocks that are not UTF-8: what the user has stated, or else what an earlier block had.
    encoding: Option<&'static Encoding>,
    warning: Option<String>,
    /// The lines that the blocks so far have ended.
    lines: usize,
    /// What the first block was, once it is read.
    is_utf16: Option<bool>,
    has_ended: bool,
}

impl<'a> TextBlocks<'a> {
    /// Text that, unless it is Unicode, is in the named code page.
    ///
    /// # Errors
    /// If the code page is unknown.
    pub fn new(place: Place, reader: Box<dyn Read + 'a>, code_page: Option<&str>) -> Result<Self> {
        Ok(Self {
            place,
            reader,
            rest: Vec::new(),
            encoding: code_page.map(encoding_by_name).transpose()?,
            warning: None,
            lines: 0,
            is_utf16: None,
            has_ended: false,
        })
    }

    /// The next block. It is empty once the file has ended.
    ///
    /// # Errors
    /// If the file cannot be read, or the block is not text.
    pub fn next_block(&mut self) -> Result<Text> {
        self.read_block().map_err(|error| error.at(&self.place))
    }

    fn read_block(&mut self) -> Result<Text> {
        let mut bytes = std::mem::take(&mut self.rest);
        let mut block = self.reader.by_ref().take(BLOCK_BYTES as u64);
        self.has_ended = block.read_to_end(&mut bytes).map_err(InputError::from_io)? < BLOCK_BYTES;
        if self.is_utf16.is_none() {
            refuse_binary(&bytes)?;
        }
        let is_utf16 = *self.is_utf16.get_or_insert_with(|| is_utf16(&bytes));
        if !self.has_ended {
            self.rest = bytes.split_off(end_of_block(&bytes, is_utf16));
        }
        let decoded = decode(&bytes, self.encoding)?;
        drop(bytes);
        self.encoding = self.encoding.or(decoded.encoding);
        self.warning = self.warning.take().or(decoded.warning(&self.place));
        let text = Text::of_decoded(&self.place, decoded.content, self.lines)?;
        self.lines += text.line_count() - 1;
        Ok(text)
    }

    /// Whether the last block has been returned.
    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    /// Says which code page was guessed, if one was.
    pub fn warning(&self) -> Option<String> {
        self.warning.clone()
    }
}

/// The last place that is not within a character, a Windows line end or a field's NUL padding.
///
/// Two bytes below `@` at an even offset end a character in UTF-8, in UTF-16 and in every code page.
fn end_of_block(bytes: &[u8], is_utf16: bool) -> usize {
    let is_plain = |&byte: &u8| byte < b'@' && byte != b'\r' && (byte != 0 || is_utf16);
    let pairs = bytes.as_chunks::<2>().0;
    pairs.iter().rposition(|pair| pair.iter().all(is_plain)).map_or(bytes.len(), |at| 2 * at + 2)
}
